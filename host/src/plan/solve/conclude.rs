//! From an engine's outcome to the plan's tree and status.

use super::regret::BestTotals;
use super::{PROOF_GAP, Run};
use crate::engine::Outcome;
use crate::plan::answer::gap;
use crate::plan::{counted, ties};
use crate::{Baseline, BaselineKind, Plan, Routes, Status, Tree};

impl Run<'_, '_> {
    /// Completes the plan after a search that did not prove infeasibility. Each start is allowed.
    pub(super) fn conclude(
        &mut self,
        outcome: &Outcome,
        starts: Vec<Vec<u32>>,
        given: Option<Vec<u32>>,
    ) {
        let model = self.model;
        self.plan.bound = Some(self.bound(outcome.bound));

        let mut found: Vec<Tree> = outcome
            .trees
            .iter()
            .map(|tree| model.score(tree.links.clone()))
            .collect();
        let mut given = given.map(|links| model.score(links));
        if found.is_empty() {
            // An engine that was stopped early may not have taken up the starts.
            found.extend(starts.into_iter().map(|links| model.score(links)));
            found.sort_unstable_by(|left, right| left.links.cmp(&right.links));
            found.dedup_by(|left, right| left.links == right.links);
        }
        if found.is_empty() {
            self.plan.reason = Some(
                "the search stopped before it found a tree or proved that there is none".to_owned(),
            );
            self.plan.baselines.clear();
            return;
        }
        let best_totals = model.criterion.regret.then(|| {
            let seen: Vec<_> = found.iter().map(Tree::totals).collect();
            self.best_totals(outcome, &seen)
        });
        if let Some(BestTotals { totals, .. }) = &best_totals {
            let baselines = self
                .plan
                .baselines
                .iter_mut()
                .map(|baseline| &mut baseline.tree);
            for tree in found.iter_mut().chain(&mut given).chain(baselines) {
                model.rescore(tree, totals);
            }
            self.plan.best_totals = Some(totals.clone());
        }
        found.sort_by(|left, right| model.compare(left, right));
        found.truncate(self.request.trees_wanted());
        if let [best] = &mut found[..]
            && self.request.trees_wanted() == 1
        {
            self.polish(best, outcome);
        }
        if best_totals.is_some_and(|totals| !totals.settle(model, &found[0].value)) {
            self.plan.knows_values = false;
            self.plan.notes.push(format!(
                "some scenario's best total is not proved, so the regrets are unknown; measured from the best totals found, the best tree's value is {:.10}",
                found[0].value
            ));
        }
        self.choose(found, given, outcome);
    }

    /// After a complete search, mends what rounding hid, and then domination.
    fn polish(&mut self, best: &mut Tree, outcome: &Outcome) {
        let model = self.model;
        let is_complete = outcome.status == Status::Optimal;
        let is_within = |plan: &Plan<'_>, best: &Tree, most: f64| {
            (plan.bound.as_ref()).is_some_and(|bound| gap(&best.value, bound) < most)
        };
        // The listing takes the costs as they were read, so it cannot allow for digits lost there.
        if is_complete
            && model.rounded().is_some()
            && !model.costs.read_rounded
            && !is_within(&self.plan, best, self.request.gap.max(PROOF_GAP))
            && let Ok(problem) = model.problem()
            && let Some(listing) = self.list_best(
                &problem,
                |tree| self.score(tree.links.clone()).value,
                |tree| model.bound(tree.value),
            )
        {
            for tree in listing.trees {
                let tree = self.score(tree.links);
                if model.compare(&tree, best).is_lt() {
                    *best = tree;
                }
            }
            self.plan.bound = Some(listing.bound);
        }
        if (is_complete || is_within(&self.plan, best, PROOF_GAP))
            && let Some(tree) = self.undominated(best, outcome.stats.work)
        {
            *best = tree;
        }
    }

    /// Picks the plan's tree, given those `found` from the best down, and describes it.
    fn choose(&mut self, mut found: Vec<Tree>, given: Option<Tree>, outcome: &Outcome) {
        let (model, rules) = (self.model, &self.model.rules);
        let best = self.settle_ties(found[0].clone());
        let present =
            self.plan.baselines.iter().find(|baseline| {
                baseline.kind == BaselineKind::Current && baseline.breaks.is_none()
            });
        let kept = present.map(Baseline::tree).filter(|present| {
            self.request.trees_wanted() == 1
                && !model.is_worth_it(present, &best, self.request.min_gain.as_ref())
        });
        let is_given = given.is_some();
        let tree = given
            .or_else(|| kept.cloned())
            .unwrap_or_else(|| best.clone());
        if let Some(rule) = is_given.then(|| rules.broken_by(&tree.links)).flatten() {
            self.plan
                .notes
                .push(format!("the given tree breaks {rule}"));
            (self.plan.status, self.plan.breaks) = (Status::Feasible, Some(rule));
        } else {
            self.plan.status = self.status(&tree, &best, outcome);
        }
        if is_given || model.compare(&best, &tree).is_lt() {
            let best = Baseline {
                kind: BaselineKind::Best,
                is_repaired: false,
                tree: best,
                breaks: None,
            };
            self.plan.baselines.insert(0, best);
        }
        self.plan.routes = self
            .rooted
            .as_ref()
            .map(|(usable, cuts)| Routes::new(model, usable, cuts, &tree.links));
        self.plan.changes = rules
            .present
            .as_ref()
            .map(|present| present.changes(rules, &tree.links));
        if let Some(wanted) = self.request.best {
            if found.len() < wanted && outcome.status == Status::Optimal {
                self.plan.notes.push(format!(
                    "--best {wanted}: the request allows only {}",
                    counted(found.len(), "tree")
                ));
            }
            found[0] = tree.clone();
            self.plan.alternatives = found;
        }
        self.plan.tree = Some(tree);
    }

    fn settle_ties(&self, best: Tree) -> Tree {
        if self.request.trees_wanted() > 1 || !self.clock.has_time_for_extras() {
            return best;
        }
        let mut links = match (&self.model.rules.present, self.usable()) {
            (Some(present), _) => ties::nearest(self.model, present, best.links),
            (None, Some(usable)) => ties::shallowest(self.model, usable, best.links),
            (None, None) => return best,
        };
        links.sort_unstable();
        Tree { links, ..best }
    }

    fn status(&mut self, tree: &Tree, best: &Tree, outcome: &Outcome) -> Status {
        let is_proved = outcome.status == Status::Optimal;
        let is_as_good = self.model.compare(tree, best).is_le();
        let is_optimal = match (self.model.rounded(), &self.plan.bound) {
            _ if !self.plan.knows_values => false,
            (Some(_), Some(bound)) => {
                let is_close = gap(&tree.value, bound) < PROOF_GAP;
                if is_proved && is_as_good && !is_close {
                    let note = "the search is complete, but the rounding is too coarse beside the value to call that a proof";
                    self.plan.notes.push(note.to_owned());
                }
                is_close && (is_proved || self.only_value_counts()) && is_as_good
            }
            (None, Some(bound)) if self.only_value_counts() => {
                tree.value == *bound || (is_proved && is_as_good)
            }
            _ => is_proved && is_as_good,
        };
        if is_optimal {
            Status::Optimal
        } else {
            Status::Feasible
        }
    }
}
