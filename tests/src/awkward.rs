//! Seeded small cases with everything that can go wrong in them.

use crate::{Case, Formula, Random};

/// A graph of at most `most_nodes` with ties, parallel links, loops and odd costs, under any OWA
/// weights. Sometimes it has required or forbidden links, or no tree at all.
pub fn case(random: &mut Random, most_nodes: usize) -> Case {
    let nodes = 1 + random.below(most_nodes).max(random.below(most_nodes));
    let mut ends: Vec<[u32; 2]> = Vec::new();
    if !random.one_in(15) {
        ends.extend((1..nodes).map(|node| [node as u32, random.below(node) as u32]));
    }
    for _ in 0..nodes / 2 + random.below(nodes + 3) {
        let link = [random.below(nodes) as u32, random.below(nodes) as u32];
        ends.insert(random.below(ends.len() + 1), link);
    }
    let scenarios = 1 + random.below(6).max(random.below(3));
    let costs = costs(random, ends.len(), scenarios);
    let formula = Formula::Owa(weights(random, scenarios));
    let mut case = Case::new(nodes, ends, scenarios, costs, formula);
    case.narrow = !random.one_in(5);
    if random.one_in(4) && !case.ends.is_empty() {
        case.required = numbers(random, 2, case.ends.len());
        case.forbidden = numbers(random, 2, case.ends.len());
    }
    if random.one_in(6) {
        case.roots = numbers(random, 3, nodes);
    }
    case
}

/// Up to `most` numbers below `limit`, perhaps with repeats.
pub fn numbers(random: &mut Random, most: usize, limit: usize) -> Vec<u32> {
    (0..random.below(most + 1))
        .map(|_| random.below(limit) as u32)
        .collect()
}

fn costs(random: &mut Random, links: usize, scenarios: usize) -> Vec<i64> {
    const HUGE: i64 = 1 << 53;
    let count = links * scenarios;
    match random.below(12) {
        0 => random.list(count, 0..=1),
        1 => random.list(count, 0..=3),
        2 => random.list(count, -20..=20),
        3 => random.list(count, -1000..=-900),
        4 => random.list(count, -HUGE..=HUGE),
        5 => random.list(count, HUGE - 5..=HUGE),
        6 => random.list(count, 0..=i64::from(i32::MAX)),
        7 => (0..count)
            .map(|_| {
                if random.one_in(6) {
                    HUGE
                } else {
                    random.between(0..=9)
                }
            })
            .collect(),
        8 => {
            let kinds = random.list(3 * scenarios, 0..=30);
            (0..links)
                .flat_map(|_| kinds[random.below(3) * scenarios..][..scenarios].to_vec())
                .collect()
        }
        9 => {
            let scales = random.list(scenarios, 1..=600);
            (0..count)
                .map(|index| scales[index % scenarios] * random.between(50..=100))
                .collect()
        }
        _ => random.list(count, 1..=100),
    }
}

/// OWA weights of any kind.
pub fn weights(random: &mut Random, scenarios: usize) -> Vec<i64> {
    let falling = |mut weights: Vec<i64>| {
        weights.sort_by(|a, b| b.cmp(a));
        weights
    };
    let only = |ranks: std::ops::Range<usize>| {
        (0..scenarios)
            .map(|rank| i64::from(ranks.contains(&rank)))
            .collect()
    };
    match random.below(13) {
        0 => only(0..1),
        1 => only(0..1 + random.below(scenarios)),
        2 => only(scenarios / 2..scenarios / 2 + 1),
        3 => only(1..scenarios - 1),
        4 => only(scenarios - 1..scenarios),
        5 => {
            let mut hurwicz = vec![0; scenarios];
            (hurwicz[0], hurwicz[scenarios - 1]) = (random.between(1..=9), random.between(1..=9));
            hurwicz
        }
        6 => falling(random.list(scenarios, 0..=9))
            .into_iter()
            .rev()
            .collect(),
        7 => random.list(scenarios, -5..=5),
        8 => falling(random.list(scenarios, -5..=5)),
        9 => random.list(scenarios, 0..=9),
        10 => falling(random.list(scenarios, 0..=1 << 40)),
        _ => falling(random.list(scenarios, 0..=20)),
    }
}

/// Gives the case any criterion, perhaps with regret or gains.
pub fn any_criterion(random: &mut Random, case: &mut Case) {
    let scenarios = case.scenarios;
    match random.below(5) {
        0 => case.formula = Formula::Leximax,
        1 => {
            let mut importance = if random.one_in(5) {
                vec![3; scenarios]
            } else {
                random.list(scenarios, 0..=6)
            };
            importance[random.below(scenarios)] |= 1;
            case.formula = Formula::Wowa(weights(random, scenarios), importance);
        }
        2 => case.formula = Formula::Choquet(submodular_capacity(random, scenarios)),
        3 => case.formula = Formula::Choquet(monotone_capacity(random, scenarios)),
        _ => {}
    }
    case.regret = random.one_in(3);
    case.maximize = random.one_in(3);
}

/// A sum of masses, each counted once by any set that meets its own.
fn submodular_capacity(random: &mut Random, scenarios: usize) -> Vec<i64> {
    let sets = 1 << scenarios;
    let masses: Vec<_> = (0..2 * scenarios)
        .map(|_| (random.below(sets), random.between(0..=9)))
        .collect();
    let met_by = |set: usize| {
        masses
            .iter()
            .filter(|(own, _)| own & set != 0)
            .map(|(_, mass)| mass)
            .sum()
    };
    (0..sets).map(met_by).collect()
}

fn monotone_capacity(random: &mut Random, scenarios: usize) -> Vec<i64> {
    let mut capacity = vec![0; 1 << scenarios];
    for set in 1..capacity.len() {
        let below = (0..scenarios)
            .map(|scenario| capacity[set & !(1 << scenario)])
            .max()
            .unwrap();
        capacity[set] = below + random.between(0..=5);
    }
    capacity
}

/// A ring with chords, whose cheap links make long chains and busy hubs.
pub fn mesh(random: &mut Random, nodes: usize, chords: usize, scenarios: usize) -> Case {
    let mut ends: Vec<[u32; 2]> = (0..nodes as u32)
        .map(|node| [node, (node + 1) % nodes as u32])
        .collect();
    ends.extend((0..chords).map(|_| [0; 2].map(|_| random.below(nodes) as u32)));
    let mut costs = Vec::new();
    for _ in &ends {
        let dearest = [10, 30, 200][random.below(3)];
        costs.extend(random.list(scenarios, 5..=dearest));
    }
    let weights = (1..=scenarios as i64).rev().collect();
    Case::new(nodes, ends, scenarios, costs, Formula::Owa(weights))
}
