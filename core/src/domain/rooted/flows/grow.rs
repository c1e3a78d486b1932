//! Growing a tree by the usage of the layer arcs. It may break limits, or miss nodes.

use core::ops::Range;

use super::FlowDomain;
use super::lagrangian::Amount;
use super::layers::Layers;
use crate::digraph::{Digraph, LayerArc, RootedTree, Sizes};
use crate::domain::rooted::RootedDomain;
use crate::incumbents::Incumbents;
use crate::memory::Arena;
use crate::meter::Meter;
use crate::rules::{Penalty, each_limit};
use crate::target::Index;

/// Layer arcs are taken in passes, each for those that have more usage than this. The passes for
/// doubtful ones come after the shortest-path heuristic.
const SURE: [f32; 2] = [0.8, 0.5];
const DOUBTFUL: [f32; 4] = [0.3, 0.15, 0.03, -1.0];
/// That heuristic measures the distances this often.
const BATCHES: usize = 8;

impl FlowDomain<'_> {
    /// Rounds the usage of the working layer arcs and starts local search there, if it has the credit.
    pub(super) fn round(&mut self, incumbents: &mut Incumbents<'_>, meter: &mut Meter<'_>) {
        let (layers, scenarios) = (&self.ascent.working, &self.ascent.scenarios);
        let work = 300 * layers.arcs().len() + 20 * self.base.digraph.listed_links();
        if self.polisher.affords(work, meter) {
            self.growth.grow(layers, scenarios.prices, &mut self.base);
            let working = (layers.arcs().iter()).map(|way| (way.arc as usize, way.usage));
            (self.polisher).begin(working, scenarios, &mut self.base, incumbents);
        }
    }
}

pub(super) struct Growth<'a> {
    /// By layer arc.
    lengths: &'a mut [f32],
    /// From the tree to each place.
    distances: &'a mut [f32],
    outside: &'a mut [Index],
    route: &'a mut [u32],
}

impl<'a> Growth<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes) -> Self {
        Self {
            lengths: arena.take(sizes.layer_arcs),
            distances: arena.take(sizes.places),
            outside: arena.take(sizes.nodes),
            route: arena.take(sizes.depths),
        }
    }

    /// Grows the scratch tree. The links' `prices` are in units.
    fn grow(&mut self, layers: &Layers<'_>, prices: &[f32], base: &mut RootedDomain<'_>) {
        base.scratch.plant(&base.digraph);
        (SURE.into_iter()).for_each(|least| take_used(layers, least, base));
        if layers.sizes.is_layered && !base.scratch.is_spanning() {
            for (length, way) in self.lengths.iter_mut().zip(layers.arcs()) {
                *length =
                    (prices[way.link()].or_zero() + 0.1) * -libm::logf(0.9 * way.usage + 0.01);
            }
            self.join_farthest(layers, base);
        }
        (DOUBTFUL.into_iter()).for_each(|least| take_used(layers, least, base));
        attach_the_rest(base);
    }

    /// The shortest-path heuristic for Steiner trees, farthest node first. A node that is seldom
    /// near a root in the mean solution thus goes there only if another needs it to.
    fn join_farthest(&mut self, layers: &Layers<'_>, base: &mut RootedDomain<'_>) {
        let (digraph, tree, sizes) = (&base.digraph, &mut base.scratch, layers.sizes);
        self.outside.copy_from_slice(base.cheapest.order);
        let (mut count, batch) = (sizes.nodes, (sizes.nodes - tree.size).div_ceil(BATCHES));
        while count > 0 && !tree.is_spanning() {
            for place in layers.places_by_layer(base.cheapest.order) {
                let best = self.best(layers, layers.arcs_into(place), digraph, tree);
                self.distances[place] = best.map_or(f32::FAR, |(distance, _)| distance);
            }
            let distance = |&node: &Index| match tree.has(node as usize) {
                true => -1.0,
                false => (self.distances[sizes.places_of(node as usize)].iter())
                    .fold(f32::FAR, |least, &own| least.min(own)),
            };
            self.outside[..count]
                .sort_unstable_by(|one, other| distance(one).total_cmp(&distance(other)));
            for rank in (0..count).rev().take(batch) {
                self.join(layers, self.outside[rank] as usize, digraph, tree);
            }
            count = count.saturating_sub(batch);
        }
    }

    /// Of some layer arcs, the one that ends the shortest way from the tree, with that way's length.
    #[inline]
    fn best(
        &self,
        layers: &Layers<'_>,
        positions: Range<usize>,
        digraph: &Digraph<'_>,
        tree: &RootedTree<'_>,
    ) -> Option<(f32, LayerArc)> {
        let ways = positions.filter_map(|position| {
            let way = layers.arcs()[position];
            let (tail, layer) = layers.sizes.node_and_layer(way.from as usize);
            let before = match tree.has(tail) {
                true => {
                    fits(digraph, tree, way.arc as usize, usize::from(layer) + 1).then_some(0.0)?
                }
                false => self.distances[way.from as usize],
            };
            (before < f32::FAR).then_some((before + self.lengths[position], way))
        });
        ways.min_by(|one, other| one.0.total_cmp(&other.0))
    }

    /// Follows the best layer arcs from a node up to the tree, and attaches the nodes on the way.
    fn join(
        &mut self,
        layers: &Layers<'_>,
        node: usize,
        digraph: &Digraph<'_>,
        tree: &mut RootedTree<'_>,
    ) {
        let (mut top, mut positions, mut count) = (node, layers.arcs_into_node(node), 0);
        while !tree.has(top) {
            let Some((_, way)) = self.best(layers, positions, digraph, tree) else {
                return;
            };
            self.route[count] = way.arc;
            count += 1;
            (top, positions) = (
                digraph.tail(way.arc as usize),
                layers.arcs_into(way.from as usize),
            );
        }
        for arc in self.route[..count].iter().rev().map(|&arc| arc as usize) {
            // A way through the layers can pass a node twice.
            if !tree.has(digraph.head(arc)) {
                tree.attach(digraph, arc);
            }
        }
    }
}

