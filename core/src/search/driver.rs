//! Owns the parts of the search, hands each step to the one whose phase it is, and moves from one
//! stage of the criterion to the next.

use super::context::Context;
use super::cutoff::{Cutoff, Mode};
use super::heuristic::HeuristicBudget;
use super::node::NodeSolver;
use super::phase::{Phase, Role};
use super::pricing::Pricing;
use super::root_bounding::RootBounding;
use super::rounds::{Parts, Rounds};
use super::short_ascent::ShortAscent;
use super::ties::TieBudget;
use super::{enumeration, strong_bound};
use crate::domain::Formulation;
use crate::domain::roles::Dimensions;
use crate::incumbents::Incumbents;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::stage::Stage;
use crate::target::IS_LEAN;
use crate::trace::recording;
use crate::{Instance, Techniques};

/// How far a search goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limits {
    pub(crate) gap: u64,
    pub(crate) node_limit: u64,
    pub(crate) best: usize,
}

pub(crate) struct Driver<'a> {
    pub(crate) techniques: Techniques,
    pub(super) phase: Phase,
    pub(crate) incumbents: Incumbents<'a>,
    pub(super) cutoff: Cutoff,
    pub(super) pricing: Pricing<'a>,
    pub(super) node: NodeSolver<'a>,
    pub(super) root: RootBounding<'a>,
    pub(super) rounds: Rounds,
    heuristic: HeuristicBudget,
    ties: TieBudget,
    pub(super) role: Role,
    pub(super) node_limit: u64,
    /// The lower bound on the criterion's value, once its stage is over.
    value_bound: Option<i128>,
    is_proved: bool,
}

impl<'a> Driver<'a> {
    #[inline(never)]
    pub(crate) fn new(
        arena: &mut Arena<'a>,
        problem: &Instance<'a>,
        limits: Limits,
        dimensions: Dimensions,
    ) -> Self {
        let incumbents = Incumbents::new(arena, problem, limits.best);
        let floor = incumbents.objective.trivial_bound();
        Self {
            techniques: arena.techniques,
            phase: Phase::BeginStage,
            incumbents,
            cutoff: Cutoff {
                mode: Mode::RootBounding,
                pass: i128::MAX,
                gap: limits.gap,
            },
            pricing: Pricing::new(arena, problem, dimensions.headroom),
            node: NodeSolver::new(arena, problem, dimensions),
            root: RootBounding::new(arena, problem, floor),
            rounds: Rounds::default(),
            heuristic: HeuristicBudget::default(),
            ties: TieBudget::default(),
            role: Role::Alone,
            node_limit: limits.node_limit,
            value_bound: None,
            is_proved: false,
        }
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.phase == Phase::Finished
    }

    pub(crate) fn is_waiting(&self) -> bool {
        self.phase == Phase::Wait
    }

    pub(crate) fn is_proved(&self) -> bool {
        self.is_proved
    }

