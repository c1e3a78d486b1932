//! Links that every tree must have. A domain starts with them taken.

use super::Handler;
use crate::{Objective, Problem, Violation};

pub(super) struct Required<'a>(pub(super) &'a [u32]);

impl Handler for Required<'_> {
    fn check_links(&self, has: &dyn Fn(usize) -> bool) -> Result<(), Violation> {
        let missing = self.0.iter().find(|&&link| !has(link as usize));
        missing.map_or(Ok(()), |&link| Err(Violation::Required(link)))
    }

    /// A minimum spanning tree takes them first, but shortest paths may pass them by.
    fn can_bind(&self, problem: &Problem<'_>) -> bool {
        problem.objective() == Objective::Paths
    }

    fn is_kept_by_local_search(&self) -> bool {
        true
    }
}
