//! Turns a stream of radio readings into link costs.
//!
//! A cost is 128 times the expected number of transmissions, as in RPL:
//! `128 / (forward ratio x reverse ratio)`. Ratios are smoothed first and inverted afterwards.
//! Keep one [`Estimate`] for each link in each scenario, and one [`Model`] for the radio.
//!
//! ```
//! use owatree_firmware::estimator::{Direction, Estimate, Model, Sample};
//!
//! let model = Model::new();
//! let mut link = Estimate::UNMEASURED;
//! assert_eq!(link.cost(&model), 256);
//!
//! link.record(&model, Direction::Forward, Sample::Ratio(500));
//! link.record(&model, Direction::Reverse, Sample::Signal(-70));
//! assert_eq!(link.cost(&model), 256);
//!
//! link.wait(60);
//! link.record(&model, Direction::Forward, Sample::Ratio(1000));
//! assert_eq!(link.cost(&model), 233);
//! ```

use micromath::F32;
use owatree_wire::{DEFAULT_CURVE, Evidence};
pub use owatree_wire::{Direction, Sample};

/// The cost of a link that delivers every packet.
pub const PERFECT_COST: u16 = 128;

const DEAD_COST: u16 = 16 * PERFECT_COST;

/// Ratios are given in thousandths.
const ALL_DELIVERED: u16 = 1000;

/// A count of this many attempts weighs as much as any other reading.
const USUAL_ATTEMPTS: u16 = 4;

/// How readings become costs. The defaults for smoothing, staleness and unknown links are Contiki-NG's.
///
/// Each setter returns `None` for a value out of its range.
#[derive(Clone, Copy, Debug)]
pub struct Model<'a> {
    curve: &'a [[i16; 2]],
    smoothing: f32,
    stale_after: u16,
    pub(crate) unknown_ratio: f32,
    pub(crate) unknown_cost: u16,
    dead_cost: u16,
}

impl Default for Model<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Model<'a> {
    /// The default model.
    pub const fn new() -> Self {
        Self {
            curve: DEFAULT_CURVE,
            smoothing: 0.1,
            stale_after: 600,
            unknown_ratio: core::f32::consts::FRAC_1_SQRT_2,
            unknown_cost: 2 * PERFECT_COST,
            dead_cost: DEAD_COST,
        }
    }

    /// Points `[signal, packets delivered out of 1,000]` in rising order of signal, joined by
    /// straight lines and flat past both ends. The default suits IEEE 802.15.4 RSSI.
    pub fn curve(self, curve: &'a [[i16; 2]]) -> Option<Self> {
        let rising = curve.is_sorted_by(|left, right| left[0] < right[0]);
        let ratios = curve
            .iter()
            .all(|point| (0..=ALL_DELIVERED as i16).contains(&point[1]));
        (rising && ratios && !curve.is_empty()).then_some(Self { curve, ..self })
    }

    /// The weight of a new reading, from 1 to 1,000 thousandths; 100 by default.
    pub fn smoothing(self, thousandths: u16) -> Option<Self> {
        let smoothing = fraction(thousandths);
        (1..=ALL_DELIVERED)
            .contains(&thousandths)
            .then_some(Self { smoothing, ..self })
    }

    /// The seconds, at least 1, for which a reading is trusted in full; 600 by default.
    /// Trust then falls by a factor of e in each further period.
    pub fn stale_after(self, seconds: u16) -> Option<Self> {
        (seconds > 0).then_some(Self {
            stale_after: seconds,
            ..self
        })
    }

    /// The cost of a link with no readings, at least [`PERFECT_COST`]; 256 by default.
    pub fn unknown_cost(self, cost: u16) -> Option<Self> {
        let both_ways = f32::from(PERFECT_COST) / f32::from(cost.max(PERFECT_COST));
        (cost >= PERFECT_COST).then_some(Self {
            unknown_ratio: square_root(both_ways),
            unknown_cost: cost,
            ..self
        })
    }

    /// The cost of a link that delivers nothing, which caps all costs; 2,048 by default.
    pub fn dead_cost(self, cost: u16) -> Option<Self> {
        (cost >= PERFECT_COST).then_some(Self {
            dead_cost: cost,
            ..self
        })
    }

    /// The highest cost that this model gives.
    pub const fn highest_cost(&self) -> u16 {
        self.dead_cost
    }

    pub(crate) fn measure(&self, sample: Sample) -> Measure {
        let fraction =
            |[part, whole]: [u16; 2]| f32::from(part.min(whole)) / f32::from(whole.max(1));
        let (ratio, is_round_trip) = match sample.evidence() {
            Evidence::Signal(signal) => (self.ratio_at(signal), false),
            Evidence::OneWay(parts) => (fraction(parts), false),
            Evidence::RoundTrip(parts) => (fraction(parts), true),
        };
        let attempts = match sample {
            Sample::Counts { attempts, .. } => attempts.min(2 * USUAL_ATTEMPTS),
            _ => USUAL_ATTEMPTS,
        };
        Measure {
            ratio,
            is_round_trip,
            has_delivered: ratio * f32::from(self.dead_cost.max(DEAD_COST))
                > f32::from(PERFECT_COST),
            attempts: attempts as u8,
            weight: (self.smoothing * f32::from(attempts) / f32::from(USUAL_ATTEMPTS)).min(1.0),
        }
    }

    fn ratio_at(&self, signal: i16) -> f32 {
        let next = self
            .curve
            .iter()
            .position(|point| point[0] > signal)
            .unwrap_or(self.curve.len());
        let [low_signal, low] = self.curve[next.saturating_sub(1)].map(f32::from);
        let [high_signal, high] = self.curve[next.min(self.curve.len() - 1)].map(f32::from);
        let along = (f32::from(signal) - low_signal) / (high_signal - low_signal).max(1.0);
        (low + along * (high - low)) / f32::from(ALL_DELIVERED)
    }

    /// How far a reading of this age, in seconds, is believed.
    pub(crate) fn trust(&self, age: u16) -> f32 {
        match age {
            Way::NEVER => 0.0,
            _ if age <= self.stale_after => 1.0,
            _ => {
                F32(1.0 - f32::from(age) / f32::from(self.stale_after))
                    .exp()
                    .0
            }
        }
    }
}

