//! Links that lead one way only. Their other arcs are not usable.

use super::Handler;
use crate::digraph::RootedTree;
use crate::target::NONE;
use crate::{Instance, Violation};

pub(super) struct Directed;

impl Handler for Directed {
    fn check_tree(&self, _: &Instance<'_>, tree: &RootedTree<'_>) -> Result<(), Violation> {
        let backwards = tree.up.iter().find(|&&arc| arc != NONE && arc % 2 == 1);
        backwards.map_or(Ok(()), |&arc| {
            Err(Violation::Direction((arc as usize / 2) as u32))
        })
    }

    /// Shortest paths and the cheapest arborescence both follow usable arcs.
    fn can_bind(&self, _: &Instance<'_>) -> bool {
        false
    }
}
