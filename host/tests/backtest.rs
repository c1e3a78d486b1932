//! `backtest`: its folds, its scores and verdicts, and that no plan sees its test period.

use std::process::Command;
use std::time::Duration;

use owatree::backtest::{Backtest, Score, Verdict};
use owatree::read::{Missing, ReadOptions};
use owatree::{Direction, Figure, Format, LinkName, Objective, Request, Weights};
use serde_json::{Value, json};

const HOUR: Duration = Duration::from_secs(3600);
const HEADER: &str = "time,source,target,scenario,etx\n";
/// The costs of a-r in two scenarios. The way over b costs 4 in both.
const UNEVEN: [u32; 2] = [1, 6];
const EVEN: [u32; 2] = [2, 2];

fn request() -> Request {
    Request::new()
        .root("r")
        .objective(Objective::Paths)
        .weights(Weights::Worst(1))
}

/// A triangle, measured once an hour.
fn triangle(hours: &[[u32; 2]]) -> String {
    let mut log = HEADER.to_owned();
    for (time, direct) in (0..).step_by(3600).zip(hours) {
        for (name, cost) in ["x", "y"].into_iter().zip(direct) {
            log += &format!("{time},a,r,{name},{cost}\n{time},a,b,{name},2\n{time},b,r,{name},2\n");
        }
    }
    log
}

fn run_with(options: &ReadOptions, request: &Request, log: &str) -> owatree::Result<Backtest> {
    request.backtest(&options.read_log_bytes("log", log).unwrap(), HOUR, HOUR)
}

fn run(log: &str) -> Backtest {
    run_with(&ReadOptions::new(), &request(), log).unwrap()
}

