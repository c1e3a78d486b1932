//! Files that are easy to read as another problem than the user's, and what the reports say of them.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::command::{Folder, Ran, number};

fn case(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/solve/misread");
    fs::read_to_string(folder.join(name)).unwrap()
}

/// The case is called `net.csv`, since only its contents may tell its format.
fn solve(name: &str, options: &str) -> Ran {
    Folder::with(&case(name)).run(&format!("solve net.csv --json {options}"))
}

fn has_note(plan: &Value, words: &str) -> bool {
    let notes = plan["notes"].as_array().unwrap();
    notes
        .iter()
        .any(|note| note.as_str().unwrap().contains(words))
}

/// Ours, and the further ones beside the checkout if they are there.
#[test]
fn every_case_has_its_answer() {
    let host = Path::new(env!("CARGO_MANIFEST_DIR"));
    assert_answers(&host.join("tests/solve/misread"));
    let further = host.join("../../shared/cases/reading");
    if further.exists() {
        assert_answers(&further);
    }
}

fn assert_answers(cases: &Path) {
    let answers = fs::read_to_string(cases.join("answers.tsv")).unwrap();
    assert!(answers.lines().count() > 30);
    for line in answers
        .lines()
        .skip(1)
        .filter(|line| !line.contains("\tpython\t"))
    {
        let [file, options, exits, value, parent, ref says @ .., _] =
            line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{line}");
        };
        let folder = Folder::with("");
        for side in options.split(' ').filter(|word| cases.join(word).is_file()) {
            fs::copy(cases.join(side), folder.path(side)).unwrap();
        }
        fs::copy(cases.join(file), folder.path("net.csv")).unwrap();
        let ran = folder.run(&format!("solve net.csv --json {options}"));
        assert!(
            exits.contains(&ran.exit.to_string()),
            "{line}: {}",
            ran.stderr
        );
        if ran.exit != 0 {
            assert!(
                ran.stderr.contains(says.first().unwrap_or(&" --")),
                "{line}: {}",
                ran.stderr
            );
            continue;
        }
        let plan = ran.json();
        assert_eq!(plan["status"], "optimal", "{line}");
        assert!(
            value.is_empty() || plan["value"] == value.parse::<Value>().unwrap(),
            "{line}"
        );
        if let Some((node, parent)) = parent.split_once('=') {
            assert_eq!(plan["parents"][node], parent, "{line}");
        }
        for note in ran
            .stderr
            .lines()
            .filter_map(|line| line.strip_prefix("note: "))
        {
            assert!(has_note(&plan, note), "{line}: {note}");
        }
    }
}

#[test]
fn a_report_opens_with_what_was_read() {
    let folder = Folder::with("km,mast,peer\n3,a,b\n");
    folder.solve("--source mast --target 3 -o plan.html");
    let ran = folder.run("solve net.csv --source mast --target 3");
    let read = "Read a table of links from column 2 (\"mast\") to column 3 (\"peer\"), with costs for \"km\".";
    assert_eq!(ran.stdout.lines().next(), Some(read));
    assert!(
        folder
            .read("plan.html")
            .contains("<p>Read a table of links from column 2")
    );
}

#[test]
fn a_side_table_drops_no_column_and_takes_no_total_for_a_node() {
    let folder = Folder::with("source,target,x\ng,a,1\ng,b,1\n");
    folder.write("by-time.csv", "node,day,night\na,2,9\n");
    folder.write("nodes.csv", "node,traffic\na,2\nb,3\nTotal,5\n");
    assert_eq!(
        folder.solve("--root g --objective paths --nodes nodes.csv")["value"],
        5
    );
    let ran = folder.run("solve net.csv --root g --objective paths --traffic by-time.csv");
    ran.assert_ends(2, "column 3 holds numbers too");
}

