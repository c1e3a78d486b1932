//! The estimator against its formulas, worked in `f64`.

use fastrand::Rng;
use owatree_firmware::estimator::{Direction, Estimate, Model, Sample};

fn measured(model: &Model, forward: Sample, reverse: Sample) -> Estimate {
    let mut link = Estimate::UNMEASURED;
    link.record(model, Direction::Forward, forward);
    link.record(model, Direction::Reverse, reverse);
    link
}

fn cost_after(seconds: u32, ratio: u16) -> u16 {
    let model = Model::new();
    let mut link = measured(&model, Sample::Ratio(ratio), Sample::Ratio(ratio));
    link.wait(seconds);
    link.cost(&model)
}

#[test]
fn a_cost_is_128_times_the_expected_transmissions_up_to_the_dead_cost() {
    let model = Model::new();
    for (forward, reverse, cost) in [
        (1000, 1000, 128),
        (500, 1000, 256),
        (800, 400, 400),
        (100, 100, 2048),
        (0, 1000, 2048),
    ] {
        assert_eq!(
            measured(&model, Sample::Ratio(forward), Sample::Ratio(reverse)).cost(&model),
            cost
        );
    }
}

#[test]
fn ratios_are_smoothed_before_they_are_inverted() {
    let model = Model::new();
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let mut link = measured(&model, Sample::Ratio(1000), Sample::Ratio(1000));
        let mut ratios = [1.0_f64; 2];
        for _ in 0..200 {
            let (way, reading) = (rng.usize(..2), rng.u16(300..=1000));
            link.record(
                &model,
                [Direction::Forward, Direction::Reverse][way],
                Sample::Ratio(reading),
            );
            ratios[way] += 0.1 * (f64::from(reading) / 1000.0 - ratios[way]);
            let exact = 128.0 / (ratios[0] * ratios[1]);
            assert!(
                (f64::from(link.cost(&model)) - exact).abs() < 0.6,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn signals_follow_the_curve_and_stay_flat_past_its_ends() {
    let cost = |model: &Model, signal| {
        measured(model, Sample::Signal(signal), Sample::Ratio(1000)).cost(model)
    };
    let costs = [i16::MIN, -97, -94, -92, -79, i16::MAX].map(|dbm| cost(&Model::new(), dbm));
    assert_eq!(costs, [2048, 2048, 312, 179, 128, 128]);

    let by_quality = Model::new().curve(&[[50, 250], [250, 750]]).unwrap();
    assert_eq!(
        [0, 150, 255].map(|quality| cost(&by_quality, quality)),
        [512, 256, 171]
    );
}

#[test]
fn an_unmeasured_link_costs_exactly_what_the_model_says() {
    for cost in 128..=u16::MAX {
        let model = Model::new()
            .dead_cost(u16::MAX)
            .unwrap()
            .unknown_cost(cost)
            .unwrap();
        assert_eq!(Estimate::UNMEASURED.cost(&model), cost);
    }
}

#[test]
fn a_direction_that_was_never_heard_counts_as_unknown() {
    let (model, mut link) = (Model::new(), Estimate::UNMEASURED);
    link.record(&model, Direction::Forward, Sample::Ratio(1000));
    assert_eq!(link.cost(&model), 181);
}

#[test]
fn a_silent_good_link_drifts_to_the_unknown_cost_and_a_bad_one_stays_bad() {
    assert_eq!(
        [600, 1200, u32::MAX].map(|seconds| cost_after(seconds, 1000)),
        [128, 193, 256]
    );
    assert_eq!(
        [600, 1200, u32::MAX].map(|seconds| cost_after(seconds, 500)),
        [512; 3]
    );
}

#[test]
fn a_reading_after_a_long_silence_replaces_the_estimate() {
    let model = Model::new();
    let mut link = measured(&model, Sample::Ratio(0), Sample::Ratio(0));
    link.wait(10_000);
    link.record(&model, Direction::Both, Sample::Ratio(1000));
    assert_eq!(link.cost(&model), 128);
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
        model.stale_after(0),
        model.unknown_cost(127),
        model.dead_cost(0),
    ];
    assert!(refused.iter().all(Option::is_none), "{refused:?}");
}
