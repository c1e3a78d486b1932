//! The steps of a search, and when its trees replace the plan.

use owatree_core::{Objective, Progress, Stats, Status};

use super::Planner;
use super::choice::Choice;
use super::liveness::Health;
use super::problem::{Attempt, Scope, present_links};
use super::topology::{ArcFlags, NONE, NodeFlags};
use crate::hysteresis::{Kept, MinGain};

/// The work between two returns to the caller, unless one step of the core takes more.
const STEP: u64 = 20_000;

/// A search that is over within this much work changes the plan only once.
const FIRST_REVIEW: u64 = 5_000_000;

/// What the last search says of the plan. It speaks of the reachable nodes alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// `Optimal` if the plan is proved the best that the working links allow, and `Infeasible` or
    /// `Unknown` if no tree was found that keeps to the stretch and the loads. A repaired plan is `Unknown` until
    /// a search has seen it. Otherwise `Feasible`.
    pub status: Status,
    /// The plan's value, under the costs of that search. Under energy it comes multiplied by
    /// [the weights' sum](super::EnergyWeights::sum).
    pub value: Option<i128>,
    /// No tree of the links that were searched has a lower one. A search whose costs had a
    /// [surcharge](super::Policy::switch_cost) gives none, and is never `Optimal`.
    pub bound: Option<i128>,
    /// The search's counts.
    pub stats: Stats,
    /// How many searches have ended.
    pub searches: u32,
    /// How many of them ended with other links than the one before.
    pub switches: u32,
    pub(crate) is_kept: bool,
    pub(crate) is_ideal_proved: bool,
}

impl Outcome {
    pub(super) fn new() -> Self {
        Self {
            status: Status::Unknown,
            value: None,
            bound: None,
            stats: Stats::default(),
            searches: 0,
            switches: 0,
            is_kept: false,
            is_ideal_proved: false,
        }
    }

    pub(super) fn forget_plan(&mut self) {
        (self.status, self.value, self.bound) = (Status::Unknown, None, None);
    }
}

#[derive(Clone, Copy)]
pub(super) enum Phase {
    Idle,
    Pose(Attempt),
    /// The present tree is to be offered.
    Offer(Attempt),
    Search {
        attempt: Attempt,
        /// The work after which a better tree may replace the plan.
        review_at: u64,
        /// The count of the search's improvements when it was last looked at.
        revision: u32,
    },
    Conclude(Attempt),
}

