//! The `const fn`s that size a static buffer, against what a search really takes.

use owatree_core::{Criterion, Graph, Objective, Problem, RootedSize, Settings, memory_words};

/// Nodes, links and scenarios.
fn sizes() -> impl Iterator<Item = [usize; 3]> {
    // Each buffer is rounded up to words, so these have every remainder that matters.
    let small = (1..=9).flat_map(|nodes| [0, 1, 2, 3, 32, 33, 64].map(|links| (nodes, links)));
    let graphs = small.chain([
        (48, 196),
        (64, 256),
        (65, 257),
        (3, 700),
        (300, 299),
        (900, 5000),
    ]);
    ((1..=9).chain([12, 16, 33, 256])).flat_map(move |scenarios| {
        graphs
            .clone()
            .map(move |(nodes, links)| [nodes, links, scenarios])
    })
}

#[track_caller]
fn assert_fits(size: impl std::fmt::Debug, need: usize, promised: usize) {
    assert!(
        (need..=need + need / 5 + 64).contains(&promised),
        "{size:?}: {promised} words for {need}"
    );
}

#[test]
fn the_static_size_is_enough_and_not_much_more() {
    for size @ [nodes, links, scenarios] in sizes() {
        let weights: Vec<i64> = (1..=scenarios as i64).collect();
        let criteria = [
            Criterion::owa(&weights),
            Criterion::wowa(&weights, &weights).maximize(),
            Criterion::leximax().regret(),
        ];
        let (ends, costs) = (vec![[0, 0]; links], vec![1_u16; links * scenarios]);
        let graph = Graph::new(nodes, &ends, scenarios, &costs[..]).unwrap();
        let needs = criteria.map(|criterion| {
            let problem = Problem::builder(graph, criterion).build().unwrap();
            problem.least_memory_words(&Settings::new())
        });
        let promised = memory_words(nodes, links, scenarios);
        assert_fits(size, needs.into_iter().max().unwrap(), promised);
    }
}

#[test]
fn so_is_that_of_a_rooted_problem() {
    for ([nodes, links, scenarios], kind) in
        sizes().flat_map(|size| (0..16).map(move |kind| (size, kind)))
    {
        let size = RootedSize {
            nodes,
            links,
            scenarios,
            objective: [Objective::Links, Objective::Paths][kind & 1],
            is_leximax: kind & 2 != 0,
            is_directed: kind & 4 != 0,
            limits_length: kind & 8 != 0,
        };
        let (weights, lengths): (Vec<i64>, _) = ((1..=scenarios as i64).collect(), vec![9; nodes]);
        let criterion = match size.is_leximax {
            true => Criterion::leximax(),
            false => Criterion::wowa(&weights, &weights),
        };
        let (ends, costs) = (vec![[0, 0]; links], vec![1_u16; links * scenarios]);
        let graph = Graph::new(nodes, &ends, scenarios, &costs[..]).unwrap();
        let mut builder = Problem::builder(graph, criterion.regret())
            .roots(&[0])
            .max_depth(1);
        if size.is_directed {
            builder = builder.directed();
        }
        if size.limits_length {
            builder = builder.max_length_by_node(&lengths);
        }
        let problem = builder.objective(size.objective).build().unwrap();
        assert_fits(
            size,
            problem.least_memory_words(&Settings::new()),
            size.memory_words(),
        );
    }
}
