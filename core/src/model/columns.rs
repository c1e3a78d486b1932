//! What a graph's columns of costs stand for, where they are not all scenarios with totals from zero.
//! Only a PC has this, and on a device it takes no room.

use crate::target::IS_DEVICE;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Columns<'a> {
    /// The limit on the total of each of the last columns, which are then no scenarios.
    pub(crate) budgets: &'a [i64],
    /// Empty, or what each scenario's total is measured from.
    pub(crate) origin: &'a [i64],
    /// Empty, or each link's length in place of its costs' sum over the scenarios.
    pub(crate) lengths: &'a [i64],
}

/// [`Columns`], or on a device nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct HeldColumns<'a>(pub(crate) [Columns<'a>; !IS_DEVICE as usize]);

impl<'a> HeldColumns<'a> {
    #[inline(always)]
    pub(crate) fn get(&self) -> Columns<'a> {
        self.0.first().copied().unwrap_or_default()
    }
}
