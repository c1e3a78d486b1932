//! The nodes and links that the planner knows, in slots that keep their numbers.
//!
//! Link `k` is the arcs `2k` and `2k + 1`, one for each direction. A route is an arc whose tail is
//! the child.

use bitflags::bitflags;
use bytemuck::{Pod, Zeroable};

use super::liveness::{ArcHistory, NodeHistory};
use super::routes::Place;
use crate::wire::{Address, NodeRules};

/// A stored number of a node or an arc.
pub(super) type Index = owatree_core::Node;

pub(super) const NONE: Index = Index::MAX;

/// Stands for a limit that a node does not have of its own.
const NO_LIMIT: u16 = u16::MAX;

bitflags! {
    #[derive(Clone, Copy, Pod, Zeroable)]
    #[repr(transparent)]
    pub(super) struct NodeFlags: u16 {
        const KNOWN = 1;
        const ROOT = 1 << 1;
        const DOWN = 1 << 2;
        /// The caller has given it rules, so it is never evicted.
        const PINNED = 1 << 3;
        /// The plan lists it.
        const LISTED = 1 << 4;
        /// The plan gives it a route.
        const REACHED = 1 << 5;
        /// A search found no plan without the doubtful link to its parent.
        const NEEDS_DOUBTFUL = 1 << 6;
        /// It has a path to a root within its limit on depth.
        const REACHABLE = 1 << 7;
        /// Its distance is final, in the pass that is running.
        const SCANNED = 1 << 8;
        /// Its lap began in the present batch of readings.
        const NEW_LAP = 1 << 9;
        /// It seems to have died, so none of its links counts as working.
        const FAILING = 1 << 10;
        const MAINS = 1 << 11;
    }

    #[derive(Clone, Copy, Pod, Zeroable)]
    #[repr(transparent)]
    pub(super) struct ArcFlags: u8 {
        const REQUIRED = 1;
        const FORBIDDEN = 1 << 1;
        const DOWN = 1 << 2;
        /// The caller has named it, so it is never evicted.
        const PINNED = 1 << 3;
        /// It was a route when the last search ended.
        const SETTLED = 1 << 4;
        /// The next plan is to take it for a route.
        const WANTED = 1 << 5;
        /// Its slot was filled after the running search began.
        const RECENT = 1 << 6;
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(2))]
pub(super) struct Node {
    address: Address,
    pub(super) traffic: u32,
    /// `u32::MAX` unless it has its own.
    pub(super) max_load: u32,
    /// On children, degree and depth.
    pub(super) limits: [u16; 3],
    pub(super) flags: NodeFlags,
    pub(super) history: NodeHistory,
    pub(super) place: Place,
    /// The first of its arcs.
    first: Index,
}

impl Node {
    pub(super) fn new(address: Address) -> Self {
        Self {
            address,
            traffic: 1,
            max_load: u32::MAX,
            limits: [NO_LIMIT; 3],
            flags: NodeFlags::KNOWN,
            history: NodeHistory::UNHEARD,
            place: Place::NOWHERE,
            first: NONE,
        }
    }

    pub(super) fn address(&self) -> Address {
        self.address
    }

    pub(super) fn is(&self, flags: NodeFlags) -> bool {
        self.flags.intersects(flags)
    }

    pub(super) fn is_root(&self) -> bool {
        self.is(NodeFlags::ROOT)
    }

    pub(super) fn set_rules(&mut self, rules: NodeRules) {
        self.flags.set(NodeFlags::ROOT, rules.root);
        self.flags.insert(NodeFlags::PINNED);
        self.traffic = rules.traffic;
        self.limits = [rules.max_children, rules.max_degree, rules.max_depth]
            .map(|limit| limit.map_or(NO_LIMIT, |limit| limit.min(NO_LIMIT - 1)));
    }

    pub(super) fn set_relay(&mut self, mains: bool, max_load: Option<u32>) {
        self.flags.set(NodeFlags::MAINS, mains);
        self.flags.insert(NodeFlags::PINNED);
        self.max_load = max_load.map_or(u32::MAX, |most| most.min(u32::MAX - 1));
    }

    /// Its own limit of this kind, or else the general one.
    pub(super) fn limit(&self, kind: usize, general: &[u32; 3]) -> u32 {
        match self.limits[kind] {
            NO_LIMIT => general[kind],
            own => own.into(),
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(2))]
pub(super) struct Arc {
    /// `NONE` in a vacant slot.
    tail: Index,
    /// The tail's next arc.
    next: Index,
    pub(super) flags: ArcFlags,
    pub(super) history: ArcHistory,
}

pub(super) struct Topology<'m> {
    pub(super) nodes: &'m mut [Node],
    pub(super) arcs: &'m mut [Arc],
    /// No slot from these on has been used.
    pub(super) node_slots: usize,
    pub(super) arc_slots: usize,
    /// Whether a slot before those may be vacant.
    has_vacant_arcs: bool,
    /// At least this many votes are still missing to end the round.
    pub(super) missing_votes: u32,
}

impl<'m> Topology<'m> {
    pub(super) fn new(nodes: &'m mut [Node], arcs: &'m mut [Arc]) -> Self {
        Self {
            nodes,
            arcs,
            node_slots: 0,
            arc_slots: 0,
            has_vacant_arcs: false,
            missing_votes: 0,
        }
    }

