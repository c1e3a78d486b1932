//! Periods and windows of timestamped logs, and logs that are still being written.

use std::io::Write;
use std::time::Duration;

use owatree::read::{ReadOptions, Time};

use crate::{assert_noted, assert_refused, gzip, links, links_with, read};

const HOUR: Duration = Duration::from_secs(3600);
const LOG: &str = "time,source,target,channel,pdr
2024-05-01T00:00:00,a,b,11,1
2024-05-01T01:00:00,a,b,12,0.5
2024-05-01T02:00:00,a,b,11,0.8
2024-05-01T02:30:00,a,c,11,1
2024-05-01T03:00:00,a,b,12,0.4
";

fn time(text: &str) -> Time {
    text.parse().unwrap()
}

fn json_lines(log: &str) -> String {
    let record = |row: &str| {
        let cells: Vec<_> = row.split(',').collect();
        let [time, source, target, channel, pdr] = cells[..] else {
            panic!("{row}")
        };
        format!(
            r#"{{"time": "{time}", "source": "{source}", "target": "{target}", "channel": {channel}, "pdr": {pdr}}}"#
        ) + "\n"
    };
    log.lines().skip(1).map(record).collect()
}

#[test]
fn times_are_iso_8601_or_unix() {
    for text in [
        "2024-05-01",
        "2024-05-01 00:00",
        "2024/05/01 00:00:00",
        "2024-05-01T00:00:00.0Z",
        "2024-05-01 02:00:00 +0200",
        "2024-04-30T19:00:00-05",
        "2024-05-01 00:00:00 UTC",
        "20240501T000000Z",
        "20240501T020000.0+0200",
        "1714521600",
        "1714521600.0",
        "1714521600000",
        "1714521600000000000",
    ] {
        assert_eq!(time(text).to_string(), "2024-05-01T00:00:00Z", "{text}");
    }
    for text in [
        "",
        "01/05/2024",
        "24-05-01",
        "2024-02-30",
        "12:00",
        "20240501000000",
        "2024051T000000",
        "-5",
        "1e300",
        "2024-05-01T00:00+02:00x",
    ] {
        assert!(text.parse::<Time>().is_err(), "{text}");
    }
}

#[test]
fn a_period_holds_its_start_and_not_its_end() {
    let period = ReadOptions::new()
        .from_time(time("2024-05-01T01:00"))
        .until(time("2024-05-01T02:30"));
    for log in [
        LOG.to_owned(),
        json_lines(LOG),
        LOG.replace("time,", "timestamp,"),
    ] {
        let reading = read(&period, &log);
        assert_eq!(reading.network.scenarios(), ["11", "12"]);
        assert_eq!(links_with(&period, &log), "a,b,200,512");
        assert!(reading.network.dropped_nodes().eq(["c"]));
    }
    assert_eq!(
        links_with(&ReadOptions::new().last(HOUR), LOG),
        "a,b,2048,800 a,c,128,2048"
    );
    assert_eq!(links_with(&period.last(HOUR), LOG), "a,b,200");
}

#[test]
fn windows_and_hours_pool_the_channels() {
    let windows = ReadOptions::new().window(2 * HOUR);
    let network = read(&windows, LOG).network;
    assert_eq!(
        network.scenarios(),
        ["2024-05-01T00:00:00Z", "2024-05-01T02:00:00Z"]
    );
    assert!(!network.delivery().unwrap().are_channels());
    assert_eq!(links_with(&windows, LOG), "a,b,228,356 a,c,2048,128");
    let shifted = windows.from_time(time("2024-04-30T23:00"));
    assert_eq!(
        links_with(&shifted, LOG),
        "a,b,128,303,800 a,c,2048,128,2048"
    );
    // Hours go by the log's own clock.
    let local = LOG.replace(":00,", ":00+05:00,");
    assert_eq!(
        read(&ReadOptions::new().hours(3), local)
            .network
            .scenarios(),
        ["00-03h", "03-06h"]
    );
    let relative = "time,source,target,etx\n0,a,b,1\n3600,a,b,3\n";
    assert_eq!(
        links_with(&ReadOptions::new().window(HOUR), relative),
        "a,b,1,3"
    );
}

#[test]
fn a_period_of_a_k7_trace_counts_only_its_own_bursts() {
    let trace = "{}\ndatetime,src,dst,channel,pdr
2018-01-11T00:00:00,1,2,11,1\n2018-01-11T00:00:00,1,3,11,1
2018-01-11T01:00:00,1,3,11,1\n";
    assert_eq!(links(trace), "1,2,512 1,3,128");
    let first_hour = ReadOptions::new().until(time("2018-01-11T01:00"));
    assert_eq!(links_with(&first_hour, trace), "1,2,128 1,3,128");
}

