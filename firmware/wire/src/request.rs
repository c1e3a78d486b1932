//! What the host sends.

use owatree_core::{EnergyWeights, Rule};
use serde::{Deserialize, Serialize};

use super::{Command, Flow, List, Reading};

/// A job is `Open`, a `Load` for each table, then `Solve` or `Route`. The device holds one job.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Request<'a> {
    /// Asks for the device's [`Info`](super::Info). It disturbs no job.
    Hello,
    /// Drops the present job and starts another.
    Open(Shape),
    /// Gives the next values of a table. Offset 0 starts it afresh.
    Load {
        /// Which table.
        table: Table,
        /// The number of values in the whole table.
        len: u32,
        /// The number of values sent before these.
        offset: u32,
        /// The values.
        #[serde(borrow)]
        values: List<'a, i64>,
    },
    /// Starts the search.
    Solve(#[serde(borrow)] List<'a, Setting>),
    /// Starts the router's loop, which takes its costs from readings.
    Route(#[serde(borrow)] List<'a, Setting>),
    #[doc(hidden)]
    Retired5(Retired),
    /// Asks for the job's [`Progress`](super::Progress).
    Status,
    /// Stops the running search, keeping its tree and bound, and asks for the progress.
    Cancel,
    /// Asks for the next values of a result.
    Read {
        /// Which result.
        output: Output,
        /// The number of values to skip.
        offset: u32,
    },
    /// Drops the present job.
    Close,
    /// Makes an emulated board panic, to test its recovery. Other builds refuse.
    Panic,
    /// Gives the router readings by address. It stops after one that makes it drop something.
    Readings {
        /// More follow at once, so the router should not plan yet.
        more: bool,
        /// The readings.
        #[serde(borrow)]
        readings: List<'a, Reading>,
    },
    /// Tells the router a fact about the network.
    Command {
        /// As for `Readings`.
        more: bool,
        /// The fact.
        command: Command,
    },
    /// Asks for the next routes of the router's plan.
    Routes {
        /// The number of routes to skip.
        offset: u32,
    },
}

/// The size of a job's graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shape {
    /// Nodes, numbered from 0.
    pub nodes: u32,
    /// Links, numbered from 0.
    pub links: u32,
    /// Scenarios, numbered from 0.
    pub scenarios: u32,
    /// How the device stores costs. The router's are `U16`.
    pub costs: CostType,
}

/// How the device stores costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum CostType {
    /// Two bytes, unsigned.
    U16,
    /// Four bytes.
    I32,
    /// Eight bytes.
    I64,
}

/// A list of integers that is part of a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Table {
    /// Two nodes for each link.
    Ends,
    /// For each link, its cost in each scenario.
    Costs,
    /// OWA weights, the first for the worst total.
    Weights,
    /// Each scenario's importance, which makes the weights a WOWA.
    Importance,
    /// A Choquet capacity by bit mask of scenarios, in place of weights.
    Capacity,
    /// Links that the tree must use.
    Required,
    /// Links that it must not use.
    Forbidden,
    /// Root nodes.
    Roots,
    /// What each node sends.
    Traffic,
    /// Nodes that may have no children.
    Leaves,
    /// The links of the present tree.
    Current,
    /// For the router, pairs of signal and packets delivered out of 1,000.
    Curve,
    /// Trees to start the search from, each as its number of links and then those links.
    Starts,
    /// Each node's own limit on its children, or 2^32 - 1.
    MaxChildren,
    /// The same for its links.
    MaxDegree,
    /// The same for its hops from a root.
    MaxDepth,
    /// The most that each node's path may cost, summed over the scenarios.
    MaxLength,
    /// The most traffic that each node relays for others.
    MaxLoad,
    /// For each node, 1 if it is on mains power and otherwise 0.
    Mains,
}

