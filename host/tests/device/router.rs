//! Readings replayed to the board's planner, beside the same planner on the host.

use fastrand::Rng;
use owatree::Device;
use owatree_core::{Criterion, Objective};
use owatree_firmware::planner::{Capacity, Planner, Policy, Progress};
use owatree_firmware::wire::{Address, Command, NodeRules, Reading, Sample, Setting};

use crate::bench::Bench;
use crate::cases::Mesh;

on_both_boards!(
    a_replayed_stream_changes_the_tree_only_for_the_set_gain,
    the_router_obeys_traffic_and_limits,
    the_model_can_be_set,
    readings_are_taken_during_a_search,
    a_silent_node_and_a_dead_link_are_left_whatever_the_gain,
    senders_clocks_that_differ_age_no_link,
);

const ROOT: Command = Command::SetNode(0, NodeRules::ROOT);
const POLICY: Policy = Policy::new(Criterion::owa(&[3, 2, 1]))
    .with_plain_search()
    .min_gain(40_000);

fn open(bench: &Bench, size: [u32; 3], weights: &[i64], settings: &[Setting]) -> Device {
    let mut device = bench.device();
    (device.open_planner(size, Criterion::owa(weights), settings)).unwrap();
    device.command(ROOT, true).unwrap();
    device
}

/// Noisy readings of the mesh's costs as delivery ratios, which now and then change for good.
fn measure(mesh: &mut Mesh, rng: &mut Rng, time: u32) -> Vec<Reading> {
    let reading = |(cell, quality): (usize, &mut i64)| {
        if rng.u8(..12) == 0 {
            *quality = rng.i64(400..900);
        }
        let [from, to] = mesh.ends[cell / mesh.scenarios].map(Address::from);
        let sample = Sample::Ratio((*quality + rng.i64(-100..100)) as u16);
        (from != to).then(|| {
            Reading::new(time, from, to, sample).in_scenario((cell % mesh.scenarios) as u8)
        })
    };
    mesh.costs
        .iter_mut()
        .enumerate()
        .filter_map(reading)
        .collect()
}

/// The seeded tests of the planner hold the host's against a brute force.
fn replay(bench: &Bench, policy: Policy<'_>, settings: &[Setting], commands: &[Command]) {
    let (rng, capacity) = (&mut Rng::with_seed(8), Capacity::new(10, 24, 3));
    let mut mesh = Mesh::random(rng, 10, 24, 3, 500..=900);
    let settings = [settings, &[Setting::MinGain(40_000)]].concat();
    let mut device = open(bench, [10, 24, 3], &[3, 2, 1], &settings);
    let mut memory = vec![0; capacity.words(&policy)];
    let mut planner = Planner::new(capacity, policy, &mut memory).unwrap();
    for &command in [ROOT].iter().chain(commands) {
        assert_eq!(
            device.command(command, true),
            Ok(planner.apply(command).unwrap())
        );
    }
    let mut held_back = 0;
    for round in 0..60_u32 {
        // The clock wraps on the way.
        let readings = measure(&mut mesh, rng, (round * 400).wrapping_sub(3000));
        device.readings(&readings).unwrap();
        readings
            .iter()
            .for_each(|&reading| assert!(planner.report(reading).is_ok()));
        planner.replan();
        while planner.step() == Progress::Running {}
        let (progress, outcome) = (device.wait().unwrap(), planner.outcome());
        assert_eq!(
            (
                progress.value,
                progress.bound,
                progress.plans,
                progress.switches
            ),
            (outcome.value, outcome.bound, round + 1, outcome.switches),
        );
        assert!(
            planner.routes().eq(device.routes().unwrap().routes),
            "round {round}"
        );
        held_back += u32::from(progress.kept && progress.value > progress.bound);
    }
    assert!(planner.outcome().switches >= 3 && held_back >= 3);
}

fn a_replayed_stream_changes_the_tree_only_for_the_set_gain(bench: &Bench) {
    replay(bench, POLICY.objective(Objective::Links), &[], &[]);
}

