//! What the search minimises at present.
//!
//! Inside the search every criterion is minimised, over *scores*: the totals less an origin, and
//! negated if they are gains. A budget's origin is its limit, so its score must not be positive, and
//! its multiplier is any that is not negative. Regret and leximax take several searches, the stages.

use core::ops::Range;

use crate::memory::Arena;
use crate::model::columns::HeldColumns;
use crate::model::criterion::all_scenarios;
use crate::sort::rank_from_greatest;
use crate::spacing::step_of;
use crate::target::{IS_LEAN, Real};
use crate::wide::product;
use crate::{Aggregation, Criterion, Instance, MAX_SCENARIOS, Techniques};

/// One search of the sequence that a criterion needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    /// The best total of one scenario, for regret.
    Ideal(usize),
    /// The criterion's value.
    Value,
    /// For leximax, the score of this rank among the trees that tie on all earlier ranks.
    Rank {
        rank: usize,
        /// Whether trees that tie on this rank too are sought, which makes it the last stage.
        ties: bool,
    },
}

impl Stage {
    pub(crate) fn seeks_ties(self) -> bool {
        matches!(self, Self::Rank { ties: true, .. })
    }

    fn mass(self, criterion: &Criterion<'_>) -> i64 {
        match self {
            Self::Value => criterion.mass().max(1),
            Self::Ideal(_) | Self::Rank { .. } => 1,
        }
    }
}

/// The present stage's objective.
pub(crate) struct StageObjective<'a> {
    pub(crate) criterion: Criterion<'a>,
    stage: Stage,
    /// For each scenario zero, or under regret the best total once it is proved. Then the budgets.
    pub(crate) origin: &'a mut [i64],
    columns: HeldColumns<'a>,
    /// In a [`Stage::Rank`], the scores of the earlier ranks.
    pub(crate) settled: &'a mut [i64],
    /// No two scores differ by more, and none is further from zero.
    pub(crate) spread: i64,
    /// No capacity of the stage is further from zero. At least 1.
    pub(crate) mass: i64,
    /// Whether the criterion is convex, so that it needs no choice of an order of the scenarios.
    convex: bool,
    /// See [`crate::spacing`].
    step: i64,
    pub(crate) techniques: Techniques,
}

