//! The bound in integers, and the layer arcs and flow arcs that it rules out.
//!
//! An allowed tree, with its own paths as the routes, satisfies every dualised row. So its priced
//! totals are at least the least cost of a tree plus that of each route. Beyond that it pays, for
//! each of its layer arcs, the layer arc's penalty in the tree and in the route to the layer arc's
//! head. These belong to different nodes, so they add up along any route.

use super::layers::{Layers, Sizes};
use super::rows::Rows;
use crate::domain::rooted::arborescence::{Arborescence, CLOSED};
use crate::memory::Arena;

/// Further than any route. Two of these still fit an `i64`.
const FAR: i64 = (1 << 62) - 1;

pub(super) struct Proof<'a> {
    pub(super) row_multipliers: &'a mut [i64],
    /// Each flow arc's length.
    lengths: &'a mut [i64],
    /// The length of each node's shortest route.
    pub(super) shortest: &'a mut [i64],
    /// Each layer arc's cost in the tree, and later its penalty there.
    in_tree: &'a mut [i64],
    /// Each layer arc's penalty in the route to its head.
    in_route: &'a mut [i64],
    /// For each layer node, the distance from the roots and to the route's end.
    before: &'a mut [i64],
    after: &'a mut [i64],
}

/// The links' exact prices, and how many of their units make a unit of the ascent.
#[derive(Clone, Copy)]
pub(super) struct Priced<'s> {
    pub(super) links: &'s [i64],
    pub(super) scale: f64,
}

/// Any multipliers that are not negative will do. These keep every sum in range.
#[inline(always)]
pub(super) fn whole(amount: f64, priced: Priced<'_>, nodes: usize) -> i64 {
    ((amount * priced.scale) as i64).clamp(0, (1 << 58) / (nodes * nodes) as i64)
}

