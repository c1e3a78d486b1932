//! The parent that a node can turn to, with all below it, while the rest of the tree stays.
//!
//! When a parent dies, all its children turn at once, and their backups must then form no loop.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::subtrees::Subtrees;
use crate::graph::{Digraph, Hop, Parts, RootedTree};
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

/// Each node's backup: one that avoids its parent if there is one, and then the cheapest that
/// closes no loop.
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
    // The nodes on the new way up, as far as it is new, must have room for all that moves.
    let loads = rules.load.as_ref().map(|limit| (limit, rules.loads(shape)));
    let has_room = |node: u32, other: u32| {
        loads.as_ref().is_none_or(|(limit, loads)| {
            let sent = &loads[node as usize] + &rules.traffic[node as usize];
            std::iter::successors(Some(other), |&above| Some(shape.up[above as usize]?.to))
                .take_while(|&above| !subtrees.holds(above, node) && !rules.is_root[above as usize])
                .all(|above| limit.allows(above, &(&loads[above as usize] + &sent)))
        })
    };
    let is_dead = |link| {
        let mut scenarios = 0..network.scenarios().len();
        !model.criterion.maximize
            && network.knows_dead_links()
            && scenarios.any(|at| network.is_dead(link, at))
    };
    // From the best.
    let choices = |node: u32, parent: u32| {
        let is_open = |hop: &&Hop| {
            let other = hop.to as usize;
            hop.to != parent
                && !subtrees.holds(node, hop.to)
                && shape.children[other] < rules.room(hop.to)
                && i64::from(shape.depth[other]) < deepest[node as usize]
                && !is_dead(hop.link)
                && has_room(node, hop.to)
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
        let open = usable.up().of(node).iter().filter(is_open).map(rank);
        let mut open: Vec<_> = open.collect();
        open.sort_unstable();
        open.into_iter().map(|(protects, .., to)| (to, protects))
    };

    let mut children = vec![Vec::new(); usable.nodes()];
    for (node, hop) in shape.top_down() {
        children[hop.to as usize].push(node as u32);
    }
    let (mut backups, mut over_siblings) = (vec![None; usable.nodes()], Vec::new());
    for (parent, children) in (0..).zip(&mut children) {
        children.sort_unstable_by_key(|&child| subtrees.place(child));
        // With the only root dead there is no traffic to protect.
        let may_die = rules.roots != [parent];
        for &node in children.iter() {
            for (rank, (backup, protects)) in choices(node, parent).enumerate() {
                if protects == Protects::Node || !may_die {
                    backups[node as usize] = Some((backup, protects));
                    break;
                }
                let place = subtrees.place(backup);
                let after = children.partition_point(|&child| subtrees.place(child) <= place);
                over_siblings.push(OverSibling {
                    rank,
                    node,
                    backup,
                    sibling: children[after - 1],
                });
            }
        }
    }
    choose_without_loops(over_siblings, &mut backups);
    backups
}

/// A possible backup that is a sibling of its node, or lies below one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct OverSibling {
    /// Among the node's choices.
    rank: usize,
    node: u32,
    backup: u32,
    sibling: u32,
}

/// First takes those that lead to a root over the siblings' backups, and then any that close no loop.
fn choose_without_loops(mut choices: Vec<OverSibling>, backups: &mut [Option<(u32, Protects)>]) {
    choices.sort_unstable_by_key(|choice| choice.sibling);
    let leads_out = |choice: &&OverSibling| backups[choice.sibling as usize].is_some();
    let mut ready: BinaryHeap<_> = choices.iter().filter(leads_out).map(Reverse).collect();
    while let Some(Reverse(&OverSibling { node, backup, .. })) = ready.pop() {
        if backups[node as usize].is_none() {
            backups[node as usize] = Some((backup, Protects::Link));
            let later = &choices[choices.partition_point(|choice| choice.sibling < node)..];
            ready.extend(
                later
                    .iter()
                    .take_while(|it| it.sibling == node)
                    .map(Reverse),
            );
        }
    }
    choices.sort_unstable();
    let mut joined = Parts::new(backups.len(), &[]);
    for choice in choices {
        let backup = &mut backups[choice.node as usize];
        if backup.is_none() && joined.join([choice.node, choice.sibling]) {
            *backup = Some((choice.backup, Protects::Link));
        }
    }
}
