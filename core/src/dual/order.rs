//! A partial order of the scores, and the sets of scenarios that can be the worst under it.
//!
//! The ranks are cut into groups, and every score of a group is at least those of later groups.
//! The worst `k` scenarios are then whole groups and a part of the next. Multipliers need only
//! respect those sets, which is what makes a bound possible when the criterion is not convex.

use core::ops::{Add, Range, Sub};

use crate::linked::Linked;
use crate::memory::Arena;
use crate::model::criterion::Ranking;
use crate::sort::{insertion_sort_by, partition, rank_from_greatest};
use crate::stage::{Stage, StageObjective};
use crate::target::{Real, real};
use crate::techniques::Techniques;
use crate::{Aggregation, MAX_SCENARIOS, bits};

/// A multiplier: [`Real`] in the LP and `i64` in the proof.
pub(crate) trait Multiplier:
    Copy + Default + PartialOrd + Add<Output = Self> + Sub<Output = Self>
{
    fn rough(self) -> f32;

    fn times(self, factor: i64) -> Self;

    fn choose(arrangement: &Arrangement) -> Arrange<Self>;

    /// Whether `a / a_share` exceeds `b / b_share`, for positive shares.
    fn is_denser(a: Self, a_share: i64, b: Self, b_share: i64) -> bool;
}

impl Multiplier for Real {
    #[inline]
    fn times(self, factor: i64) -> Self {
        real(factor) * self
    }

    fn choose(arrangement: &Arrangement) -> Arrange<Self> {
        arrangement.real
    }

    #[inline]
    fn rough(self) -> f32 {
        self as f32
    }

    fn is_denser(a: Self, a_share: i64, b: Self, b_share: i64) -> bool {
        a * real(b_share) > b * real(a_share)
    }
}

impl Multiplier for i64 {
    #[inline]
    fn times(self, factor: i64) -> Self {
        factor * self
    }

    fn choose(arrangement: &Arrangement) -> Arrange<Self> {
        arrangement.whole
    }

    #[inline]
    fn rough(self) -> f32 {
        self as f32
    }

    fn is_denser(a: Self, a_share: i64, b: Self, b_share: i64) -> bool {
        i128::from(a) * i128::from(b_share) > i128::from(b) * i128::from(a_share)
    }
}

type Arrange<M> = fn(&mut Order<'_>, Aggregation<'_>, &[M], M);

/// [`Order::arrange`] for one kind of capacity.
pub(crate) struct Arrangement {
    real: Arrange<Real>,
    whole: Arrange<i64>,
}

impl Arrangement {
    pub(crate) const BY_DENSITY: Self = Self {
        real: by_density,
        whole: by_density,
    };
    pub(crate) const BY_LISTING: Self = Self {
        real: by_listing,
        whole: by_listing,
    };
}

pub(crate) struct Order<'a> {
    /// The scenarios, group after group. Within a group their order is scratch.
    pub(crate) ranking: &'a mut [u8],
    /// Whether a group ends after each rank; the last always does.
    pub(crate) ends_group: &'a mut [u8],
    /// The scenarios of the first two groups that may be in either.
    pub(crate) loose: [u64; bits::words_for(MAX_SCENARIOS)],
}

impl<'a> Order<'a> {
    #[inline(never)]
    pub(crate) fn new(arena: &mut Arena<'a>, scenarios: usize) -> Self {
        Self {
            ranking: arena.take(scenarios),
            ends_group: arena.take(scenarios),
            loose: [0; _],
        }
    }

    #[inline]
    pub(crate) fn has_loose(&self) -> bool {
        Techniques::PARTIAL_BLOCKS.is_built() && self.loose.iter().any(|&word| word != 0)
    }

    #[inline]
    pub(crate) fn is_loose(&self, scenario: u8) -> bool {
        bits::contains(&self.loose, scenario.into())
    }

    /// Gives the loose scenarios' places in the first group to those with the greatest multipliers.
    /// That makes the most of every leading part at once: one that ends in the first group can choose
    /// from the best, and a longer one lacks only the least that it may.
    fn deal_loose<M: Multiplier>(&mut self, multipliers: &[M]) {
        let mut loose: Ranking = (self.ranking.iter().copied())
            .filter(|&scenario| self.is_loose(scenario))
            .collect();
        insertion_sort_by(&mut loose, |a, b| {
            multipliers[a as usize] > multipliers[b as usize]
        });
        let mut next = 0;
        for rank in 0..self.ranking.len() {
            if self.is_loose(self.ranking[rank]) {
                (self.ranking[rank], next) = (loose[next], next + 1);
            }
        }
    }

