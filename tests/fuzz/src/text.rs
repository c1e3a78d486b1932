//! Files and the values of options.

use std::fmt::Display;
use std::time::Duration;

use owatree::read::{
    self, Directions, Layout, Measure, Missing, NodeTable, RatioTable, ReadOptions, Trace, Zeros,
};
use owatree::{Decimal, Family, Figure, Format, MinGain, Network, Request, Weights};

/// A file of a few bytes can declare a million nodes, which would only slow the fuzzer.
const MOST_SOLVED: usize = 12;

/// A last byte that is not ASCII picks options, so that ordinary files serve as seeds.
fn options(bytes: &[u8]) -> (ReadOptions, &[u8]) {
    let Some((&choice @ 0x80.., file)) = bytes.split_last() else {
        return (ReadOptions::new().maximize(false), bytes);
    };
    let options = ReadOptions::new().maximize(choice & 0x40 != 0);
    let options = match choice & 0x20 {
        0 => options,
        _ => options.missing(Missing::Worst),
    };
    let options = match choice & 0xf {
        0 => options.layout(Layout::Matrix).zeros(Zeros::Missing),
        1 => options.layout(Layout::Tagged),
        2 => options.layout(Layout::Links),
        3 => options.measure(Measure::Cost),
        4 => options.measure(Measure::Rssi),
        5 => options.measure(Measure::Babel),
        6 => options.directions(Directions::Mean),
        7 => options.trace(Trace::Bursts).hours(5),
        8 => options.header(true),
        9 => options.header(false),
        10 => options.exclude(["1"]),
        11 => options.scenarios(["s1"]),
        12 => options.link_types(["wifi"]),
        13 => options.layout(Layout::Points),
        14 => options.source("2").target("3"),
        _ => options.last(Duration::from_secs(60)),
    };
    (options, file)
}

fn assert_one_line(message: impl Display) {
    let message = message.to_string();
    assert!(!message.is_empty() && !message.contains(char::is_control));
}

fn accepted<T>(result: Result<T, impl Display>) -> Option<T> {
    result.map_err(assert_one_line).ok()
}

pub(crate) fn network(bytes: &[u8]) -> bool {
    let (options, file) = options(bytes);
    // A stream has its own way to the first rows. Its thread is dear, so only a log gets one.
    if file.starts_with(b"time") {
        accepted(options.follow("in", std::io::Cursor::new(file.to_vec())));
    }
    let Some(reading) = accepted(options.read_bytes("in", file)) else {
        return false;
    };
    reading.notes.iter().for_each(assert_one_line);
    let network = &reading.network;
    assert!(
        network
            .dropped_nodes()
            .all(|label| network.node(label).is_none())
    );
    if network.node_count().max(network.link_count()) <= MOST_SOLVED {
        for node in 0..network.node_count() as u32 {
            assert_eq!(network.node(network.label(node)), Some(node));
        }
        solve(Request::new().forest(true), network);
    }
    true
}

fn solve(request: Request, network: &Network) {
    if let Some(plan) = accepted(request.node_limit(3).solve(network)) {
        let mut json = Vec::new();
        plan.write(Format::Json, &mut json).unwrap();
        serde_json::from_slice::<&serde_json::value::RawValue>(&json).unwrap();
    }
}

fn triangle() -> Network {
    Family::Clique.generate(3, 3, 1).unwrap()
}

pub(crate) fn side_tables(bytes: &[u8]) -> bool {
    accepted(RatioTable::from_bytes("in", bytes));
    accepted(NodeTable::from_bytes("in", bytes));
    accepted(read::tree_from_bytes("in", bytes, &triangle())).is_some()
}

pub(crate) fn values(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    if let Some(number) = accepted(text.parse::<Decimal>()) {
        assert_eq!(number.to_string().parse(), Ok(number));
    }
    accepted(text.parse::<Figure>()).inspect(|figure| assert_one_line(figure));
    accepted(text.parse::<MinGain>());
    accepted(text.parse::<Missing>());
    let weights = accepted(text.parse::<Weights>());
    weights
        .map(|weights| solve(Request::new().weights(weights), &triangle()))
        .is_some()
}