fn written(backtest: &Backtest, format: Format) -> String {
    let mut out = Vec::new();
    backtest.write(format, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn a_fold_has_both_trees_and_their_later_scores() {
    let report: Value =
        serde_json::from_str(&written(&run(&triangle(&[UNEVEN, [3, 8]])), Format::Json)).unwrap();
    let [fold] = &report["folds"].as_array().unwrap()[..] else {
        panic!("{report}")
    };
    for (field, hour) in [("from", 0), ("split", 1), ("until", 2)] {
        assert_eq!(fold[field], format!("1970-01-01T0{hour}:00:00Z"));
    }
    let score = |tree: &str| {
        json!(["parents", "totals", "value", "training_value"].map(|field| &fold[tree][field]))
    };
    assert_eq!(score("plan"), json!([{"a": "b", "b": "r"}, [6, 6], 6, 6]));
    assert_eq!(
        score("shortest_paths"),
        json!([{"a": "r", "b": "r"}, [5, 10], 10, 8])
    );
    assert_eq!(report["summary"]["gain"], 0.4);
}

#[test]
fn the_verdict_claims_only_what_the_folds_show() {
    let dear = [9, 9];
    for (hours, verdict, words) in [
        (
            &[UNEVEN; 6][..],
            Verdict::Gain,
            "better in 5 of 5 folds, worse in 0.\n",
        ),
        (
            &[UNEVEN; 2],
            Verdict::Gain,
            "in the only fold. That could be chance",
        ),
        (
            &[EVEN; 4],
            Verdict::NoGain,
            "No gain: on later data the plan was the same as",
        ),
        (
            &[UNEVEN, EVEN],
            Verdict::Loss,
            "No gain: on later data the plan was 50.0% worse",
        ),
        (
            &[UNEVEN, UNEVEN, UNEVEN, [3, 3]],
            Verdict::Unclear,
            "Uncertain gain",
        ),
        (
            &[UNEVEN, dear, dear, dear],
            Verdict::Unclear,
            "better in 1 of 3",
        ),
    ] {
        // With new scenarios every hour, no tree can be planned for each.
        let anew = |row: &str| {
            let (time, _) = row.split_once(',').unwrap();
            row.replace(",x,", &format!(",x{time},"))
                .replace(",y,", &format!(",y{time},"))
                + "\n"
        };
        let backtest = run(&triangle(hours).lines().map(anew).collect::<String>());
        assert_eq!(backtest.summary.verdict, verdict, "{hours:?}");
        let text = written(&backtest, Format::Text);
        assert!(text.contains(words), "{text}");
    }
}

#[test]
fn shortest_paths_for_each_scenario_leave_no_gain() {
    let backtest = run(&triangle(&[UNEVEN, [3, 8]]));
    // In x, node a goes straight to r, and in y over b.
    let each = backtest.folds[0].per_scenario.as_ref().unwrap();
    assert_eq!(each.totals, [5.into(), 6.into()]);
    let summary = &backtest.summary;
    assert_eq!(
        (summary.gain, summary.gain_over_per_scenario),
        (Some(0.4), Some(0.0))
    );
    assert_eq!(summary.verdict, Verdict::NoGain);
    assert!(written(&backtest, Format::Text).contains("only where the scenario changes"));

    let energy = request().objective(Objective::Energy).receive_cost(1);
    let backtest = run_with(&ReadOptions::new(), &energy, &triangle(&[UNEVEN, [3, 8]])).unwrap();
    let fold = &backtest.folds[0];
    // The plan has a straight to r, for the mean of 3 and 8. With a tree for each, b has 2 and 5.
    let values = [&fold.plan, &fold.per_scenario]
        .map(|it| it.as_ref().unwrap().value.as_ref().unwrap().to_f64());
    assert_eq!(values, [5.5, 3.5]);
}

#[test]
fn a_gap_in_the_log_gives_no_fold_to_test_and_then_none_to_plan() {
    let backtest = run(&triangle(&[UNEVEN; 4])
        .replace("7200,", "14400,")
        .replace("10800,", "18000,"));
    let folds = backtest.folds.iter();
    let folds: Vec<_> = folds
        .map(|fold| (fold.split.to_string(), fold.plan.is_some()))
        .collect();
    let expected = [(1, true), (4, false), (5, true)];
    assert_eq!(
        folds,
        expected.map(|(hour, has)| (format!("1970-01-01T0{hour}:00:00Z"), has))
    );
    assert!(
        backtest.folds[1]
            .reason
            .as_ref()
            .unwrap()
            .contains("no measurements from 1970-01-01T03:00:00Z until 1970-01-01T04:00:00Z")
    );
    assert_eq!(backtest.summary.wins, 2);
}

#[test]
fn a_planned_link_that_is_not_heard_again_is_dead() {
    let log = triangle(&[UNEVEN; 2]).replace("3600,a,b", "3600,new,b");
    let dead = ReadOptions::new().dead_cost(100);
    // What drops a link from a plan must not drop it from the score.
    for options in [
        dead.clone(),
        dead.clone().missing(Missing::Drop),
        dead.max_cost(5),
    ] {
        let fold = run_with(&options, &request(), &log)
            .unwrap()
            .folds
            .remove(0);
        let plan = fold.plan.unwrap();
        assert_eq!((plan.value, plan.dead_links), (Some(104.into()), 1));
        assert_eq!(fold.unplanned, ["new"]);
    }
}

#[test]
fn a_test_period_has_its_own_scenarios() {
    let rows = triangle(&[UNEVEN; 3]);
    let rows = rows
        .lines()
        .filter(|row| !(row.starts_with("7200") && row.contains(",x,")));
    let log = rows.collect::<Vec<_>>().join("\n");
    assert_eq!(run(&log).folds[1].scenarios, ["y"]);
    let two_weights = request().weights("2,1".parse().unwrap());
    let fold = run_with(&ReadOptions::new(), &two_weights, &log)
        .unwrap()
        .folds
        .remove(1);
    assert!(fold.gain().is_none() && fold.reason.unwrap().contains("other scenarios"));
    assert_eq!(fold.shortest_paths.unwrap().totals, [8.into()]);
}

#[test]
fn an_importance_never_passes_to_another_scenario() {
    // From the second hour on, y comes first.
    let rows = triangle(&[UNEVEN; 3]);
    let (late, early): (Vec<_>, Vec<_>) =
        (rows.lines()).partition(|row| row.contains(",x,") && !row.starts_with("0,"));
    let log = [early, late].concat().join("\n");
    let request = request().importance([3, 1]);
    let folds = run_with(&ReadOptions::new(), &request, &log).unwrap().folds;
    assert!(folds[0].gain().is_some());
    assert_eq!(folds[1].gain(), folds[0].gain());

    // From the second hour on, z takes the place of x.
    let renamed = |row: &str| match row.starts_with("0,") {
        true => format!("{row}\n"),
        false => row.replace(",x,", ",z,") + "\n",
    };
    let log: String = rows.lines().map(renamed).collect();
    let folds = run_with(&ReadOptions::new(), &request, &log).unwrap().folds;
    assert!(folds[0].reason.as_ref().unwrap().contains("--scenarios"));
}

#[test]
fn later_rows_do_not_order_the_scenarios_of_a_plan() {
    let request = request().importance([3, 1]);
    let in_order = triangle(&[UNEVEN; 2]);
    let later_first = in_order.replace(HEADER, &format!("{HEADER}3600,a,b,y,2\n"));
    let [one, other] = [in_order, later_first].map(|log| {
        let mut backtest = run_with(&ReadOptions::new(), &request, &log).unwrap();
        backtest
            .folds
            .remove(0)
            .shortest_paths
            .unwrap()
            .training_value
    });
    assert!(one.is_some());
    assert_eq!(one, other);
}

/// Rows of random delivery ratios between `nodes` nodes.
fn random_rows(random: &mut fastrand::Rng, start: u32, nodes: u32, channels: &[u32]) -> String {
    let mut rows = String::new();
    for (a, b) in (0..nodes * nodes).map(|pair| (pair / nodes, pair % nodes)) {
        for (time, channel) in [start, start + 1800]
            .into_iter()
            .flat_map(|time| channels.iter().map(move |channel| (time, channel)))
        {
            rows += &format!("{time},{a},{b},{channel},0.{}\n", random.u32(30..100));
        }
    }
    rows
}

fn readings() -> [(&'static str, ReadOptions); 4] {
    let (log, trace) = (
        "time,source,target,channel,value\n",
        "datetime,src,dst,channel,pdr\n",
    );
    let plain = ReadOptions::new;
    [
        (log, plain()),
        (trace, plain()),
        (trace, plain().window(HOUR / 2)),
        (log, plain().directed(Direction::Up)),
    ]
}

fn trees(backtest: Backtest) -> [Score; 2] {
    let fold = backtest.folds.into_iter().next().unwrap();
    [fold.plan.unwrap(), fold.shortest_paths.unwrap()]
}

#[test]
fn no_row_of_the_test_period_reaches_either_tree() {
    let request = Request::new()
        .root("0")
        .objective(Objective::Paths)
        .max_children(3);
    for (seed, (header, options)) in (0..24).zip(readings().into_iter().cycle()) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let training = random_rows(random, 0, 6, &[11, 12, 13]);
        let alike = format!(
            "{header}{training}{}",
            random_rows(random, 3600, 6, &[11, 12, 13])
        );
        // More nodes, other channels, and all of it first in the file.
        let other = format!(
            "{header}{}{training}",
            random_rows(random, 3600, 8, &[26, 12])
        );
        let [alike, other] =
            [alike, other].map(|log| trees(run_with(&options, &request, &log).unwrap()));
        for (alike, other) in alike.iter().zip(&other) {
            assert_eq!(
                (&alike.parents, &alike.training_value),
                (&other.parents, &other.training_value)
            );
            assert_ne!(alike.totals, other.totals, "seed {seed}");
        }
    }
}

#[test]
fn the_training_period_alone_says_what_the_values_measure() {
    // With the later row, these would pass for costs, and the lowest for the best.
    let log = "time,source,target,value\n0,a,r,1\n0,a,b,1\n0,b,r,0.2\n3600,a,r,5\n";
    let error = run_with(&ReadOptions::new(), &request(), log).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("line 5: column 4 (\"value\"): 5 is not a delivery ratio"),
        "{error}"
    );
}

#[test]
fn a_fold_is_solve_on_one_period_and_evaluate_on_the_next() {
    let split = "3600".parse().unwrap();
    for (seed, (header, options)) in (0..16).zip(readings().into_iter().cycle()) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let request = Request::new()
            .root("0")
            .objective(Objective::Paths)
            .regret(seed >= 8);
        let log = [0, 3600].iter().fold(header.to_owned(), |log, &start| {
            log + &random_rows(random, start, 5, &[11, 12, 13])
        });
        let [plan, _] = trees(run_with(&options, &request, &log).unwrap());
        let [past, later] = [options.clone().until(split), options.from_time(split)]
            .map(|options| options.read_bytes("log", log.clone()).unwrap().network);
        assert_eq!(
            request.solve(&past).unwrap().value(),
            plan.training_value.as_ref()
        );
        let links: Vec<_> = plan
            .parents
            .iter()
            .map(|(node, parent)| LinkName::ends(node, parent))
            .collect();
        let scored = request.evaluate(&later, &links).unwrap();
        let totals: &[Figure] = scored.tree().unwrap().totals();
        assert_eq!(
            (scored.value(), totals),
            (plan.value.as_ref(), &plan.totals[..])
        );
        let delivered = scored
            .routes()
            .unwrap()
            .delivery()
            .iter()
            .map(|scenario| scenario.mean);
        assert_eq!(
            delivered.fold(1.0, f64::min),
            plan.delivery.unwrap().worst_scenario
        );
    }
}

