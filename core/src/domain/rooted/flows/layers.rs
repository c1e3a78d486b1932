//! The graph with a copy of each node at each depth, and the arcs that each node's route may use.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::digraph::Choices;
use crate::digraph::Digraph;
use crate::digraph::RootedTree;
use crate::memory::Arena;

/// The most pairs of a node and a layer arc. Beyond it one pass over them takes too long to be of
/// use.
const MOST_FLOW_ARCS: usize = 1 << 22;
/// Edmonds's algorithm takes up to the nodes times the links.
const MOST_NODES: usize = 1000;
const MOST_LINKS: usize = 1 << 15;

/// An arc at one depth. It joins two *layer nodes*, each a node at a depth; layer node 0 is all
/// roots.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct LayerArc {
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
    pub(super) layer_nodes: usize,
    pub(super) layer_arcs: usize,
    /// Zero if the cheapest tree needs no routes to check it.
    pub(super) flow_arcs: usize,
}

impl Sizes {
    pub(super) fn of(digraph: &Digraph<'_>) -> Self {
        let (nodes, links) = (digraph.nodes, digraph.links);
        let depths = if digraph.has_layers() {
            digraph.max_depth.max(1)
        } else {
            1
        };
        let layer_arcs = depths.saturating_mul(2 * links);
        let has_routes = digraph.sums_paths() || digraph.has_layers();
        Self {
            nodes,
            links,
            depths,
            layer_nodes: nodes.saturating_mul(depths + 1),
            layer_arcs,
            flow_arcs: layer_arcs.saturating_mul(if has_routes { nodes } else { 0 }),
        }
    }

    pub(super) fn are_practical(self) -> bool {
        self.nodes <= MOST_NODES
            && self.links <= MOST_LINKS
            && self.flow_arcs <= MOST_FLOW_ARCS
            && self.layer_nodes <= u16::MAX.into()
    }

    #[inline]
    pub(super) fn node_and_depth(self, layer_node: usize) -> (usize, u16) {
        (
            layer_node / (self.depths + 1),
            (layer_node % (self.depths + 1)) as u16,
        )
    }
}

/// A *flow arc* is a layer arc that one node's route from the roots may use. The flow arcs are
/// listed node by node, each node's by depth.
pub(super) struct Layers<'a> {
    pub(super) sizes: Sizes,
    pub(super) is_layered: bool,
    layer_arcs: &'a mut [LayerArc],
    layer_arc_count: usize,
    /// The layer arcs that are left, as numbers.
    live: &'a mut [u32],
    live_count: usize,
    is_live: &'a mut [u8],
    /// Each flow arc's layer arc, and the flow multiplier that the route pays to the tree for it.
    pub(super) flow_arcs: &'a mut [u32],
    pub(super) flow_multipliers: &'a mut [f32],
    /// The part of the recent routes that used each flow arc.
    pub(super) flows: &'a mut [f32],
    /// Where each node's flow arcs start, and where the last end.
    pub(super) starts: &'a mut [u32],
    is_reached: &'a mut [u8],
}

