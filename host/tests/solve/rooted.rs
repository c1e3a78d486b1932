//! An operator's work: roots, forests, the present tree and `evaluate`.

use serde_json::json;

use crate::command::{Folder, rows};

const RING: &str = "source,target,day,night\ng,a,10,10\na,b,10,10\nb,c,30,30\nc,g,29,29\n";

#[test]
fn tied_trees_are_made_shallow() {
    let mut network = "source,target,day,night\n".to_owned();
    for (one, other) in (1..8)
        .map(|node| (node - 1, node))
        .chain((2..8).map(|node| (node, 0)))
    {
        network += &format!("{one},{other},1,2\n");
    }
    assert_eq!(Folder::with(&network).solve("--root 0")["depth"], 1);
}

#[test]
fn traffic_is_read_as_people_save_it() {
    let folder = Folder::with(RING);
    for table in [
        "node,traffic\nb,2.5\n",
        "b,5/2\n",
        "Traffic;Node\n2,5;b\n",
        "name\tpackets\nb\t2.5\n",
    ] {
        folder.write("traffic.csv", table);
        assert_eq!(
            folder.solve("--root g --objective paths --traffic traffic.csv")["value"],
            89,
            "{table}"
        );
    }
}

#[test]
fn weak_points_are_named() {
    let folder = Folder::with(&format!("{RING}b,far,5,2048\n"));
    let plan = folder.solve("--root g --dead-cost 2048");
    assert_eq!(
        plan["parents"],
        json!({"a": "g", "b": "a", "c": "g", "far": "b"})
    );
    assert_eq!(
        plan["critical_edges"],
        json!([{"source": "b", "target": "far", "row": 5}])
    );
    assert_eq!(plan["critical_nodes"], json!(["b"]));
    assert_eq!(plan["without_backup"], json!(["a", "far"]));
    assert_eq!(plan["dead_edges"][0]["scenarios"], json!(["night"]));
    assert!(
        folder
            .run("solve net.csv --root g --dead-cost 2048")
            .stdout
            .contains("dead: b - far (row 5) in [night]")
    );
}

#[test]
fn a_forest_has_a_tree_in_each_part() {
    let folder = Folder::with("source,target,s1,s2\na,b,1,1\nc,d,2,2\n");
    folder
        .run("solve net.csv")
        .assert_ends(3, "2 parts: {a, b}, {c, d}");
    assert_eq!(folder.solve("--forest")["value"], 3);
    assert_eq!(
        folder.solve("--root b --root d")["parents"],
        json!({"a": "b", "c": "d"})
    );
    let plan = folder.solve("--forest --root b --objective paths");
    assert_eq!(plan["edges"], folder.solve("--forest --root b")["edges"]);
    assert_eq!(plan["parents"], json!({"a": "b", "d": "c"}));
    assert!(plan["notes"][0].as_str().unwrap().ends_with("\"c\""));
}

#[test]
fn limits_hold_in_a_part_without_a_root() {
    let folder = Folder::with("source,target,cost\ng,a,1\nx,y,1\ny,z,1\n");
    assert_eq!(
        folder.solve("--forest --root g --leaf x --max-depth 1")["parents"],
        json!({"a": "g", "x": "y", "z": "y"})
    );
    folder
        .run("solve net.csv --forest --root g --max-depth 1")
        .assert_ends(3, "naming a --root in each part");
}

#[test]
fn the_present_tree_stays_unless_the_gain_is_worth_it() {
    let folder = Folder::with(RING);
    folder.write("now.csv", "source,target\ng,a\na,b\nb,c\n");
    for (options, status, value, changes) in [
        ("", "optimal", 49, 1),
        ("--min-gain 2%", "optimal", 49, 1),
        ("--min-gain 2.01%", "feasible", 50, 0),
        ("--min-gain 1.5", "feasible", 50, 0),
        ("--max-changes 0", "optimal", 50, 0),
        ("--min-gain 50% --root g --max-depth 2", "optimal", 49, 1),
    ] {
        let plan = folder.solve(&format!("--current now.csv {options}"));
        assert_eq!(
            json!([plan["status"], plan["value"], plan["changes"]]),
            json!([status, value, changes]),
            "{options}"
        );
    }
}

#[test]
fn ties_cause_no_changes() {
    let folder = Folder::with("source,target,cost\na,b,1\nb,c,1\na,c,1\nc,d,1\nb,d,5\n");
    for (present, expected) in [
        ("a,b\nb,c", [1, 2, 4]),
        ("a,c\nb,c", [2, 3, 4]),
        ("a,b\na,c", [1, 3, 4]),
    ] {
        folder.write("now.csv", &format!("source,target\n{present}\nb,d\n"));
        assert_eq!(rows(&folder.solve("--current now.csv")), expected);
    }
}

