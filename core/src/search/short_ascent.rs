//! A node's multipliers by a few subgradient steps from its parent's, in place of the LP.
//!
//! With dozens of scenarios the LP takes hundreds of pivots a node. Their length is
//! Polyak's, for a target past the cutoff. The mean of the trees that they meet stands in for the
//! LP's mix, to choose what to branch on. All of this only steers.

use super::context::Context;
use crate::dual::project_by_group;
use crate::memory::Arena;
use crate::target::{Real, real};
use crate::{Techniques, bits};

/// The LP is quicker on fewer scenarios.
const LEAST_SCENARIOS: usize = 16;
const STEPS: usize = 12;
/// A step's target is over the bound by this many times the slack.
const OVERSHOOT: Real = 1.2;
/// The weight of the latest step in `rate`.
const LEARNING_RATE: Real = 0.1;

pub(super) struct ShortAscent<'a> {
    /// The variables of each step's tree.  
    trees: &'a mut [u64],
    words: usize,
    steps: usize,
    /// The sum of those trees' scores, each less `reference`.
    pub(super) sums: &'a mut [Real],
    reference: i64,
    /// The multipliers before a step.
    before: &'a mut [Real],
    /// The square of the subgradients' part that the projection has lately left.
    rate: Real,
}

impl<'a> ShortAscent<'a> {
    /// The techniques that take these steps.
    pub(super) const USERS: Techniques = Techniques::SHORT_ASCENT.union(Techniques::PARTIAL_BLOCKS);

    pub(super) fn new(arena: &mut Arena<'a>, scenarios: usize, variables: usize) -> Self {
        Self {
            trees: arena.take(STEPS * bits::words_for(variables)),
            words: 0,
            steps: 0,
            sums: arena.take(scenarios),
            reference: 0,
            before: arena.take(scenarios),
            rate: 0.0,
        }
    }

    /// Whether it serves the present node. The root of a convex criterion deserves the LP.
    #[inline]
    pub(super) fn suits(&self, cx: &Context<'_, '_, '_>) -> bool {
        let objective = &cx.incumbents.objective;
        let is_only_root = objective.is_convex() && cx.cutoff.is_root_bounding();
        cx.pricing.order.has_loose()
            || (objective.scenarios() >= LEAST_SCENARIOS
                && cx.techniques.has(Techniques::SHORT_ASCENT)
                && (objective.symmetric_weights().is_some() || objective.is_leximax())
                && !is_only_root)
    }

    pub(super) fn begin(&mut self) {
        self.steps = 0;
    }

    /// Follows a relaxation at `multipliers`, and moves them on; false if it is time to branch.
    /// The node's best bound is `slack` under the cutoff.
    pub(super) fn step(
        &mut self,
        multipliers: &mut [Real],
        slack: Real,
        cx: &mut Context<'_, '_, '_>,
    ) -> bool {
        self.add_tree(cx);
        let (objective, pricing) = (&cx.incumbents.objective, &mut *cx.pricing);
        cx.meter.charge(400 * objective.scenarios());
        if self.steps == STEPS {
            return false;
        }
        let reference = |column| {
            if column < objective.scenarios() {
                self.reference
            } else {
                0
            }
        };
        let score = |column| real(objective.score(pricing.totals, column) - reference(column));
        let scores = (0..self.sums.len()).map(score);
        let least_rate = objective.real_step() * objective.real_step();
        if self.rate < least_rate {
            self.rate = scores.clone().map(|score| score * score).sum::<Real>() + least_rate;
        }
        let length = OVERSHOOT * (slack / real(objective.mass) + objective.real_step()) / self.rate;
        self.before.copy_from_slice(&multipliers[..self.sums.len()]);
        for (multiplier, score) in multipliers.iter_mut().zip(scores.clone()) {
            *multiplier += length * score;
        }
        project_by_group(objective, multipliers, &mut pricing.order);
        let moves = multipliers
            .iter()
            .zip(&*self.before)
            .map(|(now, before)| now - before);
        let rise: Real = moves.zip(scores).map(|(moved, score)| moved * score).sum();
        self.rate += LEARNING_RATE * (rise / length - self.rate);
        true
    }

    fn add_tree(&mut self, cx: &mut Context<'_, '_, '_>) {
        let (objective, totals) = (&cx.incumbents.objective, &*cx.pricing.totals);
        let columns = cx.formulation.relaxation();
        if self.steps == 0 {
            self.words = bits::words_for(columns.variables());
            self.reference = objective.score(totals, 0);
            self.sums.fill(0.0);
        }
        columns.write_variables(&mut self.trees[self.steps * self.words..][..self.words]);
        self.steps += 1;
        for (scenario, sum) in self.sums.iter_mut().enumerate() {
            *sum += real(objective.score(totals, scenario) - self.reference);
        }
    }

    /// The variables of the steps' trees, with each tree's part in the mean.
    pub(super) fn mix(&self) -> impl Iterator<Item = (&[u64], Real)> + Clone {
        let tree = |step| &self.trees[step * self.words..][..self.words];
        (0..self.steps).map(move |step| (tree(step), 1.0 / self.steps as Real))
    }
}
