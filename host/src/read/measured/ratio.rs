//! Turns what a radio reports into a delivery ratio.

use std::borrow::Cow;

use owatree_wire::DEFAULT_CURVE;

use super::tally::{CERTAIN, Sample};
use crate::diagnostic::{message, option};
use crate::read::{Measure, ReadOptions};
use crate::{Decimal, Error, Message, Result};

/// Babel's cost of a link that delivers nothing.
pub(super) const BABEL_INFINITY: f64 = 65535.0;

/// The delivery ratio at some values of RSSI or LQI. It is linear between them and level beyond.
#[derive(Clone, Debug, PartialEq)]
pub struct RatioTable {
    points: Vec<(f64, f64)>,
    pub(crate) notes: Vec<Message>,
}

impl RatioTable {
    /// A table of `(value, ratio)` points, in any order.
    ///
    /// # Errors
    /// With fewer than two points, a repeated value, or a ratio outside 0 to 1.
    pub fn new(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self> {
        let mut points: Vec<_> = points.into_iter().collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((value, ratio)) = points
            .iter()
            .find(|(value, ratio)| !value.is_finite() || !(0.0..=1.0).contains(ratio))
        {
            return Err(Error::malformed(message!(
                "the ratio {ratio} at {value} is not between 0 and 1"
            )));
        }
        if points.len() < 2 || points.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::malformed(
                "a ratio table needs two or more rows of value and ratio, with no value twice",
            ));
        }
        Ok(Self {
            points,
            notes: Vec::new(),
        })
    }

    /// Whether 0 and 127 lie beyond it, as they do for any radio's dBm.
    pub(crate) fn is_in_dbm(&self) -> bool {
        self.points.iter().all(|&(value, _)| value < 0.0)
    }

    fn ratio(&self, value: f64) -> f64 {
        let above = self
            .points
            .partition_point(|point| point.0 < value)
            .clamp(1, self.points.len() - 1);
        let ((low, low_ratio), (high, high_ratio)) = (self.points[above - 1], self.points[above]);
        low_ratio + (high_ratio - low_ratio) * ((value - low) / (high - low)).clamp(0.0, 1.0)
    }
}

/// How values become samples.
pub(super) struct Scale<'a> {
    pub(super) measure: Measure,
    table: Cow<'a, RatioTable>,
    are_gains: bool,
}

impl<'a> Scale<'a> {
    pub(super) fn new(
        measure: Measure,
        options: &'a ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Self> {
        let table = match (measure, &options.ratio_table) {
            (Measure::Rssi | Measure::Lqi, Some(table)) => Cow::Borrowed(table),
            (Measure::Lqi, None) => {
                return Err(Error::ambiguous(
                    "LQI scales differ by vendor; give `ratio-table`, a CSV of lqi,ratio, or `measure=cost` if these are costs already",
                ));
            }
            (_, Some(_)) => {
                return Err(Error::options("`ratio-table` needs `measure=rssi` or lqi"));
            }
            (_, None) => Cow::Owned(RatioTable {
                notes: Vec::new(),
                points: (DEFAULT_CURVE.iter())
                    .map(|&[dbm, delivered]| (dbm.into(), f64::from(delivered) / 1000.0))
                    .collect(),
            }),
        };
        if measure == Measure::Rssi && options.ratio_table.is_none() {
            notes.push(Message::from("took delivery to rise from 0 at -97 dBm to 1 at -79 dBm; `ratio-table` gives your radio's curve"));
        }
        Ok(Self {
            measure,
            table,
            are_gains: options.are_gains(),
        })
    }

    pub(super) fn gives_ratios(&self) -> bool {
        match self.measure {
            Measure::Cost => false,
            Measure::Babel => self.are_gains,
            _ => true,
        }
    }

    pub(super) fn sample(&self, value: Decimal) -> Result<Sample, Message> {
        let ratio = match self.measure {
            Measure::Cost => return Ok(Sample::Cost(value)),
            Measure::Ratio | Measure::Babel => value.to_f64(),
            Measure::Percent => value.to_f64() / 100.0,
            Measure::Rssi if value > Decimal::ZERO && matches!(self.table, Cow::Owned(_)) => {
                return Err(message!(
                    "{value} is above 0, so it is not an RSSI in dBm; see {}",
                    option("ratio-table")
                ));
            }
            Measure::Rssi | Measure::Lqi => self.table.ratio(value.to_f64()),
        };
        match self.measure {
            Measure::Babel if (0.0..=1.0).contains(&ratio) && !self.are_gains => {
                let cost = ((1.0 - ratio) * BABEL_INFINITY).round() as i64;
                Ok(Sample::Cost(cost.into()))
            }
            _ if (0.0..=1.0).contains(&ratio) => {
                Ok(Sample::Ratio((ratio * f64::from(CERTAIN)).round() as u32))
            }
            Measure::Percent => Err(message!(
                "{value} is not a percentage from 0 to 100; see {}",
                option("measure")
            )),
            _ => Err(message!(
                "{value} is not a delivery ratio from 0 to 1; see {}",
                option("measure")
            )),
        }
    }
}
