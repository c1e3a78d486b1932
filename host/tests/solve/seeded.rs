//! The library against brute force, where labels, units and rounding matter.

use num_traits::Signed;
use owatree::{Figure, LinkName, Network, Plan, Status, Step, Tree};

use crate::brute::{Case, Parents, label, way_up};
use crate::command::rows;
use crate::oracle::{Exact, Formula, exact, whole};
use crate::routes::check_routes;

/// Set `OWATREE_SEEDS` for a longer run.
pub(crate) fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("OWATREE_SEEDS").map_or(250, |count| count.parse().unwrap())
}

pub(crate) fn links(tree: &Tree) -> Vec<usize> {
    tree.links().iter().map(|&link| link as usize).collect()
}

/// Whether a figure is the number, or the number to 17 digits.
pub(crate) fn is(figure: &Figure, number: &Exact) -> bool {
    (exact(&figure.to_string()) - number).abs() <= number.abs() * exact("1e-16")
}

fn is_at_most(figure: &Figure, number: &Exact) -> bool {
    is(figure, number) || exact(&figure.to_string()) < *number
}

/// Every allowed tree after its rank, the best first. A rank starts with the value as a loss.
pub(crate) fn ranking(case: &Case) -> Vec<(Vec<Exact>, Vec<usize>)> {
    let trees = case.trees();
    let signed = |tree: &Vec<usize>| {
        case.totals(tree)
            .into_iter()
            .map(|total| if case.maximize { -total } else { total })
            .collect()
    };
    let losses: Vec<Vec<Exact>> = trees.iter().map(signed).collect();
    let least = |scenario: usize| {
        losses
            .iter()
            .map(|losses| losses[scenario].clone())
            .min()
            .filter(|_| case.regret)
    };
    let best: Vec<Exact> = (0..losses.first().map_or(0, Vec::len))
        .map(|scenario| least(scenario).unwrap_or(whole(0)))
        .collect();
    let rank = |losses: &Vec<Exact>| {
        case.formula.rank(
            &losses
                .iter()
                .zip(&best)
                .map(|(loss, best)| loss - best)
                .collect::<Vec<_>>(),
        )
    };
    let mut ranking: Vec<_> = losses.iter().map(rank).zip(trees).collect();
    ranking.sort();
    ranking
}

/// Checks the status, the value, the totals and the bound, and tells whether a tree was proved.
pub(crate) fn check(case: &Case, plan: &Plan<'_>) -> bool {
    let ranking = ranking(case);
    let Some((best, _)) = ranking.first() else {
        assert_eq!(plan.status(), Status::Infeasible, "{case:?}");
        return false;
    };

    let tree = plan
        .tree()
        .unwrap_or_else(|| panic!("{:?}: {case:?}", plan.reason()));
    let (rank, _) = ranking
        .iter()
        .find(|(_, allowed)| *allowed == links(tree))
        .unwrap_or_else(|| panic!("not allowed: {case:?}"));
    assert!(
        tree.totals()
            .iter()
            .zip(case.totals(&links(tree)))
            .all(|(total, true_total)| is(total, &true_total)),
        "{case:?}"
    );
    assert!(
        is(&case.as_loss(plan.value().unwrap()), &rank[0]),
        "value {}: {case:?}",
        tree.value()
    );
    let bound = case.as_loss(plan.bound().unwrap());
    assert!(is_at_most(&bound, &best[0]), "bound {bound}: {case:?}");
    if !case.has_long_numbers() {
        assert_eq!(
            (plan.status(), rank, plan.gap()),
            (Status::Optimal, best, Some(0.0)),
            "{case:?}"
        );
    } else if plan.status() == Status::Optimal {
        assert!(plan.gap().unwrap() < 1e-9, "{case:?}");
    }
    plan.status() == Status::Optimal
}

