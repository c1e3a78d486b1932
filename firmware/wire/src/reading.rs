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

/// One reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Sample {
    /// Packets delivered out of 1,000. More counts as 1,000.
    Ratio(u16),
    /// RSSI in dBm, or whatever else the estimator's curve is drawn over.
    Signal(i16),
    /// 128 times the expected transmissions until one is acknowledged, as RPL stores it.
    /// 65,535 says that none ever is.
    Etx(u16),
    /// What a link layer has counted since the last such reading.
    Counts {
        /// Transmissions, retries included.
        attempts: u16,
        /// How many of them were acknowledged.
        acknowledged: u16,
    },
}

/// What a [`Sample`] says of delivery. It lets the estimator match without a wildcard.
#[doc(hidden)]
pub enum Evidence {
    Signal(i16),
    /// A delivery ratio, as a fraction.
    OneWay([u16; 2]),
    /// The same for a packet and its acknowledgement.
    RoundTrip([u16; 2]),
}

impl Sample {
    #[doc(hidden)]
    pub const fn evidence(self) -> Evidence {
        match self {
            Self::Signal(signal) => Evidence::Signal(signal),
            Self::Ratio(ratio) => Evidence::OneWay([ratio, 1000]),
            Self::Etx(u16::MAX) => Evidence::RoundTrip([0, 1]),
            Self::Etx(etx) => Evidence::RoundTrip([128, etx]),
            Self::Counts {
                attempts,
                acknowledged,
            } => Evidence::RoundTrip([acknowledged, attempts]),
        }
    }

    /// Whether the reading is one that a radio can give.
    pub const fn is_valid(self) -> bool {
        match self.evidence() {
            Evidence::Signal(_) => true,
            Evidence::OneWay([part, whole]) | Evidence::RoundTrip([part, whole]) => part <= whole,
        }
    }
}

/// A node's name in a planner: an EUI-64, a short address or any other number.
pub type Address = u64;

/// A sample, with the nodes that it was taken between.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// The node that transmitted.
    pub from: Address,
    /// The node that it transmitted to.
    pub to: Address,
    /// The channel, time of day or other scenario, from 0. `None` stands for each of them.
    pub scenario: Option<u8>,
    /// Seconds on any clock. It is compared only with other readings from the same node.
    pub time: u32,
    /// What was measured.
    pub sample: Sample,
}

impl Reading {
    /// A reading for every scenario.
    pub const fn new(time: u32, from: Address, to: Address, sample: Sample) -> Self {
        Self {
            from,
            to,
            scenario: None,
            time,
            sample,
        }
    }

    /// Confines it to one scenario.
    #[must_use]
    pub const fn in_scenario(mut self, scenario: u8) -> Self {
        self.scenario = Some(scenario);
        self
    }
}
