//! Prints the search's counts on fixed problems. A change that only restructures the core must
//! leave every line as it was. Each argument names a technique to switch off, such as `LISTING`.

use owatree_core::paper::Bound;
use owatree_core::{Objective, Progress, Search, Settings, Techniques};
use owatree_tests::{Case, Formula, Random};

/// Ends the few searches that would take long.
const MOST_WORK: u64 = 300_000_000;

type Variation = fn(&mut Case, Settings) -> Settings;

fn with(change: impl FnOnce(), settings: Settings) -> Settings {
    change();
    settings
}

const VARIATIONS: [(&str, usize, Variation); 17] = [
    ("falling", 60, |_, settings| settings),
    ("best 5", 20, |_, settings| settings.best(5)),
    ("gap", 40, |_, settings| settings.gap(0.01)),
    ("node limit", 40, |_, settings| settings.node_limit(20)),
    ("linear", 10, |_, settings| {
        settings.branch_by(Bound::Linear)
    }),
    ("image", 9, |_, settings| settings.branch_by(Bound::Image)),
    ("mean", 30, |case, all| {
        with(|| case.formula = Formula::Owa(vec![1; 4]), all)
    }),
    ("rising", 20, |case, all| {
        with(|| case.formula = Formula::Owa(vec![1, 0, 3, 2]), all)
    }),
    ("leximax", 20, |case, all| {
        with(|| case.formula = Formula::Leximax, all)
    }),
    ("regret", 25, |case, all| {
        with(|| (case.regret, case.maximize) = (true, true), all)
    }),
    ("paths", 30, |case, all| {
        with(|| case.objective = Objective::Paths, all)
    }),
    ("depth", 20, |case, all| {
        with(|| case.max_depth = Some(3), all)
    }),
    ("children", 25, |case, all| {
        with(|| case.max_children = Some(1), all)
    }),
    ("leaves", 25, |case, all| {
        with(
            || (case.leaves, case.required) = (vec![2, 5, 7], vec![9]),
            all,
        )
    }),
    ("changes", 25, |case, all| {
        with(|| case.max_changes = Some(((0..24).collect(), 8)), all)
    }),
    ("paths and limits", 20, |case, all| {
        (case.objective, case.max_depth, case.max_children) = (Objective::Paths, Some(4), Some(2));
        all
    }),
    ("depth, large costs", 20, |case, all| {
        case.costs.iter_mut().for_each(|cost| *cost *= 1_000_003);
        with(|| case.max_depth = Some(3), all)
    }),
];

fn main() {
    let off: Techniques = (std::env::args().skip(1))
        .map(|name| {
            Techniques::from_name(&name).unwrap_or_else(|| panic!("no technique is called {name}"))
        })
        .collect();
    for (name, nodes, vary) in VARIATIONS {
        for seed in 0..4 {
            let last = nodes as u32;
            let ends: Vec<_> = (0..last)
                .flat_map(|a| (a + 1..last).map(move |b| [a, b]))
                .collect();
            let costs = Random::new(seed).list(4 * ends.len(), 1..=100);
            let mut case = Case::new(nodes, ends, 4, costs, Formula::Owa(vec![7, 4, 2, 1]));
            case.roots.push(0);
            let settings = vary(&mut case, Settings::new().within(!off));
            case.with_problem(|problem| {
                let words = match seed {
                    0 => problem.least_memory_words(&settings),
                    _ => problem.memory_words(&settings),
                };
                let mut memory = vec![0; words];
                let mut search = Search::new(problem, settings, &mut memory).unwrap();
                let is_finished = search.run(MOST_WORK) == Progress::Finished;
                let (bound, stats) = (search.bound(), search.stats());
                println!("{name}, seed {seed}: {is_finished} {bound} {words} {stats:?}");
            });
        }
    }
}
