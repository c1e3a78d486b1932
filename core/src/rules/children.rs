//! A limit on a node's children.

use super::penalty::{Penalty, over};
use super::rows::{LinearRows, Rows};
use super::{Handler, Limit, Propagation};
#[cfg(feature = "trace")]
use crate::derivation::{Recorder, Step};
use crate::digraph::{Digraph, Exchange, LayerArc, RootedTree, Sizes};
use crate::meter::{Meter, Pass};
use crate::target::Index;
use crate::trace::Reason;
use crate::{Instance, Violation, bits};

pub(crate) struct MaxChildren<'a>(pub(super) Limit<'a>);

impl Handler for MaxChildren<'_> {
    fn check_tree(&self, _: &Instance<'_>, tree: &RootedTree<'_>) -> Result<(), Violation> {
        let counts = tree.children.iter().map(|&count| count as _);
        let crowded = self.0.exceeded(counts).next();
        crowded.map_or(Ok(()), |node| Err(Violation::Children(node as u32)))
    }

    fn can_bind(&self, problem: &Instance<'_>) -> bool {
        self.0.can_bind(problem)
    }

    /// Every link at a node but one leads to a child, so implied links use up the node's limit.
    fn propagate(&self, node: Propagation<'_, '_>, meter: &Meter<'_>) -> Pass<bool> {
        let Propagation {
            digraph,
            choices,
            implied,
            ..
        } = node;
        for node in 0..digraph.nodes {
            digraph.poll(node, meter)?;
            let is_implied = |arc: &usize| bits::contains(implied, arc / 2);
            let (mut links, mut may_lead_up) = (0, false);
            for arc in digraph.arcs_from(node).filter(is_implied) {
                links += 1;
                may_lead_up |= choices.is_open(arc ^ 1);
            }
            let children = links - usize::from(may_lead_up);
            if children > digraph.child_limit(node) {
                return Ok(false);
            }
            if children == digraph.child_limit(node) {
                for arc in digraph.arcs_from(node).filter(|arc| !is_implied(arc)) {
                    choices.drop_arc(arc, meter.because(Reason::Rule));
                    if may_lead_up {
                        choices.drop_arc(arc ^ 1, meter.because(Reason::Rule));
                    }
                }
            }
        }
        Ok(true)
    }

    fn blame(&self, digraph: &Digraph<'_>, tree: &RootedTree<'_>, faults: &mut [Index]) {
        for (node, arc) in tree.arcs() {
            let parent = digraph.tail(arc);
            faults[node] |=
                Index::from(tree.children[parent] as usize > digraph.child_limit(parent));
        }
    }
}

/// This also serves the limits on degree and the leaves, which the digraph folds into its own.
impl Penalty for MaxChildren<'_> {
    #[inline]
    fn subtree_excess(digraph: &Digraph<'_>, tree: &RootedTree<'_>, node: usize) -> isize {
        over(tree.children[node] as usize, digraph.child_limit(node))
    }

    #[inline]
    fn growth(
        digraph: &Digraph<'_>,
        tree: &RootedTree<'_>,
        Exchange { arc, cut, .. }: Exchange,
        weights: &[u8],
    ) -> isize {
        let mut growth = 0;
        for (gains, loses) in [
            (digraph.tail(arc), tree.parent(digraph, cut)),
            (digraph.head(arc), cut),
        ] {
            if gains != loses {
                growth +=
                    isize::from(weights[gains]) * isize::from(Self::is_full(digraph, tree, gains));
                growth -=
                    isize::from(weights[loses]) * Self::subtree_excess(digraph, tree, loses).min(1);
            }
        }
        growth
    }

    #[inline]
    fn is_full(digraph: &Digraph<'_>, tree: &RootedTree<'_>, node: usize) -> bool {
        tree.children[node] as usize >= digraph.child_limit(node)
    }
}

/// A row for each place, which may have children only as far as its node is there.
impl LinearRows for MaxChildren<'_> {
    fn count(sizes: Sizes) -> usize {
        sizes.places
    }

    fn for_each(rows: &Rows<'_, '_>, visit: impl FnMut(usize)) {
        if rows.digraph.limits_children {
            (0..rows.sizes.places).for_each(visit);
        }
    }

    fn constants(Rows { digraph, sizes, .. }: &Rows<'_, '_>, mut visit: impl FnMut(usize, i64)) {
        for root in digraph.roots().filter(|_| digraph.limits_children) {
            visit(sizes.place(root, 0), -(digraph.child_limit(root) as i64));
        }
    }

    #[inline]
    fn coefficients(rows: &Rows<'_, '_>, way: &LayerArc, mut visit: impl FnMut(usize, i64)) {
        if rows.digraph.limits_children {
            let limit = (rows.digraph).child_limit(rows.digraph.head(way.arc as usize));
            visit(way.from as usize, 1);
            visit(way.to as usize, -(limit as i64));
        }
    }

    #[cfg(feature = "trace")]
    fn record(rows: &Rows<'_, '_>, multiplier: impl Fn(usize) -> i128, record: Recorder<'_>) {
        Self::for_each(rows, |place| {
            if multiplier(place) > 0 {
                let (node, layer) = rows.sizes.node_and_layer(place);
                record(Step::Children(node, layer, multiplier(place)));
            }
        });
    }
}
