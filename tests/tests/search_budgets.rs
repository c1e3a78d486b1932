//! The search against brute force, where columns are budgets or have origins or lengths of their own.
//! A device has none of these.
#![cfg(not(owatree_small))]

use owatree_core::{Checker, Objective, Reason, Settings, Techniques, Violation};
use owatree_tests::awkward::{self, mesh};
use owatree_tests::mixes::{add_rules, limit_loads, mixed_case, stretched};
use owatree_tests::sharing::shared_search_agrees;
use owatree_tests::traced::Trace;
use owatree_tests::verify::search_agrees;
use owatree_tests::{Case, Formula, Random, brute, seeds};

/// A cost for each link, of any size beside the scenarios'. Some run against the first scenario.
fn column(random: &mut Random, case: &Case) -> Vec<i64> {
    let (links, least) = (
        case.ends.len(),
        if case.objective == Objective::Paths {
            0
        } else {
            -1
        },
    );
    let first = case.costs.iter().step_by(case.scenarios);
    let greatest = first.clone().copied().max().unwrap_or(0);
    match random.below(7) {
        0 => random.list(links, 0..=1),
        1 => random.list(links, 20 * least..=20),
        2 => random.list(links, least << 40..=1 << 40),
        3 => first.map(|cost| (greatest - cost).min(1 << 53)).collect(),
        4 => first.copied().collect(),
        _ => random.list(links, 1..=100),
    }
}

/// Adds budgets whose limits are at the totals of allowed trees, or just beside them.
fn add_budgets(random: &mut Random, case: &mut Case) {
    let trees = brute::all_trees(case);
    let is_one_tree = random.one_in(2);
    let mut chosen = random.below(trees.len().max(1));
    for _ in 0..1 + random.below(3) {
        let costs = column(random, case);
        let alone = Case {
            costs: costs.clone(),
            scenarios: 1,
            max_length_by_node: Vec::new(),
            budgets: Vec::new(),
            ..case.clone()
        };
        let total = (trees.get(chosen)).map_or(0, |tree| {
            brute::totals_if_allowed(&alone, &tree.links).unwrap()[0]
        });
        let limit = match random.below(30) {
            0 => i64::MIN,
            1 => i64::MAX,
            2..10 => total + random.between(-1..=1),
            _ => total,
        };
        case.budgets.push((costs, limit));
        if !is_one_tree {
            chosen = random.below(trees.len().max(1));
        }
    }
}

/// How often the budgets have mattered.
#[derive(Debug, Default)]
struct Effects {
    worse_optimum: usize,
    no_tree: usize,
}

impl Effects {
    fn add_budgets(&mut self, random: &mut Random, case: &mut Case) {
        let best = |case: &Case| brute::all_trees(case).into_iter().next();
        let before = best(case);
        add_budgets(random, case);
        match (before, best(case)) {
            (Some(_), None) => self.no_tree += 1,
            (Some(before), Some(after)) if before.key < after.key => self.worse_optimum += 1,
            _ => {}
        }
    }

    fn assert_both(&self) {
        assert!(self.worse_optimum > 0 && self.no_tree > 0, "{self:?}");
    }
}

fn wanted(random: &mut Random) -> usize {
    1 + random.below(4) / 3 * random.below(12)
}

#[test]
fn plain_problems_give_the_best_trees_within_budgets_under_every_criterion() {
    let mut effects = Effects::default();
    for seed in seeds(2500) {
        let random = &mut Random::new(seed);
        let mut case = awkward::case(random, 7);
        awkward::any_criterion(random, &mut case);
        effects.add_budgets(random, &mut case);
        search_agrees(&case, wanted(random), Settings::new(), seed);
    }
    effects.assert_both();
}

#[test]
fn any_mix_of_rules_gives_the_best_trees_within_budgets() {
    let mut effects = Effects::default();
    for seed in seeds(5000) {
        let random = &mut Random::new(seed);
        let mut case = mixed_case(random, 7);
        if !case.roots.is_empty() && random.one_in(6) {
            limit_loads(random, &mut case);
        }
        effects.add_budgets(random, &mut case);
        search_agrees(&case, wanted(random), Settings::new(), seed);
    }
    effects.assert_both();
}

/// These have trees enough for the bounds to work, if the trees are not simply all scored.
#[test]
fn every_bound_keeps_to_the_budgets() {
    let settings = Settings::new().within(!Techniques::ENUMERATION);
    let mut unused = vec![
        Reason::LowerBound,
        Reason::ReducedCost,
        Reason::Listing,
        Reason::FlowBound,
        Reason::DegreeBound,
    ];
    let mut effects = Effects::default();
    for seed in seeds(200) {
        let random = &mut Random::new(seed);
        let scenarios = 1 + random.below(4);
        let mut case = mesh(random, 8, 8, scenarios);
        if random.one_in(2) {
            awkward::any_criterion(random, &mut case);
        }
        match seed % 4 {
            0 => {}
            1 => case.max_degree = Some(2 + random.below(2) as u32),
            2 => (case.roots, case.max_depth) = (vec![0], Some(3)),
            _ => add_rules(random, &mut case),
        }
        effects.add_budgets(random, &mut case);
        let wanted = wanted(random);
        search_agrees(&case, wanted, settings, seed);
        let trace = Trace::of(&case, settings.best(wanted));
        unused.retain(|&reason| !trace.has(reason));
    }
    assert_eq!(unused, []);
    effects.assert_both();
}

