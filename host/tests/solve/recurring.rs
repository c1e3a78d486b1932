//! A job that runs every hour, on a network that loses links and nodes.

use owatree::read::ReadOptions;
use owatree::{Request, State};
use serde_json::json;

use crate::command::{Folder, rows};

const BEFORE: &str = "source,target,cost\ng,a,10\na,b,10\nb,c,10\nc,g,11\nc,d,1\n";
const WITHOUT_A: &str = "source,target,cost\nb,c,10\nc,g,11\nc,d,1\n";

#[test]
fn the_state_is_the_present_tree_and_then_the_new_one() {
    for file in ["state", "state.csv"] {
        let folder = Folder::with(BEFORE);
        let hourly = format!("--root g --state {file} --min-gain 10% --max-changes 1");
        assert!(folder.solve(&hourly).get("changes").is_none());
        for (cost, changes, value) in [(9, 0, 31), (1, 1, 22), (11, 0, 32)] {
            folder.write("net.csv", &BEFORE.replace("c,g,11", &format!("c,g,{cost}")));
            let plan = folder.solve(&hourly);
            assert_eq!(
                json!([plan["changes"], plan["value"]]),
                json!([changes, value]),
                "{file}"
            );
        }
    }
}

#[test]
fn a_step_over_a_link_in_use_is_no_new_link() {
    let folder = Folder::with("source,target,cost\ng,a,9\na,b,1\ng,b,1\n");
    folder.write("old.csv", "source,target\ng,a\na,b\n");
    let ran = folder.run("solve net.csv --root g --current old.csv");
    for words in [
        "with 1 new link, in 2 steps.",
        "1. b takes parent g (row 3) in place of a",
        "2. a takes parent b (row 2, already in use) in place of g",
    ] {
        assert!(ran.stdout.contains(words), "{}", ran.stdout);
    }
}

#[test]
fn a_run_without_a_tree_leaves_the_state() {
    let folder = Folder::with(BEFORE);
    folder
        .run("solve net.csv --state new.json --max-degree 1")
        .assert_ends(3, "");
    assert!(!folder.path("new.json").exists());
    folder.solve("--state plan.json");
    folder.write("other.csv", "source,target\nx,y\n");
    let files = ["plan.json", "other.csv", "net.csv"];
    let before = files.map(|file| folder.read(file));
    for (options, exit, words) in [
        ("plan.json --max-degree 1", 3, "infeasible"),
        ("plan.json --root z", 2, "no node"),
        ("plan.json --current other.csv", 2, "give one of them"),
        ("plan.json -o ./plan.json", 2, "leave it out of --output"),
        ("net.csv", 2, "also an input"),
        ("other.csv", 2, "names no node of this network"),
    ] {
        (folder.run(&format!("solve net.csv --state {options}"))).assert_ends(exit, words);
        assert_eq!(files.map(|file| folder.read(file)), before);
    }
}

#[test]
fn a_state_that_is_no_tree_is_refused_under_its_own_name() {
    let folder = Folder::with(BEFORE);
    folder.write("plan.csv", BEFORE);
    (folder.run("solve net.csv --state plan.csv")).assert_ends(2, "--state: it is not a tree");
    assert_eq!(folder.read("plan.csv"), BEFORE);
}

#[test]
fn options_may_name_what_has_gone() {
    let folder = Folder::with(WITHOUT_A);
    folder.write("traffic.csv", "node,traffic\na,5\n");
    folder.write("nodes.csv", "node,leaf\na,yes\n");
    folder.write("before.csv", BEFORE);
    for option in [
        "--leaf a",
        "--traffic traffic.csv",
        "--nodes nodes.csv",
        "--root a",
        "--forbid a,b",
        "--require a,b",
    ] {
        let options = format!("--root g --objective paths {option}");
        (folder.run(&format!("solve net.csv {options}"))).assert_ends(2, "no node \"a\"");
        for command in ["solve", "export --to lp"] {
            (folder.run(&format!("{command} net.csv {options} --ignore-absent")))
                .assert_ends(0, "the input lacks");
        }
        let exit = if option.starts_with("--require") {
            2
        } else {
            0
        };
        (folder.run(&format!("solve before.csv --exclude a {options}")))
            .assert_ends(exit, "left out");
    }
    folder
        .run("solve net.csv --root a --ignore-absent")
        .assert_ends(2, "no node \"a\"");
}

