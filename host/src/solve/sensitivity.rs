//! What it costs to reverse the choice of each link: one search for each, with the rule added.
//!
//! A tree that one search finds reverses other links too, and so starts or settles their searches.

use std::rc::Rc;
use std::time::Instant;

use num_traits::ToPrimitive;

use super::settle::Evidence;
use super::{Posed, ranking, search};
use crate::diagnostic::message;
use crate::diagnostic::words::counted;
use crate::engine::{Control, Outcome};
use crate::graph::marks;
use crate::model::rounding::PROOF_GAP;
use crate::plan::gap;
use crate::{Figure, Result, Reversal, Status, Tree};

struct Study<'a> {
    posed: &'a Posed<'a, 'a>,
    /// Under regret, the best totals of the problem itself: in the integers, and as given.
    ideal: Option<&'a [i64]>,
    best_totals: Option<&'a [Figure]>,
    chosen: &'a [u32],
    /// By link. Each has a bound until it is settled.
    reversals: Vec<Reversal>,
    /// By link, the tree that has its value.
    trees: Vec<Option<Rc<Vec<u32>>>>,
}

/// Empty where the regrets are unknown.
pub(super) fn of(
    posed: &Posed<'_, '_>,
    evidence: &mut Evidence,
    tree: &Tree,
) -> Result<Vec<Reversal>> {
    let (model, network) = (posed.model, posed.model.network);
    if !evidence.knows_values {
        (evidence.notes).push("there is no `sensitivity` while the regrets are unknown".into());
        return Ok(Vec::new());
    }
    // Rounded towards the worse side, so that no regret is overrated.
    let whole = |best: &Figure| {
        let units = (best / &model.total_unit()).ratio();
        let units = if model.criterion.maximize {
            units.floor()
        } else {
            units.ceil()
        };
        units.to_integer().to_i64().expect("a total fits")
    };
    let ideal: Option<Vec<_>> =
        (evidence.best_totals.as_ref()).map(|all| all.iter().map(whole).collect());
    let is_used = marks(network.link_count(), &tree.links);
    let unsettled = |(link, is_used)| Reversal {
        link,
        is_used,
        value: None,
        bound: Some(evidence.bound(model).clone()),
    };
    let mut study = Study {
        posed,
        ideal: ideal.as_deref(),
        best_totals: evidence.best_totals.as_deref(),
        chosen: &tree.links,
        reversals: (0..).zip(is_used).map(unsettled).collect(),
        trees: vec![None; network.link_count()],
    };
    study.consider(evidence.found[0].links.clone());
    study.settle_all()?;
    let (open, reversals) = (study.open().len(), study.reversals);
    if open > 0 {
        evidence.notes.push(message!(
            "the sensitivity of {} is not proved, and has a bound",
            counted(open, "link")
        ));
    }
    Ok(reversals)
}

impl Study<'_> {
    /// The links that are not settled, those of the tree first.
    fn open(&self) -> Vec<u32> {
        let mut open: Vec<_> = self
            .reversals
            .iter()
            .filter(|it| it.bound.is_some())
            .collect();
        open.sort_by_key(|it| !it.is_used);
        open.iter().map(|it| it.link).collect()
    }

    /// Under a time limit the links share the time, and what some leave goes to the rest.
    fn settle_all(&mut self) -> Result<()> {
        let whole = Control {
            best: 1,
            ..search::control(self.posed, self.posed.clock.deadline())
        };
        loop {
            let (open, mut ran_out) = (self.open(), false);
            for (done, &link) in open.iter().enumerate() {
                if whole.should_stop() {
                    return Ok(());
                }
                let (now, left) = (Instant::now(), (open.len() - done) as u32);
                let share = |end: Instant| now + end.saturating_duration_since(now) / left.isqrt();
                let control = Control {
                    deadline: whole.deadline.map(share),
                    ..whole
                };
                self.settle(link, &control)?;
                ran_out |= control.should_stop();
            }
            if !ran_out {
                return Ok(());
            }
        }
    }

    fn settle(&mut self, link: u32, control: &Control<'_>) -> Result<()> {
        let (posed, model, at) = (self.posed, self.posed.model, link as usize);
        let Reversal {
            is_used,
            bound: Some(known),
            ..
        } = self.reversals[at].clone()
        else {
            return Ok(());
        };
        let (rules, problem) = (&model.rules, posed.check.problem.to_builder());
        let others = if is_used {
            &rules.forbidden
        } else {
            &rules.required
        };
        let links = [&others[..], &[link]].concat();
        let problem = if is_used {
            problem.forbidden(&links)
        } else {
            problem.required(&links)
        };
        let problem = problem.build()?;
        let ideal = self.ideal;
        let search = |control: &Control<'_>| search::locally(posed, &problem, ideal, control);

        let starts: Vec<_> = self.trees[at].iter().map(|tree| tree.to_vec()).collect();
        let Outcome {
            status,
            mut trees,
            mut bound,
            ..
        } = search(&Control {
            starts: &starts,
            ..*control
        })?;
        let mut is_complete = matches!(status, Status::Optimal | Status::Infeasible);
        if (trees.first()).is_some_and(|tree| posed.check.hidden_violation(&tree.links).is_some()) {
            let side = &mut ranking::Side::default();
            let ranked =
                ranking::rankings(posed, Some(&|control| search(control).ok()), 1, side).next();
            is_complete = ranked.is_some();
            trees = ranked.map_or(Vec::new(), |ranking| ranking.allowed);
            bound = trees.first().map_or(bound, |tree| tree.value);
        }
        if is_complete && trees.is_empty() {
            self.reversals[at].bound = None;
            return Ok(());
        }
        let bound = std::cmp::max_by(known, model.bound(bound), |a, b| {
            model.criterion.order(a, b)
        });
        self.reversals[at].bound = Some(bound);
        (trees.into_iter().take(1)).for_each(|tree| self.consider(tree.links));
        self.close(at);
        Ok(())
    }

    /// Offers an allowed tree to every link whose choice it reverses.
    fn consider(&mut self, links: Vec<u32>) {
        let model = self.posed.model;
        let Tree { links, value, .. } = model.score_from(links, self.best_totals);
        let tree = Rc::new(links);
        let only_in = |one: &[u32], other: &[u32]| {
            let links = one.iter().filter(|link| other.binary_search(link).is_err());
            links.map(|&link| link as usize).collect::<Vec<_>>()
        };
        for at in [only_in(&tree, self.chosen), only_in(self.chosen, &tree)].concat() {
            let known = &mut self.reversals[at].value;
            if (known.as_ref()).is_none_or(|known| model.criterion.order(&value, known).is_lt()) {
                (*known, self.trees[at]) = (Some(value.clone()), Some(tree.clone()));
                self.close(at);
            }
        }
    }

    /// Settles a link whose value has met its bound.
    fn close(&mut self, at: usize) {
        let Reversal { value, bound, .. } = &mut self.reversals[at];
        let is_rounded = || self.posed.model.rounded().is_some();
        let meet =
            |(value, bound)| value == bound || (is_rounded() && gap(value, bound) < PROOF_GAP);
        if value.as_ref().zip(bound.as_ref()).is_some_and(meet) {
            (*bound, self.trees[at]) = (None, None);
        }
    }
}
