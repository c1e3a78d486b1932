//! A bound on path costs from how many nodes fit at each depth under a limit on children.
//!
//! Split each link's price into the least price of all and the rest. An allowed tree pays the least
//! price for each hop of each node's traffic, and has no fewer hops than if every layer were full.
//! For the rest it pays at least what the shortest paths do. So the shortest paths at the lowered
//! prices, plus that constant, are a relaxation too, and their detours fix arcs as before.

use super::RootedDomain;
use crate::digraph::Digraph;
use crate::meter::{Meter, Pass};
use crate::wide::product;

/// The fewest hops, each times its traffic, that an allowed tree can have.
fn least_hops(digraph: &Digraph<'_>) -> i64 {
    let (mut layer, mut children, mut left) = (0, 1, 0);
    let (mut hops, mut least_traffic) = (0, i64::MAX);
    for node in 0..digraph.nodes {
        if digraph.is_root(node) {
            layer += digraph.child_limit(node);
        } else {
            children = children.max(digraph.child_limit(node));
            least_traffic = least_traffic.min(digraph.traffic(node));
            (hops, left) = (hops + digraph.traffic(node), left + 1);
        }
    }
    // Each node that a layer has no room for takes one more hop.
    while (1..left).contains(&layer) {
        left -= layer;
        hops += least_traffic * left as i64;
        layer = layer.saturating_mul(children);
    }
    hops
}

impl RootedDomain<'_> {
    /// Given the shortest paths and their `cost`, moves to the lowered prices if those bound better.
    pub(super) fn count_hops(&mut self, cost: i128, meter: &mut Meter<'_>) -> Pass<Option<i128>> {
        let (digraph, tree) = (&self.digraph, &self.cheapest);
        meter.charge(60 * digraph.nodes);
        let hops = |(node, _)| digraph.traffic(node) * i64::from(tree.depth[node]);
        let least_hops = least_hops(digraph);
        if tree.arcs().map(hops).sum::<i64>() >= least_hops {
            return Ok(Some(cost));
        }
        let least = self.choices.links().map(|link| self.prices[link]).min();
        let least = least.unwrap_or(0);
        let lowered = self.grow_at(-least, meter)?;
        match lowered.map(|rest| rest + product(least, least_hops.into())) {
            Some(counted) if counted < cost => self.grow_at(least, meter),
            counted => Ok(counted),
        }
    }

    fn grow_at(&mut self, change: i64, meter: &mut Meter<'_>) -> Pass<Option<i128>> {
        (self.choices.links()).for_each(|link| self.prices[link] += change);
        self.grow_cheapest(meter)
    }
}
