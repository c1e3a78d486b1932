//! The groups of scenarios that need no order among themselves under WOWA.
//!
//! The scenarios lie side by side along the weights, each as long as its importance. Between two
//! rises of the weights the capacity is concave, so scenarios that lie in one such *span* form a
//! group. A scenario that lies across a rise is a group by itself. Groups are filled from the last rank.

use crate::Aggregation;
use crate::stage::StageObjective;

#[derive(Clone, Copy)]
pub(super) struct Spans<'a> {
    weights: &'a [i64],
    importance: &'a [i64],
    /// The length of each weight.
    whole: i64,
    /// The length of the placed scenarios, and the first rise after the start of their last group.
    covered: i64,
    rise: i64,
}

impl<'a> Spans<'a> {
    /// With nothing placed. `None` for other criteria, and where a scenario of no importance could
    /// lie in either of two groups.
    pub(super) fn new(objective: &StageObjective<'a>) -> Option<Self> {
        let Aggregation::Wowa {
            weights,
            importance,
        } = objective.criterion.aggregation()
        else {
            return None;
        };
        let has_ranks = objective.is_convex() || objective.symmetric_weights().is_some();
        (!has_ranks && !importance.contains(&0)).then(|| Self {
            weights,
            importance,
            whole: importance.iter().sum(),
            covered: 0,
            rise: 0,
        })
    }

    fn length(&self, scenario: u8) -> i64 {
        self.importance[scenario as usize] * self.weights.len() as i64
    }

    /// Whether the scenario, if it is placed next, joins the group of the last.
    pub(super) fn joins(&self, scenario: u8) -> bool {
        self.covered + self.length(scenario) <= self.rise
    }

    pub(super) fn place(mut self, scenario: u8) -> Self {
        if !self.joins(scenario) {
            let pairs = self.weights.windows(2).rev().zip(1..);
            self.rise = (pairs.filter(|(pair, _)| pair[0] < pair[1]))
                .map(|(_, count)| count * self.whole)
                .find(|&rise| rise > self.covered)
                .unwrap_or(i64::MAX);
        }
        self.covered += self.length(scenario);
        self
    }
}
