//! The plan in force: each node's parent and backup, and how they change.

use bytemuck::{Pod, Zeroable};

use super::backups;
use super::liveness::Health;
use super::network::{FAR, Network};
use super::topology::{ArcFlags, Index, NONE, NodeFlags};
use crate::estimator::PERFECT_COST;
use crate::wire::{Reason, Route};

/// RPL's threshold for changing parent: one and a half transmissions.
pub(super) const SWITCH_THRESHOLD: u32 = 192;

/// A key has a route's [`Preference`] in its top bits, then a depth, and then a cost.
pub(super) const PREFERENCE_SHIFT: u32 = 28;
const DEPTH_SHIFT: u32 = 20;
const COST_MASK: u32 = (1 << DEPTH_SHIFT) - 1;

/// Longer paths count as this, which leaves a key room for one more link and the threshold.
const LONGEST: u32 = COST_MASK - 2 * u16::MAX as u32;

/// A node's place in the plan.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(2))]
pub(super) struct Place {
    pub(super) since: u32,
    /// The arcs to its parent and its backup.
    pub(super) up: Index,
    pub(super) backup: Index,
    pub(super) depth: u16,
    pub(super) children: u16,
    /// For whichever pass is running. While a tree grows, its best route so far.
    pub(super) scratch: Index,
}

impl Place {
    pub(super) const NOWHERE: Self = Self {
        since: 0,
        up: NONE,
        backup: NONE,
        depth: 0,
        children: 0,
        scratch: NONE,
    };

    pub(super) fn uses(&self, arc: usize) -> bool {
        self.up as usize == arc || self.backup as usize == arc
    }

    /// A lost backup counts as changed at the next plan, whatever takes its slot.
    pub(super) fn forget(&mut self, arc: usize) {
        if self.up as usize == arc {
            self.up = NONE;
        } else if self.backup as usize == arc {
            self.backup = LOST;
        }
    }
}

const LOST: Index = NONE - 1;

/// Which routes a repair takes first. An orphan is a node whose own route has failed; its
/// descendants move only if it cannot.
#[derive(Clone, Copy)]
enum Preference {
    Required,
    Wanted,
    Present,
    OrphansBackup,
    OrphansOther,
    Backup,
    Other,
    OneWay,
    PresentDoubtful,
    Doubtful,
}

pub(super) struct Routes<'m> {
    /// The nodes that have a route, each after its parent.
    order: &'m mut [Index],
    reached: usize,
    pub(super) number: u32,
    pub(super) reason: Reason,
    /// Whether the next change starts a new reason.
    is_settled: bool,
    has_changed: bool,
    sums_paths: bool,
}

/// What a repair did to the parents.
#[derive(Clone, Copy, Default)]
pub(super) struct Repair {
    pub(super) has_changed: bool,
    /// There was no tree, or some of it had to go.
    pub(super) was_broken: bool,
}

impl<'m> Routes<'m> {
    pub(super) fn new(order: &'m mut [Index], sums_paths: bool) -> Self {
        Self {
            order,
            reached: 0,
            number: 0,
            reason: Reason::Start,
            is_settled: true,
            has_changed: false,
            sums_paths,
        }
    }

    /// Makes the next plan a new one, for this reason unless there is a weightier.
    pub(super) fn note(&mut self, reason: Reason) {
        if core::mem::take(&mut self.is_settled) || (reason as u8) < self.reason as u8 {
            self.reason = reason;
        }
        self.has_changed = true;
    }

    /// Ends a search: changes count from here. Says whether the links differ from the last time.
    pub(super) fn settle(&mut self, network: &mut Network<'_>) -> bool {
        let mut differs = false;
        for arc in 0..network.topology.arc_slots {
            let is_route = |arc: usize| is_route(network, arc);
            let is_used = is_route(arc) || (!network.is_directed() && is_route(arc ^ 1));
            differs |= is_used != network.topology.is(arc, ArcFlags::SETTLED);
            network.topology.arcs[arc]
                .flags
                .set(ArcFlags::SETTLED, is_used);
        }
        self.is_settled = !self.has_changed;
        differs
    }

