//! The file in which a recurring job keeps its plan from one run to the next.

use std::path::Path;

use crate::model::present::Present;
use crate::names::read_tree;
use crate::report::Destination;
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
pub struct State(pub(crate) Destination);

impl State {
    /// The file need not exist yet.
    ///
    /// # Errors
    /// If it could not be written.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::beside(path.as_ref(), &[])
    }

    /// Refuses a file that is one of `inputs`.
    pub(crate) fn beside(path: &Path, inputs: &[&Path]) -> Result<Self> {
        if path == Path::new("-") {
            return Err(Error::options("--state needs a file, not standard input"));
        }
        let is_csv = Format::of(path) == Ok(Format::Csv);
        let format = if is_csv { Format::Csv } else { Format::Json };
        Destination::in_format(path, Ok(format), inputs).map(Self)
    }

    /// Makes the stored plan the [present tree](Request::current). While the file is absent or
    /// empty, the limits on changing that tree are lifted instead.
    ///
    /// # Errors
    /// If the request has a present tree, or the file holds no plan for this network.
    pub fn resume(&self, mut request: Request, network: &Network) -> Result<Request> {
        let path = &self.0.path;
        if request.current.is_some() {
            return Err(Error::options(
                "--state takes the place of --current; give one of them",
            ));
        }
        if !path.exists() || path.metadata().is_ok_and(|file| file.len() == 0) {
            (request.min_gain, request.max_changes) = (None, None);
            request.notes.push(format!(
                "{} holds no plan yet, so this is the first",
                path.display()
            ));
            return Ok(request);
        }
        let tree = read_tree(path, network).map_err(|error| error.in_option("--state"))?;
        let is_foreign = |name: &LinkName| {
            (name.ends.as_ref()).is_some_and(|ends| !ends.iter().any(|end| network.knows(end)))
        };
        if !tree.is_empty() && tree.iter().all(is_foreign) {
            return Err(Error::input(format!(
                "{} names no node of this network, and would be lost; delete it to start afresh",
                path.display()
            ))
            .in_option("--state")
            .because(Cause::NoSuchNode));
        }
        Present::new(network, &tree).map_err(|error| error.in_option("--state"))?;
        Ok(request.current(tree))
    }

    /// Replaces the file, whole or not at all. A plan without a whole tree leaves it as it is.
    ///
    /// # Errors
    /// If it cannot be written.
    pub fn save(&self, plan: &Plan<'_>) -> Result<()> {
        match plan.tree() {
            Some(tree) if !tree.is_partial => self.0.save(plan),
            _ => Ok(()),
        }
    }
}
