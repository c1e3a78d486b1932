//! The search's parts, for a method that takes the driver's steps in its place on a plain problem.

use super::driver::Driver;
use super::phase::Phase;
use crate::Tree;
use crate::domain::links::LinkDomain;
use crate::domain::roles::{Branch, Domain};
use crate::meter::{Meter, Pass};
use crate::target::Real;

pub(crate) struct Handle<'s, 'a, 'm> {
    pub(crate) driver: &'s mut Driver<'a>,
    pub(crate) domain: &'s mut LinkDomain<'a>,
    pub(crate) meter: &'s mut Meter<'m>,
}

impl Handle<'_, '_, '_> {
    /// Goes back to all trees that the problem allows.
    pub(crate) fn reset(&mut self) {
        self.domain.reset(self.meter);
        self.domain.renumber();
        self.driver.node.branching.forget();
    }

    /// False if no tree is left.
    pub(crate) fn propagate(&mut self) -> Pass<bool> {
        Ok(self.domain.propagate(self.meter)?.is_ok())
    }

    /// Scores the tree whose scores have the least product with the multipliers, and returns a
    /// bound on every tree's product. `None` if the domain has no tree.
    pub(crate) fn cheapest(&mut self, multiplier: &dyn Fn(usize) -> i64) -> Pass<Option<i128>> {
        let driver = &mut *self.driver;
        driver
            .pricing
            .prices
            .set_whole(&driver.incumbents.objective, multiplier);
        let cost = (driver.pricing).relax(self.domain, &mut driver.incumbents, self.meter)?;
        Ok(cost.map(|cost| driver.pricing.prices.bound(cost)))
    }

    /// A score of the last cheapest tree.
    pub(crate) fn score(&self, scenario: usize) -> i64 {
        self.driver
            .incumbents
            .objective
            .score(self.driver.pricing.totals, scenario)
    }

    pub(crate) fn scenarios(&self) -> usize {
        self.driver.incumbents.objective.scenarios()
    }

    /// No score is further from zero, or from another.
    pub(crate) fn spread(&self) -> i64 {
        self.driver.incumbents.objective.spread
    }

    pub(crate) fn best(&self) -> Option<Tree<'_>> {
        self.driver.incumbents.tree(0)
    }

    pub(crate) fn cutoff(&self) -> i128 {
        self.driver.final_cutoff()
    }

    pub(crate) fn has_gap(&self) -> bool {
        self.driver.cutoff.gap > 0
    }

    /// Takes a bound on all trees that are left. Those that are not were over the cutoff.
    pub(crate) fn raise_bound(&mut self, bound: i128) {
        let bound = bound.min(self.cutoff() + 1);
        self.driver.root.floor = self.driver.root.floor.max(bound);
    }

    /// Whether the bound has passed the cutoff.
    pub(crate) fn is_settled(&self) -> bool {
        self.driver.root.floor > self.cutoff()
    }

    pub(crate) fn finish(&mut self) {
        self.driver.phase = self.driver.end_stage();
    }

    /// Ends the search without a proof if it has had all its nodes.
    pub(crate) fn stop_at_node_limit(&mut self) -> bool {
        if self.meter.stats.nodes >= self.driver.node_limit {
            self.driver.phase = Phase::Finished;
        }
        self.driver.is_finished()
    }

    /// Goes into the child node that the branch's usage is nearer to. `centre` is kept for the
    /// other.
    pub(crate) fn descend(&mut self, branch: Branch, centre: &[Real]) {
        (self.driver.node.branching).descend(branch, 0.0, centre, self.domain, self.meter);
    }

    pub(crate) fn next_child_node(&mut self, centre: &mut [Real]) -> bool {
        self.driver
            .node
            .branching
            .next_child_node(centre, self.domain, self.meter)
    }
}
