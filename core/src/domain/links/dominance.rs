//! Dominance presolve: the cut and cycle optimality conditions of Galand and Spanjaard.
//!
//! A link *can replace* another if the exchange makes no tree worse. A link that can replace all
//! others across some cut is in a best tree, since any tree without it has one of those to give
//! up. A link that all others on some cycle can replace is not needed, for the like reason. Each
//! rule keeps one best tree and not all, so links are closed one at a time, and never when
//! several trees are wanted.

use super::LinkDomain;
use crate::domain::roles::Domain;
use crate::meter::{Meter, Pass};
use crate::stage::StageObjective;
use crate::target::IS_DEVICE;
use crate::trace::Reason;

/// One link's test is one step, which on a device must stay short.
const MOST_DEVICE_WORK: u64 = 36_000;

impl LinkDomain<'_> {
    /// Tests the next open link, and closes it if a condition holds.
    pub(super) fn apply_conditions(
        &mut self,
        objective: &StageObjective<'_>,
        done: usize,
        budget: u64,
        meter: &mut Meter<'_>,
    ) -> Pass<bool> {
        if done == 0 {
            let work_per_pair = 100 + 20 * objective.scenarios() as u64;
            let work_per_link = self.open as u64 * work_per_pair;
            if work_per_link.saturating_mul(self.open as u64) > budget
                || (IS_DEVICE && work_per_link > MOST_DEVICE_WORK)
            {
                return Ok(false);
            }
            self.untested = self.open;
        }
        if self.propagate(meter)?.is_err() || self.untested.min(self.open) == 0 {
            return Ok(false);
        }
        self.untested = self.untested.min(self.open) - 1;
        if let Some(take) = self.verdict(
            self.untested,
            &|change| objective.is_harmless(change),
            meter,
        ) {
            self.close(self.untested, take, meter.because(Reason::Dominance));
        }
        Ok(true)
    }

    /// Whether the conditions take or drop the open link at `position`. `is_harmless` says of a
    /// change in scores that it makes no tree worse.
    pub(crate) fn verdict(
        &mut self,
        position: usize,
        is_harmless: &dyn Fn(&[i64]) -> bool,
        meter: &mut Meter<'_>,
    ) -> Option<bool> {
        let tested = self.links[position].link;
        let sign = self.problem.criterion.sign();
        let graph = self.problem.graph;
        let change = core::mem::take(&mut self.change);
        let mut can_replace = |new, old| {
            meter.charge(change.len() * (60 + 3 * change.len()));
            change.fill(0);
            graph.add_costs(new as usize, sign, change);
            graph.add_costs(old as usize, -sign, change);
            is_harmless(change)
        };
        let verdict = if !self.has_detour(position, &mut |other| !can_replace(tested, other)) {
            Some(true)
        } else if self.has_detour(position, &mut |other| can_replace(other, tested)) {
            Some(false)
        } else {
            None
        };
        self.change = change;
        meter.charge(100 * self.open);
        verdict
    }

    /// Whether other open links that are `usable` join the ends of the one at `position`.
    fn has_detour(
        &mut self,
        position: usize,
        usable: &mut dyn FnMut(crate::target::Index) -> bool,
    ) -> bool {
        self.scratch.reset(self.parts);
        let ends = self.links[position].ends;
        self.links[..self.open]
            .iter()
            .enumerate()
            .any(|(other, open)| {
                other != position
                    && !self.scratch.connects(open.ends)
                    && usable(open.link)
                    && self.scratch.union(open.ends)
                    && self.scratch.connects(ends)
            })
    }
}
