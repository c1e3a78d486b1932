//! The model by which radio readings become link costs.
//!
//! A cost is 128 times the expected number of transmissions, as in RPL:
//! `128 / (forward ratio x reverse ratio)`. Ratios are smoothed first and inverted afterwards.

use micromath::F32;
use owatree_wire::{DEFAULT_CURVE, Evidence, Sample};

/// The cost of a link that delivers every packet.
pub const PERFECT_COST: u16 = 128;

const DEAD_COST: u16 = 16 * PERFECT_COST;

/// Ratios are given in thousandths.
const ALL_DELIVERED: u16 = 1000;

/// A count of this many attempts weighs as much as any other reading.
const USUAL_ATTEMPTS: u16 = 4;

/// How readings become costs. The defaults for smoothing and unknown links are Contiki-NG's.
///
/// Each setter returns `None` for a value out of its range.
#[derive(Clone, Copy, Debug)]
pub struct Model<'a> {
    curve: &'a [[i16; 2]],
    smoothing: f32,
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

    /// The cost of a link with no readings, at least [`PERFECT_COST`]; 256 by default.
    pub fn unknown_cost(self, cost: u16) -> Option<Self> {
        (cost >= PERFECT_COST).then_some(Self {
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
