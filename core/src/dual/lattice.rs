//! Strengthening the bound because totals are whole numbers.
//!
//! Write sorted scores as the least one, `t`, and the whole steps `d[k] >= 0` down from each rank.
//! With `W[k]` the running sums of the weights, the value is `W[last] t + sum(d[k] W[k])`, and it
//! exceeds the multipliers' sum by at least `sum(d[k] unused[k])`, where `unused[k]` is what the
//! multipliers leave of `W[k]`. A value within the cutoff therefore has a multipliers' sum that is
//! short of the cutoff by that, plus `(cutoff - sum(d[k] W[k])) mod W[last]`. The least such
//! shortfall, over all steps, is a sound gain: balanced totals cannot take every value.

use crate::stage::StageObjective;

/// Trying more steps than this costs more than it gains.
const MAX_VISITS: usize = 400;
const MAX_RANKS: usize = 16;

struct Step {
    /// `W[k] mod W[last]`.
    shift: i32,
    unused: i64,
}

/// The gain, in the scaled multipliers' unit. `ranking` puts the greatest multipliers first.
pub(super) fn rounding_gain(
    objective: &StageObjective<'_>,
    ranking: &[u8],
    multipliers: &[i64],
    scale: u32,
    cutoff: i128,
) -> i128 {
    let mut whole = 0;
    objective.along(ranking, |_, capacity| whole = capacity.abs());
    // Dividing numbers wider than the processor's would add a large routine to a device's image.
    let (Ok(modulus @ 2..), Ok(cutoff), Ok(_)) = (
        i32::try_from(whole),
        isize::try_from(cutoff),
        isize::try_from(objective.mass),
    ) else {
        return 0;
    };
    let residue = cutoff.rem_euclid(modulus as isize) as i32;
    let mut steps = heapless::Vec::<Step, MAX_RANKS>::new();
    let (mut sum, mut usable) = (0, true);
    objective.along(ranking, |rank, capacity| {
        sum += multipliers[ranking[rank] as usize];
        let unused = (capacity << scale) - sum;
        usable &= unused >= 0;
        if unused < i64::from(residue) << scale {
            let shift = (capacity as isize).rem_euclid(modulus as isize) as i32;
            usable &= shift == 0 || steps.push(Step { shift, unused }).is_ok();
        }
    });
    if !usable {
        return 0;
    }
    least_shortfall(&steps, residue, modulus, scale).into()
}

/// Tries the multisets of steps depth first, leaving those that cannot beat the least so far.
fn least_shortfall(steps: &[Step], mut residue: i32, modulus: i32, scale: u32) -> i64 {
    let mut least = i64::from(residue) << scale;
    let mut taken = heapless::Vec::<u8, 32>::new();
    let (mut next, mut spent) = (0, 0);
    for _ in 0..MAX_VISITS {
        if let Some(step) = steps.get(next) {
            if spent + step.unused >= least {
                next += 1;
                continue;
            }
            if taken.push(next as u8).is_err() {
                break;
            }
            spent += step.unused;
            residue -= step.shift;
            residue += if residue < 0 { modulus } else { 0 };
            least = least.min(spent + (i64::from(residue) << scale));
        } else if let Some(last) = taken.pop() {
            let step = &steps[last as usize];
            spent -= step.unused;
            residue -= modulus - step.shift;
            residue += if residue < 0 { modulus } else { 0 };
            next = last as usize + 1;
        } else {
            return least;
        }
    }
    // The search is not complete, but whatever it missed takes at least one step.
    steps.iter().map(|step| step.unused).fold(least, i64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::memory::Arena;
    use crate::random::Random;
    use crate::techniques::Techniques;
    use crate::{Criterion, Graph, Problem};

    const SCALE: u32 = 4;

    #[test]
    fn no_whole_totals_within_the_cutoff_fall_short_by_less_than_the_gain() {
        let (mut random, mut gains) = (Random::new(), 0);
        let mut below = |end: i64| i64::from(random.next()) % end;
        for _ in 0..500 {
            let mut weights = [0; 3].map(|_| 1 + below(7));
            weights.sort_unstable_by(|a, b| b.cmp(a));
            // A mix of the weights and their mean is admissible.
            let (sum, share) = (weights.iter().sum::<i64>(), below(6));
            let multipliers = weights.map(|weight| weight * (16 - 3 * share) + sum * share);

            let graph = Graph::new(1, &[], 3, &[0_u16; 0][..]).unwrap();
            let problem = Problem::builder(graph, Criterion::owa(&weights))
                .build()
                .unwrap();
            let mut memory = [0; 50];
            let arena = &mut Arena::new(&mut memory, Techniques::empty());
            let objective = StageObjective::new(arena, &problem.instance);
            let cutoff = i128::from(below(60) - 30);
            let gain = rounding_gain(&objective, &[0, 1, 2], &multipliers, SCALE, cutoff);
            gains += usize::from(gain > 0);
            for code in 0..25 * 25 * 25 {
                let totals = [1, 25, 625].map(|place| code / place % 25 - 12);
                let priced: i64 = totals.iter().zip(multipliers).map(|(a, b)| a * b).sum();
                if problem.criterion().value(&totals).unwrap() <= cutoff {
                    assert!(
                        i128::from(priced) + gain <= cutoff << SCALE,
                        "{weights:?} {totals:?}"
                    );
                }
            }
        }
        assert!(gains > 100);
    }
}
