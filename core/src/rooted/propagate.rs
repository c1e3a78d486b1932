//! Drawing the consequences of the limits. Each rule drops only arcs that no allowed tree of the
//! present space has; none is needed for exactness, since every candidate is checked.

use super::RootedSpace;
use crate::bits;
use crate::meter::{Meter, Pass};
use crate::target::Index;

/// The rules are applied again while they drop arcs, at most this often, which keeps a step small.
const MOST_PASSES: usize = 3;

impl RootedSpace<'_> {
    /// False if no tree is left.
    pub(super) fn propagate(&mut self, meter: &mut Meter<'_>) -> Pass<bool> {
        for _ in 0..MOST_PASSES {
            meter.charge(220 * self.network.links + 200 * self.network.nodes);
            let before = self.choices.count;
            let has_trees = self.find_sure_links(meter)?
                && self.limit_children(meter)?
                && self.limit_changes(meter)?
                && self.limit_depth(meter)?;
            if !has_trees {
                return Ok(false);
            }
            if self.choices.count == before || !self.network.has_limits() {
                break;
            }
        }
        Ok(true)
    }

    /// A link is sure if it is required, or is the only way into a node.
    fn find_sure_links(&mut self, meter: &Meter<'_>) -> Pass<bool> {
        let (network, choices) = (&self.network, &mut self.choices);
        self.sure.copy_from_slice(choices.required);
        for link in bits::ones(self.sure) {
            match [2 * link, 2 * link + 1].map(|arc| choices.is_open(arc)) {
                [false, false] => return Ok(false),
                [true, true] => {}
                [_, backwards] => choices.take_arc(network, 2 * link + usize::from(backwards)),
            }
        }
        for node in network.non_roots() {
            network.poll(node, meter)?;
            let mut ways = (network.arcs_from(node)).filter(|&arc| choices.is_open(arc ^ 1));
            match (ways.next(), ways.next()) {
                (None, _) => return Ok(false),
                (Some(outwards), None) => {
                    choices.drop_arc(outwards);
                    bits::insert(self.sure, outwards / 2);
                }
                _ => {}
            }
        }
        Ok(true)
    }

    /// Every link at a node but one leads to a child, so sure links use up the node's limit.
    fn limit_children(&mut self, meter: &Meter<'_>) -> Pass<bool> {
        let (network, choices) = (&self.network, &mut self.choices);
        if !network.limits_children() {
            return Ok(true);
        }
        for node in 0..network.nodes {
            network.poll(node, meter)?;
            let is_sure = |arc: &usize| bits::contains(self.sure, arc / 2);
            let (mut links, mut may_lead_up) = (0, false);
            for arc in network.arcs_from(node).filter(is_sure) {
                links += 1;
                may_lead_up |= choices.is_open(arc ^ 1);
            }
            let children = links - usize::from(may_lead_up);
            if children > network.child_limit(node) {
                return Ok(false);
            }
            if children == network.child_limit(node) {
                for arc in network.arcs_from(node).filter(|arc| !is_sure(arc)) {
                    choices.drop_arc(arc);
                    if may_lead_up {
                        choices.drop_arc(arc ^ 1);
                    }
                }
            }
        }
        Ok(true)
    }

    /// Besides its sure new links, a tree needs one for each part that sure and old links leave.
    /// If that uses up the limit, it has no other new link inside a part.
    fn limit_changes(&mut self, meter: &Meter<'_>) -> Pass<bool> {
        let (network, choices, parts) = (&self.network, &mut self.choices, &mut self.parts);
        if !network.limits_changes() {
            return Ok(true);
        }
        let ends = |link: usize| network.problem.graph().ends()[link].map(|node| node as Index);
        let mut needed = network.join_roots(parts) - 1;
        for (done, link) in choices.links().enumerate() {
            meter.poll(done)?;
            let is_sure = bits::contains(self.sure, link);
            if is_sure || !network.is_new(link) {
                needed += usize::from(network.is_new(link));
                needed -= usize::from(parts.union(ends(link)));
            }
        }
        if needed == network.max_changes {
            for link in (0..network.links).filter(|&link| network.is_new(link)) {
                meter.poll(link)?;
                if !bits::contains(self.sure, link) && parts.connects(ends(link)) {
                    choices.drop_link(link);
                }
            }
        }
        Ok(needed <= network.max_changes)
    }

    /// No node is nearer to a root than in the breadth-first tree, and the nodes that surely hang
    /// below it need room too.
    fn limit_depth(&mut self, meter: &Meter<'_>) -> Pass<bool> {
        let (network, choices, nearest) = (&self.network, &mut self.choices, &mut self.scratch);
        if !network.limits_depth() {
            return Ok(true);
        }
        nearest.reach(network, choices.open);
        if !nearest.is_spanning() || !network.has_room_for_all(nearest.roots) {
            return Ok(false);
        }
        let heights = &mut *nearest.children;
        heights.fill(0);
        for (done, &node) in nearest.order[nearest.roots..].iter().rev().enumerate() {
            network.poll(done, meter)?;
            let height = heights[node as usize] + 1;
            let mut ways = 0;
            for arc in network.arcs_from(node as usize).map(|arc| arc ^ 1) {
                if nearest.depth[network.tail(arc)] as usize + height as usize > network.max_depth {
                    choices.drop_arc(arc);
                }
                ways += usize::from(choices.is_open(arc));
            }
            // The breadth-first arc is the last to be dropped.
            let parent = network.tail(nearest.up[node as usize] as usize);
            match ways {
                0 => return Ok(false),
                1 => heights[parent] = heights[parent].max(height),
                _ => {}
            }
        }
        Ok(true)
    }
}
