//! Listing a node's trees outright, and the primal heuristic that does the like. A device has neither.
#![cfg(not(owatree_small))]

use std::cell::Cell;

use owatree_core::{Reason, Search, Settings, Status, Techniques};
use owatree_tests::verify::search_agrees;
use owatree_tests::{Case, Formula, Random, awkward, brute, seeds};

/// What a search has come to.
struct Outcome {
    status: Status,
    /// Each kept tree's rank under the criterion, by the brute force's own scoring.
    keys: Vec<Vec<i128>>,
    listings: u64,
    branchings: u64,
}

fn search(case: &Case, settings: Settings, work: u64) -> Outcome {
    case.with_problem(|problem| {
        let mut memory = vec![u64::MAX; problem.memory_words(&settings)];
        let mut search = Search::new(problem, settings, &mut memory).unwrap();
        let (listings, branchings) = (Cell::new(0), Cell::new(0));
        search.run_traced(work, &|_, reason| match reason {
            Reason::Listing => listings.update(|count| count + 1),
            Reason::Branching => branchings.update(|count| count + 1),
            _ => {}
        });
        let origin = (search.ideal()).map_or(vec![0; case.scenarios], |(ideal, _)| ideal.to_vec());
        let keys = (0..).map_while(|rank| search.tree(rank)).map(|tree| {
            let totals = brute::totals_if_allowed(case, &tree.links().collect::<Vec<_>>());
            assert_eq!(totals.as_deref(), Some(tree.totals()));
            brute::judge(case, tree.totals(), &origin).1
        });
        Outcome {
            status: search.status(),
            keys: keys.collect(),
            listings: listings.get(),
            branchings: branchings.get(),
        }
    })
}

/// A clique with falling weights. If `is_flat`, all links' costs have about the same sum.
fn clique(random: &mut Random, nodes: u32, scenarios: usize, top: i64, is_flat: bool) -> Case {
    let ends: Vec<[u32; 2]> = (0..nodes)
        .flat_map(|a| (0..a).map(move |b| [a, b]))
        .collect();
    let mut costs = random.list(ends.len() * scenarios, 0..=top);
    for costs in costs.chunks_mut(scenarios).filter(|_| is_flat) {
        let level =
            top + random.between(0..=top / 10) - costs.iter().sum::<i64>() / scenarios as i64;
        costs.iter_mut().for_each(|cost| *cost += level);
    }
    let mut weights = random.list(scenarios, 1..=30);
    weights.sort_unstable_by(|a, b| b.cmp(a));
    Case::new(
        nodes as usize,
        ends,
        scenarios,
        costs,
        Formula::Owa(weights),
    )
}

#[test]
fn listing_loses_no_tree_under_any_criterion() {
    let (mut listed, mut mixed) = (0, 0);
    for seed in seeds(150) {
        let mut random = Random::new(seed);
        let (scenarios, top) = (2 + random.below(5), [3, 100, 1 << 44][random.below(3)]);
        let is_flat = random.one_in(2);
        let mut case = clique(&mut random, 7, scenarios, top, is_flat);
        awkward::any_criterion(&mut random, &mut case);
        let wanted = [1, 1, 8, 60][random.below(4)];
        search_agrees(&case, wanted, Settings::new(), seed);
        let outcome = search(&case, Settings::new().best(wanted), u64::MAX);
        listed += u32::from(outcome.listings > 0);
        mixed += u32::from(outcome.listings > 0 && outcome.branchings > 0);
    }
    assert!(listed > 50 && mixed > 10, "{listed} and {mixed}");
}

/// These have too many trees for brute force. Their halves fill many blocks, or overflow, and ties
/// let so many pairs pass that listings are given up.
#[test]
fn long_listings_find_the_same_trees_as_branching() {
    let mut listings = 0;
    for seed in seeds(60) {
        let mut random = Random::new(seed);
        let (nodes, scenarios, top, is_flat) = [
            (18, 8, 100, false),
            (30, 4, 1 << 40, false),
            (13, 4, 100, true),
            (14, 5, 4, false),
        ][random.below(4)];
        let mut case = clique(&mut random, nodes, scenarios, top, is_flat);
        if scenarios == 4 {
            awkward::any_criterion(&mut random, &mut case);
        }
        let settings = Settings::new()
            .within(!Techniques::HEURISTICS)
            .best([1, 40][random.below(2)]);
        let [listed, branched] = [settings, settings.within(!Techniques::LISTING)]
            .map(|settings| search(&case, settings, u64::MAX));
        assert_eq!(
            (listed.status, branched.listings),
            (Status::Optimal, 0),
            "seed {seed}"
        );
        assert_eq!(listed.keys, branched.keys, "seed {seed}");
        listings += listed.listings;
    }
    assert!(listings > 100, "{listings}");
}

#[test]
fn balancing_finds_better_trees_than_annealing_alone() {
    let (mut better, mut worse) = (0, 0);
    for seed in seeds(8) {
        let case = clique(&mut Random::new(seed), 70, 5, 100, true);
        let [with, without] = [Techniques::all(), !Techniques::BALANCING]
            .map(|on| search(&case, Settings::new().within(on), 200_000_000));
        better += u32::from(with.keys < without.keys);
        worse += u32::from(with.keys > without.keys);
    }
    assert!(better > 2 * worse + 2, "{better} and {worse}");
}

/// From a hundred nodes, the root's multipliers come from gradient steps first. A tree of a ring
/// with one chord lacks two links, which makes a brute force of its own.
#[test]
fn large_rings_give_the_optimum() {
    for seed in seeds(6) {
        let mut random = Random::new(seed);
        let scenarios = 2 + random.below(5);
        let mut case = awkward::mesh(&mut random, 105, 1, scenarios);
        case.maximize = random.one_in(3);
        let links = 0..case.ends.len() as u32;
        let pairs = links.clone().flat_map(|a| (0..a).map(move |b| [a, b]));
        let keys = pairs.filter_map(|lacking| {
            let tree: Vec<_> = links
                .clone()
                .filter(|link| !lacking.contains(link))
                .collect();
            let totals = brute::totals_if_allowed(&case, &tree)?;
            Some(brute::judge(&case, &totals, &vec![0; scenarios]).1)
        });
        let outcome = search(&case, Settings::new(), u64::MAX);
        assert_eq!(outcome.status, Status::Optimal, "seed {seed}");
        assert_eq!(outcome.keys.first(), keys.min().as_ref(), "seed {seed}");
    }
}