/// A choice that differs from the default.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Setting {
    /// Judge the worst total, then the next, in place of weights.
    Leximax,
    /// Judge each total less the best that its scenario allows.
    Regret,
    /// Costs are gains.
    Maximize,
    /// Sum every node's path to a root, not the links.
    Paths,
    /// The most hops from a root.
    MaxDepth(u32),
    /// The most children of a node.
    MaxChildren(u32),
    /// The most links that are not in the present tree.
    MaxChanges(u32),
    /// Keep the present tree unless another gains this many millionths of its value.
    MinGain(u32),
    /// Stop at this relative gap.
    Gap(f32),
    /// Stop after this many search nodes.
    NodeLimit(u64),
    /// Stop after this much work, in units of one or two instructions.
    WorkLimit(u64),
    /// Find this many best trees. The router refuses it.
    Best(u32),
    /// The estimator's `Model::smoothing`.
    Smoothing(u16),
    #[doc(hidden)]
    Retired13(Retired),
    /// The estimator's `Model::unknown_cost`.
    UnknownCost(u16),
    /// The estimator's `Model::dead_cost`.
    DeadCost(u16),
    /// Keep the job within this many bytes of the arena, as a smaller chip would have to.
    MemoryLimit(u32),
    /// A link may be used only with its first end as the parent.
    Directed,
    /// The most links at a node.
    MaxDegree(u32),
    /// Every router needs this. It starts empty, and the job's shape is its capacity.
    ByAddress,
    /// For the router, which direction's delivery a link costs.
    Flow(Flow),
    /// The router keeps each path within this many thousandths of the node's shortest.
    MaxStretch(u32),
    /// As `MinGain`, in the unit of values. With both, a gain must reach each.
    MinGainAmount(u64),
    /// Rank the nodes by their energy. The job has the one weight 1, and a solve one scenario.
    Energy(#[serde(with = "Ranks")] EnergyWeights),
    /// What a node pays for a unit of traffic that it receives.
    ReceiveCost(u64),
    /// For the router, the most traffic that a node relays for others.
    MaxLoad(u32),
    /// The router pools its scenarios, which are channels, into this many.
    Hopping(u16),
    /// What the router adds to the cost of a link that its plan does not use.
    SwitchCost(u16),
    /// The cost from which the router avoids a link that no shortest path needs; 0 for none.
    WeakCost(u16),
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "EnergyWeights")]
enum Ranks {
    Centdian,
    Worst(u32),
    Mean,
    Decreasing,
}

#[doc(hidden)]
impl Setting {
    /// The setting and the table that carry a rule.
    pub fn of_rule(rule: Rule<'_>) -> (Option<Self>, Option<(Table, impl Iterator<Item = i64>)>) {
        let table = |table, numbers| Some((table, numbers, &[][..]));
        let (setting, table) = match rule {
            Rule::Forbidden(links) => (None, table(Table::Forbidden, links)),
            Rule::Required(links) => (None, table(Table::Required, links)),
            Rule::Leaves(nodes) => (None, table(Table::Leaves, nodes)),
            Rule::MaxChildren(most) => (Some(Self::MaxChildren(most)), None),
            Rule::MaxChanges { current, most } => {
                (Some(Self::MaxChanges(most)), table(Table::Current, current))
            }
            Rule::MaxDepth(most) => (Some(Self::MaxDepth(most)), None),
            Rule::Directed => (Some(Self::Directed), None),
            Rule::MaxDegree(most) => (Some(Self::MaxDegree(most)), None),
            Rule::MaxChildrenByNode(most) => (None, table(Table::MaxChildren, most)),
            Rule::MaxDegreeByNode(most) => (None, table(Table::MaxDegree, most)),
            Rule::MaxDepthByNode(most) => (None, table(Table::MaxDepth, most)),
            Rule::MaxLengthByNode(most) => (None, Some((Table::MaxLength, &[][..], most))),
            Rule::MaxLoadByNode(most) => (None, Some((Table::MaxLoad, &[][..], most))),
        };
        let values = table.map(|(table, narrow, wide)| {
            (
                table,
                narrow
                    .iter()
                    .map(|&number| number.into())
                    .chain(wide.iter().copied()),
            )
        });
        (setting, values)
    }

    /// The rule that this setting carries without a table.
    pub fn limit(self) -> Option<Rule<'static>> {
        match self {
            Self::MaxChildren(most) => Some(Rule::MaxChildren(most)),
            Self::MaxDepth(most) => Some(Rule::MaxDepth(most)),
            Self::Directed => Some(Rule::Directed),
            Self::MaxDegree(most) => Some(Rule::MaxDegree(most)),
            _ => None,
        }
    }
}

/// Keeps the number of a variant that has gone from being used again. It has no values, so a message
/// with that number is refused as unsupported.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Retired {}

/// A list of integers that is part of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Output {
    /// The links of the tree of this rank. Rank 0 is the answer.
    Links(u32),
    #[doc(hidden)]
    Retired1(Retired),
    /// Each scenario's best total, after a search for regret.
    Ideal,
}
