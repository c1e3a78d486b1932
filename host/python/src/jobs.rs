//! The library's calls, and handles on their results.

use std::io::{self, BufRead, BufReader, Cursor};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex};

use owatree::cli::binding::{self, Options, Source};
use owatree::route::Event;
use owatree::{Format, Obstacle, Plan as Borrowed, Position, Status};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::call::{self, Call, Tree, link_names};
use crate::error::{exception, raise, with_keywords};
use crate::worker::{self, Stopped};

/// The files that no output may replace, wherever the process goes afterwards.
fn inputs(source: Option<&Source>, options: &Options) -> Vec<PathBuf> {
    let mut files = options.files();
    if let Some(Source::Files(paths)) = source {
        files.extend_from_slice(paths);
    }
    files.into_iter().flat_map(std::path::absolute).collect()
}

fn written(
    py: Python<'_>,
    format: &str,
    write: impl FnOnce(Format, &mut Vec<u8>) -> io::Result<()> + Send,
) -> PyResult<String> {
    let format = match format {
        "text" => Format::Text,
        "json" => Format::Json,
        "csv" => Format::Csv,
        "dot" => Format::Dot,
        "svg" => Format::Svg,
        "html" => Format::Html,
        _ => {
            let words = format!("format={format:?}: give one of text, json, csv, dot, svg, html");
            return Err(raise("OptionError", words));
        }
    };
    let mut text = Vec::new();
    (py.detach(|| with_keywords(|| write(format, &mut text))))
        .map_err(|error| raise("OptionError", error))?;
    Ok(String::from_utf8(text)?)
}

#[pyclass(frozen, module = "owatree._owatree")]
pub(crate) struct Network {
    network: Arc<owatree::Network>,
    inputs: Vec<PathBuf>,
}

#[pymethods]
impl Network {
    fn labels(&self) -> Vec<&str> {
        let nodes = 0..self.network.node_count() as u32;
        nodes.map(|node| self.network.label(node)).collect()
    }

    fn scenarios(&self) -> &[String] {
        self.network.scenarios()
    }

    fn notes(&self) -> &[String] {
        binding::notes(&self.network)
    }

    fn size(&self) -> (usize, usize) {
        (self.network.node_count(), self.network.link_count())
    }

    fn is_measured(&self) -> bool {
        binding::is_measured(&self.network)
    }

    fn csv(&self, py: Python<'_>) -> PyResult<String> {
        written(py, "csv", |_, out| self.network.write_csv(out))
    }
}

#[pyfunction]
pub(crate) fn read(
    source: &Bound<'_, PyAny>,
    call: Call<'_>,
    positions: Vec<(String, f64, f64)>,
) -> PyResult<Network> {
    let (py, source, options) = (source.py(), call::source(source)?, call.options()?);
    let inputs = inputs(Some(&source), &options);
    let is_small = matches!(&source, Source::Graph(links) if links.is_small());
    let read = move || {
        let mut network = options.read(&source)?;
        for (label, x, y) in positions {
            if let Some(node) = network.node(&label) {
                network.set_position(node, Position::Plane { x, y });
            }
        }
        Ok(network)
    };
    // A thread would take longer to start than a small graph takes to read.
    let network = match is_small {
        true => with_keywords(read).map_err(exception)?,
        false => worker::run(py, None, |_| read())?,
    };
    Ok(Network {
        network: Arc::new(network),
        inputs,
    })
}

self_cell::self_cell!(
    struct Owned {
        owner: Arc<owatree::Network>,
        #[covariant]
        dependent: Borrowed,
    }
);

#[pyclass(frozen, module = "owatree._owatree")]
pub(crate) struct Plan {
    plan: Owned,
    inputs: Vec<PathBuf>,
}

#[pymethods]
impl Plan {
    fn write(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let plan = self.plan.borrow_dependent();
        written(py, format, |format, out| plan.write(format, out))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let save = || binding::save_plan(self.plan.borrow_dependent(), &path, &self.inputs);
        py.detach(|| with_keywords(save)).map_err(exception)
    }

    fn obstacle(&self) -> Option<&'static str> {
        Some(match self.plan.borrow_dependent().obstacle()? {
            Obstacle::Disconnected => "disconnected",
            Obstacle::Unreachable(_) => "unreachable",
            Obstacle::Unavoidable(_) => "unavoidable",
            Obstacle::NoRoom => "no_room",
            _ => "rules",
        })
    }

    fn certificate(&self, py: Python<'_>) -> PyResult<Option<Vec<u8>>> {
        let Some(certificate) = self.plan.borrow_dependent().certificate() else {
            return Ok(None);
        };
        let mut text = Vec::new();
        (py.detach(|| certificate.write(&mut text)))
            .map_err(|error| raise("FailureError", error))?;
        Ok(Some(text))
    }
}

