//! The answer by listing every tree. Shares no code with the search, and follows the textbook
//! definition of each criterion.

use owatree_core::{EnergyWeights, Objective};

use crate::{Case, Formula};

/// An allowed tree.
#[derive(Clone, Debug)]
pub struct Listed {
    /// Rising.
    pub links: Vec<u32>,
    /// In each scenario.
    pub totals: Vec<i64>,
    /// As the search reports it.
    pub value: i128,
    /// Lower is better.
    pub key: Vec<i128>,
}

/// All allowed trees, from the best.
pub fn all_trees(case: &Case) -> Vec<Listed> {
    let mut parts: Vec<u32> = (0..case.nodes as u32).collect();
    for &root in &case.roots {
        parts[root as usize] = case.roots[0];
    }
    let mut trees = Vec::new();
    extend(case, &parts, &mut Vec::new(), 0, &mut trees);
    let origin = if case.regret {
        ideal(case, &trees)
    } else {
        case.origin_or_zero()
    };
    for tree in &mut trees {
        (tree.value, tree.key) = judge(case, &tree.totals, &origin);
    }
    trees.sort_by(|a, b| a.key.cmp(&b.key));
    trees
}

/// Each scenario's best total among `trees`.
pub fn ideal(case: &Case, trees: &[Listed]) -> Vec<i64> {
    let best = |scenario: usize| {
        let totals = trees.iter().map(|tree| tree.totals[scenario]);
        if case.maximize {
            totals.max()
        } else {
            totals.min()
        }
    };
    (0..case.scenarios)
        .map(|scenario| best(scenario).unwrap_or(0))
        .collect()
}

fn extend(case: &Case, parts: &[u32], links: &mut Vec<u32>, from: usize, trees: &mut Vec<Listed>) {
    if parts.iter().all(|&part| part == parts[0]) {
        if let Some(totals) = totals_if_allowed(case, links) {
            trees.push(Listed {
                links: links.clone(),
                totals,
                value: 0,
                key: Vec::new(),
            });
        }
        return;
    }
    for link in from..case.ends.len() {
        let [a, b] = case.ends[link].map(|node| parts[node as usize]);
        if a != b {
            let joined: Vec<u32> = parts
                .iter()
                .map(|&part| if part == a { b } else { part })
                .collect();
            links.push(link as u32);
            extend(case, &joined, links, link + 1, trees);
            links.pop();
        }
    }
}

/// The totals of `links`, if they are a spanning tree that obeys every rule.
pub fn totals_if_allowed(case: &Case, links: &[u32]) -> Option<Vec<i64>> {
    // Each node's path from its root, found by growing outwards.
    let mut paths: Vec<Option<Vec<u32>>> = vec![None; case.nodes];
    let roots = if case.roots.is_empty() {
        &[0][..]
    } else {
        &case.roots
    };
    roots
        .iter()
        .for_each(|&root| paths[root as usize] = Some(Vec::new()));
    let mut children = vec![0; case.nodes];
    let outwards = |paths: &[Option<Vec<u32>>], link: u32| {
        let [a, b] = case.ends[link as usize].map(|node| node as usize);
        [(a, b, link), (b, a, link)]
            .into_iter()
            .take(if case.directed { 1 } else { 2 })
            .find(|&(from, to, _)| paths[from].is_some() && paths[to].is_none())
    };
    for _ in links {
        let (parent, child, link) = links.iter().find_map(|&link| outwards(&paths, link))?;
        paths[child] = Some([paths[parent].as_deref()?, &[link]].concat());
        children[parent] += 1;
    }
    let paths: Vec<Vec<u32>> = paths.into_iter().collect::<Option<_>>()?;

    let is_new =
        |current: &[u32]| links.iter().filter(|link| !current.contains(link)).count() as u32;
    let degree = |node: usize| {
        let ends = links.iter().flat_map(|&link| case.ends[link as usize]);
        ends.filter(|&end| end as usize == node).count() as u32
    };
    let length = |node: usize| -> i64 {
        paths[node]
            .iter()
            .map(|&link| case.length(link as usize))
            .sum()
    };
    let is_within = |limits: &[u32], count: &dyn Fn(usize) -> u32| {
        (limits.iter().enumerate()).all(|(node, &most)| count(node) <= most)
    };
    let traffic = |node: usize| case.traffic.as_ref().map_or(1, |all| i64::from(all[node]));
    // What a node other than a root relays: the traffic of all others whose paths have its link.
    let load = |node: usize| {
        let own = paths[node].last()?;
        let below = (0..case.nodes).filter(|&other| other != node && paths[other].contains(own));
        Some(below.map(traffic).sum::<i64>())
    };
    let energy = |node: usize| {
        let load = load(node).filter(|_| case.mains.get(node) != Some(&true))?;
        Some(
            (load + traffic(node)) * case.costs[*paths[node].last()? as usize]
                + load * case.receive_cost,
        )
    };
    let allowed = (case.max_load_by_node.iter().enumerate())
        .all(|(node, &most)| load(node).is_none_or(|load| load <= most))
        && is_within(&case.max_depth_by_node, &|node| paths[node].len() as u32)
        && is_within(&case.max_children_by_node, &|node| children[node])
        && is_within(&case.max_degree_by_node, &degree)
        && is_within(
            &vec![case.max_degree.unwrap_or(u32::MAX); case.nodes],
            &degree,
        )
        && (case.max_length_by_node.iter().enumerate()).all(|(node, &most)| length(node) <= most)
        && case.required.iter().all(|link| links.contains(link))
        && !case.forbidden.iter().any(|link| links.contains(link))
        && case
            .max_depth
            .is_none_or(|most| paths.iter().all(|path| path.len() as u32 <= most))
        && case
            .max_children
            .is_none_or(|most| children.iter().all(|&count| count <= most))
        && case.leaves.iter().all(|&leaf| children[leaf as usize] == 0)
        && case
            .max_changes
            .as_ref()
            .is_none_or(|(current, most)| is_new(current) <= *most);
    let total = |cost: &dyn Fn(usize) -> i64| -> i64 {
        let sum = |links: &[u32]| -> i64 { links.iter().map(|&link| cost(link as usize)).sum() };
        match case.objective {
            Objective::Energy => weigh(
                case.energy_weights,
                (0..case.nodes).filter_map(energy).collect(),
            ),
            Objective::Paths => (0..case.nodes)
                .map(|node| traffic(node) * sum(&paths[node]))
                .sum(),
            _ => sum(links),
        }
    };
    let is_kept = |(costs, limit): &(Vec<i64>, i64)| match total(&|link| costs[link]) {
        total if case.maximize => total >= *limit,
        total => total <= *limit,
    };
    let in_scenario = |scenario| total(&|link| case.costs[link * case.scenarios + scenario]);
    (allowed && case.budgets.iter().all(is_kept))
        .then(|| (0..case.scenarios).map(in_scenario).collect())
}

