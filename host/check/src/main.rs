//! Checks a certificate against the problem that it states itself.

use std::fs::File;
use std::io::{self, BufReader, Write};
use std::process::ExitCode;

use owatree_check::{Error, check};

const USAGE: &str = "usage: owatree-check CERTIFICATE, or - for standard input
Exit status: 0 it proves its claim, 5 it does not or is damaged, 2 it cannot be read.";

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let verdict = match &arguments[..] {
        [path] if path == "-" => check(io::stdin().lock()),
        [path] if !path.as_encoded_bytes().starts_with(b"-") => File::open(path)
            .map_err(Error::Unreadable)
            .and_then(|file| check(BufReader::new(file))),
        [flag] if flag == "--help" || flag == "-h" => return say(io::stdout(), USAGE, 0),
        _ => return say(io::stderr(), USAGE, 2),
    };
    match verdict {
        Ok(proved) => say(io::stdout(), &format!("Proved: {proved}."), 0),
        Err(error @ Error::Unreadable(_)) => say(io::stderr(), &format!("error: {error}"), 2),
        Err(error) => say(io::stderr(), &format!("not proved: {error}"), 5),
    }
}

fn say(mut out: impl Write, words: &str, status: u8) -> ExitCode {
    // The status is the verdict, even if nobody reads the words.
    let _ = writeln!(out, "{words}");
    ExitCode::from(status)
}
