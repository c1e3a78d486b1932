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
use owatree_wire::DEFAULT_CURVE;
pub use owatree_wire::{Direction, Sample};

/// The cost of a link that delivers every packet.
pub const PERFECT_COST: u16 = 128;

/// Ratios are given in thousandths.
const ALL_DELIVERED: u16 = 1000;

/// How readings become costs. The defaults for smoothing, staleness and unknown links are Contiki-NG's.
///
/// Each setter returns `None` for a value out of its range.
#[derive(Clone, Copy, Debug)]
pub struct Model<'a> {
    curve: &'a [[i16; 2]],
    smoothing: f32,
    stale_after: u16,
    unknown_ratio: f32,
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
            dead_cost: 16 * PERFECT_COST,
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
        // micromath's root is a few percent off; Newton's steps make the cost come back whole.
        let refine = |root: f32| 0.5 * (root + both_ways / root);
        let unknown_ratio = refine(refine(F32(both_ways).sqrt().0));
        (cost >= PERFECT_COST).then_some(Self {
            unknown_ratio,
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

    fn ratio(&self, sample: Sample) -> f32 {
        let signal = match sample.ratio_or_signal() {
            Ok(ratio) => return fraction(ratio.min(ALL_DELIVERED)),
            Err(signal) => signal,
        };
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

    fn trust(&self, age: u16) -> f32 {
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
    pub fn record(&mut self, model: &Model, direction: Direction, sample: Sample) {
        let ratio = model.ratio(sample);
        if direction != Direction::Reverse {
            self.forward.record(model, ratio);
        }
        if direction != Direction::Forward {
            self.reverse.record(model, ratio);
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

    fn record(&mut self, model: &Model, reading: f32) {
        let kept = (1.0 - model.smoothing) * model.trust(self.age);
        let ratio = reading + kept * (self.smoothed() - reading);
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
