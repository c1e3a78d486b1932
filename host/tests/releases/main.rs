//! Files that earlier releases wrote, and the flags that they took.

mod wire;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use owatree::read::{self, ReadOptions};
use owatree::{Family, Format, LinkName, Network, Objective, Request, State, Status, Weights};
use serde_json::Value;

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../tests/stored")
        .join(name)
}

fn network(name: &str) -> Network {
    ReadOptions::new()
        .read_files(&[stored(name)])
        .unwrap()
        .network
}

fn tree(name: &str, network: &Network) -> Vec<LinkName> {
    read::tree(stored(name), network).unwrap()
}

/// Every field of `old` must be in `new` with its value. Counts and sentences may change.
fn assert_holds(new: &Value, old: &Value, path: &str) {
    match old {
        Value::Object(fields) => {
            for (name, old) in fields {
                let new = new
                    .get(name)
                    .unwrap_or_else(|| panic!("{path}.{name} has gone"));
                if !["seconds", "nodes", "notes"].contains(&name.as_str()) {
                    assert_holds(new, old, &format!("{path}.{name}"));
                }
            }
        }
        Value::Array(items) => {
            assert_eq!(new.as_array().map(Vec::len), Some(items.len()), "{path}");
            (0..items.len()).for_each(|at| assert_holds(&new[at], &items[at], path));
        }
        _ => assert_eq!(new, old, "{path}"),
    }
}

#[test]
fn plans_read_back_and_are_written_as_before() {
    let network = network("release1/network.csv");
    let rooted = Request::new()
        .root("gate, north")
        .objective(Objective::Paths)
        .max_children(2);
    let changed = rooted.clone().current(tree("release1/plain.csv", &network));
    let regret = Request::new()
        .weights(Weights::Leximax)
        .regret(true)
        .best(2);
    for (name, request, scoring) in [
        ("plain", Request::new(), Request::new()),
        ("rooted", changed, rooted),
        (
            "regret",
            regret,
            Request::new().weights(Weights::Leximax).regret(true),
        ),
    ] {
        let plan = request.solve(&network).unwrap();
        let [json, csv] = [Format::Json, Format::Csv].map(|format| {
            let mut file = Vec::new();
            plan.write(format, &mut file).unwrap();
            String::from_utf8(file).unwrap()
        });
        let [old_json, old_csv] = ["json", "csv"].map(|extension| {
            let file = format!("release1/{name}.{extension}");
            let scored = scoring.evaluate(&network, &tree(&file, &network)).unwrap();
            assert_eq!(scored.status(), Status::Optimal, "{file}");
            fs::read_to_string(stored(&file)).unwrap()
        });
        let [json, old_json] = [json, old_json].map(|text| serde_json::from_str(&text).unwrap());
        assert_holds(&json, &old_json, name);
        // Columns may be added on the right.
        assert_eq!(csv.lines().count(), old_csv.lines().count());
        assert!(
            csv.lines()
                .zip(old_csv.lines())
                .all(|(new, old)| new.starts_with(old)),
            "{csv}"
        );
    }
}

#[test]
fn converted_networks_open_whole() {
    for name in ["release1/network.csv", "release1/converted-pdr.csv"] {
        let (network, mut csv) = (network(name), Vec::new());
        network.write_csv(&mut csv).unwrap();
        assert_eq!(csv, fs::read(stored(name)).unwrap());
        assert_eq!(
            Request::new().solve(&network).unwrap().status(),
            Status::Optimal
        );
    }
}

#[test]
fn generated_networks_stay_the_same() {
    use Family::*;

    let mut csv = Vec::new();
    for family in [
        Clique,
        Correlated,
        Anticorrelated,
        Geometric,
        Ties,
        Sparse { links: 2 },
    ] {
        family
            .generate(3, 2, 1)
            .unwrap()
            .write_csv(&mut csv)
            .unwrap();
    }
    assert_eq!(csv, fs::read(stored("release1/generated.txt")).unwrap());
}

#[test]
fn states_are_resumed() {
    let (network, folder) = (
        network("release1/network.csv"),
        tempfile::tempdir().unwrap(),
    );
    for name in ["state.csv", "rooted.json"] {
        let path = folder.path().join(name);
        fs::copy(stored("release2").join(name), &path).unwrap();
        let request = Request::new().root("gate, north").max_changes(0);
        let resumed = State::open(path).unwrap().resume(request, &network);
        let plan = resumed
            .unwrap()
            .objective(Objective::Paths)
            .max_children(2)
            .solve(&network)
            .unwrap();
        let result = fs::read_to_string(stored("release2/rooted.json")).unwrap();
        assert!(result.contains(&format!("\"value\": {},", plan.value().unwrap())));
    }
}

#[test]
fn certificates_are_checked() {
    let limited = Request::new()
        .root("gate, north")
        .max_depth(2)
        .max_degree(3);
    for (name, request) in [("version1.txt", Request::new()), ("version2.txt", limited)] {
        let proof = fs::read(stored("release2").join(name)).unwrap();
        let proved = request.check(&network("release1/network.csv"), &proof[..]);
        assert_eq!(proved.unwrap().status, Status::Optimal);
    }
}

fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_line_of_route_is_taken_up_again() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_owatree"));
    command.args("route --root gateway --min-gain 9999 --json --current".split(' '));
    let files = ["release2/route.json", "../../docs/examples/farm-log.csv"].map(stored);
    let lines = [
        output_of(command.args(&files)),
        fs::read_to_string(&files[0]).unwrap(),
    ];
    let [new, old] =
        lines.map(|text| serde_json::from_str::<Value>(text.lines().next().unwrap()).unwrap());
    assert_eq!(new["parents"], old["parents"]);
}

#[test]
fn every_flag_is_still_known() {
    let lists = ["release1/flags.txt", "release2/flags.txt"]
        .map(|name| fs::read_to_string(stored(name)).unwrap());
    for (verb, flags) in lists
        .concat()
        .lines()
        .filter_map(|line| line.split_once(' '))
    {
        let help = output_of(Command::new(env!("CARGO_BIN_EXE_owatree")).args([verb, "--help"]));
        let words: Vec<_> = help.split_whitespace().collect();
        (flags.split(' ')).for_each(|flag| assert!(words.contains(&flag), "{verb} {flag}"));
    }
}
