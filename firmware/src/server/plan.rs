//! One search, run in steps, and the choice between its tree and the present one.

use owatree_core::{Problem, Progress as Run, Search, Status};

use super::Stop;
use super::arena::Arena;
use super::link::{Leave, Link};
use super::options::{Options, refusal};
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

/// The present tree, when it stays.
#[derive(Clone, Copy)]
struct Kept {
    value: i128,
    /// The search found nothing better at all.
    unbeaten: bool,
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
        let (&length, rest) = self.starts.split_first()?;
        let (tree, rest) = rest.split_at_checked(length as usize)?;
        self.starts = rest;
        Some(tree)
    }

    /// Ends the search where it stands, and decides whether the present tree stays.
    pub(super) fn finish(&mut self, search: &mut Search) {
        if core::mem::take(&mut self.running) {
            self.kept = self.decide(search);
        }
    }

    fn decide(&self, search: &mut Search) -> Option<Kept> {
        let (current, min_gain) = (self.current?, self.options.min_gain?);
        // Scored anew, since a regret changes as the search learns each scenario's best.
        let (value, unbeaten) = search.offer_again(current).ok()?;
        let gain = value.abs_diff(search.best()?.value());
        (unbeaten || !reaches(gain, value.unsigned_abs(), min_gain))
            .then_some(Kept { value, unbeaten })
    }

    pub(super) fn progress(&self, search: &Search) -> Progress {
        let stats = search.stats();
        let mut progress = Progress::default();
        progress.busy = self.running;
        progress.state = match search.status() {
            Status::Optimal if self.kept.is_none_or(|kept| kept.unbeaten) => State::Optimal,
            Status::Optimal | Status::Feasible => State::Feasible,
            Status::Infeasible => State::Infeasible,
            Status::Unknown => State::Unknown,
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

/// Whether `gain` is at least this many millionths of `value`.
fn reaches(gain: u128, value: u128, millionths: u32) -> bool {
    // Values can pass 2^96, where the products would overflow and the low bits no longer matter.
    let shift = if (gain | value) >> 96 == 0 { 0 } else { 32 };
    (gain >> shift) * 1_000_000 >= (value >> shift) * u128::from(millionths)
}

#[cfg(test)]
mod tests {
    use super::reaches;

    #[test]
    fn a_gain_on_the_threshold_is_enough() {
        assert!(reaches(2, 100, 20_000));
        assert!(!reaches(2, 101, 20_000));
    }

    #[test]
    fn the_largest_values_do_not_overflow() {
        assert!(reaches(1 << 109, 1 << 110, 500_000));
        assert!(!reaches(1 << 109, 1 << 110, u32::MAX));
    }
}
