//! The paper's methods against brute force and against its worked example.

use owatree_core::paper::{Bound, Colours, Phases};
use owatree_core::{Error, Progress, Search, Settings, Status};
use owatree_tests::verify::{assert_truthful, method_agrees};
use owatree_tests::{Case, Formula, Random, awkward, brute, seeds};

const NO_PHASES: Phases = Phases::new()
    .shortcuts(false)
    .preprocessing(false)
    .start_trees(0)
    .shaving(None);

fn search<T>(case: &Case, settings: Settings, drive: impl FnOnce(&mut Search<'_>) -> T) -> T {
    case.with_problem(|problem| {
        let mut memory = vec![0; problem.memory_words(&settings)];
        drive(&mut Search::new(problem, settings, &mut memory).unwrap())
    })
}

fn finished<T>(case: &Case, settings: Settings, look: impl FnOnce(&Search<'_>) -> T) -> T {
    search(case, settings, |search| {
        while search.run(u64::MAX) == Progress::Running {}
        look(search)
    })
}

fn by(bound: Bound, phases: Phases) -> Settings {
    Settings::new().branch_by(bound).phases(phases)
}

/// An awkward case, and any method and phases that cover it.
fn any_method(random: &mut Random) -> (Case, Settings) {
    let mut case = if random.one_in(4) {
        clique(random, 5)
    } else {
        awkward::case(random, 5)
    };
    (case.regret, case.maximize) = (random.one_in(4), random.one_in(4));
    let Formula::Owa(weights) = &case.formula else {
        unreachable!()
    };
    let monotone = weights.iter().all(|&weight| weight >= 0);
    let [branching, shaving] = [(); 2].map(|()| {
        if monotone && random.one_in(2) {
            Bound::Image
        } else {
            Bound::Linear
        }
    });
    let phases = Phases::new()
        .shortcuts(random.one_in(2))
        .preprocessing(random.one_in(2))
        .start_trees([0, 0, 1, 5][random.below(4)])
        .shaving(random.one_in(2).then_some(shaving));
    (case, by(branching, phases))
}

fn clique(random: &mut Random, nodes: u32) -> Case {
    let scenarios = 2 + random.below(4);
    let ends: Vec<[u32; 2]> = (0..nodes)
        .flat_map(|a| (0..a).map(move |b| [a, b]))
        .collect();
    let top = [3, 100][random.below(2)];
    let costs = random.list(ends.len() * scenarios, 0..=top);
    let weights = awkward::weights(random, scenarios);
    Case::new(
        nodes as usize,
        ends,
        scenarios,
        costs,
        Formula::Owa(weights),
    )
}

#[test]
fn every_mix_of_phases_gives_the_optimum_and_a_true_bound_at_every_step() {
    for seed in seeds(1500) {
        let (case, settings) = any_method(&mut Random::new(seed));
        method_agrees(&case, settings, seed);
    }
}

#[test]
fn a_gap_or_a_node_limit_stops_with_the_truth() {
    let mut stopped_early = 0;
    for seed in seeds(1000) {
        let (case, settings) = any_method(&mut Random::new(seed));
        let (trees, context) = (brute::all_trees(&case), format!("seed {seed}"));
        finished(&case, settings.gap(0.125), |search| {
            assert_truthful(&case, search, &trees, &context);
            let (value, bound) = (
                search.best().map_or(search.bound(), |tree| tree.value()),
                search.bound(),
            );
            assert!(
                8 * (value - bound).abs() <= value.abs().max(bound.abs()),
                "{context}"
            );
            stopped_early += usize::from(search.status() == Status::Feasible);
        });
        finished(&case, settings.node_limit(2), |search| {
            assert_truthful(&case, search, &trees, &context);
            assert!(search.stats().nodes <= 2, "{context}");
        });
    }
    assert!(stopped_early > 0);
}

#[test]
fn no_choice_of_splits_makes_an_answer_wrong() {
    for seed in seeds(500) {
        let mut random = Random::new(seed);
        let (case, settings) = any_method(&mut random);
        search(&case, settings, |search| {
            while search.run(0) == Progress::Running {
                if let Some(node) = search.node() {
                    node.split(random.below(case.ends.len() + 1) as u32, random.one_in(2));
                }
            }
            assert_truthful(
                &case,
                search,
                &brute::all_trees(&case),
                &format!("seed {seed}"),
            );
            assert!(matches!(
                search.status(),
                Status::Optimal | Status::Infeasible
            ));
        });
    }
}

#[test]
fn the_first_answer_is_the_best_of_the_cheapest_trees_by_mean_cost() {
    for seed in seeds(150) {
        let mut random = Random::new(seed);
        let (case, wanted) = (clique(&mut random, 6), 1 + random.below(200));
        let mut trees = brute::all_trees(&case);
        // Among equal sums the worst value comes first, since any of them may be tried.
        trees.sort_by_key(|tree| (tree.totals.iter().sum::<i64>(), -tree.value));
        let expected = trees[..wanted].iter().map(|tree| tree.value).min();
        let settings = by(Bound::Linear, NO_PHASES.start_trees(wanted as u16)).node_limit(0);
        let found = finished(&case, settings, |search| search.best().unwrap().value());
        assert!(found <= expected.unwrap(), "seed {seed}");
    }
}

#[test]
fn polynomial_cases_take_no_branching_under_any_method() {
    for seed in seeds(300) {
        let mut random = Random::new(seed);
        let mut case = clique(&mut random, 5);
        case.maximize = random.one_in(2);
        let (scenarios, weight) = (case.scenarios, random.between(1..=9));
        let mut most_runs = 1;
        match seed % 3 {
            0 => case.formula = Formula::Owa(vec![weight - 3; scenarios]),
            1 => {
                case.formula = Formula::Owa([vec![0; scenarios - 1], vec![weight]].concat());
                most_runs = scenarios as u64;
            }
            _ => {
                case.formula =
                    Formula::Owa([vec![weight], random.list(scenarios - 1, -9..=9)].concat());
                let turn = random.below(scenarios);
                for costs in case.costs.chunks_mut(scenarios) {
                    costs.sort_unstable();
                    costs.rotate_left(turn);
                }
            }
        }
        for settings in [Settings::new(), Settings::new().branch_by(Bound::Linear)] {
            method_agrees(&case, settings, seed);
            let stats = finished(&case, settings, |search| search.stats());
            assert_eq!((stats.nodes, stats.trees), (1, most_runs), "seed {seed}");
        }
    }
}

#[test]
fn what_the_methods_do_not_cover_is_refused() {
    let refusal = |case: &Case, settings: Settings| {
        case.with_problem(|problem| Search::new(problem, settings, &mut [0; 10_000]).err())
    };
    let (image, linear) = (by(Bound::Image, NO_PHASES), by(Bound::Linear, NO_PHASES));
    let with = |formula| Case {
        formula,
        ..worked_example()
    };
    let negative = with(Formula::Owa(vec![3, 1, -1]));
    let shallow = Case {
        roots: vec![0],
        max_depth: Some(1),
        ..worked_example()
    };
    for (case, settings) in [
        (&negative, image),
        (
            &negative,
            linear.phases(NO_PHASES.shaving(Some(Bound::Image))),
        ),
        (&with(Formula::Leximax), linear),
        (&worked_example(), linear.best(2)),
        (&shallow, linear),
    ] {
        assert_eq!(refusal(case, settings), Some(Error::Unsupported));
    }
    assert_eq!(refusal(&negative, linear), None);
}

/// Its links are 1-2, 1-3, 1-4, 2-3, 2-4 and 3-4. Values are ten times the paper's.
fn worked_example() -> Case {
    let ends = vec![[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];
    let costs = vec![3, 2, 3, 4, 3, 1, 1, 2, 2, 2, 4, 1, 2, 6, 1, 1, 5, 1];
    Case::new(4, ends, 3, costs, Formula::Owa(vec![5, 3, 2]))
}

#[test]
fn the_worked_example_has_its_optimum_by_shaving_alone() {
    let shaving = NO_PHASES.shaving(Some(Bound::Linear));
    for phases in [shaving, shaving.start_trees(2)] {
        finished(&worked_example(), by(Bound::Image, phases), |search| {
            let tree = search.best().unwrap();
            assert_eq!((tree.value(), tree.totals()), (70, &[6, 8, 6][..]));
            assert!(tree.links().eq([0, 2, 3]));
            assert_eq!(
                (search.status(), search.stats().nodes),
                (Status::Optimal, 0)
            );
            assert_eq!(search.after_shaving(), Some(Colours { blue: 3, red: 3 }));
        });
    }
}

#[test]
fn the_worked_example_has_its_colours() {
    search(
        &worked_example(),
        by(Bound::Image, NO_PHASES.preprocessing(true)),
        |search| {
            while search.node().is_none() {
                assert_eq!(search.run(0), Progress::Running);
            }
            let node = search.node().unwrap();
            let mut open: Vec<u32> = node.open_links().collect();
            open.sort_unstable();
            assert!(node.blue_links().eq([2]));
            assert_eq!(open, [0, 1, 3, 5]);
        },
    );
}

#[test]
fn the_worked_example_has_its_bounds() {
    let bound = |case: &Case, settings| finished(case, settings, |search| search.bound());
    let at_root = |kind| bound(&worked_example(), by(kind, NO_PHASES).node_limit(1));
    assert_eq!((at_root(Bound::Image), at_root(Bound::Linear)), (65, 70));

    let summed = Case {
        formula: Formula::Owa(vec![1; 3]),
        ..worked_example()
    };
    assert_eq!(bound(&summed, Settings::new()), 19);
    let regret = Case {
        regret: true,
        ..worked_example()
    };
    finished(&regret, Settings::new(), |search| {
        assert_eq!(search.ideal().unwrap().0, [4, 7, 3])
    });
}
