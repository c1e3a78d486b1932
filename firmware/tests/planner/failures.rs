//! Nodes and links that fail, come back and join.

use owatree_firmware::planner::{
    Capacity, Command, Error, LinkRule, NodeRules, Reading, Reason, Sample, Status,
};

use crate::mesh::{FARM, Mesh, SUM};

/// No tree ever gains this much.
const STUBBORN: owatree_firmware::planner::Policy = SUM.min_gain(900_000);

#[test]
fn a_silent_relay_is_planned_around_and_taken_back() {
    let mut mesh = Mesh::farm(SUM);
    mesh.silence(1);
    mesh.rounds(2);
    assert_eq!(mesh.parent(3), Some(1), "two lost reports are no failure");
    mesh.rounds(1);
    assert_eq!((mesh.parent(3), mesh.unreachable()), (Some(2), vec![1]));
    assert_eq!(mesh.planner.reason(), Reason::Repair);
    assert_eq!(mesh.planner.outcome().status, Status::Optimal);

    // A long outage must not make the planner wait as long for the next.
    mesh.rounds(300);
    mesh.links.extend([((1, 0), 1000), ((3, 1), 1000)]);
    mesh.rounds(1);
    assert_eq!(
        (mesh.parent(3), mesh.planner.reason()),
        (Some(1), Reason::Join)
    );
    mesh.silence(1);
    mesh.rounds(3);
    assert_eq!(mesh.unreachable(), [1]);
}

#[test]
fn so_are_most_of_the_nodes_at_once() {
    let links = [
        (1, 0, 1000),
        (2, 1, 1000),
        (3, 2, 1000),
        (4, 2, 1000),
        (5, 2, 1000),
        (6, 5, 1000),
    ];
    let mut mesh = Mesh::new(Capacity::new(8, 8, 1), SUM, &links);
    mesh.rounds(3);
    mesh.links.retain(|&(node, _), _| node == 1);
    mesh.rounds(4);
    assert_eq!(
        (mesh.parents(), mesh.unreachable()),
        (vec![(1, 0)], vec![2, 3, 4, 5, 6])
    );
}

#[test]
fn a_dead_link_is_left_within_two_rounds_whatever_the_gain() {
    for dead in [
        Sample::Ratio(0),
        Sample::Signal(-110),
        Sample::Etx(u16::MAX),
        Sample::Counts {
            attempts: 3,
            acknowledged: 0,
        },
    ] {
        let mut mesh = Mesh::farm(STUBBORN);
        for _ in 0..2 {
            assert_eq!(mesh.parent(3), Some(1));
            let mut readings = mesh.readings();
            let one_way = readings.iter_mut().find(|it| (it.from, it.to) == (3, 1));
            one_way.unwrap().sample = dead;
            mesh.send(readings);
        }
        assert_eq!(mesh.parent(3), Some(2), "{dead:?}");
    }
}

#[test]
fn a_dead_link_that_comes_back_is_measured_afresh() {
    for (ratio, parent) in [(1000, 1), (700, 2)] {
        let mut mesh = Mesh::farm(SUM);
        mesh.links.insert((3, 1), 0);
        mesh.rounds(if parent == 1 { 30 } else { 2 });
        mesh.links.insert((3, 1), ratio);
        mesh.rounds(1);
        assert_eq!(mesh.parent(3), Some(parent));
    }
}

#[test]
fn a_link_that_is_dead_on_some_channels_is_only_dear() {
    let policy = owatree_firmware::planner::Policy::new(owatree_core::Criterion::owa(&[1, 1, 1]));
    let mut mesh = Mesh::new(Capacity::new(2, 1, 3), policy, &[]);
    for time in 0..5 {
        let reading =
            |(channel, ratio)| Reading::new(time, 1, 0, Sample::Ratio(ratio)).in_scenario(channel);
        mesh.send([(0, 0), (1, 900), (2, 0)].map(reading));
        assert_eq!(mesh.parent(1), Some(0));
    }
}

#[test]
fn a_link_that_is_no_longer_reported_is_left_unless_it_is_the_only_way() {
    let mut mesh = Mesh::farm(STUBBORN);
    mesh.links.remove(&(3, 1));
    mesh.rounds(4);
    assert_eq!(mesh.parent(3), Some(2));
    mesh.links.remove(&(3, 2));
    mesh.links.remove(&(4, 2));
    mesh.rounds(9);
    assert_eq!(
        (mesh.parents().len(), mesh.planner.outcome().status),
        (4, Status::Feasible)
    );
}

