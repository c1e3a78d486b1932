//! Device and host reach the same optimum.

use fastrand::Rng;
use owatree_core::{Criterion, Objective, Problem};
use owatree_firmware::wire::{Setting, State};

use crate::bench::Bench;
use crate::cases::{Mesh, assert_agrees, assert_works, on_host, read_tree};

on_both_boards!(
    every_criterion_agrees,
    roots_paths_and_limits_agree,
    costs_of_every_width_agree,
    a_tree_of_several_frames_agrees,
    the_best_trees_come_in_order,
    a_running_search_answers_and_can_be_cancelled,
);

const WEIGHTS: [[i64; 4]; 9] = [
    [4, 3, 2, 1],
    [1, 0, 0, 0],
    [1, 1, 1, 1],
    [0, 0, 0, 1],
    [3, 0, 0, 2],
    [0, 1, 1, 0],
    [1, 2, 3, 4],
    [2, 5, 0, 3],
    [3, -1, 2, -2],
];
/// Submodular, and then not.
const CAPACITIES: [[i64; 16]; 2] = [
    [0, 4, 3, 7, 5, 9, 8, 10, 2, 6, 5, 9, 7, 10, 10, 10],
    [0, 1, 0, 4, 2, 3, 2, 8, 0, 1, 3, 5, 6, 6, 7, 9],
];

fn criteria() -> Vec<Criterion<'static>> {
    let mut criteria: Vec<_> = WEIGHTS
        .iter()
        .map(|weights| Criterion::owa(weights))
        .collect();
    criteria.extend(
        CAPACITIES
            .iter()
            .map(|capacity| Criterion::choquet(capacity)),
    );
    criteria.extend([
        Criterion::leximax(),
        Criterion::wowa(&WEIGHTS[0], &[5, 1, 3, 2]),
    ]);
    criteria
}

fn every_criterion_agrees(bench: &Bench) {
    let (mut device, mut rng) = (bench.device(), Rng::with_seed(1));
    for plain in criteria() {
        for criterion in [
            plain,
            plain.regret(),
            plain.maximize(),
            plain.regret().maximize(),
        ] {
            for highest in [4, 1000] {
                let mesh = Mesh::random(&mut rng, 9, 22, 4, 0..=highest);
                assert!(assert_agrees(&mut device, &mesh.problem(criterion)));
            }
        }
    }
}

fn roots_paths_and_limits_agree(bench: &Bench) {
    let (mut device, mut rng) = (bench.device(), Rng::with_seed(2));
    let mut criteria = criteria();
    criteria.retain(|&criterion| criterion != Criterion::owa(&WEIGHTS[8]));
    let current: Vec<u32> = (0..7).collect();
    let mut verdicts = [0; 2];
    for criterion in criteria.into_iter().cycle().take(96) {
        let mesh = Mesh::random(&mut rng, 8, 20, 4, 1..=60);
        let traffic: Vec<u32> = (0..8).map(|_| rng.u32(..9)).collect();
        let roots = &[0, 5][..rng.usize(1..=2)];
        let mut builder = Problem::builder(mesh.graph(), criterion).roots(roots);
        for rule in 0..9 {
            builder = match rule {
                _ if rng.u8(..3) > 0 => builder,
                0 => builder.objective(Objective::Paths),
                1 => builder.objective(Objective::Paths).traffic(&traffic),
                2 => builder.max_depth(rng.u32(1..4)),
                3 => builder.max_children(rng.u32(1..4)),
                4 => builder.leaves(&[2, 3]),
                5 => builder.max_changes(&current, rng.u32(..4)),
                6 => builder.required(&[9]),
                7 => builder.forbidden(&[1, 12]),
                _ => builder.criterion(criterion.regret()),
            };
        }
        verdicts[usize::from(assert_agrees(&mut device, &builder.build().unwrap()))] += 1;
    }
    assert!(
        verdicts.iter().all(|&count| count >= 10),
        "infeasible and feasible: {verdicts:?}"
    );
}

fn costs_of_every_width_agree(bench: &Bench) {
    let (mut device, mut rng) = (bench.device(), Rng::with_seed(3));
    let huge = 1 << 54;
    // The last two differ only in bits that the device's f32 cannot see.
    for costs in [
        65_000..=65_535,
        65_000..=66_000,
        -9..=9,
        -(1 << 31)..=1 << 30,
        -huge..=huge,
        1 << 30..=(1 << 30) + 20,
        huge..=huge + 20,
    ] {
        for weights in [&WEIGHTS[0], &WEIGHTS[4]] {
            let mesh = Mesh::random(&mut rng, 7, 15, 4, costs.clone());
            assert!(assert_agrees(
                &mut device,
                &mesh.problem(Criterion::owa(weights))
            ));
        }
    }
}

fn a_tree_of_several_frames_agrees(bench: &Bench) {
    let mesh = Mesh::random(&mut Rng::with_seed(4), 300, 420, 2, 1..=60);
    assert!(assert_agrees(
        &mut bench.device(),
        &mesh.problem(Criterion::owa(&[2, 1]))
    ));
}

fn the_best_trees_come_in_order(bench: &Bench) {
    let mesh = Mesh::random(&mut Rng::with_seed(5), 9, 22, 4, 1..=60);
    let problem = mesh.problem(Criterion::owa(&WEIGHTS[0]));
    let mut device = bench.device();
    device.load(&problem).unwrap();
    device.solve(&[Setting::Best(5)]).unwrap();
    assert_eq!(device.wait().unwrap().trees, 5);
    on_host(&problem, 5, |search| {
        let expected: Vec<_> = (0..5)
            .map(|rank| search.tree(rank).unwrap().value())
            .collect();
        let found: Vec<_> = (0..5)
            .map(|rank| search.offer(&read_tree(&mut device, rank)).unwrap())
            .collect();
        assert_eq!(found, expected);
    });
}

fn a_running_search_answers_and_can_be_cancelled(bench: &Bench) {
    let mesh = Mesh::hard();
    let weights: Vec<i64> = (1..=mesh.scenarios as i64)
        .rev()
        .map(|rank| rank * rank)
        .collect();
    let problem = mesh.problem(Criterion::owa(&weights));
    let mut device = bench.device();
    device.load(&problem).unwrap();
    device.solve(&[]).unwrap();
    crate::bench::wait_until("a tree", || device.status().unwrap().value.is_some());
    assert!(device.status().unwrap().busy);

    let stopped = device.cancel().unwrap();
    assert_eq!((stopped.busy, stopped.state), (false, State::Feasible));
    assert!(stopped.bound < stopped.value);
    assert_eq!(read_tree(&mut device, 0).len(), mesh.nodes - 1);
    assert_eq!(device.status().unwrap().work, stopped.work);
    assert_works(&mut device);
}
