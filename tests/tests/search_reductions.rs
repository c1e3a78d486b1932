//! Each pruning and fixing rule: the tracer shows that it ran, and brute force that it lost nothing.

use owatree_core::{Deduction, Objective, Reason, Search, Settings, Techniques};
use owatree_tests::awkward::mesh;
use owatree_tests::traced::Trace;
use owatree_tests::verify::search_agrees;
use owatree_tests::{Case, Formula, Random, brute, seeds};

type Change = fn(&mut Case);

/// Searches without the primal heuristics, so that only the branch and bound can find a tree.
fn trace(case: &Case, settings: Settings) -> Trace {
    // These would close problems this small before any other rule.
    let shortcuts = Techniques::LISTING | Techniques::ENUMERATION | Techniques::CHAINS;
    Trace::of(case, settings.within(!(Techniques::HEURISTICS | shortcuts)))
}

fn rooted_mesh(seed: u64, nodes: usize, chords: usize, change: Change) -> Case {
    let mut case = mesh(&mut Random::new(seed), nodes, chords, 4);
    case.roots.push(0);
    change(&mut case);
    case
}

/// `reason` must come up in some seeds, and every seed must give the `wanted` best values.
fn assert_runs_and_is_sound(reason: Reason, wanted: usize, change: Change) {
    let mut runs = 0;
    for seed in seeds(40) {
        let case = rooted_mesh(seed, 8, 11, change);
        let trace = trace(&case, Settings::new().best(wanted));
        let trees = brute::all_trees(&case);
        let best: Vec<_> = trees.iter().take(wanted).map(|tree| tree.value).collect();
        assert_eq!(trace.values, best, "{reason:?}, seed {seed}");
        runs += usize::from(trace.has(reason));
    }
    assert!(runs > 0, "{reason:?} never ran");
}

#[test]
fn the_lower_bound_and_reduced_costs_lose_no_tree_in_any_domain() {
    let domains: [Change; 4] = [
        |_| {},
        |case| case.objective = Objective::Paths,
        // Costs that are nearly alike make counting the better bound.
        |case| {
            (case.objective, case.max_children) = (Objective::Paths, Some(1));
            case.costs.iter_mut().for_each(|cost| *cost += 1000);
        },
        |case| case.max_children = Some(2),
    ];
    for change in domains {
        assert_runs_and_is_sound(Reason::LowerBound, 10, change);
        assert_runs_and_is_sound(Reason::ReducedCost, 10, change);
    }
}

/// A device has no flow bound.
#[cfg(not(owatree_small))]
#[test]
fn the_flow_bound_loses_no_tree_under_any_limit() {
    let limits: [Change; 6] = [
        |case| case.max_depth = Some(2),
        |case| (case.max_depth, case.max_children) = (Some(3), Some(2)),
        |case| (case.max_depth, case.required) = (Some(3), vec![9]),
        |case| (case.max_children, case.max_changes) = (Some(1), Some(((0..7).collect(), 4))),
        |case| (case.objective, case.max_children) = (Objective::Paths, Some(2)),
        |case| {
            (case.objective, case.traffic) = (Objective::Paths, Some((0..8).collect()));
            (case.max_depth, case.max_children) = (Some(3), Some(2));
        },
    ];
    for change in limits {
        assert_runs_and_is_sound(Reason::FlowBound, 20, change);
    }
}

#[test]
fn counting_bounds_a_chain_through_equal_links_at_the_root() {
    let side = 6;
    let across = (0..side * side)
        .filter(|node| node % side > 0)
        .map(|node| [node - 1, node]);
    let down = (side..side * side).map(|node| [node - side, node]);
    let ends: Vec<[u32; 2]> = across.chain(down).collect();
    let costs = vec![7; 2 * ends.len()];
    let mut case = Case::new(36, ends, 2, costs, Formula::Owa(vec![1, 0]));
    (case.roots, case.objective, case.max_children) = (vec![0], Objective::Paths, Some(1));
    case.with_problem(|problem| {
        let settings = Settings::new().node_limit(1);
        let mut memory = vec![0; problem.least_memory_words(&settings)];
        let mut search = Search::new(problem, settings, &mut memory).unwrap();
        search.run(u64::MAX);
        assert_eq!(search.bound(), 7 * (1..36).sum::<i128>());
    });
}

/// A root of degree 2 has room for two chains, and so for 7 nodes within 3 hops.
#[test]
fn full_layers_under_a_limit_on_degree_hold_exactly_what_fits() {
    for (nodes, fits) in [(7, true), (8, false)] {
        let pairs = (0..nodes).flat_map(|one| (0..one).map(move |other| [other, one]));
        let ends: Vec<[u32; 2]> = pairs.collect();
        let costs = (0..ends.len() as i64).collect();
        let mut case = Case::new(nodes as usize, ends, 1, costs, Formula::Owa(vec![1]));
        (case.roots, case.max_depth, case.max_degree) = (vec![0], Some(3), Some(2));
        search_agrees(&case, 1, Settings::new(), 0);
        let trace = trace(&case, Settings::new());
        assert_eq!(!trace.values.is_empty(), fits);
        assert!(
            fits || trace.stats.nodes <= 1,
            "{} nodes",
            trace.stats.nodes
        );
    }
}

