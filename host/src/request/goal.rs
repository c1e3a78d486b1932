//! What makes a tree allowed, and what makes one better than another.

use owatree_core::{Objective, Rule, RuleSet};

use derive_setters::Setters;

use super::{Capacity, MinGain, Request, Weights};
use crate::diagnostic::{message, option};
use crate::names::option_of;
use crate::read::NodeRow;
use crate::{Decimal, Error, Figure, LinkName, Network, Result};

/// A field that is not skipped gives [`Request`] a method of its name.
#[derive(Clone, Debug, Default, Setters)]
#[setters(strip_option, generate_delegates(ty = "Request", field = "goal"))]
pub(crate) struct Goal {
    /// How much each rank counts, from the worst total to the best.
    pub(crate) weights: Option<Weights>,
    #[setters(skip)]
    pub(crate) importance: Option<Vec<Figure>>,
    /// A Choquet integral in place of weights.
    pub(crate) capacity: Option<Capacity>,
    /// Judges each total less the best that any allowed tree has in its scenario.
    pub(crate) regret: bool,
    /// Reads costs as gains, so that the smallest total is the worst.
    pub(crate) maximize: bool,
    #[setters(skip)]
    pub(crate) required: Vec<LinkName>,
    #[setters(skip)]
    pub(crate) forbidden: Vec<LinkName>,
    /// Each is a column's name, and the most that its total may be.
    #[setters(skip)]
    pub(crate) budgets: Vec<(String, Figure)>,
    /// Accepts a network in several parts, and finds a tree in each. Where some parts have a root,
    /// each other part hangs from its first node that is no leaf.
    pub(crate) forest: bool,
    #[setters(skip)]
    pub(crate) roots: Vec<String>,
    /// What is summed in each scenario. The default is `Paths` for [`route`](crate::Request::route) and
    /// [`backtest`](crate::Request::backtest), and otherwise `Links`.
    pub(crate) objective: Option<Objective>,
    /// What a node pays for a unit of traffic that it receives. The default is one perfect
    /// transmission where the network says what that costs, and otherwise 0.
    #[setters(into)]
    pub(crate) receive_cost: Option<Decimal>,
    /// The most traffic that a node other than a root relays for others.
    #[setters(into)]
    pub(crate) max_load: Option<Figure>,
    #[setters(skip)]
    pub(crate) traffic: Vec<(String, Figure)>,
    /// The rules that name no node or link.
    #[setters(skip)]
    pub(crate) limits: RuleSet<'static>,
    /// Holds each node's path cost, summed over the scenarios, to `factor` times the least that it
    /// has over the links that are not forbidden.
    #[setters(into)]
    pub(crate) max_stretch: Option<Figure>,
    #[setters(skip)]
    pub(crate) leaves: Vec<String>,
    /// A later row's cell replaces an earlier one's.
    #[setters(skip)]
    pub(crate) nodes: Vec<NodeRow>,
    /// Passes over, with a note, what is said of nodes and links that the network lacks.
    pub(crate) ignore_absent: bool,
    #[setters(skip)]
    pub(crate) current: Option<Vec<LinkName>>,
    /// Keeps the present tree unless the best one gains at least this much.
    pub(crate) min_gain: Option<MinGain>,
    /// The most links outside the present tree, repairs included.
    pub(crate) max_changes: Option<u32>,
}

impl Goal {
    pub(crate) fn sums_paths(&self) -> bool {
        self.objective == Some(Objective::Paths) || self.is_energy()
    }

    pub(crate) fn is_energy(&self) -> bool {
        self.objective == Some(Objective::Energy)
    }

