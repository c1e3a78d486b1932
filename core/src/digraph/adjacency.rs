//! The arcs out of each node, for all links or for some.

use crate::Node;
use crate::memory::Arena;
use crate::target::Index;

pub(crate) struct Adjacency<'a> {
    /// The arcs sorted by tail, and where each node's start.
    sorted: &'a mut [Index],
    pub(super) starts: &'a mut [Index],
}

impl<'a> Adjacency<'a> {
    #[inline]
    pub(crate) fn new(arena: &mut Arena<'a>, nodes: usize, links: usize) -> Self {
        Self {
            sorted: arena.take(2 * links),
            starts: arena.take(nodes + 1),
        }
    }

    #[inline]
    pub(crate) fn arcs_from(
        &self,
        node: usize,
    ) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        let range = self.starts[node] as usize..self.starts[node + 1] as usize;
        self.sorted[range].iter().map(|&arc| arc as usize)
    }

    /// Becomes both arcs of each link that `links` gives, in that order at each node.
    pub(crate) fn assign<L: Iterator<Item = usize>>(
        &mut self,
        tails: &[Node],
        links: impl Fn() -> L,
    ) {
        // Each node's count becomes its start, one place further on, and then its end.
        let next = &mut self.starts[1..];
        next.fill(0);
        links().for_each(|link| {
            next[tails[2 * link] as usize] += 1;
            next[tails[2 * link + 1] as usize] += 1;
        });
        let mut sum = 0;
        for count in &mut *next {
            (*count, sum) = (sum, sum + *count);
        }
        links().for_each(|link| {
            for arc in [2 * link, 2 * link + 1] {
                let place = &mut next[tails[arc] as usize];
                self.sorted[*place as usize] = arc as Index;
                *place += 1;
            }
        });
        self.starts[0] = 0;
    }
}
