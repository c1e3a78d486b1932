//! The multipliers and blossoms that each open node hands to its child nodes.

use bytemuck::{cast_slice, cast_slice_mut};

use super::ascent::Ascent;
use super::blossoms::{Blossom, Blossoms};
use crate::digraph::Digraph;
use crate::memory::Arena;

/// The most states that are kept at once, and the most words for them.
const MOST_STATES: usize = 256;
const MOST_WORDS: usize = 1 << 23;

pub(super) struct States<'a> {
    pub(super) count: usize,
    /// Where each one's words start, and where the last end.
    starts: &'a mut [u32],
    words: &'a mut [u64],
}

impl<'a> States<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, digraph: &Digraph<'_>) -> Self {
        let [rows, links] = Blossoms::capacity(digraph);
        let halves = rows * size_of::<Blossom>() / 4 + links + digraph.nodes;
        let largest = halves / 2 + digraph.problem.graph.scenarios() + 4;
        let states = Self {
            count: 0,
            starts: arena.take(MOST_STATES + 1),
            words: arena.take(largest.max(MOST_WORDS.min(16 * largest))),
        };
        states.starts.fill(0);
        states
    }

    /// The words of the last of so many states. They are none if there is no state.
    pub(super) fn latest(&self, count: usize) -> &[u64] {
        &self.words[self.starts[count.max(1) - 1] as usize..self.starts[count] as usize]
    }

    /// Starts again from another's latest state.
    pub(super) fn restart(&mut self, words: &[u64]) {
        self.words[..words.len()].copy_from_slice(words);
        (self.starts[1], self.count) = (words.len() as u32, usize::from(!words.is_empty()));
    }

    /// Keeps the state if there is room. If not, an earlier one serves.
    pub(super) fn save(&mut self, ascent: &Ascent<'_>) {
        let blossoms = &ascent.blossoms;
        let head = [blossoms.count as f64, ascent.scenarios.unit];
        let parts: [&[u32]; 5] = [
            cast_slice(&head),
            cast_slice(ascent.scenarios.centre),
            cast_slice(ascent.centre),
            cast_slice(&blossoms.rows[..blossoms.count]),
            &blossoms.links[..blossoms.size()],
        ];
        let start = self.starts[self.count] as usize;
        let end = start
            + parts
                .iter()
                .map(|part| part.len())
                .sum::<usize>()
                .div_ceil(2);
        if self.count < MOST_STATES && end <= self.words.len() {
            let mut rest: &mut [u32] = cast_slice_mut(&mut self.words[start..end]);
            for part in parts {
                rest[..part.len()].copy_from_slice(part);
                rest = &mut rest[part.len()..];
            }
            self.count += 1;
            self.starts[self.count] = end as u32;
        }
    }

    /// Loads the latest state; false if there is none.
    pub(super) fn load(&self, ascent: &mut Ascent<'_>) -> bool {
        let Some((head, rest)) = self.latest(self.count).split_first_chunk() else {
            return false;
        };
        let [rows, unit] = head.map(f64::from_bits);
        let (mut rest, blossoms): (&[u32], _) = (cast_slice(rest), &mut ascent.blossoms);
        let mut read = |part: &mut [u32]| {
            part.copy_from_slice(&rest[..part.len()]);
            rest = &rest[part.len()..];
        };
        (blossoms.count, ascent.scenarios.unit) = (rows as usize, unit);
        read(cast_slice_mut(ascent.scenarios.centre));
        read(cast_slice_mut(ascent.centre));
        read(cast_slice_mut(&mut blossoms.rows[..blossoms.count]));
        let size = blossoms.size();
        read(&mut blossoms.links[..size]);
        true
    }
}
