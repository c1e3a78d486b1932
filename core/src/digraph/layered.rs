//! The layered graph, which has a copy of each node at each depth.
//!
//! A *place* is a node in a layer, and a *layer arc* is an arc between two places. The roots are in
//! layer 0. If some node's depth is not limited, the layers are ranges of a path's length where that
//! is limited, and otherwise all other nodes are in layer 1.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::Digraph;
use crate::Techniques;

/// Beyond this one pass takes too long for a step.
const MOST_PLACES: usize = 1 << 20;
/// There is room for this many layer arcs, or if that is more, for so many into each place.
const LAYER_ARCS: usize = 1 << 20;
const LAYER_ARCS_A_PLACE: usize = 8;
const LENGTH_LAYERS: usize = 32;
/// Edmonds's algorithm takes up to the nodes times the links.
const MOST_EDMONDS_NODES: usize = 1000;
const MOST_EDMONDS_LINKS: usize = 1 << 15;
/// The checker of certificates refuses more pairs of a route and a layer arc.
const MOST_CERTIFIED_PAIRS: usize = 1 << 22;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct LayerArc {
    pub(crate) from: u32,
    pub(crate) to: u32,
    pub(crate) arc: u32,
    /// The part of the ascent's recent solutions that had it.
    pub(crate) usage: f32,
}

impl LayerArc {
    #[inline]
    pub(crate) fn link(&self) -> usize {
        self.arc as usize / 2
    }
}

/// The most of each thing that there can be, and how places are numbered.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub(crate) nodes: usize,
    pub(crate) links: usize,
    /// The last layer.
    pub(crate) depths: usize,
    pub(crate) places: usize,
    pub(crate) layer_arcs: usize,
    /// Whether a layer is a depth, and whether it is a range of lengths.
    pub(crate) is_layered: bool,
    pub(crate) is_by_length: bool,
    /// In one layer only potentials would keep cycles out, so Edmonds's algorithm does if it can.
    pub(crate) uses_edmonds: bool,
    /// A sum of links then needs no routes.
    pub(crate) has_routes: bool,
}

impl Sizes {
    pub(crate) fn of(digraph: &Digraph<'_>, techniques: Techniques) -> Self {
        let (nodes, links, problem) = (digraph.nodes, digraph.links, &digraph.problem);
        let is_layered = problem.can_exceed(digraph.max_depth);
        // Shortest paths seldom stray far from a limit on length.
        let is_by_length = techniques.has(Techniques::LENGTH_LAYERS)
            && problem.limits_length()
            && !is_layered
            && !digraph.sums_paths();
        let depths = match (is_layered, is_by_length) {
            (true, _) => digraph.max_depth.max(1),
            (_, true) => (MOST_PLACES / nodes).clamp(2, LENGTH_LAYERS + 1) - 1,
            _ => 1,
        };
        let (places, has_layers) = (nodes.saturating_mul(depths + 1), is_layered || is_by_length);
        // Only layers of a sum of links can leave arcs out, and no certificate follows that.
        let can_be_partial =
            has_layers && !digraph.sums_paths() && techniques.has(Techniques::LARGE_FLOWS);
        let is_ample = techniques.has(Techniques::LARGE_CACHES) || !can_be_partial;
        let room =
            (usize::from(is_ample) * LAYER_ARCS).max(places.saturating_mul(LAYER_ARCS_A_PLACE));
        Self {
            nodes,
            links,
            depths,
            places,
            layer_arcs: depths.saturating_mul(2 * links).min(room),
            is_layered,
            is_by_length,
            uses_edmonds: !has_layers && nodes <= MOST_EDMONDS_NODES && links <= MOST_EDMONDS_LINKS,
            has_routes: has_layers || digraph.sums_paths(),
        }
    }

    pub(crate) fn are_practical(self) -> bool {
        self.places <= MOST_PLACES && (self.has_routes || self.uses_edmonds)
    }

    pub(crate) fn fit_a_certificate(self) -> bool {
        !self.has_routes
            || (2 * self.links).saturating_mul(self.depths * self.nodes) <= MOST_CERTIFIED_PAIRS
    }

    #[inline]
    pub(crate) fn place(self, node: usize, layer: usize) -> usize {
        node * (self.depths + 1) + layer
    }

    /// The places of a node that is no root.
    #[inline]
    pub(crate) fn places_of(self, node: usize) -> Range<usize> {
        self.place(node, 1)..self.place(node + 1, 0)
    }

    #[inline]
    pub(crate) fn node_and_layer(self, place: usize) -> (usize, u16) {
        let (place, width) = (place as u32, self.depths as u32 + 1);
        ((place / width) as usize, (place % width) as u16)
    }
}
