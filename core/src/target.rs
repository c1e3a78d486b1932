//! The number types that suit the target. Neither affects what is proved.

/// Steers the search and never prunes it. Microcontrollers have at most a single-precision unit.
#[cfg(any(target_os = "none", owatree_small))]
pub(crate) type Real = f32;
#[cfg(not(any(target_os = "none", owatree_small)))]
pub(crate) type Real = f64;

/// The bits of a [`Real`].
#[cfg(any(target_os = "none", owatree_small))]
pub(crate) type RealBits = u32;
#[cfg(not(any(target_os = "none", owatree_small)))]
pub(crate) type RealBits = u64;

/// A stored node or link number. Half the width saves a fifth of a microcontroller's workspace.
#[cfg(any(target_os = "none", owatree_small))]
pub(crate) type Index = u16;
#[cfg(not(any(target_os = "none", owatree_small)))]
pub(crate) type Index = u32;

/// A link's end in a [`Graph`](crate::Graph): `u16` on a bare-metal target, and otherwise `u32`.
#[cfg(target_os = "none")]
pub type Node = u16;
/// A link's end in a [`Graph`](crate::Graph): `u16` on a bare-metal target, and otherwise `u32`.
#[cfg(not(target_os = "none"))]
pub type Node = u32;

/// Stands for no node or link.
pub(crate) const NONE: Index = Index::MAX;

/// The most nodes, and the most links: both directions of each link need a number below [`NONE`].
pub(crate) const MAX_ITEMS: usize = (Index::MAX / 2) as usize;

/// Below this, a reduced cost or a pivot is taken for rounding noise.
pub(crate) const NOISE: Real = if size_of::<Real>() == 4 { 2e-5 } else { 1e-10 };

/// An integer as a [`Real`]. A Cortex-M converts 32 bits in one instruction, and 64 in software.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline)]
pub(crate) fn real(number: i64) -> Real {
    match i32::try_from(number) {
        Ok(small) if size_of::<usize>() < 8 => small as Real,
        _ => number as Real,
    }
}

/// A wide integer as a [`Real`].
#[inline]
pub(crate) fn wide_real(number: i128) -> Real {
    match i64::try_from(number) {
        Ok(narrow) => real(narrow),
        Err(_) => real((number >> 64) as i64) * (u64::MAX as Real) + number as u64 as Real,
    }
}

/// libm's functions for [`Real`].
pub(crate) type Math = libm::Libm<Real>;

/// Whether code size counts for more than the last bit of speed, and there is no vector unit. It
/// chooses how a thing is done; [`Techniques`](crate::Techniques) say whether it is.
pub(crate) const IS_DEVICE: bool = cfg!(any(target_os = "none", owatree_small));

/// With `--cfg owatree_lean`, the core takes only what most routers ask for: path costs of 16 bits
/// under OWA weights that never rise, with no limit on length. The tests of this constant let the
/// compiler drop the code for other problems.
#[doc(hidden)]
pub const IS_LEAN: bool = cfg!(owatree_lean);

/// With the `simd` feature, compiles a function once more for wider vector instructions, and picks
/// at run time. What it calls must be inlined. Both versions give the same results to the bit.
/// AVX-512 is no faster than AVX2 here.
macro_rules! vectorised {
    ($function:item) => {
        #[cfg_attr(
            all(feature = "simd", target_arch = "x86_64"),
            multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))
        )]
        $function
    };
}
pub(crate) use vectorised;

/// Marks the value that a loop spreads over its lanes. The compiler would otherwise vectorise
/// across the loop's turns, a reduction for each lane, which is several times slower.
#[inline(always)]
pub(crate) fn broadcast<T>(value: T) -> T {
    if IS_DEVICE {
        value
    } else {
        core::hint::black_box(value)
    }
}
