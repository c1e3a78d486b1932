//! Whether the present tree stays or the search's takes its place.

use owatree_core::Search;

/// What another tree must gain: a share of the present one's value, and an amount.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MinGain {
    pub(crate) millionths: u32,
    pub(crate) amount: u64,
}

/// The present tree, when it stays.
#[derive(Clone, Copy)]
pub(crate) struct Kept {
    pub(crate) value: i128,
    /// The search has found nothing better at all.
    pub(crate) is_unbeaten: bool,
}

impl MinGain {
    pub(crate) const ANY: Self = Self {
        millionths: 0,
        amount: 0,
    };

    /// `None` if the present tree breaks a rule, or the search's best gains enough.
    pub(crate) fn keeps(self, search: &mut Search, present: &[u32]) -> Option<Kept> {
        // Scored anew, since a regret changes as the search learns each scenario's best.
        let (value, is_unbeaten) = search.offer_again(present).ok()?;
        let gain = value.abs_diff(search.best()?.value());
        (is_unbeaten || !self.is_reached(gain, value.unsigned_abs()))
            .then_some(Kept { value, is_unbeaten })
    }

    fn is_reached(self, gain: u128, value: u128) -> bool {
        gain >= self.amount.into() && self.is_share(gain, value)
    }

    pub(crate) fn is_share(self, gain: u128, value: u128) -> bool {
        // Values can pass 2^96, where the products would overflow and the low bits no longer matter.
        let shift = if (gain | value) >> 96 == 0 { 0 } else { 32 };
        (gain >> shift) * 1_000_000 >= (value >> shift) * u128::from(self.millionths)
    }
}

#[cfg(test)]
mod tests {
    use super::MinGain;

    fn reaches(gain: u128, value: u128, millionths: u32, amount: u64) -> bool {
        MinGain { millionths, amount }.is_reached(gain, value)
    }

    #[test]
    fn a_gain_on_the_threshold_is_enough() {
        assert!(reaches(2, 100, 20_000, 2));
        assert!(!reaches(2, 101, 20_000, 2));
        assert!(!reaches(2, 100, 20_000, 3));
    }

    #[test]
    fn the_largest_values_do_not_overflow() {
        assert!(reaches(1 << 109, 1 << 110, 500_000, u64::MAX));
        assert!(!reaches(1 << 109, 1 << 110, u32::MAX, 0));
    }
}
