//! Tells counts of attempts from running totals, which radios report as often.
//!
//! Counts rise about as often as they fall. Totals fall only when a node restarts.

use foldhash::HashMap;

use super::Row;

/// Fewer rises of one link could be chance, or traffic that grows for a while.
const LEAST_RISES: u32 = 5;
const RISES_FOR_EACH_FALL: u64 = 8;

/// A direction of a link, and its channel. One counter serves all parts of the day.
type Cell = ([u32; 2], Option<u32>);

/// Attempts, and how many of them were acknowledged.
pub(super) type Counts = [u32; 2];

pub(super) fn counts(row: &Row) -> Option<Counts> {
    let (attempts, acknowledged) = (row.attempts?, u32::try_from(row.reading?.to_i64()?).ok()?);
    (acknowledged <= attempts).then_some([attempts, acknowledged])
}

#[derive(Clone, Debug, Default)]
pub(super) struct Counters {
    /// Each cell's last figures, and how often both have risen since they last fell.
    last: HashMap<Cell, (Counts, u32)>,
    most_rises: u32,
    rises: u64,
    falls: u64,
}

impl Counters {
    /// Takes a row in, and gives its counts if the figures are totals.
    pub(super) fn since_last(&mut self, row: &Row, now: Counts) -> Counts {
        let (before, rises) = self
            .last
            .entry((row.ends, row.scenario))
            .or_insert((now, 0));
        let rise = [0, 1].map(|at| now[at].checked_sub(before[at]));
        *before = now;
        match rise {
            // Figures that have not been rising give no counts but their own.
            [Some(0), Some(0)] if *rises == 0 => now,
            [Some(attempts), Some(acknowledged)] if acknowledged <= attempts => {
                *rises = rises.saturating_add((acknowledged > 0).into());
                self.most_rises = self.most_rises.max(*rises);
                self.rises += u64::from(attempts > 0);
                [attempts, acknowledged]
            }
            [attempts, _] => {
                // A restart hardly ever lowers the acknowledgements alone.
                self.falls += attempts.map_or(1, |_| RISES_FOR_EACH_FALL);
                *rises = 0;
                now
            }
        }
    }

    /// By all rows so far.
    pub(super) fn are_totals(&self) -> bool {
        self.most_rises >= LEAST_RISES && self.rises >= RISES_FOR_EACH_FALL * self.falls
    }
}
