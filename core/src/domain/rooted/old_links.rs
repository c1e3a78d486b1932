//! How many links of the present tree can stay under the limits on children.
//!
//! A tree has one open arc into each node but a root, and no more arcs out of a node than its limit.
//! So it has no more old links than the largest set of open arcs of old links that obeys just that,
//! and all its other links are new. On a forest that set is found from the leaves up: a node offers
//! its link upwards only in a direction that loses no link below it, since one link cannot gain more
//! than it would lose. An old link outside the forest is counted as kept.

use super::RootedDomain;
use crate::bits;
use crate::meter::{Meter, Pass};
use crate::target::{Index, NONE};

/// The directions in which a node can take a link of the forest, as bits.
const AS_PARENT: Index = 1;
const AS_CHILD: Index = 2;

impl RootedDomain<'_> {
    /// False if every tree of the domain that obeys the limits on children has too many new links.
    pub(super) fn can_keep_enough(&mut self, meter: &mut Meter<'_>) -> Pass<bool> {
        meter.charge(40 * self.digraph.listed_links() + 100 * self.digraph.nodes);
        let mut kept = self.span_old_links(meter)?;
        let (digraph, choices, forest) = (&self.digraph, &self.choices, self.scratch.as_scratch());
        let offers = forest.counts;
        let ways = |arc: usize, as_parent: bool, as_child: bool| {
            let can_lead = as_parent && choices.is_open(arc);
            let can_follow = as_child && choices.is_open(arc ^ 1);
            Index::from(can_lead) * AS_PARENT + Index::from(can_follow) * AS_CHILD
        };
        for (done, node) in forest.order.iter().rev().map(|&it| it as usize).enumerate() {
            digraph.poll(done, meter)?;
            let (mut below, mut room) = ([0; 4], digraph.child_limit(node));
            for arc in digraph.arcs_from(node) {
                let other = digraph.head(arc);
                if forest.up[other] as usize == arc {
                    let has = |way| offers[other] & way != 0;
                    below[ways(arc, has(AS_CHILD), has(AS_PARENT)) as usize] += 1;
                } else if digraph.is_new(arc / 2)
                    && bits::contains(self.implied, arc / 2)
                    && !choices.is_open(arc ^ 1)
                {
                    room = room.saturating_sub(1);
                }
            }
            let [_, down, up, either] = below;
            let most = |children: usize, parents: usize| {
                (children + parents).min(children.min(down) + parents.min(up) + either)
            };
            let own = most(room, 1);
            let can_lead = room > 0 && most(room - 1, 1) == own;
            let can_follow = most(room, 0) == own;
            offers[node] = Index::from(can_lead) * AS_PARENT + Index::from(can_follow) * AS_CHILD;
            kept += own;
        }
        Ok(digraph.non_roots().count() <= kept + digraph.max_changes)
    }

    /// Writes a spanning forest of the open old links as the scratch's `up` and `order`, and counts
    /// the old links that it lacks.
    fn span_old_links(&mut self, meter: &Meter<'_>) -> Pass<usize> {
        let (digraph, forest) = (&self.digraph, self.scratch.as_scratch());
        let is_old = |arc: &usize| !digraph.is_new(arc / 2) && self.choices.has_link(arc / 2);
        let (mut size, mut done, mut old_arcs, mut forest_links) = (0, 0, 0, 0);
        forest.depth.fill(NONE);
        for top in 0..digraph.nodes {
            if forest.depth[top] == NONE {
                (forest.depth[top], forest.up[top]) = (0, NONE);
                (forest.order[size], size) = (top as Index, size + 1);
            }
            while done < size {
                digraph.poll(done, meter)?;
                for arc in (digraph.arcs_from(forest.order[done] as usize)).filter(is_old) {
                    let head = digraph.head(arc);
                    old_arcs += 1;
                    if forest.depth[head] == NONE {
                        (forest.depth[head], forest.up[head]) = (0, arc as Index);
                        (forest.order[size], size) = (head as Index, size + 1);
                        forest_links += 1;
                    }
                }
                done += 1;
            }
        }
        Ok(old_arcs / 2 - forest_links)
    }
}
