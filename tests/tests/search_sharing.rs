//! A search that gives away every half it can, as under threads, against brute force.

use owatree_core::{MAX_WEIGHT_MASS, Objective, Search, Settings};
use owatree_tests::sharing::{share, shared_search_agrees};
use owatree_tests::{Case, Formula, Random, awkward, seeds};

fn limited_mesh(random: &mut Random, nodes: usize, chords: usize) -> Case {
    let mut case = awkward::mesh(random, nodes, chords, 4);
    case.roots.push(0);
    case.objective = [Objective::Links, Objective::Paths][random.below(2)];
    case.max_depth = [None, Some(3), Some(4)][random.below(3)];
    case.max_children = [None, Some(2), Some(3)][random.below(3)];
    case
}

#[test]
fn a_shared_search_finds_the_best_trees() {
    let mut jobs_done = 0;
    for seed in seeds(1500) {
        let mut random = Random::new(seed);
        let mut case = awkward::case(&mut random, 7);
        awkward::any_criterion(&mut random, &mut case);
        let wanted = 1 + random.below(2) * random.below(6);
        jobs_done += shared_search_agrees(&case, wanted, seed);
    }
    assert!(jobs_done > 0);
}

/// The mean has a shortcut, which leaves work to share only if prices are too wide for its keys.
#[test]
fn a_helper_keeps_to_its_job_where_a_shortcut_falls_short() {
    let mut jobs_done = 0;
    for seed in seeds(5) {
        let mut random = Random::new(seed);
        let ends: Vec<[u32; 2]> = (0..270).map(|link| [link % 2, 2]).collect();
        let costs = (ends.iter())
            .map(|[node, _]| 1001 * i64::from(*node) + random.between(0..=9))
            .collect();
        let case = Case::new(3, ends, 1, costs, Formula::Owa(vec![MAX_WEIGHT_MASS - 1]));
        jobs_done += shared_search_agrees(&case, 1, seed);
    }
    assert!(jobs_done > 0);
}

#[test]
fn a_shared_search_finds_the_best_trees_under_path_costs_and_limits() {
    let mut jobs_done = 0;
    for seed in seeds(60) {
        let mut random = Random::new(seed);
        let case = limited_mesh(&mut random, 8, 9);
        jobs_done += shared_search_agrees(&case, 1 + random.below(30), seed);
    }
    assert!(jobs_done > 0);
}

/// These also branch on the busiest node's energy.
#[test]
fn a_shared_search_finds_the_trees_that_spare_the_relays() {
    let mut jobs_done = 0;
    for seed in seeds(100) {
        let mut random = Random::new(seed);
        let mut case = awkward::mesh(&mut random, 8, 9, 1);
        (case.objective, case.formula) = (Objective::Energy, Formula::Owa(vec![1]));
        (case.roots, case.receive_cost) = (vec![0], random.between(0..=20));
        jobs_done += shared_search_agrees(&case, 1 + random.below(30), seed);
    }
    assert!(jobs_done > 0);
}

/// These branch on depths under the flow bound, and have too many trees to list.
#[test]
fn sharing_loses_none_of_many_best_trees_of_a_larger_mesh() {
    let values = |search: &Search<'_>| -> Vec<i128> {
        let trees = (0..).map_while(|rank| search.tree(rank));
        trees.map(|tree| tree.value()).collect()
    };
    let (settings, mut jobs_done) = (Settings::new().best(40), 0);
    for seed in seeds(20) {
        let case = limited_mesh(&mut Random::new(seed), 16, 30);
        let mut shared = Vec::new();
        jobs_done += share(&case, settings, seed, |leader| shared = values(leader));
        case.with_problem(|problem| {
            let mut memory = vec![0; problem.least_memory_words(&settings)];
            let mut alone = Search::new(problem, settings, &mut memory).unwrap();
            alone.run(u64::MAX);
            assert_eq!(shared, values(&alone), "seed {seed}");
        });
    }
    assert!(jobs_done > 0);
}
