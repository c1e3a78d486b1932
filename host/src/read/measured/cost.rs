//! Turns the two directions of a link into one cost.

use super::tally::{CERTAIN, Sample, Tally, to_twelve_digits};
use crate::diagnostic::{message, option};
use crate::network::delivery::{LinkDelivery, within_tries};
use crate::read::{Cost, Directions, Missing, ReadOptions};
use crate::{Decimal, Delivery, Error, Message, Result};

/// The cost of one transmission, as RPL stores it.
pub(crate) const PERFECT_COST: u32 = 128;
/// A dead link costs this many times a perfect one, or the dearest one if there is no perfect cost.
const DEAD_FACTOR: u32 = 16;

/// The loss of a dead link: under one packet in a thousand crosses it.
const DEAD_LOSS: i32 = 7;
/// A loss has this many decimal places.
const LOSS_PLACES: i32 = 6;

/// What the network's numbers are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    /// From delivery ratios.
    Transmissions,
    /// From delivery ratios: minus the logarithm of what a hop delivers.
    Loss,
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
    /// Whether each direction stands alone, and so is combined with itself.
    is_directed: bool,
    pub(super) tries: u32,
    /// What a link gets that delivers nothing. Only gains of an unknown scale lack that.
    pub(super) dead: Option<Decimal>,
}

