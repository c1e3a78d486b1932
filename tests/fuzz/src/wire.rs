//! The wire format, and the server behind it.
//!
//! A fuzzer cannot guess checksums, so its bytes are read as messages, each after its length, and
//! are framed here.

use std::collections::VecDeque;

use crc::{CRC_32_ISO_HDLC, Crc};
use owatree_firmware::server::{Board, Buffers, serve};
use owatree_firmware::wire::{MAX_FRAME, Receiver, Reply, VERSION, encode};

const CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
/// How often the server may look for a byte in vain before the next frame arrives.
const POLLS_A_FRAME: u32 = 20;

fn framed(mut bytes: &[u8]) -> VecDeque<Vec<u8>> {
    let mut frames = VecDeque::new();
    while let Some((&length, rest)) = bytes.split_first() {
        let message;
        (message, bytes) = rest.split_at(rest.len().min(length.into()));
        let mut plain = [&[VERSION, frames.len() as u8 % u8::MAX + 1], message].concat();
        plain.extend(CHECKSUM.checksum(&plain).to_le_bytes());
        let mut frame = vec![0; cobs::max_encoding_length(plain.len()) + 1];
        let end = cobs::encode(&plain, &mut frame);
        frame.truncate(end);
        frame.push(0);
        frames.push_back(frame);
    }
    frames
}

/// Whatever decodes as a request must encode as a frame that decodes again.
pub(crate) fn frames(bytes: &[u8]) -> bool {
    let (mut receiver, mut has_request) = (Receiver::new(), false);
    let stream = framed(bytes)
        .into_iter()
        .flatten()
        .chain(bytes.iter().copied());
    for byte in stream {
        let Some(Ok(frame)) = receiver.push(byte) else {
            continue;
        };
        if let Ok(Reply::Values { values, .. }) = frame.reply() {
            assert!(values.iter().take_while(Result::is_ok).count() <= MAX_FRAME);
        }
        if let Ok(request) = frame.request() {
            has_request = true;
            let (mut buffer, mut again) = ([0; MAX_FRAME], Receiver::new());
            let mut encoded = encode(1, &request, &mut buffer).iter();
            assert!(encoded.any(|&byte| {
                (again.push(byte)).is_some_and(|frame| frame.unwrap().request().is_ok())
            }));
        }
    }
    has_request
}

#[derive(Default)]
struct Script {
    frames: VecDeque<Vec<u8>>,
    arrived: VecDeque<u8>,
    polls: u32,
    written: Vec<u8>,
}

impl Board for Script {
    fn read(&mut self) -> Option<u8> {
        self.polls += u32::from(self.arrived.is_empty());
        if self.polls > POLLS_A_FRAME {
            self.wait();
        }
        self.arrived.pop_front()
    }

    fn write(&mut self, bytes: &[u8]) {
        self.written.extend(bytes);
    }

    fn wait(&mut self) -> bool {
        self.polls = 0;
        let frame = self.frames.pop_front();
        frame.map(|frame| self.arrived.extend(frame)).is_some()
    }

    fn arena_bytes(&self) -> usize {
        16 << 10
    }
}

/// Every frame gets one reply that decodes.
pub(crate) fn server(bytes: &[u8]) -> bool {
    let mut script = Script {
        frames: framed(bytes),
        ..Script::default()
    };
    let requests = script.frames.len();
    serve(&mut script, &mut Buffers::new());
    let (mut receiver, mut obeyed) = (Receiver::new(), Vec::new());
    for &byte in &script.written {
        if let Some(frame) = receiver.push(byte) {
            obeyed.push(!matches!(
                frame.unwrap().reply().unwrap(),
                Reply::Refused(_)
            ));
        }
    }
    assert_eq!(obeyed.len(), requests);
    !obeyed.contains(&false)
}
