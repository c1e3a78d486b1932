//! A revised simplex with a small dense inverse. It knows nothing of what its columns mean.

use crate::memory::Arena;
use crate::target::{Index, NOISE, NONE, Real};

/// Vectors are padded with zeros to a multiple of this, so that their loops have no remainder.
const LANES: usize = 4;

/// The padded length of a vector with this many entries.
pub(super) const fn padded(length: usize) -> usize {
    length.next_multiple_of(LANES)
}

/// The dot product of two padded vectors.
#[inline(always)]
pub(super) fn dot(a: &[Real], b: &[Real]) -> Real {
    let mut sums = [0.0; LANES];
    for (a, b) in a
        .as_chunks::<LANES>()
        .0
        .iter()
        .zip(b.as_chunks::<LANES>().0)
    {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}

#[inline(always)]
fn add_multiple(sum: &mut [Real], times: Real, vector: &[Real]) {
    for (sum, vector) in sum
        .as_chunks_mut::<LANES>()
        .0
        .iter_mut()
        .zip(vector.as_chunks::<LANES>().0)
    {
        *sum = core::array::from_fn(|lane| sum[lane] + times * vector[lane]);
    }
}

/// A basis of a minimisation with equality rows.
pub(super) struct Simplex<'a> {
    rows: usize,
    /// The basis's inverse, one padded column after another.
    pub(super) inverse: &'a mut [Real],
    /// The basic variables' values.
    pub(super) values: &'a mut [Real],
    pub(super) duals: &'a mut [Real],
    /// A tag for each basic variable.
    pub(super) tags: &'a mut [Index],
    /// The column to enter next.
    pub(super) entering: &'a mut [Real],
    direction: &'a mut [Real],
}

impl<'a> Simplex<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, rows: usize) -> Self {
        Self {
            rows,
            inverse: arena.take(rows * padded(rows)),
            values: arena.take(padded(rows)),
            duals: arena.take(padded(rows)),
            tags: arena.take(rows),
            entering: arena.take(padded(rows)),
            direction: arena.take(padded(rows)),
        }
    }

    /// Zeroes the basis, for the caller to write one.
    pub(super) fn clear(&mut self) {
        self.inverse.fill(0.0);
        self.values.fill(0.0);
        self.duals.fill(0.0);
        self.tags.fill(NONE);
    }

    /// Brings `entering` into the basis; the variable of `free_row` has no bound and never leaves.
    /// False if no variable can leave, which in a bounded LP is rounding error.
    #[inline]
    pub(super) fn pivot(&mut self, reduced_cost: Real, tag: Index, free_row: usize) -> bool {
        let width = padded(self.rows);
        self.direction.fill(0.0);
        for (column, &entry) in self.inverse.chunks_exact(width).zip(&*self.entering) {
            add_multiple(self.direction, entry, column);
        }
        let Some(leaving) = self.ratio_test(free_row) else {
            return false;
        };
        let reciprocal = 1.0 / self.direction[leaving];
        // With this entry lowered by one, a single update also rescales the leaving row.
        self.direction[leaving] -= 1.0;
        for (column, dual) in self.inverse.chunks_exact_mut(width).zip(&mut *self.duals) {
            let ratio = column[leaving] * reciprocal;
            add_multiple(column, -ratio, self.direction);
            *dual += ratio * reduced_cost;
        }
        let step = self.values[leaving].max(0.0) * reciprocal;
        add_multiple(self.values, -step, self.direction);
        self.values[leaving] = step;
        self.tags[leaving] = tag;
        true
    }

    /// The row that blocks first. Ratios are blurred a little in favour of large pivots.
    #[inline]
    fn ratio_test(&self, free_row: usize) -> Option<usize> {
        let (mut leaving, mut best_value, mut best_rate) = (None, 1.0, 0.0);
        for (row, (&rate, &value)) in self.direction[..self.rows]
            .iter()
            .zip(&*self.values)
            .enumerate()
        {
            let value = value.max(0.0) + NOISE * 0.1;
            if (row != free_row) & (rate > NOISE) & (value * best_rate < best_value * rate) {
                (leaving, best_value, best_rate) = (Some(row), value, rate);
            }
        }
        leaving
    }
}
