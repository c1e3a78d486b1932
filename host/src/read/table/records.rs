//! Rows whose cells go by name: JSON Lines, JSON lists, and the links of graph files.

use std::borrow::Cow;

use indexmap::IndexSet;
use serde_json::value::RawValue;

use super::{Kind, MAX_COLUMNS, Rest, Rows, Stated, Table, Type};
use crate::diagnostic::words::quote_all;
use crate::read::ReadOptions;
use crate::read::json::{self, List, Object, bad_json};
use crate::read::sheet::header::named_ends;
use crate::read::text::{End, PIECE_BYTES, Text, first_line, line_counter};
use crate::{Error, Network, NetworkError, Result};

/// A log has a record for each direction.
const MAX_RECORDS: usize = 2 * Network::MAX_LINKS;

/// A cell, and the name of its column.
pub(crate) type Member<'a> = (Cow<'a, str>, Cow<'a, str>, Type);

/// The names so far, which are the columns.
#[derive(Default)]
pub(crate) struct Members(pub(crate) IndexSet<String, foldhash::fast::RandomState>);

impl Members {
    /// Pushes the cells of a row. Of two members with one name the later counts.
    pub(crate) fn push(&mut self, members: &[Member<'_>], rows: &mut Rows) -> Result<()> {
        let mut cells = Vec::with_capacity(self.0.len());
        for (name, text, kind) in members {
            let known = self.0.get_index_of(name.as_ref());
            let column = known.unwrap_or_else(|| self.0.insert_full(name.to_string()).0);
            NetworkError::check(column + 1, MAX_COLUMNS, "attributes")?;
            cells.resize(cells.len().max(column + 1), ("", Type::Text));
            cells[column] = (text, *kind);
        }
        cells
            .into_iter()
            .for_each(|(text, kind)| rows.push(text, kind));
        Ok(())
    }

    /// Puts the names above the rows, after any cells that were pushed.
    pub(crate) fn head(&self, rows: &mut Rows) -> Result<()> {
        self.0.iter().for_each(|name| rows.push(name, Type::Text));
        rows.end_row(0, Kind::Data).map(|()| rows.raise_last())
    }

    /// Adds the records that are whole, and gives their length in the text.
    pub(super) fn take_rows(&mut self, text: &Text, rows: &mut Rows) -> Result<usize> {
        let lines = &text.unread[..text.whole_lines()?];
        let quoted = json::quote_non_finite(lines);
        let (mut rest, mut line_at) = (quoted.trim_start(), line_counter(&quoted));
        while !rest.is_empty() {
            let line = text.line - 1 + line_at(quoted.len() - rest.len());
            let mut values = serde_json::Deserializer::from_str(rest).into_iter();
            rest = match values.next() {
                Some(Ok(record)) => {
                    self.add(record, line, rows)?;
                    &rest[values.byte_offset()..]
                }
                Some(Err(error))
                    if !error.is_eof() || text.end != End::Piece || rest.len() > PIECE_BYTES =>
                {
                    rows.break_row(line, bad_json(&error));
                    first_line(rest).1
                }
                _ => break,
            }
            .trim_start();
        }
        // Quotes around NaN have moved the offsets, but not the brackets.
        let brackets = rest.matches(['{', '[']).count();
        let open = lines.rmatch_indices(['{', '[']).take(brackets).last();
        Ok(open.map_or(lines.len(), |(at, _)| at))
    }

    fn add(&mut self, record: &RawValue, line: usize, rows: &mut Rows) -> Result<()> {
        match members(record).and_then(|members| self.push(&members, rows)) {
            Ok(()) => return rows.end_row(line, Kind::Data),
            Err(fault) => rows.break_row(line, fault),
        }
        Ok(())
    }
}

/// Whether this JSON is a list, or starts with an object that is a link.
pub(crate) fn are_records(text: &str, options: &ReadOptions) -> bool {
    let is_link = |first: Object<'_>| {
        (options.names_ends() || named_ends(first.names()).is_some())
            && first.get("links").or(first.get("edges")).is_none()
    };
    let quoted = json::quote_non_finite(text);
    let first = serde_json::Deserializer::from_str(&quoted)
        .into_iter()
        .next();
    text.trim_start().starts_with('[')
        || first
            .and_then(|first| Object::parse(first.ok()?).ok())
            .is_some_and(is_link)
}

