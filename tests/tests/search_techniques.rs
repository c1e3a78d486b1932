//! Each technique can be switched off alone.

use owatree_core::{Objective, Search, Settings, Stats, Status, Techniques};
use owatree_tests::awkward::mesh;
use owatree_tests::mixes::stretched;
use owatree_tests::{Case, Formula, Random};

/// A problem on which the technique comes into play.
fn case_for(technique: Techniques, random: &mut Random) -> Case {
    let rooted = |case: Case, max_depth| Case {
        roots: vec![0],
        max_depth,
        ..case
    };
    let under = |case: Case, formula| Case { formula, ..case };
    let median = |count: usize| {
        (0..count)
            .map(|rank| i64::from(rank == count / 2))
            .collect()
    };
    match technique {
        Techniques::POLYNOMIAL_CASES => under(mesh(random, 20, 60, 3), Formula::Owa(vec![1; 3])),
        Techniques::DOMINANCE => {
            let mut case = mesh(random, 8, 11, 4);
            case.costs.iter_mut().for_each(|cost| *cost %= 4);
            case
        }
        Techniques::SPACING => {
            let mut case = mesh(random, 30, 200, 5);
            case.costs.iter_mut().for_each(|cost| *cost *= 1000);
            case
        }
        Techniques::COUNTING => Case {
            objective: Objective::Paths,
            max_children: Some(1),
            ..rooted(mesh(random, 20, 12, 3), None)
        },
        Techniques::NARROWING | Techniques::DEGREE_BOUND | Techniques::BLOSSOMS => Case {
            max_degree: Some(2),
            ..mesh(random, 40, 400, 2)
        },
        Techniques::LENGTH_LAYERS => stretched(rooted(mesh(random, 30, 90, 2), None), 12),
        Techniques::OLD_LINKS => {
            let mut case = rooted(mesh(random, 12, 30, 3), None);
            case.ends.iter_mut().take(11).for_each(|ends| ends[0] /= 4);
            (case.max_children, case.max_changes) = (Some(2), Some(((0..11).collect(), 4)));
            case
        }
        Techniques::SOFT_MAXIMUM => {
            let worst = (0..20).map(|rank| i64::from(rank == 0)).collect();
            under(mesh(random, 25, 100, 20), Formula::Owa(worst))
        }
        Techniques::CHAINS => Case {
            objective: Objective::Paths,
            max_children: Some(1),
            ..rooted(mesh(random, 10, 20, 3), None)
        },
        Techniques::FLOW_BOUND
        | Techniques::EAGER_FLOW_FIXING
        | Techniques::FLOW_ROUNDING
        | Techniques::DUAL_ASCENT
        | Techniques::ROOTED_ANNEALING => rooted(mesh(random, 25, 150, 3), Some(3)),
        Techniques::LOAD_BOUND => Case {
            objective: Objective::Energy,
            ..rooted(under(mesh(random, 15, 30, 1), Formula::Owa(vec![1])), None)
        },
        Techniques::LARGE_FLOWS => rooted(mesh(random, 250, 4500, 1), Some(2)),
        Techniques::PARTIAL_BLOCKS | Techniques::PASSES => {
            under(mesh(random, 12, 30, 18), Formula::Owa(median(18)))
        }
        Techniques::ENUMERATION | Techniques::FEW_TREES => {
            under(mesh(random, 5, 3, 24), Formula::Owa(random.list(24, 0..=9)))
        }
        Techniques::SPANS => under(
            mesh(random, 10, 20, 6),
            Formula::Wowa(median(6), random.list(6, 1..=5)),
        ),
        Techniques::TIES => under(mesh(random, 15, 40, 4), Formula::Leximax),
        Techniques::SUBGRADIENT | Techniques::SHORT_ASCENT => mesh(random, 25, 100, 60),
        _ => mesh(random, 60, 900, 10),
    }
}

/// The optimum if it is proved soon, and the counts.
fn search(case: &Case, techniques: Techniques) -> (Option<i128>, Stats) {
    let settings = Settings::new().within(techniques);
    case.with_problem(|problem| {
        let mut memory = vec![u64::MAX; problem.memory_words(&settings)];
        let mut search = Search::new(problem, settings, &mut memory).unwrap();
        search.run(300_000_000);
        (
            (search.status() == Status::Optimal).then(|| search.bound()),
            search.stats(),
        )
    })
}

#[test]
fn each_technique_changes_the_counts_and_not_the_optimum() {
    let is_idle = |&technique: &Techniques| {
        (0..10).all(|seed| {
            let case = case_for(technique, &mut Random::new(seed));
            let [with, without] = [Techniques::all(), !technique].map(|on| search(&case, on));
            if let (Some(with), Some(without)) = (with.0, without.0) {
                assert_eq!(with, without, "{technique:?}, seed {seed}");
            }
            with.1 == without.1
        })
    };
    let idle: Techniques = Techniques::BUILT.iter().filter(is_idle).collect();
    assert_eq!(idle, Techniques::empty());
}
