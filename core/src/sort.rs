//! Sorting that keeps the image small and the stack shallow, which `sort_unstable` does not.

/// Stable, and fast for the short or nearly sorted lists of scenarios.
#[inline]
pub(crate) fn insertion_sort_by_key<T: Copy, K: PartialOrd>(
    items: &mut [T],
    key: impl Fn(&T) -> K,
) {
    for next in 1..items.len() {
        let item = items[next];
        let item_key = key(&item);
        let mut hole = next;
        while hole > 0 && item_key < key(&items[hole - 1]) {
            items[hole] = items[hole - 1];
            hole -= 1;
        }
        items[hole] = item;
    }
}
