//! The rules that are linear rows in the layer arcs: child limits, the change limit and required
//! links. They are dualised, and an allowed tree's term for each row is never positive.

use super::lagrangian::Amount;
use super::layers::{LayerArc, Sizes};
use crate::bits;
use crate::digraph::{Choices, Digraph};
use crate::domain::rooted::RootedDomain;
use crate::target::Index;

/// Where each row's multiplier is in a vector of them: one for each place, then one for each link,
/// and the change limit last.
#[derive(Clone, Copy)]
pub(super) struct Rows<'s, 'a> {
    pub(super) digraph: &'s Digraph<'a>,
    pub(super) choices: &'s Choices<'a>,
    /// All nodes but the roots, in the order of the cheapest tree.
    pub(super) nodes: &'s [Index],
    pub(super) sizes: Sizes,
}

impl<'s, 'a> Rows<'s, 'a> {
    pub(super) fn new(domain: &'s RootedDomain<'a>, sizes: Sizes) -> Self {
        Self {
            digraph: &domain.digraph,
            choices: &domain.choices,
            nodes: &domain.cheapest.order[domain.cheapest.roots..],
            sizes,
        }
    }

    pub(super) fn count(sizes: Sizes) -> usize {
        sizes.places + sizes.links + 1
    }

    /// Calls `visit` with each row that the problem and the decisions so far have.
    #[inline]
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize)) {
        if self.digraph.limits_children {
            (0..self.sizes.places).for_each(&mut visit);
        }
        bits::ones(self.choices.required).for_each(|link| visit(self.sizes.places + link));
        visit(self.sizes.places + self.sizes.links);
    }

    /// Calls `visit(row, amount)` with what a layer arc adds to each row's excess.
    #[inline]
    pub(super) fn for_layer_arc(&self, layer_arc: &LayerArc, mut visit: impl FnMut(usize, i64)) {
        self.for_places(layer_arc, &mut visit);
        self.for_link(layer_arc.link(), visit);
    }

    /// A place may have children only as far as its node is there.
    #[inline]
    fn for_places(&self, layer_arc: &LayerArc, mut visit: impl FnMut(usize, i64)) {
        let digraph = self.digraph;
        if digraph.limits_children {
            let limit = digraph.child_limit(digraph.head(layer_arc.arc as usize));
            visit(layer_arc.from as usize, 1);
            visit(layer_arc.to as usize, -(limit as i64));
        }
    }

    #[inline]
    fn for_link(&self, link: usize, mut visit: impl FnMut(usize, i64)) {
        if bits::contains(self.choices.required, link) {
            visit(self.sizes.places + link, -1);
        }
        if self.digraph.limits_changes() && self.digraph.is_new(link) {
            visit(self.sizes.places + self.sizes.links, 1);
        }
    }

    /// Calls `visit(row, amount)` with each row's excess when there are no layer arcs.
    #[inline]
    pub(super) fn for_none(&self, mut visit: impl FnMut(usize, i64)) {
        let (digraph, sizes) = (self.digraph, self.sizes);
        for root in digraph.roots().filter(|_| digraph.limits_children) {
            visit(sizes.place(root, 0), -(digraph.child_limit(root) as i64));
        }
        bits::ones(self.choices.required).for_each(|link| visit(sizes.places + link, 1));
        if digraph.limits_changes() {
            visit(sizes.places + sizes.links, -(digraph.max_changes as i64));
        }
    }

    /// Adds what the rows charge to the costs of `layer_arcs`.
    #[inline]
    pub(super) fn add_prices<T: Amount>(
        &self,
        layer_arcs: &[LayerArc],
        multipliers: &[T],
        costs: &mut [T],
    ) {
        let add = |cost: &mut T, row: usize, amount: i64| {
            *cost = *cost + multipliers[row] * T::of(amount);
        };
        if self.digraph.limits_children {
            for (cost, layer_arc) in costs.iter_mut().zip(layer_arcs) {
                self.for_places(layer_arc, |row, amount| add(cost, row, amount));
            }
        }
        if self.digraph.limits_changes() || bits::ones(self.choices.required).next().is_some() {
            for (cost, layer_arc) in costs.iter_mut().zip(layer_arcs) {
                self.for_link(layer_arc.link(), |row, amount| add(cost, row, amount));
            }
        }
    }
}
