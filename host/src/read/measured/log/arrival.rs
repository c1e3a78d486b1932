//! The order in which a log's rows arrived.
//!
//! The senders' clocks may disagree, so a file's own order is better evidence than its times,
//! unless the file has plainly been rearranged.

use foldhash::HashMap;

use super::{Log, Row, span};
use crate::Message;
use crate::read::Time;

impl Log {
    pub(super) fn sort_by_arrival(&mut self, notes: &mut Vec<Message>) {
        let is_rearranged = self.is_k7()
            || self
                .rows
                .chunk_by(|a, b| a.file == b.file)
                .any(is_rearranged);
        if is_rearranged && !self.rows.is_sorted_by_key(|row| row.stamp.time) {
            notes.push(
                "the rows are not in the order of their arrival; took them by their times".into(),
            );
        }
        // Otherwise only the files are merged, by the latest time that each has shown so far.
        let mut latest = None;
        let arrival = |row: &Row| {
            let before = latest.filter(|&(file, _)| file == row.file && !is_rearranged);
            let time = before.map_or(row.stamp.time, |(_, time)| row.stamp.time.max(time));
            latest = Some((row.file, time));
            (time, *row)
        };
        let mut rows: Vec<(Time, Row)> = self.rows.iter().map(arrival).collect();
        rows.sort_by_key(|&(time, _)| time);
        self.rows = rows.into_iter().map(|(_, row)| row).collect();
    }
}

/// Whether a link's times often step back, or most links fill a short stretch of the file and
/// yet most of its time.
fn is_rearranged(rows: &[Row]) -> bool {
    let (mut links, mut steps_back) = (HashMap::<_, [usize; 2]>::default(), 0);
    for (place, row) in rows.iter().enumerate() {
        let [_, last] = links.entry(row.ends).or_insert([place; 2]);
        steps_back += usize::from(row.stamp.time < rows[*last].stamp.time);
        *last = place;
    }
    let [start, end] = span(rows.iter().map(|row| row.stamp.time)).unwrap_or_default();
    let is_grouped = |&&[first, last]: &&[usize; 2]| {
        2 * (last - first) <= rows.len()
            && rows[last].stamp.time.since(rows[first].stamp.time) > end.since(start) * 3 / 4
    };
    let is_reversed = 4 * steps_back > rows.len() - links.len();
    is_reversed || 2 * links.values().filter(is_grouped).count() > links.len()
}
