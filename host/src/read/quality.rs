//! Tells link qualities, of which more is better, from costs: by a column's name and its values.

use super::text::cell::{key, words};
use super::{Measure, ReadOptions};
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
const WORDS: [(Meaning, &[&str]); 6] = [
    (
        Meaning::Cost,
        &[
            "cost", "costs", "etx", "loss", "lost", "delay", "latency", "rtt", "time", "penalty",
            "price", "distance", "length", "error", "errors", "inverse", "failure", "outage",
            "wait", "cable", "km", "miles", "usd", "eur",
        ],
    ),
    (Meaning::Ratio, &["pdr", "prr", "psr"]),
    (Meaning::Rssi, &["rssi"]),
    (Meaning::Lqi, &["lqi"]),
    (
        Meaning::Other,
        &[
            "snr",
            "sinr",
            "rsrp",
            "rsrq",
            "rss",
            "signal",
            "throughput",
            "goodput",
            "bandwidth",
            "bitrate",
        ],
    ),
    (
        Meaning::Share,
        &[
            "tq",
            "lq",
            "nlq",
            "quality",
            "linkquality",
            "reliability",
            "success",
        ],
    ),
];

/// Names that count only when they stand alone, as [`key`] gives them.
const WHOLE_NAMES: [(&str, Meaning); 18] = [
    ("per", Meaning::Cost),
    ("ratio", Meaning::Ratio),
    ("deliveryratio", Meaning::Ratio),
    ("deliveryrate", Meaning::Ratio),
    ("packetdeliveryratio", Meaning::Ratio),
    ("meanrssi", Meaning::Rssi),
    ("rssidbm", Meaning::Rssi),
    ("dbm", Meaning::Rssi),
    ("rxpower", Meaning::Rssi),
    ("rxpowerdbm", Meaning::Rssi),
    ("availability", Meaning::Share),
    ("uptime", Meaning::Share),
    ("delivered", Meaning::Share),
    ("linkmargin", Meaning::Other),
    ("strength", Meaning::Other),
    ("mbps", Meaning::Other),
    ("speed", Meaning::Other),
    ("capacity", Meaning::Other),
];

impl Meaning {
    pub(super) fn of(name: &str) -> Option<Self> {
        let (key, words) = (key(name), words(name));
        let whole = WHOLE_NAMES.iter().find(|(known, _)| *known == key);
        whole.map(|&(_, meaning)| meaning).or_else(|| {
            let has_one = |known: &[&str]| words.iter().any(|word| known.contains(&word.as_str()));
            let found = WORDS.iter().find(|(_, known)| has_one(known));
            found.map(|&(meaning, _)| meaning)
        })
    }

    /// The meaning, if it is a quality.
    pub(super) fn quality_of(name: &str) -> Option<Self> {
        Self::of(name).filter(|&meaning| meaning != Self::Cost)
    }
}

/// What the values of some columns are like.
#[derive(Default)]
pub(super) struct Values {
    count: usize,
    /// How many lie strictly between 0 and 1.
    fractions: usize,
    range: Option<(Decimal, Decimal)>,
    pub(super) has_percent_sign: bool,
}

impl Values {
    pub(super) fn add(&mut self, value: Decimal) {
        self.count += 1;
        self.fractions += usize::from(Decimal::ZERO < value && value < 1.into());
        let (low, high) = self.range.unwrap_or((value, value));
        self.range = Some((low.min(value), high.max(value)));
    }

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
                return Err(Error::ambiguous(message!(
                    "most of {field} lies between 0 and 1, but not all; give {}, or mend the ratios",
                    Message::from("`measure=cost`")
                )));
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
    Error::ambiguous(message!(
        "{field} is a link quality, of which more is better, on a scale that the file does not give; {}",
        Message::from(
            "give `ratio-table` to turn it into costs, `maximize` to seek the most, or `measure=cost` if less is better"
        )
    ))
}
