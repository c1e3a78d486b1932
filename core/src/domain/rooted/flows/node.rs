//! One node of the search under the flow bound: in each epoch prove, reduce and ascend; then branch.

use super::epochs::Epochs;
use super::lagrangian::Amount;
use super::proof::Priced;
use super::{FlowDomain, scenarios, working};
use crate::domain::roles::{BoundRequest, BoundStep};
use crate::dual::Columns;
use crate::meter::{Meter, Pass};
use crate::target::Index;
use crate::trace::{Reason, recording};
use crate::{Techniques, bits, rules};

impl FlowDomain<'_> {
    /// Loads the parent's state, or makes the first, and applies the decisions since.
    pub(super) fn begin_ascent(&mut self, node: &BoundRequest<'_, '_>) {
        let (base, layers, ascent) = (&self.base, &mut self.layers, &mut self.ascent);
        let (sizes, scenarios) = (layers.sizes, ascent.scenarios.centre.len());
        if !core::mem::replace(&mut self.is_in_use, true) {
            ascent.clear();
            (ascent.scenarios).measure(base.rows(sizes), &base.cheapest);
        }
        let is_first = !self.history.load(layers, ascent, self.distances);
        if is_first {
            layers.build(&base.digraph, &base.choices);
            ascent.clear();
            (ascent.scenarios.centre).copy_from_slice(&node.multipliers[..scenarios]);
        }
        layers.keep(|_, layer_arc| {
            let (node, layer) = sizes.node_and_layer(layer_arc.to as usize);
            let [least, greatest] = self.history.depths[node];
            base.choices.is_open(layer_arc.arc as usize)
                && (least..=greatest).contains(&layer)
                && usize::from(layer) <= base.digraph.depth_limit(node)
        });
        ascent.restart();
        self.epochs = Epochs::new(is_first, sizes.nodes);
    }

    /// A step of local search, an iteration of the ascent, or the proof between two epochs.
    pub(super) fn ascend(
        &mut self,
        node: &mut BoundRequest<'_, '_>,
        meter: &mut Meter<'_>,
    ) -> Pass<BoundStep> {
        if self.rounding.polish(&mut self.base, node.incumbents, meter) {
            return Ok(BoundStep::Running);
        }
        let dual_cutoff = scenarios::dual_cutoff(&node.incumbents.objective, node.cutoff);
        if self.epochs.left > 0 {
            let work = self.ascent.iteration_work();
            meter.charge(work);
            meter.stats.trees += 1;
            self.rounding.earn(work);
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
            (self.rounding).begin(&self.ascent, &mut self.base, node.incumbents, meter);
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
        // No node has a choice of parents, so at most one tree is left.
        let (digraph, tree) = (&self.base.digraph, &mut self.base.scratch);
        tree.reach(digraph, self.base.choices.open);
        if tree.is_spanning() {
            tree.add_up(&digraph.problem, node.totals);
            if rules::allow(digraph, tree) {
                (node.incumbents).consider(node.totals, &|links| tree.write_links(links));
            }
        }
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
        match is_new {
            true => (self.proof).trim(&mut self.layers, self.base.rows(self.ascent.working.sizes)),
            false => self.layers.take_usage(&self.ascent.working),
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
        self.proof.reduce(&mut self.layers, rows, slack);
        if (rows.digraph.non_roots()).any(|node| self.layers.arcs_into_node(node).is_empty()) {
            recording!(meter, |record| record(Step::NoRoute));
            return false;
        }
        if self.layers.arcs().len() < before {
            self.measure_distances(scale, true);
        }
        let lacks_layer = &mut *self.arc_set;
        lacks_layer.copy_from_slice(self.base.choices.open);
        (self.layers.arcs().iter()).for_each(|kept| bits::remove(lacks_layer, kept.arc as usize));
        for arc in bits::ones(lacks_layer) {
            (self.base.choices).drop_arc(arc, meter.because(Reason::FlowBound));
        }
        true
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
