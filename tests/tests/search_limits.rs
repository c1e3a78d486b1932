//! The techniques for limits and for few trees, which only a PC has: each must come into play, and
//! lose no tree.
#![cfg(not(owatree_small))]

use owatree_core::{Objective, Reason, Settings, Techniques};
use owatree_tests::awkward::{self, mesh};
use owatree_tests::mixes::{add_node_rules, stretched, sum_paths};
use owatree_tests::sharing::{share, shared_search_agrees};
use owatree_tests::traced::Trace;
use owatree_tests::verify::search_agrees;
use owatree_tests::{Case, Formula, Random, brute, seeds, subsets};

/// Local search would hide a lost optimum, and scoring all trees would leave the bounds no work.
fn bounds_alone() -> Settings {
    Settings::new().within(!(Techniques::HEURISTICS | Techniques::ENUMERATION))
}

fn wanted(random: &mut Random) -> usize {
    1 + random.below(2) * random.below(30)
}

/// Holds seeded cases against brute force. In some of them the search must go another way without
/// the `technique`, and give the `reason`.
fn assert_agrees_with_brute_force(
    (technique, reason): (Techniques, Reason),
    settings: Settings,
    count: u64,
    make: impl Fn(&mut Random) -> Case,
) {
    let mut uses = 0;
    for seed in seeds(count) {
        let random = &mut Random::new(seed);
        let (case, wanted) = (make(random), wanted(random));
        search_agrees(&case, wanted, settings, seed);
        if uses < 3 {
            let [with, without] = [settings, settings.within(!technique)]
                .map(|settings| Trace::of(&case, settings.best(wanted)));
            uses += usize::from(with.has(reason) && with.deductions != without.deductions);
        }
    }
    assert_eq!(uses, 3, "{technique:?}");
}

/// The same for cases that are too large, against the search without the `technique`.
fn assert_agrees_without(technique: Techniques, count: u64, make: impl Fn(&mut Random) -> Case) {
    let mut uses = 0;
    for seed in seeds(count) {
        let random = &mut Random::new(seed);
        let (case, wanted) = (make(random), wanted(random));
        let settings = if seed % 2 == 0 {
            bounds_alone()
        } else {
            Settings::new()
        }
        .best(wanted);
        let [with, without] =
            [settings, settings.within(!technique)].map(|settings| Trace::of(&case, settings));
        assert_eq!(with.values, without.values, "{technique:?}, seed {seed}");
        uses += usize::from(with.stats != without.stats);
    }
    assert!(uses > 0, "{technique:?}");
}

/// The same for the optimum alone, against a brute force over subsets. Some of the searches, which it
/// returns, must go another way without the `technique`.
fn assert_agrees_with_subsets(
    (technique, settings): (Techniques, Settings),
    count: u64,
    optimum: fn(&Case) -> Option<i64>,
    make: impl Fn(&mut Random) -> Case,
) -> Vec<Trace> {
    let (mut traces, mut is_used) = (Vec::new(), false);
    for seed in seeds(count) {
        let case = make(&mut Random::new(seed));
        let trace = Trace::of(&case, settings);
        let expected = Vec::from_iter(optimum(&case).map(i128::from));
        assert_eq!(trace.values, expected, "{technique:?}, seed {seed}");
        is_used = is_used || trace.stats != Trace::of(&case, settings.within(!technique)).stats;
        traces.push(trace);
    }
    assert!(is_used, "{technique:?}");
    traces
}

/// Sometimes gives a case another criterion, ties, negative or huge costs, or links that are settled.
fn vary(random: &mut Random, mut case: Case) -> Case {
    if random.one_in(2) {
        awkward::any_criterion(random, &mut case);
    }
    let changes: [fn(i64) -> i64; 3] = [|cost| cost % 4, |cost| cost - 40, |cost| cost << 40];
    if let Some(change) = changes.get(random.below(8)) {
        case.costs.iter_mut().for_each(|cost| *cost = change(*cost));
    }
    if random.one_in(4) {
        case.required = awkward::numbers(random, 2, case.ends.len());
        case.forbidden = awkward::numbers(random, 2, case.ends.len());
    }
    case
}

