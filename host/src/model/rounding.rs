//! What a bound for the rounded integers says of the numbers as given.

use super::{Model, most_hops};
use crate::Figure;

/// Where numbers were rounded, a gap under this counts as a proof.
pub(crate) const PROOF_GAP: f64 = 1e-9;

impl Model<'_> {
    pub(crate) fn has_rounded_totals(&self) -> bool {
        self.costs.rounded
            || self.budgets.is_loose
            || self
                .traffic
                .as_ref()
                .is_some_and(|traffic| !traffic.lost.is_zero())
    }

    /// Which numbers had too many digits, if any had.
    pub(crate) fn rounded(&self) -> Option<String> {
        let kinds = [
            (
                self.costs.rounded || self.costs.read_rounded || self.budgets.is_loose,
                "costs",
            ),
            (self.criterion.is_rounded(), "weights"),
            (
                self.traffic
                    .as_ref()
                    .is_some_and(|traffic| !traffic.lost.is_zero()),
                "traffic figures",
            ),
        ];
        let kinds: Vec<_> = kinds
            .into_iter()
            .filter_map(|(rounded, kind)| rounded.then_some(kind))
            .collect();
        (!kinds.is_empty()).then(|| kinds.join(" and "))
    }

    /// A bound for the numbers as given, from an engine's bound for the integers.
    pub(crate) fn bound(&self, of_integers: i128) -> Figure {
        let bound = &Figure::whole(of_integers) * &self.value_unit();
        if self.rounded().is_none() {
            return bound;
        }
        let loss = (&self.to_loss(&bound) - &self.rounding_error()).floor_to_printed_digits();
        let [_, fall] = self.criterion.sensitivity();
        let has_no_negative_score = self.criterion.regret || self.terms_and_range().1[0].is_zero();
        self.to_loss(&match has_no_negative_score && fall.is_zero() {
            true => loss.max(Figure::ZERO),
            false => loss,
        })
    }

    /// The most by which a total can be worse than it is in the integers.
    pub(crate) fn rounding_error_of_total(&self) -> Figure {
        let (terms, [_, greatest]) = self.terms_and_range();
        let mut over = self.lost_in_reading();
        if self.costs.rounded {
            over += &(&self.costs.unit * &terms);
        }
        if let Some(traffic) = self.path_traffic() {
            over += &(&(&traffic.lost * &Figure::whole(most_hops(self.network))) * &greatest);
        }
        over
    }

    /// By how much a tree can be better than its value for the integers. Under regret it can be
    /// worse by as much.
    pub(crate) fn rounding_error(&self) -> Figure {
        let (terms, range) = self.terms_and_range();
        let [least, greatest] = range.each_ref().map(|cost| cost * &terms);

        // Each scenario's true loss is at most `over` above the engine's, and `under` below it.
        let (mut under, mut over) = (self.lost_in_reading(), self.rounding_error_of_total());
        let (mut least, mut greatest) = (least, greatest);
        if self.criterion.regret {
            over += &under;
            under = over.clone();
            (least, greatest) = (Figure::ZERO, &greatest - &least);
        }
        let [rise, fall] = self.criterion.sensitivity();
        let of_totals = &(&rise * &under) + &(&fall * &over);
        // Flooring a negative loss takes it below `least`, by at most `over`.
        let engines_least = if least.is_zero() {
            least.clone()
        } else {
            &least - &over
        };
        let of_weights = self
            .criterion
            .rounding_error(&engines_least, &(&greatest + &over));
        &of_totals + &of_weights
    }

    /// A bound on a tree's value that allows for digits which were lost in reading the costs.
    pub(crate) fn bound_from_value(&self, value: &Figure) -> Figure {
        if !self.costs.read_rounded {
            return value.clone();
        }
        // Under regret the best totals may be off too.
        let [rise, fall] = self.criterion.sensitivity();
        let error = &(&(&rise + &fall) * &self.lost_in_reading()) * &Figure::whole(2);
        self.to_loss(&(&self.to_loss(value) - &error).floor_to_printed_digits())
    }

    /// The most by which that can change a total.
    fn lost_in_reading(&self) -> Figure {
        let (terms, [least, greatest]) = self.terms_and_range();
        &(&(&greatest - &least) * &terms) * &Figure::decimal(self.costs.read_rounded.into(), -18)
    }

    /// The most times that a total counts a cost, and a range that holds zero and each link's loss.
    fn terms_and_range(&self) -> (Figure, [Figure; 2]) {
        let mut terms = Figure::whole(most_hops(self.network));
        if self.sums_paths() {
            terms = &terms * &self.rules.traffic.iter().cloned().sum::<Figure>();
        }
        let mut range = self.costs.range.map(|cost| self.to_loss(&cost.into()));
        range.sort();
        (terms, range)
    }

    /// A loss is a cost, or the negative of a gain.
    pub(crate) fn to_loss(&self, figure: &Figure) -> Figure {
        match self.criterion.maximize {
            true => -figure,
            false => figure.clone(),
        }
    }
}
