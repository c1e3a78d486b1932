//! Certificates that are written here by hand, each false or damaged in one way.

use std::io::{self, BufReader, Read, Write};
use std::process::{Command, Stdio};

use owatree_check::{Error, check};

/// Two of three links. The trees' totals are (10, 10), (5, 13) and (13, 5), and the worse counts.
const TRIANGLE: &str = "owatree certificate 1
problem links costs totals undirected
unit 1
weights 1 0
node root 1 - - - -
node other 1 - - - -
node other 1 - - - -
link 0 1 1 9
link 1 2 9 1
link 0 2 4 4
require
forbid
tree 0 1
claim optimal 10
branch yes link 0
spanning 1 0 1
done
spanning 1 1 0
done
end
";

/// Node 2 must hang from the root, at 6 and not 1, because of its depth.
const SHALLOW: &str = "owatree certificate 1
problem links costs totals directed
unit 1
weights 1
node root 1 1 - - -
node other 1 1 - - -
node other 1 1 - - -
link 0 1 1
link 1 2 1
link 0 2 6
link 0 2 8
link 0 1 3
require
forbid
tree 0 2
claim optimal 7
flow 1 1
children
taken
route 1 0
route 2 2 4 1 2 6 1 2
sets 0 - 1 - 4 -
done
end
";

fn refusal(certificate: impl Read) -> String {
    match check(BufReader::new(certificate)) {
        Err(Error::Refused { reason, .. }) => reason,
        other => panic!("{other:?}"),
    }
}

#[track_caller]
fn assert_refused(valid: &str, changes: &[(&str, &str)], words: &str) {
    assert!(check(valid.as_bytes()).is_ok());
    let changed = changes.iter().fold(valid.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    });
    let reason = refusal(changed.as_bytes());
    assert!(reason.contains(words), "{changes:?}: {reason}");
}

const OPEN: &str = "may still hold a better tree";

#[test]
fn a_missing_branch_or_case() {
    assert_refused(TRIANGLE, &[("spanning 1 1 0\ndone\n", "")], "not finished");
    let proof = &TRIANGLE[TRIANGLE.find("branch").unwrap()..TRIANGLE.find("end\n").unwrap()];
    assert_refused(TRIANGLE, &[(proof, "done\n")], OPEN);
    let by_cases = TRIANGLE.replace(proof, &format!("split 1\nlast 0\n{proof}last 1\n{proof}"));
    for case in ["last 0", "last 1"] {
        assert_refused(
            &by_cases,
            &[(&format!("{case}\n{proof}"), "")],
            "come last is missing",
        );
    }
}

#[test]
fn inadmissible_multipliers() {
    for multipliers in ["1 0 2", "1 -3 4"] {
        assert_refused(
            TRIANGLE,
            &[("1 0 1\n", &format!("{multipliers}\n"))],
            "inadmissible",
        );
    }
    assert_refused(TRIANGLE, &[("1 0 1\n", "1 0 1 within 8\n")], "stated price");
    let huge = format!("1 {0} -{0}\n", 1_i64 << 62);
    assert_refused(TRIANGLE, &[("1 0 1\n", &huge)], "too large");
}

#[test]
fn a_worse_or_forbidden_tree_called_optimal() {
    assert_refused(TRIANGLE, &[("tree 0 1", "tree 0 2")], "called optimal");
    assert_refused(
        TRIANGLE,
        &[("tree 0 1", "tree 0 2"), ("optimal 10", "optimal 13")],
        OPEN,
    );
    assert_refused(TRIANGLE, &[("optimal 10", "infeasible")], OPEN);
    for (old, new, words) in [
        ("tree 0 1", "tree 0 0", "not a spanning tree"),
        ("tree 0 1", "tree 0 1 2", "not a spanning tree"),
        ("forbid", "forbid 1", "forbidden"),
        ("require", "require 2", "required"),
        ("other 1 - - - -", "other 1 1 - - -", "too deep"),
        ("other 1 - - - -", "other 1 - 0 - -", "too many links"),
        ("other 1 - - - -", "other 1 - - 1 -", "too many links"),
        ("other 1 - - - -", "other 1 - - - 19", "too long"),
    ] {
        assert_refused(TRIANGLE, &[(old, new)], words);
    }
    assert_refused(SHALLOW, &[("link 0 2 6", "link 2 0 6")], "direction");
}

