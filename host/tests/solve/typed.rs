//! What a program can tell from a plan or an error without reading its words.

use owatree::read::ReadOptions;
use owatree::{Cause, LinkName, Network, Request, Status, Stop, Violation, Weights};

fn network(rows: &str) -> Network {
    ReadOptions::new()
        .read_bytes("net.csv", format!("u,v,day\n{rows}"))
        .unwrap()
        .network
}

const ROWS: &str = "a,b,1\nb,c,1\na,c,5\nc,d,1\nc,d,2";

#[test]
fn an_error_has_its_cause() {
    let (new, link) = (Request::new, LinkName::ends);
    for (request, cause) in [
        (new().max_depth(1), Cause::Options),
        (new().weights(Weights::Worst(3)), Cause::Criterion),
        (new().root("z"), Cause::NoSuchNode),
        (new().require(link("a", "d")), Cause::NoSuchLink),
        (new().require(link("c", "d")), Cause::AmbiguousLink),
        (new().current([1, 2, 3].map(LinkName::row)), Cause::NotATree),
        (new().device("no such port"), Cause::Device),
    ] {
        assert_eq!(request.solve(&network(ROWS)).unwrap_err().cause(), cause);
    }
    let huge = network("a,b,1\nb,c,900000000000000001");
    assert_eq!(new().solve(&huge).unwrap_err().cause(), Cause::OutOfRange);
}

#[test]
fn a_tree_that_breaks_a_rule_has_its_violation() {
    let (network, chain) = (network(ROWS), [1, 2, 4].map(LinkName::row));
    let rooted = || Request::new().root("a");
    for (request, violation) in [
        (rooted().max_depth(2), Violation::Depth(3)),
        (rooted().leaf("b"), Violation::Children(1)),
        (rooted().require(LinkName::row(3)), Violation::Required(2)),
        (rooted().forbid(LinkName::row(4)), Violation::Forbidden(3)),
    ] {
        let plan = request.evaluate(&network, &chain).unwrap();
        assert_eq!(
            (plan.violation(), plan.stop()),
            (Some(violation), Stop::Proof)
        );
        let broken = plan.baselines().iter().map(|baseline| baseline.violation());
        assert!(
            broken.eq(plan
                .baselines()
                .iter()
                .map(|baseline| baseline.breaks().and(Some(violation))))
        );
    }
    let plan = rooted().max_depth(1).solve(&network).unwrap();
    assert_eq!(
        (plan.status(), plan.stop()),
        (Status::Infeasible, Stop::Proof)
    );
}

#[test]
fn a_limit_that_leaves_rounding_unsettled_is_the_reason_for_stopping() {
    let stop = |rows: &str, request: Request| {
        let file = format!("u,v,x,y\n{rows}");
        let network = ReadOptions::new()
            .read_bytes("net.csv", file)
            .unwrap()
            .network;
        let plan = request.solve(&network).unwrap();
        (plan.status(), plan.stop())
    };
    let wide = "a,b,3.5e9,9.5e9\na,c,6.5e-12,3.5e-8\nb,c,1.5e-12,1.5e-9";
    assert_eq!(stop(wide, Request::new()), (Status::Optimal, Stop::Proof));
    assert_eq!(
        stop(wide, Request::new().node_limit(1)),
        (Status::Feasible, Stop::Nodes)
    );
    let long = "a,b,0.6074299110948179,0.23357109614697547\na,c,0.8647767439340015,0.020481785066310598\nb,c,0.8852550461906246,0.7407454042283365";
    let request = Request::new().regret(true).root("a").max_children(1);
    assert_eq!(
        stop(long, request.node_limit(0)),
        (Status::Feasible, Stop::Nodes)
    );
}
