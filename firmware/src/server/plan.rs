//! One search, run in steps, and the choice between its tree and the present one.

use owatree_core::{Problem, Progress as Run, Search, Status};

use super::Stop;
use super::arena::Arena;
use super::link::{Leave, Link};
use super::options::{Options, refusal};
use crate::hysteresis::Kept;
use crate::wire::{Progress, State};

/// Work between two looks at the link: a fraction of a millisecond on the STM32F405.
const STEP: u64 = 20_000;

/// Hands a new search to `drive`. It has the memory for full speed or, failing that, the least.
#[inline(never)]
pub(super) fn with_search(
    link: &mut Link,
    mut arena: Arena,
    problem: &Problem,
    options: &Options,
    drive: &mut dyn FnMut(&mut Link, &mut Search) -> Result<(), Leave>,
) -> Result<(), Stop> {
    let mut workspace = link.timed(|| {
        let ample = arena.cut(problem.memory_words(&options.search) as u64, 0);
        ample.or_else(|_| arena.cut(problem.least_memory_words(&options.search) as u64, 0))
    })?;
    link.note_arena(arena.used_bytes());
    // Not through `timed` or `?`: each move would put another copy of the search on the stack.
    link.start_step();
    let mut started = Search::new(problem, options.search, &mut workspace);
    link.end_step();
    match &mut started {
        Ok(search) => Ok(drive(link, search)?),
        Err(error) => Err(refusal(*error).into()),
    }
}

/// What steers a search from its first step to its verdict.
pub(super) struct Plan<'a> {
    options: &'a Options,
    current: Option<&'a [u32]>,
    current_offered: bool,
    /// Trees not yet offered, each behind its length.
    starts: &'a [u32],
    running: bool,
    kept: Option<Kept>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(options: &'a Options, current: Option<&'a [u32]>, starts: &'a [u32]) -> Self {
        Self {
            options,
            current,
            current_offered: false,
            starts,
            running: true,
            kept: None,
        }
    }

    pub(super) fn is_running(&self) -> bool {
        self.running
    }

    /// The present tree, if it stays.
    pub(super) fn kept(&self) -> Option<&'a [u32]> {
        self.kept.and(self.current)
    }

    pub(super) fn step(&mut self, search: &mut Search) {
        if let Some(tree) = self.next_start() {
            // A tree that breaks a rule is only a hint that did not help.
            let _ = search.offer(tree);
            return;
        }
        let work = STEP.min(self.options.work_limit.saturating_sub(search.stats().work));
        if work == 0 || search.run(work) == Run::Finished {
            self.finish(search);
        }
    }

    fn next_start(&mut self) -> Option<&'a [u32]> {
        if !core::mem::replace(&mut self.current_offered, true) && self.current.is_some() {
            return self.current;
        }
        // Each tree follows its length.
        let (&length, rest) = self.starts.split_first()?;
        let (tree, rest) = rest.split_at_checked(length as usize)?;
        self.starts = rest;
        Some(tree)
    }

    /// Ends the search where it stands, and decides whether the present tree stays.
    pub(super) fn finish(&mut self, search: &mut Search) {
        if core::mem::take(&mut self.running) {
            self.kept = (self.current.zip(self.options.min_gain))
                .and_then(|(current, min_gain)| min_gain.keeps(search, current));
        }
    }

    pub(super) fn progress(&self, search: &Search) -> Progress {
        let stats = search.stats();
        let mut progress = Progress::default();
        progress.busy = self.running;
        progress.state = match search.status() {
            Status::Optimal if self.kept.is_some_and(|kept| !kept.is_unbeaten) => State::Feasible,
            status => state(status),
        };
        let best = search.best().map(|tree| tree.value());
        progress.value = self.kept.map(|kept| kept.value).or(best);
        progress.bound = Some(search.bound());
        progress.trees = (0..).map_while(|rank| search.tree(rank)).count() as u32;
        progress.kept = self.kept.is_some();
        progress.ideal_proved = search.ideal().is_some_and(|(_, proved)| proved);
        (progress.nodes, progress.oracle_runs) = (stats.nodes, stats.trees);
        (progress.pivots, progress.work) = (stats.pivots, stats.work);
        progress
    }
}

pub(super) fn state(status: Status) -> State {
    match status {
        Status::Optimal => State::Optimal,
        Status::Feasible => State::Feasible,
        Status::Infeasible => State::Infeasible,
        Status::Unknown => State::Unknown,
    }
}
