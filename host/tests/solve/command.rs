//! Runs the binary in a folder of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) struct Folder(TempDir);

pub(crate) struct Ran {
    pub(crate) exit: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Folder {
    /// A folder whose `net.csv` holds `network`.
    pub(crate) fn with(network: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("net.csv", network);
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The arguments are split at spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_owatree"));
        command
            .current_dir(self.0.path())
            .args(arguments.split_whitespace());
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Ran {
        self.command(arguments).output().unwrap().into()
    }

    /// The JSON of a solve of `net.csv` that gives a tree.
    pub(crate) fn solve(&self, options: &str) -> Value {
        self.run(&format!("solve net.csv --json {options}")).tree()
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        Self {
            exit: output.status.code().expect("ended by a signal"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Ran {
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}: {}{}", self.stdout, self.stderr))
    }

    #[track_caller]
    pub(crate) fn tree(&self) -> Value {
        assert_eq!(self.exit, 0, "{}", self.stderr);
        self.json()
    }

    #[track_caller]
    pub(crate) fn assert_ends(&self, exit: i32, words: &str) {
        assert!(
            self.exit == exit && self.stderr.contains(words),
            "wanted {exit} and {words:?}, got {}: {}",
            self.exit,
            self.stderr
        );
    }
}

pub(crate) fn rows(tree: &Value) -> Vec<u64> {
    let edges = tree["edges"].as_array().unwrap();
    edges
        .iter()
        .map(|edge| edge["row"].as_u64().unwrap())
        .collect()
}

pub(crate) fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is no number"))
}

/// A fixture, and the same file of the public data if that lies beside the checkout.
pub(crate) fn data(name: &str) -> impl Iterator<Item = PathBuf> {
    let host = Path::new(env!("CARGO_MANIFEST_DIR"));
    let public = host.join("../../shared/data").join(name);
    let fixture = host.join("../tests/fixtures").join(name);
    [fixture]
        .into_iter()
        .chain(public.exists().then_some(public))
}
