//! Testing multipliers against non-increasing weights without sorting them.
//!
//! The set of all multipliers at least as great as one of them is found by comparing all pairs,
//! which vectorises. Ties hide some sizes of set, but along a run of equal multipliers what is
//! left of a concave capacity is least at an end of the run.

use core::hint::select_unpredictable;

use crate::stage::StageObjective;
use crate::target::{broadcast, vectorised};
use crate::techniques::Techniques;

/// The most scenarios for which this is quicker than a sort.
pub(super) const LANES: usize = 16;

/// The running sums of `weights`, each through `scaled`.
#[inline(always)]
pub(super) fn capacities(weights: &[i64], scaled: impl Fn(i64) -> i32) -> [i32; LANES] {
    let (mut capacities, mut sum) = ([0; LANES], 0);
    for (capacity, weight) in capacities.iter_mut().zip(weights) {
        sum += weight;
        *capacity = scaled(sum);
    }
    capacities
}

/// The weights, if [`margin`] can be used.
#[inline(always)]
pub(super) fn plain_weights<'a>(objective: &StageObjective<'a>) -> Option<&'a [i64]> {
    let fits = objective.techniques.has(Techniques::MARGINS)
        && (2..=LANES).contains(&objective.scenarios());
    objective.convex_weights().filter(|_| fits)
}

vectorised! {
    /// The least that the multipliers of a proper set leave of its capacity. `capacities` has one
    /// for each size of set. Both their magnitudes, and the multipliers' summed, are under 2^30.
    pub(super) fn margin(multipliers: &[i32; LANES], capacities: &[i32; LANES], scenarios: usize) -> i32 {
        let (mut sums, mut sizes) = ([0; LANES], [0; LANES]);
        let (mut whole, mut least, mut greatest) = (0, i32::MAX, i32::MIN);
        for &other in &multipliers[..scenarios] {
            add_if_at_least(broadcast(other), multipliers, &mut sums, &mut sizes);
            (whole, least, greatest) = (whole + other, least.min(other), greatest.max(other));
        }
        let all_but_least = capacities[scenarios - 2] - (whole - least);
        let mut margin = all_but_least.min(capacities[0] - greatest);
        for (&sum, &size) in sums.iter().zip(&sizes).take(scenarios) {
            let left = capacities[(size - 1) as usize % LANES] - sum;
            margin = margin.min(select_unpredictable(size as usize == scenarios, margin, left));
        }
        margin
    }
}

#[inline(always)]
fn add_if_at_least(
    other: i32,
    own: &[i32; LANES],
    sums: &mut [i32; LANES],
    sizes: &mut [i32; LANES],
) {
    for lane in 0..LANES {
        let mask = -i32::from(other >= own[lane]);
        sums[lane] += other & mask;
        sizes[lane] -= mask;
    }
}
