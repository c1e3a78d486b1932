//! Counts the bursts that each sender of a K7 trace has sent, which its rows show only in part.

use std::time::Duration;

use foldhash::{HashMap, HashSet};

use super::k7::Reception;
use crate::read::Time;

/// The receivers of one burst log it within this time of each other.
pub(crate) const BURST_PAUSE: Duration = Duration::from_secs(60);

/// A sender's latest burst on one channel.
#[derive(Default)]
struct Burst {
    /// The run of rows on one channel that had its last row, and that row's time.
    run: usize,
    time: Time,
    receivers: HashSet<u32>,
}

/// The transmissions in the bursts of each sender in each scenario. `rows` are in time order and have channels.
///
/// A new burst begins when a receiver reports again, or when the trace comes back to the channel
/// after a pause. Where channels take turns row by row, coming back shows nothing.
pub(super) fn count(rows: &[Reception]) -> HashMap<(u32, u32), u32> {
    let runs = || rows.chunk_by(|a, b| a.channel == b.channel);
    let takes_turns = 2 * runs().filter(|run| run.len() == 1).count() > runs().count();
    let mut counts = HashMap::default();
    let mut latest: HashMap<_, Burst> = HashMap::default();
    for (run, rows) in (1..).zip(runs()) {
        for row in rows {
            let ([sender, receiver], scenario) = (row.ends, row.scenarios.start);
            let burst = latest.entry((sender, row.channel, scenario)).or_default();
            let has_come_back =
                burst.run != run && !takes_turns && row.time.since(burst.time) > BURST_PAUSE;
            if burst.receivers.is_empty() || burst.receivers.contains(&receiver) || has_come_back {
                burst.receivers.clear();
                let count: &mut u32 = counts.entry((sender, scenario)).or_default();
                *count = count.saturating_add(row.weight);
            }
            burst.receivers.insert(receiver);
            (burst.run, burst.time) = (run, row.time);
        }
    }
    counts
}
