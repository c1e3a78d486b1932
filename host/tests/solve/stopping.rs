//! A search that is stopped early still gives a tree and a true bound.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use owatree::read::ReadOptions;
use owatree::{Request, Status, Stop};

use crate::command::{Folder, Ran, number, rows};

/// A network far too hard to prove.
fn hard_network() -> String {
    Folder::with("").run("generate clique 60 40 1").stdout
}

#[test]
fn every_limit_leaves_a_tree_and_a_bound() {
    let folder = Folder::with(&hard_network());
    for (limit, stop) in [
        ("--time-limit 0", "time"),
        ("--time-limit 0 --regret --root 1", "time"),
        ("--time-limit 0.1", "time"),
        ("--time-limit 0.1 --threads 2 --gap 1e-7", "time"),
        ("--node-limit 1", "nodes"),
        ("--gap 20% --time-limit 1000", "gap"),
    ] {
        let plan = folder.solve(limit);
        assert_eq!(plan["stop"], stop, "{limit}");
        let (value, bound) = (number(&plan["value"]), number(&plan["bound"]));
        assert_eq!(
            (plan["status"].as_str(), rows(&plan).len()),
            (Some("feasible"), 59),
            "{limit}"
        );
        assert!(
            (number(&plan["gap"]) - (value - bound) / value.max(-bound)).abs() < 1e-12,
            "{limit}"
        );
    }
    assert!(number(&folder.solve("--gap 0.2")["gap"]) <= 0.2);
}

#[test]
fn progress_is_told_and_the_search_can_be_cancelled() {
    let network = ReadOptions::new()
        .read_bytes("net.csv", hard_network())
        .unwrap()
        .network;
    let cancel = Arc::new(AtomicBool::new(false));
    let request = Request::new()
        .cancel_on(cancel.clone())
        .on_progress(move |progress| {
            assert!(
                progress
                    .value
                    .as_ref()
                    .is_some_and(|value| *value > progress.bound)
            );
            cancel.store(true, Ordering::Relaxed);
        });
    let plan = request.solve(&network).unwrap();
    assert_eq!(
        (plan.status(), plan.stop()),
        (Status::Feasible, Stop::Signal)
    );
}

/// Waits until `child` has begun its search, and sends it each of `signals`.
#[cfg(target_os = "linux")]
fn signal_search(child: &std::process::Child, signals: &str) {
    let catches_signals = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let caught = status
            .lines()
            .find_map(|line| line.strip_prefix("SigCgt:"))
            .unwrap();
        assert!(!status.contains("zombie"), "it ended before the search");
        status.contains("owatree") && u64::from_str_radix(caught.trim(), 16).unwrap() & 2 != 0
    };
    while !catches_signals() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    std::thread::sleep(std::time::Duration::from_millis(100));
    let kill = format!("for s in {signals}; do kill -$s {}; done", child.id());
    let killed = Command::new("sh").args(["-c", &kill]).status();
    assert!(killed.unwrap().success());
}

/// Runs `solve` on `net.csv` with SIGHUP set to `default` or `ignore`, whatever the test inherits.
#[cfg(target_os = "linux")]
fn spawn_solve(folder: &Folder, hangup: &str, options: &str) -> std::process::Child {
    Command::new("env")
        .arg(format!("--{hangup}-signal=HUP"))
        .args([env!("CARGO_BIN_EXE_owatree"), "solve", "net.csv"])
        .args(options.split(' '))
        .current_dir(folder.path(""))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_prints_and_writes_the_best_tree() {
    for signals in ["INT", "TERM", "HUP", "TERM HUP TERM"] {
        let folder = Folder::with(&hard_network());
        let child = spawn_solve(&folder, "default", "--json --time-limit 60 -o plan.csv");
        signal_search(&child, signals);
        let ran = Ran::from(child.wait_with_output().unwrap());
        ran.assert_ends(0, "interrupted");
        assert_eq!(rows(&ran.json()).len(), 59);
        assert_eq!(folder.read("plan.csv").lines().count(), 60);
        assert!(!ran.stderr.contains('\r'), "a progress line went to a pipe");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_search_under_nohup_goes_on_and_says_how_it_stands() {
    let folder = Folder::with(&hard_network());
    let mut child = spawn_solve(&folder, "ignore", "--json --time-limit 120");
    signal_search(&child, "HUP");
    let mut notes = BufReader::new(child.stderr.take().unwrap()).lines();
    let note = notes.next().unwrap().unwrap();
    signal_search(&child, "TERM");
    assert!(child.wait().unwrap().success());
    for words in ["still searching", "gap", "--time-limit"] {
        assert!(note.contains(words), "{note}");
    }
}

#[test]
fn positive_costs_never_get_a_negative_bound() {
    let folder = Folder::with(&Folder::with("").run("generate sparse 50 150 30 1").stdout);
    for rules in ["", "--root 1 --objective paths"] {
        let plan = folder.solve(&format!("--weights median --node-limit 0 {rules}"));
        assert!((49.0..=number(&plan["value"])).contains(&number(&plan["bound"])));
    }
}

#[test]
fn a_limit_too_short_for_one_tree_is_unknown() {
    let folder = Folder::with(
        &Folder::with("")
            .run("generate sparse 40000 40000 1 1")
            .stdout,
    );
    let ran = folder.run("solve net.csv --json --root 1 --time-limit 0");
    ran.assert_ends(4, "too short for one tree");
    assert_eq!(ran.json()["status"], "unknown");
    let advice = ran.stderr.split("--time-limit ").nth(1).unwrap();
    let seconds = advice.split(' ').next().unwrap();
    let plan = folder.solve(&format!("--root 1 --time-limit {seconds}"));
    assert_eq!(rows(&plan).len(), 39_999);
    folder
        .run("solve net.csv --root nowhere --time-limit 0")
        .assert_ends(2, "no node");
}
