//! What a request says of single nodes.

use crate::Request;
use crate::read::{NodeRow, NodeTable};

impl Request {
    /// Takes the roots, leaves, traffic and limits of a table. Its traffic also goes with
    /// [`Objective::Links`](crate::Objective::Links), where it only weighs the reports.
    /// Names and positions belong to the [`Network`](crate::Network::set_name).
    pub fn nodes(mut self, table: &NodeTable) -> Self {
        let labels = |cell: fn(&NodeRow) -> Option<bool>| {
            let rows = table.rows.iter().filter(move |row| cell(row) == Some(true));
            rows.map(|row| row.node.clone())
        };
        self.roots.extend(labels(|row| row.root));
        self.leaves.extend(labels(|row| row.leaf));
        self.nodes.extend_from_slice(&table.rows);
        self.notes.extend_from_slice(&table.notes);
        self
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
            name: None,
            position: None,
        };
        fill(&mut row);
        self.nodes.push(row);
        self
    }
}