/// Takes the steps one by one: none may close a loop, and the last must give the tree.
fn check_steps(case: &Case, tree: &[usize], steps: &[Step]) {
    let mut links = case.current.clone().unwrap();
    // Any way in which the present tree may hang: from any root, and its loose parts from any node.
    let mut parents: Parents = vec![None; case.nodes];
    let mut reached = vec![false; case.nodes];
    for top in case.roots.iter().rev().copied().chain(0..case.nodes) {
        let mut open = if reached[top] { vec![] } else { vec![top] };
        while let Some(node) = open.pop() {
            reached[node] = true;
            for &link in links
                .iter()
                .filter(|&&link| case.ends[link].contains(&node))
            {
                for child in case.ends[link].into_iter().filter(|&end| !reached[end]) {
                    parents[child] = Some((node, link));
                    open.push(child);
                }
            }
        }
    }
    for step in steps {
        match step {
            Step::Parent { node, from, to, .. } => {
                let before = parents[*node as usize].map(|(parent, _)| label(parent));
                assert!(from.is_none() || *from == before, "{case:?}");
                parents[*node as usize] = to.map(|(parent, link)| (parent as usize, link as usize));
                assert!(
                    way_up(&parents, *node as usize).nth(case.nodes).is_none(),
                    "a loop: {case:?}"
                );
            }
            Step::Exchange { remove, add, .. } => {
                links.retain(|&link| Some(link as u32) != *remove);
                links.extend(add.map(|link| link as usize));
                let mut part: Vec<usize> = (0..case.nodes).collect();
                for &link in &links {
                    let [one, other] = case.ends[link].map(|node| part[node]);
                    assert_ne!(one, other, "a loop: {case:?}");
                    part.iter_mut()
                        .filter(|part| **part == one)
                        .for_each(|part| *part = other);
                }
            }
            _ => unreachable!(),
        }
    }
    links.sort_unstable();
    if case.roots.is_empty() {
        assert_eq!(links, tree, "{case:?}");
    } else {
        assert_eq!(parents, case.hang(tree).0, "{case:?}");
    }
}

/// Unless the case is refused for what it is, a certificate proves all that the plan says. Some
/// searches are stopped early.
fn check_certificate(case: &Case, network: &Network, seed: u64) {
    let is_stopped = seed.is_multiple_of(3);
    let mut request = case.request().certify(true);
    if is_stopped {
        request = request.node_limit(seed % 4);
    }
    let is_covered = matches!(case.formula, Formula::Owa(_)) && case.max_changes.is_none();
    let plan = match request.solve(network) {
        Ok(plan) => plan,
        Err(error) => {
            assert!(error.to_string().contains("does not cover"), "{error}");
            let may_be_refused = case.has_long_numbers()
                && case.regret
                && error.to_string().contains("--max-stretch");
            return assert!(!is_covered || may_be_refused, "{error}: {case:?}");
        }
    };
    if !is_stopped {
        check(case, &plan);
    }
    let mut text = Vec::new();
    plan.certificate().unwrap().write(&mut text).unwrap();
    let proved =
        (request.check(network, &text[..])).unwrap_or_else(|error| panic!("{error}: {case:?}"));
    assert_eq!(
        (proved.bound.as_ref(), proved.tree.as_deref()),
        (plan.bound(), plan.tree().map(Tree::links)),
        "{case:?}"
    );
    // A search may stop when it has the best totals, just before it says so.
    // Regrets from coarsely rounded best totals are not proved either, and beside a regret of 0
    // any rounding is coarse.
    let is_zero = plan.value() == Some(&0.into());
    let is_coarse =
        case.regret && case.has_long_numbers() && (plan.status() != Status::Optimal || is_zero);
    if (plan.value().is_some() && !is_coarse) || plan.tree().is_none() {
        assert_eq!(
            (proved.status, proved.value.as_ref()),
            (plan.status(), plan.value()),
            "{case:?}"
        );
    }
}

/// Checks the cases that `vary` makes. Enough must end in a proved tree for that to mean something.
fn check_all(vary: impl Fn(&mut Case, &mut crate::brute::Dice)) {
    let mut proved = 0;
    for seed in seeds() {
        let (mut case, mut dice) = Case::plain(seed);
        vary(&mut case, &mut dice);
        let network = case.network();
        let plan = case
            .request()
            .solve(&network)
            .unwrap_or_else(|error| panic!("{error}: {case:?}"));
        proved += u64::from(check(&case, &plan));
        check_certificate(&case, &network, seed);
        let Some(tree) = plan.tree().map(links) else {
            continue;
        };
        if !case.roots.is_empty() {
            check_routes(&case, &tree, plan.routes().unwrap());
        }
        if case.current.is_some() {
            assert_eq!(plan.changes().unwrap().new_links, case.new_links(&tree));
            check_steps(&case, &tree, &plan.changes().unwrap().steps);
        }
    }
    assert!(proved * 3 > seeds().end, "only {proved} were proved");
}