#[test]
fn a_rounded_best_total_is_not_taken_for_exact() {
    let plan = solve("regret-rounded.csv", "--root r --max-children 1 --regret").tree();
    let found = ["status", "totals", "best_totals", "value"].map(|field| &plan[field]);
    assert_eq!(json!(found), json!(["optimal", [19.2], [19.2], 0]));
}

#[test]
fn a_stopped_regret_search_has_no_value() {
    let folder = Folder::with(include_str!("../../../docs/examples/farm.csv"));
    let options = "--root gateway --max-children 2 --objective paths --regret --weights worst";
    assert_eq!(folder.solve(options)["value"], 12);
    let plan = folder.solve(&format!("{options} --node-limit 1 -o plan.txt"));
    for field in ["value", "gap", "regrets", "best_totals"] {
        assert_eq!(plan.get(field), Some(&Value::Null), "{field}");
    }
    assert!(number(&plan["bound"]) <= 12.0 && plan["status"] == "feasible");
    assert!(
        folder
            .read("plan.txt")
            .contains("\nFeasible: value unknown")
    );
}

#[test]
fn the_worst_total_is_not_all_that_counts() {
    let plan = solve("dominated.csv", "--weights worst").tree();
    assert_eq!(plan["totals"], json!([12, 17, 12]));
}

#[test]
fn a_quality_stays_as_it_is_for_gains_or_when_called_a_cost() {
    for (file, most, least) in [
        ("quality-pdr.csv", 1.98, 1.09),
        ("quality-lqi.csv", 490.0, 245.0),
        ("quality-snr.csv", 19.0, -9.0),
        ("records.jsonl", 1.98, 1.09),
    ] {
        assert_eq!(
            number(&solve(file, "--maximize").tree()["value"]),
            most,
            "{file}"
        );
        assert_eq!(
            number(&solve(file, "--measure cost").tree()["value"]),
            least,
            "{file}"
        );
    }
}

#[test]
fn babel_s_qualities_are_its_costs() {
    let plan = solve("meshviewer-babel.json", "--gateways --objective paths").tree();
    assert_eq!(
        (&plan["parents"]["b"], &plan["value"]),
        (&json!("a"), &json!(768))
    );
}

#[test]
fn a_dropped_node_is_in_every_report_and_may_be_named() {
    let folder = Folder::with(&case("lost-node.csv"));
    folder.write("traffic.csv", "node,traffic\na,2\nb,5\nTotal,7\n");
    let plan = folder.solve(
        "--root gw --root b --leaf b --forbid a,b --objective paths --traffic traffic.csv -o plan.html -o plan.txt",
    );
    assert_eq!(
        (&plan["dropped_nodes"], &plan["value"]),
        (&json!(["b"]), &json!(262))
    );
    for words in [
        "delivery ratios",
        "nodes that were left out",
        "line 4: skipped the totals",
    ] {
        assert!(
            has_note(&plan, words) && folder.read("plan.html").contains(words),
            "{words}"
        );
    }
    for report in ["plan.html", "plan.txt"] {
        assert!(
            folder
                .read(report)
                .contains("leaves out 1 node of the input: b.")
        );
    }
    for options in ["--root b", "--require a,b"] {
        let ran = folder.run(&format!("solve net.csv {options}"));
        ran.assert_ends(2, "\"b\" was left out, since it has no usable link");
    }
    assert_eq!(
        solve("dominated.csv", "").tree()["dropped_nodes"],
        json!([])
    );
    assert_eq!(
        solve("dominated.csv", "--exclude 3").tree()["dropped_nodes"],
        json!(["3"])
    );
}

#[test]
fn messages_name_the_true_cause() {
    solve(
        "meshviewer-filtered-gateway.json",
        "--link-types wifi --forest --gateways",
    )
    .assert_ends(2, "\"g\" since --link-types");
    let plan = solve("weights-line.in", "").tree();
    assert!(has_note(
        &plan,
        "line 2: \"0.5 0.5 0 0 0\"; if these are weights"
    ));
}