fn degree_case(random: &mut Random, nodes: usize, chords: usize) -> Case {
    let scenarios = 1 + random.below(3);
    let case = mesh(random, nodes, chords, scenarios);
    let mut case = vary(random, case);
    case.roots = awkward::numbers(random, 2, nodes);
    match random.below(3) {
        0 => {
            case.max_degree_by_node = (0..nodes)
                .map(|_| [1, 2, 2, 2, 3, 3][random.below(6)])
                .collect()
        }
        1 if !case.roots.is_empty() => {
            case.max_children = Some(1 + random.below(2) as u32);
            case.leaves = awkward::numbers(random, 2, nodes);
        }
        _ => case.max_degree = Some(2),
    }
    case
}

/// Triangles of cheap links, which dearer ones join. Half of each cheap link would be cheaper than
/// any path, and it takes a blossom to rule that out.
fn triangles(random: &mut Random, count: usize) -> Case {
    let nodes = 3 * count as u32;
    let mut ends: Vec<_> = (0..nodes)
        .map(|node| [node, node - node % 3 + (node + 1) % 3])
        .collect();
    let mut costs = random.list(ends.len(), 10..=30);
    for node in 0..nodes {
        ends.extend([
            [node, (node + 3) % nodes],
            [node, random.below(3 * count) as u32],
        ]);
        costs.extend([random.between(0..=20), random.between(20..=90)]);
    }
    Case {
        max_degree: Some(2),
        ..Case::new(3 * count, ends, 1, costs, Formula::Owa(vec![1]))
    }
}

#[test]
fn the_degree_bound_loses_no_tree() {
    let rule = (Techniques::DEGREE_BOUND, Reason::DegreeBound);
    assert_agrees_with_brute_force(rule, Settings::new(), 200, |random| {
        degree_case(random, 8, 9)
    });
    assert_agrees_without(rule.0, 16, |random| degree_case(random, 14, 26));
}

#[test]
fn blossoms_lose_no_tree() {
    let rule = (Techniques::BLOSSOMS, bounds_alone());
    assert_agrees_with_subsets(rule, 40, subsets::cheapest_path, |random| {
        triangles(random, 5)
    });
    assert_agrees_without(Techniques::BLOSSOMS, 60, |random| triangles(random, 10));
    assert_agrees_without(Techniques::BLOSSOMS, 20, |random| Case {
        max_degree: Some(2),
        ..mesh(random, 25, 80, 2)
    });
}

#[test]
fn threads_lose_no_tree_under_the_degree_bound() {
    let mut jobs_done = [0; 2];
    // Only odd seeds have the memory for it.
    for seed in seeds(40).map(|seed| 2 * seed + 1) {
        let random = &mut Random::new(seed);
        jobs_done[0] += shared_search_agrees(&degree_case(random, 8, 9), wanted(random), seed);
        let (case, settings) = (triangles(random, 7), Settings::new().best(20));
        let (alone, mut values) = (Trace::of(&case, settings), Vec::new());
        let jobs = share(&case, settings, seed, |leader| {
            let trees = (0..).map_while(|rank| leader.tree(rank));
            values = trees.map(|tree| tree.value()).collect();
        });
        assert_eq!(values, alone.values, "seed {seed}");
        jobs_done[1] += jobs * usize::from(alone.has(Reason::DegreeBound));
    }
    assert!(jobs_done.iter().all(|&jobs| jobs > 0), "{jobs_done:?}");
}

fn stretch_case(random: &mut Random, nodes: usize, chords: usize) -> Case {
    let scenarios = 1 + random.below(3);
    let case = mesh(random, nodes, chords, scenarios);
    let mut case = vary(random, case);
    case.costs.iter_mut().for_each(|cost| *cost = cost.abs());
    case.roots = [vec![0], awkward::numbers(random, 1, nodes)].concat();
    case.max_children = random.one_in(4).then_some(3);
    let mut case = stretched(case, random.between(11..=25));
    if random.one_in(4) {
        case.max_length_by_node[random.below(nodes)] = i64::MAX;
    }
    case
}