#[test]
fn time_options_are_refused_where_they_cannot_apply() {
    let last = ReadOptions::new().last(HOUR);
    assert_refused(&last, "source,target,day\na,b,1\n", "--last does not apply");
    assert_refused(
        &last,
        "source,target,scenario,pdr\na,b,x,1\n",
        "needs a column of times",
    );
    assert_refused(
        &last,
        LOG.replace("2024-05-01T02:30:00", "noon"),
        "line 5: column 1",
    );
    assert_refused(
        &last,
        "date,time,source,target,pdr\n2024-05-01,10:00,a,b,1\n",
        "in one column",
    );
    assert_refused(
        &last,
        json_lines(&LOG.replace("0.4", "4")),
        "line 5: column 5 (\"pdr\"): 4 is not",
    );
    assert_refused(&last.clone().hours(2).window(HOUR), LOG, "give one");
    assert_refused(
        &last.from_time(time("2025-01-01")),
        LOG,
        "runs from 2024-05-01T00:00:00Z",
    );
}

#[test]
fn a_spreadsheets_days_do_not_pass_for_seconds() {
    let windows = ReadOptions::new().window(HOUR);
    let log = "time,source,target,etx\n45425.25,a,b,1\n45425.5,a,b,3\n";
    assert_refused(&windows, log, "may count days");
    assert_eq!(
        links_with(&windows, log.replace("time", "unixtime")),
        "a,b,2"
    );
}

#[test]
fn a_log_cut_anywhere_in_its_last_line_is_read_with_a_note() {
    let longer = format!("{LOG}2024-05-01T04:00:00,\"a\",b,12,0.25");
    let longer_json = json_lines(&longer.replace('"', ""));
    for (whole, longer) in [
        (LOG.to_owned(), &longer[..]),
        (json_lines(LOG), longer_json.trim_end()),
    ] {
        for end in whole.len() + 1..longer.len() {
            let (cut, options) = (&longer[..end], ReadOptions::new());
            // Nothing tells these from whole values.
            if cut.ends_with("12,0") || cut.ends_with("12,0.2") {
                assert_noted(&read(&options, cut), "took the last value for complete");
            } else {
                assert_noted(&read(&options, cut), "half-written");
                assert_eq!(links(cut), links(&whole), "{cut}");
            }
        }
        assert_eq!(links(longer), links(format!("{longer}\n")));
    }
}

#[test]
fn other_faults_are_no_half_written_lines() {
    let options = ReadOptions::new();
    assert_refused(&options, format!("{LOG}2024-05-01T04:00:00,a\n"), "line 7");
    assert_refused(
        &options,
        format!("{LOG}2024-05-01T04:00:00,a,b,11,high"),
        "line 7",
    );
    assert_refused(&options, "source,target,day\na,b,1\nb,c", "line 3");
    let links = "{\"source\": \"a\", \"target\": \"b\", \"day\": 1}\n{\"source\": \"b\"";
    assert_refused(&options, links, "bad JSON");
}

#[test]
fn only_a_flushed_gzip_of_a_log_may_lack_its_end() {
    let flushed = |text: &str| {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer
            .write_all(text.as_bytes())
            .and_then(|()| packer.flush())
            .unwrap();
        packer.get_ref().clone()
    };
    let options = ReadOptions::new();
    assert_eq!(links(flushed(&format!("{LOG}2024-05"))), links(LOG));
    assert_noted(&read(&options, flushed(LOG)), "still being written");
    assert_refused(&options, flushed("source,target,day\na,b,1\n"), "cut short");
    let packed = gzip(LOG.as_bytes());
    assert_refused(&options, &packed[..packed.len() - 12], "cut short");
}

#[test]
fn small_times_ahead_of_the_ends_make_a_log() {
    assert_eq!(links("time,source,target,etx\n1,a,b,1\n2,a,b,3\n"), "a,b,2");
    assert_eq!(links("time,source,target,pdr\n1,a,b,0.5\n"), "a,b,512");
    assert_eq!(
        links("time,source,target,cost\n1,a,b,5\n2,b,c,3\n"),
        "a,b,1,5 b,c,2,3"
    );
    assert_eq!(
        links("source,target,pdr,time\na,b,0.4,1\na,b,0.6,2\n"),
        "a,b,512"
    );
    let behind = "source,target,time,cost\na,b,1,5\na,b,2,3\n";
    assert_eq!(links(behind), "a,b,1,5 a,b,2,3");
    assert_noted(&read(&ReadOptions::new(), behind), "(\"time\") for a cost");
    assert_eq!(
        links_with(&ReadOptions::new().value_column("cost"), behind),
        "a,b,4"
    );
}

#[test]
fn a_date_in_digits_does_not_pass_for_a_start_in_1970() {
    let from = |text| ReadOptions::new().from_time(time(text));
    for text in ["20240502", "2025"] {
        assert_refused(&from(text), LOG, "for Unix seconds");
    }
    assert_eq!(links_with(&from("0"), LOG), links(LOG));
    let relative = "time,source,target,etx\n0,a,b,1\n3600,a,b,3\n";
    assert_eq!(links_with(&from("2025"), relative), "a,b,3");
}
