//! The parent table of a rooted tree, and its weak points.

use super::backups::{self, Protects};
use super::delivery::{Arrivals, PacketDelivery};
use super::weak_points::{self, Element, WeakPoint};
use crate::Figure;
use crate::graph::Digraph;
use crate::graph::dominators::Dominators;
use crate::model::Model;

/// A node's place in a rooted tree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Route {
    /// Its parent; none for a root.
    pub parent: Option<u32>,
    /// The link to its parent.
    pub link: Option<u32>,
    /// Hops from its root.
    pub depth: u32,
    /// How many children it has.
    pub children: u32,
    /// Another parent that it could take within the rules, over a link that is dead in no scenario.
    pub backup: Option<u32>,
    /// Which failure the backup survives.
    pub backup_protects: Option<Protects>,
    /// The traffic that it relays for others, each of which sends 1 unless it has a figure.
    pub load: Figure,
    /// Where paths are summed or energy is ranked: what it sends, times the mean cost of its link,
    /// and the cost of what it receives. A root has no link, and pays only for receiving.
    pub energy: Option<Figure>,
    /// Whether it is a root only because its part of a forest has none.
    pub is_stand_in: bool,
}

/// Every node's way to a root.
#[derive(Clone, Debug)]
pub struct Routes {
    by_node: Vec<Route>,
    order: Vec<u32>,
    path_costs: Vec<Figure>,
    pub(crate) arrivals: Arrivals,
    hopping: Option<PacketDelivery>,
    weak_points: Vec<WeakPoint>,
    critical_links: Vec<u32>,
    critical_nodes: Vec<u32>,
    /// For each node, the nearest other one that all its ways to a root pass.
    pub(crate) dominators: Vec<Option<u32>>,
}

impl Routes {
    pub(crate) fn new(model: &Model<'_>, usable: &Digraph, tree: &[u32]) -> Self {
        let rules = &model.rules;
        let shape = rules.rooted(tree);
        let backups = backups::choose(model, usable, &shape);
        let energies = model.sums_paths().then(|| model.energies(&shape));
        let route = |(node, load): (usize, Figure)| Route {
            parent: shape.up[node].map(|hop| hop.to),
            link: shape.up[node].map(|hop| hop.link),
            depth: shape.depth[node],
            children: shape.children[node],
            backup: backups[node].map(|(backup, _)| backup),
            backup_protects: backups[node].map(|(_, protects)| protects),
            load,
            energy: energies.as_ref().map(|all| all[node].clone()),
            is_stand_in: false,
        };
        let mut by_node: Vec<_> = rules
            .loads(&shape)
            .into_iter()
            .enumerate()
            .map(route)
            .collect();
        for &root in rules.stand_ins() {
            by_node[root as usize].is_stand_in = true;
        }
        let dominators = Dominators::new(usable, &rules.roots);
        let weak_points = weak_points::ranked(rules, usable, &dominators);
        let (mut critical_links, mut critical_nodes) = (Vec::new(), Vec::new());
        for point in &weak_points {
            match point.element {
                Element::Link(link) => critical_links.push(link),
                Element::Node(node) => critical_nodes.push(node),
            }
        }
        let (arrivals, hopping) = PacketDelivery::of_tree(rules, tree);
        Self {
            by_node,
            arrivals,
            hopping,
            path_costs: model.path_costs(&shape),
            order: shape.order,
            weak_points,
            critical_links,
            critical_nodes,
            dominators: dominators.nearest,
        }
    }

    /// A node's route.
    ///
    /// # Panics
    /// If there is no such node.
    pub fn of(&self, node: u32) -> &Route {
        &self.by_node[node as usize]
    }

    /// The cost of a node's path to its root in each scenario, whatever its traffic.
    ///
    /// # Panics
    /// If there is no such node.
    pub fn path_costs(&self, node: u32) -> &[Figure] {
        let scenarios = self.path_costs.len() / self.by_node.len();
        &self.path_costs[node as usize * scenarios..][..scenarios]
    }

    /// All nodes with their routes, by depth, so that each comes after its parent.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &Route)> + Clone {
        self.order.iter().map(|&node| (node, self.of(node)))
    }

    /// The most hops from a root.
    pub fn depth(&self) -> u32 {
        self.order.last().map_or(0, |&node| self.of(node).depth)
    }

    /// What arrives in each scenario. Empty unless the network has [delivery ratios](crate::Network::delivery).
    pub fn delivery(&self) -> &[PacketDelivery] {
        &self.arrivals.by_scenario
    }

    /// What arrives if each try is on another channel. None unless the scenarios are channels.
    pub fn hopping(&self) -> Option<&PacketDelivery> {
        self.hopping.as_ref()
    }

    /// The links and relays with no alternative, by the traffic and then the nodes that they would
    /// cut off, the worst first.
    pub fn weak_points(&self) -> &[WeakPoint] {
        &self.weak_points
    }

    /// The links among the [weak points](Self::weak_points), in that order.
    pub fn critical_links(&self) -> &[u32] {
        &self.critical_links
    }

    /// The nodes among the [weak points](Self::weak_points), in that order. None is a root.
    pub fn critical_nodes(&self) -> &[u32] {
        &self.critical_nodes
    }

    /// The nodes that have a parent but no backup.
    pub fn without_backup(&self) -> impl Iterator<Item = u32> + Clone {
        self.iter()
            .filter(|(_, route)| route.parent.is_some() && route.backup.is_none())
            .map(|(node, _)| node)
    }
}
