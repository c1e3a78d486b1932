//! Each node's backup: a working link over which it can move, with all below it, within the limits.
//!
//! When a parent dies, all its children take their backups at once. So that they form no loop, a
//! backup below a sibling must not lead back through the backups that are chosen already.

use super::liveness::Health;
use super::network::{FAR, Network};
use super::routes::{PREFERENCE_SHIFT, SWITCH_THRESHOLD, parent};
use super::topology::{Index, NONE, NodeFlags};
use crate::estimator::PERFECT_COST;

/// Where a backup leads once the parent has died, from the best.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Way {
    /// To a root, since its route avoids the parent.
    Direct,
    /// To a root, over the backups of siblings.
    OverSiblings,
    /// Nowhere: it serves only if just the link to the parent fails.
    DeadEnd,
    Loop,
}

/// Chooses for a tree that has just grown in this `order`, and says whether any backup has changed.
/// A node stays marked as scanned until it has its backup.
pub(super) fn choose(network: &mut Network<'_>, order: &[Index], plan: u32) -> bool {
    find_deepest(network, order);
    // The roots come first. With the only one dead there is no traffic to protect.
    let has_one_root = (order.get(1)).is_none_or(|&next| parent(network, next as usize).is_some());
    let (mut has_changed, mut worst) = (false, Way::OverSiblings);
    loop {
        let mut has_progressed = false;
        for node in 0..network.topology.node_slots {
            let record = &network.topology.nodes[node];
            let backup = match parent(network, node) {
                Some(_) if !record.is(NodeFlags::SCANNED) => continue,
                Some(parent) => match has_one_root && record.place.depth == 1 {
                    true => best(network, [node, parent], None),
                    false => best(network, [node, parent], Some(worst)),
                },
                None => Some(NONE),
            };
            let Some(backup) = backup else { continue };
            let record = &mut network.topology.nodes[node];
            has_progressed |= record.is(NodeFlags::SCANNED);
            record.flags.remove(NodeFlags::SCANNED);
            if { record.place.backup } != backup {
                (record.place.backup, record.place.since) = (backup, plan);
                has_changed = true;
            }
        }
        match worst {
            Way::OverSiblings if has_progressed => {}
            Way::OverSiblings => worst = Way::DeadEnd,
            _ => return has_changed,
        }
    }
}

/// Writes into each node's scratch how deep it may be, for all below it to keep their limits.
fn find_deepest(network: &mut Network<'_>, order: &[Index]) {
    for &node in order {
        let limit = network.depth_limit(node as usize).min(u16::MAX.into());
        network.topology.nodes[node as usize].place.scratch = limit as Index;
    }
    for &node in order.iter().rev() {
        if let Some(parent) = parent(network, node as usize) {
            let above = network.topology.nodes[node as usize].place.scratch - 1;
            let place = &mut network.topology.nodes[parent].place;
            place.scratch = above.min(place.scratch);
        }
    }
}

/// The child of `relay` that `node` is or lies below.
pub(super) fn child_towards(network: &Network<'_>, relay: usize, mut node: usize) -> Option<usize> {
    let nodes = &network.topology.nodes;
    for _ in nodes[relay].place.depth + 1..nodes[node].place.depth {
        node = network.topology.head(nodes[node].place.up as usize);
    }
    (parent(network, node) == Some(relay)).then_some(node)
}

/// Follows the backups of the siblings of `node`, from the one that its own backup lies below.
fn way(network: &Network<'_>, [node, parent]: [usize; 2], mut sibling: usize) -> Way {
    while sibling != node {
        let record = &network.topology.nodes[sibling];
        if record.is(NodeFlags::SCANNED) || { record.place.backup } == NONE {
            return Way::DeadEnd;
        }
        let backup = network.topology.head(record.place.backup as usize);
        match child_towards(network, parent, backup) {
            Some(next) => sibling = next,
            None => return Way::OverSiblings,
        }
    }
    Way::Loop
}

/// The cheapest backup of the best way, or `None` if the node must wait for its siblings to get one
/// as good as `worst`. Without that, the parent's death is not considered.
fn best(network: &Network<'_>, [node, parent]: [usize; 2], worst: Option<Way>) -> Option<Index> {
    let (topology, place) = (&network.topology, network.topology.nodes[node].place);
    let (mut best, mut may_wait) = ((FAR, NONE), false);
    let mut arcs = topology.arcs_from(node);
    while let Some(arc) = arcs.next(topology) {
        let other = topology.head(arc);
        let record = &topology.nodes[other];
        if other == parent
            || !record.is(NodeFlags::REACHED)
            || Index::from(record.place.depth) >= place.scratch
        {
            continue;
        }
        let way = match child_towards(network, parent, other) {
            None => Way::Direct,
            Some(sibling) if sibling == node => continue,
            Some(_) if worst.is_none() => Way::DeadEnd,
            Some(sibling) => way(network, [node, parent], sibling),
        };
        if worst.is_some_and(|worst| way > worst) {
            may_wait |= way == Way::DeadEnd;
            continue;
        }
        let threshold = u32::from(arc != place.backup as usize) * SWITCH_THRESHOLD;
        let key = (way as u32) << PREFERENCE_SHIFT | (network.distances[other] + threshold);
        // The dearer tests come last.
        if key + u32::from(PERFECT_COST) < best.0
            && u32::from(record.place.children) < network.child_limit(other)
            && network.health(arc) == Health::Working
        {
            best = best.min((key + network.mean_cost(arc), arc as Index));
        }
    }
    (best.1 != NONE || !may_wait).then_some(best.1)
}
