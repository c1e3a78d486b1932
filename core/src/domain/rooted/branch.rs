//! Branching where the cheapest tree breaks a rule.

use super::RootedDomain;
use crate::domain::roles::Branch;
use crate::target::Index;
use crate::{bits, rules};

impl RootedDomain<'_> {
    /// The variable of an arc: the arc itself for paths, and its link for links.
    pub(super) fn variable_of(&self, arc: usize) -> usize {
        arc >> usize::from(!self.digraph.sums_paths)
    }

    /// Whether taking the variable and dropping it would both change the domain.
    fn is_undecided(&self, variable: usize) -> bool {
        if self.digraph.sums_paths {
            self.choices.is_open(variable) && self.choices.has_rival(&self.digraph, variable)
        } else {
            self.choices.has_link(variable) && !bits::contains(self.implied, variable)
        }
    }

    /// `None` only if all of the cheapest tree is decided, so that there is no other.
    pub(super) fn branch_on_fault(&mut self, suggested: Option<Branch>) -> Option<Branch> {
        let suggested = suggested.filter(|branch| self.is_undecided(branch.variable as usize));
        let on = |variable: usize| Branch {
            variable: variable as Index,
            usage: 1.0,
        };
        if self.is_cheapest_allowed && suggested.is_some() {
            return suggested;
        }
        if let Some(arc) = self.missing_arc() {
            return Some(on(arc));
        }
        let (digraph, tree) = (&self.digraph, &self.cheapest);
        rules::blame(digraph, tree, self.scratch.depth);
        let faults = &*self.scratch.depth;
        // Of the arcs that have a part in a broken rule, the busiest decides most.
        let mut best = None;
        for (node, arc) in tree.arcs() {
            let rank = (faults[node] != 0, tree.load[node]);
            if best.is_none_or(|(best, _)| rank > best) && self.is_undecided(self.variable_of(arc))
            {
                best = Some((rank, self.variable_of(arc)));
            }
        }
        best.map(|(_, variable)| on(variable))
    }

    /// For paths, a direction of a required link that the cheapest tree lacks.
    fn missing_arc(&self) -> Option<usize> {
        let digraph = &self.digraph;
        (digraph.problem.required().iter())
            .map(|&link| link as usize)
            .filter(|&link| digraph.sums_paths && !self.cheapest.has_link(digraph, link))
            .flat_map(|link| [2 * link, 2 * link + 1])
            .find(|&arc| self.is_undecided(arc))
    }
}
