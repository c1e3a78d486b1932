//! Holding a search against brute force, after every step.

use owatree_core::{Progress, Search, Settings, Status, Techniques};

use crate::brute::{self, Listed};
use crate::certify::{best_trees_agree, certificates_agree};
use crate::{Case, Random};

/// Searches `case` for its `wanted` best trees one step at a time, in dirty memory of either size.
/// It does so again without the primal heuristics, whose trees can hide a wrong pruning, and with
/// the seed's own [`techniques`]. Where a certificate covers the case, it checks those of searches
/// for one tree and for several too.
///
/// # Panics
/// If anything that the search says on the way, or at its end, is untrue.
pub fn search_agrees(case: &Case, wanted: usize, settings: Settings, seed: u64) {
    agrees(case, wanted, settings, seed, true);
}

/// The same for the paper's methods, which find one tree and have no certificates.
///
/// # Panics
/// Likewise.
pub fn method_agrees(case: &Case, settings: Settings, seed: u64) {
    agrees(case, 1, settings, seed, false);
}

/// A seed's techniques: the lean set, a device's, all but one, or any.
pub fn techniques(seed: u64) -> Techniques {
    let mut random = Random::new(!seed);
    let all: Vec<_> = Techniques::all().iter().collect();
    match random.below(6) {
        0 => Techniques::LEAN,
        1 => Techniques::DEVICE,
        2 => !all[random.below(all.len())],
        _ => all.into_iter().filter(|_| random.one_in(2)).collect(),
    }
}

fn agrees(case: &Case, wanted: usize, settings: Settings, seed: u64, certifies: bool) {
    let trees = brute::all_trees(case);
    let mut drawn = techniques(seed);
    if case.scenarios > 5 {
        // So many have hundreds of orders or more, which would slow the tests without it.
        drawn |= Techniques::ENUMERATION;
    }
    for (on, certifies) in [
        (Techniques::all(), certifies),
        (!Techniques::HEURISTICS, false),
        (drawn, certifies),
    ] {
        let (settings, context) = (
            settings.within(on),
            format!("seed {seed}, {on:?}: {case:?}"),
        );
        search_finds(case, &trees, wanted, settings, seed, &context);
        if certifies {
            certificates_agree(case, &trees, settings, seed, &context);
            best_trees_agree(case, &trees, settings.best(2 + seed as usize % 4), &context);
        }
    }
}

fn search_finds(
    case: &Case,
    trees: &[Listed],
    wanted: usize,
    settings: Settings,
    seed: u64,
    context: &str,
) {
    case.with_problem(|problem| {
        let settings = settings.best(wanted);
        let least = Random::new(seed).one_in(2);
        let words = if least {
            problem.least_memory_words(&settings)
        } else {
            problem.memory_words(&settings)
        };
        let mut memory = vec![0xDEAD_BEEF_FFFF_A5A5; words];
        let mut search = Search::new(problem, settings, &mut memory).unwrap();
        loop {
            assert_truthful(case, &search, trees, context);
            if search.run(0) == Progress::Finished {
                break;
            }
        }
        assert_truthful(case, &search, trees, context);
        let expected = if trees.is_empty() {
            Status::Infeasible
        } else {
            Status::Optimal
        };
        assert_eq!(search.status(), expected, "{context}");

        let found: Vec<Vec<u32>> = (0..)
            .map_while(|rank| search.tree(rank))
            .map(|tree| tree.links().collect())
            .collect();
        assert_eq!(found.len(), wanted.min(trees.len()), "{context}");
        for (rank, links) in found.iter().enumerate() {
            assert!(
                !found[..rank].contains(links),
                "a tree is repeated; {context}"
            );
            let listed = trees
                .iter()
                .find(|tree| tree.links == *links)
                .expect(context);
            assert_eq!(listed.key, trees[rank].key, "rank {rank}; {context}");
            assert_eq!(
                search.tree(rank).unwrap().value(),
                listed.value,
                "{context}"
            );
        }
    });
}

/// Checks a search's bound, best tree and status against all `trees`, the best first.
///
/// # Panics
/// If any of them is untrue.
pub fn assert_truthful(case: &Case, search: &Search<'_>, trees: &[Listed], context: &str) {
    let Some(optimum) = trees.first() else {
        assert!(
            search.best().is_none(),
            "a tree where none is allowed; {context}"
        );
        return;
    };
    assert_ne!(search.status(), Status::Infeasible, "{context}");
    let sign = if case.maximize { -1 } else { 1 };
    let bound = search.bound();
    assert!(
        sign * bound <= sign * optimum.value,
        "bound {bound} passes {}; {context}",
        optimum.value
    );
    let Some(best) = search.best() else { return };
    let links: Vec<u32> = best.links().collect();
    assert_eq!(
        brute::totals_if_allowed(case, &links).as_deref(),
        Some(&best.totals()[..case.scenarios]),
        "{context}"
    );
    let origin = search
        .ideal()
        .map_or(case.origin_or_zero(), |(ideal, _)| ideal.to_vec());
    assert_eq!(
        best.value(),
        brute::judge(case, &best.totals()[..case.scenarios], &origin).0,
        "{context}"
    );
    if search.status() == Status::Optimal {
        assert_eq!(
            (best.value(), bound),
            (optimum.value, optimum.value),
            "{context}"
        );
    }
}
