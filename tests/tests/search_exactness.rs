//! The search against brute force, on plain problems.

use owatree_core::{Progress, Search, Settings, Status};
use owatree_tests::certify::certificates_agree;
use owatree_tests::verify::{assert_truthful, search_agrees};
use owatree_tests::{Case, Formula, Random, awkward, brute, seeds};

#[test]
fn any_weights_give_the_optimum_and_a_true_bound_at_every_step() {
    for seed in seeds(3000) {
        let case = awkward::case(&mut Random::new(seed), 7);
        search_agrees(&case, 1, Settings::new(), seed);
    }
}

#[test]
fn every_criterion_gives_the_optimum() {
    for seed in seeds(3000) {
        let mut random = Random::new(seed);
        let mut case = awkward::case(&mut random, 7);
        awkward::any_criterion(&mut random, &mut case);
        search_agrees(&case, 1, Settings::new(), seed);
    }
}

#[test]
fn several_best_trees_are_distinct_and_in_order() {
    for seed in seeds(1500) {
        let mut random = Random::new(seed);
        let mut case = awkward::case(&mut random, 6);
        awkward::any_criterion(&mut random, &mut case);
        search_agrees(&case, 2 + random.below(12), Settings::new(), seed);
    }
}

/// Costs of a few units leave many values that no balanced totals can take, and many ties.
#[test]
fn rounding_to_whole_totals_and_the_optimality_conditions_lose_no_optimum() {
    for seed in seeds(400) {
        let mut random = Random::new(seed);
        let scenarios = 2 + random.below(5);
        let ends: Vec<[u32; 2]> = (0..6).flat_map(|a| (0..a).map(move |b| [a, b])).collect();
        let top = random.between(2..=12);
        let costs = random.list(ends.len() * scenarios, 0..=top);
        let weights = awkward::weights(&mut random, scenarios);
        search_agrees(
            &Case::new(6, ends, scenarios, costs, Formula::Owa(weights)),
            1,
            Settings::new(),
            seed,
        );
    }
}

/// Hundreds of links on a few nodes bring in renumbering, trimming and the filtered sweep.
#[test]
fn many_parallel_links_give_the_optimum() {
    for seed in seeds(40) {
        let mut random = Random::new(seed);
        let scenarios = 2 + random.below(4);
        let ends: Vec<[u32; 2]> = (0..270).map(|link| [link % 2, 2]).collect();
        let costs = random.list(ends.len() * scenarios, 0..=60);
        let formula = Formula::Owa(awkward::weights(&mut random, scenarios));
        let mut case = Case::new(3, ends, scenarios, costs, formula);
        awkward::any_criterion(&mut random, &mut case);
        search_agrees(&case, 1 + random.below(2), Settings::new(), seed);
    }
}

#[test]
fn a_gap_or_a_node_limit_stops_with_the_truth() {
    let mut stopped_early = 0;
    for seed in seeds(1500) {
        let mut random = Random::new(seed);
        let mut case = awkward::case(&mut random, 7);
        awkward::any_criterion(&mut random, &mut case);
        let trees = brute::all_trees(&case);
        let (by_gap, nodes) = (random.one_in(2), 1 + random.below(4) as u64);
        let settings = if by_gap {
            Settings::new().gap(0.125)
        } else {
            Settings::new().node_limit(nodes)
        };
        certificates_agree(&case, &trees, settings, seed, &format!("seed {seed}"));
        case.with_problem(|problem| {
            let mut memory = vec![0; problem.memory_words(&settings)];
            let mut search = Search::new(problem, settings, &mut memory).unwrap();
            assert_eq!(search.run(u64::MAX), Progress::Finished);
            assert_truthful(&case, &search, &trees, &format!("seed {seed}"));
            assert_eq!(search.best().is_some(), !trees.is_empty(), "seed {seed}");
            stopped_early += u32::from(search.status() == Status::Feasible);
            if !by_gap {
                assert!(search.stats().nodes <= nodes, "seed {seed}");
            } else if let Some(best) = search.best() {
                let (value, bound) = (best.value(), search.bound());
                assert!(
                    8 * (value - bound).abs() <= value.abs().max(bound.abs()),
                    "seed {seed}"
                );
            }
        });
    }
    assert!(stopped_early > 0);
}

