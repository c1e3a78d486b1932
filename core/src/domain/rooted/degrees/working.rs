//! The links that the ascent works with, and their minimum spanning tree by Borůvka's algorithm.

use super::{is_leaf, limit_of};
use crate::bits;
use crate::digraph::Digraph;
use crate::domain::rooted::RootedDomain;
use crate::memory::Arena;
use crate::sort::partition;
use crate::target::Index;

const NO_WAY: u64 = u64::MAX;

/// The most working links.
pub(super) fn capacity(digraph: &Digraph<'_>) -> usize {
    digraph.links.min(24 * digraph.nodes)
}

/// An open link that is not implied.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Way {
    pub(super) link: u32,
    pub(super) ends: [u32; 2],
    /// The parts that the implied links make of those. A leaf comes first, and leaves come last.
    parts: [u32; 2],
}

/// A link between two components, with its cost above its position.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Crossing {
    entry: u64,
    ends: [u32; 2],
}

pub(super) struct Working<'a> {
    /// Those that join two relays come first.
    ways: &'a mut [Way],
    inner: usize,
    count: usize,
    /// By way: its part in the recent trees.
    pub(super) usage: &'a mut [f32],
    /// By link: the position of its way, if it has one. The rest is stale.
    positions: &'a mut [u32],
    implied: &'a mut [u32],
    implied_count: usize,
    /// How many links each node may have beside the implied ones.
    pub(super) room: &'a mut [f32],
    /// The parts that are no leaves, and all of them.
    relays: usize,
    parts: usize,
    /// The ways of the last tree.
    tree: &'a mut [u32],
    crossings: &'a mut [Crossing],
    cheapest: &'a mut [u64],
    labels: [&'a mut [u32]; 2],
    spare: &'a mut [Way],
    spare_usage: &'a mut [f32],
}

