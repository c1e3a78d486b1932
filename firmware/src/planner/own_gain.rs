//! Moves the nodes that gain much for themselves, when the whole network gains too little.
//!
//! A least gain that is a share of the whole would leave one node of a large network on a bad link
//! for good. Such a node takes its route from the search's tree, and the others keep their parents.

use super::network::Network;
use super::routes::{SWITCH_THRESHOLD, parent};
use super::topology::{ArcFlags, Index, NONE};
use crate::estimator::PERFECT_COST;
use crate::hysteresis::MinGain;

/// A quarter of a transmission.
const LEAST_OWN_GAIN: u32 = PERFECT_COST as u32 / 4;

/// Replaces the tree that is marked as wanted by the present one with the routes of those nodes,
/// and says whether there are any. Each new route leads to a root by new routes alone, so no loop forms.
pub(super) fn narrow(network: &mut Network<'_>, min_gain: MinGain, sums_paths: bool) -> bool {
    network.find_distances(&|network, route, above| {
        (network.topology.is(route, ArcFlags::WANTED))
            .then(|| above.saturating_add(network.mean_cost(route)))
    });
    for node in network.topology.all_nodes_mut() {
        node.place.scratch = node.place.up;
    }
    let mut has_moves = false;
    for node in 0..network.topology.node_slots {
        let Some(route) = wanted_route(network, node) else {
            continue;
        };
        let cost = present_cost(network, node, sums_paths);
        let gain = cost.saturating_sub(match sums_paths {
            true => network.distances[node],
            false => network.mean_cost(route),
        });
        if is_much(gain, cost, min_gain) {
            has_moves = true;
            let mut next = Some(route);
            while let Some(route) = next {
                let child = network.topology.tail(route);
                network.topology.nodes[child].place.scratch = route as Index;
                next = wanted_route(network, network.topology.head(route));
            }
        }
    }
    network.topology.clear_marks(ArcFlags::WANTED);
    for node in 0..network.topology.node_slots {
        let route = network.topology.nodes[node].place.scratch;
        if route != NONE {
            network.want(route as usize);
        }
    }
    has_moves
}

/// A node's own cost is noisier than the network's, so it must gain twice the share. RPL's
/// threshold is always enough.
fn is_much(gain: u32, cost: u32, min_gain: MinGain) -> bool {
    gain >= SWITCH_THRESHOLD
        || (gain >= LEAST_OWN_GAIN && min_gain.is_share(gain.into(), 2 * u128::from(cost)))
}

/// The wanted arc from a node to one that is nearer to a root.
fn wanted_route(network: &Network<'_>, node: usize) -> Option<usize> {
    let topology = &network.topology;
    let mut arcs = topology.arcs_from(node);
    core::iter::from_fn(|| arcs.next(topology)).find(|&arc| {
        topology.is(arc, ArcFlags::WANTED)
            && network.distances[topology.head(arc)] < network.distances[node]
    })
}

/// The mean cost of a node's path, or else of its link.
fn present_cost(network: &Network<'_>, mut node: usize, sums_paths: bool) -> u32 {
    let mut cost = 0;
    while let Some(above) = parent(network, node).filter(|_| sums_paths || cost == 0) {
        cost += network.mean_cost(network.topology.nodes[node].place.up as usize);
        node = above;
    }
    cost
}
