//! Whether a header and the library belong together.

use crate::error::{Code, OWATREE_BAD_HEADER};

/// Rises with each release that adds to this header. A library serves the headers of its own release
/// and of earlier ones, since structures grow only into their reserved room.
pub const OWATREE_VERSION: u32 = 3;
/// The first whose structures had that room.
const OLDEST_VERSION: u32 = 3;

/// The library's OWATREE_VERSION.
#[unsafe(no_mangle)]
pub extern "C" fn owatree_version() -> u32 {
    OWATREE_VERSION
}

pub(crate) fn check(version: u32) -> Result<(), Code> {
    (OLDEST_VERSION..=OWATREE_VERSION)
        .contains(&version)
        .then_some(())
        .ok_or(OWATREE_BAD_HEADER)
}
