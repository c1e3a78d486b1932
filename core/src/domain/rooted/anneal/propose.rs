//! Choosing an exchange: at random, or as a repair of a broken limit while no allowed tree is known.

use super::{Annealer, path_excess, subtree_excess};
use crate::bits;
use crate::digraph::{Digraph, Exchange};
use crate::meter::Meter;

/// One look for a broken limit passes at most this many nodes, and stays about this long at one.
const MOST_LOOKS: usize = 1000;
const TRIES_A_FAULT: usize = 16;

impl Annealer<'_> {
    fn any_arc_from(&mut self, digraph: &Digraph<'_>, node: usize) -> usize {
        let mut arcs = digraph.arcs_from(node);
        arcs.nth(self.random.below(arcs.len())).unwrap_or(0)
    }

    /// A node whose parent's subtree has an excess, or that is at or above one whose path has.
    fn find_fault(&mut self, digraph: &Digraph<'_>, meter: &mut Meter<'_>) -> Option<usize> {
        for _ in 0..MOST_LOOKS.min(digraph.nodes) {
            meter.charge(12);
            let mut node = self.cursor;
            let is_crowded = subtree_excess(digraph, &self.tree, node) > 0;
            let is_deep = path_excess(digraph, &self.tree, node) > 0;
            if !(is_crowded || is_deep) || self.random.below(TRIES_A_FAULT) == 0 {
                if (is_crowded || is_deep) && self.weights[node] < u8::MAX {
                    self.weights[node] += 1;
                    self.excess += self.excess_at(digraph, node);
                }
                self.cursor = if node + 1 < digraph.nodes {
                    node + 1
                } else {
                    0
                };
            } else if is_crowded {
                return Some(digraph.head(self.any_arc_from(digraph, node)));
            } else {
                (0..self.random.below(self.tree.depth[node] as usize))
                    .for_each(|_| node = self.tree.parent(digraph, node));
                return Some(node);
            }
        }
        None
    }

    /// Also says whether it is a repair.
    pub(super) fn propose(
        &mut self,
        likely: &[u32],
        digraph: &Digraph<'_>,
        meter: &mut Meter<'_>,
    ) -> Option<(Exchange, bool)> {
        let is_repair = self.temper.is_lost && self.random.below(8) > 0;
        let arc = if is_repair {
            let node = self.find_fault(digraph, meter)?;
            self.any_arc_from(digraph, node) ^ 1
        } else if likely.is_empty() {
            self.random.below(2 * digraph.links)
        } else {
            likely[self.random.below(likely.len())] as usize
        };
        if !bits::contains(digraph.usable, arc) || bits::contains(self.links, arc / 2) {
            return None;
        }
        let (mut climbers, mut sides) = ([digraph.tail(arc), digraph.head(arc)], [0; 2]);
        while climbers[0] != climbers[1] {
            let depths = climbers.map(|node| self.tree.depth[node]);
            let deeper = usize::from(depths[1] > depths[0]);
            if depths[deeper] == 0 {
                break;
            }
            climbers[deeper] = self.tree.parent(digraph, climbers[deeper]);
            sides[deeper] += 1;
        }
        meter.charge(40 * (sides[0] + sides[1]));
        let mut cut = digraph.head(arc);
        // A repair seldom gains from turning a way round, and far up that moves many nodes.
        if sides[1] > 1
            && !digraph.problem.rules.directed
            && self.random.below(if is_repair { 16 } else { 2 }) == 0
        {
            (0..self.random.below(sides[1])).for_each(|_| cut = self.tree.parent(digraph, cut));
        }
        (sides[1] > 0 && !bits::contains(digraph.required, self.tree.up[cut] as usize / 2))
            .then_some((Exchange { arc, cut, sides }, is_repair))
    }
}
