//! The pricing problem: the relaxation at exact prices. Only its results ever prune.

use crate::Instance;
use crate::domain::roles::{DualSolution, Relaxation};
use crate::dual::{Order, Prices};
use crate::incumbents::Incumbents;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::stage::StageObjective;
use crate::target::Real;

pub(super) struct Pricing<'a> {
    pub(super) prices: Prices<'a>,
    /// The order of the scenarios that is being bounded or searched.
    pub(super) order: Order<'a>,
    /// The totals of the relaxation's last optimum.
    pub(super) totals: &'a mut [i64],
}

impl<'a> Pricing<'a> {
    #[inline(never)]
    pub(super) fn new(arena: &mut Arena<'a>, problem: &Instance<'a>, headroom: u32) -> Self {
        Self {
            prices: Prices::new(arena, problem, headroom),
            order: Order::new(arena, problem.scenarios()),
            totals: arena.take(problem.graph.scenarios()),
        }
    }

    /// The last relaxation must have been at these `multipliers`.
    pub(super) fn solution<'s>(
        &'s mut self,
        objective: &'s StageObjective<'a>,
        multipliers: &'s [Real],
    ) -> DualSolution<'s, 'a> {
        DualSolution {
            multipliers,
            objective,
            order: &mut self.order,
            prices: &mut self.prices,
            totals: self.totals,
        }
    }

    /// The least cost at the present prices, if there is a tree. An allowed optimum is scored too.
    pub(super) fn relax(
        &mut self,
        relaxation: &mut dyn Relaxation,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) -> Pass<Option<i128>> {
        let relaxed = relaxation.relax(&self.prices, self.totals, meter)?;
        let objective = &incumbents.objective;
        let is_hopeless = |cost| {
            (incumbents.incumbent()).is_some_and(|incumbent| {
                self.prices.least_value(objective, cost, self.totals) >= incumbent
            })
        };
        if relaxed.is_some_and(|relaxed| relaxed.allowed && !is_hopeless(relaxed.cost)) {
            meter.charge(objective.scenarios() * (100 + 3 * objective.scenarios()));
            incumbents.consider(self.totals, &|links| relaxation.write_links(links));
        }
        Ok(relaxed.map(|relaxed| relaxed.cost))
    }
}
