//! Better multipliers without the LP, for non-increasing weights on many scenarios.
//!
//! There the LP needs thousands of pivots for each tree, to find which sets are tight. A
//! subgradient step and a projection need one sort.

use super::Order;
use crate::MAX_SCENARIOS;
use crate::stage::StageObjective;
use crate::target::{Math, Real, real};

/// The number of steps, and the last one's length as a part of the first's.
pub(crate) const ASCENT_STEPS: usize = 400;
const FINAL_LENGTH: Real = 0.003;

/// Moves `multipliers` towards the scenarios in which the cheapest tree, of these `totals`, does
/// badly, and then to the nearest admissible ones. `step` counts from 0.
pub(crate) fn ascend(
    objective: &StageObjective<'_>,
    totals: &[i64],
    step: usize,
    multipliers: &mut [Real],
    order: &mut Order<'_>,
) {
    let scenarios = totals.len();
    let score =
        |scenario: usize| real(objective.score(totals, scenario) - objective.score(totals, 0));
    let mean = (0..scenarios).map(score).sum::<Real>() / scenarios as Real;
    let square = (0..scenarios).map(|scenario| (score(scenario) - mean) * (score(scenario) - mean));
    let deviation = Math::sqrt(square.sum::<Real>() * scenarios as Real).max(Real::MIN_POSITIVE);
    let length = 0.2 * Math::pow(FINAL_LENGTH, step as Real / ASCENT_STEPS as Real);
    for (scenario, multiplier) in multipliers[..scenarios].iter_mut().enumerate() {
        *multiplier += length * (score(scenario) - mean) / deviation;
    }
    project(objective, multipliers, order);
}

/// Projects `multipliers` onto the capacities of their most exceeded chain of sets, by pooling
/// adjacent violators, and returns the greatest change. Where capacities go by size, that gives the
/// nearest admissible ones.
pub(crate) fn project(
    objective: &StageObjective<'_>,
    multipliers: &mut [Real],
    order: &mut Order<'_>,
) -> Real {
    pool_violators(objective, multipliers, order, false)
}

/// The same with each group kept to the weights of its own ranks, of which loose scenarios take the last.
pub(crate) fn project_by_group(
    objective: &StageObjective<'_>,
    multipliers: &mut [Real],
    order: &mut Order<'_>,
) {
    let least = multipliers.iter().copied().fold(0.0, Real::min);
    crate::bits::ones(&order.loose).for_each(|scenario| multipliers[scenario] = least - 2.0);
    pool_violators(objective, multipliers, order, true);
}

#[inline(always)]
fn pool_violators(
    objective: &StageObjective<'_>,
    multipliers: &mut [Real],
    order: &mut Order<'_>,
    is_by_group: bool,
) -> Real {
    let per_mass = 1.0 / real(objective.mass);
    order.arrange(objective, multipliers, per_mass);
    // Each block's mean excess and its length.
    let mut blocks = heapless::Vec::<[Real; 2], MAX_SCENARIOS>::new();
    let (mut before, mut closed) = (0, 0);
    objective.along(order.ranking, |rank, capacity| {
        let share = real(capacity - before) * per_mass;
        let (mut mean, mut length) = (multipliers[order.ranking[rank] as usize] - share, 1.0);
        while let Some(&[earlier, more]) = blocks[closed..].last().filter(|block| block[0] < mean) {
            blocks.pop();
            mean = (mean * length + earlier * more) / (length + more);
            length += more;
        }
        let _ = blocks.push([mean, length]);
        before = capacity;
        if is_by_group && order.ends_group[rank] != 0 {
            closed = blocks.len();
        }
    });
    let mut ranking = order.ranking.iter();
    for &[mean, length] in &blocks {
        for &scenario in ranking.by_ref().take(length as usize) {
            multipliers[scenario as usize] -= mean;
        }
    }
    for column in objective.budgets() {
        multipliers[column] = multipliers[column].clamp(0.0, objective.most_for_budget());
    }
    blocks[0][0].max(-blocks[blocks.len() - 1][0])
}
