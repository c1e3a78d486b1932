//! Trying the `k` best trees by mean cost, which gives shaving a good tree to beat.
//!
//! A round lists, depth first, the trees whose summed scores are within a slack of the least, and
//! tightens that limit once it knows `k`. If it finds fewer, the next has a wider slack. Only the
//! sums are kept: each tree is judged by its OWA as it turns up.

use crate::memory::{Arena, StoredValue};
use crate::meter::Pass;
use crate::search::paper::Machinery;
use crate::space::Space;

pub(super) struct Ranking<'a> {
    /// The least sums of this round, rising.
    sums: &'a mut [StoredValue],
    found: usize,
    least: Option<i128>,
    slack: i128,
}

impl<'a> Ranking<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, trees: usize) -> Self {
        Self {
            sums: arena.take(trees),
            found: 0,
            least: None,
            slack: 0,
        }
    }

    /// Visits one node, and says whether there is another. The caller undoes what this closes.
    pub(super) fn step(&mut self, machinery: &mut Machinery<'_, '_, '_>) -> Pass<Round> {
        if self.sums.is_empty() {
            return Ok(Round::Last);
        }
        if self.visit(machinery)? || machinery.next_half(&mut [0.0]) {
            return Ok(Round::Running);
        }
        let widest = i128::from(machinery.spread()) * machinery.scenarios() as i128;
        if self.found == self.sums.len() || self.slack > widest {
            return Ok(Round::Last);
        }
        (self.found, self.slack) = (0, self.slack + self.slack / 2 + 1);
        Ok(Round::Over)
    }

    /// Returns true if it has split the node and gone into one half.
    fn visit(&mut self, machinery: &mut Machinery<'_, '_, '_>) -> Pass<bool> {
        let sum = if machinery.enter()? {
            machinery.cheapest(&|_| 1)?
        } else {
            None
        };
        let Some(sum) = sum else { return Ok(false) };
        let limit = if self.found == self.sums.len() {
            self.sums[self.found - 1].get() - 1
        } else {
            *self.least.get_or_insert(sum) + self.slack
        };
        if sum > limit {
            return Ok(false);
        }
        machinery.space.reduce(limit - sum, machinery.meter)?;
        let split = machinery.space.split(None);
        match split {
            Some(split) => machinery.descend(split, &[0.0]),
            None => self.note(sum),
        }
        Ok(split.is_some())
    }

    fn note(&mut self, sum: i128) {
        self.found = self.sums.len().min(self.found + 1);
        let sums = &mut self.sums[..self.found];
        let rank = sums[..self.found - 1].partition_point(|kept| kept.get() <= sum);
        sums[rank..].rotate_right(1);
        sums[rank] = StoredValue::new(sum);
    }
}

/// Where a step leaves the listing.
pub(super) enum Round {
    Running,
    /// Another round follows, from the space that this one began with.
    Over,
    Last,
}
