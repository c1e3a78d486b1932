//! First potentials for a sum of links, by Wong's dual ascent. It only steers.
//!
//! Each commodity has the set of places that reach its node over layer arcs that are paid for. It pays
//! the same for every layer arc into that set until the set holds a root. Those with the fewest such
//! layer arcs go first. A place's potential is what the commodity has paid since the place joined.

use super::lagrangian::NO_WAY;
use super::layers::Layers;
use super::potentials::{Potential, Potentials};
use crate::digraph::{Digraph, Heap, Sizes};
use crate::memory::Arena;

/// The layer arcs that one step looks at.
const STEP: usize = 200_000;
/// A layer arc is paid for once this little is left, in units.
const PAID: f32 = 1e-4;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Member {
    place: u32,
    /// What the commodity had paid when the place joined, and the member before it.
    paid: f32,
    before: u32,
}

pub(super) struct Wong<'a> {
    /// By layer arc, what is left of its price.
    unpaid: &'a mut [f32],
    members: &'a mut [Member],
    count: usize,
    /// By commodity: its latest member, and what it has paid.
    latest: &'a mut [u32],
    paid: &'a mut [f32],
    /// The commodities that have not reached a root, by their sets' layer arcs.
    waiting: Heap<'a>,
    /// By place, the last turn whose set had it.
    turns: &'a mut [u32],
    turn: u32,
    /// The layer arcs into the present set.
    cut: &'a mut [u32],
}

impl<'a> Wong<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes) -> Self {
        Self {
            unpaid: arena.take(sizes.layer_arcs),
            members: arena.take(Potentials::most(sizes)),
            count: 0,
            latest: arena.take(sizes.nodes),
            paid: arena.take(sizes.nodes),
            waiting: Heap::new(arena, sizes.nodes),
            turns: arena.take(sizes.places),
            turn: 0,
            cut: arena.take(sizes.layer_arcs),
        }
    }

    /// The links' `prices` are in units.
    pub(super) fn begin(&mut self, layers: &Layers<'_>, digraph: &Digraph<'_>, prices: &[f32]) {
        for node in digraph.non_roots() {
            // Each node pays for its cheapest way in without any potential.
            let range = layers.arcs_into_node(node);
            let own = || {
                layers.arcs()[range.clone()]
                    .iter()
                    .map(|way| prices[way.link()])
            };
            let least = own().fold(f32::MAX, f32::min);
            (self.unpaid[range.clone()].iter_mut().zip(own()))
                .for_each(|(unpaid, price)| *unpaid = price - least);
        }
        self.waiting.clear();
        (digraph.non_roots()).for_each(|node| self.waiting.lower(node, 0));
        self.latest.fill(NO_WAY);
        self.paid.fill(0.0);
        self.turns.fill(0);
        (self.count, self.turn) = (0, 0);
    }

    /// Takes one step, and gives the layer arcs that it looked at. None if it is done.
    pub(super) fn step(&mut self, layers: &Layers<'_>) -> usize {
        let mut looks = 0;
        while looks < STEP
            && let Some(node) = self.waiting.pop()
        {
            let Some(size) = self.grow(layers, node, &mut looks).filter(|&size| size > 0) else {
                continue;
            };
            // The key is from its last turn, so it may have to wait again.
            if size as i64 <= self.waiting.least_key().saturating_add(size as i64 / 4) {
                let cut = self.cut[..size].iter().map(|&position| position as usize);
                let payment = cut
                    .clone()
                    .map(|at| self.unpaid[at])
                    .fold(f32::MAX, f32::min);
                cut.for_each(|at| self.unpaid[at] -= payment);
                self.paid[node] += payment;
            }
            self.waiting.lower(node, size as i64);
        }
        looks
    }

    /// Brings a commodity's set up to date, and counts the layer arcs into it. `None` if it has reached
    /// a root, or there is no more room.
    fn grow(&mut self, layers: &Layers<'_>, node: usize, looks: &mut usize) -> Option<usize> {
        self.turn += 1;
        self.turns[layers.sizes.places_of(node)].fill(self.turn);
        let old = |members: &[Member], at: u32| members.get(at as usize).copied();
        let mut at = self.latest[node];
        while let Some(member) = old(self.members, at) {
            (self.turns[member.place as usize], at) = (self.turn, member.before);
        }
        let (mut range, mut size) = (layers.arcs_into_node(node), 0);
        let (mut older, mut newer) = (self.latest[node], self.count);
        loop {
            *looks += 1 + range.len();
            for position in range {
                let from = layers.arcs()[position].from;
                if self.turns[from as usize] == self.turn {
                    continue;
                } else if self.unpaid[position] > PAID {
                    (self.cut[size], size) = (position as u32, size + 1);
                    continue;
                }
                (layers.sizes.node_and_layer(from as usize).1 > 0).then_some(())?;
                *self.members.get_mut(self.count)? = Member {
                    place: from,
                    paid: self.paid[node],
                    before: self.latest[node],
                };
                (self.latest[node], self.turns[from as usize]) = (self.count as u32, self.turn);
                self.count += 1;
            }
            let place = match old(self.members, older) {
                Some(member) => (member.place, older = member.before).0,
                None if newer < self.count => (self.members[newer].place, newer += 1).0,
                None => break,
            };
            range = layers.arcs_into(place as usize);
        }
        let is_outside =
            |position: u32| self.turns[layers.arcs()[position as usize].from as usize] != self.turn;
        Some(crate::sort::partition(&mut self.cut[..size], is_outside))
    }

    pub(super) fn write(&self, potentials: &mut Potentials<'_>) {
        let mut count = 0;
        for (node, (&latest, &paid)) in self.latest.iter().zip(&*self.paid).enumerate() {
            potentials.starts[node] = count as u32;
            let first = self.members.get(latest as usize);
            let members =
                core::iter::successors(first, |member| self.members.get(member.before as usize));
            for member in members.filter(|member| member.paid < paid) {
                potentials.room[count] = Potential {
                    place: member.place,
                    centre: paid - member.paid,
                    ..bytemuck::Zeroable::zeroed()
                };
                count += 1;
            }
        }
        potentials.starts[self.latest.len()] = count as u32;
    }
}
