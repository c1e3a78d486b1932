//! The values that the options for reading take.

use std::str::FromStr;

use crate::{Decimal, Error, Result};

/// The character between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// What to do with a cost that is empty, infinite or was never measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Missing {
    /// Refuse the input. The default for tables of costs and graph files.
    Error,
    /// Drop the link.
    Drop,
    /// Use the dead cost. The default for measurements.
    Dead,
    /// Use the link's highest cost, or least gain, in the other scenarios.
    Worst,
    /// Use this cost.
    Cost(Decimal),
}

impl FromStr for Missing {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match text {
            "error" => Self::Error,
            "drop" => Self::Drop,
            "dead" => Self::Dead,
            "worst" => Self::Worst,
            _ => Self::Cost(
                text.parse()
                    .map_err(|_| Error::options("expected error, drop, dead, worst or a number"))?,
            ),
        })
    }
}

/// What the values of a log measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// A cost, used as it is
    Cost,
    /// A delivery ratio from 0 to 1
    Ratio,
    /// A delivery ratio from 0 to 100
    Percent,
    /// Signal strength in dBm
    Rssi,
    /// A vendor's link quality, which needs a ratio table
    Lqi,
    /// Babel's cost, written as 1 - cost / 65535
    Babel,
}

/// What the rows of a table are, where they could be read in several ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Two ends and their costs
    Links,
    /// One node's costs to every other, or a square or a triangle whose rows wrap
    Matrix,
    /// A point, with a link to every other that costs their distance
    Points,
    /// A tag, as in DIMACS, and then a link
    Tagged,
}

/// What a zero off the diagonal of a matrix means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Zeros {
    /// A link that costs nothing
    Cost,
    /// The same as an empty cell
    Missing,
}

/// What the rows of a K7 trace are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trace {
    /// What each receiver heard of a broadcast; one with no row heard nothing
    Bursts,
    /// Reports on single links; a link with no row was not measured
    Reports,
}

/// How the two directions of a link become one figure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Directions {
    /// The product of two delivery ratios, or the mean of two costs
    #[default]
    Both,
    /// The mean of the two
    Mean,
    /// The worse of the two
    Worst,
    /// The better of the two
    Best,
}

/// What to assume where only one direction of a link was measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OneWay {
    /// The other direction is the same
    #[default]
    Mirror,
    /// The link is dead in that scenario
    Dead,
    /// The link counts as unmeasured in that scenario
    Missing,
}

/// How a delivery ratio becomes a cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cost {
    /// The expected transmissions, times 128
    #[default]
    Etx,
    /// Minus the logarithm of a hop's delivery, so that the cheapest path delivers the most
    Loss,
}
