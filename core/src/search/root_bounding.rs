//! Bounding the root of each order of the scenarios, and collecting the orders that stay open.

use super::context::Context;
use super::enumeration;
use super::node::NodeSolver;
use super::orders::Orders;
use super::passes::Passes;
use super::phase::Phase;
use crate::dual::{Master, Order, project_by_group};
use crate::memory::{Arena, StoredValue};
use crate::meter::Pass;
use crate::stage::StageObjective;
use crate::target::{IS_LEAN, Real, real};
use crate::techniques::{Part, Techniques};
use crate::trace::recording;
use crate::{Aggregation, Instance};

/// Bounding a partial choice costs about as much as this many complete ones.
const PARTIAL_COST: Real = 6.0;

/// Searches that end within this much work make one pass, and enumerate no trees.
const HEAD_START: u64 = 3_000_000;

/// Where the traversal of orders stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Traversal {
    Fresh,
    /// The present choice is being bounded.
    Bounding,
    /// The present choice is partial and open.
    Open,
    /// Nothing that extends the present choice is still to come.
    Closed,
    Exhausted,
}

pub(super) struct RootBounding<'a> {
    orders: Orders<'a>,
    traversal: Traversal,
    /// For each number of unplaced scenarios, how often bounding was tried and how often it closed.
    record: &'a mut [[u16; 2]],
    /// The batch of open orders: each one's ranking, unplaced scenarios, multipliers and bound.
    rankings: &'a mut [u8],
    unplaced: &'a mut [u16],
    multipliers: &'a mut [Real],
    bounds: &'a mut [StoredValue],
    /// How many orders the batch has.
    pub(super) open: usize,
    /// The bound of the orders that are not yet in a batch.
    pub(super) floor: i128,
    has_one_order: bool,
    /// For each scenario, a score that no tree is under.
    least_scores: &'a mut [i64],
    passes: Part<Passes, { Techniques::PASSES.room() }>,
    /// The work after which enumerating the trees would have been quicker.
    enumeration_work: Part<u64, { Techniques::ENUMERATION.room() }>,
}

impl<'a> RootBounding<'a> {
    #[inline(never)]
    pub(super) fn new(arena: &mut Arena<'a>, problem: &Instance<'_>, floor: i128) -> Self {
        let scenarios = problem.scenarios();
        let batch = arena.cache_size([1, 32, 1024]);
        Self {
            orders: Orders::new(arena, scenarios),
            traversal: Traversal::Fresh,
            record: arena.take(scenarios),
            rankings: arena.take(batch * scenarios),
            unplaced: arena.take(batch),
            multipliers: arena.take(batch * Master::width(problem.graph.scenarios())),
            bounds: arena.take(batch),
            open: 0,
            floor,
            has_one_order: false,
            least_scores: arena.take(scenarios),
            passes: Part::OFF,
            enumeration_work: Part::new(arena.techniques.has(Techniques::ENUMERATION), || {
                enumeration::work(problem, arena.techniques).max(HEAD_START)
            }),
        }
    }

    pub(super) fn restart(&mut self, floor: i128) {
        (self.traversal, self.open, self.floor) = (Traversal::Fresh, 0, floor);
    }

    /// Whether one order holds all trees.
    pub(super) fn has_one_order(&self) -> bool {
        IS_LEAN || self.has_one_order
    }

    /// The least bound of the orders that are still open.
    pub(super) fn bound(&self) -> i128 {
        if self.traversal == Traversal::Exhausted {
            self.least_open_bound().max(self.floor)
        } else {
            self.floor
        }
    }

    pub(super) fn least_open_bound(&self) -> i128 {
        (0..self.open)
            .map(|index| self.bound_of(index))
            .min()
            .unwrap_or(i128::MAX)
    }

    pub(super) fn bound_of(&self, index: usize) -> i128 {
        self.bounds[index].get()
    }

    pub(super) fn raise_bound_of(&mut self, index: usize, bound: i128) {
        self.bounds[index] = StoredValue::new(bound.max(self.bound_of(index)));
    }

    /// Takes the bound that the present choice has reached so far.
    pub(super) fn note_bound(&mut self, bound: i128) {
        if self.has_one_order() {
            self.floor = self.floor.max(bound);
        }
    }

    fn note_in_pass(&mut self, bound: i128) {
        if let Some(passes) = self.passes.get_mut() {
            passes.note(bound);
        }
    }

    pub(super) fn close_order(&mut self, bound: i128) {
        self.note_in_pass(bound);
        let closed = &mut self.record[self.orders.unplaced() - 1][1];
        *closed = closed.saturating_add(1);
        self.traversal = Traversal::Closed;
    }

    /// Whether bounding the present partial choice has paid so far, at its depth.
    fn is_worth_bounding(&mut self) -> bool {
        let [tried, closed] = &mut self.record[self.orders.unplaced() - 1];
        let worth = (Real::from(*closed) + 1.0) * self.orders.extensions()
            > (Real::from(*tried) + 1.0) * PARTIAL_COST;
        if worth && *tried == u16::MAX {
            (*tried, *closed) = (*tried / 2, *closed / 2);
        }
        *tried += u16::from(worth);
        worth
    }

