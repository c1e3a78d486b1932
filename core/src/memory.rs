//! Cutting typed buffers from the words that the caller lends.

use bytemuck::Pod;

use crate::target::IS_LEAN;

/// How much memory a search takes beyond what it cannot do without.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MemoryTier {
    Least,
    /// Also larger caches, and the buffers of whatever only adds speed.
    Ample,
}

/// Hands out buffers and counts their words.
///
/// Once the memory runs out it hands out empty ones and keeps counting, so the same constructors
/// both measure and build a search. They may therefore fill their buffers, which hold whatever
/// the caller left there, but not index them.
pub(crate) struct Arena<'a> {
    rest: &'a mut [u64],
    used: usize,
    tier: MemoryTier,
}

impl<'a> Arena<'a> {
    pub(crate) fn new(memory: &'a mut [u64], tier: MemoryTier) -> Self {
        Self {
            rest: memory,
            used: 0,
            tier,
        }
    }

    pub(crate) fn take<T: Pod>(&mut self, count: usize) -> &'a mut [T] {
        bytemuck::cast_slice_mut(self.take_bytes(count, size_of::<T>()))
    }

    #[inline(never)]
    fn take_bytes(&mut self, count: usize, size: usize) -> &'a mut [u8] {
        let words = count.saturating_mul(size).div_ceil(size_of::<u64>());
        self.used = self.used.saturating_add(words);
        match core::mem::take(&mut self.rest).split_at_mut_checked(words) {
            Some((taken, rest)) => {
                self.rest = rest;
                &mut bytemuck::cast_slice_mut(taken)[..count * size]
            }
            None => bytemuck::cast_slice_mut::<u64, u8>(&mut []),
        }
    }

    /// `least` or `ample`, by the room that this search has.
    pub(crate) fn choose(&self, least: usize, ample: usize) -> usize {
        match self.tier {
            MemoryTier::Ample if !IS_LEAN => ample.max(least),
            _ => least,
        }
    }

    /// Whether it only counts from here on.
    pub(crate) fn is_spent(&self) -> bool {
        self.rest.is_empty()
    }

    /// The words asked for so far.
    pub(crate) fn used(&self) -> usize {
        self.used
    }
}

/// An `i128` with the alignment of the lent words.
#[derive(Clone, Copy, Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct StoredValue([u64; 2]);

impl StoredValue {
    pub(crate) fn new(value: i128) -> Self {
        Self(bytemuck::cast(value))
    }

    pub(crate) fn get(self) -> i128 {
        bytemuck::cast(self.0)
    }
}
