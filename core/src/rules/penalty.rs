//! What local search asks of a limit. It may break limits at a price for each unit of *excess*.

use crate::digraph::{Digraph, Exchange, RootedTree};

/// A rule's excess in a tree, which is zero exactly if the tree obeys it.
///
/// Every problem is asked, so a rule that the problem lacks must answer as the defaults do. The
/// tree's `order` is out of date.
pub(crate) trait Penalty {
    /// The excess that belongs to no node.
    fn tree_excess(_: &Digraph<'_>, _: &RootedTree<'_>) -> isize {
        0
    }

    /// A node's excess by what hangs below it. A repair moves one of its children.
    fn subtree_excess(_: &Digraph<'_>, _: &RootedTree<'_>, _node: usize) -> isize {
        0
    }

    /// What an exchange would add to the tree's excess, and to each subtree's times its node's weight.
    fn growth(_: &Digraph<'_>, _: &RootedTree<'_>, _: Exchange, _weights: &[u8]) -> isize {
        0
    }

    /// A node's excess by its own depth and length. A repair moves the node or one above it.
    fn path_excess(_: &Digraph<'_>, _: &RootedTree<'_>, _node: usize) -> isize {
        0
    }

    /// Whether a path can have an excess.
    fn limits_paths(_: &Digraph<'_>) -> bool {
        false
    }

    /// For a tree that is still growing, and has no loads: whether a node should get no more
    /// children.
    fn is_full(_: &Digraph<'_>, _: &RootedTree<'_>, _node: usize) -> bool {
        false
    }

    /// Likewise, whether an arc leads too far, if its head is to be `height` above the deepest
    /// layer.
    fn leads_too_far(_: &Digraph<'_>, _: &RootedTree<'_>, _arc: usize, _height: usize) -> bool {
        false
    }

    /// Likewise, whether a link uses up a part of the limit, so that others should come first.
    fn is_rationed(_: &Digraph<'_>, _link: usize) -> bool {
        false
    }
}

/// How far a count is over its limit.
#[inline]
pub(super) fn over(count: usize, limit: usize) -> isize {
    count.saturating_sub(limit) as isize
}
