//! A tree that hangs from the roots, and its totals.

use super::{Digraph, Heap};
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::target::{Index, NONE};
use crate::{Instance, bits};

pub(crate) struct RootedTree<'a> {
    /// The arc into each node; `NONE` for a root.
    pub(crate) up: &'a mut [Index],
    /// `NONE` for a node that is not in the tree yet.
    pub(crate) depth: &'a mut [Index],
    pub(crate) children: &'a mut [Index],
    /// The length of each node's path, if that is limited.
    pub(crate) length: &'a mut [i64],
    /// The traffic of each node and all below it, after [`Self::add_up`].
    pub(crate) load: &'a mut [i64],
    /// Under that objective, the nodes' energies in any order, after [`Self::weigh_energies`].
    pub(crate) energies: &'a mut [i64],
    /// The roots, and then each node after its parent.
    pub(crate) order: &'a mut [Index],
    pub(crate) roots: usize,
    pub(crate) size: usize,
    pub(crate) changes: usize,
}

/// The memory of a tree whose children and loads are not needed, for a pass to use as it likes.
/// It is as the tree left it.
pub(crate) struct Scratch<'s> {
    pub(crate) up: &'s mut [Index],
    pub(crate) depth: &'s mut [Index],
    pub(crate) order: &'s mut [Index],
    pub(crate) counts: &'s mut [Index],
    pub(crate) sums: &'s mut [i64],
}

