//! One node: find the best multipliers, reduce the space with them, and split it.

use super::driver::{Driver, Phase};
use super::sharing::Role;
use crate::bound::{ASCENT_STEPS, Master, ascend};
use crate::goal::Stage;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::space::Space;
use crate::target::{IS_DEVICE, Real, wide_real};

/// The LP is left once it can raise the bound by no more than this part of the slack.
const TOLERANCE: Real = 0.03;
/// The same for the survey, whose multipliers serve every round.
const SURVEY_TOLERANCE: Real = 0.001;
/// How far a query stays at the best multipliers so far. The LP's own swing widely.
const SMOOTHING: Real = 0.5;
/// The first toll on a parent's trees, in its slack, and its growth while they stay in the mix.
const TOLL: Real = 3.0;
/// The work after which a step stops pivoting.
const PIVOTING_WORK: u64 = 60_000;

pub(super) struct Node<'a> {
    /// The multipliers of the next relaxation.
    pub(super) query: &'a mut [Real],
    /// The best multipliers of this node, or before there are any, of its parent.
    pub(super) centre: &'a mut [Real],
    /// The centre's height in the LP's terms, once this node has measured it.
    height: Option<Real>,
    /// The centre's slack, in the unit of values.
    slack: Real,
    /// No tree of this node has a lower value.
    pub(super) bound: i128,
    /// The cost of the last relaxation, if that was at the centre and the space is as it left it.
    cost_at_centre: Option<i128>,
    has_basis: bool,
    /// Whether the LP holds the basis of the next node's parent.
    inherits: bool,
    toll: Real,
    /// Whether the last query was the LP's own duals.
    was_exact: bool,
    /// Pivots since the last relaxation, and relaxations in this node.
    pivots: usize,
    relaxations: usize,
}

impl<'a> Node<'a> {
    #[inline(never)]
    pub(super) fn new(arena: &mut Arena<'a>, scenarios: usize) -> Self {
        Self {
            query: arena.take(Master::width(scenarios)),
            centre: arena.take(Master::width(scenarios)),
            height: None,
            slack: 0.0,
            bound: 0,
            cost_at_centre: None,
            has_basis: false,
            inherits: false,
            toll: 0.0,
            was_exact: false,
            pivots: 0,
            relaxations: 0,
        }
    }
}

