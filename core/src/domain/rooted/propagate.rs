//! Drawing the consequences of the limits. Each rule drops only arcs that no allowed tree of the
//! present domain has; none is needed for exactness, since every candidate is checked.

use super::RootedDomain;
use crate::bits;
use crate::meter::{Meter, Pass};
use crate::target::Index;
use crate::trace::{Pruned, Reason};

/// The rules are applied again while they drop arcs, at most this often, which keeps a step small.
const MOST_PASSES: usize = 3;

impl RootedDomain<'_> {
    pub(super) fn propagate_rules(&mut self, meter: &mut Meter<'_>) -> Pass<Result<(), Pruned>> {
        for _ in 0..MOST_PASSES {
            meter.charge(220 * self.digraph.links + 200 * self.digraph.nodes);
            let before = self.choices.count;
            if !self.find_implied_links(meter)? {
                return Ok(Err(meter.because(Reason::Connectivity).prunes()));
            }
            let has_trees = self.limit_children(meter)?
                && self.limit_changes(meter)?
                && self.limit_depth(meter)?;
            if !has_trees {
                return Ok(Err(meter.because(Reason::Rule).prunes()));
            }
            if self.choices.count == before || !self.digraph.has_limits() {
                break;
            }
        }
        Ok(Ok(()))
    }

    /// A link is implied if it is required, or is the only way into a node.
    fn find_implied_links(&mut self, meter: &Meter<'_>) -> Pass<bool> {
        let (digraph, choices) = (&self.digraph, &mut self.choices);
        self.implied.copy_from_slice(choices.required);
        for link in bits::ones(self.implied) {
            match [2 * link, 2 * link + 1].map(|arc| choices.is_open(arc)) {
                [false, false] => return Ok(false),
                [true, true] => {}
                [_, backwards] => choices.take_arc(
                    digraph,
                    2 * link + usize::from(backwards),
                    meter.because(Reason::Connectivity),
                ),
            }
        }
        for node in digraph.non_roots() {
            digraph.poll(node, meter)?;
            let mut ways = (digraph.arcs_from(node)).filter(|&arc| choices.is_open(arc ^ 1));
            match (ways.next(), ways.next()) {
                (None, _) => return Ok(false),
                (Some(outwards), None) => {
                    choices.drop_arc(outwards, meter.because(Reason::Connectivity));
                    bits::insert(self.implied, outwards / 2);
                }
                _ => {}
            }
        }
        Ok(true)
    }

    /// Every link at a node but one leads to a child, so implied links use up the node's limit.
    fn limit_children(&mut self, meter: &Meter<'_>) -> Pass<bool> {
        let (digraph, choices) = (&self.digraph, &mut self.choices);
        if !digraph.limits_children() {
            return Ok(true);
        }
        for node in 0..digraph.nodes {
            digraph.poll(node, meter)?;
            let is_implied = |arc: &usize| bits::contains(self.implied, arc / 2);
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

    /// Besides its implied new links, a tree needs one for each part that implied and old links
    /// leave. If that uses up the limit, it has no other new link inside a part.
    fn limit_changes(&mut self, meter: &Meter<'_>) -> Pass<bool> {
        let (digraph, choices, parts) = (&self.digraph, &mut self.choices, &mut self.parts);
        if !digraph.limits_changes() {
            return Ok(true);
        }
        let ends = |link: usize| digraph.problem.graph().ends()[link].map(|node| node as Index);
        let mut needed = digraph.join_roots(parts) - 1;
        for (done, link) in choices.links().enumerate() {
            meter.poll(done)?;
            let is_implied = bits::contains(self.implied, link);
            if is_implied || !digraph.is_new(link) {
                needed += usize::from(digraph.is_new(link));
                needed -= usize::from(parts.union(ends(link)));
            }
        }
        if needed == digraph.max_changes {
            for link in (0..digraph.links).filter(|&link| digraph.is_new(link)) {
                meter.poll(link)?;
                if !bits::contains(self.implied, link) && parts.connects(ends(link)) {
                    choices.drop_link(link, meter.because(Reason::Rule));
                }
            }
        }
        Ok(needed <= digraph.max_changes)
    }

    /// No node is nearer to a root than in the breadth-first tree, and the nodes that must hang
    /// below it need room too.
    fn limit_depth(&mut self, meter: &Meter<'_>) -> Pass<bool> {
        let (digraph, choices, nearest) = (&self.digraph, &mut self.choices, &mut self.scratch);
        if !digraph.limits_depth() {
            return Ok(true);
        }
        nearest.reach(digraph, choices.open);
        if !nearest.is_spanning() || !digraph.has_room_for_all(nearest.roots) {
            return Ok(false);
        }
        let heights = &mut *nearest.children;
        heights.fill(0);
        for (done, &node) in nearest.order[nearest.roots..].iter().rev().enumerate() {
            digraph.poll(done, meter)?;
            let height = heights[node as usize] + 1;
            let mut ways = 0;
            for arc in digraph.arcs_from(node as usize).map(|arc| arc ^ 1) {
                if nearest.depth[digraph.tail(arc)] as usize + height as usize > digraph.max_depth {
                    choices.drop_arc(arc, meter.because(Reason::Rule));
                }
                ways += usize::from(choices.is_open(arc));
            }
            // The breadth-first arc is the last to be dropped.
            let parent = digraph.tail(nearest.up[node as usize] as usize);
            match ways {
                0 => return Ok(false),
                1 => heights[parent] = heights[parent].max(height),
                _ => {}
            }
        }
        Ok(true)
    }
}
