//! The rules that are linear in the hops, as fines: child limits, the change limit and required
//! links. An allowed tree's fines, less the allowances, are never positive.

use core::ops::{Add, Mul};

use super::layers::{Hop, Sizes};
use crate::bits;
use crate::rooted::RootedSpace;
use crate::rooted::choices::Choices;
use crate::rooted::network::Network;

/// Where each rule's fine is in a vector of them: one for each place, then one for each link, and
/// the change limit last. A root's is at its own place of depth 0.
#[derive(Clone, Copy)]
pub(super) struct Rules<'s, 'a> {
    pub(super) network: &'s Network<'a>,
    pub(super) choices: &'s Choices<'a>,
    pub(super) sizes: Sizes,
}

impl<'s, 'a> Rules<'s, 'a> {
    pub(super) fn new(space: &'s RootedSpace<'a>, sizes: Sizes) -> Self {
        Self {
            network: &space.network,
            choices: &space.choices,
            sizes,
        }
    }

    pub(super) fn count(sizes: Sizes) -> usize {
        sizes.places + sizes.links + 1
    }

    /// Calls `visit(rule, amount)` with what a hop adds to each rule's excess.
    #[inline]
    pub(super) fn for_hop(&self, hop: Hop, mut visit: impl FnMut(usize, i32)) {
        let (network, arc) = (self.network, hop.arc as usize);
        if network.limits_children() {
            // A place may have children only as far as its node is there.
            let root = || network.tail(arc) * (self.sizes.depths + 1);
            visit(
                if hop.from == 0 {
                    root()
                } else {
                    hop.from.into()
                },
                1,
            );
            visit(hop.to.into(), -(network.max_children as i32));
        }
        if bits::contains(self.choices.required, arc / 2) {
            visit(self.sizes.places + arc / 2, -1);
        }
        if network.limits_changes() && network.is_new(arc / 2) {
            visit(self.sizes.places + self.sizes.links, 1);
        }
    }

    /// Calls `visit(rule, amount)` with each rule's excess when there are no hops.
    #[inline]
    pub(super) fn for_none(&self, mut visit: impl FnMut(usize, i32)) {
        let network = self.network;
        if network.limits_children() {
            for root in network.roots() {
                visit(
                    root * (self.sizes.depths + 1),
                    -(network.max_children as i32),
                );
            }
        }
        bits::ones(self.choices.required).for_each(|link| visit(self.sizes.places + link, 1));
        if network.limits_changes() {
            visit(
                self.sizes.places + self.sizes.links,
                -(network.max_changes as i32),
            );
        }
    }

    #[inline]
    pub(super) fn fine_of<T: Amount>(&self, hop: Hop, fines: &[T]) -> T {
        let mut sum = T::from(0);
        self.for_hop(hop, |rule, amount| {
            sum = sum + fines[rule] * T::from(amount)
        });
        sum
    }

    pub(super) fn fine_of_none<T: Amount>(&self, fines: &[T]) -> T {
        let mut sum = T::from(0);
        self.for_none(|rule, amount| sum = sum + fines[rule] * T::from(amount));
        sum
    }
}

/// A fine: floating point in the ascent and an integer in the proof.
pub(super) trait Amount: Copy + From<i32> + Add<Output = Self> + Mul<Output = Self> {}

impl Amount for f64 {}
impl Amount for i64 {}
