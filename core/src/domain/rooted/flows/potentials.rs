//! Each commodity's potentials. Nearly all are zero, and only the others are stored.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::digraph::Sizes;
use crate::memory::Arena;

/// The room for potentials, for each node and in all. Without room the bound is only weaker.
const MOST_PER_NODE: usize = 1 << 10;
const MOST: usize = 1 << 20;
/// A potential at zero is forgotten once its slope is under this.
const LEAST_SLOPE: f32 = 0.01;
const ABSENT: u32 = u32::MAX;

/// One commodity's potential at one place.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Potential {
    pub(super) place: u32,
    /// The best so far, and the one that is being tried.
    pub(super) centre: f32,
    pub(super) trial: f32,
    /// By how much more of the commodity has left the place than came in, in the recent solutions.
    pub(super) slope: f32,
}

pub(super) struct Potentials<'a> {
    pub(super) room: &'a mut [Potential],
    /// Where each node's start, and where the last end.
    pub(super) starts: &'a mut [u32],
    spare: &'a mut [Potential],
    /// Where each place is in the list that is being rewritten.
    positions: &'a mut [u32],
}

/// One commodity's list, while it is rewritten.
pub(super) struct List<'s> {
    room: &'s mut [Potential],
    count: usize,
    positions: &'s mut [u32],
}

impl List<'_> {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.count
    }

    #[inline]
    pub(super) fn at(&mut self, position: usize) -> &mut Potential {
        &mut self.room[position]
    }

    #[inline]
    pub(super) fn has(&self, place: u32) -> bool {
        self.positions[place as usize] != ABSENT
    }

    #[inline]
    pub(super) fn trial_at(&self, place: u32) -> f32 {
        let stored = self.room.get(self.positions[place as usize] as usize);
        stored.map_or(0.0, |potential| potential.trial)
    }

    #[inline]
    pub(super) fn add_slope(&mut self, place: u32, slope: f32) {
        match self.room.get_mut(self.positions[place as usize] as usize) {
            Some(potential) => potential.slope += slope,
            None => self.push(Potential {
                place,
                slope,
                ..Potential::zeroed()
            }),
        }
    }

    #[inline]
    fn push(&mut self, potential: Potential) {
        if let Some(free) = self.room.get_mut(self.count) {
            *free = potential;
            self.positions[potential.place as usize] = self.count as u32;
            self.count += 1;
        }
    }
}

impl<'a> Potentials<'a> {
    pub(super) fn most(sizes: Sizes) -> usize {
        usize::from(sizes.has_routes) * MOST.min(sizes.nodes * MOST_PER_NODE.min(sizes.places))
    }

    pub(super) fn new(arena: &mut Arena<'a>, sizes: Sizes) -> Self {
        Self {
            room: arena.take(Self::most(sizes)),
            starts: arena.take(sizes.nodes + 1),
            spare: arena.take(Self::most(sizes)),
            positions: arena.take(sizes.places),
        }
    }

    pub(super) fn clear(&mut self) {
        self.starts.fill(0);
        self.positions.fill(ABSENT);
    }

    pub(super) fn count(&self) -> usize {
        self.starts[self.starts.len() - 1] as usize
    }

    pub(super) fn all_mut(&mut self) -> &mut [Potential] {
        let count = self.count();
        &mut self.room[..count]
    }

    #[inline]
    fn range(&self, node: usize) -> Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    #[inline]
    pub(super) fn of(&self, node: usize) -> &[Potential] {
        &self.room[self.range(node)]
    }

    pub(super) fn of_mut(&mut self, node: usize) -> &mut [Potential] {
        let range = self.range(node);
        &mut self.room[range]
    }

    /// Passes each potential through `age`, forgets the idle ones, and lets `extend` work on each
    /// node's list.
    #[inline]
    pub(super) fn rewrite(
        &mut self,
        age: impl Fn(Potential) -> Potential,
        mut extend: impl FnMut(usize, &mut List<'_>),
    ) {
        let (nodes, old_count, mut count) = (self.starts.len() - 1, self.count(), 0);
        for node in 0..nodes {
            let old = self.range(node);
            self.starts[node] = count as u32;
            // The later nodes keep room for what they have.
            let end = self.spare.len() - (old_count - old.end);
            let mut list = List {
                room: &mut self.spare[count..end],
                count: 0,
                positions: self.positions,
            };
            for potential in self.room[old].iter().map(|&potential| age(potential)) {
                if (potential.centre + potential.trial > 0.0) | (potential.slope > LEAST_SLOPE) {
                    list.push(potential);
                }
            }
            extend(node, &mut list);
            for potential in &list.room[..list.count] {
                list.positions[potential.place as usize] = ABSENT;
            }
            count += list.count;
        }
        self.starts[nodes] = count as u32;
        core::mem::swap(&mut self.room, &mut self.spare);
    }
}
