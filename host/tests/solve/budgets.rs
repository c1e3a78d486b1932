//! Budgets against brute force, and as the command takes them.

use serde_json::json;

use crate::brute::Case;
use crate::command::{Folder, rows};
use crate::seeded::{check, is, links, seeds};

#[test]
fn budgets_agree_under_any_criterion_and_rules() {
    let (mut proved, mut binding) = (0, 0);
    for (mut case, mut dice) in seeds().map(Case::plain) {
        case.add_any_rules(&mut dice);
        let free = case.trees().len();
        case.add_budgets(&mut dice);
        let network = case.network();
        let plan =
            (case.request().solve(&network)).unwrap_or_else(|error| panic!("{error}: {case:?}"));
        proved += u64::from(check(&case, &plan));
        if let Some(tree) = plan.tree() {
            binding += u64::from(case.trees().len() < free);
            for ((costs, _), spent) in case.budgets.iter().zip(tree.spending()) {
                assert!(
                    is(spent, &case.total(&links(tree), |link| &costs[link])),
                    "{case:?}"
                );
            }
        }
    }
    assert!(
        proved.min(binding) * 8 > seeds().end,
        "{proved} proved, {binding} binding"
    );
}

const PRICED: &str =
    "source,target,day,night,Price\na,b,1,2,900.5\na,b,3,3,300\na,b,2,8,100\nb,c,1,1,0\n";

#[test]
fn a_column_leaves_the_criterion_unless_it_is_named() {
    let folder = Folder::with(PRICED);
    for (options, scenarios, row) in [
        ("--budget price=900.5", json!(["day", "night"]), 1),
        ("--budget price=900.49", json!(["day", "night"]), 2),
        ("--budget price=500 --scenarios day", json!(["day"]), 3),
        ("--budget price=500 --budget night=5", json!(["day"]), 2),
        (
            "--budget night=5 --scenarios price,night",
            json!(["Price", "night"]),
            2,
        ),
    ] {
        let plan = folder.solve(options);
        assert_eq!(
            (&plan["scenarios"], rows(&plan)),
            (&scenarios, vec![row, 4]),
            "{options}"
        );
    }
    assert_eq!(
        folder.solve("--budget price=500")["budgets"],
        json!({"Price": 300})
    );
    let text = folder.run("solve net.csv --budget price=500").stdout;
    assert!(
        text.contains("Budgets: Price 300 of 500.")
            && text.contains("--budget Price=500: its total is 900.5"),
        "{text}"
    );
}

#[test]
fn rules_for_dear_and_missing_costs_pass_a_budget_by() {
    let folder = Folder::with("source,target,day,night,price\na,b,1,,900\na,b,9,9,1\n");
    assert_eq!(
        folder.solve("--budget price=999 --missing worst")["value"],
        1
    );
    (folder.run("solve net.csv --budget price=5 --missing worst --max-cost 5"))
        .assert_ends(3, "no tree's total is below 900");
    (folder.run("solve net.csv --budget night=5 --missing worst"))
        .assert_ends(2, "needs every cost");
}

#[test]
fn what_cannot_have_a_budget_says_so() {
    let folder = Folder::with(PRICED);
    for (options, words) in [
        ("--budget cost=5", "--budget: none is named \"cost\""),
        (
            "--budget cost=5 --scenarios day",
            "--budget: none is named \"cost\"",
        ),
        ("--budget price", "as in delay=0.5"),
        ("--budget price=5 --budget Price=6", "given twice"),
        (
            "--budget price=500 --budget day=9 --budget night=9",
            "leaves no scenario",
        ),
        ("--budget price=500 --method mip", "cannot go with"),
        (
            "--budget price=500 --certificate proof.txt",
            "cannot go with",
        ),
        (
            "--budget price=500 --root a --objective energy",
            "cannot go with",
        ),
    ] {
        folder
            .run(&format!("solve net.csv {options}"))
            .assert_ends(2, words);
    }
    (folder.run("solve net.csv --budget price=200 --budget night=5"))
        .assert_ends(3, "--budget Price=200 and --budget night=5 together");
}

#[test]
fn a_price_stands_beside_delivery_ratios() {
    let folder = Folder::with(
        "source,target,pdr,price\nb,c,1,7\nc,b,1,7\na,b,1,30.5\nb,a,1,30.5\na,c,0.5,2\nc,a,1,2\n",
    );
    for options in ["", "--scenarios pdr"] {
        let plan = folder.solve(&format!("--budget price=20 {options}"));
        assert_eq!(
            (&plan["totals"], &plan["budgets"]),
            (&json!([384]), &json!({"price": 9}))
        );
    }
    folder.write(
        "net.csv",
        "source,target,pdr,price\ne\u{301},b,1,3\n\u{e9},c,1,4\n",
    );
    assert_eq!(folder.solve("--budget price=9")["budgets"]["price"], 7);
    folder.write("net.csv", "source,target,pdr,price\na,b,1,30\nb,a,1,31\n");
    (folder.run("solve net.csv --budget price=40")).assert_ends(2, "the same in all its rows");
}
