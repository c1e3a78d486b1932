//! A first tree for local search: Prim's or Dijkstra's growth, within the limits while it can be.

use crate::bits;
use crate::digraph::{Choices, Digraph, Heap, RootedTree};
use crate::meter::{Meter, Pass};
use crate::rules::{Penalty, each_limit};
use crate::target::Index;

/// An arc's class counts before its cost: implied, ordinary, rationed, or over a limit.
const CLASS: i64 = 1 << 61;
/// How often, on average, a node may go back into the heap because its parent has filled up.
const MOST_RETURNS: usize = 8;

/// The present domain, with the prices of its last relaxation.
#[derive(Clone, Copy)]
pub(in crate::domain::rooted) struct Guide<'s, 'a> {
    pub(in crate::domain::rooted) choices: &'s Choices<'a>,
    pub(in crate::domain::rooted) implied: &'s [u64],
    pub(in crate::domain::rooted) prices: &'s [i64],
}

struct Growth<'s, 'a> {
    digraph: &'s Digraph<'a>,
    guide: Guide<'s, 'a>,
    tree: &'s mut RootedTree<'a>,
    /// What an arc from each node costs besides its price.
    offsets: &'s mut [i64],
    /// A node that leaves room for its breadth-first subtree strands none of it.
    heights: &'s [Index],
}

impl Growth<'_, '_> {
    /// The key of an arc, which is the greatest if the tree cannot grow by it now.
    #[inline(never)]
    fn key(&self, arc: usize) -> i64 {
        let (digraph, tree) = (self.digraph, &*self.tree);
        let (tail, head, link) = (digraph.tail(arc), digraph.head(arc), arc / 2);
        if !self.guide.choices.is_open(arc) || !tree.has(tail) || tree.has(head) {
            return i64::MAX;
        }
        let height = self.heights[head] as usize;
        let is_over = each_limit!(||, |L| L::is_full(digraph, tree, tail) || L::leads_too_far(digraph, tree, arc, height));
        let class = match bits::contains(self.guide.implied, link) {
            true => -1,
            false if is_over => 2,
            false => i64::from(each_limit!(||, |L| L::is_rationed(digraph, link))),
        };
        class * CLASS + (self.distance_over(arc) >> 2)
    }

    /// The prices may be from different relaxations, so their sum is held in range.
    fn distance_over(&self, arc: usize) -> i64 {
        let before = self.offsets[self.digraph.tail(arc)];
        (before.saturating_add(self.guide.prices[arc / 2])).clamp(-CLASS, CLASS)
    }

    /// Gives a node that is not in the heap its best arc and that arc's key.
    fn look_again(&mut self, node: usize) -> i64 {
        let mut best = i64::MAX;
        for arc in self.digraph.arcs_from(node).map(|arc| arc ^ 1) {
            let key = self.key(arc);
            if key < best {
                (best, self.tree.up[node]) = (key, arc as Index);
            }
        }
        best
    }
}

/// Grows `tree` over the open arcs as far as they reach. Local search repairs what limits it
/// breaks.
pub(super) fn construct<'a>(
    digraph: &Digraph<'a>,
    guide: Guide<'_, 'a>,
    tree: &mut RootedTree<'a>,
    scratch: &mut RootedTree<'_>,
    meter: &Meter<'_>,
) -> Pass {
    scratch.reach(digraph, guide.choices.open);
    let (below_roots, scratch) = (scratch.roots..scratch.size, scratch.as_scratch());
    let heights = scratch.counts;
    digraph.write_heights(heights);
    for &node in scratch.order[below_roots].iter().rev() {
        let parent = digraph.tail(scratch.up[node as usize] as usize);
        heights[parent] = heights[parent].max(heights[node as usize] + 1);
    }
    let heap = Heap::over(scratch.sums, scratch.order, scratch.up);
    tree.plant(digraph);
    // The tree has no loads until it is whole, so their memory is free.
    let offsets = core::mem::take(&mut tree.load);
    let grown = grow(
        Growth {
            digraph,
            guide,
            tree,
            offsets,
            heights,
        },
        heap,
        meter,
    );
    tree.load = offsets;
    grown
}

fn grow(mut growth: Growth<'_, '_>, mut heap: Heap<'_>, meter: &Meter<'_>) -> Pass {
    let digraph = growth.digraph;
    heap.clear();
    growth.offsets.fill(0);
    let (mut scanned, mut returns) = (0, MOST_RETURNS * digraph.nodes);
    loop {
        while scanned < growth.tree.size {
            for arc in digraph.arcs_from(growth.tree.order[scanned] as usize) {
                let key = growth.key(arc);
                if key < heap.keys[digraph.head(arc)] {
                    heap.lower(digraph.head(arc), key);
                }
            }
            digraph.poll(scanned, meter)?;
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
            growth.tree.attach(digraph, arc);
            if digraph.sums_paths() {
                growth.offsets[node] = growth.distance_over(arc);
            } else if digraph.limits_depth && digraph.limits_children {
                // Growing layer by layer leaves the most room.
                growth.offsets[node] =
                    growth.offsets[digraph.tail(arc)] + (CLASS >> (digraph.nodes.ilog2() + 2));
            }
        }
    }
}
