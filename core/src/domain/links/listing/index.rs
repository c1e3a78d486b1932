//! Finding the pairs of two lists whose sums keep within some room in every lane.
//!
//! A block of one list is indexed by bitmaps: for each lane and each of a few levels, the entries
//! at or under that level. Levels never fall as values rise, so the intersection of one bitmap a
//! lane holds every entry that fits.

use super::cuts::{LANES, Lanes};
use crate::bits;
use crate::memory::Arena;
use crate::meter::Meter;
use crate::target::{broadcast, vectorised};

/// A bitmap is one cache line, and all of them fit the first cache.
pub(super) const BLOCK: usize = 512;
const WORDS: usize = BLOCK / 64;
const LEVELS: usize = 32;
/// This many entries of the other list are passed over at once.
const BATCH: usize = 64;

type Bitmaps = [[[u64; WORDS]; LEVELS]; LANES];

pub(super) struct BitmapIndex<'a> {
    /// The bitmaps, and room to align them.
    words: &'a mut [u64],
    /// The least values of each batch.
    lows: &'a mut [Lanes],
}

impl<'a> BitmapIndex<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, most_others: usize) -> Self {
        Self {
            words: arena.take((LANES * LEVELS + 1) * WORDS),
            lows: arena.take(most_others.div_ceil(BATCH)),
        }
    }

    /// Takes the list that is to be looked up.
    pub(super) fn load(&mut self, others: &[Lanes]) {
        vectorised! {
            fn run(lows: &mut [Lanes], others: &[Lanes]) {
                for (low, batch) in lows.iter_mut().zip(others.chunks(BATCH)) {
                    *low = extremes(batch).0;
                }
            }
        }
        run(self.lows, others);
    }

    /// Writes the places of the pairs that fit, until `pairs` is full, and counts them.
    pub(super) fn join(
        &mut self,
        block: &[Lanes],
        others: &[Lanes],
        room: &Lanes,
        pairs: &mut [[u16; 2]],
        meter: &mut Meter<'_>,
    ) -> usize {
        vectorised! {
            fn run(block: Block<'_>, lows: &[Lanes], others: &[Lanes], room: &Lanes, pairs: &mut [[u16; 2]], meter: &mut Meter<'_>) -> usize {
                let scale = Scale::of(block.entries);
                fill(block.bitmaps, block.entries, &scale);
                let (most, mut found) = (less(room, &scale.low), 0);
                for (number, (batch, low)) in others.chunks(BATCH).zip(lows).enumerate() {
                    if !exceeds(low, &most) {
                        meter.charge(30 * batch.len());
                        block.look_up(&scale, batch, room, |own, other| {
                            if let Some(pair) = pairs.get_mut(found) {
                                (*pair, found) = ([own as u16, (number * BATCH + other) as u16], found + 1);
                            }
                        }, meter);
                    }
                    if found == pairs.len() {
                        break;
                    }
                }
                found
            }
        }
        meter.charge(5000 + 100 * block.len() + others.len() / 4);
        let skipped = self.words.as_ptr().addr().wrapping_neg() / size_of::<u64>() % WORDS;
        let words = &mut self.words[skipped..][..LANES * LEVELS * WORDS];
        let block = Block {
            bitmaps: bytemuck::from_bytes_mut(bytemuck::cast_slice_mut(words)),
            entries: block,
        };
        run(block, self.lows, others, room, pairs, meter)
    }
}

struct Block<'s> {
    bitmaps: &'s mut Bitmaps,
    entries: &'s [Lanes],
}

