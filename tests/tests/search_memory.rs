//! The `const fn` that sizes a static buffer, against what a search really takes.

use owatree_core::{Criterion, Graph, Problem, Settings, memory_words};

#[test]
fn the_static_size_is_enough_and_not_much_more() {
    for scenarios in [1, 2, 3, 4, 5, 7, 8, 9, 12, 16, 33, 256] {
        let weights: Vec<i64> = (1..=scenarios as i64).collect();
        let criteria = [
            Criterion::owa(&weights),
            Criterion::wowa(&weights, &weights).maximize(),
            Criterion::leximax().regret(),
        ];
        for (nodes, links) in [
            (1, 0),
            (2, 1),
            (5, 9),
            (64, 256),
            (65, 257),
            (3, 700),
            (900, 5000),
        ] {
            let (ends, costs) = (vec![[0, 0]; links], vec![1_u16; links * scenarios]);
            let graph = Graph::new(nodes, &ends, scenarios, &costs[..]).unwrap();
            let needs = criteria.map(|criterion| {
                let problem = Problem::builder(graph, criterion).build().unwrap();
                problem.least_memory_words(&Settings::new())
            });
            let most = needs.into_iter().max().unwrap();
            let promised = memory_words(nodes, links, scenarios);
            assert!(
                (most..=most + most / 5 + 64).contains(&promised),
                "{nodes} nodes, {links} links, {scenarios} scenarios: {promised} for {needs:?}"
            );
        }
    }
}
