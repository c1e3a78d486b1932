//! Weights that rise, on more scenarios than there is time to put in every order.

use owatree_core::{Objective, Progress, Search, Settings, Status, Techniques};
use owatree_tests::verify::search_agrees;
use owatree_tests::{Case, Formula, Random, awkward, brute, seeds};

/// Loops are in no tree, but they hide from the search that it could enumerate the trees.
fn add_loops(case: &mut Case) {
    case.ends.extend([[0, 0]; 100]);
    let costs = case.costs[..case.scenarios].repeat(100);
    case.costs.extend(costs);
}

fn mesh(random: &mut Random, scenarios: usize) -> Case {
    let mut case = awkward::mesh(random, 6, 5, scenarios);
    let top = [3, 20, 100][random.below(3)];
    case.costs = random.list(case.costs.len(), 0..=top);
    case
}

/// A few falling weights at some rank, over a level, and perhaps one more on the best total.
fn peaked_weights(random: &mut Random, scenarios: usize) -> Vec<i64> {
    let mut weights = vec![random.between(0..=1); scenarios];
    let start = 2 + random.below(scenarios - 4);
    let mut peak = random.between(1..=4);
    for weight in &mut weights[start..=start + random.below(2)] {
        *weight += peak;
        peak = random.between(1..=peak);
    }
    weights[scenarios - 1] += 3 * i64::from(random.one_in(4));
    weights
}

fn vary(random: &mut Random, case: &mut Case) {
    match random.below(6) {
        0 => (case.objective, case.roots) = (Objective::Paths, vec![0]),
        1 => (case.max_children, case.roots) = (Some(2), vec![0]),
        2 => case.regret = true,
        3 => case.maximize = true,
        _ => {}
    }
}

/// These take several passes, and bound blocks that are filled in part.
#[test]
fn weights_with_a_peak_give_the_optimum() {
    for seed in seeds(40) {
        let mut random = Random::new(seed);
        let scenarios = 7 + random.below(7);
        let mut case = mesh(&mut random, scenarios);
        case.formula = Formula::Owa(peaked_weights(&mut random, scenarios));
        vary(&mut random, &mut case);
        add_loops(&mut case);
        search_agrees(&case, 1 + random.below(12), Settings::new(), seed);
    }
}

#[test]
fn wowa_needs_no_order_between_two_rises() {
    for seed in seeds(100) {
        let mut random = Random::new(seed);
        let scenarios = 5 + random.below(3);
        let mut case = mesh(&mut random, scenarios);
        let weights = match random.one_in(2) {
            true => peaked_weights(&mut random, scenarios),
            false => random.list(scenarios, -2..=5),
        };
        let top = random.between(2..=6);
        case.formula = Formula::Wowa(weights, random.list(scenarios, 1..=top));
        (case.regret, case.maximize) = (random.one_in(4), random.one_in(4));
        add_loops(&mut case);
        search_agrees(&case, 1 + random.below(12), Settings::new(), seed);
    }
}

/// No pass over these orders would ever end.
#[cfg(not(owatree_small))]
#[test]
fn few_trees_are_enumerated() {
    for seed in seeds(150) {
        let mut random = Random::new(seed);
        let mut case = awkward::case(&mut random, 5);
        case.scenarios = 20 + random.below(30);
        case.costs = random.list(case.ends.len() * case.scenarios, 0..=50);
        let weights = random.list(case.scenarios, 0..=9);
        case.formula = match random.one_in(3) {
            true => Formula::Wowa(weights, random.list(case.scenarios, 1..=4)),
            false => Formula::Owa(weights),
        };
        vary(&mut random, &mut case);
        case.directed = !case.roots.is_empty() && random.one_in(3);
        search_agrees(&case, 1 + random.below(4), Settings::new(), seed);
    }
}

/// The median of 20 has 167,960 orders. Without the heuristics, only they can lead to the optimum.
#[cfg(not(owatree_small))]
#[test]
fn the_bound_of_a_median_rises_in_steps_and_few_orders_are_listed() {
    for seed in seeds(4) {
        let mut random = Random::new(seed);
        let mut case = awkward::mesh(&mut random, 8, 8, 20);
        case.costs = random.list(case.costs.len(), 1..=100);
        case.formula = Formula::Owa((0..20).map(|rank| i64::from(rank == 9)).collect());
        let optimum = brute::all_trees(&case)[0].value;
        add_loops(&mut case);
        case.with_problem(|problem| {
            let settings = Settings::new().within(!Techniques::HEURISTICS);
            let mut memory = vec![0; problem.memory_words(&settings)];
            let mut search = Search::new(problem, settings, &mut memory).unwrap();
            let mut bounds = Vec::new();
            while search.run(100_000) == Progress::Running {
                bounds.push(search.bound());
            }
            bounds.dedup();
            assert!(
                bounds.is_sorted() && bounds.len() > 4,
                "seed {seed}: {bounds:?}"
            );
            assert!(bounds.iter().all(|&bound| bound <= optimum), "seed {seed}");
            assert_eq!(
                (search.status(), search.bound()),
                (Status::Optimal, optimum)
            );
            assert!(
                search.stats().nodes < 40_000,
                "seed {seed}: {:?}",
                search.stats()
            );
        });
    }
}

/// Nodes then take subgradient steps in place of the LP.
#[test]
fn dozens_of_scenarios_give_the_optimum_in_any_domain() {
    for seed in seeds(40) {
        let mut random = Random::new(seed);
        let scenarios = 16 + random.below(20);
        let mut case = mesh(&mut random, scenarios);
        let worst = 1 + random.below(3);
        let mut weights: Vec<_> = (0..scenarios).map(|rank| i64::from(rank < worst)).collect();
        weights[scenarios - 1] += i64::from(random.one_in(3));
        case.formula = Formula::Owa(weights);
        vary(&mut random, &mut case);
        add_loops(&mut case);
        search_agrees(&case, 1 + random.below(12), Settings::new(), seed);
    }
}
