//! Direction, stretch, degree and the table of nodes, and delivery in the reports.

use serde_json::json;

use crate::command::{Folder, number, rows};

const RING: &str = "source,target,cost\ng,a,10\na,b,10\nb,c,10\nc,g,25\n";
const STAR: &str = "source,target,cost\ng,a,1\ng,b,1\ng,c,1\na,b,5\nb,c,6\n";
const ARCS: &str = "source,target,cost\na,g,1\ng,a,2\nb,a,3\nb,g,9\ng,b,4\n";

#[test]
fn arcs_are_used_and_named_one_way() {
    let folder = Folder::with(ARCS);
    for (options, expected) in [
        ("up", [1, 3]),
        ("down", [2, 5]),
        ("down --forbid g,a", [3, 5]),
        ("up --require b,g", [1, 4]),
    ] {
        assert_eq!(
            rows(&folder.solve(&format!("--root g --directed {options}"))),
            expected
        );
    }
    let up = "net.csv --root g --directed up";
    (folder.run(&format!("solve {up} --forbid a,b"))).assert_ends(2, "no link from \"a\" to \"b\"");
    folder.write("tree.csv", "source,target\ng,a\nb,a\n");
    (folder.run(&format!("evaluate {up} --tree tree.csv")))
        .assert_ends(0, "from \"g\" to \"a\" (row 2) the wrong way");
    for file in ["plan.json", "plan.csv"] {
        folder
            .run(&format!("solve {up} -o {file}"))
            .assert_ends(0, "");
        assert_eq!(
            folder.solve(&format!("--root g --directed up --current {file}"))["changes"],
            0
        );
    }
}

#[test]
fn a_directed_forest_has_as_few_roots_as_will_do() {
    let folder = Folder::with("source,target,cost\ng,a,1\nx,a,1\ny,x,1\n");
    let plan = folder.solve("--root g --directed down --forest");
    assert_eq!(plan["parents"]["x"], "y");
    assert_eq!(rows(&plan).len(), 2);
}

#[test]
fn a_cell_replaces_the_general_limit() {
    let folder = Folder::with(STAR);
    for (options, table, value) in [
        ("--max-degree 2", "max_degree\na,", 7),
        ("--max-degree 2", "max_degree\ng,3", 3),
        ("--root g --max-children 1", "max_children\ng,3", 3),
        ("--root g --max-children 3", "max_children\ng,1", 12),
        ("--root a --max-depth 1", "max_depth\nc,2", 7),
        ("--objective paths", "root,traffic\ng,yes,\na,,10", 12),
    ] {
        folder.write("nodes.csv", &format!("node,{table}\n"));
        assert_eq!(
            folder.solve(&format!("--nodes nodes.csv {options}"))["value"],
            value,
            "{table}"
        );
    }
}

#[test]
fn traffic_and_names_reach_the_reports() {
    let folder = Folder::with("source,target,cost\ng,45,1\n45,b,1\nb,c,1\ng,d,1\nd,e,1\n");
    folder.write(
        "nodes.csv",
        "node,root,traffic,name\ng,1,,\n45,,,barn\ne,,7.5,\n",
    );
    let plan = folder.solve("--nodes nodes.csv");
    assert_eq!(plan["critical_nodes"], json!(["d", "45", "b"]));
    assert_eq!(
        plan["weak_points"][1],
        json!({"node": "d", "nodes_cut_off": 1, "traffic_cut_off": 7.5})
    );
    assert_eq!(
        json!([plan["routes"][1]["name"], plan["routes"][1]["load"]]),
        json!(["barn", 2])
    );
    let text = folder.run("solve net.csv --nodes nodes.csv").stdout;
    assert!(text.contains("2  relay 45 (barn)"), "{text}");
}

#[test]
fn what_cannot_be_met_is_named() {
    for (network, options, exit, words) in [
        (RING, "--max-stretch 2", 2, "--max-stretch needs a --root"),
        (ARCS, "--directed up", 2, "--directed needs a --root"),
        (RING, "--root g --max-stretch 0.1", 2, "at least 1"),
        (
            RING,
            "--root g --max-stretch 2 --maximize",
            2,
            "cannot go with --maximize",
        ),
        (
            "u,v,w\ng,a,-1\n",
            "--root g --max-stretch 2",
            2,
            "--max-stretch takes no negative costs",
        ),
        (RING, "--max-degree 2 --method mip", 2, "degree"),
        (
            ARCS,
            "--root g --directed up --method bb-image",
            2,
            "--directed",
        ),
        (
            RING,
            "--nodes nodes.csv",
            2,
            "max_depth in --nodes needs a --root",
        ),
        (
            ARCS,
            "--root g --nodes nodes.csv",
            2,
            "--nodes: there is no node \"c\"",
        ),
        (
            RING,
            "--root a --nodes nodes.csv",
            3,
            "max_depth in --nodes (1) cannot be met: \"c\" is at least 2",
        ),
        (RING, "--max-degree 1", 3, "room for only 2 of the 3 links"),
        (
            STAR,
            "--max-degree 2 --forbid 4 --forbid 5 --root a",
            3,
            "\"g\" needs 3 links",
        ),
        (
            RING,
            "--root g --max-stretch 1.5 --leaf a",
            3,
            "\"b\" costs at least 35 over all scenarios, where 30",
        ),
        (
            RING,
            "--root g --max-stretch 1.1 --require b,c",
            3,
            "no tree obeys --max-stretch 1.1 and --require",
        ),
        (
            ARCS,
            "--root a --directed down --forbid g,b",
            3,
            "joins a root and \"b\"",
        ),
        (
            ARCS,
            "--root g --directed up --require g,a",
            3,
            "gives \"g\" one parent too many",
        ),
    ] {
        let folder = Folder::with(network);
        folder.write("nodes.csv", "node,max_depth\nc,1\n");
        folder
            .run(&format!("solve net.csv {options}"))
            .assert_ends(exit, words);
    }
}

