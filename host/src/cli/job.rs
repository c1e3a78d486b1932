//! What `solve` and `evaluate` share: their options, and the way from files to reports.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::input::InputArgs;
use super::model::{ModelArgs, with};
use super::phases::PhaseArgs;
use super::{Exit, console, watch};
use crate::names::listed;
use crate::printable::printable;
use crate::report::summary::status_name;
use crate::report::{self, Destination};
use crate::{Error, Figure, Format, Method, Network, Plan, Request, Result, State, Status};

#[derive(clap::Args)]
pub(super) struct JobArgs {
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    engine: EngineArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten, next_help_heading = None)]
    input: InputArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub(super) struct EngineArgs {
    /// Stop after this many seconds, reading aside, with a tree and a bound
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub(super) time_limit: Option<Duration>,
    /// Stop after this many nodes of the search tree
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    node_limit: Option<u64>,
    /// Stop once the value is this near the bound, as 0.01 or 1%
    #[arg(long, value_parser = share, allow_negative_numbers = true)]
    gap: Option<f64>,
    /// How many threads search; 0 is all cores [default: 1, so that answers repeat]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<usize>,
    /// How the search is done
    #[arg(long, value_enum, default_value = "auto")]
    method: Method,
    /// Solve on a board, through a serial port or a Unix socket
    #[arg(long, value_name = "PATH")]
    device: Option<PathBuf>,
    /// Hold the board's tables and workspace to this size, as a smaller chip would
    #[arg(long, value_name = "BYTES")]
    device_memory: Option<u32>,
    #[command(flatten)]
    phases: PhaseArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
struct OutputArgs {
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Write a .csv, .json, .txt, .html, .svg or .dot file; repeatable
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.strip_suffix('s').unwrap_or(text).parse() {
        Ok(seconds @ 0.0..) => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err("give a number of seconds from 0 up"),
    }
}

fn share(text: &str) -> Result<f64> {
    match text.strip_suffix('%') {
        Some(percent) => Ok(percent.parse::<Figure>()?.to_f64() / 100.0),
        None => Ok(text.parse::<Figure>()?.to_f64()),
    }
}

impl EngineArgs {
    pub(super) fn add_to(&self, mut request: Request) -> Request {
        request = with(request, self.time_limit, Request::time_limit);
        request = with(request, self.node_limit, Request::node_limit);
        request = with(request, self.gap, Request::gap);
        request = with(request, self.threads, Request::threads);
        request = with(request, self.device_memory, Request::device_memory);
        with(request, &self.device, Request::device)
            .method(self.method)
            .phases(self.phases.phases())
    }
}

impl JobArgs {
    /// Reads the network, has `answer` make a plan, and reports it. `answer` may read `also_read`.
    pub(super) fn run(
        &self,
        also_read: Option<&Path>,
        state: Option<&Path>,
        proof: Option<&Path>,
        answer: impl FnOnce(Request, &Network) -> Result<Plan<'_>>,
    ) -> Result<Exit> {
        let networks = self.input.files();
        let inputs: Vec<&Path> = networks
            .iter()
            .map(PathBuf::as_path)
            .chain(self.model.files())
            .chain(also_read)
            .collect();
        console::check_one_stdin(inputs.iter().copied())?;
        let files = self
            .output
            .output
            .iter()
            .map(|path| Destination::new(path, &inputs));
        let files = files.collect::<Result<Vec<_>>>()?;
        let state = state.map(|path| State::beside(path, &inputs)).transpose()?;
        if state
            .as_ref()
            .is_some_and(|state| files.iter().any(|file| file.is(&state.file)))
        {
            return Err(Error::input(
                "--state writes its file itself; leave it out of --output",
            ));
        }
        let proof = proof
            .map(|path| super::check::destination(path, &inputs))
            .transpose()?;
        let mut others = files.iter().chain(state.iter().map(|state| &state.file));
        if (proof.as_ref()).is_some_and(|proof| others.any(|file| file.is(proof))) {
            return Err(Error::input("--certificate needs a file of its own"));
        }
        let mut network = self.input.read(self.model.is_maximized())?;
        self.model.describe(&mut network)?;
        let mut request = self
            .engine
            .add_to(self.model.request(&network, self.input.ignore_absent)?);
        if let Some(state) = &state {
            request = state.resume(request, &network)?;
        }
        let plan = watch::during(request, self.engine.time_limit, |request| {
            answer(request.certify(proof.is_some()), &network)
        })?;
        self.output.report(&plan, &files)?;
        if let Some((file, certificate)) = proof.zip(plan.certificate()) {
            file.write(|out| certificate.write(out))?;
        }
        // Last, so that the next run never starts from a plan that was not delivered.
        state.iter().try_for_each(|state| state.save(&plan))?;
        Ok(match plan.status() {
            Status::Optimal | Status::Feasible => Exit::Done,
            Status::Infeasible => Exit::Infeasible,
            Status::Unknown => Exit::Unknown,
        })
    }
}

impl OutputArgs {
    fn report(&self, plan: &Plan<'_>, files: &[Destination]) -> Result<()> {
        // The network's own notes were told as soon as it was read.
        let told = plan.network().provenance.notes.len();
        plan.notes()[told..]
            .iter()
            .for_each(|note| console::tell("note", note));
        if let Some(reason) = plan.reason() {
            console::tell(status_name(plan.status()), reason);
        }
        let saved = files.iter().try_for_each(|file| {
            // An empty table or picture would only replace a good one.
            if plan.tree().is_some() || file.format == Format::Json {
                return file.save(plan);
            }
            console::tell(
                "note",
                format!(
                    "there is no tree, so {} was not written",
                    file.path.display()
                ),
            );
            Ok(())
        });
        // If a file failed, the whole result is printed, so that the search is not lost.
        console::print(|out| match plan.tree() {
            _ if self.json => plan.write(Format::Json, out),
            None => Ok(()),
            Some(_) if files.is_empty() || saved.is_err() => plan.write(Format::Text, out),
            Some(_) => {
                report::write_brief(plan, out)?;
                let names = listed(files.iter().map(|file| file.path.display()));
                writeln!(out, "\nThe tree is in {}.", printable(&names))
            }
        })?;
        saved
    }
}
