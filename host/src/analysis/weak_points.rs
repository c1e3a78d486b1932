//! The links and relays that the network cannot do without, ranked by what they would cut off.

use std::cmp::Reverse;

use crate::Figure;
use crate::graph::Digraph;
use crate::graph::dominators::Dominators;
use crate::graph::subtrees::Subtrees;
use crate::model::rules::Rules;

/// A link or a node, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Element {
    /// A node.
    Node(u32),
    /// A link.
    Link(u32),
}

/// A link or relay without which some nodes reach no root, by any link that is not forbidden.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WeakPoint {
    /// What could fail.
    pub element: Element,
    /// How many nodes it would cut off. A relay does not count itself.
    pub nodes: u32,
    /// The traffic of those nodes.
    pub traffic: Figure,
}

/// By falling traffic, and then nodes.
pub(super) fn ranked(
    rules: &Rules<'_>,
    usable: &Digraph,
    dominators: &Dominators,
) -> Vec<WeakPoint> {
    let Dominators { order, nearest } = dominators;
    let dominated = Subtrees::new(order, |node| Some(nearest[node]? as usize));
    let mut behind = vec![Figure::ZERO; order.len()];
    let mut points = Vec::new();
    for &node in order[rules.roots.len()..].iter().rev() {
        let (nodes, traffic) = (
            dominated.size[node as usize],
            std::mem::take(&mut behind[node as usize]),
        );
        let with_own = &traffic + &rules.traffic[node as usize];
        if let Some(dominator) = nearest[node as usize] {
            behind[dominator as usize] += &with_own;
        }
        if nodes > 1 {
            points.push(WeakPoint {
                element: Element::Node(node),
                nodes: nodes - 1,
                traffic,
            });
        }
        let mut ways_in =
            (usable.up().of(node).iter()).filter(|hop| !dominated.holds(node, hop.to));
        if let (Some(only), None) = (ways_in.next(), ways_in.next()) {
            points.push(WeakPoint {
                element: Element::Link(only.link),
                nodes,
                traffic: with_own,
            });
        }
    }
    points.sort_unstable_by(|left, right| {
        let rest = |point: &WeakPoint| (Reverse(point.nodes), point.element);
        (right.traffic.cmp(&left.traffic)).then_with(|| rest(left).cmp(&rest(right)))
    });
    points
}
