//! What is printed and what is written.

use std::fs;

use serde_json::json;

use crate::command::{Folder, Ran, rows};

/// Labels that a spreadsheet, a terminal or a careless writer would act on, and parallel links.
const AWKWARD: &str = "source,target,=day,night\n=1+1,\"a,\"\"b\"\"\",5,5\n=1+1,\"a,\"\"b\"\"\",1,2\n@x,=1+1,1,1\n\u{1b}[2J\u{9b}\\,@x,1,1\n@x,Küche,1,1\n";

#[test]
fn the_json_keeps_its_fields() {
    let mut plan = Folder::with("source,target,day,night\na,b,0.1,2\nb,c,0.2,1\n")
        .solve("--weights 0.75,0.25");
    assert!(plan["stats"]["seconds"].is_f64() && plan["stats"]["nodes"].is_u64());
    plan["stats"].take();
    let expected = json!({
        "format_version": 1, "status": "optimal", "stop": "proof", "value": 2.325, "bound": 2.325, "gap": 0,
        "scenarios": ["day", "night"], "totals": [0.3, 3],
        "edges": [
            {"source": "a", "target": "b", "row": 1, "costs": [0.1, 2]},
            {"source": "b", "target": "c", "row": 2, "costs": [0.2, 1]},
        ],
        "baselines": {"mean_kruskal": {"value": 2.325, "totals": [0.3, 3]}},
        "notes": [], "dropped_nodes": [], "stats": null,
    });
    assert_eq!(plan, expected);
}

#[test]
fn the_papers_methods_count_their_phases_even_without_a_search() {
    let ran =
        Folder::with("source,target,cost\na,b,1\nc,d,1\n").run("solve net.csv --json --method mip");
    assert_eq!(ran.exit, 3);
    assert_eq!(ran.json()["stats"]["shaving"], json!({"blue": 0, "red": 0}));
}

#[test]
fn a_printed_bound_never_passes_the_printed_value() {
    let network = "source,target,x,y,z\na,b,50.528382057960044,58.90022579825517,0.034525830151341586\nb,c,1,2,3\nc,d,1,1,1\n";
    let ran = Folder::with(network).run("solve net.csv --json --weights mean");
    let figure = |key: &str| {
        let (_, rest) = ran.stdout.split_once(&format!("\"{key}\": ")).unwrap();
        rest.split(',')
            .next()
            .unwrap()
            .parse::<owatree::Figure>()
            .unwrap()
    };
    assert!(figure("bound") <= figure("value"), "{}", ran.stdout);
}

#[test]
fn the_text_gives_the_verdict_the_totals_the_baseline_and_the_links() {
    let ran = Folder::with("source,target,day,night\ngate,barn,0,7\ngate,barn,4,5\n")
        .run("solve net.csv --weights worst");
    let lines: Vec<_> = ran
        .stdout
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    for line in [
        "Optimal: value 5, proved.",
        "night 5 7",
        "Kruskal on mean costs: 7, 40.0% worse.",
        "gate barn 2 4 5",
    ] {
        assert!(lines.contains(&line.to_owned()), "{}", ran.stdout);
    }
    assert_eq!(ran.stderr, "");
}

#[test]
fn written_trees_read_back() {
    let folder = Folder::with(AWKWARD);
    for root in ["", "--root Küche"] {
        let plan = folder.solve(&format!("{root} -o plan.csv -o plan.JSON"));
        for file in ["plan.csv", "plan.JSON"] {
            let again = folder
                .run(&format!("evaluate net.csv --json --tree {file} {root}"))
                .tree();
            assert_eq!(
                (&again["status"], rows(&again)),
                (&json!("optimal"), rows(&plan))
            );
            assert_eq!(
                folder.solve(&format!("{root} --current {file}"))["steps"],
                json!([])
            );
        }
    }
}

#[test]
fn labels_stay_text() {
    let folder = Folder::with(AWKWARD);
    for options in [
        "",
        "--json",
        "--root @x --best 2 -o plan.csv",
        "--root @x --max-depth 1",
        "--forbid 3",
    ] {
        let ran = folder.run(&format!("solve net.csv {options}"));
        assert!(
            !(ran.stdout + &ran.stderr).contains(['\u{1b}', '\u{9b}']),
            "{options}"
        );
    }
    assert_eq!(folder.solve("")["edges"][2]["source"], "\u{1b}[2J\u{9b}\\");
    let table = folder.read("plan.csv");
    assert!(
        !table
            .split([',', '\n'])
            .any(|cell| cell.starts_with(['=', '@'])),
        "{table}"
    );
}

#[test]
fn no_file_is_lost() {
    let folder = Folder::with(AWKWARD);
    folder.solve("-o plan.csv");
    let plan = folder.read("plan.csv");
    fs::hard_link(folder.path("net.csv"), folder.path("alias.csv")).unwrap();
    for options in [
        "-o net.csv",
        "-o ./alias.csv",
        "--current plan.csv -o plan.csv",
    ] {
        folder
            .run(&format!("solve net.csv {options}"))
            .assert_ends(2, "also an input");
    }
    let input = fs::File::open(folder.path("net.csv")).unwrap();
    Ran::from(
        folder
            .command("solve - -o net.csv")
            .stdin(input)
            .output()
            .unwrap(),
    )
    .assert_ends(2, "also an input");
    folder
        .run("solve net.csv --forbid 3 -o plan.csv")
        .assert_ends(3, "plan.csv was not written");
    assert_eq!(
        (folder.read("net.csv").as_str(), folder.read("plan.csv")),
        (AWKWARD, plan)
    );
    assert_eq!(
        fs::read_dir(folder.path("")).unwrap().count(),
        3,
        "a draft was left behind"
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let ran = Ran::from(
        Folder::with(AWKWARD)
            .command("solve net.csv")
            .stdout(writer)
            .output()
            .unwrap(),
    );
    assert_eq!((ran.exit, ran.stderr.as_str()), (0, ""));
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    let folder = Folder::with("");
    for command in ["", "solve", "evaluate"] {
        assert!(
            folder
                .run(&format!("{command} --help"))
                .stdout
                .contains("Examples:")
        );
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            folder
                .run(&format!("completions {shell}"))
                .stdout
                .contains("max-depth")
        );
    }
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_that_is_not_there_yet_stays_a_link() {
    let folder = Folder::with("source,target,cost\na,b,1\n");
    let link = |target, name| std::os::unix::fs::symlink(target, folder.path(name)).unwrap();
    std::fs::create_dir(folder.path("plans")).unwrap();
    link("plans/latest.csv", "plan.csv");
    link("today.csv", "plans/latest.csv");
    folder.solve("-o plan.csv");
    assert!(folder.path("plan.csv").is_symlink() && folder.path("plans/latest.csv").is_symlink());
    assert!(folder.read("plans/today.csv").contains("a,b"));
    link("loop.csv", "loop.csv");
    folder
        .run("solve net.csv -o loop.csv")
        .assert_ends(2, "form a loop");
}
