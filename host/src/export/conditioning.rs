//! Keeps a model's numbers where general solvers, whose tolerances are absolute, can tell them apart.

use crate::{Figure, Network};

/// Numbers with a power of ten in this range go into a model as they are.
const SAFE_POWERS: std::ops::RangeInclusive<i32> = -1..=4;
/// Solvers take a column within about 1e-5 of a whole number for whole. With numbers this far
/// apart, that slack in the large ones begins to hide the small ones.
const WIDEST_RATIO: f64 = 1e4;

/// The sizes of some numbers, zeros aside.
pub(super) struct Sizes {
    median: f64,
    greatest: f64,
}

impl Sizes {
    pub(super) fn of(numbers: impl Iterator<Item = f64>) -> Self {
        let mut sizes: Vec<f64> = numbers.map(f64::abs).filter(|&size| size > 0.0).collect();
        if sizes.is_empty() {
            sizes.push(1.0);
        }
        let middle = (sizes.len() - 1) / 2;
        Self {
            median: *sizes.select_nth_unstable_by(middle, f64::total_cmp).1,
            greatest: sizes.into_iter().fold(0.0, f64::max),
        }
    }

    /// The power of ten to divide the numbers by, which is 0 if they are safe as they are.
    pub(super) fn unit_power(&self) -> i32 {
        match self.median.log10().floor() as i32 {
            power if SAFE_POWERS.contains(&power) => 0,
            power => power - 1,
        }
    }

    /// Whether the greatest dwarfs the others, which no unit mends.
    pub(super) fn are_far_apart(&self) -> bool {
        self.greatest > WIDEST_RATIO * self.median
    }
}

pub(super) fn costs(network: &Network) -> impl Iterator<Item = f64> {
    network.all_costs().iter().map(|cost| cost.to_f64())
}

/// Whether half of the costs lie within a sliver of their size, so that tolerances blur them.
pub(super) fn are_nearly_equal(network: &Network, sizes: &Sizes) -> bool {
    let offsets = || costs(network).map(|cost| cost.abs() - sizes.median);
    offsets().any(|offset| offset != 0.0)
        && sizes.median > WIDEST_RATIO * Sizes::of(offsets()).median
}

/// `figure` over ten to the `power`, rounded only once.
pub(super) fn in_unit(figure: &Figure, power: i32) -> f64 {
    (figure * &Figure::decimal(1, -power)).to_f64()
}