/// With this many scenarios the LP gives way to subgradient steps, and local search gets to run.
#[test]
fn many_scenarios_give_the_optimum() {
    for seed in seeds(12) {
        let mut random = Random::new(seed);
        let scenarios = 12 + random.below(50);
        let ends: Vec<[u32; 2]> = (0..6).flat_map(|a| (0..a).map(move |b| [a, b])).collect();
        let costs = random.list(ends.len() * scenarios, 1..=100);
        let weights = (1..=scenarios as i64).rev().collect();
        let mut case = Case::new(6, ends, scenarios, costs, Formula::Owa(weights));
        (case.regret, case.maximize) = (random.one_in(4), random.one_in(4));
        search_agrees(&case, 1, Settings::new(), seed);
    }
}

/// Links whose costs all have about the same sum are hard to tell apart, so there are several
/// rounds, and the later ones can afford the optimality conditions. Repeated links feed those.
#[test]
fn long_searches_with_tied_links_give_the_optimum() {
    for seed in seeds(30) {
        let mut random = Random::new(seed);
        let scenarios = 4 + random.below(3);
        let ends: Vec<[u32; 2]> = (0..21).map(|link| [link / 3, link / 3 + 1]).collect();
        let mut costs = Vec::new();
        for link in 0..ends.len() {
            if link % 3 == 2 && random.one_in(2) {
                costs.extend_from_within(costs.len() - scenarios..);
                *costs.last_mut().unwrap() += random.between(-1..=1);
            } else {
                let most = random.list(scenarios - 1, 0..=60);
                let rest = 200 + random.between(0..=3) - most.iter().sum::<i64>();
                costs.extend(
                    most.into_iter()
                        .chain([rest - 170 + 30 * (scenarios as i64 - 1)]),
                );
            }
        }
        let formula = Formula::Owa(awkward::weights(&mut random, scenarios));
        let mut case = Case::new(8, ends, scenarios, costs, formula);
        awkward::any_criterion(&mut random, &mut case);
        search_agrees(&case, 1, Settings::new(), seed);
    }
}

/// The first two scenarios tie in thousands of trees, too many to list, so each rank is searched.
#[test]
fn leximax_is_exact_when_its_first_ranks_have_many_ties() {
    for seed in seeds(6) {
        let mut random = Random::new(seed);
        let ends: Vec<[u32; 2]> = (0..24).map(|link| [link / 3, link / 3 + 1]).collect();
        let link_costs = |_| [vec![90, 80], random.list(3, 0..=9)].concat();
        let costs = (0..ends.len()).flat_map(link_costs).collect();
        let case = Case::new(9, ends, 5, costs, Formula::Leximax);
        search_agrees(&case, 1 + random.below(3), Settings::new(), seed);
    }
}

/// A router keeps its present tree on a tie, as the host does.
#[test]
fn a_tree_that_is_offered_again_ties_exactly_if_it_is_as_good() {
    let mut other_ties = 0;
    for seed in seeds(1000) {
        let mut random = Random::new(seed);
        let mut case = awkward::case(&mut random, 5);
        (case.formula, case.regret) = (Formula::Leximax, random.one_in(2));
        let trees = brute::all_trees(&case);
        for present in trees.iter().take(3) {
            case.with_problem(|problem| {
                let mut memory = vec![0; problem.memory_words(&Settings::new())];
                let mut search = Search::new(problem, Settings::new(), &mut memory).unwrap();
                search.offer(&trees[0].links).unwrap();
                search.offer(&present.links).unwrap();
                search.run(u64::MAX);
                let ties = present.key == trees[0].key;
                assert_eq!(
                    search.offer_again(&present.links),
                    Ok((present.value, ties)),
                    "seed {seed}"
                );
                other_ties += usize::from(ties && present.links != trees[0].links);
            });
        }
    }
    assert!(other_ties > 0);
}