#[test]
fn layers_of_length_lose_no_tree() {
    let rule = (Techniques::LENGTH_LAYERS, Reason::FlowBound);
    assert_agrees_with_brute_force(rule, bounds_alone(), 120, |random| {
        stretch_case(random, 8, 9)
    });
    assert_agrees_without(rule.0, 30, |random| stretch_case(random, 20, 40));
}

#[test]
fn a_dual_ascent_loses_no_tree() {
    let far_root = |random: &mut Random, nodes, chords| {
        let mut case = mesh(random, nodes, chords, 2);
        for (ends, costs) in case.ends.iter().zip(case.costs.chunks_mut(2)) {
            let extra = if ends.contains(&0) { 1000 } else { 0 };
            costs.iter_mut().for_each(|cost| *cost += extra);
        }
        (case.roots, case.max_depth) = (vec![0], Some(3));
        vary(random, case)
    };
    let rule = (Techniques::DUAL_ASCENT, Reason::FlowBound);
    assert_agrees_with_brute_force(rule, bounds_alone(), 60, |random| far_root(random, 8, 10));
    assert_agrees_without(rule.0, 16, |random| far_root(random, 16, 60));
}

/// Dear links to the root leave a choice of relays, as in facility location.
fn two_hops(random: &mut Random) -> Case {
    let mut case = mesh(random, 14, 300, 1);
    let (least, extra) = (random.between(0..=150), random.between(0..=300));
    for (ends, cost) in case.ends.iter().zip(&mut case.costs) {
        *cost = random.between(least..=200) + if ends.contains(&0) { extra } else { 0 };
    }
    (case.roots, case.max_depth) = (vec![0], Some(2));
    case
}

/// Without large caches the layers have room for only a few arcs into each node.
#[test]
fn layers_that_leave_arcs_out_lose_no_tree() {
    let mut traces = Vec::new();
    for settings in [bounds_alone(), Settings::new()] {
        let partial = settings.within(!(Techniques::LARGE_CACHES | Techniques::NARROWING));
        let (rule, optimum) = (
            (Techniques::LARGE_FLOWS, partial),
            subsets::cheapest_of_depth_2,
        );
        traces.extend(assert_agrees_with_subsets(rule, 30, optimum, two_hops));
    }
    assert!(traces.iter().any(|trace| trace.has(Reason::FlowPricing)));
    let mut pricings = 0;
    for seed in seeds(40) {
        let random = &mut Random::new(seed);
        let case = mesh(random, 12, 240, 3);
        let mut case = vary(random, case);
        case.roots = vec![0];
        case.max_children = random.one_in(3).then_some(4);
        if random.one_in(4) && case.costs.iter().all(|&cost| cost >= 0) {
            case = stretched(case, 20);
        } else {
            case.max_depth = Some(2 + random.below(2) as u32);
        }
        let settings = if seed % 2 == 0 {
            bounds_alone()
        } else {
            Settings::new()
        }
        .best(wanted(random));
        let [partial, whole] = [settings.within(!Techniques::LARGE_CACHES), settings]
            .map(|settings| Trace::of(&case, settings));
        assert_eq!(partial.values, whole.values, "seed {seed}");
        pricings += usize::from(partial.has(Reason::FlowPricing));
    }
    assert!(pricings > 0);
}

#[test]
fn narrowing_loses_no_tree() {
    let rule = (Techniques::NARROWING, Settings::new());
    assert_agrees_with_subsets(rule, 20, subsets::cheapest_of_depth_2, two_hops);
    assert_agrees_without(Techniques::NARROWING, 20, |random| {
        let mut case = mesh(random, 14, 300, 2);
        case.roots = vec![0];
        match random.below(4) {
            0 => case.max_degree = Some(2),
            1 => case.max_depth = Some(3),
            2 => case = stretched(case, 13),
            _ => (case.objective, case.max_children) = (Objective::Paths, Some(3)),
        }
        case
    });
}

