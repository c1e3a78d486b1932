//! Lowering the ceiling because scores are whole numbers.
//!
//! Write sorted scores as the least one and the whole steps down from each rank. A step after rank
//! `k` adds the weights up to `k` to the value, and adds what the multipliers leave *unused* of those
//! to the distance between the price and the scaled value. The least score adds a multiple of all
//! weights. So the steps alone fix the value's residue modulo that sum, and with it how far the value
//! must stay under the cutoff.

use std::collections::BTreeSet;

use crate::{Checked, ensure};

const MOST_RESIDUES: usize = 1024;

/// Checks that scores within the cutoff have a price at least `gain` under the scaled cutoff.
/// For each rank, `ranks` has the weights up to it and what is unused of them, which is not negative.
pub(crate) fn check(ranks: &[(i128, i128)], scale: i128, cutoff: i128, gain: i128) -> Checked {
    let modulus = ranks[ranks.len() - 1].0.abs();
    ensure(modulus > 0, "weights that sum to zero allow no rounding")?;
    // Dijkstra's algorithm over the residues of the cutoff less the value, as far as the gain.
    let mut queue = BTreeSet::from([(0, cutoff.rem_euclid(modulus))]);
    let mut seen = BTreeSet::new();
    while let Some((distance, residue)) = queue.pop_first() {
        if !seen.insert(residue) {
            continue;
        }
        ensure(
            seen.len() <= MOST_RESIDUES,
            "the rounding has too many cases",
        )?;
        ensure(
            distance + scale * residue >= gain,
            "whole scores can pass the stated price",
        )?;
        for &(weights, unused) in ranks.iter().filter(|(_, unused)| distance + unused < gain) {
            queue.insert((distance + unused, (residue - weights).rem_euclid(modulus)));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_accepts_exactly_the_true_gain() {
        let mut gains = 0;
        for (weights, multipliers) in [
            ([6, 3, 1], [11, 11, 8]),
            ([5, 2, 0], [15, 3, 3]),
            ([1, -1, -4], [-3, -4, -5]),
        ] {
            let mut sums = (0, 0);
            let ranks = [0, 1, 2].map(|k| {
                sums = (
                    sums.0 + weights[k],
                    sums.1 + 3 * weights[k] - multipliers[k],
                );
                sums
            });
            for cutoff in -12..12 {
                let mut dearest = i128::MIN;
                for code in 0..41 * 41 * 41 {
                    let scores = [1, 41, 41 * 41].map(|place| code / place % 41 - 20);
                    let times = |by: [i128; 3]| (0..3).map(|k| by[k] * scores[k]).sum::<i128>();
                    if scores.is_sorted_by(|a, b| a >= b) && times(weights) <= cutoff {
                        dearest = dearest.max(times(multipliers));
                    }
                }
                let gain = 3 * cutoff - dearest;
                assert!(check(&ranks, 3, cutoff, gain).is_ok());
                assert!(check(&ranks, 3, cutoff, gain + 1).is_err());
                gains += gain;
            }
        }
        assert!(gains > 0);
    }
}
