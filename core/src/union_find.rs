//! Disjoint sets of nodes.

use crate::Instance;
use crate::memory::Arena;
use crate::target::Index;

/// A forest joined by size, so that no path is longer than the logarithm of the nodes.
pub(crate) struct UnionFind<'a> {
    parent: &'a mut [Index],
    size: &'a mut [Index],
}

impl<'a> UnionFind<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, nodes: usize) -> Self {
        Self {
            parent: arena.take(nodes),
            size: arena.take(nodes),
        }
    }

    /// Makes the first `nodes` nodes sets of their own.
    #[inline]
    pub(crate) fn reset(&mut self, nodes: usize) {
        for (node, parent) in self.parent[..nodes].iter_mut().enumerate() {
            *parent = node as Index;
        }
        self.size[..nodes].fill(1);
    }

    /// Makes the roots one set and each other node its own, and counts the sets.
    pub(crate) fn join_roots(&mut self, problem: &Instance<'_>) -> usize {
        let nodes = problem.graph.nodes();
        self.reset(nodes);
        let pairs = problem.roots.windows(2);
        nodes
            - pairs
                .filter(|pair| self.union([pair[0] as Index, pair[1] as Index]))
                .count()
    }

    #[inline]
    pub(crate) fn parent(&self, node: Index) -> Index {
        self.parent[node as usize]
    }

    /// The node that stands for `node`'s set. Leaves the forest as it is, for [`Self::split`].
    #[inline]
    pub(crate) fn root(&self, mut node: Index) -> Index {
        while self.parent(node) != node {
            node = self.parent(node);
        }
        node
    }

    /// As [`Self::root`], and halves the path.
    #[inline]
    pub(crate) fn find(&mut self, mut node: Index) -> Index {
        loop {
            let parent = self.parent(node);
            let grandparent = self.parent(parent);
            if parent == grandparent {
                return parent;
            }
            self.parent[node as usize] = grandparent;
            node = grandparent;
        }
    }

    /// Joins two different roots, and returns the one that is no longer a root.
    #[inline]
    pub(crate) fn join(&mut self, a: Index, b: Index) -> Index {
        let a_smaller = self.size[a as usize] < self.size[b as usize];
        let (absorbed, root) = if a_smaller { (a, b) } else { (b, a) };
        self.hang(absorbed, root);
        absorbed
    }

    /// Puts the set of the root `absorbed` under `root`, whatever their sizes.
    #[inline]
    pub(crate) fn hang(&mut self, absorbed: Index, root: Index) {
        self.parent[absorbed as usize] = root;
        self.size[root as usize] += self.size[absorbed as usize];
    }

    /// Joins the sets of two nodes; false if they were one already.
    #[inline]
    pub(crate) fn union(&mut self, [a, b]: [Index; 2]) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        if a != b {
            self.join(a, b);
        }
        a != b
    }

    #[inline]
    pub(crate) fn connects(&mut self, [a, b]: [Index; 2]) -> bool {
        self.find(a) == self.find(b)
    }

    /// Takes back the latest [`Self::join`] that still stands.
    #[inline]
    pub(crate) fn split(&mut self, absorbed: Index) {
        let root = self.parent(absorbed);
        self.size[root as usize] -= self.size[absorbed as usize];
        self.parent[absorbed as usize] = absorbed;
    }
}
