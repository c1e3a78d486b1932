//! Branching where the recent trees of the ascent disagree: on a node's depth or on its parent.
//!
//! The variables are the arcs, and then each place, which stands for "its node is no deeper".

use super::FlowDomain;
use crate::digraph::Sizes;
use crate::memory::Arena;

use crate::domain::roles::Branch;
use crate::pseudo_cost::PseudoCost;
use crate::target::Index;
use crate::trace::{Cause, Deduction};

/// What is known of a variable. Pairs are for dropping and for taking it.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Record {
    /// How much the bound has risen for each unit of distance.
    rates: [PseudoCost; 2],
    /// At its latest branching, how far each child node moved it from its mean in the recent
    /// trees. Each route through its node counts that once.
    distances: [f32; 2],
    /// The parent's dual value then, and how far that was from pruning.
    dual_value: f64,
    gap: f64,
}

pub(super) struct Brancher<'a> {
    records: &'a mut [Record],
    mean_rates: [[PseudoCost; 2]; 2],
    /// The child node that is being bounded: its variable, and whether it takes it.
    present: Option<(usize, bool)>,
    arcs: usize,
    /// The recent trees' use of each variable.
    usage: &'a mut [f32],
}

impl<'a> Brancher<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes) -> Self {
        let variables = 2 * sizes.links + sizes.places;
        Self {
            records: arena.take(variables),
            mean_rates: [[PseudoCost::UNTRIED; 2]; 2],
            present: None,
            arcs: 2 * sizes.links,
            usage: arena.take(variables),
        }
    }

    pub(super) fn forget(&mut self) {
        self.records.fill(bytemuck::Zeroable::zeroed());
        (self.mean_rates, self.present) = ([[PseudoCost::UNTRIED; 2]; 2], None);
    }

    /// The present child node is another search's, so nothing is known of its parent.
    pub(super) fn disown(&mut self) {
        self.present = None;
    }

    /// Notes the dual value that the present child node has reached.
    pub(super) fn learn(&mut self, dual_value: f64) {
        let Some((variable, take)) = self.present.take() else {
            return;
        };
        let (record, side) = (&mut self.records[variable], usize::from(take));
        let rise = (dual_value - record.dual_value)
            .min(record.gap)
            .max(record.gap * 1e-3);
        let observed = rise as f32 / record.distances[side];
        record.rates[side].learn(observed, 0.3);
        self.mean_rates[usize::from(variable >= self.arcs)][side].learn(observed, 0.05);
    }

    /// The expected rise of the bound in each child node.
    fn rises(&self, variable: usize, distances: [f32; 2]) -> [f32; 2] {
        let kind = usize::from(variable >= self.arcs);
        [0, 1].map(|side| {
            let known = [
                self.records[variable].rates[side],
                self.mean_rates[kind][side],
                self.mean_rates[1 - kind][side],
            ];
            distances[side] * PseudoCost::first_known(known)
        })
    }
}

impl FlowDomain<'_> {
    pub(super) fn decide_own(&mut self, variable: usize, take: bool, cause: Cause<'_>) {
        let (digraph, choices) = (&self.base.digraph, &mut self.base.choices);
        self.brancher.present = Some((variable, take));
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
        let (brancher, arcs) = (&self.brancher, 2 * digraph.links);
        let (mut best, mut best_score) = (None, 0.0);
        let mut offer = |variable: usize, usage: f32, routes: f32| {
            let distances = [usage, 1.0 - usage].map(|distance| distance.max(1e-4) * routes);
            let [dropped, taken] = brancher.rises(variable, distances);
            if best.is_none() || dropped * taken > best_score {
                (best, best_score) = (Some((variable, distances, usage)), dropped * taken);
            }
        };
        for node in digraph.non_roots() {
            // A decision at a node matters as much as the routes through it.
            let routes = self.ascent.routes[node];
            let ways =
                || (digraph.arcs_from(node).map(|arc| arc ^ 1)).filter(|&arc| choices.is_open(arc));
            if ways().nth(1).is_some() {
                ways().for_each(|arc| offer(arc, brancher.usage[arc], routes * self.risk(arc / 2)));
            }
            let [least, greatest] = self.history.depths[node];
            let mut within = 0.0;
            for variable in
                (least..greatest).map(|depth| arcs + self.layers.sizes.place(node, depth.into()))
            {
                within += brancher.usage[variable];
                if (0.02..0.98).contains(&within) {
                    offer(variable, within, routes);
                }
            }
        }
        let (variable, distances, usage) = best?;
        let record = &mut self.brancher.records[variable];
        record.distances = distances.map(|distance| distance.max(0.05));
        (record.dual_value, record.gap) = (self.ascent.dual_value, gap);
        // A usage of 0 or 1 makes the search go first where the recent trees are.
        Some(Branch {
            variable: variable as Index,
            usage: f32::from(usage > 0.5),
        })
    }

    fn measure_usage(&mut self) {
        let brancher = &mut self.brancher;
        brancher.usage.fill(0.0);
        for layer_arc in self.layers.arcs() {
            brancher.usage[layer_arc.arc as usize] += layer_arc.usage;
            brancher.usage[brancher.arcs + layer_arc.to as usize] += layer_arc.usage;
        }
    }

    /// A mix of trees hides most of a link that is dear, above all in only some scenarios.
    fn risk(&self, link: usize) -> f32 {
        let (graph, scenarios) = (&self.base.digraph.problem.graph, &self.ascent.scenarios);
        let costs = (0..graph.scenarios()).map(|scenario| graph.cost(link, scenario));
        let (least, greatest) = costs.fold((i64::MAX, i64::MIN), |(least, greatest), cost| {
            (least.min(cost), greatest.max(cost))
        });
        let size = 0.3 * (greatest - least) as f64 + 0.1 * scenarios.size_of(graph, link);
        (1.0 + size / scenarios.unit).min(1e3) as f32
    }
}
