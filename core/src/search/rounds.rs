//! Searching the batch of open orders under a rising cutoff.
//!
//! A low cutoff closes nearly every link at once, and leaves a small problem. If that has no tree
//! within the cutoff, the bound rises to just over it. Everything that a round closes is undone
//! before the next.

use super::driver::{Driver, Phase};
use super::schedule::Schedule;
use crate::goal::Stage;
use crate::meter::{Meter, Pass};
use crate::space::Space;

/// A space this small is not worth trimming.
const FEW_ITEMS: usize = 256;

/// Whether a reduction that was last made at the slack `made_at`, if ever, is worth making again.
pub(super) fn is_stale(made_at: Option<i128>, slack: i128) -> bool {
    made_at.is_none_or(|at| slack < at - at / 4)
}

/// Why the whole space is reduced.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// For good, by the best tree so far.
    Trim,

    /// To search one order in this round.
    Search,
}

#[derive(Default)]
pub(super) struct Rounds {
    /// `None` during the survey.
    pub(super) cutoff: Option<i128>,
    pub(super) schedule: Option<Schedule>,
    /// The order of the batch that is being searched.
    pub(super) present: usize,
    /// The search's work and nodes when the round began, and the work of the last round.
    start_work: u64,
    start_nodes: u64,
    last_work: u64,
    /// Whether the round began with no tree, and so with no cutoff.
    is_blind: bool,
    /// The slack of the last trim.
    trimmed_at: Option<i128>,
    /// Whether nodes use the space's stronger bound, and whether that has reduced the base.
    pub(super) is_tight: bool,
    pub(super) has_tight_base: bool,
}

impl Rounds {
    /// A blind round is left as soon as it has a tree, so it is not worth sharing.
    pub(super) fn can_be_shared(&self) -> bool {
        self.cutoff.is_some() && !self.is_blind
    }
}

impl Driver<'_> {
    pub(super) fn return_to_base(&mut self, space: &mut dyn Space) {
        space.undo(self.base);
        self.renumber(space);
    }

    fn renumber(&mut self, space: &mut dyn Space) {
        if space.renumber() {
            self.master.clear(space.items(), self.unit);
        }
    }

    pub(super) fn begin_round(&mut self, space: &mut dyn Space, meter: &Meter<'_>) -> Phase {
        let (bound, last) = (self.survey.batch_bound(), self.final_cutoff());
        let rounds = &mut self.rounds;
        if bound > last {
            (self.survey.batch, rounds.schedule) = (0, None);
            return Phase::NextOrder;
        }
        rounds.is_blind = self.judge.best_value().is_none();
        // Until the schedule speaks, the final cutoff stands for "not in the survey".
        rounds.cutoff = Some(last);
        rounds.present = (0..self.survey.batch)
            .min_by_key(|&index| self.survey.bound_of(index))
            .unwrap_or(0);
        if self.wants_focus(bound, space, meter) {
            self.load_root(space);
            return Phase::Focus;
        }
        let (rounds, slack) = (&mut self.rounds, last - bound);
        if is_stale(rounds.trimmed_at, slack)
            && self.survey.is_single()
            && !rounds.is_blind
            && space.shape().items > FEW_ITEMS
        {
            rounds.trimmed_at = Some(slack);
            return Phase::Narrow(Purpose::Trim);
        }
        // The stronger bound's first node costs too much to repeat.
        let goes_straight = rounds.is_blind || (rounds.is_tight && !rounds.has_tight_base);
        // A later rank of leximax is a question of yes or no, with no bound to raise.
        if !goes_straight && !matches!(self.judge.goal.stage, Stage::Rank(_)) {
            let schedule = rounds.schedule.get_or_insert(Schedule::new(bound));
            let best_value = self.judge.stage_best().unwrap_or(last);
            rounds.cutoff = Some(
                schedule
                    .next_cutoff(last, best_value, self.effort.handy_slack)
                    .max(bound),
            );
        }
        self.begin_orders_of_round(meter)
    }

    /// Goes back to the base, with the present order and its multipliers as the query.
    fn load_root(&mut self, space: &mut dyn Space) {
        self.branching.clear();
        self.return_to_base(space);
        self.load_order(self.rounds.present);
        self.node.query.copy_from_slice(self.node.centre);
    }

    fn begin_orders_of_round(&mut self, meter: &Meter<'_>) -> Phase {
        (self.rounds.start_work, self.rounds.start_nodes) =
            (self.search_work(meter), meter.stats.nodes);
        self.search_order_from(0, meter)
    }

    fn search_order_from(&mut self, first: usize, meter: &Meter<'_>) -> Phase {
        let cutoff = self.cutoff();
        if let Some(index) =
            (first..self.survey.batch).find(|&index| self.survey.bound_of(index) <= cutoff)
        {
            self.rounds.present = index;
            return Phase::Narrow(Purpose::Search);
        }
        self.rounds.last_work = self.search_work(meter) - self.rounds.start_work;
        if let Some(schedule) = self
            .rounds
            .schedule
            .as_mut()
            .filter(|_| !self.rounds.is_blind)
        {
            schedule.record(cutoff, meter.stats.nodes - self.rounds.start_nodes);
        }
        Phase::BeginRound
    }

    /// The present order has no tree within the cutoff that is not kept.
    pub(super) fn end_order_of_round(&mut self, meter: &Meter<'_>) -> Phase {
        self.survey
            .raise_bound_of(self.rounds.present, self.cutoff() + 1);
        self.search_order_from(self.rounds.present + 1, meter)
    }

    /// A round without a cutoff is only there to find a tree.
    pub(super) fn should_abandon_round(&self) -> bool {
        self.rounds.is_blind && self.judge.best_value().is_some()
            || self.survey.bound_of(self.rounds.present) > self.final_cutoff()
                && self.survey.batch == 1
    }

    pub(super) fn narrow(
        &mut self,
        purpose: Purpose,
        space: &mut dyn Space,
        meter: &mut Meter<'_>,
    ) -> Pass<Phase> {
        self.load_root(space);
        let cost = if space.enter(meter)? {
            self.relax_at_query(space, meter)?
        } else {
            None
        };
        let cutoff = match purpose {
            Purpose::Trim => self.final_cutoff(),
            Purpose::Search => self.cutoff(),
        };
        let has_trees = match cost {
            Some(cost) => self.reduce(cost, cutoff, space, meter)?,
            None => false,
        };
        Ok(match (purpose, has_trees) {
            (Purpose::Trim, true) => {
                self.base = space.mark();
                Phase::BeginRound
            }
            (Purpose::Trim, false) => {
                self.survey.raise_bound_of(self.rounds.present, cutoff + 1);
                Phase::BeginRound
            }
            (Purpose::Search, true) => Phase::DropDominated(0),
            (Purpose::Search, false) => self.end_order_of_round(meter),
        })
    }

    /// The conditions cost the square of the open links, so they wait until rounds cost more.
    pub(super) fn drop_dominated(
        &mut self,
        done: usize,
        space: &mut dyn Space,
        meter: &mut Meter<'_>,
    ) -> Pass<Phase> {
        let budget = self.rounds.last_work / self.survey.batch as u64;
        if self.judge.wanted() == 1
            && space.drop_dominated(&self.judge.goal, done, budget, meter)?
        {
            return Ok(Phase::DropDominated(done + 1));
        }
        self.renumber(space);
        Ok(Phase::EnterNode)
    }
}
