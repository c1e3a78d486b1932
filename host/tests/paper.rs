//! The paper's methods through the library: the MIP above all, which the core's tests do not reach.

use std::time::Duration;

use owatree::{Bound, Family, LinkName, Method, Network, Objective, Phases, Plan, Request, Status};

const METHODS: [Method; 3] = [Method::Mip, Method::BbImage, Method::BbLinear];
const NO_PHASES: Phases = Phases::new()
    .shortcuts(false)
    .preprocessing(false)
    .start_trees(0)
    .shaving(None);

fn weighted(weights: &str) -> Request {
    Request::new().weights(weights.parse().unwrap())
}

fn value(plan: &Plan<'_>) -> String {
    plan.tree().unwrap().value().to_string()
}

#[test]
fn all_four_methods_agree_on_every_family() {
    let families = [
        Family::Clique,
        Family::Anticorrelated,
        Family::Correlated,
        Family::Geometric,
        Family::Ties,
    ];
    let mut cuts = 0;
    for seed in 0..40 {
        let network = families[seed % 5].generate(9, 4, seed as u64).unwrap();
        let weights = ["0.5,0.3,0.15,0.05", "worst", "worst:2"][seed % 3];
        let request = weighted(weights)
            .regret(seed % 4 == 1)
            .maximize(seed % 7 < 2);
        let expected = value(&request.solve(&network).unwrap());
        let phases = [
            Phases::new(),
            NO_PHASES,
            NO_PHASES.shaving(Some(Bound::Image)),
            NO_PHASES.preprocessing(true),
        ];
        for method in METHODS {
            let plan = request
                .clone()
                .method(method)
                .phases(phases[seed / 10])
                .solve(&network)
                .unwrap();
            assert_eq!(
                (plan.status(), value(&plan)),
                (Status::Optimal, expected.clone()),
                "seed {seed}, {method:?}"
            );
            cuts += plan.stats().count("mip", "cuts").unwrap_or(0);
        }
    }
    assert!(cuts > 0);
}

#[test]
fn the_lp_takes_fewer_nodes_than_the_papers_rule_with_the_same_bound() {
    let network = Family::Clique.generate(12, 4, 1).unwrap();
    let nodes = |method| {
        let request = weighted("worst")
            .method(method)
            .phases(NO_PHASES.start_trees(100));
        request.solve(&network).unwrap().stats().nodes
    };
    assert!(2 * nodes(Method::Mip) < nodes(Method::BbLinear));
}

#[test]
fn each_method_stops_at_a_gap_or_a_time_limit_with_a_true_bound() {
    let network = Family::Clique.generate(14, 6, 1).unwrap();
    let optimum = Request::new().solve(&network).unwrap();
    let optimum = optimum.tree().unwrap().value();
    for method in METHODS {
        let request = Request::new().method(method);
        let near = request.clone().gap(0.2).solve(&network).unwrap();
        assert!(near.gap().unwrap() <= 0.2);
        for plan in [
            near,
            request.time_limit(Duration::ZERO).solve(&network).unwrap(),
        ] {
            assert_eq!(plan.status(), Status::Feasible, "{method:?}");
            assert!(plan.bound().unwrap() <= optimum && optimum <= plan.tree().unwrap().value());
        }
    }
}

#[test]
fn counts_are_reported_for_phases_that_are_off_too() {
    let network = Family::Clique.generate(12, 3, 1).unwrap();
    let red = |phases| {
        let request = Request::new()
            .forbid(LinkName::row(1))
            .method(Method::Mip)
            .phases(phases);
        let plan = request.solve(&network).unwrap();
        ["preprocessing", "shaving"].map(|phase| plan.stats().count(phase, "red").unwrap())
    };
    let [preprocessed, shaved] = red(Phases::new());
    assert!(1 < preprocessed && preprocessed < shaved);
    assert_eq!(red(Phases::new().shaving(None)), [preprocessed; 2]);
    assert_eq!(red(NO_PHASES), [1, 1]);
}

#[test]
fn what_a_method_does_not_cover_is_refused_with_a_pointer_to_auto() {
    let network: Network = Family::Clique.generate(5, 3, 1).unwrap();
    for (request, method, cause) in [
        (weighted("hurwicz:0.5"), Method::Mip, "never rise"),
        (weighted("1,0,-1"), Method::BbImage, "negative"),
        (weighted("leximax"), Method::BbLinear, "leximax"),
        (Request::new().best(2), Method::Mip, "--best"),
        (
            Request::new().root("1").objective(Objective::Paths),
            Method::BbImage,
            "paths",
        ),
    ] {
        let message = request
            .method(method)
            .solve(&network)
            .unwrap_err()
            .to_string();
        assert!(
            message.contains(cause) && message.ends_with("use --method auto"),
            "{message}"
        );
    }
    let phases_for_auto = Request::new().phases(NO_PHASES).solve(&network);
    assert!(
        phases_for_auto
            .unwrap_err()
            .to_string()
            .contains("--method mip")
    );
}
