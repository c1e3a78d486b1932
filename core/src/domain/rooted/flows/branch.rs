//! Branching where the recent trees of the ascent disagree: on a node's depth or on its parent.
//!
//! The variables are the arcs, and then each place, which stands for "its node is no deeper".

use super::FlowDomain;
use crate::domain::roles::Branch;
use crate::trace::{Cause, Deduction};

impl FlowDomain<'_> {
    pub(super) fn decide_own(&mut self, variable: usize, take: bool, cause: Cause<'_>) {
        let (digraph, choices) = (&self.base.digraph, &mut self.base.choices);
        self.brancher.enter(variable, take);
        match variable.checked_sub(2 * digraph.links) {
            None if take => choices.take_arc(digraph, variable, cause),
            None => choices.drop_arc(variable, cause),
            Some(place) => {
                let (node, depth) = self.layers.sizes.node_and_layer(place);
                cause.gives(match take {
                    true => Deduction::DepthAtMost(node, depth),
                    false => Deduction::DepthOver(node, depth),
                });
                self.history.decide(node, depth, take);
            }
        }
    }

    /// The variable whose child nodes promise to raise the bound most. `None` only if no node has
    /// two open arcs into it.
    pub(super) fn choose_branch(&mut self, gap: f64) -> Option<Branch> {
        self.measure_usage();
        let (digraph, choices) = (&self.base.digraph, &self.base.choices);
        let arcs = 2 * digraph.links;
        for node in digraph.non_roots() {
            // A decision at a node matters as much as the routes through it.
            let routes = self.ascent.routes[node];
            let ways =
                || (digraph.arcs_from(node).map(|arc| arc ^ 1)).filter(|&arc| choices.is_open(arc));
            if ways().nth(1).is_some() {
                for arc in ways() {
                    let risk = self.ascent.scenarios.risk(&digraph.problem.graph, arc / 2);
                    self.brancher.offer(arc, self.usage[arc], routes * risk);
                }
            }
            let [least, greatest] = self.history.depths[node];
            let mut within = 0.0;
            for variable in (least..greatest)
                .filter(|_| self.layers.sizes.is_layered)
                .map(|depth| arcs + self.layers.sizes.place(node, depth.into()))
            {
                within += self.usage[variable];
                if (0.02..0.98).contains(&within) {
                    self.brancher.offer(variable, within, routes);
                }
            }
        }
        self.brancher.choose(self.ascent.dual_value, gap)
    }

    fn measure_usage(&mut self) {
        let arcs = 2 * self.base.digraph.links;
        self.usage.fill(0.0);
        for layer_arc in self.layers.arcs() {
            self.usage[layer_arc.arc as usize] += layer_arc.usage;
            self.usage[arcs + layer_arc.to as usize] += layer_arc.usage;
        }
    }
}
