//! Finds and proves the best spanning tree of a network with several cost scenarios.
//!
//! A tree has one total in each scenario. Its value is an ordered weighted average (OWA) of those
//! totals: the first weight goes with the worst total, whichever scenario that is.
//!
//! Build or [`read`] a [`Network`], put a [`Request`] to it, and look at the [`Plan`] or write it:
//!
//! ```
//! use owatree::{Format, Network, Request, Status};
//!
//! let mut builder = Network::builder(["day", "night"])?;
//! builder.link("gateway", "barn", [1, 9])?;
//! builder.link("gateway", "well", [4, 4])?;
//! builder.link("barn", "well", [2, 3])?;
//! let network = builder.build();
//!
//! let plan = Request::new().weights("0.7,0.3".parse()?).solve(&network)?;
//! assert_eq!(plan.status(), Status::Optimal);
//! let tree = plan.tree().unwrap();
//! assert_eq!(tree.links(), [1, 2]);
//! assert_eq!(tree.value().to_string(), "6.7");
//! plan.write(Format::Json, std::io::stdout())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The search itself is the `owatree-core` crate, which needs neither `std` nor a heap.

pub mod cli;
mod engine;
mod error;
mod export;
mod generate;
mod network;
mod number;
mod plan;
mod printable;
pub mod read;
mod report;

pub use engine::device::Device;
pub use error::{Error, ErrorKind, Result};
pub use export::{Mip, MipFormat};
pub use generate::Family;
pub use network::{Network, NetworkBuilder, NetworkError};
pub use number::{Decimal, NumberError};
pub use owatree_core::paper::{Bound, Phases};
pub use owatree_core::{Objective, Status};
pub use plan::{
    Baseline, BaselineKind, Capacity, Changes, Figure, LinkName, Method, MinGain, Plan, Progress,
    Request, Route, Routes, Stats, Step, Tree, Weights,
};
pub use report::Format;
