//! The paper's two bounds against their linear programs.

use minilp::{ComparisonOp, OptimizationDirection, Problem, Variable};
use owatree_core::paper::{Bound, Phases};
use owatree_core::{Progress, Search, Settings};
use owatree_tests::{Case, Formula, Random, brute, seeds};

fn root_bound(case: &Case, bound: Bound) -> f64 {
    let phases = Phases::new()
        .shortcuts(false)
        .preprocessing(false)
        .start_trees(0)
        .shaving(None);
    let settings = Settings::new()
        .branch_by(bound)
        .phases(phases)
        .node_limit(1);
    case.with_problem(|problem| {
        let mut memory = vec![0; problem.memory_words(&settings)];
        let mut search = Search::new(problem, settings, &mut memory).unwrap();
        while search.run(u64::MAX) == Progress::Running {}
        search.bound() as f64
    })
}

fn image_program(weights: &[i64], floors: &[i64], least_sum: i64) -> f64 {
    let mut tallest_first = floors.to_vec();
    tallest_first.sort_unstable_by(|a, b| b.cmp(a));
    let mut program = Problem::new(OptimizationDirection::Minimize);
    let totals: Vec<Variable> = (weights.iter().zip(tallest_first))
        .map(|(&weight, floor)| program.add_var(weight as f64, (floor as f64, f64::INFINITY)))
        .collect();
    for pair in totals.windows(2) {
        program.add_constraint([(pair[0], 1.0), (pair[1], -1.0)], ComparisonOp::Ge, 0.0);
    }
    program.add_constraint(
        totals.iter().map(|&total| (total, 1.0)),
        ComparisonOp::Ge,
        least_sum as f64,
    );
    program.solve().unwrap().objective()
}

#[test]
fn the_direct_image_bound_is_its_lp_rounded_up() {
    for seed in seeds(3000) {
        let mut random = Random::new(seed);
        let scenarios = 1 + random.below(9);
        let top = [1, 4, 50][random.below(3)];
        let weights: Vec<i64> = (random.list(scenarios, -top / 2..=top).iter())
            .map(|&w| w.max(0))
            .collect();
        let reach = [3, 200][random.below(2)];
        // Between two nodes, each link is a tree.
        let links = 1 + random.below(12);
        let costs = random.list(links * scenarios, -reach..=reach);
        let trees = || costs.chunks(scenarios);
        let floors: Vec<i64> = (0..scenarios)
            .map(|scenario| trees().map(|totals| totals[scenario]).min().unwrap())
            .collect();
        let least_sum = trees().map(|totals| totals.iter().sum()).min().unwrap();
        let expected = (image_program(&weights, &floors, least_sum) - 1e-6).ceil();
        let case = Case::new(
            2,
            vec![[0, 1]; links],
            scenarios,
            costs,
            Formula::Owa(weights),
        );
        assert_eq!(root_bound(&case, Bound::Image), expected, "seed {seed}");
    }
}

/// The best linear bound, with a row for every subset of scenarios and every tree.
fn linear_program(weights: &[i64], trees: &[brute::Listed]) -> f64 {
    let base = trees.iter().flat_map(|tree| &tree.totals).min().unwrap();
    let mut program = Problem::new(OptimizationDirection::Maximize);
    let bound = program.add_var(1.0, (0.0, f64::INFINITY));
    let multipliers: Vec<Variable> = weights
        .iter()
        .map(|_| program.add_var(0.0, (0.0, f64::INFINITY)))
        .collect();
    for set in 1..1_u32 << weights.len() {
        let members = (0..weights.len()).filter(|scenario| set >> scenario & 1 == 1);
        let capacity: i64 = weights[..set.count_ones() as usize].iter().sum();
        program.add_constraint(
            members.map(|scenario| (multipliers[scenario], 1.0)),
            ComparisonOp::Le,
            capacity as f64,
        );
    }
    for tree in trees {
        let heights = tree.totals.iter().map(|total| (total - base) as f64);
        let terms = multipliers.iter().copied().zip(heights);
        program.add_constraint(terms.chain([(bound, -1.0)]), ComparisonOp::Ge, 0.0);
    }
    program.solve().unwrap().objective() + (base * weights.iter().sum::<i64>()) as f64
}

#[test]
fn shors_algorithm_reaches_the_best_linear_bound() {
    for seed in seeds(200) {
        let mut random = Random::new(seed);
        let scenarios = 2 + random.below(5);
        let mut weights = random.list(scenarios, 0..=20);
        if seed % 2 == 0 {
            weights.sort_unstable_by(|a, b| b.cmp(a));
        }
        let ends: Vec<[u32; 2]> = (0..5).flat_map(|a| (0..a).map(move |b| [a, b])).collect();
        let costs = random.list(ends.len() * scenarios, -30..=70);
        let case = Case::new(5, ends, scenarios, costs, Formula::Owa(weights.clone()));
        // Every method starts with the image-set bound, which may be the higher.
        let best =
            linear_program(&weights, &brute::all_trees(&case)).max(root_bound(&case, Bound::Image));
        let reached = root_bound(&case, Bound::Linear);
        assert!(
            best - 1.0 < reached && reached < best + 1.0,
            "seed {seed}: {reached} against {best}"
        );
    }
}
