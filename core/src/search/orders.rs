//! Traversing, in fixed memory, the orders of the scenarios under which a criterion is convex.
//!
//! The ranks are cut into blocks wherever the weights rise. Once it is chosen which scenarios take
//! each block's ranks, the criterion is convex, and every tree obeys at least one such choice. The
//! blocks are filled from the last, like an odometer. The scenarios still unplaced form one first
//! group, so a partial choice can be bounded too, and all that extend it passed over.
//!
//! A block takes one scenario at a time, in the order of the candidates. Those that it has passed
//! over belong to the first group, and those that it has not come to are *loose*: they may be in
//! either. Any order of the loose ones gives the same choices, so each partial choice has its own.

use super::spans::Spans;
use crate::dual::Order;
use crate::memory::Arena;
use crate::model::capacity::ends_before_rise;
use crate::model::criterion::Ranking;
use crate::sort::insertion_sort_by;
use crate::stage::StageObjective;
use crate::target::{IS_LEAN, Real};
use crate::techniques::Part;
use crate::{Aggregation, Techniques, bits};

pub(super) struct Orders<'a> {
    /// The scenarios from the most promising for the last rank.
    pub(super) candidates: &'a mut [u8],
    ends_block: &'a mut [u8],
    /// The candidate at each rank from `unplaced` on. They rise towards the start of a block.
    chosen: &'a mut [u8],
    is_placed: &'a mut [u8],
    /// For each number of unplaced scenarios, the candidates as they were then. Only partial blocks
    /// change their order.
    saved: &'a mut [u8],
    /// For WOWA, whose groups go by importance and not by rank.
    spans: Part<Option<Spans<'a>>, { Techniques::SPANS.room() }>,
    unplaced: usize,
    first_block: usize,
}

