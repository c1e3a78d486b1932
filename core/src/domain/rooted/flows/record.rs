//! Tells a recorder of a flow bound's multipliers.

use super::FlowDomain;
use super::proof::{Priced, whole};
use crate::bits;
use crate::derivation::{Recorder, Relaxation, Step};
use crate::dual::Prices;

impl FlowDomain<'_> {
    /// Directly after a bound that found a tree and all routes.
    pub(super) fn record(&self, prices: &Prices<'_>, priced: Priced<'_>, record: Recorder<'_>) {
        let (base, layers, sizes) = (&self.base, &self.layers, self.layers.sizes);
        let exact = |amount: i64| i128::from(amount) << base.shift;
        record(prices.step(Relaxation::Flow));
        let (of_children, of_links) = self.proof.row_multipliers.split_at(sizes.layer_nodes);
        for (layer_node, &multiplier) in of_children.iter().enumerate() {
            if multiplier > 0 && base.digraph.limits_children {
                let (node, depth) = sizes.node_and_depth(layer_node);
                record(Step::Children(node, depth, exact(multiplier)));
            }
        }
        for link in bits::ones(base.choices.required) {
            record(Step::Taken(link, exact(of_links[link])));
        }
        for node in base.digraph.non_roots().filter(|_| layers.has_routes()) {
            record(Step::Route(node, exact(self.proof.shortest[node])));
            for flow_arc in layers.flow_arcs_of(node) {
                let multiplier = layers.flow_multipliers[flow_arc].into();
                let multiplier = whole(multiplier, priced, sizes.nodes);
                if multiplier > 0 {
                    let layer_arc = layers.layer_arcs()[layers.flow_arcs[flow_arc] as usize];
                    let (_, depth) = sizes.node_and_depth(layer_arc.to.into());
                    record(Step::Flow(layer_arc.arc as usize, depth, exact(multiplier)));
                }
            }
        }
        self.tree.record(&base.digraph, base.shift, record);
    }
}
