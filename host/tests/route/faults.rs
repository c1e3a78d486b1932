//! Logs as real networks write them: failing relays, stopped clocks, running totals and bad rows.

use std::io::Write;
use std::process::{Output, Stdio};

use serde_json::json;

use crate::{FARM, HEADER, Live, command, last_parents, lines, replay, round, run, without};

fn piped(log: &[u8], options: &str) -> Output {
    let mut command = command(&format!("- --json {options}"));
    let streams = command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = streams.stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(log).unwrap();
    child.wait_with_output().unwrap()
}

fn notes(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

#[test]
fn paths_are_summed_unless_links_are_asked_for() {
    let log = "time,source,target,etx\n0,a,gw,1\n0,b,a,1\n0,b,gw,1.5\n";
    assert_eq!(last_parents(log, "")["b"], "gw");
    assert_eq!(last_parents(log, "--objective links")["b"], "a");
}

#[test]
fn a_dead_relay_is_left_within_the_sweep() {
    // One channel is measured every ten minutes, and the barn dies on the second day's first.
    for (header, writes_zeros) in [
        (HEADER, true),
        ("{}\ndatetime,src,dst,channel,pdr\n", false),
    ] {
        let mut log = header.to_owned();
        for slot in 0..64 {
            let (time, channel) = (86_400 + 600 * (slot - 32), 11 + slot % 16);
            let both_ways = FARM
                .into_iter()
                .flat_map(|(a, b, q)| [(a, b, q), (b, a, q)]);
            for (from, to, ratio) in both_ways {
                let is_dead = slot >= 32 && (from == "barn" || to == "barn");
                if !is_dead || (writes_zeros && to == "barn") {
                    let ratio = if is_dead { 0.0 } else { ratio };
                    log += &format!("{time},{from},{to},{channel},{ratio}\n");
                }
            }
        }
        let plans = replay(&log, "--min-gain 50%");
        let left = plans.iter().find(|plan| plan["parents"]["field"] == "pump");
        let time = left.unwrap()["time"].as_str().unwrap();
        assert!(
            ("1970-01-02T00:10".."1970-01-02T01:01").contains(&time),
            "{time}"
        );
    }
}

#[test]
fn a_stopped_clock_hides_no_silent_node() {
    for stops_at in [0, 2] {
        let links = |at| if at < 4 { FARM.into() } else { without("barn") };
        let rounds = (0..12).map(|at| round(stops_at.min(at), &links(at)));
        let last = replay(&(HEADER.to_owned() + &rounds.collect::<String>()), "").pop();
        assert_eq!(last.unwrap()["unreachable"], json!(["barn"]));
    }
}

#[test]
fn running_totals_give_the_plans_of_their_counts() {
    let log = |are_totals: bool, options: &str| {
        let mut log = "time,source,target,attempts,acks\n".to_owned();
        let mut sums = [[0; 2]; 3];
        for at in 0..12 {
            let attempts = if at == 0 { 5000 } else { 20 + at * 7 % 5 };
            let direct = if at < 5 { attempts } else { 0 };
            let links = [
                ("a,gw", direct),
                ("b,gw", attempts - 1),
                ("a,b", attempts - 2),
            ];
            for ((ends, acks), sum) in links.into_iter().zip(&mut sums) {
                // The node b restarts, and so do its counters.
                let goes_on = u32::from(are_totals && (at, ends) != (9, "b,gw"));
                *sum = [goes_on * sum[0] + attempts, goes_on * sum[1] + acks];
                log += &format!("{},{ends},{},{}\n", 60 * at, sum[0], sum[1]);
            }
        }
        run(&[("log", &log)], &format!("log --root gw --json {options}"))
    };
    let (counts, totals) = (log(false, ""), log(true, ""));
    assert_eq!(lines(&log(true, "--counts totals")), lines(&counts));
    assert_ne!(lines(&log(true, "--counts each")), lines(&counts));
    assert_eq!(lines(&counts).pop().unwrap()["parents"]["a"], "b");
    assert_eq!(lines(&totals), lines(&counts));
    assert!(notes(&totals).contains("running totals") && !notes(&counts).contains("totals"));
}

#[test]
fn counts_that_rise_for_a_while_stay_counts() {
    let last_parent = |direct: &dyn Fn(u32) -> [u32; 2]| {
        let mut log = "time,source,target,attempts,acks\n".to_owned();
        for at in 0..30 {
            let (time, [attempts, acks], busy) = (60 * at, direct(at), 100.min(97 + at));
            log += &format!(
                "{time},a,gw,{attempts},{acks}\n{time},b,gw,{busy},{busy}\n{time},a,b,{busy},{busy}\n"
            );
        }
        lines(&run(&[("log", &log)], "log --root gw --json"))
            .pop()
            .unwrap()["parents"]["a"]
            .clone()
    };
    let dying = |at: u32| [100.min(90 + at), u32::from(at < 20) * 100.min(90 + at)];
    assert_eq!(last_parent(&dying), "b");
    let retrying = |at: u32| [20 + at / 3, 20];
    assert_eq!(last_parent(&retrying), "gw");
}

#[test]
fn channels_that_are_jammed_now_and_then_move_a_node_only_once() {
    let mut log = HEADER.to_owned();
    for slot in 0..16 * 20 {
        let is_jammed = slot / 16 % 2 == 1 && slot % 16 < 6;
        let near = f64::from(u8::from(!is_jammed));
        for (a, b, ratio) in [
            ("r", "gw", 1.0),
            ("s", "gw", 0.9),
            ("n", "r", near),
            ("n", "s", 0.3),
        ] {
            let (time, channel) = (600 * slot, 11 + slot % 16);
            log += &format!("{time},{a},{b},{channel},{ratio}\n{time},{b},{a},{channel},{ratio}\n");
        }
    }
    let plans = lines(&run(&[("log", &log)], "log --root gw --json --min-gain 5%"));
    assert!(
        plans
            .iter()
            .filter(|plan| plan["parents"]["n"] == "s")
            .count()
            <= 1,
        "{plans:?}"
    );
}

#[test]
fn a_stream_may_open_with_many_bad_rows() {
    let log = HEADER.to_owned() + &"1700000000,barn,gw,11,oops\n".repeat(200) + &round(0, &FARM);
    assert_eq!(
        lines(&piped(log.as_bytes(), "--root gw"))[0]["parents"]["barn"],
        "gw"
    );
}

#[test]
fn a_bad_row_of_a_stream_costs_no_other_row() {
    let rows = round(0, &FARM) + &round(1, &FARM);
    let clean = lines(&piped((HEADER.to_owned() + &rows).as_bytes(), "--root gw"));
    for bad in [
        &b"garbage\n"[..],
        b"soon,barn,gw,11,1\n",
        b"1700000000,barn,gw,11,many\n",
        b"1700000000,mill,gw,12,-1\n",
        b"1700000000,\"barn,gw,11,1\n",
        b"1700000000,barn,gw,11,1,2,3\n",
        b"\xff\xfe\0\x1b[2J\n",
    ] {
        for place in [0, 1, 30, 48] {
            let mut log: Vec<_> = rows.split_inclusive('\n').map(str::as_bytes).collect();
            log.insert(place, bad);
            let output = piped(&[HEADER.as_bytes(), &log.concat()].concat(), "--root gw");
            let (notes, line) = (notes(&output), format!("line {}: ", place + 2));
            assert!(
                notes.contains("skipped") && notes.contains(&line),
                "{line}{notes}"
            );
            assert_eq!(lines(&output), clean, "{notes}");
        }
    }
}

#[test]
fn a_stream_goes_on_after_a_bad_row() {
    let mut live = Live::start("");
    live.answer(&(HEADER.to_owned() + &round(0, &FARM)));
    let plan = live.answer("garbage\n1700000060,mill,gw,11,1\n");
    assert_eq!(plan["parents"]["mill"], "gw");
    let (status, notes) = live.end();
    assert!(status == Some(0) && notes.contains("line 26: "), "{notes}");
}

#[test]
fn a_stream_without_a_good_row_is_refused() {
    let output = piped(b"time,source,target,pdr\n0,a,gw,x\n1,a,gw,y\n", "--root gw");
    assert!(output.status.code() == Some(2) && notes(&output).contains("line 2"));
}

#[test]
fn a_root_that_a_stream_has_not_named_gets_a_note() {
    let mut live = Live::start("--root gv");
    live.answer(&(HEADER.to_owned() + &round(0, &FARM)));
    let (_, notes) = live.end();
    assert!(
        notes.contains("the root \"gv\"") && !notes.contains("\"gw\""),
        "{notes}"
    );
}

#[test]
fn no_output_steers_a_terminal() {
    let log = "time,source,target,pdr\n0,a\u{9b}b\u{202e}c,gw,1\n";
    let output = run(&[("log", log)], "log --root gw --json");
    assert!(output.stdout.is_ascii());
    assert_eq!(lines(&output)[0]["parents"]["a\u{9b}b\u{202e}c"], "gw");
    for options in [
        "--weights \x1b[2J\u{202e}",
        "--objective \x1b[2J\u{9b}",
        "--\x1b[2J\u{202e}",
    ] {
        let notes = notes(&run(&[], &format!("log {options}")));
        assert!(
            notes.is_ascii() && !notes.contains('\x1b') && notes.contains("[2J"),
            "{notes}"
        );
    }
}

#[test]
fn a_long_file_gives_the_plans_of_its_stream() {
    let links = |at| {
        if at % 40 < 20 {
            FARM.into()
        } else {
            without("barn")
        }
    };
    let rounds: String = (0..100).map(|at| round(at, &links(at))).collect();
    let log = HEADER.to_owned() + &rounds.replace('\n', &(" ".repeat(1000) + "\n"));
    let stored = replay(&log, "");
    assert!(log.len() > 1 << 20 && stored.len() > 4);
    assert_eq!(stored, lines(&piped(log.as_bytes(), "--root gw")));
}