impl<'a> Layers<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes, is_layered: bool) -> Self {
        Self {
            sizes,
            is_layered,
            layer_arcs: arena.take(sizes.layer_arcs),
            layer_arc_count: 0,
            live: arena.take(sizes.layer_arcs),
            live_count: 0,
            is_live: arena.take(sizes.layer_arcs),
            flow_arcs: arena.take(sizes.flow_arcs),
            flow_multipliers: arena.take(sizes.flow_arcs),
            flows: arena.take(sizes.flow_arcs),
            starts: arena.take(sizes.nodes + 1),
            is_reached: arena.take(sizes.layer_nodes),
        }
    }

    pub(super) fn has_routes(&self) -> bool {
        self.sizes.flow_arcs > 0
    }

    #[inline]
    pub(super) fn layer_arcs(&self) -> &[LayerArc] {
        &self.layer_arcs[..self.layer_arc_count]
    }

    #[inline]
    pub(super) fn live(&self) -> impl DoubleEndedIterator<Item = (usize, LayerArc)> + '_ {
        (self.live[..self.live_count].iter())
            .map(|&layer_arc| (layer_arc as usize, self.layer_arcs[layer_arc as usize]))
    }

    pub(super) fn flow_arc_count(&self) -> usize {
        self.starts[self.sizes.nodes] as usize
    }

    /// The work of one pass over all that is left.
    pub(super) fn pass_work(&self) -> usize {
        25 * self.flow_arc_count() + 50 * self.live_count + 200 * self.sizes.links
    }

    #[inline]
    pub(super) fn flow_arcs_of(&self, node: usize) -> Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    /// The layer node of a node that is no root, at a depth from 1.
    #[inline]
    pub(super) fn layer_node(&self, node: usize, depth: usize) -> usize {
        node * (self.sizes.depths + 1) + depth
    }

    #[inline]
    pub(super) fn layer_nodes_of(&self, node: usize) -> Range<usize> {
        self.layer_node(node, 1)..self.layer_node(node + 1, 0)
    }

    /// Lists the layer arcs of the open arcs and all their flow arcs, with no flow multipliers.
    /// Without layers they come in the order of `tree`, so that few passes find the shortest
    /// routes.
    pub(super) fn build(
        &mut self,
        digraph: &Digraph<'_>,
        choices: &Choices<'_>,
        tree: &RootedTree<'_>,
    ) {
        self.is_reached.fill(0);
        self.layer_arc_count = 0;
        for depth in 1..=self.sizes.depths {
            for tail in tree.order.iter().map(|&node| node as usize) {
                let from = match (digraph.is_root(tail), self.is_layered) {
                    (true, _) if depth == 1 => 0,
                    (false, false) => self.layer_node(tail, 1),
                    (false, true) if self.is_reached[self.layer_node(tail, depth - 1)] != 0 => {
                        self.layer_node(tail, depth - 1)
                    }
                    _ => continue,
                };
                for arc in digraph.arcs_from(tail).filter(|&arc| choices.is_open(arc)) {
                    let to = self.layer_node(digraph.head(arc), depth);
                    self.is_reached[to] = 1;
                    self.layer_arcs[self.layer_arc_count] = LayerArc {
                        from: from as u16,
                        to: to as u16,
                        arc: arc as u32,
                    };
                    self.layer_arc_count += 1;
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
            let (first, ends) = (count, self.layer_nodes_of(node));
            self.is_reached.fill(u8::from(!self.is_layered));
            self.is_reached[ends].fill(1);
            for (number, layer_arc) in self.layer_arcs[..self.layer_arc_count]
                .iter()
                .enumerate()
                .rev()
            {
                if self.is_reached[layer_arc.to as usize] != 0
                    && digraph.tail(layer_arc.arc as usize) != node
                {
                    self.is_reached[layer_arc.from as usize] = 1;
                    self.flow_arcs[count] = number as u32;
                    count += 1;
                }
            }
            self.flow_arcs[first..count].reverse();
        }
        self.starts[digraph.nodes] = count as u32;
        self.flow_multipliers[..count].fill(0.0);
    }

    /// Keeps the layer arcs that pass a test and that the route to their own head may use, and then
    /// the flow arcs of those layer arcs.
    pub(super) fn keep_layer_arcs(
        &mut self,
        digraph: &Digraph<'_>,
        passes: impl Fn(usize, LayerArc) -> bool,
    ) {
        let has_routes = self.has_routes();
        self.is_live[..self.layer_arc_count].fill(u8::from(!has_routes));
        for node in 0..digraph.nodes {
            let ends = self.layer_nodes_of(node);
            for &layer_arc in
                &self.flow_arcs[self.starts[node] as usize..self.starts[node + 1] as usize]
            {
                self.is_live[layer_arc as usize] |=
                    u8::from(ends.contains(&self.layer_arcs[layer_arc as usize].to.into()));
            }
        }
        self.is_reached.fill(u8::from(!self.is_layered));
        (self.is_reached[0], self.live_count) = (1, 0);
        for (number, &layer_arc) in self.layer_arcs[..self.layer_arc_count].iter().enumerate() {
            let is_live = self.is_live[number] != 0
                && self.is_reached[layer_arc.from as usize] != 0
                && passes(number, layer_arc);
            self.is_live[number] = is_live.into();
            if is_live {
                self.is_reached[layer_arc.to as usize] = 1;
                self.live[self.live_count] = number as u32;
                self.live_count += 1;
            }
        }
        let is_live = core::mem::take(&mut self.is_live);
        self.keep_flow_arcs(|_, layer_arc| is_live[layer_arc] != 0);
        self.is_live = is_live;
    }

    /// Keeps the flow arcs that pass a test of their position and their layer arc.
    #[inline]
    pub(super) fn keep_flow_arcs(&mut self, passes: impl Fn(usize, usize) -> bool) {
        let mut count = 0;
        for node in 0..self.sizes.nodes {
            let flow_arcs = self.flow_arcs_of(node);
            self.starts[node] = count as u32;
            for flow_arc in flow_arcs {
                let layer_arc = self.flow_arcs[flow_arc];
                self.flow_arcs[count] = layer_arc;
                (self.flow_multipliers[count], self.flows[count]) =
                    (self.flow_multipliers[flow_arc], self.flows[flow_arc]);
                count += usize::from(passes(flow_arc, layer_arc as usize));
            }
        }
        self.starts[self.sizes.nodes] = count as u32;
    }
}
