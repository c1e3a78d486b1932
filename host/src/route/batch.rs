//! Gathers readings into batches, after each of which the planner plans again.
//!
//! A batch is one sweep over all links and channels. Since that can take hours, it ends early when
//! a link of the plan keeps delivering nothing.

use foldhash::{HashMap, HashSet};
use owatree_wire::Evidence;

use super::bursts::Bursts;
use crate::read::Time;
use crate::read::feed::Reading;

/// More samples of one link at one time show that a clock has stopped.
const MOST_SAMPLES: u32 = 64;

/// A direction of a link in a scenario.
type Cell = ([u32; 2], Option<u8>);

struct Measured {
    time: Time,
    samples: u32,
    /// How often the sender had changed from row to row by then.
    turn: u64,
}

#[derive(Default)]
pub(super) struct Batcher {
    open: Vec<Reading>,
    sweep: HashMap<Cell, Measured>,
    last: Option<Reading>,
    turn: u64,
    /// Each node's parent and children in the plan.
    in_use: HashMap<u32, Vec<u32>>,
    /// The directions in use whose last reading delivered nothing.
    failing: HashSet<[u32; 2]>,
    is_urgent: bool,
    bursts: Option<Bursts>,
}

impl Batcher {
    pub(super) fn new(has_bursts: bool) -> Self {
        Self {
            bursts: has_bursts.then(Bursts::default),
            ..Self::default()
        }
    }

    pub(super) fn set_plan(&mut self, links: impl Iterator<Item = [u32; 2]>) {
        self.in_use.clear();
        for [child, parent] in links {
            self.in_use.entry(child).or_default().push(parent);
            self.in_use.entry(parent).or_default().push(child);
        }
    }

    /// Takes a reading, and gives the batch that has ended before it, if one has.
    pub(super) fn push(&mut self, next: Reading) -> Option<Vec<Reading>> {
        let is_later = self.last.is_some_and(|last| last.time != next.time);
        if is_later {
            self.end_bursts(next.time);
        }
        let batch = if self.is_repeat(&next) {
            self.end_sweep(Some(&next))
        } else if is_later && self.is_urgent {
            self.end_early()
        } else {
            None
        };
        self.note(next);
        batch
    }

    /// Whether a reading belongs to the next sweep. Several samples of one moment are one reading,
    /// unless other senders come between them, as they do when a clock has stopped.
    fn is_repeat(&self, next: &Reading) -> bool {
        (self.sweep.get(&(next.ends, next.scenario))).is_some_and(|before| {
            before.time != next.time
                || before.turn != self.turn_of(next)
                || before.samples >= MOST_SAMPLES
        })
    }

    fn turn_of(&self, next: &Reading) -> u64 {
        self.turn + u64::from(self.last.is_some_and(|last| last.ends[0] != next.ends[0]))
    }

    fn note(&mut self, reading: Reading) {
        (self.turn, self.last) = (self.turn_of(&reading), Some(reading));
        let first = Measured {
            time: reading.time,
            samples: 0,
            turn: self.turn,
        };
        let cell = (reading.ends, reading.scenario);
        self.sweep.entry(cell).or_insert(first).samples += 1;
        self.open.push(reading);
        self.bursts.iter_mut().for_each(|all| all.note(&reading));
        // As the planner has it, a sixteenth or less is nothing.
        if let Evidence::OneWay([part, whole]) | Evidence::RoundTrip([part, whole]) =
            reading.sample.evidence()
            && whole > 0
        {
            self.note_delivery(reading.ends, part > whole / 16);
        }
    }

    fn note_delivery(&mut self, ends @ [from, to]: [u32; 2], has_delivered: bool) {
        if has_delivered {
            self.failing.remove(&ends);
        } else if self.in_use.get(&from).is_some_and(|it| it.contains(&to)) {
            self.is_urgent |= !self.failing.insert(ends);
        }
    }

    /// Notes the links in use that had no row in the bursts that are over by `now`.
    fn end_bursts(&mut self, now: Time) {
        let Some(bursts) = &mut self.bursts else {
            return;
        };
        let mut unheard = Vec::new();
        for (from, scenario) in bursts.end(now) {
            let links = self.in_use.get(&from).into_iter().flatten();
            unheard.extend(
                links.map(|&to| [from, to]).filter(|&ends| {
                    bursts.logs(ends) && !self.sweep.contains_key(&(ends, scenario))
                }),
            );
        }
        for ends in unheard {
            self.note_delivery(ends, false);
        }
    }

    /// Gives all that is open, but for the rows that are of one moment with the `next`.
    pub(super) fn end_sweep(&mut self, next: Option<&Reading>) -> Option<Vec<Reading>> {
        let mut batch = std::mem::take(&mut self.open);
        let mut later = Vec::new();
        // With a stopped clock, the whole sweep is of that moment.
        if let Some(next) = next
            && self.sweep[&(next.ends, next.scenario)].time != next.time
        {
            let earlier = batch.iter().rposition(|row| row.time != next.time);
            later = batch.split_off(earlier.map_or(0, |last| last + 1));
        }
        let batch = self.completed(batch);
        self.sweep.clear();
        self.bursts.iter_mut().for_each(Bursts::end_sweep);
        later.into_iter().for_each(|reading| self.note(reading));
        batch
    }

    fn end_early(&mut self) -> Option<Vec<Reading>> {
        let is_over = |row: &mut Reading| !self.bursts.iter().any(|all| all.is_running(row));
        let batch = self.open.extract_if(.., is_over).collect();
        self.completed(batch)
    }

    fn completed(&mut self, mut batch: Vec<Reading>) -> Option<Vec<Reading>> {
        self.is_urgent = false;
        if let Some(bursts) = &self.bursts {
            let has_row = |ends, scenario| self.sweep.contains_key(&(ends, scenario));
            batch = bursts.complete(&batch, has_row);
        }
        (!batch.is_empty()).then_some(batch)
    }
}
