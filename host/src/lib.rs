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
//! A program can act on an error's [`Cause`], a plan's [`Obstacle`] and its [`Stop`]. Each [`Message`]
//! knows the options that it names, and a front end can spell them its own way.
//!
//! The search itself is the `owatree-core` crate, which needs neither `std` nor a heap.

// A few reports are only the command's.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
pub mod backtest;
mod certificate;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnostic;
mod engine;
mod export;
mod figure;
mod front;
mod generate;
mod graph;
mod model;
mod names;
mod network;
mod number;
#[doc(hidden)]
pub mod options;
mod plan;
pub mod read;
mod report;
mod request;
pub mod route;
mod solve;
mod state;

pub use analysis::backups::Protects;
pub use analysis::changes::{Changes, Step};
pub use analysis::delivery::PacketDelivery;
pub use analysis::routes::{Route, Routes};
pub use analysis::weak_points::{Element, WeakPoint};
pub use certificate::{Certificate, Proved};
pub use diagnostic::{Cause, Error, ErrorKind, Message, OptionName, Result, Spelling};
pub use engine::device::{Device, RouterPlan};
pub use export::{Mip, MipFormat};
pub use figure::Figure;
pub use front::{Front, Point};
pub use generate::Family;
pub use names::LinkName;
pub use network::{Delivery, Direction, Network, NetworkBuilder, NetworkError, Position};
pub use number::{Decimal, NumberError};
pub use owatree_core::paper::{Bound, Phases};
pub use owatree_core::{Objective, Status, Violation};
pub use plan::{Baseline, BaselineKind, Obstacle, Plan, Reversal, Stats, Stop, Tree};
pub use report::Format;
pub use request::{Capacity, Method, MinGain, Progress, Request, Weights};
pub use state::State;
