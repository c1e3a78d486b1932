//! What a planner gives out.

use serde::{Deserialize, Serialize};

use super::Address;

/// A node's part in the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Route {
    /// The node.
    pub node: Address,
    /// Its hops to a root, or `None` if it is unreachable.
    pub depth: Option<u16>,
    /// Its next hop. A root has none.
    pub parent: Option<Address>,
    /// The neighbour to turn to if that fails.
    pub backup: Option<Address>,
    /// Whether the backup's own route avoids the parent.
    pub backup_avoids_parent: bool,
    /// The number of the plan that last changed the parent, the backup or whether it is reached.
    pub since: u32,
}

impl Route {
    /// A node with no route, for the caller to give it one.
    pub const fn unreachable(node: Address) -> Self {
        Self {
            node,
            depth: None,
            parent: None,
            backup: None,
            backup_avoids_parent: false,
            since: 0,
        }
    }
}

/// Why the plan changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Reason {
    /// No node had a parent.
    #[default]
    Start,
    /// A route had failed, or broke a rule.
    Repair,
    /// A node has come, or come back.
    Join,
    /// A better tree was found.
    Gain,
    /// Only backups differ.
    Backup,
}

/// What a full planner gave up to take a reading or a command.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Dropped {
    /// Unreachable nodes that were forgotten with their links, at most one for each end.
    pub nodes: [Option<Address>; 2],
    /// A link that was forgotten.
    pub link: Option<[Address; 2]>,
    /// There was no room, and the reading or command itself was dropped.
    pub itself: bool,
}

impl Dropped {
    /// Whether all was kept.
    pub fn is_nothing(&self) -> bool {
        *self == Self::default()
    }
}
