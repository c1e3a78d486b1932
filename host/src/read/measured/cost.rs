//! Averages repeated measurements, and turns the two directions of a link into one cost.

use std::fmt;

use crate::Decimal;
use crate::network::delivery::LinkDelivery;
use crate::read::{Directions, Missing, ReadError, ReadOptions};

/// A delivery ratio of 1. Ratios are whole billionths, so that a cost exactly on a half rounds the same way everywhere.
pub(super) const CERTAIN: u32 = 1_000_000_000;
/// The cost of one transmission, as RPL stores it.
pub(crate) const PERFECT_COST: u32 = 128;
/// A dead link costs this many times a perfect one, or the dearest one if there is no perfect cost.
const DEAD_FACTOR: u32 = 16;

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
        *self = match (*self, sample) {
            (Self::Ratios { sum, count }, Sample::Ratio(ratio)) => Self::Ratios {
                sum: sum + u64::from(ratio),
                count: count.saturating_add(1),
            },
            (_, Sample::Ratio(ratio)) => Self::Ratios {
                sum: ratio.into(),
                count: 1,
            },
            (
                Self::Costs {
                    sum,
                    count,
                    highest,
                    all_equal,
                },
                Sample::Cost(cost),
            ) => Self::Costs {
                sum: sum + cost.to_f64(),
                count: count.saturating_add(1),
                highest: highest.max(cost),
                all_equal: all_equal && cost == highest,
            },
            (_, Sample::Cost(cost)) => Self::Costs {
                sum: cost.to_f64(),
                count: 1,
                highest: cost,
                all_equal: true,
            },
        };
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

    pub(super) fn is_measured(&self) -> bool {
        !matches!(self, Self::Unmeasured)
    }

    pub(super) fn highest(&self) -> Option<Decimal> {
        match self {
            Self::Costs { highest, .. } => Some(*highest),
            _ => None,
        }
    }

    fn ratio(self) -> Option<f64> {
        match self {
            Self::Ratios { sum, count } => Some(sum as f64 / f64::from(count) / f64::from(CERTAIN)),
            _ => None,
        }
    }

    fn mean(self) -> Result<Decimal, ReadError> {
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
            Self::Unmeasured => Err(ReadError::new("a direction has no measurement")),
        }
    }
}

fn to_twelve_digits(value: f64) -> Result<Decimal, ReadError> {
    format!("{value:.11e}")
        .parse()
        .map_err(|_| ReadError::new("the costs are too large to average"))
}

/// What the network's numbers are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    /// From delivery ratios.
    Transmissions,
    /// As measured, where less is better.
    Cost,
    /// As measured, where more is better.
    Gain,
}

/// How two tallies become a cost or a gain.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    unit: Unit,
    pub(super) from_ratios: bool,
    directions: Directions,
    /// What a link gets that delivers nothing. Only gains of an unknown scale lack that.
    pub(super) dead: Option<Decimal>,
}

impl Rule {
    pub(super) fn new(
        from_ratios: bool,
        highest: Decimal,
        broken: Option<Decimal>,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        let unit = match (options.are_gains(), from_ratios) {
            (true, _) => Unit::Gain,
            (false, true) => Unit::Transmissions,
            (false, false) => Unit::Cost,
        };
        let dead = match (unit, options.dead_cost) {
            (Unit::Transmissions, Some(cost)) if cost <= i64::from(PERFECT_COST).into() => {
                return Err(ReadError::new(format!(
                    "--dead-cost must be above {PERFECT_COST}, the cost of a perfect link"
                )));
            }
            (_, Some(cost)) => Some(cost),
            (Unit::Gain, None) => from_ratios.then_some(Decimal::ZERO),
            (Unit::Transmissions, None) => Some(i64::from(DEAD_FACTOR * PERFECT_COST).into()),
            (Unit::Cost, None) => Some(match broken.filter(|&broken| highest <= broken) {
                Some(broken) => broken,
                None if highest <= Decimal::ZERO => 1.into(),
                None => to_twelve_digits(f64::from(DEAD_FACTOR) * highest.to_f64())?,
            }),
        };
        Ok(Self {
            unit,
            from_ratios,
            directions: options.directions.unwrap_or_default(),
            dead,
        })
    }

    /// The cost from which on a link is dead.
    pub(super) fn dead_cost(self) -> Option<Decimal> {
        self.dead.filter(|_| self.unit != Unit::Gain)
    }

