//! The order in which a log's rows arrived, and what a planner must know of a stored log beforehand.
//!
//! The senders' clocks may disagree, so a file's own order is better evidence than its times,
//! unless the file has plainly been rearranged.

use foldhash::{HashMap, HashSet};

use super::totals::{Counters, counts};
use super::{Log, Row};
use crate::read::Time;
use crate::{Decimal, Message};

/// What one file's rows show of their order.
#[derive(Clone, Debug, Default)]
struct Order {
    rows: usize,
    /// The place and time of each link's first row and of its last.
    links: HashMap<[u32; 2], [(usize, Time); 2]>,
    steps_back: usize,
    span: Option<[Time; 2]>,
    is_unsorted: bool,
}

impl Order {
    fn add(&mut self, row: &Row) {
        let here @ (_, time) = (self.rows, row.stamp.time);
        let ([_, last], [start, end]) = (
            self.links.entry(row.ends).or_insert([here; 2]),
            self.span.unwrap_or([time; 2]),
        );
        self.steps_back += usize::from(time < last.1);
        self.is_unsorted |= time < end;
        (*last, self.rows, self.span) =
            (here, self.rows + 1, Some([start.min(time), end.max(time)]));
    }

    /// Whether a link's times often step back, or most links fill a short stretch of the file and
    /// yet most of its time. A K7 trace always goes by its times.
    fn is_rearranged(&self, is_k7: bool) -> bool {
        let [start, end] = self.span.unwrap_or_default();
        let is_grouped = |&&[(first, from), (last, until)]: &&[(usize, Time); 2]| {
            2 * (last - first) <= self.rows && until.since(from) > end.since(start) * 3 / 4
        };
        let is_reversed = 4 * self.steps_back > self.rows - self.links.len();
        self.is_unsorted
            && (is_k7
                || is_reversed
                || 2 * self.links.values().filter(is_grouped).count() > self.links.len())
    }
}

/// A first pass over a stored log, which keeps only the rows that show something new: a link, a
/// scenario, a bad count, or a reading beyond all others.
#[derive(Clone, Debug, Default)]
pub(crate) struct Survey {
    order: Order,
    seen: HashSet<([u32; 2], Option<u32>, [bool; 3])>,
    range: Option<[Decimal; 2]>,
    counters: Counters,
}

impl Survey {
    pub(super) fn needs(&mut self, row: &Row) -> bool {
        self.order.add(row);
        let counts = counts(row).map(|counts| self.counters.since_last(row, counts));
        let before = self.range;
        if let Some(reading) = row.reading {
            let [least, most] = before.unwrap_or([reading; 2]);
            self.range = Some([least.min(reading), most.max(reading)]);
        }
        let kind = [
            row.reading.is_some(),
            row.has_percent_sign,
            counts.is_some(),
        ];
        self.seen.insert((row.ends, row.scenario, kind)) || self.range != before
    }

    pub(crate) fn rows(&self) -> usize {
        self.order.rows
    }

    pub(crate) fn has_running_totals(&self) -> bool {
        self.counters.are_totals()
    }

    /// Whether the rows can be taken as they come.
    pub(crate) fn is_in_order(&self, log: &Log) -> bool {
        !self.order.is_rearranged(log.is_k7())
    }
}

impl Log {
    pub(in crate::read) fn sort_by_arrival(&mut self, notes: &mut Vec<Message>) {
        let is_rearranged = self.rows.chunk_by(|a, b| a.file == b.file).any(|rows| {
            let mut order = Order::default();
            rows.iter().for_each(|row| order.add(row));
            order.is_rearranged(self.is_k7())
        });
        if is_rearranged {
            notes.push(
                "the rows are not in the order of their arrival; took them by their times".into(),
            );
        }
        // Otherwise only the files are merged, by the latest time that each has shown so far.
        let mut latest = None;
        self.rows.sort_by_cached_key(|row| {
            let before = latest.filter(|&(file, _)| file == row.file && !is_rearranged);
            let time = before.map_or(row.stamp.time, |(_, time)| row.stamp.time.max(time));
            latest = Some((row.file, time));
            time
        });
    }
}
