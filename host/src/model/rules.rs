//! The rules that a tree must obey, by node and link number.

use std::borrow::Cow;

use owatree_core::{Rule, RuleSet};

use super::budget::Budget;
use super::forest;
use super::limit::Limit;
use super::load::LoadLimit;
use super::lookup::Lookup;
use super::present::Present;
use super::stretch::Stretch;
use crate::diagnostic::message;
use crate::diagnostic::words::listed;
use crate::graph::{Digraph, Parts, RootedTree, marks};
use crate::names::{self, describe, option_of, typed};
use crate::read::NodeRow;
use crate::request::Goal;
use crate::{Direction, Error, Figure, Message, Network, Result};

pub(crate) struct Rules<'n> {
    pub(crate) network: &'n Network,
    /// Each link's ends. In a directed network the parent comes first.
    pub(crate) arcs: Cow<'n, [[u32; 2]]>,
    pub(crate) required: Vec<u32>,
    pub(crate) forbidden: Vec<u32>,
    /// The gateways, then a stand-in for each part of a forest that has none.
    pub(crate) roots: Vec<u32>,
    /// How many of the roots the user gave.
    pub(crate) gateways: usize,
    pub(crate) depth: Limit,
    pub(crate) children: Limit,
    pub(crate) degree: Limit,
    /// The request's other limits, which reach the core as they are.
    others: RuleSet<'static>,
    /// The model sets it, once the costs are scaled.
    pub(crate) stretch: Option<Stretch>,
    pub(crate) load: Option<LoadLimit>,
    pub(crate) budgets: Vec<Budget<'n>>,
    /// By node.
    pub(crate) is_on_mains: Vec<bool>,
    pub(crate) leaves: Vec<u32>,
    pub(crate) present: Option<Present>,
    pub(crate) max_changes: Option<u32>,
    /// What each node sends.
    pub(crate) traffic: Vec<Figure>,
    /// What the request names in vain.
    pub(crate) notes: Vec<Message>,
    is_forbidden: Vec<bool>,
    is_leaf: Vec<bool>,
    pub(crate) is_root: Vec<bool>,
}

impl<'n> Rules<'n> {
    pub(crate) fn new(network: &'n Network, goal: &Goal) -> Result<Self> {
        let (nodes, limits) = (network.node_count(), &goal.limits);
        let within = |option| move |error: Error| error.in_option(option);
        let mut lookup = Lookup::new(network, goal.ignore_absent);
        let mut rows = Vec::new();
        for row in &goal.nodes {
            let node = lookup.node(&row.node).map_err(within("nodes"))?;
            rows.extend(node.map(|node| (node, row)));
        }
        let roots = lookup.nodes(&goal.roots).map_err(within("root"))?;
        let leaves = lookup.nodes(&goal.leaves).map_err(within("leaf"))?;
        if let ([], [first, ..]) = (&roots[..], &goal.roots[..]) {
            names::node(network, first).map_err(within("root"))?;
        }
        let forbidden = lookup
            .remaining_links(&goal.forbidden)
            .map_err(within("forbid"))?;
        let present = goal
            .current
            .as_ref()
            .map(|tree| Present::new(network, tree));
        let mut rules = Self {
            network,
            arcs: match network.direction() {
                Some(Direction::Up) => network
                    .ends()
                    .iter()
                    .map(|&[child, parent]| [parent, child])
                    .collect(),
                Some(Direction::Down) | None => network.ends().into(),
            },
            required: lookup.links(&goal.required).map_err(within("require"))?,
            is_forbidden: marks(network.link_count(), &forbidden),
            forbidden,
            gateways: roots.len(),
            roots,
            is_root: Vec::new(),
            depth: Limit::new(limits.max_depth, Rule::MaxDepth, |list| {
                Rule::MaxDepthByNode(list)
            })
            .with_own(nodes, &rows, |row| row.max_depth),
            children: Limit::new(limits.max_children, Rule::MaxChildren, |list| {
                Rule::MaxChildrenByNode(list)
            })
            .with_own(nodes, &rows, |row| row.max_children),
            degree: Limit::new(limits.max_degree, Rule::MaxDegree, |list| {
                Rule::MaxDegreeByNode(list)
            })
            .with_own(nodes, &rows, |row| row.max_degree),
            others: RuleSet::default(),
            stretch: None,
            load: goal
                .limits_load()
                .then(|| LoadLimit::new(nodes, goal, &rows)),
            budgets: Budget::all(network, goal)?,
            is_on_mains: vec![false; nodes],
            is_leaf: marks(nodes, &leaves),
            leaves,
            present: present.transpose().map_err(within("current"))?,
            max_changes: goal.max_changes,
            traffic: traffic(nodes, goal, &rows, &mut lookup).map_err(within("traffic"))?,
            notes: lookup.notes(),
        };
        for (node, mains) in rows
            .iter()
            .filter_map(|&(node, row)| Some((node, row.mains?)))
        {
            rules.is_on_mains[node as usize] = mains;
        }
        let is_by_node = |rule: &Rule<'_>| {
            matches!(
                rule,
                Rule::MaxDepth(_) | Rule::MaxChildren(_) | Rule::MaxDegree(_)
            )
        };
        (limits.iter().filter(|rule| !is_by_node(rule))).for_each(|rule| rules.others.insert(rule));
        if goal.forest {
            rules.roots.extend(forest::stand_ins(&rules));
        }
        rules.is_root = marks(nodes, &rules.roots);
        Ok(rules)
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
        let mut rules = self.others;
        let limits = [
            self.depth.rule(),
            self.children.rule(),
            self.degree.rule(),
            self.is_directed().then_some(Rule::Directed),
            (self.stretch.as_ref()).map(|stretch| Rule::MaxLengthByNode(&stretch.multiples)),
            (self.load.as_ref()).map(|load| Rule::MaxLoadByNode(&load.multiples)),
        ];
        limits
            .into_iter()
            .flatten()
            .for_each(|rule| rules.insert(rule));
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

