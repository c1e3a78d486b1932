//! Holding a search's certificate against the checker, and the checker against brute force.

use owatree_check::{Error, Proved};
use owatree_core::{Progress, Settings, Status};

use crate::brute::Listed;
use crate::{Case, Random, writer};

/// A certificate, and what its search said.
pub struct Certified {
    /// The certificate.
    pub text: String,
    /// The search's status.
    pub status: Status,
    /// Its bound.
    pub bound: i128,
    /// How many steps it took.
    pub steps: usize,
}

impl Certified {
    /// What the checker makes of it.
    ///
    /// # Errors
    /// If the checker refuses it.
    pub fn check(&self) -> Result<Proved, Error> {
        owatree_check::check(self.text.as_bytes())
    }
}

/// Searches for at most `most_steps`. `None` if no certificate covers the case.
pub fn certify(
    case: &Case,
    settings: Settings,
    in_least_memory: bool,
    most_steps: usize,
) -> Option<Certified> {
    if !(case.budgets.is_empty() && case.origin.is_empty() && case.lengths.is_empty()) {
        return None;
    }
    case.with_problem(|problem| {
        let mut text = writer::statement(problem, "1")?.into_bytes();
        let words = |settings: &Settings| match in_least_memory {
            true => problem.least_memory_words(settings),
            false => problem.memory_words(settings),
        };
        let recorded = writer::record(problem, settings, words, |search, recorder| {
            let mut steps = 0;
            while steps < most_steps
                && search.run_recorded(0, &|| false, recorder) == Progress::Running
            {
                steps += 1;
            }
            let tree = search.best().map(|tree| tree.links().collect::<Vec<_>>());
            (tree, search.status(), search.bound(), steps)
        });
        let ((tree, status, bound, steps), mut derivations) = recorded.unwrap();
        let is_optimal = status == Status::Optimal;
        (derivations.write(tree.as_deref(), is_optimal, &mut text)).unwrap();
        let text = String::from_utf8(text).unwrap();
        Some(Certified {
            text,
            status,
            bound,
            steps,
        })
    })
}

/// Certifies a whole search, and one that is stopped after some step. `trees` are all, the best first.
///
/// # Panics
/// If the checker refuses a certificate, or what it accepts is untrue or is not what the search said.
/// Also if it accepts the proof for a bound that is one too high.
pub fn certificates_agree(
    case: &Case,
    trees: &[Listed],
    settings: Settings,
    seed: u64,
    context: &str,
) {
    let mut random = Random::new(seed);
    let least = random.one_in(2);
    let Some(whole) = certify(case, settings, least, usize::MAX) else {
        return;
    };
    let stopped = certify(case, settings, least, random.below(whole.steps + 1)).unwrap();
    if let Some(best) = trees.first() {
        let optimum = if case.maximize {
            -best.value
        } else {
            best.value
        };
        let overstated = with_claim(&whole.text, &format!("bound {}", optimum + 1));
        for forged in [&overstated, &with_other_number(&overstated, &mut random)] {
            let verdict = owatree_check::check(forged.as_bytes());
            assert!(
                verdict.is_err(),
                "a false claim passes; {context}\n{forged}"
            );
        }
    }
    for certified in [whole, stopped] {
        let context = || format!("{context}\n{}", certified.text);
        let proved = (certified.check()).unwrap_or_else(|error| panic!("{error}; {}", context()));
        let bound = (certified.status != Status::Infeasible).then_some(certified.bound);
        assert_eq!(proved.bound, bound, "{}", context());
        assert!(is_true(case, &proved, trees), "{proved:?}; {}", context());
        let is_tight = proved.value == bound;
        assert!(
            is_tight || certified.status != Status::Optimal,
            "{}",
            context()
        );
    }
}

/// Whether brute force bears out all that a checker says. `trees` are all, the best first.
pub fn is_true(case: &Case, proved: &Proved, trees: &[Listed]) -> bool {
    let sign = if case.maximize { -1 } else { 1 };
    let bound_holds = (trees.first())
        .is_none_or(|best| (proved.bound).is_some_and(|bound| sign * bound <= sign * best.value));
    let tree_holds = proved.tree.as_ref().is_none_or(|links| {
        let mut links: Vec<_> = links.iter().map(|&link| link as u32).collect();
        links.sort_unstable();
        let listed = trees.iter().find(|tree| tree.links == links);
        listed.is_some_and(|tree| proved.value.is_none_or(|value| value == tree.value))
    });
    bound_holds && tree_holds
}

/// The same steps for another claim, such as `infeasible`.
///
/// # Panics
/// If the certificate has no claim.
pub fn with_claim(certificate: &str, claim: &str) -> String {
    let (before, rest) = certificate.split_once("\nclaim ").unwrap();
    let (_, proof) = rest.split_once('\n').unwrap();
    format!("{before}\nclaim {claim}\n{proof}")
}

/// Changes one number in the proof of the claim, if that has any.
///
/// # Panics
/// If the certificate has no claim.
pub fn with_other_number(certificate: &str, random: &mut Random) -> String {
    let (_, rest) = certificate.split_once("\nclaim ").unwrap();
    let (_, proof) = rest.split_once('\n').unwrap();
    let mut words: Vec<_> = proof.split_inclusive([' ', '\n']).collect();
    let number = |word: &str| word.trim_end().parse::<i128>().ok();
    let mut onwards = random.below(words.len())..words.len();
    let Some((at, old)) = onwards.find_map(|at| Some(at).zip(number(words[at]))) else {
        return certificate.to_owned();
    };
    let new = [old + 1, old - 1, -old, 0, old * 2, old << 20, i128::MAX][random.below(7)];
    let word = format!("{new}{}", &words[at][words[at].len() - 1..]);
    words[at] = &word;
    format!(
        "{}{}",
        &certificate[..certificate.len() - proof.len()],
        words.concat()
    )
}

/// Certifies a search for several `best` trees. `trees` are all, the best first.
///
/// # Panics
/// If the checker refuses it, or a tree that it does not list beats its bound on the others. Also if
/// the checker accepts it without its best tree.
pub fn best_trees_agree(case: &Case, trees: &[Listed], settings: Settings, context: &str) {
    let certified = certify(case, settings, false, usize::MAX).filter(|_| !trees.is_empty());
    let Some(certified) = certified else { return };
    let context = format!("{context}\n{}", certified.text);
    let proved = (certified.check()).unwrap_or_else(|error| panic!("{error}; {context}"));
    let is_listed = |tree: &&Listed| {
        let links: Vec<_> = tree.links.iter().map(|&link| link as usize).collect();
        proved.trees.contains(&links)
    };
    let sign = if case.maximize { -1 } else { 1 };
    let next = trees.iter().find(|tree| !is_listed(tree));
    let holds = next.is_none_or(|next| {
        (proved.bound_of_others).is_some_and(|bound| sign * bound <= sign * next.value)
    });
    assert!(holds && proved.bound == Some(trees[0].value), "{context}");
    if proved.bound_of_others != proved.bound {
        let best: String = trees[0]
            .links
            .iter()
            .map(|link| format!(" {link}"))
            .collect();
        let forged = certified.text.replace(&format!("tree{best}\n"), "");
        let verdict = owatree_check::check(forged.as_bytes());
        assert!(verdict.is_err(), "a missing tree passes; {context}");
    }
}
