//! What the Python package needs beyond the library. It may change with any release.
//!
//! The package's keyword arguments go through the command's own table of options, so that each
//! means what its flag does.

use std::error::Error as _;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::error::ContextKind;
use clap::{CommandFactory, FromArgMatches};

use super::input::InputArgs;
use super::job::EngineArgs;
use super::model::{ModelArgs, with};
use crate::backtest::{Backtest, first_network};
pub use crate::read::listed::{Column, Listed};
use crate::read::time::parse_duration;
use crate::read::{self, Feed, Log, NodeTable, ReadError, ReadOptions, Table, listed};
use crate::report::Destination;
pub use crate::route::setup::Standalone;
use crate::spelling::{option, spelled};
use crate::{Cause, Error, Format, LinkName, Network, Plan, Request, Result, State};

/// What messages call a table in memory.
const FRAME: &str = "the frame";

/// Where a network or a log comes from.
#[derive(Debug)]
pub enum Source {
    /// As the command takes them.
    Files(Vec<PathBuf>),
    /// Read as a graph file would be.
    Graph(Listed),
    /// Read as its CSV would be, so it may be a log.
    Frame(Listed),
}

/// The options of all commands. The caller knows which belong to its own.
#[derive(clap::Parser)]
#[command(no_binary_name = true, mut_arg("files", |files| files.required(false)))]
pub struct Options {
    #[arg(long)]
    best: Option<usize>,
    #[arg(long)]
    certificate: Option<PathBuf>,
    #[arg(long)]
    state: Option<PathBuf>,
    #[arg(long, value_parser = parse_duration)]
    train: Option<Duration>,
    #[arg(long, value_parser = parse_duration)]
    test: Option<Duration>,
    #[arg(long)]
    max_nodes: Option<u32>,
    #[arg(long)]
    max_links: Option<u32>,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    engine: EngineArgs,
    #[command(flatten)]
    input: InputArgs,
}

impl Options {
    /// From each flag's name and value. A switch has the value `True` or `False`.
    pub fn new(given: &[(String, OsString)]) -> Result<Self> {
        let command = Self::command();
        let mut words = Vec::new();
        for (name, value) in given {
            let is_switch = (command.get_arguments())
                .any(|flag| flag.get_long() == Some(name) && !flag.get_action().takes_values());
            let flag = OsString::from(format!("--{name}"));
            match value.to_str() {
                Some("True") if is_switch => words.push(flag),
                Some("False") if is_switch => {}
                _ => words.push([&*flag, value].join(OsStr::new("="))),
            }
        }
        let matches = command.try_get_matches_from(words);
        (matches.and_then(|matches| Self::from_arg_matches(&matches))).map_err(refusal)
    }

    /// The lists that a flag would split at commas.
    pub fn select(&mut self, scenarios: Vec<String>, excluded: Vec<String>) {
        (self.input.scenarios, self.input.exclude) = (scenarios, excluded);
    }

    /// Takes `--nodes` from memory. The first column holds the labels.
    pub fn set_nodes(&mut self, columns: &[(String, Column)]) -> Result<()> {
        let table = listed::as_csv(columns, &[0])
            .and_then(|text| Table::from_bytes(&spelled("--nodes"), text))
            .and_then(|table| NodeTable::from_table(&table));
        self.model.set_nodes(table.map_err(Error::reading)?);
        Ok(())
    }

    /// The files that the options read.
    pub fn files(&self) -> Vec<PathBuf> {
        let files = self.model.files().map(Path::to_owned);
        files.chain(self.input.files()).collect()
    }

    /// Reads the network.
    pub fn read(&self, source: &Source) -> Result<Network> {
        let (mut network, notes) = self.input.read_with(|options| {
            let options = options.maximize(self.model.is_maximized());
            match source {
                Source::Files(paths) => Ok(options.read_files(paths)?.network),
                Source::Graph(links) => options.read_listed(links),
                Source::Frame(frame) => {
                    let text = listed::as_csv(&frame.columns, &frame.ends)?;
                    Ok(options.for_own_csv().read_bytes(FRAME, text)?.network)
                }
            }
        })?;
        network.provenance.notes.extend(notes);
        Ok(network)
    }

    /// Gives the network the names and positions of `--nodes`.
    pub fn describe(&self, network: &mut Network) -> Result<()> {
        self.model.describe(network)
    }

    /// The request, apart from what the caller adds by label.
    pub fn request(&self, network: &Network) -> Result<Request> {
        self.request_ignoring(network, self.input.ignore_absent)
    }

    fn request_ignoring(&self, network: &Network, ignore_absent: bool) -> Result<Request> {
        let mut request = self.model.request(network, ignore_absent)?;
        request = with(request, self.best, Request::best);
        request = with(request, self.max_nodes, Request::max_nodes);
        request = with(request, self.max_links, Request::max_links);
        Ok(self.engine.add_to(request))
    }

    /// Reads the log, and runs a backtest of the request that `complete` makes of this one.
    pub fn backtest(
        &self,
        source: &Source,
        complete: impl FnOnce(Request) -> Request,
    ) -> Result<Backtest> {
        let (train, test) = (self.train.zip(self.test))
            .ok_or_else(|| Error::options("a backtest needs --train and --test"))?;
        let (mut log, notes): (Log, _) = self.input.read_with(|options| {
            let options = options.maximize(false);
            match source {
                Source::Files(paths) => options.read_log(paths),
                _ => (options.for_own_csv()).read_log_bytes(FRAME, log_text(source)?),
            }
        })?;
        log.notes.extend(notes);
        complete(self.request(&first_network(&log, train, test)?)?).backtest(&log, train, test)
    }

