//! The values that trees can have, whatever the unit and the offset of the costs.
//!
//! All trees have as many links. So if all costs differ by multiples of a *step*, so do all totals.
//! A criterion weighs one score, and whole numbers of steps from it, by whole capacities, so the
//! values of any two trees differ by a multiple of the step too. Cutoffs round down to such a
//! value, and bounds round up.

use crate::model::graph::{widen, with_costs};
use crate::{Instance, Objective, Techniques};

/// The greatest step that the costs allow. A regret is a difference within one scenario, so there
/// each may have its own offset. A sum of paths has no fixed number of terms, and allows no offset.
pub(crate) fn step_of(problem: &Instance<'_>) -> i64 {
    let graph = &problem.graph;
    if !problem.columns.get().origin.is_empty() {
        return 1;
    }
    let offset = |scenario| match problem.objective {
        Objective::Paths | Objective::Energy => 0,
        Objective::Links if problem.criterion.is_regret() => graph.cost(0, scenario),
        Objective::Links => graph.cost(0, 0),
    };
    let mut step = problem.energy.receive_cost;
    with_costs!(graph.costs(), all => {
        let costs = all.iter().zip((0..graph.scenarios()).cycle());
        for (&cost, scenario) in costs.filter(|&(_, column)| column < problem.scenarios()) {
            let mut rest = (widen(cost) - offset(scenario)).abs();
            while step != 0 {
                (rest, step) = (step, rest % step);
            }
            step = rest;
            if step == 1 {
                break;
            }
        }
    });
    step.max(1)
}

/// Every tree's value is `origin` plus a whole number of steps.
#[derive(Clone, Copy)]
pub(crate) struct Spacing {
    pub(crate) step: i64,
    /// The value of equal scores that are a whole number of steps from every tree's.
    pub(crate) origin: i128,
}

impl Spacing {
    pub(crate) const WHOLE_NUMBERS: Self = Self { step: 1, origin: 0 };

    /// The steps from the origin to the greatest possible value within `value`.
    #[inline(always)]
    pub(crate) fn steps_to(self, value: i128) -> i128 {
        match self.step {
            _ if !Techniques::SPACING.is_built() => value,
            1 => value - self.origin,
            step => (value - self.origin).div_euclid(step.into()),
        }
    }

    #[inline(always)]
    pub(crate) fn value_at(self, steps: i128) -> i128 {
        self.origin + steps * i128::from(self.step)
    }

    #[inline(always)]
    pub(crate) fn round_down(self, cutoff: i128) -> i128 {
        self.value_at(self.steps_to(cutoff))
    }

    #[inline(always)]
    pub(crate) fn round_up(self, bound: i128) -> i128 {
        self.value_at(self.steps_to(bound - 1) + 1)
    }
}
