//! The input: a graph, a criterion and rules. Ranges are checked here, once.

mod capacity;
pub(crate) mod criterion;
pub(crate) mod graph;
pub(crate) mod problem;
pub(crate) mod rule;
