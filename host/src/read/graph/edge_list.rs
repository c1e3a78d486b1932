//! Edge lists with Python's literals, as networkx writes them: `(0, 1) b {'day': 3, 'night': 2.5}`.

use std::borrow::Cow;

use super::{Attribute, Item, Visit};
use crate::diagnostic::message;
use crate::diagnostic::words::quote;
use crate::read::ReadOptions;
use crate::read::text::cell::is_number;
use crate::read::text::records::{MAX_COLUMNS, SAMPLE_ROWS, lines};
use crate::{Error, Message, Network, Result};

/// A tab comes first, since labels between tabs may hold the others.
const DELIMITERS: [char; 4] = ['\t', ' ', ',', ';'];

fn rows(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let rows = lines(text).map(|(number, line)| (number, line.trim()));
    rows.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// Whether the first link has a dictionary, or all are links and some end is a tuple.
pub(crate) fn is_edge_list(text: &str) -> bool {
    let sample = || rows(text).take(SAMPLE_ROWS).map(|(_, line)| line);
    let has_dictionary = |line: &str| {
        !line.starts_with('{')
            && (line.ends_with("{}") || line.ends_with('}') && line.contains("{'"))
    };
    let has_tuple = |line| {
        let is_tuple =
            |end: &&str| end.starts_with('(') && end.ends_with(')') && end.contains(", ");
        cells(line).is_some_and(|cells| cells[..2].iter().any(is_tuple))
    };
    sample().next().is_some_and(has_dictionary)
        || (sample().any(has_tuple) && sample().all(|line| cells(line).is_some()))
}

pub(crate) fn read(text: &str, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<Network> {
    // The file does not say whether its graph was directed.
    let is_directed = options.directions.is_some() || options.direction.is_some();
    let walk = |visit: Visit<'_>| {
        rows(text).try_for_each(|(number, line)| {
            link(line, is_directed, visit).map_err(|error| error.at(number))
        })
    };
    super::read(walk, options, notes)
}

fn link(line: &str, is_directed: bool, visit: Visit<'_>) -> Result<()> {
    let cells = cells(line).ok_or_else(|| {
        Error::malformed("expected two nodes and their attributes or costs; labels with spaces need another delimiter")
    })?;
    let mut attributes = Vec::new();
    match inside(cells[2], '{', '}') {
        Some(dictionary) => {
            for entry in split(dictionary, ',') {
                let [name, value] = split(entry, ':')[..] else {
                    return Err(Error::malformed(message!(
                        "{} is not a name and a value",
                        quote(entry)
                    )));
                };
                add_attribute(bare(name), value, &mut attributes);
            }
        }
        None => {
            let costs = (1..).zip(&cells[2..]);
            attributes.extend(costs.map(|(at, &cost)| (format!("s{at}").into(), cost.into())));
        }
    }
    visit(Item::Link {
        ends: [cells[0], cells[1]],
        attributes: &attributes,
        is_directed,
    })
}

/// Two ends, and then one dictionary or some numbers.
fn cells(line: &str) -> Option<Vec<&str>> {
    let fits = |cells: &Vec<&str>| match cells[..] {
        [_, _, last] if last.starts_with('{') => last.ends_with('}'),
        [_, _, _, ..] => cells[2..].iter().all(|cell| is_number(cell)),
        _ => false,
    };
    let splits = DELIMITERS
        .into_iter()
        .map(|delimiter| split(line, delimiter));
    { splits }.find(fits)
}

/// A list such as `'costs': [3, 2]` gives `costs1` and `costs2`.
fn add_attribute<'t>(name: &'t str, value: &'t str, attributes: &mut Vec<Attribute<'t>>) {
    match inside(value, '[', ']').or_else(|| inside(value, '(', ')')) {
        Some(items) => {
            let items = (1..).zip(split(items, ','));
            attributes.extend(
                items.map(|(at, item)| (Cow::from(format!("{name}{at}")), bare(item).into())),
            );
        }
        None => attributes.push((name.into(), bare(value).into())),
    }
}

/// A literal without its quotes, or the `np.float64(...)` that NumPy puts around a number.
fn bare(literal: &str) -> &str {
    let numpy = || {
        literal
            .strip_prefix("np.")?
            .split_once('(')?
            .1
            .strip_suffix(')')
    };
    let literal = numpy().unwrap_or(literal);
    (inside(literal, '\'', '\'').or_else(|| inside(literal, '"', '"'))).unwrap_or(literal)
}

fn inside(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close)
}

/// The parts between delimiters that stand outside brackets and strings, trimmed and not empty.
fn split(text: &str, delimiter: char) -> Vec<&str> {
    let (mut depth, mut quote, mut before) = (0_usize, None, ' ');
    let parts = text.split(|c: char| {
        match (quote, c) {
            (Some(open), _) if c == open && before != '\\' => quote = None,
            (Some(_), _) => {}
            // An apostrophe within a label opens no string.
            (None, '\'' | '"') if !before.is_alphanumeric() => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, _) => {}
        }
        before = if before == '\\' { ' ' } else { c };
        c == delimiter && depth == 0 && quote.is_none()
    });
    let parts = parts.map(str::trim).filter(|part| !part.is_empty());
    parts.take(MAX_COLUMNS + 1).collect()
}
