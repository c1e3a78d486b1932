//! Answers that are known from elsewhere.

use std::fs;
use std::path::{Path, PathBuf};

use crate::command::{Folder, data, number};

pub(crate) fn table(path: &Path) -> Vec<Vec<String>> {
    let text = fs::read_to_string(path).unwrap();
    text.lines()
        .skip(1)
        .map(|line| line.split('\t').map(str::to_owned).collect())
        .collect()
}

fn folder_with(path: &Path) -> Folder {
    Folder::with(&fs::read_to_string(path).unwrap())
}

#[test]
fn awkward_inputs_come_out_right() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/solve/cases");
    for row in table(&cases.join("answers.tsv")) {
        let [file, weights, exit, value, point] = &row[..] else {
            panic!("{row:?}")
        };
        let ran = folder_with(&cases.join(file))
            .run(&format!("solve net.csv --json --weights {weights}"));
        assert_eq!(ran.exit.to_string(), exit[..1], "{point}: {}", ran.stderr);
        if ran.exit != 0 {
            continue;
        }
        let (plan, expected) = (ran.json(), value.parse::<f64>().unwrap());
        assert_eq!(plan["status"], "optimal", "{point}");
        if ran.stderr.contains("rounded") {
            assert!(
                (number(&plan["value"]) / expected - 1.0).abs() < 1e-9,
                "{point}"
            );
        } else {
            let printed = format!("\"value\": {},", value.replace("e-0", "e-"));
            assert!(ran.stdout.contains(&printed), "{point}: {}", plan["value"]);
        }
    }
}

/// Each of these stalls a search that lacks one technique, so a limit on nodes stands in for a timer.
#[test]
fn small_hard_cases_are_proved() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/solve/slow");
    for row in table(&cases.join("answers.tsv")) {
        let [file, options, optimum] = &row[..] else {
            panic!("{row:?}")
        };
        let plan = folder_with(&cases.join(file))
            .run(&format!("solve net.csv --json --node-limit 5000 {options}"))
            .json();
        assert_eq!(
            number(&plan["value"]),
            optimum.parse::<f64>().unwrap(),
            "{file}"
        );
        assert_eq!(plan["status"], "optimal", "{file}");
    }
}

/// Each row of the mesh's optima: its network, its options and its optimum.
pub(crate) fn mesh_optima() -> Vec<(Folder, String, String)> {
    let case = |optima: &Path, row: &Vec<String>| {
        let [file, objective, root, depth, children, weights, optimum, _] = &row[..] else {
            panic!("{row:?}")
        };
        let mut options = format!("--objective {objective} --weights {weights}");
        if !root.is_empty() {
            options += &format!(" --root {root}");
        }
        let limits = [("--max-depth", depth), ("--max-children", children)];
        for (option, limit) in limits.iter().filter(|(_, limit)| *limit != "0") {
            options += &format!(" {option} {limit}");
        }
        (
            folder_with(&optima.with_file_name(file)),
            options,
            optimum.clone(),
        )
    };
    let rows = |optima: PathBuf| {
        table(&optima)
            .into_iter()
            .map(move |row| case(&optima, &row))
    };
    data("mesh/optima.tsv").flat_map(rows).collect()
}

#[test]
fn mesh_optima_are_proved_or_bounded() {
    for (folder, options, optimum) in mesh_optima() {
        let is_limited = options.contains("--max");
        let plan = folder.solve(&format!(
            "{options} {}",
            if is_limited { "--node-limit 200" } else { "" }
        ));
        let (optimum, value) = (optimum.parse::<f64>().unwrap(), number(&plan["value"]));
        assert!(
            (number(&plan["bound"])..=value).contains(&optimum),
            "{options}: {optimum}"
        );
        assert!(
            is_limited || (plan["status"] == "optimal" && value == optimum),
            "{options}: {optimum}"
        );
    }
}

/// A criterion on two scenarios: its options, and what each scenario counts when it is the worse.
const CRITERIA: [(&str, [f64; 2]); 10] = [
    ("--weights 0.7,0.3", [0.7, 0.7]),
    ("--weights worst", [1.0, 1.0]),
    ("--weights 1/4,3/4", [0.25, 0.25]),
    ("--weights best", [0.0, 0.0]),
    ("--weights leximax", [1.0, 1.0]),
    ("--weights 0.8,0.2 --importance 1,3", [0.4, 0.9]),
    ("--capacity cautious.csv", [0.8, 0.5]),
    ("--capacity bold.csv", [0.1, 0.3]),
    ("--weights worst --regret", [1.0, 1.0]),
    ("--weights 0.7,0.3 --regret", [0.7, 0.7]),
];

