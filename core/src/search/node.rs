//! One node of the search tree: column generation for the best multipliers, reduced-cost fixing
//! with them, and branching.
//!
//! The master LP's duals swing widely, so they are stabilised: the relaxation is solved at a *query*
//! between them and the *centre*, the best multipliers so far.

use super::branching::Branching;
use super::context::Context;
use super::heuristic::HeuristicBudget;
use super::phase::Phase;
use super::short_ascent::ShortAscent;
use super::trust::TrustRegion;
use crate::Instance;
use crate::domain::roles::{Branch, Dimensions, Listed};
use crate::dual::{ASCENT_STEPS, Master, ascend};
use crate::memory::Arena;
use crate::meter::Pass;
use crate::stage::Stage;
use crate::target::{Real, wide_real};
use crate::techniques::{Part, Techniques};
use crate::trace::{Pruned, Reason, recording};

/// The LP is left once it can raise the bound by no more than this part of the slack.
const TOLERANCE: Real = 0.03;
/// The same for a root, whose multipliers serve every round.
const ROOT_TOLERANCE: Real = 0.001;
/// In a large graph, the trees keep getting better after the bound has all but settled.
const ONLY_ROOT_TOLERANCE: Real = 0.0001;
/// How far a query stays at the centre.
const SMOOTHING: Real = 0.5;
/// The first penalty on a parent's columns that branching has ruled out, in the parent's slack.
const FIRST_PENALTY: Real = 3.0;
/// The factor by which it grows while they stay in the solution.
const PENALTY_GROWTH: Real = 3.0;
/// The work after which a step stops pivoting.
const PIVOTING_WORK: u64 = 60_000;

pub(super) struct NodeSolver<'a> {
    pub(super) master: Master<'a>,
    pub(super) branching: Branching<'a>,
    pub(super) ascent: Part<ShortAscent<'a>, { ShortAscent::USERS.room() }>,
    pub(super) query: &'a mut [Real],
    /// Until this node has multipliers of its own, its parent's.
    pub(super) centre: &'a mut [Real],
    /// The centre's dual value in the LP's terms, once this node has measured it.
    dual_value: Option<Real>,
    /// How far that is below the cutoff, in the unit of values.
    slack: Real,
    /// In root bounding, the node's lower bound.
    pub(super) bound: i128,
    /// The cost of the last relaxation, if that was at the centre and the domain is as it left it.
    cost_at_centre: Option<i128>,
    basis: Basis,
    penalty: Real,
    /// Whether the last query was the LP's own duals.
    was_exact: bool,
    /// Pivots since the last relaxation, and relaxations in this node.
    pivots: usize,
    relaxations: usize,
    /// At the one root of a convex criterion, if the bound is smooth.
    trust: Part<TrustRegion, { Techniques::TRUST_REGION.room() }>,
}

/// Whose basis the LP holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Basis {
    None,
    /// The present node's.
    Own,
    /// That of the next node's parent.
    Inherited,
}

impl<'a> NodeSolver<'a> {
    #[inline(never)]
    pub(super) fn new(
        arena: &mut Arena<'a>,
        problem: &Instance<'a>,
        dimensions: Dimensions,
    ) -> Self {
        let scenarios = problem.graph.scenarios();
        Self {
            master: Master::new(arena, problem, dimensions.variables),
            branching: Branching::new(arena, dimensions, scenarios),
            ascent: Part::new(arena.techniques.has(ShortAscent::USERS), || {
                ShortAscent::new(arena, scenarios, dimensions.variables)
            }),
            query: arena.take(Master::width(scenarios)),
            centre: arena.take(Master::width(scenarios)),
            dual_value: None,
            slack: 0.0,
            bound: 0,
            cost_at_centre: None,
            basis: Basis::None,
            penalty: 0.0,
            was_exact: false,
            pivots: 0,
            relaxations: 0,
            trust: Part::OFF,
        }
    }

