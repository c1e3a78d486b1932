//! What a user asks for, in the network's own labels and units.

mod capacity;
mod goal;
mod nodes;
mod search;
mod weights;

pub use self::capacity::Capacity;
pub(crate) use self::capacity::MAX_SCENARIOS as MAX_TABULATED;
pub(crate) use self::goal::Goal;
pub(crate) use self::search::Search;
pub use self::weights::Weights;
pub(crate) use self::weights::tail;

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
    /// For a [front](Request::front), the points so far. It has no value, and its bound is 0.
    pub points: Option<usize>,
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

    /// How likely or important each scenario is, in any common unit. This makes the criterion WOWA.
    pub fn importance(mut self, by_scenario: impl IntoIterator<Item = impl Into<Figure>>) -> Self {
        self.goal.importance = Some(by_scenario.into_iter().map(Into::into).collect());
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

    /// Holds the tree's total in a column to at most `limit`. The column is a scenario, which the
    /// criterion then judges too, or one that was [set aside](crate::Network::set_aside).
    ///
    /// ```
    /// use owatree::{Network, Request};
    ///
    /// let mut builder = Network::builder(["delay", "price"])?;
    /// builder.link("gateway", "barn", [1, 9])?.link("gateway", "barn", [4, 2])?;
    /// let mut network = builder.build();
    /// network.set_aside("price")?;
    ///
    /// let plan = Request::new().budget("price", 5).solve(&network)?;
    /// assert_eq!(plan.value(), Some(&4.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn budget(mut self, column: impl Into<String>, limit: impl Into<Figure>) -> Self {
        self.goal.budgets.push((column.into(), limit.into()));
        self
    }

    /// Adds a gateway. Several act as one node.
    pub fn root(mut self, label: impl Into<String>) -> Self {
        self.goal.roots.push(label.into());
        self
    }

    /// What a node sends, if not 1. It counts for paths, energy and loads.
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
