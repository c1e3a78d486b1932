//! The parent that a node can turn to, with all below it, while the rest of the tree stays.

use crate::graph::subtrees::Subtrees;
use crate::graph::{Digraph, Hop, RootedTree};
use crate::model::Model;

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
    let mut deepest = vec![i64::from(rules.limits.max_depth.unwrap_or(u32::MAX)); usable.nodes()];
    for (node, hop) in shape.top_down().rev() {
        deepest[hop.to as usize] = deepest[hop.to as usize].min(deepest[node] - 1);
    }
    let is_dead = |link: u32| {
        let dead = network.dead_cost().filter(|_| !model.criterion.maximize);
        dead.is_some_and(|dead| network.costs(link).any(|cost| cost >= dead))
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
