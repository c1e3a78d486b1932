//! Exact OWA-optimal spanning trees, without `std` or a heap.

#![no_std]
#![forbid(unsafe_code)]
#![allow(dead_code)]

mod bits;
mod criterion;
mod error;
mod graph;
mod outcome;
mod problem;
mod search;
mod settings;
mod sort;
mod target;

pub use criterion::{Aggregation, Criterion, MAX_WEIGHT_MASS};
pub use error::{Error, Violation};
pub use graph::{Costs, Graph, MAX_SCENARIOS};
pub use outcome::{Progress, Stats, Status, Tree};
pub use problem::{MAX_TOTAL, Objective, Problem, ProblemBuilder};
pub use search::{Search, memory_words};
pub use settings::Settings;
