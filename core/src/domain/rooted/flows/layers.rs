//! The graph with a copy of each node at each depth, and the arcs that each node's route may use.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::digraph::Choices;
use crate::digraph::Digraph;
use crate::digraph::RootedTree;
use crate::memory::Arena;

/// The most pairs of a node and a hop. Beyond it one pass over them takes too long to be of use.
const MOST_LEGS: usize = 1 << 22;
/// Edmonds's algorithm takes up to the nodes times the links.
const MOST_NODES: usize = 1000;
const MOST_LINKS: usize = 1 << 15;

/// An arc at one depth. It joins two *places*, each a node at a depth; place 0 is all roots.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Hop {
    pub(super) from: u16,
    pub(super) to: u16,
    pub(super) arc: u32,
}

/// The most of each thing that there can be.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub(super) nodes: usize,
    pub(super) links: usize,
    /// The depths at which a node can be; 1 if depth is not limited.
    pub(super) depths: usize,
    pub(super) places: usize,
    pub(super) hops: usize,
    /// Zero if the cheapest tree needs no routes to check it.
    pub(super) legs: usize,
}

impl Sizes {
    pub(super) fn of(digraph: &Digraph<'_>) -> Self {
        let (nodes, links) = (digraph.nodes, digraph.links);
        let depths = if digraph.limits_depth() {
            digraph.max_depth.max(1)
        } else {
            1
        };
        let hops = depths.saturating_mul(2 * links);
        let has_routes = digraph.sums_paths || digraph.limits_depth();
        Self {
            nodes,
            links,
            depths,
            places: nodes.saturating_mul(depths + 1),
            hops,
            legs: hops.saturating_mul(if has_routes { nodes } else { 0 }),
        }
    }

    pub(super) fn are_practical(self) -> bool {
        self.nodes <= MOST_NODES
            && self.links <= MOST_LINKS
            && self.legs <= MOST_LEGS
            && self.places <= u16::MAX.into()
    }

    #[inline]
    pub(super) fn node_and_depth(self, place: usize) -> (usize, u16) {
        (
            place / (self.depths + 1),
            (place % (self.depths + 1)) as u16,
        )
    }
}

/// A *leg* is a hop that one node's route from the roots may use. The legs are listed node by
/// node, each node's by depth.
pub(super) struct Layers<'a> {
    pub(super) sizes: Sizes,
    pub(super) is_layered: bool,
    hops: &'a mut [Hop],
    hop_count: usize,
    /// The hops that are left, as numbers.
    live: &'a mut [u32],
    live_count: usize,
    is_live: &'a mut [u8],
    /// Each leg's hop, and the flow multiplier that the route pays to the tree for it.
    pub(super) legs: &'a mut [u32],
    pub(super) flow_multipliers: &'a mut [f32],
    /// The part of the recent routes that used each leg.
    pub(super) flows: &'a mut [f32],
    /// Where each node's legs start, and where the last end.
    pub(super) starts: &'a mut [u32],
    is_reached: &'a mut [u8],
}