#[test]
fn a_node_or_link_that_is_declared_down_leaves_valid_parents_at_once() {
    for (down, up, unreachable) in [
        (Command::NodeDown(1), Command::NodeUp(1), vec![1]),
        (Command::LinkDown([1, 3]), Command::LinkUp([3, 1]), vec![]),
    ] {
        let mut mesh = Mesh::farm(SUM);
        let (route, plan) = (mesh.planner.route(3).unwrap(), mesh.planner.plan_number());
        assert_eq!((route.backup, route.backup_avoids_parent), (Some(2), true));

        mesh.planner.apply(down).unwrap();
        assert_eq!((mesh.parent(3), mesh.parent(4)), (Some(2), Some(3)));
        assert_eq!(
            (mesh.unreachable(), mesh.planner.plan_number()),
            (unreachable, plan + 1)
        );
        let outcome = mesh.planner.outcome();
        assert_eq!((outcome.status, outcome.value), (Status::Unknown, None));
        mesh.rounds(2);
        assert_eq!(mesh.parent(3), Some(2), "readings do not bring it back");
        mesh.planner.apply(up).unwrap();
        mesh.plan();
        assert_eq!(mesh.parent(3), Some(1));
    }
    let unknown = Mesh::farm(SUM).planner.apply(Command::LinkDown([0, 4]));
    assert_eq!(unknown, Err(Error::Unknown));
}

#[test]
fn the_other_gateway_takes_over() {
    let mut mesh = Mesh::farm(SUM);
    mesh.planner
        .apply(Command::SetNode(9, NodeRules::ROOT))
        .unwrap();
    mesh.links.insert((9, 4), 500);
    mesh.rounds(2);
    mesh.silence(0);
    mesh.rounds(3);
    assert_eq!((mesh.parent(4), mesh.unreachable()), (Some(9), vec![0]));
}

#[test]
fn a_newcomer_has_a_parent_before_any_search_and_moves_no_other_for_a_small_gain() {
    let mut mesh = Mesh::farm(STUBBORN);
    mesh.links.extend([((5, 0), 1000), ((5, 4), 1000)]);
    for reading in mesh.readings() {
        mesh.planner.report(reading).unwrap();
    }
    mesh.planner.replan();
    assert_eq!(mesh.parent(5), Some(0));
    mesh.plan();
    assert_eq!(
        (mesh.parent(4), mesh.planner.reason()),
        (Some(3), Reason::Join)
    );
}

#[test]
fn neither_a_dead_nor_an_unheard_link_is_preferred_to_a_working_one() {
    let mut mesh = Mesh::new(
        Capacity::new(5, 8, 1),
        SUM,
        &[(1, 0, 300), (2, 1, 300), (2, 0, 0)],
    );
    for ends in [[3, 0], [3, 2]] {
        mesh.planner
            .apply(Command::SetLink(ends, LinkRule::Free))
            .unwrap();
    }
    mesh.rounds(1);
    assert_eq!(mesh.parents(), [(1, 0), (2, 1), (3, 0)]);
}

#[test]
fn a_limit_strands_a_node_rather_than_use_a_dead_link() {
    let mut mesh = Mesh::new(
        Capacity::new(5, 8, 1),
        SUM.max_depth(1),
        &[(1, 0, 900), (2, 1, 900), (2, 0, 0)],
    );
    mesh.rounds(1);
    assert_eq!(
        (mesh.parents(), mesh.unreachable()),
        (vec![(1, 0)], vec![2])
    );

    let star = [(1, 0, 900), (2, 0, 800), (3, 0, 700)];
    let mut mesh = Mesh::new(Capacity::new(5, 8, 1), SUM.max_children(2), &star);
    mesh.rounds(1);
    assert_eq!(
        (mesh.unreachable(), mesh.planner.outcome().status),
        (vec![3], Status::Feasible)
    );
}

#[test]
fn a_required_link_is_used_until_it_fails() {
    let mut mesh = Mesh::farm(SUM);
    mesh.planner
        .apply(Command::SetLink([2, 4], LinkRule::Required))
        .unwrap();
    mesh.plan();
    assert_eq!(mesh.parent(4), Some(2));
    mesh.links.insert((4, 2), 0);
    mesh.rounds(2);
    assert_eq!(mesh.parent(4), Some(3));
}

#[test]
fn routes_in_use_stay_for_less_than_the_gain() {
    let mut mesh = Mesh::new(Capacity::new(5, 8, 1), STUBBORN, &FARM);
    let in_use = [(1, 0), (2, 0), (3, 2), (4, 2)];
    for (node, parent) in in_use {
        mesh.planner
            .apply(Command::SetParent { node, parent })
            .unwrap();
    }
    mesh.rounds(2);
    assert_eq!(mesh.parents(), in_use);
}
