//! The parent that a node can turn to, with all below it, while the rest of the tree stays.

use crate::graph::subtrees::Subtrees;
use crate::graph::{Digraph, Hop, RootedTree};
use crate::model::Model;
use crate::model::stretch::{link_length, path_lengths};

/// Which failure a backup parent survives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Protects {
    /// That of the present parent, which the backup's own route avoids.
    Node,
    /// Only that of the link to the present parent.
    Link,
}

impl Protects {
    /// Its name in reports.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Node => "node",
            Self::Link => "link",
        }
    }
}

/// Each node's backup: one that avoids its parent if there is one, and then the cheapest.
pub(super) fn choose(
    model: &Model<'_>,
    usable: &Digraph,
    shape: &RootedTree,
) -> Vec<Option<(u32, Protects)>> {
    let (network, rules) = (model.network, &model.rules);
    let subtrees = Subtrees::of(shape);
    let mut mean_path = vec![0; usable.nodes()];
    for (node, hop) in shape.top_down().filter(|_| model.sums_paths()) {
        mean_path[node] = mean_path[hop.to as usize] + model.mean_loss(hop.link);
    }
    // How deep each node may be for itself and all below it to stay within their limits.
    let mut deepest: Vec<i64> = rules
        .nodes()
        .map(|node| rules.depth.of(node).into())
        .collect();
    for (node, hop) in shape.top_down().rev() {
        deepest[hop.to as usize] = deepest[hop.to as usize].min(deepest[node] - 1);
    }
    // The same for the length of its path.
    let stretch = rules.stretch.as_ref().map(|stretch| {
        let mut longest = stretch.longest.clone();
        for (node, hop) in shape.top_down().rev() {
            let above = &longest[node] - &link_length(network, hop.link);
            longest[hop.to as usize] = above.min(longest[hop.to as usize].clone());
        }
        (path_lengths(network, shape), longest)
    });
    let is_dead = |link| {
        let mut scenarios = 0..network.scenarios().len();
        !model.criterion.maximize
            && network.knows_dead_links()
            && scenarios.any(|at| network.is_dead(link, at))
    };
    let backup = |node: u32| {
        let parent = shape.up[node as usize]?.to;
        let is_open = |hop: &&Hop| {
            let other = hop.to as usize;
            hop.to != parent
                && !subtrees.holds(node, hop.to)
                && shape.children[other] < rules.room(hop.to)
                && i64::from(shape.depth[other]) < deepest[node as usize]
                && !is_dead(hop.link)
                && stretch.as_ref().is_none_or(|(lengths, longest)| {
                    &lengths[other] + &link_length(network, hop.link) <= longest[node as usize]
                })
        };
        let rank = |hop: &Hop| {
            let protects = match subtrees.holds(parent, hop.to) {
                true => Protects::Link,
                false => Protects::Node,
            };
            let cost = model.mean_loss(hop.link) + mean_path[hop.to as usize];
            (
                protects,
                cost,
                shape.depth[hop.to as usize],
                hop.link,
                hop.to,
            )
        };
        let (protects, .., backup) = usable
            .up()
            .of(node)
            .iter()
            .filter(is_open)
            .map(rank)
            .min()?;
        Some((backup, protects))
    };
    rules.nodes().map(backup).collect()
}
