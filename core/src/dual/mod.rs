//! The linear bound.
//!
//! Multipliers, one a scenario, are *admissible* if every set's sum is within its capacity and
//! the whole sum equals the whole capacity. Their weighted sum of any scores is then at most the
//! criterion's value, so the cheapest tree at those prices bounds every tree. A small LP in
//! floating point finds the best multipliers; only their exact integer form, the prices, prunes.

mod ascent;
mod bases;
mod column_cache;
mod columns;
mod lattice;
mod margin;
mod master;
mod order;
mod pool;
mod prices;
mod simplex;

pub(crate) use ascent::project;
pub(crate) use ascent::{ASCENT_STEPS, ascend, project_by_group};
pub(crate) use columns::Columns;
pub(crate) use master::Master;
pub(crate) use order::Order;
pub(crate) use prices::Prices;