impl Table {
    /// Records one after another are read as they come, and a list of them as a whole.
    pub(crate) fn of_records(mut text: Text, options: &ReadOptions) -> Result<Self> {
        let (mut rows, mut members) = (Rows::default(), Members::default());
        let items = text.unread.trim_start().strip_prefix('[');
        if items.is_some_and(|items| items.trim_start().starts_with(['{', '[', ']'])) {
            text.whole()?;
            let whole = std::mem::take(&mut text.unread);
            let list = json::quote_non_finite(&whole);
            let List::<MAX_RECORDS>(records) = json::parse(&list)?;
            NetworkError::check(records.len(), MAX_RECORDS, "records")?;
            let mut line_of = json::line_counter(&list);
            for record in records {
                members.add(record, line_of(record), &mut rows)?;
                rows.check()?;
            }
        }
        let mut table = Self::start(rows, Stated::default(), Rest::Records(text, members))?;
        // The items of lists go by number, and so have no header.
        if let Rest::Records(_, members) = &table.rest
            && members.0.first().is_some_and(|name| name != "0")
        {
            check_ends(members, &table.rows, options)?;
            members.head(&mut table.rows)?;
            table.stated.has_header = Some(true);
        }
        Ok(table)
    }
}

fn check_ends(Members(names): &Members, rows: &Rows, options: &ReadOptions) -> Result<()> {
    let are_columns = |ends: [usize; 2]| {
        rows.len() == 1
            && rows.iter().all(|row| {
                ends.iter()
                    .all(|&end| row.cell(end).starts_with(['{', '[']))
            })
    };
    match named_ends(names) {
        None if !options.names_ends() => {
            let cause = format!(
                "no two of the members {} name a link's ends",
                quote_all(names)
            );
            Err(Error::ambiguous(cause).advise("give `source` and `target`"))
        }
        Some(ends) if are_columns(ends) => Err(Error::malformed(
            "this JSON holds a table column by column; write a record for each link, as pandas does with to_json(orient=\"records\")",
        )),
        _ => Ok(()),
    }
}

/// An object's members, and those of the objects in it, as in `metrics.pdr`.
fn flat(raw: &RawValue) -> Result<Vec<Member<'_>>> {
    let object = Object::parse(raw)?;
    let mut members = object.flattened();
    for (at, (name, value)) in object.0.iter().enumerate() {
        if value.get().starts_with('{') && !object.is_end(at) {
            members.retain(|(other, ..)| other != name);
            let inner = Object::parse(value)?.flattened().into_iter();
            members.extend(
                inner.map(|(inner, text, kind)| (format!("{name}.{inner}").into(), text, kind)),
            );
        }
    }
    Ok(members)
}

/// A list's items go by number, unless networkx's attributes follow two ends and perhaps a key.
fn members(record: &RawValue) -> Result<Vec<Member<'_>>> {
    let is_object = |raw: &'_ RawValue| raw.get().starts_with('{');
    if is_object(record) {
        return flat(record);
    }
    let List::<MAX_COLUMNS>(items) = json::parse_part(record)?;
    Ok(match items[..] {
        [source, target, attributes] | [source, target, _, attributes] if is_object(attributes) => {
            let ends = [
                json::member("source", source),
                json::member("target", target),
            ];
            ends.into_iter().chain(flat(attributes)?).collect()
        }
        _ => (0..)
            .zip(items)
            .map(|(at, item)| json::member(format!("{at}"), item))
            .collect(),
    })
}
