//! A limit on the links that are not in the present tree.

use super::penalty::{Penalty, over};
use super::rows::{LinearRows, Rows};
use super::{Handler, Propagation};
use crate::digraph::{Digraph, Exchange, LayerArc, RootedTree, Sizes};
use crate::meter::{Meter, Pass};
use crate::target::Index;
use crate::trace::Reason;
use crate::{Instance, Violation, bits};

pub(crate) struct MaxChanges(pub(super) u32);

impl Handler for MaxChanges {
    fn check_tree(&self, _: &Instance<'_>, tree: &RootedTree<'_>) -> Result<(), Violation> {
        if tree.changes > self.0 as usize {
            Err(Violation::Changes)
        } else {
            Ok(())
        }
    }

    fn can_bind(&self, problem: &Instance<'_>) -> bool {
        problem.can_exceed(self.0 as usize)
    }

    /// The implied and the old links join the nodes into parts, and it takes a new link to join
    /// two parts. If those and the implied new links use up the limit, none is left for a link
    /// whose ends are in one part.
    fn propagate(&self, node: Propagation<'_, '_>, meter: &Meter<'_>) -> Pass<bool> {
        let Propagation {
            digraph,
            choices,
            implied,
            parts,
            ..
        } = node;
        let ends = |link: usize| digraph.problem.graph.ends()[link].map(|node| node as Index);
        let mut needed = parts.join_roots(&digraph.problem) - 1;
        for (done, link) in choices.links().enumerate() {
            meter.poll(done)?;
            let is_implied = bits::contains(implied, link);
            if is_implied || !digraph.is_new(link) {
                needed += usize::from(digraph.is_new(link));
                needed -= usize::from(parts.union(ends(link)));
            }
        }
        if needed == digraph.max_changes {
            for link in (0..digraph.links).filter(|&link| digraph.is_new(link)) {
                meter.poll(link)?;
                if !bits::contains(implied, link) && parts.connects(ends(link)) {
                    choices.drop_link(link, meter.because(Reason::Rule));
                }
            }
        }
        Ok(needed <= digraph.max_changes)
    }

    fn blame(&self, digraph: &Digraph<'_>, tree: &RootedTree<'_>, faults: &mut [Index]) {
        if self.check_tree(&digraph.problem, tree).is_err() {
            for (node, arc) in tree.arcs() {
                faults[node] |= Index::from(digraph.is_new(arc / 2));
            }
        }
    }
}

impl Penalty for MaxChanges {
    fn tree_excess(digraph: &Digraph<'_>, tree: &RootedTree<'_>) -> isize {
        over(tree.changes, digraph.max_changes)
    }

    #[inline]
    fn growth(digraph: &Digraph<'_>, tree: &RootedTree<'_>, exchange: Exchange, _: &[u8]) -> isize {
        over(exchange.changes(digraph, tree), digraph.max_changes)
            - Self::tree_excess(digraph, tree)
    }

    fn is_rationed(digraph: &Digraph<'_>, link: usize) -> bool {
        digraph.limits_changes() && digraph.is_new(link)
    }
}

impl LinearRows for MaxChanges {
    fn count(_: Sizes) -> usize {
        1
    }

    fn for_each(rows: &Rows<'_, '_>, mut visit: impl FnMut(usize)) {
        if rows.digraph.limits_changes() {
            visit(0);
        }
    }

    fn constants(rows: &Rows<'_, '_>, mut visit: impl FnMut(usize, i64)) {
        Self::for_each(rows, |row| visit(row, -(rows.digraph.max_changes as i64)));
    }

    #[inline]
    fn coefficients(rows: &Rows<'_, '_>, way: &LayerArc, mut visit: impl FnMut(usize, i64)) {
        if Self::is_rationed(rows.digraph, way.link()) {
            visit(0, 1);
        }
    }
}