    pub(super) fn enter(&mut self, node_limit: u64, cx: &mut Context<'_, '_, '_>) -> Pass<Phase> {
        // The roots of regret's first stages are mostly one minimum spanning tree each.
        let is_root = cx.cutoff.is_root_bounding();
        let counts = !is_root || !cx.incumbents.objective.is_ideal();
        if counts && cx.meter.stats.nodes >= node_limit {
            return Ok(Phase::Finished);
        }
        let propagated = cx.propagate()?;
        cx.meter.stats.nodes += u64::from(counts);
        let basis = core::mem::replace(&mut self.basis, Basis::None);
        (self.dual_value, self.cost_at_centre, self.bound) = (None, None, i128::MIN);
        if let Err(pruned) = propagated {
            return Ok(Phase::Backtrack(pruned));
        }
        let has_region = is_root
            && cx.techniques.has(Techniques::TRUST_REGION)
            && cx.incumbents.objective.is_convex()
            && cx.incumbents.objective.budgets().is_empty()
            && cx.formulation.relaxation().is_smooth();
        self.trust = Part::new(has_region, || TrustRegion::new(cx));
        self.query.copy_from_slice(self.centre);
        if let Some(ascent) = self.ascent.get_mut().filter(|ascent| ascent.suits(cx)) {
            ascent.begin();
            return Ok(Phase::Ascend);
        }
        let inherits = basis == Basis::Inherited && !self.master.is_worn();
        let cutoff = cx.greatest_value();
        let (objective, columns) = (&cx.incumbents.objective, cx.formulation.relaxation());
        self.master.enter(columns, cutoff, cx.meter);
        (self.pivots, self.relaxations, self.was_exact) = (0, 0, false);
        self.penalty = FIRST_PENALTY * self.slack.max(objective.real_step());
        if inherits {
            self.master.bar(objective, columns, self.penalty);
        } else {
            self.master.drop_basis();
        }
        // A root's first multipliers are the best ones for many orders, so they are tried at once.
        if inherits
            || (!is_root
                && self
                    .master
                    .start(objective, &mut cx.pricing.order, self.centre))
        {
            self.basis = Basis::Own;
            return Ok(Phase::Pivot);
        }
        Ok(Phase::Relax)
    }

    /// Solves the LP over the known trees, and chooses the next query from its duals.
    pub(super) fn pivot(&mut self, cx: &mut Context<'_, '_, '_>) -> Phase {
        let (objective, is_root) = (&cx.incumbents.objective, cx.cutoff.is_root_bounding());
        let scenarios = objective.budgets().end;
        let pause = cx.meter.stats.work + PIVOTING_WORK;
        // These limits only end an LP that cycles.
        let most = 30 * scenarios + 50;
        let (order, prices) = (&mut cx.pricing.order, &cx.pricing.prices);
        let pivots = (self.master).optimise(
            objective,
            order,
            prices,
            most - self.pivots,
            pause,
            cx.meter,
        );
        self.pivots += pivots;
        let is_slow = self.pivots > 6 * scenarios + 20;
        if is_slow
            && cx.techniques.has(Techniques::SUBGRADIENT)
            && objective.convex_weights().is_some()
        {
            self.query.copy_from_slice(self.centre);
            // A parent's multipliers are close already, and need only the short steps.
            return Phase::Subgradient(if is_root { 0 } else { ASCENT_STEPS / 2 });
        }
        if pivots > 0 && cx.meter.stats.work >= pause {
            return Phase::Pivot;
        }
        let stalled = self.pivots == 0 && self.dual_value.is_some();
        let tolerance = match is_root {
            true if self.trust.get().is_some() => ONLY_ROOT_TOLERANCE,
            true => ROOT_TOLERANCE,
            false => TOLERANCE,
        };
        let converged = (self.dual_value).is_some_and(|value| {
            self.master.dual_value(objective) - value <= tolerance * self.slack
        });
        let settled = converged || (stalled && self.was_exact);
        if settled && self.relaxations < most && self.master.uses_barred() {
            self.penalty *= PENALTY_GROWTH;
            // Counted several times, so that the penalty stays finite.
            (self.relaxations, self.was_exact) = (self.relaxations + most / 16, false);
            (self.master).bar(objective, cx.formulation.relaxation(), self.penalty);
            return Phase::Pivot;
        }
        if settled || self.relaxations >= most {
            return Phase::Branch;
        }
        if self
            .trust
            .get_mut()
            .is_some_and(|trust| trust.climb(self.centre, self.query, cx))
        {
            return Phase::Relax;
        }
        let objective = &cx.incumbents.objective;
        // A gradient step's tree was not meant to move the LP.
        let stalled = stalled && !self.trust.get().is_some_and(|trust| trust.was_climbing);
        self.was_exact = stalled || (is_root && self.relaxations == 1);
        let mut smoothing = if self.was_exact { 0.0 } else { SMOOTHING };
        let duals = &self.master.duals()[..scenarios];
        if let Some(trust) = self.trust.get().filter(|_| !stalled) {
            smoothing = smoothing.max(1.0 - trust.reach(self.centre, duals));
        }
        for ((query, &centre), &dual) in self.query.iter_mut().zip(&*self.centre).zip(duals) {
            *query = dual + smoothing * (centre - dual);
        }
        if let Some((trust, value)) = self.trust.get_mut().zip(self.dual_value) {
            let promise = (1.0 - smoothing) * (self.master.dual_value(objective) - value);
            trust.note_query(self.centre, self.query, promise);
        }
        Phase::Relax
    }

