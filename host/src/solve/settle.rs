//! From an engine's outcome for the integers to what is known of the numbers as given.

use std::collections::HashSet;

use super::baselines::{Bounds, Start};
use super::ranking::{self, Side};
use super::search::Searched;
use super::{Posed, dominance, greedy, regret};
use crate::diagnostic::message;
use crate::engine::{Found, Outcome};
use crate::model::Model;
use crate::model::rounding::PROOF_GAP;
use crate::plan::{CountGroup, gap};
use crate::{Baseline, Figure, Message, Status, Stop, Tree};

/// All that the searches have found and proved.
pub(super) struct Evidence {
    pub(super) outcome: Outcome,
    pub(super) stop: Stop,
    pub(super) counts: Vec<CountGroup>,
    pub(super) side: Side,
    /// The best allowed trees, from the best down.
    pub(super) found: Vec<Tree>,
    pub(super) baselines: Vec<Baseline>,
    /// No allowed tree beats any of these. There is at least one.
    bounds: Vec<Figure>,
    pub(super) best_totals: Option<Vec<Figure>>,
    /// False if regrets are measured from best totals that are not proved.
    pub(super) knows_values: bool,
    /// False if a tree that was not found may beat one after the first.
    pub(super) are_ranked: bool,
    pub(super) notes: Vec<Message>,
}

impl Evidence {
    /// The tightest.
    pub(super) fn bound(&self, model: &Model<'_>) -> &Figure {
        let bounds = self.bounds.iter();
        (bounds.max_by(|left, right| model.criterion.order(left, right))).expect("there is a bound")
    }

    /// Between the best tree and the bound.
    pub(super) fn gap(&self, model: &Model<'_>) -> f64 {
        gap(&self.found[0].value, self.bound(model))
    }

    /// Adds allowed trees to those found.
    fn add(&mut self, posed: &Posed<'_, '_>, trees: impl IntoIterator<Item = Tree>) {
        let mut known: HashSet<_> = self.found.iter().map(|tree| tree.links.clone()).collect();
        (self.found).extend(
            trees
                .into_iter()
                .filter(|tree| known.insert(tree.links.clone())),
        );
        (self.found).sort_by(|left, right| posed.model.compare(left, right));
        self.found.truncate(posed.search.trees_wanted());
    }

    /// Adds allowed trees, and a bound for all but those and the ones found.
    fn add_with_bound(&mut self, posed: &Posed<'_, '_>, trees: Vec<Vec<u32>>, bound: &Figure) {
        let (model, best_totals) = (posed.model, self.best_totals.clone());
        self.add(
            posed,
            trees
                .into_iter()
                .map(|links| model.score_from(links, best_totals.as_deref())),
        );
        let bound = (model.criterion).better(self.found[0].value.clone(), bound.clone());
        self.bounds.push(model.bound_from_value(&bound));
    }
}

pub(super) fn weigh(posed: &Posed<'_, '_>, start: Start, searched: Searched) -> Evidence {
    let model = posed.model;
    let mut evidence = Evidence {
        outcome: searched.outcome,
        stop: searched.stop,
        counts: searched.counts,
        side: Side {
            derivations: searched.derivations,
            ..start.side
        },
        found: Vec::new(),
        baselines: start.baselines,
        bounds: Vec::new(),
        best_totals: None,
        knows_values: true,
        are_ranked: true,
        notes: start.notes,
    };
    drop_overlong(posed, &mut evidence);
    (evidence.bounds).push(start.bounds.tighter(model, evidence.outcome.bound));

    let mut trees: Vec<_> = (evidence.outcome.trees.iter())
        .map(|tree| tree.links.clone())
        .collect();
    if trees.is_empty() {
        // An engine that was stopped early may not have taken up the starts.
        trees = start.trees;
        trees.iter_mut().for_each(|tree| tree.sort_unstable());
        trees.sort_unstable();
    }
    if trees.is_empty() || evidence.outcome.status == Status::Infeasible {
        return evidence;
    }
    let mut trees: Vec<_> = trees.into_iter().map(|links| model.score(links)).collect();
    let best_totals = (model.criterion.regret)
        .then(|| regret::best_totals(posed, start.best_totals, &evidence.outcome, &trees));
    if let Some(best) = &best_totals {
        let baselines = evidence.baselines.iter_mut().map(|it| &mut it.tree);
        (trees.iter_mut().chain(baselines)).for_each(|tree| model.rescore(tree, &best.totals));
        evidence.best_totals = Some(best.totals.clone());
    }
    evidence.add(posed, trees);
    if evidence.stop == Stop::Proof && model.rounded().is_some() {
        settle_rounding(posed, &start.bounds, &mut evidence);
    }
    if posed.search.trees_wanted() == 1
        && (evidence.outcome.status == Status::Optimal || evidence.gap(model) < PROOF_GAP)
        && let Some(tree) = dominance::undominated(posed, &evidence)
    {
        evidence.found[0] = tree;
    }
    if best_totals.is_some_and(|totals| !totals.settle(model, &evidence.found[0].value)) {
        evidence.knows_values = false;
        evidence.notes.push(message!(
            "some scenario's best total is not proved, so the regrets are unknown; measured from the best totals found, the best tree's value is {:.10}",
            evidence.found[0].value
        ));
    }
    evidence
}

