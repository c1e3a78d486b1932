//! The readers, through the library.

mod arcs;
mod commands;
mod details;
mod dialects;
mod doubts;
mod evidence;
mod generated;
mod graphs;
mod instances;
mod limits;
mod matrices;
mod measurements;
mod points;
mod properties;
mod qualities;
mod side_tables;
mod streams;
mod times;
mod units;
mod workbooks;

use std::io::Write;

use owatree::Network;
use owatree::read::{ReadOptions, Reading};

fn read(options: &ReadOptions, file: impl AsRef<[u8]>) -> Reading {
    let reading = options.read_bytes("in", file.as_ref());
    reading
        .unwrap_or_else(|error| panic!("{error}, in:\n{}", String::from_utf8_lossy(file.as_ref())))
}

fn to_csv(network: &Network) -> String {
    let mut csv = Vec::new();
    network.write_csv(&mut csv).unwrap();
    String::from_utf8(csv).unwrap()
}

/// The links of the plain CSV, with a space after each but the last.
fn links_with(options: &ReadOptions, file: impl AsRef<[u8]>) -> String {
    to_csv(&read(options, file).network)
        .lines()
        .skip(1)
        .collect::<Vec<_>>()
        .join(" ")
}

fn links(file: impl AsRef<[u8]>) -> String {
    links_with(&ReadOptions::new(), file)
}

#[track_caller]
fn assert_refused(options: &ReadOptions, file: impl AsRef<[u8]>, expected: &str) {
    match options.read_bytes("in", file.as_ref()) {
        Ok(reading) => panic!(
            "expected {expected:?}, but read:\n{}",
            to_csv(&reading.network)
        ),
        Err(error) => assert!(error.to_string().contains(expected), "{error}"),
    }
}

#[track_caller]
fn assert_noted(reading: &Reading, expected: &str) {
    assert!(
        reading.notes.iter().any(|note| note.contains(expected)),
        "{:?}",
        reading.notes
    );
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
