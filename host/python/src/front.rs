//! `front`, and the handle on its result.

use std::path::PathBuf;
use std::sync::Arc;

use owatree::{Format, Front as Borrowed};
use pyo3::prelude::*;
use pyo3::types::PyType;
use pythonize::pythonize;

use crate::call::Call;
use crate::error::{exception, keyword};
use crate::fields::with_numbers;
use crate::jobs::{FORMATS, Network, written};
use crate::stored::{Kept, StoredPlan};
use crate::worker::{self, Stopped};

self_cell::self_cell!(
    struct Owned {
        owner: Arc<owatree::Network>,
        #[covariant]
        dependent: Borrowed,
    }
);

#[pyclass(frozen, module = "owatree._owatree")]
pub(crate) struct Front {
    front: Owned,
    inputs: Vec<PathBuf>,
}

#[pymethods]
impl Front {
    /// Pickles as a plan does.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, (Kept,))> {
        let formats = FORMATS.iter().filter(|(_, format)| *format != Format::Dot);
        let report = |&(name, _): &(&str, _)| Ok((name.to_owned(), self.write(py, name)?));
        let kept = Kept {
            reports: formats.map(report).collect::<PyResult<_>>()?,
            has_tree: self.front.borrow_dependent().reason().is_none(),
            obstacle: None,
            certificate: None,
            inputs: self.inputs.clone(),
        };
        Ok((py.get_type::<StoredPlan>(), (kept,)))
    }

    fn write(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let front = self.front.borrow_dependent();
        written(py, format, |format, out| front.write(format, out))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let front = self.front.borrow_dependent();
        let file = Borrowed::file(&path, &self.inputs).map_err(exception)?;
        (file.check_has_tree(front.reason().is_none())).map_err(exception)?;
        (py.detach(|| file.write(|out| front.write(file.format, out)))).map_err(exception)
    }

    #[pyo3(signature = (wanted, real, /))]
    fn fields<'py>(
        &self,
        py: Python<'py>,
        wanted: Option<&str>,
        real: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        // Whoever asks for a front wants its points, so every field is built.
        let _ = wanted;
        with_numbers(
            pythonize(py, &self.front.borrow_dependent().fields())?,
            real,
        )
    }
}

/// An exception that interrupts it comes beside the points so far.
#[pyfunction]
pub(crate) fn front(
    py: Python<'_>,
    network: &Network,
    call: Call<'_>,
) -> PyResult<(Front, Option<PyErr>)> {
    let (mut network, options, inputs) = network.posed(&call)?;
    let describes_nodes = call.describes_nodes();
    let result = worker::run(py, call.progress.as_ref(), move |watch| {
        let request = watch.over(options.request(&network)?);
        if describes_nodes {
            request.describe(Arc::make_mut(&mut network));
        }
        let mut front = Owned::try_new(network, |network| request.front(network))?;
        front.with_dependent_mut(|_, front| front.spell(keyword));
        Ok(Front { front, inputs })
    });
    match result {
        Ok(front) => Ok((front, None)),
        Err(Stopped(error, Some(front))) => Ok((front, Some(error))),
        Err(Stopped(error, None)) => Err(error),
    }
}
