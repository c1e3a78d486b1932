//! The bound in integers, and the layer arcs that it rules out.
//!
//! An allowed tree's priced totals are at least the costs of its layer arcs in the
//! [Lagrangian](super::lagrangian), and it has one into each node. So it pays each node's least
//! cost, and beyond that each of its layer arcs' *penalty*. The layer arcs of a route lead to
//! different nodes, so their penalties add up.

use super::lagrangian::{Amount, Distances, Lagrangian};
use super::layers::Layers;
use super::potentials::{Potential, Potentials};
use super::rest::Rest;
use crate::digraph::Sizes;
use crate::domain::rooted::arborescence::{Arborescence, CLOSED};
use crate::memory::Arena;
use crate::rules::Rows;

/// Penalties are cut down to this, and a greater slack rules nothing out.
const GREATEST_PENALTY: i64 = i64::FAR / 2;

pub(super) struct Proof<'a> {
    pub(super) row_multipliers: &'a mut [i64],
    /// After [`Self::bound`], its costs are the penalties.
    pub(super) lagrangian: Lagrangian<'a, i64>,
    /// Each node's least cost; zero for a root, and where Edmonds's algorithm has its own payments.
    pub(super) least_costs: &'a mut [i64],
    /// The least penalties on the way to each place.
    reach: Distances<'a, i64>,
    pub(super) rest: Rest<'a>,
}

/// The links' exact prices, and how many units of the proof's costs make a unit of the ascent.
#[derive(Clone, Copy)]
pub(super) struct Priced<'s> {
    pub(super) links: &'s [i64],
    pub(super) scale: f64,
    /// Any multipliers that are not negative will do. These keep every sum in range.
    greatest: i64,
}

impl<'s> Priced<'s> {
    pub(super) fn new(links: &'s [i64], scale: f64, sizes: Sizes) -> Self {
        // Edmonds's algorithm adds up a whole tree's costs.
        let terms = sizes.nodes * if sizes.uses_edmonds { sizes.nodes } else { 1 };
        Self {
            links,
            scale,
            greatest: (1 << 58) / terms as i64,
        }
    }

    #[inline(always)]
    pub(super) fn whole(self, amount: f32) -> i64 {
        ((f64::from(amount) * self.scale) as i64).clamp(0, self.greatest)
    }
}

impl<'a> Proof<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes, traffic_shift: u32) -> Self {
        Self {
            row_multipliers: arena.take(Rows::count(sizes)),
            lagrangian: Lagrangian::new(arena, sizes, traffic_shift),
            least_costs: arena.take(sizes.nodes),
            reach: Distances::new(arena, sizes),
            rest: Rest::new(arena, sizes),
        }
    }

    /// Drops the layer arcs that no route from the roots can have.
    pub(super) fn trim(&mut self, layers: &mut Layers<'_>, rows: Rows<'_, '_>) {
        self.reach.measure(layers, rows.nodes, |_, _| 0);
        layers.keep(|_, layer_arc| self.reach.of[layer_arc.from as usize] == 0);
    }

    /// No allowed tree's priced totals are under this. `None` if there is no such tree. For paths,
    /// the distances must have been measured.
    pub(super) fn bound(
        &mut self,
        (layers, rows): (&Layers<'_>, Rows<'_, '_>),
        (potentials, row_multipliers): (&Potentials<'_>, &[f32]),
        priced: Priced<'_>,
        edmonds: &mut Arborescence<'_>,
    ) -> Option<i128> {
        rows.for_each(|row| self.row_multipliers[row] = priced.whole(row_multipliers[row]));
        let (lagrangian, multipliers) = (&mut self.lagrangian, &*self.row_multipliers);
        let centre = |potential: &Potential| priced.whole(potential.centre);
        lagrangian.cost(
            (layers, rows),
            (priced.links, multipliers),
            potentials,
            centre,
        );
        let mut bound = 0;
        self.least_costs.fill(0);
        rows.constants(|row, amount| bound += i128::from(multipliers[row] * amount));
        if layers.sizes.uses_edmonds {
            edmonds.costs.fill(CLOSED);
            for (layer_arc, &cost) in layers.arcs().iter().zip(&*lagrangian.costs) {
                edmonds.costs[layer_arc.arc as usize] = cost;
            }
            bound += i128::from(edmonds.solve(rows.digraph)?);
            for (layer_arc, cost) in layers.arcs().iter().zip(&mut *lagrangian.costs) {
                *cost = edmonds.penalty(rows.digraph, layer_arc.arc as usize);
            }
            return Some(bound);
        }
        if layers.is_partial {
            self.rest.find(layers, rows.choices.open);
            self.rest.add_up(potentials, priced);
        }
        for node in rows.digraph.non_roots() {
            // An arc that is left out allows no other depth than those that are laid out instead.
            let mut least = lagrangian.costs[lagrangian.cheapest_into(layers, node)?];
            if layers.is_partial {
                least = least.min(
                    self.rest
                        .least_cost(node, (rows, multipliers), priced.links),
                );
            }
            (least < i64::FAR).then_some(())?;
            for cost in &mut lagrangian.costs[layers.arcs_into_node(node)] {
                *cost = GREATEST_PENALTY.min(*cost - least);
            }
            self.least_costs[node] = least;
            bound += i128::from(least);
        }
        Some(bound)
    }

    /// Directly after [`Self::bound`], drops the layer arcs that no tree within `slack` of it has.
    /// The others keep their penalties.
    pub(super) fn reduce(&mut self, layers: &mut Layers<'_>, rows: Rows<'_, '_>, slack: i128) {
        let Ok(slack @ ..GREATEST_PENALTY) = i64::try_from(slack) else {
            return;
        };
        let (penalties, reach, mut kept) = (&mut *self.lagrangian.costs, &mut self.reach, 0);
        // A certificate has no rule for routes where the bound has none.
        let counts = i64::from(layers.sizes.has_routes);
        reach.measure(layers, rows.nodes, |position, _| {
            counts * penalties[position]
        });
        layers.keep(|position, layer_arc| {
            penalties[kept] = penalties[position];
            let stays = reach.of[layer_arc.from as usize] + penalties[kept] <= slack;
            kept += usize::from(stays);
            stays
        });
    }
}
