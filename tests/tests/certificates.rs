//! Certificates of searches that are too large for brute force, and forged ones against brute force.
//! The small seeded cases get theirs in `verify::search_agrees`.

use std::collections::BTreeSet;

use owatree_core::{Objective, Settings, Status, Techniques};
use owatree_tests::certify::{certify, is_true, with_claim, with_other_number};
use owatree_tests::{Case, Formula, Random, awkward, brute, seeds};

/// A mesh under some of all that a certificate covers.
fn mesh(random: &mut Random, nodes: usize, chords: usize) -> Case {
    let scenarios = 2 + random.below(3);
    let mut case = awkward::mesh(random, nodes, chords, scenarios);
    let mut weights = awkward::weights(random, scenarios);
    case.regret = random.one_in(5);
    if random.one_in(4) {
        // Prices this wide are rounded for the search.
        (case.costs.iter_mut())
            .for_each(|cost| *cost = (*cost << 38) + random.between(0..=1 << 38));
    }
    if random.one_in(4) {
        case.required = awkward::numbers(random, 2, case.ends.len());
        case.forbidden = awkward::numbers(random, 2, case.ends.len());
    }
    if !random.one_in(5) {
        case.roots = [vec![0], awkward::numbers(random, 1, nodes)].concat();
        case.max_depth = random.one_in(2).then(|| 3 + random.below(3) as u32);
        case.max_children = random.one_in(2).then(|| 2 + random.below(2) as u32);
        case.max_degree = random.one_in(4).then(|| 2 + random.below(2) as u32);
        if random.one_in(4) {
            case.directed = true;
            case.ends
                .extend(case.ends.clone().iter().map(|&[a, b]| [b, a]));
            case.costs.extend(case.costs.clone().iter().rev());
        }
        if random.one_in(4) {
            let limits = brute::distances(&case).into_iter();
            case.max_length_by_node = limits.map(|least| least.saturating_mul(3) / 2).collect();
        }
        if random.one_in(2) {
            case.objective = Objective::Paths;
            case.traffic = Some((0..nodes).map(|_| random.below(4) as u32).collect());
            weights.iter_mut().for_each(|weight| *weight = weight.abs());
        }
    }
    case.maximize = case.objective == Objective::Links && random.one_in(5);
    case.formula = Formula::Owa(weights);
    case
}

#[test]
fn long_searches_are_certified_wherever_they_stop() {
    let mut kinds = BTreeSet::new();
    for seed in seeds(300) {
        let mut random = Random::new(seed);
        let nodes = 12 + random.below(10);
        let chords = if random.one_in(8) { 280 } else { 2 * nodes };
        let case = mesh(&mut random, nodes, chords);
        let gap = if random.one_in(5) { 0.01 } else { 0.0 };
        let off = if random.one_in(3) {
            Techniques::HEURISTICS
        } else {
            Techniques::empty()
        };
        let settings = Settings::new().gap(gap).within(!off);
        let long = certify(&case, settings, false, 10_000).unwrap();
        let short = certify(&case, settings, false, random.below(long.steps + 1)).unwrap();
        for certified in [long, short] {
            let proved = (certified.check()).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            let bound = (certified.status != Status::Infeasible).then_some(certified.bound);
            assert_eq!(proved.bound, bound, "seed {seed}");
            for line in certified.text.lines() {
                let place = if line.starts_with("branch") { 2 } else { 0 };
                kinds.extend(line.split(' ').nth(place).map(str::to_owned));
                kinds.extend(line.contains(" within ").then(|| "within".to_owned()));
            }
            // The search's own tree shows that a higher bound is false.
            if let Some(value) = proved.value {
                let loss = if case.maximize { -value } else { value };
                let forged = with_claim(&certified.text, &format!("bound {}", loss + 1));
                assert!(
                    owatree_check::check(forged.as_bytes()).is_err(),
                    "seed {seed}"
                );
            }
        }
    }
    for kind in "least split spanning paths arborescence flow route arc depth within".split(' ') {
        assert!(kinds.contains(kind), "no certificate has {kind}");
    }
}

/// The certificate with the statement of another case.
fn moved_to(other: &Case, certificate: &str) -> String {
    let end = |text: &str| {
        let last = text.find("\nforbid").unwrap() + 1;
        last + text[last..].find('\n').unwrap()
    };
    let own = certify(other, Settings::new(), true, 0).unwrap().text;
    format!("{}{}", &own[..end(&own)], &certificate[end(certificate)..])
}

#[test]
fn a_proof_holds_for_a_changed_problem_only_if_its_claim_does() {
    let mut refused = [0; 3];
    for seed in seeds(400) {
        let mut random = Random::new(seed);
        let case = mesh(&mut random, 7, 4);
        let text = certify(&case, Settings::new(), false, usize::MAX)
            .unwrap()
            .text;
        let (mut other, change) = (case.clone(), random.below(3));
        match (change, &mut other.formula) {
            (0, _) => (0..4).for_each(|_| other.costs[random.below(case.costs.len())] /= 3),
            (1, Formula::Owa(weights)) => weights.reverse(),
            _ => {
                (other.max_depth, other.max_children, other.max_degree) = (None, None, None);
                (other.required, other.max_length_by_node) = (Vec::new(), Vec::new());
            }
        }
        // Without its tree's value to give it away, only the steps can.
        let forged = moved_to(&other, &text).replace("claim optimal", "claim bound");
        let trees = brute::all_trees(&other);
        for forged in [&with_other_number(&forged, &mut random), &forged] {
            match owatree_check::check(forged.as_bytes()) {
                Ok(proved) => assert!(is_true(&other, &proved, &trees), "seed {seed}\n{forged}"),
                Err(_) => refused[change] += 1,
            }
        }
    }
    assert!(refused.iter().all(|&count| count > 0), "{refused:?}");
}

/// One search prunes nodes that are up to a fifth under its best tree. The other drops a link of
/// the optimum for no reason. Each then calls its tree optimal.
#[test]
fn an_unsound_pruning_is_caught_whenever_it_loses_the_optimum() {
    let mut caught = [0; 2];
    for seed in seeds(200) {
        let mut random = Random::new(seed);
        let case = Case {
            regret: false,
            maximize: false,
            ..mesh(&mut random, 7, 5)
        };
        let Some(best) = brute::all_trees(&case).into_iter().next() else {
            continue;
        };
        let mut without = case.clone();
        without.forbidden.push(best.links[0]);
        let settings = Settings::new().within(!Techniques::HEURISTICS);
        let searches = [(&case, settings.gap(0.2)), (&without, settings)];
        for (count, (searched, settings)) in caught.iter_mut().zip(searches) {
            let unsound = certify(searched, settings, false, usize::MAX).unwrap();
            let value = unsound.check().unwrap().value;
            if let Some(value) = value.filter(|&value| value > best.value) {
                let text = with_claim(&moved_to(&case, &unsound.text), &format!("optimal {value}"));
                let error = owatree_check::check(text.as_bytes())
                    .expect_err(&text)
                    .to_string();
                *count += usize::from(error.contains("may still hold a better tree"));
            }
        }
    }
    assert!(caught.iter().all(|&count| count > 0), "{caught:?}");
}
