//! The search against brute force, on path costs and limits.

use owatree_core::{Checker, Progress, Search, Settings, Status, Techniques};
use owatree_tests::awkward::mesh;
use owatree_tests::mixes::{
    add_node_rules, add_rules, limit_loads, mixed_case, rank_energies, relay_case, sum_paths,
};
use owatree_tests::verify::search_agrees;
use owatree_tests::{Case, Formula, Random, awkward, brute, seeds};

#[test]
fn energy_and_loads_give_the_optimum_under_any_rules() {
    for seed in seeds(4000) {
        let random = &mut Random::new(seed);
        let (case, wanted) = (relay_case(random), if random.one_in(5) { 4 } else { 1 });
        search_agrees(&case, wanted, Settings::new(), seed);
    }
}

#[test]
fn the_lean_core_spares_relays() {
    for seed in seeds(400) {
        let random = &mut Random::new(seed);
        let mut case = mesh(random, 8, 6, 2);
        case.roots = vec![0];
        rank_energies(random, &mut case);
        if random.one_in(2) {
            limit_loads(random, &mut case);
        }
        search_agrees(&case, 1, Settings::new(), seed);
    }
}

#[test]
fn any_mix_of_rules_gives_the_optimum_and_a_true_bound_at_every_step() {
    for seed in seeds(8000) {
        let case = mixed_case(&mut Random::new(seed), 7);
        search_agrees(&case, 1, Settings::new(), seed);
    }
}

/// These are the problems that `--cfg owatree_lean` takes, and this test runs in that build too.
#[test]
fn the_lean_core_gives_the_optimum() {
    for seed in seeds(1500) {
        let mut random = Random::new(seed);
        let mut case = if random.one_in(20) {
            mesh(&mut random, 9, 9, 4)
        } else {
            awkward::case(&mut random, 7)
        };
        case.roots.push(0);
        add_rules(&mut random, &mut case);
        add_node_rules(&mut random, &mut case);
        sum_paths(&mut random, &mut case);
        (case.narrow, case.max_length_by_node) = (true, Vec::new());
        case.costs.iter_mut().for_each(|cost| *cost %= 1 << 16);
        if let Formula::Owa(weights) = &mut case.formula {
            weights.sort_unstable_by(|a, b| b.cmp(a));
        }
        let settings = Settings::new().within(Techniques::LEAN);
        search_agrees(&case, 1 + random.below(4) / 3 * 5, settings, seed);
    }
}

#[test]
fn several_best_trees_are_distinct_and_in_order() {
    for seed in seeds(1000) {
        let mut random = Random::new(seed);
        let case = mixed_case(&mut random, 6);
        search_agrees(&case, 2 + random.below(12), Settings::new(), seed);
    }
}

/// These are large enough for the limits to bind and for the search to branch.
#[test]
fn meshes_give_the_optimum() {
    for seed in seeds(100) {
        let mut random = Random::new(seed);
        let scenarios = 2 + random.below(4);
        let mut case = mesh(&mut random, 9, 9, scenarios);
        if random.one_in(2) {
            awkward::any_criterion(&mut random, &mut case);
        }
        if random.one_in(4) {
            case.required = awkward::numbers(&mut random, 2, case.ends.len());
        }
        add_rules(&mut random, &mut case);
        search_agrees(&case, 1 + random.below(4) / 3 * 5, Settings::new(), seed);
    }
}

#[test]
fn meshes_give_the_optimum_with_directions_and_each_nodes_own_limits() {
    let mut with_trees = 0;
    for seed in seeds(300) {
        let mut random = Random::new(seed);
        let mut case = mesh(&mut random, 8, 7, 3);
        case.roots.push(0);
        if random.one_in(2) {
            sum_paths(&mut random, &mut case);
        }
        add_node_rules(&mut random, &mut case);
        search_agrees(&case, 1 + random.below(4) / 3 * 5, Settings::new(), seed);
        with_trees += usize::from(!brute::all_trees(&case).is_empty());
    }
    assert!(with_trees > 0);
}

