//! Nodes that may have no children. No arc from one is usable.

use super::Handler;
use crate::digraph::{Digraph, RootedTree};
use crate::target::Index;
use crate::{Instance, Objective, Violation};

pub(super) struct Leaves<'a>(pub(super) &'a [u32]);

impl Handler for Leaves<'_> {
    fn check_tree(&self, _: &Instance<'_>, tree: &RootedTree<'_>) -> Result<(), Violation> {
        let relay = self
            .0
            .iter()
            .find(|&&node| tree.children[node as usize] > 0);
        relay.map_or(Ok(()), |&node| Err(Violation::Children(node)))
    }

    /// Shortest paths follow usable arcs, but a minimum spanning tree may take a link either way.
    fn can_bind(&self, problem: &Instance<'_>) -> bool {
        problem.objective == Objective::Links
    }

    fn blame(&self, digraph: &Digraph<'_>, tree: &RootedTree<'_>, faults: &mut [Index]) {
        for (node, arc) in tree.arcs() {
            faults[node] |= Index::from(digraph.child_limit(digraph.tail(arc)) == 0);
        }
    }
}