impl<'a> Orders<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, scenarios: usize) -> Self {
        Self {
            candidates: arena.take(scenarios),
            ends_block: arena.take(scenarios),
            chosen: arena.take(scenarios),
            is_placed: arena.take(scenarios),
            saved: arena.take_for(Techniques::PARTIAL_BLOCKS, scenarios * scenarios),
            spans: Part::OFF,
            unplaced: 0,
            first_block: 0,
        }
    }

    /// Goes to the choice in which nothing is placed.
    pub(super) fn restart(&mut self, objective: &StageObjective<'a>) {
        self.spans = Part::new(objective.techniques.has(Techniques::SPANS), || {
            Spans::new(objective)
        });
        let scenarios = self.candidates.len();
        let weights = objective.symmetric_weights();
        for rank in 0..scenarios {
            let rises = || weights.is_none_or(|weights| weights[rank] < weights[rank + 1]);
            self.ends_block[rank] =
                u8::from(rank + 1 == scenarios || (!objective.is_convex() && rises()));
            self.candidates[rank] = rank as u8;
        }
        self.rewind();
        self.first_block = 1 + self
            .ends_block
            .iter()
            .take_while(|&&ends| ends == 0)
            .count();
    }

    /// Takes back every placing.
    pub(super) fn rewind(&mut self) {
        self.is_placed.fill(0);
        self.unplaced = self.is_placed.len();
    }

    /// How many scenarios are unplaced.
    pub(super) fn unplaced(&self) -> usize {
        self.unplaced
    }

    /// Whether the criterion is convex under the present choice.
    pub(super) fn is_complete(&self, objective: &StageObjective<'_>) -> bool {
        let is_unplaced = |scenario: usize| {
            let mut candidates = self.candidates.iter().zip(&*self.is_placed);
            candidates.any(|(&candidate, &placed)| candidate as usize == scenario && placed == 0)
        };
        match objective.criterion.aggregation() {
            _ if IS_LEAN || self.unplaced == self.first_block => true,
            Aggregation::Wowa {
                weights,
                importance,
            } => ends_before_rise(weights, importance, is_unplaced),
            _ => false,
        }
    }

    /// How many ranks of the block that is being filled, or is next, are still empty.
    fn needed(&self) -> usize {
        let earlier = self.ends_block[..self.unplaced - 1].iter().rev();
        1 + earlier.take_while(|&&ends| ends == 0).count()
    }

    /// Whether a block is filled in part.
    pub(super) fn is_within_block(&self) -> bool {
        self.ends_block[self.unplaced - 1] == 0
    }

    /// The first candidate that the next rank may have.
    fn next_candidate(&self) -> usize {
        match self.is_within_block() {
            true => self.chosen[self.unplaced] as usize + 1,
            false => 0,
        }
    }

    /// The unplaced candidates from this one on.
    fn free_from(&self, first: usize) -> impl Iterator<Item = usize> {
        (first..self.is_placed.len()).filter(|&index| self.is_placed[index] == 0)
    }

    /// The number of complete choices that extend this one.
    pub(super) fn extensions(&self) -> Real {
        let (mut count, mut in_block) = (1.0, 0.0);
        // Candidates that have been passed over cannot join the block that is being filled.
        let (start, passed) = match self.is_within_block() {
            true => (
                self.unplaced - self.needed(),
                self.unplaced - self.free_from(self.next_candidate()).count(),
            ),
            false => (0, 0),
        };
        for rank in 0..self.unplaced {
            in_block += 1.0;
            count *= (rank + 1 - if rank < start { 0 } else { passed }) as Real / in_block;
            if self.ends_block[rank] != 0 {
                in_block = 0.0;
            }
        }
        count
    }

    /// Fills one more rank of an incomplete choice, or else advances.
    pub(super) fn deepen(&mut self) -> bool {
        if let Some(row) = self
            .saved
            .chunks_exact_mut(self.chosen.len())
            .nth(self.unplaced - 1)
        {
            row.copy_from_slice(self.candidates);
        }
        self.place(self.next_candidate()) || self.advance()
    }

    /// Goes to the next choice that does not extend this one; false if there is none.
    pub(super) fn advance(&mut self) -> bool {
        while let Some(&candidate) = self.chosen.get(self.unplaced) {
            self.is_placed[candidate as usize] = 0;
            self.unplaced += 1;
            if let Some(row) = self
                .saved
                .chunks_exact(self.chosen.len())
                .nth(self.unplaced - 1)
            {
                self.candidates.copy_from_slice(row);
            }
            if self.place(candidate as usize + 1) {
                return true;
            }
        }
        false
    }

    /// Places the first allowed candidate from `first`, if there are enough to fill its block.
    fn place(&mut self, first: usize) -> bool {
        let has_enough = self.free_from(first).count() >= self.needed();
        let next = self
            .free_from(first)
            .find(|&next| has_enough && self.is_in_turn(next));
        if let Some(candidate) = next {
            self.unplaced -= 1;
            self.chosen[self.unplaced] = candidate as u8;
            self.is_placed[candidate] = 1;
        }
        next.is_some()
    }

    /// The candidates of a span's group rise, as those of a block do, so that each set comes once.
    #[inline]
    fn is_in_turn(&self, candidate: usize) -> bool {
        self.spans.get().copied().flatten().is_none_or(|empty| {
            let placed = &self.chosen[self.unplaced..];
            let scenarios = placed
                .iter()
                .rev()
                .map(|&index| self.candidates[index as usize]);
            placed.first().is_none_or(|&last| candidate > last.into())
                || !(scenarios.fold(empty, Spans::place)).joins(self.candidates[candidate])
        })
    }

    /// Has the candidates that may take the next rank tried from the greatest of their `scores`.
    pub(super) fn prefer(&mut self, scores: &[Real]) {
        let places: Ranking = (self.free_from(self.next_candidate()))
            .map(|index| index as u8)
            .collect();
        let mut scenarios: Ranking = places
            .iter()
            .map(|&index| self.candidates[index as usize])
            .collect();
        insertion_sort_by(&mut scenarios, |a, b| {
            scores[a as usize] > scores[b as usize]
        });
        for (&index, &scenario) in places.iter().zip(&scenarios) {
            self.candidates[index as usize] = scenario;
        }
    }

    /// Whether a block that is filled in part can be bounded. Its scenarios can carry only as many of
    /// its leading weights, and the unplaced ones may lie anywhere, so their weights must be equal.
    pub(super) fn covers_weights(&self, weights: &[i64]) -> bool {
        let start = self.unplaced - self.needed();
        let filled = 1 + self.ends_block[self.unplaced..]
            .iter()
            .take_while(|&&ends| ends == 0)
            .count();
        let rest = &weights[start + filled..self.unplaced + filled];
        weights[..start]
            .iter()
            .chain(rest)
            .all(|&weight| weight == weights[0])
    }

    /// Writes the present choice.
    pub(super) fn write(&self, order: &mut Order<'_>) {
        let unplaced = (0..self.candidates.len())
            .rev()
            .filter(|&index| self.is_placed[index] == 0);
        let placed = self.chosen[self.unplaced..]
            .iter()
            .map(|&index| index as usize);
        for (scenario, index) in order.ranking.iter_mut().zip(unplaced.chain(placed)) {
            *scenario = self.candidates[index];
        }
        if !self.is_within_block() {
            return self.write_groups(order, self.unplaced);
        }
        // The candidates that have been passed over come first, and the others are loose.
        order.ranking[..self.unplaced].reverse();
        self.write_groups(order, self.unplaced - self.needed());
        for index in self.free_from(self.next_candidate()) {
            bits::insert(&mut order.loose, self.candidates[index].into());
        }
    }

    /// Writes the groups of the order's ranking, which leaves this many scenarios unplaced.
    pub(super) fn write_groups(&self, order: &mut Order<'_>, unplaced: usize) {
        order.ends_group.copy_from_slice(self.ends_block);
        order.ends_group[..unplaced - 1].fill(0);
        order.loose = [0; _];
        if let Some(&Some(mut spans)) = self.spans.get() {
            for rank in (unplaced..order.ranking.len()).rev() {
                order.ends_group[rank] = u8::from(!spans.joins(order.ranking[rank]));
                spans = spans.place(order.ranking[rank]);
            }
        }
    }
}
