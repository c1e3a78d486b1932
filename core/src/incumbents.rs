//! Scores candidate trees exactly, and keeps the best.

use core::cmp::Ordering;

use crate::memory::{Arena, StoredValue};
use crate::sort::insertion_sort_by;
use crate::spacing::Spacing;
use crate::stage::{Stage, StageObjective, rank_from_worst};
use crate::target::IS_DEVICE;
use crate::{Aggregation, Instance, Tree, bits};

/// What a unit over a budget costs local search, in units of the mass.
const EXCESS_PRICE: i64 = 4;

/// The objective and the best trees met so far.
///
/// The trees are ranked by the criterion in every stage. Each has a slot, and one slot is spare,
/// so that a candidate can be written out and compared before any tree is dropped.
pub(crate) struct Incumbents<'a> {
    pub(crate) objective: StageObjective<'a>,
    /// Zero, or under regret each scenario's best total so far.
    ideal: &'a mut [i64],
    /// The slots: those in use from the best, then the spare ones.
    slots: &'a mut [u32],
    count: usize,
    values: &'a mut [StoredValue],
    totals: &'a mut [i64],
    /// For leximax, each slot's scores from the worst.
    sorted: &'a mut [i64],
    links: &'a mut [u64],
    link_words: usize,
    scores: &'a mut [i64],
    ranking: &'a mut [u8],
    /// Rises whenever a tree is kept.
    pub(crate) improvements: u32,
    /// Empty, or the links of a tree with each best total.
    #[cfg(feature = "trace")]
    pub(crate) ideal_trees: &'a mut [u64],
}

impl<'a> Incumbents<'a> {
    #[inline(never)]
    pub(crate) fn new(arena: &mut Arena<'a>, problem: &Instance<'a>, wanted: usize) -> Self {
        let (scenarios, columns) = (problem.scenarios(), problem.graph.scenarios());
        let link_words = bits::words_for(problem.graph.links());
        let slots = wanted.saturating_add(1);
        let leximax = problem.criterion.aggregation() == Aggregation::Leximax;
        let incumbents = Self {
            objective: StageObjective::new(arena, problem),
            ideal: arena.take(scenarios),
            slots: arena.take(slots),
            count: 0,
            values: arena.take(slots),
            totals: arena.take(slots.saturating_mul(columns)),
            sorted: arena.take(if leximax {
                slots.saturating_mul(scenarios)
            } else {
                0
            }),
            links: arena.take(slots.saturating_mul(link_words)),
            link_words,
            scores: arena.take(scenarios),
            ranking: arena.take(scenarios),
            improvements: 0,
            #[cfg(feature = "trace")]
            ideal_trees: &mut [],
        };
        incumbents.ideal.fill(0);
        (incumbents
            .ideal
            .iter_mut()
            .zip(problem.columns.get().origin))
        .for_each(|(own, &given)| *own = given);
        (incumbents.slots.iter_mut().zip(0..)).for_each(|(slot, number)| *slot = number);
        (incumbents.ranking.iter_mut().zip(0..=u8::MAX))
            .for_each(|(entry, scenario)| *entry = scenario);
        incumbents
    }

    /// How many trees are wanted.
    pub(crate) fn wanted(&self) -> usize {
        self.slots.len() - 1
    }

    pub(crate) fn ideal(&self) -> &[i64] {
        self.ideal
    }

