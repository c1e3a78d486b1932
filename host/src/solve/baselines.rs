//! What is known before the search: the textbook trees, the present one, and a first bound.

use super::given::Given;
use super::ranking::Side;
use super::regret::{self, BestTotals};
use super::{Posed, greedy, search};
use crate::diagnostic::{message, option};
use crate::model::Model;
use crate::model::present::Present;
use crate::request::Goal;
use crate::{Baseline, BaselineKind, Figure, Message, Result};

#[derive(Default)]
pub(super) struct Start {
    pub(super) baselines: Vec<Baseline>,
    /// The allowed trees among those and the given one.
    pub(super) trees: Vec<Vec<u32>>,
    pub(super) bounds: Bounds,
    /// Under regret with rounded totals, the exact ones, which are sought before time runs out.
    pub(super) best_totals: Option<BestTotals>,
    pub(super) side: Side,
    pub(super) notes: Vec<Message>,
}

/// Turns bounds for the integers into bounds for the numbers as given.
#[derive(Default)]
pub(super) struct Bounds {
    /// One for the integers that needs no search.
    first: Option<i128>,
    /// By how much the engine's best totals may beat the true ones, because rounding let it
    /// pass a limit.
    excess: Figure,
}

impl Bounds {
    /// From the tighter of an engine's bound and the first.
    pub(super) fn tighter(&self, model: &Model<'_>, engines: i128) -> Figure {
        let tighter = if model.criterion.maximize {
            i128::min
        } else {
            i128::max
        };
        self.exact(model, self.first.into_iter().fold(engines, tighter))
    }

    pub(super) fn exact(&self, model: &Model<'_>, of_integers: i128) -> Figure {
        let bound = model.bound(of_integers);
        if self.excess.is_zero() {
            return bound;
        }
        let [rise, fall] = model.criterion.sensitivity();
        let loss = (&model.to_loss(&bound) - &(&rise * &self.excess)).floor_to_printed_digits();
        // No regret is negative.
        model.to_loss(&if fall.is_zero() {
            loss.max(Figure::ZERO)
        } else {
            loss
        })
    }
}

pub(super) fn start(posed: &Posed<'_, '_>, goal: &Goal, given: Option<&Given>) -> Result<Start> {
    let (model, mut start) = (posed.model, Start::default());
    let baseline = |kind, links: Vec<u32>| Baseline {
        kind,
        is_repaired: false,
        breaks: posed.check.breach(&links),
        tree: model.score(links),
    };
    let kruskal = greedy::kruskal(&model.rules, |link| model.mean_loss(link));
    start.bounds.first = (model.mean_bound(&kruskal))
        .or_else(|| model.cheapest_link_bound(posed.clock.has_time_for_extras()))
        // The plan claims only what its certificate proves.
        .filter(|_| !posed.search.certify);
    (start.baselines).push(baseline(BaselineKind::MeanKruskal, kruskal));
    (start.baselines)
        .extend(shortest_paths(posed).map(|tree| baseline(BaselineKind::ShortestPaths, tree)));

    if model.criterion.regret && model.has_rounded_totals() {
        start.best_totals = regret::prove(posed, Some(&mut start.side));
        if model.is_loose() {
            start.bounds.excess = match &start.best_totals {
                Some(best) => best.excess.clone(),
                None => &Figure::from(model.total_spread()) * &model.total_unit(),
            };
        }
    }
    let partial = given.filter(|given| given.is_partial());
    if let Some(present) = (partial.map(|given| &given.remains)).or(model.rules.present.as_ref()) {
        let links = repaired(posed, present)?;
        let present = Baseline {
            is_repaired: present.count_new(&links) > 0,
            ..baseline(BaselineKind::Current, links)
        };
        if let Some(rule) = present.breaks.as_ref().filter(|_| goal.min_gain.is_some()) {
            start.notes.push(message!(
                "{} does not apply, since the present tree breaks {}; {} limits the new links",
                option("min-gain"),
                rule.words,
                option("max-changes")
            ));
        }
        start.baselines.insert(0, present);
    }
    let whole = given.filter(|given| !given.is_partial() && posed.check.allows(&given.links));
    let allowed = start.baselines.iter().filter(|it| it.breaks.is_none());
    let trees =
        (whole.map(|given| &given.links).into_iter()).chain(allowed.map(|it| &it.tree.links));
    start.trees = trees.cloned().collect();
    Ok(start)
}

fn shortest_paths(posed: &Posed<'_, '_>) -> Option<Vec<u32>> {
    let model = posed.model;
    if let Some(stretch) = &model.rules.stretch {
        return Some(stretch.tree.clone());
    }
    let has_lengths = !model.criterion.maximize && model.costs.range[0].mantissa() == 0;
    let usable = (posed.usable()).filter(|_| has_lengths && posed.clock.has_time_for_extras())?;
    let extend = |path: &i128, link| path + model.mean_loss(link);
    Some(greedy::dijkstra(&model.rules, usable, extend))
}

/// The present tree, or the best one that has only the new links that it cannot do without.
fn repaired(posed: &Posed<'_, '_>, present: &Present) -> Result<Vec<u32>> {
    let (model, rules) = (posed.model, &posed.model.rules);
    let (remains, repairs) = (rules.remains(present), rules.repairs(present));
    let usable = present.links.iter().filter(|&&link| rules.is_usable(link));
    // Otherwise there is a choice of which present links give way.
    let all_can_stay = remains.len() - present.count_new(&remains) == usable.count();
    if all_can_stay && remains.len() == rules.tree_size() {
        return Ok(remains);
    }
    let problem = posed.check.problem.to_builder();
    let problem = match all_can_stay {
        true => problem.required(&remains),
        false => problem.max_changes(&present.links, repairs as u32),
    };
    let outcome = search::locally(posed, &problem.build()?, None, &search::side_control(posed))?;
    // Failing that, Kruskal's repair is as small, though it may break a limit.
    let greedy = || greedy::kruskal(rules, |link| (!present.has(link), model.mean_loss(link)));
    Ok((outcome.trees.into_iter().next()).map_or_else(greedy, |tree| tree.links))
}
