//! Exact OWA-optimal spanning trees, without `std` or a heap.
//!
//! Each link of a [`Graph`] has a cost in each scenario, so a tree has a total in each. A
//! [`Criterion`] turns the totals into one value: an ordered weighted average gives its first
//! weight to the worst total. A [`Problem`] adds the rules that a tree must obey, and a [`Search`]
//! finds the best tree and proves it.
//!
//! ```
//! use owatree_core::{Criterion, Graph, Problem, Progress, Search, Settings, Status, memory_words};
//!
//! // A triangle with two scenarios.
//! let ends = [[0, 1], [1, 2], [0, 2]];
//! let costs: &[u16] = &[1, 8, 7, 1, 3, 3];
//! let graph = Graph::new(3, &ends, 2, costs)?;
//! // The worse total counts twice.
//! let problem = Problem::builder(graph, Criterion::owa(&[2, 1])).build()?;
//!
//! let mut memory = [0_u64; memory_words(3, 3, 2)];
//! let mut search = Search::new(&problem, Settings::new(), &mut memory)?;
//! while search.run(10_000) == Progress::Running {
//!     // A router serves its radio here.
//! }
//! assert_eq!(search.status(), Status::Optimal);
//! assert_eq!(search.best().unwrap().value(), 2 * 10 + 4);
//! # Ok::<(), owatree_core::Error>(())
//! ```
//!
//! # Design
//!
//! - **Branch and bound, with a Lagrangian bound.** Multipliers merge the scenarios into one price
//!   for each link, and the minimum spanning tree at those prices bounds every tree. Column
//!   generation finds the best multipliers, and reduced-cost fixing closes most links.
//! - **Floating point steers and integers prove.** Multipliers are rounded and checked before a
//!   bound is used, so a numerical fault can cost time but cannot change the answer.
//! - **The caller lends the memory.** One slice of words is carved up when the search is made, by
//!   the code that also measures it. Nothing is allocated afterwards.
//! - **The caller owns the time.** The search is a state machine that counts its work. It can stop
//!   after any step, with a valid bound and the best tree so far, and the same input always takes
//!   the same steps.

#![no_std]
#![forbid(unsafe_code)]
// Casts between `Real` and `f32`, or `Node` and `Index`, do nothing on a device.
#![cfg_attr(target_os = "none", allow(clippy::unnecessary_cast))]
// What only the flow bound uses is dead where that is left out.
#![cfg_attr(
    any(target_os = "none", owatree_small),
    allow(dead_code, unused_imports)
)]

#[cfg(feature = "simd")]
extern crate std;

mod bits;
mod check;
mod checker;
#[cfg(feature = "trace")]
#[doc(hidden)]
pub mod derivation;
mod digraph;
mod domain;
mod dual;
mod error;
mod incumbents;
mod layout;
mod linked;
mod memory;
mod meter;
mod model;
mod outcome;
#[cfg(feature = "paper")]
pub mod paper;
mod problem;
mod pseudo_cost;
mod random;
mod rules;
mod search;
mod settings;
mod solver;
mod sort;
mod spacing;
mod stage;
mod target;
mod techniques;
mod trace;
mod union_find;
mod wide;

pub use checker::Checker;
pub use error::Error;
#[doc(hidden)]
pub use layout::RootedSize;
pub use layout::memory_words;
pub use model::criterion::{Aggregation, Criterion, MAX_WEIGHT_MASS};
pub use model::energy::EnergyWeights;
pub use model::graph::{Costs, Graph, MAX_SCENARIOS};
use model::instance::Instance;
pub use model::instance::{MAX_TOTAL, Objective};
pub use model::rule::Violation;
#[doc(hidden)]
pub use model::rule::{Rule, RuleSet};
pub use outcome::{Progress, Stats, Status, Tree};
pub use problem::{Problem, ProblemBuilder};
#[doc(hidden)]
pub use pseudo_cost::PseudoCost;
pub use settings::Settings;
pub use solver::Search;
#[doc(hidden)]
pub use target::IS_LEAN;
pub use target::Node;
#[doc(hidden)]
pub use techniques::Techniques;
#[cfg(feature = "trace")]
#[doc(hidden)]
pub use trace::{Deduction, Reason};
