//! The bound in integers over all open links, what it fixes, and the links to work with next.
//!
//! No allowed tree of the domain has an excess in any row, so with multipliers that are not negative
//! its price is at least its cost in the Lagrangian, and that is at least the minimum spanning
//! tree's. Reduced-cost fixing holds for those costs as it does for prices.

use super::{DegreeDomain, is_leaf, limit_of};
use crate::bits;
use crate::domain::roles::BoundRequest;
use crate::domain::rooted::branch::consider;
use crate::memory::Arena;
use crate::meter::{Meter, Pass};
use crate::target::Index;
use crate::trace::Reason;

/// The bits that a price leaves free for the multipliers. It is then under two to the power of 56.
pub(super) const HEADROOM: u32 = 4;
/// No multiplier is greater, and the blossoms add no more to a link, which only lowers the bound.
const GREATEST: i64 = 1 << 56;
/// A leaf's multiplier outweighs all that, so the cheapest tree passes through a leaf only if it must.
const OF_LEAF: i64 = 1 << 60;
/// Each node brings so many of its cheapest links outside the tree into the working ones.
const CHEAPEST: usize = 4;
const LEAST_USAGE: f32 = 1e-3;

pub(super) struct Candidates<'a> {
    /// By node: reduced costs and their links, from the least.
    cheapest: &'a mut [[[i64; 2]; CHEAPEST]],
    multipliers: &'a mut [i64],
}

impl<'a> Candidates<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, nodes: usize) -> Self {
        Self {
            cheapest: arena.take(nodes),
            multipliers: arena.take(nodes),
        }
    }
}

