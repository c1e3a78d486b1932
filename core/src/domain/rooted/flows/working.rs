//! The layer arcs that the ascent works with between two proofs.
//!
//! Most are far too dear to be chosen. One that is left out and has become cheap shows in the next
//! proof, and then comes in.

use super::layers::Layers;
use super::proof::Proof;
use crate::digraph::LayerArc;

/// A layer arc works if its penalty is within this many units, or if it has been in use.
const NEAR: f64 = 1.0;
const LEAST_USAGE: f32 = 1e-4;
/// So do this many of the cheapest into each place, and all but the first within this many units.
const CHEAPEST: usize = 5;
const FAR: f64 = 16.0;

/// Directly after a `proof`, in which a unit of the ascent is `scale`. They enter every place that
/// `layers` do, and for paths they hold its shortest route.
pub(super) fn choose<'s>(
    layers: &'s Layers<'_>,
    proof: &'s Proof<'_>,
    scale: f64,
    sums_paths: bool,
) -> impl Iterator<Item = LayerArc> + 's {
    // Edmonds's algorithm needs no more than a pass over them all anyway.
    let near = if layers.sizes.has_routes {
        NEAR * scale
    } else {
        f64::INFINITY
    } as i64;
    let (penalties, ways) = (&*proof.lagrangian.costs, &*proof.lagrangian.distances.ways);
    layers.entered_places().flat_map(move |place| {
        let mut cheapest = [i64::MAX; CHEAPEST];
        for &penalty in &penalties[layers.arcs_into(place)] {
            if penalty < cheapest[CHEAPEST - 1] {
                cheapest[CHEAPEST - 1] = penalty;
                cheapest.sort_unstable();
            }
        }
        let most = cheapest[CHEAPEST - 1]
            .min((FAR * scale) as i64)
            .max(cheapest[0])
            .max(near);
        layers.arcs_into(place).filter_map(move |position| {
            let layer_arc = layers.arcs()[position];
            let is_shortest = sums_paths && ways[place] as usize == position;
            (penalties[position] <= most || layer_arc.usage > LEAST_USAGE || is_shortest)
                .then_some(layer_arc)
        })
    })
}
