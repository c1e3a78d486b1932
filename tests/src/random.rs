//! Seeded random numbers, so that a failing case replays from its seed.

use std::ops::RangeInclusive;

/// SplitMix64.
pub struct Random(u64);

impl Random {
    /// The sequence of this seed.
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    /// A number in the range.
    pub fn between(&mut self, range: RangeInclusive<i64>) -> i64 {
        range.start() + (self.bits() % (range.end().abs_diff(*range.start()) + 1)) as i64
    }

    /// A number from 0 to `count - 1`.
    pub fn below(&mut self, count: usize) -> usize {
        (self.bits() % count as u64) as usize
    }

    /// True once in `count` times.
    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// `count` numbers in the range.
    pub fn list(&mut self, count: usize, range: RangeInclusive<i64>) -> Vec<i64> {
        (0..count).map(|_| self.between(range.clone())).collect()
    }
}

/// Seeds from 0, as many as `usual` times `OWATREE_EFFORT`; or only `OWATREE_SEED`.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let setting = |name| {
        std::env::var(name)
            .ok()
            .map(|text| text.parse::<u64>().expect(name))
    };
    match setting("OWATREE_SEED") {
        Some(seed) => seed..seed + 1,
        None => 0..usual * setting("OWATREE_EFFORT").unwrap_or(1),
    }
}
