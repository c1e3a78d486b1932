//! The measures that trees can have.
//!
//! All trees have as many links. So if all costs differ by multiples of a *step*, each loss is that
//! many times the first cost, plus a multiple of the step. A value is then that loss times the sum of
//! the weights, plus a multiple of the step, and a cutoff may fall to the nearest such number.

use crate::problem::Problem;

/// Every tree measures `origin` plus a multiple of `step`.
#[derive(Clone, Copy)]
pub(crate) struct Spacing {
    pub(crate) step: i128,
    origin: i128,
}

/// The greatest common divisor of the costs less their offsets, or 1.
pub(crate) fn step(problem: &Problem) -> i128 {
    let mut step = 0;
    for link in 0..problem.links() {
        for (scenario, &cost) in problem.costs(link).iter().enumerate() {
            let mut rest = (cost - offset(problem, scenario)).abs();
            while step != 0 {
                (rest, step) = (step, rest % step);
            }
            step = rest;
        }
        if step == 1 {
            break;
        }
    }
    step.max(1).into()
}

/// A sum of paths has no fixed number of terms. A regret is a difference within one scenario.
fn offset(problem: &Problem, scenario: usize) -> i64 {
    if problem.sums_paths || problem.links() == 0 {
        return 0;
    }
    problem.costs(0)[if problem.is_regret { scenario } else { 0 }]
}

impl Spacing {
    /// Of this scenario's loss, or else of the value.
    pub(crate) fn new(problem: &Problem, step: i128, scenario: Option<usize>) -> Self {
        let loss = |scenario| i128::from(offset(problem, scenario)) * problem.tree_size() as i128;
        let origin = match scenario {
            Some(scenario) => loss(scenario),
            None if problem.is_regret => 0,
            None => loss(0) * i128::from(problem.weights.iter().sum::<i64>()),
        };
        Self { step, origin }
    }

    /// The steps from the origin to the greatest possible measure within `cutoff`.
    pub(crate) fn steps_to(self, cutoff: i128) -> i128 {
        (cutoff - self.origin).div_euclid(self.step)
    }

    pub(crate) fn round_down(self, cutoff: i128) -> i128 {
        self.origin + self.step * self.steps_to(cutoff)
    }
}