    pub(super) fn clear(&mut self) {
        (self.node_slots, self.arc_slots, self.missing_votes) = (0, 0, 0);
    }

    /// Vacant slots too; they have no flags.
    pub(super) fn all_nodes(&self) -> &[Node] {
        &self.nodes[..self.node_slots]
    }

    pub(super) fn all_nodes_mut(&mut self) -> &mut [Node] {
        &mut self.nodes[..self.node_slots]
    }

    pub(super) fn tail(&self, arc: usize) -> usize {
        self.arcs[arc].tail as usize
    }

    pub(super) fn head(&self, arc: usize) -> usize {
        self.tail(arc ^ 1)
    }

    pub(super) fn has_arc(&self, arc: usize) -> bool {
        arc < self.arc_slots && self.arcs[arc].tail != NONE
    }

    pub(super) fn is(&self, arc: usize, flags: ArcFlags) -> bool {
        self.arcs[arc].flags.intersects(flags)
    }

    /// Sets or clears flags in both directions.
    pub(super) fn mark_link(&mut self, arc: usize, flags: ArcFlags, value: bool) {
        self.arcs[arc].flags.set(flags, value);
        self.arcs[arc ^ 1].flags.set(flags, value);
    }

    pub(super) fn clear_marks(&mut self, flags: ArcFlags) {
        for arc in &mut self.arcs[..self.arc_slots] {
            arc.flags.remove(flags);
        }
    }

    /// A walk over a node's arcs that holds no borrow.
    pub(super) fn arcs_from(&self, node: usize) -> Arcs {
        Arcs(self.nodes[node].first)
    }

    /// A caller that numbers its nodes as they come finds each at or just after its own number.
    pub(super) fn find_node(&self, address: Address) -> Option<usize> {
        let start = (address as usize).min(self.node_slots);
        let has_it = |node: &Node| node.address() == address && node.is(NodeFlags::KNOWN);
        let (before, after) = self.all_nodes().split_at(start);
        let found = after.iter().position(has_it).map(|slot| start + slot);
        found.or_else(|| before.iter().position(has_it))
    }

    pub(super) fn find_arc(&self, tail: usize, head: usize) -> Option<usize> {
        let mut arcs = self.arcs_from(tail);
        core::iter::from_fn(|| arcs.next(self)).find(|&arc| self.head(arc) == head)
    }

    /// `None` if there is no room.
    pub(super) fn add_node(&mut self, address: Address) -> Option<usize> {
        let vacant = (self.all_nodes().iter()).position(|node| !node.is(NodeFlags::KNOWN));
        let slot = vacant.unwrap_or(self.node_slots);
        *self.nodes.get_mut(slot)? = Node::new(address);
        self.node_slots = self.node_slots.max(slot + 1);
        Some(slot)
    }

    /// The first arc of a slot that holds no link.
    pub(super) fn vacant_arc(&mut self) -> Option<usize> {
        if self.has_vacant_arcs {
            let vacant = (0..self.arc_slots).find(|&arc| !self.has_arc(arc));
            self.has_vacant_arcs = vacant.is_some();
            return vacant.or_else(|| self.vacant_arc());
        }
        (self.arc_slots < self.arcs.len()).then_some(self.arc_slots)
    }

    /// Fills a vacant slot, or the first unused one. With no ends it stays vacant.
    pub(super) fn put_link(&mut self, first_arc: usize, ends: Option<[usize; 2]>) {
        self.arc_slots = self.arc_slots.max(first_arc + 2);
        self.has_vacant_arcs |= ends.is_none();
        for side in 0..2 {
            let mut arc = Arc {
                tail: NONE,
                next: NONE,
                flags: ArcFlags::RECENT,
                history: ArcHistory::UNHEARD,
            };
            if let Some(ends) = ends {
                let node = &mut self.nodes[ends[side]];
                (arc.tail, arc.next) = (ends[side] as Index, node.first);
                node.first = (first_arc + side) as Index;
            }
            self.arcs[first_arc + side] = arc;
        }
    }

    pub(super) fn remove_link(&mut self, arc: usize) {
        for arc in [arc, arc ^ 1] {
            let Arc { tail, next, .. } = self.arcs[arc];
            let node = &mut self.nodes[tail as usize];
            node.place.forget(arc);
            if node.first as usize == arc {
                node.first = next;
            } else {
                let mut before = node.first as usize;
                while self.arcs[before].next as usize != arc {
                    before = self.arcs[before].next as usize;
                }
                self.arcs[before].next = next;
            }
        }
        self.put_link(arc & !1, None);
    }

    pub(super) fn remove_node(&mut self, node: usize) {
        while let Some(arc) = self.arcs_from(node).next(self) {
            self.remove_link(arc);
        }
        self.missing_votes = 0;
        self.nodes[node] = Node::new(0);
        self.nodes[node].flags = NodeFlags::empty();
    }
}

/// See [`Topology::arcs_from`].
pub(super) struct Arcs(Index);

impl Arcs {
    pub(super) fn next(&mut self, topology: &Topology<'_>) -> Option<usize> {
        let arc = self.0 as usize;
        self.0 = topology.arcs.get(arc)?.next;
        Some(arc)
    }
}