/// Whether a tree can grow by an arc, with its head at most `depth` deep.
#[inline]
fn fits(digraph: &Digraph<'_>, tree: &RootedTree<'_>, arc: usize, depth: usize) -> bool {
    let (tail, head) = (digraph.tail(arc), digraph.head(arc));
    (tree.depth[tail] as usize) < depth.min(digraph.depth_limit(head))
        && !each_limit!(||, |L| L::is_full(digraph, tree, tail) || L::leads_too_far(digraph, tree, arc, 0))
}

/// Grows the scratch tree by the layer arcs that fit and have more usage than `least`.
fn take_used(layers: &Layers<'_>, least: f32, base: &mut RootedDomain<'_>) {
    let (digraph, tree, sizes, mut size) = (&base.digraph, &mut base.scratch, layers.sizes, 0);
    while core::mem::replace(&mut size, tree.size) < tree.size && !tree.is_spanning() {
        let depths = if sizes.is_layered {
            1..=sizes.depths
        } else {
            sizes.nodes..=sizes.nodes
        };
        for (depth, &head) in
            depths.flat_map(|depth| base.cheapest.order.iter().map(move |node| (depth, node)))
        {
            if tree.has(head as usize) {
                continue;
            }
            let ways = match sizes.is_layered {
                true => layers.arcs_into(sizes.place(head as usize, depth)),
                false => layers.arcs_into_node(head as usize),
            };
            let best = (layers.arcs()[ways].iter())
                .filter(|way| way.usage > least && fits(digraph, tree, way.arc as usize, depth))
                .max_by(|one, other| one.usage.total_cmp(&other.usage));
            if let Some(way) = best {
                tree.attach(digraph, way.arc as usize);
            }
        }
    }
}

/// Gives each node that is left its cheapest arc from the scratch tree, within the limits if it can.
fn attach_the_rest(base: &mut RootedDomain<'_>) {
    let (digraph, tree, mut size) = (&base.digraph, &mut base.scratch, 0);
    while core::mem::replace(&mut size, tree.size) < tree.size {
        for head in base.cheapest.order.iter().map(|&node| node as usize) {
            if tree.has(head) {
                continue;
            }
            let best = (digraph.arcs_from(head).map(|arc| arc ^ 1))
                .filter(|&arc| base.choices.is_open(arc) && tree.has(digraph.tail(arc)))
                .min_by_key(|&arc| {
                    (
                        !fits(digraph, tree, arc, digraph.nodes),
                        base.prices[arc / 2],
                    )
                });
            if let Some(arc) = best {
                tree.attach(digraph, arc);
            }
        }
    }
}
