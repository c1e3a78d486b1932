//! How fast the cutoff rises: each round should take a few times the nodes of the last.

use crate::target::{Math, Real, wide_real};

/// The wanted ratio of one round's nodes to the last's.
const GROWTH: Real = 8.0;
/// The first round's part of the slack that the best tree leaves.
const FIRST_PART: Real = 0.125;
/// Counted into every round, so that tiny rounds do not look like fast growth.
const OVERHEAD: Real = 3.0;

/// A finished round: its cutoff's distance from the first bound, and its nodes' logarithm.
#[derive(Clone, Copy)]
struct Round {
    slack: Real,
    size: Real,
}

pub(super) struct Schedule {
    first_bound: i128,
    last: Option<Round>,
    before: Option<Round>,
}

impl Schedule {
    pub(super) fn new(first_bound: i128) -> Self {
        Self {
            first_bound,
            last: None,
            before: None,
        }
    }

    pub(super) fn record(&mut self, cutoff: i128, nodes: u64) {
        let slack = wide_real(cutoff - self.first_bound + 1);
        self.before = self.last.replace(Round {
            slack,
            size: Math::log(nodes as Real + OVERHEAD),
        });
    }

    /// The next round's cutoff, at most `final_cutoff`. The first round's is a part of the way to
    /// `best_value`, and keeps within `narrowed_slack`.
    pub(super) fn next_cutoff(
        &self,
        final_cutoff: i128,
        best_value: i128,
        narrowed_slack: Option<i128>,
    ) -> i128 {
        let whole = wide_real(final_cutoff - self.first_bound + 1);
        let (slack, step) = if let Some(last) = self.last {
            // Nodes grow about exponentially with the slack.
            let before = self.before.unwrap_or(Round {
                slack: 0.0,
                size: Math::log(OVERHEAD),
            });
            let rate = (last.size - before.size).max(0.01) / (last.slack - before.slack);
            (
                last.slack,
                (Math::log(GROWTH) / rate)
                    .min(last.slack)
                    .max(last.slack * 0.02),
            )
        } else {
            let part = wide_real(best_value - self.first_bound).max(0.0) * FIRST_PART;
            (0.0, part.min(narrowed_slack.map_or(whole, wide_real)))
        };
        // A round just short of the last one would only be done twice.
        if slack + 1.7 * step >= whole {
            return final_cutoff;
        }
        final_cutoff.min(self.first_bound + (slack + step) as i128)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tiny_first_slack_still_leads_to_a_far_cutoff() {
        for bits in [10, 40, 100] {
            let (mut schedule, last) = (Schedule::new(0), 1 << bits);
            let reaches_last = (0..2 * bits).any(|_| {
                let cutoff = schedule.next_cutoff(last, last, Some(0));
                schedule.record(cutoff, 1);
                cutoff == last
            });
            assert!(reaches_last, "{bits} bits");
        }
    }
}
