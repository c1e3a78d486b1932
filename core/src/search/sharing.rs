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
use super::rounds::StrongBoundUse;
use crate::domain::Formulation;
use crate::dual::Master;
use crate::memory::{Arena, StoredValue};
use crate::meter::Meter;
use crate::stage::Stage;
use crate::target::Real;
use crate::trace::{Cause, Reason, Tracer};
use crate::{Stats, Techniques};

/// What a child node needs of the search, laid out in the caller's words. The domain's follow.
struct Job<'j> {
    cutoff: &'j mut [StoredValue],
    /// The rank of leximax that is being decided, or 0.
    rank: &'j mut [u32],
    origin: &'j mut [i64],
    settled: &'j mut [i64],
    ranking: &'j mut [u8],
    ends_group: &'j mut [u8],
    centre: &'j mut [Real],
}

impl<'j> Job<'j> {
    fn new(arena: &mut Arena<'j>, driver: &Driver<'_>) -> Self {
        let (scenarios, columns) = (
            driver.pricing.order.ranking.len(),
            driver.pricing.totals.len(),
        );
        Self {
            cutoff: arena.take(1),
            rank: arena.take(1),
            origin: arena.take(columns),
            settled: arena.take(scenarios),
            ranking: arena.take(scenarios),
            ends_group: arena.take(scenarios),
            centre: arena.take(Master::width(columns)),
        }
    }

    fn words(driver: &Driver<'_>) -> usize {
        let mut arena = Arena::new(&mut [], Techniques::empty());
        Job::new(&mut arena, driver);
        arena.used()
    }
}

/// The words of the job that there is to give, if there is one.
pub(crate) fn job_words(driver: &Driver<'_>, formulation: &mut Formulation<'_>) -> Option<usize> {
    // A round that ends with its first tree, or when the strong bound is due, is not worth sharing.
    let is_shared = !driver.cutoff.is_root_bounding()
        && !driver.rounds.seeks_first_tree
        && (formulation.strong_bound().is_none()
            || driver.rounds.strong_bound != StrongBoundUse::Off)
        && !driver.incumbents.objective.stage().seeks_ties()
        && !driver.incumbents.objective.is_ideal()
        && !driver.is_finished();
    let node = driver.node.branching.spare().filter(|_| is_shared)?;
    Some(Job::words(driver) + formulation.shared().node_words(node))
}

pub(crate) fn give(driver: &mut Driver<'_>, formulation: &mut Formulation<'_>, words: &mut [u64]) {
    debug_assert_eq!(job_words(driver, formulation), Some(words.len()));
    let (words, of_domain) = words.split_at_mut(Job::words(driver));
    let job = Job::new(&mut Arena::new(words, Techniques::empty()), driver);
    let (objective, order) = (&driver.incumbents.objective, &driver.pricing.order);
    job.cutoff[0] = StoredValue::new(driver.cutoff.value(&driver.incumbents));
    job.rank[0] = match objective.stage() {
        Stage::Rank { rank, .. } => rank as u32,
        Stage::Ideal(_) | Stage::Value => 0,
    };
    job.origin.copy_from_slice(objective.origin);
    job.settled[..objective.settled.len()].copy_from_slice(objective.settled);
    job.ranking.copy_from_slice(order.ranking);
    job.ends_group.copy_from_slice(order.ends_group);
    job.centre.copy_from_slice(driver.node.centre);
    let node = driver.node.branching.give(job.centre);
    formulation.shared().write_node(node, of_domain);
    if driver.role == Role::Alone {
        driver.role = Role::Leader;
    }
}

pub(crate) fn take_on(
    driver: &mut Driver<'_>,
    formulation: &mut Formulation<'_>,
    words: &mut [u64],
) {
    let (words, of_domain) = words.split_at_mut(Job::words(driver));
    let job = Job::new(&mut Arena::new(words, Techniques::empty()), driver);
    if driver.role != Role::Helper {
        driver.node.branching.forget();
        (formulation.domain()).reset(&mut Meter::new(Stats::default(), &|| false));
        // It is used at every node, and the job's first is no new base for rounds.
        driver.rounds.strong_bound = StrongBoundUse::InBase;
    }
    (driver.role, driver.phase) = (Role::Helper, Phase::EnterNode);
    let stage = match job.rank[0] {
        0 => Stage::Value,
        rank => Stage::Rank {
            rank: rank as usize,
            ties: false,
        },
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
    formulation.shared().read_node(of_domain);
    (driver.node.master).clear(formulation.relaxation().variables());
}

/// Every job is done, so the nodes that were given away hold nothing more.
pub(crate) fn release(driver: &mut Driver<'_>) {
    let pruned = Cause::new(Tracer::default(), Reason::Exhausted).prunes();
    (driver.role, driver.phase) = (Role::Alone, Phase::Backtrack(pruned));
}