/// Replaces the trees that only rounding let within the limits by the next ones that obey it.
fn drop_overlong(posed: &Posed<'_, '_>, evidence: &mut Evidence) {
    let (outcome, wanted) = (&mut evidence.outcome, posed.search.trees_wanted());
    let found = outcome.trees.len();
    (outcome.trees).retain(|tree| posed.check.hidden_violation(&tree.links).is_none());
    if outcome.trees.len() == found {
        return;
    }
    let ranking = ranking::rankings(posed, None, wanted, &mut evidence.side).next();
    let Some(mut ranking) = ranking else {
        outcome.status = Status::Feasible;
        evidence.stop = evidence.side.stop.unwrap_or(Stop::Engine);
        let note = "the best trees in the rounded numbers break `max-stretch`, `max-load` or a `budget` in those given; give fewer digits";
        return evidence.notes.push(note.into());
    };
    ranking.allowed.truncate(wanted);
    (outcome.status, outcome.bound) = match ranking.allowed.first() {
        Some(best) => (Status::Optimal, best.value),
        None => (Status::Infeasible, outcome.bound),
    };
    (outcome.trees, evidence.stop) = (ranking.allowed, Stop::Proof);
}

/// After a complete search, mends what rounding hid.
fn settle_rounding(posed: &Posed<'_, '_>, bounds: &Bounds, evidence: &mut Evidence) {
    let (model, search, wanted) = (posed.model, posed.search, posed.search.trees_wanted());
    let are_ranked = |found: &[Tree], others: Figure| {
        let last = found.get(wanted - 1).filter(|_| wanted > 1);
        last.is_none_or(|last| {
            gap(
                &last.value,
                &model.criterion.better(last.value.clone(), others),
            ) < PROOF_GAP
        })
    };
    let bound_from = |tree: &Found| bounds.exact(model, tree.value);
    let last = evidence.outcome.trees.last();
    evidence.are_ranked = last.is_some_and(|last| are_ranked(&evidence.found, bound_from(last)));
    let is_settled = |it: &Evidence| it.are_ranked && it.gap(model) < search.gap.max(PROOF_GAP);
    if !is_settled(evidence)
        && let Some((trees, bound)) = ideal_point(posed)
    {
        evidence.add_with_bound(posed, trees, &bound);
    }
    // A certificate proves the best totals only for the rounded numbers.
    if is_settled(evidence)
        || (search.certify && model.criterion.regret && model.has_rounded_totals())
    {
        return;
    }
    let best_totals = evidence.best_totals.as_deref();
    let exact = |tree: &Found| model.score_from(tree.links.clone(), best_totals).value;
    let rankings = ranking::rankings(posed, None, wanted, &mut evidence.side);
    if let Some(scored) = ranking::score(posed, (rankings, wanted), exact, bound_from) {
        let trees = scored.trees.into_iter().map(|tree| tree.links).collect();
        evidence.add_with_bound(posed, trees, &scored.bound);
        evidence.are_ranked = are_ranked(&evidence.found, scored.bound);
    }
}

/// Each scenario's best tree, if it is allowed, and the value of their totals, which no tree beats
/// under weights that are not negative. It settles countless ties, which no ranking can.
fn ideal_point(posed: &Posed<'_, '_>) -> Option<(Vec<Vec<u32>>, Figure)> {
    let (model, criterion) = (posed.model, &posed.model.criterion);
    let applies =
        criterion.is_monotone() && !criterion.regret && !model.is_energy() && !posed.search.certify;
    // Scoring thousands of trees in as many scenarios would take longer than any search.
    let applies = applies && criterion.sampled_weights().is_none();
    (applies && posed.clock.has_time_for_each_scenario()).then_some(())?;
    let (mut trees, totals): (Vec<_>, Vec<_>) = (0..model.network.scenarios().len())
        .map(|scenario| greedy::best_in_scenario(model, posed.usable(), scenario))
        .unzip();
    trees.retain(|tree| posed.check.allows(tree));
    Some((trees, criterion.value(&totals)))
}
