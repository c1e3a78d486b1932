//! A tree that hangs from the roots: its totals, and which rule it breaks.

use super::digraph::Digraph;
use crate::memory::Arena;
use crate::target::{Index, NONE};
use crate::{Violation, bits};

pub(super) struct RootedTree<'a> {
    /// The arc into each node; `NONE` for a root.
    pub(super) up: &'a mut [Index],
    /// `NONE` for a node that is not in the tree yet.
    pub(super) depth: &'a mut [Index],
    pub(super) children: &'a mut [Index],
    /// The traffic of each node and all below it, after [`Self::add_up`].
    pub(super) load: &'a mut [i64],
    /// The roots, and then each node after its parent.
    pub(super) order: &'a mut [Index],
    pub(super) roots: usize,
    pub(super) size: usize,
    pub(super) changes: usize,
}

impl<'a> RootedTree<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, nodes: usize) -> Self {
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

    /// Starts again from the roots alone.
    pub(super) fn plant(&mut self, digraph: &Digraph<'_>) {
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
    pub(super) fn has(&self, node: usize) -> bool {
        self.depth[node] != NONE
    }

    pub(super) fn is_spanning(&self) -> bool {
        self.size == self.order.len()
    }

    /// Adds an arc from the tree to a node outside it.
    #[inline]
    pub(super) fn attach(&mut self, digraph: &Digraph<'_>, arc: usize) {
        let (tail, head) = (digraph.tail(arc), digraph.head(arc));
        (self.up[head], self.depth[head]) = (arc as Index, self.depth[tail] + 1);
        self.children[tail] += 1;
        self.changes += usize::from(digraph.is_new(arc / 2));
        self.order[self.size] = head as Index;
        self.size += 1;
    }

    /// Becomes the breadth-first tree of the arcs that pass a test.
    #[inline]
    pub(super) fn spread(&mut self, digraph: &Digraph<'_>, passes: impl Fn(usize) -> bool) {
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
    pub(super) fn follow(&mut self, digraph: &Digraph<'_>, links: &[u64]) {
        self.spread(digraph, |arc| bits::contains(links, arc / 2));
    }

    /// Becomes the breadth-first tree of a set of arcs.
    #[inline(never)]
    pub(super) fn reach(&mut self, digraph: &Digraph<'_>, arcs: &[u64]) {
        self.spread(digraph, |arc| bits::contains(arcs, arc));
    }

    /// The nodes that have a parent, each after its parent, with the arc from there.
    #[inline]
    pub(super) fn arcs(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> + '_ {
        (self.order[self.roots..self.size].iter())
            .map(|&node| (node as usize, self.up[node as usize] as usize))
    }

    #[inline]
    pub(super) fn has_link(&self, digraph: &Digraph<'_>, link: usize) -> bool {
        let has_arc = |arc: usize| self.up[digraph.head(arc)] as usize == arc;
        has_arc(2 * link) || has_arc(2 * link + 1)
    }

    pub(super) fn write_links(&self, links: &mut [u64]) {
        self.arcs()
            .for_each(|(_, arc)| bits::insert(links, arc / 2));
    }

    /// Works out the loads and the totals.
    pub(super) fn add_up(&mut self, digraph: &Digraph<'_>, totals: &mut [i64]) {
        totals.fill(0);
        for (node, load) in self.load.iter_mut().enumerate() {
            *load = digraph.traffic(node);
        }
        for &node in self.order[self.roots..self.size].iter().rev() {
            let (arc, load) = (self.up[node as usize] as usize, self.load[node as usize]);
            self.load[digraph.tail(arc)] += load;
            let times = if digraph.sums_paths { load } else { 1 };
            digraph.problem.graph().add_costs(arc / 2, times, totals);
        }
    }

    /// Checks a spanning tree against the limits and the required links.
    pub(super) fn obeys(&self, digraph: &Digraph<'_>) -> Result<(), Violation> {
        for &node in &*self.order {
            if self.depth[node as usize] as usize > digraph.max_depth {
                return Err(Violation::Depth(node as _));
            }
            if self.children[node as usize] as usize > digraph.child_limit(node as usize) {
                return Err(Violation::Children(node as _));
            }
        }
        if self.changes > digraph.max_changes {
            return Err(Violation::Changes);
        }
        let mut required = digraph.problem.required().iter();
        required
            .find(|&&link| !self.has_link(digraph, link as usize))
            .map_or(Ok(()), |&link| Err(Violation::Required(link)))
    }
}