/// The huge cost has the others rounded to whole numbers, in which both ways to `b` cost 2.
#[test]
fn rounding_lets_no_long_path_through() {
    let folder = Folder::with("source,target,cost\ng,a,1.4\na,b,1.4\ng,b,2.5\ng,a,1e17\n");
    assert_eq!(rows(&folder.solve("--root g --max-stretch 1.12")), [1, 2]);
    let plan = folder.solve("--root g --max-stretch 1.11");
    assert_eq!(
        (rows(&plan), &plan["status"]),
        (vec![1, 3], &json!("optimal"))
    );
    (folder.run("solve net.csv --root g --max-stretch 1.11 --require a,b"))
        .assert_ends(3, "--max-stretch 1.11");
}

#[test]
fn what_reaches_only_a_stand_in_root_is_lost() {
    let folder = Folder::with("source,target,scenario,pdr\na,g,day,0.5\nx,y,day,1\n");
    let plan = folder.solve("--root g --forest --tries 1");
    let day = &plan["delivery"][0];
    assert_eq!(day["cut_off"], json!(["x", "y"]));
    assert!((number(&day["mean"]) - 0.25 / 3.0).abs() < 1e-9, "{day}");
    assert_eq!(number(&day["transmissions"]), 4.0);
}

#[test]
fn delivery_follows_from_the_ratios() {
    let folder =
        Folder::with("source,target,channel,pdr\na,g,11,0.5\na,g,12,1\nb,a,11,0.8\nb,a,12,0\n");
    let options = "--root g --directed up --tries 2";
    let plan = folder.solve(options);
    let [open, jammed, hopping] = [&plan["delivery"][0], &plan["delivery"][1], &plan["hopping"]];
    for (figure, expected) in [
        (&plan["routes"][2]["delivery"][0], 0.96 * 0.75),
        (&plan["routes"][2]["hopping_delivery"], 0.64 * 0.9375),
        (&open["mean"], (0.75 + 0.72) / 2.0),
        (
            &open["transmissions"],
            (1.5 + 1.2 + 0.96 * 1.5) / (0.75 + 0.72),
        ),
        (&jammed["transmissions"], 1.0 + 2.0),
        (&hopping["worst"], 0.6),
        (
            &hopping["transmissions"],
            (1.25 + 1.6 + 0.64 * 1.25) / (0.9375 + 0.6),
        ),
    ] {
        assert!(
            (number(figure) - expected).abs() < 1e-9,
            "{figure} for {expected}"
        );
    }
    assert_eq!(
        json!([open["cut_off"], jammed["cut_off"], hopping["worst_node"]]),
        json!([[], ["b"], "b"])
    );
    let text = folder.run(&format!("solve net.csv {options}")).stdout;
    assert!(
        text.contains(
            "50.0% of packets arrive, at 3.00 transmissions each; nothing arrives for 1 node"
        ),
        "{text}"
    );

    folder.write(
        "net.csv",
        "source,target,scenario,pdr\ng,a,day,0.5\na,b,day,0.8\n",
    );
    let plan = folder.solve("--root g --directed down --tries 2");
    let transmissions = number(&plan["delivery"][0]["transmissions"]);
    assert!((transmissions - (1.5 + 1.5 + 0.75 * 1.2) / 1.47).abs() < 1e-9);
    assert!(plan.get("hopping").is_none());
    assert!(
        Folder::with(RING)
            .solve("--root g")
            .get("delivery")
            .is_none()
    );
}

#[test]
fn long_host_names_keep_the_columns_in_line() {
    let folder = Folder::with(RING);
    folder.write("nodes.csv", &format!("node,name\na,{}\n", "h".repeat(63)));
    let text = folder
        .run("solve net.csv --root g --nodes nodes.csv")
        .stdout;
    let table = text.lines().skip_while(|line| !line.starts_with("Node "));
    let widths: Vec<_> = table.take(5).map(str::len).collect();
    assert_eq!(widths, [widths[0]; 5], "{text}");
}
