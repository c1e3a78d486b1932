//! Averages the repeated measurements of one direction.

use crate::{Decimal, Error, Result};

/// A delivery ratio of 1. Ratios are whole billionths, so that a cost exactly on a half rounds the same way everywhere.
pub(super) const CERTAIN: u32 = 1_000_000_000;

/// One measurement.
#[derive(Clone, Copy, Debug)]
pub(super) enum Sample {
    /// In billionths.
    Ratio(u32),
    Cost(Decimal),
}

/// The measurements of one direction in one scenario.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Tally {
    #[default]
    Unmeasured,
    Ratios {
        sum: u64,
        count: u32,
    },
    Costs {
        sum: f64,
        count: u32,
        /// Where all are equal this is also the mean, and exact.
        highest: Decimal,
        all_equal: bool,
    },
}

impl Tally {
    pub(super) fn add(&mut self, sample: Sample) {
        self.add_times(sample, 1);
    }

    /// Adds a sample, of which a ratio stands for `times` transmissions. What would overflow the count is left out.
    pub(super) fn add_times(&mut self, sample: Sample, times: u32) {
        match (&mut *self, sample) {
            (Self::Ratios { count, .. } | Self::Costs { count, .. }, _)
                if count.checked_add(times).is_none() => {}
            (Self::Ratios { sum, count }, Sample::Ratio(ratio)) => {
                (*sum, *count) = (*sum + u64::from(ratio) * u64::from(times), *count + times);
            }
            (
                Self::Costs {
                    sum,
                    count,
                    highest,
                    all_equal,
                },
                Sample::Cost(cost),
            ) => {
                (*sum, *count) = (*sum + cost.to_f64(), *count + 1);
                (*all_equal, *highest) = (*all_equal && cost == *highest, cost.max(*highest));
            }
            (_, Sample::Ratio(ratio)) => {
                *self = Self::Ratios {
                    sum: u64::from(ratio) * u64::from(times),
                    count: times,
                }
            }
            (_, Sample::Cost(cost)) => {
                *self = Self::Costs {
                    sum: cost.to_f64(),
                    count: 1,
                    highest: cost,
                    all_equal: true,
                }
            }
        }
    }

    /// Replaces a single measurement by a better one.
    pub(super) fn keep_best(&mut self, sample: Sample, are_gains: bool) {
        match (*self, sample) {
            (Self::Ratios { sum, .. }, Sample::Ratio(ratio)) if sum >= ratio.into() => {}
            (Self::Costs { highest, .. }, Sample::Cost(cost)) if (highest <= cost) != are_gains => {
            }
            _ => {
                *self = Self::Unmeasured;
                self.add(sample);
            }
        }
    }

    /// The mean of the delivery ratios among `tallies`, if there are any.
    pub(super) fn mean_ratio(tallies: impl Iterator<Item = Self>) -> Option<Self> {
        let mut mean = Self::Unmeasured;
        for ratio in tallies.filter_map(Self::ratio) {
            mean.add(Sample::Ratio((ratio * f64::from(CERTAIN)).round() as u32));
        }
        mean.is_measured().then_some(mean)
    }

    pub(super) fn is_measured(&self) -> bool {
        !matches!(self, Self::Unmeasured)
    }

    pub(super) fn highest(&self) -> Option<Decimal> {
        match self {
            Self::Costs { highest, .. } => Some(*highest),
            _ => None,
        }
    }

    pub(super) fn ratio(self) -> Option<f64> {
        match self {
            Self::Ratios { sum, count } => Some(sum as f64 / f64::from(count) / f64::from(CERTAIN)),
            _ => None,
        }
    }

    pub(super) fn mean(self) -> Result<Decimal> {
        match self {
            Self::Costs {
                highest,
                all_equal: true,
                ..
            } => Ok(highest),
            Self::Costs { sum, count, .. } => to_twelve_digits(sum / f64::from(count)),
            Self::Ratios { sum, count } => {
                to_twelve_digits(sum as f64 / f64::from(count) / f64::from(CERTAIN))
            }
            Self::Unmeasured => Err(Error::malformed("a direction has no measurement")),
        }
    }
}

pub(crate) fn to_twelve_digits(value: f64) -> Result<Decimal> {
    format!("{value:.11e}")
        .parse()
        .map_err(|_| Error::malformed("the costs are too large to average"))
}
