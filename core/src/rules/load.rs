//! A limit on the traffic that a node relays for others.

use super::penalty::Penalty;
use super::rows::LinearRows;
use super::{Handler, Propagation};
use crate::digraph::{Digraph, Exchange, RootedTree};
use crate::meter::{Meter, Pass};
use crate::target::{Index, NONE};
use crate::trace::Reason;
use crate::{Instance, Violation, bits};

/// The fault of a node that relays too much, or hangs below such a one.
const OVERLOADS: Index = 8;
/// More than all traffic.
const UNLIMITED: i64 = 1 << 60;

pub(crate) struct MaxLoad<'a>(pub(super) &'a [i64]);

/// The most that a node other than a root may send, its own traffic included.
#[cfg_attr(target_os = "none", inline(never))]
pub(crate) fn most_sent(problem: &Instance<'_>, node: usize) -> i64 {
    let most = problem.rules.load_by_node.get(node);
    most.map_or(UNLIMITED, |&most| {
        most.clamp(-1, UNLIMITED) + problem.traffic_of(node)
    })
}

fn is_overloaded(problem: &Instance<'_>, tree: &RootedTree<'_>, node: usize) -> bool {
    tree.up[node] != NONE && tree.load[node] > most_sent(problem, node)
}

impl Handler for MaxLoad<'_> {
    fn check_tree(&self, problem: &Instance<'_>, tree: &RootedTree<'_>) -> Result<(), Violation> {
        let overloaded = (0..self.0.len()).find(|&node| is_overloaded(problem, tree, node));
        overloaded.map_or(Ok(()), |node| Err(Violation::Load(node as u32)))
    }

    /// An arc carries no less than what must hang below it, and no more than there is room for.
    fn propagate(&self, mut node: Propagation<'_, '_>, meter: &Meter<'_>) -> Pass<bool> {
        let digraph = node.digraph;
        let capacity = |arc: usize| most_sent(&digraph.problem, digraph.head(arc));
        if !node.measure_room(&capacity, meter)? {
            return Ok(false);
        }
        for arc in 0..2 * digraph.links {
            meter.poll(arc)?;
            if node.choices.is_open(arc) && node.room_over(arc, capacity(arc)) < 0 {
                node.choices.drop_arc(arc, meter.because(Reason::Rule));
            }
        }
        Ok(true)
    }

    fn blame(&self, digraph: &Digraph<'_>, tree: &RootedTree<'_>, faults: &mut [Index]) {
        for (node, arc) in tree.arcs() {
            let is_overloaded = is_overloaded(&digraph.problem, tree, node);
            faults[node] |=
                (OVERLOADS * Index::from(is_overloaded)) | faults[digraph.tail(arc)] & OVERLOADS;
        }
    }
}

impl Propagation<'_, '_> {
    /// Writes as each node's load the least that it sends: the traffic of the nodes that must hang
    /// below it. False if the open arcs do not reach every node.
    pub(crate) fn find_least_loads(&mut self) -> bool {
        let (digraph, tree) = (self.digraph, &mut *self.scratch);
        tree.reach(digraph, self.choices.open);
        for (node, load) in tree.load.iter_mut().enumerate() {
            *load = digraph.traffic(node);
        }
        for &node in tree.order[tree.roots..tree.size].iter().rev() {
            let arc = tree.up[node as usize] as usize;
            if is_taken(self.choices.open, self.implied, arc) {
                tree.load[digraph.tail(arc)] += tree.load[node as usize];
            }
        }
        tree.is_spanning()
    }

    /// Finds the least loads, and how much more each node can send at best if no arc carries more
    /// than its `capacity`. That is its widest path from a root, on which each node keeps what it
    /// must send anyway. False if some node cannot send its least.
    pub(crate) fn measure_room(
        &mut self,
        capacity: &dyn Fn(usize) -> i64,
        meter: &Meter<'_>,
    ) -> Pass<bool> {
        if !self.find_least_loads() {
            return Ok(false);
        }
        let (digraph, open, implied) = (self.digraph, &*self.choices.open, self.implied);
        let loads = core::mem::take(&mut self.scratch.load);
        // The heap puts the least key first, so a key is the negative of a room.
        let key = |arc: usize, above: i64| {
            bits::contains(open, arc).then_some(())?;
            let (load, is_taken) = (loads[digraph.head(arc)], is_taken(open, implied, arc));
            Some(-room(capacity(arc), load, -above, is_taken)).filter(|&key| key <= 0)
        };
        let spans = (self.scratch).grow(digraph, self.heap, -UNLIMITED, key, meter);
        self.scratch.load = loads;
        spans
    }

    /// After that, how much more than its head's least load an arc can carry.
    pub(crate) fn room_over(&self, arc: usize, capacity: i64) -> i64 {
        let (tail, head) = (self.digraph.tail(arc), self.digraph.head(arc));
        let is_taken = is_taken(self.choices.open, self.implied, arc);
        room(
            capacity,
            self.scratch.load[head],
            -self.heap.keys[tail],
            is_taken,
        )
    }
}

fn is_taken(open: &[u64], implied: &[u64], arc: usize) -> bool {
    bits::contains(implied, arc / 2) && !bits::contains(open, arc ^ 1)
}

/// The parent's room has allowed for the `load` of an arc that is taken.
fn room(capacity: i64, load: i64, above: i64, is_taken: bool) -> i64 {
    (capacity - load).min(if is_taken { above } else { above - load })
}

fn excess(digraph: &Digraph<'_>, node: usize, sent: i64) -> isize {
    let over = sent - most_sent(&digraph.problem, node);
    (((over - 1) >> digraph.load_shift) + 1).max(0) as isize
}

impl Penalty for MaxLoad<'_> {
    #[inline]
    fn subtree_excess(digraph: &Digraph<'_>, tree: &RootedTree<'_>, node: usize) -> isize {
        match digraph.problem.rules.load_by_node.is_empty() || digraph.is_root(node) {
            true => 0,
            false => excess(digraph, node, tree.load[node]),
        }
    }

    #[inline]
    fn growth(
        digraph: &Digraph<'_>,
        tree: &RootedTree<'_>,
        exchange: Exchange,
        weights: &[u8],
    ) -> isize {
        let mut growth = 0;
        if !digraph.problem.rules.load_by_node.is_empty() {
            exchange.for_each_load(digraph, tree, |node, _, sent| {
                let change = excess(digraph, node, sent) - excess(digraph, node, tree.load[node]);
                growth += isize::from(weights[node]) * change;
            });
        }
        growth
    }
}

/// It has a bound of its own.
impl LinearRows for MaxLoad<'_> {}
