//! Exchanges links while that improves a tree's true value. Where the samples have little in common,
//! a few columns say little of it, and this finds the better trees.

use owatree_core::Checker;

use super::Samples;
use crate::engine::Control;
use crate::graph::RootedTree;

/// So many links a node are tried, the cheapest on average.
const LINKS_A_NODE: usize = 4;

impl Samples<'_> {
    pub(super) fn descend(
        &mut self,
        tree: Vec<u32>,
        checker: &mut Checker<'_>,
        control: &Control<'_>,
    ) {
        let (model, rules) = (self.model, &self.model.rules);
        let mut entering: Vec<u32> = rules.usable().collect();
        entering.sort_by_cached_key(|&link| model.mean_loss(link));
        entering.truncate(LINKS_A_NODE * model.network.node_count());
        let roots = Some(&rules.roots[..])
            .filter(|roots| !roots.is_empty())
            .unwrap_or(&[0]);
        let hang = |tree: &[u32]| {
            RootedTree::of(
                model.network.node_count(),
                model.network.ends(),
                tree,
                roots,
            )
        };
        let mut present = self.consider(tree);
        let (mut shape, mut failures) = (hang(&present.links), 0);
        for &added in entering.iter().cycle() {
            if failures == entering.len() || control.should_stop() {
                return;
            }
            failures += 1;
            let exchanged = cycle(&shape, rules.ends(added))
                .filter(|&dropped| dropped != added)
                .find_map(|dropped| {
                    let links = present
                        .links
                        .iter()
                        .map(|&link| if link == dropped { added } else { link });
                    let links: Vec<u32> = links.collect();
                    let mut totals = if model.sums_paths() {
                        model.whole_totals(&links)
                    } else {
                        present.totals.clone()
                    };
                    if !model.sums_paths() {
                        model.costs.add(added, 1, &mut totals);
                        model.costs.add(dropped, -1, &mut totals);
                    }
                    let is_better = self.loss(self.value(&totals)) < self.loss(present.value);
                    (is_better && checker.check(&links).is_ok()).then_some(links)
                });
            if let Some(links) = exchanged {
                (shape, failures) = (hang(&links), 0);
                present = self.consider(links);
            }
        }
    }
}

/// The tree's links between two nodes, or between each and its root.
fn cycle(shape: &RootedTree, mut ends: [u32; 2]) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        ends.sort_by_key(|&end| shape.depth[end as usize]);
        let hop = shape.up[ends[1] as usize].filter(|_| ends[0] != ends[1])?;
        ends[1] = hop.to;
        Some(hop.link)
    })
}
