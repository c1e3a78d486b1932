//! The cheapest tree of the open arcs with the limits left out, and what it rules out.
//!
//! Dijkstra's algorithm finds it for paths and Prim's for links; they differ only in their keys.
//! Directed links need Edmonds's.

use super::RootedDomain;
use super::arborescence::CLOSED;
use crate::bits;
use crate::digraph::Choices;
use crate::dual::Prices;
use crate::meter::{Meter, Pass};
use crate::model::graph::{widen, with_costs};
use crate::target::Index;
use crate::trace::Reason;
use crate::wide::{lowered, product};

/// The key of an implied link in Prim's algorithm.
const IMPLIED: i64 = i64::MIN;

impl RootedDomain<'_> {
    /// Prices the open links. Wide prices are rounded down, which keeps every bound true.
    pub(super) fn price_links(&mut self, prices: &Prices<'_>, meter: &mut Meter<'_>) -> Pass {
        let graph = &self.digraph.problem.graph;
        let scenarios = graph.scenarios();
        self.shift = 0;
        if let Some(narrow) = prices.narrow() {
            with_costs!(graph.costs(), all => for (done, link) in self.choices.links().enumerate() {
                meter.poll(done)?;
                meter.charge(30 + 5 * scenarios);
                let terms = all[link * scenarios..][..scenarios].iter().zip(narrow);
                self.prices[link] = terms.map(|(&cost, &price)| widen(cost) * i64::from(price)).sum();
            });
            return Ok(());
        }
        let mut dearest = 1;
        for (done, link) in self.choices.links().enumerate() {
            meter.poll(done)?;
            meter.charge(60 + 60 * scenarios);
            dearest |= prices.of_link(graph, link).abs();
        }
        self.shift = (dearest.ilog2() + 1 + self.headroom).saturating_sub(61);
        for (done, link) in self.choices.links().enumerate() {
            meter.poll(done)?;
            self.prices[link] = lowered(prices.of_link(graph, link), self.shift) as i64;
        }
        Ok(())
    }

    /// Makes `cheapest` the cheapest tree and returns its cost, if the open arcs reach every node.
    pub(super) fn grow_cheapest(&mut self, meter: &mut Meter<'_>) -> Pass<Option<i128>> {
        let (digraph, tree, heap) = (&self.digraph, &mut self.cheapest, &mut self.heap);
        meter.charge(70 * digraph.listed_links() + 300 * digraph.nodes);
        meter.stats.trees += 1;
        let (choices, prices) = (&self.choices, &*self.prices);
        if !digraph.sums_paths()
            && let Some(edmonds) = &mut self.edmonds
        {
            meter.charge(8 * digraph.nodes * digraph.links);
            for (arc, cost) in edmonds.costs.iter_mut().enumerate() {
                *cost = if choices.is_open(arc) {
                    prices[arc / 2]
                } else {
                    CLOSED
                };
            }
            let cost = edmonds.solve_unless(digraph, meter)?;
            if cost.is_some() {
                tree.spread(digraph, |arc| edmonds.has_arc(digraph, arc));
            }
            return Ok(cost.map(i128::from));
        }
        let key = |arc: usize, before: i64| match digraph.sums_paths() {
            true => choices.is_open(arc).then(|| before + prices[arc / 2]),
            false if bits::contains(self.implied, arc / 2) => Some(IMPLIED),
            false => choices.has_link(arc / 2).then(|| prices[arc / 2]),
        };
        let root_key = if digraph.sums_paths() { 0 } else { IMPLIED };
        let spans = tree.grow(digraph, heap, root_key, key, meter)?;
        let costs = tree.arcs().map(|(node, arc)| match digraph.sums_paths() {
            true => product(digraph.traffic(node), heap.keys[node].into()),
            false => prices[arc / 2].into(),
        });
        Ok(spans.then(|| costs.sum()))
    }

    /// A tree with an arc costs at least the least cost and that arc's penalty.
    pub(super) fn drop_dear_arcs(&mut self, slack: i64, meter: &Meter<'_>) -> Pass {
        let Some(edmonds) = &self.edmonds else {
            return self.drop_dear_links(slack, meter);
        };
        for arc in 0..edmonds.costs.len() {
            self.digraph.poll(arc, meter)?;
            if self.choices.is_open(arc) && edmonds.penalty(&self.digraph, arc) > slack {
                self.choices
                    .drop_arc(arc, meter.because(Reason::ReducedCost));
            }
        }
        Ok(())
    }

    /// An arc lengthens the path to its head by its detour, and so the path to every node that
    /// must hang below. No other path can be shorter than it is now.
    pub(super) fn drop_detours(&mut self, slack: i128, meter: &Meter<'_>) -> Pass {
        let (digraph, tree, distances) = (&self.digraph, &self.cheapest, &*self.heap.keys);
        let implied_load = self.scratch.as_scratch().sums;
        implied_load.fill(0);
        for (done, (node, up)) in tree.arcs().rev().enumerate() {
            digraph.poll(done, meter)?;
            let load = implied_load[node] + digraph.traffic(node);
            let mut ways = 0;
            for arc in digraph.arcs_from(node).map(|arc| arc ^ 1) {
                if self.choices.is_open(arc) {
                    let detour =
                        distances[digraph.tail(arc)] + self.prices[arc / 2] - distances[node];
                    debug_assert!(detour >= 0);
                    if product(load, detour.into()) > slack {
                        self.choices
                            .drop_arc(arc, meter.because(Reason::ReducedCost));
                    } else {
                        ways += 1;
                    }
                }
            }
            if ways == 1 {
                implied_load[digraph.tail(up)] += load;
            }
        }
        Ok(())
    }

    fn drop_dear_links(&mut self, slack: i64, meter: &Meter<'_>) -> Pass {
        self.for_each_reduced_cost(meter, |choices, link, reduced_cost| {
            if reduced_cost.is_none_or(|cost| cost > slack) {
                choices.drop_link(link, meter.because(Reason::ReducedCost));
            }
        })
    }

    /// Visits each open link outside Prim's tree with what it adds to the cost, or `None` if it closes
    /// a cycle of implied links. That is its price less that of the dearest link on its cycle that is
    /// not implied, which is the greatest key that Prim's algorithm took between the link's two ends.
    #[inline]
    pub(super) fn for_each_reduced_cost(
        &mut self,
        meter: &Meter<'_>,
        mut visit: impl FnMut(&mut Choices<'_>, usize, Option<i64>),
    ) -> Pass {
        let (digraph, tree, keys) = (&self.digraph, &self.cheapest, &*self.heap.keys);
        let turns = &mut *self.heap.places;
        for (turn, &node) in tree.order.iter().enumerate() {
            turns[node as usize] = turn as Index;
        }
        // The nodes so far whose key is greater than every later one.
        let (peaks, mut count) = (&mut *self.heap.nodes, 0);
        for (done, (node, up)) in tree.arcs().enumerate() {
            digraph.poll(done, meter)?;
            while count > 0 && keys[peaks[count - 1] as usize] <= keys[node] {
                count -= 1;
            }
            peaks[count] = node as Index;
            count += 1;
            for arc in digraph.arcs_from(node).filter(|&arc| arc ^ 1 != up) {
                let (link, turn) = (arc / 2, turns[digraph.head(arc)]);
                if turn < turns[node] && self.choices.has_link(link) {
                    let peak = peaks[..count].partition_point(|&peak| turns[peak as usize] <= turn);
                    let dearest = keys[peaks[peak] as usize];
                    let reduced_cost = (dearest != IMPLIED).then(|| self.prices[link] - dearest);
                    visit(&mut self.choices, link, reduced_cost);
                }
            }
        }
        Ok(())
    }
}
