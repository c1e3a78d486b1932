//! What arrives along a tree's routes, modelled from the links' delivery ratios.
//!
//! Tries are taken to fail independently, and a hop gives up after the allowed number.

use crate::graph::RootedTree;
use crate::model::rules::Rules;
use crate::names::distinct;
use crate::{Delivery, Direction, Figure};

/// How packets fare in one scenario, or on a radio that hops over all of them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PacketDelivery {
    /// The share of each node's packets that arrives; 1 for a root, and 0 from a stand-in root down.
    pub by_node: Vec<f64>,
    /// The share of all traffic that arrives. Roots send none.
    pub mean: f64,
    /// The first of the nodes, roots aside, of whose packets the least share arrives.
    pub worst_node: u32,
    /// All transmissions over the packets that arrive; none if no packet does.
    pub transmissions: Option<f64>,
    /// The nodes of whose packets none arrives, rising.
    pub cut_off: Vec<u32>,
}

/// The roots of a tree, and what arrives at them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Arrivals {
    /// The user's own roots, rising.
    pub(crate) gateways: Vec<u32>,
    /// Rising.
    pub(crate) stand_ins: Vec<u32>,
    pub(crate) by_scenario: Vec<PacketDelivery>,
}

impl PacketDelivery {
    /// One for each scenario, and one for a hopping radio if they are channels. None without
    /// ratios, or if all nodes are roots. A node that the tree does not join to one of the user's
    /// roots delivers nothing.
    pub(crate) fn of_tree(rules: &Rules<'_>, tree: &[u32]) -> (Arrivals, Option<Self>) {
        let (network, gateways) = (rules.network, &rules.roots[..rules.gateways]);
        let nodes = network.node_count();
        let arrivals = |by_scenario| Arrivals {
            gateways: distinct(gateways.to_vec()),
            stand_ins: distinct(rules.stand_ins().to_vec()),
            by_scenario,
        };
        let Some(links) = network.delivery().filter(|_| gateways.len() < nodes) else {
            return (arrivals(Vec::new()), None);
        };
        let shape = &RootedTree::of(nodes, network.ends(), tree, gateways);
        let mut traffic: Vec<f64> = rules.traffic.iter().map(Figure::to_f64).collect();
        // Where nobody sends, every node counts alike.
        if senders(shape).all(|node| traffic[node as usize] == 0.0) {
            traffic.fill(1.0);
        }
        let is_down = network.direction() == Some(Direction::Down);
        let along =
            |success: &dyn Fn(u32) -> f64| Self::along(links, shape, &traffic, is_down, success);
        let scenarios = 0..network.scenarios().len();
        // Each try is on another channel, so the chances pool.
        let pooled = |link| {
            scenarios
                .clone()
                .map(|at| links.success(link, at))
                .sum::<f64>()
                / scenarios.len() as f64
        };
        let each = scenarios
            .clone()
            .map(|at| along(&|link| links.success(link, at)));
        (
            arrivals(each.collect()),
            links.are_channels().then(|| along(&pooled)),
        )
    }

    /// `success` is the chance of one try over a link.
    fn along(
        links: &Delivery,
        shape: &RootedTree,
        traffic: &[f64],
        is_down: bool,
        success: &dyn Fn(u32) -> f64,
    ) -> Self {
        let (mut by_node, mut tries) = (vec![0.0; traffic.len()], vec![0.0; traffic.len()]);
        shape
            .order
            .iter()
            .for_each(|&node| by_node[node as usize] = 1.0);
        let mut transmitted = 0.0;
        for (node, hop) in shape.top_down() {
            let (parent, chance) = (hop.to as usize, success(hop.link));
            let crosses = links.within_tries(chance);
            let own_tries = if crosses > 0.0 {
                crosses / chance
            } else {
                links.tries().into()
            };
            by_node[node] = by_node[parent] * crosses;
            // A packet that is lost costs nothing on the hops after that.
            tries[node] = match is_down {
                true => tries[parent] + by_node[parent] * own_tries,
                false => own_tries + crosses * tries[parent],
            };
            transmitted += traffic[node] * tries[node];
        }
        let sent: f64 = senders(shape).map(|node| traffic[node as usize]).sum();
        let share = |node: &u32| by_node[*node as usize];
        let arrived: f64 = senders(shape)
            .map(|node| traffic[node as usize] * share(&node))
            .sum();
        Self {
            mean: arrived / sent,
            worst_node: senders(shape)
                .min_by(|left, right| f64::total_cmp(&share(left), &share(right)))
                .unwrap_or(0),
            transmissions: Some(transmitted / arrived).filter(|ratio| ratio.is_finite()),
            cut_off: senders(shape).filter(|node| share(node) == 0.0).collect(),
            by_node,
        }
    }

    /// The share of the worst node's packets that arrives.
    pub fn worst(&self) -> f64 {
        self.by_node[self.worst_node as usize]
    }
}

/// Every node but the roots.
fn senders(shape: &RootedTree) -> impl Iterator<Item = u32> {
    (0..shape.depth.len() as u32).filter(|&node| shape.depth[node as usize] > 0)
}
