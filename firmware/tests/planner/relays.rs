//! Energy, loads, hopping, and what the planner says of links and nodes.

use owatree_firmware::planner::{
    Address, Capacity, Command, EnergyWeights, Policy, Reading, Sample, Status, Unreachable,
};

use crate::mesh::{Mesh, SUM, empty};

/// Nodes 3 to 6 hear both relays, and 1 a little better.
fn two_relays(policy: Policy<'static>) -> Mesh {
    let mut links = vec![(1, 0, 1000), (2, 0, 1000)];
    links.extend((3..7).flat_map(|node| [(node, 1, 1000), (node, 2, 980)]));
    let mut mesh = Mesh::new(Capacity::new(8, 12, 1), policy, &links);
    mesh.rounds(1);
    mesh
}

fn children(mesh: &Mesh) -> [usize; 2] {
    [1, 2].map(|relay| {
        mesh.parents()
            .iter()
            .filter(|route| route.1 == relay)
            .count()
    })
}

fn set_relay(mesh: &mut Mesh, node: Address, mains: bool, max_load: Option<u32>) {
    (mesh.planner)
        .apply(Command::SetRelay {
            node,
            mains,
            max_load,
        })
        .unwrap();
    mesh.rounds(1);
}

#[test]
fn energy_shares_the_work_among_the_relays_that_have_batteries() {
    assert_eq!(children(&two_relays(SUM)), [4, 0]);
    let mut mesh = two_relays(SUM.energy(EnergyWeights::Worst(1)));
    let outcome = mesh.planner.outcome();
    assert_eq!(children(&mesh), [2, 2]);
    assert_eq!(
        (outcome.status, outcome.value),
        (Status::Optimal, Some(5 * 128))
    );

    set_relay(&mut mesh, 2, true, None);
    assert_eq!(children(&mesh), [0, 4]);
    // That search charged for each change of parent.
    let outcome = mesh.planner.outcome();
    assert_eq!((outcome.status, outcome.bound), (Status::Feasible, None));
}

#[test]
fn a_weak_link_serves_only_where_a_shortest_path_needs_it() {
    let links = [(1, 0, 1000), (2, 1, 1000), (2, 0, 620), (3, 0, 620)];
    let parents = |policy, mains| {
        let mut mesh = Mesh::new(Capacity::new(4, 4, 1), policy, &links);
        set_relay(&mut mesh, 2, mains, None);
        mesh.parents()
    };
    let policy = SUM.energy(EnergyWeights::Worst(1));
    for mains in [false, true] {
        assert_eq!(parents(policy, mains), [(1, 0), (2, 1), (3, 0)]);
    }
    assert_eq!(
        parents(policy.weak_cost(0), false),
        [(1, 0), (2, 0), (3, 0)]
    );
}

#[test]
fn a_nodes_own_limit_on_load_replaces_the_general_one_and_is_saved() {
    let mut mesh = two_relays(SUM.max_load(3));
    assert_eq!(children(&mesh), [3, 1]);
    set_relay(&mut mesh, 1, true, Some(1));
    assert_eq!(children(&mesh), [1, 3]);

    let capacity = Capacity::new(8, 12, 1);
    let mut bytes = vec![0; capacity.saved_bytes()];
    let length = mesh.planner.save(&mut bytes).unwrap();
    for (policy, expected) in [
        (SUM, [1, 3]),
        (SUM.energy(EnergyWeights::Mean).receive_cost(999), [1, 3]),
    ] {
        mesh.planner = empty(capacity, policy);
        mesh.planner.restore(&bytes[..length]).unwrap();
        mesh.rounds(1);
        assert_eq!(children(&mesh), expected);
    }
    set_relay(&mut mesh, 2, false, Some(2));
    assert_eq!(mesh.planner.outcome().status, Status::Infeasible);
}

#[test]
fn a_radio_that_hops_gets_the_mean_chance_of_its_channels() {
    let mut planner = empty(Capacity::new(2, 1, 4), SUM.hopping());
    let mut hear = |channel, ratio| {
        let reading = Reading::new(0, 1, 0, Sample::Ratio(ratio));
        planner.report(reading.in_scenario(channel)).unwrap();
        planner.estimate(1, 0, None).unwrap().cost
    };
    // Each direction has the ratio, so a try succeeds with its square.
    assert_eq!([hear(0, 1000), hear(1, 500), hear(3, 0)], [128, 205, 307]);
    assert_eq!(planner.estimate(1, 0, Some(1)), None);
}

#[test]
fn it_says_what_a_route_costs_and_why_there_is_none() {
    let mut mesh = Mesh::farm(SUM.max_depth(3));
    assert_eq!(
        [0, 2, 4, 9].map(|node| mesh.planner.route_cost(node)),
        [Some(0), Some(158), Some(384), None]
    );
    mesh.links
        .extend([((5, 4), 1000), ((6, 5), 1000), ((7, 0), 1000)]);
    (mesh.planner.apply(Command::LinkDown([4, 2]))).unwrap();
    mesh.rounds(2);
    for command in [Command::LinkDown([7, 0]), Command::NodeDown(2)] {
        mesh.planner.apply(command).unwrap();
    }
    assert!(!mesh.planner.estimate(7, 0, None).unwrap().is_working);
    use Unreachable::{CutOff, Down, Limits, NoLink, Silent};
    assert_eq!(
        [1, 2, 5, 6, 7].map(|node| mesh.planner.why_unreachable(node)),
        [None, Some(Down), Some(Limits), Some(CutOff), Some(NoLink)]
    );
    assert_eq!(mesh.planner.route_cost(5), None);
    mesh.silence(6);
    mesh.rounds(6);
    assert_eq!(mesh.planner.why_unreachable(6), Some(Silent));
}
