//! A first tree for local search: Prim's or Dijkstra's growth, within the limits while it can be.

use crate::bits;
use crate::meter::{Meter, Pass};
use crate::rooted::choices::Choices;
use crate::rooted::heap::Heap;
use crate::rooted::network::Network;
use crate::rooted::tree::Hanging;
use crate::target::Index;

/// An arc's class counts before its cost: sure, ordinary, a change, or over a limit.
const CLASS: i64 = 1 << 61;
/// How often, on average, a node may go back into the heap because its parent has filled up.
const MOST_RETURNS: usize = 8;

/// The present space, with the prices of its last relaxation.
#[derive(Clone, Copy)]
pub(in crate::rooted) struct Guide<'s, 'a> {
    pub(in crate::rooted) choices: &'s Choices<'a>,
    pub(in crate::rooted) sure: &'s [u64],
    pub(in crate::rooted) prices: &'s [i64],
}

struct Growth<'s, 'a> {
    network: &'s Network<'a>,
    guide: Guide<'s, 'a>,
    /// Its loads are what an arc from each node costs besides its price.
    tree: &'s mut Hanging<'a>,
    /// A node that leaves room for its breadth-first subtree strands none of it.
    heights: &'s [Index],
}

impl Growth<'_, '_> {
    /// The key of an arc, which is the greatest if the tree cannot grow by it now.
    #[inline(never)]
    fn key(&self, arc: usize) -> i64 {
        let (network, tree) = (self.network, &*self.tree);
        let (tail, head, link) = (network.tail(arc), network.head(arc), arc / 2);
        if !self.guide.choices.is_open(arc) || !tree.has(tail) || tree.has(head) {
            return i64::MAX;
        }
        let depth = tree.depth[tail] as usize + self.heights[head] as usize;
        let is_over = tree.children[tail] as usize >= network.child_limit(tail)
            || (network.limits_depth() && depth >= network.max_depth);
        let class = match bits::contains(self.guide.sure, link) {
            true => -1,
            false if is_over => 2,
            false => i64::from(network.limits_changes() && network.is_new(link)),
        };
        class * CLASS + (self.distance_over(arc) >> 2)
    }

    /// The prices may be from different relaxations, so their sum is held in range.
    fn distance_over(&self, arc: usize) -> i64 {
        let before = self.tree.load[self.network.tail(arc)];
        (before.saturating_add(self.guide.prices[arc / 2])).clamp(-CLASS, CLASS)
    }

    /// Gives a node that is not in the heap its best arc and that arc's key.
    fn look_again(&mut self, node: usize) -> i64 {
        let mut best = i64::MAX;
        for arc in self.network.arcs_from(node).map(|arc| arc ^ 1) {
            let key = self.key(arc);
            if key < best {
                (best, self.tree.up[node]) = (key, arc as Index);
            }
        }
        best
    }
}

/// Grows `tree` over the open arcs as far as they reach. Local search repairs what limits it breaks.
pub(super) fn construct<'a>(
    network: &Network<'a>,
    guide: Guide<'_, 'a>,
    tree: &mut Hanging<'a>,
    scratch: &mut Hanging<'_>,
    meter: &Meter<'_>,
) -> Pass {
    scratch.reach(network, guide.choices.open);
    let heights = &mut *scratch.children;
    heights.fill(0);
    for &node in scratch.order[scratch.roots..scratch.size].iter().rev() {
        let parent = network.tail(scratch.up[node as usize] as usize);
        heights[parent] = heights[parent].max(heights[node as usize] + 1);
    }
    let mut heap = Heap::over(scratch.load, scratch.order, scratch.up);
    heap.clear();
    tree.plant(network);
    tree.load.fill(0);
    let mut growth = Growth {
        network,
        guide,
        tree,
        heights,
    };
    let (mut scanned, mut returns) = (0, MOST_RETURNS * network.nodes);
    loop {
        while scanned < growth.tree.size {
            for arc in network.arcs_from(growth.tree.order[scanned] as usize) {
                let key = growth.key(arc);
                if key < heap.keys[network.head(arc)] {
                    heap.lower(network.head(arc), key);
                }
            }
            network.poll(scanned, meter)?;
            scanned += 1;
        }
        let Some(node) = heap.pop() else {
            return Ok(());
        };
        let key = growth.look_again(node);
        if key > heap.keys[node] && returns > 0 {
            returns -= 1;
            heap.lower(node, key);
        } else {
            let arc = growth.tree.up[node] as usize;
            growth.tree.attach(network, arc);
            if network.sums_paths {
                growth.tree.load[node] = growth.distance_over(arc);
            } else if network.limits_depth() && network.limits_children() {
                // Growing layer by layer leaves the most room.
                growth.tree.load[node] =
                    growth.tree.load[network.tail(arc)] + (CLASS >> (network.nodes.ilog2() + 2));
            }
        }
    }
}
