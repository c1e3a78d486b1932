//! What a sweep over many channels, a direction that falls silent and one node's gain are worth.

use owatree_firmware::planner::{Address, Capacity, Criterion, Policy, Reading, Sample};

use crate::mesh::{FARM, Mesh, SUM, empty};

const CHANNELS: u8 = 16;
const MEAN: Policy = Policy::new(Criterion::owa(&[1; CHANNELS as usize]));
const ROOM: Capacity = Capacity::new(8, 12, CHANNELS as usize);

/// Measures one channel, on which the links that are `lost` deliver nothing.
fn measure(mesh: &mut Mesh, slot: u8, lost: impl Fn(Address, Address) -> bool) {
    let mut readings = mesh.readings();
    for reading in &mut readings {
        reading.scenario = Some(slot % CHANNELS);
        if lost(reading.from, reading.to) {
            reading.sample = Sample::Ratio(0);
        }
    }
    mesh.send(readings);
}

fn after_two_sweeps(policy: Policy<'static>, links: &[(Address, Address, u16)]) -> Mesh {
    let mut mesh = Mesh::new(ROOM, policy, links);
    (0..2 * CHANNELS).for_each(|slot| measure(&mut mesh, slot, |_, _| false));
    assert_eq!(mesh.parent(3), Some(1));
    mesh
}

#[test]
fn a_dead_relay_is_left_after_six_channels_and_taken_back_after_a_sweep() {
    for first in [0, 7, 13] {
        // The relay has a weak link too, whose zeros surprise nobody.
        let mut mesh = after_two_sweeps(MEAN, &[&FARM[..], &[(1, 2, 200)]].concat());
        (0..first).for_each(|slot| measure(&mut mesh, slot, |_, _| false));
        for slot in first..first + 12 {
            measure(&mut mesh, slot, |from, to| from == 1 || to == 1);
            assert!(slot < first + 5 || mesh.parent(3) == Some(2));
            assert_eq!(mesh.parent(1), Some(0), "it has no better link to try");

            let mut saved = [0; 1000];
            let length = mesh.planner.save(&mut saved).unwrap();
            mesh.planner = empty(ROOM, MEAN);
            mesh.planner.restore(&saved[..length]).unwrap();
        }
        (first + 12..first + 44).for_each(|slot| measure(&mut mesh, slot, |_, _| false));
        assert_eq!(mesh.parent(3), Some(1));
    }
}

#[test]
fn a_link_that_loses_some_channels_stays_usable() {
    for lost_channels in [4, 8, 15] {
        let mut only_way = after_two_sweeps(MEAN, &[(1, 0, 1000), (3, 1, 1000)]);
        let (mut mesh, mut moves) = (after_two_sweeps(MEAN, &FARM), 0);
        for slot in 0..10 * CHANNELS {
            let lost =
                |from, to| from + to == 4 && from * to == 3 && slot % CHANNELS < lost_channels;
            measure(&mut only_way, slot, lost);
            assert_eq!(only_way.parent(3), Some(1));
            let before = mesh.parent(3);
            measure(&mut mesh, slot, lost);
            moves += u32::from(mesh.parent(3) != before);
        }
        assert!(
            mesh.parent(3) == Some(2) && moves <= 3,
            "{lost_channels}: {moves}"
        );
    }
}

#[test]
fn nodes_that_report_only_their_parents_may_swap_roles() {
    let counts = |acknowledged| Sample::Counts {
        attempts: 1000,
        acknowledged,
    };
    for sample in [Sample::Ratio, counts] {
        // The old figure may be poor or dead, and a third node offers a worse route.
        for old in [990, 300, 0] {
            let mut mesh = Mesh::new(Capacity::new(4, 6, 1), SUM, &[]);
            for time in 0..60 {
                let swapped = if time < 3 {
                    [(1, 0, 900), (2, 1, old)]
                } else {
                    [(1, 2, 990), (1, 3, 400)]
                };
                let links = swapped.into_iter().chain([(2, 0, 990), (3, 0, 990)]);
                mesh.send(
                    links.map(|(from, to, ratio)| Reading::new(time, from, to, sample(ratio))),
                );
                assert!(time < 30 || mesh.parent(1) == Some(2), "{old} at {time}");
            }
        }
    }
}

#[test]
fn a_link_whose_steady_direction_falls_silent_comes_just_before_unreported_ones() {
    let mut mesh = Mesh::farm(SUM);
    mesh.rounds(5);
    for parent in [2, 1] {
        for _ in 0..6 {
            let readings = mesh.readings().into_iter();
            mesh.send(readings.filter(|it| (it.from, it.to) != (3, 1)));
        }
        assert_eq!(mesh.parent(3), Some(parent));
        mesh.links.remove(&(3, 2));
        mesh.links.remove(&(4, 2));
    }
}

#[test]
fn only_a_node_that_gains_much_moves_when_the_whole_gains_little() {
    let star: Vec<_> = (1..100).map(|node| (node, 0, 1000)).collect();
    let links = [&star[..], &[(1, 3, 1000), (2, 3, 1000)]].concat();
    let mut mesh = Mesh::new(Capacity::new(100, 101, 1), SUM.min_gain(30_000), &links);
    mesh.rounds(2);
    // Node 1 would gain 376, and node 2 only 13.
    mesh.links.extend([((1, 0), 450), ((2, 0), 690)]);
    mesh.rounds(80);
    assert_eq!((mesh.parent(1), mesh.parent(2)), (Some(3), Some(0)));
    let outcome = mesh.planner.outcome();
    assert_eq!(outcome.value, outcome.bound.map(|best| best + 13));
}
