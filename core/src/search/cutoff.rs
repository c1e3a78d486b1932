//! The value above which trees are of no interest at present.

use core::num::NonZeroU64;

use crate::incumbents::Incumbents;
use crate::settings::GAP_BITS;
use crate::stage::Stage;
use crate::target::{IS_DEVICE, IS_LEAN};
use crate::wide::product;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// The root of each order of the scenarios is bounded, and none is branched on.
    RootBounding,
    /// Orders are searched for trees within this cutoff, which may be below the final one.
    Round(i128),
}

pub(super) struct Cutoff {
    pub(super) mode: Mode,
    /// The cutoff of the present pass over the orders, or `i128::MAX`. A device makes no passes.
    pub(super) pass: [i128; !IS_DEVICE as usize],
    /// The relative gap at which to stop, in units of two to the power of minus [`GAP_BITS`].
    pub(super) gap: u64,
    /// While a rank of leximax lists its ties too, the work at which it gives that up.
    pub(super) lists_ties_until: Option<NonZeroU64>,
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
        if IS_LEAN || self.gap == 0 || incumbents.objective.stage() != Stage::Value {
            return incumbent - i128::from(self.lists_ties_until.is_none());
        }
        // Exact, so that a better incumbent never has a higher cutoff.
        let (size, gap) = (incumbent.abs(), self.gap as i64);
        let (high, low) = (size >> GAP_BITS, size & ((1 << GAP_BITS) - 1));
        incumbent - 1 - product(gap, high) - (product(gap, low) >> GAP_BITS)
    }

    pub(super) fn is_in_pass(&self) -> bool {
        self.pass.iter().any(|&pass| pass < i128::MAX)
    }

    /// The cutoff to which the present listing of the orders searches them.
    #[inline]
    pub(super) fn pass_value(&self, incumbents: &Incumbents<'_>) -> i128 {
        (self.pass.into_iter()).fold(self.final_value(incumbents), i128::min)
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
