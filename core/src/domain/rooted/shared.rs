//! Moving a waiting node to another search: its decision, the open arcs and the required links.

use super::RootedDomain;
use crate::domain::roles::{Domain, Shared, Waiting};
use crate::target::Index;
use crate::trace::{Cause, Reason, Tracer};

impl RootedDomain<'_> {
    /// Goes to a written node's parent, and gives the decision that is still to be made.
    pub(super) fn read_parent(&mut self, words: &[u64]) -> (Index, bool, Cause<'static>) {
        let (open, required) = words[2..].split_at(self.choices.open.len());
        self.choices.assign(open, required);
        self.widen(None);
        let cause = Cause::new(Tracer::default(), Reason::Branching);
        (words[0] as Index, words[1] != 0, cause)
    }
}

impl Shared for RootedDomain<'_> {
    fn node_words(&self, _: Waiting) -> usize {
        2 + self.choices.open.len() + self.choices.required.len()
    }

    fn write_node(&self, node: Waiting, words: &mut [u64]) {
        (words[0], words[1]) = (node.variable.into(), node.take.into());
        let (open, required) = words[2..].split_at_mut(self.choices.open.len());
        self.choices
            .write_as_at(node.mark.0[0] as usize, open, required);
    }

    fn read_node(&mut self, words: &[u64]) {
        let (variable, take, cause) = self.read_parent(words);
        self.decide(variable, take, cause);
    }
}
