//! A program against `owatree-core`.

use owatree_core::{
    Aggregation, Costs, Criterion, Error, Graph, MAX_SCENARIOS, MAX_TOTAL, MAX_WEIGHT_MASS, Node,
    Objective, Problem, ProblemBuilder, Progress, Search, Settings, Stats, Status, Tree, Violation,
    memory_words,
};

const ENDS: [[Node; 2]; 6] = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];
const COSTS: &[u16] = &[3, 2, 3, 4, 3, 1, 1, 2, 2, 2, 4, 1, 2, 6, 1, 1, 5, 1];

fn builder(criterion: Criterion<'_>) -> ProblemBuilder<'_> {
    Problem::builder(Graph::new(4, &ENDS, 3, COSTS).unwrap(), criterion)
}

fn finish(search: &mut Search<'_>) {
    // These two enums are exhaustive.
    #[allow(clippy::while_let_loop)]
    loop {
        match search.run_until(1000, &|| false) {
            Progress::Running => {}
            Progress::Finished => break,
        }
    }
    match search.status() {
        Status::Optimal => {}
        Status::Feasible | Status::Infeasible | Status::Unknown => panic!("no proof"),
    }
}

#[test]
fn a_static_buffer_serves_every_criterion() {
    const WEIGHTS: Criterion<'_> = Criterion::owa(&[5, 3, 2]);
    const SETTINGS: Settings = Settings::new().gap(0.0).node_limit(1000).best(1);
    for (criterion, value) in [
        (WEIGHTS, 70),
        (WEIGHTS.maximize(), 74),
        (WEIGHTS.regret(), 23),
        (Criterion::leximax(), 8),
        (Criterion::wowa(&[5, 3, 2], &[1, 2, 1]), 289),
        (Criterion::choquet(&[0, 1, 1, 2, 1, 2, 2, 3]), 19),
    ] {
        let mut memory = [0_u64; memory_words(4, 6, 3)];
        let problem = builder(criterion).build().unwrap();
        let mut search = Search::new(&problem, SETTINGS, &mut memory).unwrap();
        while search.run(10_000) == Progress::Running {}
        finish(&mut search);
        let tree: Tree<'_> = search.best().unwrap();
        assert_eq!([tree.value(), search.bound()], [value; 2]);
        assert_eq!((tree.links().count(), tree.totals().len()), (3, 3));
        assert_eq!(
            search.ideal(),
            criterion.is_regret().then_some((&[4, 7, 3][..], true))
        );
        let Stats {
            nodes,
            trees,
            pivots,
            work,
            ..
        } = search.stats();
        assert!(work > nodes + trees + pivots);
    }
}

#[test]
fn every_rule_is_set_read_back_and_checked() {
    let problem: Problem<'_> = builder(Criterion::leximax())
        .criterion(Criterion::owa(&[5, 3, 2]))
        .required(&[0])
        .forbidden(&[4])
        .roots(&[0])
        .objective(Objective::Paths)
        .traffic(&[1, 2, 1, 1])
        .max_depth(9)
        .max_depth(2)
        .max_children(2)
        .leaves(&[3])
        .max_changes(&[0, 1, 2], 1)
        .build()
        .unwrap();
    let lists: [&[u32]; 4] = [
        problem.required(),
        problem.forbidden(),
        problem.roots(),
        problem.leaves(),
    ];
    assert_eq!(lists, [[0], [4], [0], [3]]);
    assert_eq!(
        [problem.max_depth(), problem.max_children()],
        [Some(2_u32); 2]
    );
    assert_eq!(problem.max_changes(), Some((&[0, 1, 2][..], 1)));
    assert_eq!(problem.traffic(), Some(&[1_u32, 2, 1, 1][..]));
    assert!(problem.objective() != Objective::default() && !problem.is_plain());

    let problem = problem.to_builder().build().unwrap();
    let settings = Settings::default().best(2);
    assert!(problem.least_memory_words(&settings) <= problem.memory_words(&settings));
    let mut memory = vec![0; problem.least_memory_words(&settings)];
    let mut search = Search::new(&problem, settings, &mut memory).unwrap();
    for (links, violation) in [
        (&[9, 0, 1][..], Violation::NoSuchLink(9)),
        (&[0, 1, 3], Violation::Cycle(3)),
        (&[0, 1], Violation::NotSpanning),
        (&[1, 2, 3], Violation::Required(0)),
        (&[0, 1, 4], Violation::Forbidden(4)),
        (&[0, 1, 2], Violation::Children(0)),
    ] {
        assert_eq!(search.offer(links), Err(violation));
    }
    assert!(matches!(
        search.offer(&[0, 3, 5]),
        Err(Violation::Depth(3) | Violation::Changes)
    ));
    finish(&mut search);
    let values = [0, 1].map(|rank| search.tree(rank).unwrap().value());
    assert_eq!((values, search.offer(&[0, 2, 3])), ([120, 138], Ok(120)));
}

#[test]
fn graphs_criteria_and_errors_describe_themselves() {
    let graph = Graph::new(2, &[[0, 1]], 2, Costs::I64(&[7, -8])).unwrap();
    assert_eq!(
        [graph.nodes(), graph.links(), graph.scenarios()],
        [2_usize, 1, 2]
    );
    assert_eq!((graph.ends(), graph.cost(0, 1)), (&[[0, 1]][..], -8_i64));
    assert!(matches!(graph.costs(), Costs::I64(_)));
    assert!(matches!(
        [Costs::from(&[1_i32][..]), Costs::from(COSTS)],
        [Costs::I32(_), Costs::U16(_)]
    ));
    assert_eq!(
        (MAX_SCENARIOS, MAX_TOTAL, MAX_WEIGHT_MASS),
        (256_usize, 1_i64 << 59, 1_i64 << 50)
    );

    let criterion = Criterion::wowa(&[1, 0], &[1, 3]);
    assert_eq!(
        (criterion.denominator(), criterion.value(&[2, 1])),
        (4, Ok(6))
    );
    assert!(matches!(
        criterion.aggregation(),
        Aggregation::Wowa {
            weights: [1, 0],
            importance: [1, 3]
        }
    ));
    let others = [
        Aggregation::Owa(&[]),
        Aggregation::Leximax,
        Aggregation::Choquet(&[]),
    ];
    assert!(!others.contains(&criterion.aggregation()) && !criterion.is_maximized());

    let problem = Problem::builder(graph, criterion).build().unwrap();
    assert_eq!(
        (problem.graph().links(), problem.criterion()),
        (1, &criterion)
    );
    let short = Search::new(&problem, Settings::new(), &mut []).err();
    assert!(matches!(short, Some(Error::Memory { needed: 1.. })));
    assert_eq!(
        problem.to_builder().max_depth(1).build().err(),
        Some(Error::NeedsRoot)
    );
    let errors: [&dyn core::error::Error; 15] = [
        &Error::NoNodes,
        &Error::TooLarge,
        &Error::ScenarioCount,
        &Error::CostCount,
        &Error::WeightCount,
        &Error::TrafficCount,
        &Error::NoSuchNode(1),
        &Error::NoSuchLink(1),
        &Error::CostRange,
        &Error::WeightRange,
        &Error::Importance,
        &Error::CapacityTable,
        &Error::NotMonotone {
            subset: 1,
            superset: 3,
        },
        &Error::NegativePaths,
        &Error::Unsupported,
    ];
    assert!(errors.iter().all(|error| !error.to_string().is_empty()));
}

#[cfg(feature = "paper")]
#[test]
fn the_paper_s_methods_let_a_caller_branch() {
    use owatree_core::paper::{Bound, Colours, Node, Phases, image_bound};

    assert_eq!(image_bound(&[5, 3, 2], &[4, 7, 3], 20), Ok(68));
    let problem = builder(Criterion::owa(&[5, 3, 2])).build().unwrap();
    for bound in [Bound::Image, Bound::Linear] {
        let phases = Phases::new()
            .shortcuts(false)
            .preprocessing(true)
            .start_trees(0)
            .shaving(None);
        let settings = Settings::new().branch_by(bound).phases(phases);
        let mut memory = vec![0; problem.memory_words(&settings)];
        let mut search = Search::new(&problem, settings, &mut memory).unwrap();
        let mut splits = 0;
        while search.run(0) == Progress::Running {
            if let Some::<Node<'_, '_>>(node) = search.node() {
                assert!(node.blue_links().count() > 0 && node.cutoff() >= 69);
                let first = node.open_links().next();
                splits += first.map(|link| node.split(link, true)).iter().count();
            }
        }
        finish(&mut search);
        assert!(search.bound() == 70 && splits > 0 && search.after_shaving().is_some());
        assert_eq!(
            search.after_preprocessing(),
            Some(Colours { blue: 1, red: 1 })
        );
    }
}
