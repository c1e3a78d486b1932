//! The library's calls, and handles on their results.

use std::io::{self, BufRead, BufReader, Cursor};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex};

use owatree::options::{self, Destination, Options, Source};
use owatree::route::Event;
use owatree::{Format, Obstacle, Plan as Borrowed, Position};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyType};
use pythonize::pythonize;

use crate::call::{self, Call};
use crate::error::{exception, keyword, raise, spelled};
use crate::fields::{Fields, with_numbers};
use crate::stored::{Kept, StoredPlan};
use crate::worker::{self, Stopped};

/// The files that no output may replace, wherever the process goes afterwards.
fn inputs(source: Option<&Source>, options: &Options) -> Vec<PathBuf> {
    options
        .inputs(source)
        .into_iter()
        .flat_map(std::path::absolute)
        .collect()
}

pub(crate) const FORMATS: [(&str, Format); 6] = [
    ("text", Format::Text),
    ("json", Format::Json),
    ("csv", Format::Csv),
    ("dot", Format::Dot),
    ("svg", Format::Svg),
    ("html", Format::Html),
];

pub(crate) fn format_named(name: &str) -> PyResult<Format> {
    let found = FORMATS.iter().find(|(known, _)| *known == name);
    found.map(|&(_, format)| format).ok_or_else(|| {
        let known = FORMATS.map(|(known, _)| known).join(", ");
        raise(
            "OptionError",
            format!("format={name:?}: give one of {known}"),
        )
    })
}

pub(crate) fn written(
    py: Python<'_>,
    format: &str,
    write: impl FnOnce(Format, &mut Vec<u8>) -> io::Result<()> + Send,
) -> PyResult<String> {
    let format = format_named(format)?;
    let mut text = Vec::new();
    (py.detach(|| write(format, &mut text))).map_err(|error| raise("OptionError", error))?;
    Ok(String::from_utf8(text)?)
}

#[pyclass(frozen, module = "owatree._owatree")]
pub(crate) struct Network {
    network: Arc<owatree::Network>,
    inputs: Vec<PathBuf>,
}

impl Network {
    /// With a call's options, and all the files that both have read.
    pub(crate) fn posed(
        &self,
        call: &Call<'_>,
    ) -> PyResult<(Arc<owatree::Network>, Options, Vec<PathBuf>)> {
        let options = call.options()?;
        let inputs = [inputs(None, &options), self.inputs.clone()].concat();
        Ok((self.network.clone(), options, inputs))
    }
}

#[pymethods]
impl Network {
    #[new]
    fn unpickle(py: Python<'_>, stored: &[u8], inputs: Vec<PathBuf>) -> PyResult<Self> {
        let network = py.detach(|| owatree::Network::from_stored(stored));
        let network = Arc::new(network.map_err(exception)?);
        Ok(Self { network, inputs })
    }

    fn __getnewargs__(&self, py: Python<'_>) -> (Vec<u8>, Vec<PathBuf>) {
        (
            py.detach(|| self.network.to_stored(keyword)),
            self.inputs.clone(),
        )
    }

    /// A copy in which these columns are no scenarios.
    fn with_aside(&self, names: Vec<String>) -> PyResult<Self> {
        let mut network = (*self.network).clone();
        (names.iter().try_for_each(|name| network.set_aside(name))).map_err(exception)?;
        Ok(Self {
            network: Arc::new(network),
            inputs: self.inputs.clone(),
        })
    }

    fn labels(&self) -> Vec<&str> {
        let nodes = 0..self.network.node_count() as u32;
        nodes.map(|node| self.network.label(node)).collect()
    }

    fn scenarios(&self) -> &[String] {
        self.network.scenarios()
    }

    fn notes(&self) -> Vec<String> {
        spelled(self.network.notes())
    }

    fn size(&self) -> (usize, usize) {
        (self.network.node_count(), self.network.link_count())
    }

    fn is_measured(&self) -> bool {
        self.network.is_measured()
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
    let is_small = matches!(&source, Source::Listed(links) if links.is_small());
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
        true => read().map_err(exception)?,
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
    /// Pickles as a `StoredPlan`.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, (Kept,))> {
        let report = |&(name, _): &(&str, _)| Ok((name.to_owned(), self.write(py, name)?));
        let kept = Kept {
            reports: FORMATS.iter().map(report).collect::<PyResult<_>>()?,
            has_tree: self.plan.borrow_dependent().tree().is_some(),
            obstacle: self.obstacle().map(str::to_owned),
            certificate: self.certificate(py)?,
            inputs: self.inputs.clone(),
        };
        Ok((py.get_type::<StoredPlan>(), (kept,)))
    }

    fn write(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let plan = self.plan.borrow_dependent();
        written(py, format, |format, out| plan.write(format, out))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let plan = self.plan.borrow_dependent();
        let file = Destination::new(&path, &self.inputs).map_err(exception)?;
        file.check_tree(plan).map_err(exception)?;
        py.detach(|| file.save(plan)).map_err(exception)
    }