    /// Calls `visit` with each group's scenarios.
    #[inline]
    pub(crate) fn for_each_group(&mut self, mut visit: impl FnMut(&mut [u8])) {
        let mut group = 0..0;
        while let Some(next) = self.group_from(group.end) {
            group = next;
            visit(&mut self.ranking[group.clone()]);
        }
    }

    #[inline]
    fn group_from(&self, start: usize) -> Option<Range<usize>> {
        let last = self.ends_group[start..]
            .iter()
            .position(|&ends| ends != 0)?;
        Some(start..start + last + 1)
    }

    /// Sorts each group so that, of all sets that the order allows, one whose multipliers most
    /// exceed its capacity is a leading part of the ranking. `unit` is a capacity of 1 in the
    /// multipliers' terms.
    #[inline]
    pub(crate) fn arrange<M: Multiplier>(
        &mut self,
        objective: &StageObjective<'_>,
        multipliers: &[M],
        unit: M,
    ) {
        if self.has_loose() {
            self.deal_loose(multipliers);
        }
        match (objective.stage(), objective.criterion.capacity()) {
            // The capacity is additive, so each scenario's excess counts alone.
            (Stage::Ideal(wanted), _) => {
                let excess = |s: u8| {
                    multipliers[s as usize]
                        - if s as usize == wanted {
                            unit
                        } else {
                            M::default()
                        }
                };
                insertion_sort_by(self.ranking, |a, b| excess(a) > excess(b));
            }
            (_, Some(Linked(capacity))) => {
                M::choose(&capacity.arrangement)(
                    self,
                    objective.criterion.aggregation(),
                    multipliers,
                    unit,
                );
            }
            // Sets of one size have one capacity, so the greatest multipliers come first.
            _ => self.for_each_group(|group| rank_from_greatest(group, multipliers, M::rough)),
        }
    }

    /// The work of one [`Self::arrange`] and a walk along the ranking.
    pub(crate) fn arranging_work(&self, objective: &StageObjective<'_>) -> usize {
        match objective.criterion.aggregation() {
            Aggregation::Choquet(capacity) => 20 * capacity.len(),
            _ => self.ranking.len() * (40 + 3 * self.ranking.len()),
        }
    }
}

/// A group of several has a capacity that is concave in its importance, or equal importances.
/// Either way the best set is all scenarios above some density.
fn by_density<M: Multiplier>(
    order: &mut Order<'_>,
    aggregation: Aggregation<'_>,
    multipliers: &[M],
    _: M,
) {
    let Aggregation::Wowa { importance, .. } = aggregation else {
        unreachable!();
    };
    let (of, share) = (
        |s: u8| multipliers[s as usize],
        |s: u8| importance[s as usize],
    );
    let free_excess = |s: u8| share(s) == 0 && of(s) > M::default();
    let denser = |a: u8, b: u8| match (share(a), share(b)) {
        (0, _) => free_excess(a) && !free_excess(b),
        (_, 0) => !free_excess(b),
        (a_share, b_share) => M::is_denser(of(a), a_share, of(b), b_share),
    };
    order.for_each_group(|group| insertion_sort_by(group, denser));
}

/// Only the first group is ever larger than one scenario.
fn by_listing<M: Multiplier>(
    order: &mut Order<'_>,
    aggregation: Aggregation<'_>,
    multipliers: &[M],
    unit: M,
) {
    let Aggregation::Choquet(capacity) = aggregation else {
        unreachable!();
    };
    let first = order.group_from(0).unwrap_or_default();
    let group = &mut order.ranking[first];
    let worst = most_exceeded(group, capacity, multipliers, unit);
    partition(group, |scenario| worst >> scenario & 1 != 0);
}

/// The subset of `group`, as a mask, whose multipliers most exceed its capacity.
fn most_exceeded<M: Multiplier>(
    group: &[u8],
    capacity: &[i64],
    multipliers: &[M],
    unit: M,
) -> usize {
    let (mut set, mut sum) = (0, M::default());
    let (mut best_set, mut best_excess) = (0, M::default());
    // In Gray's code each subset differs from the last in one scenario.
    for step in 1..1_usize << group.len() {
        let scenario = group[step.trailing_zeros() as usize] as usize;
        set ^= 1 << scenario;
        let joined = set >> scenario & 1 != 0;
        sum = if joined {
            sum + multipliers[scenario]
        } else {
            sum - multipliers[scenario]
        };
        let excess = sum - unit.times(capacity[set]);
        if excess > best_excess {
            (best_set, best_excess) = (set, excess);
        }
    }
    best_set
}
