//! The traffic as a flow that may be split between a node's arcs.
//!
//! A node uses one arc, so all that it sends over arcs of some capacity or less is within that
//! capacity too. Its arcs therefore branch off a chain, from the widest to the narrowest, and each
//! step of the chain is as wide as its own arc. Arc `a` has the vertex `nodes + a`, the step `2a`
//! that leads there, and the edge `2a + 1` to its parent.

use super::transport::Transport;
use crate::digraph::Digraph;
use crate::memory::Arena;
use crate::target::Index;

pub(super) struct SplitFlow<'a> {
    pub(super) transport: Transport<'a>,
    /// By arc; negative for one that cannot be used.
    pub(super) capacities: &'a mut [i64],
    /// The arcs that can be used, node after node in the order of their chains.
    chains: &'a mut [Index],
    count: usize,
}

impl<'a> SplitFlow<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, digraph: &Digraph<'_>) -> Self {
        let arcs = 2 * digraph.links;
        Self {
            transport: Transport::new(arena, digraph.nodes + arcs, 2 * arcs),
            capacities: arena.take(arcs),
            chains: arena.take(arcs),
            count: 0,
        }
    }

    /// Poses the flow for the present capacities, with a `price` for a unit on each arc.
    pub(super) fn pose(&mut self, digraph: &Digraph<'_>, price: impl Fn(usize) -> i64) {
        let (transport, capacities) = (&mut self.transport, &*self.capacities);
        let sink = digraph.problem.roots[0] as usize;
        transport.begin();
        self.count = 0;
        for node in digraph.non_roots() {
            transport.excess[node] += digraph.traffic(node);
            transport.excess[sink] -= digraph.traffic(node);
            let start = self.count;
            for arc in digraph.arcs_from(node).map(|arc| arc ^ 1) {
                if capacities[arc] < 0 {
                    transport.suggest(2 * arc + 1, 0);
                } else {
                    (self.chains[self.count], self.count) = (arc as Index, self.count + 1);
                }
            }
            let chain = &mut self.chains[start..self.count];
            chain.sort_unstable_by_key(|&arc| (-capacities[arc as usize], price(arc as usize)));
            let mut passing: i64 = chain
                .iter()
                .map(|&arc| transport.flow(2 * arc as usize + 1))
                .sum();
            let mut from = node;
            for arc in chain.iter().map(|&arc| arc as usize) {
                let (vertex, parent) = (digraph.nodes + arc, digraph.tail(arc));
                let parent = if digraph.is_root(parent) {
                    sink
                } else {
                    parent
                };
                // The chain may have had another order, so its part of the last flow is made anew.
                let above = transport.potentials[from];
                let own = &mut transport.potentials[vertex];
                *own = if passing < capacities[arc] {
                    above
                } else {
                    above.min(*own)
                };
                transport.suggest(2 * arc, passing);
                passing -= transport.flow(2 * arc + 1);
                transport.add(2 * arc, [from, vertex], capacities[arc], 0);
                transport.add(2 * arc + 1, [vertex, parent], capacities[arc], price(arc));
                from = vertex;
            }
        }
    }

    /// The arcs that can be used.
    pub(super) fn arcs(&self) -> impl Iterator<Item = usize> + '_ {
        self.chains[..self.count].iter().map(|&arc| arc as usize)
    }

    pub(super) fn on(&self, arc: usize) -> i64 {
        self.transport.flow(2 * arc + 1)
    }

    /// At an optimum, any flow costs at least this much more for each unit that it has on the arc.
    pub(super) fn reduced_cost(&self, arc: usize) -> i64 {
        self.transport.reduced_cost(4 * arc + 2).max(0)
    }
}
