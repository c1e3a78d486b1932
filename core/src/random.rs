//! Repeatable noise for the heuristics.

use crate::target::{Math, Real};

/// Marsaglia's 32-bit xorshift, which is cheap on a Cortex-M.
pub(crate) struct Random(u32);

impl Random {
    pub(crate) const fn new() -> Self {
        Self(0x9E37_79B9)
    }

    #[inline]
    pub(crate) fn next(&mut self) -> u32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        self.0
    }

    /// Under `count`, unless that is 0.
    #[inline]
    pub(crate) fn below(&mut self, count: usize) -> usize {
        ((u64::from(self.next()) * count as u64) >> 32) as usize
    }

    /// Exponentially distributed, with a mean of 1.
    #[inline]
    pub(crate) fn exponential(&mut self) -> Real {
        -Math::log(self.next() as Real / u32::MAX as Real)
    }
}