    /// What becomes of a link that was not measured.
    pub(super) fn default_for_missing(self) -> Missing {
        match self.unit {
            Unit::Gain => self.dead.map_or(Missing::Error, Missing::Cost),
            Unit::Transmissions | Unit::Cost => Missing::Dead,
        }
    }

    pub(super) fn cost(self, there: Tally, back: Tally) -> Result<Decimal, ReadError> {
        let cost = match (self.unit, there, back) {
            (
                Unit::Transmissions,
                Tally::Ratios { sum, count },
                Tally::Ratios {
                    sum: back_sum,
                    count: back_count,
                },
            ) => {
                let fraction = |sum: u64, count: u32| {
                    (u128::from(sum), u128::from(count) * u128::from(CERTAIN))
                };
                self.transmissions(fraction(sum, count), fraction(back_sum, back_count))
            }
            _ => Some(self.combine(there.mean()?, back.mean()?)?),
        };
        Ok(cost
            .into_iter()
            .chain(self.dead_cost())
            .min()
            .unwrap_or_default())
    }

    /// What a link delivers, from the tallies that gave its cost or else from the cost alone.
    pub(super) fn delivery(
        self,
        measured: [Option<Tally>; 2],
        used: Option<[Tally; 2]>,
        cost: Decimal,
    ) -> LinkDelivery {
        let success = match used.map(|tallies| tallies.map(Tally::ratio)) {
            Some([Some(there), Some(back)]) => match self.directions {
                Directions::Both => there * back,
                Directions::Mean => there.midpoint(back),
                Directions::Worst => there.min(back),
                Directions::Best => there.max(back),
            },
            _ if self.dead_cost().is_some_and(|dead| cost >= dead) => 0.0,
            _ if self.unit == Unit::Gain => cost.to_f64(),
            _ => f64::from(PERFECT_COST) / cost.to_f64(),
        };
        LinkDelivery {
            ratios: measured.map(|tally| tally?.ratio()),
            success: success.clamp(0.0, 1.0),
        }
    }

    /// `128 / q` with halves rounded up, where `q` combines two fractions. `None` if `q` is 0 or next to it.
    fn transmissions(
        self,
        (a, a_whole): (u128, u128),
        (b, b_whole): (u128, u128),
    ) -> Option<Decimal> {
        // Each factor is below 2^62, so the products and their sum fit.
        let (there, back, whole) = (a * b_whole, b * a_whole, a_whole * b_whole);
        let delivered = match self.directions {
            Directions::Both => a * b,
            Directions::Mean => (there + back) / 2,
            Directions::Worst => there.min(back),
            Directions::Best => there.max(back),
        };
        // Only a billion samples of one link could need this shift.
        let shift = 9u32.saturating_sub(whole.leading_zeros());
        let halves =
            (2 * u128::from(PERFECT_COST) * (whole >> shift)).checked_div(delivered >> shift)?;
        i64::try_from(halves.div_ceil(2)).ok().map(Decimal::from)
    }

    fn combine(self, there: Decimal, back: Decimal) -> Result<Decimal, ReadError> {
        let (best, worst) = match self.unit {
            Unit::Gain => (there.max(back), there.min(back)),
            Unit::Transmissions | Unit::Cost => (there.min(back), there.max(back)),
        };
        // A link that is dead one way is not half alive.
        let is_dead = Some(worst) == self.dead || self.dead_cost().is_some_and(|dead| worst > dead);
        match self.directions {
            Directions::Best => Ok(best),
            Directions::Both | Directions::Mean if there != back && !is_dead => {
                to_twelve_digits(there.to_f64().midpoint(back.to_f64()))
            }
            _ => Ok(worst),
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let combined = match self.directions {
            Directions::Both if self.unit == Unit::Transmissions => "product",
            Directions::Both | Directions::Mean => "mean",
            Directions::Worst => "worse",
            Directions::Best => "better",
        };
        match self.unit {
            Unit::Transmissions => write!(
                f,
                "a cost is {PERFECT_COST} over the {combined} of the two directions' delivery ratios"
            ),
            Unit::Cost => write!(f, "a cost is the {combined} of the two directions' costs"),
            Unit::Gain => write!(f, "a gain is the {combined} of the two directions' values"),
        }?;
        f.write_str(" (--directions)")?;
        (self.dead_cost()).map_or(Ok(()), |dead| {
            write!(f, "; a dead link costs {dead} (--dead-cost)")
        })
    }
}
