//! Kruskal's algorithm for the few open links of a typical node, in vector instructions.
//!
//! At this size the general version spends its time on mispredicted branches. Here the costs lie
//! scenario by scenario, links are ranked by comparing all pairs, and a join relabels all parts.

use super::Open;
use super::sweep::Packing;
use crate::Graph;
use crate::memory::Arena;
use crate::model::graph::{widen, with_costs};
use crate::sort::{insertion_sort_by, partition};
use crate::target::{broadcast, vectorised};

const MOST_LINKS: usize = 256;
const MOST_PARTS: usize = 128;
/// Links are priced and ranked in blocks of this many.
const BLOCK: usize = 16;

/// A copy of the open links' costs.
pub(super) struct Compact<'a> {
    costs: &'a mut [[i32; MOST_LINKS]],
    pub(super) is_loaded: bool,
}

impl<'a> Compact<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, scenarios: usize) -> Self {
        Self {
            costs: arena.take::<i32>(scenarios * MOST_LINKS).as_chunks_mut().0,
            is_loaded: false,
        }
    }

    #[inline]
    pub(super) fn fits(links: usize, parts: usize) -> bool {
        links <= MOST_LINKS && parts <= MOST_PARTS
    }

    /// The costs must be of a narrow type, as they are whenever prices are narrow.
    pub(super) fn load(&mut self, graph: &Graph<'_>, links: &[Open]) {
        let scenarios = self.costs.len();
        with_costs!(graph.costs(), all => {
            for (position, open) in links.iter().enumerate().take(MOST_LINKS) {
                let costs = &all[open.link as usize * scenarios..][..scenarios];
                for (row, &cost) in self.costs.iter_mut().zip(costs) {
                    row[position] = widen(cost) as i32;
                }
            }
        });
        // The rest of the last block is priced too, and must not overflow.
        for row in self.costs.iter_mut() {
            row[links.len()..links.len().next_multiple_of(BLOCK)].fill(0);
        }
        self.is_loaded = true;
    }
}

/// What one run reads and writes.
pub(super) struct Run<'r> {
    pub(super) prices: &'r [i32],
    pub(super) links: &'r [Open],
    pub(super) parts: usize,
    pub(super) packing: Packing,
    /// Gets an entry for each link, with the tree's first and sorted.
    pub(super) entries: &'r mut [i64],
    /// Gets the tree's costs added.
    pub(super) totals: &'r mut [i64],
}

vectorised! {
    /// Returns the number of links in the cheapest forest.
    pub(super) fn cheapest_forest(compact: &Compact<'_>, run: Run<'_>) -> usize {
        let Run { prices, links, parts, packing, entries, totals } = run;
        let mut keys = [0; MOST_LINKS];
        price(compact.costs, prices, &mut keys[..links.len().next_multiple_of(BLOCK)]);
        sort_into(&keys[..links.len()], packing, entries);
        let size = match parts {
            ..=32 => join::<32>(links, parts, packing, entries),
            33..=64 => join::<64>(links, parts, packing, entries),
            _ => join::<MOST_PARTS>(links, parts, packing, entries),
        };
        let mut positions = [0; MOST_PARTS];
        for (position, &entry) in positions.iter_mut().zip(&entries[..size]) {
            *position = packing.position(entry) as u8;
        }
        for (total, row) in totals.iter_mut().zip(&*compact.costs) {
            *total += positions[..size].iter().map(|&at| i64::from(row[at as usize])).sum::<i64>();
        }
        size
    }
}

#[inline(always)]
fn price(costs: &[[i32; MOST_LINKS]], prices: &[i32], keys: &mut [i64]) {
    for (block, keys) in keys.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        let mut sums = [0; BLOCK];
        for (row, &price) in costs.iter().zip(prices) {
            let costs = &row.as_chunks::<BLOCK>().0[block];
            for lane in 0..BLOCK {
                sums[lane] += i64::from(costs[lane]) * i64::from(price);
            }
        }
        *keys = sums;
    }
}

/// Ranks the keys by their leading 16 bits, and then mends the few that those leave tied.
#[inline(always)]
fn sort_into(keys: &[i64], packing: Packing, entries: &mut [i64]) {
    const WIDE: usize = 2 * BLOCK;
    let extremes = |(least, greatest): (i64, i64), &key: &i64| (least.min(key), greatest.max(key));
    let (least, greatest) = keys.iter().fold((i64::MAX, i64::MIN), extremes);
    let shift = (48_u32).saturating_sub(greatest.wrapping_sub(least).leading_zeros());
    let mut rough = [0; MOST_LINKS];
    for (rough, &key) in rough.iter_mut().zip(keys) {
        *rough = ((key - least) as u64 >> shift) as i16 ^ i16::MIN;
    }
    let mut ranks = [0; MOST_LINKS];
    let blocks = ranks
        .as_chunks_mut::<WIDE>()
        .0
        .iter_mut()
        .zip(rough.as_chunks::<WIDE>().0);
    for (ranks, own) in blocks.take(keys.len().div_ceil(WIDE)) {
        *ranks = count_lower(own, &rough[..keys.len()]);
    }
    let mut tied = [0_u8; MOST_LINKS];
    for (position, (&key, &rank)) in keys.iter().zip(&ranks).enumerate() {
        let earlier = &mut tied[rank as u8 as usize];
        entries[rank as usize + *earlier as usize] = packing.pack(key, position);
        *earlier = earlier.wrapping_add(1);
    }
    insertion_sort_by(entries, |a, b| a < b);
}

#[inline(always)]
fn count_lower<const LANES: usize>(own: &[i16; LANES], all: &[i16]) -> [u16; LANES] {
    let mut counts = [0; LANES];
    for &other in all {
        let other = broadcast(other);
        for lane in 0..LANES {
            counts[lane] += u16::from(other < own[lane]);
        }
    }
    counts
}

/// Moves the entries that join two parts to the front, and counts them.
#[inline(always)]
fn join<const PARTS: usize>(
    links: &[Open],
    parts: usize,
    packing: Packing,
    entries: &mut [i64],
) -> usize {
    let mut labels: [u8; PARTS] = core::array::from_fn(|part| part as u8);
    let ends = |entry: i64| links[packing.position(entry)].ends;
    // Entries are moved afterwards: a store that depends on the labels would stall later loads.
    let mut joins = [false; MOST_LINKS];
    let (mut size, mut seen) = (0, 0);
    for (&entry, joins) in entries.iter().zip(&mut joins) {
        let [a, b] = ends(entry).map(|end| labels[end as usize % PARTS]);
        for label in &mut labels {
            *label = if *label == a { b } else { *label };
        }
        *joins = a != b;
        (size, seen) = (size + usize::from(a != b), seen + 1);
        if size + 1 >= parts {
            break;
        }
    }
    let mut joins = joins.into_iter();
    partition(&mut entries[..seen], |_| joins.next() == Some(true))
}
