//! A first tree for local search, which obeys the limits if a greedy growth can.

use super::network::Network;
use super::tree::Hanging;
use crate::bits;
use crate::target::Index;

/// The kinds of arc by which a tree grows. Each is used only when no earlier one is left.
#[derive(Clone, Copy)]
enum Kind {
    Required,
    /// Of the model, and within the limits.
    Liked,
    /// Within the limits, and no change.
    Old,
    WithinLimits,
    /// Left for local search to repair.
    Any,
}

const KINDS: [Kind; 5] = [
    Kind::Required,
    Kind::Liked,
    Kind::Old,
    Kind::WithinLimits,
    Kind::Any,
];

/// Grows `tree` along the links of `liked` where it can. It spans unless no allowed tree does.
pub(super) fn construct(
    network: &Network<'_>,
    liked: &[u64],
    tree: &mut Hanging<'_>,
    scratch: &mut Hanging<'_>,
) {
    let is_usable = |arc: usize| bits::contains(network.usable, arc);
    // A node that leaves room for its breadth-first subtree strands none of it.
    scratch.reach(network, network.usable);
    let heights = &mut *scratch.children;
    heights.fill(0);
    for &node in scratch.order[scratch.roots..scratch.size].iter().rev() {
        let parent = network.tail(scratch.up[node as usize] as usize);
        heights[parent] = heights[parent].max(heights[node as usize] + 1 as Index);
    }

    let is_of_kind = |tree: &Hanging<'_>, arc: usize, kind: Kind| {
        let (tail, head, link) = (network.tail(arc), network.head(arc), arc / 2);
        let fits = || {
            (tree.children[tail] as usize) < network.child_limit(tail)
                && (!network.limits_depth()
                    || (tree.depth[tail] as usize + heights[head] as usize) < network.max_depth)
        };
        let is_old = !network.limits_changes() || !network.is_new(link);
        !tree.has(head)
            && is_usable(arc)
            && match kind {
                Kind::Required => bits::contains(network.required, link),
                Kind::Liked => bits::contains(liked, link) && is_old && fits(),
                Kind::Old => is_old && fits(),
                Kind::WithinLimits => fits(),
                Kind::Any => true,
            }
    };

    tree.plant(network);
    // For each kind, the nodes and the arcs of the next node that have been looked at.
    let mut cursors = [(0, 0); KINDS.len()];
    'grow: while !tree.is_spanning() {
        for (&kind, (turn, seen)) in KINDS.iter().zip(&mut cursors) {
            while *turn < tree.size {
                for arc in network.arcs_from(tree.order[*turn] as usize).skip(*seen) {
                    *seen += 1;
                    if is_of_kind(tree, arc, kind) {
                        tree.attach(network, arc);
                        continue 'grow;
                    }
                }
                (*turn, *seen) = (*turn + 1, 0);
            }
        }
        return;
    }
}
