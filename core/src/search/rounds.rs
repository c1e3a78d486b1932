//! Searching the open orders in rounds, under a rising cutoff.
//!
//! A low cutoff lets reduced-cost fixing close nearly every link at once, which leaves a small
//! problem. If that has no tree within the cutoff, the lower bound rises to just over it.
//! Everything that a round fixes is undone before the next.

use super::context::Context;
use super::cutoff::Mode;
use super::heuristic::{HeuristicBudget, is_stale};
use super::node::NodeSolver;
use super::phase::{Phase, Scope};
use super::root_bounding::RootBounding;
use super::schedule::Schedule;
use crate::domain::roles::Mark;
use crate::meter::Pass;
use crate::stage::Stage;
use crate::techniques::Techniques;
use crate::trace::recording;

/// A domain this small is not worth fixing for the whole stage.
const FEW_VARIABLES: usize = 256;

/// How far the strong bound has come into use.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum StrongBoundUse {
    #[default]
    Off,
    AtNodes,
    /// Its fixings at the root are part of the base too.
    InBase,
    /// It has gained too little at the root, so nodes go without it until the search's work is this.
    PausedUntil(u64),
}

impl StrongBoundUse {
    pub(super) fn is_on(self) -> bool {
        matches!(self, Self::AtNodes | Self::InBase)
    }
}

#[derive(Default)]
pub(super) struct Rounds {
    /// The domain that every round and order starts from.
    pub(super) base: Mark,
    pub(super) schedule: Option<Schedule>,
    /// The open order that is being searched.
    pub(super) present: usize,
    /// The search's work and nodes when the round began, and the work of the last round.
    start_work: u64,
    start_nodes: u64,
    last_work: u64,
    /// Whether the round began with no tree. It then has no cutoff, and ends with the first tree.
    pub(super) seeks_first_tree: bool,
    /// The slack of the last fixing for the whole stage.
    fixed_at: Option<i128>,
    pub(super) strong_bound: StrongBoundUse,
}

/// The parts of the search that rounds direct.
pub(super) struct Parts<'s, 'a> {
    pub(super) root: &'s mut RootBounding<'a>,
    pub(super) node: &'s mut NodeSolver<'a>,
    pub(super) heuristic: &'s mut HeuristicBudget,
}

