//! Setting a planner up, and what it does when it is full.

use owatree_firmware::planner::{
    Address, Capacity, Command, Criterion, Dropped, Error, NodeRules, Planner, Policy, Reading,
    Sample,
};

use crate::mesh::{FARM, Mesh, SUM};

fn report(mesh: &mut Mesh, from: Address, to: Address, etx: u16) -> Dropped {
    (mesh
        .planner
        .report(Reading::new(mesh.time, from, to, Sample::Etx(etx))))
    .unwrap()
}

#[test]
fn a_planner_that_cannot_work_is_refused() {
    let (capacity, mut memory) = (Capacity::new(4, 6, 1), [0; 2000]);
    let mut refusal =
        |capacity, policy, words| Planner::new(capacity, policy, &mut memory[..words]).unwrap_err();
    let needed = capacity.words(&SUM);
    assert_eq!(refusal(capacity, SUM, needed - 1), Error::Memory { needed });
    assert_eq!(
        refusal(capacity, SUM.max_stretch(999), 2000),
        Error::Stretch
    );
    for capacity in [
        Capacity::new(0, 6, 1),
        Capacity::new(4, usize::MAX, 1),
        Capacity::new(4, 6, 257),
    ] {
        assert_eq!(refusal(capacity, SUM, 2000), Error::Capacity);
    }
    for criterion in [
        Criterion::owa(&[1, 1]),
        Criterion::owa(&[-1]),
        Criterion::owa(&[1]).maximize(),
    ] {
        assert!(matches!(
            refusal(capacity, Policy::new(criterion), 2000),
            Error::Problem(_)
        ));
    }
}

#[test]
fn traffic_that_could_overflow_is_refused() {
    let (mut mesh, mut rules) = (
        Mesh::new(Capacity::new(30_000, 1, 1), SUM, &[]),
        NodeRules::RELAY,
    );
    rules.traffic = u32::MAX;
    let taken =
        (1..9).take_while(|&node| mesh.planner.apply(Command::SetNode(node, rules)).is_ok());
    assert_eq!(taken.count(), 2);
}

#[test]
fn a_newcomer_takes_the_place_of_a_silent_node_and_of_no_other() {
    let mut mesh = Mesh::new(Capacity::new(5, 8, 1), SUM, &FARM);
    mesh.rounds(3);
    assert!(report(&mut mesh, 7, 0, 128).itself);
    mesh.silence(1);
    mesh.rounds(3);
    let value = mesh.planner.outcome().value.unwrap();

    let dropped = report(&mut mesh, 7, 0, 128);
    assert_eq!(
        (dropped.nodes, dropped.link, dropped.itself),
        ([Some(1), None], None, false)
    );
    mesh.plan();
    assert_eq!((mesh.parent(7), mesh.planner.route(1)), (Some(0), None));
    assert_eq!(
        mesh.planner.outcome().value,
        Some(value + 128),
        "the others keep their estimates"
    );
}

#[test]
fn a_link_takes_the_place_of_a_dead_or_much_dearer_one_that_the_plan_does_not_use() {
    let links = [FARM.as_slice(), &[(4, 0, 300), (3, 0, 0)]].concat();
    let mut mesh = Mesh::new(Capacity::new(6, 8, 1), SUM, &links);
    mesh.rounds(2);
    assert!(report(&mut mesh, 1, 2, u16::MAX).itself);
    assert_eq!(report(&mut mesh, 1, 2, 1000).link, Some([3, 0]));
    assert!(report(&mut mesh, 1, 4, 900).itself);
    assert_eq!(report(&mut mesh, 1, 4, 130).link, Some([4, 0]));
    // Any link is worth a place to a node that has no other.
    assert_eq!(report(&mut mesh, 5, 4, 1900).link, Some([1, 2]));
    mesh.plan();
    assert_eq!((mesh.parent(4), mesh.parent(5)), (Some(1), Some(4)));
}

#[test]
fn removing_makes_room_and_repairs_the_plan() {
    let mut mesh = Mesh::new(Capacity::new(5, 6, 1), SUM, &FARM);
    mesh.rounds(1);
    mesh.planner.apply(Command::RemoveNode(1)).unwrap();
    assert_eq!((mesh.parent(3), mesh.planner.route_count()), (Some(2), 4));
    mesh.planner.apply(Command::RemoveLink([2, 3])).unwrap();
    assert_eq!(mesh.parents(), [(2, 0), (3, 4), (4, 2)]);
    assert!(
        [0, 3, 4]
            .iter()
            .all(|&to| report(&mut mesh, 8, to, 128).is_nothing())
    );
}
