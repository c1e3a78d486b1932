//! Trying the `k` best trees by mean cost, which gives shaving a good tree to beat.
//!
//! A round lists, depth first, the trees whose summed scores are within a slack of the least, and
//! tightens that limit once it knows `k`. If it finds fewer, the next has a wider slack. Only the
//! sums are kept: each tree is scored by its OWA as it turns up.

use crate::domain::roles::Relaxation;
use crate::memory::{Arena, StoredValue};
use crate::meter::Pass;
use crate::search::handle::Handle;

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
    pub(super) fn step(&mut self, search: &mut Handle<'_, '_, '_>) -> Pass<Round> {
        if self.sums.is_empty() {
            return Ok(Round::Last);
        }
        if self.visit(search)? || search.next_child_node(&mut [0.0]) {
            return Ok(Round::Running);
        }
        let widest = i128::from(search.spread()) * search.scenarios() as i128;
        if self.found == self.sums.len() || self.slack > widest {
            return Ok(Round::Last);
        }
        (self.found, self.slack) = (0, self.slack + self.slack / 2 + 1);
        Ok(Round::Over)
    }

    /// Returns true if it has split the node and gone into one child node.
    fn visit(&mut self, search: &mut Handle<'_, '_, '_>) -> Pass<bool> {
        let sum = if search.propagate()? {
            search.cheapest(&|_| 1)?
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
        search
            .domain
            .fix_by_reduced_cost(limit - sum, search.meter)?;
        let split = search.domain.choose_branch(None);
        match split {
            Some(split) => search.descend(split, &[0.0]),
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

/// Where a step leaves the round.
pub(super) enum Round {
    Running,
    /// Another round follows, from the domain that this one began with.
    Over,
    Last,
}
