//! Bounding each order of the scenarios, and collecting those that stay open for the rounds.

use super::driver::{Driver, Phase};
use super::orders::Orders;
use crate::Aggregation;
use crate::bound::Master;
use crate::memory::{Arena, StoredValue};
use crate::meter::{Meter, Pass};
use crate::space::Space;
use crate::target::{IS_DEVICE, Real, real};

/// Bounding a partial choice costs about as much as this many complete ones.
const PARTIAL_COST: Real = 6.0;

/// Where the listing of orders stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Listing {
    Fresh,
    /// The present choice is being bounded.
    Bounding,
    /// The present choice is partial and open.
    Open,
    /// Nothing that extends the present choice is still to be listed.
    Closed,
    Exhausted,
}

pub(super) struct Survey<'a> {
    orders: Orders<'a>,
    listing: Listing,
    /// For each number of unplaced scenarios, how often bounding was tried and how often it closed.
    record: &'a mut [[u16; 2]],
    /// The batch of open orders: each one's ranking, unplaced scenarios, multipliers and bound.
    rankings: &'a mut [u8],
    unplaced: &'a mut [u16],
    multipliers: &'a mut [Real],
    bounds: &'a mut [StoredValue],
    pub(super) batch: usize,
    /// The bound of the orders that are not yet in a batch.
    pub(super) floor: i128,
    is_single: bool,
    /// For each scenario, a score that no tree is under.
    least_scores: &'a mut [i64],
}

impl<'a> Survey<'a> {
    #[inline(never)]
    pub(super) fn new(arena: &mut Arena<'a>, scenarios: usize, floor: i128) -> Self {
        let batch = arena.choose(1, if IS_DEVICE { 32 } else { 1024 });
        Self {
            orders: Orders::new(arena, scenarios),
            listing: Listing::Fresh,
            record: arena.take(scenarios),
            rankings: arena.take(batch * scenarios),
            unplaced: arena.take(batch),
            multipliers: arena.take(batch * Master::width(scenarios)),
            bounds: arena.take(batch),
            batch: 0,
            floor,
            is_single: false,
            least_scores: arena.take(scenarios),
        }
    }

    pub(super) fn restart(&mut self, floor: i128) {
        (self.listing, self.batch, self.floor) = (Listing::Fresh, 0, floor);
    }

    /// Whether one order holds all trees.
    pub(super) fn is_single(&self) -> bool {
        self.is_single
    }

    /// The least bound of the orders that are still open.
    pub(super) fn bound(&self) -> i128 {
        if self.listing == Listing::Exhausted {
            self.batch_bound().max(self.floor)
        } else {
            self.floor
        }
    }

    pub(super) fn batch_bound(&self) -> i128 {
        (0..self.batch)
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
        if self.is_single {
            self.floor = self.floor.max(bound);
        }
    }

    pub(super) fn close_order(&mut self) {
        let closed = &mut self.record[self.orders.unplaced() - 1][1];
        *closed = closed.saturating_add(1);
        self.listing = Listing::Closed;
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
}

impl Driver<'_> {
    pub(super) fn begin_survey(&mut self) -> Phase {
        let survey = &mut self.survey;
        survey.orders.restart(&self.judge.goal);
        survey.record.fill([0; 2]);
        survey.is_single = survey.orders.is_complete(&self.judge.goal);
        if survey.is_single {
            Phase::NextOrder
        } else {
            Phase::Probe(0)
        }
    }

    /// Finds one scenario's least score. Together these bound a monotone criterion at once, which
    /// is all there is to say until every order has been bounded.
    pub(super) fn probe(
        &mut self,
        scenario: usize,
        space: &mut dyn Space,
        meter: &mut Meter<'_>,
    ) -> Pass<Phase> {
        if !space.enter(meter)? {
            return Ok(self.end_stage());
        }
        self.prices.set_single(&self.judge.goal, scenario);
        let Some(cost) = self.relax_at_prices(space, meter)? else {
            return Ok(self.end_stage());
        };
        let (goal, survey) = (&self.judge.goal, &mut self.survey);
        survey.least_scores[scenario] = self.prices.bound(cost).max((-goal.spread).into()) as i64;
        if scenario + 1 < goal.scenarios() {
            return Ok(Phase::Probe(scenario + 1));
        }
        if goal.criterion.is_monotone() {
            let value = goal.value(survey.least_scores, survey.orders.candidates);
            survey.floor = survey.floor.max(value);
        }
        // The orders nearest to the best tree's come first.
        if let Some(best) = self.judge.tree(0) {
            let score = |scenario: u8| goal.score(best.totals, scenario as usize);
            crate::sort::insertion_sort_by(survey.orders.candidates, |a, b| score(a) < score(b));
        }
        Ok(Phase::NextOrder)
    }