#[test]
fn a_changed_cost_other_weights_or_a_dropped_rule() {
    assert_refused(TRIANGLE, &[("link 0 2 4 4", "link 0 2 0 0")], OPEN);
    assert_refused(TRIANGLE, &[("weights 1 0", "weights 0 1")], "inadmissible");
    assert_refused(TRIANGLE, &[("totals", "regrets")], "called optimal");
    let by_depth = [
        (
            "flow 1 1\nchildren\ntaken\nroute 1 0\nroute 2 2 4 1 2 6 1 2\n",
            "arborescence 1 1\n",
        ),
        ("1 - 4 -", "1 - 6 -"),
    ];
    let by_depth = (by_depth.iter()).fold(SHALLOW.to_owned(), |text, (old, new)| {
        text.replace(old, new)
    });
    assert_refused(
        &by_depth,
        &[("1 1 - - -", "1 - - - -")],
        "pay more than an arc costs",
    );
}

#[test]
fn false_dual_values() {
    let most = i128::MAX;
    for (old, new, words) in [
        ("route 2 2", "route 2 3", "shorter than stated"),
        ("6 1 2\n", "6 1 -2\n", "negative"),
        ("route 1 0\n", "", "node by node"),
        ("1 - 4 -", "1 - 5 -", "pay more"),
        ("sets 0 -", "sets 1 -", "has a root"),
        ("4 -\n", "4 - 9 -\n", "is empty"),
        ("1 - 4 -\n", "2 3 5 3 -1 -\n", "under zero"),
        ("1 - 4 -", "1 2 4 -", "later one"),
        ("taken", "taken 2 1", "not taken"),
        ("children", &format!("children 0 0 {most}"), "too large"),
        ("1 - 4 -", &format!("{most} - {most} -"), "too large"),
    ] {
        assert_refused(SHALLOW, &[(old, new)], words);
    }
}

#[test]
fn text_hidden_in_a_step_that_is_not_needed() {
    let idle = "flow 1 1\nchildren\ntaken\nroute 1 0\nroute 2 0\nsets 0 - 0 - 0 -\ndone";
    let valid = SHALLOW.replace("done", idle);
    assert_refused(
        &valid,
        &[("route 2 0", "claim optimal 1")],
        "expected route",
    );
    for unit in ["unit 0", "unit 1/0", "unit 1..2", "unit 1/2/3"] {
        assert_refused(TRIANGLE, &[("unit 1", unit)], "positive decimal");
    }
}

#[test]
fn a_file_that_is_cut_off_anywhere_or_goes_on() {
    for valid in [TRIANGLE, SHALLOW] {
        for length in 0..valid.len() {
            assert!(refusal(&valid.as_bytes()[..length]).contains("cut off"));
        }
        assert_refused(valid, &[("end\n", "end\n\n")], "after the end");
        assert_refused(valid, &[("done\n", "done 1\n")], "too many words");
        assert_refused(valid, &[("certificate 1", "certificate 4")], "version");
    }
}

/// The same bytes for ever.
struct Endless(Vec<u8>, usize);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (&self.0[self.1..]).read(buffer)?;
        self.1 = (self.1 + count) % self.0.len();
        Ok(count)
    }
}

#[test]
fn an_endless_certificate() {
    for (until, repeated, words) in [
        ("owatree", "\0", "longer than 64 MiB"),
        (" 1\nclaim", " 0", "longer than 64 MiB"),
        ("link 0 1", "node other 1 - - - -\n", "too many nodes"),
        ("require", "link 0 1 1 1\n", "too many links"),
        ("branch", "branch yes depth 1 1\n", "more than 1 GiB"),
    ] {
        let start = &TRIANGLE.as_bytes()[..TRIANGLE.find(until).unwrap()];
        let reason = refusal(start.chain(Endless(repeated.repeat(4096).into(), 0)));
        assert!(reason.contains(words), "{repeated}: {reason}");
    }
}

#[test]
fn the_program_says_its_verdict_in_its_exit_status() {
    let false_one = TRIANGLE.replace("optimal 10", "bound 11");
    for (argument, input, status, words) in [
        (
            "-",
            TRIANGLE,
            0,
            "Proved: the tree is optimal, with value 10",
        ),
        ("-", &false_one, 5, "not proved: line 17: the branch ends"),
        ("no such file", "", 2, "cannot read"),
        ("--json", "", 2, "usage"),
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_owatree-check"));
        command.arg(argument).stdin(Stdio::piped());
        let mut child = (command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn())
        .unwrap();
        (child.stdin.take().unwrap().write_all(input.as_bytes())).unwrap();
        let output = child.wait_with_output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            output.status.code() == Some(status) && said.contains(words),
            "{said}"
        );
    }
}
