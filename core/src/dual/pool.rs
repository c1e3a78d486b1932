//! The trees that the LP has met lately, as columns.

use super::column_cache::ColumnCache;
use super::columns::Columns;
use super::simplex::{dot, padded};
use crate::bits;
use crate::memory::Arena;
use crate::target::{Index, Real};
use crate::techniques::{Part, Techniques};

/// A ring of trees: each one's column and its variables. The oldest gives way to the newest.
pub(super) struct Pool<'a> {
    columns: &'a mut [Real],
    width: usize,
    variables: &'a mut [u64],
    variable_words: usize,
    capacity: usize,
    filled: usize,
    next: usize,
    /// The slots whose trees are in the present domain.
    active: &'a mut [Index],
    active_count: usize,
    column_cache: Part<ColumnCache<'a>, { Techniques::COLUMN_CACHE.room() }>,
    /// The count of trees added, now and when each slot was filled. Only saved bases need the
    /// second.
    pub(super) added: u32,
    filled_at: &'a mut [u32],
}

impl<'a> Pool<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, rows: usize, most_variables: usize) -> Self {
        // A basis holds fewer trees than it has rows, so there is always a slot to give away.
        let least = rows;
        let slots = arena.cache_size([1, 4, 12]) * least;
        let words = bits::words_for(most_variables);
        Self {
            columns: arena.take(slots * padded(rows)),
            width: padded(rows),
            variables: arena.take((least * words).max(slots * words.min(256))),
            variable_words: 0,
            capacity: 0,
            filled: 0,
            next: 0,
            active: arena.take(slots),
            active_count: 0,
            column_cache: Part::new(arena.techniques.has(Techniques::COLUMN_CACHE), || {
                ColumnCache::new(arena, rows, slots)
            }),
            added: 0,
            filled_at: arena.take(Techniques::SAVED_BASES.room() * slots),
        }
    }

    /// Forgets all trees, and makes room for sets of this many variables.
    pub(super) fn clear(&mut self, variables: usize) {
        self.variable_words = bits::words_for(variables);
        let fitting = self
            .variables
            .len()
            .checked_div(self.variable_words)
            .unwrap_or(usize::MAX);
        self.capacity = self.active.len().min(fitting);
        (self.filled, self.next, self.active_count) = (0, 0, 0);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.filled == 0
    }

    /// Makes the trees that `domain` admits the active ones, and returns the work.
    pub(super) fn activate(&mut self, domain: &dyn Columns) -> usize {
        let variables = &self.variables[..self.filled * self.variable_words];
        self.active_count = domain.sift(variables, &mut self.active[..self.filled]);
        if let Some(cache) = self.column_cache.get_mut() {
            for (place, &slot) in self.active[..self.active_count].iter().enumerate() {
                cache.put(place, true, &self.columns[slot as usize * self.width..]);
            }
        }
        self.filled * (20 + 4 * self.variable_words)
    }

    /// Whether a slot has gone to another tree since the count of trees was `added`.
    pub(super) fn is_refilled(&self, slot: Index, added: u32) -> bool {
        self.filled_at[slot as usize].wrapping_sub(added) < self.added.wrapping_sub(added)
    }

    pub(super) fn active_count(&self) -> usize {
        self.active_count
    }

    #[inline]
    pub(super) fn column(&self, slot: Index) -> &[Real] {
        &self.columns[slot as usize * self.width..][..self.width]
    }

    #[inline]
    pub(super) fn variables(&self, slot: Index) -> &[u64] {
        &self.variables[slot as usize * self.variable_words..][..self.variable_words]
    }

    /// Takes a slot that is not among `in_use` for a new active tree, whose column and variables
    /// `write` fills in.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        in_use: &[Index],
        write: impl FnOnce(&mut [Real], &mut [u64]),
    ) -> Index {
        let slot = loop {
            let slot = self.next;
            self.next = if slot + 1 == self.capacity {
                0
            } else {
                slot + 1
            };
            if slot >= self.filled || in_use.iter().all(|&used| used as usize != slot) {
                break slot;
            }
        };
        self.filled = self.filled.max(slot + 1);
        if let Some(filled_at) = self.filled_at.get_mut(slot) {
            *filled_at = self.added;
        }
        self.added = self.added.wrapping_add(1);
        let column = &mut self.columns[slot * self.width..][..self.width];
        write(
            column,
            &mut self.variables[slot * self.variable_words..][..self.variable_words],
        );
        let active = &self.active[..self.active_count];
        // The quick test for the common case comes first, since it vectorises.
        let old_place = active
            .contains(&(slot as Index))
            .then(|| active.iter().position(|&other| other as usize == slot));
        let place = old_place.flatten().unwrap_or(self.active_count);
        if let Some(cache) = self.column_cache.get_mut() {
            cache.put(place, place == self.active_count, column);
        }
        self.active[place] = slot as Index;
        self.active_count = self.active_count.max(place + 1);
        slot as Index
    }

    /// The active tree whose column has the greatest product with `duals`.
    #[inline(always)]
    pub(super) fn best(&self, duals: &[Real]) -> Option<Index> {
        let active = &self.active[..self.active_count];
        let (mut best, mut greatest) = (*active.first()?, Real::NEG_INFINITY);
        if let Some(cache) = self.column_cache.get() {
            return Some(active[cache.best(active.len(), duals)]);
        }
        for &slot in active {
            let product = dot(self.column(slot), duals);
            if product > greatest {
                (best, greatest) = (slot, product);
            }
        }
        Some(best)
    }
}