/// Rounds return again and again to a domain whose propagation they have saved.
#[test]
fn narrowing_loses_no_optimum_over_many_rounds() {
    assert_agrees_without(Techniques::NARROWING, 40, |random| {
        let points: Vec<_> = (0..50).map(|_| random.list(2, 0..=999)).collect();
        let ends: Vec<[u32; 2]> = (0..50).flat_map(|a| (0..a).map(move |b| [a, b])).collect();
        let mut costs = Vec::new();
        for link in &ends {
            let [one, other] = link.map(|end| &points[end as usize]);
            let distance = (one[0] - other[0]).abs() + (one[1] - other[1]).abs();
            costs.extend(random.list(3, distance / 2..=3 * distance / 2));
        }
        Case {
            max_degree: Some(3),
            ..Case::new(50, ends, 3, costs, Formula::Owa(vec![3, 2, 1]))
        }
    });
}

#[test]
fn chains_lose_no_tree() {
    let rule = (Techniques::CHAINS, Reason::LowerBound);
    assert_agrees_with_brute_force(rule, bounds_alone(), 150, |random| {
        let case = mesh(random, 7, 8, 3);
        let mut case = vary(random, case);
        (case.roots, case.max_children) = (vec![random.below(7) as u32], Some(1));
        sum_paths(random, &mut case);
        if random.one_in(4) {
            add_node_rules(random, &mut case);
        }
        case
    });
}

#[test]
fn scoring_few_trees_at_once_loses_none() {
    let settings = Settings::new().within(!Techniques::LISTING);
    let mut uses = 0;
    for seed in seeds(150) {
        let random = &mut Random::new(seed);
        let scenarios = 7 + random.below(40);
        let mut case = mesh(random, 6, 6, scenarios);
        let huge = random.below(3) * 22;
        let spoil = |cost: &mut i64| *cost = ((*cost - 20) << huge) + random.between(0..=1 << huge);
        case.costs.iter_mut().for_each(spoil);
        case.formula = match random.below(4) {
            0 => Formula::Leximax,
            1 => Formula::Wowa(random.list(scenarios, 0..=9), random.list(scenarios, 1..=5)),
            _ => Formula::Owa(awkward::weights(random, scenarios)),
        };
        (case.regret, case.maximize) = (random.one_in(4), random.one_in(3));
        let wanted = wanted(random);
        let trace = Trace::of(&case, settings.best(wanted));
        let best: Vec<_> = brute::all_trees(&case)
            .iter()
            .take(wanted)
            .map(|tree| tree.value)
            .collect();
        assert_eq!(trace.values, best, "seed {seed}");
        uses += usize::from(trace.has(Reason::Listing));
    }
    assert!(uses > 0);
}

/// The present tree has hubs that the limits no longer allow, and sometimes a cycle.
#[test]
fn counting_the_old_links_that_can_stay_loses_no_tree() {
    let rule = (Techniques::OLD_LINKS, Reason::OldLinks);
    assert_agrees_with_brute_force(rule, bounds_alone(), 300, |random| {
        let mut case = mesh(random, 7, 9, 2);
        for node in 1..7 {
            case.ends[node - 1] = [random.below(node.min(3)) as u32, node as u32];
        }
        let mut case = vary(random, case);
        case.roots = [vec![random.below(7) as u32], awkward::numbers(random, 1, 7)].concat();
        case.max_children = Some(1 + random.below(2) as u32);
        case.max_changes = Some((
            (0..6 + random.below(2) as u32).collect(),
            random.below(5) as u32,
        ));
        if random.one_in(2) {
            sum_paths(random, &mut case);
        }
        if random.one_in(3) {
            add_node_rules(random, &mut case);
        }
        case
    });
}

/// A hub that may keep 2 of its 29 links needs 27 new ones.
#[test]
fn too_few_changes_for_a_crowded_hub_are_refuted_without_branching() {
    let ends: Vec<[u32; 2]> = (0..30)
        .flat_map(|one| (one + 1..30).map(move |other| [one, other]))
        .collect();
    let costs = Random::new(1).list(ends.len(), 1..=100);
    let mut case = Case::new(30, ends, 1, costs, Formula::Owa(vec![1]));
    (case.roots, case.max_children) = (vec![0], Some(2));
    case.max_changes = Some(((0..29).collect(), 26));
    let trace = Trace::of(&case, Settings::new());
    assert!(trace.values.is_empty() && trace.has(Reason::OldLinks) && trace.stats.nodes <= 1);
    case.max_changes = Some(((0..29).collect(), 27));
    assert_eq!(Trace::of(&case, Settings::new()).values.len(), 1);
}