#[test]
fn optima_are_the_best_of_published_fronts() {
    let least = |numbers: &mut dyn Iterator<Item = f64>| numbers.fold(f64::INFINITY, f64::min);
    let files = data("fronts").flat_map(|folder| fs::read_dir(folder).unwrap());
    let networks = files.map(|file| file.unwrap().path().display().to_string());
    let names: Vec<_> = networks
        .filter_map(|path| Some(path.strip_suffix(".front.csv")?.to_owned()))
        .collect();
    assert!(!names.is_empty());
    for name in names {
        let folder = folder_with(Path::new(&format!("{name}.csv")));
        folder.write("cautious.csv", "subset,capacity\ns1,0.8\ns2,0.5\ns1+s2,1\n");
        folder.write("bold.csv", "subset,mass\ns1,0.1\ns2,0.3\ns2+s1,3/5\n");
        let point = |row: &Vec<String>| {
            row[0]
                .split(',')
                .map(|total| total.parse().unwrap())
                .collect()
        };
        let front: Vec<Vec<f64>> = table(Path::new(&format!("{name}.front.csv")))
            .iter()
            .map(point)
            .collect();
        let ideal = [0, 1].map(|scenario| least(&mut front.iter().map(|point| point[scenario])));
        for (options, when_worse) in CRITERIA {
            let offset = if options.contains("regret") {
                ideal
            } else {
                [0.0; 2]
            };
            let value = |point: &Vec<f64>| {
                let [first, second] = [point[0] - offset[0], point[1] - offset[1]];
                first.min(second) + when_worse[usize::from(second > first)] * (first - second).abs()
            };
            let (best, plan) = (least(&mut front.iter().map(value)), folder.solve(options));
            assert_eq!(plan["status"], "optimal", "{name} {options}");
            assert!(
                (number(&plan["value"]) - best).abs() < 1e-6,
                "{name} {options}"
            );
            if options.contains("leximax") {
                let tied = front.iter().filter(|point| value(point) == best);
                let sum = number(&plan["totals"][0]) + number(&plan["totals"][1]);
                assert_eq!(
                    sum,
                    least(&mut tied.map(|point| point[0] + point[1])),
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn long_decimals_are_proved_for_the_numbers_as_given() {
    let folder = Folder::with(
        "source,target,a,b\nx,y,0.12345678901234567,9876.543210987654\nx,y,5000.5,5000.000000000001\ny,z,0,0\n",
    );
    let ran = folder.run("solve net.csv --json --weights 0.6666666666666667,0.3333333333333333");
    ran.assert_ends(0, "the costs and weights have too many digits");
    assert_eq!(ran.json()["status"], "optimal");
    assert!(
        ran.stdout
            .contains("\"totals\": [5000.5, 5000.000000000001]"),
        "{}",
        ran.stdout
    );
    assert!(
        ran.stdout
            .contains("\"value\": 5000.3333333333336666833333333333,"),
        "{}",
        ran.stdout
    );
}

#[test]
fn regret_of_gains_is_the_total_less_the_best() {
    let plan = Folder::with("source,target,a,b\nx,y,10,1\nx,y,7,5\nx,y,2,6\n")
        .solve("--regret --maximize --weights worst");
    let expected = serde_json::json!([-3, -3, [7, 5], [10, 6], [-3, -1]]);
    assert_eq!(
        serde_json::json!(
            ["value", "bound", "totals", "best_totals", "regrets"].map(|key| &plan[key])
        ),
        expected
    );
}

#[test]
fn the_manuals_table_of_criteria_is_true() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs");
    let folder = folder_with(&docs.join("examples/farm.csv"));
    fs::copy(
        docs.join("examples/farm-capacity.csv"),
        folder.path("farm-capacity.csv"),
    )
    .unwrap();
    let page = fs::read_to_string(docs.join("criteria.md")).unwrap();
    let rows = page
        .lines()
        .skip_while(|line| !line.starts_with("| Options | Value"))
        .skip(2);
    let rows: Vec<_> = rows.take_while(|line| !line.is_empty()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let cells: Vec<_> = row
            .split('|')
            .map(|cell| cell.trim().trim_matches('`'))
            .collect();
        let plan = folder.solve(&cells[1].replace("docs/examples/", ""));
        let figures = std::iter::once(&plan["value"]).chain(plan["totals"].as_array().unwrap());
        for (figure, printed) in figures.zip(&cells[2..]) {
            assert!(
                (number(figure) - printed.parse::<f64>().unwrap()).abs() < 0.005,
                "{row}"
            );
        }
    }
}
