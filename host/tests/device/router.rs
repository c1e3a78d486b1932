//! Streams of reports, replayed to the router and worked out again on the host.

use fastrand::Rng;
use owatree::Device;
use owatree_core::{Criterion, Graph, Objective, Problem, ProblemBuilder};
use owatree_firmware::estimator::{Direction, Estimate, Model, Sample};
use owatree_firmware::wire::{Output, Report, Setting, State, Table};

use crate::bench::Bench;
use crate::cases::{Mesh, on_host, read_tree};

on_both_boards!(
    a_replayed_stream_changes_the_tree_only_for_the_set_gain,
    the_router_obeys_roots_traffic_and_limits,
    the_model_and_curve_can_be_set,
    reports_are_taken_during_a_plan,
    a_silent_node_and_a_dead_link_are_left_whatever_the_gain,
    senders_clocks_that_differ_age_no_link,
);

const MIN_GAIN_PERCENT: i128 = 4;
const ROUNDS: u32 = 40;

/// Noisy readings of links whose true quality now and then changes for good.
struct Radio {
    rng: Rng,
    scenarios: u32,
    quality: Vec<u16>,
}

impl Radio {
    fn new(mesh: &Mesh) -> Self {
        let mut rng = Rng::with_seed(9);
        let quality = mesh.costs.iter().map(|_| rng.u16(500..900)).collect();
        Self {
            rng,
            scenarios: mesh.scenarios as u32,
            quality,
        }
    }

    fn readings(&mut self) -> Vec<Report> {
        let (rng, mut readings) = (&mut self.rng, Vec::new());
        for (cell, quality) in (0..).zip(&mut self.quality) {
            if rng.u8(..12) == 0 {
                *quality = rng.u16(100..900);
            }
            let sample = match rng.u8(..8) {
                0 => continue,
                1 => Sample::Signal(-96 + *quality as i16 / 150),
                _ => Sample::Ratio(*quality + rng.u16(..200) - 100),
            };
            let direction =
                [Direction::Forward, Direction::Reverse, Direction::Both][rng.usize(..3)];
            readings.push(Report {
                link: cell / self.scenarios,
                scenario: cell % self.scenarios,
                direction,
                sample,
            });
        }
        readings
    }
}

/// Checks every plan's costs, proof and decision. `rules` is told the tree that is in force.
fn replay(
    bench: &Bench,
    rules: impl for<'a> Fn(ProblemBuilder<'a>, &'a [u32]) -> ProblemBuilder<'a>,
    start: &[u32],
) {
    let mesh = Mesh::random(&mut Rng::with_seed(8), 10, 24, 3, 0..=0);
    let criterion = Criterion::owa(&[3, 2, 1]);
    let mut tree = start.to_vec();
    let mut device = bench.device();
    device
        .load_without_costs(
            &rules(Problem::builder(mesh.graph(), criterion), &tree)
                .build()
                .unwrap(),
        )
        .unwrap();
    device
        .route(&[Setting::MinGain(MIN_GAIN_PERCENT as u32 * 10_000)])
        .unwrap();

    let (model, mut radio) = (Model::new(), Radio::new(&mesh));
    let mut estimates = vec![Estimate::UNMEASURED; mesh.costs.len()];
    let (mut switches, mut held_back) = (0, 0);
    for round in 0..ROUNDS {
        let readings = radio.readings();
        // The clock wraps on the way.
        device
            .report((round * 400).wrapping_sub(3000), &readings)
            .unwrap();
        let progress = device.wait().unwrap();

        for Report {
            link,
            scenario,
            direction,
            sample,
        } in readings
        {
            estimates[link as usize * mesh.scenarios + scenario as usize]
                .record(&model, direction, sample);
        }
        // The planner keeps its ratios in fewer bits.
        let costs = device.read(Output::Costs).unwrap();
        for (&cost, estimate) in costs.iter().zip(&estimates) {
            let exact = i64::from(estimate.cost(&model));
            assert!(
                (cost - exact).abs() <= 1 + exact / 100,
                "round {round}: {cost} for {exact}"
            );
        }

        let graph = Graph::new(mesh.nodes, &mesh.ends, mesh.scenarios, &costs[..]).unwrap();
        let problem = rules(Problem::builder(graph, criterion), &tree)
            .build()
            .unwrap();
        let chosen = read_tree(&mut device, 0);
        let (optimum, present, reached) = on_host(&problem, 1, |search| {
            (
                search.best().unwrap().value(),
                search.offer(&tree).ok(),
                search.offer(&chosen).unwrap(),
            )
        });
        if present.is_some_and(|present| 100 * (present - optimum) < MIN_GAIN_PERCENT * present) {
            assert_eq!((progress.kept, &chosen), (true, &tree), "round {round}");
            held_back += u32::from(reached > optimum);
        } else {
            assert_eq!((progress.kept, reached), (false, optimum), "round {round}");
            switches += 1;
        }
        assert_eq!(
            (progress.value, progress.bound),
            (Some(reached), Some(optimum))
        );
        assert_eq!(
            progress.state,
            if reached == optimum {
                State::Optimal
            } else {
                State::Feasible
            }
        );
        assert_eq!((progress.plans, progress.switches), (round + 1, switches));
        tree = chosen;
    }
    assert!(
        switches >= 3 && held_back >= 3,
        "{switches} switches, {held_back} held back"
    );
}

fn a_replayed_stream_changes_the_tree_only_for_the_set_gain(bench: &Bench) {
    replay(bench, |builder, _| builder, &[]);
}

