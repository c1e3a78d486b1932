//! Each layer arc's cost at given multipliers: in floating point for the ascent, and in integers for
//! the proof.
//!
//! Take an allowed tree and one commodity, with a potential `P` at each place, zero at the roots.
//! Its route ends with the tree's arc into its own node, from some place `i`. Along the route to
//! `i` the rises of `P` add up to `P(i)`. So `P(i)` less the rises over all of the tree's layer arcs,
//! falls left out, is never positive, and may be added to the tree's price.
//!
//! For paths the route's own price, times its node's traffic, is to be bounded. That is the
//! distance to `i` and the last arc's price, plus the *detours* of the arcs before: what each adds
//! to the least distance of the place that it leads to. Each detour pays for as much of a rise.
//!
//! All these terms belong to single layer arcs, and a tree has one layer arc into each node.

use core::ops::{Add, Mul, Sub};

use super::layers::Layers;
use super::potentials::{Potential, Potentials};
use crate::digraph::{LayerArc, Sizes};
use crate::memory::Arena;
use crate::rules::Rows;
use crate::target::Index;

pub(super) const NO_WAY: u32 = u32::MAX;

pub(super) trait Amount:
    bytemuck::Pod + PartialOrd + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    const ZERO: Self;
    /// More than any distance or potential. Three of these do not overflow.
    const FAR: Self;

    fn of(whole: i64) -> Self;

    #[inline(always)]
    fn or_zero(self) -> Self {
        if self > Self::ZERO { self } else { Self::ZERO }
    }
}

impl Amount for f32 {
    const ZERO: Self = 0.0;
    const FAR: Self = 1e30;

    #[inline(always)]
    fn of(whole: i64) -> Self {
        whole as Self
    }
}

impl Amount for i64 {
    const ZERO: Self = 0;
    const FAR: Self = 1 << 61;

    #[inline(always)]
    fn of(whole: i64) -> Self {
        whole
    }
}

/// The least distance of each place from the roots.
pub(super) struct Distances<'a, T> {
    pub(super) of: &'a mut [T],
    /// The position of the last layer arc of each shortest route.
    pub(super) ways: &'a mut [u32],
}

impl<'a, T: Amount> Distances<'a, T> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes) -> Self {
        Self {
            of: arena.take(sizes.places),
            ways: arena.take(sizes.places),
        }
    }

    /// No `length` is negative. `nodes` are all but the roots, best with parents before children.
    #[inline]
    pub(super) fn measure(
        &mut self,
        layers: &Layers<'_>,
        nodes: &[Index],
        length: impl Fn(usize, &LayerArc) -> T,
    ) {
        let (sizes, arcs) = (layers.sizes, layers.arcs());
        self.ways.fill(NO_WAY);
        self.of.fill(T::FAR);
        (0..sizes.nodes).for_each(|node| self.of[sizes.place(node, 0)] = T::ZERO);
        let mut is_settled = false;
        while !core::mem::replace(&mut is_settled, true) {
            let visit = |place: usize| {
                let (mut least, mut way) = (self.of[place], self.ways[place]);
                for position in layers.arcs_into(place) {
                    let layer_arc = &arcs[position];
                    let through = self.of[layer_arc.from as usize] + length(position, layer_arc);
                    if through < least {
                        (least, way) = (through, position as u32);
                    }
                }
                is_settled &= sizes.is_layered || least == self.of[place];
                (self.of[place], self.ways[place]) = (least, way);
            };
            match sizes.is_by_length {
                true => layers.entered_places().for_each(visit),
                false => layers.places_by_layer(nodes).for_each(visit),
            }
        }
    }
}

/// Arrays by layer arc go by its position in the [`Layers`] that were last costed.
pub(super) struct Lagrangian<'a, T> {
    /// For paths, at the links' prices.
    pub(super) distances: Distances<'a, T>,
    pub(super) detours: &'a mut [T],
    pub(super) costs: &'a mut [T],
    /// One commodity's potentials by place, and otherwise zero.
    field: &'a mut [T],
    /// The low bits of traffic that are dropped. Less traffic only lowers the bound.
    pub(super) traffic_shift: u32,
}