    pub(super) fn begin(&mut self, objective: &StageObjective<'a>) -> Phase {
        self.orders.restart(objective);
        self.record.fill([0; 2]);
        self.passes = Part::new(objective.techniques.has(Techniques::PASSES), || {
            Passes::new(self.orders.extensions())
        });
        self.has_one_order = self.orders.is_complete(objective);
        if self.has_one_order() {
            Phase::NextOrder
        } else {
            Phase::BoundScenario(0)
        }
    }

    /// Finds one scenario's least score. Together these bound a monotone criterion at once, which
    /// is all there is to say until every order has been bounded.
    pub(super) fn bound_scenario(
        &mut self,
        scenario: usize,
        cx: &mut Context<'_, '_, '_>,
    ) -> Pass<Phase> {
        if cx.propagate()?.is_err() {
            return Ok(Phase::EndStage);
        }
        (cx.pricing.prices).set_whole(&cx.incumbents.objective, &|own| i64::from(own == scenario));
        let Ok(cost) = cx.relax()? else {
            return Ok(Phase::EndStage);
        };
        recording!(cx.meter, |record| {
            cx.record_bound();
            record(Step::Least(scenario, cx.pricing.prices.bound(cost)));
        });
        let objective = &cx.incumbents.objective;
        self.least_scores[scenario] = cx
            .pricing
            .prices
            .bound(cost)
            .max((-objective.spread).into()) as i64;
        if scenario + 1 < objective.scenarios() {
            return Ok(Phase::BoundScenario(scenario + 1));
        }
        if objective.criterion.is_monotone() {
            let value = objective.value(self.least_scores, self.orders.candidates);
            self.floor = self.floor.max(value);
        }
        // The orders nearest to the best tree's come first.
        if let Some(best) = cx.incumbents.tree(0) {
            let score = |scenario: u8| objective.score(best.totals, scenario as usize);
            crate::sort::insertion_sort_by(self.orders.candidates, |a, b| score(a) < score(b));
        }
        Ok(Phase::NextOrder)
    }

    /// Whether the search has cost as much as enumerating the trees would.
    #[inline]
    pub(super) fn is_enumeration_due(&self, phase: Phase, cx: &Context<'_, '_, '_>) -> bool {
        // A certificate can only begin a new derivation between two orders.
        let can_begin = || match cx.techniques.has(Techniques::FEW_TREES) {
            true => {
                !matches!(phase, Phase::BeginStage | Phase::Enumerate)
                    && !cx.incumbents.objective.is_ideal()
            }
            false => {
                matches!(phase, Phase::NextOrder | Phase::Backtrack(_)) && !self.has_one_order()
            }
        };
        (self.enumeration_work.get()).is_some_and(|&due| cx.meter.stats.work > due && can_begin())
    }

    /// Gives up the orders, and keeps their bound.
    pub(super) fn abandon(&mut self, cx: &Context<'_, '_, '_>) {
        let reached = self.bound().min(cx.cutoff.pass_value(cx.incumbents) + 1);
        self.restart(self.floor.max(reached));
    }

    /// Writes the choice that places nothing, and `multipliers` for it that bound nothing.
    pub(super) fn load_unplaced(&self, multipliers: &mut [Real], cx: &mut Context<'_, '_, '_>) {
        let order = &mut cx.pricing.order;
        order.ranking.copy_from_slice(self.orders.candidates);
        self.orders.write_groups(order, self.least_scores.len());
        first_multipliers(&cx.incumbents.objective, order, multipliers);
    }

    /// Writes the order that the best tree obeys, and its first `multipliers`.
    pub(super) fn load_best(&self, multipliers: &mut [Real], cx: &mut Context<'_, '_, '_>) {
        let (objective, order) = (&cx.incumbents.objective, &mut cx.pricing.order);
        order.ranking.copy_from_slice(self.orders.candidates);
        if let Some(best) = cx.incumbents.tree(0) {
            let score = |scenario: u8| objective.score(best.totals, scenario as usize);
            crate::sort::insertion_sort_by(order.ranking, |a, b| score(a) > score(b));
        }
        self.orders.write_groups(order, 1);
        first_multipliers(objective, order, multipliers);
    }

    /// Starts the traversal again if a pass has ended, or if it is time for the first.
    pub(super) fn begin_pass_if_due(&mut self, work: u64, cx: &mut Context<'_, '_, '_>) {
        let Some(passes) = self.passes.get_mut() else {
            return;
        };
        let is_exhausted = self.traversal == Traversal::Exhausted;
        if cx.cutoff.is_in_pass() {
            if !is_exhausted || self.open > 0 {
                return;
            }
            self.floor = self.floor.max(passes.reached(cx));
        } else {
            // A lower cutoff helps where it can close a block early, or spare a whole batch its proofs.
            let helps = cx.pricing.order.has_loose() || self.open == self.bounds.len();
            let has_tree = cx.incumbents.best_value().is_some();
            if !(helps && passes.are_wanted && has_tree && work > HEAD_START) || is_exhausted {
                return;
            }
        }
        passes.begin_next(self.floor, cx);
        self.restart(self.floor);
        self.orders.rewind();
        self.record.fill([0; 2]);
    }

