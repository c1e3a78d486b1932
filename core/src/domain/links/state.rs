//! Moving a waiting node to another search, as its open links and its taken ones.

use super::{LinkDomain, write_taken};
use crate::bits;
use crate::domain::roles::{Domain, Mark, Shared, Waiting};
use crate::target::Index;

impl Shared for LinkDomain<'_> {
    fn node_words(&self, _: Waiting) -> usize {
        2 * bits::words_for(self.problem.graph.links())
    }

    fn write_node(&self, node: Waiting, words: &mut [u64]) {
        let Mark([open_count, taken_count]) = node.mark;
        words.fill(0);
        let (open, taken) = words.split_at_mut(words.len() / 2);
        for entry in &self.links[..open_count as usize] {
            bits::insert(open, entry.link as usize);
        }
        write_taken(&self.taken[..taken_count as usize], taken);
        let link = self.lasting_number(node.variable);
        bits::remove(open, link);
        if node.take != 0 {
            bits::insert(taken, link);
        }
    }

    /// The variables are numbered afresh.
    fn read_node(&mut self, words: &[u64]) {
        let (open, taken) = words.split_at(words.len() / 2);
        self.clear();
        for link in bits::ones(taken) {
            self.contradictory |= !self.contract(link as Index);
        }
        bits::ones(open).for_each(|link| self.push_open(link));
        self.renumber();
    }
}
