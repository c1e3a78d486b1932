//! Edmonds's blossom inequalities, and finding those that the recent trees break.
//!
//! Take a set of nodes, the *handle*, and some links that leave it, the *teeth*. The limits of the
//! handle's nodes and 1 for each tooth add up to at least twice a tree's links inside the handle and
//! among the teeth. Where that sum is odd, half of it rounds down. The row stays true without any of
//! its links, so it lists only working ones, and it takes those that are implied off its limit.

use super::working::Working;
use crate::digraph::Digraph;
use crate::memory::Arena;
use crate::target::Index;
use crate::union_find::UnionFind;

/// A handle is a component of the links whose usage is further than one of these from 0 and from 1.
const MARGINS: [f32; 4] = [0.02, 0.1, 0.2, 0.35];
/// By how much the recent trees must break a row.
const LEAST_EXCESS: f32 = 0.05;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Blossom {
    /// Where its links end among all rows' links.
    end: u32,
    /// The most of them that a tree of the domain has, and that less the implied ones.
    pub(super) limit: i32,
    pub(super) room: f32,
    /// The best multiplier so far, the one that is being tried, and the recent trees' mean excess.
    pub(super) centre: f32,
    pub(super) trial: f32,
    pub(super) excess: f32,
    /// Where its working links' positions end.
    ways_end: u32,
    /// The same for the same handle and teeth.
    signature: u32,
}

impl Blossom {
    pub(super) fn is_of_use(&self) -> bool {
        self.centre > 0.0 || self.excess > -LEAST_EXCESS
    }
}

pub(super) struct Blossoms<'a> {
    pub(super) rows: &'a mut [Blossom],
    pub(super) count: usize,
    pub(super) links: &'a mut [u32],
    positions: &'a mut [u32],
}

impl<'a> Blossoms<'a> {
    /// The most rows, and links in them.
    pub(super) fn capacity(digraph: &Digraph<'_>) -> [usize; 2] {
        [digraph.nodes + 16, 64 * digraph.nodes]
    }

    pub(super) fn new(arena: &mut Arena<'a>, digraph: &Digraph<'_>) -> Self {
        let [rows, links] = Self::capacity(digraph);
        Self {
            rows: arena.take(rows),
            count: 0,
            links: arena.take(links),
            positions: arena.take(links),
        }
    }

    pub(super) fn size(&self) -> usize {
        self.rows[..self.count]
            .last()
            .map_or(0, |row| row.end as usize)
    }

    /// Each row with its links.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&Blossom, &[u32])> {
        let mut start = 0;
        (self.rows[..self.count].iter()).map(move |row| {
            (
                row,
                &self.links[core::mem::replace(&mut start, row.end as usize)..row.end as usize],
            )
        })
    }

    /// Each row with the positions of its working links.
    #[inline]
    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = (&mut Blossom, &[u32])> {
        let (mut start, positions) = (0, &*self.positions);
        self.rows[..self.count].iter_mut().map(move |row| {
            let end = row.ways_end as usize;
            (row, &positions[core::mem::replace(&mut start, end)..end])
        })
    }

    /// Finds the rows' links among the working ones, and forgets the rows that are not `wanted`.
    pub(super) fn locate(
        &mut self,
        working: &Working<'_>,
        implied: &[u64],
        wanted: impl Fn(&Blossom) -> bool,
    ) {
        let (mut start, mut rows, mut links, mut ways) = (0, 0, 0, 0);
        for index in 0..self.count {
            let mut row = self.rows[index];
            let own = core::mem::replace(&mut start, row.end as usize)..row.end as usize;
            if !wanted(&row) {
                continue;
            }
            let mut room = row.limit;
            for place in own {
                let link = self.links[place];
                (self.links[links], links) = (link, links + 1);
                room -= i32::from(crate::bits::contains(implied, link as usize));
                if let Some(position) = working.position_of(link) {
                    (self.positions[ways], ways) = (position as u32, ways + 1);
                }
            }
            (row.end, row.ways_end, row.room) = (links as u32, ways as u32, room as f32);
            (self.rows[rows], rows) = (row, rows + 1);
        }
        self.count = rows;
    }
}

