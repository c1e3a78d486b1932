//! `owatree route`, on stored logs and on a live stream.

mod faults;

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

const HEADER: &str = "time,source,target,channel,pdr\n";

/// The field is best served by the barn, and the well by the field. Both can turn to the pump.
const FARM: [(&str, &str, f64); 6] = [
    ("barn", "gw", 1.0),
    ("pump", "gw", 0.9),
    ("field", "barn", 1.0),
    ("field", "pump", 0.8),
    ("well", "field", 1.0),
    ("well", "pump", 0.6),
];

/// Both directions of each link on two channels, a minute after the round before.
fn round(number: u32, links: &[(&str, &str, f64)]) -> String {
    let mut rows = String::new();
    for &(a, b, ratio) in links {
        for (from, to, channel) in [(a, b, 11), (a, b, 26), (b, a, 11), (b, a, 26)] {
            rows += &format!(
                "{},{from},{to},{channel},{ratio}\n",
                1_700_000_000 + 60 * number
            );
        }
    }
    rows
}

fn without(node: &str) -> Vec<(&'static str, &'static str, f64)> {
    (FARM
        .into_iter()
        .filter(|link| link.0 != node && link.1 != node))
    .collect()
}

/// The barn is silent from round 3 to round 7.
fn outage() -> String {
    let links = |number| {
        if (3..8).contains(&number) {
            without("barn")
        } else {
            FARM.into()
        }
    };
    (0..10)
        .map(|number| round(number, &links(number)))
        .collect()
}

fn command(options: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_owatree"));
    command.arg("route").args(options.split_whitespace());
    command
}

/// Runs in a folder with these files.
fn run(files: &[(&str, &str)], options: &str) -> Output {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    command(options).current_dir(&folder).output().unwrap()
}

fn lines(output: &Output) -> Vec<Value> {
    assert!(output.status.success(), "{output:?}");
    let lines = output.stdout.lines();
    lines
        .map(|line| serde_json::from_str(&line.unwrap()).unwrap())
        .collect()
}

fn replay(log: &str, options: &str) -> Vec<Value> {
    lines(&run(
        &[("log", log)],
        &format!("log --root gw --json {options}"),
    ))
}

fn last_parents(log: &str, options: &str) -> Value {
    replay(log, options).pop().unwrap()["parents"].take()
}

#[test]
fn a_line_is_printed_for_each_change() {
    let whole = |time, reason| {
        json!({
            "time": time, "reason": reason, "unreachable": [],
            "parents": {"barn": "gw", "pump": "gw", "field": "barn", "well": "field"},
            "backups": {"pump": "field", "field": "pump", "well": "pump"},
        })
    };
    let broken = json!({
        "time": "2023-11-14T22:18:20Z", "reason": "repair", "unreachable": ["barn"],
        "parents": {"pump": "gw", "field": "pump", "well": "field"},
        "backups": {"well": "pump"},
    });
    let expected = [
        whole("2023-11-14T22:13:20Z", "start"),
        broken,
        whole("2023-11-14T22:21:20Z", "join"),
    ];
    assert_eq!(replay(&(HEADER.to_owned() + &outage()), ""), expected);
}

#[test]
fn the_text_names_what_changed_from_the_top_down() {
    let output = run(
        &[("log", &(HEADER.to_owned() + &outage()))],
        "log --root gw --objective paths",
    );
    let change = "2023-11-14T22:18:20Z  repair\n  pump -> gw; no backup\n  field -> pump, was barn; no backup\n  barn is unreachable\n";
    assert!(String::from_utf8(output.stdout).unwrap().contains(change));
}

