//! The cost of reversing each link's choice, against brute force.

use owatree::Family;

use crate::brute::Case;
use crate::command::Folder;
use crate::seeded::{is, links, ranking, seeds};

#[test]
fn every_reversal_agrees() {
    let mut proved = 0;
    for (mut case, mut dice) in seeds().map(Case::plain) {
        case.add_any_rules(&mut dice);
        if dice.below(4) == 0 {
            case.add_budgets(&mut dice);
        }
        let (network, ranking) = (case.network(), ranking(&case));
        let plan = case.request().sensitivity(true).solve(&network).unwrap();
        let Some(tree) = plan.tree().filter(|_| plan.value().is_some()).map(links) else {
            assert!(plan.sensitivity().is_empty());
            continue;
        };
        assert_eq!(plan.sensitivity().len(), case.ends.len());
        for (link, reversal) in plan.sensitivity().iter().enumerate() {
            assert_eq!(reversal.is_used, tree.contains(&link));
            assert!(
                reversal.bound.is_none() || case.has_long_numbers(),
                "{case:?}"
            );
            let best = (ranking.iter()).find(|(_, tree)| tree.contains(&link) != reversal.is_used);
            match (&reversal.value, best) {
                _ if reversal.bound.is_some() => {}
                (Some(value), Some((rank, _))) => {
                    assert!(is(&case.as_loss(value), &rank[0]), "link {link}: {case:?}");
                    proved += 1;
                }
                (value, best) => {
                    assert_eq!(value.is_none(), best.is_none(), "link {link}: {case:?}")
                }
            }
        }
    }
    assert!(proved > seeds().end, "only {proved} were proved");
}

#[test]
fn a_stopped_search_leaves_a_bound() {
    let network = Family::Clique.generate(12, 8, 1).unwrap();
    let request = owatree::Request::new()
        .weights("worst".parse().unwrap())
        .max_degree(3)
        .sensitivity(true);
    let [whole, stopped] =
        [request.clone(), request.node_limit(1)].map(|it| it.solve(&network).unwrap());
    let mut open = 0;
    for (exact, early) in whole.sensitivity().iter().zip(stopped.sensitivity()) {
        if let Some(bound) = early
            .bound
            .as_ref()
            .filter(|_| exact.is_used == early.is_used)
        {
            assert!(
                Some(bound) <= exact.value.as_ref()
                    && early
                        .value
                        .as_ref()
                        .is_none_or(|it| Some(it) >= exact.value.as_ref())
            );
            open += 1;
        }
    }
    assert!(
        open > 0
            && stopped
                .notes()
                .iter()
                .any(|note| note.contains("sensitivity"))
    );
}

#[test]
fn reports_rank_the_links() {
    let folder = Folder::with("source,target,cost\na,b,1\nb,c,2\na,c,9\na,c,4\nc,d,1\n");
    let plan = folder.solve("--sensitivity -o plan.txt -o plan.html");
    let values: Vec<_> = (plan["sensitivity"].as_array().unwrap().iter())
        .map(|it| it["value"].as_i64())
        .collect();
    assert_eq!(values, [Some(7), Some(6), Some(11), Some(6), None]);
    let text = folder.read("plan.txt");
    let lines = text.split_once("without first:").unwrap().1.lines();
    let ranked: Vec<u32> = lines
        .filter_map(|line| line.split_whitespace().nth(2)?.parse().ok())
        .collect();
    assert_eq!(ranked, [5, 1, 2, 4, 3], "{text}");
    assert!(folder.read("plan.html").contains("no tree"));
}
