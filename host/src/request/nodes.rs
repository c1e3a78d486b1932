//! What a request says of single nodes.

use crate::read::{NodeRow, NodeTable};
use crate::{Figure, Network, Request};

impl Request {
    /// Takes the roots, leaves, traffic and limits of a table. Its traffic also goes with
    /// [`Objective::Links`](crate::Objective::Links), where it only weighs the reports.
    /// Names and positions belong to the network; see [`describe`](Self::describe).
    pub fn nodes(mut self, table: &NodeTable) -> Self {
        let labels = |cell: fn(&NodeRow) -> Option<bool>| {
            let rows = table.rows.iter().filter(move |row| cell(row) == Some(true));
            rows.map(|row| row.node.clone())
        };
        self.goal.roots.extend(labels(|row| row.root));
        self.goal.leaves.extend(labels(|row| row.leaf));
        self.goal.nodes.extend_from_slice(&table.rows);
        self.notes.extend_from_slice(&table.notes);
        self
    }

    /// Gives the network the names and positions of the request's [node tables](Self::nodes).
    pub fn describe(&self, network: &mut Network) {
        for row in &self.goal.nodes {
            if let Some(node) = network.node(&row.node) {
                row.name
                    .iter()
                    .for_each(|name| network.set_name(node, name));
                (row.position.iter()).for_each(|&position| network.set_position(node, position));
            }
        }
    }

    /// Replaces [`max_depth`](Self::max_depth) for one node.
    pub fn max_depth_of(self, label: impl Into<String>, hops: u32) -> Self {
        self.node(label.into(), |row| row.max_depth = Some(hops))
    }

    /// Replaces [`max_children`](Self::max_children) for one node.
    pub fn max_children_of(self, label: impl Into<String>, children: u32) -> Self {
        self.node(label.into(), |row| row.max_children = Some(children))
    }

    /// Replaces [`max_degree`](Self::max_degree) for one node.
    pub fn max_degree_of(self, label: impl Into<String>, links: u32) -> Self {
        self.node(label.into(), |row| row.max_degree = Some(links))
    }

    /// Replaces [`max_load`](Self::max_load) for one node.
    pub fn max_load_of(self, label: impl Into<String>, load: impl Into<Figure>) -> Self {
        self.node(label.into(), |row| row.max_load = Some(load.into()))
    }

    /// Adds a node on mains power, whose energy is not ranked.
    pub fn mains(self, label: impl Into<String>) -> Self {
        self.node(label.into(), |row| row.mains = Some(true))
    }

    fn node(mut self, node: String, fill: impl FnOnce(&mut NodeRow)) -> Self {
        let mut row = NodeRow {
            line: 0,
            node,
            root: None,
            leaf: None,
            traffic: None,
            max_children: None,
            max_degree: None,
            max_depth: None,
            max_load: None,
            mains: None,
            name: None,
            position: None,
        };
        fill(&mut row);
        self.goal.nodes.push(row);
        self
    }
}
