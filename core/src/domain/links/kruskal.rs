//! The cheapest spanning tree of the open links, in integers.

use super::compact::{Compact, Run, cheapest_forest};
use super::sweep::{Packing, Visitor, sweep};
use super::{LinkDomain, Open};
use crate::Costs;
use crate::dual::Prices;
use crate::meter::{Meter, Pass};
use crate::target::IS_DEVICE;
use crate::union_find::UnionFind;
use crate::wide::{lowered, product, raised};

const PREFETCHED: usize = 128;

struct Kruskal<'s, 'a> {
    links: &'s [Open],
    packing: Packing,
    sets: &'s mut UnionFind<'a>,
    missing: usize,
}

impl Visitor for Kruskal<'_, '_> {
    #[inline]
    fn wanted(&self) -> usize {
        self.missing
    }

    #[inline]
    fn is_useful(&mut self, entry: i64) -> bool {
        !self
            .sets
            .connects(self.links[self.packing.position(entry)].ends)
    }

    #[inline]
    fn visit(&mut self, entry: i64) -> bool {
        let joins = self
            .sets
            .union(self.links[self.packing.position(entry)].ends);
        self.missing -= usize::from(joins);
        joins
    }
}

impl LinkDomain<'_> {
    /// Finds the cheapest tree and its totals, and returns a bound on every tree's price: this
    /// tree's own, less what rounding the keys down has lost.
    pub(super) fn kruskal(
        &mut self,
        prices: &Prices<'_>,
        totals: &mut [i64],
        meter: &mut Meter<'_>,
    ) -> Pass<Option<i128>> {
        meter.stats.trees += 1;
        (self.packing.base, self.packing.shift) = (0, 0);
        if let Some(compact) = self.compact.get_mut()
            && Compact::fits(self.open, self.parts)
            && let Some(narrow) = prices.narrow()
        {
            meter.charge(self.open * (100 + 5 * totals.len()));
            let links = &self.links[..self.open];
            if !compact.is_loaded {
                compact.load(&self.problem.graph, links);
            }
            totals.copy_from_slice(self.taken_totals);
            let run = Run {
                prices: narrow,
                links,
                parts: self.parts,
                packing: self.packing,
                entries: &mut self.entries[..self.open],
                totals,
            };
            self.tree_size = cheapest_forest(compact, run);
            return Ok((self.tree_size + 1 == self.parts).then(|| prices.of_totals(totals)));
        }
        self.price(prices, meter)?;
        self.scratch.reset(self.parts);
        let mut visitor = Kruskal {
            links: &self.links[..self.open],
            packing: self.packing,
            sets: &mut self.scratch,
            missing: self.parts - 1,
        };
        self.tree_size = sweep(&mut self.entries[..self.open], &mut visitor, meter)?;
        if self.tree_size + 1 < self.parts {
            return Ok(None);
        }

        meter.charge(self.tree_size * (30 + 8 * totals.len()));
        totals.copy_from_slice(self.taken_totals);
        let mut keys = 0;
        for (done, &entry) in self.entries[..self.tree_size].iter().enumerate() {
            meter.poll(done)?;
            if !IS_DEVICE && done.is_multiple_of(PREFETCHED) {
                self.prefetch_costs(done);
            }
            keys += self.packing.key(entry);
            let link = self.links[self.packing.position(entry)].link as usize;
            self.problem.graph.add_costs(link, 1, totals);
        }
        let Packing { base, shift, .. } = self.packing;
        let open_cost = raised(keys.into(), shift) + product(self.tree_size as i64, base);
        Ok(Some(prices.of_totals(self.taken_totals) + open_cost))
    }

    /// Reads a cost of each of the next tree links. In so short a loop, their cache misses overlap.
    fn prefetch_costs(&self, first: usize) {
        let entries = self.entries[first..self.tree_size].iter().take(PREFETCHED);
        let links = entries.map(|&entry| self.links[self.packing.position(entry)].link as usize);
        core::hint::black_box(links.fold(0, |all, link| all ^ self.problem.graph.cost(link, 0)));
    }

    fn price(&mut self, prices: &Prices<'_>, meter: &mut Meter<'_>) -> Pass {
        let graph = &self.problem.graph;
        let (links, entries) = (&self.links[..self.open], &mut self.entries[..self.open]);
        meter.charge(links.len() * (20 + 5 * graph.scenarios()));
        match (prices.narrow(), graph.costs()) {
            (Some(prices), Costs::U16(all)) => {
                price_narrow(all, prices, links, self.packing, entries, meter)
            }
            (Some(prices), Costs::I32(all)) => {
                price_narrow(all, prices, links, self.packing, entries, meter)
            }
            _ => {
                // Every tree has as many links, so only the differences need to fit a key.
                meter.charge(links.len() * 60 * graph.scenarios());
                let (mut least, mut greatest) = (i128::MAX, i128::MIN);
                for (done, open) in links.iter().enumerate() {
                    meter.poll(done)?;
                    let price = prices.of_link(graph, open.link as usize);
                    (least, greatest) = (least.min(price), greatest.max(price));
                }
                if !links.is_empty() {
                    let bits = i128::BITS - (greatest - least).leading_zeros();
                    self.packing.base = least;
                    self.packing.shift = (bits + self.packing.position_bits()).saturating_sub(62);
                }
                for (position, (entry, open)) in entries.iter_mut().zip(links).enumerate() {
                    meter.poll(position)?;
                    let key = lowered(
                        prices.of_link(graph, open.link as usize) - least,
                        self.packing.shift,
                    );
                    *entry = self.packing.pack(key as i64, position);
                }
                Ok(())
            }
        }
    }
}

#[inline]
fn price_narrow<C: Copy + Into<i32>>(
    all: &[C],
    prices: &[i32],
    links: &[Open],
    packing: Packing,
    entries: &mut [i64],
    meter: &Meter<'_>,
) -> Pass {
    for (position, (entry, open)) in entries.iter_mut().zip(links).enumerate() {
        meter.poll(position)?;
        let costs = &all[open.link as usize * prices.len()..][..prices.len()];
        let terms = prices.iter().zip(costs);
        let price = terms
            .map(|(&price, &cost)| i64::from(price) * i64::from(cost.into()))
            .sum();
        *entry = packing.pack(price, position);
    }
    Ok(())
}