#[test]
fn an_old_plan_that_misses_nodes_has_no_value() {
    let folder = Folder::with("source,target,cost\ng,e,2\ng,a,10\na,b,10\nb,c,10\nc,g,11\n");
    folder.solve("--root g -o plan.json");
    folder.write("net.csv", "source,target,cost\nb,c,10\nc,g,11\ng,e,3\n");
    let command = "evaluate net.csv --root g --tree plan.json";
    let plan = folder.run(&format!("{command} --json")).tree();
    assert_eq!(
        json!([
            plan["status"],
            plan["value"],
            plan["gap"],
            plan["totals"],
            plan["partial"]
        ]),
        json!(["feasible", null, null, [], {"nodes": 2, "value": 3, "totals": [3]}])
    );
    assert_eq!(
        json!([plan["gone_nodes"], plan["cut_off"]]),
        json!([["a"], ["b", "c"]])
    );
    assert_eq!(
        plan["gone_edges"][1],
        json!({"source": "a", "target": "b", "row": 3})
    );
    assert_eq!(
        (rows(&plan), &plan["baselines"]["current"]["value"]),
        (vec![3], &json!(24))
    );
    let ran = folder.run(&format!(
        "{command} -o left.html -o left.svg -o left.dot -o left.csv"
    ));
    ran.assert_ends(0, "leaves 2 nodes cut off: \"b\", \"c\"");
    assert!(
        ran.stdout
            .contains("\nBroken: the tree misses 2 of the 4 nodes")
    );
}

#[test]
fn the_nodes_that_an_old_plan_misses_deliver_nothing() {
    let log = "source,target,channel,pdr\na,g,11,0.5\na,g,12,1\nb,g,11,0.1\nb,g,12,0.1\n";
    let folder = Folder::with(&format!("{log}b,a,11,1\nb,a,12,1\n"));
    let options = "--root g --directed up --tries 1";
    assert_eq!(
        folder.solve(&format!("{options} -o plan.json"))["parents"]["b"],
        "a"
    );
    folder.write("net.csv", log);
    let command = format!("evaluate net.csv --tree plan.json {options}");
    let plan = folder.run(&format!("{command} --json")).tree();
    assert_eq!(
        json!([
            plan["delivery"][0]["mean"],
            plan["delivery"][1]["cut_off"],
            plan["hopping"]["mean"]
        ]),
        json!([0.25, ["b"], 0.375])
    );
    let text = folder.run(&format!("{command} -o left.html")).stdout;
    assert!(
        text.contains("25.0% of packets arrive")
            && folder.read("left.html").contains("25.0% of packets"),
        "{text}"
    );
}

#[test]
fn an_old_plan_that_only_lost_leaves_is_scored_whole() {
    let folder = Folder::with(&BEFORE.replace("c,d,1\n", ""));
    folder.write("tree.csv", "node,parent\na,g\nb,a\nc,g\nd,c\n");
    let command = "evaluate net.csv --root g --tree tree.csv --json";
    folder
        .run(command)
        .assert_ends(2, "--ignore-absent scores the rest");
    let plan = folder.run(&format!("{command} --ignore-absent")).tree();
    assert_eq!(
        json!([plan["value"], plan["gone_nodes"], plan["cut_off"]]),
        json!([31, ["d"], []])
    );
}

