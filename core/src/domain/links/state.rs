//! Moving a state of the domain to another search, as sets of links.

use super::LinkDomain;
use crate::domain::roles::{Domain, Mark};
use crate::target::Index;
use crate::{Problem, bits};

impl<'a> LinkDomain<'a> {
    pub(crate) fn problem(&self) -> &Problem<'a> {
        &self.problem
    }

    /// Overwrites the sets with the links that were open, and taken, at a mark that still stands.
    pub(crate) fn write_state(
        &self,
        Mark([open_count, taken_count]): Mark,
        open: &mut [u64],
        taken: &mut [u64],
    ) {
        open.fill(0);
        taken.fill(0);
        for entry in &self.links[..open_count as usize] {
            bits::insert(open, entry.link as usize);
        }
        for entry in &self.taken[..taken_count as usize] {
            bits::insert(taken, entry.link as usize);
        }
    }

    /// Goes to a state that [`Self::write_state`] wrote, with the variables numbered afresh.
    pub(crate) fn read_state(&mut self, open: &[u64], taken: &[u64]) {
        self.clear();
        for link in bits::ones(taken) {
            self.contradictory |= !self.contract(link as Index);
        }
        bits::ones(open).for_each(|link| self.push_open(link));
        self.renumber();
    }
}
