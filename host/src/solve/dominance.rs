//! Replaces a best tree that another dominates: one as good in every scenario, and better in one.
//!
//! That can happen where a weight is zero. A second search judges the criterion first and the sum
//! of the totals next. Nothing dominates its optimum, since a tree that did would be as good by the
//! criterion and have a better sum. The search gets a fixed share of the first one's work.

use super::settle::Evidence;
use super::{Posed, search};
use crate::Tree;
use crate::engine::{self, Control};

/// The work that the second search gets beyond its share: some milliseconds.
const LEAST_WORK: u64 = 1 << 24;
/// The second search gets the first one's work over this.
const WORK_DIVISOR: u64 = 4;

/// A tree that is as good as the best and has a better sum, if one turns up within the effort.
pub(super) fn undominated(posed: &Posed<'_, '_>, evidence: &Evidence) -> Option<Tree> {
    let (model, best) = (posed.model, &evidence.found[0]);
    let weights = model.criterion.strict_weights(model.total_spread())?;
    posed.clock.has_time_for_extras().then_some(())?;
    let problem = posed.check.problem.to_builder();
    let problem = problem.criterion(model.criterion.with_weights(&weights));
    let control = Control {
        gap: 0.0,
        threads: 1,
        work_limit: LEAST_WORK + evidence.outcome.stats.work / WORK_DIVISOR,
        starts: std::slice::from_ref(&best.links),
        ..search::side_control(posed)
    };
    let outcome = engine::local::solve(&problem.build().ok()?, &control).ok()?;
    let other = model.score_from(
        outcome.trees.into_iter().next()?.links,
        evidence.best_totals.as_deref(),
    );
    // Huge numbers leave too little room to put the criterion first, so the result is checked.
    let gains_in_some = (other.totals.iter().zip(&best.totals))
        .any(|(own, best)| model.criterion.order(own, best).is_lt());
    let is_as_good = model.compare(&other, best).is_le();
    (gains_in_some && is_as_good && posed.check.allows(&other.links)).then_some(other)
}
