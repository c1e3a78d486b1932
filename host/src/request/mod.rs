//! What a user asks for, in the network's own labels and units.

mod capacity;
mod goal;
mod nodes;
mod search;
mod weights;

pub use self::capacity::Capacity;
pub(crate) use self::goal::Goal;
pub(crate) use self::search::Search;
pub use self::weights::Weights;

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use owatree_core::{Objective, Rule};

use self::search::Observer;
use crate::options::{self, Verbs};
use crate::{Error, Figure, LinkName, Message, Result};

/// How the search is done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest
    #[default]
    Auto,
    /// Galand and Spanjaard's mixed-integer program
    Mip,
    /// Their branch and bound with the image-set bound
    BbImage,
    /// Their branch and bound with the linear bound
    BbLinear,
}

/// How much better a tree must be to replace the present one. It parses from `2%` or `192`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MinGain {
    /// This many hundredths of the present tree's value.
    Percent(Figure),
    /// This much, in the value's units.
    Amount(Figure),
}

impl FromStr for MinGain {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().strip_suffix('%') {
            Some(percent) => percent.parse().map(Self::Percent),
            None => text.parse().map(Self::Amount),
        }
    }
}

/// How a running search stands.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The best tree's value so far. Under regret there is none until the best totals are proved.
    pub value: Option<Figure>,
    /// No tree is better than this.
    pub bound: Figure,
    /// As [`Plan::gap`](crate::Plan::gap).
    pub gap: Option<f64>,
    /// The time since the start.
    pub elapsed: Duration,
}

/// A criterion, rules and limits, ready to be put to any network.
///
/// Each method does what the command's option of the same name does, and messages name those options.
/// The default proves the best tree under decreasing weights, on one thread.
///
/// ```
/// use owatree::{LinkName, Network, Request, Weights};
///
/// let mut builder = Network::builder(["day", "night"])?;
/// builder.link("gateway", "barn", [1, 9])?.link("gateway", "well", [4, 4])?;
/// builder.link("barn", "well", [2, 3])?;
/// let network = builder.build();
///
/// let request = Request::new().weights(Weights::Worst(1)).root("gateway");
/// let plan = request.require(LinkName::ends("gateway", "barn")).solve(&network)?;
/// assert_eq!(plan.tree().unwrap().value().to_string(), "12");
/// assert_eq!(plan.routes().unwrap().depth(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Request {
    pub(crate) goal: Goal,
    pub(crate) search: Search,
    /// What was assumed in reading the tables that the request was made from.
    pub(crate) notes: Vec<Message>,
}

impl Request {
    /// The default request.
    pub fn new() -> Self {
        Self::default()
    }

    /// How much each rank counts, from the worst total to the best.
    pub fn weights(mut self, weights: Weights) -> Self {
        self.goal.weights = Some(weights);
        self
    }

    /// How likely or important each scenario is, in any common unit. This makes the criterion WOWA.
    pub fn importance(mut self, by_scenario: impl IntoIterator<Item = impl Into<Figure>>) -> Self {
        self.goal.importance = Some(by_scenario.into_iter().map(Into::into).collect());
        self
    }

    /// A Choquet integral in place of weights.
    pub fn capacity(mut self, capacity: Capacity) -> Self {
        self.goal.capacity = Some(capacity);
        self
    }

    /// Judges each total less the best that any allowed tree has in its scenario.
    pub fn regret(mut self, regret: bool) -> Self {
        self.goal.regret = regret;
        self
    }

    /// Reads costs as gains, so that the smallest total is the worst.
    pub fn maximize(mut self, maximize: bool) -> Self {
        self.goal.maximize = maximize;
        self
    }

    /// Finds this many distinct best trees; see [`Plan::alternatives`](crate::Plan::alternatives).
    pub fn best(mut self, trees: usize) -> Self {
        self.search.best = Some(trees);
        self
    }

    /// Adds a link that the tree must have.
    pub fn require(mut self, link: LinkName) -> Self {
        self.goal.required.push(link);
        self
    }

    /// Adds a link that the tree must not have.
    pub fn forbid(mut self, link: LinkName) -> Self {
        self.goal.forbidden.push(link);
        self
    }

    /// Accepts a network in several parts, and finds a tree in each. Where some parts have a root,
    /// each other part hangs from its first node that is no leaf.
    pub fn forest(mut self, forest: bool) -> Self {
        self.goal.forest = forest;
        self
    }

    /// Adds a gateway. Several act as one node.
    pub fn root(mut self, label: impl Into<String>) -> Self {
        self.goal.roots.push(label.into());
        self
    }

