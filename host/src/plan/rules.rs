//! The rules that a tree must obey, by node and link number.

use super::Request;
use super::graph::{Parts, Shape, marks};
use super::names::{self, counted, describe, listed};
use super::present::Present;
use crate::{Network, Result};

pub(super) struct Rules<'n> {
    pub(super) network: &'n Network,
    pub(super) required: Vec<u32>,
    pub(super) forbidden: Vec<u32>,
    /// The gateways, then a stand-in for each part of a forest that has none.
    pub(super) roots: Vec<u32>,
    /// How many of the roots the user gave.
    pub(super) gateways: usize,
    pub(super) max_depth: Option<u32>,
    pub(super) max_children: Option<u32>,
    pub(super) leaves: Vec<u32>,
    pub(super) present: Option<Present>,
    pub(super) max_changes: Option<u32>,
    is_forbidden: Vec<bool>,
    is_leaf: Vec<bool>,
}

impl<'n> Rules<'n> {
    pub(super) fn new(network: &'n Network, request: &Request) -> Result<Self> {
        let links =
            |names, option| names::links(network, names).map_err(|error| error.within(option));
        let nodes =
            |labels, option| names::nodes(network, labels).map_err(|error| error.within(option));
        let (roots, leaves) = (
            nodes(&request.roots, "--root")?,
            nodes(&request.leaves, "--leaf")?,
        );
        if let ([], [first, ..]) = (&roots[..], &request.roots[..]) {
            names::node(network, first).map_err(|error| error.within("--root"))?;
        }
        let mut forbidden = request.forbidden.clone();
        forbidden.retain(|name| {
            !name
                .ends
                .iter()
                .flatten()
                .any(|end| names::is_dropped(network, end))
        });
        let forbidden = links(&forbidden, "--forbid")?;
        let present = request
            .current
            .as_ref()
            .map(|tree| Present::new(network, tree));
        let mut rules = Self {
            network,
            required: links(&request.required, "--require")?,
            is_forbidden: marks(network.link_count(), &forbidden),
            forbidden,
            gateways: roots.len(),
            roots,
            max_depth: request.max_depth,
            max_children: request.max_children,
            is_leaf: marks(network.node_count(), &leaves),
            leaves,
            present: present
                .transpose()
                .map_err(|error| error.within("--current"))?,
            max_changes: request.max_changes,
        };
        if request.forest {
            rules.root_every_part();
        }
        Ok(rules)
    }

    /// Roots act as one node, so a forest is a tree once each part has a root.
    fn root_every_part(&mut self) {
        let mut parts = self.parts(self.usable());
        if parts.count() == 1 {
            return;
        }
        let mut has_root = vec![false; self.network.node_count()];
        if let Some(&root) = self.roots.first() {
            has_root[parts.leader(root) as usize] = true;
        }
        let (leaves, relays): (Vec<u32>, Vec<u32>) =
            self.nodes().partition(|&node| self.is_leaf[node as usize]);
        let stand_ins = relays
            .into_iter()
            .chain(leaves)
            .filter(|&node| !std::mem::replace(&mut has_root[parts.leader(node) as usize], true));
        self.roots.extend(stand_ins);
    }

    /// The roots that a parent table has beside the user's.
    pub(super) fn stand_ins(&self) -> &[u32] {
        match self.gateways {
            0 => &[],
            gateways => &self.roots[gateways..],
        }
    }

    /// Whether depths or children are limited.
    pub(super) fn limits_shape(&self) -> bool {
        self.max_depth.is_some() || self.max_children.is_some() || !self.leaves.is_empty()
    }

    pub(super) fn nodes(&self) -> std::ops::Range<u32> {
        0..self.network.node_count() as u32
    }

    pub(super) fn ends(&self, link: u32) -> [u32; 2] {
        self.network.ends()[link as usize]
    }

    /// A node in a message.
    pub(super) fn quoted(&self, node: u32) -> String {
        format!("\"{}\"", self.network.label(node))
    }

    pub(super) fn is_usable(&self, link: u32) -> bool {
        !self.is_forbidden[link as usize]
    }

    pub(super) fn usable(&self) -> impl Iterator<Item = u32> + Clone {
        (0..self.network.link_count() as u32).filter(|&link| self.is_usable(link))
    }