#[test]
fn every_layout_of_a_log_gives_the_same_plans() {
    let outage = outage();
    let rows = || outage.lines().map(|row| row.split(',').collect::<Vec<_>>());
    let table = |header: &str, row: &dyn Fn(Vec<&str>) -> String| -> String {
        [header.to_owned()]
            .into_iter()
            .chain(rows().map(|cells| row(cells) + "\n"))
            .collect()
    };
    let etx = |cells: &[&str]| cells[4].parse::<f64>().unwrap().powi(-2);
    let mut by_link: Vec<_> = rows().collect();
    by_link.sort_by_key(|cells| cells[1..4].to_vec());
    let logs = [
        table("", &|c| {
            format!(
                r#"{{"time":{},"source":"{}","target":"{}","channel":{},"pdr":{}}}"#,
                c[0], c[1], c[2], c[3], c[4]
            )
        }),
        table("{}\ndatetime,src,dst,channel,pdr\n", &|c| c.join(",")),
        table("time,source,target,channel,etx\n", &|c| {
            format!("{},{}", c[..4].join(","), etx(&c))
        }),
        table("time,source,target,channel,cost\n", &|c| {
            format!("{},{:.0}", c[..4].join(","), 128.0 * etx(&c))
        }),
        table("time,source,target,channel,attempts,acks\n", &|c| {
            format!("{},100000,{:.0}", c[..4].join(","), 1e5 / etx(&c))
        }),
        HEADER.to_owned()
            + &by_link
                .iter()
                .map(|cells| cells.join(",") + "\n")
                .collect::<String>(),
        HEADER.to_owned()
            + &rows()
                .rev()
                .map(|cells| cells.join(",") + "\n")
                .collect::<String>(),
    ];
    let parents = |log: &str| -> Vec<_> {
        let mut plans: Vec<_> = (replay(log, "").iter())
            .map(|line| (line["parents"].clone(), line["unreachable"].clone()))
            .collect();
        // A trace of bursts shows the barn's loss before it is known to be unreachable.
        plans.retain(|(parents, lost)| parents["field"] == "barn" || lost[0] == "barn");
        plans
    };
    let expected = parents(&(HEADER.to_owned() + &outage));
    for (kind, log) in logs.iter().enumerate() {
        assert_eq!(parents(log), expected, "layout {kind}");
    }
}

#[test]
fn a_sender_whose_clock_is_a_day_ahead_changes_nothing() {
    let skew = |row: &str| match row.split_once(',') {
        Some((time, rest)) if rest.starts_with("barn") => {
            format!("{},{rest}\n", time.parse::<u32>().unwrap() + 86_400)
        }
        _ => format!("{row}\n"),
    };
    let log: String = (0..20)
        .flat_map(|number| round(number, &FARM).lines().map(skew).collect::<Vec<_>>())
        .collect();
    assert_eq!(replay(&(HEADER.to_owned() + &log), "").len(), 1);
}

#[test]
fn the_rules_and_the_least_gain_of_solve_apply() {
    let log = HEADER.to_owned() + &round(0, &FARM);
    for (options, field, well) in [
        ("--max-depth 2", "barn", "pump"),
        ("--leaf barn", "pump", "field"),
        ("--forbid well,field", "barn", "pump"),
        ("--require pump,well", "barn", "pump"),
        ("--exclude barn --max-stretch 1", "pump", "field"),
        (
            "--directed up --weights leximax --max-degree 2",
            "barn",
            "pump",
        ),
    ] {
        let parents = last_parents(&log, options);
        assert_eq!(
            (&parents["field"], &parents["well"]),
            (&json!(field), &json!(well)),
            "{options}"
        );
    }

    // The tree in use is worth 128 + 158 + 358 + 486, and the best 128 + 158 + 256 + 384.
    let files = [
        ("log", log.as_str()),
        (
            "tree.csv",
            "source,target\ngw,barn\npump,gw\nfield,pump\nfield,well\n",
        ),
        ("traffic.csv", "node,traffic\nwell,0.5\n"),
    ];
    for (gain, field) in [
        ("18%", "barn"),
        ("18.1%", "pump"),
        ("204", "barn"),
        ("205", "pump"),
        ("153 --traffic traffic.csv", "barn"),
        ("154 --traffic traffic.csv", "pump"),
    ] {
        let options =
            format!("log --root gw --objective paths --json --current tree.csv --min-gain {gain}");
        assert_eq!(
            lines(&run(&files, &options))[0]["parents"]["field"],
            field,
            "{gain}"
        );
    }
}

#[test]
fn a_printed_plan_is_taken_up_again() {
    let log = HEADER.to_owned() + &round(0, &FARM);
    let mut earlier = replay(&log, "").remove(0);
    earlier["parents"]["field"] = json!("pump");
    let files = [("log", log.as_str()), ("plan.json", &earlier.to_string())];
    let options = "log --root gw --objective paths --json --current plan.json --min-gain 50%";
    assert_eq!(
        lines(&run(&files, options))[0]["parents"],
        earlier["parents"]
    );
}