#[test]
fn the_routes_in_use_come_from_a_snapshot() {
    let folder = Folder::with("");
    let links = [["g", "a"], ["a", "b"], ["g", "b"]]
        .map(|[source, target]| json!({"source": source, "target": target, "source_tq": 1, "target_tq": 1, "type": "wifi"}));
    for (hop, value, cut_off) in [
        (json!("a"), json!(384), json!([])),
        (json!(null), json!(null), json!(["b"])),
    ] {
        let nodes = json!([
            {"node_id": "g", "is_online": true, "is_gateway": true},
            {"node_id": "a", "is_online": true, "gateway_nexthop": "g"},
            {"node_id": "b", "is_online": true, "gateway_nexthop": hop},
        ]);
        folder.write(
            "mesh.json",
            &json!({"nodes": nodes, "links": links}).to_string(),
        );
        for directed in ["", "--directed down"] {
            let command = "evaluate mesh.json --tree mesh.json --gateways --objective paths --json";
            let plan = folder.run(&format!("{command} {directed}")).tree();
            assert_eq!(
                json!([plan["value"], plan["cut_off"], plan["bound"]]),
                json!([value, cut_off, 256])
            );
        }
    }
}

#[test]
fn a_run_is_refused_while_another_has_the_state() {
    let folder = Folder::with(BEFORE);
    folder.solve("--state plan.json");
    let before = folder.read("plan.json");
    let network = ReadOptions::new().read_bytes("net.csv", WITHOUT_A);
    let (network, state) = (
        network.unwrap().network,
        State::open(folder.path("plan.json")).unwrap(),
    );
    let request = state.resume(Request::new(), &network).unwrap();
    (folder.run("solve net.csv --state ./plan.json")).assert_ends(1, "another run is using it");
    folder.solve("--state other.json");
    assert_eq!(folder.read("plan.json"), before);

    state.save(&request.solve(&network).unwrap()).unwrap();
    assert_eq!(folder.solve("--state plan.json")["changes"], 2);
}

#[test]
fn a_csv_state_that_is_cut_short_is_refused_and_kept() {
    for options in ["--state plan.csv", "--state plan.csv --root g"] {
        let folder = Folder::with(BEFORE);
        folder.solve(options);
        let whole = folder.read("plan.csv");
        for length in whole.find('\n').unwrap()..whole.len() - 1 {
            folder.write("plan.csv", &whole[..length]);
            (folder.run(&format!("solve net.csv {options}"))).assert_ends(2, "cut short");
            assert_eq!(folder.read("plan.csv"), whole[..length]);
        }
    }
}

#[test]
fn what_a_killed_run_leaves_goes_with_the_next() {
    let folder = Folder::with(BEFORE);
    folder.write("hard.csv", &folder.run("generate clique 60 30 1").stdout);
    let mut killed = folder
        .command("solve hard.csv --state plan.json")
        .spawn()
        .unwrap();
    while !folder.path(".plan.json.owatree-lock").exists() {
        assert!(killed.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    killed.kill().unwrap();
    killed.wait().unwrap();
    folder.write(".plan.json.owatree-draft", "{\"format_ver");
    folder.solve("--state plan.json");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[test]
#[cfg(unix)]
fn a_replaced_file_keeps_its_owner_and_mode() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

    let folder = Folder::with(BEFORE);
    let path = folder.path("plan.json");
    folder.write("plan.json", "");
    // Only root can, and otherwise the owner is this user.
    let _ = chown(&path, Some(1234), Some(5678));
    std::fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
    let facts = || {
        path.metadata()
            .map(|it| (it.uid(), it.gid(), it.mode()))
            .unwrap()
    };
    let before = facts();
    folder.solve("--state plan.json");
    assert_eq!(facts(), before);
}

#[test]
fn an_empty_path_is_refused_before_the_search() {
    let folder = Folder::with(BEFORE);
    for flag in ["--state", "--certificate", "--current"] {
        folder
            .run(&format!("solve net.csv {flag}="))
            .assert_ends(2, flag);
    }
}

#[test]
fn a_state_that_is_cut_inside_its_header_is_refused() {
    let folder = Folder::with("u,v,day\ng,a,1\n");
    folder.write("plan.csv", "source,target,row,day,node,par");
    folder
        .run("solve net.csv --root g --state plan.csv")
        .assert_ends(2, "cut off");
}
