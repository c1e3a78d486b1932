//! A revised simplex with a small dense inverse. It knows nothing of what its columns mean.

use core::hint::select_unpredictable;

use crate::memory::Arena;
use crate::target::{IS_DEVICE, Index, NOISE, NONE, Real};

/// Vectors are padded with zeros to a multiple of this, so that their loops have no remainder.
const LANES: usize = if IS_DEVICE { 1 } else { 4 };

/// The padded length of a vector with this many entries.
pub(super) const fn padded(length: usize) -> usize {
    length.next_multiple_of(LANES)
}

/// Runs `$body` with a padded length that is a constant where it is a common one, so that the
/// compiler keeps such vectors in registers.
macro_rules! with_width {
    ($length:expr, $width:ident => $body:expr) => {
        match $length {
            $width if $crate::target::IS_DEVICE => $body,
            $width @ 4 => $body,
            $width @ 8 => $body,
            $width @ 12 => $body,
            $width => $body,
        }
    };
}

/// The dot product of two padded vectors.
#[cfg_attr(not(target_os = "none"), inline(always))]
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
    match sums[..] {
        [a, b, c, d] => (a + c) + (b + d),
        _ => sums[0],
    }
}

#[inline(always)]
fn add_multiple(sum: &mut [Real], times: Real, vector: &[Real]) {
    for (sum, vector) in sum
        .as_chunks_mut::<LANES>()
        .0
        .iter_mut()
        .zip(vector.as_chunks::<LANES>().0)
    {
        // Summed in a copy, so that the lanes cannot overlap `vector` and are vectorised.
        let mut lanes = *sum;
        for lane in 0..LANES {
            lanes[lane] += times * vector[lane];
        }
        *sum = lanes;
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
    /// The pivots since the basis was written. Each adds rounding error.
    pub(super) age: u32,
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
            age: 0,
        }
    }

    /// Zeroes the basis, for the caller to write one.
    pub(super) fn clear(&mut self) {
        self.inverse.fill(0.0);
        self.values.fill(0.0);
        self.duals.fill(0.0);
        self.tags.fill(NONE);
        self.age = 0;
    }

    /// Raises the cost of a basic variable.
    pub(super) fn raise_cost(&mut self, row: usize, by: Real) {
        let columns = self.inverse.chunks_exact(padded(self.rows));
        for (dual, column) in self.duals.iter_mut().zip(columns) {
            *dual += by * column[row];
        }
    }

    /// Brings `entering` into the basis; the variable of `free_row` has no bound and never leaves.
    /// False if no variable can leave, which in a bounded LP is rounding error.
    #[inline(always)]
    pub(super) fn pivot(&mut self, reduced_cost: Real, tag: Index, free_row: usize) -> bool {
        self.age += 1;
        let leaving =
            with_width!(padded(self.rows), width => self.update(width, reduced_cost, free_row));
        leaving.map(|row| self.tags[row] = tag).is_some()
    }

    #[inline(always)]
    fn update(&mut self, width: usize, reduced_cost: Real, free_row: usize) -> Option<usize> {
        let (direction, values) = (&mut self.direction[..width], &mut self.values[..width]);
        multiply(self.inverse, self.entering, direction);
        let leaving = ratio_test(direction, values, free_row)?;
        let reciprocal = 1.0 / direction[leaving];
        // With this entry lowered by one, a single update also rescales the leaving row.
        direction[leaving] -= 1.0;
        eliminate(
            self.inverse,
            self.duals,
            direction,
            leaving,
            reciprocal,
            reduced_cost,
        );
        let step = values[leaving].max(0.0) * reciprocal;
        add_multiple(values, -step, direction);
        values[leaving] = step;
        Some(leaving)
    }
}

#[inline(always)]
fn multiply(columns: &[Real], vector: &[Real], product: &mut [Real]) {
    product.fill(0.0);
    for (column, &entry) in columns.chunks_exact(product.len()).zip(vector) {
        add_multiple(product, entry, column);
    }
}

#[inline(always)]
fn eliminate(
    columns: &mut [Real],
    duals: &mut [Real],
    direction: &[Real],
    row: usize,
    reciprocal: Real,
    reduced_cost: Real,
) {
    for (column, dual) in columns.chunks_exact_mut(direction.len()).zip(duals) {
        let ratio = column[row] * reciprocal;
        add_multiple(column, -ratio, direction);
        *dual += ratio * reduced_cost;
    }
}

/// The row that blocks first. Ratios are blurred a little in favour of large pivots.
#[inline(always)]
fn ratio_test(rates: &[Real], values: &[Real], free_row: usize) -> Option<usize> {
    let (mut leaving, mut fastest) = (usize::MAX, 0.0);
    for (row, (&rate, &value)) in rates.iter().zip(values).enumerate() {
        let speed = (rate - NOISE) / (value.abs() + NOISE * 0.1);
        let speed = select_unpredictable(row == free_row, 0.0, speed);
        leaving = select_unpredictable(speed > fastest, row, leaving);
        fastest = if speed > fastest { speed } else { fastest };
    }
    (leaving != usize::MAX).then_some(leaving)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use crate::techniques::Techniques;

    const ROWS: usize = 5;

    /// From the basis of slacks to an optimum, which feasible values and duals of equal cost prove.
    #[test]
    fn pivots_reach_an_optimum_that_the_duals_prove() {
        let (mut random, mut pivots) = (Random::new(), 0);
        let mut draw = || (1 + random.next() % 9) as Real;
        for _ in 0..200 {
            let limits = [0; ROWS].map(|_| 10.0 * draw());
            let columns: [(Real, [Real; ROWS]); ROWS + 8] = core::array::from_fn(|at| match at {
                ..ROWS => (0.0, core::array::from_fn(|row| Real::from(row == at))),
                _ => (-draw(), [0; ROWS].map(|_| draw())),
            });
            let mut memory = [u64::MAX; 100];
            let mut simplex = Simplex::new(&mut Arena::new(&mut memory, Techniques::empty()), ROWS);
            simplex.clear();
            simplex.entering.fill(0.0);
            for (row, limit) in limits.into_iter().enumerate() {
                simplex.inverse[row * padded(ROWS) + row] = 1.0;
                (simplex.values[row], simplex.tags[row]) = (limit, row as Index);
            }
            let product =
                |a: &[Real], b: &[Real]| a.iter().zip(b).map(|(a, b)| a * b).sum::<Real>();
            while let Some((tag, reduced_cost)) = (columns.iter())
                .map(|(cost, column)| cost - product(simplex.duals, column))
                .enumerate()
                .find(|&(_, reduced_cost)| reduced_cost < -1e-4)
            {
                simplex.entering[..ROWS].copy_from_slice(&columns[tag].1);
                assert!(simplex.pivot(reduced_cost, tag as Index, usize::MAX));
                assert!(simplex.age < 100);
                pivots += 1;
            }
            let basis = [0, 1, 2, 3, 4].map(|row| columns[simplex.tags[row] as usize]);
            assert!(simplex.values.iter().all(|&value| value > -1e-3));
            for (row, limit) in limits.into_iter().enumerate() {
                let used = product(simplex.values, &basis.map(|(_, column)| column[row]));
                assert!((used - limit).abs() < 1e-2);
            }
            let cost = product(simplex.values, &basis.map(|(cost, _)| cost));
            assert!((cost - product(simplex.duals, &limits)).abs() < 1e-2);
        }
        assert!(pivots > 400);
    }
}