    /// Takes one subgradient step, in place of an LP that is too slow.
    pub(super) fn subgradient(&mut self, step: usize, cx: &mut Context<'_, '_, '_>) -> Pass<Phase> {
        if let pruned @ Phase::Backtrack(_) = self.relax(cx)? {
            return Ok(pruned);
        }
        if step + 1 == ASCENT_STEPS {
            return Ok(Phase::Branch);
        }
        let (objective, pricing) = (&cx.incumbents.objective, &mut *cx.pricing);
        cx.meter.charge(4 * pricing.order.arranging_work(objective));
        ascend(
            objective,
            pricing.totals,
            step,
            self.query,
            &mut pricing.order,
        );
        Ok(Phase::Subgradient(step + 1))
    }

    /// Solves the relaxation at the query, and moves the query by a step of the short ascent.
    pub(super) fn ascend(&mut self, cx: &mut Context<'_, '_, '_>) -> Pass<Phase> {
        let (cost, slack) = match self.bound_at_query(cx)? {
            Ok(found) => found,
            Err(pruned) => return Ok(Phase::Backtrack(pruned)),
        };
        if let Err(pruned) = self.weigh_query((cost, slack), -cx.pricing.prices.as_value(slack), cx)
        {
            return Ok(Phase::Backtrack(pruned));
        }
        let goes_on =
            (self.ascent.get_mut()).is_some_and(|ascent| ascent.step(self.query, self.slack, cx));
        Ok(if goes_on {
            Phase::Ascend
        } else {
            Phase::Branch
        })
    }

    /// Solves the relaxation at the query, and gives its cost and slack.
    #[inline(always)]
    fn bound_at_query(
        &mut self,
        cx: &mut Context<'_, '_, '_>,
    ) -> Pass<Result<(i128, i128), Pruned>> {
        self.cost_at_centre = None;
        let cost = match cx.relax_at(self.query)? {
            Ok(cost) => cost,
            Err(pruned) => return Ok(Err(pruned)),
        };
        let (cutoff, spacing) = (cx.greatest_value(), cx.incumbents.spacing());
        recording!(cx.meter, |record| {
            let bound = spacing.round_up(cx.pricing.prices.bound(cost));
            if cx.cutoff.is_root_bounding() && bound > self.bound {
                cx.record_root();
                cx.record_bound();
                record(Step::Proved(bound));
            } else if bound > cutoff {
                cx.record_bound();
            }
        });
        let (objective, pricing) = (&cx.incumbents.objective, &mut *cx.pricing);
        let slack = pricing
            .prices
            .slack(objective, &pricing.order, cost, cutoff);
        // The prices of a later rank of leximax bound the first rank's score, not its own.
        if cx.cutoff.is_root_bounding() && !matches!(objective.stage(), Stage::Rank { .. }) {
            self.bound = self.bound.max(spacing.round_up(pricing.prices.bound(cost)));
        }
        Ok(Ok((cost, slack)))
    }

