//! Settles a box by the one search, with the box's upper corner for budgets. It serves every rule.

use owatree_core::Status;

use super::direction;
use super::explore::Explorer;
use super::region::{Leaf, UNBOUNDED};
use crate::Result;
use crate::engine::Control;
use crate::engine::columns::{self, Column};

/// The greatest weight of a scenario in the sum that the search of a box minimises.
pub(super) const HEAVIEST: usize = 255;
/// The most trees that are ranked to pass those that only rounding let within the rules.
const MOST_PASSED: usize = 1 << 8;
/// The most that are ranked to settle all boxes at once.
const MOST_RANKED: usize = 1 << 17;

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
        if count > MOST_RANKED || count * self.model.network.link_count() > 1 << 31 {
            return Ok(false);
        }
        let control = Control { best: count, ..self.control };
        let sum = [self.sum_of(0..self.spans.len())];
        let outcome = columns::solve_worst(&self.check.problem, &sum, &[], &control)?;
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

    /// Finds a tree within a box's upper corner, or proves that there is none.
    ///
    /// Under Lorenz dominance each set of scenarios has a budget, so one is added only once a tree
    /// has broken it.
    pub(super) fn search(&mut self, leaf: Leaf) -> Result<End> {
        let (problem, upper) = (&self.check.problem, self.region.upper(leaf));
        let objective = [self.objective(&upper)];
        let (mut control, mut has_forgotten) = (self.control, false);
        while self.region.is_untouched(leaf) {
            if self.subsets.len() >= columns::room(problem) {
                if std::mem::replace(&mut has_forgotten, true) {
                    return Ok(End::Stuck);
                }
                self.subsets.clear();
            }
            let budget = |subset: &Vec<usize>| {
                let most = Some(upper[self.coordinate(subset)]).filter(|&most| most != UNBOUNDED)?;
                Some(Column { total: self.sign() * most, ..self.sum_of(subset.iter().copied()) })
            };
            let budgets: Vec<_> = self.subsets.iter().filter_map(budget).collect();
            let outcome = columns::solve_worst(problem, &objective, &budgets, &control)?;
            let mut trees = outcome.trees.iter().map(|tree| &tree.links);
            match trees.find(|tree| self.check.hidden_violation(tree).is_none()) {
                Some(tree) => self.hold_to(&upper, tree),
                None if outcome.status == Status::Feasible || outcome.status == Status::Unknown => {
                    return Ok(End::Unfinished);
                }
                None if outcome.trees.len() < control.best => self.region.close(leaf),
                None if control.best < MOST_PASSED => control.best *= 16,
                None => return Ok(End::Stuck),
            }
        }
        Ok(End::Settled)
    }

    /// A sum whose least in a box lies near the hull of the known points, and so is quick to prove.
    fn objective(&self, upper: &[i64]) -> Column {
        let points = self.region.points();
        if self.is_lorenz || points.is_empty() {
            return self.sum_of(0..upper.len());
        }
        let cheapest = |weights: &[f64], _| {
            direction::least(points, weights)
                .expect("there are points")
                .0
                .to_vec()
        };
        let whole = |weight: f64| ((weight * HEAVIEST as f64).round() as i64).max(1);
        let weights = direction::facing(upper, &self.spans, cheapest)
            .into_iter()
            .map(whole);
        self.model.column(&weights.enumerate().collect::<Vec<_>>())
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
