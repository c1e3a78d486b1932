//! Link costs against their formulas, worked in `f64`.

use fastrand::Rng;
use owatree_firmware::estimator::Model;
use owatree_firmware::planner::{Capacity, Criterion, Policy, Reading, Sample};

use crate::mesh::{Mesh, SUM};

fn one_link(model: Model<'static>) -> Mesh {
    Mesh::new(Capacity::new(2, 1, 1), SUM.model(model), &[])
}

/// The link's cost after a sample in each direction.
fn cost(mesh: &mut Mesh, [forward, reverse]: [Sample; 2]) -> i128 {
    mesh.time += 60;
    mesh.send([
        Reading::new(mesh.time, 1, 0, forward),
        Reading::new(mesh.time, 0, 1, reverse),
    ]);
    mesh.planner.outcome().value.unwrap()
}

#[test]
fn a_cost_is_128_times_the_expected_transmissions_up_to_the_dead_cost() {
    for (ratios, expected) in [
        ([1000, 1000], 128),
        ([500, 1000], 256),
        ([800, 400], 400),
        ([100, 100], 2048),
    ] {
        assert_eq!(
            cost(&mut one_link(Model::new()), ratios.map(Sample::Ratio)),
            expected
        );
    }
}

#[test]
fn ratios_are_smoothed_before_they_are_inverted() {
    for seed in 0..20 {
        let (mut rng, mut mesh) = (Rng::with_seed(seed), one_link(Model::new()));
        let (mut smoothed, mut readings) = ([1.0_f64; 2], [1000; 2]);
        for _ in 0..100 {
            for (ratio, reading) in smoothed.iter_mut().zip(readings) {
                *ratio += 0.1 * (f64::from(reading) / 1000.0 - *ratio);
            }
            let cost = cost(&mut mesh, readings.map(Sample::Ratio)) as f64;
            assert!(
                (cost * smoothed[0] * smoothed[1] / 128.0 - 1.0).abs() < 0.01,
                "seed {seed}"
            );
            readings = readings.map(|_| rng.u16(300..=1000));
        }
    }
}

#[test]
fn signals_follow_the_curve_and_stay_flat_past_its_ends() {
    let cost = |model, signal| {
        cost(
            &mut one_link(model),
            [Sample::Signal(signal), Sample::Ratio(1000)],
        )
    };
    assert_eq!(
        [-94, -92, -79, i16::MAX].map(|dbm| cost(Model::new(), dbm)),
        [312, 179, 128, 128]
    );
    let by_quality = Model::new().curve(&[[50, 250], [250, 750]]).unwrap();
    assert_eq!(
        [0, 150, 255].map(|quality| cost(by_quality, quality)),
        [512, 256, 171]
    );
}

#[test]
fn an_unmeasured_scenario_costs_what_the_model_says() {
    let model = Model::new().unknown_cost(1001).unwrap();
    let policy = Policy::new(Criterion::owa(&[1, 1])).model(model);
    let mut mesh = Mesh::new(Capacity::new(2, 1, 2), policy, &[]);
    mesh.send([Reading::new(0, 1, 0, Sample::Ratio(500)).in_scenario(0)]);
    assert_eq!(mesh.planner.outcome().value, Some(512 + 1001));
}

#[test]
fn a_model_out_of_range_is_refused() {
    let model = Model::new();
    let refused = [
        model.curve(&[]),
        model.curve(&[[5, 0], [5, 1000]]),
        model.curve(&[[5, 1001]]),
        model.smoothing(0),
        model.smoothing(1001),
        model.unknown_cost(127),
        model.dead_cost(0),
    ];
    assert!(refused.iter().all(Option::is_none), "{refused:?}");
}