/// Listing and local search come into their own only beyond the reach of brute force.
#[test]
fn larger_networks_have_the_same_best_trees_within_budgets_without_those_techniques() {
    let mut listings = 0;
    for seed in seeds(30) {
        let random = &mut Random::new(seed);
        let scenarios = 1 + random.below(3);
        let mut case = mesh(random, 16, 40, scenarios);
        (case.maximize, case.regret) = (random.one_in(3), random.one_in(4));
        if random.one_in(4) {
            case.formula = Formula::Leximax;
        }
        for _ in 0..1 + random.below(2) {
            let limit = if case.maximize { 1000 } else { 500 };
            case.budgets
                .push((random.list(case.ends.len(), 1..=100), limit));
        }
        let settings = Settings::new().best(wanted(random));
        let [with, without] = [settings, settings.within(Techniques::DEVICE)]
            .map(|settings| Trace::of(&case, settings));
        assert_eq!(with.values, without.values, "seed {seed}");
        listings += usize::from(with.has(Reason::Listing));
    }
    assert!(listings > 0);
}

#[test]
fn many_scenarios_give_the_optimum_within_budgets() {
    let mut effects = Effects::default();
    for seed in seeds(24) {
        let random = &mut Random::new(seed);
        let scenarios = 12 + random.below(30);
        let mut case = mesh(random, 7, 7, scenarios);
        match seed % 3 {
            0 => case.formula = Formula::Leximax,
            1 => {
                case.formula =
                    Formula::Owa((0..scenarios).map(|rank| i64::from(rank == 0)).collect())
            }
            _ => {}
        }
        effects.add_budgets(random, &mut case);
        let on = if random.one_in(2) {
            Techniques::all()
        } else {
            !Techniques::ENUMERATION
        };
        search_agrees(&case, 1, Settings::new().within(on), seed);
    }
    assert!(effects.worse_optimum > 0);
}

#[test]
fn a_shared_search_keeps_to_the_budgets() {
    let (mut effects, mut jobs_done) = (Effects::default(), 0);
    for seed in seeds(1500) {
        let random = &mut Random::new(seed);
        let mut case = match random.below(20) {
            0 => Case {
                max_degree: Some(3),
                ..mesh(random, 8, 8, 3)
            },
            1..10 => mixed_case(random, 7),
            _ => awkward::case(random, 7),
        };
        if case.objective == Objective::Links {
            awkward::any_criterion(random, &mut case);
        }
        effects.add_budgets(random, &mut case);
        jobs_done += shared_search_agrees(&case, wanted(random), seed);
    }
    effects.assert_both();
    assert!(jobs_done > 0);
}

#[test]
fn the_checker_names_the_first_budget_that_a_tree_breaks() {
    let ends = vec![[0, 1], [1, 2], [0, 2]];
    let mut case = Case::new(3, ends, 1, vec![1; 3], Formula::Owa(vec![1]));
    case.budgets = vec![(vec![1, 2, 3], 4), (vec![5, 1, 0], 5)];
    case.with_problem(|problem| {
        let mut memory = vec![0; Checker::memory_words(problem)];
        let mut checker = Checker::new(problem, &mut memory).unwrap();
        assert_eq!(checker.check(&[0, 2]), Ok(&[2, 4, 5][..]));
        assert_eq!(checker.check(&[1, 2]), Err(Violation::Budget(0)));
        assert_eq!(checker.check(&[0, 1]), Err(Violation::Budget(1)));
    });
}

#[test]
fn totals_can_be_measured_from_any_origin_and_paths_by_any_lengths() {
    let mut with_trees = 0;
    for seed in seeds(2000) {
        let random = &mut Random::new(seed);
        let mut case = if random.one_in(2) {
            mixed_case(random, 6)
        } else {
            awkward::case(random, 7)
        };
        case.regret = false;
        if !case.roots.is_empty() && random.one_in(2) {
            case.lengths = random.list(case.ends.len(), 0..=9);
            case = stretched(case, random.between(10..=20));
        }
        if random.one_in(3) {
            add_budgets(random, &mut case);
        }
        let trees = brute::all_trees(&case);
        if !trees.is_empty() {
            let total = |scenario| trees[random.below(trees.len())].totals[scenario];
            case.origin = (0..case.scenarios).map(total).collect();
            with_trees += 1;
        }
        search_agrees(&case, wanted(random), Settings::new(), seed);
    }
    assert!(with_trees > 0);
}
