//! Settles, in the numbers as given, what a search in rounded numbers cannot tell apart.
//!
//! The best few trees of the rounded problem are listed and scored exactly. Every other tree is no
//! better, when rounded, than the last of them, which gives a bound for all that were not listed.

use std::collections::HashSet;

use owatree_core::Problem;

use super::{PROOF_GAP, Run, greedy};
use crate::engine::{self, Control, Found, Outcome};
use crate::plan::gap;
use crate::spelling::spelled;
use crate::{Figure, Status, Stop, Tree, certificate};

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
    /// After a complete search, mends what rounding hid. False if a tree that is not among those
    /// `found` may still beat one after the first.
    pub(super) fn settle_rounding(&mut self, found: &mut Vec<Tree>, outcome: &Outcome) -> bool {
        let (model, wanted) = (self.model, self.request.trees_wanted());
        if self.plan.stop != Stop::Proof || model.rounded().is_none() {
            return true;
        }
        let are_ranked = |found: &[Tree], unlisted: Figure| {
            let last = found.get(wanted - 1).filter(|_| wanted > 1);
            last.is_none_or(|last| {
                let bound = model.criterion.better(last.value.clone(), unlisted);
                gap(&last.value, &bound) < PROOF_GAP
            })
        };
        let was_ranked = (outcome.trees.last())
            .is_some_and(|last| are_ranked(found, self.exact_bound(last.value)));
        let most_gap = self.request.gap.max(PROOF_GAP);
        let is_settled =
            |run: &Self, found: &[Tree]| was_ranked && run.is_within(&found[0].value, most_gap);
        if !is_settled(self, found)
            && let Some((trees, bound)) = self.ideal_point()
        {
            self.improve(found, trees, &bound);
        }
        // A certificate proves the best totals only for the rounded numbers.
        let lacks_values =
            self.request.certify && model.criterion.regret && model.has_rounded_totals();
        if !is_settled(self, found)
            && !lacks_values
            && let Some(listing) = self.list_best(
                None,
                wanted,
                |tree| self.score(tree.links.clone()).value,
                |tree| self.exact_bound(tree.value),
            )
        {
            let trees = listing.trees.into_iter().map(|tree| tree.links).collect();
            self.improve(found, trees, &listing.bound);
            return are_ranked(found, listing.bound);
        }
        was_ranked
    }

    /// Adds allowed trees to those `found`, and takes a bound for all others if that is tighter.
    fn improve(&mut self, found: &mut Vec<Tree>, trees: Vec<Vec<u32>>, bound: &Figure) {
        let (model, criterion) = (self.model, &self.model.criterion);
        let mut known: HashSet<_> = found.iter().map(|tree| tree.links.clone()).collect();
        let trees = trees.into_iter().map(|links| self.score(links));
        found.extend(trees.filter(|tree| known.insert(tree.links.clone())));
        found.sort_by(|left, right| model.compare(left, right));
        found.truncate(self.request.trees_wanted());
        let bound =
            model.bound_from_value(&criterion.better(found[0].value.clone(), bound.clone()));
        let bounds = self.plan.bound.take().into_iter().chain([bound]);
        self.plan.bound = bounds.max_by(|left, right| criterion.order(left, right));
    }

    /// Each scenario's best tree, if it is allowed, and the value of their totals, which no tree
    /// beats under weights that are not negative. It settles countless ties, which no list can.
    fn ideal_point(&self) -> Option<(Vec<Vec<u32>>, Figure)> {
        let (model, criterion) = (self.model, &self.model.criterion);
        let applies = criterion.is_monotone() && !criterion.regret && !self.request.certify;
        (applies && self.clock.has_time_for_each_scenario()).then_some(())?;
        let (mut trees, totals): (Vec<_>, Vec<_>) = (0..model.network.scenarios().len())
            .map(|scenario| {
                let tree = greedy::best_in_scenario(model, self.usable(), scenario);
                let total = model.totals(&tree).swap_remove(scenario);
                (tree, total)
            })
            .unzip();
        trees.retain(|tree| self.check.allows(tree));
        Some((trees, criterion.value(&totals)))
    }

    /// Lists for the request's problem, or for an `other`. `exact` gives a tree's value in the
    /// numbers as given, and `bound_from` a bound on that value for every tree that is no better when
    /// rounded. `None` if a limit stops the first attempt.
    pub(super) fn list_best(
        &self,
        other: Option<&Problem<'_>>,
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
        } in self.rankings(other, wanted)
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
    fn rankings(
        &self,
        other: Option<&Problem<'_>>,
        wanted: usize,
    ) -> impl Iterator<Item = Ranking> {
        let attempt = move |spare: usize| {
            let control = Control {
                gap: 0.0,
                best: wanted + spare,
                ..self.side_control()
            };
            let problem = other.unwrap_or(&self.check.problem);
            let (outcome, derivations) = if self.request.certify && other.is_none() {
                let (outcome, derivations) = certificate::search(problem, &control).ok()?;
                (outcome, Some(derivations))
            } else {
                (engine::local::solve(problem, &control).ok()?, None)
            };
            if outcome.status != Status::Optimal {
                self.side_stop
                    .set(Some(self.stop_of_search(&outcome, &control)));
                return None;
            }
            if derivations.is_some() {
                self.derivations.set(derivations);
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
        let ranking = self.rankings(None, wanted).next();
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