    /// Moves the traversal on. Where that leads to a root to bound, writes its first `multipliers`.
    pub(super) fn next_order(
        &mut self,
        multipliers: &mut [Real],
        cx: &mut Context<'_, '_, '_>,
    ) -> Phase {
        let (cutoff, objective) = (cx.final_cutoff(), &cx.incumbents.objective);
        cx.meter.charge(60 * objective.scenarios());
        match self.traversal {
            _ if self.floor > cutoff => return Phase::EndStage,
            _ if self.open == self.bounds.len() => return Phase::BeginRound,
            Traversal::Fresh if self.has_one_order() => {}
            Traversal::Fresh | Traversal::Open if !self.has_one_order() && self.orders.deepen() => {
            }
            Traversal::Closed if !self.has_one_order() && self.orders.advance() => {}
            _ => {
                self.traversal = Traversal::Exhausted;
                return match self.open {
                    0 if cx.cutoff.is_in_pass() => Phase::NextOrder,
                    0 => Phase::EndStage,
                    _ => Phase::BeginRound,
                };
            }
        }
        // The sets of a first group can be priced if their capacities go by size or are in a table.
        let can_bound = match objective.symmetric_weights() {
            Some(weights) if self.orders.is_within_block() => {
                cx.techniques.has(Techniques::PARTIAL_BLOCKS) && self.orders.covers_weights(weights)
            }
            Some(_) => true,
            None => matches!(objective.criterion.aggregation(), Aggregation::Choquet(_)),
        };
        if !(self.orders.is_complete(objective) || (can_bound && self.is_worth_bounding())) {
            self.traversal = Traversal::Open;
            return Phase::NextOrder;
        }
        self.traversal = Traversal::Bounding;
        self.orders.write(&mut cx.pricing.order);
        first_multipliers(objective, &mut cx.pricing.order, multipliers);
        if cx.pricing.order.has_loose() {
            project_by_group(objective, multipliers, &mut cx.pricing.order);
        }
        cx.record_root();
        Phase::EnterNode
    }

    /// The present choice has its best bound, and is still open.
    pub(super) fn keep_open(&mut self, node: &NodeSolver<'_>, cx: &Context<'_, '_, '_>) -> Phase {
        if !self.orders.is_complete(&cx.incumbents.objective) {
            if let Some(ascent) = node.ascent.get().filter(|_| cx.pricing.order.has_loose()) {
                // The scenario in which these trees do worst raises the bound most.
                self.orders.prefer(ascent.sums);
            }
            self.traversal = Traversal::Open;
            return Phase::NextOrder;
        }
        let ranking = &*cx.pricing.order.ranking;
        let (index, scenarios, width) = (self.open, ranking.len(), node.centre.len());
        self.rankings[index * scenarios..][..scenarios].copy_from_slice(ranking);
        self.multipliers[index * width..][..width].copy_from_slice(node.centre);
        self.unplaced[index] = self.orders.unplaced() as u16;
        self.bounds[index] = StoredValue::new(node.bound.max(self.floor));
        self.note_in_pass(node.bound);
        (self.open, self.traversal) = (index + 1, Traversal::Closed);
        Phase::NextOrder
    }

    /// Writes an order of the batch, and its best multipliers.
    pub(super) fn load(&self, index: usize, order: &mut Order<'_>, multipliers: &mut [Real]) {
        debug_assert!(index < self.open);
        let (scenarios, width) = (order.ranking.len(), multipliers.len());
        (order.ranking).copy_from_slice(&self.rankings[index * scenarios..][..scenarios]);
        self.orders.write_groups(order, self.unplaced[index].into());
        multipliers.copy_from_slice(&self.multipliers[index * width..][..width]);
    }
}

/// The capacity that each scenario adds along the order. Scenarios that share a group and are alike
/// share theirs evenly, since totals tend to be balanced.
fn first_multipliers(
    objective: &StageObjective<'_>,
    order: &mut Order<'_>,
    multipliers: &mut [Real],
) {
    multipliers.fill(0.0);
    let mut before = 0;
    objective.along(order.ranking, |rank, capacity| {
        multipliers[order.ranking[rank] as usize] = real(capacity - before) / real(objective.mass);
        before = capacity;
    });
    if objective.symmetric_weights().is_some() || objective.is_leximax() {
        order.for_each_group(|group| {
            let sum: Real = group
                .iter()
                .map(|&scenario| multipliers[scenario as usize])
                .sum();
            (group.iter())
                .for_each(|&scenario| multipliers[scenario as usize] = sum / group.len() as Real);
        });
    }
}