#[test]
fn every_criterion_agrees() {
    check_all(|_, _| {});
}

#[test]
fn parent_tables_agree() {
    check_all(Case::add_roots);
}

#[test]
fn paths_and_limits_agree() {
    check_all(|case, dice| {
        case.add_roots(dice);
        case.add_paths_and_limits(dice);
    });
}

#[test]
fn degrees_agree_without_a_root() {
    check_all(Case::add_degrees);
}

#[test]
fn direction_stretch_and_single_nodes_agree_among_the_other_rules() {
    check_all(|case, dice| {
        if dice.below(4) == 0 {
            case.add_current(dice);
        }
        case.add_roots(dice);
        if dice.below(2) == 0 {
            case.add_paths_and_limits(dice);
        }
        case.add_mesh_rules(dice);
    });
}

#[test]
fn stretch_holds_for_the_numbers_as_given() {
    check_all(|case, dice| {
        case.add_roots(dice);
        if dice.below(2) == 0 {
            case.add_paths_and_limits(dice);
        }
        case.add_stretch(dice);
        case.add_sentinel(dice);
        case.regret = dice.below(2) == 0;
    });
}

#[test]
fn the_command_agrees_under_any_rules() {
    let mut proved = 0;
    for (mut case, mut dice) in seeds().map(Case::plain) {
        case.add_any_rules(&mut dice);
        if case.has_long_numbers() {
            continue;
        }
        let ((folder, options), ranking) = (case.files(), ranking(&case));
        let ran = folder.run(&format!("solve net.csv --json {options}"));
        let Some((best, _)) = ranking.first() else {
            ran.assert_ends(3, "infeasible");
            continue;
        };
        let plan = ran.tree();
        let tree: Vec<_> = rows(&plan).iter().map(|&row| row as usize - 1).collect();
        assert_eq!(plan["status"], "optimal", "{case:?}");
        assert!(ranking.contains(&(best.clone(), tree)), "{case:?}");
        proved += 1;
    }
    assert!(proved * 5 > seeds().end, "only {proved} were proved");
}

#[test]
fn evaluate_knows_which_trees_break_a_rule() {
    let mut broken = std::collections::HashSet::new();
    for (mut case, mut dice) in seeds().map(Case::plain) {
        case.add_roots(&mut dice);
        case.add_mesh_rules(&mut dice);
        if dice.below(3) == 0 {
            case.add_sentinel(&mut dice);
        }
        let (network, trees) = (case.network(), Vec::from_iter(case.spanning_trees()));
        let tree = &trees[dice.below(trees.len())];
        let names: Vec<_> = tree
            .iter()
            .map(|&link| LinkName::row(link as u32 + 1))
            .collect();
        let plan = case.request().evaluate(&network, &names).unwrap();
        if let Some(scored) = plan.tree() {
            let mut totals = scored.totals().iter().zip(case.totals(tree));
            assert!(
                totals.all(|(total, true_total)| is(total, &true_total)),
                "{case:?}"
            );
            assert_eq!(
                plan.breaks().is_none(),
                case.allows(tree),
                "{tree:?}: {case:?}"
            );
            broken.insert(plan.violation().as_ref().map(std::mem::discriminant));
        }
    }
    // None, and every kind of rule but the limit on changes.
    assert_eq!(broken.len(), 8);
}

#[test]
fn changes_agree_and_never_form_a_loop() {
    check_all(|case, dice| {
        case.add_current(dice);
        if dice.below(2) == 0 {
            case.add_roots(dice);
            case.add_paths_and_limits(dice);
        }
    });
}

