//! Laying the open arcs out in layers.
//!
//! Under a limit on length, a node's layers cut the lengths from its least to its limit into equal
//! ranges. A place's *label* is the least length of a route to it, and a layer arc leads to the range
//! that holds its start's label plus its own length. No path is shorter than the label of the place
//! that it comes to like this, so every allowed tree has a layer arc for each of its arcs.

use super::layers::Layers;
use crate::digraph::{Digraph, Heap, LayerArc, Sizes};
use crate::domain::rooted::RootedDomain;
use crate::memory::Arena;
use crate::meter::Meter;
use crate::{Stats, bits};

pub(super) struct Builder<'a> {
    /// By place. Its keys are the labels.
    labels: Heap<'a>,
    /// By node, under a limit on length: the least length, and the width of a range.
    ranges: &'a mut [[i64; 2]],
    /// The arcs that are laid out.
    arcs: &'a mut [u64],
    /// The prices of the arcs into one node.
    prices: &'a mut [i64],
}

impl<'a> Builder<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes) -> Self {
        let by_length = usize::from(sizes.is_by_length);
        Self {
            labels: Heap::new(arena, by_length * sizes.places),
            ranges: arena.take(by_length * sizes.nodes),
            arcs: arena.take(bits::words_for(2 * sizes.links)),
            prices: arena.take(sizes.links),
        }
    }

    /// Lays out all open arcs. Where there is no room for that, it takes those that leave a root, are
    /// required or are among the links of `tree`, and the cheapest others into each node. False if
    /// even those do not fit, or if paths are summed, whose distances need all arcs.
    pub(super) fn build(
        &mut self,
        layers: &mut Layers<'_>,
        base: &mut RootedDomain<'_>,
        tree: &[u64],
    ) -> bool {
        let sizes = layers.sizes;
        if sizes.is_by_length {
            self.label(sizes, base);
        }
        let digraph = &base.digraph;
        self.arcs.copy_from_slice(base.choices.open);
        layers.is_partial = !self.lay_out(layers, digraph);
        if !layers.is_partial || digraph.sums_paths() {
            return !layers.is_partial;
        }
        let most = (sizes.layer_arcs / sizes.places).saturating_sub(4).max(1);
        for node in digraph.non_roots() {
            let is_kept = |link| {
                bits::contains(base.choices.required, link)
                    || (!tree.is_empty() && bits::contains(tree, link))
            };
            let others = (digraph.arcs_from(node).map(|arc| arc ^ 1)).filter(|&arc| {
                base.choices.is_open(arc)
                    && !digraph.is_root(digraph.tail(arc))
                    && !is_kept(arc / 2)
            });
            let prices = self.prices.iter_mut().zip(others.clone());
            let count = prices
                .map(|(price, arc)| *price = base.prices[arc / 2])
                .count();
            if count > most {
                let (cheaper, &mut limit, _) = self.prices[..count].select_nth_unstable(most);
                let mut ties = cheaper.iter().filter(|&&price| price == limit).count();
                for arc in others {
                    match base.prices[arc / 2] {
                        price if price < limit => {}
                        price if price == limit && ties > 0 => ties -= 1,
                        _ => bits::remove(self.arcs, arc),
                    }
                }
            }
        }
        self.lay_out(layers, digraph)
    }

    /// False if there is no room for all of [`Self::arcs`].
    fn lay_out(&self, layers: &mut Layers<'_>, digraph: &Digraph<'_>) -> bool {
        let sizes = layers.sizes;
        layers.fill(|node, push| {
            for arc in (digraph.arcs_from(node).map(|arc| arc ^ 1))
                .filter(|&arc| bits::contains(self.arcs, arc))
            {
                let tail = digraph.tail(arc);
                let starts = match digraph.is_root(tail) {
                    true => 0..1,
                    false => 1..sizes.depths + usize::from(!sizes.is_layered),
                };
                for before in starts {
                    let from = sizes.place(tail, before);
                    let to = match sizes.is_by_length {
                        true => self.follow(from, arc, sizes, digraph).map(|(to, _)| to),
                        false => Some(sizes.place(node, sizes.depths.min(before + 1))),
                    };
                    if let Some(to) = to {
                        push(LayerArc {
                            from: from as u32,
                            to: to as u32,
                            arc: arc as u32,
                            usage: 0.0,
                        });
                    }
                }
            }
        })
    }

    /// The place to which an arc leads and the length there, if that is within the limit.
    #[inline]
    fn follow(
        &self,
        from: usize,
        arc: usize,
        sizes: Sizes,
        digraph: &Digraph<'_>,
    ) -> Option<(usize, i64)> {
        let (head, label) = (digraph.head(arc), self.labels.keys[from]);
        let length = (label < i64::MAX).then(|| label + digraph.length(arc / 2))?;
        let [least, width] = self.ranges[head];
        let layer = || sizes.depths.min(1 + ((length - least) / width) as usize);
        (length <= digraph.problem.rules.length_by_node[head])
            .then(|| (sizes.place(head, layer()), length))
    }

    /// Dijkstra's algorithm on the nodes, and then on the places.
    fn label(&mut self, sizes: Sizes, base: &mut RootedDomain<'_>) {
        let (digraph, choices) = (&base.digraph, &base.choices);
        let key = |arc: usize, before: i64| {
            choices
                .is_open(arc)
                .then(|| before + digraph.length(arc / 2))
        };
        let meter = Meter::new(Stats::default(), &|| false);
        let _ = (base.scratch).grow(digraph, &mut base.heap, 0, key, &meter);
        for (node, range) in self.ranges.iter_mut().enumerate() {
            let (least, limit) = (
                base.heap.keys[node],
                digraph.problem.rules.length_by_node[node],
            );
            // A node without a limit still hands its length on.
            let span = limit.min(least.saturating_mul(3)).saturating_sub(least);
            *range = [least, span.max(0) / sizes.depths as i64 + 1];
        }
        self.labels.clear();
        (digraph.roots()).for_each(|root| self.labels.lower(sizes.place(root, 0), 0));
        while let Some(from) = self.labels.pop() {
            let arcs = digraph.arcs_from(sizes.node_and_layer(from).0);
            for arc in arcs.filter(|&arc| base.choices.is_open(arc)) {
                if let Some((to, length)) = self.follow(from, arc, sizes, digraph)
                    && length < self.labels.keys[to]
                {
                    self.labels.lower(to, length);
                }
            }
        }
    }
}
