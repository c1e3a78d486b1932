//! Inputs of several batches, whose later rows must read as the first do.

use std::fmt::Write;
use std::time::Duration;

use owatree::read::ReadOptions;

use crate::{assert_refused, gzip, links, links_with, read};

/// Rows of over a mebibyte in all.
fn long(row: impl Fn(usize) -> String) -> String {
    let padding = " ".repeat(600);
    (0..2000).fold(String::new(), |mut text, at| {
        writeln!(text, "{padding}{}", row(at)).unwrap();
        text
    })
}

#[test]
fn a_row_may_lie_across_two_pieces() {
    let label = |at: usize| format!("é{at}{}", "\r\nx".repeat(200));
    let file = long(|at| format!("\"{}\",hub,{at}\r", label(at)));
    let records = long(|at| {
        format!(
            "{{\"u\": {:?},\n\"v\": \"hub\", \"w\": {at}, \"id\": NaN}}",
            label(at)
        )
    });
    for file in [file.as_bytes(), &gzip(file.as_bytes()), records.as_bytes()] {
        let network = read(&ReadOptions::new(), file).network;
        let sources = network.ends().iter().map(|ends| network.label(ends[0]));
        assert!(sources.eq((0..2000).map(label)));
    }
    assert_refused(&ReadOptions::new(), file + "a,b,x", "line 402001: column 3");
}

#[test]
fn what_only_later_rows_show_is_read_or_refused() {
    let start = format!("u;v;day;night\n{}", long(|at| format!("{at};hub;7;")));
    let options = ReadOptions::new();
    assert!(links(format!("{start}a;b;1,5;")).ends_with("a,b,1.5"));
    assert_refused(&options, format!("{start}a;b;1,500;"), "--decimal-mark");
    assert_refused(&options, format!("{start}a;b;1;2"), "--scenarios");
    let western = [start.as_bytes(), b"K\xfcche;Caf\xe9;1;\n"].concat();
    assert!(links(western).ends_with("Küche,Café,1"));
    let records = long(|at| format!(r#"{{"u": {at}, "v": "hub", "day": 7}}"#));
    assert_refused(
        &options,
        records + r#"{"u": 1, "v": 2, "day": 7, "night": 1}"#,
        "line 2001",
    );
    let sweep = |time: u32| long(|at| format!("{time},{at},hub,7"));
    let log = format!("timestamp,u,v,cost\n{}{}", sweep(1), sweep(2));
    assert_eq!(read(&options, log).network.link_count(), 2000);
}

#[test]
fn the_last_hours_are_the_same_in_any_order_of_rows() {
    let row = |time: usize| format!("{time},a,{},{}", time % 2, if time < 1900 { 9 } else { 2 });
    let last = ReadOptions::new().last(Duration::from_secs(100));
    for rows in [
        long(row),
        long(|at| row(1999 - at)),
        long(|at| row(at * 7 % 2000)),
    ] {
        assert_eq!(
            links_with(&last, format!("time,u,v,etx\n{rows}")),
            "0,a,2 1,a,2"
        );
    }
}

#[test]
fn a_row_from_the_future_does_not_empty_the_last_hours() {
    let last = ReadOptions::new().last(Duration::from_secs(3600));
    let sweep = |time: u32| format!("{time},a,b,1\n{time},b,c,1\n{time},c,d,1\n");
    let log = format!("time,u,v,etx\n{}9000000,a,b,1\n{}", sweep(0), sweep(60));
    assert_refused(&last, &log, "line 5: the log jumps");
    assert_refused(&last, &log, "--until 1970-01-01T00:01:01Z");
    let until = last.clone().until("61".parse().unwrap());
    assert_eq!(links_with(&until, &log), "a,b,1 b,c,1 c,d,1");
    let stuck = (1..9).map(|hour| format!("{},a,b,1\n", 9_000_000 + 3000 * hour));
    assert_refused(
        &last,
        log.clone() + &stuck.collect::<String>(),
        "line 5: the log jumps",
    );
    // After a pause, a whole sweep is a network.
    assert_eq!(
        links_with(&last, log + &sweep(9_000_001)),
        "a,b,1 b,c,1 c,d,1"
    );
}
