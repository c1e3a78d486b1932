//! Where the primal heuristic looks, and how much of the work it gets.

use super::context::Context;
use super::phase::Phase;
use crate::domain::roles::Purpose;
use crate::meter::{Meter, Pass};
use crate::target::{Math, Real, wide_real};
use crate::techniques::Techniques;
use crate::wide::lowered;

/// Problems that are proved with less work than this never start local search.
const HEAD_START: u64 = 3_000_000;
/// The same for plain problems, where listing finds good trees early.
const PLAIN_HEAD_START: u64 = 20_000_000;
/// As the only source of good trees, it goes on for this many times the work of its last success.
const PATIENCE: u64 = 16;

/// A proof is out of reach once the logarithm of its nodes is expected to pass this. Nodes count in
/// units of so many, since a few tell nothing.
const OUT_OF_REACH: Real = 20.0;
const FEW_NODES: Real = 100.0;

/// Local search is quick on a neighbourhood of this many open variables, and more for each scenario.
const NEIGHBOURHOOD: usize = 2000;
const NEIGHBOURHOOD_PER_SCENARIO: usize = 20;
const MANY_SCENARIOS: usize = 32;

/// Whether a fixing that was last made at the slack `made_at`, if ever, is worth making again.
pub(super) fn is_stale(made_at: Option<i128>, slack: i128) -> bool {
    // A division would add a large routine to a device's image.
    made_at.is_none_or(|at| slack < at - (at >> 2))
}

/// The primal heuristic's part in one stage.
#[derive(Default)]
pub(super) struct HeuristicBudget {
    stage_start: u64,
    spent: u64,
    /// What had been spent when it last found a better tree.
    spent_at_success: u64,
    /// The best tree's distance from the bound when the neighbourhood was last chosen.
    focused_at: Option<i128>,
    has_neighbourhood: bool,
    /// Whether a plain search has come to its first branching.
    has_branched: bool,
    /// The lower bound when the last round began.
    bound: i128,
    /// The neighbourhood has the variables with a reduced cost within this, in the unit of values.
    slack: i128,
    /// That slack, if it had to shrink to keep the neighbourhood small.
    pub(super) narrowed_slack: Option<i128>,
    /// The lower bound and the search's nodes when the first began.
    first_round: Option<(i128, u64)>,
    /// Whether the rounds grow too fast for a proof.
    is_out_of_reach: bool,
}

impl HeuristicBudget {
    pub(super) fn begin_stage(&mut self, work: u64) {
        *self = Self::default();
        self.stage_start = work;
    }

    /// The work of this stage that did not go to the heuristic.
    pub(super) fn search_work(&self, meter: &Meter<'_>) -> u64 {
        meter.stats.work - self.stage_start - self.spent
    }

    /// The heuristic gets a small share of the work, and up to half while it keeps succeeding.
    /// Where no bound leads to good trees, it gets most.
    #[inline]
    pub(super) fn is_due(&self, cx: &mut Context<'_, '_, '_>) -> bool {
        let (spent, work) = (self.spent, cx.meter.stats.work - self.stage_start);
        let is_succeeding = spent < 2 * self.spent_at_success;
        match cx.formulation.heuristic().purpose() {
            Purpose::None => false,
            Purpose::Balance => {
                let work = work.saturating_sub(PLAIN_HEAD_START) as Real;
                self.has_neighbourhood
                    && (spent as Real) < work * self.plain_share(cx.pricing.totals.len())
                    && self.bound <= cx.final_cutoff()
            }
            Purpose::Improve => {
                let work = work.saturating_sub(HEAD_START);
                self.has_neighbourhood && spent < if is_succeeding { work / 2 } else { work / 32 }
            }
            // Its first tree grows at the prices of a relaxation.
            _ if cx.meter.stats.trees == 0 => false,
            Purpose::Lead
                if cx.formulation.strong_bound().is_none()
                    && spent < PATIENCE * self.spent_at_success =>
            {
                spent < work - work / 8
            }
            Purpose::Spread => {
                let has_hope = spent < PATIENCE * self.spent_at_success;
                let eighths = match (cx.formulation.strong_bound().is_some(), has_hope) {
                    (false, true) => 7,
                    (false, false) | (true, true) => 4,
                    (true, false) => 2,
                };
                spent < (work >> 3) * eighths
            }
            Purpose::Repair | Purpose::Lead => {
                spent
                    < match cx.formulation.strong_bound() {
                        // The bound's own rounding finds better trees.
                        Some(bound) if bound.is_in_use() || bound.first_work() == 0 => {
                            work / if cx.incumbents.incumbent().is_some() {
                                32
                            } else {
                                4
                            }
                        }
                        _ if cx.incumbents.incumbent().is_none() => work / 2,
                        _ if is_succeeding => work / 2,
                        _ => work / 8,
                    }
            }
        }
    }

    /// Each success takes longer than the last, so the share falls slowly while none comes. Balancing
    /// few scenarios often finds what the search would take far longer to.
    fn plain_share(&self, scenarios: usize) -> Real {
        if self.is_out_of_reach {
            return 0.9;
        }
        let (patience, least) = match scenarios {
            ..=6 => (12.0, 0.25),
            _ => (1.5, 1.0 / 32.0),
        };
        (patience * (self.spent_at_success + 1) as Real / (self.spent + 1) as Real)
            .clamp(least, 0.5)
    }

