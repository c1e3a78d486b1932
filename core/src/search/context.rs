//! What every phase of the search works with during one step.

use super::cutoff::Cutoff;
use super::pricing::Pricing;
use crate::domain::Formulation;
use crate::incumbents::Incumbents;
use crate::meter::{Meter, Pass};
use crate::stage::Stage;
use crate::target::Real;
use crate::techniques::Techniques;
use crate::trace::{Pruned, Reason, recording};

pub(super) struct Context<'s, 'a, 'm> {
    pub(super) techniques: Techniques,
    pub(super) incumbents: &'s mut Incumbents<'a>,
    pub(super) cutoff: &'s mut Cutoff,
    pub(super) pricing: &'s mut Pricing<'a>,
    pub(super) formulation: &'s mut Formulation<'a>,
    pub(super) meter: &'s mut Meter<'m>,
}

impl Context<'_, '_, '_> {
    /// The cutoff that prunes at present.
    #[inline]
    pub(super) fn cutoff(&self) -> i128 {
        self.cutoff.value(self.incumbents)
    }

    /// The greatest value within that cutoff that a tree can have.
    #[inline(always)]
    pub(super) fn greatest_value(&self) -> i128 {
        self.incumbents.spacing().round_down(self.cutoff())
    }

    #[inline]
    pub(super) fn final_cutoff(&self) -> i128 {
        self.cutoff.final_value(self.incumbents)
    }

    #[inline(always)]
    pub(super) fn prune(&mut self, reason: Reason) -> Pruned {
        debug_assert!(self.formulation.domain().is_consistent());
        self.meter.because(reason).prunes()
    }

    /// Prunes because the last relaxation, of this `cost`, leaves no tree within `cutoff`.
    #[inline(always)]
    pub(super) fn prune_by_bound(&mut self, cost: i128, cutoff: i128) -> Pruned {
        debug_assert!(self.relaxed_value(cost).is_none_or(|value| value > cutoff));
        self.prune(Reason::LowerBound)
    }

    /// The value of the last relaxation's optimum, if a bound from this `cost` must hold for it.
    fn relaxed_value(&self, cost: i128) -> Option<i128> {
        let (objective, totals) = (&self.incumbents.objective, &*self.pricing.totals);
        let is_covered = objective.is_convex()
            && !matches!(objective.stage(), Stage::Rank { .. })
            && self.pricing.prices.of_totals(totals) >= cost;
        is_covered.then(|| objective.value_of_totals(totals))
    }

    /// Tells a recorder that a derivation begins, for the present order.
    pub(super) fn record_root(&self) {
        recording!(self.meter, |record| record(Step::Root {
            ranking: self.pricing.order.ranking,
            ends_group: self.pricing.order.ends_group,
        }));
    }

    /// Tells a recorder of the relaxation that has just been solved.
    pub(super) fn record_bound(&mut self) {
        recording!(self.meter, |record| {
            (self.formulation.relaxation()).record(&self.pricing.prices, record)
        });
    }

    pub(super) fn propagate(&mut self) -> Pass<Result<(), Pruned>> {
        let propagated = self.formulation.domain().propagate(self.meter)?;
        debug_assert!(propagated.is_ok() || self.formulation.domain().is_consistent());
        Ok(propagated)
    }

    #[inline(always)]
    pub(super) fn set_prices(&mut self, multipliers: &[Real]) {
        let (objective, Pricing { prices, order, .. }) =
            (&self.incumbents.objective, &mut *self.pricing);
        (self.meter).charge(3 * order.arranging_work(objective) + 250 * objective.scenarios());
        prices.set(objective, order, &multipliers[..objective.budgets().end]);
    }

    /// Sets the prices from the scenarios' `multipliers`, and gives the relaxation's least cost.
    pub(super) fn relax_at(&mut self, multipliers: &[Real]) -> Pass<Result<i128, Pruned>> {
        self.set_prices(multipliers);
        self.relax()
    }

    /// The relaxation's least cost at the present prices.
    pub(super) fn relax(&mut self) -> Pass<Result<i128, Pruned>> {
        let cost =
            (self.pricing).relax(self.formulation.relaxation(), self.incumbents, self.meter)?;
        Ok(cost.ok_or_else(|| self.prune(Reason::Connectivity)))
    }

    /// Prunes if even the best tree for a budget breaks it. That is asked only where the budget's
    /// multiplier is near its greatest, at which the bound may still fall short.
    #[inline(always)]
    pub(super) fn check_budgets(&mut self, multipliers: &[Real]) -> Pass<Result<bool, Pruned>> {
        let mut has_relaxed = false;
        for column in self.incumbents.objective.budgets() {
            if 4.0 * multipliers[column] > self.incumbents.objective.most_for_budget() {
                (self.pricing.prices)
                    .set_whole(&self.incumbents.objective, &|own| i64::from(own == column));
                match self.relax()? {
                    Ok(cost) if self.pricing.prices.bound(cost) > 0 => {
                        return Ok(Err(self.prune(Reason::Rule)));
                    }
                    Ok(_) => has_relaxed = true,
                    Err(pruned) => return Ok(Err(pruned)),
                }
            }
        }
        Ok(Ok(has_relaxed))
    }

    /// Directly after a relaxation of this `cost`, drops the trees that it shows to be over `cutoff`.
    pub(super) fn fix_by_reduced_cost(
        &mut self,
        cost: Result<i128, Pruned>,
        cutoff: i128,
    ) -> Pass<Result<(), Pruned>> {
        let cost = match cost {
            Ok(cost) => cost,
            Err(pruned) => return Ok(Err(pruned)),
        };
        let spacing = self.incumbents.spacing();
        let cutoff = spacing.round_down(cutoff);
        let (objective, Pricing { prices, order, .. }) =
            (&self.incumbents.objective, &mut *self.pricing);
        prices.arrange(objective, order);
        let slack = prices.slack(objective, order, cost, cutoff)
            - prices.rounding_gain(objective, order, spacing.steps_to(cutoff))
                * i128::from(spacing.step);
        recording!(self.meter, |record| {
            let gain = prices.slack(objective, order, cost, cutoff) - slack;
            if gain > 0 {
                record(Step::Rounded(prices.as_price(cutoff) - gain));
            }
            self.record_bound();
        });
        self.meter.charge(4000);
        if slack < 0 {
            return Ok(Err(self.prune_by_bound(cost, cutoff)));
        }
        let relaxation = self.formulation.relaxation();
        relaxation.fix_by_reduced_cost(slack, self.meter).map(Ok)
    }
}
