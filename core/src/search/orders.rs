//! Listing, in fixed memory, the orders of the scenarios under which a criterion is convex.
//!
//! The ranks are cut into blocks wherever the weights rise. Once it is chosen which scenarios take
//! each block's ranks, the criterion is convex, and every tree obeys at least one such choice. The
//! blocks are filled from the last, like an odometer. The scenarios still unplaced form one first
//! group, so a partial choice can be bounded too, and all that extend it passed over.

use crate::dual::Order;
use crate::memory::Arena;
use crate::stage::StageObjective;
use crate::target::{IS_LEAN, Real};

pub(super) struct Orders<'a> {
    /// The scenarios from the most promising for the last rank.
    pub(super) candidates: &'a mut [u8],
    ends_block: &'a mut [u8],
    /// The candidate at each rank from `unplaced` on. They rise towards the start of a block.
    chosen: &'a mut [u8],
    is_placed: &'a mut [u8],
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
            unplaced: 0,
            first_block: 0,
        }
    }

    /// Goes to the choice in which nothing is placed.
    pub(super) fn restart(&mut self, objective: &StageObjective<'_>) {
        let scenarios = self.candidates.len();
        let weights = objective.symmetric_weights();
        for rank in 0..scenarios {
            let rises = || weights.is_none_or(|weights| weights[rank] < weights[rank + 1]);
            self.ends_block[rank] =
                u8::from(rank + 1 == scenarios || (!objective.is_convex() && rises()));
            self.candidates[rank] = rank as u8;
        }
        self.is_placed.fill(0);
        self.unplaced = scenarios;
        self.first_block = 1 + self
            .ends_block
            .iter()
            .take_while(|&&ends| ends == 0)
            .count();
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
        let criterion = &objective.criterion;
        IS_LEAN
            || self.unplaced == self.first_block
            || (criterion.capacity()).is_some_and(|capacity| {
                (capacity.0.is_concave_among)(criterion.aggregation(), &is_unplaced)
            })
    }

    /// The number of complete choices that extend this one.
    pub(super) fn extensions(&self) -> Real {
        let (mut count, mut in_block) = (1.0, 0.0);
        for rank in 0..self.unplaced {
            in_block += 1.0;
            count *= (rank + 1) as Real / in_block;
            if self.ends_block[rank] != 0 {
                in_block = 0.0;
            }
        }
        count
    }

    /// Fills one more block of an incomplete choice.
    pub(super) fn deepen(&mut self) {
        let placed = self.fill_block(0);
        debug_assert!(placed);
    }

    /// Goes to the next choice that does not extend this one; false if there is none.
    pub(super) fn advance(&mut self) -> bool {
        while let Some(&candidate) = self.chosen.get(self.unplaced) {
            self.is_placed[candidate as usize] = 0;
            self.unplaced += 1;
            if self.fill_block(candidate as usize + 1) {
                return true;
            }
        }
        false
    }

    /// Fills the rest of a block with the first free candidates from `from`, if there are enough.
    fn fill_block(&mut self, from: usize) -> bool {
        let earlier = self.ends_block[..self.unplaced - 1].iter().rev();
        let needed = 1 + earlier.take_while(|&&ends| ends == 0).count();
        if self.is_placed[from..]
            .iter()
            .filter(|&&placed| placed == 0)
            .count()
            < needed
        {
            return false;
        }
        let start = self.unplaced - needed;
        for candidate in from..self.is_placed.len() {
            if self.unplaced > start && self.is_placed[candidate] == 0 {
                self.unplaced -= 1;
                self.chosen[self.unplaced] = candidate as u8;
                self.is_placed[candidate] = 1;
            }
        }
        true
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
        self.write_groups(order, self.unplaced);
    }

    /// Writes the groups of any choice that leaves this many scenarios unplaced.
    pub(super) fn write_groups(&self, order: &mut Order<'_>, unplaced: usize) {
        order.ends_group.copy_from_slice(self.ends_block);
        order.ends_group[..unplaced - 1].fill(0);
    }
}
