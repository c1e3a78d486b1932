//! A plan or a front that has been pickled.
//!
//! It keeps its reports, and takes its fields from the JSON. So a pickle holds only formats that
//! stay stable, and nothing is solved again.

use std::collections::HashMap;
use std::path::PathBuf;

use owatree::Format;
use owatree::options::Destination;
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

use crate::error::{exception, raise};
use crate::jobs::{FORMATS, format_named};

/// In a pickle, it is a dict.
#[derive(Clone, FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Kept {
    /// By the name of the format.
    pub(crate) reports: HashMap<String, String>,
    pub(crate) has_tree: bool,
    pub(crate) obstacle: Option<String>,
    pub(crate) certificate: Option<Vec<u8>>,
    pub(crate) inputs: Vec<PathBuf>,
}

/// It has the methods of `Plan`.
#[pyclass(frozen, module = "owatree._owatree")]
pub(crate) struct StoredPlan(Kept);

impl StoredPlan {
    fn report(&self, format: Format) -> PyResult<&str> {
        let named = FORMATS.iter().find(|(_, known)| *known == format);
        let report = named.and_then(|(name, _)| self.0.reports.get(*name));
        (report.map(String::as_str))
            .ok_or_else(|| raise("OptionError", "the pickle has no such report"))
    }
}

#[pymethods]
impl StoredPlan {
    #[new]
    fn unpickle(kept: Kept) -> Self {
        Self(kept)
    }

    fn __getnewargs__(&self) -> (Kept,) {
        (self.0.clone(),)
    }

    fn write(&self, format: &str) -> PyResult<&str> {
        self.report(format_named(format)?)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let file = Destination::new(&path, &self.0.inputs).map_err(exception)?;
        file.check_has_tree(self.0.has_tree).map_err(exception)?;
        let report = self.report(file.format)?;
        (py.detach(|| file.write(|out| out.write_all(report.as_bytes())))).map_err(exception)
    }

    #[pyo3(signature = (wanted, real, /))]
    fn fields<'py>(
        &self,
        py: Python<'py>,
        wanted: Option<&str>,
        real: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        // The whole text has to be parsed, so every field is built.
        let _ = wanted;
        let options = [("parse_float", real)].into_py_dict(py)?;
        (py.import("json")?).call_method("loads", (self.report(Format::Json)?,), Some(&options))
    }

    fn obstacle(&self) -> Option<&str> {
        self.0.obstacle.as_deref()
    }

    fn certificate(&self) -> Option<&[u8]> {
        self.0.certificate.as_deref()
    }
}
