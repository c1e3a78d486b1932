//! Tells link qualities, of which more is better, from costs: by a column's name and its values.

use super::table::cell::{key, words};
use super::{Measure, RatioTable, ReadOptions};
use crate::diagnostic::{message, option};
use crate::{Decimal, Error, Message, Result};

/// What a name says that its values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Cost,
    Ratio,
    Rssi,
    Lqi,
    /// A quality that is a delivery ratio if it lies between 0 and 1.
    Share,
    /// A quality that only the user can turn into a delivery ratio.
    Other,
}

/// The first match counts, so `pdr_cost` and `signal_loss` are costs.
#[rustfmt::skip]
const WORDS: [(Meaning, &[&str]); 6] = [
    (Meaning::Cost, &[
        "cost", "costs", "etx", "loss", "lost", "delay", "latency", "rtt", "time", "minutes", "seconds",
        "penalty", "price", "distance", "length", "error", "errors", "inverse", "failure", "outage",
        "wait", "hops", "cable", "km", "miles", "usd", "eur",
    ]),
    (Meaning::Ratio, &["pdr", "prr", "psr"]),
    (Meaning::Rssi, &["rssi"]),
    (Meaning::Lqi, &["lqi"]),
    (Meaning::Other, &[
        "snr", "sinr", "rsrp", "rsrq", "rss", "signal", "throughput", "goodput", "bandwidth", "bitrate",
        "probability", "prob", "reception", "similarity",
    ]),
    (Meaning::Share, &["tq", "lq", "nlq", "quality", "linkquality", "reliability", "success"]),
];

/// Names that count only when they stand alone, as [`key`] gives them.
#[rustfmt::skip]
const WHOLE_NAMES: [(Meaning, &[&str]); 5] = [
    (Meaning::Cost, &["per"]),
    (Meaning::Ratio, &["ratio", "deliveryratio", "deliveryrate", "packetdeliveryratio"]),
    (Meaning::Rssi, &["meanrssi", "rssidbm", "dbm", "rxpower", "rxpowerdbm"]),
    (Meaning::Share, &["availability", "uptime", "delivery", "delivered", "received"]),
    (Meaning::Other, &["linkmargin", "strength", "mbps", "speed", "linkspeed", "linkspeedraw", "capacity"]),
];

impl Meaning {
    pub(super) fn of(name: &str) -> Option<Self> {
        let (key, words) = (key(name), words(name));
        let whole = WHOLE_NAMES
            .iter()
            .find(|(_, known)| known.contains(&key.as_str()));
        let has_one = |known: &[&str]| words.iter().any(|word| known.contains(&word.as_str()));
        whole
            .or(WORDS.iter().find(|(_, known)| has_one(known)))
            .map(|&(meaning, _)| meaning)
    }

    /// The meaning, if it is a quality.
    pub(super) fn quality_of(name: &str) -> Option<Self> {
        Self::of(name).filter(|&meaning| meaning != Self::Cost)
    }
}

/// The values that a measure cannot have, and that its producers write where they have none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Marks {
    None,
    /// A ratio, a length or a time, none of which is -1.
    Size,
    Rssi,
    Etx,
}

impl Marks {
    /// RPL's ETX of a dead link.
    pub(super) const DEAD_ETX: i32 = 65535;

    pub(super) fn of(name: &str, options: &ReadOptions) -> Self {
        let has_word = |known: &[&str]| words(name).iter().any(|word| known.contains(&&**word));
        match (options.measure, Meaning::of(name)) {
            (Some(Measure::Ratio | Measure::Percent), _)
            | (None, Some(Meaning::Ratio | Meaning::Share)) => Self::Size,
            (Some(Measure::Rssi), _) | (None, Some(Meaning::Rssi))
                if options
                    .ratio_table
                    .as_ref()
                    .is_none_or(RatioTable::is_in_dbm) =>
            {
                Self::Rssi
            }
            (None, _) if has_word(&["etx"]) => Self::Etx,
            (None, _) if has_word(&["latency", "delay", "rtt", "length", "distance"]) => Self::Size,
            _ => Self::None,
        }
    }

