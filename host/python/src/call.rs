//! A call's arguments, from the forms in which `_arguments.py` and `_inputs.py` hand them over.

use owatree::LinkName;
use owatree::options::{self, Column, Columns, Kind, Listed, Options, Source, TABLE, Value};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyString};

use crate::error::{exception, raise};

/// From the labels of its ends, and its row.
fn link_name((one, other, row): (String, String, Option<u32>)) -> LinkName {
    (row.into_iter()).fold(LinkName::ends(one, other), LinkName::at_row)
}

fn columns(columns: Vec<(String, Bound<'_, PyAny>)>) -> PyResult<Columns> {
    let column = |cells: Bound<'_, PyAny>| {
        if let Ok(buffer) = PyBuffer::get(&cells) {
            buffer.to_vec(cells.py()).map(Column::Whole)
        } else if let Ok(buffer) = PyBuffer::get(&cells) {
            buffer.to_vec(cells.py()).map(Column::Float)
        } else {
            cells.extract().map(Column::Text)
        }
    };
    (columns.into_iter())
        .map(|(name, cells)| Ok((name, column(cells)?)))
        .collect()
}

/// From a `Columns`.
pub(crate) fn listed(given: &Bound<'_, PyAny>) -> PyResult<Listed> {
    Ok(Listed {
        columns: columns(given.getattr("columns")?.extract()?)?,
        ends: given.getattr("ends")?.extract()?,
        nodes: given.getattr("nodes")?.extract()?,
        scenarios: given.getattr("scenarios")?.extract()?,
        is_graph: given.getattr("is_graph")?.extract()?,
        is_directed: given.getattr("is_directed")?.extract()?,
    })
}

/// From a list of paths or a `Columns`.
pub(crate) fn source(given: &Bound<'_, PyAny>) -> PyResult<Source> {
    if !given.hasattr("columns")? {
        return given.extract().map(Source::Files);
    }
    listed(given).map(Source::Listed)
}

#[derive(FromPyObject)]
pub(crate) struct Call<'py> {
    values: Vec<(String, Bound<'py, PyAny>)>,
    pub(crate) progress: Option<Bound<'py, PyAny>>,
}

fn value(kind: Kind, given: &Bound<'_, PyAny>) -> PyResult<Value> {
    let is_text = given.is_instance_of::<PyString>();
    Ok(match kind {
        _ if given.is_instance_of::<PyBool>() => Value::Switch(given.extract()?),
        _ if is_text && kind.is_path() => Value::Path(given.extract()?),
        _ if is_text => Value::Text(given.extract()?),
        Kind::Links | Kind::Tree => Value::Links(
            given
                .extract::<Vec<_>>()?
                .into_iter()
                .map(link_name)
                .collect(),
        ),
        Kind::ByNode | Kind::BySubset | Kind::Factors => Value::Entries(given.extract()?),
        Kind::NodeTable => Value::Frame(columns(given.extract()?)?),
        _ => Value::Texts(given.extract()?),
    })
}

impl Call<'_> {
    pub(crate) fn options(&self) -> PyResult<Options> {
        let mut options = Options::default();
        for (name, given) in &self.values {
            let id = if name == "masses" { "capacity" } else { name };
            let option = options::find(id).ok_or_else(|| raise("OptionError", name))?;
            let value = match value(option.kind, given)? {
                Value::Entries(masses) if id != name => Value::Masses(masses),
                value => value,
            };
            options.set(option, value).map_err(exception)?;
        }
        Ok(options)
    }

    /// Whether the call may give nodes their names and positions.
    pub(crate) fn describes_nodes(&self) -> bool {
        self.values.iter().any(|(name, _)| name == "nodes")
    }
}

/// An option's id, its kind, its choices, and the verbs that know it.
type Declared = (&'static str, String, Vec<&'static str>, Vec<&'static str>);

#[pyfunction]
pub(crate) fn declared() -> Vec<Declared> {
    let declared = TABLE.iter().map(|option| {
        let choices = option.choices.iter().map(|choice| choice.0).collect();
        (
            option.name,
            format!("{:?}", option.kind),
            choices,
            options::names(option.verbs).collect(),
        )
    });
    declared.collect()
}