fn the_router_obeys_traffic_and_limits(bench: &Bench) {
    use Setting::*;

    let mut busy = NodeRules::RELAY;
    busy.traffic = 9;
    let commands = [
        Command::SetNode(7, busy),
        Command::SetNode(9, NodeRules::LEAF),
    ];
    let policy = POLICY.max_depth(4).max_children(3).max_changes(2);
    replay(
        bench,
        policy,
        &[Paths, MaxDepth(4), MaxChildren(3), MaxChanges(2)],
        &commands,
    );
}

fn the_model_can_be_set(bench: &Bench) {
    let model = [
        Setting::Smoothing(500),
        Setting::UnknownCost(300),
        Setting::DeadCost(9000),
    ];
    let mut device = open(bench, [2, 1, 3], &[1, 1, 1], &model);
    let reading =
        |(scenario, ratio)| Reading::new(0, 1, 0, Sample::Ratio(ratio)).in_scenario(scenario);
    device
        .readings(&[(0, 1000), (0, 0), (1, 0)].map(reading))
        .unwrap();
    // Half delivered each way, dead, and never heard.
    assert_eq!(device.wait().unwrap().value, Some(512 + 9000 + 300));
}

fn readings_are_taken_during_a_search(bench: &Bench) {
    let rng = &mut Rng::with_seed(1);
    let mut mesh = Mesh::random(rng, 60, 200, 20, 500..=900);
    let weights: Vec<i64> = (1..=20).rev().map(|rank| rank * rank).collect();
    let mut device = open(
        bench,
        [61, 201, 20],
        &weights,
        &[Setting::WorkLimit(u64::MAX)],
    );
    device.readings(&measure(&mut mesh, rng, 0)).unwrap();
    assert!(device.status().unwrap().busy);

    device
        .readings(&[Reading::new(1, 99, 0, Sample::Ratio(900))])
        .unwrap();
    assert!(parents(&mut device).contains(&(99, 0)));
    let searching = device.cancel().unwrap();
    assert_eq!((searching.busy, searching.plans), (true, 0));
    device.close().unwrap();
}

fn parents(device: &mut Device) -> Vec<(Address, Address)> {
    let routes = device.routes().unwrap().routes.into_iter();
    let mut parents: Vec<_> = routes
        .filter_map(|route| Some((route.node, route.parent?)))
        .collect();
    parents.sort_unstable();
    parents
}

/// Nodes 1 and 2 hang from the root, and node 3 from the better of them.
const DIAMOND: [(Address, Address, u16); 4] =
    [(1, 0, 1000), (2, 0, 900), (3, 1, 1000), (3, 2, 650)];

fn report(device: &mut Device, links: &[(Address, Address, u16)], clock: impl Fn(Address) -> u32) {
    let reading = |&(from, to, ratio)| Reading::new(clock(from), from, to, Sample::Ratio(ratio));
    device
        .readings(&links.iter().map(reading).collect::<Vec<_>>())
        .unwrap();
    device.wait().unwrap();
}

fn a_silent_node_and_a_dead_link_are_left_whatever_the_gain(bench: &Bench) {
    let dead_link = [DIAMOND[0], DIAMOND[1], (3, 1, 0), DIAMOND[3]];
    for (links, expected) in [
        (&dead_link[..], &[(1, 0), (2, 0), (3, 2)][..]),
        (&[DIAMOND[1], DIAMOND[3]], &[(2, 0), (3, 2)]),
    ] {
        let mut device = open(
            bench,
            [4, 4, 1],
            &[1],
            &[Setting::Paths, Setting::MinGainAmount(9999)],
        );
        (0..2).for_each(|round| report(&mut device, &DIAMOND, |_| 60 * round));
        assert_eq!(parents(&mut device), [(1, 0), (2, 0), (3, 1)]);
        (2..5).for_each(|round| report(&mut device, links, |_| 60 * round));
        assert_eq!(parents(&mut device), expected);
    }
}

fn senders_clocks_that_differ_age_no_link(bench: &Bench) {
    let mut device = open(bench, [4, 4, 1], &[1], &[Setting::Paths]);
    for round in 0..20 {
        report(&mut device, &DIAMOND, |node| {
            60 * round + 86_400 * node as u32
        });
        assert_eq!(device.routes().unwrap().number, 1);
    }
}