impl Planner<'_> {
    /// Does a bounded piece of the work that [`replan`](Self::replan) has asked for, and says
    /// whether there is more. The plan may change in any step, and is always whole.
    pub fn step(&mut self) -> Progress {
        match self.phase {
            Phase::Idle if !self.is_due => {}
            Phase::Idle if self.is_unchecked => self.repair(),
            Phase::Idle => {
                self.is_due = false;
                self.pose(Attempt {
                    scope: Scope::Working,
                    limits_changes: true,
                    is_surcharged: false,
                });
            }
            Phase::Pose(attempt) => self.pose(attempt),
            Phase::Offer(attempt) => self.offer(attempt),
            Phase::Search {
                attempt,
                review_at,
                revision,
            } => self.search(attempt, review_at, revision),
            Phase::Conclude(attempt) => match self.next_attempt(attempt) {
                Some(next) => self.phase = Phase::Pose(next),
                None => self.finish(),
            },
        }
        if self.is_busy() {
            Progress::Running
        } else {
            Progress::Finished
        }
    }

    /// Whether [`step`](Self::step) has anything to do.
    pub fn is_busy(&self) -> bool {
        self.is_due || !matches!(self.phase, Phase::Idle)
    }

    /// Ends the running search where it stands, and takes its tree if that gains enough.
    pub fn finish(&mut self) {
        match self.phase {
            Phase::Idle => return,
            Phase::Pose(_) => self.outcome.forget_plan(),
            Phase::Offer(attempt) | Phase::Search { attempt, .. } | Phase::Conclude(attempt) => {
                if !self.review(attempt) {
                    return;
                }
            }
        }
        let has_switched = self.routes.settle(&mut self.network);
        let outcome = &mut self.outcome;
        outcome.searches = outcome.searches.wrapping_add(1);
        outcome.switches = outcome.switches.wrapping_add(has_switched.into());
        outcome.is_kept = !has_switched;
        (self.phase, self.waives_gain) = (Phase::Idle, false);
    }

    /// Drops the running search, whose problem is no longer the network's.
    pub(super) fn restart(&mut self) {
        self.is_due = self.is_busy();
        self.phase = Phase::Idle;
    }

    #[inline(never)]
    fn pose(&mut self, mut attempt: Attempt) {
        let (network, goal) = (&mut self.network, &self.goal);
        self.phase = Phase::Pose(attempt);
        let begun = (self.lease).begin(goal.criterion, |slot, memory, criterion| {
            attempt.begin(network, goal, (slot, memory, criterion))
        });
        match begun {
            Ok(()) => self.phase = Phase::Offer(attempt),
            // The network is empty: all else was checked when it was given.
            Err(_) => self.finish(),
        }
    }

    #[inline(never)]
    fn offer(&mut self, attempt: Attempt) {
        let room = core::mem::take(&mut self.network.distances);
        let present = present_links(&self.network, room);
        let offered =
            (self.lease).with(|search| (search.offer(present).is_ok(), search.revision()));
        self.network.distances = room;
        let (is_allowed, revision) = offered.unwrap_or_default();
        let review_at = match is_allowed {
            false => 0,
            // Two trees within the limit on changes can be twice as far from each other.
            true if self.goal.max_changes.is_some() && attempt.limits_changes => u64::MAX,
            true => FIRST_REVIEW,
        };
        self.phase = Phase::Search {
            attempt,
            review_at,
            revision,
        };
    }

    #[inline(never)]
    fn search(&mut self, attempt: Attempt, review_at: u64, revision: u32) {
        let known = self
            .lease
            .with(|search| (search.stats().work, search.revision()));
        let (work, latest) = known.unwrap_or_default();
        if work >= review_at && latest != revision {
            // Each change disturbs the network, so they come at ever longer intervals.
            self.phase = Phase::Search {
                attempt,
                review_at: work + FIRST_REVIEW.max(work / 2),
                revision: latest,
            };
            self.review(attempt);
            return;
        }
        let budget = STEP.min(self.goal.work_limit.saturating_sub(work));
        if budget == 0 || self.lease.with(|search| search.run(budget)) != Some(Progress::Running) {
            self.phase = Phase::Conclude(attempt);
        }
    }

    /// What to try if this attempt has found no tree.
    fn next_attempt(&mut self, attempt: Attempt) -> Option<Attempt> {
        if self.lease.with(|search| search.best().is_some())? {
            return None;
        }
        let lifts_limit = attempt.limits_changes && self.goal.max_changes.is_some();
        Some(Attempt {
            scope: if lifts_limit {
                attempt.scope
            } else {
                attempt.scope.next(&self.network)?
            },
            limits_changes: !lifts_limit,
            ..attempt
        })
    }

    /// Takes the search's best tree if it gains enough. False if the network has lost a link of
    /// that tree, and the search must start again.
    #[inline(never)]
    fn review(&mut self, attempt: Attempt) -> bool {
        let min_gain = self.min_gain();
        let (network, outcome) = (&mut self.network, &mut self.outcome);
        let objective = self.goal.objective;
        let choice = self.lease.with(|search| {
            let choice = attempt.choose(network, search, min_gain, objective);
            let (is_best, value) = match choice {
                Choice::Keep(Kept { value, is_unbeaten }) => (is_unbeaten, Some(value)),
                Choice::SomeMoves(value) => (false, Some(value)),
                _ => (true, search.best().map(|tree| tree.value())),
            };
            let is_exact = !attempt.is_surcharged;
            outcome.status = match search.status() {
                Status::Optimal if !is_best || !is_exact || attempt.scope != Scope::Working => {
                    Status::Feasible
                }
                status => status,
            };
            (outcome.value, outcome.bound) = (value, is_exact.then(|| search.bound()));
            outcome.stats = search.stats();
            outcome.is_ideal_proved = search.ideal().is_some_and(|(_, proved)| proved);
            choice
        });
        match choice {
            Some(Choice::Best) => {
                self.adopt(attempt);
                // Once the tree has changed for its gain, it may as well become the best.
                self.waives_gain = true;
            }
            Some(Choice::SomeMoves(_)) => self.adopt(attempt),
            _ => self.network.topology.clear_marks(ArcFlags::WANTED),
        }
        if let Some(Choice::Outdated) = choice {
            self.restart();
            return false;
        }
        true
    }

    fn min_gain(&self) -> MinGain {
        let mut min_gain = if self.waives_gain {
            MinGain::ANY
        } else {
            self.goal.min_gain
        };
        if self.goal.objective == Objective::Energy {
            // Values come multiplied by the weights' sum, which changes as nodes come and go.
            let nodes = self.network.topology.all_nodes().iter();
            let ranked = nodes.filter(|node| {
                node.is(NodeFlags::REACHABLE) && !node.is(NodeFlags::ROOT.union(NodeFlags::MAINS))
            });
            min_gain.amount =
                (min_gain.amount).saturating_mul(self.goal.energy.sum(ranked.count()));
        }
        min_gain
    }

    fn adopt(&mut self, attempt: Attempt) {
        let network = &mut self.network;
        self.routes.adopt(network);
        self.admission.forget_worst();
        for node in 0..network.topology.node_slots {
            let up = network.topology.nodes[node].place.up;
            if attempt.scope == Scope::Doubtful
                && up != NONE
                && network.health(up as usize) != Health::Working
            {
                network.topology.nodes[node]
                    .flags
                    .insert(NodeFlags::NEEDS_DOUBTFUL);
            }
        }
    }
}