impl Driver<'_> {
    pub(super) fn enter_node(
        &mut self,
        space: &mut dyn Space,
        meter: &mut Meter<'_>,
    ) -> Pass<Phase> {
        // The roots of regret's first stages are mostly one run of Kruskal each.
        let counts = self.rounds.cutoff.is_some() || !self.judge.goal.is_ideal();
        if counts && meter.stats.nodes >= self.settings.node_limit {
            return Ok(Phase::Finished);
        }
        let has_trees = space.enter(meter)?;
        meter.stats.nodes += u64::from(counts);
        let inherits = core::mem::take(&mut self.node.inherits) && !self.master.is_worn();
        if !has_trees {
            return Ok(Phase::Backtrack);
        }
        self.master.enter(space, self.cutoff(), meter);
        let node = &mut self.node;
        (node.height, node.cost_at_centre, node.bound) = (None, None, i128::MIN);
        (node.pivots, node.relaxations, node.was_exact) = (0, 0, false);
        node.toll = TOLL * node.slack.max(1.0);
        if inherits {
            self.master.bar(&self.judge.goal, space, node.toll);
        } else {
            self.master.drop_basis();
        }
        // The survey's first multipliers are exact for many orders, so they are tried at once.
        node.has_basis = inherits
            || (self.rounds.cutoff.is_some()
                && self
                    .master
                    .start(&self.judge.goal, &mut self.order, node.centre));
        node.query.copy_from_slice(node.centre);
        Ok(if node.has_basis {
            Phase::Pivot
        } else {
            Phase::Relax
        })
    }

    /// Solves the LP over the known trees, and chooses the next query from its duals.
    pub(super) fn pivot(&mut self, space: &dyn Space, meter: &mut Meter<'_>) -> Phase {
        let (goal, node) = (&self.judge.goal, &mut self.node);
        let scenarios = goal.scenarios();
        let pause = meter.stats.work + PIVOTING_WORK;
        // These limits only end an LP that cycles.
        let most = 30 * scenarios + 50;
        let pivots = self.master.optimise(
            goal,
            &mut self.order,
            &self.prices,
            most - node.pivots,
            pause,
            meter,
        );
        node.pivots += pivots;
        let is_slow = node.pivots > 6 * scenarios + 20;
        if is_slow && !IS_DEVICE && goal.convex_weights().is_some() {
            node.query.copy_from_slice(node.centre);
            // A parent's multipliers are close already, and need only the short steps.
            return Phase::Ascend(self.rounds.cutoff.map_or(0, |_| ASCENT_STEPS / 2));
        }
        if pivots > 0 && meter.stats.work >= pause {
            return Phase::Pivot;
        }
        let stalled = node.pivots == 0 && node.height.is_some();
        let tolerance = if self.rounds.cutoff.is_some() {
            TOLERANCE
        } else {
            SURVEY_TOLERANCE
        };
        let converged = node
            .height
            .is_some_and(|height| self.master.height(goal) - height <= tolerance * node.slack);
        let settled = converged || (stalled && node.was_exact);
        if settled && node.relaxations < most && self.master.uses_barred() {
            node.toll *= TOLL;
            // Counted several times, so that the toll stays finite.
            (node.relaxations, node.was_exact) = (node.relaxations + most / 16, false);
            self.master.bar(goal, space, node.toll);
            return Phase::Pivot;
        }
        if settled || node.relaxations >= most {
            return self.end_bounding();
        }
        node.was_exact = stalled || (self.rounds.cutoff.is_none() && node.relaxations == 1);
        let smoothing = if node.was_exact { 0.0 } else { SMOOTHING };
        let duals = &self.master.duals()[..scenarios];
        for ((query, &centre), &dual) in node.query.iter_mut().zip(&*node.centre).zip(duals) {
            *query = dual + smoothing * (centre - dual);
        }
        Phase::Relax
    }

    /// The node has its best multipliers.
    fn end_bounding(&mut self) -> Phase {
        if self.rounds.cutoff.is_some() {
            Phase::Split
        } else {
            self.end_surveyed_node()
        }
    }

    /// Takes one subgradient step, in place of an LP that is too slow.
    pub(super) fn ascend(
        &mut self,
        step: usize,
        space: &mut dyn Space,
        meter: &mut Meter<'_>,
    ) -> Pass<Phase> {
        if self.relax(space, meter)? == Phase::Backtrack {
            return Ok(Phase::Backtrack);
        }
        if step + 1 == ASCENT_STEPS {
            return Ok(self.end_bounding());
        }
        meter.charge(4 * self.order.arranging_work(&self.judge.goal));
        ascend(
            &self.judge.goal,
            self.totals,
            step,
            self.node.query,
            self.order.ranking,
        );
        Ok(Phase::Ascend(step + 1))
    }

    /// Finds the cheapest member at the query, and gives it to the LP.
    pub(super) fn relax(&mut self, space: &mut dyn Space, meter: &mut Meter<'_>) -> Pass<Phase> {
        self.node.cost_at_centre = None;
        let Some(cost) = self.relax_at_query(space, meter)? else {
            return Ok(Phase::Backtrack);
        };
        let cutoff = self.cutoff();
        let (goal, node) = (&self.judge.goal, &mut self.node);
        let slack = self.prices.slack(goal, &self.order, cost, cutoff);
        let slot = self.master.add(goal, space, self.totals);
        let height = self.master.height_of(goal, &self.order, slot, node.query);
        // The prices of a later rank of leximax bound the first rank's score, not its own.
        if self.rounds.cutoff.is_none() && !matches!(goal.stage, Stage::Rank(_)) {
            node.bound = node.bound.max(self.prices.bound(cost));
            self.survey.note_bound(node.bound);
        }
        // Sound: no tree here is cheaper than `cost`, and none within the cutoff is that dear.
        if slack < 0 {
            self.branching.learn(height);
            return Ok(Phase::Backtrack);
        }
        if node.height.is_none_or(|best| height >= best) {
            node.centre.copy_from_slice(node.query);
            (node.height, node.cost_at_centre) = (Some(height), Some(cost));
            node.slack = self.prices.as_value(slack);
            // While several trees are wanted, the survey's cutoff says nothing of how close it must get.
            if let Some(best) = self
                .judge
                .stage_best()
                .filter(|&best| best < cutoff && node.bound > i128::MIN)
            {
                node.slack = node.slack.min(wide_real(best - node.bound).max(1.0));
            }
        }
        if !node.has_basis {
            node.has_basis = self.master.start(goal, &mut self.order, node.query);
        }
        (node.pivots, node.relaxations) = (0, node.relaxations + 1);

        Ok(Phase::Pivot)
    }

    /// Sets the prices from the query and returns the least cost, if the space has a member.
    pub(super) fn relax_at_query(
        &mut self,
        space: &mut dyn Space,
        meter: &mut Meter<'_>,
    ) -> Pass<Option<i128>> {
        let goal = &self.judge.goal;
        meter.charge(3 * self.order.arranging_work(goal) + 250 * goal.scenarios());
        self.prices
            .set(goal, &mut self.order, &self.node.query[..goal.scenarios()]);
        self.relax_at_prices(space, meter)
    }

    pub(super) fn relax_at_prices(
        &mut self,
        space: &mut dyn Space,
        meter: &mut Meter<'_>,
    ) -> Pass<Option<i128>> {
        let relaxed = space.relax(&self.prices, self.totals, meter)?;
        let goal = &self.judge.goal;
        let is_hopeless = |cost| {
            self.judge.incumbent().is_some_and(|incumbent| {
                self.prices.least_value(goal, cost, self.totals) >= incumbent
            })
        };
        if relaxed.is_some_and(|relaxed| relaxed.allowed && !is_hopeless(relaxed.cost)) {
            meter.charge(goal.scenarios() * (100 + 3 * goal.scenarios()));
            self.judge
                .consider(self.totals, &|links| space.write_links(links));
        }
        Ok(relaxed.map(|relaxed| relaxed.cost))
    }

    /// Directly after a relaxation of this `cost`, drops the trees that it shows to be over
    /// `cutoff`. False if that is all of them.
    pub(super) fn reduce(
        &mut self,
        cost: i128,
        cutoff: i128,
        space: &mut dyn Space,
        meter: &mut Meter<'_>,
    ) -> Pass<bool> {
        let goal = &self.judge.goal;
        self.prices.arrange(goal, &mut self.order);
        let slack = self.prices.slack(goal, &self.order, cost, cutoff)
            - self.prices.rounding_gain(goal, &self.order, cutoff);
        meter.charge(4000);
        if slack >= 0 {
            space.reduce(slack, meter)?;
        }
        Ok(slack >= 0)
    }

    /// Reduces the space at the best multipliers, and goes into one half of what is left.
    pub(super) fn split(&mut self, space: &mut dyn Space, meter: &mut Meter<'_>) -> Pass<Phase> {
        let cost = if let Some(cost) = self.node.cost_at_centre.take() {
            Some(cost)
        } else {
            self.node.query.copy_from_slice(self.node.centre);
            self.relax_at_query(space, meter)?
        };
        let has_trees = match cost {
            Some(cost) => self.reduce(cost, self.cutoff(), space, meter)?,
            None => false,
        };
        let height = self.node.height.unwrap_or_default();
        self.branching.learn(height);
        if !has_trees {
            return Ok(Phase::Backtrack);
        }
        if self.rounds.is_tight && space.should_tighten() {
            return Ok(Phase::Tighten { is_new: true });
        }
        let suggested = self.branching.suggest(&self.master, space, meter);
        Ok(match space.split(suggested) {
            Some(split) => {
                self.master.save(self.branching.depth());
                // An LP that did not settle has a basis that is not worth keeping.
                self.node.inherits = !self.master.uses_barred();
                self.branching
                    .descend(split, height, self.node.centre, space);
                Phase::EnterNode
            }
            None => Phase::Backtrack,
        })
    }

    pub(super) fn backtrack(&mut self, space: &mut dyn Space, meter: &Meter<'_>) -> Phase {
        if self.rounds.cutoff.is_none() {
            self.survey.close_order();
            Phase::NextOrder
        } else if self.role == Role::Alone
            && (self.starts_tightening(space, meter) || self.should_abandon_round())
        {
            self.branching.clear();
            Phase::BeginRound
        } else if self.branching.next_half(self.node.centre, space) {
            self.node.inherits = self.master.restore(self.branching.depth());
            Phase::EnterNode
        } else {
            self.end_halves(meter)
        }
    }
}
