//! Chooses among trees with the very same totals: nearer to the present tree, or else shallower.
//! Under energy it chooses among those of the same value, for shorter paths.
//!
//! Links of identical costs form a class. A tree that has as many links of each class as another
//! has the same totals of links, so any class may be laid afresh.

use std::collections::HashMap;

use crate::graph::{Hop, Neighbours, RootedTree, marks};
use crate::model::Model;
use crate::model::check::TreeCheck;
use crate::model::present::Present;

/// About how many links may be looked at, so that the effort stays small beside the search.
const EFFORT: usize = 1 << 20;

/// A tree with the same totals that keeps at least as many present links.
pub(super) fn nearest(
    model: &Model<'_>,
    check: &TreeCheck<'_>,
    present: &Present,
    mut tree: Vec<u32>,
) -> Vec<u32> {
    let rules = &model.rules;
    if model.sums_paths() {
        return tree;
    }
    let chosen = marks(model.network.link_count(), &tree);
    let dropped = present
        .links
        .iter()
        .filter(|&&link| !chosen[link as usize] && rules.is_usable(link));
    let new = tree.iter().filter(|&&link| !present.has(link));
    let changed: Vec<u32> = dropped.chain(new).copied().collect();
    for class in classes(model, changed.into_iter())
        .iter()
        .take(EFFORT / (tree.len() + 1))
    {
        let others = tree
            .iter()
            .filter(|link| class.binary_search(link).is_err());
        // Present links go in first, and new ones fill in where those close a cycle.
        let (old, new): (Vec<u32>, Vec<u32>) = class.iter().partition(|&&link| present.has(link));
        let candidate = rules.acyclic(
            rules
                .required
                .iter()
                .chain(others)
                .chain(&old)
                .chain(&new)
                .copied(),
        );
        if check.allows(&candidate) {
            tree = candidate;
        }
    }
    tree
}

/// A tree with the same totals that is no deeper.
pub(super) fn shallowest(
    model: &Model<'_>,
    check: &TreeCheck<'_>,
    usable: &Neighbours,
    tree: Vec<u32>,
) -> Vec<u32> {
    let rules = &model.rules;
    let height = |shape: &RootedTree| {
        let all_hops: u64 = shape.depth.iter().map(|&hops| u64::from(hops)).sum();
        (shape.depth[shape.deepest() as usize], all_hops)
    };
    let mut best = rules.rooted(&tree);
    let consider = |best: &mut RootedTree, candidate: RootedTree| {
        if height(&candidate) < height(best) && check.allows(&candidate.links()) {
            *best = candidate;
        }
    };
    let rounds = EFFORT / (4 * (model.network.link_count() + tree.len() + 1));
    if !model.sums_paths() && rounds > 0 {
        for class in classes(model, rules.usable()).iter().take(rounds) {
            let candidate = lay_afresh(model, &best.links(), class);
            consider(&mut best, candidate);
        }
    }
    let candidate = with_tied_parents(model, usable, &best);
    consider(&mut best, candidate);
    best.links()
}

/// Under energy, a tree of no higher value in which no node can take a shorter path by itself, as far
/// as the effort goes. Nodes that are not ranked, or far from the busiest, have no other reason to.
pub(super) fn shortest(model: &Model<'_>, check: &TreeCheck<'_>, mut tree: Vec<u32>) -> Vec<u32> {
    let (rules, usable) = (&model.rules, model.rules.digraph());
    let (mut most, mut checks) = (check.energy_value(&tree), 8 * EFFORT / (tree.len() + 1));
    let mut has_moved = true;
    while std::mem::take(&mut has_moved) {
        let (shape, mut paths) = (rules.rooted(&tree), vec![0; usable.nodes()]);
        for (node, hop) in shape.top_down() {
            paths[node] = paths[hop.to as usize] + model.mean_loss(hop.link);
        }
        tree = shape.top_down().map(|(_, hop)| hop.link).collect();
        for (place, (node, own)) in shape.top_down().enumerate() {
            paths[node] = paths[own.to as usize] + model.mean_loss(own.link);
            let over = |hop: &Hop| paths[hop.to as usize] + model.mean_loss(hop.link);
            let mut hops: Vec<_> = (usable.up().of(node as u32).iter())
                .filter(|hop| over(hop) < paths[node])
                .collect();
            hops.sort_by_key(|hop| over(hop));
            let taken = hops.into_iter().take(checks).find_map(|hop| {
                (tree[place], checks) = (hop.link, checks - 1);
                let value = check
                    .energy_value(&tree)
                    .filter(|&value| Some(value) <= most)?;
                Some((hop, value))
            });
            match taken {
                Some((hop, value)) => {
                    (paths[node], most, has_moved) = (over(hop), Some(value), true)
                }
                None => tree[place] = own.link,
            }
        }
    }
    tree
}

