//! Tells in constant time whether one node of a rooted tree lies below another.

use super::RootedTree;

/// The nodes numbered so that each subtree is a range.
pub(crate) struct Subtrees {
    first: Vec<u32>,
    /// How many nodes each subtree has, its top included.
    pub(crate) size: Vec<u32>,
}

impl Subtrees {
    pub(crate) fn of(shape: &RootedTree) -> Self {
        Self::new(&shape.order, |node| Some(shape.up[node]?.to as usize))
    }

    /// `order` has every node, each after its parent.
    pub(crate) fn new(order: &[u32], parent: impl Fn(usize) -> Option<usize>) -> Self {
        let nodes = || {
            order
                .iter()
                .map(|&node| (node as usize, parent(node as usize)))
        };
        let mut size = vec![1; order.len()];
        for (node, parent) in nodes().rev() {
            if let Some(parent) = parent {
                size[parent] += size[node];
            }
        }
        let (mut first, mut next_below) = (vec![0; order.len()], vec![0; order.len()]);
        let mut next_root = 0;
        for (node, parent) in nodes() {
            let next = parent.map_or(&mut next_root, |parent| &mut next_below[parent]);
            first[node] = *next;
            *next += size[node];
            next_below[node] = first[node] + 1;
        }
        Self { first, size }
    }

    /// A node's number, which is the least in its subtree.
    pub(crate) fn place(&self, node: u32) -> u32 {
        self.first[node as usize]
    }

    /// Whether `node` is `top` or lies below it.
    pub(crate) fn holds(&self, top: u32, node: u32) -> bool {
        let first = self.first[top as usize];
        (first..first + self.size[top as usize]).contains(&self.first[node as usize])
    }
}
