//! Settles a box by the one search, which serves every rule.
//!
//! It seeks the tree that lies furthest within the box's upper corner. Unlike budgets, which would
//! leave no tree where the box is empty, this starts from a known tree just outside.

use owatree_core::Status;

use super::explore::{Explorer, has_room_for};
use super::region::{Leaf, UNBOUNDED};
use crate::Result;
use crate::engine::columns::{self, Column};
use crate::engine::{Control, Found};

/// The most trees that are ranked to pass those that only rounding let within the rules.
const MOST_PASSED: usize = 1 << 8;
/// The most that are ranked to settle all boxes at once.
const MOST_RANKED: usize = 1 << 17;

/// So many of the latest sets of scenarios pass from one box to the next.
const KEPT_SUBSETS: usize = 32;

/// How the search of a box ended.
pub(super) enum End {
    /// The box is split or closed.
    Settled,
    /// It needs more work.
    Unfinished,
    /// More work would not help.
    Stuck,
}

impl Explorer<'_> {
    fn sum_of(&self, scenarios: impl Iterator<Item = usize>) -> Column {
        self.model
            .column(&scenarios.map(|at| (at, 1)).collect::<Vec<_>>())
    }

    /// Offers the `count` trees of the best sum, and tells whether those are all.
    pub(super) fn rank_all(&mut self, count: usize) -> Result<bool> {
        let bytes = self.model.network.link_count() + 100;
        let count = count.min(MOST_RANKED).min((1 << 28) / bytes);
        if count <= std::mem::replace(&mut self.ranked, count) || !has_room_for(count * bytes) {
            return Ok(false);
        }
        let control = Control {
            best: count,
            ..self.control
        };
        let sum = [self.sum_of(0..self.spans.len())];
        let outcome = columns::solve_worst(&self.check.problem, &sum, &control)?;
        for tree in &outcome.trees {
            if self.must_stop().is_some() {
                return Ok(false);
            } else if self.check.hidden_violation(&tree.links).is_none() {
                self.offer(&tree.links);
            }
        }
        Ok(outcome.status == Status::Optimal && outcome.trees.len() < count)
    }

    /// The coordinate that limits the summed losses of these scenarios.
    fn coordinate(&self, subset: &[usize]) -> usize {
        if self.is_lorenz {
            subset.len() - 1
        } else {
            subset[0]
        }
    }

    /// The summed losses of some scenarios, measured from the least that passes a corner, in a unit
    /// that is about the same share of every scenario's span.
    fn excess(&self, subset: &[usize], upper: &[i64]) -> Option<Column> {
        let most = Some(upper[self.coordinate(subset)]).filter(|&most| most != UNBOUNDED)?;
        let widest = self.spans.iter().copied().fold(0.0, f64::max);
        let weight = if self.is_lorenz {
            1
        } else {
            (widest / self.spans[subset[0]]) as i64
        };
        let terms: Vec<_> = subset.iter().map(|&at| (at, weight)).collect();
        Some(Column {
            total: self.sign() * weight * (most + 1),
            ..self.model.column(&terms)
        })
    }

    /// Finds a tree within a box's upper corner, or proves that there is none.
    ///
    /// Under Lorenz dominance the corner limits every set of scenarios, so one is added only once a
    /// tree has passed its limit.
    pub(super) fn search(&mut self, leaf: Leaf) -> Result<End> {
        let (problem, upper) = (&self.check.problem, self.region.upper(leaf));
        let starts = Vec::from_iter(self.region.nearest_tree(&upper));
        let mut best = 1;
        self.subsets
            .drain(..self.subsets.len().saturating_sub(KEPT_SUBSETS));
        while self.region.is_untouched(leaf) {
            if self.subsets.len() > columns::room(problem) {
                return Ok(End::Stuck);
            }
            let mut excesses: Vec<_> = (self.subsets.iter())
                .filter_map(|subset| self.excess(subset, &upper))
                .collect();
            let is_limited = !excesses.is_empty();
            excesses.extend((!is_limited).then(|| self.sum_of(0..upper.len())));
            let control = Control {
                best,
                starts: &starts,
                ..self.control
            };
            let outcome = columns::solve_worst(problem, &excesses, &control)?;
            let is_within = |tree: &&Found| !is_limited || i128::from(self.sign()) * tree.value < 0;
            let within: Vec<_> = outcome.trees.iter().take_while(is_within).collect();
            match within
                .iter()
                .find(|tree| self.check.hidden_violation(&tree.links).is_none())
            {
                Some(tree) => self.hold_to(&upper, &tree.links),
                None if matches!(outcome.status, Status::Feasible | Status::Unknown) => {
                    return Ok(End::Unfinished);
                }
                None if within.len() < best => self.region.close(leaf),
                None if best < MOST_PASSED => best *= 16,
                None => return Ok(End::Stuck),
            }
        }
        Ok(End::Settled)
    }

    /// Offers a tree, and adds the sets of scenarios in which it passes a corner.
    fn hold_to(&mut self, upper: &[i64], tree: &[u32]) {
        let (point, losses) = (self.offer(tree), self.losses(tree));
        let mut worst_first: Vec<usize> = (0..losses.len()).collect();
        worst_first.sort_by_key(|&at| -losses[at]);
        for passed in (0..point.len()).filter(|&at| point[at] > upper[at]).take(4) {
            self.subsets.push(match self.is_lorenz {
                true => worst_first[..=passed].to_vec(),
                false => vec![passed],
            });
        }
    }
}