impl<'a> Working<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, digraph: &Digraph<'_>) -> Self {
        let (nodes, ways) = (digraph.nodes, capacity(digraph));
        Self {
            ways: arena.take(ways),
            inner: 0,
            count: 0,
            usage: arena.take(ways),
            positions: arena.take(digraph.links),
            implied: arena.take(nodes),
            implied_count: 0,
            room: arena.take(nodes),
            relays: 0,
            parts: 0,
            tree: arena.take(nodes),
            crossings: arena.take(ways),
            cheapest: arena.take(nodes),
            labels: [nodes; 2].map(|count| arena.take(count)),
            spare: arena.take(ways),
            spare_usage: arena.take(ways),
        }
    }

    #[inline]
    pub(super) fn ways(&self) -> &[Way] {
        &self.ways[..self.count]
    }

    pub(super) fn implied(&self) -> &[u32] {
        &self.implied[..self.implied_count]
    }

    #[inline]
    pub(super) fn tree(&self) -> &[u32] {
        &self.tree[..self.parts - 1]
    }

    #[inline]
    pub(super) fn position_of(&self, link: u32) -> Option<usize> {
        let position = *self.positions.get(link as usize)? as usize;
        (self.ways().get(position)).and_then(|way| (way.link == link).then_some(position))
    }

    pub(super) fn clear(&mut self) {
        self.count = 0;
    }

    /// Becomes those of a set of `links` that are undecided, as far as there is room. They keep
    /// their usage. False if the implied links close a cycle.
    pub(super) fn assign(&mut self, links: &[u64], base: &mut RootedDomain<'_>) -> bool {
        let digraph = &base.digraph;
        let ends_of = |link: usize| digraph.problem.graph.ends()[link];
        base.parts.join_roots(&digraph.problem);
        for (node, room) in self.room.iter_mut().enumerate() {
            *room = limit_of(digraph, node) as f32;
        }
        self.implied_count = 0;
        for link in bits::ones(base.implied) {
            if !base.parts.union(ends_of(link)) {
                return false;
            }
            (ends_of(link).iter()).for_each(|&end| self.room[end as usize] -= 1.0);
            self.implied[self.implied_count] = link as u32;
            self.implied_count += 1;
        }
        let [labels, ..] = &mut self.labels;
        self.parts = 0;
        for are_leaves in [false, true] {
            self.relays = self.parts;
            for (node, label) in labels.iter_mut().enumerate() {
                let is_loose_leaf = is_leaf(digraph, node) && self.room[node] == 1.0;
                if base.parts.parent(node as Index) == node as Index && is_loose_leaf == are_leaves
                {
                    *label = self.parts as u32;
                    self.parts += 1;
                }
            }
        }
        let mut count = 0;
        for link in bits::ones(links).filter(|&link| base.choices.has_link(link)) {
            let ends = ends_of(link);
            let [a, b] = ends.map(|end| labels[base.parts.find(end) as usize]);
            if a != b && (a.min(b) as usize) < self.relays && count < self.spare.len() {
                self.spare[count] = Way {
                    link: link as u32,
                    ends,
                    parts: [a.max(b), a.min(b)],
                };
                count += 1;
            }
        }
        let relays = self.relays as u32;
        self.inner = partition(&mut self.spare[..count], |way| way.parts[0] < relays);
        for position in 0..count {
            let old = self.position_of(self.spare[position].link);
            self.spare_usage[position] = old.map_or(0.0, |old| self.usage[old]);
        }
        core::mem::swap(&mut self.ways, &mut self.spare);
        core::mem::swap(&mut self.usage, &mut self.spare_usage);
        self.count = count;
        for (position, way) in self.ways[..count].iter().enumerate() {
            self.positions[way.link as usize] = position as u32;
        }
        true
    }

    /// Finds the cheapest tree in which no leaf relays; false if there is none.
    pub(super) fn span(&mut self, costs: &[f32]) -> bool {
        let entry = |position: usize| {
            let bits = costs[position].to_bits();
            let ordered = bits ^ ((bits.cast_signed() >> 31).cast_unsigned() | 1 << 31);
            u64::from(ordered) << 32 | position as u64
        };
        let cheapest = &mut self.cheapest[..self.parts];
        cheapest.fill(NO_WAY);
        for (position, way) in self.ways[..self.count].iter().enumerate().skip(self.inner) {
            let least = &mut cheapest[way.parts[0] as usize];
            *least = entry(position).min(*least);
        }
        let mut size = 0;
        for &least in &cheapest[self.relays..] {
            if least == NO_WAY {
                return false;
            }
            (self.tree[size], size) = (least as u32, size + 1);
        }
        for (position, way) in self.ways[..self.inner].iter().enumerate() {
            self.crossings[position] = Crossing {
                entry: entry(position),
                ends: way.parts,
            };
        }
        let (mut components, mut count) = (self.relays, self.inner);
        let [targets, labels] = &mut self.labels;
        while components > 1 {
            let (cheapest, crossings) = (&mut cheapest[..components], &mut self.crossings[..count]);
            cheapest.fill(NO_WAY);
            for (place, crossing) in crossings.iter().enumerate() {
                // Crossings keep their order, so their places break ties as their positions would.
                let entry = crossing.entry >> 32 << 32 | place as u64;
                for end in crossing.ends {
                    cheapest[end as usize] = entry.min(cheapest[end as usize]);
                }
            }
            let mut merged = 0;
            for (own, &least) in (0..).zip(&*cheapest) {
                let Some(crossing) = crossings.get(least as u32 as usize) else {
                    return false;
                };
                let other = crossing.ends[0] ^ crossing.ends[1] ^ own;
                let is_top = (cheapest[other as usize] == least) & (own < other);
                targets[own as usize] = if is_top { own } else { other };
                (labels[own as usize], merged) = (merged, merged + u32::from(is_top));
                (self.tree[size], size) = (crossing.entry as u32, size + usize::from(!is_top));
            }
            for own in 0..components {
                let mut top = targets[targets[own] as usize];
                while targets[top as usize] != top {
                    top = targets[top as usize];
                }
                targets[own] = top;
                labels[own] = labels[top as usize];
            }
            (components, count) = (merged as usize, 0);
            for place in 0..crossings.len() {
                let Crossing { entry, ends } = crossings[place];
                let ends = ends.map(|end| labels[end as usize]);
                crossings[count] = Crossing { entry, ends };
                count += usize::from(ends[0] != ends[1]);
            }
        }
        true
    }
}
