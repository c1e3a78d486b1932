//! The core's errors, its checks of offered trees, and its runs on graphs too large to list.

use std::cell::Cell;

use owatree_core::{
    Criterion, Error, Graph, MAX_TOTAL, Objective, Problem, Progress, Search, Settings, Status,
    Violation,
};
use owatree_tests::{Case, Formula, Random};

const TRIANGLE: [[u32; 2]; 3] = [[0, 1], [1, 2], [0, 2]];
const COSTS: &[i32] = &[1, 9, 9, 1, 4, 4];
const WORST: Criterion<'static> = Criterion::owa(&[1, 0]);

fn triangle() -> Graph<'static> {
    Graph::new(3, &TRIANGLE, 2, COSTS).unwrap()
}

#[test]
fn a_graph_whose_parts_do_not_fit_is_refused() {
    assert_eq!(
        Graph::new(0, &TRIANGLE, 2, COSTS).err(),
        Some(Error::NoNodes)
    );
    assert_eq!(
        Graph::new(2, &TRIANGLE, 2, COSTS).err(),
        Some(Error::NoSuchNode(2))
    );
    assert_eq!(
        Graph::new(3, &TRIANGLE, 3, COSTS).err(),
        Some(Error::CostCount)
    );
    assert_eq!(
        Graph::new(3, &TRIANGLE, 0, COSTS).err(),
        Some(Error::ScenarioCount)
    );
    assert_eq!(
        Graph::new(usize::MAX, &TRIANGLE, 2, COSTS).err(),
        Some(Error::TooLarge)
    );
}

#[test]
fn a_criterion_that_does_not_fit_is_refused() {
    let refusal = |criterion| Problem::builder(triangle(), criterion).build().err();
    assert_eq!(refusal(Criterion::owa(&[1])), Some(Error::WeightCount));
    assert_eq!(
        refusal(Criterion::owa(&[i64::MAX, i64::MIN])),
        Some(Error::WeightRange)
    );
    assert_eq!(
        refusal(Criterion::wowa(&[1, 1], &[0, 0])),
        Some(Error::Importance)
    );
    assert_eq!(
        refusal(Criterion::wowa(&[1, 1], &[2, -1])),
        Some(Error::Importance)
    );
    assert_eq!(
        refusal(Criterion::wowa(&[1 << 30, 1], &[1 << 30, 1])),
        Some(Error::WeightRange)
    );
    assert_eq!(
        refusal(Criterion::choquet(&[0, 1, 1])),
        Some(Error::CapacityTable)
    );
    let not_monotone = Error::NotMonotone {
        subset: 0b10,
        superset: 0b11,
    };
    assert_eq!(
        refusal(Criterion::choquet(&[0, 1, 5, 4])),
        Some(not_monotone)
    );
}

#[test]
fn rules_that_do_not_fit_are_refused() {
    let builder = Problem::builder(triangle(), WORST);
    assert_eq!(
        builder.required(&[3]).build().err(),
        Some(Error::NoSuchLink(3))
    );
    assert_eq!(
        builder.roots(&[3]).build().err(),
        Some(Error::NoSuchNode(3))
    );
    assert_eq!(builder.max_depth(2).build().err(), Some(Error::NeedsRoot));
    let paths = builder.roots(&[0]).objective(Objective::Paths);
    assert_eq!(paths.traffic(&[1]).build().err(), Some(Error::TrafficCount));
    assert_eq!(
        paths.criterion(WORST.maximize()).build().err(),
        Some(Error::NegativePaths)
    );
}

#[test]
fn the_largest_numbers_are_solved_exactly_and_larger_ones_refused() {
    let most = MAX_TOTAL / 2;
    for (seed, weights) in [[1 << 49, 1 << 48], [1 << 48, 1 << 49], [1 << 49, -1 << 49]]
        .into_iter()
        .enumerate()
    {
        let costs = vec![most, -most, -most, most - 1, most - 1, most];
        let mut case = Case::new(
            3,
            TRIANGLE.to_vec(),
            2,
            costs,
            Formula::Owa(weights.to_vec()),
        );
        case.regret = true;
        owatree_tests::verify::search_agrees(&case, 1, Settings::new(), seed as u64);
    }
    let costs = [most + 1, 0, 0, 0, 0, 0];
    let graph = Graph::new(3, &TRIANGLE, 2, &costs[..]).unwrap();
    assert_eq!(
        Problem::builder(graph, WORST).build().err(),
        Some(Error::CostRange)
    );
}

#[test]
fn too_little_memory_is_an_error_that_says_how_much() {
    let problem = Problem::builder(triangle(), WORST).build().unwrap();
    let needed = problem.least_memory_words(&Settings::new());
    for words in [0, needed / 2, needed - 1] {
        let mut memory = vec![0; words];
        assert_eq!(
            Search::new(&problem, Settings::new(), &mut memory).err(),
            Some(Error::Memory { needed })
        );
    }
    let countless = Settings::new().best(usize::MAX);
    let refusal = Search::new(&problem, countless, &mut [0; 1000]).err();
    assert!(matches!(refusal, Some(Error::Memory { .. })));
}

#[test]
fn an_offered_tree_is_checked() {
    let offer = |problem: Problem<'_>, links: &[u32]| {
        let mut memory = vec![0; problem.memory_words(&Settings::new())];
        Search::new(&problem, Settings::new(), &mut memory)
            .unwrap()
            .offer(links)
    };
    let builder = Problem::builder(triangle(), WORST);
    let plain = builder.build().unwrap();
    assert_eq!(offer(plain, &[2, 0]), Ok(13));
    assert_eq!(offer(plain, &[0]), Err(Violation::NotSpanning));
    assert_eq!(offer(plain, &[0, 0]), Err(Violation::Cycle(0)));
    assert_eq!(offer(plain, &[0, 7]), Err(Violation::NoSuchLink(7)));
    assert_eq!(
        offer(builder.required(&[1]).build().unwrap(), &[0, 2]),
        Err(Violation::Required(1))
    );
    assert_eq!(
        offer(builder.forbidden(&[2]).build().unwrap(), &[0, 2]),
        Err(Violation::Forbidden(2))
    );
}

#[test]
fn a_search_that_is_interrupted_in_its_passes_resumes_to_the_same_optimum() {
    let mut random = Random::new(1);
    let ends: Vec<[u32; 2]> = (0..400).flat_map(|a| (0..a).map(move |b| [a, b])).collect();
    let costs = random.list(3 * ends.len(), 1..=100);
    let case = Case::new(400, ends, 3, costs, Formula::Owa(vec![6, 3, 1]));
    let interruptions = Cell::new(0);
    let solve = |one_in: Option<usize>| {
        let random = std::cell::RefCell::new(Random::new(2));
        let interrupt = || {
            let now = one_in.is_some_and(|count| random.borrow_mut().one_in(count));
            interruptions.set(interruptions.get() + u32::from(now));
            now
        };
        case.with_problem(|problem| {
            let mut memory = vec![0; problem.memory_words(&Settings::new())];
            let mut search = Search::new(problem, Settings::new(), &mut memory).unwrap();
            while search.run_until(u64::MAX, &interrupt) == Progress::Running {}
            assert_eq!(search.status(), Status::Optimal);
            search.best().unwrap().value()
        })
    };
    let optimum = solve(None);
    for one_in in [8, 13, 30] {
        assert_eq!(solve(Some(one_in)), optimum);
    }
    assert!(interruptions.get() > 10);
}
