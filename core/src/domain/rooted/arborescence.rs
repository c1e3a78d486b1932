//! The cheapest tree when an arc and its reverse cost differently, by Edmonds's algorithm.
//!
//! Each set of nodes pays for its cheapest way in, and sets whose ways form a cycle are merged.
//! Every tree enters each set, and each single node exactly once. So it costs at least all
//! payments, plus what its arcs cost beyond the payments of the sets that they enter.

use crate::digraph::Digraph;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};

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
        let meter = Meter::new(crate::Stats::default(), &|| false);
        self.solve_unless(digraph, &meter).ok().flatten()
    }

    /// The same, for a graph of any size.
    pub(super) fn solve_unless(
        &mut self,
        digraph: &Digraph<'_>,
        meter: &Meter<'_>,
    ) -> Pass<Option<i64>> {
        self.ways.fill(NONE);
        self.merged_into.fill(NONE);
        self.paid.fill(0);
        for node in 0..digraph.nodes {
            (self.sets[node], self.rings[node]) = (node as u32, node as u32);
        }
        let (mut cost, mut count) = (0, digraph.nodes);
        for node in digraph.non_roots() {
            loop {
                digraph.poll(count, meter)?;
                let Some(payment) = self.pay(digraph, node) else {
                    return Ok(None);
                };
                cost += payment;
                if !self.closes_cycle(digraph, node) {
                    break;
                }
                self.merge_cycle(digraph, node, count as u32);
                count += 1;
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
        Ok(Some(cost))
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

    /// Tells of the last solution's sets, whose payments are in units of two to the power of `shift`.
    #[cfg(feature = "trace")]
    pub(super) fn record(
        &self,
        digraph: &Digraph<'_>,
        shift: u32,
        record: crate::derivation::Recorder<'_>,
    ) {
        // Only roots and sets that were never made have no way in.
        for (set, &way) in self.ways.iter().enumerate() {
            if way != NONE || set < digraph.nodes {
                let payment = if way == NONE { 0 } else { self.payments[set] };
                let holder = Some(self.merged_into[set]).filter(|&holder| holder != NONE);
                record(crate::derivation::Step::Set(
                    i128::from(payment) << shift,
                    holder.map(|holder| holder as usize),
                ));
            }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use crate::techniques::Techniques;
    use crate::{Criterion, Graph, Problem};

    const NODES: usize = 5;
    const LINKS: usize = 9;

    /// Calls `visit` with every set of open arcs that leads from node 0 to each other node.
    fn for_each_tree(digraph: &Digraph<'_>, costs: &[i64], mut visit: impl FnMut(&[usize])) {
        for code in 0..(2 * LINKS).pow(NODES as u32 - 1) {
            let up: [usize; NODES - 1] =
                core::array::from_fn(|at| code / (2 * LINKS).pow(at as u32) % (2 * LINKS));
            let enters = |at: usize| digraph.head(up[at]) == at + 1 && costs[up[at]] != CLOSED;
            let parent = |node: usize, _| node.checked_sub(1).map_or(0, |at| digraph.tail(up[at]));
            if (0..NODES - 1).all(enters)
                && (1..NODES).all(|node| (0..NODES).fold(node, parent) == 0)
            {
                visit(&up);
            }
        }
    }

    #[test]
    fn it_finds_the_cheapest_tree_and_its_penalties_add_up() {
        let (mut random, mut solved) = (Random::new(), 0);
        for _ in 0..300 {
            let ends = [[0; 2]; LINKS].map(|ends| ends.map(|_| random.next() % NODES as u32));
            let graph = Graph::new(NODES, &ends, 1, &[0_u16; LINKS][..]).unwrap();
            let problem = Problem::builder(graph, Criterion::owa(&[1]))
                .build()
                .unwrap();
            let mut memory = [u64::MAX; 200];
            let arena = &mut Arena::new(&mut memory, Techniques::empty());
            let mut digraph = Digraph::new(arena, &problem.instance);
            digraph.build();
            let mut edmonds = Arborescence::new(arena, NODES, 2 * LINKS);
            let costs = [0; 2 * LINKS].map(|_| match i64::from(random.next() % 23) {
                20.. => CLOSED,
                cost => cost - 5,
            });
            edmonds.costs.copy_from_slice(&costs);

            let (found, mut least) = (edmonds.solve(&digraph), None);
            let mut has_own_tree = false;
            for_each_tree(&digraph, &costs, |arcs| {
                let cost: i64 = arcs.iter().map(|&arc| costs[arc]).sum();
                least = Some(cost.min(least.unwrap_or(cost)));
                let penalties = arcs.iter().map(|&arc| edmonds.penalty(&digraph, arc));
                assert!(penalties.clone().all(|penalty| penalty >= 0));
                assert!(found.unwrap() + penalties.sum::<i64>() <= cost);
                has_own_tree |=
                    Some(cost) == found && arcs.iter().all(|&arc| edmonds.has_arc(&digraph, arc));
            });
            assert_eq!(
                (found, has_own_tree),
                (least, least.is_some()),
                "{ends:?} {costs:?}"
            );
            solved += usize::from(has_own_tree);
        }
        assert!((100..300).contains(&solved));
    }
}
