//! Hanging a tree from a root, without lists of neighbours.

use crate::memory::Arena;
use crate::target::{Index, NONE};

/// A tree's way up from each node.
///
/// Leaves are peeled off one by one. A node keeps its degree and the exclusive-or of its links'
/// numbers, which is its one remaining link once it is a leaf.
pub(super) struct Rooting<'a> {
    /// Each node's link to its parent, or `NONE` for the root.
    pub(super) up: &'a mut [Index],
    /// Greater for a node than for any of its descendants. Until it is peeled, a node's degree.
    pub(super) seniority: &'a mut [Index],
}

impl<'a> Rooting<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, nodes: usize) -> Self {
        Self {
            up: arena.take(nodes),
            seniority: arena.take(nodes),
        }
    }

    /// Hangs the spanning tree of `links`, whose ends `ends_of` gives, from node 0.
    #[inline]
    pub(super) fn hang(
        &mut self,
        nodes: usize,
        links: impl Iterator<Item = Index>,
        ends_of: impl Fn(Index) -> [Index; 2],
    ) {
        let (up, degree) = (&mut self.up[..nodes], &mut self.seniority[..nodes]);
        up.fill(0);
        degree.fill(0);
        for link in links {
            for end in ends_of(link) {
                up[end as usize] ^= link;
                degree[end as usize] += 1;
            }
        }
        // Seniorities start above 1, so that a peeled node is never taken for a leaf.
        let mut peeled: Index = 1;
        for start in 1..nodes {
            let mut node = start;
            while node != 0 && degree[node] == 1 {
                let [a, b] = ends_of(up[node]);
                let parent = (a ^ b) as usize ^ node;
                peeled += 1;
                degree[node] = peeled;
                up[parent] ^= up[node];
                degree[parent] -= 1;
                node = parent;
            }
        }
        (up[0], degree[0]) = (NONE, NONE);
    }
}
