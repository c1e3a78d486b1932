//! A tree that hangs from the roots, and its totals.

use super::Digraph;
use crate::memory::Arena;
use crate::target::{Index, NONE};
use crate::{Objective, Problem, bits};

pub(crate) struct RootedTree<'a> {
    /// The arc into each node; `NONE` for a root.
    pub(crate) up: &'a mut [Index],
    /// `NONE` for a node that is not in the tree yet.
    pub(crate) depth: &'a mut [Index],
    pub(crate) children: &'a mut [Index],
    /// The traffic of each node and all below it, after [`Self::add_up`].
    pub(crate) load: &'a mut [i64],
    /// The roots, and then each node after its parent.
    pub(crate) order: &'a mut [Index],
    pub(crate) roots: usize,
    pub(crate) size: usize,
    pub(crate) changes: usize,
}

/// The memory of a tree whose children and loads are not needed, for a pass to use as it likes.
pub(crate) struct Scratch<'s> {
    /// As the tree left them.
    pub(crate) up: &'s mut [Index],
    pub(crate) depth: &'s mut [Index],
    pub(crate) order: &'s mut [Index],
    /// A zero for each node.
    pub(crate) counts: &'s mut [Index],
    pub(crate) sums: &'s mut [i64],
}

impl<'a> RootedTree<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, nodes: usize) -> Self {
        Self {
            up: arena.take(nodes),
            depth: arena.take(nodes),
            children: arena.take(nodes),
            load: arena.take(nodes),
            order: arena.take(nodes),
            roots: 0,
            size: 0,
            changes: 0,
        }
    }

    pub(crate) fn as_scratch(&mut self) -> Scratch<'_> {
        self.children.fill(0);
        self.load.fill(0);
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

    pub(crate) fn is_spanning(&self) -> bool {
        self.size == self.order.len()
    }

    /// Adds an arc from the tree to a node outside it.
    #[inline]
    pub(crate) fn attach(&mut self, digraph: &Digraph<'_>, arc: usize) {
        let (tail, head) = (digraph.tail(arc), digraph.head(arc));
        debug_assert!(self.has(tail) && !self.has(head));
        (self.up[head], self.depth[head]) = (arc as Index, self.depth[tail] + 1);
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
    pub(crate) fn add_up(&mut self, problem: &Problem<'_>, totals: &mut [i64]) {
        let (graph, sums_paths) = (problem.graph(), problem.objective() == Objective::Paths);
        let tails = graph.ends().as_flattened();
        totals.fill(0);
        for (node, load) in self.load.iter_mut().enumerate() {
            *load = problem.traffic().map_or(1, |by_node| by_node[node].into());
        }
        for &node in self.order[self.roots..self.size].iter().rev() {
            let (arc, load) = (self.up[node as usize] as usize, self.load[node as usize]);
            self.load[tails[arc] as usize] += load;
            graph.add_costs(arc / 2, if sums_paths { load } else { 1 }, totals);
        }
    }
}
