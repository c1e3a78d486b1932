//! A network as its owner knows it: labelled nodes, named scenarios and decimal costs.

mod builder;
mod columns;
pub(crate) mod delivery;
mod labels;
mod position;
mod provenance;
mod stored;
pub(crate) mod write;

pub use builder::{NetworkBuilder, NetworkError};
pub use delivery::Delivery;
pub(crate) use labels::Labels;
pub use position::Position;
pub(crate) use provenance::{DropCause, Provenance};

use foldhash::HashMap;

use crate::{Decimal, Message};

/// A graph with one cost for each link and scenario. It may have parallel links, which work both
/// ways unless it has a [`direction`](Self::direction).
///
/// Nodes and links are numbered from 0 in the order in which they were added.
///
/// ```
/// use owatree::Network;
///
/// let mut builder = Network::builder(["day", "night"])?;
/// builder.link("gateway", "barn", [3, 2])?.link("barn", "well", [1, 4])?;
/// let network = builder.build();
/// assert_eq!(network.node_count(), 3);
/// assert_eq!(network.cost(1, 1).to_string(), "4");
/// # Ok::<(), owatree::NetworkError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Network {
    labels: Labels,
    scenarios: Vec<String>,
    ends: Vec<[u32; 2]>,
    rows: Vec<u32>,
    costs: Costs,
    /// The columns that are no scenarios, by name.
    aside: Vec<(String, Costs)>,
    gateways: Vec<u32>,
    /// By scenario, or none at all.
    dead_costs: Vec<Decimal>,
    direction: Option<Direction>,
    names: HashMap<u32, String>,
    positions: HashMap<u32, Position>,
    pub(crate) delivery: Option<Delivery>,
    pub(crate) provenance: Provenance,
}

/// Which way a tree uses the arcs of a directed network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Towards the root: an arc's source is the child
    Up,
    /// Away from the root: an arc's source is the parent
    Down,
}

/// Costs link by link. Most networks have small whole costs, which take a quarter of the room.
#[derive(Clone, Debug)]
pub(crate) enum Costs {
    Small(Vec<i32>),
    Any(Vec<Decimal>),
}