#[test]
fn a_broken_tree_is_repaired_and_no_more() {
    let folder = Folder::with(&format!("{RING}new,c,1,1\n"));
    folder.write("now.csv", "node,parent\ng,\nold,g\na,old\nb,a\nc,b\n");
    let ran = folder.run("solve net.csv --json --root g --current now.csv --min-gain 10%");
    ran.assert_ends(0, "no longer has 2 links");
    let plan = ran.json();
    assert_eq!(
        json!([plan["status"], plan["changes"], plan["kept"]]),
        json!(["feasible", 2, true])
    );
    let steps = json!([{"node": "a", "from": "old", "to": "g", "row": 1}, {"node": "new", "from": null, "to": "c", "row": 5}]);
    assert_eq!(plan["steps"], steps);
}

#[test]
fn evaluate_scores_a_tree_beside_the_others() {
    let folder = Folder::with(RING);
    folder.write("mine.csv", "source,target\ng,c\nc,b\nb,a\n");
    let plan = folder
        .run("evaluate net.csv --tree mine.csv --root g --objective paths --json")
        .tree();
    assert_eq!(
        json!([plan["status"], plan["value"], plan["bound"]]),
        json!(["feasible", 157, 59])
    );
    for baseline in ["best", "mean_kruskal", "shortest_paths"] {
        assert_eq!(plan["baselines"][baseline]["value"], 59);
    }
    folder.write("mine.csv", "source,target\ng,c\nb,a\n");
    folder
        .run("evaluate net.csv --tree mine.csv")
        .assert_ends(2, "does not join \"g\" to \"a\", \"b\"");
}

#[test]
fn evaluate_scores_a_tree_that_breaks_a_rule() {
    let folder = Folder::with(RING);
    folder.write("mine.csv", "source,target\ng,a\na,b\ng,c\n");
    for (rule, words, best) in [
        ("--root g --leaf a", "--leaf: \"a\" has 1 child", 69),
        ("--forbid c,g", "--forbid: it has the link", 50),
    ] {
        let command = format!("evaluate net.csv --tree mine.csv {rule}");
        let plan = folder.run(&format!("{command} --json")).tree();
        assert_eq!(
            json!([
                plan["status"],
                plan["value"],
                plan["bound"],
                plan["baselines"]["best"]["value"]
            ]),
            json!(["feasible", 49, best, best])
        );
        assert!(plan["breaks"].as_str().unwrap().starts_with(words));
        let ran = folder.run(&command);
        ran.assert_ends(0, words);
        assert!(ran.stdout.contains("\nNot allowed: value 49"));
    }
}

#[test]
fn a_whole_report_names_every_weak_point() {
    let chain: String = (0..12)
        .map(|node| format!("{node},{},1\n", node + 1))
        .collect();
    let folder = Folder::with(&format!("source,target,cost\n{chain}"));
    let brief = folder.run("solve net.csv --root 0 -o plan.txt");
    assert!(
        brief
            .stdout
            .contains("no alternative to 11 relays and 12 links. The worst 8:")
    );
    assert!(!brief.stdout.contains("(row 12)"));
    assert!(folder.read("plan.txt").contains("link 11 - 12 (row 12)"));
}

#[test]
fn a_present_tree_that_no_repair_saves_is_still_reported() {
    let folder = Folder::with(&format!("{RING}new,c,1,1\n"));
    folder.write("now.csv", "source,target\ng,a\na,b\nb,c\n");
    let ran =
        folder.run("solve net.csv --json --root g --max-depth 3 --current now.csv --min-gain 50%");
    ran.assert_ends(
        0,
        "--min-gain does not apply, since the present tree breaks --max-depth 3",
    );
    assert_eq!(ran.json()["baselines"]["current"]["value"], 51);
}

#[test]
fn evaluate_names_the_line_of_a_link_that_does_not_exist() {
    let folder = Folder::with(RING);
    for (link, words) in [
        ("g,b", "line 3: there is no link"),
        ("g,z", "line 3: there is no node"),
    ] {
        folder.write("mine.csv", &format!("source,target\ng,a\n{link}\n"));
        folder
            .run("evaluate net.csv --tree mine.csv")
            .assert_ends(2, &format!("mine.csv, {words}"));
    }
}
