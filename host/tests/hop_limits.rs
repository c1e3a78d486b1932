//! Euclidean cliques under a limit on depth, against optima that HiGHS proved on the directed cut model.

use owatree::{Family, Request, Status};

#[test]
fn euclidean_cliques_have_their_known_optima_on_one_thread_and_on_two() {
    let cases = [
        (Family::EuclideanCentre, 40, "1", 3, "564"),
        (Family::EuclideanCentre, 40, "1", 5, "485"),
        (Family::EuclideanCorner, 40, "1", 3, "690"),
        (Family::EuclideanCorner, 40, "1", 5, "555"),
        (Family::EuclideanCentre, 80, "1", 5, "703"),
        (Family::EuclideanCorner, 80, "1", 3, "1041"),
        (Family::EuclideanCentre, 40, "6,3,1", 4, "4825"),
    ];
    for (family, nodes, weights, depth, optimum) in cases {
        let scenarios = weights.split(',').count();
        let network = family.generate(nodes, scenarios, 1).unwrap();
        assert_eq!(network.link_count(), nodes * (nodes + 1) / 2);
        let request = Request::new().weights(weights.parse().unwrap());
        let request = request.root("0").max_depth(depth);
        for threads in [1, 2] {
            let plan = request.clone().threads(threads).solve(&network).unwrap();
            let value = plan.tree().map(|tree| tree.value().to_string());
            assert_eq!(
                (plan.status(), value.as_deref()),
                (Status::Optimal, Some(optimum))
            );
        }
    }
}