    /// The most children that a node may have.
    pub(super) fn room(&self, node: u32) -> u32 {
        if self.is_leaf[node as usize] {
            0
        } else {
            self.max_children.unwrap_or(u32::MAX)
        }
    }

    /// The option that sets a node's [`room`](Self::room).
    pub(super) fn room_option(&self, node: u32) -> String {
        match self.max_children {
            Some(children) if !self.is_leaf[node as usize] => format!("--max-children {children}"),
            _ => "--leaf".to_owned(),
        }
    }

    /// The limits on a tree's form, as they are typed.
    pub(super) fn limits(&self) -> Vec<String> {
        let limits = [
            self.max_depth.map(|hops| format!("--max-depth {hops}")),
            self.max_children
                .map(|children| format!("--max-children {children}")),
            self.leaves.first().map(|_| "--leaf".to_owned()),
            self.max_changes
                .map(|links| format!("--max-changes {links}")),
        ];
        limits.into_iter().flatten().collect()
    }

    /// What `links` join, with the roots as one node.
    pub(super) fn parts(&self, links: impl Iterator<Item = u32>) -> Parts {
        let mut parts = Parts::new(self.network.node_count(), &self.roots);
        for link in links {
            parts.join(self.ends(link));
            if parts.count() == 1 {
                break;
            }
        }
        parts
    }

    /// Those of `links`, in order, that close no cycle with those before.
    pub(super) fn acyclic(&self, links: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut parts = self.parts(std::iter::empty());
        links.filter(|&link| parts.join(self.ends(link))).collect()
    }

    /// How many links a tree has.
    pub(super) fn tree_size(&self) -> usize {
        self.network.node_count() - self.roots.len().max(1)
    }

    pub(super) fn shape(&self, tree: &[u32]) -> Shape {
        Shape::of(
            self.network.node_count(),
            self.network.ends(),
            tree,
            &self.roots,
        )
    }

    /// The first of `links` that closes a cycle or joins two roots, in words.
    pub(super) fn cycle(&self, links: &[u32]) -> Option<String> {
        let mut parts = self.parts(std::iter::empty());
        let &link = links.iter().find(|&&link| !parts.join(self.ends(link)))?;
        let or_roots = if self.roots.len() > 1 {
            " or joins two roots"
        } else {
            ""
        };
        Some(format!(
            "{} closes a loop{or_roots}",
            describe(self.network, link)
        ))
    }

    /// The nodes that `links` leave out, in words.
    pub(super) fn unjoined(&self, links: &[u32]) -> Option<String> {
        let mut parts = self.parts(links.iter().copied());
        let start = self.roots.first().map_or(0, |&root| root);
        let apart = self.nodes().filter(|&node| parts.are_apart([start, node]));
        let labels = listed(apart.map(|node| self.quoted(node)));
        (!labels.is_empty()).then(|| format!("it does not join {} to {labels}", self.quoted(start)))
    }

    /// A rule that a spanning tree breaks, in words.
    pub(super) fn broken_by(&self, tree: &[u32]) -> Option<String> {
        if let Some(&link) = tree.iter().find(|&&link| !self.is_usable(link)) {
            return Some(format!("--forbid: it has {}", describe(self.network, link)));
        }
        let has = marks(self.network.link_count(), tree);
        if let Some(&link) = self.required.iter().find(|&&link| !has[link as usize]) {
            return Some(format!(
                "--require: it lacks {}",
                describe(self.network, link)
            ));
        }
        if let Some((present, most)) = self.present.as_ref().zip(self.max_changes) {
            let new = present.count_new(tree);
            if new > most as usize {
                return Some(format!(
                    "--max-changes {most}: it has {}",
                    counted(new, "new link")
                ));
            }
        }
        if !self.limits_shape() {
            return None;
        }
        let shape = self.shape(tree);
        let (deepest, depth) = (shape.deepest(), shape.depth[shape.deepest() as usize]);
        if let Some(most) = self.max_depth.filter(|&most| depth > most) {
            return Some(format!(
                "--max-depth {most}: {} is {} deep",
                self.quoted(deepest),
                counted(depth, "hop")
            ));
        }
        let node = self
            .nodes()
            .find(|&node| shape.children[node as usize] > self.room(node))?;
        let children = counted(shape.children[node as usize], "child");
        Some(format!(
            "{}: {} has {children}",
            self.room_option(node),
            self.quoted(node)
        ))
    }
}
