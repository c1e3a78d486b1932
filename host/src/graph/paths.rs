//! Shortest paths from the roots, by Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Hop, Neighbours};

pub(crate) struct ShortestPaths<K> {
    /// Their links. Of two paths of one length, that of fewer hops is taken.
    pub(crate) tree: Vec<u32>,
    /// None where no path leads.
    pub(crate) lengths: Vec<Option<K>>,
}

impl<K: Ord + Clone + Default> ShortestPaths<K> {
    /// `extend` adds a link to a length. Paths pass only the nodes for which `relays` holds.
    pub(crate) fn new(
        down: &Neighbours,
        roots: &[u32],
        relays: impl Fn(u32) -> bool,
        extend: impl Fn(&K, u32) -> K,
    ) -> Self {
        let mut best: Vec<Option<(K, u32)>> = vec![None; down.nodes()];
        let mut links = vec![None; down.nodes()];
        let mut waiting = BinaryHeap::new();
        for &root in roots {
            best[root as usize] = Some((K::default(), 0));
            waiting.push(Reverse(((K::default(), 0), root)));
        }
        while let Some(Reverse((reach, node))) = waiting.pop() {
            if best[node as usize].as_ref() != Some(&reach) || !relays(node) {
                continue;
            }
            for &Hop { to, link } in down.of(node) {
                let known = &mut best[to as usize];
                if known.as_ref().is_some_and(|known| *known <= reach) {
                    continue;
                }
                let further = (extend(&reach.0, link), reach.1 + 1);
                if known.as_ref().is_none_or(|known| further < *known) {
                    *known = Some(further.clone());
                    links[to as usize] = Some(link);
                    waiting.push(Reverse((further, to)));
                }
            }
        }
        Self {
            tree: links.into_iter().flatten().collect(),
            lengths: best.into_iter().map(|best| Some(best?.0)).collect(),
        }
    }
}
