//! An exchange of two links in a rooted tree.

use core::mem::replace;

use super::{Digraph, RootedTree};
use crate::target::Index;

/// Puts `arc` into the tree, in place of the link above `cut`, which is its head or above it.
#[derive(Clone, Copy)]
pub(crate) struct Exchange {
    pub(crate) arc: usize,
    pub(crate) cut: usize,
    /// How many nodes the cycle has from the arc's tail upwards, and from its head.
    pub(crate) sides: [usize; 2],
}

/// What an exchange does to a node of its cycle.
#[derive(Clone, Copy)]
pub(crate) enum Effect {
    /// The subtree of `cut` comes below it.
    Gains,
    /// It is on the way from the head to `cut`, which turns round.
    Turns,
    /// The subtree leaves it.
    Loses,
}

impl Exchange {
    /// How many of the tree's links are new afterwards.
    #[inline]
    pub(crate) fn changes(self, digraph: &Digraph<'_>, tree: &RootedTree<'_>) -> usize {
        let is_new = |arc: usize| usize::from(digraph.is_new(arc / 2));
        tree.changes + is_new(self.arc) - is_new(tree.up[self.cut] as usize)
    }

    /// Visits the same nodes, each with the arc from its parent and the traffic on that afterwards.
    #[inline]
    pub(crate) fn for_each_load(
        self,
        digraph: &Digraph<'_>,
        tree: &RootedTree<'_>,
        mut visit: impl FnMut(usize, usize, i64),
    ) {
        // On the way that turns round, a node carries all that moves but what was below the last.
        let (moved, mut below, mut turned) = (tree.load[self.cut], 0, self.arc);
        self.for_each_node(digraph, tree.up, |node, effect| {
            let (up, load) = (tree.up[node] as usize, tree.load[node]);
            let (arc, sent) = match effect {
                Effect::Gains => (up, load + moved),
                Effect::Loses => (up, load - moved),
                Effect::Turns => (
                    replace(&mut turned, up ^ 1),
                    moved - replace(&mut below, load),
                ),
            };
            visit(node, arc, sent);
        });
    }

    /// Visits the nodes of the cycle but its top, up from the tail and then up from the head. `up`
    /// has the tree's arcs before the exchange.
    #[inline]
    pub(crate) fn for_each_node(
        self,
        digraph: &Digraph<'_>,
        up: &[Index],
        mut visit: impl FnMut(usize, Effect),
    ) {
        let mut node = digraph.tail(self.arc);
        for _ in 0..self.sides[0] {
            visit(node, Effect::Gains);
            node = digraph.tail(up[node] as usize);
        }
        let (mut node, mut effect) = (digraph.head(self.arc), Effect::Turns);
        for _ in 0..self.sides[1] {
            visit(node, effect);
            if node == self.cut {
                effect = Effect::Loses;
            }
            node = digraph.tail(up[node] as usize);
        }
    }
}
