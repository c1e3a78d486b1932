//! The cheapest tree for paths where no node may have two children, so that every tree is a chain.
//!
//! Shortest paths say little of those. The arc into a node carries the traffic of all nodes that the
//! chain has yet to pass, so what the rest costs depends only on the nodes so far and on the last of
//! them. Held and Karp's dynamic program over subsets therefore finds the cheapest chain of the open
//! arcs, which bounds every tree of the domain.

use super::RootedDomain;
use crate::bits;
use crate::digraph::Digraph;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};

/// The most nodes below the root. Time and memory double with each.
const MOST_NODES: usize = 18;

pub(super) struct Chains<'a> {
    /// For each set of nodes, those of them in which a chain through it can end.
    ends: &'a mut [u32],
    /// For each set and each such end, the least cost.
    costs: &'a mut [i64],
}

/// The cheapest open arc from one node to another, by their numbers without the root, which comes last.
struct Steps {
    arcs: [[u32; MOST_NODES]; MOST_NODES + 1],
    prices: [[i64; MOST_NODES]; MOST_NODES + 1],
    /// For each node, those that have an arc to it.
    tails: [u32; MOST_NODES],
    traffic: [i64; MOST_NODES],
}

impl<'a> Chains<'a> {
    pub(super) fn suits(digraph: &Digraph<'_>) -> bool {
        let problem = &digraph.problem;
        let has_one_child = |node| {
            problem
                .rules
                .child_limit(node, problem.roots == [node as u32])
                <= 1
        };
        digraph.sums_paths()
            && !problem.weighs_loads()
            && problem.roots.len() == 1
            && (3..=MOST_NODES + 1).contains(&digraph.nodes)
            && (0..digraph.nodes).all(has_one_child)
    }

    pub(super) fn new(arena: &mut Arena<'a>, digraph: &Digraph<'_>) -> Self {
        let count = digraph.nodes - 1;
        Self {
            ends: arena.take(1 << count),
            costs: arena.take(count << count),
        }
    }

    /// The bits by which traffic can raise a price.
    pub(super) fn headroom(digraph: &Digraph<'_>) -> u32 {
        (0..digraph.nodes)
            .map(|node| digraph.traffic(node))
            .sum::<i64>()
            .max(1)
            .ilog2()
            + 1
    }
}

impl Steps {
    fn of(base: &RootedDomain<'_>) -> Self {
        let (digraph, count) = (&base.digraph, base.digraph.nodes - 1);
        let root = digraph.problem.roots[0] as usize;
        let number = |node: usize| {
            if node == root {
                count
            } else {
                node - usize::from(node > root)
            }
        };
        let mut steps = Self {
            arcs: [[0; _]; _],
            prices: [[i64::MAX; _]; _],
            tails: [0; _],
            traffic: [0; _],
        };
        (digraph.non_roots()).for_each(|node| steps.traffic[number(node)] = digraph.traffic(node));
        for arc in bits::ones(base.choices.open) {
            let (tail, head, price) = (
                number(digraph.tail(arc)),
                number(digraph.head(arc)),
                base.prices[arc / 2],
            );
            if price < steps.prices[tail][head] {
                (steps.prices[tail][head], steps.arcs[tail][head]) = (price, arc as u32);
                steps.tails[head] |= 1 << tail;
            }
        }
        steps
    }
}

impl RootedDomain<'_> {
    /// Makes `cheapest` the cheapest chain and returns its cost, if the open arcs have one.
    pub(super) fn find_chain(&mut self, meter: &mut Meter<'_>) -> Pass<Option<i128>> {
        let (steps, count) = (Steps::of(self), self.digraph.nodes - 1);
        let Some(Chains { ends, costs }) = self.chains.get_mut() else {
            unreachable!();
        };
        let all = (1_usize << count) - 1;
        let members = |set: usize| bits::ones_of(set as u64, 0);
        // The cheapest way from the root through `before` and on to `node`, and the node before that.
        let extend = |ends: &[u32], costs: &[i64], before: usize, load: i64, node: usize| {
            let over = |tail: usize| {
                let so_far = if before == 0 {
                    0
                } else {
                    costs[before * count + tail]
                };
                (so_far + load * steps.prices[tail][node], tail)
            };
            members((ends[before] & steps.tails[node]) as usize)
                .map(over)
                .min()
        };
        let load_after = |set: usize| {
            members(all ^ set)
                .map(|node| steps.traffic[node])
                .sum::<i64>()
        };
        ends.fill(0);
        ends[0] = 1 << count;
        meter.stats.trees += 1;
        meter.charge(4 << count);
        for set in 0..all {
            meter.poll(set)?;
            if ends[set] == 0 {
                continue;
            }
            meter.charge(3 * count * count);
            let load = load_after(set);
            for node in members(all ^ set) {
                if let Some((cost, _)) = extend(ends, costs, set, load, node) {
                    let larger = set | 1 << node;
                    (ends[larger], costs[larger * count + node]) = (ends[larger] | 1 << node, cost);
                }
            }
        }
        let last = members(ends[all] as usize)
            .map(|node| (costs[all * count + node], node))
            .min();
        let Some((cost, mut node)) = last else {
            return Ok(None);
        };
        let (mut set, mut arcs) = (all, heapless::Vec::<u32, MOST_NODES>::new());
        while set != 0 {
            set ^= 1 << node;
            let (_, tail) =
                extend(ends, costs, set, load_after(set), node).expect("it was found so");
            arcs.extend([steps.arcs[tail][node]]);
            node = tail;
        }
        self.cheapest.plant(&self.digraph);
        (arcs.iter().rev()).for_each(|&arc| self.cheapest.attach(&self.digraph, arc as usize));
        Ok(Some(cost.into()))
    }
}
