//! A node under the formulation's strong bound, for searches that the relaxation does not end soon.

use super::context::Context;
use super::phase::Phase;
use super::rounds::{Parts, Rounds, StrongBoundUse};
use crate::domain::roles::{BoundRequest, BoundStep};
use crate::meter::Pass;
use crate::stage::Stage;
use crate::target::real;
use crate::trace::recording;

/// A dear bound that gains little is left out until the search has cost this many times as much.
const PAUSE: u64 = 16;

/// Whether a `bound` at the root has closed under half of the gap from the relaxation's `floor` to the
/// best tree. Its nodes then seldom repay what they cost.
fn gains_little(bound: i128, floor: i128, cx: &Context<'_, '_, '_>) -> bool {
    (cx.incumbents.stage_best()).is_some_and(|best| bound - floor < best - bound)
}

pub(super) fn step(
    is_new: bool,
    rounds: &mut Rounds,
    parts: &mut Parts<'_, '_>,
    cx: &mut Context<'_, '_, '_>,
) -> Pass<Phase> {
    let cutoff = cx.greatest_value();
    let Some(strong_bound) = cx.formulation.strong_bound() else {
        unreachable!();
    };
    let mut request = BoundRequest {
        is_new,
        cutoff,
        multipliers: parts.node.centre,
        incumbents: cx.incumbents,
        order: &mut cx.pricing.order,
        prices: &mut cx.pricing.prices,
        totals: cx.pricing.totals,
        cost: None,
    };
    let outcome = strong_bound.step(&mut request, cx.meter)?;
    let (first_slack, is_dear) = (strong_bound.first_slack(), strong_bound.is_dear());
    let own_bound = request.cost.map(|cost| request.prices.bound(cost));
    // With no other node waiting, this one holds all of the order's trees within the cutoff.
    let is_root = parts.node.branching.depth() == 0;
    if let Some(cost) = request.cost
        && is_root
        && !matches!(cx.incumbents.objective.stage(), Stage::Rank { .. })
    {
        let bound = cx.pricing.prices.bound(cost).min(cx.cutoff() + 1);
        recording!(cx.meter, |record| record(Step::Proved(bound)));
        parts.root.raise_bound_of(rounds.present, bound);
    }
    let can_join_base =
        is_root && parts.root.has_one_order() && rounds.strong_bound != StrongBoundUse::InBase;
    Ok(match outcome {
        // Rounding has found a tree that the root's bound already proves.
        BoundStep::Running if can_join_base && parts.root.bound() > cx.final_cutoff() => {
            Phase::BeginRound
        }
        BoundStep::Declined => parts.node.split(0.0, cx),
        BoundStep::Running => Phase::StrongBound { is_new: false },
        BoundStep::Pruned(reason) => Phase::Backtrack(cx.prune(reason)),
        // Rounds can start from here, and need not repeat the dear first node.
        BoundStep::Branch(_) if can_join_base => {
            recording!(cx.meter, |record| record(Step::Base));
            rounds.base = cx.formulation.domain().mark();
            let gains_little = |bound| gains_little(bound, parts.root.floor, cx);
            rounds.strong_bound = match is_dear && own_bound.is_some_and(gains_little) {
                true => StrongBoundUse::PausedUntil(PAUSE * parts.heuristic.search_work(cx.meter)),
                false => StrongBoundUse::InBase,
            };
            rounds.schedule = None;
            let mass = real(cx.incumbents.objective.mass);
            parts.heuristic.narrowed_slack = first_slack.map(|slack| (slack * mass) as i128);
            Phase::BeginRound
        }
        BoundStep::Branch(branch) => parts.node.descend(branch, 0.0, cx),
    })
}
