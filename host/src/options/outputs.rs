//! The files that a call writes. They are checked before any long search.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::Options;
use crate::backtest::Backtest;
use crate::report::Destination;
use crate::{Error, Format, Network, Plan, Request, Result, State, certificate};

const SHARED: &str = "`certificate` needs a file of its own";

/// The state and the certificate of a solve.
pub struct Outputs {
    state: Option<State>,
    proof: Option<Destination>,
}

impl Options {
    /// Refuses a file that is one of `inputs` or `reports`.
    pub fn outputs(&self, inputs: &[PathBuf], reports: &[Destination]) -> Result<Outputs> {
        let state = self
            .state
            .as_ref()
            .map(|path| State::beside(path, inputs))
            .transpose()?;
        let proof = self
            .certificate
            .as_ref()
            .map(|path| proof_file(path, inputs))
            .transpose()?;
        let state_file = state.as_ref().map(|state| &state.file);
        let mut others = reports.iter().chain(state_file);
        Error::first_of(&[
            (
                state_file.is_some_and(|state| reports.iter().any(|file| file.is(state))),
                "`state` writes its file itself; leave it out of --output",
            ),
            (
                proof
                    .as_ref()
                    .is_some_and(|proof| others.any(|file| file.is(proof))),
                SHARED,
            ),
        ])?;
        Ok(Outputs { state, proof })
    }
}

impl Outputs {
    /// Starts from the state.
    pub fn resume(&self, request: Request, network: &Network) -> Result<Request> {
        (self.state.iter()).try_fold(request, |request, state| state.resume(request, network))
    }

    /// Comes after the reports, so that the next run never starts from a plan that was not delivered.
    pub fn write(&self, plan: &Plan<'_>) -> Result<()> {
        if let Some((file, certificate)) = self.proof.as_ref().zip(plan.certificate()) {
            file.write(|out| certificate.write(out))?;
        }
        self.state.iter().try_for_each(|state| state.save(plan))
    }
}

fn proof_file(path: &Path, inputs: &[PathBuf]) -> Result<Destination> {
    let file = certificate::destination(path, inputs)?;
    let old = Handle::from_path(path).ok();
    if path == Path::new("-") || (old.is_some() && old == Handle::stdout().ok()) {
        return Err(Error::options(SHARED));
    }
    // With the name forgotten, the first of several inputs would be taken for it.
    let mut start = Vec::new();
    let _ = File::open(path).and_then(|old| old.take(8).read_to_end(&mut start));
    let is_like =
        |input: &PathBuf| path.extension().is_some() && input.extension() == path.extension();
    if !b"owatree ".starts_with(&start) && inputs.iter().any(is_like) {
        let words = "it is no certificate, and looks like an input that would be lost";
        return Err(Error::input(words).within(format!("cannot write {}", path.display())));
    }
    Ok(file)
}

pub fn backtest_file(path: &Path, inputs: &[PathBuf]) -> Result<Destination> {
    let format = Format::of(path)
        .ok()
        .filter(|format| Backtest::FORMATS.contains(format));
    let format = format.ok_or(Error::input(
        "the name must end in one of .txt, .json, .html",
    ));
    Destination::in_format(path, format, inputs)
}