impl Rule {
    pub(super) fn new(
        from_ratios: bool,
        highest: Decimal,
        broken: Option<Decimal>,
        options: &ReadOptions,
    ) -> Result<Self> {
        if !from_ratios {
            options.check_fit_without_ratios()?;
        }
        let unit = match (options.are_gains(), from_ratios) {
            (true, _) => Unit::Gain,
            (false, true) if options.cost == Cost::Loss => Unit::Loss,
            (false, true) => Unit::Transmissions,
            (false, false) => Unit::Cost,
        };
        let dead = match (unit, options.dead_cost) {
            (Unit::Transmissions, Some(cost)) if cost <= i64::from(PERFECT_COST).into() => {
                return Err(Error::options(message!(
                    "{} must be above {PERFECT_COST}, the cost of a perfect link",
                    option("dead-cost")
                )));
            }
            (Unit::Loss, Some(cost)) if cost <= Decimal::ZERO => {
                return Err(Error::options(
                    "`dead-cost` must be above 0, the loss of a perfect link",
                ));
            }
            (_, Some(cost)) => Some(cost),
            (Unit::Loss, None) => Some(DEAD_LOSS.into()),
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
            directions: match options.direction {
                Some(_) => Directions::Worst,
                None => options.directions.unwrap_or_default(),
            },
            is_directed: options.direction.is_some(),
            tries: options.tries.unwrap_or(Delivery::DEFAULT_TRIES),
            dead,
        })
    }

    /// The cost from which on a link is dead.
    pub(super) fn dead_cost(self) -> Option<Decimal> {
        self.dead.filter(|_| self.unit != Unit::Gain)
    }

    /// The cost of a link that serves only where nothing else does: a little under that of a dead one.
    pub(super) fn last_resort(self) -> Option<Decimal> {
        let dead = self
            .dead_cost()
            .filter(|_| self.from_ratios && self.directions == Directions::Both)?
            .to_f64();
        to_twelve_digits((dead - 1.0).max(dead / 2.0)).ok()
    }

    /// What becomes of a link that was not measured.
    pub(super) fn default_for_missing(self) -> Missing {
        match self.unit {
            Unit::Gain => self.dead.map_or(Missing::Error, Missing::Cost),
            _ => Missing::Dead,
        }
    }

    pub(super) fn cost(self, there: Tally, back: Tally) -> Result<Decimal> {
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
            (Unit::Loss, ..) => self
                .success([there, back])
                .and_then(|success| self.loss(success)),
            _ => Some(self.combine(there.mean()?, back.mean()?)?),
        };
        Ok(cost
            .into_iter()
            .chain(self.dead_cost())
            .min()
            .unwrap_or_default())
    }

    pub(super) fn counts_transmissions(self) -> bool {
        self.unit == Unit::Transmissions
    }

    /// Two directions that stand for a link whose tries are spread evenly over `channels`. Each of
    /// those has its two directions, or is dead. The chances of a try are averaged, and a cost that
    /// is given as such is taken for the inverse of one.
    pub(super) fn pooled(self, channels: &[Option<[Tally; 2]>]) -> Result<[Tally; 2]> {
        let mut sum = 0.0;
        for &[there, back] in channels.iter().flatten() {
            sum += match (self.success([there, back]), self.unit) {
                (Some(success), _) => success,
                (None, Unit::Gain) => self.cost(there, back)?.to_f64(),
                (None, _) => self.cost(there, back)?.to_f64().recip(),
            };
        }
        let (mean, count) = (sum / channels.len() as f64, 1);
        let ratio = |ratio: f64| Tally::Ratios {
            sum: (ratio * f64::from(CERTAIN)).round() as u64,
            count,
        };
        Ok(match (self.from_ratios, self.directions, self.unit) {
            (true, Directions::Both, Unit::Transmissions | Unit::Loss) => [ratio(mean), ratio(1.0)],
            (true, ..) => [ratio(mean); 2],
            (false, _, unit) => {
                let (mut tally, cost) = (
                    Tally::Unmeasured,
                    if unit == Unit::Gain {
                        mean
                    } else {
                        mean.recip()
                    },
                );
                tally.add(Sample::Cost(to_twelve_digits(cost)?));
                [tally; 2]
            }
        })
    }

    /// The chance that one transmission succeeds.
    fn success(self, [there, back]: [Tally; 2]) -> Option<f64> {
        let (there, back) = there.ratio().zip(back.ratio())?;
        Some(match self.directions {
            Directions::Both => there * back,
            Directions::Mean => there.midpoint(back),
            Directions::Worst => there.min(back),
            Directions::Best => there.max(back),
        })
    }

    /// `None` if nothing is delivered.
    fn loss(self, success: f64) -> Option<Decimal> {
        let steps = -within_tries(success, self.tries).ln() * 10_f64.powi(LOSS_PLACES);
        Decimal::new(steps.round() as i64, -LOSS_PLACES)
            .ok()
            .filter(|_| steps.is_finite())
    }

    /// What a link delivers: by the tallies that gave its cost, or else by a cost that is not dead.
    pub(super) fn delivery(
        self,
        measured: [Option<Tally>; 2],
        used: Option<[Tally; 2]>,
        live_cost: Option<Decimal>,
    ) -> LinkDelivery {
        let implied = |cost: f64| match self.unit {
            Unit::Gain => cost,
            Unit::Loss => 1.0 - (1.0 - (-cost.max(0.0)).exp()).powf(f64::from(self.tries).recip()),
            Unit::Transmissions | Unit::Cost => f64::from(PERFECT_COST) / cost.max(1.0),
        };
        let success = used.and_then(|used| self.success(used));
        let success = success.or(live_cost.map(|cost| implied(cost.to_f64())));
        LinkDelivery {
            ratios: measured.map(|tally| tally?.ratio()),
            success: success.unwrap_or(0.0).clamp(0.0, 1.0),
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

    fn combine(self, there: Decimal, back: Decimal) -> Result<Decimal> {
        let (best, worst) = match self.unit {
            Unit::Gain => (there.max(back), there.min(back)),
            _ => (there.min(back), there.max(back)),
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

    pub(super) fn note(self) -> Message {
        let (kind, made_of, noun) = match self.unit {
            Unit::Transmissions => ("cost", format!("{PERFECT_COST} over "), "delivery ratio"),
            Unit::Loss => {
                let made_of = format!("-ln(1 - (1 - q)^{}), where q is ", self.tries);
                ("cost", made_of, "delivery ratio")
            }
            Unit::Cost => ("cost", String::new(), "cost"),
            Unit::Gain => ("gain", String::new(), "value"),
        };
        let combined = match self.directions {
            Directions::Both if matches!(self.unit, Unit::Transmissions | Unit::Loss) => "product",
            Directions::Both | Directions::Mean => "mean",
            Directions::Worst => "worse",
            Directions::Best => "better",
        };
        let source = match self.is_directed {
            true => message!("{noun} of the arc's own direction ({})", option("directed")),
            false => message!(
                "{combined} of the two directions' {noun}s ({})",
                option("directions")
            ),
        };
        let dead = (self.dead_cost())
            .map(|dead| message!("; a dead link costs {dead} ({})", option("dead-cost")));
        message!(
            "a {kind} is {made_of}the {}{}",
            source,
            dead.unwrap_or_default()
        )
    }
}

/// The unit of costs that count transmissions: 1 or 128. No network's best link takes 64
/// transmissions, so a value a little under 128 is a fault.
pub(crate) fn perfect_cost_among(costs: impl Iterator<Item = Decimal>) -> u32 {
    match costs.filter(|&cost| cost >= 1.into()).min() {
        Some(least) if 2.0 * least.to_f64() < PERFECT_COST.into() => 1,
        _ => PERFECT_COST,
    }
}