/// The classes of at least two among `links`, the largest first, each rising. None has a required link.
fn classes(model: &Model<'_>, links: impl Iterator<Item = u32>) -> Vec<Vec<u32>> {
    let costs = |link: u32| model.network.costs(link);
    // Equal sums are quick to find, and few links share one without sharing their costs.
    let mut by_sum: HashMap<i128, Vec<u32>, foldhash::fast::RandomState> = HashMap::default();
    for link in links.filter(|link| model.rules.required.binary_search(link).is_err()) {
        by_sum.entry(model.costs.sum(link)).or_default().push(link);
    }
    let mut classes = Vec::new();
    for mut links in by_sum.into_values() {
        links
            .sort_unstable_by(|&left, &right| costs(left).cmp(costs(right)).then(left.cmp(&right)));
        let runs = links.chunk_by(|&left, &right| costs(left).eq(costs(right)));
        classes.extend(runs.filter(|class| class.len() > 1).map(<[u32]>::to_vec));
    }
    classes.sort_unstable_by_key(|class| (std::cmp::Reverse(class.len()), class[0]));
    classes
}

/// Keeps the tree's other links, and enters each piece that they form by its nearest link of `class`.
fn lay_afresh(model: &Model<'_>, tree: &[u32], class: &[u32]) -> RootedTree {
    let (network, rules) = (model.network, &model.rules);
    let in_class = marks(network.link_count(), class);
    let others = tree
        .iter()
        .copied()
        .filter(|&link| !in_class[link as usize]);
    let mut pieces = rules.parts(others.clone());
    let links = Neighbours::new(
        network.node_count(),
        network.ends(),
        others.chain(class.iter().copied()),
    );
    let mut shape = RootedTree::empty(network.node_count());
    shape.grow(&links, &rules.roots, |node, hop| {
        !in_class[hop.link as usize] || pieces.join([node, hop.to])
    });
    shape
}

/// Gives every node the nearest parent that leaves its share of the totals as it is.
fn with_tied_parents(model: &Model<'_>, usable: &Neighbours, shape: &RootedTree) -> RootedTree {
    let (network, rules) = (model.network, &model.rules);
    let scenarios = network.scenarios().len();
    let paths = model.sums_paths().then(|| model.path_costs(shape));
    let is_tied = |parent: u32, hop: Hop, own: Hop| match &paths {
        None => network.costs(hop.link).eq(network.costs(own.link)),
        Some(paths) => network.costs(hop.link).enumerate().all(|(scenario, cost)| {
            let path = |node: u32| &paths[node as usize * scenarios + scenario];
            path(parent) + &cost.into() == *path(hop.to)
        }),
    };
    let mut tied = RootedTree::empty(network.node_count());
    tied.grow(usable, &rules.roots, |parent, hop| {
        shape.up[hop.to as usize].is_some_and(|own| {
            let may_move =
                || rules.room(parent) > 0 && rules.required.binary_search(&own.link).is_err();
            own.link == hop.link || (is_tied(parent, hop, own) && may_move())
        })
    });
    tied
}
