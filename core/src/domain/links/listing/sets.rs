//! One half of a listing: the sets of some exchanges whose reduced costs add up within the slack.

use bytemuck::{Pod, Zeroable};

use super::cuts::{KEY_LANE, LANES, Lanes};
use super::exchanges::{Exchanges, Mask};
use crate::bits;
use crate::memory::Arena;
use crate::target::vectorised;

pub(super) const MOST_SETS: usize = 1 << 15;
/// A set is listed only after all subsets of its earlier exchanges, so it has no more than this.
pub(super) const MOST_MEMBERS: usize = MOST_SETS.ilog2() as usize + 1;
const MOST_BUCKETS: usize = 1024;

/// An earlier set with one more exchange. The empty set is first.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Set {
    parent: u16,
    exchange: u16,
    /// Its sum in the [`KEY_LANE`].
    key: i16,
    /// In `sums`.
    place: u16,
}

pub(super) struct Sets<'a> {
    sets: &'a mut [Set],
    count: usize,
    /// The exchanges that have been added.
    exchanges: Mask,
    /// What each set changes in each cut, roughly in the order of the keys.
    sums: &'a mut [Lanes],
    /// The set at each place.
    placed: &'a mut [u16],
}

impl<'a> Sets<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, most: usize) -> Self {
        Self {
            sets: arena.take(most),
            count: 0,
            exchanges: Mask::default(),
            sums: arena.take(most),
            placed: arena.take(most),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn capacity(&self) -> usize {
        self.sets.len()
    }

    /// Leaves only the empty set.
    pub(super) fn clear(&mut self) {
        (self.sets[0], self.count, self.exchanges) = (Set::default(), 1, Mask::default());
    }

    /// Lists the sets that have this exchange and any of those added before; false if they do not fit.
    pub(super) fn add(
        &mut self,
        exchange: usize,
        slack: u16,
        all: &Exchanges<'_>,
        changes: &[Lanes],
    ) -> bool {
        let earlier = self.exchanges;
        bits::insert(&mut self.exchanges, exchange);
        let own = all.all()[exchange].reduced_cost;
        self.push(0, exchange, changes)
            && self.extend(&earlier, exchange, slack - own, all, changes)
    }

    #[inline(always)]
    fn push(&mut self, parent: usize, exchange: usize, changes: &[Lanes]) -> bool {
        let key = self.sets[parent].key + changes[exchange][KEY_LANE];
        let Some(set) = self.sets.get_mut(self.count) else {
            return false;
        };
        *set = Set {
            parent: parent as u16,
            exchange: exchange as u16,
            key,
            place: 0,
        };
        self.count += 1;
        true
    }

    /// Lists the sets that add some `candidates` to the latest, whose `newest` exchange left `slack`.
    fn extend(
        &mut self,
        candidates: &Mask,
        newest: usize,
        slack: u16,
        all: &Exchanges<'_>,
        changes: &[Lanes],
    ) -> bool {
        let parent = self.count - 1;
        let mut rest: Mask =
            core::array::from_fn(|word| candidates[word] & all.compatible[newest][word]);
        for word in 0..rest.len() {
            for exchange in bits::ones_of(rest[word], 64 * word) {
                // Exchanges are numbered from the cheapest, so the rest cost at least as much.
                let own = all.all()[exchange].reduced_cost;
                if own > slack {
                    return true;
                }
                rest[word] &= rest[word] - 1;
                if !self.push(parent, exchange, changes)
                    || (2 * own <= slack
                        && !self.extend(&rest, exchange, slack - own, all, changes))
                {
                    return false;
                }
            }
        }
        true
    }

    /// Works out the sums, and sorts them into buckets by their keys.
    pub(super) fn add_up(&mut self, changes: &[Lanes]) {
        vectorised! {
            fn run(sets: &mut [Set], changes: &[Lanes], sums: &mut [Lanes], placed: &mut [u16]) {
                let extremes = |(low, high): (i16, i16), set: &Set| (low.min(set.key), high.max(set.key));
                let (low, high) = sets.iter().fold((0, 0), extremes);
                let buckets = (sets.len() / 16).clamp(1, MOST_BUCKETS);
                let factor = (buckets << 16) / (usize::from(high.abs_diff(low)) + 1);
                let bucket = |set: &Set| ((usize::from(set.key.wrapping_sub(low) as u16) * factor) >> 16) % MOST_BUCKETS;
                let mut starts = [0_u16; MOST_BUCKETS];
                sets.iter().for_each(|set| starts[bucket(set)] += 1);
                let mut before = 0;
                for start in &mut starts[..buckets] {
                    (*start, before) = (before, before + *start);
                }
                for at in 0..sets.len() {
                    let set = sets[at];
                    let place = starts[bucket(&set)];
                    starts[bucket(&set)] += 1;
                    (sets[at].place, placed[usize::from(place)]) = (place, at as u16);
                    sums[usize::from(place)] = if at == 0 {
                        [0; LANES]
                    } else {
                        let parent = sums[usize::from(sets[usize::from(set.parent)].place)];
                        let change = changes[usize::from(set.exchange)];
                        add(parent, change)
                    };
                }
            }
        }
        run(
            &mut self.sets[..self.count],
            changes,
            self.sums,
            self.placed,
        );
    }

    pub(super) fn sums(&self) -> &[Lanes] {
        &self.sums[..self.count]
    }

    /// The exchanges of the set whose sum is at `place`.
    pub(super) fn members(&self, place: u16) -> impl Iterator<Item = usize> {
        let mut at = self.placed[usize::from(place)];
        core::iter::from_fn(move || {
            let set = (at != 0).then(|| self.sets[usize::from(at)])?;
            at = set.parent;
            Some(set.exchange.into())
        })
    }
}

#[inline(always)]
fn add(mut sum: Lanes, change: Lanes) -> Lanes {
    for lane in 0..LANES {
        sum[lane] += change[lane];
    }
    sum
}
