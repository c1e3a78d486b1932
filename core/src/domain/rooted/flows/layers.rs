//! Sets of layer arcs.

use core::ops::Range;

use crate::digraph::{LayerArc, Sizes};
use crate::memory::Arena;
use crate::target::Index;

/// A set of layer arcs, sorted by the places that they lead to.
pub(super) struct Layers<'a> {
    pub(super) sizes: Sizes,
    /// Whether it leaves out arcs that a tree of the domain may have.
    pub(super) is_partial: bool,
    room: &'a mut [LayerArc],
    /// Where the layer arcs into each place start, and where the last end.
    starts: &'a mut [u32],
}

impl<'a> Layers<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes) -> Self {
        Self {
            sizes,
            is_partial: false,
            room: arena.take(sizes.layer_arcs),
            starts: arena.take(sizes.places + 1),
        }
    }

    #[inline]
    pub(super) fn arcs(&self) -> &[LayerArc] {
        &self.room[..self.starts[self.sizes.places] as usize]
    }

    #[inline]
    pub(super) fn arcs_mut(&mut self) -> &mut [LayerArc] {
        &mut self.room[..self.starts[self.sizes.places] as usize]
    }

    /// Where in [`Self::arcs`] those into a place are.
    #[inline]
    pub(super) fn arcs_into(&self, place: usize) -> Range<usize> {
        self.starts[place] as usize..self.starts[place + 1] as usize
    }

    /// The same for all places of a node.
    #[inline]
    pub(super) fn arcs_into_node(&self, node: usize) -> Range<usize> {
        let places = self.sizes.places_of(node);
        self.starts[places.start] as usize..self.starts[places.end] as usize
    }

    /// The places that some layer arc leads to, rising.
    #[inline]
    pub(super) fn entered_places(&self) -> impl Iterator<Item = usize> {
        let first = |position: usize| self.arcs().get(position).map(|way| way.to as usize);
        core::iter::successors(first(0), move |&place| first(self.arcs_into(place).end))
    }

    /// The places of `nodes`, layer after layer.
    #[inline]
    pub(super) fn places_by_layer(&self, nodes: &[Index]) -> impl Iterator<Item = usize> {
        let sizes = self.sizes;
        (1..=sizes.depths).flat_map(move |layer| {
            (nodes.iter()).map(move |&node| sizes.place(node as usize, layer))
        })
    }

    /// Becomes the layer arcs that `list` gives for each node; false if there is no room for them.
    pub(super) fn fill(&mut self, list: impl Fn(usize, &mut dyn FnMut(LayerArc))) -> bool {
        let mut count = 0;
        for node in 0..self.sizes.nodes {
            let (first, places) = (
                count,
                self.sizes.place(node, 0)..self.sizes.place(node + 1, 0),
            );
            let starts = &mut self.starts[places.start..=places.end];
            starts.fill(0);
            list(node, &mut |layer_arc| {
                starts[layer_arc.to as usize - places.start + 1] += 1
            });
            // Each place's count becomes its start, one place further on, and then its end.
            for start in &mut starts[1..] {
                (*start, count) = (count, count + *start);
            }
            if count as usize > self.room.len() {
                return false;
            }
            list(node, &mut |layer_arc| {
                let next = &mut starts[layer_arc.to as usize - places.start + 1];
                (self.room[*next as usize], *next) = (layer_arc, *next + 1);
            });
            starts[0] = first;
        }
        true
    }

    /// Keeps the layer arcs that pass a test, which also gets their positions.
    #[inline]
    pub(super) fn keep(&mut self, mut passes: impl FnMut(usize, &LayerArc) -> bool) {
        let mut count = 0;
        for place in 0..self.sizes.places {
            let range = self.arcs_into(place);
            self.starts[place] = count as u32;
            for position in range {
                let layer_arc = self.room[position];
                self.room[count] = layer_arc;
                count += usize::from(passes(position, &layer_arc));
            }
        }
        self.starts[self.sizes.places] = count as u32;
    }

    /// Becomes a copy of layer arcs that are in order.
    pub(super) fn assign(&mut self, layer_arcs: impl Iterator<Item = LayerArc>) {
        let (mut count, mut started) = (0, 0);
        for layer_arc in layer_arcs {
            self.starts[started..layer_arc.to as usize + 1].fill(count as u32);
            (self.room[count], started) = (layer_arc, layer_arc.to as usize + 1);
            count += 1;
        }
        self.starts[started..].fill(count as u32);
    }

    /// Takes the usage of each layer arc that `part` has too, from there.
    pub(super) fn take_usage(&mut self, part: &Layers<'_>) {
        let mut rest = part.arcs().iter().peekable();
        for layer_arc in self.arcs_mut() {
            let same = rest.next_if(|own| {
                (own.from, own.to, own.arc) == (layer_arc.from, layer_arc.to, layer_arc.arc)
            });
            layer_arc.usage = same.map_or(0.0, |same| same.usage);
        }
    }
}
