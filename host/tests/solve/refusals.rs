//! Bad requests and impossible ones, each with the words that name its cause.

use crate::command::{Folder, rows};

const NETWORK: &str =
    "source,target,day,night\ng,a,1,2\ng,a,2,1\na,b,1,1\nb,c,1,1\nb,d,1,1\nc,d,-1,1\nb,e,1,1\n";

#[test]
fn bad_requests_exit_with_2() {
    let folder = Folder::with(NETWORK);
    folder.write(
        "falls.csv",
        "subset,capacity\nday,0.9\nnight,0.2\nday+night,0.8\n",
    );
    folder.write(
        "masses.csv",
        "subset,mass\nday,0.5\nnight,0.2\nday+night,-0.3\n",
    );
    folder.write("sound.csv", "subset,mass\nday,1\n");
    folder.write("again.csv", "node,traffic\na,2\na,3\n");
    folder.write("vague.csv", "source,target\na,b\ng,a\n");
    folder.write("short.csv", "subset,capacity\nday,0.9\nday+night,1\n");
    folder.write("dusk.csv", "subset,mass\nday+dusk,1\n");
    folder.write("twice.csv", "subset,mass\nday+night,1\nnight+day,1\n");
    folder.write("traffic.csv", "node,traffic\na,2\n");
    folder.write("stranger.csv", "node,traffic\na,2\nz,1\n");
    folder.write("negative.csv", "node,traffic\na,-2\n");
    folder.write("bare.csv", "node,traffic\n");
    folder.write("loop.csv", "source,target\nb,c\nc,d\nd,b\n");
    for (options, words) in [
        ("--weights 1,2,3", "one weight for each scenario: 2, not 3"),
        ("--weights 1,x", "\"x\""),
        ("--weights 1/0,1", "divides by zero"),
        ("--weights wurst", "decreasing, worst"),
        ("--weights worst:3", "from 1 to 2"),
        ("--weights trimmed:1", "leaves none"),
        ("--weights hurwicz:2", "from 0 to 1"),
        ("--weights 9007199254740993,1", "never rounded"),
        ("--importance 1", "2, not 1"),
        ("--importance 0,0", "not all may be zero"),
        (
            "--importance 1,1 --weights leximax",
            "leximax has no weights",
        ),
        (
            "--capacity falls.csv",
            "\"day\" has 0.9, but \"day+night\" has only 0.8",
        ),
        (
            "--capacity masses.csv",
            "\"day\" has 0.5, but \"day+night\" has only 0.4",
        ),
        ("--capacity short.csv", "short.csv: \"night\" is missing"),
        (
            "--capacity dusk.csv",
            "dusk.csv, line 2: \"day+dusk\" is not a subset",
        ),
        (
            "--capacity twice.csv",
            "line 3: the subset \"night+day\" is given twice",
        ),
        (
            "--current vague.csv",
            "vague.csv, line 3: there are several links",
        ),
        (
            "--root g --objective paths --traffic again.csv",
            "again.csv, line 3",
        ),
        ("--capacity traffic.csv", "subset,capacity or subset,mass"),
        (
            "--capacity sound.csv --weights mean",
            "takes the place of --weights",
        ),
        ("--require g,a", "at rows 1, 2"),
        ("--require g,b", "no link between \"g\" and \"b\""),
        ("--forbid g,z", "no node \"z\""),
        ("--forbid 99", "no link at row 99"),
        ("--root G", "did you mean \"g\"?"),
        ("--root g,a", "one node at a time"),
        ("--gateways", "marks no node"),
        ("--max-depth 3", "--max-depth needs a --root"),
        (
            "--root g --objective paths",
            "no negative costs, and the link between \"c\" and \"d\" (row 6) has -1",
        ),
        (
            "--root g --objective paths --weights -1,2",
            "no negative weights",
        ),
        (
            "--root g --objective paths --maximize",
            "cannot go with --maximize",
        ),
        ("--root g --traffic traffic.csv", "needs --objective paths"),
        (
            "--root g --objective paths --traffic stranger.csv",
            "line 3",
        ),
        (
            "--root g --objective paths --traffic negative.csv",
            "negative.csv, line 2",
        ),
        (
            "--root g --objective paths --traffic bare.csv",
            "no data rows",
        ),
        ("--min-gain 2%", "needs a --current"),
        ("--current loop.csv", "closes a loop"),
        ("--best 0", "--best must be from 1"),
        ("--gap -1", "from 0 up"),
        ("--time-limit nan", "from 0 up"),
        ("--device board --method mip", "only --method auto"),
        ("--output plan.xls", "must end in one of"),
        ("--output nowhere/plan.csv", "folder does not exist"),
    ] {
        let ran = folder.run(&format!("solve net.csv {options}"));
        ran.assert_ends(2, words);
        assert_eq!(ran.stdout, "");
    }
}

#[test]
fn infeasible_names_what_is_at_fault() {
    let folder = Folder::with(NETWORK);
    folder.write("part.csv", "source,target\na,b\nb,c\nc,d\n");
    for (options, words) in [
        (
            "--forbid a,b",
            "--forbid leaves the network in 2 parts: {g, a}, {b, c, d, e}",
        ),
        ("--require 3 --forbid 3", "both required and forbidden"),
        ("--require 1 --require 2", "(row 2) closes a loop"),
        ("--root g --max-depth 2", "is at least 3 hops from a root"),
        (
            "--root g --leaf a",
            "--leaf cannot be met: \"a\" needs 1 child",
        ),
        (
            "--root g --max-children 1",
            "--max-children 1 cannot be met: \"b\" needs 2 children",
        ),
        (
            "--root b --max-children 2",
            "no tree obeys --max-children 2",
        ),
        (
            "--root b --max-children 2 --max-depth 1",
            "--max-depth 1 cannot be met",
        ),
        (
            "--root g --max-children 2 --max-depth 3",
            "--max-depth 3 and --max-children 2 together",
        ),
        (
            "--current part.csv --max-changes 1",
            "the present tree needs 2 new links",
        ),
    ] {
        let ran = folder.run(&format!("solve net.csv --json {options}"));
        ran.assert_ends(3, words);
        assert_eq!(ran.json()["status"], "infeasible");
    }
}

#[test]
fn whole_costs_are_never_rounded() {
    for huge in [
        "9223372036854775807",
        "123456789012345678901234567",
        "1e300",
    ] {
        let folder = Folder::with(&format!("source,target,cost\na,b,{huge}\nb,c,3\n"));
        folder.run("solve net.csv").assert_ends(2, "never rounded");
    }
    let ran =
        Folder::with("source,target,cost\na,b,2e300\nb,c,3e300\n").run("solve net.csv --json");
    assert!(ran.stdout.contains("\"value\": 5e300,"), "{}", ran.stderr);
}

#[test]
fn labels_may_hold_commas() {
    let folder = Folder::with(
        "source,target,cost\n\"a,b\",c,9\na,\"b,c\",9\na,c,1\n\"a,b\",a,1\n\"b,c\",c,1\n",
    );
    assert_eq!(rows(&folder.solve("--forbid a,b,a")), [1, 3, 5]);
    folder
        .run("solve net.csv --require a,b,c")
        .assert_ends(2, "fits several pairs");
    assert!(rows(&folder.solve("--require a,\"b,c\"")).contains(&2));
}

#[test]
fn a_link_may_start_with_a_hyphen() {
    let folder = Folder::with("source,target,cost\n-1,2,1\n2,3,1\n-1,3,9\n");
    assert_eq!(rows(&folder.solve("--require -1,3 --forbid -1,2")), [2, 3]);
}
