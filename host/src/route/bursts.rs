//! A testbed's bursts, of which it omits the rows in which nothing arrived.

use std::time::Duration;

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use owatree_wire::Sample;

use crate::read::Time;
use crate::read::feed::{BURST_PAUSE, Reading};

/// A sender and the scenario that it sent in.
type Burst = (u32, Option<u8>);

#[derive(Default)]
pub(super) struct Bursts {
    /// Each node's neighbours so far, and the directions that have had a row.
    neighbours: HashMap<u32, IndexSet<u32>>,
    directions: HashSet<[u32; 2]>,
    has_both_ways: bool,
    /// The time of the last row of each burst of this sweep, and those that may get more rows.
    times: HashMap<Burst, Time>,
    running: IndexSet<Burst>,
    longest_pause: Duration,
}

impl Bursts {
    pub(super) fn note(&mut self, reading: &Reading) {
        let [from, to] = reading.ends;
        if self.directions.insert(reading.ends) {
            self.has_both_ways |= self.directions.contains(&[to, from]);
            self.neighbours.entry(from).or_default().insert(to);
            self.neighbours.entry(to).or_default().insert(from);
        }
        if reading.scenario.is_some() {
            let burst = (from, reading.scenario);
            if let Some(before) = self.times.insert(burst, reading.time) {
                self.longest_pause = self.longest_pause.max(reading.time.since(before));
            }
            self.running.insert(burst);
        }
    }

    /// The bursts that have had no row for so long that they get no more.
    pub(super) fn end(&mut self, now: Time) -> Vec<Burst> {
        let pause = BURST_PAUSE.max(2 * self.longest_pause);
        let is_over = |burst: &Burst| now.since(self.times[burst]) > pause;
        self.running.extract_if(.., is_over).collect()
    }

    /// In a trace of one direction, silence from the other says nothing.
    pub(super) fn logs(&self, ends: [u32; 2]) -> bool {
        self.has_both_ways || self.directions.contains(&ends)
    }

    pub(super) fn is_running(&self, row: &Reading) -> bool {
        self.running.contains(&(row.ends[0], row.scenario))
    }

    pub(super) fn end_sweep(&mut self) {
        self.times.clear();
        self.running.clear();
    }

    /// Puts a reading of nothing before each burst's last row, for each neighbour that has none.
    pub(super) fn complete(
        &self,
        batch: &[Reading],
        has_row: impl Fn([u32; 2], Option<u8>) -> bool,
    ) -> Vec<Reading> {
        let last_rows: HashMap<_, _> = (batch.iter().enumerate())
            .map(|(place, row)| ((row.ends[0], row.scenario), place))
            .collect();
        let mut all = Vec::with_capacity(batch.len());
        for (place, &row) in batch.iter().enumerate() {
            let from = row.ends[0];
            if row.scenario.is_some() && last_rows[&(from, row.scenario)] == place {
                let links = self.neighbours[&from].iter().map(|&to| [from, to]);
                let unheard = links.filter(|&ends| self.logs(ends) && !has_row(ends, row.scenario));
                let sample = Sample::Ratio(0);
                all.extend(unheard.map(|ends| Reading {
                    ends,
                    sample,
                    ..row
                }));
            }
            all.push(row);
        }
        all
    }
}
