//! Assembles a network and holds it to its limits.

use super::{Costs, Direction, Labels, Network, Provenance};
use crate::Decimal;

/// Why a network cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NetworkError {
    /// A network needs at least one scenario.
    #[error("there is no scenario")]
    NoScenarios,
    /// A node needs a label.
    #[error("a node has an empty label")]
    EmptyLabel,
    /// Two scenarios have this name.
    #[error("two scenarios are named {0:?}")]
    RepeatedScenario(String),
    /// A link does not have one cost for each scenario.
    #[error("a link has {found} costs for {expected} scenarios")]
    CostCount {
        /// The number of scenarios.
        expected: usize,
        /// The number of costs.
        found: usize,
    },
    /// One of the limits on [`Network`] was passed.
    #[error("more than the limit of {limit} {what}")]
    TooMany {
        /// What there are too many of.
        what: &'static str,
        /// How many there may be.
        limit: usize,
    },
    /// The links do not fit in memory.
    #[error("there is not enough memory for this input")]
    OutOfMemory,
}

impl NetworkError {
    pub(crate) fn check(count: usize, limit: usize, what: &'static str) -> Result<(), Self> {
        if count > limit {
            return Err(Self::TooMany { what, limit });
        }
        Ok(())
    }
}

/// Builds a [`Network`] link by link; see [`Network::builder`].
#[derive(Clone, Debug)]
pub struct NetworkBuilder {
    network: Network,
    last_row: u32,
}

impl NetworkBuilder {
    pub(super) fn new(scenarios: Vec<String>) -> Result<Self, NetworkError> {
        if scenarios.is_empty() {
            return Err(NetworkError::NoScenarios);
        }
        NetworkError::check(scenarios.len(), Network::MAX_SCENARIOS, "scenarios")?;
        let mut seen = foldhash::HashSet::default();
        if let Some(name) = scenarios.iter().find(|&name| !seen.insert(name)) {
            return Err(NetworkError::RepeatedScenario(name.clone()));
        }
        let network = Network {
            labels: Labels::default(),
            scenarios,
            ends: Vec::new(),
            rows: Vec::new(),
            costs: Costs::Small(Vec::new()),
            aside: Vec::new(),
            gateways: Vec::new(),
            dead_costs: Vec::new(),
            direction: None,
            names: Default::default(),
            positions: Default::default(),
            delivery: None,
            provenance: Provenance::default(),
        };
        Ok(Self {
            network,
            last_row: 0,
        })
    }

    /// Adds a node unless it is there already, and gives its number.
    ///
    /// # Errors
    /// For an empty label, or past [`Network::MAX_NODES`].
    pub fn node(&mut self, label: &str) -> Result<u32, NetworkError> {
        self.network.labels.add(label)
    }

    /// Adds a node if need be, and marks it as a gateway.
    ///
    /// # Errors
    /// For an empty label, or past [`Network::MAX_NODES`].
    pub fn gateway(&mut self, label: &str) -> Result<&mut Self, NetworkError> {
        let node = self.node(label)?;
        self.network.gateways.push(node);
        Ok(self)
    }

    /// Adds a link, and its ends if they are new. A loop adds only its node.
    ///
    /// # Errors
    /// Past a limit, or without one cost for each scenario.
    pub fn link(
        &mut self,
        source: &str,
        target: &str,
        costs: impl IntoIterator<Item = impl Into<Decimal>>,
    ) -> Result<&mut Self, NetworkError> {
        let costs: Vec<Decimal> = costs.into_iter().map(Into::into).collect();
        let expected = self.network.scenarios.len();
        if costs.len() != expected {
            return Err(NetworkError::CostCount {
                expected,
                found: costs.len(),
            });
        }
        let ends = [self.node(source)?, self.node(target)?];
        self.push(ends, &costs)?;
        Ok(self)
    }

    /// Adds a link between known nodes, with one cost for each scenario.
    pub(crate) fn push(&mut self, ends: [u32; 2], costs: &[Decimal]) -> Result<(), NetworkError> {
        debug_assert_eq!(costs.len(), self.network.scenarios.len());
        let links = self.network.link_count() + 1;
        if ends[0] == ends[1] {
            self.skip_row();
            return Ok(());
        }
        NetworkError::check(links, Network::MAX_LINKS, "links")?;
        NetworkError::check(
            links.saturating_mul(costs.len()),
            Network::MAX_COSTS,
            "costs",
        )?;
        let Network {
            ends: all,
            rows,
            costs: table,
            ..
        } = &mut self.network;
        let room = all
            .try_reserve(1)
            .and(rows.try_reserve(1))
            .and(match table {
                Costs::Any(table) => table.try_reserve(costs.len()),
                Costs::Small(table) => table.try_reserve(costs.len()),
            });
        room.map_err(|_| NetworkError::OutOfMemory)?;
        self.skip_row();
        self.network.ends.push(ends);
        self.network.rows.push(self.last_row);
        for &cost in costs {
            self.network.costs.push(cost);
        }
        Ok(())
    }

    /// The network so far.
    pub(crate) fn network(&self) -> &Network {
        &self.network
    }

    /// Counts a data row that gives no link.
    pub(crate) fn skip_row(&mut self) {
        self.last_row = self.last_row.saturating_add(1);
    }

    /// Declares that a link which costs this much or more delivers nothing.
    pub fn dead_cost(&mut self, cost: impl Into<Decimal>) -> &mut Self {
        self.dead_costs(vec![cost.into(); self.network.scenarios.len()])
    }

    /// The same, scenario by scenario.
    pub(crate) fn dead_costs(&mut self, costs: Vec<Decimal>) -> &mut Self {
        self.network.dead_costs = costs;
        self
    }

    /// Makes each link an arc from its source to its target. The way back is another link.
    pub fn directed(&mut self, direction: Direction) -> &mut Self {
        self.network.direction = Some(direction);
        self
    }

    /// The finished network.
    pub fn build(self) -> Network {
        let mut network = self.network;
        network.gateways.sort_unstable();
        network.gateways.dedup();
        network.ends.shrink_to_fit();
        network.rows.shrink_to_fit();
        match &mut network.costs {
            Costs::Small(costs) => costs.shrink_to_fit(),
            Costs::Any(costs) => costs.shrink_to_fit(),
        }
        network
    }
}

impl Costs {
    pub(super) fn push(&mut self, cost: Decimal) {
        match self {
            Self::Any(costs) => costs.push(cost),
            Self::Small(costs) => match cost.to_i64().and_then(|cost| i32::try_from(cost).ok()) {
                Some(small) => costs.push(small),
                None => {
                    *self = Self::Any(
                        costs
                            .iter()
                            .map(|&small| small.into())
                            .chain([cost])
                            .collect(),
                    )
                }
            },
        }
    }
}
