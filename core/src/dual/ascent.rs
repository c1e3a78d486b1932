//! Better multipliers without the LP, for non-increasing weights on many scenarios.
//!
//! There the LP needs thousands of pivots for each tree, to find which sets are tight. A
//! subgradient step and a projection need one sort.

use crate::sort::rank_from_greatest;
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
    ranking: &mut [u8],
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
    project(objective, multipliers, ranking);
}

/// The nearest admissible multipliers keep the order. From the greatest, each run whose mean
/// excess over the weights is the highest gives up that mean.
fn project(objective: &StageObjective<'_>, multipliers: &mut [Real], ranking: &mut [u8]) {
    rank_from_greatest(ranking, multipliers, |multiplier| multiplier as f32);
    let (mut start, mut capacity_before) = (0, 0);
    while start < ranking.len() {
        let (mut sum, mut run) = (0.0, (Real::NEG_INFINITY, ranking.len(), 0));
        objective.along(ranking, |rank, capacity| {
            if rank >= start {
                sum += multipliers[ranking[rank] as usize];
                let excess = sum - real(capacity - capacity_before) / real(objective.mass);
                let mean = excess / (rank + 1 - start) as Real;
                if mean >= run.0 {
                    run = (mean, rank + 1, capacity);
                }
            }
        });
        let (mean, end, capacity) = run;
        ranking[start..end]
            .iter()
            .for_each(|&scenario| multipliers[scenario as usize] -= mean);
        (start, capacity_before) = (end, capacity);
    }
}