    #[inline]
    pub(super) fn include(self, value: Decimal) -> bool {
        match self {
            Self::None => false,
            Self::Size => value == (-1).into(),
            Self::Rssi => [0, 127].map(Decimal::from).contains(&value),
            Self::Etx => value < 1.into() || value == Self::DEAD_ETX.into(),
        }
    }
}

/// What the values of some columns are like.
#[derive(Default)]
pub(super) struct Values {
    count: usize,
    /// How many lie strictly between 0 and 1.
    fractions: usize,
    /// How many could be signal strengths in dBm.
    signals: usize,
    range: Option<(Decimal, Decimal)>,
    pub(super) has_percent_sign: bool,
}

impl Extend<Decimal> for Values {
    fn extend<I: IntoIterator<Item = Decimal>>(&mut self, values: I) {
        for value in values {
            self.count += 1;
            self.fractions += usize::from(Decimal::ZERO < value && value < 1.into());
            self.signals += usize::from(Decimal::from(-150) <= value && value <= (-10).into());
            let (low, high) = self.range.unwrap_or((value, value));
            self.range = Some((low.min(value), high.max(value)));
        }
    }
}

impl FromIterator<Decimal> for Values {
    fn from_iter<I: IntoIterator<Item = Decimal>>(values: I) -> Self {
        let mut all = Self::default();
        all.extend(values);
        all
    }
}

impl Values {
    pub(super) fn lie_in(&self, from: i32, to: i32) -> bool {
        (self.range).is_some_and(|(low, high)| low >= from.into() && high <= to.into())
    }

    /// What `field` measures, by the `meaning` of its name or else by these values.
    pub(super) fn measure(
        &self,
        field: &str,
        meaning: Option<Meaning>,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Measure> {
        const COSTS: (Measure, &str) = (Measure::Cost, "costs, where lower is better");
        let has_table = options.ratio_table.is_some();
        let (measure, described) = match meaning {
            _ if options.are_gains() && !has_table => (Measure::Cost, "gains, as they are"),
            Some(Meaning::Cost) => COSTS,
            // A spreadsheet stores 99% as 0.99, whatever its header says.
            None | Some(Meaning::Ratio | Meaning::Share)
                if self.has_percent_sign && !self.lie_in(0, 1) =>
            {
                (Measure::Percent, "delivery in percent")
            }
            Some(Meaning::Ratio) => (Measure::Ratio, "delivery ratios"),
            Some(Meaning::Rssi) => (Measure::Rssi, "RSSI in dBm"),
            Some(Meaning::Lqi) => (Measure::Lqi, "LQI"),
            _ if has_table => (Measure::Lqi, "values of the ratio table"),
            None | Some(Meaning::Share) if self.lie_in(0, 1) => (
                Measure::Ratio,
                "delivery ratios, as all lie between 0 and 1",
            ),
            Some(Meaning::Share | Meaning::Other) => return Err(no_scale(field)),
            None if self.lie_in(-150, -10) => (
                Measure::Rssi,
                "RSSI in dBm, as all lie between -150 and -10",
            ),
            None if 2 * self.fractions > self.count => {
                let cause = format!("most of {field} lies between 0 and 1, but not all");
                return Err(
                    Error::ambiguous(cause).advise("give `measure=cost`, or mend the ratios")
                );
            }
            None if 2 * self.signals > self.count => {
                let cause = format!("most of {field} lies between -150 and -10, but not all");
                return Err(Error::ambiguous(cause).advise("give `measure=rssi` or `measure=cost`"));
            }
            None => COSTS,
        };
        notes.push(message!(
            "read {field} as {described} ({})",
            option("measure")
        ));
        Ok(measure)
    }
}

/// Refuses a quality whose scale is unknown.
pub(super) fn no_scale(field: &str) -> Error {
    Error::ambiguous(format!("{field} is a link quality, of which more is better, on a scale that the file does not give"))
        .advise("give `measure=ratio` or `ratio-table` to turn it into costs, `maximize` to seek the most, or `measure=cost` if less is better")
}
