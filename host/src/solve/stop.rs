//! Why a search ended, and what that means for the plan.

use super::{PROOF_GAP, Run};
use crate::engine::{Control, Outcome};
use crate::plan::gap;
use crate::{Figure, Status, Stop};

impl Run<'_, '_> {
    /// Why a search, which has just ended, did so.
    pub(super) fn stop_of_search(&self, outcome: &Outcome, control: &Control<'_>) -> Stop {
        let request = self.request;
        let knows_values = (outcome.ideal.as_ref()).is_none_or(|(_, is_proved)| *is_proved);
        let is_near = knows_values
            && outcome.trees.first().is_some_and(|best| {
                let [value, bound] = [best.value, outcome.bound].map(Figure::whole);
                control.gap > 0.0 && self.only_value_counts() && gap(&value, &bound) <= control.gap
            });
        match outcome.status {
            Status::Optimal | Status::Infeasible => Stop::Proof,
            // Rounded numbers are searched only to a tiny gap.
            _ if is_near && request.gap == 0.0 => Stop::Proof,
            _ if is_near => Stop::Gap,
            _ if control.is_cancelled() => Stop::Signal,
            _ if (request.node_limit).is_some_and(|most| outcome.stats.nodes >= most) => {
                Stop::Nodes
            }
            _ if control.should_stop() => Stop::Time,
            _ if request.gap > 0.0 => Stop::Gap,
            _ => Stop::Engine,
        }
    }

    /// The reason for a plan that has its status. The search's own holds for the rounded numbers,
    /// and may not for those given, in which `best` is the best value found.
    pub(super) fn stop_of_plan(&mut self, best: &Figure, are_ranked: bool) -> Stop {
        let (stop, wanted_gap) = (self.plan.stop, self.request.gap);
        let (knows_values, is_close) = (self.plan.knows_values, self.is_within(best, PROOF_GAP));
        let is_near = self.is_within(best, wanted_gap.next_up());
        let note = match (stop, self.side_stop.get()) {
            _ if self.plan.status == Status::Optimal => return Stop::Proof,
            _ if self.model.rounded().is_none() => return stop,
            _ if knows_values && are_ranked && is_close => return stop,
            (Stop::Proof, Some(side_stop)) => return side_stop,
            (Stop::Proof, None) if is_near && are_ranked && wanted_gap > 0.0 => return Stop::Gap,
            (Stop::Proof, None) if knows_values && !is_close => {
                "the search is complete, but the rounding is too coarse beside the value to call that a proof"
            }
            (Stop::Gap, _) if !is_near => {
                "the gap that was asked for was reached in the rounded numbers, but not in those given; ask for a smaller one"
            }
            _ => return stop,
        };
        self.plan.notes.push(note.to_owned());
        stop
    }
}
