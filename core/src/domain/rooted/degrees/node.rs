//! One node of the search under the degree bound: prove, ascend in epochs, prove again, and branch.

use super::DegreeDomain;
use super::blossoms::Blossom;
use super::epochs::Epochs;
use crate::Techniques;
use crate::domain::roles::{BoundRequest, BoundStep};
use crate::domain::rooted::branch::consider;
use crate::domain::rooted::scenarios::dual_cutoff;
use crate::meter::{Meter, Pass};
use crate::trace::Reason;

impl DegreeDomain<'_> {
    /// Loads the parent's state, or makes the first.
    pub(super) fn begin(&mut self, node: &BoundRequest<'_, '_>) {
        let ascent = &mut self.ascent;
        if !core::mem::replace(&mut self.is_in_use, true) {
            (ascent.scenarios).measure(&self.base.digraph, &self.base.cheapest);
        }
        let is_first = !self.states.load(ascent);
        if is_first {
            let scenarios = ascent.scenarios.centre.len();
            (ascent.scenarios.centre).copy_from_slice(&node.multipliers[..scenarios]);
            ascent.centre.fill(0.0);
            ascent.blossoms.count = 0;
        }
        ascent.restart(is_first);
        self.epochs = Epochs::new(is_first);
    }

    /// A step of local search, a proof, or an iteration of the ascent.
    pub(super) fn ascend(
        &mut self,
        node: &mut BoundRequest<'_, '_>,
        meter: &mut Meter<'_>,
    ) -> Pass<BoundStep> {
        if self.rounding.step(&mut self.base, node, meter) {
            return Ok(BoundStep::Running);
        }
        let cutoff = dual_cutoff(&node.incumbents.objective, node.cutoff);
        let gap = cutoff - self.ascent.dual_value;
        if self.epochs.is_proof_due {
            return Ok(match self.prove(node, meter)? {
                Some(slack) => self.go_on(gap, slack, node),
                None => BoundStep::Pruned(Reason::DegreeBound),
            });
        }
        let work = self.ascent.iteration_work();
        meter.charge(work);
        meter.stats.trees += 1;
        self.rounding.earn(work);
        if !self.ascent.iterate(&self.base.digraph, node) {
            (self.epochs.is_over, self.epochs.is_proof_due) = (true, true);
        } else if (self.epochs).iterate(work, gap >= 0.0 && self.ascent.dual_value > cutoff) {
            self.end_epoch(cutoff, meter);
        }
        Ok(BoundStep::Running)
    }

    fn end_epoch(&mut self, cutoff: f64, meter: &mut Meter<'_>) {
        let (ascent, epochs, on) = (&mut self.ascent, &mut self.epochs, self.base.techniques);
        let [value, gap] =
            [ascent.dual_value, cutoff - ascent.dual_value].map(|it| it / ascent.scenarios.unit);
        if epochs.end(value, gap, 1000 * self.base.digraph.listed_links())
            && on.has(Techniques::BLOSSOMS)
        {
            meter.charge(600 * ascent.working.ways().len());
            self.separator
                .separate(&ascent.working, &mut ascent.blossoms);
            (ascent.blossoms).locate(&ascent.working, self.base.implied, Blossom::is_of_use);
        }
        if on.has(Techniques::FLOW_ROUNDING)
            && ((epochs.is_first && epochs.is_over) || self.rounding.is_due(epochs.is_first))
        {
            (self.rounding).begin(ascent, self.order, &mut self.base, meter);
        }
    }

    /// Follows a proof that has left this `slack`, where the ascent had left this `gap`.
    fn go_on(&mut self, gap: f64, slack: f64, node: &mut BoundRequest<'_, '_>) -> BoundStep {
        let (ascent, base) = (&mut self.ascent, &mut self.base);
        (ascent.blossoms).locate(&ascent.working, base.implied, |_| true);
        ascent.resume();
        if ascent.working.ways().is_empty() {
            base.scratch.follow(&base.digraph, base.implied);
            // Propagation may have closed the working links and left others, for the next proof.
            if !base.scratch.is_spanning() {
                return BoundStep::Running;
            }
            consider(&base.digraph, &mut base.scratch, node);
            return BoundStep::Pruned(Reason::Exhausted);
        }
        (self.epochs).note_proof(
            gap.is_finite()
                .then(|| (slack - gap) / ascent.scenarios.unit),
        );
        if !self.epochs.is_over {
            return BoundStep::Running;
        }
        self.brancher.learn(ascent.dual_value);
        self.states.save(ascent);
        for (way, &usage) in ascent.working.ways().iter().zip(&*ascent.working.usage) {
            let (graph, link) = (&base.digraph.problem.graph, way.link as usize);
            (self.brancher).offer(link, usage, ascent.scenarios.risk(graph, link));
        }
        (self.brancher.choose(ascent.dual_value, gap)).map_or(BoundStep::Running, BoundStep::Branch)
    }
}
