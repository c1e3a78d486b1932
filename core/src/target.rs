//! The number types that suit the target. Neither affects what is proved.

/// Steers the search and never prunes it. Microcontrollers have at most a single-precision unit.
#[cfg(any(target_os = "none", owatree_small))]
pub(crate) type Real = f32;
#[cfg(not(any(target_os = "none", owatree_small)))]
pub(crate) type Real = f64;

/// A stored node or link number. Half the width saves a fifth of a microcontroller's workspace.
#[cfg(any(target_os = "none", owatree_small))]
pub(crate) type Index = u16;
#[cfg(not(any(target_os = "none", owatree_small)))]
pub(crate) type Index = u32;

/// Stands for no node or link.
pub(crate) const NONE: Index = Index::MAX;

/// The most nodes, and the most links: both directions of each link need a number below [`NONE`].
pub(crate) const MAX_ITEMS: usize = (Index::MAX / 2) as usize;