impl<'a> Proof<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes) -> Self {
        Self {
            row_multipliers: arena.take(Rows::count(sizes)),
            lengths: arena.take(sizes.flow_arcs),
            shortest: arena.take(sizes.nodes),
            in_tree: arena.take(sizes.layer_arcs),
            in_route: arena.take(sizes.layer_arcs),
            before: arena.take(sizes.layer_nodes),
            after: arena.take(sizes.layer_nodes),
        }
    }

    /// No allowed tree's priced totals are under this. `None` if there is no such tree.
    pub(super) fn bound(
        &mut self,
        layers: &Layers<'_>,
        rows: Rows<'_, '_>,
        row_multipliers: &[f64],
        priced: Priced<'_>,
        tree: &mut Arborescence<'_>,
    ) -> Option<i128> {
        let digraph = rows.digraph;
        let whole = |amount: f64| whole(amount, priced, digraph.nodes);
        (self.row_multipliers.iter_mut().zip(row_multipliers))
            .for_each(|(exact, &row_multiplier)| *exact = whole(row_multiplier));
        for (number, layer_arc) in layers.live() {
            let price = if digraph.sums_paths() {
                0
            } else {
                priced.links[layer_arc.arc as usize / 2]
            };
            self.in_tree[number] = price + rows.price_of(layer_arc, self.row_multipliers);
            self.in_route[number] = 0;
        }
        let mut bound = i128::from(rows.constant(self.row_multipliers));
        for node in digraph.non_roots().filter(|_| layers.has_routes()) {
            let traffic = if digraph.sums_paths() {
                digraph.traffic(node)
            } else {
                0
            };
            for flow_arc in layers.flow_arcs_of(node) {
                let (layer_arc, flow_multiplier) = (
                    layers.flow_arcs[flow_arc] as usize,
                    whole(layers.flow_multipliers[flow_arc].into()),
                );
                self.in_tree[layer_arc] -= flow_multiplier;
                self.lengths[flow_arc] = flow_multiplier
                    + traffic * priced.links[layers.layer_arcs()[layer_arc].arc as usize / 2];
            }
            self.measure::<false>(layers, node);
            let ends = layers.layer_nodes_of(node);
            self.shortest[node] = *self.before[ends.clone()]
                .iter()
                .min()
                .filter(|&&end| end < FAR)?;
            bound += i128::from(self.shortest[node]);
            for flow_arc in layers.flow_arcs_of(node) {
                let number = layers.flow_arcs[flow_arc] as usize;
                let layer_arc = layers.layer_arcs()[number];
                if ends.contains(&layer_arc.to.into()) {
                    let through =
                        FAR.min(self.before[layer_arc.from as usize] + self.lengths[flow_arc]);
                    self.in_route[number] = through - self.shortest[node];
                }
            }
        }
        tree.costs.fill(CLOSED);
        for (number, layer_arc) in layers.live() {
            let cost = &mut tree.costs[layer_arc.arc as usize];
            *cost = self.in_tree[number].min(*cost);
        }
        Some(bound + i128::from(tree.solve(digraph)?))
    }

    /// Finds the distances from the roots over a node's flow arcs, or backwards those to the node.
    #[inline]
    fn measure<const BACKWARDS: bool>(&mut self, layers: &Layers<'_>, node: usize) {
        let distances = if BACKWARDS {
            &mut *self.after
        } else {
            &mut *self.before
        };
        distances.fill(FAR);
        distances[if BACKWARDS {
            layers.layer_nodes_of(node)
        } else {
            0..1
        }]
        .fill(0);
        let flow_arcs = layers.flow_arcs_of(node);
        loop {
            let mut has_changed = false;
            for iteration in 0..flow_arcs.len() {
                let flow_arc = if BACKWARDS {
                    flow_arcs.end - 1 - iteration
                } else {
                    flow_arcs.start + iteration
                };
                let layer_arc = layers.layer_arcs()[layers.flow_arcs[flow_arc] as usize];
                let (known, next) = if BACKWARDS {
                    (layer_arc.to, layer_arc.from)
                } else {
                    (layer_arc.from, layer_arc.to)
                };
                let (old, new) = (
                    distances[next as usize],
                    distances[known as usize] + self.lengths[flow_arc],
                );
                distances[next as usize] = old.min(new);
                has_changed |= new < old;
            }
            if layers.is_layered || !has_changed {
                return;
            }
        }
    }

    /// Directly after [`Self::bound`], drops what no tree within `slack` of it can use.
    pub(super) fn reduce(
        &mut self,
        layers: &mut Layers<'_>,
        rows: Rows<'_, '_>,
        tree: &Arborescence<'_>,
        slack: i128,
    ) {
        let digraph = rows.digraph;
        // Sums stop at `FAR`, so a greater slack could tell nothing from a missing route.
        let Ok(slack @ ..0x1000_0000_0000_0000) = i64::try_from(slack) else {
            return;
        };
        for (number, layer_arc) in layers.live() {
            let arc = layer_arc.arc as usize;
            self.in_tree[number] += tree.penalty(digraph, arc) - tree.costs[arc];
        }
        for node in digraph.non_roots() {
            let ends = layers.layer_nodes_of(node);
            for flow_arc in layers.flow_arcs_of(node) {
                let layer_arc = layers.flow_arcs[flow_arc] as usize;
                let is_last = ends.contains(&layers.layer_arcs()[layer_arc].to.into());
                let other_route = if is_last { 0 } else { self.in_route[layer_arc] };
                let penalty = self.in_tree[layer_arc]
                    .saturating_add(other_route)
                    .min(slack + 1);
                self.lengths[flow_arc] += penalty;
            }
            if layers.has_routes() {
                self.measure::<false>(layers, node);
                self.measure::<true>(layers, node);
            }
            for flow_arc in layers.flow_arcs_of(node) {
                let layer_arc = layers.layer_arcs()[layers.flow_arcs[flow_arc] as usize];
                let around =
                    self.before[layer_arc.from as usize] + self.after[layer_arc.to as usize];
                self.lengths[flow_arc] =
                    around.saturating_add(self.lengths[flow_arc]) - self.shortest[node];
            }
        }
        layers.keep_flow_arcs(|flow_arc, _| self.lengths[flow_arc] <= slack);
        layers.keep_layer_arcs(digraph, |number, layer_arc| {
            rows.choices.is_open(layer_arc.arc as usize) && self.in_tree[number] <= slack
        });
    }
}