    pub(super) fn next_order(&mut self, space: &mut dyn Space, meter: &mut Meter<'_>) -> Phase {
        let cutoff = self.final_cutoff();
        let (goal, survey) = (&self.judge.goal, &mut self.survey);
        meter.charge(60 * goal.scenarios());
        match survey.listing {
            _ if survey.floor > cutoff => return self.end_stage(),
            _ if survey.batch == survey.bounds.len() => return Phase::BeginRound,
            Listing::Fresh if survey.is_single => {}
            Listing::Fresh | Listing::Open => survey.orders.deepen(),
            Listing::Closed if survey.orders.advance() => {}
            _ => {
                survey.listing = Listing::Exhausted;
                return if survey.batch == 0 {
                    self.end_stage()
                } else {
                    Phase::BeginRound
                };
            }
        }
        // The sets of a first group can be priced if their capacities go by size or are listed.
        let can_bound = goal.symmetric_weights().is_some()
            || matches!(goal.criterion.aggregation(), Aggregation::Choquet(_));
        if !(survey.orders.is_complete(goal) || (can_bound && survey.is_worth_bounding())) {
            survey.listing = Listing::Open;
            return Phase::NextOrder;
        }
        survey.listing = Listing::Bounding;
        survey.orders.write(&mut self.order);
        if self.rounds.cutoff.take().is_some() {
            self.return_to_base(space);
        }
        self.start_multipliers();
        Phase::EnterNode
    }

    /// The capacity that each scenario adds along the order. Scenarios that share a group and
    /// are alike share theirs evenly, since totals tend to be balanced.
    fn start_multipliers(&mut self) {
        let (goal, centre) = (&self.judge.goal, &mut *self.node.centre);
        centre.fill(0.0);
        let mut before = 0;
        goal.along(self.order.ranking, |rank, capacity| {
            centre[self.order.ranking[rank] as usize] = real(capacity - before) / real(goal.mass);
            before = capacity;
        });
        if goal.symmetric_weights().is_some() || !goal.settled.is_empty() && !goal.is_ideal() {
            self.order.for_each_group(|group| {
                let sum: Real = group
                    .iter()
                    .map(|&scenario| centre[scenario as usize])
                    .sum();
                group
                    .iter()
                    .for_each(|&scenario| centre[scenario as usize] = sum / group.len() as Real);
            });
        }
    }

    /// The present choice has its best bound, and is still open.
    pub(super) fn end_surveyed_node(&mut self) -> Phase {
        let survey = &mut self.survey;
        if !survey.orders.is_complete(&self.judge.goal) {
            survey.listing = Listing::Open;
            return Phase::NextOrder;
        }
        let (index, scenarios, width) = (
            survey.batch,
            self.order.ranking.len(),
            self.node.centre.len(),
        );
        survey.rankings[index * scenarios..][..scenarios].copy_from_slice(self.order.ranking);
        survey.multipliers[index * width..][..width].copy_from_slice(self.node.centre);
        survey.unplaced[index] = survey.orders.unplaced() as u16;
        survey.bounds[index] = StoredValue::new(self.node.bound.max(survey.floor));
        (survey.batch, survey.listing) = (index + 1, Listing::Closed);
        Phase::NextOrder
    }

    /// Makes an order of the batch the present one, with its multipliers as the centre.
    pub(super) fn load_order(&mut self, index: usize) {
        let (scenarios, width) = (self.order.ranking.len(), self.node.centre.len());
        self.order
            .ranking
            .copy_from_slice(&self.survey.rankings[index * scenarios..][..scenarios]);
        let unplaced = self.survey.unplaced[index].into();
        self.survey.orders.write_groups(&mut self.order, unplaced);
        self.node
            .centre
            .copy_from_slice(&self.survey.multipliers[index * width..][..width]);
    }
}