#[test]
fn dominance_keeps_an_optimum() {
    assert_runs_and_is_sound(Reason::Dominance, 1, |case| {
        case.costs.iter_mut().for_each(|cost| *cost %= 4);
    });
}

/// Until a bound or a branching is used, what propagation concludes must hold for every tree.
#[test]
fn each_rule_drops_only_what_no_allowed_tree_has() {
    let rules: [Change; 3] = [
        |case| case.max_depth = Some(2),
        |case| (case.max_children, case.required) = (Some(2), vec![0, 7]),
        |case| case.max_changes = Some(((0..6).collect(), 1)),
    ];
    for (rule, change) in rules.into_iter().enumerate() {
        let mut dropped = 0;
        for seed in seeds(60) {
            let case = rooted_mesh(seed, 8, 11, change);
            let is_propagated = |(_, why): &_| matches!(why, Reason::Rule | Reason::Connectivity);
            let deductions = trace(&case, Settings::new()).deductions;
            let deductions: Vec<_> = deductions.into_iter().take_while(is_propagated).collect();
            for tree in brute::all_trees(&case) {
                let arcs = arcs_from_the_root(&case, &tree.links);
                for (deduction, why) in &deductions {
                    let holds = match *deduction {
                        Deduction::DropArc(arc) => !arcs.contains(&arc),
                        Deduction::TakeLink(link) => tree.links.contains(&(link as u32)),
                        _ => false,
                    };
                    assert!(holds, "rule {rule}, seed {seed}: {deduction:?}");
                    dropped += usize::from(*why == Reason::Rule);
                }
            }
        }
        assert!(dropped > 0, "rule {rule} never dropped an arc");
    }
}

fn arcs_from_the_root(case: &Case, links: &[u32]) -> Vec<usize> {
    let (mut reached, mut arcs) = (vec![0], Vec::new());
    while arcs.len() < links.len() {
        for arc in links
            .iter()
            .flat_map(|&link| [0, 1].map(|end| 2 * link as usize + end))
        {
            let [tail, head] = [arc, arc ^ 1].map(|arc| case.ends[arc / 2][arc % 2]);
            if reached.contains(&tail) && !reached.contains(&head) {
                reached.push(head);
                arcs.push(arc);
            }
        }
    }
    arcs
}

/// A device has no flow bound.
#[cfg(not(owatree_small))]
#[test]
fn the_flow_bound_runs_whatever_the_unit_and_the_offset_of_the_costs() {
    let changes: [fn(i64) -> i64; 3] = [
        |cost| cost,
        |cost| cost * 1_000_003,
        |cost| cost + (1 << 30),
    ];
    let (mut nodes, mut runs) = ([0; 3], [0; 3]);
    for seed in seeds(8) {
        let case = rooted_mesh(seed, 20, 60, |case| case.max_depth = Some(3));
        let traces = changes.map(|change| {
            let costs = case.costs.iter().map(|&cost| change(cost)).collect();
            trace(
                &Case {
                    costs,
                    ..case.clone()
                },
                Settings::new(),
            )
        });
        let scaled: Vec<_> = traces[0]
            .values
            .iter()
            .map(|value| value * 1_000_003)
            .collect();
        assert_eq!(traces[1].values, scaled, "seed {seed}");
        for (change, trace) in traces.iter().enumerate() {
            nodes[change] += trace.stats.nodes;
            runs[change] += usize::from(trace.has(Reason::FlowBound));
        }
    }
    assert!(runs.iter().all(|&runs| runs > 0), "{runs:?}");
    let is_near = |&count: &u64| 2 * count < 3 * nodes[0] && 2 * nodes[0] < 3 * count;
    assert!(nodes.iter().all(is_near), "{nodes:?}");
}

#[cfg(not(owatree_small))]
#[test]
fn neither_a_huge_cost_nor_the_unit_of_traffic_slows_the_flow_bound() {
    let changes: [Change; 3] = [
        |_| {},
        |case| {
            case.ends.push(case.ends[0]);
            case.costs.extend([1 << 32; 4]);
        },
        |case| case.traffic = Some(vec![1 << 20; case.nodes]),
    ];
    let nodes = changes.map(|change| {
        let count = |seed| {
            let mut case = rooted_mesh(seed, 20, 60, change);
            (case.objective, case.max_depth, case.max_children) =
                (Objective::Paths, Some(3), Some(3));
            trace(&case, Settings::new()).stats.nodes
        };
        seeds(8).map(count).sum::<u64>()
    });
    assert!(nodes.iter().all(|&count| count < 2 * nodes[0]), "{nodes:?}");
}
