//! The limit on stretch. A length is a cost summed over the scenarios.
//!
//! Rounded costs are never above the true ones, so the core's limits let through every path that
//! obeys, and perhaps some that just fail. Its bounds and its `infeasible` therefore hold, and its
//! trees are checked again here.

use super::rules::Rules;
use super::scale::Costs;
use crate::graph::paths::ShortestPaths;
use crate::graph::{Neighbours, RootedTree};
use crate::{Figure, Network};

pub(crate) struct Stretch {
    pub(crate) factor: Figure,
    /// The shortest paths, which obey.
    pub(crate) tree: Vec<u32>,
    /// The greatest length of each node's path.
    pub(crate) longest: Vec<Figure>,
    /// The same in the unit of the integer costs.
    pub(super) multiples: Vec<i64>,
    /// Whether the multiples may let through a path that is too long.
    pub(crate) is_loose: bool,
}

impl Stretch {
    pub(super) fn new(rules: &Rules<'_>, costs: &Costs<'_>, factor: &Figure) -> Self {
        let ShortestPaths { tree, lengths } = shortest(rules, &rules.digraph().down, |_| true);
        let longest: Vec<_> = (lengths.into_iter())
            .map(|least| factor * &least.unwrap_or_default())
            .collect();
        Self {
            factor: factor.clone(),
            tree,
            multiples: longest
                .iter()
                .map(|length| length.whole_times(&costs.unit))
                .collect(),
            longest,
            is_loose: costs.rounded,
        }
    }

    /// A node whose path is too long, in the numbers as given.
    pub(super) fn overlong(&self, network: &Network, shape: &RootedTree) -> Option<u32> {
        let lengths = path_lengths(network, shape);
        (shape.order.iter().copied())
            .find(|&node| lengths[node as usize] > self.longest[node as usize])
    }

    /// A path's length beside a node's limit, in words.
    pub(crate) fn excess(&self, node: u32, length: &Figure) -> String {
        let longest = &self.longest[node as usize];
        format!("{length:.18} over all scenarios, where {longest:.18} is allowed")
    }
}

pub(crate) fn shortest(
    rules: &Rules<'_>,
    down: &Neighbours,
    relays: impl Fn(u32) -> bool,
) -> ShortestPaths<Figure> {
    ShortestPaths::new(down, &rules.roots, relays, |path, link| {
        path + &link_length(rules.network, link)
    })
}

pub(crate) fn link_length(network: &Network, link: u32) -> Figure {
    network.costs(link).map(Figure::from).sum()
}

pub(crate) fn path_lengths(network: &Network, shape: &RootedTree) -> Vec<Figure> {
    let mut lengths = vec![Figure::ZERO; network.node_count()];
    for (node, hop) in shape.top_down() {
        lengths[node] = &lengths[hop.to as usize] + &link_length(network, hop.link);
    }
    lengths
}
