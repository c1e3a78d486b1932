//! What the tests across crates share: seeded cases, and a brute force to hold answers against.

pub mod awkward;
pub mod brute;
mod case;
pub mod certify;
pub mod mixes;
mod random;
pub mod sharing;
pub mod subsets;
pub mod traced;
pub mod verify;
// Depending on the whole host would make these tests slow to build, and it has no small number types.
#[path = "../../host/src/certificate/writer/mod.rs"]
mod writer;

pub use case::{Case, Formula};
pub use random::{Random, seeds};
