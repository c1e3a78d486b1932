//! The textbook trees for one cost a link: the baselines, and each scenario's best.

use std::cmp::Reverse;

use crate::graph::Neighbours;
use crate::graph::paths::ShortestPaths;
use crate::model::Model;
use crate::model::rules::Rules;
use crate::{Decimal, Figure};

/// The tree of least total `loss` that has the required links and no forbidden one.
pub(crate) fn kruskal<K: Ord>(rules: &Rules<'_>, loss: impl Fn(u32) -> K) -> Vec<u32> {
    let mut tree = rules.required.clone();
    let mut parts = rules.parts(tree.iter().copied());
    let mut waiting: Vec<(K, u32)> = rules.usable().map(|link| (loss(link), link)).collect();
    // Most links of a dense network never need sorting: the cheap ones join their ends first.
    let mut batch = 2 * rules.network.node_count();
    while parts.count() > 1 && !waiting.is_empty() {
        if batch < waiting.len() {
            waiting.select_nth_unstable(batch);
        }
        let cheapest = batch.min(waiting.len());
        waiting[..cheapest].sort_unstable();
        tree.extend(
            waiting
                .drain(..cheapest)
                .map(|(_, link)| link)
                .filter(|&link| parts.join(rules.ends(link))),
        );
        waiting.retain(|&(_, link)| parts.are_apart(rules.ends(link)));
        batch *= 2;
    }
    tree
}

/// The tree of shortest paths to the roots, then of fewest hops. It heeds no required link.
pub(crate) fn dijkstra<K: Ord + Clone + Default>(
    rules: &Rules<'_>,
    usable: &Neighbours,
    extend: impl Fn(&K, u32) -> K,
) -> Vec<u32> {
    ShortestPaths::new(usable, &rules.roots, |_| true, extend).tree
}

/// The best tree of one scenario in exact numbers, and its total there. It may break a rule.
pub(crate) fn best_in_scenario(
    model: &Model<'_>,
    usable: Option<&Neighbours>,
    scenario: usize,
) -> (Vec<u32>, Figure) {
    let cost = |link| model.network.cost(link, scenario);
    let tree = best_by(model, usable, model.criterion.maximize, cost);
    let total = |(link, times): (u32, Figure)| &times * &cost(link).into();
    let total = model.carried(&tree).into_iter().map(total).sum();
    (tree, total)
}

/// The same for any costs or gains.
pub(super) fn best_by(
    model: &Model<'_>,
    usable: Option<&Neighbours>,
    are_gains: bool,
    cost: impl Fn(u32) -> Decimal,
) -> Vec<u32> {
    let rules = &model.rules;
    match usable {
        Some(usable) if model.sums_paths() => dijkstra(rules, usable, |path: &Figure, link| {
            path + &cost(link).into()
        }),
        _ if are_gains => kruskal(rules, |link| Reverse(cost(link))),
        _ => kruskal(rules, cost),
    }
}
