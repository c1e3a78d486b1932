//! C's pointers as references, once they are known to be neither null nor misaligned.

use crate::error::{Code, OWATREE_BAD_POINTER};

#[inline(never)]
fn check(address: usize, alignment: usize, size: usize, count: usize) -> Result<(), Code> {
    let fits = count
        .checked_mul(size)
        .is_some_and(|bytes| bytes <= isize::MAX as usize);
    (address != 0 && address & (alignment - 1) == 0 && fits)
        .then_some(())
        .ok_or(OWATREE_BAD_POINTER)
}

/// An empty list may be null.
pub(crate) unsafe fn slice<'a, T>(start: *const T, count: usize) -> Result<&'a [T], Code> {
    if count == 0 {
        return Ok(&[]);
    }
    check(start.addr(), align_of::<T>(), size_of::<T>(), count)?;
    // SAFETY: the caller vouches for the rest.
    Ok(unsafe { core::slice::from_raw_parts(start, count) })
}

pub(crate) unsafe fn slice_mut<'a, T>(start: *mut T, count: usize) -> Result<&'a mut [T], Code> {
    if count == 0 {
        return Ok(&mut []);
    }
    check(start.addr(), align_of::<T>(), size_of::<T>(), count)?;
    // SAFETY: as above.
    Ok(unsafe { core::slice::from_raw_parts_mut(start, count) })
}

/// Empty if the pointer is null.
#[cfg(not(owatree_lean))]
pub(crate) unsafe fn optional<'a, T>(start: *const T, count: usize) -> Result<&'a [T], Code> {
    unsafe { slice(start, if start.is_null() { 0 } else { count }) }
}

pub(crate) unsafe fn optional_mut<'a, T>(start: *mut T, count: usize) -> Result<&'a mut [T], Code> {
    unsafe { slice_mut(start, if start.is_null() { 0 } else { count }) }
}

pub(crate) unsafe fn one<'a, T>(pointer: *const T) -> Result<&'a T, Code> {
    Ok(&unsafe { slice(pointer, 1) }?[0])
}

pub(crate) unsafe fn one_mut<'a, T>(pointer: *mut T) -> Result<&'a mut T, Code> {
    Ok(&mut unsafe { slice_mut(pointer, 1) }?[0])
}
