//! Tells a recorder of a flow bound's multipliers.
//!
//! A certificate has one for each commodity and layer arc, which is the rise that the commodity pays
//! there. Those of its last arcs make all its routes at least as long as its greatest term.

use core::cell::Cell;

use super::FlowDomain;
use super::potentials::Potential;
use super::proof::Priced;
use crate::derivation::{Recorder, Relaxation, Step};
use crate::dual::Prices;

impl FlowDomain<'_> {
    /// Directly after a bound that found a way to every node.
    pub(super) fn record(&mut self, prices: &Prices<'_>, scale: f64, record: Recorder<'_>) {
        let (base, layers, sizes) = (&self.base, &self.layers, self.layers.sizes);
        let shift = self.cost_shift();
        let exact = |amount: i64| i128::from(amount) << shift;
        record(prices.step(Relaxation::Flow));
        (base.rows(sizes)).record(|row| exact(self.proof.row_multipliers[row]), record);
        let (graph, priced) = (
            (layers, base.rows(sizes)),
            Priced::new(base.prices, scale, sizes),
        );
        let centre = |potential: &Potential| priced.whole(potential.centre);
        let lagrangian = &mut self.proof.lagrangian;
        for node in base.digraph.non_roots().filter(|_| sizes.has_routes) {
            let (potentials, mut length) = (self.ascent.potentials.of(node), 0);
            lagrangian.for_each_term(graph, node, potentials, centre, |_, term| {
                length = term.max(length)
            });
            record(Step::Route(node, exact(length)));
            lagrangian.for_each_term(graph, node, potentials, centre, |position, term| {
                let is_last = layers.arcs_into_node(node).contains(&position);
                let (layer_arc, multiplier) =
                    (layers.arcs()[position], i64::from(is_last) * length - term);
                if multiplier > 0 {
                    let (_, layer) = sizes.node_and_layer(layer_arc.to as usize);
                    record(Step::Flow(layer_arc.arc as usize, layer, exact(multiplier)));
                }
            });
            self.proof.least_costs[node] -= length;
        }
        let payment = |node: usize| self.proof.least_costs.get(node).copied().map_or(0, exact);
        if !sizes.uses_edmonds {
            return (0..sizes.nodes).for_each(|node| record(Step::Set(payment(node), None)));
        }
        let count = Cell::new(0);
        self.edmonds.record(&base.digraph, shift, &|step| {
            if let Step::Set(own, holder) = step {
                record(Step::Set(
                    own + payment(count.replace(count.get() + 1)),
                    holder,
                ));
            }
        });
    }
}
