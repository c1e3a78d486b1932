//! Edge lists with Python's literals, as networkx writes them: `(0, 1) b {'day': 3, 'night': 2.5}`.

use super::Graph;
use crate::diagnostic::words::quote;
use crate::read::ReadOptions;
use crate::read::table::cell::is_number;
use crate::read::table::records::Member;
use crate::read::table::{MAX_COLUMNS, SAMPLE_ROWS, Type};
use crate::read::text::lines;
use crate::{Error, Message, Network, Result};

/// A tab comes first, since labels between tabs may hold the others.
const DELIMITERS: [char; 4] = ['\t', ' ', ',', ';'];

fn rows(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).filter(|(_, line)| !line.starts_with('#'))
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
    let mut graph = Graph::default();
    graph.stated.may_be_directed = true;
    for (number, line) in rows(text) {
        let (ends, attributes) = link(line).map_err(|error| error.at(number))?;
        graph.link(number, ends, &attributes, is_directed)?;
    }
    graph.into_network(options, notes)
}

fn link(line: &str) -> Result<([&str; 2], Vec<Member<'_>>)> {
    let cells = cells(line).ok_or_else(|| {
        Error::malformed("expected two nodes and their attributes or costs; labels with spaces need another delimiter")
    })?;
    let Some(dictionary) = inside(cells[2], '{', '}') else {
        return Ok(([cells[0], cells[1]], numbered("s", &cells[2..])));
    };
    let mut attributes = Vec::new();
    for entry in split(dictionary, ',') {
        let [name, value] = split(entry, ':')[..] else {
            return Err(Error::malformed(format!(
                "{} is not a name and a value",
                quote(entry)
            )));
        };
        match inside(value, '[', ']').or_else(|| inside(value, '(', ')')) {
            Some(items) => attributes.extend(numbered(bare(name), &split(items, ','))),
            None => attributes.push((bare(name).into(), bare(value).into(), Type::Text)),
        }
    }
    Ok(([cells[0], cells[1]], attributes))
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
fn numbered<'t>(name: &str, items: &[&'t str]) -> Vec<Member<'t>> {
    let member = |(at, item): (usize, &&'t str)| {
        (format!("{name}{at}").into(), bare(item).into(), Type::Text)
    };
    (1..).zip(items).map(member).collect()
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
