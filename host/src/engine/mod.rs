//! The engines that solve an integer problem, and what they have in common.

pub(crate) mod columns;
pub(crate) mod device;
pub(crate) mod local;
pub(crate) mod mip;
pub(crate) mod paper;
pub(crate) mod samples;
mod threads;

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use owatree_core::{Settings, Stats, Status};

/// When an engine must stop, and whom it tells how it is doing.
#[derive(Clone, Copy)]
pub(crate) struct Control<'a> {
    pub(crate) deadline: Option<Instant>,
    pub(crate) gap: f64,
    pub(crate) node_limit: Option<u64>,
    /// In the core's units of work. Only the local search on one thread heeds it.
    pub(crate) work_limit: u64,
    /// How many trees are wanted.
    pub(crate) best: usize,
    /// At least 1.
    pub(crate) threads: usize,
    pub(crate) phases: crate::Phases,
    /// Trees to start from. Those that the problem does not allow are passed over.
    pub(crate) starts: &'a [Vec<u32>],
    /// Set from outside to stop early.
    pub(crate) cancel: Option<&'a AtomicBool>,
    /// Called often, from the calling thread, with the best value so far and the bound.
    pub(crate) progress: Option<&'a dyn Fn(Option<i128>, i128)>,
}

impl Default for Control<'_> {
    fn default() -> Self {
        Self {
            deadline: None,
            gap: 0.0,
            node_limit: None,
            work_limit: u64::MAX,
            best: 1,
            threads: 1,
            phases: crate::Phases::new(),
            starts: &[],
            cancel: None,
            progress: None,
        }
    }
}

impl Control<'_> {
    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Whether time is up or the caller has cancelled.
    pub(crate) fn should_stop(&self) -> bool {
        self.is_cancelled()
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The part that the core enforces.
    pub(crate) fn settings(&self) -> Settings {
        // Rounded down, so that the gap reached is never wider than the one asked for.
        let gap = (self.gap as f32).next_down().max(0.0);
        Settings::new()
            .gap(gap)
            .node_limit(self.node_limit.unwrap_or(u64::MAX))
            .best(self.best)
            .phases(self.phases)
    }
}

/// A tree in the integer problem's terms.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) value: i128,
    pub(crate) totals: Vec<i64>,
    pub(crate) links: Vec<u32>,
}

impl From<owatree_core::Tree<'_>> for Found {
    fn from(tree: owatree_core::Tree<'_>) -> Self {
        Self {
            value: tree.value(),
            totals: tree.totals().to_vec(),
            links: tree.links().collect(),
        }
    }
}

/// What an engine ends with.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub(crate) status: Status,
    /// The best first.
    pub(crate) trees: Vec<Found>,
    pub(crate) bound: i128,
    /// Under regret, each scenario's best known total, and whether all are proved.
    pub(crate) ideal: Option<(Vec<i64>, bool)>,
    pub(crate) stats: Stats,
}
