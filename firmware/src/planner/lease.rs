//! The memory of a search, together with the search that borrows it.
//!
//! Rust has no safe way to keep a borrow beside its lender without a heap. The lease holds its
//! words by a raw pointer, and hands them to one search at a time.

#![allow(unsafe_code)]

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

use owatree_core::{Criterion, Error, Search};

/// Where a new search is built, which spares the stack a copy of it.
pub(super) type Slot<'a> = MaybeUninit<Search<'a>>;

pub(super) struct Lease<'m> {
    /// Its borrows really last only until the next `begin`. No code outside sees that lifetime.
    search: Slot<'m>,
    has_search: bool,
    words: NonNull<[u64]>,
    lent: PhantomData<&'m mut [u64]>,
}

// SAFETY: the pointer stands for a `&mut [u64]`, which is `Send`.
unsafe impl<'m> Send for Lease<'m> where Search<'m>: Send {}

impl<'m> Lease<'m> {
    pub(super) fn new(words: &'m mut [u64]) -> Self {
        Self {
            search: MaybeUninit::uninit(),
            has_search: false,
            words: NonNull::from(words),
            lent: PhantomData,
        }
    }

    /// Ends the last search, and has `build` write one that borrows the words.
    #[inline(always)]
    pub(super) fn begin(
        &mut self,
        criterion: Criterion<'m>,
        build: impl for<'s, 'a> FnOnce(
            &'s mut Slot<'a>,
            &'a mut [u64],
            Criterion<'a>,
        ) -> Result<&'s mut Search<'a>, Error>,
    ) -> Result<(), Error> {
        self.has_search = false;
        let slot = self.search.as_mut_ptr();
        // SAFETY: the words are ours for 'm. Only the last search could borrow them, since `build`
        // and `with` take any lifetime and so let no borrow escape, and that one is never used again.
        let words = unsafe { self.words.as_mut() };
        let search = build(&mut self.search, words, criterion)?;
        self.has_search = core::ptr::eq(search, slot);
        Ok(())
    }

    pub(super) fn with<R>(
        &mut self,
        visit: impl for<'a> FnOnce(&mut Search<'a>) -> R,
    ) -> Option<R> {
        // SAFETY: `begin` has seen a reference to a search in the slot.
        (self.has_search).then(|| visit(unsafe { self.search.assume_init_mut() }))
    }
}
