//! What a planner or a solve seeks, and what it has proved.

use owatree_core::{Criterion, EnergyWeights, MAX_SCENARIOS, Objective, Status};

use crate::error::{Code, OWATREE_BAD_ARGUMENT, OWATREE_BAD_CRITERION, OWATREE_BAD_SIZE};
use crate::pointer::slice;

/// An ordered weighted average of the scenarios' totals.
pub const OWATREE_OWA: u8 = 0;
/// The worst total, then the next, and so on.
pub const OWATREE_LEXIMAX: u8 = 1;
/// OWA with an importance for each scenario. Values come multiplied by the importances' sum.
pub const OWATREE_WOWA: u8 = 2;
/// A Choquet integral, over at most 12 scenarios.
pub const OWATREE_CHOQUET: u8 = 3;

/// Each node's path to its root, times its traffic.
pub const OWATREE_SUM_PATHS: u8 = 0;
/// The tree's links.
pub const OWATREE_SUM_LINKS: u8 = 1;
/// The nodes are ranked by their energy, in place of the scenarios by their totals.
pub const OWATREE_ENERGY: u8 = 2;

/// Of n ranked nodes, the busiest counts n + 1 times, and each other once.
pub const OWATREE_ENERGY_CENTDIAN: u8 = 0;
/// Only the busiest nodes count, once each.
pub const OWATREE_ENERGY_WORST: u8 = 1;
/// Each node counts once.
pub const OWATREE_ENERGY_MEAN: u8 = 2;
/// From the busiest down, they count n times, n - 1 times, and so on.
pub const OWATREE_ENERGY_DECREASING: u8 = 3;

/// No tree was found, and nothing is proved.
pub const OWATREE_UNKNOWN: u8 = 0;
/// There is a tree, not proved the best.
pub const OWATREE_FEASIBLE: u8 = 1;
/// The tree is proved the best.
pub const OWATREE_OPTIMAL: u8 = 2;
/// It is proved that no tree obeys the rules.
pub const OWATREE_INFEASIBLE: u8 = 3;

/// How a tree is scored. A planner keeps the pointers, so their numbers must outlive it unchanged.
#[repr(C)]
pub struct owatree_criterion {
    /// One for each scenario, the first for the worst total. For OWATREE_CHOQUET, the capacity of
    /// each set of scenarios, by bit mask. OWATREE_LEXIMAX has none.
    pub weights: *const i64,
    /// For OWATREE_WOWA, one for each scenario.
    pub importance: *const i64,
    /// OWATREE_OWA, OWATREE_LEXIMAX, OWATREE_WOWA or OWATREE_CHOQUET.
    pub kind: u8,
    /// OWATREE_SUM_PATHS or OWATREE_SUM_LINKS: what a scenario's total is. Or OWATREE_ENERGY, which
    /// reads `energy_weights` in place of the fields above.
    pub objective: u8,
    /// If not 0, each total counts less the best that its scenario allows.
    pub regret: u8,
    /// OWATREE_ENERGY_CENTDIAN or one of those that follow it.
    pub energy_weights: u8,
    /// For OWATREE_ENERGY_WORST, how many nodes count: 1.
    pub worst_nodes: u16,
}

/// Limits on a node's place in the tree. 0 is none, or for one node the general one.
#[repr(C)]
pub struct owatree_limits {
    /// Hops to a root.
    pub max_depth: u16,
    /// Children.
    pub max_children: u16,
    /// Links, that to the parent included.
    pub max_degree: u16,
}

/// What a search has found.
#[repr(C)]
pub struct owatree_outcome {
    /// The tree's value, or INT64_MAX if there is no tree. Values past 64 bits are cut to that range.
    pub value: i64,
    /// No tree's value is better.
    pub bound: i64,
    /// OWATREE_UNKNOWN, OWATREE_FEASIBLE, OWATREE_OPTIMAL or OWATREE_INFEASIBLE.
    pub status: u8,
}

impl owatree_criterion {
    pub(crate) fn energy_weights(&self) -> Result<EnergyWeights, Code> {
        Ok(match self.energy_weights {
            OWATREE_ENERGY_CENTDIAN => EnergyWeights::Centdian,
            OWATREE_ENERGY_WORST => EnergyWeights::Worst(self.worst_nodes.max(1).into()),
            OWATREE_ENERGY_MEAN => EnergyWeights::Mean,
            OWATREE_ENERGY_DECREASING => EnergyWeights::Decreasing,
            _ => return Err(OWATREE_BAD_CRITERION),
        })
    }

    pub(crate) unsafe fn read<'a>(
        &self,
        scenarios: usize,
    ) -> Result<(Criterion<'a>, Objective), Code> {
        if !(1..=MAX_SCENARIOS).contains(&scenarios) {
            return Err(OWATREE_BAD_SIZE);
        }
        let weights = |count| unsafe { slice(self.weights, count) };
        let criterion = match self.kind {
            OWATREE_OWA if self.objective == OWATREE_ENERGY && self.regret == 0 => {
                Criterion::owa(&[1])
            }
            _ if self.objective == OWATREE_ENERGY => return Err(OWATREE_BAD_CRITERION),
            OWATREE_OWA => Criterion::owa(weights(scenarios)?),
            OWATREE_LEXIMAX => Criterion::leximax(),
            OWATREE_WOWA => Criterion::wowa(weights(scenarios)?, unsafe {
                slice(self.importance, scenarios)
            }?),
            OWATREE_CHOQUET if scenarios <= 12 => Criterion::choquet(weights(1 << scenarios)?),
            _ => return Err(OWATREE_BAD_CRITERION),
        };
        let objective = match self.objective {
            OWATREE_SUM_PATHS => Objective::Paths,
            OWATREE_SUM_LINKS => Objective::Links,
            OWATREE_ENERGY => Objective::Energy,
            _ => return Err(OWATREE_BAD_ARGUMENT),
        };
        Ok((
            if self.regret != 0 {
                criterion.regret()
            } else {
                criterion
            },
            objective,
        ))
    }
}

impl owatree_limits {
    /// On depth, children and degree.
    pub(crate) fn read(&self) -> [Option<u16>; 3] {
        [self.max_depth, self.max_children, self.max_degree]
            .map(|limit| (limit != 0).then_some(limit))
    }
}

#[inline(never)]
fn narrow(number: i128) -> i64 {
    i64::try_from(number).unwrap_or(if number < 0 { i64::MIN } else { i64::MAX })
}

impl owatree_outcome {
    pub(crate) fn new(status: Status, value: Option<i128>, bound: Option<i128>) -> Self {
        Self {
            value: value.map_or(i64::MAX, narrow),
            bound: bound.map_or(i64::MIN, narrow),
            status: match status {
                Status::Unknown => OWATREE_UNKNOWN,
                Status::Feasible => OWATREE_FEASIBLE,
                Status::Optimal => OWATREE_OPTIMAL,
                Status::Infeasible => OWATREE_INFEASIBLE,
            },
        }
    }
}
