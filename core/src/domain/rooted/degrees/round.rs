//! Rounding the ascent's mean solution to a tree, and annealing that on the working links.
//!
//! An excess at a node costs the node's multiplier and a little more. All trees that the bound
//! cannot tell apart are then equally good, so an excess moves freely until it meets a node with room.

use super::ascent::Ascent;
use super::is_leaf;
use crate::bits;
use crate::digraph::{Adjacency, Digraph};
use crate::domain::roles::BoundRequest;
use crate::domain::rooted::{RootedDomain, branch};
use crate::memory::Arena;
use crate::meter::Meter;
use crate::random::Random;
use crate::target::Index;

const NONE: u32 = u32::MAX;
/// The work of one step, and that of all this as a part of the ascent's.
const STEP_WORK: u64 = 500_000;
const SHARE: f64 = 0.2;
/// After so many tries it may start again from a newer solution.
const TRIES_A_NODE: u32 = 10;
/// A deeper node may have no tree at all, so its solution is taken up only after this many times that.
const LATER_PATIENCE: u32 = 16;
/// What an excess costs beyond the multiplier, in units. In as many tries as that, it changes by
/// these parts: the first while there is an excess, and the second while there is none.
const FIRST_PENALTY: f32 = 0.3;
const LEAST_PENALTY: f32 = 0.05;
const PENALTY_CHANGES: [f32; 2] = [0.2, -2.0];
/// As a part of the penalty.
const TEMPERATURE: f32 = 0.3;
/// Room at a node is worth something from this multiplier on.
const LEAST_MULTIPLIER: f32 = 0.02;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Node {
    /// `NONE` for a root.
    parent: u32,
    /// The link to the parent, and its price. That of an implied link never pays to save.
    link: u32,
    price: f32,
    /// How many more links it may have.
    room: i32,
    multiplier: f32,
    /// The last try that climbed past it.
    mark: u32,
}

pub(super) struct Rounding<'a> {
    nodes: &'a mut [Node],
    adjacency: Adjacency<'a>,
    links: &'a mut [u64],
    /// The working links, and by link their prices.
    ways: &'a mut [u32],
    way_count: usize,
    prices: &'a mut [f32],
    /// The nodes that have an excess, or room that is worth something, among others that had.
    faults: &'a mut [u32],
    fault_count: usize,
    is_listed: &'a mut [u64],
    excess: i32,
    /// The tree's price from that of the first, and the least that an allowed one has had.
    price: f32,
    least_price: f32,
    /// The tries so far, and those after which it may start again.
    tries: u32,
    length: u32,
    penalty: f32,
    /// The work that it may still take.
    credit: f64,
    random: Random,
}

