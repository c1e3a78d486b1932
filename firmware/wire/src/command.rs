//! What a planner is told, besides readings.

use serde::{Deserialize, Serialize};

use super::Address;

/// A fact about the network. One that names a new node or link adds it, unless it takes away.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Command {
    /// Replaces a node's rules.
    SetNode(Address, NodeRules),
    /// Replaces the rule of the link between two nodes.
    SetLink([Address; 2], LinkRule),
    /// The node has failed. It stays down, whatever is reported of it, until `NodeUp`.
    NodeDown(Address),
    /// Takes `NodeDown` back.
    NodeUp(Address),
    /// The same for a link.
    LinkDown([Address; 2]),
    /// Takes `LinkDown` back.
    LinkUp([Address; 2]),
    /// Forgets a node and its links.
    RemoveNode(Address),
    /// Forgets a link.
    RemoveLink([Address; 2]),
    /// Names a route that is already in use, so that a plan leaves it only for a reason.
    SetParent {
        /// The child.
        node: Address,
        /// Its next hop.
        parent: Address,
    },
    /// Says what a node can afford to relay. `SetNode` leaves this as it is.
    SetRelay {
        /// The node.
        node: Address,
        /// Whether it is on mains power, so that its energy does not count.
        mains: bool,
        /// The most traffic that it relays for others, in place of the general limit.
        max_load: Option<u32>,
    },
}

/// One node's role and limits. A limit takes the place of the planner's general one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NodeRules {
    /// Whether it is a gateway.
    pub root: bool,
    /// How many times its path counts.
    pub traffic: u32,
    /// The most children; 0 makes it a leaf.
    pub max_children: Option<u16>,
    /// The most links, that to its parent included.
    pub max_degree: Option<u16>,
    /// The most hops to a root.
    pub max_depth: Option<u16>,
}

impl NodeRules {
    /// A node that may relay, with a traffic of 1 and no limits of its own.
    pub const RELAY: Self = Self {
        root: false,
        traffic: 1,
        max_children: None,
        max_degree: None,
        max_depth: None,
    };

    /// A gateway.
    pub const ROOT: Self = Self {
        root: true,
        ..Self::RELAY
    };

    /// A node that relays for no other.
    pub const LEAF: Self = Self {
        max_children: Some(0),
        ..Self::RELAY
    };
}

/// Whether a plan uses a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum LinkRule {
    /// If it pays.
    Free,
    /// Always, until it fails.
    Required,
    /// Never.
    Forbidden,
}

/// Which direction's delivery a link costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Flow {
    /// A packet's and its acknowledgement's.
    #[default]
    Both,
    /// That from child to parent.
    Up,
    /// That from parent to child.
    Down,
}