    /// What is summed in each scenario. The default is `Paths` for [`route`](Self::route) and
    /// [`backtest`](Self::backtest), and otherwise `Links`.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.goal.objective = Some(objective);
        self
    }

    /// How many times a node's path counts under [`Objective::Paths`], if not once.
    pub fn traffic(mut self, label: impl Into<String>, traffic: impl Into<Figure>) -> Self {
        self.goal.traffic.push((label.into(), traffic.into()));
        self
    }

    /// The most hops from a root.
    pub fn max_depth(mut self, hops: u32) -> Self {
        self.goal.limits.insert(Rule::MaxDepth(hops));
        self
    }

    /// The most children of any node, roots included.
    pub fn max_children(mut self, children: u32) -> Self {
        self.goal.limits.insert(Rule::MaxChildren(children));
        self
    }

    /// The most links at any node. It needs no root.
    pub fn max_degree(mut self, links: u32) -> Self {
        self.goal.limits.insert(Rule::MaxDegree(links));
        self
    }

    /// Holds each node's path cost, summed over the scenarios, to `factor` times the least that it
    /// has over the links that are not forbidden.
    pub fn max_stretch(mut self, factor: impl Into<Figure>) -> Self {
        self.goal.max_stretch = Some(factor.into());
        self
    }

    /// Passes over, with a note, what is said of nodes and links that the network lacks.
    pub fn ignore_absent(mut self, ignore: bool) -> Self {
        self.goal.ignore_absent = ignore;
        self
    }

    /// Adds a node that may have no children.
    pub fn leaf(mut self, label: impl Into<String>) -> Self {
        self.goal.leaves.push(label.into());
        self
    }

    /// The present tree. It may name links that have gone, and lack nodes that are new.
    pub fn current(mut self, tree: impl IntoIterator<Item = LinkName>) -> Self {
        self.goal.current = Some(tree.into_iter().collect());
        self
    }

    /// Keeps the present tree unless the best one gains at least this much.
    pub fn min_gain(mut self, gain: MinGain) -> Self {
        self.goal.min_gain = Some(gain);
        self
    }

    /// The most links outside the present tree, repairs included.
    pub fn max_changes(mut self, links: u32) -> Self {
        self.goal.max_changes = Some(links);
        self
    }

    /// How the search is done.
    pub fn method(mut self, method: Method) -> Self {
        self.search.method = method;
        self
    }

    /// What the paper's methods run before they branch.
    pub fn phases(mut self, phases: crate::Phases) -> Self {
        self.search.phases = phases;
        self
    }

    /// Stops after this long, with the best tree so far and a bound.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.search.time_limit = Some(limit);
        self
    }

    /// Stops after this many nodes of the search tree.
    pub fn node_limit(mut self, nodes: u64) -> Self {
        self.search.node_limit = Some(nodes);
        self
    }

    /// Stops once [`Plan::gap`](crate::Plan::gap) is at most this.
    pub fn gap(mut self, gap: f64) -> Self {
        self.search.gap = gap;
        self
    }

    /// How many threads search; 0 is one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.search.threads = Some(threads);
        self
    }

    /// Solves on a board behind this serial port or Unix socket.
    pub fn device(mut self, path: impl Into<PathBuf>) -> Self {
        self.search.device = Some(path.into());
        self
    }

    /// Holds the board's tables and workspace to this many bytes, as a smaller chip would.
    pub fn device_memory(mut self, bytes: u32) -> Self {
        self.search.device_memory = Some(bytes);
        self
    }

    /// Has [`solve`](Self::solve) record a [proof](crate::Plan::certificate), which
    /// [`check`](Self::check) verifies. What a certificate does not cover is refused before the search.
    ///
    /// ```
    /// use owatree::{Family, Request, Status};
    ///
    /// let network = Family::Clique.generate(12, 3, 1)?;
    /// let request = Request::new().max_degree(3).certify(true);
    /// let plan = request.solve(&network)?;
    /// let mut text = Vec::new();
    /// plan.certificate().unwrap().write(&mut text)?;
    ///
    /// let proved = request.check(&network, &text[..])?;
    /// assert_eq!((proved.status, proved.value.as_ref()), (Status::Optimal, plan.value()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn certify(mut self, certify: bool) -> Self {
        self.search.certify = certify;
        self
    }

    /// Stops as at a time limit once `flag` is set.
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.search.cancel = Some(flag);
        self
    }

    /// Calls `observer` about five times a second during a long search.
    pub fn on_progress(mut self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.search.observer = Some(Observer(Arc::new(observer)));
        self
    }

    /// With the default objective for packets that flow to a root.
    pub(crate) fn for_router(&self) -> Self {
        (self.clone()).objective(self.goal.objective.unwrap_or(Objective::Paths))
    }

    /// Refuses what the verb has no use for, and limits and engines that have no meaning together.
    pub(crate) fn check_for(&self, verb: Verbs) -> Result<()> {
        options::check_request(self, verb)?;
        self.search.check()?;
        let lists_and_keeps = self.goal.min_gain.is_some() && self.search.best.is_some();
        Error::first_of(&[(
            lists_and_keeps,
            "`min-gain` chooses one tree and `best` lists several; give one of them",
        )])
    }
}
