//! Proofs that others can check. The checker itself is the `owatree-check` crate.

mod check;
mod writer;

use std::fmt;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use owatree_core::{Problem, Progress};

pub use self::check::Proved;
pub(crate) use self::writer::Derivations;
use crate::diagnostic::{message, option};
use crate::engine::{Control, Outcome, local};
use crate::model::Model;
use crate::report::Destination;
use crate::request::{Goal, Search};
use crate::{Error, Format, Message, Method, Plan, Result, Status, Weights};

/// A proof of a plan's status and bound; see [`Request::certify`](crate::Request::certify).
pub struct Certificate {
    statement: String,
    tree: Option<Vec<u32>>,
    is_optimal: bool,
    derivations: Mutex<Derivations>,
}

impl Certificate {
    pub(crate) fn new(
        statement: String,
        derivations: Derivations,
        plan: &Plan<'_>,
        model: &Model<'_>,
    ) -> Self {
        Self {
            statement,
            tree: plan.tree().map(|tree| tree.links.clone()),
            // The best tree in the numbers as given need not be the best of the rounded problem.
            is_optimal: plan.status() == Status::Optimal && model.rounded().is_none(),
            derivations: derivations.into(),
        }
    }

    /// Writes it as text.
    ///
    /// # Errors
    /// If `out` fails, or a long proof could not be kept in a temporary file.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        out.write_all(self.statement.as_bytes())?;
        let mut derivations = (self.derivations.lock()).unwrap_or_else(PoisonError::into_inner);
        derivations.write(self.tree.as_deref(), self.is_optimal, &mut out)?;
        out.flush()
    }

    /// Writes it to a file, whole or not at all.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        destination(path.as_ref(), &[])?.write(|out| self.write(out))
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Certificate")
    }
}

pub(crate) fn destination(path: &Path, inputs: &[PathBuf]) -> Result<Destination> {
    Destination::in_format(path, Ok(Format::Text), inputs)
}

/// Refuses the ways of searching that record no proof.
pub(crate) fn check_engine(search: &Search) -> Result<()> {
    refuse_any([
        (
            search.method != Method::Auto,
            "any method but `method=auto`",
        ),
        (search.device.is_some(), "a `device`"),
        (
            search.threads.is_some_and(|threads| threads != 1),
            "`threads` other than 1",
        ),
        (search.trees_wanted() > 1, "`best`"),
    ])
}

/// The lines that state a problem, or the reason why no certificate can.
pub(crate) fn statement(goal: &Goal, model: &Model<'_>) -> Result<String> {
    model.refuse_extras("a `certificate`")?;
    refuse_any([
        (goal.weights == Some(Weights::Leximax), "leximax"),
        (goal.importance.is_some(), "`importance`"),
        (goal.capacity.is_some(), "a `capacity`"),
        (goal.max_changes.is_some(), "`max-changes`"),
        (goal.is_energy(), "`objective=energy`"),
        (goal.limits_load(), "a limit on load, as by `max-load`"),
        // A path that only rounding allows could set a scenario's best total.
        (
            goal.regret && goal.max_stretch.is_some() && model.costs.rounded,
            "`regret` with `max-stretch` on costs that must be rounded; give fewer digits",
        ),
    ])?;
    let unit = model.value_unit().ratio().to_string();
    writer::statement(&model.problem()?, &unit).ok_or_else(|| uncovered("these options"))
}

fn refuse_any<const N: usize>(cases: [(bool, &'static str); N]) -> Result<()> {
    let first = cases.into_iter().find(|(holds, _)| *holds);
    first.map_or(Ok(()), |(_, what)| Err(uncovered(what)))
}

fn uncovered(what: &'static str) -> Error {
    Error::options(message!(
        "a {} does not cover {}",
        option("certificate"),
        Message::from(what)
    ))
}

/// The local search on one thread, with all that it derives.
pub(crate) fn search(
    problem: &Problem<'_>,
    control: &Control<'_>,
    derivations: &mut Option<Derivations>,
) -> Result<Outcome> {
    let words = |settings: &_| problem.memory_words(settings);
    let recorded = writer::record(problem, control.settings(), words, |search, recorder| {
        local::offer_starts(search, control);
        let should_stop = || control.should_stop();
        while search.run_recorded(local::SLICE, &should_stop, recorder) == Progress::Running
            && !should_stop()
        {
            local::report_progress(search, control);
        }
        local::outcome(search)
    })?;
    *derivations = Some(recorded.1);
    Ok(recorded.0)
}