impl DegreeDomain<'_> {
    /// Bounds and reduces the domain, and gives the ascent its next links. Returns the slack, measured
    /// like dual values, or `None` if no tree within the cutoff is left.
    pub(super) fn prove(
        &mut self,
        node: &mut BoundRequest<'_, '_>,
        meter: &mut Meter<'_>,
    ) -> Pass<Option<f64>> {
        let objective = &node.incumbents.objective;
        (node.prices).set(objective, node.order, self.ascent.scenarios.centre);
        self.base.price_links(node.prices, meter)?;
        let shift = self.base.shift;
        let scale =
            objective.mass as f64 / node.prices.as_value(1 << shift) * self.ascent.scenarios.unit;
        let constant = self.add_multipliers(scale);
        meter.charge(200 * self.base.digraph.listed_links() + 500 * self.base.digraph.nodes);
        let Some(cost) = self
            .base
            .grow_cheapest(meter)?
            .filter(|_| self.has_no_relaying_leaf())
        else {
            return Ok(None);
        };
        let cost = (cost + constant) << shift;
        node.cost = Some(cost);
        // A tree that is allowed may well meet the bound.
        consider(&self.base.digraph, &mut self.base.cheapest, node);
        let slack = (node.prices).slack(&node.incumbents.objective, node.order, cost, node.cutoff);
        if slack < 0 {
            return Ok(None);
        }
        let measured = node.prices.as_value(slack) / node.incumbents.objective.mass as f64;
        let slack = i64::try_from(slack >> shift).unwrap_or(i64::MAX);
        self.drop_and_choose(slack, meter)?;
        self.take_irreplaceable(slack, meter);
        if !self.fill_dear_nodes(slack, meter) || self.base.propagate_rules(meter)?.is_err() {
            return Ok(None);
        }
        let has_trees = self.ascent.working.assign(self.link_set, &mut self.base);
        Ok(has_trees.then_some(measured))
    }

    /// Turns the prices into the Lagrangian's costs, and returns its constant.
    fn add_multipliers(&mut self, scale: f64) -> i128 {
        let (base, multipliers) = (&mut self.base, &mut *self.candidates.multipliers);
        let whole = |amount: f32| ((f64::from(amount) * scale) as i64).clamp(0, GREATEST);
        let mut constant = 0;
        for (row, links) in self
            .ascent
            .blossoms
            .iter()
            .filter(|(row, _)| row.centre > 0.0)
        {
            let multiplier = whole(row.centre);
            constant -= i128::from(multiplier) * i128::from(row.limit);
            for &link in links
                .iter()
                .filter(|&&link| base.choices.has_link(link as usize))
            {
                let price = &mut base.prices[link as usize];
                *price = (2 * GREATEST).min(*price + multiplier);
            }
        }
        for (node, multiplier) in multipliers.iter_mut().enumerate() {
            *multiplier = match is_leaf(&base.digraph, node) {
                true => OF_LEAF,
                false => whole(self.ascent.centre[node]),
            };
            constant -= i128::from(*multiplier) * limit_of(&base.digraph, node) as i128;
        }
        let ends = base.digraph.problem.graph.ends();
        base.choices.links().for_each(|link| {
            let [a, b] = ends[link].map(|end| multipliers[end as usize]);
            base.prices[link] += a + b;
        });
        constant
    }

    fn has_no_relaying_leaf(&self) -> bool {
        let (digraph, tree) = (&self.base.digraph, &self.base.cheapest);
        (0..digraph.nodes).all(|node| tree.children[node] == 0 || !is_leaf(digraph, node))
    }

    /// Drops the links whose reduced cost is over the slack, and writes the next working ones.
    fn drop_and_choose(&mut self, slack: i64, meter: &Meter<'_>) -> Pass {
        let (cheapest, ends) = (
            &mut *self.candidates.cheapest,
            self.base.digraph.problem.graph.ends(),
        );
        cheapest.fill([[i64::MAX; 2]; CHEAPEST]);
        (self.base).for_each_reduced_cost(meter, |choices, link, reduced_cost| {
            let Some(reduced_cost) = reduced_cost.filter(|&cost| cost <= slack) else {
                return choices.drop_link(link, meter.because(Reason::DegreeBound));
            };
            for end in ends[link] {
                let own = &mut cheapest[end as usize];
                if reduced_cost < own[CHEAPEST - 1][0] {
                    own[CHEAPEST - 1] = [reduced_cost, link as i64];
                    crate::sort::insertion_sort_by(own, |one, other| one[0] < other[0]);
                }
            }
        })?;
        let working = &self.ascent.working;
        self.link_set.fill(0);
        self.base.cheapest.write_links(self.link_set);
        let is_used = |(_, usage): &(_, &f32)| **usage > LEAST_USAGE;
        let used = working.ways().iter().zip(&*working.usage).filter(is_used);
        let cheap = cheapest.as_flattened().iter().filter(|it| it[0] < i64::MAX);
        // The tree and the cheap links always fit.
        let room = self
            .order
            .len()
            .saturating_sub((CHEAPEST + 1) * self.room.len());
        let used = used.take(if self.order.len() == ends.len() {
            usize::MAX
        } else {
            room
        });
        (used
            .map(|(way, _)| way.link as usize)
            .chain(cheap.map(|it| it[1] as usize)))
        .for_each(|link| bits::insert(self.link_set, link));
        Ok(())
    }

    /// A tree pays a node's multiplier for each link that the node lacks of its limit. Where that is
    /// over the slack, the node needs them all. False if it has too few left.
    fn fill_dear_nodes(&mut self, slack: i64, meter: &Meter<'_>) -> bool {
        let (digraph, choices) = (&self.base.digraph, &mut self.base.choices);
        for node in (0..digraph.nodes).filter(|&node| self.candidates.multipliers[node] > slack) {
            let links = || digraph.arcs_from(node).map(|arc| arc / 2);
            let open = links().filter(|&link| choices.has_link(link)).count();
            if open < limit_of(digraph, node) {
                return false;
            }
            for link in links().filter(|_| open == limit_of(digraph, node)) {
                if choices.has_link(link) && !bits::contains(choices.required, link) {
                    choices.take_link(link, meter.because(Reason::DegreeBound));
                }
            }
        }
        true
    }

    /// Takes each link of the tree that no other can replace within the slack. The cheapest tree that
    /// lacks a link has one exchange, so if that costs too much, so does every such tree.
    fn take_irreplaceable(&mut self, slack: i64, meter: &Meter<'_>) {
        let base = &mut self.base;
        let (digraph, tree, mut count) = (&base.digraph, &base.cheapest, 0);
        for link in base
            .choices
            .links()
            .filter(|&link| !tree.has_link(digraph, link))
        {
            let Some(place) = self.order.get_mut(count) else {
                return;
            };
            (*place, count) = (link as u64, count + 1);
        }
        let outside = &mut self.order[..count];
        outside.sort_unstable_by_key(|&link| base.prices[link as usize]);
        // The cheapest link whose cycle covers a link of the tree is its replacement. Covered links
        // are contracted, each part under its topmost node.
        let (covered, is_replaceable) = (&mut base.parts, &mut *self.room);
        covered.join_roots(&digraph.problem);
        is_replaceable.fill(0);
        for &link in &*outside {
            let ends = digraph.problem.graph.ends()[link as usize];
            let [mut low, mut high] = ends.map(|end| covered.find(end));
            while low != high {
                if tree.depth[low as usize] < tree.depth[high as usize] {
                    (low, high) = (high, low);
                }
                let up = tree.up[low as usize] as usize;
                let reduced_cost = base.prices[link as usize] - base.prices[up / 2];
                is_replaceable[low as usize] = i32::from(reduced_cost <= slack);
                let above = covered.find(digraph.tail(up) as Index);
                covered.hang(low, above);
                low = above;
            }
        }
        for (node, arc) in tree.arcs() {
            if is_replaceable[node] == 0 && !bits::contains(base.choices.required, arc / 2) {
                (base.choices).take_link(arc / 2, meter.because(Reason::DegreeBound));
            }
        }
    }
}
