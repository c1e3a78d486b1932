//! The one place that says what is proved. It changes nothing.

use super::Posed;
use super::choice::Choice;
use super::settle::Evidence;
use crate::model::rounding::PROOF_GAP;
use crate::plan::gap;
use crate::{Figure, Status, Stop, Tree};

pub(super) struct Verdict {
    pub(super) status: Status,
    pub(super) bound: Option<Figure>,
    pub(super) stop: Stop,
    /// Why a search that has done what was asked still gives no proof.
    pub(super) note: Option<&'static str>,
}

pub(super) fn decide(
    posed: &Posed<'_, '_>,
    evidence: &Evidence,
    choice: Option<&Choice>,
) -> Verdict {
    let is_best =
        choice.is_some_and(|it| it.breaks.is_none() && is_best(posed, evidence, &it.tree));
    let status = match choice {
        None if evidence.outcome.status == Status::Infeasible => Status::Infeasible,
        None => Status::Unknown,
        Some(_) if is_best && evidence.are_ranked => Status::Optimal,
        Some(_) => Status::Feasible,
    };
    let (stop, note) = match status {
        Status::Optimal => (Stop::Proof, None),
        Status::Feasible if posed.model.rounded().is_some() => stop_as_given(posed, evidence),
        _ => (evidence.stop, None),
    };
    let unranked = "the first tree is the best, but the ranks after it are proved only for the rounded numbers";
    Verdict {
        status,
        bound: (status != Status::Infeasible).then(|| evidence.bound(posed.model).clone()),
        stop,
        note: (is_best && !evidence.are_ranked)
            .then_some(unranked)
            .or(note),
    }
}

fn is_best(posed: &Posed<'_, '_>, evidence: &Evidence, tree: &Tree) -> bool {
    let (model, bound) = (posed.model, evidence.bound(posed.model));
    let is_complete = evidence.outcome.status == Status::Optimal;
    let is_unbeaten = model.compare(tree, &evidence.found[0]).is_le();
    // Under leximax, or with several trees, a value that meets the bound is not all there is to prove.
    let value_suffices = posed.only_value_counts();
    evidence.knows_values
        && match model.rounded() {
            Some(_) => {
                gap(&tree.value, bound) < PROOF_GAP
                    && is_unbeaten
                    && (is_complete || value_suffices)
            }
            None => (is_complete && is_unbeaten) || (value_suffices && tree.value == *bound),
        }
}

/// The search's own reason for stopping holds for the rounded numbers, and may not for those given.
fn stop_as_given(posed: &Posed<'_, '_>, evidence: &Evidence) -> (Stop, Option<&'static str>) {
    let (gap, wanted) = (evidence.gap(posed.model), posed.search.gap);
    let (is_close, is_near) = (gap < PROOF_GAP, gap <= wanted);
    let note = match (evidence.stop, evidence.side.stop) {
        _ if evidence.knows_values && evidence.are_ranked && is_close => None,
        (Stop::Proof, Some(side_stop)) => return (side_stop, None),
        (Stop::Proof, None) if is_near && evidence.are_ranked && wanted > 0.0 => {
            return (Stop::Gap, None);
        }
        (Stop::Proof, None) if evidence.knows_values && !is_close => Some(
            "the search is complete, but the rounding is too coarse beside the value to call that a proof",
        ),
        (Stop::Gap, _) if !is_near => Some(
            "the gap that was asked for was reached in the rounded numbers, but not in those given; ask for a smaller one",
        ),
        _ => None,
    };
    (evidence.stop, note)
}
