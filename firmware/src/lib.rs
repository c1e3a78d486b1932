//! A router that chooses its own spanning tree.
//!
//! - [`planner`] takes radio readings and gives each node its parent and a backup.
//! - [`estimator`] has the model by which readings become link costs.
//! - [`wire`] is the serial protocol, for both ends.
//! - `server`, behind the feature of that name, answers it on any board. It alone needs an allocator.
//!
//! The `image` feature builds them all into a program for the STM32F405.

#![no_std]
#![deny(unsafe_code)]

#[cfg(feature = "server")]
extern crate alloc;

pub mod estimator;
mod hysteresis;
pub mod planner;
#[cfg(feature = "server")]
pub mod server;

pub use owatree_wire as wire;