impl<'a> Layers<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes, is_layered: bool) -> Self {
        Self {
            sizes,
            is_layered,
            hops: arena.take(sizes.hops),
            hop_count: 0,
            live: arena.take(sizes.hops),
            live_count: 0,
            is_live: arena.take(sizes.hops),
            legs: arena.take(sizes.legs),
            flow_multipliers: arena.take(sizes.legs),
            flows: arena.take(sizes.legs),
            starts: arena.take(sizes.nodes + 1),
            is_reached: arena.take(sizes.places),
        }
    }

    pub(super) fn has_routes(&self) -> bool {
        self.sizes.legs > 0
    }

    #[inline]
    pub(super) fn hops(&self) -> &[Hop] {
        &self.hops[..self.hop_count]
    }

    #[inline]
    pub(super) fn live(&self) -> impl DoubleEndedIterator<Item = (usize, Hop)> + '_ {
        (self.live[..self.live_count].iter()).map(|&hop| (hop as usize, self.hops[hop as usize]))
    }

    pub(super) fn leg_count(&self) -> usize {
        self.starts[self.sizes.nodes] as usize
    }

    /// The work of one pass over all that is left.
    pub(super) fn pass_work(&self) -> usize {
        25 * self.leg_count() + 50 * self.live_count + 200 * self.sizes.links
    }

    #[inline]
    pub(super) fn legs_of(&self, node: usize) -> Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    /// The place of a node that is no root, at a depth from 1.
    #[inline]
    pub(super) fn place(&self, node: usize, depth: usize) -> usize {
        node * (self.sizes.depths + 1) + depth
    }

    #[inline]
    pub(super) fn places_of(&self, node: usize) -> Range<usize> {
        self.place(node, 1)..self.place(node + 1, 0)
    }

    /// Lists the hops of the open arcs and all their legs, with no flow multipliers. Without layers
    /// they come in the order of `tree`, so that few passes find the shortest routes.
    pub(super) fn build(
        &mut self,
        digraph: &Digraph<'_>,
        choices: &Choices<'_>,
        tree: &RootedTree<'_>,
    ) {
        self.is_reached.fill(0);
        self.hop_count = 0;
        for depth in 1..=self.sizes.depths {
            for tail in tree.order.iter().map(|&node| node as usize) {
                let from = match (digraph.is_root(tail), self.is_layered) {
                    (true, _) if depth == 1 => 0,
                    (false, false) => self.place(tail, 1),
                    (false, true) if self.is_reached[self.place(tail, depth - 1)] != 0 => {
                        self.place(tail, depth - 1)
                    }
                    _ => continue,
                };
                for arc in digraph.arcs_from(tail).filter(|&arc| choices.is_open(arc)) {
                    let to = self.place(digraph.head(arc), depth);
                    self.is_reached[to] = 1;
                    self.hops[self.hop_count] = Hop {
                        from: from as u16,
                        to: to as u16,
                        arc: arc as u32,
                    };
                    self.hop_count += 1;
                }
            }
        }
        let mut count = 0;
        for node in 0..digraph.nodes {
            self.starts[node] = count as u32;
            if !self.has_routes() || digraph.is_root(node) {
                continue;
            }
            // A route ends at its node, and must be able to get there.
            let (first, ends) = (count, self.places_of(node));
            self.is_reached.fill(u8::from(!self.is_layered));
            self.is_reached[ends].fill(1);
            for (number, hop) in self.hops[..self.hop_count].iter().enumerate().rev() {
                if self.is_reached[hop.to as usize] != 0 && digraph.tail(hop.arc as usize) != node {
                    self.is_reached[hop.from as usize] = 1;
                    self.legs[count] = number as u32;
                    count += 1;
                }
            }
            self.legs[first..count].reverse();
        }
        self.starts[digraph.nodes] = count as u32;
        self.flow_multipliers[..count].fill(0.0);
    }

    /// Keeps the hops that pass a test and that the route to their own head may use, and then the
    /// legs of those hops.
    pub(super) fn keep_hops(&mut self, digraph: &Digraph<'_>, passes: impl Fn(usize, Hop) -> bool) {
        let has_routes = self.has_routes();
        self.is_live[..self.hop_count].fill(u8::from(!has_routes));
        for node in 0..digraph.nodes {
            let ends = self.places_of(node);
            for &hop in &self.legs[self.starts[node] as usize..self.starts[node + 1] as usize] {
                self.is_live[hop as usize] |=
                    u8::from(ends.contains(&self.hops[hop as usize].to.into()));
            }
        }
        self.is_reached.fill(u8::from(!self.is_layered));
        (self.is_reached[0], self.live_count) = (1, 0);
        for (number, &hop) in self.hops[..self.hop_count].iter().enumerate() {
            let is_live = self.is_live[number] != 0
                && self.is_reached[hop.from as usize] != 0
                && passes(number, hop);
            self.is_live[number] = is_live.into();
            if is_live {
                self.is_reached[hop.to as usize] = 1;
                self.live[self.live_count] = number as u32;
                self.live_count += 1;
            }
        }
        let is_live = core::mem::take(&mut self.is_live);
        self.keep_legs(|_, hop| is_live[hop] != 0);
        self.is_live = is_live;
    }

    /// Keeps the legs that pass a test of their position and their hop.
    #[inline]
    pub(super) fn keep_legs(&mut self, passes: impl Fn(usize, usize) -> bool) {
        let mut count = 0;
        for node in 0..self.sizes.nodes {
            let legs = self.legs_of(node);
            self.starts[node] = count as u32;
            for leg in legs {
                let hop = self.legs[leg];
                self.legs[count] = hop;
                (self.flow_multipliers[count], self.flows[count]) =
                    (self.flow_multipliers[leg], self.flows[leg]);
                count += usize::from(passes(leg, hop as usize));
            }
        }
        self.starts[self.sizes.nodes] = count as u32;
    }
}
