//! Tells counts of attempts from running totals, which radios report as often.
//!
//! Counts rise about as often as they fall. Totals fall only when a node restarts.

use foldhash::HashMap;

/// Fewer rises could be chance.
const LEAST_RISES: u64 = 6;
const RISES_FOR_EACH_FALL: u64 = 8;

/// A direction of a link, and the name of its channel.
type Cell = ([u32; 2], Option<String>);

/// Attempts, and how many of them were acknowledged.
pub(super) type Counts = [u32; 2];

#[derive(Debug, Default)]
pub(super) struct Counters {
    /// Each cell's last figures, and whether they have ever risen.
    last: HashMap<Cell, (Counts, bool)>,
    rises: u64,
    falls: u64,
}

impl Counters {
    /// Takes a row in, and gives its counts if the figures are totals.
    pub(super) fn since_last(&mut self, cell: Cell, now: Counts) -> Counts {
        let (before, has_risen) = self.last.entry(cell).or_insert((now, false));
        let rise = [0, 1].map(|at| now[at].checked_sub(before[at]));
        *before = now;
        match rise {
            // Figures that have never moved give no counts but their own.
            [Some(0), Some(0)] if !*has_risen => now,
            [Some(attempts), Some(acknowledged)] if acknowledged <= attempts => {
                *has_risen = true;
                self.rises += u64::from(attempts > 0);
                [attempts, acknowledged]
            }
            _ => {
                self.falls += 1;
                now
            }
        }
    }

    /// By all rows so far.
    pub(super) fn are_totals(&self) -> bool {
        self.rises >= LEAST_RISES.max(RISES_FOR_EACH_FALL * self.falls)
    }
}
