//! Cutting typed buffers from the words that the caller lends.

use bytemuck::Pod;

use crate::techniques::Techniques;

/// Hands out buffers and counts their words.
///
/// Once the memory runs out it hands out empty ones and keeps counting, so the same constructors
/// both measure and build a search. They may therefore fill their buffers, which hold whatever
/// the caller left there, but not index them.
pub(crate) struct Arena<'a> {
    rest: &'a mut [u64],
    used: usize,
    /// Those that the buffers are for.
    pub(crate) techniques: Techniques,
}

impl<'a> Arena<'a> {
    pub(crate) fn new(memory: &'a mut [u64], techniques: Techniques) -> Self {
        Self {
            rest: memory,
            used: 0,
            techniques,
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

    /// As [`Self::take`] if a technique is on, and otherwise an empty buffer.
    #[inline(always)]
    pub(crate) fn take_for<T: Pod>(&mut self, technique: Techniques, count: usize) -> &'a mut [T] {
        self.take(usize::from(self.techniques.has(technique)) * count)
    }

    /// The least size of a cache, or one of those for the two techniques that enlarge it.
    #[inline(always)]
    pub(crate) fn cache_size(&self, [least, small, large]: [usize; 3]) -> usize {
        let on = self.techniques;
        match (on.has(Techniques::CACHES), on.has(Techniques::LARGE_CACHES)) {
            (false, _) => least,
            (true, false) => small,
            (true, true) => large,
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