impl Costs {
    pub(crate) fn get(&self, at: usize) -> Decimal {
        match self {
            Self::Small(costs) => costs[at].into(),
            Self::Any(costs) => costs[at],
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Decimal> + Clone {
        let count = match self {
            Self::Small(costs) => costs.len(),
            Self::Any(costs) => costs.len(),
        };
        (0..count).map(|at| self.get(at))
    }

    pub(crate) fn small(&self) -> Option<&[i32]> {
        match self {
            Self::Small(costs) => Some(costs),
            Self::Any(_) => None,
        }
    }
}

impl Network {
    /// What was assumed or dropped in reading, a sentence each.
    pub fn notes(&self) -> &[Message] {
        &self.provenance.notes
    }

    /// Whether the links are made of measurements, so that they are not the input's rows.
    pub fn is_measured(&self) -> bool {
        self.provenance.is_measured
    }

    /// The most nodes that a network may have.
    pub const MAX_NODES: usize = 1_000_000;
    /// The most links that a network may have.
    pub const MAX_LINKS: usize = 10_000_000;
    /// The most scenarios that a network may have. Beyond 256, weights must never rise.
    pub const MAX_SCENARIOS: usize = 4000;
    /// The most costs, links times scenarios, that a network may have.
    pub const MAX_COSTS: usize = 1 << 29;

    /// Starts a network with these scenarios.
    ///
    /// # Errors
    /// If there are none or too many, or two share a name.
    pub fn builder(
        scenarios: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<NetworkBuilder, NetworkError> {
        NetworkBuilder::new(scenarios.into_iter().map(Into::into).collect())
    }

    /// The cost of one transmission that succeeds, if the costs are known to count transmissions.
    pub(crate) fn perfect_cost(&self) -> Option<Decimal> {
        let is_etx = |name: &String| {
            name.to_lowercase()
                .split(|it: char| !it.is_alphabetic())
                .any(|word| word == "etx")
        };
        (self.provenance.counts_transmissions || self.scenarios.iter().all(is_etx))
            .then(|| i64::from(crate::read::perfect_cost_among(self.costs.iter())).into())
    }

    /// The number of nodes, those without links included.
    pub fn node_count(&self) -> usize {
        self.labels.len()
    }

    /// The number of links. Loops are not kept.
    pub fn link_count(&self) -> usize {
        self.ends.len()
    }

    /// The scenarios' names, in the order of each link's costs.
    pub fn scenarios(&self) -> &[String] {
        &self.scenarios
    }

    /// The label of a node.
    ///
    /// # Panics
    /// If there is no such node.
    pub fn label(&self, node: u32) -> &str {
        self.labels.get(node)
    }

    /// The node with this label. Case and leading zeros matter; how Unicode composes accents does not.
    pub fn node(&self, label: &str) -> Option<u32> {
        self.labels.find(label)
    }

    /// The name to show for a node, such as a host name. Only its label identifies it.
    pub fn name(&self, node: u32) -> Option<&str> {
        self.names.get(&node).map(String::as_str)
    }

    /// Sets the name to show for a node.
    pub fn set_name(&mut self, node: u32, name: impl Into<String>) {
        self.names.insert(node, name.into());
    }

    /// Where a node stands. Some nodes may have a position while others have none, or another kind.
    pub fn position(&self, node: u32) -> Option<Position> {
        self.positions.get(&node).copied()
    }

    /// Sets where a node stands. Coordinates that are not finite, or off the globe, leave it nowhere.
    pub fn set_position(&mut self, node: u32, position: Position) {
        match position.is_valid() {
            true => self.positions.insert(node, position),
            false => self.positions.remove(&node),
        };
    }

    /// If each link is an arc from its first end to its second, the way in which a tree uses it.
    pub fn direction(&self) -> Option<Direction> {
        self.direction
    }

    /// The delivery ratios behind the costs, if the input has them.
    pub fn delivery(&self) -> Option<&Delivery> {
        self.delivery.as_ref()
    }

    /// The two nodes of each link.
    pub fn ends(&self) -> &[[u32; 2]] {
        &self.ends
    }

    /// The data row that a link came from, counted from 1. Loops and dropped links use up a row.
    ///
    /// # Panics
    /// If there is no such link.
    pub fn row(&self, link: u32) -> u32 {
        self.rows[link as usize]
    }

    /// The link that came from a data row.
    pub fn link_at_row(&self, row: u32) -> Option<u32> {
        self.rows.binary_search(&row).ok().map(|link| link as u32)
    }

    /// The cost of a link in one scenario.
    ///
    /// # Panics
    /// If there is no such link or scenario.
    pub fn cost(&self, link: u32, scenario: usize) -> Decimal {
        assert!(scenario < self.scenarios.len(), "no scenario {scenario}");
        (self.costs).get(link as usize * self.scenarios.len() + scenario)
    }

    /// The costs of a link, one for each scenario.
    pub fn costs(&self, link: u32) -> impl ExactSizeIterator<Item = Decimal> + Clone {
        (0..self.scenarios.len()).map(move |scenario| self.cost(link, scenario))
    }

    /// All costs, link by link, if they are whole numbers that fit an `i32`.
    pub fn small_costs(&self) -> Option<&[i32]> {
        self.costs.small()
    }

    /// The nodes that the input marks as gateways.
    pub fn gateways(&self) -> &[u32] {
        &self.gateways
    }

    /// The labels of nodes that the input names and the network lacks: those that were excluded,
    /// or have no usable link in the measurements.
    pub fn dropped_nodes(&self) -> impl Iterator<Item = &str> + Clone {
        self.provenance.dropped()
    }

    /// Every cost, link by link.
    pub(crate) fn all_costs(&self) -> &Costs {
        &self.costs
    }

    /// Whether the input names this node, be it dropped or not.
    pub(crate) fn knows(&self, label: &str) -> bool {
        self.node(label).is_some() || self.provenance.drop_cause(label).is_some()
    }

    /// Lets `alias` find the node that has `label`, unless it finds another already.
    pub(crate) fn add_alias(&mut self, alias: &str, label: &str) {
        if let (None, Some(node)) = (self.node(alias), self.node(label)) {
            self.labels.add_alias(alias, node);
        }
    }

    /// A link that costs this much or more in a scenario delivers nothing there, if that is known and
    /// the same in every scenario.
    pub fn dead_cost(&self) -> Option<Decimal> {
        let first = self.dead_costs.first().copied();
        first.filter(|&first| self.dead_costs.iter().all(|&cost| cost == first))
    }

    /// Whether a link is known to deliver nothing in a scenario.
    ///
    /// # Panics
    /// If there is no such link or scenario.
    pub fn is_dead(&self, link: u32, scenario: usize) -> bool {
        let cost = self.cost(link, scenario);
        (self.dead_costs.get(scenario)).is_some_and(|&dead| cost >= dead)
    }

    /// Whether [`is_dead`](Self::is_dead) can tell.
    pub fn knows_dead_links(&self) -> bool {
        !self.dead_costs.is_empty()
    }
}