    /// Prunes by the query's bound, or makes it the centre if it is the best and says whether it is.
    #[inline(always)]
    fn weigh_query(
        &mut self,
        (cost, slack): (i128, i128),
        dual_value: Real,
        cx: &mut Context<'_, '_, '_>,
    ) -> Result<bool, Pruned> {
        // Sound: no tree here is cheaper than `cost`, and none within the cutoff is that dear.
        if slack < 0 {
            self.branching.learn(dual_value);
            return Err(cx.prune_by_bound(cost, cx.cutoff()));
        }
        let is_best = self.dual_value.is_none_or(|best| dual_value >= best);
        if is_best {
            self.centre.copy_from_slice(self.query);
            (self.dual_value, self.cost_at_centre) = (Some(dual_value), Some(cost));
            self.slack = cx.pricing.prices.as_value(slack);
        }
        Ok(is_best)
    }

    /// Solves the relaxation at the query, and gives its optimum to the LP as a column.
    pub(super) fn relax(&mut self, cx: &mut Context<'_, '_, '_>) -> Pass<Phase> {
        let (cost, slack) = match self.bound_at_query(cx)? {
            Ok(found) => found,
            Err(pruned) => return Ok(Phase::Backtrack(pruned)),
        };
        let (cutoff, before) = (cx.cutoff(), self.dual_value);
        let (objective, pricing) = (&cx.incumbents.objective, &mut *cx.pricing);
        let slot = (self.master).add(objective, cx.formulation.relaxation(), pricing.totals);
        let dual_value = (self.master).dual_value_of(objective, &pricing.order, slot, self.query);
        let is_centre = match self.weigh_query((cost, slack), dual_value, cx) {
            Ok(is_centre) => is_centre,
            Err(pruned) => return Ok(Phase::Backtrack(pruned)),
        };
        let (objective, pricing) = (&cx.incumbents.objective, &mut *cx.pricing);
        if let Some((trust, best)) = self.trust.get_mut().zip(before) {
            trust.learn(dual_value - best);
        }
        if is_centre {
            // With several trees wanted the cutoff is far off, so a root measures its slack to the
            // best tree.
            let best = cx.incumbents.stage_best();
            if let Some(best) = best.filter(|&best| best < cutoff && self.bound > i128::MIN) {
                self.slack = self
                    .slack
                    .min(wide_real(best - self.bound).max(objective.real_step()));
            }
        }
        if self.basis == Basis::None && self.master.start(objective, &mut pricing.order, self.query)
        {
            self.basis = Basis::Own;
        }
        (self.pivots, self.relaxations) = (0, self.relaxations + 1);
        Ok(Phase::Pivot)
    }