    #[pyo3(signature = (wanted, real, /))]
    fn fields<'py>(
        &self,
        py: Python<'py>,
        wanted: Option<&str>,
        real: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (taken, key) = (PyDict::new(py), String::new());
        let mut fields = Fields { taken, wanted, key };
        options::add_fields(&mut fields, self.plan.borrow_dependent())?;
        with_numbers(fields.taken.into_any(), real)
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

/// Solves, or evaluates. An exception that interrupts it comes beside the best plan so far.
#[pyfunction]
pub(crate) fn solve(
    py: Python<'_>,
    network: &Network,
    call: Call<'_>,
) -> PyResult<(Plan, Option<PyErr>)> {
    let (mut network, options, inputs) = network.posed(&call)?;
    let describes_nodes = call.describes_nodes();
    let result = worker::run(py, call.progress.as_ref(), move |watch| {
        let outputs = options.outputs(&inputs, &[])?;
        let request = watch.over(outputs.resume(options.request(&network)?, &network)?);
        if describes_nodes {
            request.describe(Arc::make_mut(&mut network));
        }
        let mut plan = Owned::try_new(network, |network| options.answer(&request, network))?;
        plan.with_dependent_mut(|_, plan| plan.spell(keyword));
        Ok((Plan { plan, inputs }, outputs))
    });
    match result {
        Ok((plan, outputs)) => {
            let write = || outputs.write(plan.plan.borrow_dependent());
            let failure = py.detach(write).err().map(exception);
            Ok((plan, failure))
        }
        // The caller may never see this plan, so the next run must not start from it.
        Err(Stopped(error, Some((plan, _)))) => Ok((plan, Some(error))),
        Err(Stopped(error, None)) => Err(error),
    }
}

/// Gives the fields of a `Proved`.
#[pyfunction]
pub(crate) fn check<'py>(
    network: &Network,
    call: Call<'_>,
    certificate: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, options) = (certificate.py(), call.options()?);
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
    let checked = network.clone();
    let proved = worker::run(py, None, move |_| {
        options.request(&checked)?.check(&checked, text)
    })?;
    with_numbers(pythonize(py, &proved.fields(&network))?, None)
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
        let file = options::backtest_file(&path, &self.inputs).map_err(exception)?;
        (py.detach(|| file.write(|out| self.backtest.write(file.format, out)))).map_err(exception)
    }

    #[pyo3(signature = (wanted, real, /))]
    fn fields<'py>(
        &self,
        py: Python<'py>,
        wanted: Option<&str>,
        real: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        // A backtest is small, so every field is built.
        let _ = wanted;
        with_numbers(pythonize(py, &self.backtest.fields())?, real)
    }
}

#[pyfunction]
pub(crate) fn backtest(source: &Bound<'_, PyAny>, call: Call<'_>) -> PyResult<Backtest> {
    let (py, source) = (source.py(), call::source(source)?);
    let options = call.options()?;
    let inputs = inputs(Some(&source), &options);
    let mut backtest = worker::run(py, call.progress.as_ref(), move |watch| {
        let (request, log, train, test) = options.backtest(&source)?;
        watch.over(request).backtest(&log, train, test)
    })?;
    backtest.spell(keyword);
    Ok(Backtest { backtest, inputs })
}

/// A change, and the notes since the one before. The last has only notes.
type Change = (Option<owatree::route::Change>, Vec<String>);

/// The changes of `route`, which runs one ahead of its reader and ends when this is dropped.
#[pyclass(frozen, module = "owatree._owatree")]
pub(crate) struct Changes {
    receiver: Mutex<Receiver<owatree::Result<Change>>>,
    _cancel: worker::CancelOnDrop,
}

#[pymethods]
impl Changes {
    fn next<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, Vec<String>)> {
        let next = worker::receive(py, &self.receiver)?;
        let next = next.ok_or_else(|| raise("FailureError", "the planner crashed"))?;
        let (change, notes) = next.map_err(exception)?;
        Ok((pythonize(py, &change)?, notes))
    }
}

#[pyfunction]
pub(crate) fn route(source: &Bound<'_, PyAny>, call: Call<'_>) -> PyResult<Changes> {
    let (source, options) = (call::source(source)?, call.options()?);
    let ((sender, receiver), cancel) = (mpsc::sync_channel(0), worker::CancelOnDrop::default());
    let flag = cancel.0.clone();
    worker::spawn(move || {
        let mut notes = Vec::new();
        let listener = |event: Event<'_>| {
            match event {
                Event::Note(note) => notes.extend(spelled([note])),
                Event::Change(change) => {
                    let change = (Some(change.clone()), std::mem::take(&mut notes));
                    if sender.send(Ok(change)).is_err() {
                        return ControlFlow::Break(());
                    }
                }
                _ => {}
            }
            ControlFlow::Continue(())
        };
        let end = (options.feed(&source))
            .and_then(|(request, feed)| request.cancel_on(flag).route(feed, listener));
        drop(sender.send(end.map(|()| (None, notes))));
    })?;
    Ok(Changes {
        receiver: Mutex::new(receiver),
        _cancel: cancel,
    })
}