impl<'a> Rounding<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, digraph: &Digraph<'_>) -> Self {
        let nodes = digraph.nodes;
        Self {
            nodes: arena.take(nodes),
            adjacency: Adjacency::new(arena, nodes, super::working::capacity(digraph) + nodes),
            links: arena.take(bits::words_for(digraph.links)),
            ways: arena.take(super::working::capacity(digraph) + nodes),
            way_count: 0,
            prices: arena.take(digraph.links),
            faults: arena.take(nodes),
            fault_count: 0,
            is_listed: arena.take(bits::words_for(nodes)),
            excess: 0,
            price: 0.0,
            least_price: 0.0,
            tries: 0,
            penalty: 0.0,
            length: 0,
            credit: 0.0,
            random: Random::new(),
        }
    }

    pub(super) fn stop(&mut self) {
        self.way_count = 0;
    }

    /// Takes its share of the `work` that the ascent has done.
    pub(super) fn earn(&mut self, work: usize) {
        self.credit += SHARE * work as f64;
    }

    pub(super) fn is_due(&self, is_first_node: bool) -> bool {
        let patience = if is_first_node { 1 } else { LATER_PATIENCE };
        self.way_count == 0 || self.tries / patience > self.length
    }

    /// Kruskal's algorithm by usage, within the limits while it can be. The links are copied, so
    /// the annealing goes on whatever becomes of the domain.
    pub(super) fn begin(
        &mut self,
        ascent: &Ascent<'_>,
        order: &mut [u64],
        base: &mut RootedDomain<'_>,
        meter: &mut Meter<'_>,
    ) {
        let (working, digraph) = (&ascent.working, &base.digraph);
        let (ways, order) = (working.ways(), &mut order[..working.ways().len()]);
        self.stop();
        let work = 400 * ways.len() + 300 * digraph.nodes;
        meter.charge(work);
        self.credit -= work as f64;
        for (position, (entry, usage)) in order.iter_mut().zip(&*working.usage).enumerate() {
            *entry = u64::from(!usage.to_bits()) << 32 | position as u64;
        }
        order.sort_unstable();
        base.parts.join_roots(&digraph.problem);
        self.links.copy_from_slice(base.implied);
        for &link in working.implied() {
            (base.parts).union(digraph.problem.graph.ends()[link as usize]);
        }
        for (at, node) in self.nodes.iter_mut().enumerate() {
            (node.room, node.mark) = (working.room[at] as i32, NONE);
            node.multiplier = if is_leaf(digraph, at) {
                f32::MAX / 4.0
            } else {
                ascent.centre[at]
            };
        }
        for least_room in [1, i32::MIN] {
            for way in order.iter().map(|&entry| &ways[entry as u32 as usize]) {
                let ends = way.ends.map(|end| end as usize);
                let fits = |end: usize| {
                    self.nodes[end].room >= if is_leaf(digraph, end) { 1 } else { least_room }
                };
                if ends.into_iter().all(fits) && base.parts.union(way.ends) {
                    ends.into_iter().for_each(|end| self.nodes[end].room -= 1);
                    bits::insert(self.links, way.link as usize);
                }
            }
        }
        base.scratch.follow(digraph, self.links);
        if !base.scratch.is_spanning() {
            return;
        }
        digraph
            .roots()
            .for_each(|root| self.nodes[root].parent = NONE);
        for (at, arc) in base.scratch.arcs() {
            let node = &mut self.nodes[at];
            (node.parent, node.link) = (digraph.tail(arc) as u32, arc as u32 / 2);
            node.price = match bits::contains(base.implied, arc / 2) {
                true => f32::MIN,
                false => ascent.scenarios.prices[arc / 2],
            };
        }
        for (own, &link) in
            (self.ways.iter_mut()).zip(ways.iter().map(|way| &way.link).chain(working.implied()))
        {
            (*own, self.prices[link as usize]) = (link, ascent.scenarios.prices[link as usize]);
        }
        self.way_count = ways.len();
        let all = &self.ways[..ways.len() + working.implied().len()];
        (self.adjacency).assign(digraph.tails, || all.iter().map(|&link| link as usize));
        self.is_listed.fill(0);
        (self.fault_count, self.price, self.least_price) = (0, 0.0, f32::MAX);
        (0..digraph.nodes).for_each(|node| self.note(node));
        self.excess = self.nodes.iter().map(|node| (-node.room).max(0)).sum();
        self.length = TRIES_A_NODE * (digraph.nodes - working.implied().len()) as u32;
        (self.tries, self.penalty) = (0, FIRST_PENALTY);
    }

    #[inline]
    fn is_fault(&self, node: usize) -> bool {
        let node = &self.nodes[node];
        node.room < 0 || (node.room > 0 && node.multiplier > LEAST_MULTIPLIER)
    }

    #[inline]
    fn note(&mut self, node: usize) {
        if self.is_fault(node) && !bits::contains(self.is_listed, node) {
            bits::insert(self.is_listed, node);
            self.faults[self.fault_count] = node as u32;
            self.fault_count += 1;
        }
    }

    /// One step; false if it has no tree or no credit.
    pub(super) fn step(
        &mut self,
        base: &mut RootedDomain<'a>,
        node: &mut BoundRequest<'_, '_>,
        meter: &mut Meter<'_>,
    ) -> bool {
        let (start, goes_on) = (meter.stats.work, self.way_count > 0 && self.credit > 0.0);
        while goes_on && meter.stats.work < start + STEP_WORK {
            if self.excess == 0 && self.price < self.least_price - 1e-4 {
                self.least_price = self.price;
                meter.charge(40 * self.way_count + 100 * base.digraph.nodes);
                base.digraph.with(Some(&mut self.adjacency), |digraph| {
                    base.scratch.follow(digraph, self.links);
                    branch::consider(digraph, &mut base.scratch, node);
                });
            }
            meter.charge(150);
            if let Some(link) = self.propose(&base.digraph) {
                self.attempt(link, self.prices[link], &base.digraph, meter);
            }
            self.tries = self.tries.wrapping_add(1);
            let change = PENALTY_CHANGES[usize::from(self.excess == 0)] / self.length as f32;
            self.penalty = (self.penalty * (1.0 + change)).clamp(LEAST_PENALTY, 1e4);
        }
        self.credit -= (meter.stats.work - start) as f64;
        goes_on
    }

    /// A link outside the tree: mostly at a node with room, or beside one with an excess.
    fn propose(&mut self, digraph: &Digraph<'_>) -> Option<usize> {
        let is_outside = |link: &usize| !bits::contains(self.links, *link);
        if self.fault_count == 0 || self.random.below(5) == 0 {
            return Some(self.ways[self.random.below(self.way_count)] as usize).filter(is_outside);
        }
        let place = self.random.below(self.fault_count);
        let mut node = self.faults[place] as usize;
        if !self.is_fault(node) {
            bits::remove(self.is_listed, node);
            self.fault_count -= 1;
            self.faults[place] = self.faults[self.fault_count];
            return None;
        }
        let mut any_arc = |node: usize, is_in_tree: bool| {
            let arcs =
                (self.adjacency.arcs_from(node)).filter(|arc| is_outside(&(arc / 2)) != is_in_tree);
            arcs.clone().nth(self.random.below(arcs.count()))
        };
        if self.nodes[node].room < 0 {
            node = digraph.head(any_arc(node, true)?);
        }
        any_arc(node, false).map(|arc| arc / 2)
    }

    /// Puts a link in place of the best on its cycle, if that is good enough.
    fn attempt(&mut self, link: usize, price: f32, digraph: &Digraph<'_>, meter: &mut Meter<'_>) {
        let (penalty, temperature) = (self.penalty, self.penalty * TEMPERATURE);
        let ends = digraph.problem.graph.ends()[link];
        let toll = |node: &Node| {
            if node.room < 0 {
                node.multiplier + penalty
            } else {
                0.0
            }
        };
        let mut rise = price;
        for end in ends {
            self.nodes[end as usize].room -= 1;
            rise += toll(&self.nodes[end as usize]);
        }
        let top = self.meeting_point(ends, meter);
        let mut best = None;
        let mut least_saving = rise - temperature * self.random.exponential() as f32;
        for (side, mut at) in ends.into_iter().enumerate() {
            while at != top && self.nodes[at as usize].parent != NONE {
                let node = &self.nodes[at as usize];
                let saving = node.price + toll(node) + toll(&self.nodes[node.parent as usize]);
                if saving >= least_saving {
                    (best, least_saving) = (Some((side, at)), saving);
                }
                at = node.parent;
            }
        }
        let Some((side, cut)) = best else {
            return ends
                .into_iter()
                .for_each(|end| self.nodes[end as usize].room += 1);
        };
        let leaving = self.nodes[cut as usize];
        self.excess += ends
            .iter()
            .filter(|&&end| self.nodes[end as usize].room < 0)
            .count() as i32;
        for end in [cut, leaving.parent] {
            self.excess -= i32::from(self.nodes[end as usize].room < 0);
            self.nodes[end as usize].room += 1;
        }
        for end in [cut, leaving.parent, ends[0], ends[1]] {
            self.note(end as usize);
        }
        bits::remove(self.links, leaving.link as usize);
        bits::insert(self.links, link);
        self.price += price - leaving.price;
        // The way from the link's end up to the cut turns round.
        let (mut at, mut up) = (ends[side], (ends[1 - side], link as u32, price));
        while at != leaving.parent {
            let node = &mut self.nodes[at as usize];
            let (parent, turned) = (node.parent, (at, node.link, node.price));
            (node.parent, node.link, node.price) = up;
            (at, up) = (parent, turned);
        }
    }

    /// The lowest node above both, or `NONE` if they have different roots.
    fn meeting_point(&mut self, mut climbers: [Index; 2], meter: &mut Meter<'_>) -> u32 {
        // Both climb in turn and leave marks, so neither goes much past where they meet.
        let mut steps = 0;
        while climbers != [NONE; 2] {
            for climber in climbers.iter_mut().filter(|climber| **climber != NONE) {
                let node = &mut self.nodes[*climber as usize];
                if core::mem::replace(&mut node.mark, self.tries) == self.tries {
                    meter.charge(30 * steps);
                    return *climber;
                }
                (*climber, steps) = (node.parent, steps + 1);
            }
        }
        meter.charge(30 * steps);
        NONE
    }
}
