//! The rules that a tree must obey, by node and link number.

use owatree_core::{Rule, RuleSet};

use super::present::Present;
use crate::graph::{Parts, RootedTree, marks};
use crate::names::{self, describe, listed, typed};
use crate::{Error, Figure, Network, Request, Result};

pub(crate) struct Rules<'n> {
    pub(crate) network: &'n Network,
    pub(crate) required: Vec<u32>,
    pub(crate) forbidden: Vec<u32>,
    /// The gateways, then a stand-in for each part of a forest that has none.
    pub(crate) roots: Vec<u32>,
    /// How many of the roots the user gave.
    pub(crate) gateways: usize,
    pub(crate) limits: RuleSet<'static>,
    pub(crate) leaves: Vec<u32>,
    pub(crate) present: Option<Present>,
    pub(crate) max_changes: Option<u32>,
    /// What each node sends.
    pub(crate) traffic: Vec<Figure>,
    is_forbidden: Vec<bool>,
    is_leaf: Vec<bool>,
}

impl<'n> Rules<'n> {
    pub(crate) fn new(network: &'n Network, request: &Request) -> Result<Self> {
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
            limits: request.limits,
            is_leaf: marks(network.node_count(), &leaves),
            leaves,
            present: present
                .transpose()
                .map_err(|error| error.within("--current"))?,
            max_changes: request.max_changes,
            traffic: traffic(network, request).map_err(|error| error.within("--traffic"))?,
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
    pub(crate) fn stand_ins(&self) -> &[u32] {
        match self.gateways {
            0 => &[],
            gateways => &self.roots[gateways..],
        }
    }

    /// All of them, as the core takes them.
    pub(crate) fn for_core(&self) -> RuleSet<'_> {
        let mut rules = self.limits;
        rules.insert(Rule::Required(&self.required));
        rules.insert(Rule::Forbidden(&self.forbidden));
        rules.insert(Rule::Leaves(&self.leaves));
        if let Some((present, most)) = self.present.as_ref().zip(self.max_changes) {
            rules.insert(Rule::MaxChanges {
                current: &present.links,
                most,
            });
        }
        rules
    }

    /// Whether some rule depends on where the roots are.
    pub(crate) fn limits_shape(&self) -> bool {
        self.for_core().iter().any(Rule::needs_root)
    }

    pub(crate) fn nodes(&self) -> std::ops::Range<u32> {
        0..self.network.node_count() as u32
    }

    pub(crate) fn ends(&self, link: u32) -> [u32; 2] {
        self.network.ends()[link as usize]
    }

    /// A node in a message.
    pub(crate) fn quoted(&self, node: u32) -> String {
        format!("\"{}\"", self.network.label(node))
    }

    pub(crate) fn is_usable(&self, link: u32) -> bool {
        !self.is_forbidden[link as usize]
    }

    pub(crate) fn usable(&self) -> impl Iterator<Item = u32> + Clone {
        (0..self.network.link_count() as u32).filter(|&link| self.is_usable(link))
    }

    /// The most children that a node may have.
    pub(crate) fn room(&self, node: u32) -> u32 {
        if self.is_leaf[node as usize] {
            0
        } else {
            self.limits.max_children.unwrap_or(u32::MAX)
        }
    }

    /// The option that sets a node's [`room`](Self::room).
    pub(crate) fn room_option(&self, node: u32) -> String {
        typed(match self.limits.max_children {
            Some(most) if !self.is_leaf[node as usize] => Rule::MaxChildren(most),
            _ => Rule::Leaves(&self.leaves),
        })
    }

    /// What `links` join, with the roots as one node.
    pub(crate) fn parts(&self, links: impl Iterator<Item = u32>) -> Parts {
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
    pub(crate) fn acyclic(&self, links: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut parts = self.parts(std::iter::empty());
        links.filter(|&link| parts.join(self.ends(link))).collect()
    }

    /// How many links a tree has.
    pub(crate) fn tree_size(&self) -> usize {
        self.network.node_count() - self.roots.len().max(1)
    }

    pub(crate) fn rooted(&self, tree: &[u32]) -> RootedTree {
        RootedTree::of(
            self.network.node_count(),
            self.network.ends(),
            tree,
            &self.roots,
        )
    }

    /// The traffic that each node relays for others.
    pub(crate) fn loads(&self, shape: &RootedTree) -> Vec<Figure> {
        let mut loads = vec![Figure::ZERO; self.traffic.len()];
        for (node, hop) in shape.top_down().rev() {
            let sent = &loads[node] + &self.traffic[node];
            loads[hop.to as usize] += &sent;
        }
        loads
    }

    /// The first of `links` that closes a cycle or joins two roots, in words.
    pub(crate) fn cycle(&self, links: &[u32]) -> Option<String> {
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
    pub(crate) fn unjoined(&self, links: &[u32]) -> Option<String> {
        let mut parts = self.parts(links.iter().copied());
        let start = self.roots.first().map_or(0, |&root| root);
        let apart = self.nodes().filter(|&node| parts.are_apart([start, node]));
        let labels = listed(apart.map(|node| self.quoted(node)));
        (!labels.is_empty()).then(|| format!("it does not join {} to {labels}", self.quoted(start)))
    }

    /// The required links, and as many present ones as an allowed tree can have beside them.
    pub(crate) fn remains(&self, present: &Present) -> Vec<u32> {
        let usable = present.links.iter().filter(|&&link| self.is_usable(link));
        self.acyclic(self.required.iter().chain(usable).copied())
    }

    /// The fewest new links that any tree has.
    pub(crate) fn repairs(&self, present: &Present) -> usize {
        let remains = self.remains(present);
        self.tree_size() - remains.len() + present.count_new(&remains)
    }
}

fn traffic(network: &Network, request: &Request) -> Result<Vec<Figure>> {
    let mut given = vec![None; network.node_count()];
    for (label, traffic) in &request.traffic {
        if traffic.is_negative() {
            return Err(Error::input(format!(
                "\"{label}\" has {traffic}, which is negative"
            )));
        }
        if !names::is_dropped(network, label)
            && given[names::node(network, label)? as usize]
                .replace(traffic.clone())
                .is_some()
        {
            return Err(Error::input(format!("\"{label}\" is given twice")));
        }
    }
    Ok(given
        .into_iter()
        .map(|traffic| traffic.unwrap_or(Figure::ONE))
        .collect())
}
