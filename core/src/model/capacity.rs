//! What only WOWA and Choquet need, whose capacities do not go by the size of a set.

use core::ops::{Add, Sub};

use crate::Error;
use crate::sort::{insertion_sort_by, partition};
use crate::target::{Real, real};

/// The most scenarios of a capacity that is given as a table.
const MAX_TABULATED: usize = 12;

/// A multiplier: [`Real`] in the LP and `i64` in the proof.
pub(crate) trait Multiplier:
    Copy + Default + PartialOrd + Add<Output = Self> + Sub<Output = Self>
{
    /// Holds its product with an `i64`.
    type Product: PartialOrd;

    fn rough(self) -> f32;

    fn times(self, factor: i64) -> Self;

    fn times_wide(self, factor: i64) -> Self::Product;
}

impl Multiplier for Real {
    type Product = Self;

    #[inline]
    fn rough(self) -> f32 {
        self as f32
    }

    #[inline]
    fn times(self, factor: i64) -> Self {
        real(factor) * self
    }

    fn times_wide(self, factor: i64) -> Self {
        self.times(factor)
    }
}

impl Multiplier for i64 {
    type Product = i128;

    #[inline]
    fn rough(self) -> f32 {
        self as f32
    }

    #[inline]
    fn times(self, factor: i64) -> Self {
        factor * self
    }

    fn times_wide(self, factor: i64) -> i128 {
        i128::from(self) * i128::from(factor)
    }
}

/// Calls `visit(rank, capacity)` for each leading part `order[..=rank]` of `order`, under WOWA.
#[inline]
pub(super) fn walk(
    weights: &[i64],
    importance: &[i64],
    order: &[u8],
    mut visit: impl FnMut(usize, i64),
) {
    // Each weight covers a stretch as long as all importance; each scenario covers its own
    // importance once for every weight.
    let stretch: i64 = importance.iter().sum();
    let (mut current, mut room, mut sum) = (0, stretch, 0);
    for (rank, &scenario) in order.iter().enumerate() {
        let mut length = importance[scenario as usize] * weights.len() as i64;
        while length > room {
            sum += weights[current] * room;
            length -= room;
            (current, room) = (current + 1, stretch);
        }
        sum += weights[current] * length;
        room -= length;
        visit(rank, sum);
    }
}

/// Whether some scenarios' importance, taken together, ends before the weights first rise.
pub(crate) fn ends_before_rise(
    weights: &[i64],
    importance: &[i64],
    is_among: impl Fn(usize) -> bool,
) -> bool {
    let falling = 1 + weights
        .windows(2)
        .take_while(|pair| pair[0] >= pair[1])
        .count();
    let (mut share, mut whole) = (0, 0);
    for (scenario, importance) in importance.iter().enumerate() {
        share += importance * i64::from(is_among(scenario));
        whole += importance;
    }
    share * weights.len() as i64 <= whole * falling as i64
}

pub(super) fn check_table(capacity: &[i64], scenarios: usize) -> Result<(), Error> {
    if scenarios > MAX_TABULATED || capacity.len() != 1 << scenarios || capacity[0] != 0 {
        return Err(Error::CapacityTable);
    }
    for subset in 0..capacity.len() {
        for superset in (0..scenarios).map(|scenario| subset | 1 << scenario) {
            if capacity[subset] > capacity[superset] {
                return Err(Error::NotMonotone {
                    subset: subset as u32,
                    superset: superset as u32,
                });
            }
        }
    }
    Ok(())
}

/// Whether a scenario never adds more to a set than it adds to a part of that set.
pub(super) fn is_submodular(capacity: &[i64]) -> bool {
    let scenarios = capacity.len().ilog2();
    (0..capacity.len()).all(|set| {
        let outside = move |below| {
            (0..below)
                .map(|bit| 1 << bit)
                .filter(move |bit| set & bit == 0)
        };
        outside(scenarios).all(|a: usize| {
            outside(a.ilog2()).all(|b| {
                capacity[set | a | b] + capacity[set] <= capacity[set | a] + capacity[set | b]
            })
        })
    })
}

/// Under WOWA, a group of several has a capacity that is concave in its importance, or equal
/// importances. Either way its most exceeded set is all scenarios above some density.
pub(crate) fn sort_by_density<M: Multiplier>(
    group: &mut [u8],
    importance: &[i64],
    multipliers: &[M],
) {
    let of = |s: u8| multipliers[s as usize];
    let share = |s: u8| importance[s as usize];
    let free_excess = |s: u8| share(s) == 0 && of(s) > M::default();
    insertion_sort_by(group, |a, b| match (share(a), share(b)) {
        (0, _) => free_excess(a) && !free_excess(b),
        (_, 0) => !free_excess(b),
        (a_share, b_share) => of(a).times_wide(b_share) > of(b).times_wide(a_share),
    });
}

/// Moves to the front the subset of `group` whose multipliers most exceed its capacity. Only the
/// first group is ever larger than one scenario, so no earlier ones count.
pub(crate) fn lead_with_most_exceeded<M: Multiplier>(
    group: &mut [u8],
    capacity: &[i64],
    multipliers: &[M],
    unit: M,
) {
    let (mut set, mut sum) = (0, M::default());
    let (mut best_set, mut best_excess) = (0, M::default());
    // In Gray's code each subset differs from the last in one scenario.
    for step in 1..1_usize << group.len() {
        let scenario = group[step.trailing_zeros() as usize] as usize;
        set ^= 1 << scenario;
        sum = match set >> scenario & 1 {
            0 => sum - multipliers[scenario],
            _ => sum + multipliers[scenario],
        };
        let excess = sum - unit.times(capacity[set]);
        if excess > best_excess {
            (best_set, best_excess) = (set, excess);
        }
    }
    partition(group, |scenario| best_set >> scenario & 1 != 0);
}
