//! Branching where the cheapest tree breaks a rule.

use super::RootedDomain;
use crate::digraph::{Choices, Digraph, RootedTree};
use crate::domain::roles::{BoundRequest, Branch};
use crate::target::Index;
use crate::{bits, rules};

impl RootedDomain<'_> {
    fn is_undecided(&self, variable: usize) -> bool {
        is_undecided(&self.digraph, &self.choices, self.implied, variable)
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
        let faults = self.scratch.as_scratch().counts;
        faults.fill(0);
        rules::blame(digraph, tree, faults);
        // Of the arcs that have a part in a broken rule, the busiest decides most.
        let mut best = None;
        for (node, arc) in tree.arcs() {
            let rank = (faults[node] != 0, tree.load[node]);
            let variable = digraph.variable_of(arc);
            if best.is_none_or(|(best, _)| rank > best)
                && is_undecided(digraph, &self.choices, self.implied, variable)
            {
                best = Some((rank, variable));
            }
        }
        best.map(|(_, variable)| on(variable))
    }

    /// Scores what is left once no node has a choice of parents, which is at most one tree.
    pub(super) fn consider_only_tree(&mut self, node: &mut BoundRequest<'_, '_>) {
        self.scratch.reach(&self.digraph, self.choices.open);
        consider(&self.digraph, &mut self.scratch, node);
    }

    /// For paths, a direction of a required link that the cheapest tree lacks.
    fn missing_arc(&self) -> Option<usize> {
        let digraph = &self.digraph;
        (digraph.problem.rules.required.iter())
            .map(|&link| link as usize)
            .filter(|&link| digraph.sums_paths() && !self.cheapest.has_link(digraph, link))
            .flat_map(|link| [2 * link, 2 * link + 1])
            .find(|&arc| self.is_undecided(arc))
    }
}

/// Scores a tree if it spans and is allowed.
pub(super) fn consider(
    digraph: &Digraph<'_>,
    tree: &mut RootedTree<'_>,
    node: &mut BoundRequest<'_, '_>,
) {
    if tree.is_spanning() {
        tree.add_up(&digraph.problem, node.totals);
        if rules::allow(digraph, tree) {
            (node.incumbents).consider(node.totals, &|links| tree.write_links(links));
        }
    }
}

/// Whether taking the variable and dropping it would both change the domain.
fn is_undecided(
    digraph: &Digraph<'_>,
    choices: &Choices<'_>,
    implied: &[u64],
    variable: usize,
) -> bool {
    if digraph.sums_paths() {
        choices.is_open(variable) && choices.has_rival(digraph, variable)
    } else {
        choices.has_link(variable) && !bits::contains(implied, variable)
    }
}
