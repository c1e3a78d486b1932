//! The value above which trees are of no interest at present.

use crate::incumbents::Incumbents;
use crate::stage::Stage;
use crate::target::IS_LEAN;
use crate::techniques::Techniques;
use crate::wide::product;

pub(crate) const GAP_BITS: u32 = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// The root of each order of the scenarios is bounded, and none is branched on.
    RootBounding,
    /// Orders are searched for trees within this cutoff, which may be below the final one.
    Round(i128),
}

pub(super) struct Cutoff {
    pub(super) mode: Mode,
    /// The cutoff of the present pass over the orders, or `i128::MAX`.
    pub(super) pass: i128,
    /// The relative gap at which to stop, in units of two to the power of minus [`GAP_BITS`].
    pub(super) gap: u64,
}

impl Cutoff {
    pub(super) fn is_root_bounding(&self) -> bool {
        matches!(self.mode, Mode::RootBounding)
    }

    /// A tree with a greater value is of no use, or within the gap of one that is kept.
    #[inline]
    pub(super) fn final_value(&self, incumbents: &Incumbents<'_>) -> i128 {
        let Some(incumbent) = incumbents.incumbent() else {
            return incumbents.objective.value_range();
        };
        let stage = incumbents.objective.stage();
        if IS_LEAN || self.gap == 0 || stage != Stage::Value {
            return incumbent - i128::from(!stage.seeks_ties());
        }
        // Exact, so that a better incumbent never has a higher cutoff.
        let (size, gap) = (incumbent.abs(), self.gap as i64);
        let (high, low) = (size >> GAP_BITS, size & ((1 << GAP_BITS) - 1));
        incumbent - 1 - product(gap, high) - (product(gap, low) >> GAP_BITS)
    }

    pub(super) fn is_in_pass(&self) -> bool {
        Techniques::PASSES.is_built() && self.pass < i128::MAX
    }

    /// The cutoff to which the present pass searches the orders.
    #[inline]
    pub(super) fn pass_value(&self, incumbents: &Incumbents<'_>) -> i128 {
        self.final_value(incumbents).min(self.pass)
    }

    #[inline]
    pub(super) fn value(&self, incumbents: &Incumbents<'_>) -> i128 {
        let last = self.pass_value(incumbents);
        match self.mode {
            Mode::RootBounding => last,
            Mode::Round(cutoff) => cutoff.min(last),
        }
    }
}
