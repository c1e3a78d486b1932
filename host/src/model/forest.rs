//! Roots act as one node, so a forest is a tree once each part has a root.

use super::rules::Rules;
use crate::graph::RootedTree;

/// The fewest further roots that reach every node: in each part, the first node that may relay.
pub(super) fn stand_ins(rules: &Rules<'_>) -> Vec<u32> {
    if !rules.is_directed() && rules.parts(rules.usable()).count() == 1 {
        return Vec::new();
    }
    let usable = rules.digraph();
    // Those of `nodes` that neither a root nor one before them reaches, the last first.
    let unreached = |nodes: Vec<u32>| {
        let mut reached = RootedTree::empty(usable.nodes());
        reached.grow(&usable.down, &rules.roots, |_, _| true);
        let mut tops = nodes;
        tops.retain(|&node| {
            let is_top = !reached.reaches(node);
            reached.grow(&usable.down, &[node], |_, _| true);
            is_top
        });
        tops.reverse();
        tops
    };
    let (relays, leaves): (Vec<u32>, Vec<u32>) =
        rules.nodes().partition(|&node| rules.may_relay(node));
    // Over one-way links a later top may reach an earlier one, which the second pass drops.
    unreached(unreached([relays, leaves].concat()))
}
