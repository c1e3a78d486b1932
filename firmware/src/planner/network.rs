//! What the readings and rules leave for a plan: the usable links, and the nodes that they reach.

use super::liveness::{self, Health};
use super::policy::{CHILDREN, DEGREE, DEPTH};
use super::ratios::Ratios;
use super::topology::{ArcFlags, Index, NodeFlags, Topology};
use crate::wire::Flow;

/// The distance of a node that has not been reached.
pub(super) const FAR: u32 = u32::MAX;

pub(super) struct Network<'m> {
    pub(super) topology: Topology<'m>,
    pub(super) ratios: Ratios<'m>,
    /// By node, for whichever pass is running.
    pub(super) distances: &'m mut [u32],
    /// A tournament tree, in which the node `i` stands above `2i + 1` and `2i + 2`. For each node it
    /// holds the nearest one from there down that is not marked.
    pub(super) nearest: &'m mut [Index],
    /// For nodes that have none of their own.
    pub(super) limits: [u32; 3],
    pub(super) flow: Flow,
}

impl Network<'_> {
    pub(super) fn is_directed(&self) -> bool {
        self.flow != Flow::Both
    }

    /// The arc that a route's packets take.
    pub(super) fn carrier(&self, route: usize) -> usize {
        route ^ usize::from(self.flow == Flow::Down)
    }

    pub(super) fn mean_cost(&self, route: usize) -> u32 {
        self.ratios.mean_cost(self.carrier(route))
    }

    /// Marks a route for the next plan, in whichever direction that needs its link.
    pub(super) fn want(&mut self, route: usize) {
        self.topology.arcs[route].flags.insert(ArcFlags::WANTED);
        if !self.is_directed() {
            self.topology.mark_link(route, ArcFlags::WANTED, true);
        }
    }

    pub(super) fn is_alive(&self, node: usize) -> bool {
        let node = &self.topology.nodes[node];
        node.is(NodeFlags::KNOWN) && !node.is(NodeFlags::DOWN) && !node.history.is_silent()
    }

    /// Of an arc as a route, whatever has become of its ends.
    pub(super) fn health(&self, route: usize) -> Health {
        let (topology, arc) = (&self.topology, self.carrier(route));
        if topology.is(arc, ArcFlags::FORBIDDEN.union(ArcFlags::DOWN)) {
            return Health::Dead;
        }
        let [there, back] = [arc, arc ^ 1].map(|arc| &topology.arcs[arc].history);
        let health = match (there.health(), back.health()) {
            // The caller vouches for a link by requiring it.
            (Health::Unheard, Health::Unheard) if topology.is(arc, ArcFlags::REQUIRED) => {
                Health::Working
            }
            (Health::Unheard, Health::Unheard) => Health::Unheard,
            // It was only ever heard the other way.
            (Health::Unheard, _) if self.is_directed() => Health::Dead,
            (there, _) if self.is_directed() => there,
            _ => there.health_with(back),
        };
        let is_failing = |arc| topology.nodes[topology.tail(arc)].is(NodeFlags::FAILING);
        match is_failing(arc) || is_failing(arc ^ 1) {
            true => health.max(Health::Stale),
            false => health,
        }
    }

    pub(super) fn depth_limit(&self, node: usize) -> u32 {
        self.topology.nodes[node].limit(DEPTH, &self.limits)
    }

    /// In a rooted tree a limit on degree is one on children.
    pub(super) fn child_limit(&self, node: usize) -> u32 {
        let node = &self.topology.nodes[node];
        let by_degree = match node.limit(DEGREE, &self.limits) {
            u32::MAX => u32::MAX,
            links => links.saturating_sub(u32::from(!node.is_root())),
        };
        node.limit(CHILDREN, &self.limits).min(by_degree)
    }

    /// Marks the nodes that a plan might reach, and says whether they have changed.
    pub(super) fn find_reachable(&mut self) -> bool {
        for node in 0..self.topology.node_slots {
            let is_failing = liveness::is_failing(&self.topology, node);
            (self.topology.nodes[node].flags).set(NodeFlags::FAILING, is_failing);
        }
        self.find_distances(&|network, route, hops| {
            let (child, parent) = (network.topology.tail(route), network.topology.head(route));
            let has_links = network.topology.nodes[child].limit(DEGREE, &network.limits) > 0;
            (network.health(route) != Health::Dead
                && network.is_alive(child)
                && has_links
                && network.child_limit(parent) > 0
                && hops < network.depth_limit(child))
            .then_some(hops + 1)
        });
        let mut has_changed = false;
        for node in self.topology.all_nodes_mut() {
            has_changed |= node.is(NodeFlags::REACHABLE) != node.is(NodeFlags::SCANNED);
            node.flags
                .set(NodeFlags::REACHABLE, node.is(NodeFlags::SCANNED));
        }
        has_changed
    }

    /// Dijkstra's algorithm from the live roots. `extend` is given a route and its parent's
    /// distance, and gives its child's, or refuses the route.
    pub(super) fn find_distances(&mut self, extend: &dyn Fn(&Self, usize, u32) -> Option<u32>) {
        self.start_from_roots();
        while let Some(parent) = self.scan_nearest() {
            let mut arcs = self.topology.arcs_from(parent);
            while let Some(arc) = arcs.next(&self.topology) {
                let child = self.topology.head(arc);
                // Every route adds something, so a child that is as near cannot gain.
                if self.distances[child] > self.distances[parent] + 1
                    && let Some(distance) = extend(self, arc ^ 1, self.distances[parent])
                    && distance < self.distances[child]
                {
                    self.shorten(child, distance);
                }
            }
        }
    }

    pub(super) fn start_from_roots(&mut self) {
        for node in (0..self.topology.node_slots).rev() {
            let is_start = self.topology.nodes[node].is_root() && self.is_alive(node);
            self.distances[node] = if is_start { 0 } else { FAR };
            self.topology.nodes[node].flags.remove(NodeFlags::SCANNED);
            self.find_nearest(node);
        }
    }

    /// Lower is nearer.
    fn rank(&self, node: Index) -> (u32, Index) {
        match self.topology.nodes[node as usize].is(NodeFlags::SCANNED) {
            true => (FAR, node),
            false => (self.distances[node as usize], node),
        }
    }

    fn find_nearest(&mut self, top: usize) {
        let mut best = self.rank(top as Index);
        for below in 2 * top + 1..self.topology.node_slots.min(2 * top + 3) {
            best = best.min(self.rank(self.nearest[below]));
        }
        self.nearest[top] = best.1;
    }

    /// Lowers a node's distance.
    pub(super) fn shorten(&mut self, node: usize, distance: u32) {
        self.distances[node] = distance;
        let (own, mut top) = (self.rank(node as Index), node + 1);
        while top > 0 && own <= self.rank(self.nearest[top - 1]) {
            self.nearest[top - 1] = node as Index;
            top /= 2;
        }
    }

    /// Marks and returns the nearest node that is not marked. A caller may take the mark off again
    /// if it makes the node [`FAR`].
    pub(super) fn scan_nearest(&mut self) -> Option<usize> {
        let (distance, node) = self.rank(*self.nearest[..self.topology.node_slots].first()?);
        let node = (distance < FAR).then_some(node as usize)?;
        self.topology.nodes[node].flags.insert(NodeFlags::SCANNED);
        let mut top = node + 1;
        while top > 0 {
            self.find_nearest(top - 1);
            top /= 2;
        }
        Some(node)
    }
}
