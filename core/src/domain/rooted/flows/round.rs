//! Rounding the ascent's mean solution to a tree, which local search then mends and improves.

use super::ascent::Ascent;
use super::grow::Growth;
use crate::bits;
use crate::digraph::{Digraph, Sizes};
use crate::domain::rooted::RootedDomain;
use crate::domain::rooted::anneal::Annealer;
use crate::incumbents::Incumbents;
use crate::memory::Arena;
use crate::meter::Meter;

/// Local search puts in the arcs that have this much usage in some layer.
const LIKELY_USAGE: f32 = 0.05;
/// The work that all this gets, as a part of the ascent's.
const SHARE: f64 = 0.15;

pub(super) struct Rounding<'a> {
    growth: Growth<'a>,
    annealer: Annealer<'a>,
    likely: &'a mut [u32],
    likely_count: usize,
    is_likely: &'a mut [u64],
    /// The work that it may still take.
    credit: f64,
}

impl<'a> Rounding<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, digraph: &Digraph<'_>) -> Self {
        Self {
            growth: Growth::new(arena, Sizes::of(digraph)),
            annealer: Annealer::new(arena, &digraph.problem),
            likely: arena.take(2 * digraph.links),
            likely_count: 0,
            is_likely: arena.take(bits::words_for(2 * digraph.links)),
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

    /// Rounds the usage of the working layer arcs, if it has the credit.
    pub(super) fn begin(
        &mut self,
        ascent: &Ascent<'_>,
        base: &mut RootedDomain<'_>,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) {
        if self.credit <= 0.0 {
            return;
        }
        let (layers, unit) = (&ascent.working, ascent.scenarios.unit);
        let work = 300 * layers.arcs().len() + 20 * base.digraph.links;
        meter.charge(work);
        self.credit -= work as f64;
        self.growth.grow(layers, ascent.scenarios.prices, base);
        self.is_likely.fill(0);
        for layer_arc in layers.arcs().iter().filter(|way| way.usage > LIKELY_USAGE) {
            bits::insert(self.is_likely, layer_arc.arc as usize);
        }
        self.likely_count = 0;
        for arc in bits::ones(self.is_likely) {
            self.likely[self.likely_count] = arc as u32;
            self.likely_count += 1;
        }
        let guide = (
            &self.likely[..self.likely_count],
            unit * incumbents.objective.mass as f64,
        );
        (self.annealer).begin_polish(&base.scratch, guide, &base.digraph, incumbents);
    }

    /// One step of local search; false if it has nothing to do.
    pub(super) fn polish(
        &mut self,
        base: &mut RootedDomain<'_>,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) -> bool {
        if !self.annealer.has_tree {
            return false;
        }
        let (likely, before) = (&self.likely[..self.likely_count], meter.stats.work);
        (self.annealer).polish(likely, &base.digraph, &mut base.scratch, incumbents, meter);
        self.credit -= (meter.stats.work - before) as f64;
        true
    }
}