    /// Opens the log or stream for [`Request::route`].
    pub fn feed(&self, source: &Source) -> Result<(Request, Feed)> {
        let (mut feed, notes) = self.input.read_with(|options: ReadOptions| match source {
            Source::Files(paths) => options.open_feed(paths),
            _ => options.for_own_csv().feed_of(FRAME, log_text(source)?),
        })?;
        feed.notes.extend(notes);
        let outline = feed.outline().map_err(Error::reading)?;
        let ignore_absent = self.input.ignore_absent || feed.is_live();
        Ok((self.request_ignoring(&outline, ignore_absent)?, feed))
    }

    /// The settings of a planner that the caller feeds itself.
    pub fn planner(
        &self,
        scenarios: &[String],
        complete: impl FnOnce(Request) -> Request,
    ) -> Result<Standalone> {
        let outline = Network::builder(scenarios).map_err(Error::input)?.build();
        let request = complete(self.request(&outline)?);
        Standalone::new(request, &outline, self.input.directed)
    }

    /// The files that a solve writes, checked before it starts.
    pub fn outputs(&self, inputs: &[PathBuf]) -> Result<Outputs> {
        let inputs = paths(inputs);
        let state = (self.state.as_ref()).map(|path| State::beside(path, &inputs));
        let proof = (self.certificate.as_ref()).map(|at| super::check::destination(at, &inputs));
        match (state.transpose()?, proof.transpose()?) {
            (Some(state), Some(proof)) if state.file.is(&proof) => {
                Err(Error::options("--certificate needs a file of its own"))
            }
            (state, proof) => Ok(Outputs { state, proof }),
        }
    }
}

/// The state and the certificate of a solve.
#[derive(Debug)]
pub struct Outputs {
    state: Option<State>,
    proof: Option<Destination>,
}

impl Outputs {
    /// Starts from the state, and asks for the certificate.
    pub fn prepare(&self, mut request: Request, network: &Network) -> Result<Request> {
        request.certify |= self.proof.is_some();
        (self.state.iter()).try_fold(request, |request, state| state.resume(request, network))
    }

    /// Writes them.
    pub fn write(&self, plan: &Plan<'_>) -> Result<()> {
        if let Some((file, certificate)) = self.proof.as_ref().zip(plan.certificate()) {
            file.write(|out| certificate.write(out))?;
        }
        self.state.iter().try_for_each(|state| state.save(plan))
    }
}

fn log_text(source: &Source) -> Result<String, ReadError> {
    match source {
        Source::Frame(frame) => listed::as_csv(&frame.columns, &frame.ends),
        _ => Err(ReadError::misfit(
            "a log is a file or a table with a column of times, and not a graph",
        )),
    }
}

fn paths(paths: &[PathBuf]) -> Vec<&Path> {
    paths.iter().map(PathBuf::as_path).collect()
}

/// What the parser refuses, in the present spelling.
fn refusal(error: clap::Error) -> Error {
    let said = |kind| error.get(kind).map(ToString::to_string);
    let name = |kind| said(kind).and_then(|flag| Some(flag.split(' ').next()?.to_owned()));
    let flag = name(ContextKind::InvalidArg).unwrap_or_default();
    let value = said(ContextKind::InvalidValue).unwrap_or_default();
    let choices = said(ContextKind::ValidValue).filter(|choices| !choices.is_empty());
    let cause = match (error.source(), choices, name(ContextKind::PriorArg)) {
        (Some(cause), ..) if cause.is::<std::num::ParseIntError>() => {
            "give a whole number that is in range".to_owned()
        }
        (Some(cause), ..) => cause.to_string(),
        (_, Some(choices), _) => format!("give one of {choices}"),
        (.., Some(other)) => {
            let words = format!(
                "{} cannot go with {}",
                option(&flag, None),
                option(&other, None)
            );
            return Error::input(words).because(Cause::Options);
        }
        _ if error.kind() == clap::error::ErrorKind::TooManyValues => {
            "give True or False".to_owned()
        }
        _ => error.kind().to_string(),
    };
    Error::input(format!("{}: {cause}", option(&flag, Some(&value)))).because(Cause::Options)
}

/// The places of the columns whose names say that they hold the links' ends.
pub fn named_ends(names: &[String]) -> Option<[usize; 2]> {
    read::named_ends(names)
}

/// Whether the links are made of measurements, so that they are not the input's rows.
pub fn is_measured(network: &Network) -> bool {
    network.provenance.is_measured
}

/// What was assumed or dropped in reading.
pub fn notes(network: &Network) -> &[String] {
    &network.provenance.notes
}

/// Reads a tree as `--tree` does.
pub fn read_tree(path: &Path, network: &Network) -> Result<Vec<LinkName>> {
    crate::names::read_tree(path, network)
}

/// Writes a report as `--output` does, and never over an input.
pub fn save_plan(plan: &Plan<'_>, path: &Path, inputs: &[PathBuf]) -> Result<()> {
    let file = Destination::new(path, &paths(inputs))?;
    if plan.tree().is_none() && file.format != Format::Json {
        let words = format!("there is no tree, so {} was not written", path.display());
        return Err(Error::input(words));
    }
    file.save(plan)
}

/// The same for a backtest.
pub fn save_backtest(backtest: &Backtest, path: &Path, inputs: &[PathBuf]) -> Result<()> {
    let file = super::backtest::destination(path, &paths(inputs))?;
    file.write(|out| backtest.write(file.format, out))
}
