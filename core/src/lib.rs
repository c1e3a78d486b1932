//! Exact OWA-optimal spanning trees, without `std` or a heap.

#![no_std]
#![forbid(unsafe_code)]
// Casts between `Real` and `f32`, or `Node` and `Index`, do nothing on a device.
#![cfg_attr(target_os = "none", allow(clippy::unnecessary_cast))]

#[cfg(feature = "simd")]
extern crate std;

mod bits;
mod bound;
mod criterion;
mod error;
mod goal;
mod graph;
mod judge;
mod links;
mod memory;
mod meter;
mod outcome;
#[cfg(feature = "paper")]
pub mod paper;
mod problem;
mod random;
mod rooted;
mod search;
mod settings;
mod sort;
mod space;
mod target;
mod union_find;

pub use criterion::{Aggregation, Criterion, MAX_WEIGHT_MASS};
pub use error::{Error, Violation};
pub use graph::{Costs, Graph, MAX_SCENARIOS};
pub use outcome::{Progress, Stats, Status, Tree};
pub use problem::{MAX_TOTAL, Objective, Problem, ProblemBuilder};
pub use search::{Search, memory_words};
pub use settings::Settings;
pub use target::Node;
