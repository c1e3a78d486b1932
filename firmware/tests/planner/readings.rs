//! Kinds of sample, rates of reporting, and clocks.

use owatree_firmware::planner::{Capacity, Error, Flow, Reading, Sample};

use crate::mesh::{FARM, Mesh, SUM};

/// The cost of the one link, after these samples from the child.
fn cost_after(samples: impl IntoIterator<Item = Sample>) -> i128 {
    let mut mesh = Mesh::new(Capacity::new(2, 1, 1), SUM, &[]);
    mesh.send(
        (0..)
            .zip(samples)
            .map(|(time, sample)| Reading::new(time, 1, 0, sample)),
    );
    mesh.planner.outcome().value.unwrap()
}

fn counts(attempts: u16, acknowledged: u16) -> Sample {
    Sample::Counts {
        attempts,
        acknowledged,
    }
}

#[test]
fn etx_and_counts_are_round_trips() {
    for etx in [128, 150, 256, 700] {
        assert!(
            (cost_after([Sample::Etx(etx)]) - i128::from(etx)).abs() <= 1,
            "{etx}"
        );
    }
    assert_eq!(cost_after([counts(10, 5), counts(0, 0)]), 256);
    // One packet in three is acknowledged.
    let single_packets = (0..3000).map(|packet| counts(1, (packet % 3 == 1).into()));
    assert!((370..400).contains(&cost_after(single_packets)));
}

#[test]
fn a_steady_reading_is_reached_in_the_end() {
    let samples = [Sample::Etx(900)]
        .into_iter()
        .chain([Sample::Etx(128); 100]);
    assert_eq!(cost_after(samples), 128);
}

#[test]
fn a_bad_reading_is_refused_and_leaves_nothing() {
    let mut mesh = Mesh::new(Capacity::new(4, 4, 1), SUM, &[]);
    let reading = |sample| Reading::new(0, 1, 0, sample);
    for (reading, error) in [
        (reading(Sample::Ratio(1001)), Error::Reading),
        (reading(Sample::Etx(127)), Error::Reading),
        (reading(counts(3, 4)), Error::Reading),
        (reading(Sample::Ratio(5)).in_scenario(1), Error::Reading),
        (Reading::new(0, 1, 1, Sample::Ratio(5)), Error::Loop),
    ] {
        assert_eq!(mesh.planner.report(reading), Err(error));
    }
    mesh.plan();
    assert_eq!(mesh.planner.route_count(), 1);
}

#[test]
fn a_flow_in_one_direction_takes_that_directions_figure() {
    let heard = [
        (1, 0, 1000),
        (0, 1, 1000),
        (2, 0, 1000),
        (0, 2, 300),
        (2, 1, 900),
        (1, 2, 900),
        (3, 0, 1000),
    ];
    for (flow, parents) in [
        (Flow::Up, &[(1, 0), (2, 0), (3, 0)][..]),
        (Flow::Down, &[(1, 0), (2, 1)]),
    ] {
        let mut mesh = Mesh::new(Capacity::new(4, 4, 1), SUM.flow(flow), &[]);
        mesh.send(heard.map(|(from, to, ratio)| Reading::new(0, from, to, Sample::Ratio(ratio))));
        assert_eq!(mesh.parents(), parents);
    }
}

#[test]
fn neither_the_pace_nor_the_clocks_matter() {
    type Clock = fn(u32, u64) -> u32;
    let clocks: [Clock; 6] = [
        |round, _| round,
        |round, _| round * 10_000,
        |round, _| round * 86_400,
        |round, node| (round * 60).wrapping_sub(node as u32 * 1_000_000_007),
        |round, node| (round * 60) % (200 + node as u32),
        |_, _| 0,
    ];
    for (kind, clock) in clocks.into_iter().enumerate() {
        let mut mesh = Mesh::new(Capacity::new(8, 12, 1), SUM, &FARM);
        let mut plans = Vec::new();
        for round in 0..24 {
            if round == 20 {
                assert_eq!(mesh.planner.outcome().value, Some(128 + 158 + 256 + 384));
                mesh.silence(1);
            }
            let mut readings = mesh.readings();
            readings
                .iter_mut()
                .for_each(|it| it.time = clock(round, it.from));
            mesh.send(readings);
            plans.push(mesh.planner.plan_number());
        }
        assert_eq!(
            (plans[0], mesh.unreachable()),
            (plans[19], vec![1]),
            "clock {kind}"
        );
    }
}

#[test]
fn a_talkative_node_does_not_age_the_others() {
    for warm_up in [0, 3] {
        let mut mesh = Mesh::new(Capacity::new(8, 12, 1), SUM, &FARM);
        mesh.rounds(warm_up);
        for _ in 0..12 {
            mesh.rounds(1);
            for second in 1..60 {
                mesh.send([Reading::new(mesh.time + second, 4, 3, Sample::Ratio(1000))]);
                assert_eq!((mesh.parent(3), mesh.unreachable()), (Some(1), vec![]));
            }
        }
    }
}

#[test]
fn a_node_that_seldom_reports_is_waited_for_once_its_pace_is_known() {
    let mut mesh = Mesh::new(Capacity::new(8, 12, 1), SUM, &FARM);
    for round in 0..80 {
        let readings = mesh.readings();
        mesh.send(
            readings
                .into_iter()
                .filter(|it| round % 10 == 0 || (it.from != 1 && it.to != 1)),
        );
        assert!(round < 10 || mesh.parent(3) == Some(1), "round {round}");
    }
}

#[test]
fn a_backlog_that_comes_late_does_not_age_the_others() {
    for kept in [2, 4, 10, 100] {
        let mut mesh = Mesh::farm(SUM);
        let mut backlog = Vec::new();
        for _ in 0..kept {
            let (own, others): (_, Vec<_>) =
                (mesh.readings().into_iter()).partition(|it| it.from == 4);
            backlog.extend::<Vec<_>>(own);
            mesh.send(others);
        }
        for reading in backlog {
            mesh.send([reading]);
            assert_eq!((mesh.parent(3), mesh.unreachable()), (Some(1), vec![]));
        }
        mesh.rounds(2);
        mesh.silence(1);
        mesh.rounds(4);
        assert_eq!(mesh.unreachable(), [1], "{kept}");
    }
}

#[test]
fn nodes_may_take_turns_to_send_bursts_of_samples() {
    for (samples, warm_up) in [(4, 0), (5, 3), (20, 0), (20, 3)] {
        let mut mesh = Mesh::new(Capacity::new(8, 12, 1), SUM, &FARM);
        mesh.rounds(warm_up);
        let mut plans = Vec::new();
        for sweep in 0..24 {
            if sweep == 20 {
                assert_eq!(mesh.parents(), [(1, 0), (2, 0), (3, 1), (4, 3)]);
                mesh.silence(1);
            }
            mesh.time += 540;
            let readings = mesh.readings();
            for (node, second) in (0..5).flat_map(|node| (0..samples).map(move |at| (node, at))) {
                let own = readings.iter().filter(|it| it.from == node);
                let time = mesh.time + 30 * node as u32 + second;
                mesh.send(own.map(|it| Reading::new(time, it.from, it.to, it.sample)));
            }
            plans.push(mesh.planner.plan_number());
        }
        // From cold, it takes a second sweep to show that the first was not all there is.
        let settled = if warm_up == 0 { 1 } else { 0 };
        assert_eq!(plans[settled], plans[19], "{samples} after {warm_up}");
        assert_eq!(mesh.unreachable(), [1]);
    }
}
