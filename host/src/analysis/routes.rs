//! The parent table of a rooted tree, and its weak points.

use crate::Figure;
use crate::graph::cuts::Cuts;
use crate::graph::{Neighbours, RootedTree};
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
    /// The best other parent outside its own subtree that it could take within the limits.
    pub backup: Option<u32>,
}

/// Every node's way to a root.
#[derive(Clone, Debug)]
pub struct Routes {
    by_node: Vec<Route>,
    order: Vec<u32>,
    path_costs: Vec<Figure>,
    critical_links: Vec<u32>,
    critical_nodes: Vec<u32>,
}

impl Routes {
    pub(crate) fn new(model: &Model<'_>, usable: &Neighbours, cuts: &Cuts, tree: &[u32]) -> Self {
        let rules = &model.rules;
        let shape = rules.rooted(tree);
        let subtrees = Subtrees::new(&shape);
        let mut mean_path = vec![0; usable.nodes()];
        for (node, hop) in shape.top_down().filter(|_| model.sums_paths()) {
            mean_path[node] = mean_path[hop.to as usize] + model.mean_loss(hop.link);
        }
        let backup = |node: u32, parent: u32| {
            let is_open = |other: u32| {
                let depth = shape.depth[other as usize] + 1 + subtrees.height[node as usize];
                other != parent
                    && !subtrees.holds(node, other)
                    && shape.children[other as usize] < rules.room(other)
                    && rules.limits.max_depth.is_none_or(|most| depth <= most)
            };
            let open = usable.of(node).iter().filter(|hop| is_open(hop.to));
            let best = open.min_by_key(|hop| {
                (
                    model.mean_loss(hop.link) + mean_path[hop.to as usize],
                    shape.depth[hop.to as usize],
                )
            });
            best.map(|hop| hop.to)
        };
        let route = |node: u32| {
            let up = shape.up[node as usize];
            Route {
                parent: up.map(|hop| hop.to),
                link: up.map(|hop| hop.link),
                depth: shape.depth[node as usize],
                children: shape.children[node as usize],
                backup: up.and_then(|hop| backup(node, hop.to)),
            }
        };
        Self {
            by_node: rules.nodes().map(route).collect(),
            path_costs: model.path_costs(&shape),
            order: shape.order,
            critical_links: cuts.bridges.clone(),
            critical_nodes: rules
                .nodes()
                .filter(|&node| cuts.pieces[node as usize] > 0)
                .collect(),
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

    /// The links with no alternative: without one, some node reaches no root.
    pub fn critical_links(&self) -> &[u32] {
        &self.critical_links
    }

    /// The nodes, roots aside, with no alternative: without one, some other node reaches no root.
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

/// The nodes numbered so that each subtree is a range.
struct Subtrees {
    first: Vec<u32>,
    size: Vec<u32>,
    height: Vec<u32>,
}

impl Subtrees {
    fn new(shape: &RootedTree) -> Self {
        let nodes = shape.up.len();
        let (mut size, mut height) = (vec![1; nodes], vec![0; nodes]);
        for (node, hop) in shape.top_down().rev() {
            size[hop.to as usize] += size[node];
            height[hop.to as usize] = height[hop.to as usize].max(height[node] + 1);
        }
        let (mut first, mut next_below, mut next_root) = (vec![0; nodes], vec![0; nodes], 0);
        for node in shape.order.iter().map(|&node| node as usize) {
            let next =
                shape.up[node].map_or(&mut next_root, |hop| &mut next_below[hop.to as usize]);
            first[node] = *next;
            *next += size[node];
            next_below[node] = first[node] + 1;
        }
        Self {
            first,
            size,
            height,
        }
    }

    fn holds(&self, top: u32, node: u32) -> bool {
        let first = self.first[top as usize];
        (first..first + self.size[top as usize]).contains(&self.first[node as usize])
    }
}
