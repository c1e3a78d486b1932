//! The search as a machine that takes one small step at a time.
//!
//! Each stage of the criterion first *surveys* the orders of the scenarios, of which a convex one
//! has only one, and bounds each. Those that stay open are then searched in *rounds* under a
//! rising cutoff, depth first, *node* by node.

use core::num::NonZeroU64;

use super::branching::Branching;
use super::improve::Effort;
use super::node::Node;
use super::rounds::{Purpose, Rounds};
use super::sharing::Role;
use super::survey::Survey;
use crate::bound::{Master, Order, Prices};
use crate::goal::{Goal, Stage};
use crate::judge::Judge;
use crate::memory::{Arena, Room};
use crate::meter::{Meter, Pass};
use crate::settings::GAP_BITS;
use crate::space::{Mark, Shape, Space};
use crate::target::{Real, real};
use crate::{Problem, Settings};

/// What the next step does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    BeginStage,
    /// Bounds one scenario's total alone.
    Probe(usize),
    NextOrder,
    BeginRound,
    /// Chooses the graph of local search.
    Focus,
    /// Reduces the whole space at a surveyed order's multipliers.
    Narrow(Purpose),
    /// Applies the optimality conditions; counts its steps.
    DropDominated(usize),
    EnterNode,
    Pivot,
    Relax,
    /// Improves the multipliers without the LP; counts its steps.
    Ascend(usize),
    Split,
    /// Bounds the node by the space's own means.
    Tighten {
        is_new: bool,
    },
    /// The present node holds nothing more of use.
    Backtrack,
    /// Halves that were given away may be unfinished.
    Wait,
    Finished,
}

pub(super) struct Driver<'a> {
    pub(super) phase: Phase,
    pub(super) settings: Settings,
    pub(super) judge: Judge<'a>,
    pub(super) master: Master<'a>,
    pub(super) prices: Prices<'a>,
    pub(super) order: Order<'a>,
    pub(super) node: Node<'a>,
    pub(super) survey: Survey<'a>,
    pub(super) rounds: Rounds,
    pub(super) branching: Branching<'a>,
    /// The totals of the last cheapest member.
    pub(super) totals: &'a mut [i64],
    /// The space that every round and order starts from.
    pub(super) base: Mark,
    /// The bound on the criterion's value, once its stage is over.
    value_bound: Option<i128>,
    proved: bool,
    /// About how much a link costs, which is the LP's unit.
    pub(super) unit: Real,
    pub(super) effort: Effort,
    pub(super) role: Role,
    /// While a rank of leximax lists its ties too, the work at which it gives that up.
    pub(super) lists_ties_until: Option<NonZeroU64>,
}

impl<'a> Driver<'a> {
    #[inline(never)]
    pub(super) fn new(
        arena: &mut Arena<'a>,
        problem: &Problem<'a>,
        settings: Settings,
        shape: Shape,
    ) -> Self {
        let scenarios = problem.graph().scenarios();
        let (unit, totals) = (typical_cost(problem), arena.take(scenarios));
        let floor = Goal::new(&mut Arena::new(&mut [], Room::Least), problem).trivial_bound();
        Self {
            phase: Phase::BeginStage,
            settings,
            judge: Judge::new(arena, problem, settings.best),
            master: Master::new(arena, scenarios, shape.items),
            prices: Prices::new(arena, problem, shape.headroom),
            order: Order::new(arena, scenarios),
            node: Node::new(arena, scenarios),
            survey: Survey::new(arena, scenarios, floor),
            rounds: Rounds::default(),
            branching: Branching::new(arena, shape, scenarios),
            totals,
            base: Mark::default(),
            value_bound: None,
            proved: false,
            unit,
            effort: Effort::default(),
            role: Role::Alone,
            lists_ties_until: None,
        }
    }

    /// Takes a driver's memory, in a stack frame that ends with it.
    #[inline(never)]
    pub(super) fn measure(
        arena: &mut Arena<'a>,
        problem: &Problem<'a>,
        settings: Settings,
        shape: Shape,
    ) {
        Self::new(arena, problem, settings, shape);
    }

    pub(super) fn is_finished(&self) -> bool {
        self.phase == Phase::Finished
    }

    pub(super) fn is_proved(&self) -> bool {
        self.proved
    }

    pub(super) fn step(&mut self, space: &mut dyn Space, meter: &mut Meter<'_>) -> Pass {
        meter.charge(100);
        if self.is_time_to_improve(space, meter) {
            self.improve(space, meter);
            return Ok(());
        }
        if self
            .lists_ties_until
            .take_if(|until| meter.stats.work > until.get())
            .is_some()
        {
            self.survey.restart(self.judge.goal.trivial_bound());
            self.phase = self.begin_stage(space, meter);
            return Ok(());
        }
        self.phase = match self.phase {
            Phase::BeginStage => {
                self.plan_ties(meter);
                self.begin_stage(space, meter)
            }
            Phase::Probe(scenario) => self.probe(scenario, space, meter)?,
            Phase::NextOrder => self.next_order(space, meter),
            Phase::BeginRound => self.begin_round(space, meter),
            Phase::Focus => self.focus(space, meter)?,
            Phase::Ascend(step) => self.ascend(step, space, meter)?,
            Phase::Narrow(purpose) => self.narrow(purpose, space, meter)?,
            Phase::DropDominated(done) => self.drop_dominated(done, space, meter)?,
            Phase::EnterNode => self.enter_node(space, meter)?,
            Phase::Pivot => self.pivot(space, meter),
            Phase::Relax => self.relax(space, meter)?,
            Phase::Split => self.split(space, meter)?,
            Phase::Tighten { is_new } => self.tighten(is_new, space, meter)?,
            Phase::Backtrack => self.backtrack(space, meter),
            Phase::Wait | Phase::Finished => self.phase,
        };
        Ok(())
    }