    /// Fixes variables at the best multipliers, and branches or hands over to the strong bound or
    /// to a listing. With a `heuristic`, the round may start again for its sake.
    pub(super) fn branch(
        &mut self,
        may_use_strong_bound: bool,
        heuristic: Option<&mut HeuristicBudget>,
        cx: &mut Context<'_, '_, '_>,
    ) -> Pass<Phase> {
        let cost_at_centre = self.cost_at_centre.take();
        let has_relaxed = match cx.check_budgets(self.centre)? {
            Ok(has_relaxed) => has_relaxed,
            Err(pruned) => return Ok(Phase::Backtrack(pruned)),
        };
        let cost = match cost_at_centre.filter(|_| !has_relaxed) {
            Some(cost) => Ok(cost),
            None => cx.relax_at(self.centre)?,
        };
        let fixed = cx.fix_by_reduced_cost(cost, cx.cutoff())?;
        let dual_value = self.dual_value.unwrap_or_default();
        self.branching.learn(dual_value);
        if let Err(pruned) = fixed {
            return Ok(Phase::Backtrack(pruned));
        }
        if may_use_strong_bound
            && (cx.formulation.strong_bound()).is_some_and(|bound| bound.can_help())
        {
            return Ok(Phase::StrongBound { is_new: true });
        }
        let solution = cx.pricing.solution(&cx.incumbents.objective, self.centre);
        if cx
            .formulation
            .relaxation()
            .begin_listing(solution, cx.meter)
        {
            return Ok(Phase::List);
        }
        if heuristic.is_some_and(|heuristic| heuristic.restarts_round(cx)) {
            return Ok(Phase::BeginRound);
        }
        Ok(self.split(dual_value, cx))
    }

    /// One step of listing the node's trees.
    pub(super) fn list(&mut self, cx: &mut Context<'_, '_, '_>) -> Phase {
        // Trees a little over a round's cutoff cost little more to find, and can end the rounds early.
        let cutoff = (cx.cutoff() + self.slack as i128).min(cx.final_cutoff());
        let cutoff = cx.incumbents.spacing().round_down(cutoff);
        match (cx.formulation.relaxation()).list(cutoff, cx.incumbents, cx.meter) {
            Listed::Partly => Phase::List,
            Listed::Wholly => Phase::Backtrack(cx.prune(Reason::Listing)),
            Listed::GivenUp => self.split(self.dual_value.unwrap_or_default(), cx),
        }
    }

    #[inline(always)]
    pub(super) fn split(&mut self, dual_value: Real, cx: &mut Context<'_, '_, '_>) -> Phase {
        let variables = cx.formulation.relaxation().variables();
        let ascent = self.ascent.get().filter(|ascent| ascent.suits(cx));
        let domain = cx.formulation.domain();
        let suggested = match ascent {
            Some(ascent) => (self.branching).suggest(ascent.mix(), variables, domain, cx.meter),
            None => (self.branching).suggest(self.master.mix(), variables, domain, cx.meter),
        };
        let Some(branch) = cx.formulation.relaxation().choose_branch(suggested) else {
            return Phase::Backtrack(cx.prune(Reason::Exhausted));
        };
        // An LP that did not settle has a basis that is not worth keeping.
        if ascent.is_none() && !self.master.uses_barred() {
            self.basis = Basis::Inherited;
        }
        self.descend(branch, dual_value, cx)
    }

    /// Goes into one child node, and keeps the multipliers and the basis for the other.
    pub(super) fn descend(
        &mut self,
        branch: Branch,
        dual_value: Real,
        cx: &mut Context<'_, '_, '_>,
    ) -> Phase {
        if !self.ascends(cx) {
            self.master.save(self.branching.depth());
        }
        let domain = cx.formulation.domain();
        (self.branching).descend(branch, dual_value, self.centre, domain, cx.meter);
        Phase::EnterNode
    }

    fn ascends(&self, cx: &Context<'_, '_, '_>) -> bool {
        self.ascent.get().is_some_and(|ascent| ascent.suits(cx))
    }

    /// Goes to the latest node that waits; false if there is none.
    pub(super) fn backtrack(&mut self, cx: &mut Context<'_, '_, '_>) -> bool {
        let has_next =
            (self.branching).next_child_node(self.centre, cx.formulation.domain(), cx.meter);
        if has_next && !self.ascends(cx) && self.master.restore(self.branching.depth()) {
            self.basis = Basis::Inherited;
        }
        has_next
    }
}
