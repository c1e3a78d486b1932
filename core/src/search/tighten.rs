//! A space's own stronger bound, for searches that the linear bound does not end soon.

use super::driver::{Driver, Phase};
use crate::goal::Stage;
use crate::meter::{Meter, Pass};
use crate::space::{Space, Tightened, Tightening};
use crate::target::IS_DEVICE;

impl Driver<'_> {
    /// Turns the stronger bound on once the search has cost as much as its first use will, and
    /// says whether it did so now.
    pub(super) fn starts_tightening(&mut self, space: &dyn Space, meter: &Meter<'_>) -> bool {
        let starts = !IS_DEVICE
            && !self.rounds.is_tight
            && (space.tightening_work()).is_some_and(|work| self.search_work(meter) >= work);
        self.rounds.is_tight |= starts;
        starts
    }

    pub(super) fn tighten(
        &mut self,
        is_new: bool,
        space: &mut dyn Space,
        meter: &mut Meter<'_>,
    ) -> Pass<Phase> {
        // No space of a device has such a bound, and this keeps the code out of its image.
        if IS_DEVICE {
            unreachable!();
        }
        let cutoff = self.cutoff();
        let mut node = Tightening {
            is_new,
            cutoff,
            multipliers: self.node.centre,
            judge: &mut self.judge,
            order: &mut self.order,
            prices: &mut self.prices,
            totals: self.totals,
            cost: None,
        };
        let outcome = space.tighten(&mut node, meter)?;
        // With no half waiting, this node holds all of the order's trees within the cutoff.
        if let Some(cost) = node.cost
            && self.branching.depth() == 0
            && !matches!(self.judge.goal.stage, Stage::Rank(_))
        {
            let bound = self.prices.bound(cost).min(self.cutoff() + 1);
            self.survey.raise_bound_of(self.rounds.present, bound);
        }
        Ok(match outcome {
            Tightened::Running => Phase::Tighten { is_new: false },
            Tightened::Empty => Phase::Backtrack,
            // Rounds can start from here, and need not repeat the dear first node.
            Tightened::Split(_)
                if !self.rounds.has_tight_base
                    && self.branching.depth() == 0
                    && self.survey.is_single() =>
            {
                self.base = space.mark();
                (self.rounds.has_tight_base, self.rounds.schedule) = (true, None);
                Phase::BeginRound
            }
            Tightened::Split(split) => {
                self.master.save(self.branching.depth());
                self.branching.descend(split, 0.0, self.node.centre, space);
                Phase::EnterNode
            }
        })
    }
}