fn the_router_obeys_roots_traffic_and_limits(bench: &Bench) {
    replay(
        bench,
        |builder, tree| {
            let paths = builder
                .roots(&[0])
                .objective(Objective::Paths)
                .traffic(&[0, 1, 5, 1, 2, 1, 1, 9, 1, 3]);
            paths
                .max_depth(4)
                .max_children(4)
                .leaves(&[9])
                .max_changes(tree, 2)
        },
        &[0, 1, 2, 3, 4, 5, 6, 7, 8],
    );
}

fn report(device: &mut Device, time: u32, link: u32, sample: Sample) {
    device
        .report(
            time,
            &[Report {
                link,
                scenario: 0,
                direction: Direction::Both,
                sample,
            }],
        )
        .unwrap();
}

fn the_model_and_curve_can_be_set(bench: &Bench) {
    let mesh = Mesh::random(&mut Rng::with_seed(1), 3, 4, 1, 0..=0);
    let mut device = bench.device();
    device
        .load_without_costs(&mesh.problem(Criterion::leximax()))
        .unwrap();
    device.load_table(Table::Curve, &[0, 0, 200, 1000]).unwrap();
    let model = [
        Setting::Smoothing(500),
        Setting::StaleAfter(5),
        Setting::UnknownCost(300),
        Setting::DeadCost(9000),
    ];
    device.route(&model).unwrap();
    report(&mut device, 0, 0, Sample::Ratio(1000));
    report(&mut device, 200, 1, Sample::Signal(200));
    report(&mut device, 200, 1, Sample::Signal(0));
    report(&mut device, 200, 2, Sample::Ratio(0));
    device.wait().unwrap();
    // Stale, half delivered each way, dead, and never heard.
    assert_eq!(device.read(Output::Costs).unwrap(), [300, 512, 9000, 300]);
}

fn reports_are_taken_during_a_plan(bench: &Bench) {
    let mesh = Mesh::random(&mut Rng::with_seed(1), 60, 200, 20, 0..=0);
    let weights: Vec<i64> = (1..=20).rev().map(|rank| rank * rank).collect();
    let mut device = bench.device();
    device
        .load_without_costs(&mesh.problem(Criterion::owa(&weights)))
        .unwrap();
    device.route(&[Setting::WorkLimit(u64::MAX)]).unwrap();
    let mut readings = Radio::new(&mesh).readings();
    readings.retain(|reading| reading.link > 0);
    device.report(0, &readings).unwrap();

    report(&mut device, 1, 0, Sample::Ratio(0));
    assert_eq!(device.read(Output::Costs).unwrap()[0], 256);
    let planning = device.cancel().unwrap();
    assert_eq!((planning.busy, planning.plans), (true, 0));

    let planning_again = device.status().unwrap();
    assert_eq!((planning_again.busy, planning_again.plans), (true, 1));
    assert_eq!(device.read(Output::Costs).unwrap()[0], 2048);
    device.close().unwrap();
}

/// Nodes 1 and 2 hang from the root, and node 3 from the better of them.
fn diamond(bench: &Bench, settings: &[Setting]) -> Device {
    let graph = Graph::new(4, &[[0, 1], [0, 2], [1, 3], [2, 3]], 1, &[0_u16; 4][..]).unwrap();
    let problem = Problem::builder(graph, Criterion::owa(&[1]))
        .roots(&[0])
        .objective(Objective::Paths);
    let mut device = bench.device();
    device
        .load_without_costs(&problem.build().unwrap())
        .unwrap();
    device.route(settings).unwrap();
    device
}

/// Reports the links that have a ratio at each of these times, and gives the tree after that.
fn rounds(device: &mut Device, times: &[u32], ratios: [Option<u16>; 4]) -> Vec<u32> {
    let reading = |(link, ratio): (u32, Option<u16>)| {
        Some(Report {
            link,
            scenario: 0,
            direction: Direction::Both,
            sample: Sample::Ratio(ratio?),
        })
    };
    let readings: Vec<_> = (0..).zip(ratios).filter_map(reading).collect();
    for &time in times {
        device.report(time, &readings).unwrap();
        device.wait().unwrap();
    }
    read_tree(device, 0)
}

fn a_silent_node_and_a_dead_link_are_left_whatever_the_gain(bench: &Bench) {
    let good = [1000, 900, 1000, 650].map(Some);
    let mut device = diamond(bench, &[Setting::MinGain(900_000)]);
    assert_eq!(
        rounds(&mut device, &[0], [good[0], good[1], None, good[3]]),
        [0, 1, 3]
    );
    drop(device);

    let mut device = diamond(bench, &[Setting::MinGain(900_000)]);
    assert_eq!(rounds(&mut device, &[0, 60], good), [0, 1, 2]);
    assert_eq!(
        rounds(
            &mut device,
            &[120, 180],
            [good[0], good[1], Some(0), good[3]]
        ),
        [0, 1, 3]
    );
    drop(device);

    let mut device = diamond(bench, &[Setting::MinGain(900_000)]);
    assert_eq!(rounds(&mut device, &[0, 60], good), [0, 1, 2]);
    assert_eq!(
        rounds(
            &mut device,
            &[120, 180, 240],
            [None, good[1], None, good[3]]
        ),
        [1, 3]
    );
    let last = *device.routes().unwrap().routes.last().unwrap();
    assert_eq!((last.node, last.depth), (1, None));
}

fn senders_clocks_that_differ_age_no_link(bench: &Bench) {
    for settings in [&[][..], &[Setting::StaleAfter(100)]] {
        let mut device = diamond(bench, settings);
        rounds(&mut device, &[1000], [Some(1000); 4]);
        for _ in 0..20 {
            rounds(&mut device, &[1060], [Some(1000), None, None, None]);
            rounds(&mut device, &[1000], [None, Some(1000), None, None]);
        }
        assert_eq!(device.read(Output::Costs).unwrap(), [128; 4]);
    }
}
