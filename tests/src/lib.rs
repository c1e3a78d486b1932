//! What the tests across crates share: seeded cases, and a brute force to hold answers against.

pub mod awkward;
pub mod brute;
mod case;
mod random;
pub mod verify;

pub use case::{Case, Formula};
pub use random::{Random, seeds};
