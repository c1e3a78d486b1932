//! Settles box after box, until no point is left to find.
//!
//! The one search can settle any box, with the box's upper corner for budgets. Where any spanning
//! tree is allowed, a listing settles all the boxes near one facet of the convex hull at once.

use owatree_core::Status;

use super::direction;
use super::listing::{HalfSpace, Priced, loss};
use super::region::{Leaf, Region, UNBOUNDED};
use crate::engine::Control;
use crate::engine::columns::{self, Column};
use crate::model::Model;
use crate::model::check::TreeCheck;
use crate::{Result, Stop};

/// The greatest weight of a scenario in the sum that the search of a box minimises.
pub(super) const HEAVIEST: usize = 255;
const MOST_BYTES: usize = 2 << 30;
/// The most trees that are ranked to settle all boxes at once, and to pass those that rounding let in.
const MOST_RANKED: [usize; 2] = [1 << 17, 1 << 8];

pub(super) struct Explorer<'a> {
    model: &'a Model<'a>,
    check: &'a TreeCheck<'a>,
    control: Control<'a>,
    /// Whether a point is the running sums of the losses, from the worst down, and not the losses.
    is_lorenz: bool,
    pub(super) region: Region,
    /// No two trees' losses in a scenario differ by more.
    spans: Vec<f64>,
    /// The points of the trees that were the cheapest under some weights.
    supported: Vec<i64>,
    /// All points within these are known or dominated.
    listed: Vec<HalfSpace>,
    /// How many boxes go to the search before the next listing, and after the next that fails.
    pauses: [usize; 2],
    /// The sets of scenarios whose summed losses have left some box.
    subsets: Vec<Vec<usize>>,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(
        model: &'a Model<'a>,
        check: &'a TreeCheck<'a>,
        control: Control<'a>,
        is_lorenz: bool,
    ) -> Self {
        let (problem, width) = (&check.problem, model.network.scenarios().len());
        let span = |scenario| {
            let losses = || model.rules.usable().map(|link| loss(model, link, scenario));
            let range = losses().max().unwrap_or(0).max(0) - losses().min().unwrap_or(0).min(0);
            (range + 1) as f64 * model.most_terms()
        };
        let can_list = problem.is_plain() && problem.budgets().is_empty() && !is_lorenz;
        Self {
            model,
            check,
            control,
            is_lorenz,
            region: Region::new(width),
            spans: (0..width).map(span).collect(),
            supported: Vec::new(),
            listed: Vec::new(),
            pauses: [if can_list { 0 } else { usize::MAX }, 16],
            subsets: Vec::new(),
        }
    }

    /// `tell` is given the count of points after each box.
    pub(super) fn run(&mut self, tell: impl Fn(usize)) -> Result<Stop> {
        let (mut next_ranking, mut lent) = (0, 0);
        while let Some(leaf) = self.region.next() {
            let (boxes, points) = (self.region.box_count(), self.region.point_count());
            tell(points);
            if self.control.should_stop() {
                return Ok(if self.control.is_cancelled() {
                    Stop::Signal
                } else {
                    Stop::Time
                });
            } else if self.region.bytes() > lent {
                // Lists double as they grow, so there must be room for that.
                lent = self.region.bytes() * 5 / 4;
                if lent > MOST_BYTES || Vec::<u8>::new().try_reserve(2 * lent).is_err() {
                    return Ok(Stop::Memory);
                }
            }
            // With many scenarios there are far more boxes than points, and perhaps more than trees.
            if boxes > (8 * points).max(next_ranking) {
                next_ranking = 4 * boxes;
                self.rank_all(boxes)?;
            } else if self.pauses[0] == 0 {
                self.list(leaf);
            } else {
                self.pauses[0] -= 1;
                if !self.search(leaf)? && !self.control.should_stop() {
                    return Ok(Stop::Engine);
                }
            }
        }
        Ok(Stop::Proof)
    }

    fn sign(&self) -> i64 {
        if self.model.criterion.maximize { -1 } else { 1 }
    }

    fn losses(&self, tree: &[u32]) -> Vec<i64> {
        let totals = self.model.whole_totals(tree);
        totals
            .into_iter()
            .map(|total| self.sign() * total)
            .collect()
    }

    /// Offers an allowed tree to the region, and gives its point.
    fn offer(&mut self, tree: &[u32]) -> Vec<i64> {
        let mut point = self.losses(tree);
        if self.is_lorenz {
            point.sort_unstable_by(|one, other| other.cmp(one));
            (1..point.len()).for_each(|at| point[at] += point[at - 1]);
        }
        self.region.offer(&point, || tree.to_vec());
        point
    }

    fn sum_of(&self, scenarios: impl Iterator<Item = usize>) -> Column {
        self.model
            .column(&scenarios.map(|at| (at, 1)).collect::<Vec<_>>())
    }

    /// Closes every box if there are fewer trees than `count`.
    fn rank_all(&mut self, count: usize) -> Result<()> {
        if count > MOST_RANKED[0] * 4 || count * self.model.network.link_count() > MOST_BYTES {
            return Ok(());
        }
        let control = Control {
            best: count.min(MOST_RANKED[0]),
            ..self.control
        };
        let sum = [self.sum_of(0..self.spans.len())];
        let outcome = columns::solve_worst(&self.check.problem, &sum, &[], &control)?;
        for tree in &outcome.trees {
            if self.control.should_stop() || self.region.bytes() > MOST_BYTES {
                return Ok(());
            } else if self.check.hidden_violation(&tree.links).is_none() {
                self.offer(&tree.links);
            }
        }
        if outcome.status == Status::Optimal && outcome.trees.len() < control.best {
            self.region.close_where(0, |_| true);
        }
        Ok(())
    }

    /// Lists ever more trees that are cheap in the direction of a box, until it is split or closed.
    fn list(&mut self, leaf: Leaf) {
        let (model, upper) = (self.model, self.region.upper(leaf));
        if self
            .listed
            .iter()
            .rev()
            .any(|known| known.excess(&upper) <= 0)
        {
            return self.region.close(leaf);
        }
        let weights =
            direction::facing(
                &upper,
                &self.spans.clone(),
                |weights, level| match direction::least(&self.supported, weights)
                    .filter(|&(_, sum)| sum < level)
                {
                    Some((known, _)) => known.to_vec(),
                    None => self.support(&Priced::new(model, weights)),
                },
            );
        let priced = Priced::new(model, &weights);
        let (cheapest, mut half_space) = (self.support(&priced), priced.least.clone());
        let needed = half_space.excess(&upper);
        let same = self
            .listed
            .iter()
            .rfind(|known| known.weights == half_space.weights);
        let mut slack = same.map_or(0, |known| known.level - half_space.level);
        while self.region.is_untouched(leaf) {
            slack = (slack + slack / 2 + 1).max(needed / 8).min(needed);
            let first_new = self.region.box_count();
            if slack >= 0 {
                let within = i64::try_from(slack).ok().filter(|&slack| slack < 1 << 61);
                let should_stop = || self.control.should_stop();
                let Some(listing) =
                    within.and_then(|slack| priced.list(&cheapest, slack, should_stop))
                else {
                    self.pauses = [self.pauses[1], self.pauses[1].saturating_mul(4)];
                    return;
                };
                (listing.trees()).for_each(|(point, tree)| self.region.offer(point, tree));
            }
            half_space.level = priced.least.level + slack.max(-1);
            self.region
                .close_where(first_new, |upper| half_space.excess(upper) <= 0);
            if slack == needed {
                self.region.close(leaf);
            }
            self.listed
                .retain(|known| known.weights != half_space.weights);
            self.listed.push(half_space.clone());
        }
    }

    /// Offers the cheapest tree under some weights, and gives its point.
    fn support(&mut self, priced: &Priced<'_>) -> Vec<i64> {
        let point = self.offer(&priced.tree);
        if !self
            .supported
            .chunks(point.len())
            .any(|known| known == point)
        {
            self.supported.extend(&point);
        }
        point
    }

    /// The coordinate that limits the summed losses of these scenarios.
    fn coordinate(&self, subset: &[usize]) -> usize {
        if self.is_lorenz {
            subset.len() - 1
        } else {
            subset[0]
        }
    }

    /// Finds a tree within a box's upper corner, or proves that there is none. Tells whether it did.
    ///
    /// Under Lorenz dominance each set of scenarios has a budget, so one is added only once a tree
    /// has broken it.
    fn search(&mut self, leaf: Leaf) -> Result<bool> {
        let (problem, upper) = (&self.check.problem, self.region.upper(leaf));
        let objective = [self.objective(&upper)];
        let (mut control, mut has_forgotten) = (self.control, false);
        while self.region.is_untouched(leaf) {
            if self.subsets.len() >= columns::room(problem) {
                if std::mem::replace(&mut has_forgotten, true) {
                    return Ok(false);
                }
                self.subsets.clear();
            }
            let budget = |subset: &Vec<usize>| {
                let most =
                    Some(upper[self.coordinate(subset)]).filter(|&most| most != UNBOUNDED)?;
                Some(Column {
                    total: self.sign() * most,
                    ..self.sum_of(subset.iter().copied())
                })
            };
            let budgets: Vec<_> = self.subsets.iter().filter_map(budget).collect();
            let outcome = columns::solve_worst(problem, &objective, &budgets, &control)?;
            let is_complete = matches!(outcome.status, Status::Optimal | Status::Infeasible);
            let mut trees = outcome.trees.iter().map(|tree| &tree.links);
            match trees.find(|tree| self.check.hidden_violation(tree).is_none()) {
                Some(tree) => self.hold_to(&upper, tree),
                None if is_complete && outcome.trees.len() < control.best => {
                    self.region.close(leaf)
                }
                None if is_complete && control.best < MOST_RANKED[1] => control.best *= 16,
                None => return Ok(false),
            }
            if !is_complete {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A sum whose least in a box lies near the hull of the known points, and so is quick to prove.
    fn objective(&self, upper: &[i64]) -> Column {
        let points = self.region.points();
        if self.is_lorenz || points.is_empty() {
            return self.sum_of(0..upper.len());
        }
        let cheapest = |weights: &[f64], _| {
            direction::least(points, weights)
                .expect("there are points")
                .0
                .to_vec()
        };
        let whole = |weight: f64| ((weight * HEAVIEST as f64).round() as i64).max(1);
        let weights = direction::facing(upper, &self.spans, cheapest)
            .into_iter()
            .map(whole);
        self.model.column(&weights.enumerate().collect::<Vec<_>>())
    }

    /// Offers a tree, and adds the sets of scenarios in which it passes a corner.
    fn hold_to(&mut self, upper: &[i64], tree: &[u32]) {
        let (point, losses) = (self.offer(tree), self.losses(tree));
        let mut worst_first: Vec<usize> = (0..losses.len()).collect();
        worst_first.sort_by_key(|&at| -losses[at]);
        for passed in (0..point.len()).filter(|&at| point[at] > upper[at]).take(4) {
            self.subsets.push(match self.is_lorenz {
                true => worst_first[..=passed].to_vec(),
                false => vec![passed],
            });
        }
    }
}
