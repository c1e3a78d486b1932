//! Settles, in the numbers as given, what a search in rounded numbers cannot tell apart.
//!
//! The best few trees of the rounded problem are listed and scored exactly. Every other tree is no
//! better, when rounded, than the last of them, which gives a bound for all that were not listed.

use owatree_core::Problem;

use super::Run;
use crate::engine::{self, Control, Found};
use crate::{Figure, Status};

/// How many trees beyond those wanted are listed at each attempt. The first nearly always settles it.
const SPARE_TREES: [usize; 2] = [3, 255];

/// The best trees of a rounded problem, and what they show about the exact one.
pub(super) struct Listing {
    pub(super) trees: Vec<Found>,
    /// The exact value of the last wanted rank among the trees.
    pub(super) value: Figure,
    /// The better of that value, and a bound on every tree that was not listed.
    pub(super) bound: Figure,
}

impl Run<'_, '_> {
    /// `exact` gives a tree's value in the numbers as given, and `bound_from` a bound on that value
    /// for every tree that is no better when rounded. `None` if a limit stops the first attempt.
    pub(super) fn list_best(
        &self,
        problem: &Problem<'_>,
        wanted: usize,
        exact: impl Fn(&Found) -> Figure,
        bound_from: impl Fn(&Found) -> Figure,
    ) -> Option<Listing> {
        let criterion = &self.model.criterion;
        let attempt = |spare: usize| {
            let length = wanted + spare;
            let control = Control {
                gap: 0.0,
                best: length,
                ..self.side_control()
            };
            let outcome = engine::local::solve(problem, &control).ok()?;
            if outcome.status != Status::Optimal {
                self.side_stop.set(Some(self.stop(&outcome, &control)));
                return None;
            }
            let trees = outcome.trees;
            let mut values: Vec<_> = trees.iter().map(&exact).collect();
            values.sort_by(|left, right| criterion.order(left, right));
            let value = values.into_iter().take(wanted).next_back()?;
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
        for attempted in SPARE_TREES.into_iter().map_while(attempt) {
            let Listing { value, bound, .. } = listing.insert(attempted);
            if value == bound {
                break;
            }
        }
        listing
    }
}
