//! The native part of the Python package. The modules in `owatree/` turn Python's objects into
//! labels and columns for it, and its results back into objects.

mod call;
mod error;
mod fields;
mod front;
mod jobs;
mod planner;
mod stored;
mod worker;

use pyo3::prelude::*;

#[pymodule]
mod _owatree {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::call::declared;
    #[pymodule_export]
    use crate::front::{Front, front};
    #[pymodule_export]
    use crate::jobs::{Backtest, Changes, Network, Plan, backtest, check, read, route, solve};
    #[pymodule_export]
    use crate::planner::Planner;
    #[pymodule_export]
    use crate::stored::StoredPlan;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| owatree::cli::main_with(arguments))
    }

    #[pyfunction]
    fn named_ends(names: Vec<String>) -> Option<[usize; 2]> {
        owatree::options::named_ends(&names)
    }

    #[pyfunction]
    fn point_labels(table: &Bound<'_, PyAny>) -> PyResult<Option<usize>> {
        (crate::call::listed(table)?.point_labels()).map_err(crate::error::exception)
    }

    #[pyfunction]
    fn guess_ends(
        table: &Bound<'_, PyAny>,
        has_links: bool,
    ) -> PyResult<Option<([usize; 2], String)>> {
        let guess = crate::call::listed(table)?.guess_ends(has_links);
        let guess = guess.map_err(crate::error::exception)?;
        Ok(guess.map(|(ends, note)| (ends, note.spelled(crate::error::keyword).to_string())))
    }
}
