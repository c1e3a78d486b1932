//! Settles, in the numbers as given, what a search in rounded numbers cannot tell apart.
//!
//! The best few trees of the rounded problem are listed and scored exactly. Every other tree is no
//! better, when rounded, than the last of them, which gives a bound for all that were not listed.

use owatree_core::Problem;

use super::Run;
use crate::engine::{self, Control, Found, Outcome};
use crate::spelling::spelled;
use crate::{Figure, Status, Stop};

/// How many trees beyond those wanted are listed at each attempt. The first nearly always settles it.
const SPARE_TREES: [usize; 2] = [3, 255];

/// The best trees of a rounded problem, and what they show about the exact one.
pub(super) struct Listing {
    pub(super) trees: Vec<Found>,
    /// The exact value of the last wanted rank among the trees.
    pub(super) value: Figure,
    /// The better of that value, and a bound on every tree that was not listed.
    pub(super) bound: Figure,
    /// The bound from the first tree, if that was passed over for a path that is too long.
    pub(super) overlong: Option<Figure>,
}

/// The first trees of a rounded problem.
struct Ranking {
    first: Found,
    /// Those whose paths are short enough in the numbers as given.
    allowed: Vec<Found>,
    /// No unlisted tree is better than this one. None if all were listed.
    last: Option<Found>,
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
        let mut listing = None;
        for Ranking {
            first,
            allowed: trees,
            last,
        } in self.rankings(problem, wanted)
        {
            let mut values: Vec<_> = trees.iter().map(&exact).collect();
            values.sort_by(|left, right| criterion.order(left, right));
            let value = values.into_iter().take(wanted).next_back()?;
            let unlisted = last.map_or_else(|| value.clone(), |last| bound_from(&last));
            let bound = criterion.better(value.clone(), unlisted);
            let overlong = (trees[0].links != first.links).then(|| bound_from(&first));
            let is_settled = value == bound;
            listing = Some(Listing {
                trees,
                value,
                bound,
                overlong,
            });
            if is_settled {
                break;
            }
        }
        listing
    }

    /// Ever longer lists, each of which has the `wanted` allowed trees or all that there are.
    fn rankings(&self, problem: &Problem<'_>, wanted: usize) -> impl Iterator<Item = Ranking> {
        let attempt = move |spare: usize| {
            let control = Control {
                gap: 0.0,
                best: wanted + spare,
                ..self.side_control()
            };
            let outcome = engine::local::solve(problem, &control).ok()?;
            if outcome.status != Status::Optimal {
                self.side_stop
                    .set(Some(self.stop_of_search(&outcome, &control)));
                return None;
            }
            let mut allowed = outcome.trees;
            let (first, last) = (
                allowed.first()?.clone(),
                allowed.get(control.best - 1).cloned(),
            );
            allowed.retain(|tree| self.check.overlong(&tree.links).is_none());
            Some(Ranking {
                first,
                allowed,
                last,
            })
        };
        let rankings = SPARE_TREES.into_iter().map_while(attempt);
        rankings.filter(move |ranking| ranking.allowed.len() >= wanted || ranking.last.is_none())
    }

    /// Replaces the trees that only rounding let within the stretch by the next ones that obey it.
    pub(super) fn drop_overlong(&mut self, outcome: &mut Outcome) {
        let (found, wanted) = (outcome.trees.len(), self.request.trees_wanted());
        outcome
            .trees
            .retain(|tree| self.check.overlong(&tree.links).is_none());
        if outcome.trees.len() == found {
            return;
        }
        let ranking = self.rankings(&self.check.problem, wanted).next();
        let Some(Ranking { mut allowed, .. }) = ranking else {
            outcome.status = Status::Feasible;
            self.plan.stop = self.side_stop.get().unwrap_or(Stop::Engine);
            let note = "the best trees in the rounded costs break --max-stretch in those given; give fewer digits";
            return self.plan.notes.push(spelled(note));
        };
        allowed.truncate(wanted);
        (outcome.status, outcome.bound) = match allowed.first() {
            Some(best) => (Status::Optimal, best.value),
            None => (Status::Infeasible, outcome.bound),
        };
        (outcome.trees, self.plan.stop) = (allowed, Stop::Proof);
    }

    /// A bound for the numbers as given, from one for the integers.
    pub(super) fn exact_bound(&self, of_integers: i128) -> Figure {
        let bound = self.model.bound(of_integers);
        if self.best_totals_excess.is_zero() {
            return bound;
        }
        let [rise, fall] = self.model.criterion.sensitivity();
        let lowered = (&bound - &(&rise * &self.best_totals_excess)).floor_to_printed_digits();
        // No regret is negative.
        if fall.is_zero() {
            lowered.max(Figure::ZERO)
        } else {
            lowered
        }
    }
}
