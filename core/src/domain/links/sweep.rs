//! Visiting links from the cheapest, without sorting those that turn out not to matter.

use crate::meter::{Meter, POLL_INTERVAL, Pass};
use crate::sort::{partition, sort_integers};

/// A link's price and its position in one `i64`, so that plain integers are sorted.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    position_bits: u32,
    /// Prices are stored less this, and divided by two to the power of `shift`, rounded down.
    pub(super) base: i128,
    pub(super) shift: u32,
}

impl Packing {
    pub(super) fn new(links: usize) -> Self {
        Self {
            position_bits: usize::BITS - links.leading_zeros(),
            base: 0,
            shift: 0,
        }
    }

    /// A device has room for a fixed width, which spares it shifts of 64 bits by a variable.
    #[inline(always)]
    pub(super) fn position_bits(&self) -> u32 {
        if size_of::<crate::target::Index>() == 2 {
            15
        } else {
            self.position_bits
        }
    }

    #[inline(always)]
    pub(super) fn pack(&self, key: i64, position: usize) -> i64 {
        key << self.position_bits() | position as i64
    }

    #[inline(always)]
    pub(super) fn key(&self, entry: i64) -> i64 {
        entry >> self.position_bits()
    }

    #[inline(always)]
    pub(super) fn position(&self, entry: i64) -> usize {
        entry as usize & ((1 << self.position_bits()) - 1)
    }
}

/// What a sweep does with its entries.
pub(super) trait Visitor {
    /// About how many more entries will be of use; the sweep ends at 0.
    fn wanted(&self) -> usize;
    /// False only if visiting the entry would do nothing, now or later.
    fn is_useful(&mut self, entry: i64) -> bool;
    /// Says whether the entry goes to the front.
    fn visit(&mut self, entry: i64) -> bool;
}

/// Visits distinct entries in rising order, as in Filter-Kruskal: the cheap end is split off and
/// sorted, and what it makes useless is left out of the rest. Returns how many went to the front.
#[inline]
pub(super) fn sweep(
    entries: &mut [i64],
    visitor: &mut impl Visitor,
    meter: &mut Meter<'_>,
) -> Pass<usize> {
    let mut later_ends = heapless::Vec::<u32, 24>::new();
    let (mut start, mut end, mut front) = (0, entries.len(), 0);
    while visitor.wanted() > 0 {
        let length = end - start;
        if length >= POLL_INTERVAL / 2 {
            meter.poll_now()?;
        }
        let batch = (2 * visitor.wanted() + 16).min(POLL_INTERVAL);
        if length > 2 * batch && later_ends.push(end as u32).is_ok() {
            let pivot = quantile(&entries[start..end], batch);
            end = start + partition(&mut entries[start..end], |entry| entry < pivot);
            meter.charge(15 * length);
            continue;
        }
        sort_integers(&mut entries[start..end]);
        meter.charge(length * (60 + 14 * (length | 1).ilog2() as usize));
        for next in start..end {
            if visitor.visit(entries[next]) {
                entries.swap(front, next);
                front += 1;
            }
            if visitor.wanted() == 0 {
                return Ok(front);
            }
        }
        let Some(later_end) = later_ends.pop() else {
            break;
        };
        (start, end) = (end, later_end as usize);
        meter.charge(40 * (end - start));
        let unfiltered = start;
        for next in unfiltered..end {
            meter.poll(next - unfiltered)?;
            if !visitor.is_useful(entries[next]) {
                entries.swap(start, next);
                start += 1;
            }
        }
    }
    Ok(front)
}

/// An entry that has about `count` below it, and at least one.
fn quantile(entries: &[i64], count: usize) -> i64 {
    const SAMPLES: usize = 24;
    let stride = entries.len() / SAMPLES;
    let mut sample: [i64; SAMPLES] = core::array::from_fn(|index| entries[index * stride]);
    sort_integers(&mut sample);
    // Splitting off little at a time would pass over a long list too often.
    let least = if count == POLL_INTERVAL {
        SAMPLES / 3
    } else {
        1
    };
    sample[(count / stride).clamp(least, SAMPLES / 2)]
}