    /// A rank of leximax that also lists the trees that tie on it has met every better tree, and so
    /// settles all later ranks at once. Ties can be countless, so this is tried now and then, for
    /// a few times the work of the last stage.
    fn plan_ties(&mut self, meter: &Meter<'_>) {
        if matches!(self.judge.goal.stage, Stage::Rank(rank) if rank.is_power_of_two()) {
            let allowance = 3 * self.search_work(meter) + 3_000_000;
            self.lists_ties_until = NonZeroU64::new(meter.stats.work + allowance);
        }
    }

    fn begin_stage(&mut self, space: &mut dyn Space, meter: &mut Meter<'_>) -> Phase {
        space.reset(meter);
        space.renumber();
        self.base = space.mark();
        self.master.clear(space.items(), self.unit);
        self.branching.forget();
        self.rounds = Rounds::default();
        self.effort = Effort::starting_at(meter.stats.work);
        self.begin_survey()
    }

    /// All orders are searched: no tree that is not kept is within the final cutoff.
    pub(super) fn end_stage(&mut self) -> Phase {
        let reached = self.survey.floor.max(self.final_cutoff() + 1);
        let complete = self
            .judge
            .incumbent()
            .is_none_or(|incumbent| incumbent <= reached);
        if self.judge.goal.stage == Stage::Value {
            self.value_bound = Some(reached);
        }
        if complete && self.lists_ties_until.is_none() && self.judge.next_stage() {
            self.survey.restart(self.judge.goal.trivial_bound());
            return Phase::BeginStage;
        }
        self.proved = complete;
        Phase::Finished
    }

    /// A tree with a greater value is of no use, or within the gap of one that is kept.
    #[inline]
    pub(super) fn final_cutoff(&self) -> i128 {
        let Some(incumbent) = self.judge.incumbent() else {
            return self.judge.goal.value_range();
        };
        if self.settings.gap == 0 || self.judge.goal.stage != Stage::Value {
            return incumbent - i128::from(self.lists_ties_until.is_none());
        }
        // Exact, so that a better incumbent never has a higher cutoff.
        let (size, gap) = (incumbent.abs(), i128::from(self.settings.gap));
        let (high, low) = (size >> GAP_BITS, size & ((1 << GAP_BITS) - 1));
        incumbent - 1 - high * gap - ((low * gap) >> GAP_BITS)
    }

    /// The cutoff of the present round.
    #[inline]
    pub(super) fn cutoff(&self) -> i128 {
        self.rounds
            .cutoff
            .map_or(self.final_cutoff(), |round| round.min(self.final_cutoff()))
    }

    /// No tree that is not kept has a lower value in this stage.
    pub(super) fn stage_bound(&self) -> i128 {
        // Whatever has been dropped was over the cutoff of its time, and these only fall.
        self.survey
            .bound()
            .min(self.final_cutoff() + 1)
            .max(self.survey.floor)
    }

    /// No tree has a lower value.
    pub(super) fn bound(&self) -> i128 {
        let goal = &self.judge.goal;
        let bound = match (self.value_bound, goal.stage) {
            (Some(bound), _) => bound,
            (None, Stage::Ideal(_)) if goal.criterion.is_monotone() => 0,
            (None, Stage::Ideal(_)) => -i128::from(goal.criterion.mass()) * i128::from(goal.spread),
            (None, _) => self.stage_bound(),
        };
        self.judge
            .best_value()
            .map_or(bound, |value| bound.min(value))
    }
}

/// The median, over a few links, of how far each one's costs are from the next one's.
fn typical_cost(problem: &Problem<'_>) -> Real {
    const SAMPLES: usize = 15;
    let graph = problem.graph();
    let (links, scenarios) = (graph.links(), graph.scenarios());
    let mut sample = heapless::Vec::<i64, SAMPLES>::new();
    for link in (1..links).step_by(links / SAMPLES + 1) {
        let apart = |scenario| (graph.cost(link, scenario) - graph.cost(link - 1, scenario)).abs();
        if let Some(distance @ 1..) = (0..scenarios).map(apart).max() {
            let _ = sample.push(distance);
        }
    }
    crate::sort::sort_integers(&mut sample);
    sample
        .get(sample.len() / 2)
        .map_or(1.0, |&distance| real(distance))
}
