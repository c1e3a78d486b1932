//! Seeded mixes of roots, objectives and limits.

use owatree_core::{EnergyWeights, Objective};

use crate::awkward::{self, mesh};
use crate::{Case, Formula, Random, brute};

/// Switches to path costs, which take no negative costs, negative weights or gains.
pub fn sum_paths(random: &mut Random, case: &mut Case) {
    (case.objective, case.maximize) = (Objective::Paths, false);
    for cost in &mut case.costs {
        *cost = cost.abs() >> if cost.abs() > 1 << 50 { 4 } else { 0 };
    }
    if let Formula::Owa(weights) | Formula::Wowa(weights, _) = &mut case.formula {
        weights.iter_mut().for_each(|weight| *weight = weight.abs());
    }
    if random.one_in(2) {
        case.traffic = Some((0..case.nodes).map(|_| random.below(6) as u32).collect());
    }
}

/// Gives the case a mix of roots, path costs and limits.
pub fn add_rules(random: &mut Random, case: &mut Case) {
    let links = case.ends.len();
    let rootless = random.one_in(10);
    if links > 0 && (rootless || random.one_in(4)) {
        let current = awkward::numbers(random, 2 * case.nodes, links);
        case.max_changes = Some((current, random.below(case.nodes) as u32));
    }
    if rootless {
        return;
    }
    case.roots.push(random.below(case.nodes) as u32);
    if random.one_in(2) {
        sum_paths(random, case);
    }
    if random.one_in(2) {
        case.max_depth = Some(random.below(5).max(random.below(4)) as u32);
    }
    if random.one_in(2) {
        case.max_children = Some(random.below(4).max(random.below(3)) as u32);
    }
    if random.one_in(4) {
        case.leaves = awkward::numbers(random, 2, case.nodes);
    }
}

/// Gives the case some of: one-way links, limits on degree and length, and each node's own limits.
pub fn add_node_rules(random: &mut Random, case: &mut Case) {
    let by_node = |random: &mut Random, most: usize| -> Vec<u32> {
        let nodes = if random.one_in(4) { case.nodes } else { 0 };
        let all = random.one_in(3);
        let limit = |_| match all || random.one_in(3) {
            true => random
                .below(most)
                .max(random.below(most))
                .max(random.below(most)) as u32,
            false => u32::MAX,
        };
        (0..nodes).map(limit).collect()
    };
    let lists = [5, 5, 4].map(|most| by_node(random, most));
    [
        case.max_degree_by_node,
        case.max_depth_by_node,
        case.max_children_by_node,
    ] = lists;
    if random.one_in(3) {
        case.max_degree = Some(random.below(4).max(random.below(4)) as u32);
    }
    if case.roots.is_empty() {
        (case.max_depth_by_node, case.max_children_by_node) = (Vec::new(), Vec::new());
        return;
    }
    if random.one_in(3) {
        case.directed = true;
        for link in 0..case.ends.len() {
            let ([a, b], other) = (case.ends[link], random.below(case.ends.len()));
            if !random.one_in(4) {
                case.ends.push([b, a]);
                case.costs
                    .extend_from_within(other * case.scenarios..(other + 1) * case.scenarios);
            }
        }
    }
    if random.one_in(3) && case.costs.iter().all(|cost| (0..1 << 50).contains(cost)) {
        let tenths = random.between(10..=20);
        case.max_length_by_node = (brute::distances(case).into_iter())
            .map(|least| {
                if random.one_in(40) {
                    least - 1
                } else {
                    least.saturating_mul(tenths) / 10
                }
            })
            .collect();
    }
}

/// An awkward case under any criterion and any mix of those rules.
pub fn mixed_case(random: &mut Random, most_nodes: usize) -> Case {
    let mut case = awkward::case(random, most_nodes);
    if random.one_in(2) {
        awkward::any_criterion(random, &mut case);
    }
    add_rules(random, &mut case);
    if random.one_in(2) {
        add_node_rules(random, &mut case);
    }
    case
}

/// Limits some or all nodes' loads. A case that has no traffic may get some.
pub fn limit_loads(random: &mut Random, case: &mut Case) {
    if case.traffic.is_none() && random.one_in(2) {
        case.traffic = Some((0..case.nodes).map(|_| random.below(4) as u32).collect());
    }
    let most = if case.traffic.is_some() { 10 } else { 4 };
    let (general, is_uniform) = (random.between(0..=most), random.one_in(2));
    let limit = |_| match is_uniform {
        true => general,
        false if random.one_in(3) => i64::MAX,
        false => random.between(0..=most),
    };
    case.max_load_by_node = (0..case.nodes).map(limit).collect();
}

/// Switches a case with a root to energy, on its first scenario's costs.
pub fn rank_energies(random: &mut Random, case: &mut Case) {
    sum_paths(random, case);
    let first = case.costs.iter().step_by(case.scenarios);
    (case.costs, case.scenarios) = (first.map(|cost| cost % (1 << 44)).collect(), 1);
    (case.objective, case.formula, case.regret) = (Objective::Energy, Formula::Owa(vec![1]), false);
    case.energy_weights = match random.below(8) {
        0..3 => EnergyWeights::Centdian,
        3..5 => EnergyWeights::Worst(1),
        5 => EnergyWeights::Worst(2 + random.below(5) as u32),
        6 => EnergyWeights::Mean,
        _ => EnergyWeights::Decreasing,
    };
    case.receive_cost = *case
        .costs
        .get(random.below(2 * case.costs.len() + 1))
        .unwrap_or(&0);
    if random.one_in(3) {
        case.mains = (0..case.nodes).map(|_| random.one_in(3)).collect();
    }
}

/// A case with energy, limits on load, or both. Most have few other rules, and so many trees.
pub fn relay_case(random: &mut Random) -> Case {
    let mut case = match random.one_in(4) {
        true => mesh(random, 8, 7, 2),
        false => awkward::case(random, 7),
    };
    if random.one_in(3) {
        awkward::any_criterion(random, &mut case);
    }
    if random.one_in(2) {
        add_rules(random, &mut case);
    }
    if case.roots.is_empty() {
        case.roots.push(random.below(case.nodes) as u32);
    }
    match random.below(4) {
        0 => {}
        1 => sum_paths(random, &mut case),
        _ => rank_energies(random, &mut case),
    }
    if case.objective != Objective::Energy || random.one_in(3) {
        limit_loads(random, &mut case);
    }
    if random.one_in(3) {
        add_node_rules(random, &mut case);
    }
    case
}

/// Limits each node's path to so many tenths of its shortest.
pub fn stretched(case: Case, tenths: i64) -> Case {
    let limits =
        (brute::distances(&case).into_iter()).map(|least| least.saturating_mul(tenths) / 10);
    Case {
        max_length_by_node: limits.collect(),
        ..case
    }
}
