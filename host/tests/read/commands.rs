//! `convert` and `generate`, through the binary.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::gzip;
use crate::measurements::{K7, LOG};

/// The exit status, standard output and standard error.
fn owatree(arguments: &str, input: &[u8]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_owatree"));
    command
        .args(arguments.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

#[test]
fn convert_prints_the_costs_apart_from_its_notes() {
    let (status, out, notes) = owatree(
        "convert - --hours 4 --exclude 3 --dead-cost 999",
        &gzip(K7.as_bytes()),
    );
    assert_eq!(
        (status, out.as_str()),
        (0, "source,target,00-04h,04-08h\n1,2,341,999\n")
    );
    assert!(notes.contains("note: left out \"3\""), "{notes}");
    let (_, out, _) = owatree(
        "convert - --directions best --one-way missing --missing -1 --scenarios night,day",
        LOG.as_bytes(),
    );
    assert_eq!(out, "source,target,night,day\na,b,-1,160\nb,c,-1,128\n");
}

#[test]
fn bad_input_is_one_line_and_status_2() {
    let (status, out, error) = owatree("convert -", b"u,v,day\na,b,1\nb,c,x\n");
    assert_eq!((status, out.as_str()), (2, ""));
    assert_eq!(
        error,
        "error: standard input, line 3: column 3 (\"day\"): \"x\" is not a number\n"
    );
}

#[test]
fn generate_takes_a_link_count_and_refuses_an_impossible_one() {
    assert_eq!(
        owatree("generate sparse 10 20 3 1", b"").1.lines().count(),
        21
    );
    assert_eq!(owatree("generate sparse 10 46 3 1", b"").0, 2);
    assert_eq!(
        owatree("generate clique 1 2 1", b"").1,
        "source,target,s1,s2\n"
    );
}
