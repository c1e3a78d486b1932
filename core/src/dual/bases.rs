//! Copies of the LP's basis along the path of the search, so that a node starts from its parent's.

use bytemuck::{Pod, Zeroable};

use super::simplex::{Simplex, padded};
use crate::memory::Arena;
use crate::target::{Index, Real};

/// The most depths that have a copy, and the most numbers in all copies.
const MOST_COPIES: usize = 128;
const MOST_NUMBERS: usize = 1 << 21;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Stamp {
    /// The pool's count of trees.
    added: u32,
    age: u32,
}

pub(super) struct Bases<'a> {
    stamps: &'a mut [Stamp],
    numbers: &'a mut [Real],
    tags: &'a mut [Index],
    rows: usize,
}

impl<'a> Bases<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, rows: usize) -> Self {
        let length = Self::length(rows);
        let copies = MOST_COPIES.min(MOST_NUMBERS / length);
        Self {
            stamps: arena.take(copies),
            numbers: arena.take(copies * length),
            tags: arena.take(copies * rows),
            rows,
        }
    }

    /// The inverse, the values and the duals.
    const fn length(rows: usize) -> usize {
        (rows + 2) * padded(rows)
    }

    /// Copies the basis, if there is room at this depth.
    pub(super) fn save(&mut self, depth: usize, simplex: &Simplex<'_>, added: u32) {
        let Some(stamp) = self.stamps.get_mut(depth) else {
            return;
        };
        *stamp = Stamp {
            added,
            age: simplex.age,
        };
        let mut numbers = &mut self.numbers[depth * Self::length(self.rows)..];
        for part in [&*simplex.inverse, simplex.values, simplex.duals] {
            let (copy, rest) = numbers.split_at_mut(part.len());
            copy.copy_from_slice(part);
            numbers = rest;
        }
        self.tags[depth * self.rows..][..self.rows].copy_from_slice(simplex.tags);
    }

    /// Puts back the basis that was saved at this depth, and returns the pool's count then.
    pub(super) fn restore(&self, depth: usize, simplex: &mut Simplex<'_>) -> Option<u32> {
        let stamp = self.stamps.get(depth)?;
        simplex.age = stamp.age;
        let mut numbers = &self.numbers[depth * Self::length(self.rows)..];
        for part in [&mut *simplex.inverse, simplex.values, simplex.duals] {
            let (copy, rest) = numbers.split_at(part.len());
            part.copy_from_slice(copy);
            numbers = rest;
        }
        simplex
            .tags
            .copy_from_slice(&self.tags[depth * self.rows..][..self.rows]);
        Some(stamp.added)
    }
}
