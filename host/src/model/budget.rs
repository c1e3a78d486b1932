//! Limits on the tree's total in single columns.
//!
//! A column's costs are rounded down, so the core's limit lets through every tree that obeys, and
//! perhaps some that just fail. Its trees are then checked again in the numbers as given.

use std::borrow::Cow;

use num_traits::ToPrimitive;
use owatree_core::MAX_TOTAL;

use super::scale::CostSummary;
use crate::diagnostic::words::quote;
use crate::diagnostic::{message, option};
use crate::request::Goal;
use crate::{Cause, Decimal, Error, Figure, Message, Network, Result, names, network};

/// Leaves the core at least as many columns for scenarios.
const MOST_BUDGETS: usize = 64;

pub(crate) struct Budget<'n> {
    pub(crate) name: &'n str,
    pub(crate) limit: Figure,
    pub(crate) column: Cow<'n, network::Costs>,
}

impl<'n> Budget<'n> {
    pub(super) fn all(network: &'n Network, goal: &Goal) -> Result<Vec<Self>> {
        let refuse = |words| Err(Error::options(words).in_option("budget"));
        let mut all: Vec<Self> = Vec::new();
        for (name, limit) in &goal.budgets {
            let (name, column) = network.budget_column(name)?;
            let negative = || {
                (0..)
                    .zip(column.iter())
                    .find(|(_, cost)| cost.mantissa() < 0)
            };
            if all.iter().any(|other| other.name == name) {
                return refuse(message!("{} is given twice", quote(name)));
            } else if all.len() == MOST_BUDGETS {
                return refuse(message!("there may be {MOST_BUDGETS} at most"));
            } else if let Some((link, cost)) = goal.sums_paths().then(negative).flatten() {
                return refuse(message!(
                    "paths take no negative costs, and {} has {cost}",
                    names::describe(network, link)
                ));
            }
            let limit = limit.clone();
            all.push(Self {
                name,
                limit,
                column,
            });
        }
        Ok(all)
    }

    /// As it was typed.
    pub(crate) fn option(&self) -> Message {
        option("budget").set_to(format!("{}={}", self.name, self.limit))
    }

    /// For the links of a tree, each with how often it counts.
    pub(crate) fn total(&self, carried: &[(u32, Figure)]) -> Figure {
        let cost = |(link, times): &(u32, Figure)| times * &self.column.get(*link as usize).into();
        carried.iter().map(cost).sum()
    }
}

/// The budgets in the core's integers. Under gains they are negated, as the core then has floors.
#[derive(Default)]
pub(crate) struct Scaled {
    pub(crate) columns: Vec<Vec<i64>>,
    pub(crate) limits: Vec<i64>,
    /// Whether a tree within the limits may be over a budget.
    pub(crate) is_loose: bool,
}

impl Scaled {
    /// Costs stay within `room`, and come as near to the scenarios' `size` as whole factors allow.
    pub(super) fn new(
        budgets: &[Budget<'_>],
        [room, size]: [i64; 2],
        traffic_unit: &Figure,
        are_gains: bool,
    ) -> Result<Self> {
        let (mut scaled, sign) = (Self::default(), if are_gains { -1 } else { 1 });
        for budget in budgets {
            let summary = CostSummary::new(&budget.column, 1, Decimal::ZERO);
            let costs = summary.scale(room, false).ok_or_else(|| {
                let words = message!("the cost {} is out of range", summary.largest());
                Error::new(Cause::OutOfRange, words).after(budget.option())
            })?;
            let factor = (size / (costs.size() + 1)).max(1);
            let most = (&budget.limit / &(&costs.unit * traffic_unit))
                .ratio()
                .floor();
            // No total is beyond `MAX_TOTAL`, so a limit that is means the same as one just past it.
            let beyond = (MAX_TOTAL + 1) * if budget.limit.is_negative() { -1 } else { 1 };
            let most = (most.to_integer() * factor).to_i64().unwrap_or(beyond);
            scaled
                .limits
                .push(sign * most.clamp(-beyond.abs(), beyond.abs()));
            let links = 0..budget.column.iter().count() as u32;
            (scaled.columns).push(
                links
                    .map(|link| sign * factor * costs.get(link, 0))
                    .collect(),
            );
            scaled.is_loose |= costs.rounded;
        }
        Ok(scaled)
    }
}
