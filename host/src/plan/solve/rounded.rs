//! Settles, in the numbers as given, what a search in rounded numbers cannot tell apart.
//!
//! The best few trees of the rounded problem are listed and scored exactly. Every other tree is no
//! better, when rounded, than the last of them, which gives a bound for all that were not listed.

use owatree_core::Problem;

use super::Run;
use crate::engine::{self, Control, Found};
use crate::{Figure, Status};

/// How many trees are listed at each attempt. Two or three nearly always do.
const LIST_LENGTHS: [usize; 2] = [4, 256];

/// The best trees of a rounded problem, and what they show about the exact one.
pub(super) struct Listing {
    pub(super) trees: Vec<Found>,
    /// The best exact value among the trees.
    pub(super) value: Figure,
    /// No tree at all has a better exact value.
    pub(super) bound: Figure,
}

impl Run<'_, '_> {
    /// `exact` gives a tree's value in the numbers as given, and `bound_from` a bound on that value
    /// for every tree that is no better when rounded. `None` if a limit stops the first attempt.
    pub(super) fn list_best(
        &self,
        problem: &Problem<'_>,
        exact: impl Fn(&Found) -> Figure,
        bound_from: impl Fn(&Found) -> Figure,
    ) -> Option<Listing> {
        let criterion = &self.model.criterion;
        let attempt = |length: usize| {
            let control = Control {
                gap: 0.0,
                best: length,
                ..self.side_control()
            };
            let outcome = engine::local::solve(problem, &control).ok()?;
            let trees = (outcome.status == Status::Optimal).then_some(outcome.trees)?;
            let value = trees
                .iter()
                .map(&exact)
                .reduce(|a, b| criterion.better(a, b))?;
            let bound = match trees.get(length - 1) {
                Some(last) => criterion.better(value.clone(), bound_from(last)),
                None => value.clone(),
            };
            Some(Listing {
                trees,
                value,
                bound,
            })
        };
        let mut listing = None;
        for attempted in LIST_LENGTHS.into_iter().map_while(attempt) {
            let Listing { value, bound, .. } = listing.insert(attempted);
            if value == bound {
                break;
            }
        }
        listing
    }
}
