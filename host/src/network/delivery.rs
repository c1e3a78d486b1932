//! The delivery ratios from which a network's costs were made.

/// How well each link delivers in each scenario; see [`Network::delivery`](crate::Network::delivery).
#[derive(Clone, Debug)]
pub struct Delivery {
    pub(crate) scenarios: usize,
    pub(crate) tries: u32,
    pub(crate) are_channels: bool,
    /// Link by link, as costs are.
    pub(crate) cells: Vec<LinkDelivery>,
}

/// One link in one scenario.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LinkDelivery {
    pub(crate) ratios: [Option<f64>; 2],
    pub(crate) success: f64,
}

impl Delivery {
    /// The transmissions allowed for a hop, unless the reader is told otherwise.
    pub const DEFAULT_TRIES: u32 = 4;

    /// The transmissions allowed for a hop.
    pub fn tries(&self) -> u32 {
        self.tries
    }

    /// Whether the scenarios are radio channels, over which a radio could hop.
    pub fn are_channels(&self) -> bool {
        self.are_channels
    }

    /// The measured ratios from a link's first end to its second, and back.
    ///
    /// # Panics
    /// If there is no such link or scenario.
    pub fn ratios(&self, link: u32, scenario: usize) -> [Option<f64>; 2] {
        self.of_link(link)[scenario].ratios
    }

    /// The chance that one transmission succeeds: both ratios as they were combined for the cost,
    /// or an arc's own. Where nothing was measured, it is the chance that the cost stands for.
    ///
    /// # Panics
    /// If there is no such link or scenario.
    pub fn success(&self, link: u32, scenario: usize) -> f64 {
        self.of_link(link)[scenario].success
    }

    /// The share of packets that cross a hop within the tries, if each try has this chance.
    pub fn within_tries(&self, success: f64) -> f64 {
        within_tries(success, self.tries)
    }

    fn of_link(&self, link: u32) -> &[LinkDelivery] {
        &self.cells[link as usize * self.scenarios..][..self.scenarios]
    }
}

pub(crate) fn within_tries(success: f64, tries: u32) -> f64 {
    1.0 - (1.0 - success).powf(tries.into())
}
