//! Counts, lists and quotations, as messages and reports word them.

use std::fmt;

/// How many items of a list a message shows.
pub(crate) const FEW: usize = 8;

/// The first few items with commas between them, and how many more there are.
pub(crate) fn listed(items: impl Iterator<Item = impl fmt::Display>) -> String {
    listed_up_to(FEW, items)
}

pub(crate) fn listed_up_to(
    most: usize,
    mut items: impl Iterator<Item = impl fmt::Display>,
) -> String {
    let shown: Vec<_> = items
        .by_ref()
        .take(most)
        .map(|item| item.to_string())
        .collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A count with its noun, such as `1 link` or `2 links`.
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    match (count.try_into().unwrap_or(u64::MAX), noun) {
        (1, _) => format!("1 {noun}"),
        (count, "child") => format!("{count} children"),
        (count, _) => format!("{count} {noun}s"),
    }
}

/// A user's text in quotes, cut short if it is long.
pub(crate) fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("\"{}...\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// The first few texts in quotes, and how many more there are.
pub(crate) fn quote_all(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    listed(texts.into_iter().map(|text| quote(text.as_ref())))
}
