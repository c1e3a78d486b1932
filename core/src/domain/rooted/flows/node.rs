//! One node of the search under the flow bound: in each epoch prove, reduce and ascend; then branch.

use super::epochs::Epochs;
use super::lagrangian::Amount;
use super::proof::Priced;
use super::{FlowDomain, working};
use crate::digraph::LayerArc;
use crate::domain::roles::{BoundRequest, BoundStep};
use crate::domain::rooted::scenarios;
use crate::dual::Columns;
use crate::meter::{Meter, Pass};
use crate::target::Index;
use crate::trace::{Reason, recording};
use crate::{Techniques, bits};

impl FlowDomain<'_> {
    /// Loads the parent's state, or makes the first, and applies the decisions since. False if the
    /// layers have no room for the node.
    pub(super) fn begin_ascent(
        &mut self,
        node: &mut BoundRequest<'_, '_>,
        meter: &mut Meter<'_>,
    ) -> bool {
        let (base, layers, ascent) = (&mut self.base, &mut self.layers, &mut self.ascent);
        let (sizes, scenarios) = (layers.sizes, ascent.scenarios.centre.len());
        if !core::mem::replace(&mut self.is_in_use, true) {
            ascent.clear();
            (ascent.scenarios).measure(&base.digraph, &base.cheapest);
        }
        let is_first = !self.history.load(layers, ascent, self.distances);
        if is_first || layers.is_partial {
            meter.charge(100 * sizes.places + 20 * sizes.depths * base.digraph.listed_links());
            let tree = node.incumbents.tree(0).map_or(&[][..], |tree| tree.links);
            if !self.builder.build(layers, base, tree) {
                return false;
            }
        }
        if is_first {
            ascent.clear();
            (ascent.scenarios.centre).copy_from_slice(&node.multipliers[..scenarios]);
        }
        layers.keep(|_, layer_arc| {
            let (node, layer) = sizes.node_and_layer(layer_arc.to as usize);
            let [least, greatest] = self.history.depths[node];
            base.choices.is_open(layer_arc.arc as usize)
                && (least..=greatest).contains(&layer)
                && (sizes.is_by_length || usize::from(layer) <= base.digraph.depth_limit(node))
        });
        // The cheapest arcs into a node may all be too long, while one that is left out is not.
        let has_no_way = |node| layers.arcs_into_node(node).is_empty();
        if layers.is_partial && sizes.is_by_length && base.digraph.non_roots().any(has_no_way) {
            return false;
        }
        ascent.restart();
        self.epochs = Epochs::new(is_first, sizes.nodes);
        if !layers.is_partial {
            self.proof.trim(layers, base.rows(sizes));
        }
        self.is_starting = is_first
            && sizes.has_routes
            && !base.digraph.sums_paths()
            && base.techniques.has(Techniques::DUAL_ASCENT);
        if self.is_starting {
            (ascent.scenarios).gather_links(layers.arcs().iter().map(LayerArc::link));
            ascent.scenarios.step(0.0, &base.digraph, node);
            (self.wong).begin(layers, &base.digraph, ascent.scenarios.prices);
        }
        true
    }

    /// A step of local search, an iteration of the ascent, or the proof between two epochs.
    pub(super) fn ascend(
        &mut self,
        node: &mut BoundRequest<'_, '_>,
        meter: &mut Meter<'_>,
    ) -> Pass<BoundStep> {
        if self.polisher.polish(&mut self.base, node.incumbents, meter) {
            return Ok(BoundStep::Running);
        }
        if self.is_starting {
            let looks = self.wong.step(&self.layers);
            meter.charge(20 * looks);
            if looks == 0 {
                self.wong.write(&mut self.ascent.potentials);
                self.is_starting = false;
                self.ascent.loosen();
            }
            return Ok(BoundStep::Running);
        }
        let dual_cutoff = scenarios::dual_cutoff(&node.incumbents.objective, node.cutoff);
        if self.epochs.left > 0 {
            let work = self.ascent.iteration_work();
            meter.charge(work);
            meter.stats.trees += 1;
            self.polisher.earn(work);
            let rows = self.base.rows(self.layers.sizes);
            self.ascent.iterate(rows, &mut self.edmonds, node);
            self.epochs.iterate(dual_cutoff - self.ascent.dual_value);
            return Ok(BoundStep::Running);
        }

        (node.prices).set(
            &node.incumbents.objective,
            node.order,
            self.ascent.scenarios.centre,
        );
        self.base.price_links(node.prices, meter)?;
        let (arcs, places) = (self.layers.arcs().len(), self.layers.sizes.places);
        let work = 100 * arcs + self.ascent.potentials.count() * (50 + 8 * arcs / places);
        meter.charge(work);
        let (is_new, gap) = (
            self.epochs.proofs == 0,
            dual_cutoff - self.ascent.dual_value,
        );
        let iterations = if is_new {
            0
        } else {
            work / self.ascent.iteration_work()
        };
        let verdict = self.epochs.prove(self.ascent.dual_value, gap, iterations);
        let is_used =
            verdict.is_worth_recording || self.base.techniques.has(Techniques::EAGER_FLOW_FIXING);
        if !self.prove(is_new, is_used, node, meter) {
            return Ok(BoundStep::Pruned(Reason::FlowBound));
        }
        if !is_new && self.base.techniques.has(Techniques::FLOW_ROUNDING) {
            self.round(node.incumbents, meter);
        }
        Ok(match verdict.is_over {
            true => self.end_ascent(gap, node),
            false => BoundStep::Running,
        })
    }

    fn end_ascent(&mut self, gap: f64, node: &mut BoundRequest<'_, '_>) -> BoundStep {
        self.brancher.learn(self.ascent.dual_value);
        self.history
            .save(&self.layers, &self.ascent, self.distances);
        if let Some(mut branch) = self.choose_branch(gap) {
            branch.variable += self.base.variables() as Index;
            return BoundStep::Branch(branch);
        }
        self.base.consider_only_tree(node);
        BoundStep::Pruned(Reason::Exhausted)
    }

    /// Bounds the domain in integers at the links' prices, and gives the ascent its next working
    /// layer arcs. If the bound `is_used`, reduces the domain too. False if no tree within the cutoff
    /// is left.
    fn prove(
        &mut self,
        is_new: bool,
        is_used: bool,
        node: &mut BoundRequest<'_, '_>,
        meter: &Meter<'_>,
    ) -> bool {
        let (objective, shift) = (&node.incumbents.objective, self.cost_shift());
        let per_cost = objective.mass as f64 / node.prices.as_value(1 << shift);
        let scale = per_cost * self.ascent.scenarios.unit;
        if !is_new {
            self.layers.take_usage(&self.ascent.working);
        }
        self.measure_distances(scale, is_new);
        let sizes = self.layers.sizes;
        let Some(cost) = self.proof.bound(
            (&self.layers, self.base.rows(sizes)),
            (&self.ascent.potentials, self.ascent.row_multipliers),
            Priced::new(self.base.prices, scale, sizes),
            &mut self.edmonds,
        ) else {
            recording!(meter, |record| record(Step::NoRoute));
            return false;
        };
        let slack = (node.prices).slack(objective, node.order, cost << shift, node.cutoff);
        if slack < 0 || is_used {
            recording!(meter, |record| self.record(node.prices, scale, record));
            node.cost = Some(cost << shift);
            if slack < 0 || !self.reduce(scale, slack >> shift, meter) {
                return false;
            }
        }
        let sums_paths = self.base.digraph.sums_paths();
        let chosen = working::choose(&self.layers, &self.proof, scale, sums_paths);
        self.ascent.resume(chosen);
        true
    }

    /// Drops the layer arcs that the proof rules out, and the arcs that have no other. False if that
    /// leaves some node no way in.
    fn reduce(&mut self, scale: f64, slack: i128, meter: &Meter<'_>) -> bool {
        let (rows, before) = (self.base.rows(self.layers.sizes), self.layers.arcs().len());
        if self.layers.is_partial {
            self.reduce_rest(slack, meter);
            return true;
        }
        self.proof.reduce(&mut self.layers, rows, slack);
        if (rows.digraph.non_roots()).any(|node| self.layers.arcs_into_node(node).is_empty()) {
            recording!(meter, |record| record(Step::NoRoute));
            return false;
        }
        if self.layers.arcs().len() < before {
            self.measure_distances(scale, true);
        }
        self.proof.rest.find(&self.layers, self.base.choices.open);
        for arc in bits::ones(self.proof.rest.arcs) {
            (self.base.choices).drop_arc(arc, meter.because(Reason::FlowBound));
        }
        true
    }

    /// Drops those of the arcs outside the layers whose penalty is over the slack. A route may use
    /// the others, so while any is left, the layers stay as they are.
    fn reduce_rest(&mut self, slack: i128, meter: &Meter<'_>) {
        let (proof, sizes) = (&self.proof, self.layers.sizes);
        self.layers.is_partial = false;
        for arc in bits::ones(proof.rest.arcs) {
            let cost = (proof.rest).cost(arc, self.base.rows(sizes), self.base.prices);
            if i128::from(cost - proof.least_costs[self.base.digraph.head(arc)]) > slack {
                (self.base.choices).drop_arc(arc, meter.because(Reason::FlowPricing));
            } else {
                self.layers.is_partial = true;
            }
        }
    }

    /// For paths, has the proof measure the distances. A potential stands on top of its place's
    /// distance, so it gives way where that has grown because the graph `has_lost_arcs`.
    fn measure_distances(&mut self, scale: f64, has_lost_arcs: bool) {
        let rows = self.base.rows(self.layers.sizes);
        let (digraph, distances) = (rows.digraph, &mut self.proof.lagrangian.distances);
        if !digraph.sums_paths() {
            return;
        }
        distances.measure(&self.layers, rows.nodes, |_, arc| {
            self.base.prices[arc.link()]
        });
        // Only costs count traffic in its coarser unit.
        let scale = scale * (1_u64 << self.proof.lagrangian.traffic_shift) as f64;
        let distances = &self.proof.lagrangian.distances;
        let now = |place: usize| (distances.of[place] as f64 / scale) as f32;
        for node in digraph.non_roots().filter(|_| has_lost_arcs) {
            for potential in self.ascent.potentials.of_mut(node) {
                let place = potential.place as usize;
                let growth = (now(place) - self.distances[place]).or_zero();
                potential.centre =
                    (potential.centre - digraph.traffic(node) as f32 * growth).or_zero();
            }
        }
        (self.distances.iter_mut().enumerate())
            .for_each(|(place, distance)| *distance = now(place));
    }
}