    /// One of them as it was typed.
    pub(crate) fn typed(&self, rule: Rule<'_>) -> Message {
        let value = match rule {
            Rule::Directed if self.network.direction() == Some(Direction::Up) => "up".to_owned(),
            Rule::Directed => "down".to_owned(),
            Rule::MaxLengthByNode(_) => listed(self.stretch.iter().map(|stretch| &stretch.factor)),
            Rule::MaxLoadByNode(_) if let Some(load) = &self.load => return load.options(),
            _ => return typed(rule),
        };
        option_of(rule).set_to(value)
    }

    pub(crate) fn is_directed(&self) -> bool {
        self.network.direction().is_some()
    }

    /// The links that are not forbidden.
    pub(crate) fn digraph(&self) -> Digraph {
        Digraph::new(
            self.network.node_count(),
            &self.arcs,
            self.usable(),
            self.is_directed(),
        )
    }

    /// Whether some rule depends on where the roots are.
    pub(crate) fn limits_shape(&self) -> bool {
        self.for_core().iter().any(Rule::needs_root)
    }

    pub(crate) fn nodes(&self) -> std::ops::Range<u32> {
        0..self.network.node_count() as u32
    }

    /// The nodes whose energy counts.
    pub(crate) fn ranked(&self) -> impl DoubleEndedIterator<Item = u32> {
        (self.nodes())
            .filter(|&node| !self.is_root[node as usize] && !self.is_on_mains[node as usize])
    }

    /// Whether the core may allow a tree that breaks a limit in the numbers as given.
    pub(crate) fn are_loose(&self) -> bool {
        self.stretch.as_ref().is_some_and(|it| it.is_loose)
            || self.load.as_ref().is_some_and(|it| it.is_loose)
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

    /// Whether a node may have both a parent and a child.
    pub(crate) fn may_relay(&self, node: u32) -> bool {
        !self.is_leaf[node as usize] && self.children.of(node) > 0 && self.degree.of(node) > 1
    }

    /// The most children that a node may have.
    pub(crate) fn room(&self, node: u32) -> u32 {
        let up = u32::from(!self.is_root[node as usize]);
        match self.is_leaf[node as usize] {
            true => 0,
            false => self
                .children
                .of(node)
                .min(self.degree.of(node).saturating_sub(up)),
        }
    }

    /// The option that sets a node's [`room`](Self::room).
    pub(crate) fn room_option(&self, node: u32) -> Message {
        if self.is_leaf[node as usize] {
            typed(Rule::Leaves(&self.leaves))
        } else if self.room(node) == self.children.of(node) {
            self.children.option(node)
        } else {
            self.degree.option(node)
        }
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

    /// The first of `links` that closes a cycle or joins two roots, and that in words.
    pub(crate) fn cycle(&self, links: &[u32]) -> Option<(u32, String)> {
        let mut parts = self.parts(std::iter::empty());
        let &link = links.iter().find(|&&link| !parts.join(self.ends(link)))?;
        let or_roots = if self.roots.len() > 1 {
            " or joins two roots"
        } else {
            ""
        };
        let closing = describe(self.network, link);
        Some((link, format!("{closing} closes a loop{or_roots}")))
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

fn traffic(
    nodes: usize,
    goal: &Goal,
    rows: &[(u32, &NodeRow)],
    lookup: &mut Lookup<'_>,
) -> Result<Vec<Figure>> {
    let mut given = vec![None; nodes];
    for (label, traffic) in &goal.traffic {
        if traffic.is_negative() {
            return Err(Error::input(message!(
                "\"{label}\" has {traffic}, which is negative"
            )));
        }
        if let Some(node) = lookup.node(label)?
            && given[node as usize].replace(traffic).is_some()
        {
            return Err(Error::input(message!("\"{label}\" is given twice")));
        }
    }
    for &(node, row) in rows {
        given[node as usize] = row.traffic.as_ref().or(given[node as usize]);
    }
    Ok(given
        .into_iter()
        .map(|traffic| traffic.cloned().unwrap_or(Figure::ONE))
        .collect())
}
