//! What makes a tree allowed, and what makes one better than another.

use owatree_core::{Objective, Rule, RuleSet};

use super::{Capacity, MinGain, Weights};
use crate::diagnostic::{message, option};
use crate::names::option_of;
use crate::read::NodeRow;
use crate::{Error, Figure, LinkName, Result};

#[derive(Clone, Debug, Default)]
pub(crate) struct Goal {
    pub(crate) weights: Option<Weights>,
    pub(crate) importance: Option<Vec<Figure>>,
    pub(crate) capacity: Option<Capacity>,
    pub(crate) regret: bool,
    pub(crate) maximize: bool,
    pub(crate) required: Vec<LinkName>,
    pub(crate) forbidden: Vec<LinkName>,
    pub(crate) forest: bool,
    pub(crate) roots: Vec<String>,
    pub(crate) objective: Option<Objective>,
    pub(crate) traffic: Vec<(String, Figure)>,
    /// The rules that name no node or link.
    pub(crate) limits: RuleSet<'static>,
    pub(crate) max_stretch: Option<Figure>,
    pub(crate) leaves: Vec<String>,
    /// A later row's cell replaces an earlier one's.
    pub(crate) nodes: Vec<NodeRow>,
    pub(crate) ignore_absent: bool,
    pub(crate) current: Option<Vec<LinkName>>,
    pub(crate) min_gain: Option<MinGain>,
    pub(crate) max_changes: Option<u32>,
}

impl Goal {
    pub(crate) fn sums_paths(&self) -> bool {
        self.objective == Some(Objective::Paths)
    }

    /// Refuses what needs a root or a present tree, where that is not given. A planner gets both later.
    pub(crate) fn check_whole(&self, is_directed: bool) -> Result<()> {
        let rows = || self.nodes.iter();
        let limit = self.limits.iter().find(|limit| limit.needs_root());
        let rooted = [
            (self.sums_paths(), "`objective=paths`".into()),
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
        let paths = self.sums_paths();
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
                !paths && !self.traffic.is_empty(),
                "`traffic` weighs paths, so it needs `objective=paths`",
            ),
            (negative_gain, "`min-gain` must not be negative"),
        ])
    }
}
