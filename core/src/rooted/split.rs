//! Splitting the space where its cheapest tree breaks a rule.

use super::RootedSpace;
use crate::bits;
use crate::space::Split;
use crate::target::Index;

impl RootedSpace<'_> {
    /// The item of an arc: the arc itself for paths, and its link for links.
    pub(super) fn item_of(&self, arc: usize) -> usize {
        arc >> usize::from(!self.network.sums_paths)
    }

    /// Whether taking the item and dropping it would both change the space.
    fn is_undecided(&self, item: usize) -> bool {
        if self.network.sums_paths {
            self.choices.is_open(item) && self.choices.has_rival(&self.network, item)
        } else {
            self.choices.has_link(item) && !bits::contains(self.sure, item)
        }
    }

    /// `None` only if all of the cheapest tree is decided, so that there is no other.
    pub(super) fn choose_split(&mut self, suggested: Option<Split>) -> Option<Split> {
        let suggested = suggested.filter(|split| self.is_undecided(split.item as usize));
        let on = |item: usize| Split {
            item: item as Index,
            usage: 1.0,
        };
        if self.is_cheapest_allowed && suggested.is_some() {
            return suggested;
        }
        if let Some(arc) = self.missing_arc() {
            return Some(on(arc));
        }
        let (network, tree) = (&self.network, &self.cheapest);
        let deepest = &mut *self.scratch.depth;
        deepest.copy_from_slice(tree.depth);
        for (node, arc) in tree.arcs().rev() {
            deepest[network.tail(arc)] = deepest[network.tail(arc)].max(deepest[node]);
        }
        // Of the arcs that have a part in a broken rule, the busiest decides most.
        let mut best = None;
        for (node, arc) in tree.arcs() {
            let parent = network.tail(arc);
            let is_at_fault = self.scratch.depth[node] as usize > network.max_depth
                || tree.children[parent] as usize > network.child_limit(parent)
                || (tree.changes > network.max_changes && network.is_new(arc / 2));
            let rank = (is_at_fault, tree.load[node]);
            if best.is_none_or(|(best, _)| rank > best) && self.is_undecided(self.item_of(arc)) {
                best = Some((rank, self.item_of(arc)));
            }
        }
        best.map(|(_, item)| on(item))
    }

    /// For paths, a direction of a required link that the cheapest tree lacks.
    fn missing_arc(&self) -> Option<usize> {
        let network = &self.network;
        (network.problem.required().iter())
            .map(|&link| link as usize)
            .filter(|&link| network.sums_paths && !self.cheapest.has_link(network, link))
            .flat_map(|link| [2 * link, 2 * link + 1])
            .find(|&arc| self.is_undecided(arc))
    }
}
