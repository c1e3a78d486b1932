//! One short cooling from a tree that is nearly right, over the few arcs that are likely to help.

use super::Annealer;
use super::temper::Temper;
use crate::digraph::{Digraph, RootedTree};
use crate::incumbents::Incumbents;
use crate::meter::Meter;
use crate::target::Real;

/// The tries for each likely arc, and the most in one step.
const TRIES_AN_ARC: usize = 20;
const TRIES_A_STEP: usize = 2000;

impl Annealer<'_> {
    /// Takes a tree, which may break limits. `typical` is about what an exchange changes the value by.
    pub(in crate::domain::rooted) fn begin_polish(
        &mut self,
        tree: &RootedTree<'_>,
        (likely, typical): (&[u32], Real),
        digraph: &Digraph<'_>,
        incumbents: &mut Incumbents<'_>,
    ) {
        self.links.fill(0);
        tree.write_links(self.links);
        self.tree.follow(digraph, self.links);
        self.has_tree = self.can_start(digraph);
        if self.has_tree {
            self.measure(digraph, incumbents);
            self.temper = Temper::brief(TRIES_AN_ARC * likely.len(), likely.len(), typical);
            self.report(digraph, incumbents);
        }
    }

    /// One step. It has no tree once the cooling is over.
    pub(in crate::domain::rooted) fn polish(
        &mut self,
        likely: &[u32],
        digraph: &Digraph<'_>,
        scratch: &mut RootedTree<'_>,
        incumbents: &mut Incumbents<'_>,
        meter: &mut Meter<'_>,
    ) {
        for _ in 0..self.temper.tries_left().min(TRIES_A_STEP) {
            self.try_once(likely, digraph, scratch, incumbents, meter);
        }
        self.report(digraph, incumbents);
        self.has_tree = self.temper.tries_left() > 0;
    }
}
