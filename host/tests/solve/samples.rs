//! `cvar`, and more scenarios than the core takes.

use owatree::{Family, Figure, Network, Request, Status};
use owatree_tests::{Formula, brute};

use crate::brute::Case;
use crate::command::Folder;
use crate::seeded::{check, seeds};

#[test]
fn samples_agree_under_any_rules() {
    let mut proved = 0;
    for (mut case, mut dice) in seeds().step_by(12).map(Case::plain) {
        case.add_any_rules(&mut dice);
        case.add_samples(&mut dice);
        if dice.below(3) == 0 {
            case.add_budgets(&mut dice);
        }
        let network = case.network();
        let plan =
            (case.request().solve(&network)).unwrap_or_else(|error| panic!("{error}: {case:?}"));
        proved += u64::from(check(&case, &plan));
    }
    assert!(proved * 48 > seeds().end, "only {proved} were proved");
}

/// The same links and costs, for the brute force that works in whole numbers.
pub(crate) fn whole_case(network: &Network, weights: Vec<i64>) -> owatree_tests::Case {
    let costs = network
        .small_costs()
        .unwrap()
        .iter()
        .map(|&cost| cost.into())
        .collect();
    let (ends, scenarios) = (network.ends().to_vec(), network.scenarios().len());
    owatree_tests::Case::new(
        network.node_count(),
        ends,
        scenarios,
        costs,
        Formula::Owa(weights),
    )
}

/// Samples with nothing in common need many columns, and so the splits and the descent.
#[test]
fn independent_samples_give_the_best_trees() {
    for seed in 0..6 {
        let (network, is_odd) = (
            Family::Clique.generate(6, 300, seed).unwrap(),
            seed % 2 == 1,
        );
        let mut case = whole_case(
            &network,
            (0..300).map(|rank| i64::from(rank < 15)).collect(),
        );
        let mut request = Request::new().weights("cvar:0.95".parse().unwrap()).best(3);
        (case.maximize, request) = (is_odd, request.maximize(is_odd));
        if seed >= 4 {
            (case.max_degree, request) = (Some(2), request.max_degree(2));
        }
        let plan = request.solve(&network).unwrap();
        let values: Vec<_> = (plan.alternatives().iter())
            .map(|tree| tree.value() * &15.into())
            .collect();
        let best: Vec<_> = (brute::all_trees(&case)[..3].iter())
            .map(|tree| Figure::from(tree.value as i64))
            .collect();
        assert_eq!(
            (plan.status(), values),
            (Status::Optimal, best),
            "seed {seed}"
        );
    }
}

#[test]
fn the_tail_follows_the_importance() {
    let folder = Folder::with("source,target,calm,rain,storm\na,b,10,20,100\n");
    assert_eq!(
        folder.solve("--weights cvar:0.5")["value"]
            .as_f64()
            .unwrap()
            .round(),
        73.0
    );
    // The worst 5% are all of the storm's 3%, and 2% of rain.
    assert_eq!(
        folder.solve("--weights cvar:0.95 --importance 90,7,3")["value"],
        68
    );
    (folder.run("solve net.csv --weights cvar:95")).assert_ends(2, "from 0 to under 1");
}

#[test]
fn thousands_of_scenarios_need_weights_that_never_rise() {
    let folder = Folder::with("");
    folder.write("net.csv", &folder.run("generate geometric 4 4000 1").stdout);
    assert_eq!(
        folder.solve("--weights cvar:0.99")["totals"]
            .as_array()
            .unwrap()
            .len(),
        4000
    );
    assert!(
        folder
            .run("solve net.csv --weights worst")
            .stdout
            .lines()
            .count()
            < 30
    );
    folder.solve("--root 1 --weights mean -o plan.csv");
    folder
        .run("evaluate net.csv --root 1 --weights mean --tree plan.csv --json")
        .tree();
    for options in ["median", "leximax", "hurwicz:0.5"] {
        (folder.run(&format!("solve net.csv --weights {options}"))).assert_ends(2, "never rise");
    }
    (folder.run("solve net.csv --weights worst --method mip")).assert_ends(2, "more than 256");
    (folder.run("generate clique 4 4001 1")).assert_ends(2, "limit of 4000 scenarios");
}
