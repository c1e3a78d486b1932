//! Handing halves of the search to other searches of the same problem, as `owatree`'s threads do.
//!
//! One search leads. It and its helpers give away their largest waiting halves as *jobs*. The
//! leader draws no conclusion from a round until it is told that every job is done and has been
//! offered every tree that the helpers kept.
//!
//! A caller that breaks this protocol gets a false proof, so it is not part of the public API.

use super::driver::{Driver, Phase};
use super::{Search, Spaces};
use crate::bound::Master;
use crate::goal::Stage;
use crate::memory::{Arena, Room, StoredValue};
use crate::meter::Meter;
use crate::space::Space;
use crate::target::Real;
use crate::{Problem, bits};

/// A search's part in a shared one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Alone,
    /// It leads, and jobs of the present round may be unfinished.
    Lender,
    Helper,
}

/// A half of the search, laid out in the caller's words.
struct Job<'j> {
    cutoff: &'j mut [StoredValue],
    /// The rank of leximax that is being decided, or 0.
    rank: &'j mut [u32],
    origin: &'j mut [i64],
    settled: &'j mut [i64],
    ranking: &'j mut [u8],
    ends_group: &'j mut [u8],
    centre: &'j mut [Real],
    open: &'j mut [u64],
    taken: &'j mut [u64],
}

impl<'j> Job<'j> {
    fn new(arena: &mut Arena<'j>, problem: &Problem<'_>) -> Self {
        let scenarios = problem.graph().scenarios();
        let link_words = bits::words_for(problem.graph().links());
        Self {
            cutoff: arena.take(1),
            rank: arena.take(1),
            origin: arena.take(scenarios),
            settled: arena.take(scenarios),
            ranking: arena.take(scenarios),
            ends_group: arena.take(scenarios),
            centre: arena.take(Master::width(scenarios)),
            open: arena.take(link_words),
            taken: arena.take(link_words),
        }
    }
}

#[doc(hidden)]
impl Search<'_> {
    /// The words of a job.
    pub fn job_words(problem: &Problem<'_>) -> usize {
        let mut arena = Arena::new(&mut [], Room::Least);
        Job::new(&mut arena, problem);
        arena.used()
    }

    /// Whether there is a half to give. Only plain problems are shared.
    pub fn can_give(&self) -> bool {
        let driver = &self.driver;
        matches!(self.spaces, Spaces::Links(_))
            && driver.branching.has_spare()
            && driver.rounds.can_be_shared()
            && driver.lists_ties_until.is_none()
            && !driver.judge.goal.is_ideal()
            && !driver.is_finished()
    }

    /// After [`Self::can_give`], moves the largest waiting half into `words`.
    pub fn give(&mut self, words: &mut [u64]) {
        let (Spaces::Links(space), driver) = (&self.spaces, &mut self.driver) else {
            return;
        };
        let job = Job::new(&mut Arena::new(words, Room::Least), space.problem());
        let goal = &driver.judge.goal;
        job.cutoff[0] = StoredValue::new(driver.cutoff());
        job.rank[0] = if let Stage::Rank(rank) = goal.stage {
            rank as u32
        } else {
            0
        };
        job.origin.copy_from_slice(goal.origin);
        job.settled[..goal.settled.len()].copy_from_slice(goal.settled);
        job.ranking.copy_from_slice(driver.order.ranking);
        job.ends_group.copy_from_slice(driver.order.ends_group);
        job.centre.copy_from_slice(driver.node.centre);
        let (mark, item, take) = driver.branching.give(job.centre);
        space.write_state(mark, job.open, job.taken);
        let link = space.lasting_number(item);
        bits::remove(job.open, link);
        if take {
            bits::insert(job.taken, link);
        }
        if driver.role == Role::Alone {
            driver.role = Role::Lender;
        }
    }

    /// Makes this search a helper, which is finished when the job is. It must then be offered the
    /// giver's trees before it runs, and none before its first job.
    pub fn take_on(&mut self, words: &mut [u64]) {
        #[cfg(feature = "paper")]
        self.paper.skip_shortcuts();
        let (Spaces::Links(space), driver) = (&mut self.spaces, &mut self.driver) else {
            return;
        };
        let job = Job::new(&mut Arena::new(words, Room::Least), space.problem());
        if driver.role != Role::Helper {
            driver.branching.forget();
        }
        (driver.role, driver.phase) = (Role::Helper, Phase::EnterNode);
        let stage = if job.rank[0] == 0 {
            Stage::Value
        } else {
            Stage::Rank(job.rank[0] as usize)
        };
        driver.judge.join_stage(stage, job.origin, job.settled);
        driver.rounds.cutoff = Some(job.cutoff[0].get());
        driver.order.ranking.copy_from_slice(job.ranking);
        driver.order.ends_group.copy_from_slice(job.ends_group);
        driver.node.centre.copy_from_slice(job.centre);
        driver.branching.clear();
        space.read_state(job.open, job.taken);
        driver.master.clear(space.items(), driver.unit);
    }

    /// Whether the leader can do nothing until [`Self::release`].
    pub fn is_waiting(&self) -> bool {
        self.driver.phase == Phase::Wait
    }

    /// Tells the leader that every job is done, and how many more nodes they took.
    pub fn release(&mut self, nodes: u64) {
        self.stats.nodes += nodes;
        (self.driver.role, self.driver.phase) = (Role::Alone, Phase::Backtrack);
    }

    /// A count that changes whenever the kept trees do.
    pub fn revision(&self) -> u32 {
        self.driver.judge.improvements
    }
}

impl Driver<'_> {
    /// No half is waiting any more.
    pub(super) fn end_halves(&mut self, meter: &Meter<'_>) -> Phase {
        match self.role {
            Role::Alone => self.end_order_of_round(meter),
            Role::Lender => Phase::Wait,
            Role::Helper => Phase::Finished,
        }
    }
}