/// Solves, or evaluates `tree`. An exception that interrupts it comes beside the best plan so far.
#[pyfunction]
pub(crate) fn solve(
    py: Python<'_>,
    network: &Network,
    call: Call<'_>,
    tree: Option<Tree>,
) -> PyResult<(Plan, Option<PyErr>)> {
    let (options, complete) = (call.options()?, call.completion()?);
    let mut inputs = [inputs(None, &options), network.inputs.clone()].concat();
    if let Some(Tree::File(path)) = &tree {
        inputs.extend(std::path::absolute(path));
    }
    let (mut network, describes_nodes) = (network.network.clone(), call.describes_nodes());
    let result = worker::run(py, call.progress.as_ref(), move |watch| {
        let outputs = options.outputs(&inputs)?;
        if describes_nodes {
            options.describe(Arc::make_mut(&mut network))?;
        }
        let request = outputs.prepare(complete(options.request(&network)?), &network)?;
        let request = watch.over(request);
        let plan = Owned::try_new(network, |network| match tree {
            None => request.solve(network),
            Some(Tree::Links(links)) => request.evaluate(network, &link_names(links)),
            Some(Tree::File(path)) => {
                request.evaluate(network, &binding::read_tree(&path, network)?)
            }
        })?;
        Ok((Plan { plan, inputs }, outputs))
    });
    match result {
        Ok((plan, outputs)) => {
            let write = || with_keywords(|| outputs.write(plan.plan.borrow_dependent()));
            let failure = py.detach(write).err().map(exception);
            Ok((plan, failure))
        }
        // The caller may never see this plan, so the next run must not start from it.
        Err(Stopped(error, Some((plan, _)))) => Ok((plan, Some(error))),
        Err(Stopped(error, None)) => Err(error),
    }
}

/// The status, the value and bound as text, and the rows of the tree.
type Proved = (&'static str, [Option<String>; 2], Vec<u32>);

#[pyfunction]
pub(crate) fn check(
    network: &Network,
    call: Call<'_>,
    certificate: &Bound<'_, PyAny>,
) -> PyResult<Proved> {
    let (options, complete) = (call.options()?, call.completion()?);
    let text: Box<dyn BufRead + Send> = match certificate.cast::<PyBytes>() {
        Ok(bytes) => Box::new(Cursor::new(bytes.as_bytes().to_vec())),
        Err(_) => {
            let path: PathBuf = certificate.extract()?;
            let file = std::fs::File::open(&path).map_err(|error| {
                raise(
                    "UnreadableError",
                    format!("cannot read {}: {error}", path.display()),
                )
            })?;
            Box::new(BufReader::with_capacity(1 << 16, file))
        }
    };
    let network = network.network.clone();
    Ok(worker::run(certificate.py(), None, move |_| {
        let proved = complete(options.request(&network)?).check(&network, text)?;
        let status = match proved.status {
            Status::Optimal => "optimal",
            Status::Feasible => "feasible",
            Status::Infeasible => "infeasible",
            Status::Unknown => "unknown",
        };
        let figures = [proved.value, proved.bound].map(|figure| Some(figure?.to_string()));
        let rows = proved.tree.iter().flatten().map(|&link| network.row(link));
        Ok((status, figures, rows.collect()))
    })?)
}

#[pyclass(frozen, module = "owatree._owatree")]
pub(crate) struct Backtest {
    backtest: owatree::backtest::Backtest,
    inputs: Vec<PathBuf>,
}

#[pymethods]
impl Backtest {
    fn write(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        written(py, format, |format, out| self.backtest.write(format, out))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let save = || binding::save_backtest(&self.backtest, &path, &self.inputs);
        py.detach(|| with_keywords(save)).map_err(exception)
    }
}

#[pyfunction]
pub(crate) fn backtest(source: &Bound<'_, PyAny>, call: Call<'_>) -> PyResult<Backtest> {
    let (py, source) = (source.py(), call::source(source)?);
    let (options, complete) = (call.options()?, call.completion()?);
    let inputs = inputs(Some(&source), &options);
    let backtest = worker::run(py, call.progress.as_ref(), move |watch| {
        options.backtest(&source, |request| watch.over(complete(request)))
    })?;
    Ok(Backtest { backtest, inputs })
}

/// A change as JSON, and the notes since the one before. The last has only notes.
type Change = (Option<Vec<u8>>, Vec<String>);

/// The changes of `route`, which runs one ahead of its reader and ends when this is dropped.
#[pyclass(frozen, module = "owatree._owatree")]
pub(crate) struct Changes {
    receiver: Mutex<Receiver<owatree::Result<Change>>>,
    _cancel: worker::CancelOnDrop,
}

#[pymethods]
impl Changes {
    fn next(&self, py: Python<'_>) -> PyResult<Change> {
        let change = worker::receive(py, &self.receiver)?;
        (change.ok_or_else(|| raise("FailureError", "the planner crashed"))?).map_err(exception)
    }
}

#[pyfunction]
pub(crate) fn route(source: &Bound<'_, PyAny>, call: Call<'_>) -> PyResult<Changes> {
    let (source, options, complete) = (call::source(source)?, call.options()?, call.completion()?);
    let ((sender, receiver), cancel) = (mpsc::sync_channel(0), worker::CancelOnDrop::default());
    let flag = cancel.0.clone();
    worker::spawn(move || {
        let mut notes = Vec::new();
        let listener = |event: Event<'_>| {
            let mut json = Vec::new();
            match event {
                Event::Note(note) => notes.push(note.to_owned()),
                Event::Change(change) if change.write_json(&mut json).is_ok() => {
                    let change = (Some(json), std::mem::take(&mut notes));
                    if sender.send(Ok(change)).is_err() {
                        return ControlFlow::Break(());
                    }
                }
                _ => {}
            }
            ControlFlow::Continue(())
        };
        let end = (options.feed(&source))
            .and_then(|(request, feed)| complete(request).cancel_on(flag).route(feed, listener));
        drop(sender.send(end.map(|()| (None, notes))));
    })?;
    Ok(Changes {
        receiver: Mutex::new(receiver),
        _cancel: cancel,
    })
}
