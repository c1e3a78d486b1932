//! Frames built and taken apart without the library's own encoder.

use crc::{CRC_32_ISO_HDLC, Crc};
use fastrand::Rng;

/// A frame around any header and message, well formed or not.
pub(crate) fn frame(version: u8, sequence: u8, message: &[u8]) -> Vec<u8> {
    let mut plain = [&[version, sequence], message].concat();
    plain.extend(
        Crc::<u32>::new(&CRC_32_ISO_HDLC)
            .checksum(&plain)
            .to_le_bytes(),
    );
    let mut frame = vec![0];
    for run in plain.split(|&byte| byte == 0) {
        frame.push(run.len() as u8 + 1);
        frame.extend(run);
    }
    frame.push(0);
    frame
}

/// Mostly small bytes, which get further into a parser than uniform ones.
pub(crate) fn noise(rng: &mut Rng, longest: usize) -> Vec<u8> {
    (0..rng.usize(..=longest))
        .map(|_| if rng.bool() { rng.u8(..12) } else { rng.u8(..) })
        .collect()
}
