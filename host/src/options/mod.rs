//! What the command and the Python package share: the table of options, and the way from their
//! values to a network and a request. It may change with any release.

#![allow(
    missing_docs,
    clippy::missing_errors_doc,
    missing_debug_implementations
)]

mod declaration;
mod named;
mod outputs;
mod table;
mod value;

use std::path::PathBuf;
use std::time::Duration;

pub use self::declaration::*;
pub use self::outputs::{Outputs, backtest_file};
pub use self::table::TABLE;
pub use self::value::{Kind, Value};
use crate::backtest::first_network;
use crate::diagnostic::{message, option};
pub use crate::read::{Column, Columns, Listed, named_ends};
use crate::read::{Feed, Input, Log, RatioTable, ReadOptions};
pub use crate::report::Destination;
pub use crate::report::json::add_fields;
pub use crate::route::setup::Standalone;
use crate::{Cause, Error, Network, Plan, Request, Result};

pub fn find(name: &str) -> Option<&'static Declaration> {
    TABLE.iter().find(|option| option.name == name)
}

/// Refuses what the verb has no use for.
pub(crate) fn check_request(request: &Request, verb: Verbs) -> Result<()> {
    let is_refused = |it: &&Declaration| it.unused_by & verb != 0 && (it.is_set)(request);
    TABLE.iter().find(is_refused).map_or(Ok(()), |refused| {
        let verb: String = declaration::names(verb).collect();
        Err(Error::options(message!(
            "{} does not apply to {verb}",
            option(refused.name)
        )))
    })
}

/// Where a network or a log comes from.
pub enum Source {
    /// `-` is standard input.
    Files(Vec<PathBuf>),
    /// A frame, a graph or a list of links.
    Listed(Listed),
}

impl Source {
    fn inputs(&self) -> Vec<Input<'_>> {
        match self {
            Self::Files(paths) => Input::paths(paths),
            Self::Listed(listed) if listed.is_graph => vec![Input::Frame("the links", listed)],
            Self::Listed(listed) => vec![Input::Frame("the frame", listed)],
        }
    }
}

type Step = Box<dyn Fn(Request, &Network) -> Result<Request> + Send + Sync>;

/// The options of one call.
#[derive(Default)]
pub struct Options {
    reading: ReadOptions,
    request: Request,
    /// What needs the network, by the option's name.
    later: Vec<(&'static str, Step)>,
    given: Vec<&'static Declaration>,
    inputs: Vec<PathBuf>,
    ratio_table: Option<PathBuf>,
    certificate: Option<PathBuf>,
    state: Option<PathBuf>,
    tree: Option<Value>,
    train: Option<Duration>,
    test: Option<Duration>,
}

impl Options {
    pub fn set(&mut self, declared: &'static Declaration, value: Value) -> Result<()> {
        let named = match &value {
            Value::Text(text) => option(declared.name).set_to(text),
            Value::Texts(texts) => option(declared.name).set_to(texts.join(",")),
            _ => option(declared.name),
        };
        match &value {
            Value::Switch(false) => {}
            Value::Path(path) if path.as_os_str().is_empty() => {
                return Err(Error::options("the path is empty").after(named));
            }
            Value::Path(path) if declared.kind.is_input() => self.inputs.push(path.clone()),
            _ => self.given.push(declared),
        }
        let is_given = |name| self.given.iter().any(|it| it.name == name);
        let mut pairs = self
            .given
            .iter()
            .filter_map(|it| Some((it.name, it.excludes?)));
        if let Some((one, other)) = pairs.find(|&(_, other)| is_given(other)) {
            return Err(Error::options(message!(
                "{} cannot go with {}",
                option(other),
                option(one)
            )));
        }
        (declared.set)(self, value).map_err(|error| error.after(named).because(Cause::Options))
    }

    /// Every file that is read, so that no output replaces one.
    pub fn inputs(&self, source: Option<&Source>) -> Vec<PathBuf> {
        match source {
            Some(Source::Files(paths)) => [&paths[..], &self.inputs].concat(),
            _ => self.inputs.clone(),
        }
    }

    fn reading(&self) -> Result<ReadOptions> {
        let reading = (self.reading.clone()).ignore_absent(self.request.goal.ignore_absent);
        Ok(match &self.ratio_table {
            Some(path) => reading.ratio_table(RatioTable::open(Input::Path(path))?),
            None => reading,
        })
    }

    pub fn read(&self, source: &Source) -> Result<Network> {
        let goal = &self.request.goal;
        let budgets = goal.budgets.iter().map(|(column, _)| column);
        let reading = self
            .reading()?
            .maximize(goal.maximize)
            .budget_columns(budgets);
        Ok(reading.network(source.inputs())?.network)
    }

    /// The request. Standard input can be read only once, and so can this be called.
    pub fn request(&self, network: &Network) -> Result<Request> {
        self.complete(self.request.clone(), network)
    }

    /// In the table's order, since a step may use what an earlier one has set.
    fn complete(&self, request: Request, network: &Network) -> Result<Request> {
        let of = |name| self.later.iter().filter(move |step| step.0 == name);
        let mut steps = TABLE.iter().flat_map(|option| of(option.name));
        steps.try_fold(request, |request, (_, step)| step(request, network))
    }

    /// Evaluates the `tree` if one is given, and otherwise solves.
    pub fn answer<'n>(&self, request: &Request, network: &'n Network) -> Result<Plan<'n>> {
        match &self.tree {
            Some(tree) => request.evaluate(network, &named::tree(tree, network)?),
            None => request.solve(network),
        }
    }

    /// The arguments of [`Request::backtest`].
    pub fn backtest(&self, source: &Source) -> Result<(Request, Log, Duration, Duration)> {
        let (train, test) = (self.train.zip(self.test))
            .ok_or_else(|| Error::options("a backtest needs `train` and `test`"))?;
        let log = self.reading()?.maximize(false).log(source.inputs())?;
        Ok((
            self.request(&first_network(&log, train, test)?)?,
            log,
            train,
            test,
        ))
    }

    /// The arguments of [`Request::route`].
    pub fn feed(&self, source: &Source) -> Result<(Request, Feed)> {
        let feed = match source {
            Source::Files(paths) => self.reading()?.open_feed(paths)?,
            Source::Listed(_) => self.reading()?.held_feed(source.inputs())?,
        };
        let mut request = self.request.clone();
        request.goal.ignore_absent |= feed.is_live();
        Ok((self.complete(request, &feed.outline()?)?, feed))
    }

    /// The settings of a planner that the caller feeds itself.
    pub fn planner(&self, scenarios: &[String]) -> Result<Standalone> {
        let outline = Network::builder(scenarios)?.build();
        Standalone::new(&self.request(&outline)?, scenarios, &self.reading)
    }
}
