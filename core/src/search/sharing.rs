//! Handing nodes to other searches of the same problem, as `owatree`'s threads do.
//!
//! One search leads. It and its helpers give away their shallowest waiting nodes as *jobs*. The
//! leader draws no conclusion from a round until it is told that every job is done and has been
//! offered every tree that the helpers kept.
//!
//! A caller that breaks this protocol gets a false proof, so it is not part of the public API.

use super::cutoff::Mode;
use super::driver::Driver;
use super::phase::{Phase, Role};
use crate::domain::links::LinkDomain;
use crate::domain::roles::Domain;
use crate::dual::{Columns, Master};
use crate::memory::{Arena, MemoryTier, StoredValue};
use crate::stage::Stage;
use crate::target::Real;
use crate::trace::{Cause, Reason, Tracer};
use crate::{Problem, bits};

/// A child node, laid out in the caller's words.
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

pub(crate) fn job_words(problem: &Problem<'_>) -> usize {
    let mut arena = Arena::new(&mut [], MemoryTier::Least);
    Job::new(&mut arena, problem);
    arena.used()
}

pub(crate) fn can_give(driver: &Driver<'_>) -> bool {
    // A round that ends with its first tree is not worth sharing.
    driver.node.branching.has_spare()
        && !driver.cutoff.is_root_bounding()
        && !driver.rounds.seeks_first_tree
        && driver.cutoff.lists_ties_until.is_none()
        && !driver.incumbents.objective.is_ideal()
        && !driver.is_finished()
}

pub(crate) fn give(driver: &mut Driver<'_>, domain: &LinkDomain<'_>, words: &mut [u64]) {
    debug_assert!(can_give(driver));
    let job = Job::new(&mut Arena::new(words, MemoryTier::Least), domain.problem());
    let (objective, order) = (&driver.incumbents.objective, &driver.pricing.order);
    job.cutoff[0] = StoredValue::new(driver.cutoff.value(&driver.incumbents));
    job.rank[0] = match objective.stage() {
        Stage::Rank(rank) => rank as u32,
        Stage::Ideal(_) | Stage::Value => 0,
    };
    job.origin.copy_from_slice(objective.origin);
    job.settled[..objective.settled.len()].copy_from_slice(objective.settled);
    job.ranking.copy_from_slice(order.ranking);
    job.ends_group.copy_from_slice(order.ends_group);
    job.centre.copy_from_slice(driver.node.centre);
    let (mark, variable, take) = driver.node.branching.give(job.centre);
    domain.write_state(mark, job.open, job.taken);
    let link = domain.lasting_number(variable);
    bits::remove(job.open, link);
    if take {
        bits::insert(job.taken, link);
    }
    if driver.role == Role::Alone {
        driver.role = Role::Leader;
    }
}

pub(crate) fn take_on(driver: &mut Driver<'_>, domain: &mut LinkDomain<'_>, words: &mut [u64]) {
    let job = Job::new(&mut Arena::new(words, MemoryTier::Least), domain.problem());
    if driver.role != Role::Helper {
        driver.node.branching.forget();
    }
    (driver.role, driver.phase) = (Role::Helper, Phase::EnterNode);
    let stage = match job.rank[0] {
        0 => Stage::Value,
        rank => Stage::Rank(rank as usize),
    };
    driver.incumbents.join_stage(stage, job.origin, job.settled);
    driver.cutoff.mode = Mode::Round(job.cutoff[0].get());
    driver.pricing.order.ranking.copy_from_slice(job.ranking);
    driver
        .pricing
        .order
        .ends_group
        .copy_from_slice(job.ends_group);
    driver.node.centre.copy_from_slice(job.centre);
    driver.node.branching.clear();
    domain.read_state(job.open, job.taken);
    driver.node.master.clear(domain.variables());
}

/// Every job is done, so the nodes that were given away hold nothing more.
pub(crate) fn release(driver: &mut Driver<'_>) {
    let pruned = Cause::new(Tracer::default(), Reason::Exhausted).prunes();
    (driver.role, driver.phase) = (Role::Alone, Phase::Backtrack(pruned));
}
