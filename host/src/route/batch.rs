//! Gathers readings into batches, after each of which the planner plans again.

use foldhash::{HashMap, HashSet};
use indexmap::{IndexMap, IndexSet};
use owatree_wire::Sample;

use crate::read::Time;
use crate::read::feed::Reading;

/// A direction of a link in a scenario.
type Cell = ([u32; 2], Option<u8>);

#[derive(Default)]
pub(super) struct Batcher {
    has_bursts: bool,
    open: Vec<Reading>,
    times: HashMap<Cell, Time>,
    /// For bursts: each node's neighbours so far, and the directions that have had a row.
    neighbours: HashMap<u32, IndexSet<u32>>,
    directions: HashSet<[u32; 2]>,
    has_both_ways: bool,
}

impl Batcher {
    pub(super) fn new(has_bursts: bool) -> Self {
        Self {
            has_bursts,
            ..Self::default()
        }
    }

    /// A batch is over when something in it is measured again at another time.
    pub(super) fn is_ended_by(&self, reading: &Reading) -> bool {
        (self.times.get(&(reading.ends, reading.scenario)))
            .is_some_and(|&time| time != reading.time)
    }

    pub(super) fn push(&mut self, reading: Reading) {
        self.times
            .insert((reading.ends, reading.scenario), reading.time);
        self.open.push(reading);
        let [from, to] = reading.ends;
        if self.has_bursts && self.directions.insert(reading.ends) {
            self.has_both_ways |= self.directions.contains(&[to, from]);
            self.neighbours.entry(from).or_default().insert(to);
            self.neighbours.entry(to).or_default().insert(from);
        }
    }

    /// The time of the batch's last row, and its readings. The last rows stay behind if they are of
    /// one moment with the `next`.
    pub(super) fn close(&mut self, next: Option<&Reading>) -> Option<(Time, Vec<Reading>)> {
        let mut batch = std::mem::take(&mut self.open);
        let is_earlier = |row: &Reading| next.is_none_or(|next| next.time != row.time);
        let later = batch.split_off(batch.iter().rposition(is_earlier)? + 1);
        let time = batch.last()?.time;
        if self.has_bursts {
            batch.extend(self.unheard(&batch));
        }
        self.times.clear();
        later.into_iter().for_each(|reading| self.push(reading));
        Some((time, batch))
    }

    /// A testbed omits the rows in which nothing arrived. In a trace of one direction, silence from
    /// the other says nothing.
    fn unheard(&self, batch: &[Reading]) -> Vec<Reading> {
        let bursts: IndexMap<_, _> = (batch.iter().filter(|row| row.scenario.is_some()))
            .map(|row| ((row.ends[0], row.scenario), row.time))
            .collect();
        let mut unheard = Vec::new();
        for ((from, scenario), time) in bursts {
            for ends in self.neighbours[&from].iter().map(|&to| [from, to]) {
                let is_logged = self.has_both_ways || self.directions.contains(&ends);
                if is_logged && !self.times.contains_key(&(ends, scenario)) {
                    unheard.push(Reading {
                        time,
                        ends,
                        scenario,
                        sample: Sample::Ratio(0),
                    });
                }
            }
        }
        unheard
    }
}