#[test]
fn rounding_agrees_under_every_other_option() {
    check_all(|case, dice| {
        case.add_any_rules(dice);
        case.add_sentinel(dice);
        case.regret = dice.below(2) == 0;
    });
}

#[test]
fn a_search_that_stops_early_claims_only_what_is_true() {
    let mut without_value = 0;
    for (mut case, mut dice) in seeds().map(Case::plain) {
        case.add_any_rules(&mut dice);
        if dice.below(3) == 0 {
            case.add_sentinel(&mut dice);
        }
        let (network, ranking) = (case.network(), ranking(&case));
        let request = case.request().node_limit(dice.below(3) as u64);
        let plan = request.solve(&network).unwrap();
        let (Some((best, _)), Some(tree)) = (ranking.first(), plan.tree()) else {
            continue;
        };
        let bound = case.as_loss(plan.bound().unwrap());
        assert!(is_at_most(&bound, &best[0]), "{case:?}");
        let Some(value) = plan.value() else {
            assert!(case.regret && plan.gap().is_none(), "{case:?}");
            assert_eq!(plan.status(), Status::Feasible, "{case:?}");
            without_value += 1;
            continue;
        };
        let own = ranking.iter().find(|(_, allowed)| *allowed == links(tree));
        assert!(is(&case.as_loss(value), &own.unwrap().0[0]), "{case:?}");
    }
    assert!(without_value > 0);
}

#[test]
fn no_tree_dominates_the_optimum() {
    for (mut case, mut dice) in seeds().map(Case::plain) {
        case.add_any_rules(&mut dice);
        case.add_zero_weights(&mut dice);
        let network = case.network();
        let plan = case.request().solve(&network).unwrap();
        // A present tree stays unless another has a better value.
        if !check(&case, &plan) || plan.changes().is_some_and(|changes| changes.kept) {
            continue;
        }
        let own = case.totals(&links(plan.tree().unwrap()));
        for totals in case.trees().iter().map(|tree| case.totals(tree)) {
            let mut pairs = totals.iter().zip(&own);
            let is_worse_in_some = pairs.any(|(other, own)| match case.maximize {
                true => other < own,
                false => other > own,
            });
            assert!(is_worse_in_some || totals == own, "{case:?}");
        }
    }
}

#[test]
fn the_best_few_come_in_order() {
    for (case, _) in seeds()
        .map(Case::plain)
        .filter(|(case, _)| !case.has_long_numbers())
    {
        let (network, ranking) = (case.network(), ranking(&case));
        let plan = case.request().best(4).solve(&network).unwrap();
        let position = |tree: &Tree| {
            ranking
                .iter()
                .position(|(_, allowed)| *allowed == links(tree))
                .unwrap()
        };
        let mut positions: Vec<usize> = plan.alternatives().iter().map(position).collect();
        assert!(
            positions
                .iter()
                .map(|&at| &ranking[at].0)
                .eq(ranking.iter().take(4).map(|(rank, _)| rank)),
            "{case:?}"
        );
        positions.sort_unstable();
        assert!(
            positions.is_sorted_by(|one, other| one < other),
            "a tree comes twice: {case:?}"
        );
    }
}

#[test]
fn rounding_skips_none_of_the_best_few() {
    let mut proved = 0;
    for (mut case, mut dice) in seeds().map(Case::plain) {
        if dice.below(3) == 0 {
            case.add_roots(&mut dice);
            case.add_stretch(&mut dice);
        }
        case.add_sentinel(&mut dice);
        case.regret = dice.below(2) == 0;
        let (network, ranking) = (case.network(), ranking(&case));
        let plan = case.request().best(3).solve(&network).unwrap();
        if check(&case, &plan) {
            proved += 1;
            assert_eq!(plan.alternatives().len(), ranking.len().min(3), "{case:?}");
            for (tree, (rank, _)) in plan.alternatives().iter().zip(&ranking) {
                let error = exact(&case.as_loss(tree.value()).to_string()) - &rank[0];
                assert!(error.abs() <= rank[0].abs() * exact("2e-9"), "{case:?}");
            }
        }
    }
    assert!(proved * 2 > seeds().end, "only {proved} were proved");
}
