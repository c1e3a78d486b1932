//! Sorting that keeps a device's image small and its stack shallow.

use crate::target::{IS_DEVICE, broadcast};

/// Stable, and fast for the short or nearly sorted lists of scenarios.
#[inline]
pub(crate) fn insertion_sort_by<T: Copy>(items: &mut [T], before: impl Fn(T, T) -> bool) {
    if IS_DEVICE {
        insert_with_stride(items, 1, &before as &dyn Fn(T, T) -> bool);
    } else {
        insert_with_stride(items, 1, before);
    }
}

#[cfg_attr(not(target_os = "none"), inline(always))]
fn insert_with_stride<T: Copy>(items: &mut [T], stride: usize, before: impl Fn(T, T) -> bool) {
    for next in stride..items.len() {
        let item = items[next];
        if !before(item, items[next - stride]) {
            continue;
        }
        let mut hole = next;
        while hole >= stride && before(item, items[hole - stride]) {
            items[hole] = items[hole - stride];
            hole -= stride;
        }
        items[hole] = item;
    }
}

/// Sorts rising. The library's sort is the fastest on a PC, but it recurses and is large.
#[inline]
pub(crate) fn sort_integers(items: &mut [i64]) {
    if IS_DEVICE {
        // Shell's method, with Ciura's strides.
        for stride in [701_u16, 301, 132, 57, 23, 10, 4, 1] {
            insert_with_stride(items, stride.into(), |a, b| a < b);
        }
    } else {
        items.sort_unstable();
    }
}

/// Moves the items that pass `test` to the front, without a branch on it, and counts them.
#[inline]
pub(crate) fn partition<T: Copy>(items: &mut [T], mut test: impl FnMut(T) -> bool) -> usize {
    let mut passed = 0;
    for next in 0..items.len() {
        let passes = test(items[next]);
        items.swap(next, passed);
        passed += usize::from(passes);
    }
    passed
}

/// Sorts scenario numbers so that the greatest of their `values` comes first.
#[inline(always)]
pub(crate) fn rank_from_greatest<T: Copy + PartialOrd>(
    ranking: &mut [u8],
    values: &[T],
    rough: impl Fn(T) -> f32,
) {
    const LANES: usize = 16;
    let before = |a: u8, b: u8| values[a as usize] > values[b as usize];
    // Comparing all pairs of rough values has no branch to mispredict, and leaves little to do.
    if !IS_DEVICE
        && (4..=LANES).contains(&ranking.len())
        && !ranking.is_sorted_by(|&a, &b| !before(b, a))
    {
        let (mut keys, mut scenarios) = ([i32::MIN; LANES], [0; LANES]);
        for (index, &scenario) in ranking.iter().enumerate() {
            let bits = rough(values[scenario as usize]).to_bits() as i32;
            let ordered = bits ^ ((bits >> 31) & i32::MAX);
            (keys[index], scenarios[index]) =
                (ordered & !(LANES as i32 - 1) | index as i32, scenario);
        }
        let mut ranks = [0; LANES];
        for &other in &keys[..ranking.len()] {
            let other = broadcast(other);
            for lane in 0..LANES {
                ranks[lane] += u32::from(other > keys[lane]);
            }
        }
        for index in 0..ranking.len() {
            ranking[ranks[index] as usize] = scenarios[index];
        }
    }
    insertion_sort_by(ranking, before);
}