    /// Gives every node that it can a route within the limits, changing as few as it can.
    pub(super) fn repair(&mut self, network: &mut Network<'_>) -> Repair {
        self.grow(network, &preference);
        let topology = &network.topology;
        let is_taken =
            |arc: usize| topology.nodes[topology.tail(arc)].place.scratch as usize == arc;
        let (mut repair, mut had_tree) = (Repair::default(), false);
        for arc in (0..topology.arc_slots).filter(|&arc| topology.is(arc, ArcFlags::WANTED)) {
            had_tree = true;
            repair.was_broken |= !is_taken(arc) && !is_taken(arc ^ 1);
        }
        for node in topology.all_nodes() {
            let Place { up, scratch, .. } = node.place;
            had_tree |= node.is(NodeFlags::REACHED) && !node.is_root();
            repair.has_changed |= node.is(NodeFlags::KNOWN) && up != scratch;
            repair.was_broken |= node.is(NodeFlags::REACHED) && up != scratch;
        }
        repair.was_broken |= !had_tree;
        self.commit(
            network,
            if had_tree && self.number > 0 {
                Reason::Repair
            } else {
                Reason::Start
            },
        );
        repair
    }

    /// Takes the tree whose arcs are marked as wanted.
    pub(super) fn adopt(&mut self, network: &mut Network<'_>) {
        self.grow(network, &|network, route| {
            (network.topology.is(route, ArcFlags::WANTED)).then_some(Preference::Wanted)
        });
        self.commit(network, Reason::Gain);
    }

    /// Grows a tree from the roots within the limits, by the most preferred route each time and
    /// among those the cheapest. Leaves each node's route in its scratch, and the cost that
    /// its children would share as its distance.
    fn grow(
        &mut self,
        network: &mut Network<'_>,
        prefer: &dyn Fn(&Network<'_>, usize) -> Option<Preference>,
    ) {
        let (slots, sums_paths) = (network.topology.node_slots, self.sums_paths);
        let limits_depth = (0..slots).any(|node| network.depth_limit(node) < slots as u32);
        let has_room = |network: &Network<'_>, parent: usize| {
            u32::from(network.topology.nodes[parent].place.children) < network.child_limit(parent)
        };
        let consider = |network: &mut Network<'_>, route: usize| {
            let (child, parent) = (network.topology.tail(route), network.topology.head(route));
            let (above, below) = (
                &network.topology.nodes[parent],
                &network.topology.nodes[child],
            );
            if !above.is(NodeFlags::SCANNED)
                || below.is(NodeFlags::SCANNED)
                || !below.is(NodeFlags::REACHABLE)
            {
                return;
            }
            let depth = above.place.depth;
            let Some(preference) = prefer(network, route) else {
                return;
            };
            // Growing layer by layer leaves the most room under a limit on depth.
            let layer = if limits_depth {
                u32::from(depth.min(u8::MAX.into()))
            } else {
                0
            };
            let key = (preference as u32) << PREFERENCE_SHIFT
                | layer << DEPTH_SHIFT
                | network.distances[parent];
            if key + u32::from(PERFECT_COST) < network.distances[child]
                && u32::from(depth) < network.depth_limit(child)
                && has_room(network, parent)
            {
                let key = key + network.mean_cost(route);
                if key < network.distances[child] {
                    network.shorten(child, key);
                    network.topology.nodes[child].place.scratch = route as Index;
                }
            }
        };

