//! A search that is stopped early still gives a tree and a true bound.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use owatree::read::ReadOptions;
use owatree::{Request, Status};

use crate::command::{Folder, number, rows};

/// A network far too hard to prove.
fn hard_network() -> String {
    Folder::with("").run("generate clique 60 40 1").stdout
}

#[test]
fn every_limit_leaves_a_tree_and_a_bound() {
    let folder = Folder::with(&hard_network());
    for limit in [
        "--time-limit 0",
        "--time-limit 0 --regret --root 1",
        "--time-limit 0.1",
        "--node-limit 1",
        "--gap 20%",
    ] {
        let plan = folder.solve(limit);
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
    assert_eq!(request.solve(&network).unwrap().status(), Status::Feasible);
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_the_best_tree() {
    let folder = Folder::with(&hard_network());
    let child = folder
        .command("solve net.csv --json --time-limit 60")
        .spawn()
        .unwrap();
    let catches_interrupt = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let caught = status
            .lines()
            .find_map(|line| line.strip_prefix("SigCgt:"))
            .unwrap();
        assert!(!status.contains("zombie"), "it ended before the search");
        u64::from_str_radix(caught.trim(), 16).unwrap() & 2 != 0
    };
    while !catches_interrupt() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    std::thread::sleep(std::time::Duration::from_millis(100));
    let kill = format!("kill -INT {}", child.id());
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
    let ran = crate::command::Ran::from(child.wait_with_output().unwrap());
    ran.assert_ends(0, "interrupted");
    assert_eq!(rows(&ran.json()).len(), 59);
    assert!(!ran.stderr.contains('\r'), "a progress line went to a pipe");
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
