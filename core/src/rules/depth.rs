//! A limit on the hops from a root.

use super::penalty::{Penalty, over};
use super::rows::LinearRows;
use super::{Handler, Limit, Propagation};
use crate::digraph::{Digraph, RootedTree};
use crate::meter::{Meter, Pass};
use crate::target::Index;
use crate::trace::Reason;
use crate::{Instance, Violation};

/// The fault of a node that is too deep, or has one below it that is.
const LEADS_TOO_DEEP: Index = 2;

pub(crate) struct MaxDepth<'a>(pub(super) Limit<'a>);

impl Handler for MaxDepth<'_> {
    fn check_tree(&self, _: &Instance<'_>, tree: &RootedTree<'_>) -> Result<(), Violation> {
        let too_deep = self.0.exceeded(tree.depth.iter().map(|&depth| depth as _));
        let deepest = too_deep.min_by_key(|&node| !tree.depth[node]);
        deepest.map_or(Ok(()), |node| Err(Violation::Depth(node as u32)))
    }

    fn can_bind(&self, problem: &Instance<'_>) -> bool {
        self.0.can_bind(problem)
    }

    /// No node is nearer to a root than in the breadth-first tree, and the nodes that must hang
    /// below it need room too.
    fn propagate(&self, node: Propagation<'_, '_>, meter: &Meter<'_>) -> Pass<bool> {
        let Propagation {
            digraph,
            choices,
            scratch: nearest,
            ..
        } = node;
        nearest.reach(digraph, choices.open);
        if !nearest.is_spanning()
            || digraph.problem.rules.room(nearest.roots, digraph.nodes) < digraph.nodes
        {
            return Ok(false);
        }
        let (roots, nearest) = (nearest.roots, nearest.as_scratch());
        let heights = nearest.counts;
        digraph.write_heights(heights);
        for (done, &node) in nearest.order[roots..].iter().rev().enumerate() {
            digraph.poll(done, meter)?;
            let height = heights[node as usize] + 1;
            let mut ways = 0;
            for arc in digraph.arcs_from(node as usize).map(|arc| arc ^ 1) {
                if nearest.depth[digraph.tail(arc)] as usize + height as usize > digraph.max_depth {
                    choices.drop_arc(arc, meter.because(Reason::Rule));
                }
                ways += usize::from(choices.is_open(arc));
            }
            // The breadth-first arc is the last to be dropped.
            let parent = digraph.tail(nearest.up[node as usize] as usize);
            match ways {
                0 => return Ok(false),
                1 => heights[parent] = heights[parent].max(height),
                _ => {}
            }
        }
        Ok(true)
    }

    fn blame(&self, digraph: &Digraph<'_>, tree: &RootedTree<'_>, faults: &mut [Index]) {
        for (node, arc) in tree.arcs().rev() {
            if tree.depth[node] as usize > digraph.depth_limit(node) {
                faults[node] |= LEADS_TOO_DEEP;
            }
            faults[digraph.tail(arc)] |= faults[node] & LEADS_TOO_DEEP;
        }
    }
}

impl Penalty for MaxDepth<'_> {
    #[inline]
    fn path_excess(digraph: &Digraph<'_>, tree: &RootedTree<'_>, node: usize) -> isize {
        over(tree.depth[node] as usize, digraph.depth_limit(node))
    }

    fn limits_paths(digraph: &Digraph<'_>) -> bool {
        digraph.limits_depth
    }

    fn leads_too_far(
        digraph: &Digraph<'_>,
        tree: &RootedTree<'_>,
        arc: usize,
        height: usize,
    ) -> bool {
        digraph.limits_depth && tree.depth[digraph.tail(arc)] as usize + height >= digraph.max_depth
    }
}

/// The layers themselves keep to it.
impl LinearRows for MaxDepth<'_> {}
