//! The graph as arcs, and the rules that never change during a search.
//!
//! Link `k` is the arcs `2k` and `2k + 1`. An arc runs from a parent, its tail, to a child.

use crate::memory::Arena;
use crate::meter::{Meter, POLL_INTERVAL, Pass};
use crate::target::Index;
use crate::union_find::UnionFind;
use crate::{Objective, Problem, bits};

pub(super) struct Digraph<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) nodes: usize,
    pub(super) links: usize,
    pub(super) sums_paths: bool,
    /// The limits, cut down to what any tree could reach.
    pub(super) max_depth: usize,
    pub(super) max_children: usize,
    pub(super) max_changes: usize,
    tails: &'a [crate::Node],
    /// The arcs sorted by tail, and where each node's end.
    sorted: &'a mut [Index],
    ends: &'a mut [Index],
    roots: &'a mut [u64],
    leaves: &'a mut [u64],
    /// The links that count as a change, and the required ones.
    new: &'a mut [u64],
    pub(super) required: &'a mut [u64],
    /// The arcs that no single rule excludes.
    pub(super) usable: &'a mut [u64],
    is_built: bool,
    /// One less than a power of two: about the nodes that have as many arcs as one poll allows.
    poll_mask: usize,
}

impl<'a> Digraph<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, problem: &Problem<'a>) -> Self {
        let graph = problem.graph();
        let (nodes, links) = (graph.nodes(), graph.links());
        let limit = |given: Option<u32>| given.map_or(nodes, |most| nodes.min(most as usize));
        Self {
            problem: *problem,
            nodes,
            links,
            sums_paths: problem.objective() == Objective::Paths,
            max_depth: limit(problem.max_depth()),
            max_children: limit(problem.max_children()),
            max_changes: limit(problem.max_changes().map(|(_, most)| most)),
            tails: graph.ends().as_flattened(),
            sorted: arena.take(2 * links),
            ends: arena.take(nodes + 1),
            roots: arena.take(bits::words_for(nodes)),
            leaves: arena.take(bits::words_for(nodes)),
            new: arena.take(bits::words_for(links)),
            required: arena.take(bits::words_for(links)),
            usable: arena.take(bits::words_for(2 * links)),
            is_built: false,
            poll_mask: (POLL_INTERVAL / (1 + 2 * links / nodes)).next_power_of_two() - 1,
        }
    }

    /// Fills the tables, the first time that it is called.
    pub(super) fn build(&mut self) {
        if core::mem::replace(&mut self.is_built, true) {
            return;
        }
        let problem = self.problem;
        // With no root, only links are counted, and any node will do.
        let roots = match problem.roots() {
            [] => &[0],
            roots => roots,
        };
        assign(self.roots, roots);
        assign(self.leaves, problem.leaves());
        assign(self.required, problem.required());
        self.new.fill(0);
        if let Some((current, _)) = problem.max_changes() {
            assign(self.new, current);
            self.new.iter_mut().for_each(|word| *word = !*word);
        }

        self.ends.fill(0);
        for &tail in self.tails {
            self.ends[tail as usize] += 1;
        }
        for node in 0..self.nodes {
            self.ends[node + 1] += self.ends[node];
        }
        self.usable.fill(0);
        for arc in (0..2 * self.links).rev() {
            let (tail, head) = (self.tail(arc), self.head(arc));
            self.ends[tail] -= 1;
            self.sorted[self.ends[tail] as usize] = arc as Index;
            if tail != head && !self.is_root(head) && self.child_limit(tail) > 0 {
                bits::insert(self.usable, arc);
            }
        }
        for &link in problem.forbidden() {
            bits::remove(self.usable, 2 * link as usize);
            bits::remove(self.usable, 2 * link as usize + 1);
        }
    }

    #[inline]
    pub(super) fn tail(&self, arc: usize) -> usize {
        self.tails[arc] as usize
    }

    #[inline]
    pub(super) fn head(&self, arc: usize) -> usize {
        self.tails[arc ^ 1] as usize
    }

    /// The arcs out of a node. Those into it are their reverses, `arc ^ 1`.
    #[inline]
    pub(super) fn arcs_from(&self, node: usize) -> impl ExactSizeIterator<Item = usize> + '_ {
        let range = self.ends[node] as usize..self.ends[node + 1] as usize;
        self.sorted[range].iter().map(|&arc| arc as usize)
    }

    pub(super) fn roots(&self) -> impl Iterator<Item = usize> + '_ {
        bits::ones(self.roots)
    }

    #[inline]
    pub(super) fn non_roots(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.nodes).filter(|&node| !self.is_root(node))
    }

    #[inline]
    pub(super) fn is_root(&self, node: usize) -> bool {
        bits::contains(self.roots, node)
    }

    #[inline]
    pub(super) fn is_new(&self, link: usize) -> bool {
        bits::contains(self.new, link)
    }

    #[inline]
    pub(super) fn child_limit(&self, node: usize) -> usize {
        if bits::contains(self.leaves, node) {
            0
        } else {
            self.max_children
        }
    }

    #[inline]
    pub(super) fn traffic(&self, node: usize) -> i64 {
        (self.problem.traffic()).map_or(1, |by_node| by_node[node].into())
    }

    pub(super) fn limits_depth(&self) -> bool {
        self.max_depth + 1 < self.nodes
    }

    pub(super) fn limits_children(&self) -> bool {
        self.max_children + 1 < self.nodes
    }

    pub(super) fn limits_changes(&self) -> bool {
        self.max_changes + 1 < self.nodes
    }

    /// Whether the cheapest tree of the usable arcs can break a rule.
    pub(super) fn has_limits(&self) -> bool {
        let other_rules = if self.sums_paths {
            self.problem.required()
        } else {
            self.problem.leaves()
        };
        self.limits_depth()
            || self.limits_children()
            || self.limits_changes()
            || !other_rules.is_empty()
    }

    /// To be called with the count of nodes done in a pass over their arcs.
    #[inline]
    pub(super) fn poll(&self, done: usize, meter: &Meter<'_>) -> Pass {
        if done & self.poll_mask == self.poll_mask {
            meter.poll_now()
        } else {
            Ok(())
        }
    }

    /// Whether full layers of children under this many roots could hold all nodes.
    pub(super) fn has_room_for_all(&self, roots: usize) -> bool {
        let (mut layer, mut room) = (roots, roots);
        for _ in 0..self.max_depth {
            layer = layer.saturating_mul(self.max_children);
            room = room.saturating_add(layer);
        }
        room >= self.nodes
    }

    /// Makes the roots one set and each other node its own, and counts the sets.
    pub(super) fn join_roots(&self, sets: &mut UnionFind<'_>) -> usize {
        sets.reset(self.nodes);
        let pairs = self.problem.roots().windows(2);
        let joined = pairs.filter(|pair| sets.union([pair[0] as Index, pair[1] as Index]));
        self.nodes - joined.count()
    }

    /// The bits by which a tree's priced totals can pass the dearest link's price.
    pub(super) fn headroom(&self) -> u32 {
        let mut terms = self.nodes as u64;
        if self.sums_paths {
            let traffic: i64 = (0..self.nodes).map(|node| self.traffic(node)).sum();
            terms = terms.saturating_mul(traffic.max(1) as u64);
        }
        terms.ilog2() + 1
    }
}

fn assign(set: &mut [u64], members: &[u32]) {
    set.fill(0);
    for &member in members {
        bits::insert(set, member as usize);
    }
}
