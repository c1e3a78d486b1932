//! Exchanges with release 1's server. `wire.txt` has each request's frame and its reply's.

use std::collections::VecDeque;

use owatree_firmware::server::{Board, Buffers, serve};
use owatree_firmware::wire::{Receiver, Reply};

/// Gives the server each frame once it is idle.
#[derive(Default)]
struct Script {
    frames: VecDeque<Vec<u8>>,
    arrived: VecDeque<u8>,
    written: Vec<u8>,
}

impl Board for Script {
    fn read(&mut self) -> Option<u8> {
        self.arrived.pop_front()
    }

    fn write(&mut self, bytes: &[u8]) {
        self.written.extend(bytes);
    }

    fn wait(&mut self) -> bool {
        let frame = self.frames.pop_front();
        frame.map(|frame| self.arrived.extend(frame)).is_some()
    }

    fn arena_bytes(&self) -> usize {
        64 << 10
    }
}

fn recorded(direction: &str) -> Vec<Vec<u8>> {
    let lines = include_str!("../../../tests/stored/release1/wire.txt").lines();
    let bytes = |hex: &str| {
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        (0..hex.len()).step_by(2).map(byte).collect()
    };
    lines
        .filter_map(|line| line.strip_prefix(direction))
        .map(bytes)
        .collect()
}

/// What each reply says, without the counts of work and memory, which may change.
fn meanings(bytes: &[u8]) -> Vec<String> {
    let mut receiver = Receiver::new();
    let meaning = |reply: Reply<'_>| match reply {
        Reply::Progress(it) => {
            let flags = (
                it.busy,
                it.kept,
                it.ideal_proved,
                it.trees,
                it.plans,
                it.switches,
            );
            format!(
                "{:?} {flags:?}",
                (it.state, it.value, it.value.and(it.bound))
            )
        }
        other => format!("{other:?}"),
    };
    let mut meanings = Vec::new();
    for &byte in bytes {
        if let Some(frame) = receiver.push(byte).map(Result::unwrap) {
            meanings.push(format!(
                "{}: {}",
                frame.sequence(),
                meaning(frame.reply().unwrap())
            ));
        }
    }
    meanings
}

#[test]
fn recorded_requests_get_the_recorded_replies() {
    let mut script = Script {
        frames: recorded("> ").into(),
        ..Script::default()
    };
    serve(&mut script, &mut Buffers::new());
    let mut expected = meanings(&recorded("< ").concat());
    // These drove the numbered router, whose requests are now refused.
    for (sequence, refusal) in (86..).zip([
        "Unsupported",
        "Unsupported",
        "OutOfTurn",
        "Unsupported",
        "OutOfTurn",
    ]) {
        expected[sequence - 1] = format!("{sequence}: Refused({refusal})");
    }
    assert_eq!(meanings(&script.written), expected);
}
