//! Picks the plan's tree: the given one, the present one if no other gains enough, or the best.

use owatree_core::Violation;

use super::given::Given;
use super::settle::Evidence;
use super::{Posed, ties};
use crate::diagnostic::words::counted;
use crate::diagnostic::{message, option};
use crate::model::check::Breach;
use crate::request::Goal;
use crate::{Baseline, BaselineKind, PacketDelivery, Plan, Routes, Status, Tree};

pub(super) struct Choice {
    pub(super) tree: Tree,
    /// A rule that a given tree breaks.
    pub(super) breaks: Option<Breach>,
    baselines: Vec<Baseline>,
    alternatives: Vec<Tree>,
}

/// `None` if no allowed tree was found.
pub(super) fn choose(
    posed: &Posed<'_, '_>,
    goal: &Goal,
    evidence: &mut Evidence,
    given: Option<&Given>,
) -> Option<Choice> {
    let (model, search) = (posed.model, posed.search);
    let best = settle_ties(posed, evidence.found.first()?.clone());
    let mut baselines = std::mem::take(&mut evidence.baselines);
    let (tree, breaks) = match given {
        Some(given) if given.is_partial() => {
            let missed = counted(given.losses.cut_off.len(), "node");
            let breach = Breach {
                violation: Violation::NotSpanning,
                words: message!("the rule that it reach every node: it misses {missed}"),
            };
            let tree = model.score(given.links.clone());
            (
                Tree {
                    is_partial: true,
                    ..tree
                },
                Some(breach),
            )
        }
        Some(given) => {
            let breaks = posed.check.breach(&given.links);
            let notes =
                (breaks.iter()).map(|rule| message!("the given tree breaks {}", rule.words));
            evidence.notes.extend(notes);
            (
                model.score_from(given.links.clone(), evidence.best_totals.as_deref()),
                breaks,
            )
        }
        None => {
            let present = (baselines.iter())
                .find(|it| it.kind == BaselineKind::Current && it.breaks.is_none());
            let kept = present.map(Baseline::tree).filter(|present| {
                search.trees_wanted() == 1
                    && !model.is_worth_it(present, &best, goal.min_gain.as_ref())
            });
            (kept.unwrap_or(&best).clone(), None)
        }
    };
    if given.is_some() || model.compare(&best, &tree).is_lt() {
        baselines.insert(0, Baseline::best(best));
    }
    let mut alternatives = Vec::new();
    if let Some(wanted) = search.best {
        alternatives = [std::slice::from_ref(&tree), &evidence.found[1..]].concat();
        if alternatives.len() < wanted && evidence.outcome.status == Status::Optimal {
            let trees = counted(alternatives.len(), "tree");
            (evidence.notes).push(message!(
                "{}: the request allows only {trees}",
                option("best").set_to(wanted)
            ));
        }
    }
    Some(Choice {
        tree,
        breaks,
        baselines,
        alternatives,
    })
}

fn settle_ties(posed: &Posed<'_, '_>, best: Tree) -> Tree {
    if posed.search.trees_wanted() > 1 || !posed.clock.has_time_for_extras() {
        return best;
    }
    let mut links = match (&posed.model.rules.present, posed.usable()) {
        (Some(present), _) => ties::nearest(posed.model, &posed.check, present, best.links),
        (None, Some(_)) if posed.model.is_energy() => {
            // With rounded numbers, a tie in the integers need not be one.
            let shorter = posed.model.score(ties::shortest(
                posed.model,
                &posed.check,
                best.links.clone(),
            ));
            return if shorter.value <= best.value {
                shorter
            } else {
                best
            };
        }
        (None, Some(usable)) => ties::shallowest(posed.model, &posed.check, usable, best.links),
        (None, None) => return best,
    };
    links.sort_unstable();
    let spending = posed.model.spending(&links);
    Tree {
        links,
        spending,
        ..best
    }
}

impl Choice {
    /// Gives the plan this tree, with its routes and the steps that lead to it.
    pub(super) fn describe(self, posed: &Posed<'_, '_>, plan: &mut Plan<'_>) {
        let (rules, links) = (&posed.model.rules, &self.tree.links);
        match (&posed.rooted, &mut plan.losses) {
            (Some(_), Some(losses)) if self.tree.is_partial => {
                (losses.delivery, losses.hopping) = PacketDelivery::of_tree(rules, links);
            }
            (Some(usable), _) => plan.routes = Some(Routes::new(posed.model, usable, links)),
            (None, _) => {}
        }
        plan.changes = (rules.present.as_ref()).map(|present| present.changes(rules, links));
        (plan.baselines, plan.alternatives) = (self.baselines, self.alternatives);
        (plan.tree, plan.breaks) = (Some(self.tree), self.breaks);
    }
}