    pub(super) fn improve(&mut self, cx: &mut Context<'_, '_, '_>) {
        let (work, improvements) = (cx.meter.stats.work, cx.incumbents.improvements);
        cx.formulation.heuristic().improve(cx.incumbents, cx.meter);
        self.spent += cx.meter.stats.work - work;
        if cx.incumbents.improvements != improvements {
            self.spent_at_success = self.spent;
        }
        if cx.techniques.has(Techniques::PLAIN_ANNEALING) && cx.incumbents.objective.is_convex() {
            self.is_out_of_reach = self.projected_size(cx) > OUT_OF_REACH;
        }
    }

    /// The logarithm of the nodes that a proof would take. It grows about as a round's slack does.
    fn projected_size(&self, cx: &Context<'_, '_, '_>) -> Real {
        let Some(((first_bound, nodes), best)) = self.first_round.zip(cx.incumbents.stage_best())
        else {
            return 0.0;
        };
        let size = Math::log(1.0 + (cx.meter.stats.nodes - nodes) as Real / FEW_NODES);
        size * wide_real(best - first_bound) / wide_real(cx.cutoff() + 1 - first_bound).max(1.0)
    }

    /// Before a branching, whether the round should start again with a first neighbourhood. A round
    /// that branches may not end soon, and a neighbourhood is chosen only between rounds.
    pub(super) fn restarts_round(&mut self, cx: &mut Context<'_, '_, '_>) -> bool {
        cx.techniques.has(Techniques::NEIGHBOURHOODS)
            && cx.formulation.heuristic().purpose() == Purpose::Balance
            && !core::mem::replace(&mut self.has_branched, true)
            && self.focused_at.is_none()
    }

    /// Whether to choose a new neighbourhood, now that the best tree is some way over `bound`.
    pub(super) fn begins_focus(&mut self, bound: i128, cx: &mut Context<'_, '_, '_>) -> bool {
        let purpose = cx.formulation.heuristic().purpose();
        if !cx.techniques.has(Techniques::NEIGHBOURHOODS) {
            // Local search is then over the whole graph.
            self.has_neighbourhood = purpose == Purpose::Improve;
            return false;
        }
        self.bound = bound;
        self.first_round
            .get_or_insert((bound, cx.meter.stats.nodes));
        let gap = (cx.incumbents.stage_best().unwrap_or(cx.final_cutoff()) - bound).max(0);
        let head_start = match purpose {
            Purpose::Balance => PLAIN_HEAD_START,
            Purpose::Improve => HEAD_START / 2,
            // Under limits the cheapest tree says little of where good trees lie.
            Purpose::None | Purpose::Repair | Purpose::Lead | Purpose::Spread => return false,
        };
        let begins = is_stale(self.focused_at, gap)
            && (self.has_branched || self.search_work(cx.meter) > head_start);
        if begins {
            // A good tree is a few exchanges a scenario away, and they share the gap.
            // With dozens of them the bound is far from any tree, and says less of where those lie.
            let scenarios = cx.pricing.totals.len();
            let sharers = if scenarios < MANY_SCENARIOS {
                scenarios
            } else {
                1
            };
            self.slack = gap.min(4 * lowered(gap, sharers.ilog2()));
            self.focused_at = Some(gap);
        }
        begins
    }

    /// Fixes variables by their reduced costs at `multipliers` until few are open, and gives those
    /// to the heuristic. This proves nothing, and is undone before the next round.
    pub(super) fn focus(
        &mut self,
        multipliers: &[Real],
        cx: &mut Context<'_, '_, '_>,
    ) -> Pass<Phase> {
        let tracer = core::mem::take(&mut cx.meter.tracer);
        let next = self.narrow(multipliers, cx);
        cx.meter.tracer = tracer;
        next
    }

    fn narrow(&mut self, multipliers: &[Real], cx: &mut Context<'_, '_, '_>) -> Pass<Phase> {
        if cx.propagate()?.is_err() || cx.relax_at(multipliers)?.is_err() {
            return Ok(Phase::BeginRound);
        }
        let slack = cx.pricing.prices.as_price(self.slack);
        (cx.formulation.relaxation()).fix_by_reduced_cost(slack, cx.meter)?;
        let most = NEIGHBOURHOOD + NEIGHBOURHOOD_PER_SCENARIO * cx.pricing.totals.len();
        let heuristic = cx.formulation.heuristic();
        if heuristic.open_variables() > most && self.slack > 0 {
            // Open variables are about in proportion to the slack, unless it is so wide that all are open.
            self.slack = lowered(
                self.slack,
                (heuristic.open_variables() / most).ilog2().max(3),
            );
            self.narrowed_slack = Some(self.slack);
            return Ok(Phase::Focus);
        }
        heuristic.focus(
            cx.pricing.solution(&cx.incumbents.objective, multipliers),
            cx.meter,
        )?;
        self.has_neighbourhood = true;
        Ok(Phase::BeginRound)
    }
}