    /// The kept tree of this rank, with its value in the caller's sign.
    pub(crate) fn tree(&self, rank: usize) -> Option<Tree<'_>> {
        let slot = *self.slots[..self.count].get(rank)?;
        Some(Tree {
            value: self.values[slot as usize].get() * i128::from(self.objective.criterion.sign()),
            totals: row(self.totals, slot, self.objective.origin.len()),
            links: row(self.links, slot, self.link_words),
        })
    }

    /// The least value so far.
    pub(crate) fn best_value(&self) -> Option<i128> {
        (self.count > 0).then(|| self.values[self.slots[0] as usize].get())
    }

    /// The slot that a new tree must beat, once all wanted trees are there.
    fn last_slot(&self) -> Option<u32> {
        (self.count == self.wanted()).then(|| self.slots[self.count - 1])
    }

    /// The criterion's value of that tree.
    pub(crate) fn last_value(&self) -> Option<i128> {
        (self.last_slot()).map(|slot| self.values[slot as usize].get())
    }

    /// What a tree must be under, in the present stage, to be of any use.
    #[inline]
    pub(crate) fn incumbent(&self) -> Option<i128> {
        match self.objective.stage() {
            Stage::Ideal(scenario) => {
                (self.count > 0).then(|| self.objective.score(self.ideal, scenario).into())
            }
            Stage::Value => self.last_value(),
            Stage::Rank { rank, .. } => self
                .last_slot()
                .map(|slot| row(self.sorted, slot, self.scores.len())[rank].into()),
        }
    }

    /// The present stage's value of the best tree, which with several wanted is not the incumbent.
    pub(crate) fn stage_best(&self) -> Option<i128> {
        if self.objective.stage() == Stage::Value {
            self.best_value()
        } else {
            self.incumbent()
        }
    }

    /// The values that trees can have in the present stage.
    #[inline(always)]
    pub(crate) fn spacing(&self) -> Spacing {
        match self.objective.step() {
            1 => Spacing::WHOLE_NUMBERS,
            step => self.spacing_by(step).unwrap_or(Spacing::WHOLE_NUMBERS),
        }
    }

    /// Any tree tells where the steps lie.
    fn spacing_by(&self, step: i64) -> Option<Spacing> {
        let scenario = match self.objective.stage() {
            Stage::Ideal(scenario) => scenario,
            Stage::Value | Stage::Rank { .. } => 0,
        };
        let score = self.objective.score(self.tree(0)?.totals, scenario);
        let mut whole = 0;
        (self.objective).along(self.ranking, |_, capacity| whole = capacity);
        let origin = i128::from(whole) * i128::from(score.rem_euclid(step));
        Some(Spacing { step, origin })
    }

    /// Goes on to the criterion's next stage; false if there is none.
    pub(crate) fn next_stage(&mut self) -> bool {
        let scenarios = self.scores.len();
        let next = match self.objective.stage() {
            _ if self.count == 0 => return false,
            Stage::Ideal(scenario) if scenario + 1 < scenarios => Stage::Ideal(scenario + 1),
            Stage::Ideal(_) => {
                self.objective.origin[..scenarios].copy_from_slice(self.ideal);
                Stage::Value
            }
            Stage::Value => Stage::Rank {
                rank: 1,
                ties: false,
            },
            Stage::Rank { ties: true, .. } => return false,
            Stage::Rank { rank, .. } => Stage::Rank {
                rank: rank + 1,
                ties: false,
            },
        };
        if let Stage::Rank { rank, .. } = next {
            // With fewer trees than wanted, all that exist are kept and ranked.
            match self.last_slot() {
                Some(slot) if rank < self.objective.settled.len() => {
                    self.objective
                        .settled
                        .copy_from_slice(row(self.sorted, slot, scenarios));
                }
                _ => return false,
            }
        }
        self.objective.begin(next);
        true
    }

    /// Goes to the stage of another search, after any that find the ideal.
    pub(crate) fn join_stage(&mut self, stage: Stage, origin: &[i64], settled: &[i64]) {
        self.ideal.copy_from_slice(&origin[..self.scores.len()]);
        self.objective.origin.copy_from_slice(origin);
        self.objective
            .settled
            .iter_mut()
            .zip(settled)
            .for_each(|(own, &score)| *own = score);
        self.objective.begin(stage);
    }

    /// The present stage's value of these totals, for heuristics to compare. An excess over the
    /// budgets has a price.
    #[inline]
    pub(crate) fn stage_value(&mut self, totals: &[i64]) -> i128 {
        for (scenario, score) in self.scores.iter_mut().enumerate() {
            *score = self.objective.score(totals, scenario);
        }
        let value = self.objective.value(self.scores, self.ranking);
        value + self.objective.excess(totals) * i128::from(EXCESS_PRICE * self.objective.mass)
    }

    /// Visits each column with the slope of [`Self::stage_value`] at the totals that were scored last.
    #[inline(always)]
    pub(crate) fn for_each_slope(&self, totals: &[i64], mut visit: impl FnMut(usize, i64)) {
        let (objective, sign, mut before) = (&self.objective, self.objective.criterion.sign(), 0);
        objective.along(self.ranking, |rank, capacity| {
            visit(self.ranking[rank].into(), sign * (capacity - before));
            before = capacity;
        });
        for column in objective.budgets() {
            let is_broken = objective.score(totals, column) > 0;
            visit(
                column,
                sign * i64::from(is_broken) * EXCESS_PRICE * objective.mass,
            );
        }
    }

    /// False only if [`Self::consider`] would pass over a tree with these totals.
    pub(crate) fn may_keep(&mut self, totals: &[i64]) -> bool {
        let value = self.stage_value(totals);
        match (self.objective.stage(), self.incumbent()) {
            _ if self.objective.excess(totals) > 0 => false,
            (Stage::Rank { .. }, _) => value <= self.objective.settled[0].into(),
            (_, Some(incumbent)) => value < incumbent + i128::from(self.is_leximax()),
            (_, None) => true,
        }
    }

    /// Keeps a tree that obeys the rules if it is within the budgets and among the best, and returns
    /// its value. `write_links` puts its links into an empty set; it is called only if need be.
    pub(crate) fn consider(&mut self, totals: &[i64], write_links: &dyn Fn(&mut [u64])) -> i128 {
        if self.objective.excess(totals) > 0 {
            return i128::MAX;
        }
        if self.objective.is_ideal() {
            #[cfg(feature = "trace")]
            self.keep_ideal_tree(totals, write_links);
            self.lower_ideal(totals);
        }
        let spare = self.slots[self.count];
        row_mut(self.totals, spare, totals.len()).copy_from_slice(totals);
        let value = self.rate(spare);
        if self
            .last_slot()
            .is_some_and(|last| self.compare(spare, last).is_ge())
        {
            return value;
        }
        let links = row_mut(self.links, spare, self.link_words);
        links.fill(0);
        write_links(links);
        let place = self.slots[..self.count].binary_search_by(|&kept| self.order(kept, spare));
        if let Err(rank) = place {
            // A rotation would add memmove, which is large, to a device's image.
            match IS_DEVICE {
                true => (rank..self.count)
                    .rev()
                    .for_each(|at| self.slots.swap(at, at + 1)),
                false => self.slots[rank..=self.count].rotate_right(1),
            }
            self.count = self.wanted().min(self.count + 1);
            self.improvements = self.improvements.wrapping_add(1);
        }
        value
    }

    /// Whether the tree that was last considered, and not kept, is as good as the best.
    pub(crate) fn spare_ties(&self) -> bool {
        self.compare(self.slots[self.count], self.slots[0]).is_eq()
    }

    #[cfg(feature = "trace")]
    fn keep_ideal_tree(&mut self, totals: &[i64], write_links: &dyn Fn(&mut [u64])) {
        let sign = self.objective.criterion.sign();
        let sets = self.ideal_trees.chunks_exact_mut(self.link_words.max(1));
        for (set, (total, ideal)) in sets.zip(totals.iter().zip(&*self.ideal)) {
            if self.count == 0 || sign * total < sign * ideal {
                set.fill(0);
                write_links(set);
            }
        }
    }

    /// Notes any total that is its scenario's best so far, which changes every kept tree's regret.
    fn lower_ideal(&mut self, totals: &[i64]) {
        let sign = self.objective.criterion.sign();
        let mut lowered = false;
        for (ideal, &total) in self.ideal.iter_mut().zip(totals) {
            if self.count == 0 || sign * total < sign * *ideal {
                (*ideal, lowered) = (total, true);
            }
        }
        if lowered {
            let slots = core::mem::take(&mut self.slots);
            for &slot in &slots[..self.count] {
                self.rate(slot);
            }
            insertion_sort_by(&mut slots[..self.count], |a, b| self.order(a, b).is_lt());
            self.slots = slots;
            self.improvements = self.improvements.wrapping_add(1);
        }
    }

    /// Works out a slot's value from its totals.
    fn rate(&mut self, slot: u32) -> i128 {
        let (scenarios, criterion) = (self.scores.len(), self.objective.criterion);
        let totals = row(self.totals, slot, self.objective.origin.len());
        for ((score, total), ideal) in self.scores.iter_mut().zip(totals).zip(&*self.ideal) {
            *score = criterion.sign() * (total - ideal);
        }
        rank_from_worst(self.ranking, self.scores);
        if self.is_leximax() {
            let sorted = row_mut(self.sorted, slot, scenarios);
            for (entry, &scenario) in sorted.iter_mut().zip(&*self.ranking) {
                *entry = self.scores[scenario as usize];
            }
        }
        let value = criterion.integrate(self.ranking, self.scores);
        self.values[slot as usize] = StoredValue::new(value);
        value
    }

    fn is_leximax(&self) -> bool {
        self.objective.criterion.aggregation() == Aggregation::Leximax
    }

    /// By the criterion.
    fn compare(&self, a: u32, b: u32) -> Ordering {
        if !self.is_leximax() {
            self.values[a as usize]
                .get()
                .cmp(&self.values[b as usize].get())
        } else {
            let scenarios = self.scores.len();
            row(self.sorted, a, scenarios).cmp(row(self.sorted, b, scenarios))
        }
    }

    /// By the criterion and then by the links, so that only a tree equals itself.
    fn order(&self, a: u32, b: u32) -> Ordering {
        let links = |slot| row(self.links, slot, self.link_words);
        self.compare(a, b).then_with(|| links(a).cmp(links(b)))
    }
}

fn row<T>(table: &[T], slot: u32, width: usize) -> &[T] {
    &table[slot as usize * width..][..width]
}

fn row_mut<T>(table: &mut [T], slot: u32, width: usize) -> &mut [T] {
    &mut table[slot as usize * width..][..width]
}
