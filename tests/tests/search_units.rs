//! The unit and the offset of the costs change neither the answers nor the effort.

use owatree_core::{Objective, Search, Settings, Status};
use owatree_tests::verify::search_agrees;
use owatree_tests::{Case, Formula, Random, awkward, seeds};

/// Multiplies the costs, and adds to each its scenario's offset.
fn rescale(case: &mut Case, factor: i64, offsets: &[i64]) {
    for (cost, offset) in case.costs.iter_mut().zip(offsets.iter().cycle()) {
        *cost = *cost * factor + offset;
    }
}

/// Offsets that differ by scenario, or that paths count many times, must not be taken for a common one.
#[test]
fn spaced_costs_give_the_optimum() {
    for seed in seeds(2000) {
        let mut random = Random::new(seed);
        let mut case = awkward::case(&mut random, 7);
        let top = random.between(1..=9);
        case.costs = random.list(case.costs.len(), 0..=top);
        let mut lowest = -100;
        match random.below(4) {
            0 => {
                let weights = awkward::weights(&mut random, case.scenarios);
                case.formula = Formula::Owa(weights.iter().map(|weight| weight.abs()).collect());
                (case.objective, lowest) = (Objective::Paths, 0);
                case.roots.push(0);
            }
            1 => {
                case.max_children = Some(2);
                case.roots.push(0);
            }
            _ => awkward::any_criterion(&mut random, &mut case),
        }
        let count = [1, 1, case.scenarios][random.below(3)];
        let offsets = random.list(count, lowest..=100);
        rescale(&mut case, random.between(2..=30), &offsets);
        search_agrees(&case, 1 + random.below(2), Settings::new(), seed);
    }
}

/// A device knows only that totals are whole.
#[cfg(not(owatree_small))]
#[test]
fn the_count_of_nodes_hardly_depends_on_the_unit_or_the_offset() {
    let kinds: [fn(&mut Case); 8] = [
        // All trees tie in their sum, and none is balanced.
        |case| {
            let sides = case.costs[..case.ends.len()].iter().map(|cost| cost % 2);
            case.costs = sides.flat_map(|side| [side, 1 - side]).collect();
            (case.scenarios, case.formula) = (2, Formula::Owa(vec![1, 0]));
        },
        |_| {},
        |case| case.formula = Formula::Owa(vec![1, 0, 0, 0, 0, 0, 0, 0]),
        |case| case.formula = Formula::Owa(vec![0, 0, 0, 1, 1, 0, 0, 0]),
        |case| case.formula = Formula::Leximax,
        |case| case.maximize = true,
        |case| case.regret = true,
        |case| (case.objective, case.roots) = (Objective::Paths, vec![0]),
    ];
    for (kind, change) in kinds.into_iter().enumerate() {
        let nodes = |factor: i64, offset: i64| -> u64 {
            let of_seed = |seed| {
                let mut random = Random::new(seed);
                let mut case = awkward::mesh(&mut random, 20, 80, 8);
                case.costs = random.list(case.costs.len(), 1..=20);
                change(&mut case);
                let offsets = match case.objective {
                    Objective::Paths => vec![0],
                    _ if case.regret => vec![offset, 0, -offset, 3 * offset],
                    _ => vec![offset],
                };
                rescale(&mut case, factor, &offsets);
                case.with_problem(|problem| {
                    let mut memory = vec![0; problem.memory_words(&Settings::new())];
                    let mut search = Search::new(problem, Settings::new(), &mut memory).unwrap();
                    search.run(2_000_000_000);
                    assert_eq!(search.status(), Status::Optimal, "kind {kind}, seed {seed}");
                    search.stats().nodes
                })
            };
            seeds(6).map(of_seed).sum()
        };
        let plain = nodes(1, 0);
        for (factor, offset) in [(1, 1_000_000), (1000, 0), (1920, 128), (7, -1000)] {
            let other = nodes(factor, offset);
            assert!(
                plain.abs_diff(other) <= plain / 5 + 10,
                "kind {kind}, times {factor} plus {offset}: {other} nodes for {plain}"
            );
        }
    }
}
