//! One node of the search under the flow bound: ascend in epochs, prove, reduce, and branch.

use super::proof::Priced;
use super::rows::Rows;
use super::{FlowDomain, scenarios};
use crate::domain::roles::{BoundRequest, BoundStep};
use crate::dual::Columns;
use crate::meter::{Meter, Pass};
use crate::rules;
use crate::target::Index;
use crate::trace::{Reason, recording};

/// How long an ascent goes on.
#[derive(Clone, Copy, Default)]
pub(super) struct Pace {
    /// The iterations between two looks at the progress.
    epoch: usize,
    /// It ends when this many epochs like the last would not reach the ceiling.
    patience: f64,
    /// But not while an epoch adds more than this part of all that the ascent has gained.
    least_part: f64,
}

/// A node that starts with no flow multipliers hands its own to all nodes below it, so it gets more
/// time.
const FIRST_PACE: Pace = Pace {
    epoch: 60,
    patience: 20.0,
    least_part: 0.015,
};
const LATER_PACE: Pace = Pace {
    epoch: 25,
    patience: 5.0,
    least_part: 1.0,
};
/// Reducing again pays once the gap is down to this part.
const SHRINKAGE: f64 = 0.7;
const MOST_EPOCHS: usize = 100;

impl FlowDomain<'_> {
    /// Loads the parent's state, or makes the first, and applies the decisions since.
    pub(super) fn begin_ascent(&mut self, node: &BoundRequest<'_, '_>) {
        let (base, layers, ascent) = (&self.base, &mut self.layers, &mut self.ascent);
        if self.history.load(layers, ascent) {
            self.pace = LATER_PACE;
        } else {
            self.pace = FIRST_PACE;
            layers.build(&base.digraph, &base.choices, &base.cheapest);
            ascent.start(&base.digraph, &base.cheapest, node.multipliers);
        }
        let sizes = layers.sizes;
        layers.keep_layer_arcs(&base.digraph, |_, layer_arc| {
            let (node, depth) = sizes.node_and_depth(layer_arc.to.into());
            let [least, greatest] = self.history.depths[node];
            base.choices.is_open(layer_arc.arc as usize)
                && (least..=greatest).contains(&depth)
                && usize::from(depth) <= base.digraph.depth_limit(node)
        });
        ascent.restart(layers);
        self.proved_at = f64::INFINITY;
    }

    /// One iteration of the ascent, and whatever follows from it.
    pub(super) fn ascend(
        &mut self,
        node: &mut BoundRequest<'_, '_>,
        meter: &mut Meter<'_>,
    ) -> Pass<BoundStep> {
        meter.charge(self.layers.pass_work());
        meter.stats.trees += 1;
        let rows = Rows::new(&self.base, self.layers.sizes);
        let has_solution = (self.ascent)
            .iteration(&mut self.layers, rows, &mut self.tree, node)
            .is_some();
        if has_solution {
            let digraph = &self.base.digraph;
            (self.base.scratch).spread(digraph, |arc| self.tree.has_arc(digraph, arc));
            self.offer_scratch(node);
        }

        let (iterations, dual_value) = (self.ascent.iterations, self.ascent.dual_value);
        let gap = scenarios::ceiling(&node.incumbents.objective, node.cutoff) - dual_value;
        let ends_epoch = iterations.is_multiple_of(self.pace.epoch);
        // The first epoch mostly finds the means again, so its gain does not count.
        let gain = dual_value - self.epoch_dual_value;
        let is_rising = iterations == self.pace.epoch
            || gain * self.pace.patience > gap.abs()
            || gain > self.pace.least_part * (dual_value - self.first_dual_value);
        let is_over = !has_solution
            || (ends_epoch && !is_rising)
            || iterations >= MOST_EPOCHS * self.pace.epoch;
        if iterations == 1 {
            self.first_dual_value = dual_value;
        }
        if ends_epoch {
            self.epoch_dual_value = dual_value;
        }
        let has_just_passed = gap < 0.0 && self.proved_at >= 0.0;
        if is_over || has_just_passed || (ends_epoch && gap < SHRINKAGE * self.proved_at) {
            self.proved_at = gap;
            if !self.prove(node, meter)? {
                return Ok(BoundStep::Pruned(meter.because(Reason::FlowBound).prunes()));
            }
        }
        Ok(if is_over {
            self.end_ascent(gap, node, meter)
        } else {
            BoundStep::Running
        })
    }

    fn end_ascent(
        &mut self,
        gap: f64,
        node: &mut BoundRequest<'_, '_>,
        meter: &Meter<'_>,
    ) -> BoundStep {
        self.brancher.learn(self.ascent.dual_value);
        self.history.save(&self.layers, &self.ascent);
        if let Some(mut branch) = self.choose_branch(gap) {
            branch.variable += self.base.variables() as Index;
            return BoundStep::Branch(branch);
        }
        // No node has a choice of parents, so at most one tree is left.
        let base = &mut self.base;
        base.scratch.reach(&base.digraph, base.choices.open);
        self.offer_scratch(node);
        BoundStep::Pruned(meter.because(Reason::Exhausted).prunes())
    }

    /// Hands the scratch tree to the incumbents if it is allowed.
    fn offer_scratch(&mut self, node: &mut BoundRequest<'_, '_>) {
        let (digraph, tree) = (&self.base.digraph, &mut self.base.scratch);
        if tree.is_spanning() && rules::allow(digraph, tree) {
            tree.add_up(&digraph.problem, node.totals);
            (node.incumbents).consider(node.totals, &|links| tree.write_links(links));
        }
    }

    /// Bounds the domain in integers at the best multipliers, and reduces it. False if no tree
    /// within the cutoff is left.
    fn prove(&mut self, node: &mut BoundRequest<'_, '_>, meter: &mut Meter<'_>) -> Pass<bool> {
        meter.charge(4 * self.layers.pass_work());
        let (base, objective) = (&mut self.base, &node.incumbents.objective);
        (node.prices).set(objective, node.order, self.ascent.scenarios.centre);
        base.price_links(node.prices, meter)?;
        let base = &self.base;
        let rows = Rows::new(base, self.layers.sizes);
        let priced = Priced {
            links: base.prices,
            scale: objective.mass as f64 / node.prices.as_value(1 << base.shift),
        };
        let cost = (self.proof).bound(
            &self.layers,
            rows,
            self.ascent.row_multipliers,
            priced,
            &mut self.tree,
        );
        recording!(meter, |record| match cost {
            Some(_) => self.record(node.prices, priced, record),
            None => record(Step::NoRoute),
        });
        node.cost = cost.map(|cost| cost << base.shift);
        let slack =
            (node.cost).map(|cost| node.prices.slack(objective, node.order, cost, node.cutoff));
        let Some(slack @ 0..) = slack else {
            return Ok(false);
        };
        (self.proof).reduce(&mut self.layers, rows, &self.tree, slack >> base.shift);

        let has_layer_arc = &mut *self.tree.costs;
        has_layer_arc.fill(0);
        (self.layers.live()).for_each(|(_, layer_arc)| has_layer_arc[layer_arc.arc as usize] = 1);
        for arc in (0..has_layer_arc.len()).filter(|&arc| has_layer_arc[arc] == 0) {
            self.base
                .choices
                .drop_arc(arc, meter.because(Reason::FlowBound));
        }
        Ok(true)
    }
}
