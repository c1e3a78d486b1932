//! The cheapest tree when an arc and its reverse cost differently, by Edmonds's algorithm.
//!
//! Each set of nodes pays for its cheapest way in, and sets whose ways form a cycle are merged.
//! Every tree enters each set, and each single node exactly once. So it costs at least all
//! payments, plus what its arcs cost beyond the payments of the sets that they enter.

use crate::digraph::Digraph;
use crate::memory::Arena;

/// The cost of an arc that may not be used.
pub(super) const CLOSED: i64 = i64::MAX;
const NONE: u32 = u32::MAX;

pub(super) struct Arborescence<'a> {
    /// By arc, for the caller to fill.
    pub(super) costs: &'a mut [i64],
    /// The arc into each node, and then into each merged set.
    ways: &'a mut [u32],
    payments: &'a mut [i64],
    merged_into: &'a mut [u32],
    /// For each node: its largest set, the next node in a ring of that set, and its sets' payments.
    sets: &'a mut [u32],
    rings: &'a mut [u32],
    paid: &'a mut [i64],
}

impl<'a> Arborescence<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, nodes: usize, arcs: usize) -> Self {
        Self {
            costs: arena.take(arcs),
            ways: arena.take(2 * nodes),
            payments: arena.take(2 * nodes),
            merged_into: arena.take(2 * nodes),
            sets: arena.take(nodes),
            rings: arena.take(nodes),
            paid: arena.take(nodes),
        }
    }

    /// The arc into a node that is no root, after [`Self::solve`].
    #[inline]
    pub(super) fn arc_into(&self, node: usize) -> usize {
        self.ways[node] as usize
    }

    #[inline]
    pub(super) fn has_arc(&self, digraph: &Digraph<'_>, arc: usize) -> bool {
        self.arc_into(digraph.head(arc)) == arc
    }

    /// The least cost, if there is a tree.
    pub(super) fn solve(&mut self, digraph: &Digraph<'_>) -> Option<i64> {
        self.ways.fill(NONE);
        self.merged_into.fill(NONE);
        self.paid.fill(0);
        for node in 0..digraph.nodes {
            (self.sets[node], self.rings[node]) = (node as u32, node as u32);
        }
        let (mut cost, mut count) = (0, digraph.nodes);
        for node in digraph.non_roots() {
            cost += self.pay(digraph, node)?;
            while self.closes_cycle(digraph, node) {
                self.merge_cycle(digraph, node, count as u32);
                count += 1;
                cost += self.pay(digraph, node)?;
            }
        }
        // A set's way in replaces those of the smaller sets around its head.
        for set in (digraph.nodes..count).rev() {
            let way = self.ways[set];
            let mut inner = digraph.head(way as usize);
            while inner < set && self.ways[inner] != way {
                self.ways[inner] = way;
                inner = self.merged_into[inner] as usize;
            }
        }
        Some(cost)
    }

    /// Chooses the way into the set around a node, and returns its payment.
    #[inline]
    fn pay(&mut self, digraph: &Digraph<'_>, node: usize) -> Option<i64> {
        let (set, mut member) = (self.sets[node], node);
        let (mut least, mut way) = (CLOSED, NONE);
        loop {
            for arc in digraph.arcs_from(member).map(|arc| arc ^ 1) {
                let cost = self.costs[arc];
                let is_way = (cost != CLOSED) & (self.sets[digraph.tail(arc)] != set);
                let rest = cost.wrapping_sub(self.paid[member]);
                if is_way & (rest < least) {
                    (least, way) = (rest, arc as u32);
                }
            }
            member = self.rings[member] as usize;
            if member == node {
                break;
            }
        }
        if way == NONE {
            return None;
        }
        (self.ways[set as usize], self.payments[set as usize]) = (way, least);
        loop {
            self.paid[member] += least;
            member = self.rings[member] as usize;
            if member == node {
                return Some(least);
            }
        }
    }

    /// The node from which the way into the set around `node` comes, if there is one yet.
    #[inline]
    fn source(&self, digraph: &Digraph<'_>, node: usize) -> Option<usize> {
        let way = self.ways[self.sets[node] as usize];
        (way != NONE).then(|| digraph.tail(way as usize))
    }

    fn closes_cycle(&self, digraph: &Digraph<'_>, node: usize) -> bool {
        core::iter::successors(self.source(digraph, node), |&at| self.source(digraph, at))
            .any(|at| self.sets[at] == self.sets[node])
    }

    fn merge_cycle(&mut self, digraph: &Digraph<'_>, node: usize, merged: u32) {
        let mut at = node;
        while let Some(source) = self.source(digraph, at) {
            self.merged_into[self.sets[at] as usize] = merged;
            let mut member = at;
            while self.sets[member] != merged {
                self.sets[member] = merged;
                member = self.rings[member] as usize;
            }
            self.rings.swap(node, at);
            at = source;
        }
    }

    /// What an arc adds to the least cost of any tree that has it. These add up.
    pub(super) fn penalty(&self, digraph: &Digraph<'_>, arc: usize) -> i64 {
        let (mut inner, mut outer) = (digraph.head(arc) as u32, digraph.tail(arc) as u32);
        let mut penalty = self.costs[arc];
        while inner != outer {
            if inner < outer {
                penalty -= self.payments[inner as usize];
                inner = self.merged_into[inner as usize];
            } else {
                outer = self.merged_into[outer as usize];
            }
        }
        penalty
    }
}
