//! Code that is linked only into the programs that can reach it.
//!
//! A linker keeps every arm of a `match`, so a choice made at run time costs a device the flash of
//! all its options. The large options are therefore called through a table of functions that only
//! their own constructors name: the rooted domain through the builder's rules, and the paper's
//! methods through the settings.

use core::fmt;

/// Such a table. It follows from the fields beside it, so comparisons pass over it.
pub(crate) struct Linked<T: 'static>(pub(crate) &'static T);

impl<T> Clone for Linked<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Linked<T> {}

impl<T> PartialEq for Linked<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Linked<T> {}

impl<T> fmt::Debug for Linked<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