impl<'a> RootedTree<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, problem: &Instance<'_>) -> Self {
        let nodes = problem.graph.nodes();
        Self {
            up: arena.take(nodes),
            depth: arena.take(nodes),
            children: arena.take(nodes),
            length: arena.take(if problem.limits_length() { nodes } else { 0 }),
            load: arena.take(nodes),
            energies: arena.take(if problem.is_energy() { nodes } else { 0 }),
            order: arena.take(nodes),
            roots: 0,
            size: 0,
            changes: 0,
        }
    }

    pub(crate) fn as_scratch(&mut self) -> Scratch<'_> {
        Scratch {
            up: self.up,
            depth: self.depth,
            order: self.order,
            counts: self.children,
            sums: self.load,
        }
    }

    /// Starts again from the roots alone.
    pub(crate) fn plant(&mut self, digraph: &Digraph<'_>) {
        self.depth.fill(NONE);
        self.length.fill(0);
        self.children.fill(0);
        (self.size, self.changes) = (0, 0);
        for root in digraph.roots() {
            (self.up[root], self.depth[root]) = (NONE, 0);
            self.order[self.size] = root as Index;
            self.size += 1;
        }
        self.roots = self.size;
    }

    #[inline]
    pub(crate) fn has(&self, node: usize) -> bool {
        self.depth[node] != NONE
    }

    #[inline]
    pub(crate) fn parent(&self, digraph: &Digraph<'_>, node: usize) -> usize {
        digraph.tail(self.up[node] as usize)
    }

    pub(crate) fn is_spanning(&self) -> bool {
        self.size == self.order.len()
    }

    /// Adds an arc from the tree to a node outside it.
    #[inline]
    pub(crate) fn attach(&mut self, digraph: &Digraph<'_>, arc: usize) {
        let (tail, head) = (digraph.tail(arc), digraph.head(arc));
        debug_assert!(self.has(tail) && !self.has(head));
        (self.up[head], self.depth[head]) = (arc as Index, self.depth[tail] + 1);
        if let Some(&before) = self.length.get(tail) {
            self.length[head] = before + digraph.length(arc / 2);
        }
        self.children[tail] += 1;
        self.changes += usize::from(digraph.is_new(arc / 2));
        self.order[self.size] = head as Index;
        self.size += 1;
    }

    /// Becomes the breadth-first tree of the arcs that pass a test.
    #[inline]
    pub(crate) fn spread(&mut self, digraph: &Digraph<'_>, passes: impl Fn(usize) -> bool) {
        self.plant(digraph);
        let mut next = 0;
        while next < self.size {
            for arc in digraph.arcs_from(self.order[next] as usize) {
                if passes(arc) && !self.has(digraph.head(arc)) {
                    self.attach(digraph, arc);
                }
            }
            next += 1;
        }
    }

    /// Grows from the roots by the arc of least key, as Dijkstra's and Prim's algorithms do, and
    /// says whether it spans. `key` is given an arc and its tail's key, and may refuse the arc. The
    /// nodes' keys stay in the heap.
    #[inline]
    pub(crate) fn grow(
        &mut self,
        digraph: &Digraph<'_>,
        heap: &mut Heap<'_>,
        root_key: i64,
        key: impl Fn(usize, i64) -> Option<i64>,
        meter: &Meter<'_>,
    ) -> Pass<bool> {
        self.plant(digraph);
        heap.clear();
        digraph.roots().for_each(|root| heap.keys[root] = root_key);
        for next in 0..digraph.nodes {
            digraph.poll(next, meter)?;
            if next == self.size {
                let Some(node) = heap.pop() else {
                    return Ok(false);
                };
                self.attach(digraph, self.up[node] as usize);
            }
            let tail = self.order[next] as usize;
            for arc in digraph.arcs_from(tail) {
                if let Some(key) = key(arc, heap.keys[tail])
                    && let head = digraph.head(arc)
                    && key < heap.keys[head]
                    && !self.has(head)
                {
                    heap.lower(head, key);
                    self.up[head] = arc as Index;
                }
            }
        }
        Ok(true)
    }

    /// Becomes the tree of a set of links.
    #[inline(never)]
    pub(crate) fn follow(&mut self, digraph: &Digraph<'_>, links: &[u64]) {
        self.spread(digraph, |arc| bits::contains(links, arc / 2));
    }

    /// Becomes the breadth-first tree of a set of arcs.
    #[inline(never)]
    pub(crate) fn reach(&mut self, digraph: &Digraph<'_>, arcs: &[u64]) {
        self.spread(digraph, |arc| bits::contains(arcs, arc));
    }

    /// The nodes that have a parent, each after its parent, with the arc from there.
    #[inline]
    pub(crate) fn arcs(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> + '_ {
        (self.order[self.roots..self.size].iter())
            .map(|&node| (node as usize, self.up[node as usize] as usize))
    }

    #[inline]
    pub(crate) fn has_link(&self, digraph: &Digraph<'_>, link: usize) -> bool {
        let has_arc = |arc: usize| self.up[digraph.head(arc)] as usize == arc;
        has_arc(2 * link) || has_arc(2 * link + 1)
    }

    pub(crate) fn write_links(&self, links: &mut [u64]) {
        self.arcs()
            .for_each(|(_, arc)| bits::insert(links, arc / 2));
    }

    /// Works out the loads and the totals.
    pub(crate) fn add_up(&mut self, problem: &Instance<'_>, totals: &mut [i64]) {
        let (graph, sums_paths) = (&problem.graph, problem.sums_paths());
        let tails = graph.ends().as_flattened();
        totals.fill(0);
        for (node, load) in self.load.iter_mut().enumerate() {
            *load = problem.traffic_of(node);
        }
        for &node in self.order[self.roots..self.size].iter().rev() {
            let (arc, load) = (self.up[node as usize] as usize, self.load[node as usize]);
            self.load[tails[arc] as usize] += load;
            graph.add_costs(arc / 2, if sums_paths { load } else { 1 }, totals);
        }
        if problem.is_energy() {
            totals[0] = self.weigh_energies(problem);
        }
    }

    /// The value of the energies that a spanning tree's loads give.
    pub(crate) fn weigh_energies(&mut self, problem: &Instance<'_>) -> i64 {
        let mut ranked = 0;
        for (node, energy) in self.energies.iter_mut().enumerate() {
            *energy = 0;
            if self.up[node] != NONE && problem.energy.ranks(node) {
                *energy = problem.energy_of(node, self.up[node] as usize / 2, self.load[node]);
                ranked += 1;
            }
        }
        problem.energy.weights.value(self.energies, ranked)
    }
}
