//! Sorting that keeps a device's image small and its stack shallow.

/// Stable, and fast for the short or nearly sorted lists of scenarios.
#[inline]
pub(crate) fn insertion_sort_by<T: Copy>(items: &mut [T], before: impl Fn(T, T) -> bool) {
    insert_with_stride(items, 1, before);
}

#[inline(always)]
fn insert_with_stride<T: Copy>(items: &mut [T], stride: usize, before: impl Fn(T, T) -> bool) {
    for next in stride..items.len() {
        let item = items[next];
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
    if cfg!(any(target_os = "none", owatree_small)) {
        // Shell's method, with Ciura's strides.
        for stride in [701, 301, 132, 57, 23, 10, 4, 1] {
            insert_with_stride(items, stride, |a, b| a < b);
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
