//! Several threads prove what one does.

use std::time::Duration;

use owatree::{Family, Plan, Request, Status};

/// Each tree's totals decide its value under any criterion.
fn values(plan: &Plan<'_>) -> Vec<String> {
    let trees = plan.tree().into_iter().chain(plan.alternatives());
    trees.map(|tree| tree.value().to_string()).collect()
}

#[test]
fn threads_prove_the_same_values_under_every_kind_of_criterion() {
    let weights = |text: &str| Request::new().weights(text.parse().unwrap());
    let requests = [
        Request::new(),
        Request::new().regret(true),
        Request::new().maximize(true),
        Request::new().best(4),
        weights("leximax"),
        weights("hurwicz:0.7"),
    ];
    for (request, seed) in requests.into_iter().zip(1..) {
        let network = Family::Clique.generate(24, 10, seed).unwrap();
        let alone = request.solve(&network).unwrap();
        let shared = request.threads(3).solve(&network).unwrap();
        assert_eq!(shared.status(), Status::Optimal, "seed {seed}");
        assert_eq!(values(&shared), values(&alone), "seed {seed}");
    }
}

#[test]
fn threads_that_are_stopped_claim_no_proof() {
    let network = Family::Clique.generate(80, 16, 1).unwrap();
    let request = Request::new()
        .threads(2)
        .time_limit(Duration::from_millis(300));
    let plan = request.solve(&network).unwrap();
    assert_ne!(plan.status(), Status::Optimal);
    assert!(plan.gap().is_none_or(|gap| gap > 0.0));
}
