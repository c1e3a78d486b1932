//! The input: a graph, a criterion and rules. Ranges are checked here, once.

pub(crate) mod capacity;
pub(crate) mod columns;
pub(crate) mod criterion;
pub(crate) mod energy;
pub(crate) mod graph;
pub(crate) mod instance;
pub(crate) mod rule;