impl<'a, T: Amount> Lagrangian<'a, T> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes, traffic_shift: u32) -> Self {
        Self {
            traffic_shift,
            distances: Distances::new(arena, sizes),
            detours: arena.take(sizes.layer_arcs),
            costs: arena.take(sizes.layer_arcs),
            field: arena.take(sizes.places),
        }
    }

    /// Works out the costs. For paths, the distances must have been measured at these `prices`,
    /// and reach the start of every layer arc.
    #[inline]
    pub(super) fn cost(
        &mut self,
        (layers, rows): (&Layers<'_>, Rows<'_, '_>),
        (prices, row_multipliers): (&[T], &[T]),
        potentials: &Potentials<'_>,
        amount: impl Fn(&Potential) -> T + Copy,
    ) {
        let (digraph, arcs) = (rows.digraph, layers.arcs());
        if digraph.sums_paths() {
            let distances = &*self.distances.of;
            for (detour, layer_arc) in self.detours.iter_mut().zip(arcs) {
                let through = distances[layer_arc.from as usize] + prices[layer_arc.link()];
                *detour = through - distances[layer_arc.to as usize];
            }
            self.costs[..arcs.len()].fill(T::ZERO);
        } else {
            for (cost, layer_arc) in self.costs.iter_mut().zip(arcs) {
                *cost = prices[layer_arc.link()];
            }
        }
        rows.price(arcs, self.costs, |cost, row, amount| {
            *cost = *cost + row_multipliers[row] * T::of(amount)
        });
        self.field.fill(T::ZERO);
        let costs = core::mem::take(&mut self.costs);
        for node in digraph.non_roots().filter(|_| layers.sizes.has_routes) {
            let add = |position: usize, term: T| costs[position] = costs[position] + term;
            self.for_each_term((layers, rows), node, potentials.of(node), amount, add);
        }
        self.costs = costs;
    }

    /// Calls `visit` with what one commodity adds to the cost of each layer arc that it touches.
    /// Only the terms of the layer arcs into its own node are positive.
    #[inline(always)]
    pub(super) fn for_each_term(
        &mut self,
        (layers, rows): (&Layers<'_>, Rows<'_, '_>),
        node: usize,
        potentials: &[Potential],
        amount: impl Fn(&Potential) -> T,
        mut visit: impl FnMut(usize, T),
    ) {
        let (arcs, field, sums_paths) =
            (layers.arcs(), &mut *self.field, rows.digraph.sums_paths());
        let traffic = T::of(rows.digraph.traffic(node) >> self.traffic_shift);
        for potential in potentials {
            field[potential.place as usize] = amount(potential);
        }
        // A route never leaves its own node, so the arcs out of that need no rises.
        field[layers.sizes.places_of(node)].fill(T::FAR);
        for potential in potentials {
            let (place, height) = (potential.place as usize, field[potential.place as usize]);
            let range = layers.arcs_into(place);
            for (position, layer_arc) in range.clone().zip(&arcs[range]) {
                let mut rise = height - field[layer_arc.from as usize];
                if sums_paths {
                    rise = rise - traffic * self.detours[position];
                }
                visit(position, T::ZERO - rise.or_zero());
            }
        }
        let range = layers.arcs_into_node(node);
        for (position, layer_arc) in range.clone().zip(&arcs[range]) {
            let mut term = field[layer_arc.from as usize];
            if sums_paths {
                let distance = self.distances.of[layer_arc.to as usize] + self.detours[position];
                term = term + traffic * distance;
            }
            visit(position, term);
        }
        field[layers.sizes.places_of(node)].fill(T::ZERO);
        for potential in potentials {
            field[potential.place as usize] = T::ZERO;
        }
    }

    /// The position of a node's cheapest layer arc, if it has one.
    #[inline]
    pub(super) fn cheapest_into(&self, layers: &Layers<'_>, node: usize) -> Option<usize> {
        let range = layers.arcs_into_node(node);
        let (mut least, mut best) = (*self.costs[range.clone()].first()?, range.start);
        for (position, &cost) in range.clone().zip(&self.costs[range]) {
            if cost < least {
                (least, best) = (cost, position);
            }
        }
        Some(best)
    }
}
