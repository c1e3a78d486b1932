//! What pictures write beside their nodes.

use foldhash::HashMap;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::scene::{Member, name};
use crate::Network;
use crate::diagnostic::printable::printable;
use crate::names::titled;

/// A longer name loses its middle; its tooltip has all of it.
const MOST_COLUMNS: usize = 24;

/// Each member's name, short enough for a picture. Those that would look like another node's
/// start with their labels, which differ.
pub(super) fn short_names(network: &Network, members: &[Member]) -> Vec<String> {
    let short = |node| shorten(&printable(name(network, node)), MOST_COLUMNS);
    let mut bearers: HashMap<_, _> = members.iter().map(|it| (short(it.node), 0)).collect();
    for node in 0..network.node_count() as u32 {
        bearers.entry(short(node)).and_modify(|count| *count += 1);
    }
    let distinct = |member: &Member| match short(member.node) {
        name if bearers[&name] == 1 => name,
        _ => shorten(&printable(&titled(network, member.node)), 3 * MOST_COLUMNS),
    };
    members.iter().map(distinct).collect()
}

/// Keeps both ends, since addresses differ at the back and names at the front.
pub(super) fn shorten(text: &str, columns: usize) -> String {
    fn start(characters: impl Iterator<Item = char>, columns: usize) -> Vec<char> {
        let mut used = 0;
        let fits = |character: &char| {
            used += character.width().unwrap_or(1).max(1);
            used <= columns
        };
        characters.take_while(fits).collect()
    }
    if text.width() <= columns && text.len() <= 8 * columns {
        return text.to_owned();
    }
    let tail = start(text.chars().rev(), columns / 2).into_iter().rev();
    start(text.chars(), (columns - 1) / 2)
        .into_iter()
        .chain(['…'])
        .chain(tail)
        .collect()
}
