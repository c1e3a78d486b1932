//! Framing: a zero, then COBS of version, sequence number, message and CRC-32, then a zero.
//!
//! The leading zero ends whatever a cut frame or line noise has left in the receiver.

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};
use serde::Serialize;

use super::{Refusal, Reply, Request, unreadable};

/// The version of the format. It changes only if old frames would be misread.
pub const VERSION: u8 = 1;

/// The most bytes in a frame, with both its zeros.
pub const MAX_FRAME: usize = 256;

/// The sequence number of the reply to a frame whose own could not be read. Hosts do not use it.
pub const UNREADABLE: u8 = 0;

const MAX_STUFFED: usize = MAX_FRAME - 2;
const CHECKSUM: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);

/// A [`Request`] or a [`Reply`]. Every one fits in a frame.
pub trait Message: Serialize + sealed::Sealed {}
impl Message for Request<'_> {}
impl Message for Reply<'_> {}

mod sealed {
    pub trait Sealed {}
    impl Sealed for super::Request<'_> {}
    impl Sealed for super::Reply<'_> {}
}

/// Writes a message's frame into `buffer` and returns the bytes to send.
pub fn encode<'b>(
    sequence: u8,
    message: &impl Message,
    buffer: &'b mut [u8; MAX_FRAME],
) -> &'b [u8] {
    let mut plain = [0; MAX_STUFFED - 1];
    plain[..2].copy_from_slice(&[VERSION, sequence]);
    let Ok(written) = postcard::to_slice(message, &mut plain[2..]) else {
        unreachable!("a list is capped so that its message fits")
    };
    let end = 2 + written.len();
    let checksum = CHECKSUM.checksum(&plain[..end]);
    plain[end..end + 4].copy_from_slice(&checksum.to_le_bytes());
    let stuffed = cobs::encode(&plain[..end + 4], &mut buffer[1..]);
    buffer[0] = 0;
    buffer[stuffed + 1] = 0;
    &buffer[..stuffed + 2]
}

/// A frame that arrived intact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame<'a> {
    version: u8,
    sequence: u8,
    message: &'a [u8],
    checksum: u32,
}

impl<'a> Frame<'a> {
    /// The sender's version of the format.
    pub const fn version(&self) -> u8 {
        self.version
    }

    /// The number that pairs a reply with its request.
    pub const fn sequence(&self) -> u8 {
        self.sequence
    }

    /// The checksum, by which a device recognises a frame that was sent again.
    pub const fn checksum(&self) -> u32 {
        self.checksum
    }

    /// Reads a request. Bytes left over are refused: ignoring them could solve the wrong problem.
    pub fn request(&self) -> Result<Request<'a>, Refusal> {
        match postcard::take_from_bytes(self.message()?).map_err(unreadable)? {
            (request, []) => Ok(request),
            _ => Err(Refusal::Malformed),
        }
    }

    /// Reads a reply. Bytes left over are a newer device's fields, and are skipped.
    pub fn reply(&self) -> Result<Reply<'a>, Refusal> {
        postcard::from_bytes(self.message()?).map_err(unreadable)
    }

    fn message(&self) -> Result<&'a [u8], Refusal> {
        if self.version == VERSION {
            Ok(self.message)
        } else {
            Err(Refusal::Version)
        }
    }
}

/// Gathers bytes into frames.
#[derive(Debug, Default)]
pub struct Receiver {
    stuffed: heapless::Vec<u8, MAX_STUFFED>,
    overflowed: bool,
    /// The buffer still holds the frame that was last handed out.
    spent: bool,
}

impl Receiver {
    /// A receiver that is between frames.
    pub const fn new() -> Self {
        Self {
            stuffed: heapless::Vec::new(),
            overflowed: false,
            spent: false,
        }
    }

    /// Takes one byte. The zero that ends a frame yields it, [`Refusal::TooLong`] or [`Refusal::Damaged`].
    pub fn push(&mut self, byte: u8) -> Option<Result<Frame<'_>, Refusal>> {
        if core::mem::take(&mut self.spent) {
            self.stuffed.clear();
            self.overflowed = false;
        }
        if byte != 0 {
            self.overflowed |= self.stuffed.push(byte).is_err();
            return None;
        }
        if self.stuffed.is_empty() {
            return None;
        }
        self.spent = true;
        if self.overflowed {
            return Some(Err(Refusal::TooLong));
        }
        Some(unstuff(&mut self.stuffed).ok_or(Refusal::Damaged))
    }
}

fn unstuff(bytes: &mut [u8]) -> Option<Frame<'_>> {
    let length = cobs::decode_in_place(bytes).ok()?;
    let (checked, checksum) = bytes.get(..length)?.split_last_chunk()?;
    let (&[version, sequence], message) = checked.split_first_chunk()?;
    let checksum = u32::from_le_bytes(*checksum);
    (CHECKSUM.checksum(checked) == checksum).then_some(Frame {
        version,
        sequence,
        message,
        checksum,
    })
}
