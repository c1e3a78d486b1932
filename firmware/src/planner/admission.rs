//! Finding room for new nodes and links, and what to give up when there is none.

use super::liveness::Health;
use super::network::Network;
use super::topology::{ArcFlags, Node, NodeFlags};
use crate::wire::{Address, Dropped};

/// What a link is worth, as a cost: a newcomer takes the place of a link with twice its own.
pub(super) type Claim = u32;

/// The claim of a link that a command names, or that may connect a node.
pub(super) const URGENT: Claim = 0;
/// That of a link that has not delivered. It never takes another's place.
pub(super) const WORTHLESS: Claim = Claim::MAX;

/// Remembers the link to give up next, since finding it takes a pass over all costs.
#[derive(Default)]
pub(super) struct Admission {
    worst: Option<Option<usize>>,
}

impl Admission {
    pub(super) fn forget_worst(&mut self) {
        self.worst = None;
    }

    /// Finds or adds a node. A full planner gives up the unreachable node that it has not heard
    /// for longest, though never `spared`.
    pub(super) fn node(
        &mut self,
        network: &mut Network<'_>,
        (address, spared): (Address, Address),
        claim: Claim,
        dropped: &mut Dropped,
    ) -> Option<usize> {
        let topology = &mut network.topology;
        if let Some(node) = topology
            .find_node(address)
            .or_else(|| topology.add_node(address))
        {
            return Some(node);
        }
        let can_go = |node: &Node| {
            claim != WORTHLESS
                && node.is(NodeFlags::LISTED)
                && !node.is(NodeFlags::PINNED | NodeFlags::REACHED | NodeFlags::REACHABLE)
                && node.address() != spared
                // Its next reading would bring it back, and up.
                && (!node.is(NodeFlags::DOWN) || node.history.is_silent())
        };
        let (slot, oldest) = (topology.all_nodes().iter().enumerate())
            .filter(|(_, node)| can_go(node))
            .max_by_key(|(_, node)| node.history.age)?;
        dropped.nodes[usize::from(dropped.nodes[0].is_some())] = Some(oldest.address());
        topology.remove_node(slot);
        self.forget_worst();
        topology.add_node(address)
    }

    /// Finds or adds the arc between two nodes.
    pub(super) fn arc(
        &mut self,
        network: &mut Network<'_>,
        [from, to]: [Address; 2],
        claim: Claim,
        dropped: &mut Dropped,
    ) -> Option<usize> {
        let tail = self.node(network, (from, to), claim, dropped)?;
        let head = self.node(network, (to, from), claim, dropped)?;
        if let Some(arc) = network.topology.find_arc(tail, head) {
            return Some(arc);
        }
        let arc = match network.topology.vacant_arc() {
            Some(arc) => arc,
            None if claim == WORTHLESS => return None,
            None if is_cut_off(network, tail) || is_cut_off(network, head) => {
                self.evict(network, URGENT, dropped)?
            }
            None => self.evict(network, claim, dropped)?,
        };
        network.topology.put_link(arc, Some([tail, head]));
        network.ratios.forget_link(arc);
        Some(arc)
    }

    fn evict(
        &mut self,
        network: &mut Network<'_>,
        claim: Claim,
        dropped: &mut Dropped,
    ) -> Option<usize> {
        let worst = *self.worst.get_or_insert_with(|| {
            let arcs = (0..network.topology.arc_slots / 2).map(|link| 2 * link);
            arcs.max_by_key(|&arc| claim_of(network, arc))
        });
        let arc = worst.filter(|&arc| claim_of(network, arc) / 2 > claim)?;
        let topology = &mut network.topology;
        dropped.link = Some([arc, arc ^ 1].map(|arc| topology.nodes[topology.tail(arc)].address()));
        topology.remove_link(arc);
        self.forget_worst();
        Some(arc)
    }
}

fn is_cut_off(network: &Network<'_>, node: usize) -> bool {
    let (topology, record) = (&network.topology, &network.topology.nodes[node]);
    (record.is(NodeFlags::LISTED) && !record.is(NodeFlags::REACHABLE) && network.is_alive(node))
        || topology.arcs_from(node).next(topology).is_none()
}

/// A link that the plan or the caller holds, or that is a node's only one, is never given up.
fn claim_of(network: &Network<'_>, arc: usize) -> Claim {
    let topology = &network.topology;
    let is_held = |arc: usize| {
        topology.is(arc, ArcFlags::PINNED | ArcFlags::WANTED | ArcFlags::DOWN)
            || topology.nodes[topology.tail(arc)].place.uses(arc)
    };
    let is_only = |arc: usize| {
        let mut arcs = topology.arcs_from(topology.tail(arc));
        arcs.next(topology)
            .and_then(|_| arcs.next(topology))
            .is_none()
    };
    if !topology.has_arc(arc) || is_held(arc) || is_held(arc ^ 1) {
        return URGENT;
    }
    match network.health(arc).min(network.health(arc ^ 1)) {
        Health::Dead => WORTHLESS,
        Health::OneWay | Health::Unheard | Health::Stale => WORTHLESS / 2,
        Health::Working if is_only(arc) || is_only(arc ^ 1) => URGENT,
        Health::Working if network.is_directed() => {
            network.mean_cost(arc).min(network.mean_cost(arc ^ 1))
        }
        Health::Working => network.mean_cost(arc),
    }
}
