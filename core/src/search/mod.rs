//! Branch and bound, as a machine that takes one small step at a time.
//!
//! Each file uses only those above it in this list.

mod phase;

pub(crate) mod cutoff;
mod pricing;

mod context;

mod branching;
mod short_ascent;

mod node;

mod schedule;
mod spans;

mod enumeration;
mod orders;
mod passes;

mod root_bounding;

mod heuristic;

mod rounds;
mod strong_bound;
mod ties;
mod trust;

pub(crate) mod driver;

#[cfg(feature = "paper")]
pub(crate) mod handle;
#[cfg(feature = "paper")]
pub(crate) mod polynomial;
pub(crate) mod sharing;
