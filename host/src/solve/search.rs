//! Runs the engines within the request's limits.

use std::cell::Cell;
use std::num::NonZero;
use std::time::{Duration, Instant};

use super::{PROOF_GAP, Run, dispatch, greedy};
use crate::engine::{self, Control, Outcome};
use crate::model::present::Present;
use crate::plan::{CountGroup, gap};
use crate::{Error, Figure, Progress, Result, certificate};

const PROGRESS_EVERY: Duration = Duration::from_millis(200);

impl Run<'_, '_> {
    /// The present tree, or the best one that has only the new links that it cannot do without.
    pub(super) fn repaired(&self, present: &Present) -> Result<Vec<u32>> {
        let rules = &self.model.rules;
        let (remains, repairs) = (rules.remains(present), rules.repairs(present));
        let usable = present
            .links
            .iter()
            .filter(|&&link| rules.is_usable(link))
            .count();
        // Otherwise there is a choice of which present links give way.
        let all_can_stay = remains.len() - present.count_new(&remains) == usable;
        if all_can_stay && remains.len() == rules.tree_size() {
            return Ok(remains);
        }
        let problem = self.check.problem.to_builder();
        let problem = if all_can_stay {
            problem.required(&remains)
        } else {
            problem.max_changes(&present.links, repairs as u32)
        };
        let control = self.side_control();
        let outcome = engine::local::solve(&problem.build().map_err(Error::input)?, &control)
            .map_err(Error::input)?;
        // Failing that, Kruskal's repair is as small, though it may break a limit.
        let greedy = || {
            greedy::kruskal(rules, |link| {
                (!present.has(link), self.model.mean_loss(link))
            })
        };
        Ok((outcome.trees.into_iter().next()).map_or_else(greedy, |tree| tree.links))
    }

    /// For a search that serves the main one: one tree, in a third of the time that is left.
    pub(super) fn side_control(&self) -> Control<'_> {
        let now = Instant::now();
        let deadline = self
            .clock
            .deadline()
            .map(|end| now + end.saturating_duration_since(now) / 3);
        Control {
            best: 1,
            ..self.control(deadline)
        }
    }

    pub(super) fn control(&self, deadline: Option<Instant>) -> Control<'_> {
        let request = self.request;
        // Rounded numbers are not worth proving to their last unit, unless more than a value is at stake.
        let gap = match self.model.rounded() {
            Some(_) if self.only_value_counts() => (request.gap - PROOF_GAP).max(PROOF_GAP / 100.0),
            _ => request.gap,
        };
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        Control {
            deadline,
            gap,
            node_limit: request.node_limit,
            best: request.trees_wanted(),
            threads: request
                .threads
                .map_or(1, |threads| if threads == 0 { cores() } else { threads }),
            phases: request.phases,
            cancel: request.cancel.as_deref(),
            ..Control::default()
        }
    }

    pub(super) fn only_value_counts(&self) -> bool {
        !self.model.criterion.is_leximax() && self.request.trees_wanted() == 1
    }

    pub(super) fn search(&self, starts: &[Vec<u32>]) -> Result<(Outcome, Vec<CountGroup>)> {
        let told = Cell::new(Duration::ZERO);
        let tell = |value: Option<i128>, bound: i128| {
            let elapsed = self.clock.elapsed();
            if let Some(observer) = self
                .request
                .observer
                .as_ref()
                .filter(|_| elapsed >= told.get() + PROGRESS_EVERY)
            {
                told.set(elapsed);
                let value = value.map(|value| &Figure::whole(value) * &self.model.value_unit());
                let bound = self.bound(bound);
                let gap = value.as_ref().map(|value| gap(value, &bound));
                (observer.0)(&Progress {
                    value,
                    bound,
                    gap,
                    elapsed,
                });
            }
        };
        let progress = self
            .request
            .observer
            .is_some()
            .then_some(&tell as &dyn Fn(_, _));
        let control = Control {
            starts,
            progress,
            ..self.control(self.clock.deadline())
        };
        if self.request.certify {
            let (outcome, derivations) = certificate::search(&self.check.problem, &control)?;
            self.derivations.set(Some(derivations));
            return Ok((outcome, Vec::new()));
        }
        dispatch::solve(self.request, &self.check.problem, &control)
    }
}
