//! The native part of the Python package. The modules in `owatree/` turn Python's objects into
//! labels and columns for it, and its JSON back into objects.

mod call;
mod error;
mod jobs;
mod planner;
mod worker;

use pyo3::prelude::*;

#[pymodule]
mod _owatree {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::jobs::{Backtest, Changes, Network, Plan, backtest, check, read, route, solve};
    #[pymodule_export]
    use crate::planner::Planner;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| owatree::cli::main_with(arguments))
    }

    #[pyfunction]
    fn named_ends(names: Vec<String>) -> Option<[usize; 2]> {
        owatree::cli::binding::named_ends(&names)
    }
}
