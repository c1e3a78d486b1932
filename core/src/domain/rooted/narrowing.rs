//! Keeping dropped links out of the adjacency, so that a pass costs only as much as is open.

use super::RootedDomain;
use crate::digraph::{Adjacency, Digraph};
use crate::memory::Arena;

/// A smaller graph is left as it is.
const LEAST_LINKS: usize = 256;

pub(super) struct Narrowing<'a> {
    /// Once the digraph's has been narrowed, the whole adjacency, which local search still needs.
    spare: Adjacency<'a>,
    /// The length of the trail at the last narrowing.
    at: Option<usize>,
    /// Its length at the last propagation, if that found nothing to drop and it has not been shorter since.
    pub(super) propagated_at: Option<usize>,
}

impl<'a> Narrowing<'a> {
    /// The load bound keeps a flow on dropped arcs, to start the next from.
    pub(super) fn suits(digraph: &Digraph<'_>) -> bool {
        digraph.links >= LEAST_LINKS && !digraph.problem.weighs_loads()
    }

    pub(super) fn new(arena: &mut Arena<'a>, digraph: &Digraph<'_>) -> Self {
        Self {
            spare: Adjacency::new(arena, digraph.nodes, digraph.links),
            at: None,
            propagated_at: None,
        }
    }

    pub(super) fn whole(&mut self) -> Option<&mut Adjacency<'a>> {
        self.at.map(|_| &mut self.spare)
    }
}

impl RootedDomain<'_> {
    /// Narrows once half of the listed arcs have been dropped.
    #[inline(always)]
    pub(super) fn narrow_if_worthwhile(&mut self) {
        let (count, listed) = (self.choices.count, self.digraph.listed_links());
        self.narrow_if(|at| count - at.unwrap_or(0) > listed.max(LEAST_LINKS));
    }

    /// Lists the arcs that are open again, now that the trail has gone back to `count`.
    #[inline(always)]
    pub(super) fn widen(&mut self, count: Option<usize>) {
        if let Some(narrowing) = self.narrowing.get_mut() {
            narrowing.propagated_at.take_if(|at| Some(*at) > count);
        }
        self.narrow_if(|at| at > count);
    }

    #[inline(always)]
    fn narrow_if(&mut self, is_due: impl Fn(Option<usize>) -> bool) {
        let Some(narrowing) = self.narrowing.get_mut().filter(|it| is_due(it.at)) else {
            return;
        };
        let digraph = &mut self.digraph;
        if narrowing.at.replace(self.choices.count).is_none() {
            core::mem::swap(&mut digraph.adjacency, &mut narrowing.spare);
        }
        (digraph.adjacency).assign(digraph.tails, || self.choices.links());
    }
}
