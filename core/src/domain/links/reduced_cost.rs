//! Reduced-cost fixing for a minimum spanning tree: closing every link whose other value costs more
//! than the slack.
//!
//! The cheapest tree that has an outside link is the cheapest tree with that link in place of the
//! dearest on its cycle. The cheapest that lacks a tree link has the cheapest link across its cut
//! instead. Where that exchange costs more than the slack, so does every tree on that side.

use super::rooting::Rooting;
use super::sweep::{Packing, Visitor, sweep};
use super::{LinkDomain, Open};
use crate::bits;
use crate::meter::{Meter, Pass};
use crate::sort::partition;
use crate::target::{Index, NONE};
use crate::trace::Reason;
use crate::union_find::UnionFind;
use crate::wide::lowered;

/// Finds each tree link's cheapest replacement: the first outside link whose cycle covers it.
struct Replacements<'s, 'a> {
    links: &'s [Open],
    tree: &'s [i64],
    packing: Packing,
    rooting: &'s Rooting<'a>,
    /// Covered links are contracted, each part under its topmost node.
    covered: &'s mut UnionFind<'a>,
    uncovered: usize,
    slack: i64,
    /// For each tree link, whether it can be replaced within the slack.
    replaceable: &'s mut [Index],
}

impl Visitor for Replacements<'_, '_> {
    fn wanted(&self) -> usize {
        self.uncovered
    }

    fn is_useful(&mut self, entry: i64) -> bool {
        !self
            .covered
            .connects(self.links[self.packing.position(entry)].ends)
    }

    #[inline]
    fn visit(&mut self, entry: i64) -> bool {
        let [mut low, mut high] = self.links[self.packing.position(entry)]
            .ends
            .map(|end| self.covered.find(end));
        while low != high {
            if self.rooting.seniority[low as usize] > self.rooting.seniority[high as usize] {
                (low, high) = (high, low);
            }
            let rank = self.rooting.up[low as usize] as usize;
            let reduced_cost = self.packing.key(entry) - self.packing.key(self.tree[rank]);
            self.replaceable[rank] = Index::from(reduced_cost <= self.slack);
            let [a, b] = self.links[self.packing.position(self.tree[rank])].ends;
            let above = self.covered.find(a ^ b ^ low);
            self.covered.hang(low, above);
            self.uncovered -= 1;
            low = above;
        }
        false
    }
}

impl LinkDomain<'_> {
    pub(super) fn close_by_reduced_cost(&mut self, slack: i128, meter: &mut Meter<'_>) -> Pass {
        let slack = i64::try_from(lowered(slack, self.packing.shift)).unwrap_or(i64::MAX);
        let survivors = self.sift_outside_links(slack, meter)?;
        self.find_replaceable(survivors, slack, meter)?;

        // Closing moves links, so all are marked first.
        self.fallback = NONE;
        let (packing, links) = (self.packing, &*self.links);
        let variable = |entry: i64| links[packing.position(entry)].variable;
        for (&entry, &replaceable) in self.entries[..self.tree_size].iter().zip(&*self.labels) {
            if replaceable == 0 {
                bits::insert(self.taken_variables, variable(entry) as usize);
            } else if self.fallback == NONE {
                self.fallback = variable(entry);
            }
        }
        for &entry in &self.entries[self.tree_size + survivors..self.open] {
            bits::insert(self.dropped_variables, variable(entry) as usize);
        }
        self.gather_exchanges(survivors, slack, meter);
        for position in (0..self.open).rev() {
            let variable = self.links[position].variable as usize;
            let take = bits::contains(self.taken_variables, variable);
            if take || bits::contains(self.dropped_variables, variable) {
                self.close(position, take, meter.because(Reason::ReducedCost));
            }
        }
        Ok(())
    }

    /// Moves the outside links whose reduced cost is within the slack to just after the tree, and
    /// counts them.
    fn sift_outside_links(&mut self, slack: i64, meter: &mut Meter<'_>) -> Pass<usize> {
        meter.charge(100 * self.open + 100 * self.tree_size);
        let (packing, links) = (self.packing, &*self.links);
        let (tree, outside) = self.entries[..self.open].split_at_mut(self.tree_size);
        let Some(&dearest) = tree.last() else {
            return Ok(0);
        };

        // Kruskal's joins are played again, and each node notes the link that absorbed it. Going
        // up, these only get later, and the last on the way between two nodes is their dearest.
        let (joins, absorbed_by) = (&mut self.scratch, &mut *self.labels);
        joins.reset(self.parts);
        absorbed_by[..self.parts].fill(NONE);
        for (rank, &entry) in tree.iter().enumerate() {
            meter.poll(rank)?;
            let [a, b] = links[packing.position(entry)]
                .ends
                .map(|end| joins.root(end));
            absorbed_by[joins.join(a, b) as usize] = rank as Index;
        }
        let near = partition(outside, |entry| {
            packing.key(entry) - packing.key(dearest) <= slack
        });
        let mut survivors = 0;
        for next in 0..near {
            meter.poll(next)?;
            let [mut a, mut b] = links[packing.position(outside[next])].ends;
            let mut rank = 0;
            while a != b {
                if absorbed_by[a as usize] > absorbed_by[b as usize] {
                    (a, b) = (b, a);
                }
                rank = absorbed_by[a as usize];
                a = joins.parent(a);
            }
            let survives = packing.key(outside[next]) - packing.key(tree[rank as usize]) <= slack;
            outside.swap(survivors, next);
            survivors += usize::from(survives);
        }
        Ok(survivors)
    }

    /// Sets `labels` for each tree link. The other outside links are too dear to replace any.
    fn find_replaceable(&mut self, survivors: usize, slack: i64, meter: &mut Meter<'_>) -> Pass {
        let (packing, links) = (self.packing, &*self.links);
        let (tree, outside) = self.entries.split_at_mut(self.tree_size);
        self.rooting
            .hang(self.parts, 0..tree.len() as Index, |rank| {
                links[packing.position(tree[rank as usize])].ends
            });
        self.scratch.reset(self.parts);
        self.labels[..tree.len()].fill(0);
        let mut replacements = Replacements {
            links,
            tree,
            packing,
            rooting: &self.rooting,
            covered: &mut self.scratch,
            uncovered: tree.len(),
            slack,
            replaceable: self.labels,
        };
        sweep(&mut outside[..survivors], &mut replacements, meter).map(drop)
    }
}
