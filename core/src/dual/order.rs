//! A partial order of the scores, and the sets of scenarios that can be the worst under it.
//!
//! The ranks are cut into groups, and every score of a group is at least those of later groups.
//! The worst `k` scenarios are then whole groups and a part of the next. Multipliers need only
//! respect those sets, which is what makes a bound possible when the criterion is not convex.

use crate::memory::Arena;
use crate::model::capacity::{self, Multiplier};
use crate::model::criterion::Ranking;
use crate::sort::{insertion_sort_by, rank_from_greatest};
use crate::stage::{Stage, StageObjective};
use crate::{Aggregation, MAX_SCENARIOS, Techniques, bits};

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
        let mut start = 0;
        for (rank, _) in (self.ends_group.iter().enumerate()).filter(|(_, ends)| **ends != 0) {
            visit(&mut self.ranking[start..=rank]);
            start = rank + 1;
        }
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
        match (objective.stage(), objective.criterion.aggregation()) {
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
            (_, Aggregation::Wowa { importance, .. }) => self
                .for_each_group(|group| capacity::sort_by_density(group, importance, multipliers)),
            (_, Aggregation::Choquet(table)) => self.for_each_group(|group| {
                capacity::lead_with_most_exceeded(group, table, multipliers, unit)
            }),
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
