//! A limit on the length of each node's path from its root.

use super::penalty::Penalty;
use super::rows::LinearRows;
use super::{Handler, Propagation};
use crate::digraph::{Digraph, RootedTree};
use crate::meter::{Meter, Pass};
use crate::target::Index;
use crate::trace::Reason;
use crate::{Instance, Violation};

/// The fault of a node whose path is too long, or that has such a one below it.
const LEADS_TOO_FAR: Index = 4;

pub(crate) struct MaxLength<'a>(pub(super) &'a [i64]);

impl Handler for MaxLength<'_> {
    fn check_tree(&self, _: &Instance<'_>, tree: &RootedTree<'_>) -> Result<(), Violation> {
        let far = (tree.length.iter().zip(self.0)).position(|(length, most)| length > most);
        far.map_or(Ok(()), |node| Err(Violation::Length(node as u32)))
    }

    /// No path is shorter than the shortest over the open arcs. A node with one way in also keeps
    /// its parent within its own limit, less that way.
    fn propagate(&self, node: Propagation<'_, '_>, meter: &Meter<'_>) -> Pass<bool> {
        let Propagation {
            digraph,
            choices,
            scratch: nearest,
            heap,
            ..
        } = node;
        let open = &*choices;
        let key =
            |arc: usize, before: i64| open.is_open(arc).then(|| before + digraph.length(arc / 2));
        if !nearest.grow(digraph, heap, 0, key, meter)? {
            return Ok(false);
        }
        let (roots, nearest) = (nearest.roots, nearest.as_scratch());
        let (distances, limits) = (&*heap.keys, nearest.sums);
        limits.copy_from_slice(self.0);
        for (place, &node) in nearest.order.iter().enumerate().rev() {
            digraph.poll(place, meter)?;
            let node = node as usize;
            if distances[node] > limits[node] {
                return Ok(false);
            }
            let mut ways = 0;
            for arc in digraph.arcs_from(node).map(|arc| arc ^ 1) {
                if distances[digraph.tail(arc)] + digraph.length(arc / 2) > limits[node] {
                    choices.drop_arc(arc, meter.because(Reason::Rule));
                }
                ways += usize::from(choices.is_open(arc));
            }
            // The arc of the shortest path is still open.
            if ways == 1 && place >= roots {
                let arc = nearest.up[node] as usize;
                let left = limits[node] - digraph.length(arc / 2);
                limits[digraph.tail(arc)] = limits[digraph.tail(arc)].min(left);
            }
        }
        Ok(true)
    }

    fn blame(&self, digraph: &Digraph<'_>, tree: &RootedTree<'_>, faults: &mut [Index]) {
        for (node, arc) in tree.arcs().rev() {
            if tree.length[node] > self.0[node] {
                faults[node] |= LEADS_TOO_FAR;
            }
            faults[digraph.tail(arc)] |= faults[node] & LEADS_TOO_FAR;
        }
    }
}

/// Without the rule a tree has no lengths.
impl Penalty for MaxLength<'_> {
    #[inline]
    fn path_excess(digraph: &Digraph<'_>, tree: &RootedTree<'_>, node: usize) -> isize {
        isize::from(tree.length.get(node) > digraph.problem.rules.length_by_node.get(node))
    }

    fn limits_paths(digraph: &Digraph<'_>) -> bool {
        digraph.problem.limits_length()
    }

    fn leads_too_far(digraph: &Digraph<'_>, tree: &RootedTree<'_>, arc: usize, _: usize) -> bool {
        (tree.length.get(digraph.tail(arc))).is_some_and(|before| {
            before + digraph.length(arc / 2)
                > digraph.problem.rules.length_by_node[digraph.head(arc)]
        })
    }
}

impl LinearRows for MaxLength<'_> {}