/// What the links at a component add up to.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Handle {
    /// The room of its nodes and the count of its teeth.
    sum: i32,
    usage: f32,
    links: u32,
    signature: u32,
    /// The leaving link that is nearest to a half, and how far it is.
    doubtful: u32,
    distance: f32,
    /// Where its next link goes, if it becomes a row.
    next: u32,
}

pub(super) struct Separator<'a> {
    components: UnionFind<'a>,
    handles: &'a mut [Handle],
}

impl<'a> Separator<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, nodes: usize) -> Self {
        Self {
            components: UnionFind::new(arena, nodes),
            handles: arena.take(nodes),
        }
    }

    /// Adds rows that the working links' usage breaks. They must then be located.
    pub(super) fn separate(&mut self, working: &Working<'_>, blossoms: &mut Blossoms<'_>) {
        for margin in MARGINS {
            self.measure(working, margin);
            let mut size = blossoms.size();
            for handle in &mut *self.handles {
                handle.next = u32::MAX;
                let (limit, end) = (handle.sum / 2, size + handle.links as usize);
                let is_known = |row: &Blossom| row.signature == handle.signature;
                if handle.usage > limit as f32 + LEAST_EXCESS
                    && handle.sum % 2 == 1
                    && end <= blossoms.links.len()
                    && blossoms.count < blossoms.rows.len()
                    && !blossoms.rows[..blossoms.count].iter().any(is_known)
                {
                    blossoms.rows[blossoms.count] = Blossom {
                        end: end as u32,
                        limit,
                        excess: handle.usage - limit as f32,
                        signature: handle.signature,
                        ..bytemuck::Zeroable::zeroed()
                    };
                    (handle.next, size) = (size as u32, end);
                    blossoms.count += 1;
                }
            }
            self.for_each_member(working, |handle, link, _| {
                if let Some(place) = blossoms.links.get_mut(handle.next as usize) {
                    (*place, handle.next) = (link, handle.next + 1);
                }
            });
        }
    }

    fn measure(&mut self, working: &Working<'_>, margin: f32) {
        let ways = || working.ways().iter().zip(&*working.usage);
        self.components.reset(self.handles.len());
        for (way, _) in ways().filter(|(_, usage)| (margin..1.0 - margin).contains(usage)) {
            self.components.union(way.ends);
        }
        self.handles.fill(Handle {
            doubtful: u32::MAX,
            distance: 1.0,
            ..bytemuck::Zeroable::zeroed()
        });
        for (node, &room) in working.room.iter().enumerate() {
            self.handles[self.components.find(node as Index) as usize].sum += room as i32;
        }
        for (way, &usage) in ways() {
            let ends = way.ends.map(|end| self.components.find(end) as usize);
            for end in ends.into_iter().filter(|_| ends[0] != ends[1]) {
                let handle = &mut self.handles[end];
                handle.sum += i32::from(usage > 0.5);
                if (usage - 0.5).abs() < handle.distance {
                    (handle.doubtful, handle.distance) = (way.link, (usage - 0.5).abs());
                }
            }
        }
        // An even sum gains nothing from rounding, so there the most doubtful link changes sides.
        for handle in &mut *self.handles {
            match working
                .position_of(handle.doubtful)
                .filter(|_| handle.sum % 2 == 0)
            {
                Some(position) => handle.sum += if working.usage[position] > 0.5 { -1 } else { 1 },
                None => handle.doubtful = u32::MAX,
            }
        }
        self.for_each_member(working, |handle, link, usage| {
            (handle.usage, handle.links) = (handle.usage + usage, handle.links + 1);
            let mixed = (link + 1).wrapping_mul(0x9E37_79B9);
            handle.signature = handle.signature.wrapping_add(mixed ^ mixed >> 15);
        });
    }

    /// Visits each link inside a handle and each tooth, with its usage.
    fn for_each_member(
        &mut self,
        working: &Working<'_>,
        mut visit: impl FnMut(&mut Handle, u32, f32),
    ) {
        for (way, &usage) in working.ways().iter().zip(&*working.usage) {
            let ends = way.ends.map(|end| self.components.find(end) as usize);
            if ends[0] == ends[1] {
                visit(&mut self.handles[ends[0]], way.link, usage);
                continue;
            }
            for end in ends {
                if (usage > 0.5) != (self.handles[end].doubtful == way.link) {
                    visit(&mut self.handles[end], way.link, usage);
                }
            }
        }
    }
}