/// A second opinion, on graphs that are too large for brute force.
fn assert_same_with_and_without_flows(case: &Case, wanted: usize, seed: u64) {
    let settings = Settings::new().best(wanted);
    case.with_problem(|problem| {
        let [with, without] =
            [settings, settings.within(!Techniques::FLOW_BOUND)].map(|settings| {
                let mut memory = vec![u64::MAX; problem.memory_words(&settings)];
                let mut search = Search::new(problem, settings, &mut memory).unwrap();
                assert_eq!(search.run(u64::MAX), Progress::Finished);
                let trees = (0..).map_while(|rank| search.tree(rank));
                (
                    search.status(),
                    trees.map(|tree| tree.value()).collect::<Vec<_>>(),
                )
            });
        assert_eq!(with, without, "seed {seed}");
    });
}

#[test]
fn the_flow_bound_loses_no_optimum_under_tight_limits() {
    for seed in seeds(100) {
        let mut random = Random::new(seed);
        let scenarios = 2 + random.below(3);
        let mut case = mesh(&mut random, 15, 25, scenarios);
        if random.one_in(2) {
            awkward::any_criterion(&mut random, &mut case);
        }
        add_rules(&mut random, &mut case);
        case.roots.push(0);
        case.max_depth = [None, Some(3), Some(4)][random.below(3)];
        case.max_children = [None, Some(2), Some(3)][random.below(3)];
        if random.one_in(2) {
            add_node_rules(&mut random, &mut case);
        }
        assert_same_with_and_without_flows(&case, 1 + random.below(3), seed);
    }
}

/// Local search finds one optimum of a small graph whatever the branching loses, but not a long list.
#[test]
fn branching_on_depths_loses_none_of_many_best_trees() {
    for seed in seeds(12) {
        let mut case = mesh(&mut Random::new(seed), 18, 36, 4);
        (case.roots, case.max_depth) = (vec![0], Some(4));
        assert_same_with_and_without_flows(&case, 100, seed);
    }
}

#[test]
fn the_checker_and_the_search_take_a_tree_exactly_if_it_obeys_the_rules() {
    let (mut taken, mut refused) = (0, 0);
    for seed in seeds(400) {
        let mut random = Random::new(seed);
        let case = mixed_case(&mut random, 5);
        case.with_problem(|problem| {
            let mut memory = vec![u64::MAX; problem.memory_words(&Settings::new())];
            let mut search = Search::new(problem, Settings::new(), &mut memory).unwrap();
            let mut memory = vec![u64::MAX; Checker::memory_words(problem)];
            assert!(Checker::new(problem, &mut memory[1..]).is_err());
            let mut checker = Checker::new(problem, &mut memory).unwrap();
            for _ in 0..50 {
                let links: Vec<u32> = (0..case.ends.len() as u32)
                    .filter(|_| random.one_in(2))
                    .collect();
                let totals = brute::totals_if_allowed(&case, &links);
                assert_eq!(checker.check(&links).ok(), totals.as_deref(), "seed {seed}");
                let is_allowed = totals.is_some();
                assert_eq!(search.offer(&links).is_ok(), is_allowed, "seed {seed}");
                *(if is_allowed { &mut taken } else { &mut refused }) += 1;
                search.run(0);
            }
            assert_eq!(search.run(u64::MAX), Progress::Finished);
            let optimum = brute::all_trees(&case).first().map(|tree| tree.value);
            assert_eq!(
                search.best().map(|tree| tree.value()),
                optimum,
                "seed {seed}"
            );
        });
    }
    assert!(taken > 0 && refused > 0);
}

#[test]
fn a_mesh_too_large_to_prove_soon_gets_a_tree_within_tight_limits() {
    for seed in seeds(8) {
        let mut random = Random::new(seed);
        let mut case = mesh(&mut random, 300, 900, 4);
        (case.roots, case.max_depth, case.max_children) = (vec![0], Some(8), Some(3));
        if seed % 2 == 0 {
            sum_paths(&mut random, &mut case);
        }
        case.with_problem(|problem| {
            let mut memory = vec![0; problem.least_memory_words(&Settings::new())];
            let mut search = Search::new(problem, Settings::new(), &mut memory).unwrap();
            search.run(300_000_000);
            assert_eq!(search.status(), Status::Feasible, "seed {seed}");
            let tree = search.best().unwrap();
            let links: Vec<u32> = tree.links().collect();
            let totals = brute::totals_if_allowed(&case, &links);
            assert_eq!(totals.as_deref(), Some(tree.totals()), "seed {seed}");
        });
    }
}
