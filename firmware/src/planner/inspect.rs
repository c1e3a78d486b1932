//! What the planner knows of a link, a route or a node without one.

use super::Planner;
use super::liveness::Health;
use super::topology::{NONE, NodeFlags};
use crate::wire::Address;

/// What the readings say of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Estimate {
    /// 128 times the expected transmissions.
    pub cost: u32,
    /// False if it is dead, stale, never heard, declared down or forbidden.
    pub is_working: bool,
}

/// Why the plan gives a node no route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unreachable {
    /// It has been declared down.
    Down,
    /// Nothing has been heard of it for too long.
    Silent,
    /// It has no link that may be used.
    NoLink,
    /// Its neighbours have no route either.
    CutOff,
    /// A neighbour has a route, but the limits leave no room below it.
    Limits,
}

impl Planner<'_> {
    /// The estimate of the link from a node to a possible parent, in one of the criterion's
    /// scenarios or as the mean over them. `None` if there is no such link or scenario.
    pub fn estimate(
        &self,
        node: Address,
        parent: Address,
        scenario: Option<usize>,
    ) -> Option<Estimate> {
        let (network, topology) = (&self.network, &self.network.topology);
        let route = topology.find_arc(topology.find_node(node)?, topology.find_node(parent)?)?;
        Some(Estimate {
            cost: match scenario {
                None => network.mean_cost(route),
                Some(pool) if pool < network.ratios.pools => {
                    network.ratios.cost(network.carrier(route), pool)
                }
                Some(_) => return None,
            },
            is_working: network.health(route) == Health::Working,
        })
    }

    /// The sum of the mean estimates along a node's route, if the plan gives it one.
    pub fn route_cost(&self, node: Address) -> Option<u32> {
        let topology = &self.network.topology;
        let (mut slot, mut cost) = (topology.find_node(node)?, 0);
        while topology.nodes[slot].place.up != NONE {
            let route = topology.nodes[slot].place.up as usize;
            (slot, cost) = (topology.head(route), cost + self.network.mean_cost(route));
        }
        topology.nodes[slot].is(NodeFlags::REACHED).then_some(cost)
    }

    /// `None` unless the plan lists the node as unreachable.
    pub fn why_unreachable(&self, node: Address) -> Option<Unreachable> {
        let (network, topology) = (&self.network, &self.network.topology);
        let slot = topology.find_node(node)?;
        let record = &topology.nodes[slot];
        if !record.is(NodeFlags::LISTED) || record.is(NodeFlags::REACHED) {
            return None;
        } else if record.is(NodeFlags::DOWN) {
            return Some(Unreachable::Down);
        } else if record.history.is_silent() {
            return Some(Unreachable::Silent);
        }
        let (mut arcs, mut cause) = (topology.arcs_from(slot), Unreachable::NoLink);
        while let Some(route) = arcs.next(topology) {
            if network.health(route) != Health::Dead {
                if topology.nodes[topology.head(route)].is(NodeFlags::REACHED) {
                    return Some(Unreachable::Limits);
                }
                cause = Unreachable::CutOff;
            }
        }
        Some(cause)
    }
}
