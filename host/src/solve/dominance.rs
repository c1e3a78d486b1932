//! Replaces a best tree that another dominates: one as good in every scenario, and better in one.
//!
//! That can happen where a weight is zero. A second search judges the criterion first and the sum
//! of the totals next. Nothing dominates its optimum, since a tree that did would be as good by the
//! criterion and have a better sum. The search gets a fixed share of the first one's work.

use super::Run;
use crate::Tree;
use crate::engine::{self, Control};

/// The work that the second search gets beyond its share: some milliseconds.
const LEAST_WORK: u64 = 1 << 24;
/// The second search gets the first one's work over this.
const WORK_DIVISOR: u64 = 4;

impl Run<'_, '_> {
    /// A tree that is as good as `best` and has a better sum, if one turns up within the effort.
    pub(super) fn undominated(&self, best: &Tree, first_work: u64) -> Option<Tree> {
        let model = self.model;
        let weights = model.criterion.strict_weights(model.total_spread())?;
        self.clock.has_time_for_extras().then_some(())?;
        let problem = self.check.problem.to_builder();
        let problem = problem.criterion(model.criterion.with_weights(&weights));
        let control = Control {
            gap: 0.0,
            threads: 1,
            work_limit: LEAST_WORK + first_work / WORK_DIVISOR,
            starts: std::slice::from_ref(&best.links),
            ..self.side_control()
        };
        let outcome = engine::local::solve(&problem.build().ok()?, &control).ok()?;
        let other = self.score(outcome.trees.into_iter().next()?.links);
        // Huge numbers leave too little room to put the criterion first, so the result is checked.
        let gains_in_some = (other.totals.iter().zip(&best.totals))
            .any(|(own, best)| model.criterion.order(own, best).is_lt());
        let is_as_good = model.compare(&other, best).is_le();
        (gains_in_some && is_as_good && self.check.allows(&other.links)).then_some(other)
    }
}
