//! From an engine's outcome to the plan's tree and status.

use super::regret::BestTotals;
use super::{PROOF_GAP, Run, ties};
use crate::engine::Outcome;
use crate::names::counted;
use crate::plan::gap;
use crate::spelling::set_to;
use crate::{Baseline, BaselineKind, Figure, Routes, Status, Tree};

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
        let are_ranked = self.settle_rounding(&mut found, outcome);
        if self.request.trees_wanted() == 1
            && (outcome.status == Status::Optimal || self.is_within(&found[0].value, PROOF_GAP))
            && let Some(tree) = self.undominated(&found[0], outcome.stats.work)
        {
            found[0] = tree;
        }
        if best_totals.is_some_and(|totals| !totals.settle(model, &found[0].value)) {
            self.plan.knows_values = false;
            self.plan.notes.push(format!(
                "some scenario's best total is not proved, so the regrets are unknown; measured from the best totals found, the best tree's value is {:.10}",
                found[0].value
            ));
        }
        let best = found[0].value.clone();
        self.choose(found, given, outcome);
        if !are_ranked && self.plan.status == Status::Optimal {
            self.plan.status = Status::Feasible;
            let note = "the first tree is the best, but the ranks after it are proved only for the rounded numbers";
            self.plan.notes.push(note.to_owned());
        }
        self.plan.stop = self.stop_of_plan(&best, are_ranked);
    }

    pub(super) fn is_within(&self, value: &Figure, most: f64) -> bool {
        (self.plan.bound.as_ref()).is_some_and(|bound| gap(value, bound) < most)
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
        if let Some(rule) = is_given.then(|| self.check.breach(&tree.links)).flatten() {
            self.plan
                .notes
                .push(format!("the given tree breaks {}", rule.words));
            (self.plan.status, self.plan.breaks) = (Status::Feasible, Some(rule));
        } else {
            self.plan.status = self.status(&tree, &best, outcome);
        }
        if is_given || model.compare(&best, &tree).is_lt() {
            self.plan.baselines.insert(0, Baseline::best(best));
        }
        self.plan.routes = self
            .rooted
            .as_ref()
            .map(|usable| Routes::new(model, usable, &tree.links));
        self.plan.changes = rules
            .present
            .as_ref()
            .map(|present| present.changes(rules, &tree.links));
        if let Some(wanted) = self.request.best {
            if found.len() < wanted && outcome.status == Status::Optimal {
                self.plan.notes.push(format!(
                    "{option}: the request allows only {}",
                    counted(found.len(), "tree"),
                    option = set_to("--best", wanted)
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
            (Some(present), _) => ties::nearest(self.model, &self.check, present, best.links),
            (None, Some(usable)) => ties::shallowest(self.model, &self.check, usable, best.links),
            (None, None) => return best,
        };
        links.sort_unstable();
        Tree { links, ..best }
    }

    fn status(&self, tree: &Tree, best: &Tree, outcome: &Outcome) -> Status {
        let is_proved = outcome.status == Status::Optimal;
        let is_as_good = self.model.compare(tree, best).is_le();
        let is_optimal = match (self.model.rounded(), &self.plan.bound) {
            _ if !self.plan.knows_values => false,
            (Some(_), Some(bound)) => {
                gap(&tree.value, bound) < PROOF_GAP
                    && (is_proved || self.only_value_counts())
                    && is_as_good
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
