//! The single exchanges of a cheapest tree that are within a slack, and which of them go together.

use core::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};

use crate::bits;
use crate::domain::links::Open;
use crate::domain::links::rooting::Rooting;
use crate::domain::links::sweep::Packing;
use crate::memory::Arena;
use crate::meter::Meter;
use crate::target::{Index, NONE};

pub(super) const MOST_EXCHANGES: usize = 256;
/// Reduced costs are rounded down so that the slack has this many bits, which only adds sets.
const SLACK_BITS: u32 = 12;

/// A set of exchanges.
pub(super) type Mask = [u64; MOST_EXCHANGES / 64];

/// An outside link in place of a tree link on its cycle.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Exchange {
    pub(super) entering: Index,
    pub(super) leaving: Index,
    pub(super) reduced_cost: u16,
    /// Short numbers for the entering and for the leaving link.
    pub(super) numbers: [u8; 2],
}

/// A cheapest tree as Kruskal's algorithm leaves it, hung by its links' ranks.
pub(super) struct Sorted<'s, 'a> {
    pub(super) links: &'s [Open],
    pub(super) packing: Packing,
    pub(super) tree: &'s [i64],
    pub(super) rooting: &'s Rooting<'a>,
}

/// The exchanges that have one link, or that stand in some relation to it.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Uses {
    own: Mask,
    /// Those of this link and of all with lower numbers.
    so_far: Mask,
    /// Those of the links that this one has an exchange with.
    partners: Mask,
}

pub(super) struct Exchanges<'a> {
    /// From the cheapest.
    items: &'a mut [Exchange],
    count: usize,
    /// `None` if there were too many.
    slack: Option<u16>,
    /// For entering and for leaving links, by their short numbers.
    uses: &'a mut [[Uses; 2]],
    /// For each exchange, those that may be in a set with it.
    pub(super) compatible: &'a mut [Mask],
}

impl<'a> Exchanges<'a> {
    pub(super) fn new(arena: &mut Arena<'a>) -> Self {
        Self {
            items: arena.take(MOST_EXCHANGES),
            count: 0,
            slack: None,
            uses: arena.take(MOST_EXCHANGES),
            compatible: arena.take(MOST_EXCHANGES),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn all(&self) -> &[Exchange] {
        &self.items[..self.count]
    }

    /// The slack in the unit of the reduced costs, if all exchanges within it are here.
    pub(super) fn slack(&self) -> Option<u16> {
        self.slack
    }

    pub(super) fn clear(&mut self) {
        (self.count, self.slack) = (0, None);
    }

    /// Finds the exchanges of the `outside` entries. `numbers` is scratch, one for each tree link.
    pub(super) fn gather(
        &mut self,
        sorted: &Sorted<'_, '_>,
        outside: &[i64],
        slack: i64,
        numbers: &mut [Index],
        meter: &mut Meter<'_>,
    ) {
        let &Sorted {
            links,
            packing,
            tree,
            rooting,
        } = sorted;
        self.clear();
        let shift = (i64::BITS - slack.leading_zeros()).saturating_sub(SLACK_BITS);
        let mut number = 0;
        for &entry in outside {
            let before = self.count;
            let entering = links[packing.position(entry)];
            let [mut low, mut high] = entering.ends;
            while low != high {
                meter.charge(30);
                let swaps = rooting.seniority[low as usize] > rooting.seniority[high as usize];
                (low, high) = select_unpredictable(swaps, (high, low), (low, high));
                let rank = rooting.up[low as usize];
                let leaving = links[packing.position(tree[rank as usize])];
                let reduced_cost = packing.key(entry) - packing.key(tree[rank as usize]);
                let Some(item) = self.items.get_mut(self.count) else {
                    return;
                };
                *item = Exchange {
                    entering: entering.link,
                    leaving: rank,
                    reduced_cost: (reduced_cost >> shift) as u16,
                    numbers: [number as u8, 0],
                };
                self.count += usize::from(reduced_cost <= slack);
                low ^= leaving.ends[0] ^ leaving.ends[1];
            }
            number += usize::from(self.count > before);
        }
        meter.charge(150 * self.count);
        let (items, mut numbered) = (&mut self.items[..self.count], 0);
        items
            .iter()
            .for_each(|item| numbers[item.leaving as usize] = NONE);
        for item in &mut *items {
            let (rank, is_new) = (
                item.leaving as usize,
                numbers[item.leaving as usize] == NONE,
            );
            numbers[rank] = select_unpredictable(is_new, numbered, numbers[rank]);
            numbered += Index::from(is_new);
            (item.leaving, item.numbers[1]) = (
                links[packing.position(tree[rank])].link,
                numbers[rank] as u8,
            );
        }
        items.sort_unstable_by_key(|item| item.reduced_cost);
        self.slack = Some((slack >> shift) as u16);
    }

    /// A number that grows like the count of sets within the slack, as in Chernoff's bound. Each
    /// exchange counts for less, the dearer it is and the more its links are used by cheaper ones.
    pub(super) fn estimate_sets(&self) -> f32 {
        let per_slack = 1.0 / (f32::from(self.slack.unwrap_or(0)) + 1.0);
        let (mut loads, mut sets) = ([[1.0; MOST_EXCHANGES]; 2], 1.0);
        for exchange in self.all() {
            let left = 1.0 - f32::from(exchange.reduced_cost) * per_slack;
            let weight = left * left * (left * left);
            let [entering, leaving] = exchange.numbers.map(usize::from);
            sets *= 1.0 + weight / (loads[0][entering] * loads[1][leaving]);
            loads[0][entering] += weight;
            loads[1][leaving] += weight;
        }
        sets
    }

    /// Two exchanges go together unless they share a link or cross. They cross if they could swap
    /// their leaving links, and their numbers would then be in the same order on both sides.
    /// Swapping keeps the tree and raises the sum of the numbers' products, so some matching of
    /// each tree has no crossing.
    pub(super) fn find_compatible(&mut self) {
        let items = &self.items[..self.count];
        let links = items
            .iter()
            .flat_map(|item| item.numbers)
            .max()
            .unwrap_or(0);
        let uses = &mut self.uses[..=links.into()];
        uses.fill(Default::default());
        for (at, item) in items.iter().enumerate() {
            for (side, number) in item.numbers.into_iter().enumerate() {
                bits::insert(&mut uses[usize::from(number)][side].own, at);
            }
        }
        for item in items {
            let [entering, leaving] = item.numbers.map(usize::from);
            uses[entering][0].partners = union(uses[entering][0].partners, uses[leaving][1].own);
            uses[leaving][1].partners = union(uses[leaving][1].partners, uses[entering][0].own);
        }
        let mut so_far = [Mask::default(); 2];
        for sides in &mut *uses {
            for (uses, so_far) in sides.iter_mut().zip(&mut so_far) {
                *so_far = union(*so_far, uses.own);
                uses.so_far = *so_far;
            }
        }
        for (item, compatible) in items.iter().zip(&mut *self.compatible) {
            let [a, b] = [0, 1].map(|side| &uses[usize::from(item.numbers[side])][side]);
            *compatible = core::array::from_fn(|word| {
                let crossing =
                    a.partners[word] & b.partners[word] & (a.so_far[word] ^ b.so_far[word]);
                !(a.own[word] | b.own[word] | crossing)
            });
        }
    }
}

#[inline]
fn union(a: Mask, b: Mask) -> Mask {
    core::array::from_fn(|word| a[word] | b[word])
}