    /// As it is typed, where it [sums paths](Self::sums_paths).
    pub(crate) fn objective_option(&self) -> &'static str {
        if self.is_energy() {
            "`objective=energy`"
        } else {
            "`objective=paths`"
        }
    }

    /// The weights, or the objective's default.
    pub(crate) fn ranks(&self) -> Weights {
        let default = if self.is_energy() {
            Weights::Centdian
        } else {
            Weights::default()
        };
        self.weights.clone().unwrap_or(default)
    }

    pub(crate) fn receive_cost_in(&self, network: &Network) -> Decimal {
        let perfect = || {
            network
                .perfect_cost()
                .filter(|_| !network.provenance.is_scaled)
        };
        self.receive_cost.or_else(perfect).unwrap_or_default()
    }

    pub(crate) fn limits_load(&self) -> bool {
        self.max_load.is_some() || self.nodes.iter().any(|row| row.max_load.is_some())
    }

    /// Whether the search needs each node's traffic.
    pub(crate) fn counts_traffic(&self) -> bool {
        self.sums_paths() || self.limits_load()
    }

    /// Refuses what needs a root or a present tree, where that is not given. A planner gets both later.
    pub(crate) fn check_whole(&self, is_directed: bool) -> Result<()> {
        let rows = || self.nodes.iter();
        let limit = self.limits.iter().find(|limit| limit.needs_root());
        let rooted = [
            (self.sums_paths(), self.objective_option().into()),
            (self.max_load.is_some(), option("max-load")),
            (self.limits_load(), "max_load in `nodes`".into()),
            (is_directed, option("directed")),
            (self.max_stretch.is_some(), option("max-stretch")),
            (
                rows().any(|row| row.leaf == Some(true)),
                "leaf in `nodes`".into(),
            ),
            (!self.leaves.is_empty(), option("leaf")),
            (
                rows().any(|row| row.max_depth.is_some()),
                option_of(Rule::MaxDepthByNode(&[])),
            ),
            (
                rows().any(|row| row.max_children.is_some()),
                option_of(Rule::MaxChildrenByNode(&[])),
            ),
            (limit.is_some(), limit.map(option_of).unwrap_or_default()),
        ];
        if let Some((_, what)) = rooted
            .iter()
            .find(|(is_set, _)| *is_set && self.roots.is_empty())
        {
            return Err(Error::options(message!(
                "{} needs a {}",
                what,
                option("root")
            )));
        }
        let has_no_tree = self.current.is_none();
        Error::first_of(&[
            (
                has_no_tree && self.min_gain.is_some(),
                "`min-gain` needs a `current` tree",
            ),
            (
                has_no_tree && self.max_changes.is_some(),
                "`max-changes` needs a `current` tree",
            ),
        ])
    }

    /// Refuses parts that have no meaning together.
    pub(crate) fn check(&self) -> Result<()> {
        let (paths, energy) = (self.sums_paths(), self.is_energy());
        let (capacity, importance) = (self.capacity.is_some(), self.importance.is_some());
        let negative_gain = matches!(&self.min_gain, Some(MinGain::Percent(gain) | MinGain::Amount(gain)) if gain.is_negative());
        Error::first_of(&[
            (
                capacity && self.weights.is_some(),
                "`capacity` takes the place of `weights`; give one of them",
            ),
            (
                capacity && importance,
                "a `capacity` already says how much each scenario counts; leave out `importance`",
            ),
            (
                importance && self.weights == Some(Weights::Leximax),
                "leximax has no weights for `importance` to share out",
            ),
            (
                energy && (capacity || importance || self.regret || self.maximize),
                "`objective=energy` ranks the nodes, and cannot go with `importance`, `capacity`, `regret` or `maximize`",
            ),
            (
                energy && !self.budgets.is_empty(),
                "a `budget` limits a total of links or paths, and cannot go with `objective=energy`",
            ),
            (
                self.receive_cost.is_some() && !paths,
                "`receive-cost` is a part of a node's energy, so it needs `objective=energy` or `objective=paths`",
            ),
            (
                self.receive_cost.is_some_and(|cost| cost < Decimal::ZERO),
                "`receive-cost` must not be negative",
            ),
            (
                self.max_load.as_ref().is_some_and(Figure::is_negative),
                "`max-load` must not be negative",
            ),
            (
                paths && self.maximize,
                "`objective=paths` cannot go with `maximize`, which would reward long detours",
            ),
            (
                self.max_stretch.is_some() && self.maximize,
                "`max-stretch` limits the cost of a path, and cannot go with `maximize`",
            ),
            (
                self.max_stretch
                    .as_ref()
                    .is_some_and(|factor| *factor < Figure::ONE),
                "`max-stretch` must be at least 1: 1.1 allows a path 10% more than the least",
            ),
            (
                !self.counts_traffic() && !self.traffic.is_empty(),
                "`traffic` weighs paths, so it needs `objective=paths`, `objective=energy` or `max-load`",
            ),
            (negative_gain, "`min-gain` must not be negative"),
        ])
    }
}
