//! What the decisions so far leave: the arcs that a tree may use and the links that it must.

use super::Digraph;
use crate::memory::Arena;
use crate::target::Index;
use crate::trace::{Cause, Deduction};
use crate::{Techniques, bits};

pub(crate) struct Choices<'a> {
    pub(crate) open: &'a mut [u64],
    pub(crate) required: &'a mut [u64],
    /// Each dropped arc and each link that a decision has required, from the earliest.
    trail: &'a mut [Index],
    /// The places in the trail that hold links.
    holds_link: &'a mut [u64],
    pub(crate) count: usize,
}

impl<'a> Choices<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, digraph: &Digraph<'_>) -> Self {
        // The degree bound may require more links than a tree has, before that is found out.
        let most = digraph.nodes
            + digraph.links * (2 + usize::from(arena.techniques.has(Techniques::DEGREE_BOUND)));
        Self {
            open: arena.take(bits::words_for(2 * digraph.links)),
            required: arena.take(bits::words_for(digraph.links)),
            trail: arena.take(most),
            holds_link: arena.take(bits::words_for(most)),
            count: 0,
        }
    }

    pub(crate) fn reset(&mut self, digraph: &Digraph<'_>) {
        self.assign(digraph.usable, digraph.required);
    }

    /// Starts a new trail from these sets.
    #[inline(always)]
    pub(crate) fn assign(&mut self, open: &[u64], required: &[u64]) {
        self.open.copy_from_slice(open);
        self.required.copy_from_slice(required);
        self.holds_link.fill(0);
        self.count = 0;
    }

    #[inline]
    pub(crate) fn is_open(&self, arc: usize) -> bool {
        bits::contains(self.open, arc)
    }

    /// Whether a link is open in either direction.
    #[inline]
    pub(crate) fn has_link(&self, link: usize) -> bool {
        self.open[link / 32] >> (link % 32 * 2) & 3 != 0
    }

    /// The links that are open in either direction.
    #[inline]
    pub(crate) fn links(&self) -> impl Iterator<Item = usize> + '_ {
        const EVEN: u64 = u64::MAX / 3;
        (self.open.iter().enumerate())
            .flat_map(|(index, &word)| bits::ones_of((word | word >> 1) & EVEN, index * 64))
            .map(|arc| arc / 2)
    }

    #[inline]
    pub(crate) fn drop_arc(&mut self, arc: usize, cause: Cause<'_>) {
        if self.is_open(arc) {
            cause.gives(Deduction::DropArc(arc));
            bits::remove(self.open, arc);
            self.trail[self.count] = arc as Index;
            self.count += 1;
        }
    }

    pub(crate) fn drop_link(&mut self, link: usize, cause: Cause<'_>) {
        self.drop_arc(2 * link, cause);
        self.drop_arc(2 * link + 1, cause);
    }

    /// Drops the other arcs into an arc's head.
    pub(crate) fn take_arc(&mut self, digraph: &Digraph<'_>, arc: usize, cause: Cause<'_>) {
        for outwards in digraph.arcs_from(digraph.head(arc)) {
            if outwards ^ 1 != arc {
                self.drop_arc(outwards ^ 1, cause);
            }
        }
    }

    pub(crate) fn take_link(&mut self, link: usize, cause: Cause<'_>) {
        debug_assert!(!bits::contains(self.required, link));
        cause.gives(Deduction::TakeLink(link));
        bits::insert(self.required, link);
        bits::insert(self.holds_link, self.count);
        self.trail[self.count] = link as Index;
        self.count += 1;
    }

    /// Whether another open arc leads to this one's head.
    pub(crate) fn has_rival(&self, digraph: &Digraph<'_>, arc: usize) -> bool {
        (digraph.arcs_from(digraph.head(arc)))
            .any(|other| other ^ 1 != arc && self.is_open(other ^ 1))
    }

    /// Writes the sets as they were when [`Self::count`] was `count`.
    pub(crate) fn write_as_at(&self, count: usize, open: &mut [u64], required: &mut [u64]) {
        open.copy_from_slice(self.open);
        required.copy_from_slice(self.required);
        for place in count..self.count {
            match bits::contains(self.holds_link, place) {
                true => bits::remove(required, self.trail[place] as usize),
                false => bits::insert(open, self.trail[place] as usize),
            }
        }
    }

    /// Whether all that the trail has decided still holds, and no arc is open that is not usable.
    pub(crate) fn is_consistent(&self, digraph: &Digraph<'_>) -> bool {
        let holds = |place: usize| match bits::contains(self.holds_link, place) {
            true => bits::contains(self.required, self.trail[place] as usize),
            false => !self.is_open(self.trail[place] as usize),
        };
        (0..self.count).all(holds)
            && bits::is_within(self.open, digraph.usable)
            && bits::is_within(digraph.required, self.required)
    }

    /// Goes back to when [`Self::count`] was `count`.
    pub(crate) fn undo(&mut self, count: usize) {
        for place in count..self.count {
            let entry = self.trail[place] as usize;
            if bits::contains(self.holds_link, place) {
                bits::remove(self.holds_link, place);
                bits::remove(self.required, entry);
            } else {
                bits::insert(self.open, entry);
            }
        }
        self.count = count;
    }
}
