//! A primal heuristic for the last step of balancing, which is number partitioning. It proves nothing.
//!
//! A trial takes the cheapest tree at prices that are blurred and that favour the best tree's links.
//! It deals that tree's cheapest exchanges into two halves, lists the cheapest sets of each, and
//! joins them. That looks at billions of nearby trees in milliseconds.

use super::exchanges::{MOST_EXCHANGES, Sorted};
use super::{Listing, Matching};
use crate::domain::links::rooting::Rooting;
use crate::domain::links::sweep::Packing;
use crate::domain::links::{LinkDomain, Open, anneal, write_taken};
use crate::domain::roles::{DualSolution, Listed};
use crate::incumbents::Incumbents;
use crate::memory::Arena;
use crate::meter::Meter;
use crate::random::Random;
use crate::sort::{partition, sort_integers};
use crate::target::Index;
use crate::union_find::UnionFind;
use crate::{Graph, bits};

/// A larger neighbourhood is left to annealing.
const MOST_LINKS: usize = 4096;
/// Prices are scaled so that the best tree's distance from the bound is this, and then clipped.
const GAP: f32 = (1 << 20) as f32;
const MOST_KEY: i64 = 1 << 46;
/// As parts of the gap: what comes off the price of the best tree's links, and the most noise.
const FAVOUR: f32 = 0.06;
const BLUR: f32 = 0.03;
/// Trials get this many times the work of annealing.
const LEAD: u64 = 7;

pub(in crate::domain::links) struct Balancer<'a> {
    listing: Listing<'a>,
    /// A copy of the neighbourhood's open links, and the parts that they join.
    links: &'a mut [Open],
    count: usize,
    parts: usize,
    /// The links that all its trees have, and their totals.
    common: &'a mut [u64],
    common_totals: &'a mut [i64],
    /// No tree of the neighbourhood is cheaper at the centre than one with these totals.
    cheapest_totals: &'a mut [i64],
    /// Each link's price and position, with the trial's tree first.
    entries: &'a mut [i64],
    packing: Packing,
    forest: UnionFind<'a>,
    rooting: Rooting<'a>,
    numbers: &'a mut [Index],
    /// The dearest exchange to list, as a part of the gap, and the dearest set, in such exchanges.
    reach: f32,
    depth: f32,
    /// The wanted length of a half, which grows with each trial.
    length: usize,
    is_joining: bool,
    /// The work that annealing has not yet had its share of.
    lead: u64,
    random: Random,
}

impl<'a> Balancer<'a> {
    pub(in crate::domain::links) fn new(arena: &mut Arena<'a>, graph: &Graph<'_>) -> Self {
        let links = graph.links().min(MOST_LINKS);
        Self {
            listing: Listing::new(arena, graph),
            links: arena.take(links),
            count: 0,
            parts: 0,
            common: arena.take(bits::words_for(graph.links())),
            common_totals: arena.take(graph.scenarios()),
            cheapest_totals: arena.take(graph.scenarios()),
            entries: arena.take(links),
            packing: Packing::new(links),
            forest: UnionFind::new(arena, links + 1),
            rooting: Rooting::new(arena, links + 1),
            numbers: arena.take(links),
            reach: 0.5,
            depth: 1.0,
            length: 1024,
            is_joining: false,
            lead: 0,
            random: Random::new(),
        }
    }

    pub(in crate::domain::links) fn unload(&mut self) {
        (self.count, self.is_joining) = (0, false);
    }

    /// Takes a step, unless it is the turn of annealing, which can go where trials do not.
    pub(in crate::domain::links) fn takes_step(
        &mut self,
        graph: &Graph<'_>,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) -> bool {
        let Some(incumbent) = incumbents.incumbent().filter(|_| self.count > 0) else {
            return false;
        };
        // Under a choice of order, the cuts suit only one of the orders.
        let lead = if incumbents.objective.is_convex() {
            LEAD
        } else {
            1
        };
        let turn = lead * anneal::step_work(graph);
        if self.lead >= turn {
            self.lead -= turn;
            return false;
        }
        let start = meter.stats.work;
        if self.is_joining {
            self.is_joining = self.listing.join(incumbent - 1, meter) == Listed::Partly;
            while let Some(matching) = self.listing.next_candidate(graph, incumbents, meter) {
                meter.charge(50 * self.count);
                self.consider(&matching, incumbents);
            }
        } else {
            self.is_joining = self.begin_trial(graph, incumbent - 1, incumbents, meter);
        }
        self.lead += meter.stats.work - start;
        true
    }