#[test]
fn a_users_text_stays_text_on_the_page() {
    let page = written(
        &run(&triangle(&[UNEVEN; 3]).replace(",x,", ",<script>,")),
        Format::Html,
    );
    assert!(page.contains("<svg") && page.contains("&lt;script&gt;") && !page.contains("<script>"));
}

#[test]
fn the_command_writes_its_reports_and_names_what_it_refuses() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("log.txt"), triangle(&[UNEVEN; 3])).unwrap();
    for (arguments, status, words) in [
        (
            "--train 1h --root r --weights worst --objective paths -o a.html",
            0,
            "25.0% better than shortest paths",
        ),
        (
            "--train 1h --root r --max-depth 1 --forbid a,r",
            3,
            "Unknown: ",
        ),
        ("--train 1h --root r", 0, "over summed path costs"),
        (
            "--train 1h --root r --objective links",
            0,
            "test with --objective paths",
        ),
        ("--train 1h --root r --forbid 1", 2, "by their ends"),
        ("--train 1h", 2, "give --root"),
        ("--train 1h --root q", 2, "\"q\""),
        ("--train 3h --root r", 2, "no row to test on"),
        ("--train 1 --root r", 2, "such as 90s"),
        (
            "--train 1h --root r --min-gain 2%",
            2,
            "does not apply to backtest",
        ),
        ("--train 1h --root r -o a.svg", 2, ".txt, .json, .html"),
        ("--train 1h --root r -o log.txt", 2, "also an input"),
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_owatree"));
        command
            .current_dir(&folder)
            .args(["backtest", "log.txt", "--test", "60m"]);
        let output = command.args(arguments.split(' ')).output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            output.status.code() == Some(status) && said.contains(words),
            "{arguments}: {said}"
        );
    }
    assert!(folder.path().join("a.html").exists());
}

#[test]
fn a_link_that_reports_omit_keeps_its_training_cost() {
    let log = "{}\ndatetime,src,dst,channel,pdr\n0,a,r,,1\n0,b,a,,0.5\n3600,a,r,,0.5\n";
    let plan = run(log).folds.remove(0).plan.unwrap();
    assert_eq!(
        (plan.dead_links, plan.value),
        (0, Some(Figure::from(3 * 512)))
    );
}
