//! The rules that are linear rows in the layer arcs: child limits, the change limit and required
//! links. They are dualised, and an allowed tree's term for each row is never positive.

use core::ops::{Add, Mul};

use super::layers::{LayerArc, Sizes};
use crate::bits;
use crate::digraph::Choices;
use crate::digraph::Digraph;
use crate::domain::rooted::RootedDomain;

/// Where each row's multiplier is in a vector of them: one for each layer node, then one for each
/// link, and the change limit last. A root's is at its own layer node of depth 0.
#[derive(Clone, Copy)]
pub(super) struct Rows<'s, 'a> {
    pub(super) digraph: &'s Digraph<'a>,
    pub(super) choices: &'s Choices<'a>,
    pub(super) sizes: Sizes,
}

impl<'s, 'a> Rows<'s, 'a> {
    pub(super) fn new(domain: &'s RootedDomain<'a>, sizes: Sizes) -> Self {
        Self {
            digraph: &domain.digraph,
            choices: &domain.choices,
            sizes,
        }
    }

    pub(super) fn count(sizes: Sizes) -> usize {
        sizes.layer_nodes + sizes.links + 1
    }

    /// Calls `visit(rule, amount)` with what a layer arc adds to each rule's excess.
    #[inline]
    pub(super) fn for_layer_arc(&self, layer_arc: LayerArc, mut visit: impl FnMut(usize, i32)) {
        let (digraph, arc) = (self.digraph, layer_arc.arc as usize);
        if digraph.limits_children {
            // A layer node may have children only as far as its node is there.
            let root = || digraph.tail(arc) * (self.sizes.depths + 1);
            visit(
                if layer_arc.from == 0 {
                    root()
                } else {
                    layer_arc.from.into()
                },
                1,
            );
            visit(
                layer_arc.to.into(),
                -(digraph.child_limit(digraph.head(arc)) as i32),
            );
        }
        if bits::contains(self.choices.required, arc / 2) {
            visit(self.sizes.layer_nodes + arc / 2, -1);
        }
        if digraph.limits_changes() && digraph.is_new(arc / 2) {
            visit(self.sizes.layer_nodes + self.sizes.links, 1);
        }
    }

    /// Calls `visit(rule, amount)` with each rule's excess when there are no layer arcs.
    #[inline]
    pub(super) fn for_none(&self, mut visit: impl FnMut(usize, i32)) {
        let digraph = self.digraph;
        if digraph.limits_children {
            for root in digraph.roots() {
                visit(
                    root * (self.sizes.depths + 1),
                    -(digraph.child_limit(root) as i32),
                );
            }
        }
        bits::ones(self.choices.required).for_each(|link| visit(self.sizes.layer_nodes + link, 1));
        if digraph.limits_changes() {
            visit(
                self.sizes.layer_nodes + self.sizes.links,
                -(digraph.max_changes as i32),
            );
        }
    }

    #[inline]
    pub(super) fn price_of<T: Amount>(&self, layer_arc: LayerArc, row_multipliers: &[T]) -> T {
        let mut sum = T::from(0);
        self.for_layer_arc(layer_arc, |rule, amount| {
            sum = sum + row_multipliers[rule] * T::from(amount)
        });
        sum
    }

    pub(super) fn constant<T: Amount>(&self, row_multipliers: &[T]) -> T {
        let mut sum = T::from(0);
        self.for_none(|rule, amount| sum = sum + row_multipliers[rule] * T::from(amount));
        sum
    }
}

/// A row multiplier: floating point in the ascent and an integer in the proof.
pub(super) trait Amount: Copy + From<i32> + Add<Output = Self> + Mul<Output = Self> {}

impl Amount for f64 {}
impl Amount for i64 {}