    /// Fills the halves; false if there were too many exchanges. Steers the next trial's sizes.
    fn begin_trial(
        &mut self,
        graph: &Graph<'_>,
        cutoff: i128,
        incumbents: &Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) -> bool {
        let gap = self.listing.cuts.slack(0, self.cheapest_totals, cutoff);
        let best = incumbents.tree(0).map_or(&[][..], |tree| tree.links);
        self.find_tree(graph, best, gap, meter);
        if !self.gather(meter) {
            return false;
        }
        let listing = &mut self.listing;
        listing.begin(graph, meter);
        let dearest = listing.exchanges.slack().unwrap_or(0);
        let slack = (f32::from(dearest) * self.depth) as u16;
        let mut is_cut_short = false;
        for exchange in 0..listing.exchanges.len() {
            let own = listing.exchanges.all()[exchange];
            let half = usize::from(own.numbers[1] % 2);
            if own.reduced_cost <= slack {
                is_cut_short |= listing.halves[half].len() >= self.length
                    || !listing.add(half, exchange, slack, meter);
            }
        }
        self.depth = (self.depth * if is_cut_short { 0.9 } else { 1.1 }).clamp(0.1, 7.0);
        self.length = (self.length + self.length / 4).min(listing.halves[0].capacity());
        true
    }

    /// Kruskal's algorithm. A link that is in the set `best` is favoured.
    fn find_tree(&mut self, graph: &Graph<'_>, best: &[u64], gap: i128, meter: &mut Meter<'_>) {
        meter.charge(self.count * (300 + 10 * graph.scenarios()));
        let (links, entries, packing) = (
            &self.links[..self.count],
            &mut self.entries[..self.count],
            self.packing,
        );
        let cuts = &self.listing.cuts;
        let (origin, scale) = (
            cuts.price(graph, links[0].link as usize),
            f64::from(GAP) / gap.max(1) as f64,
        );
        for (position, (entry, open)) in entries.iter_mut().zip(links).enumerate() {
            let favour = if bits::contains(best, open.link as usize) {
                FAVOUR
            } else {
                0.0
            };
            let blur = BLUR * (self.random.next() as f32 / u32::MAX as f32);
            let price = (cuts.price(graph, open.link as usize) - origin) as f64 * scale;
            let key = (price as i64).clamp(-MOST_KEY, MOST_KEY) + (GAP * (blur - favour)) as i64;
            *entry = packing.pack(key, position);
        }
        sort_integers(entries);
        self.forest.reset(self.parts);
        let size = partition(entries, |entry| {
            self.forest.union(links[packing.position(entry)].ends)
        });
        let link = |rank: Index| links[packing.position(entries[rank as usize])];
        self.rooting
            .hang(self.parts, 0..size as Index, |rank| link(rank).ends);
        self.listing.totals.copy_from_slice(self.common_totals);
        for rank in 0..size as Index {
            graph.add_costs(link(rank).link as usize, 1, self.listing.totals);
        }
    }

    fn gather(&mut self, meter: &mut Meter<'_>) -> bool {
        let (tree, outside) = self.entries[..self.count].split_at(self.parts - 1);
        let sorted = Sorted {
            links: self.links,
            packing: self.packing,
            tree,
            rooting: &self.rooting,
        };
        let exchanges = &mut self.listing.exchanges;
        exchanges.gather(
            &sorted,
            outside,
            (GAP * self.reach) as i64,
            self.numbers,
            meter,
        );
        let fits = exchanges.slack().is_some();
        let factor = if !fits {
            0.85
        } else if exchanges.len() < MOST_EXCHANGES * 3 / 4 {
            1.1
        } else {
            1.0
        };
        self.reach = (self.reach * factor).clamp(1e-4, 2.0);
        fits
    }

    fn consider(&mut self, matching: &Matching, incumbents: &mut Incumbents<'_>) {
        let (links, packing, size) = (&*self.links, self.packing, self.parts - 1);
        let chosen = self.entries[..self.count]
            .iter()
            .enumerate()
            .filter_map(|(rank, &entry)| {
                let open = links[packing.position(entry)];
                let is_moved = matching
                    .iter()
                    .any(|made| [made.entering, made.leaving].contains(&open.link));
                (is_moved != (rank < size)).then_some(open)
            });
        // A link that is in two exchanges is moved once, and leaves the totals wrong.
        let is_matching = matching.iter().enumerate().all(|(at, one)| {
            matching[..at]
                .iter()
                .all(|other| one.entering != other.entering && one.leaving != other.leaving)
        });
        self.forest.reset(self.parts);
        if is_matching && chosen.clone().all(|open| self.forest.union(open.ends)) {
            incumbents.consider(self.listing.candidate, &|set| {
                set.copy_from_slice(self.common);
                chosen
                    .clone()
                    .for_each(|open| bits::insert(set, open.link as usize));
            });
        }
    }
}

impl LinkDomain<'_> {
    /// Copies the open links, among which the relaxation has found its optimum.
    pub(in crate::domain::links) fn load_balancer(
        &mut self,
        solution: DualSolution<'_, '_>,
        meter: &mut Meter<'_>,
    ) {
        let Some(balancer) = self.balancer.get_mut() else {
            return;
        };
        balancer.unload();
        if self.open > balancer.links.len() {
            return;
        }
        balancer.cheapest_totals.copy_from_slice(solution.totals);
        balancer.listing.cuts.choose(solution, meter);
        (balancer.count, balancer.parts) = (self.open, self.parts);
        balancer.links[..self.open].copy_from_slice(&self.links[..self.open]);
        balancer.common_totals.copy_from_slice(self.taken_totals);
        balancer.common.fill(0);
        write_taken(&self.taken[..self.taken_count], balancer.common);
    }
}
