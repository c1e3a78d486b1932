//! A second copy of the active trees' columns, laid out so that many are priced at once.

use crate::memory::Arena;
use crate::target::{Real, RealBits};

const BLOCK: usize = 8;

/// Blocks of columns, each block row by row.
pub(super) struct ColumnCache<'a> {
    entries: &'a mut [[Real; BLOCK]],
    rows: usize,
}

impl<'a> ColumnCache<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, rows: usize, places: usize) -> Self {
        Self {
            entries: arena.take(places.div_ceil(BLOCK) * rows),
            rows,
        }
    }

    /// Places are filled in rising order, and may then be filled again.
    #[inline]
    pub(super) fn put(&mut self, place: usize, is_new: bool, column: &[Real]) {
        let block = &mut self.entries[place / BLOCK * self.rows..][..self.rows];
        for (row, &entry) in block.iter_mut().zip(column) {
            // The rest of a new block copies its first column, and so stands for it.
            if is_new && place.is_multiple_of(BLOCK) {
                *row = [entry; BLOCK];
            } else {
                row[place % BLOCK] = entry;
            }
        }
    }

    /// Of the first `count` places, one whose column has the greatest product with `duals`.
    #[inline(always)]
    pub(super) fn best(&self, count: usize, duals: &[Real]) -> usize {
        // Each product carries its place in its last bits, so that a plain maximum finds both.
        const PLACE_MASK: RealBits = (1 << 12) - 1;
        let greater = |a: Real, b: Real| if a > b { a } else { b };
        let mut greatest = [Real::MIN; BLOCK];
        let mut places: [RealBits; BLOCK] = core::array::from_fn(|lane| lane as RealBits);
        let used = &self.entries[..count.div_ceil(BLOCK) * self.rows];
        for block in used.chunks_exact(self.rows) {
            let mut products = [0.0; BLOCK];
            for (row, &dual) in block.iter().zip(duals) {
                for lane in 0..BLOCK {
                    products[lane] += row[lane] * dual;
                }
            }
            for lane in 0..BLOCK {
                let marked = Real::from_bits(products[lane].to_bits() & !PLACE_MASK | places[lane]);
                greatest[lane] = greater(marked, greatest[lane]);
                places[lane] += BLOCK as RealBits;
            }
        }
        let place = (greatest.into_iter().fold(Real::MIN, greater).to_bits() & PLACE_MASK) as usize;
        if place < count {
            place
        } else {
            (count - 1) / BLOCK * BLOCK
        }
    }
}
