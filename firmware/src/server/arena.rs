//! Cuts a job's buffers from the allocator, and says by how much a job is too large.

use alloc::vec::Vec;

use crate::wire::Refusal;

/// Every buffer is made of eight-byte items, so none leaves a gap before the next.
pub(super) const WORD: u64 = 8;

/// The account of what a job has taken. A copy opens a sub-account for buffers that die sooner.
#[derive(Clone, Copy)]
pub(super) struct Arena {
    size: u64,
    used: u64,
}

impl Arena {
    pub(super) fn new(bytes: usize) -> Self {
        Self {
            size: (bytes as u64).min(u32::MAX.into()),
            used: 0,
        }
    }

    pub(super) fn limited_to(self, bytes: Option<u32>) -> Self {
        Self {
            size: bytes.map_or(self.size, |bytes| self.size.min(bytes.into())),
            ..self
        }
    }

    pub(super) fn used_bytes(&self) -> u32 {
        self.used as u32
    }

    fn free_words(&self) -> u64 {
        self.size.saturating_sub(self.used) / WORD
    }

    pub(super) fn check_room(&self, words: u64) -> Result<(), Refusal> {
        if words <= self.free_words() {
            Ok(())
        } else {
            Err(self.no_room(words))
        }
    }

    pub(super) fn cut<T: Copy>(&mut self, words: u64, fill: T) -> Result<Vec<T>, Refusal> {
        const { assert!(size_of::<T>() as u64 == WORD) };
        self.check_room(words)?;
        let mut buffer = Vec::new();
        buffer
            .try_reserve_exact(words as usize)
            .map_err(|_| self.no_room(words))?;
        buffer.resize(words as usize, fill);
        self.used += words * WORD;
        Ok(buffer)
    }

    pub(super) fn give_back(&mut self, buffer: Vec<u64>) {
        self.used -= buffer.len() as u64 * WORD;
    }

    fn no_room(&self, words: u64) -> Refusal {
        let needed = words.saturating_mul(WORD).saturating_add(self.used);
        Refusal::Capacity {
            needed,
            available: self.size as u32,
        }
    }
}
