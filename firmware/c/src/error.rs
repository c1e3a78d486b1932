//! Result codes.

use core::ffi::{CStr, c_char};

use owatree_core::Error;
use owatree_firmware::planner;

pub(crate) type Code = i32;

/// Success.
pub const OWATREE_OK: i32 = 0;
/// owatree_planner_step has more to do.
pub const OWATREE_BUSY: i32 = 1;
/// A pointer is null or misaligned, or is no planner.
pub const OWATREE_BAD_POINTER: i32 = -1;
/// A setting, sample, scenario, node or link is out of range, or a link is a loop.
pub const OWATREE_BAD_ARGUMENT: i32 = -2;
/// The criterion does not suit the scenarios or the objective, or the lean library lacks a part.
pub const OWATREE_BAD_CRITERION: i32 = -3;
/// The number of nodes, links or scenarios is out of range.
pub const OWATREE_BAD_SIZE: i32 = -4;
/// The lent memory or buffer is too short.
pub const OWATREE_NO_MEMORY: i32 = -5;
/// Costs, weights or traffic are too large for exact arithmetic.
pub const OWATREE_OVERFLOW: i32 = -6;
/// The objective or a limit needs a root.
pub const OWATREE_NEEDS_ROOT: i32 = -7;
/// There is no such node, link or route.
pub const OWATREE_NOT_FOUND: i32 = -8;
/// The saved state is damaged.
pub const OWATREE_DAMAGED: i32 = -9;
/// The state was saved by a later release.
pub const OWATREE_NEWER_VERSION: i32 = -10;
/// The saved state has other scenarios, or more nodes or links, than the planner.
pub const OWATREE_MISMATCH: i32 = -11;
/// The program was compiled with the header of a later release than the library's.
pub const OWATREE_BAD_HEADER: i32 = -12;

/// A result code in English. The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn owatree_message(code: i32) -> *const c_char {
    let message: &CStr = match code {
        OWATREE_OK => c"success",
        OWATREE_BUSY => c"there is more to do",
        OWATREE_BAD_POINTER => c"a pointer is null, misaligned or no planner",
        OWATREE_BAD_ARGUMENT => c"an argument is out of range",
        OWATREE_BAD_CRITERION => c"the criterion does not suit the problem",
        OWATREE_BAD_SIZE => c"the number of nodes, links or scenarios is out of range",
        OWATREE_NO_MEMORY => c"the memory is too short",
        OWATREE_OVERFLOW => c"the costs, weights or traffic are too large",
        OWATREE_NEEDS_ROOT => c"the problem needs a root",
        OWATREE_NOT_FOUND => c"there is no such node, link or route",
        OWATREE_DAMAGED => c"the saved state is damaged",
        OWATREE_NEWER_VERSION => c"the state was saved by a later release",
        OWATREE_MISMATCH => c"the saved state does not fit the planner",
        OWATREE_BAD_HEADER => c"the header is of another release than the library",
        _ => c"unknown code",
    };
    message.as_ptr()
}

/// Runs a function's body, in which `?` returns a code.
#[inline(always)]
pub(crate) fn code(body: impl FnOnce() -> Result<(), Code>) -> i32 {
    body().err().unwrap_or(OWATREE_OK)
}

pub(crate) fn of_core(error: Error) -> Code {
    match error {
        Error::NoNodes | Error::TooLarge | Error::ScenarioCount => OWATREE_BAD_SIZE,
        Error::CostRange | Error::WeightRange => OWATREE_OVERFLOW,
        Error::NeedsRoot => OWATREE_NEEDS_ROOT,
        Error::Memory { .. } => OWATREE_NO_MEMORY,
        Error::WeightCount
        | Error::Importance
        | Error::CapacityTable
        | Error::NotMonotone { .. }
        | Error::NegativePaths
        | Error::Unsupported => OWATREE_BAD_CRITERION,
        _ => OWATREE_BAD_ARGUMENT,
    }
}

pub(crate) fn of_planner(error: planner::Error) -> Code {
    match error {
        planner::Error::Problem(error) => of_core(error),
        planner::Error::Capacity => OWATREE_BAD_SIZE,
        planner::Error::Memory { .. } | planner::Error::Buffer => OWATREE_NO_MEMORY,
        planner::Error::Unknown => OWATREE_NOT_FOUND,
        planner::Error::Damaged => OWATREE_DAMAGED,
        planner::Error::Version => OWATREE_NEWER_VERSION,
        planner::Error::Mismatch => OWATREE_MISMATCH,
        _ => OWATREE_BAD_ARGUMENT,
    }
}