impl Block<'_> {
    /// Visits the places, here and in `batch`, of each pair that fits.
    #[inline(always)]
    fn look_up(
        &self,
        scale: &Scale,
        batch: &[Lanes],
        room: &Lanes,
        mut visit: impl FnMut(usize, usize),
        meter: &mut Meter<'_>,
    ) {
        // Whether an entry can fit at all is hard to predict, so those that can are collected first.
        let (mut places, mut levels, mut live) = ([0_u8; BATCH], [[0; LANES]; BATCH], 0);
        for (place, other) in batch.iter().enumerate() {
            let left = less(room, other);
            (places[live % BATCH], levels[live % BATCH]) = (place as u8, scale.levels(&left));
            live += usize::from(!exceeds(&scale.low, &left));
        }
        meter.charge(70 * live);
        for (&place, levels) in places.iter().zip(&levels).take(live) {
            let mut all = [!0; WORDS];
            for (bitmaps, &level) in self.bitmaps.iter().zip(levels) {
                let bitmap = &bitmaps[usize::from(level) % LEVELS];
                for word in 0..WORDS {
                    all[word] &= bitmap[word];
                }
            }
            if all.iter().fold(0, |any, word| any | word) != 0 {
                let left = less(room, &batch[usize::from(place)]);
                for own in bits::ones(&broadcast(all)) {
                    meter.charge(100);
                    if !exceeds(&self.entries[own], &left) {
                        visit(own, place.into());
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn fill(bitmaps: &mut Bitmaps, entries: &[Lanes], scale: &Scale) {
    *bitmaps = [[[0; WORDS]; LEVELS]; LANES];
    for (place, entry) in entries.iter().enumerate() {
        let levels = broadcast(scale.levels(entry));
        for (bitmaps, level) in bitmaps.iter_mut().zip(levels) {
            bits::insert(&mut bitmaps[usize::from(level) % LEVELS], place % BLOCK);
        }
    }
    for bitmaps in bitmaps {
        let mut so_far = [0; WORDS];
        for bitmap in bitmaps {
            so_far = core::array::from_fn(|word| so_far[word] | bitmap[word]);
            *bitmap = so_far;
        }
    }
}

/// Spreads the levels evenly over a block's values.
struct Scale {
    low: Lanes,
    span: [u16; LANES],
    factor: [u16; LANES],
}

impl Scale {
    #[inline(always)]
    fn of(entries: &[Lanes]) -> Self {
        let (low, high) = extremes(entries);
        let span = core::array::from_fn(|lane| high[lane].abs_diff(low[lane]));
        let factor = span.map(|span| {
            (((LEVELS as u32) << 16) / (u32::from(span) + 1)).min(u16::MAX.into()) as u16
        });
        Self { low, span, factor }
    }

    #[inline(always)]
    fn levels(&self, values: &Lanes) -> [u16; LANES] {
        let mut levels = [0; LANES];
        for lane in 0..LANES {
            let over =
                (values[lane].saturating_sub(self.low[lane]).max(0) as u16).min(self.span[lane]);
            levels[lane] = ((u32::from(over) * u32::from(self.factor[lane])) >> 16) as u16;
        }
        levels
    }
}

#[inline(always)]
fn extremes(entries: &[Lanes]) -> (Lanes, Lanes) {
    let (mut low, mut high) = ([i16::MAX; LANES], [i16::MIN; LANES]);
    for entry in entries {
        let entry = broadcast(entry);
        for lane in 0..LANES {
            (low[lane], high[lane]) = (low[lane].min(entry[lane]), high[lane].max(entry[lane]));
        }
    }
    (low, high)
}

/// No entry is near the ends of a lane's range, so saturating changes no comparison with one.
#[inline(always)]
fn less(a: &Lanes, b: &Lanes) -> Lanes {
    let mut difference = [0; LANES];
    for lane in 0..LANES {
        difference[lane] = a[lane].saturating_sub(b[lane]);
    }
    difference
}

#[inline(always)]
fn exceeds(a: &Lanes, b: &Lanes) -> bool {
    let mut any = false;
    for lane in 0..LANES {
        any |= a[lane] > b[lane];
    }
    any
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Stats;
    use crate::random::Random;
    use crate::techniques::Techniques;

    #[test]
    fn a_join_finds_exactly_the_pairs_that_fit() {
        let (mut random, mut memory) = (Random::new(), [u64::MAX; 5000]);
        let mut index = BitmapIndex::new(&mut Arena::new(&mut memory, Techniques::empty()), 150);
        let mut fitting = 0;
        for round in 0..60 {
            let size = [1, 20, 700, 16_383][round % 4];
            let mut draw = || {
                [0; LANES].map(|_| ((random.next() % (2 * size + 1)) as i32 - size as i32) as i16)
            };
            let (block, mut others) = ([0; BLOCK].map(|_| draw()), [0; 150].map(|_| draw()));
            let block = &block[..BLOCK - round * 8];
            others.sort_unstable();
            let room = draw().map(|room| room.saturating_add(size as i16));
            let mut pairs = [[0; 2]; 150 * BLOCK];
            index.load(&others);
            let meter = &mut Meter::new(Stats::default(), &|| false);
            let found = index.join(block, &others, &room, &mut pairs, meter);
            let fits = |&[own, other]: &[u16; 2]| {
                let sums = block[usize::from(own)]
                    .iter()
                    .zip(others[usize::from(other)]);
                sums.zip(room)
                    .all(|((&a, b), room)| i32::from(a) + i32::from(b) <= room.into())
            };
            let all =
                (0..150).flat_map(|other| (0..block.len() as u16).map(move |own| [own, other]));
            assert!(all.filter(fits).eq(pairs[..found].iter().copied()));
            fitting += found;
        }
        assert!(fitting > 1000);
    }
}
