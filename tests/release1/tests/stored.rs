//! Files that release 1 wrote.

use std::fs;
use std::path::{Path, PathBuf};

use owatree::read::{self, ReadOptions};
use owatree::{Format, LinkName, Network, Objective, Request, Status, Weights};
use serde_json::Value;

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("stored")
        .join(name)
}

fn network(name: &str) -> Network {
    ReadOptions::new()
        .read_files(&[stored(name)])
        .unwrap()
        .network
}

fn tree(name: &str, network: &Network) -> Vec<LinkName> {
    let name_of = |link: read::TreeLink| {
        let [one, other] = link.ends.unwrap();
        LinkName::ends(one, other).at_row(link.row.unwrap())
    };
    read::tree(stored(name), network)
        .unwrap()
        .into_iter()
        .map(name_of)
        .collect()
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
    let network = network("network.csv");
    let rooted = Request::new()
        .root("gate, north")
        .objective(Objective::Paths)
        .max_children(2);
    let changed = rooted.clone().current(tree("plain.csv", &network));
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
            let file = format!("{name}.{extension}");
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
    for name in ["network.csv", "converted-pdr.csv"] {
        let (network, mut csv) = (network(name), Vec::new());
        network.write_csv(&mut csv).unwrap();
        assert_eq!(csv, fs::read(stored(name)).unwrap());
        assert_eq!(
            Request::new().solve(&network).unwrap().status(),
            Status::Optimal
        );
    }
}
