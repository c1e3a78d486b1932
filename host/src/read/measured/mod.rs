//! Directed measurements, from logs, traces and snapshots, and how they become costs.

pub(super) mod columns;
mod cost;
mod links;
pub(super) mod log;
pub(super) mod meshviewer;
mod netjson;
mod ratio;
pub(super) mod snapshot;
mod tally;

use foldhash::HashMap;
use indexmap::IndexSet;

pub(super) use cost::PERFECT_COST;
pub(crate) use cost::perfect_cost_among;
pub use ratio::RatioTable;
pub(super) use tally::to_twelve_digits;

use self::cost::Rule;
use self::ratio::Scale;
use self::tally::Tally;
use super::ReadOptions;
use super::details::Details;
use crate::network::{DropCause, Labels};
use crate::{Decimal, Network, NetworkError, Result};

/// A sender, a receiver and a scenario.
type Key = (u32, u32, u32);

/// Numbers by their value, and then other labels.
pub(super) fn label_order(label: &str) -> (u64, &str) {
    (label.parse().unwrap_or(u64::MAX), label)
}

/// What was measured from each node to each other in each scenario.
#[derive(Default)]
pub(super) struct Measurements {
    labels: Labels,
    /// For a radio that hops, these are its channels, over again for each of the `periods`.
    scenarios: IndexSet<String>,
    /// The scenarios of a radio that hops, if time splits the log.
    periods: Vec<String>,
    tallies: HashMap<Key, Tally>,
    gateways: Vec<u32>,
    /// Why a node may be left without links, where that is not that they are dead.
    drop_causes: HashMap<u32, DropCause>,
    loops: usize,
    details: Details,
    are_channels: bool,
    /// Whether values that are costs are known to count transmissions.
    is_etx: bool,
    /// Whether every node logs all that it hears, so that a direction without a row may be one that fails.
    logs_all: bool,
    /// Further names of nodes.
    aliases: Vec<(String, u32)>,
}

impl Measurements {
    fn scenario(&mut self, name: &str, options: &ReadOptions) -> Result<u32> {
        let scenario = self
            .scenarios
            .get_index_of(name)
            .unwrap_or_else(|| self.scenarios.insert_full(name.to_owned()).0);
        if options.scenarios.is_empty() && !options.hopping {
            NetworkError::check(scenario + 1, Network::MAX_SCENARIOS, "scenarios")?;
        }
        Ok(scenario as u32)
    }

    fn ends(&mut self, labels: [&str; 2]) -> Result<[u32; 2]> {
        Ok([self.labels.add(labels[0])?, self.labels.add(labels[1])?])
    }

    /// The tally from one node to another. Asking for it makes the pair a candidate link.
    fn tally(&mut self, [from, to]: [u32; 2], scenario: u32) -> Result<&mut Tally> {
        NetworkError::check(
            self.tallies.len(),
            2 * Network::MAX_LINKS,
            "measured directions, over all scenarios",
        )?;
        self.loops += usize::from(from == to);
        Ok(self.tallies.entry((from, to, scenario)).or_default())
    }

    /// The rule for these measurements. `broken` is the cost that the format writes for a dead link.
    fn rule(
        &self,
        scale: &Scale<'_>,
        broken: Option<Decimal>,
        options: &ReadOptions,
    ) -> Result<Rule> {
        let highest = self
            .tallies
            .values()
            .filter_map(Tally::highest)
            .max()
            .unwrap_or_default();
        Rule::new(scale.gives_ratios(), highest, broken, options)
    }
}