impl<'a> StageObjective<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, problem: &Instance<'a>) -> Self {
        let criterion = problem.criterion;
        let scenarios = problem.scenarios();
        let (least, greatest) = problem.total_range;
        let leximax = criterion.aggregation() == Aggregation::Leximax;
        let (origin, columns) = (arena.take(problem.graph.scenarios()), problem.columns.get());
        origin.fill(0);
        (origin.iter_mut().zip(columns.origin)).for_each(|(own, &given)| *own = given);
        for (own, &limit) in origin.iter_mut().skip(scenarios).zip(columns.budgets) {
            *own = limit.clamp(least - 1, greatest + 1);
        }
        let mut objective = Self {
            criterion,
            stage: Stage::Value,
            // Spares the test of a capacity while memory is only being measured.
            convex: !origin.is_empty() && criterion.is_convex(),
            step: match arena.techniques.has(Techniques::SPACING) && !origin.is_empty() {
                true => step_of(problem),
                false => 1,
            },
            techniques: arena.techniques,
            origin,
            columns: problem.columns,
            settled: arena.take(if leximax { scenarios } else { 0 }),
            // Given origins can lie at opposite ends of the range.
            spread: (greatest - least) << usize::from(!columns.origin.is_empty()),
            mass: 1,
        };
        objective.begin(if criterion.is_regret() {
            Stage::Ideal(0)
        } else {
            Stage::Value
        });
        objective
    }

    pub(crate) fn begin(&mut self, stage: Stage) {
        self.stage = stage;
        self.mass = stage.mass(&self.criterion);
    }

    #[inline(always)]
    pub(crate) fn stage(&self) -> Stage {
        if IS_LEAN { Stage::Value } else { self.stage }
    }

    /// Any two trees' values differ by a multiple of this.
    #[inline(always)]
    pub(crate) fn step(&self) -> i64 {
        if Techniques::SPACING.is_built() {
            self.step
        } else {
            1
        }
    }

    #[inline(always)]
    pub(crate) fn real_step(&self) -> Real {
        self.step() as Real
    }

    #[inline(always)]
    pub(crate) fn scenarios(&self) -> usize {
        self.origin.len() - self.columns.get().budgets.len()
    }

    /// The columns of the budgets, which follow those of the scenarios.
    #[inline(always)]
    pub(crate) fn budgets(&self) -> Range<usize> {
        self.scenarios()..self.origin.len()
    }

    /// Whether an origin can be other than zero.
    #[inline(always)]
    pub(crate) fn has_origin(&self) -> bool {
        self.criterion.is_regret()
            || !self.budgets().is_empty()
            || !self.columns.get().origin.is_empty()
    }

    /// By how much these totals pass their budgets, all together.
    #[inline(always)]
    pub(crate) fn excess(&self, totals: &[i64]) -> i128 {
        (self
            .budgets()
            .map(|column| i128::from(self.score(totals, column).max(0))))
        .sum()
    }

    /// The most that the multipliers' magnitudes add up to, in units of the mass, which keeps them in range.
    #[inline(always)]
    pub(crate) fn most_multipliers(&self) -> Real {
        match self.budgets().is_empty() {
            true => 32.0,
            false => (1_u64 << (55 - self.mass.ilog2()).min(17)) as Real,
        }
    }

    /// The greatest multiplier of a budget.
    #[inline(always)]
    pub(crate) fn most_for_budget(&self) -> Real {
        self.most_multipliers() / (2 * self.budgets().len()) as Real
    }

    #[inline]
    pub(crate) fn score(&self, totals: &[i64], scenario: usize) -> i64 {
        self.criterion.sign() * (totals[scenario] - if IS_LEAN { 0 } else { self.origin[scenario] })
    }

    pub(crate) fn is_ideal(&self) -> bool {
        matches!(self.stage(), Stage::Ideal(_))
    }

    /// Whether the stage is one of leximax's ranks.
    pub(crate) fn is_leximax(&self) -> bool {
        !self.settled.is_empty() && !self.is_ideal()
    }

    pub(crate) fn is_convex(&self) -> bool {
        IS_LEAN || self.convex || self.stage() != Stage::Value
    }

    /// The weights, if a set's capacity depends on its size alone and the stage minimises it.
    pub(crate) fn symmetric_weights(&self) -> Option<&'a [i64]> {
        match (self.stage(), self.criterion.aggregation()) {
            (Stage::Value, Aggregation::Owa(weights)) => Some(weights),
            (
                Stage::Value,
                Aggregation::Wowa {
                    weights,
                    importance,
                },
            ) => importance
                .iter()
                .all(|&share| share == importance[0])
                .then_some(weights),
            _ => None,
        }
    }

    /// A lower bound on the stage's objective that needs no work.
    pub(crate) fn trivial_bound(&self) -> i128 {
        self.trivial_bound_in(self.stage())
    }

    /// No regret is below 0, and no score is further from 0 than the spread.
    pub(crate) fn trivial_bound_in(&self, stage: Stage) -> i128 {
        let criterion = &self.criterion;
        if !matches!(stage, Stage::Ideal(_)) && criterion.is_regret() && criterion.is_monotone() {
            return 0;
        }
        product(-stage.mass(criterion), self.spread.into())
    }

    /// The weights, if they are all there is to the stage's problem and never rise.
    #[inline(always)]
    pub(crate) fn convex_weights(&self) -> Option<&'a [i64]> {
        match (self.stage(), self.criterion.aggregation()) {
            (Stage::Value, Aggregation::Owa(weights))
                if self.convex && self.budgets().is_empty() =>
            {
                Some(weights)
            }
            _ => None,
        }
    }

    /// No tree's value is further from zero.
    pub(crate) fn value_range(&self) -> i128 {
        product(self.mass, self.spread.into())
    }

    /// Calls `visit(rank, capacity)` for each leading part `order[..=rank]` of `order`.
    #[inline]
    pub(crate) fn along(&self, order: &[u8], mut visit: impl FnMut(usize, i64)) {
        if let Stage::Ideal(wanted) = self.stage() {
            let mut capacity = 0;
            for (rank, &scenario) in order.iter().enumerate() {
                capacity += i64::from(scenario as usize == wanted);
                visit(rank, capacity);
            }
        } else {
            self.criterion.along(order, visit);
        }
    }

    /// The stage's value of these scores. Leaves `ranking` sorted from the worst score.
    #[inline]
    pub(crate) fn value(&self, scores: &[i64], ranking: &mut [u8]) -> i128 {
        rank_from_worst(ranking, scores);
        match self.stage() {
            Stage::Ideal(scenario) => i128::from(scores[scenario]),
            _ => self.criterion.integrate(ranking, scores),
        }
    }

    /// The same from totals, and slower, for assertions. It is the greatest if they break a budget.
    pub(crate) fn value_of_totals(&self, totals: &[i64]) -> i128 {
        if self.excess(totals) > 0 {
            return i128::MAX;
        }
        let scores: heapless::Vec<_, MAX_SCENARIOS> = (0..totals.len())
            .map(|scenario| self.score(totals, scenario))
            .collect();
        self.value(&scores, &mut all_scenarios(self.scenarios()))
    }

    /// Whether adding `change` to any tree's scores leaves it no worse, in whatever order they are.
    ///
    /// A convex criterion is subadditive, so the value rises by at most that of the change itself.
    /// Under a choice of order only a change of nothing is sure to stay within the choice.
    pub(crate) fn is_harmless(&self, change: &[i64]) -> bool {
        if !self.is_convex() {
            return change.iter().all(|&difference| difference == 0);
        }
        self.budgets().all(|column| change[column] <= 0)
            && self.value(change, &mut all_scenarios(self.scenarios())) <= 0
    }
}

/// Sorts scenario numbers so that the greatest score comes first.
#[inline]
pub(crate) fn rank_from_worst(ranking: &mut [u8], scores: &[i64]) {
    rank_from_greatest(ranking, scores, |score| score as f32);
}
