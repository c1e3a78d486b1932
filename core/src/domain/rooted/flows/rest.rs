//! Pricing the open arcs that the layers have no room for. It is for a sum of links.
//!
//! In the [Lagrangian](super::lagrangian), a layer arc costs its price, less each commodity's rise along
//! it, plus the rows' terms. No rise is more than the potential at its end, and of the rows of a link
//! that is not required, only those of its end are negative. So one *relief* for each node bounds the
//! cost of all arcs into it.

use super::lagrangian::Amount;
use super::layers::Layers;
use super::potentials::Potentials;
use super::proof::Priced;
use crate::bits;
use crate::digraph::{LayerArc, Sizes};
use crate::memory::Arena;
use crate::rules::Rows;

pub(super) struct Rest<'a> {
    /// The open arcs that have no layer arc.
    pub(super) arcs: &'a mut [u64],
    /// By place, and at each node's first for the node.
    reliefs: &'a mut [i64],
}

impl<'a> Rest<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes) -> Self {
        Self {
            arcs: arena.take(bits::words_for(2 * sizes.links)),
            reliefs: arena.take(sizes.places),
        }
    }

    pub(super) fn find(&mut self, layers: &Layers<'_>, open: &[u64]) {
        self.arcs.copy_from_slice(open);
        (layers.arcs().iter()).for_each(|kept| bits::remove(self.arcs, kept.arc as usize));
    }

    pub(super) fn add_up(&mut self, potentials: &Potentials<'_>, priced: Priced<'_>) {
        self.reliefs.fill(0);
        for potential in &potentials.room[..potentials.count()] {
            self.reliefs[potential.place as usize] += priced.whole(potential.centre);
        }
    }

    /// After [`Self::add_up`], the least cost of those arcs into a node.
    pub(super) fn least_cost(
        &mut self,
        node: usize,
        (rows, multipliers): (Rows<'_, '_>, &[i64]),
        prices: &[i64],
    ) -> i64 {
        let arcs = (rows.digraph.arcs_from(node).map(|arc| arc ^ 1))
            .filter(|&arc| bits::contains(self.arcs, arc));
        let Some(arc) = arcs.min_by_key(|arc| prices[arc / 2]) else {
            return i64::FAR;
        };
        let relief = |place: usize| {
            let (to, mut relief) = (place as u32, self.reliefs[place]);
            let layer_arc = LayerArc {
                from: to,
                to,
                arc: arc as u32,
                usage: 0.0,
            };
            rows.coefficients(&layer_arc, |row, amount| {
                relief -= multipliers[row] * amount.min(0)
            });
            relief
        };
        let relief = rows.sizes.places_of(node).map(relief).max().unwrap_or(0);
        self.reliefs[rows.sizes.place(node, 0)] = relief;
        prices[arc / 2] - relief
    }

    /// After that, a bound on the cost of one of them.
    pub(super) fn cost(&self, arc: usize, rows: Rows<'_, '_>, prices: &[i64]) -> i64 {
        prices[arc / 2] - self.reliefs[rows.sizes.place(rows.digraph.head(arc), 0)]
    }
}
