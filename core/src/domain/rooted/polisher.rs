//! Local search from a tree that a strong bound has rounded, on the arcs that its ascent works with.

use super::RootedDomain;
use super::anneal::Annealer;
use super::scenarios::Scenarios;
use crate::bits;
use crate::digraph::{Adjacency, Digraph};
use crate::incumbents::Incumbents;
use crate::memory::Arena;
use crate::meter::Meter;

/// Local search puts in the arcs that have this much usage.
const LIKELY_USAGE: f32 = 0.05;
/// The work that rounding and this get, as a part of the ascent's.
const SHARE: f64 = 0.15;

pub(super) struct Polisher<'a> {
    annealer: Annealer<'a>,
    adjacency: Adjacency<'a>,
    likely: &'a mut [u32],
    likely_count: usize,
    /// Scratch, for arcs and for links.
    sets: [&'a mut [u64]; 2],
    /// The work that it may still take.
    credit: f64,
}

impl<'a> Polisher<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, digraph: &Digraph<'_>) -> Self {
        let links = digraph.links;
        Self {
            annealer: Annealer::new(arena, &digraph.problem),
            adjacency: Adjacency::new(arena, digraph.nodes, links),
            likely: arena.take(2 * links),
            likely_count: 0,
            sets: [2 * links, links].map(|count| arena.take(bits::words_for(count))),
            credit: 0.0,
        }
    }

    pub(super) fn stop(&mut self) {
        (self.annealer.has_tree, self.credit) = (false, 0.0);
    }

    /// Takes its share of the `work` that the ascent has done.
    pub(super) fn earn(&mut self, work: usize) {
        self.credit += SHARE * work as f64;
    }

    /// Whether there is credit for a rounding. If so, its `work` is charged.
    pub(super) fn affords(&mut self, work: usize, meter: &mut Meter<'_>) -> bool {
        let affords = self.credit > 0.0;
        if affords {
            meter.charge(work);
            self.credit -= work as f64;
        }
        affords
    }

    /// Starts from the scratch tree. `working` has arcs with their usage.
    pub(super) fn begin(
        &mut self,
        working: impl Iterator<Item = (usize, f32)>,
        scenarios: &Scenarios<'_>,
        base: &mut RootedDomain<'a>,
        incumbents: &mut Incumbents<'_>,
    ) {
        let [likely, links] = &mut self.sets;
        likely.fill(0);
        links.fill(0);
        base.scratch.write_links(links);
        for (arc, usage) in working {
            bits::insert(links, arc / 2);
            if usage > LIKELY_USAGE {
                bits::insert(likely, arc);
            }
        }
        (self.adjacency).assign(base.digraph.tails, || bits::ones(links));
        self.likely_count = 0;
        for arc in bits::ones(likely) {
            self.likely[self.likely_count] = arc as u32;
            self.likely_count += 1;
        }
        let typical = scenarios.unit * incumbents.objective.mass as f64;
        let guide = (&self.likely[..self.likely_count], typical);
        base.digraph.with(Some(&mut self.adjacency), |digraph| {
            (self.annealer).begin_polish(&base.scratch, guide, digraph, incumbents);
        });
    }

    /// One step of local search; false if it has nothing to do.
    pub(super) fn polish(
        &mut self,
        base: &mut RootedDomain<'a>,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) -> bool {
        if !self.annealer.has_tree {
            return false;
        }
        let (likely, before) = (&self.likely[..self.likely_count], meter.stats.work);
        base.digraph.with(Some(&mut self.adjacency), |digraph| {
            (self.annealer).polish(likely, digraph, &mut base.scratch, incumbents, meter);
        });
        self.credit -= (meter.stats.work - before) as f64;
        true
    }
}
