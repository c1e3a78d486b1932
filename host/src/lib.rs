//! Finds and proves the best spanning tree of a network with several cost scenarios.

pub mod cli;
mod error;
mod printable;

pub use error::{Error, ErrorKind, Result};

mod engine;

pub use engine::device::Device;

mod generate;
mod network;
mod number;
pub mod read;

pub use generate::Family;
pub use network::{Network, NetworkBuilder, NetworkError};
pub use number::{Decimal, NumberError};
