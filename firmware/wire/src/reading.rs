//! What a radio measures on a link.

use serde::{Deserialize, Serialize};

/// RSSI in dBm against packets delivered out of 1,000, after the 6TiSCH simulator.
#[doc(hidden)]
pub const DEFAULT_CURVE: &[[i16; 2]] = &[
    [-97, 0],
    [-94, 410],
    [-93, 640],
    [-90, 860],
    [-85, 960],
    [-79, 1000],
];

/// Which way over a link a reading was taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Direction {
    /// From the link's first end to its second.
    Forward,
    /// From its second end to its first.
    Reverse,
    /// The reading stands for each of the two.
    Both,
}

/// One reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Sample {
    /// Packets delivered out of 1,000. More counts as 1,000.
    Ratio(u16),
    /// RSSI in dBm, or whatever else the estimator's curve is drawn over.
    Signal(i16),
}

impl Sample {
    /// Lets the estimator match on the kinds without a wildcard.
    #[doc(hidden)]
    pub const fn ratio_or_signal(self) -> Result<u16, i16> {
        match self {
            Self::Ratio(ratio) => Ok(ratio),
            Self::Signal(signal) => Err(signal),
        }
    }

    /// Whether the reading is one that a radio can give.
    pub const fn is_valid(self) -> bool {
        !matches!(self, Self::Ratio(ratio) if ratio > 1000)
    }
}
