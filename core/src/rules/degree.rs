//! A limit on the links at a node. In a rooted tree that is a limit on its children, which the
//! digraph folds into the others.

use super::children::MaxChildren;
use super::{Handler, Limit, Propagation};
use crate::digraph::{Digraph, RootedTree};
use crate::meter::{Meter, Pass};
use crate::target::Index;
use crate::{Instance, Violation};

pub(super) struct MaxDegree<'a>(pub(super) Limit<'a>);

impl Handler for MaxDegree<'_> {
    fn check_tree(&self, _: &Instance<'_>, tree: &RootedTree<'_>) -> Result<(), Violation> {
        let degrees = (tree.children.iter().zip(&*tree.depth))
            .map(|(&children, &depth)| (children + depth.min(1)) as _);
        let crowded = self.0.exceeded(degrees).next();
        crowded.map_or(Ok(()), |node| Err(Violation::Degree(node as u32)))
    }

    fn can_bind(&self, problem: &Instance<'_>) -> bool {
        self.0.can_bind(problem)
    }

    /// Every node but a root needs one link, to its parent.
    fn propagate(&self, node: Propagation<'_, '_>, meter: &Meter<'_>) -> Pass<bool> {
        if node.digraph.non_roots().any(|node| self.0.of(node) == 0) {
            return Ok(false);
        }
        MaxChildren(self.0).propagate(node, meter)
    }

    fn blame(&self, digraph: &Digraph<'_>, tree: &RootedTree<'_>, faults: &mut [Index]) {
        MaxChildren(self.0).blame(digraph, tree, faults);
    }
}
