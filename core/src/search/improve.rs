//! Where local search looks, and how much of the work it gets.

use super::driver::{Driver, Phase};
use super::rounds::is_stale;
use crate::meter::{Meter, Pass};
use crate::space::Space;

/// Problems that are proved with less work than this never start local search.
const HEAD_START: u64 = 3_000_000;
/// Local search is quick on a graph of up to this many open items, and more for each scenario.
const HANDY_ITEMS: usize = 2000;
const HANDY_ITEMS_PER_SCENARIO: usize = 20;

/// Local search's part in one stage.
#[derive(Default)]
pub(super) struct Effort {
    stage_start: u64,
    spent: u64,
    /// What had been spent when it last found a better tree.
    spent_at_success: u64,
    /// The best tree's distance from the bound when its graph was last chosen.
    focused_at: Option<i128>,
    has_graph: bool,
    /// The slack that its graph is cut to, in the unit of values.
    slack: i128,
    /// That slack, if it had to shrink to leave a handy graph.
    pub(super) handy_slack: Option<i128>,
}

impl Effort {
    pub(super) fn starting_at(work: u64) -> Self {
        Self {
            stage_start: work,
            ..Self::default()
        }
    }
}

impl Driver<'_> {
    /// The work of this stage that did not go to local search.
    pub(super) fn search_work(&self, meter: &Meter<'_>) -> u64 {
        meter.stats.work - self.effort.stage_start - self.effort.spent
    }

    /// Local search gets a small share of the work, and up to half while it keeps succeeding.
    #[inline]
    pub(super) fn is_time_to_improve(&self, space: &dyn Space, meter: &Meter<'_>) -> bool {
        let Effort {
            stage_start,
            spent,
            spent_at_success,
            has_graph,
            ..
        } = self.effort;
        let work = meter.stats.work - stage_start;
        let is_succeeding = spent < 2 * spent_at_success;
        if meter.stats.trees > 0 && space.needs_repair() {
            let is_needed = self.judge.incumbent().is_none() || is_succeeding;
            return spent < work / if is_needed { 2 } else { 8 };
        }
        has_graph && spent < work.saturating_sub(HEAD_START) / if is_succeeding { 2 } else { 32 }
    }

    pub(super) fn improve(&mut self, space: &mut dyn Space, meter: &mut Meter<'_>) {
        let (work, improvements) = (meter.stats.work, self.judge.improvements);
        space.improve(&mut self.judge, meter);
        self.effort.spent += meter.stats.work - work;
        if self.judge.improvements != improvements {
            self.effort.spent_at_success = self.effort.spent;
        }
    }

    /// Whether local search should get a new graph, now that the best tree is some way over `bound`.
    pub(super) fn wants_focus(
        &mut self,
        bound: i128,
        space: &dyn Space,
        meter: &Meter<'_>,
    ) -> bool {
        let gap = (self.judge.stage_best().unwrap_or(self.final_cutoff()) - bound).max(0);
        let wanted = is_stale(self.effort.focused_at, gap)
            && space.can_improve()
            && self.search_work(meter) > HEAD_START / 2;
        if wanted {
            // A good tree is a few exchanges a scenario away, and they share the gap.
            self.effort.slack = gap.min(4 * (gap >> self.totals.len().ilog2()));
            self.effort.focused_at = Some(gap);
        }
        wanted
    }

    /// Cuts the space down until it is handy, and gives it to local search. What is dropped here
    /// comes back before the next round.
    pub(super) fn focus(&mut self, space: &mut dyn Space, meter: &mut Meter<'_>) -> Pass<Phase> {
        if !space.enter(meter)? || self.relax_at_query(space, meter)?.is_none() {
            return Ok(Phase::BeginRound);
        }
        space.reduce(self.prices.as_price(self.effort.slack), meter)?;
        let handy = HANDY_ITEMS + HANDY_ITEMS_PER_SCENARIO * self.totals.len();
        if space.open_items() > handy && self.effort.slack > 0 {
            // Open items are about in proportion to the slack, unless it is so wide that all are open.
            self.effort.slack >>= (space.open_items() / handy).ilog2().max(3);
            self.effort.handy_slack = Some(self.effort.slack);
            return Ok(Phase::Focus);
        }
        space.focus(&self.prices, meter)?;
        self.effort.has_graph = true;
        Ok(Phase::BeginRound)
    }
}