fn weigh(weights: EnergyWeights, mut energies: Vec<i64>) -> i64 {
    energies.sort_unstable_by_key(|&energy| -energy);
    let weight = |rank: usize| match weights {
        EnergyWeights::Centdian if rank == 0 => energies.len() + 1,
        EnergyWeights::Centdian | EnergyWeights::Mean => 1,
        EnergyWeights::Worst(worst) => usize::from(rank < worst as usize),
        EnergyWeights::Decreasing => energies.len() - rank,
    };
    (energies.iter().enumerate())
        .map(|(rank, energy)| weight(rank) as i64 * energy)
        .sum()
}

/// The value of `totals` less `origin`, and a key by which lower is better.
pub fn judge(case: &Case, totals: &[i64], origin: &[i64]) -> (i128, Vec<i128>) {
    let sign = if case.maximize { -1 } else { 1 };
    let mut worst_first: Vec<(i128, usize)> = (0..totals.len())
        .map(|scenario| (i128::from(totals[scenario] - origin[scenario]), scenario))
        .collect();
    worst_first.sort_by_key(|&(total, _)| -sign * total);
    let capacity = |count: usize| -> i128 {
        let members = worst_first[..count].iter().map(|&(_, scenario)| scenario);
        match &case.formula {
            Formula::Owa(weights) => weights[..count]
                .iter()
                .map(|&weight| i128::from(weight))
                .sum(),
            Formula::Leximax => i128::from(count > 0),
            Formula::Choquet(table) => {
                table[members.map(|member| 1 << member).sum::<usize>()].into()
            }
            Formula::Wowa(weights, importance) => {
                let whole: i64 = importance.iter().sum();
                let reach =
                    members.map(|member| importance[member]).sum::<i64>() * weights.len() as i64;
                let covered = |rank: usize| (reach - rank as i64 * whole).clamp(0, whole);
                (0..weights.len())
                    .map(|rank| i128::from(weights[rank] * covered(rank)))
                    .sum()
            }
        }
    };
    let terms = worst_first.iter().enumerate();
    let value: i128 = terms
        .map(|(rank, (total, _))| total * (capacity(rank + 1) - capacity(rank)))
        .sum();
    match case.formula {
        Formula::Leximax => (
            value,
            worst_first.iter().map(|(total, _)| sign * total).collect(),
        ),
        _ => (value, vec![sign * value]),
    }
}

/// The least length of a path to each node, or `i64::MAX`.
pub fn distances(case: &Case) -> Vec<i64> {
    let mut least = vec![i64::MAX; case.nodes];
    case.roots.iter().for_each(|&root| least[root as usize] = 0);
    for _ in 0..case.nodes {
        for (link, ends) in case.ends.iter().enumerate() {
            let [a, b] = ends.map(|end| end as usize);
            for (from, to) in [(a, b), (b, a)]
                .into_iter()
                .take(if case.directed { 1 } else { 2 })
            {
                least[to] = least[to].min(least[from].saturating_add(case.length(link)));
            }
        }
    }
    least
}
