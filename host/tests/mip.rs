//! The MIP against brute force, on costs that floating point cannot tell apart too.

use owatree::{LinkName, Method, Network, Phases, Request, Status};
use owatree_tests::{Case, Formula, Random, awkward, brute, seeds};

fn network(case: &Case) -> Network {
    let mut builder =
        Network::builder((0..case.scenarios).map(|scenario| format!("s{scenario}"))).unwrap();
    for node in 0..case.nodes {
        builder.node(&node.to_string()).unwrap();
    }
    for ([a, b], costs) in case.ends.iter().zip(case.costs.chunks(case.scenarios)) {
        builder
            .link(&a.to_string(), &b.to_string(), costs.iter().copied())
            .unwrap();
    }
    builder.build()
}

#[test]
fn the_mip_gives_the_optimum() {
    let mut relaxations = 0;
    for seed in seeds(500) {
        let mut random = Random::new(seed);
        let mut case = awkward::case(&mut random, 7);
        let mut weights = awkward::weights(&mut random, case.scenarios);
        weights.sort_unstable_by(|a, b| b.cmp(a));
        let typed: Vec<String> = weights.iter().map(i64::to_string).collect();
        (case.formula, case.maximize) = (Formula::Owa(weights), random.one_in(4));
        // The library has no row for a loop, and refuses a link that is both required and forbidden.
        let is_loop = |&link: &u32| case.ends[link as usize][0] == case.ends[link as usize][1];
        case.forbidden.retain(|link| !is_loop(link));
        case.required
            .retain(|link| !is_loop(link) && !case.forbidden.contains(link));

        let phases = Phases::new()
            .shortcuts(false)
            .preprocessing(random.one_in(3))
            .start_trees(0)
            .shaving(None);
        let mut request = Request::new()
            .weights(typed.join(",").parse().unwrap())
            .maximize(case.maximize);
        request = (case.required.iter()).fold(request, |request, link| {
            request.require(LinkName::row(link + 1))
        });
        request = (case.forbidden.iter()).fold(request, |request, link| {
            request.forbid(LinkName::row(link + 1))
        });
        request = (case.roots.iter()).fold(request, |request, node| request.root(node.to_string()));
        let network = network(&case);
        let plan = request
            .method(Method::Mip)
            .phases(phases)
            .solve(&network)
            .unwrap();

        let expected = brute::all_trees(&case)
            .first()
            .map(|tree| tree.value.to_string());
        let status = if expected.is_some() {
            Status::Optimal
        } else {
            Status::Infeasible
        };
        let found = plan.tree().map(|tree| tree.value().to_string());
        assert_eq!(
            (plan.status(), found),
            (status, expected),
            "seed {seed}: {case:?}"
        );
        relaxations += plan.stats().count("mip", "relaxations").unwrap_or(0);
    }
    assert!(relaxations > 0);
}
