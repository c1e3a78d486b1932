//! Sets of small numbers, as slices of words.

/// The words that hold `bits` bits.
pub(crate) const fn words_for(bits: usize) -> usize {
    bits.div_ceil(64)
}

#[inline]
pub(crate) fn contains(set: &[u64], item: usize) -> bool {
    set[item / 64] >> (item % 64) & 1 != 0
}

#[inline]
pub(crate) fn insert(set: &mut [u64], item: usize) {
    set[item / 64] |= 1 << (item % 64);
}

#[inline]
pub(crate) fn remove(set: &mut [u64], item: usize) {
    set[item / 64] &= !(1 << (item % 64));
}

/// The members, rising.
#[inline]
pub(crate) fn ones(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    set.iter()
        .enumerate()
        .flat_map(|(index, &word)| ones_of(word, index * 64))
}

/// The members of one word, whose lowest bit stands for `first`.
#[inline]
pub(crate) fn ones_of(mut word: u64, first: usize) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(first + bit)
    })
}

#[inline]
pub(crate) fn is_within(part: &[u64], whole: &[u64]) -> bool {
    (part.iter().zip(whole)).all(|(part, whole)| part & !whole == 0)
}
