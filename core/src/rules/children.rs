//! A limit on a node's children.

use super::{Handler, Limit, Propagation};
use crate::digraph::{Digraph, RootedTree};
use crate::meter::{Meter, Pass};
use crate::target::Index;
use crate::trace::Reason;
use crate::{Problem, Violation, bits};

pub(super) struct MaxChildren<'a>(pub(super) Limit<'a>);

impl Handler for MaxChildren<'_> {
    fn check_tree(&self, tree: &RootedTree<'_>) -> Result<(), Violation> {
        let crowded =
            (0..tree.children.len()).find(|&node| tree.children[node] as usize > self.0.of(node));
        crowded.map_or(Ok(()), |node| Err(Violation::Children(node as u32)))
    }

    fn can_bind(&self, problem: &Problem<'_>) -> bool {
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

    fn is_kept_by_local_search(&self) -> bool {
        true
    }
}