/// A sample, as a model reads it.
#[derive(Clone, Copy)]
pub(crate) struct Measure {
    pub(crate) ratio: f32,
    /// Whether the ratio is the product of both directions'.
    pub(crate) is_round_trip: bool,
    /// Whether it is better than a dead link's.
    pub(crate) has_delivered: bool,
    /// How many transmissions it speaks for, at most twice the usual.
    pub(crate) attempts: u8,
    weight: f32,
}

impl Measure {
    /// One direction's ratio after this reading, given its ratio before and the trust in that.
    pub(crate) fn smooth(&self, before: f32, trust: f32) -> f32 {
        let kept = (1.0 - self.weight) * trust;
        let mix = |before: f32| self.ratio + kept * (before - self.ratio);
        // Each direction takes the root, but only the mean of the products is unbiased.
        match self.is_round_trip {
            true => square_root(mix(before * before)),
            false => mix(before),
        }
    }
}

/// micromath's root is a few percent off; Newton's steps make a cost come back whole.
fn square_root(number: f32) -> f32 {
    let refine = |root: f32| 0.5 * (root + number / root);
    refine(refine(F32(number).sqrt().0))
}

fn fraction(thousandths: u16) -> f32 {
    f32::from(thousandths) / f32::from(ALL_DELIVERED)
}

/// What is known of one link in one scenario, in 8 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Estimate {
    forward: Way,
    reverse: Way,
}

impl Estimate {
    /// A link with no readings yet.
    pub const UNMEASURED: Self = Self {
        forward: Way::UNMEASURED,
        reverse: Way::UNMEASURED,
    };

    /// Takes a reading in. The first one is taken whole, and one that follows a long silence nearly so.
    /// ETX and counts speak for both directions.
    pub fn record(&mut self, model: &Model, direction: Direction, sample: Sample) {
        let measure = model.measure(sample);
        for (way, other) in [
            (&mut self.forward, Direction::Reverse),
            (&mut self.reverse, Direction::Forward),
        ] {
            if measure.attempts > 0 && (measure.is_round_trip || direction != other) {
                way.record(model, measure);
            }
        }
    }

    /// Lets time pass.
    pub fn wait(&mut self, seconds: u32) {
        self.forward.wait(seconds);
        self.reverse.wait(seconds);
    }

    /// The link's cost now. A stale good link drifts to the unknown cost; a stale bad one stays bad.
    pub fn cost(&self, model: &Model) -> u16 {
        let delivered = self.forward.believed(model) * self.reverse.believed(model);
        let cost = (f32::from(PERFECT_COST) / delivered).min(f32::from(model.dead_cost));
        F32(cost).round().0 as u16
    }
}

/// One direction of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Way {
    /// The smoothed delivery ratio, times `SCALE`.
    ratio: u16,
    /// Seconds since the last reading, or `NEVER`.
    age: u16,
}

impl Way {
    const NEVER: u16 = u16::MAX;
    const SCALE: f32 = u16::MAX as f32;
    const UNMEASURED: Self = Self {
        ratio: u16::MAX,
        age: Self::NEVER,
    };

    fn smoothed(self) -> f32 {
        f32::from(self.ratio) / Self::SCALE
    }

    fn record(&mut self, model: &Model, measure: Measure) {
        let ratio = measure.smooth(self.smoothed(), model.trust(self.age));
        *self = Self {
            ratio: F32(ratio * Self::SCALE).round().0 as u16,
            age: 0,
        };
    }

    fn wait(&mut self, seconds: u32) {
        if self.age != Self::NEVER {
            let age = seconds.saturating_add(self.age.into());
            self.age = age.min(u32::from(Self::NEVER - 1)) as u16;
        }
    }

    fn believed(self, model: &Model) -> f32 {
        let smoothed = self.smoothed();
        let doubted = smoothed.min(model.unknown_ratio);
        doubted + model.trust(self.age) * (smoothed - doubted)
    }
}