#[test]
fn a_full_planner_says_what_it_dropped() {
    let log = HEADER.to_owned()
        + &(0..5)
            .map(|number| {
                round(
                    number,
                    &if number < 2 {
                        FARM.into()
                    } else {
                        without("barn")
                    },
                )
            })
            .collect::<String>();
    let log = log + &round(5, &[&without("barn")[..], &[("mill", "gw", 1.0)]].concat());
    let output = run(&[("log", &log)], "log --root gw --json --max-nodes 5");
    assert_eq!(lines(&output).pop().unwrap()["parents"]["mill"], "gw");
    assert!(String::from_utf8_lossy(&output.stderr).contains("dropped the node \"barn\""));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let log = HEADER.to_owned() + &round(0, &FARM);
    for (log, options, cause) in [
        (log.as_str(), "", "needs a --root"),
        (&log, "--root gv", "--root: there is no node \"gv\""),
        (&log, "--root gw --weights 3,2,1", "weight"),
        (
            &log,
            "--root gw --objective paths --weights 1,-1",
            "negative",
        ),
        (&log, "--root gw --max-stretch 0.9", "at least 1"),
        (&log, "--root gw --require 3", "not by a row"),
        (
            &log,
            "--root gw --window 1h",
            "--window does not apply to route",
        ),
        (
            &log,
            "--root gw --max-nodes 0",
            "--max-nodes must be from 1",
        ),
        (
            &log,
            "--root gw --require barn,gw --forbid gw,barn",
            "forbidden too",
        ),
        (
            &log,
            "--root gw --root pump --require pump,gw",
            "joins two roots",
        ),
        (
            "time,source,target,etx\n1,gw,a,140\n1,a,gw,127\n",
            "--root gw",
            "line 3",
        ),
        (&log, "--root gw --exclude mill", "no node \"mill\""),
        (
            "source,target,day\ngw,a,3\n",
            "--root gw",
            "route does not apply",
        ),
        (
            "time,source,target,cost\n1,gw,a,0.5\n",
            "--root gw",
            "less than one transmission",
        ),
        (
            "time,source,target,attempts,acks\n1,gw,a,3,4\n",
            "--root gw",
            "no more acknowledged",
        ),
    ] {
        let output = run(&[("log", log)], &format!("log {options}"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && message.contains(cause),
            "{options}: {message}"
        );
    }
}

struct Live(Child, Receiver<String>);

impl Live {
    fn start(options: &str) -> Self {
        let mut command = command(&format!("- --root gw --objective paths --json {options}"));
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let (sender, received) = channel();
        std::thread::spawn(move || {
            lines
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        Self(child, received)
    }

    fn send(&mut self, text: &str) {
        self.0
            .stdin
            .as_mut()
            .unwrap()
            .write_all(text.as_bytes())
            .unwrap();
    }

    /// The next plan after these rows, with the stream still open.
    fn answer(&mut self, text: &str) -> Value {
        self.send(text);
        serde_json::from_str(&self.1.recv_timeout(Duration::from_secs(60)).unwrap()).unwrap()
    }

    fn end(self) -> (Option<i32>, String) {
        let output = self.0.wait_with_output().unwrap();
        (
            output.status.code(),
            String::from_utf8(output.stderr).unwrap(),
        )
    }
}

#[test]
fn a_stream_is_answered_while_it_is_open() {
    let mut live = Live::start("--leaf mill");
    live.send(HEADER);
    // The root, the second channel and the mill all come late.
    assert_eq!(
        live.answer("1699999999,field,barn,11,1\n")["unreachable"],
        json!(["barn", "field", "mill"])
    );
    assert_eq!(
        live.answer(&(round(0, &FARM) + &round(1, &FARM)))["parents"]["field"],
        "barn"
    );
    let line = live.answer(
        &(2..6)
            .map(|number| round(number, &without("barn")))
            .collect::<String>(),
    );
    assert_eq!(line["unreachable"], json!(["barn", "mill"]));
    assert_eq!(
        live.answer(&round(6, &[("mill", "well", 1.0)]))["parents"]["mill"],
        "well"
    );
    live.send("1700000999,well,fi");
    let (status, notes) = live.end();
    assert!(
        status == Some(0) && notes.contains("skipped the last line, 119,"),
        "{notes}"
    );
}

#[test]
fn a_new_channel_brings_no_silent_node_back() {
    let mut live = Live::start("");
    live.answer(&(HEADER.to_owned() + &round(0, &FARM) + &round(1, &FARM)));
    let outage: String = (2..6).map(|at| round(at, &without("barn"))).collect();
    assert_eq!(live.answer(&outage)["unreachable"], json!(["barn"]));
    let line = live.answer("1700000360,mill,pump,15,1\n");
    assert_eq!(
        (&line["parents"]["mill"], &line["unreachable"]),
        (&json!("pump"), &json!(["barn"]))
    );
    assert_eq!(live.answer(&round(7, &FARM))["parents"]["field"], "barn");
    assert_eq!(live.end().0, Some(0));
}

#[test]
fn a_stream_waits_for_the_scenarios_of_its_weights_and_names_a_bad_line() {
    let mut live = Live::start("--weights 2,1");
    live.send(&format!("{HEADER}1700000000,barn,gw,11,1\n"));
    std::thread::sleep(Duration::from_millis(500));
    assert_eq!(
        live.answer("1700000000,pump,gw,26,1\n")["parents"],
        json!({"barn": "gw", "pump": "gw"})
    );
    live.send("1700000060,barn,gw,11,1\n1700000060,barn,gw,26,many\n");
    let (status, message) = live.end();
    assert!(status == Some(0) && message.contains("line 5"), "{message}");
}

#[test]
fn a_noisy_log_settles_on_few_changes() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut noisy = |at| round(at, &FARM.map(|(a, b, _)| (a, b, 0.8 + 0.2 * rng.f64())));
    let log = HEADER.to_owned() + &(0..200).map(&mut noisy).collect::<String>();
    let [calm, eager] = ["--min-gain 3%", ""].map(|gain| replay(&log, gain).len());
    assert!(calm < 6 && eager > 12, "{calm} and {eager}");

    let trace = "../../shared/data/mesh/raw/grenoble.k7.gz";
    let trace = Path::new(env!("CARGO_MANIFEST_DIR")).join(trace);
    if trace.exists() {
        let options = "--root 47 --exclude 7,35 --json --min-gain 1%";
        let plans = lines(&command(options).arg(trace).output().unwrap());
        let is_whole = |plan: &Value| plan["parents"].as_object().unwrap().len() == 47;
        assert!(plans.iter().all(is_whole) && (2..6).contains(&plans.len()));
    }
}

#[test]
fn energy_loads_and_hopping_reach_the_planner() {
    // Straight to the gateway, the well delivers on one channel only.
    let links = [
        ("a", "gw", 1.0),
        ("b", "gw", 1.0),
        ("well", "a", 1.0),
        ("well", "b", 0.97),
        ("pump", "a", 1.0),
        ("pump", "b", 0.9),
    ];
    let log = format!(
        "{HEADER}{}1700000000,well,gw,11,0.95\n1700000000,well,gw,26,0\n",
        round(0, &links)
    );
    let nodes = "node,mains,max_load\nb,yes,1\n";
    for (options, expected) in [
        ("", ["a", "a"]),
        ("--max-load 1", ["b", "a"]),
        ("--objective energy", ["b", "a"]),
        ("--objective energy --nodes nodes.csv", ["b", "a"]),
        (
            "--objective energy --hopping --weights worst --weak-cost 0 --nodes nodes.csv",
            ["gw", "b"],
        ),
        ("--hopping --hours 12 --max-load 0", ["gw", "a"]),
        (
            "--hopping --hours 12 --weights 1,1 --leaf a --leaf b",
            ["gw", ""],
        ),
    ] {
        let ran = run(
            &[("log.csv", &log), ("nodes.csv", nodes)],
            &format!("log.csv --root gw --json {options}"),
        );
        let has_warned = String::from_utf8(ran.stderr)
            .unwrap()
            .contains("found no tree within --max-load");
        assert_eq!(has_warned, options.ends_with("--max-load 0"), "{options}");
        let last = String::from_utf8(ran.stdout)
            .unwrap()
            .lines()
            .last()
            .map(serde_json::from_str::<Value>);
        let parents = &last.expect(options).unwrap()["parents"];
        assert_eq!(
            ["well", "pump"].map(|node| parents[node].as_str().unwrap_or("")),
            expected,
            "{options}"
        );
    }
}
