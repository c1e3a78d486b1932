//! The file in which a recurring job keeps its plan from one run to the next.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::diagnostic::message;
use crate::model::present::Present;
use crate::report::{Claim, Destination, csv};
use crate::{Cause, Error, Format, LinkName, Network, Plan, Request, Result};

/// A file that holds the plan in use: CSV if its name ends in `.csv`, and otherwise JSON.
///
/// ```
/// use owatree::{Family, Request, State};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("plan.json");
/// let network = Family::Clique.generate(5, 3, 1)?;
/// let request = Request::new().min_gain("2%".parse()?);
/// for is_first_run in [true, false] {
///     let state = State::open(&path)?;
///     let plan = state.resume(request.clone(), &network)?.solve(&network)?;
///     assert_eq!(plan.changes().is_none(), is_first_run);
///     state.save(&plan)?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct State {
    pub(crate) file: Destination,
    /// Held from reading the plan until it is replaced.
    lock: Mutex<Option<Claim>>,
}

impl State {
    /// The file need not exist yet.
    ///
    /// # Errors
    /// If it could not be written.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::beside(path.as_ref(), &[])
    }

    /// Refuses a file that is one of `inputs`.
    pub(crate) fn beside(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        if path == Path::new("-") {
            return Err(Error::options("`state` needs a file, not standard input"));
        }
        let is_csv = Format::of(path) == Ok(Format::Csv);
        let format = if is_csv { Format::Csv } else { Format::Json };
        Ok(Self {
            file: Destination::in_format(path, Ok(format), inputs)?,
            lock: Mutex::default(),
        })
    }

    fn held(&self) -> MutexGuard<'_, Option<Claim>> {
        self.lock.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The lock that this holds already, or else a new one.
    fn take_lock(&self) -> Result<Claim> {
        let lock = self.held().take().map_or_else(|| self.file.lock(), Ok);
        let lock = lock.map_err(|error| match error.kind() {
            ErrorKind::WouldBlock => {
                Error::failure("another run is using it; try again when that has ended")
            }
            _ => Error::failure(error),
        });
        lock.map_err(|error| error.within(self.file.path.display()).in_option("state"))
    }

    /// Makes the stored plan the [present tree](Request::current). While the file is absent or
    /// empty, the limits on changing that tree are lifted instead. Other runs are refused from here
    /// until the plan is saved or this is dropped, so that none loses an update.
    ///
    /// # Errors
    /// If the request has a present tree, another run is using the file, or it holds no plan for
    /// this network.
    pub fn resume(&self, mut request: Request, network: &Network) -> Result<Request> {
        let path = &self.file.path;
        if request.goal.current.is_some() {
            return Err(Error::options(
                "`state` takes the place of `current`; give one of them",
            ));
        }
        let lock = self.take_lock()?;
        *self.held() = Some(lock);
        if !path.exists() || path.metadata().is_ok_and(|file| file.len() == 0) {
            (request.goal.min_gain, request.goal.max_changes) = (None, None);
            request.notes.push(message!(
                "{} holds no plan yet, so this is the first",
                path.display()
            ));
            return Ok(request);
        }
        let tree = crate::read::tree(path, network).map_err(|error| error.in_option("state"))?;
        if tree.is_empty() && !std::fs::read(path)?.ends_with(b"\n") {
            let words = message!(
                "{} is cut off in its first line; delete it to start afresh",
                path.display()
            );
            return Err(Error::malformed(words).in_option("state"));
        }
        let is_foreign = |name: &LinkName| {
            (name.ends.as_ref()).is_some_and(|ends| !ends.iter().any(|end| network.knows(end)))
        };
        if !tree.is_empty() && tree.iter().all(is_foreign) {
            return Err(Error::input(message!(
                "{} names no node of this network, and would be lost; delete it to start afresh",
                path.display()
            ))
            .in_option("state")
            .because(Cause::NoSuchNode));
        }
        Present::new(network, &tree).map_err(|error| error.in_option("state"))?;
        Ok(request.current(tree))
    }

    /// Replaces the file, whole or not at all. A plan without a whole tree leaves it as it is.
    ///
    /// # Errors
    /// If it cannot be written, or another run is using it.
    pub fn save(&self, plan: &Plan<'_>) -> Result<()> {
        let _lock = self.take_lock()?;
        match (
            plan.tree().filter(|tree| !tree.is_partial),
            self.file.format,
        ) {
            (None, _) => Ok(()),
            (_, Format::Csv) => self.file.write(|out| csv::write(plan, true, out)),
            _ => self.file.save(plan),
        }
    }
}