        network.start_from_roots();
        for node in network.topology.all_nodes_mut() {
            (node.place.scratch, node.place.depth, node.place.children) = (NONE, 0, 0);
        }
        self.reached = 0;
        while let Some(node) = network.scan_nearest() {
            let route = network.topology.nodes[node].place.scratch as usize;
            let mut is_attached = true;
            if route != NONE as usize {
                let parent = network.topology.head(route);
                is_attached = has_room(network, parent);
                let nodes = &mut network.topology.nodes;
                if is_attached {
                    nodes[parent].place.children += 1;
                    nodes[node].place.depth = nodes[parent].place.depth + 1;
                } else {
                    nodes[node].flags.remove(NodeFlags::SCANNED);
                    (nodes[node].place.scratch, network.distances[node]) = (NONE, FAR);
                }
            }
            if is_attached {
                let distance = if sums_paths {
                    network.distances[node] & COST_MASK
                } else {
                    0
                };
                network.distances[node] = distance.min(LONGEST);
                self.order[self.reached] = node as Index;
                self.reached += 1;
            }
            // A node whose parent has filled up meanwhile looks for another.
            let mut arcs = network.topology.arcs_from(node);
            while let Some(arc) = arcs.next(&network.topology) {
                consider(network, arc ^ usize::from(is_attached));
            }
        }
    }

    /// Makes the grown tree the plan. `reason` is that of the nodes that it moves.
    fn commit(&mut self, network: &mut Network<'_>, reason: Reason) {
        let number = self.number.wrapping_add(1).max(1);
        network.topology.clear_marks(ArcFlags::WANTED);
        for node in network.topology.all_nodes_mut() {
            let (was_reached, is_reached) =
                (node.is(NodeFlags::REACHED), node.is(NodeFlags::SCANNED));
            let is_same = { node.place.up } == { node.place.scratch } && was_reached == is_reached;
            if node.is(NodeFlags::KNOWN) && !(is_same && node.is(NodeFlags::LISTED)) {
                (node.place.up, node.place.since) = (node.place.scratch, number);
                node.flags.set(NodeFlags::REACHED, is_reached);
                node.flags.insert(NodeFlags::LISTED);
                node.flags.remove(NodeFlags::NEEDS_DOUBTFUL);
                self.note(if was_reached || reason == Reason::Start {
                    reason
                } else {
                    Reason::Join
                });
            }
        }

        if backups::choose(network, &self.order[..self.reached], number) {
            self.note(Reason::Backup);
        }
        if core::mem::take(&mut self.has_changed) {
            self.number = number;
        }
    }

    /// The nodes that the plan lists: those with a route from the top down, and then the others.
    pub(super) fn listed<'s>(
        &'s self,
        network: &'s Network<'_>,
    ) -> impl Iterator<Item = usize> + 's {
        let nodes = network.topology.all_nodes();
        let is_unreachable = |&node: &usize| {
            nodes[node].is(NodeFlags::LISTED) && !nodes[node].is(NodeFlags::REACHED)
        };
        (self.order[..self.reached].iter().map(|&node| node as usize))
            .chain((0..nodes.len()).filter(is_unreachable))
    }
}

pub(super) fn is_route(network: &Network<'_>, arc: usize) -> bool {
    let topology = &network.topology;
    topology.has_arc(arc) && topology.nodes[topology.tail(arc)].place.up as usize == arc
}

pub(super) fn parent(network: &Network<'_>, node: usize) -> Option<usize> {
    let up = network.topology.nodes[node].place.up;
    (up != NONE).then(|| network.topology.head(up as usize))
}

fn preference(network: &Network<'_>, route: usize) -> Option<Preference> {
    let topology = &network.topology;
    let child = &topology.nodes[topology.tail(route)];
    let up = child.place.up as usize;
    let is_present = up == route || topology.is(route, ArcFlags::WANTED);
    let is_orphan = || {
        up == NONE as usize
            || network.health(up) != Health::Working
            || !topology.nodes[topology.head(up)].is(NodeFlags::REACHABLE)
    };
    Some(match network.health(route) {
        Health::Dead => return None,
        Health::Working if topology.is(route, ArcFlags::REQUIRED) => Preference::Required,
        Health::Working if topology.is(route, ArcFlags::WANTED) => Preference::Wanted,
        Health::Working if is_present => Preference::Present,
        Health::Working => match (is_orphan(), child.place.backup as usize == route) {
            (true, true) => Preference::OrphansBackup,
            (true, false) => Preference::OrphansOther,
            (false, true) => Preference::Backup,
            (false, false) => Preference::Other,
        },
        _ if is_present && child.is(NodeFlags::NEEDS_DOUBTFUL) => Preference::Present,
        Health::OneWay => Preference::OneWay,
        _ if is_present => Preference::PresentDoubtful,
        _ => Preference::Doubtful,
    })
}

pub(super) fn route_of(network: &Network<'_>, node: usize) -> Route {
    let (topology, record) = (&network.topology, &network.topology.nodes[node]);
    let mut route = Route::unreachable(record.address());
    route.since = record.place.since;
    route.depth = record.is(NodeFlags::REACHED).then_some(record.place.depth);
    if let Some(parent) = parent(network, node) {
        route.parent = Some(topology.nodes[parent].address());
        if record.place.backup < LOST {
            let backup = topology.head(record.place.backup as usize);
            route.backup = Some(topology.nodes[backup].address());
            route.backup_avoids_parent = backups::child_towards(network, parent, backup).is_none();
        }
    }
    route
}
