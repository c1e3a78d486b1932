//! A call's arguments, from the forms in which `_options.py` and `_inputs.py` hand them over.

use std::ffi::OsString;
use std::path::PathBuf;

use owatree::cli::binding::{Column, Listed, Options, Source};
use owatree::{Capacity, Figure, LinkName, Request};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::error::{exception, raise, with_keywords};

/// The labels of its ends, and its row.
type Link = (String, String, Option<u32>);

pub(crate) fn link_names(links: Vec<Link>) -> Vec<LinkName> {
    let name = |(one, other, row): Link| {
        (row.into_iter()).fold(LinkName::ends(one, other), LinkName::at_row)
    };
    links.into_iter().map(name).collect()
}

#[derive(FromPyObject)]
pub(crate) enum Tree {
    File(PathBuf),
    Links(Vec<Link>),
}

fn columns(columns: Vec<(String, Bound<'_, PyAny>)>) -> PyResult<Vec<(String, Column)>> {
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

/// From a list of paths or a `Columns`.
pub(crate) fn source(given: &Bound<'_, PyAny>) -> PyResult<Source> {
    if !given.hasattr("columns")? {
        return given.extract().map(Source::Files);
    }
    let listed = Listed {
        columns: columns(given.getattr("columns")?.extract()?)?,
        ends: given.getattr("ends")?.extract()?,
        nodes: given.getattr("nodes")?.extract()?,
        is_directed: given.getattr("is_directed")?.extract()?,
    };
    Ok(match given.getattr("is_frame")?.is_truthy()? {
        true => Source::Frame(listed),
        false => Source::Graph(listed),
    })
}

#[derive(FromPyObject)]
pub(crate) struct Call<'py> {
    flags: Vec<(String, OsString)>,
    scenarios: Vec<String>,
    exclude: Vec<String>,
    require: Vec<Link>,
    forbid: Vec<Link>,
    current: Option<Vec<Link>>,
    traffic: Vec<(String, String)>,
    capacity: Option<Vec<(String, String)>>,
    masses: Option<Vec<(String, String)>>,
    nodes: Option<Vec<(String, Bound<'py, PyAny>)>>,
    certify: bool,
    pub(crate) progress: Option<Bound<'py, PyAny>>,
}

fn figures(keyword: &str, entries: &[(String, String)]) -> PyResult<Vec<(String, Figure)>> {
    let figure = |(name, number): &(String, String)| match number.parse() {
        Ok(figure) => Ok((name.clone(), figure)),
        Err(error) => Err(raise(
            "OptionError",
            format!("{keyword} of {name}: {error}"),
        )),
    };
    entries.iter().map(figure).collect()
}

impl Call<'_> {
    pub(crate) fn options(&self) -> PyResult<Options> {
        let nodes = self.nodes.clone().map(columns).transpose()?;
        let options = with_keywords(|| {
            let mut options = Options::new(&self.flags)?;
            options.select(self.scenarios.clone(), self.exclude.clone());
            nodes
                .iter()
                .try_for_each(|nodes| options.set_nodes(nodes))?;
            Ok(options)
        });
        options.map_err(exception)
    }

    /// Whether the call may give nodes their names and positions.
    pub(crate) fn describes_nodes(&self) -> bool {
        self.nodes.is_some() || self.flags.iter().any(|(name, _)| name == "nodes")
    }

    /// Adds to a request what no flag can carry.
    pub(crate) fn completion(&self) -> PyResult<impl FnOnce(Request) -> Request + Send + use<>> {
        let [require, forbid] = [&self.require, &self.forbid].map(|it| link_names(it.clone()));
        let (current, certify) = (self.current.clone().map(link_names), self.certify);
        let traffic = figures("traffic", &self.traffic)?;
        let capacity = match (&self.capacity, &self.masses) {
            (Some(table), _) => Some(Capacity::table(figures("capacity", table)?)),
            (_, Some(masses)) => Some(Capacity::masses(figures("masses", masses)?)),
            _ => None,
        };
        Ok(move |mut request: Request| {
            request = require.into_iter().fold(request, Request::require);
            request = forbid.into_iter().fold(request, Request::forbid);
            request = current.into_iter().fold(request, Request::current);
            request = capacity.into_iter().fold(request, Request::capacity);
            for (label, traffic) in traffic {
                request = request.traffic(label, traffic);
            }
            request.certify(certify)
        })
    }
}