impl Rounds {
    pub(super) fn return_to_base(&self, node: &mut NodeSolver<'_>, cx: &mut Context<'_, '_, '_>) {
        cx.formulation.domain().undo(self.base);
        renumber(node, cx);
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub(super) fn begin(
        &mut self,
        parts: &mut Parts<'_, '_>,
        cx: &mut Context<'_, '_, '_>,
    ) -> Phase {
        let (bound, last) = (
            parts.root.least_open_bound(),
            cx.cutoff.pass_value(cx.incumbents),
        );
        if bound > last {
            (parts.root.open, self.schedule) = (0, None);
            return Phase::NextOrder;
        }
        self.seeks_first_tree = cx.incumbents.best_value().is_none();
        self.turns_to_strong_bound(parts, cx);
        cx.cutoff.mode = Mode::Round(last);
        self.present = (0..parts.root.open)
            .min_by_key(|&index| parts.root.bound_of(index))
            .unwrap_or(0);
        if !cx.cutoff.is_in_pass() && parts.heuristic.begins_focus(bound, cx) {
            self.load_root(parts, cx);
            return Phase::Focus;
        }
        let slack = last - bound;
        if is_stale(self.fixed_at, slack)
            && parts.root.has_one_order()
            && !self.seeks_first_tree
            && cx.formulation.domain().dimensions().variables > FEW_VARIABLES
        {
            self.fixed_at = Some(slack);
            return Phase::FixAtRoot(Scope::Stage);
        }
        // The strong bound's first node costs too much to repeat, and a later rank of leximax is a
        // question of yes or no, with no bound to raise.
        let is_last_round = self.seeks_first_tree
            || self.strong_bound == StrongBoundUse::AtNodes
            || matches!(cx.incumbents.objective.stage(), Stage::Rank { .. });
        if !is_last_round {
            // The schedule counts steps, so that no round ends between two possible values.
            let spacing = cx.incumbents.spacing();
            let steps = |value| spacing.steps_to(value);
            let schedule =
                (self.schedule).get_or_insert(Schedule::new(steps(spacing.round_up(bound))));
            let best_value = cx.incumbents.stage_best().unwrap_or(last);
            let narrowed =
                (parts.heuristic.narrowed_slack).map(|slack| steps(spacing.origin + slack));
            let cutoff = schedule.next_cutoff(steps(last), steps(best_value), narrowed);
            cx.cutoff.mode = Mode::Round((spacing.value_at(cutoff + 1) - 1).max(bound));
        }
        self.start_work = parts.heuristic.search_work(cx.meter);
        self.start_nodes = cx.meter.stats.nodes;
        self.search_order_from(0, parts, cx)
    }

    /// Goes back to the base, with the present order and its multipliers.
    fn load_root(&self, parts: &mut Parts<'_, '_>, cx: &mut Context<'_, '_, '_>) {
        parts.node.branching.clear();
        self.return_to_base(parts.node, cx);
        (parts.root).load(self.present, &mut cx.pricing.order, parts.node.centre);
        cx.record_root();
    }

    fn search_order_from(
        &mut self,
        first: usize,
        parts: &Parts<'_, '_>,
        cx: &Context<'_, '_, '_>,
    ) -> Phase {
        let (root, cutoff) = (&*parts.root, cx.cutoff());
        if let Some(index) = (first..root.open).find(|&index| root.bound_of(index) <= cutoff) {
            self.present = index;
            return Phase::FixAtRoot(Scope::Round);
        }
        self.last_work = parts.heuristic.search_work(cx.meter) - self.start_work;
        if let Some(schedule) = self.schedule.as_mut().filter(|_| !self.seeks_first_tree) {
            schedule.record(
                cx.incumbents.spacing().steps_to(cutoff),
                cx.meter.stats.nodes - self.start_nodes,
            );
        }
        Phase::BeginRound
    }

    /// The present order has no tree within the cutoff that is not kept.
    pub(super) fn end_order(
        &mut self,
        parts: &mut Parts<'_, '_>,
        cx: &Context<'_, '_, '_>,
    ) -> Phase {
        recording!(cx.meter, |record| record(Step::Proved(cx.cutoff() + 1)));
        parts.root.raise_bound_of(self.present, cx.cutoff() + 1);
        self.search_order_from(self.present + 1, parts, cx)
    }

    /// Turns to the strong bound once the search has cost as much as that will, and says whether it
    /// did. That takes a new round.
    #[inline]
    pub(super) fn turns_to_strong_bound(
        &mut self,
        parts: &Parts<'_, '_>,
        cx: &mut Context<'_, '_, '_>,
    ) -> bool {
        let work = parts.heuristic.search_work(cx.meter);
        if let StrongBoundUse::PausedUntil(end) = self.strong_bound
            && cx.formulation.strong_bound().is_some()
            && work > end
        {
            self.strong_bound = StrongBoundUse::InBase;
        }
        let turns = self.strong_bound == StrongBoundUse::Off
            && (cx.formulation.strong_bound()).is_some_and(|bound| work >= bound.first_work());
        if turns {
            self.strong_bound = StrongBoundUse::AtNodes;
        }
        turns
    }

    /// Whether to leave this round for a new one: with a cutoff, once there is a tree, or because
    /// nothing is left to prove.
    pub(super) fn restarts(&self, parts: &Parts<'_, '_>, cx: &Context<'_, '_, '_>) -> bool {
        (self.seeks_first_tree && cx.incumbents.best_value().is_some())
            || (parts.root.open == 1 && parts.root.bound_of(self.present) > cx.final_cutoff())
    }

    #[cfg_attr(target_os = "none", inline(never))]
    pub(super) fn fix_at_root(
        &mut self,
        scope: Scope,
        parts: &mut Parts<'_, '_>,
        cx: &mut Context<'_, '_, '_>,
    ) -> Pass<Phase> {
        self.load_root(parts, cx);
        let cost = match cx.propagate()? {
            Ok(()) => cx.relax_at(parts.node.centre)?,
            Err(pruned) => Err(pruned),
        };
        let cutoff = match scope {
            Scope::Stage => cx.final_cutoff(),
            Scope::Round => cx.cutoff(),
        };
        Ok(match (scope, cx.fix_by_reduced_cost(cost, cutoff)?) {
            (Scope::Stage, Ok(())) => {
                recording!(cx.meter, |record| record(Step::Base));
                self.base = cx.formulation.domain().mark();
                Phase::BeginRound
            }
            (Scope::Stage, Err(_)) => {
                recording!(cx.meter, |record| record(Step::Proved(cutoff + 1)));
                parts.root.raise_bound_of(self.present, cutoff + 1);
                Phase::BeginRound
            }
            (Scope::Round, Ok(())) => Phase::Dominance(0),
            (Scope::Round, Err(_)) => self.end_order(parts, cx),
        })
    }

    /// The conditions cost the square of the open links, so they wait until rounds cost more.
    pub(super) fn fix_by_dominance(
        &self,
        done: usize,
        parts: &mut Parts<'_, '_>,
        cx: &mut Context<'_, '_, '_>,
    ) -> Pass<Phase> {
        let (budget, objective) = (
            (usize::try_from(self.last_work).unwrap_or(usize::MAX) / parts.root.open) as u64,
            &cx.incumbents.objective,
        );
        if cx.techniques.has(Techniques::DOMINANCE)
            && cx.incumbents.wanted() == 1
            && (cx.formulation.relaxation()).fix_by_dominance(objective, done, budget, cx.meter)?
        {
            return Ok(Phase::Dominance(done + 1));
        }
        renumber(parts.node, cx);
        Ok(Phase::EnterNode)
    }
}

/// The LP's columns are sets of variables, so new numbers void them.
fn renumber(node: &mut NodeSolver<'_>, cx: &mut Context<'_, '_, '_>) {
    if cx.formulation.domain().renumber() {
        node.master.clear(cx.formulation.relaxation().variables());
    }
}
