//! A router that chooses its own spanning tree.
//!
//! - [`estimator`] turns radio readings into smoothed link costs.
//! - [`wire`] is the serial protocol, for both ends.
//! - `server`, behind the feature of that name, answers it on any board. It alone needs an allocator.
//!
//! The `image` feature builds all three into a program for the STM32F405.

#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "server")]
extern crate alloc;

pub mod estimator;
#[cfg(feature = "server")]
pub mod server;
pub use owatree_wire as wire;