    pub(crate) fn step(
        &mut self,
        formulation: &mut Formulation<'a>,
        meter: &mut Meter<'_>,
    ) -> Pass {
        meter.charge(100);
        let cx = &mut Context {
            techniques: self.techniques,
            incumbents: &mut self.incumbents,
            cutoff: &mut self.cutoff,
            pricing: &mut self.pricing,
            formulation,
            meter,
        };
        let is_enumerating = Techniques::ENUMERATION.is_built() && self.phase == Phase::Enumerate;
        if !is_enumerating && self.heuristic.is_due(cx) {
            self.heuristic.improve(cx);
            return Ok(());
        }
        let rounds = &mut self.rounds;
        let parts = &mut Parts {
            root: &mut self.root,
            node: &mut self.node,
            heuristic: &mut self.heuristic,
        };
        let gives_up_ties = !is_enumerating && self.ties.gives_up(cx);
        let next = match self.phase {
            _ if gives_up_ties => {
                parts.root.restart(cx.incumbents.objective.trivial_bound());
                begin_stage(rounds, parts, cx)
            }
            Phase::BeginStage => {
                self.ties.plan(parts.heuristic.search_work(cx.meter), cx);
                begin_stage(rounds, parts, cx)
            }
            Phase::BoundScenario(_) if IS_LEAN => unreachable!(),
            Phase::BoundScenario(scenario) => parts.root.bound_scenario(scenario, cx)?,
            phase if self.role == Role::Alone && parts.root.is_enumeration_due(phase, cx) => {
                begin_enumeration(rounds, parts, cx)
            }
            // These let the compiler drop the phases that the build has no technique for.
            Phase::Enumerate if !Techniques::ENUMERATION.is_built() => unreachable!(),
            Phase::Ascend if !ShortAscent::USERS.is_built() => unreachable!(),
            Phase::Focus if !Techniques::NEIGHBOURHOODS.is_built() => unreachable!(),
            Phase::Subgradient(_) if !Techniques::SUBGRADIENT.is_built() => unreachable!(),
            Phase::List if !Techniques::LISTING.is_built() => unreachable!(),
            Phase::Enumerate => enumeration::step(parts.node, self.node_limit, cx)?,
            Phase::Ascend => parts.node.ascend(cx)?,
            Phase::NextOrder => next_order(rounds, parts, cx),
            Phase::BeginRound => rounds.begin(parts, cx),
            Phase::Focus => parts.heuristic.focus(parts.node.centre, cx)?,
            Phase::FixAtRoot(scope) => rounds.fix_at_root(scope, parts, cx)?,
            Phase::Dominance(done) => rounds.fix_by_dominance(done, parts, cx)?,
            Phase::EnterNode
                if self.role == Role::Alone
                    && !cx.cutoff.is_root_bounding()
                    && rounds.turns_to_strong_bound(parts, cx) =>
            {
                parts.node.branching.clear();
                Phase::BeginRound
            }
            Phase::EnterNode => parts.node.enter(self.node_limit, cx)?,
            Phase::Pivot => parts.node.pivot(cx),
            Phase::Relax => parts.node.relax(cx)?,
            Phase::Subgradient(step) => parts.node.subgradient(step, cx)?,
            Phase::Branch => {
                let heuristic = (self.role == Role::Alone).then_some(&mut *parts.heuristic);
                (parts.node).branch(rounds.strong_bound.is_on(), heuristic, cx)?
            }
            Phase::List => parts.node.list(cx),
            Phase::StrongBound { is_new } => strong_bound::step(is_new, rounds, parts, cx)?,
            Phase::Backtrack(_) => backtrack(self.role, rounds, parts, cx),
            Phase::Wait | Phase::EndStage | Phase::Finished => self.phase,
        };
        if matches!(self.phase, Phase::Relax | Phase::Subgradient(_)) && !gives_up_ties {
            parts.root.note_bound(parts.node.bound);
        }
        self.phase = match next {
            Phase::Branch if cx.cutoff.is_root_bounding() => parts.root.keep_open(parts.node, cx),
            Phase::EndStage => self.end_stage(),
            next => next,
        };
        Ok(())
    }

    /// All orders are searched: no tree that is not kept is within the final cutoff.
    pub(super) fn end_stage(&mut self) -> Phase {
        let reached = self.root.floor.max(self.final_cutoff() + 1);
        let is_complete =
            (self.incumbents.incumbent()).is_none_or(|incumbent| incumbent <= reached);
        if self.incumbents.objective.stage() == Stage::Value {
            self.value_bound = Some(reached);
        }
        // An enumeration has ranked the trees by the whole criterion.
        let is_ranked = Techniques::FEW_TREES.is_built() && self.phase == Phase::Enumerate;
        if is_complete && !is_ranked && self.incumbents.next_stage() {
            self.root.restart(self.incumbents.objective.trivial_bound());
            return Phase::BeginStage;
        }
        self.is_proved = is_complete;
        Phase::Finished
    }

    pub(crate) fn final_cutoff(&self) -> i128 {
        self.cutoff.final_value(&self.incumbents)
    }

