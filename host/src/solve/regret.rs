//! Each scenario's best total in the numbers as given, from which regret is measured.
//!
//! An engine's best totals count as known only if it proved them and nothing was rounded.

use super::ranking::{self, Scored, Side};
use super::{Posed, greedy};
use crate::engine::columns::solve_worst;
use crate::engine::{Control, Found, Outcome};
use crate::model::Model;
use crate::model::rounding::PROOF_GAP;
use crate::{Figure, Tree};

/// The totals that regret is measured from.
pub(super) struct BestTotals {
    pub(super) totals: Vec<Figure>,
    /// No tree beats one of the totals by more than this. `None` if nothing is proved.
    error: Option<Figure>,
    /// By how much a rounded tree that just passes a limit beats one of the totals, at most.
    pub(super) excess: Figure,
}

impl BestTotals {
    /// Whether a value that is measured from these totals is the true one, to well within the gap
    /// that counts as a proof.
    pub(super) fn settle(&self, model: &Model<'_>, value: &Figure) -> bool {
        let [rise, fall] = model.criterion.sensitivity();
        self.error.as_ref().is_some_and(|error| {
            let shift = &(&rise + &fall) * error;
            shift.is_zero()
                || !value.is_zero() && (&shift / &value.abs()).to_f64() < PROOF_GAP / 100.0
        })
    }
}

/// The best totals by textbook algorithms and, where those break a rule and there is a `side`, by a
/// search for each scenario. `None` unless every scenario gets a bound in time.
pub(super) fn prove(posed: &Posed<'_, '_>, mut side: Option<&mut Side>) -> Option<BestTotals> {
    let model = posed.model;
    let (mut totals, mut error, mut excess) = (Vec::new(), Figure::ZERO, Figure::ZERO);
    // Unless they are rounded, a certificate has only the best totals that the main search has proved.
    let is_wanted = !posed.search.certify || model.has_rounded_totals();
    (posed.clock.has_time_for_each_scenario() && is_wanted).then_some(())?;
    for scenario in 0..model.network.scenarios().len() {
        let (textbook, total) = greedy::best_in_scenario(model, posed.usable(), scenario);
        let total = if posed.check.allows(&textbook) {
            total
        } else {
            let Scored {
                value,
                bound,
                overlong,
                ..
            } = search_scenario(posed, scenario, side.as_mut()?)?;
            error = error.max((&value - &bound).abs());
            excess = excess.max(overlong.map_or(Figure::ZERO, |total| (&value - &total).abs()));
            value
        };
        totals.push(total);
    }
    Some(BestTotals {
        totals,
        error: Some(error),
        excess,
    })
}

/// One scenario's best total that was found, and a bound on it.
fn search_scenario(posed: &Posed<'_, '_>, scenario: usize, side: &mut Side) -> Option<Scored> {
    let (model, alone) = (posed.model, [posed.model.column(&[(scenario, 1)])]);
    let search = |control: &Control<'_>| solve_worst(&posed.check.problem, &alone, control).ok();
    let exact = |tree: &Found| model.totals(&tree.links).swap_remove(scenario);
    // Costs and traffic are rounded towards the better side, so a rounded total is a bound.
    let rounded = |tree: &Found| &Figure::from(tree.totals[0]) * &model.total_unit();
    let rankings = ranking::rankings(posed, Some(&search), 1, side);
    ranking::score(posed, (rankings, 1), exact, rounded)
}

/// The best totals after the main search: proved ones if there are any, and else the best seen.
pub(super) fn best_totals(
    posed: &Posed<'_, '_>,
    early: Option<BestTotals>,
    outcome: &Outcome,
    seen: &[Tree],
) -> BestTotals {
    let model = posed.model;
    let engines = outcome.ideal.as_ref().map(|(totals, is_proved)| {
        let exact = |&total: &i64| &Figure::from(total) * &model.total_unit();
        BestTotals {
            totals: totals[..model.network.scenarios().len()]
                .iter()
                .map(exact)
                .collect(),
            error: (*is_proved && !model.has_rounded_totals()).then_some(Figure::ZERO),
            excess: Figure::ZERO,
        }
    });
    let mut best = match engines {
        Some(engines) if engines.error.is_some() => engines,
        unproved => early
            .or_else(|| prove(posed, None))
            .or(unproved)
            .unwrap_or_else(|| BestTotals {
                totals: seen[0].totals.clone(),
                error: None,
                excess: Figure::ZERO,
            }),
    };
    for tree in seen {
        for (best, total) in best.totals.iter_mut().zip(&tree.totals) {
            *best = model.criterion.better(best.clone(), total.clone());
        }
    }
    best
}