    /// No tree has a lower value.
    pub(crate) fn bound(&self) -> i128 {
        let objective = &self.incumbents.objective;
        let bound = match self.value_bound {
            Some(bound) => bound,
            None if objective.is_ideal() => objective.trivial_bound_in(Stage::Value),
            // Whatever has been pruned was over the cutoff of its time, and these only fall.
            None => (self
                .root
                .bound()
                .min(self.cutoff.pass_value(&self.incumbents) + 1))
            .max(self.root.floor),
        };
        (self.incumbents.best_value()).map_or(bound, |value| bound.min(value))
    }
}

fn begin_stage<'a>(
    rounds: &mut Rounds,
    parts: &mut Parts<'_, 'a>,
    cx: &mut Context<'_, 'a, '_>,
) -> Phase {
    recording!(cx.meter, |record| match cx.incumbents.objective.stage() {
        Stage::Ideal(scenario) => record(Step::Stage(Some(scenario))),
        Stage::Value | Stage::Rank { .. } => record(Step::Stage(None)),
    });
    let domain = cx.formulation.domain();
    domain.reset(cx.meter);
    domain.renumber();
    *rounds = Rounds::default();
    rounds.base = domain.mark();
    parts
        .node
        .master
        .clear(cx.formulation.relaxation().variables());
    parts.node.branching.forget();
    parts.heuristic.begin_stage(cx.meter.stats.work);
    (cx.cutoff.mode, cx.cutoff.pass) = (Mode::RootBounding, i128::MAX);
    parts.root.begin(&cx.incumbents.objective)
}

fn begin_enumeration(
    rounds: &mut Rounds,
    parts: &mut Parts<'_, '_>,
    cx: &mut Context<'_, '_, '_>,
) -> Phase {
    // Under leximax, the base may lack trees that tie on the present rank.
    if cx.incumbents.objective.is_leximax() {
        cx.formulation.domain().reset(cx.meter);
        rounds.base = cx.formulation.domain().mark();
    }
    parts.root.abandon(cx);
    parts.root.load_unplaced(parts.node.centre, cx);
    cx.set_prices(parts.node.centre);
    (cx.cutoff.mode, cx.cutoff.pass) = (Mode::RootBounding, i128::MAX);
    parts.node.branching.clear();
    rounds.return_to_base(parts.node, cx);
    cx.record_root();
    Phase::Enumerate
}

/// More orders may follow a batch that rounds have searched.
fn next_order(rounds: &Rounds, parts: &mut Parts<'_, '_>, cx: &mut Context<'_, '_, '_>) -> Phase {
    (parts.root).begin_pass_if_due(parts.heuristic.search_work(cx.meter), cx);
    // Good trees may be in any order, so their neighbourhood goes by the bound of all.
    if cx.cutoff.is_in_pass()
        && parts.root.open == 0
        && parts.heuristic.begins_focus(parts.root.floor, cx)
    {
        cx.cutoff.mode = Mode::Round(cx.final_cutoff());
        rounds.return_to_base(parts.node, cx);
        parts.root.load_best(parts.node.centre, cx);
        return Phase::Focus;
    }
    let next = parts.root.next_order(parts.node.centre, cx);
    if next == Phase::EnterNode && !cx.cutoff.is_root_bounding() {
        cx.cutoff.mode = Mode::RootBounding;
        rounds.return_to_base(parts.node, cx);
    }
    next
}

fn backtrack(
    role: Role,
    rounds: &mut Rounds,
    parts: &mut Parts<'_, '_>,
    cx: &mut Context<'_, '_, '_>,
) -> Phase {
    if cx.cutoff.is_root_bounding() {
        recording!(cx.meter, |record| record(Step::Proved(cx.cutoff() + 1)));
        parts.root.close_order(parts.node.bound);
        return Phase::NextOrder;
    }
    if role == Role::Alone && rounds.restarts(parts, cx) {
        parts.node.branching.clear();
        return Phase::BeginRound;
    }
    match role {
        _ if parts.node.backtrack(cx) => Phase::EnterNode,
        Role::Alone => rounds.end_order(parts, cx),
        Role::Leader => Phase::Wait,
        Role::Helper => Phase::Finished,
    }
}
