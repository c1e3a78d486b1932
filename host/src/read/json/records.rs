//! JSON Lines, and JSON lists of links. They become a table, whose columns then tell the format.

use std::borrow::Cow;

use indexmap::IndexSet;
use serde_json::value::RawValue;

use super::{List, Member, Object, bad_json, cause, line_counter, text_of};
use crate::diagnostic::message;
use crate::diagnostic::words::quote_all;
use crate::read::text::cells::Cells;
use crate::read::text::header::named_ends;
use crate::read::text::records::MAX_COLUMNS;
use crate::{Error, Network, NetworkError, Result};

/// A log has a record for each direction.
const MAX_RECORDS: usize = 2 * Network::MAX_LINKS;

/// Whether this JSON is a list, or starts with an object that is a link.
pub(crate) fn are_records(text: &str) -> bool {
    let is_link = |first: Object<'_>| {
        let names: Vec<_> = first.0.iter().map(|(name, _)| name).collect();
        named_ends(&names).is_some()
            && ["links", "edges"].map(|name| first.get(name).is_none()) == [true; 2]
    };
    let first = || serde_json::Deserializer::from_str(text).into_iter().next();
    text.trim_start().starts_with('[') || first().is_some_and(|first| first.is_ok_and(is_link))
}

pub(crate) fn as_table(text: &str) -> Result<Cells> {
    let records = records(text)?;
    let members = |record| members(record).map_err(|error| error.at(line_counter(text)(record)));
    let mut names: IndexSet<Cow<'_, str>> = IndexSet::new();
    for &record in &records {
        names.extend(members(record)?.into_iter().map(|(name, _)| name));
        NetworkError::check(names.len(), MAX_COLUMNS, "attributes")?;
    }
    let mut table = Cells::default();
    let mut push_row = |cells: &[Cow<'_, str>], line: usize| {
        (cells.iter().try_for_each(|cell| table.push_text(cell))).map(|()| table.end_row(line))
    };
    let header: Vec<_> = names.iter().cloned().collect();
    if named_ends(&header).is_some() {
        push_row(&header, 1)?;
    } else if records.iter().any(|record| record.get().starts_with('{')) {
        return Err(Error::malformed(message!(
            "no two members name a link's ends, as \"source\" and \"target\" would; there are {}",
            quote_all(&header)
        )));
    }
    let mut line_of = line_counter(text);
    for &record in &records {
        let mut cells = vec![Cow::from(""); names.len()];
        for (name, value) in members(record)? {
            if let Some(column) = names.get_index_of(&name) {
                cells[column] = value;
            }
        }
        push_row(&cells, line_of(record))?;
    }
    Ok(table)
}

/// The values of the file, or the items of its one list.
fn records(text: &str) -> Result<Vec<&RawValue>> {
    let values = serde_json::Deserializer::from_str(text).into_iter();
    let values = values
        .take(MAX_RECORDS + 1)
        .collect::<Result<Vec<&RawValue>, _>>();
    let mut records = values.map_err(|error| bad_json(&error))?;
    if let [only] = records[..]
        && let Ok(List::<MAX_RECORDS>(items)) = serde_json::from_str(only.get())
        && items.iter().all(|item| item.get().starts_with(['{', '[']))
    {
        records = items;
    }
    NetworkError::check(records.len(), MAX_RECORDS, "records")?;
    Ok(records)
}

/// An object's members, and those of the objects in it, as in `metrics.pdr`.
fn flat(raw: &RawValue) -> Result<Vec<Member<'_>>> {
    let object = Object::parse(raw)?;
    let names: Vec<_> = object.0.iter().map(|(name, _)| name).collect();
    let ends = named_ends(&names);
    let mut members = object.flattened();
    for (at, (name, value)) in object.0.iter().enumerate() {
        if value.get().starts_with('{') && !ends.is_some_and(|ends| ends.contains(&at)) {
            members.retain(|(other, _)| other != name);
            let inner = Object::parse(value)?.flattened().into_iter();
            members.extend(inner.map(|(inner, text)| (format!("{name}.{inner}").into(), text)));
        }
    }
    Ok(members)
}

/// A record's cells by name. A list's items go by number, unless networkx's attributes follow two
/// ends and perhaps a key.
fn members(record: &RawValue) -> Result<Vec<Member<'_>>> {
    let object = |raw: &'_ RawValue| raw.get().starts_with('{');
    if object(record) {
        return flat(record);
    }
    let List::<MAX_COLUMNS>(items) =
        serde_json::from_str(record.get()).map_err(|error| Error::malformed(cause(&error)))?;
    Ok(match items[..] {
        [source, target, attributes] | [source, target, _, attributes] if object(attributes) => {
            let ends = [("source", source), ("target", target)];
            let ends = ends.map(|(name, end)| (name.into(), text_of(end)));
            ends.into_iter().chain(flat(attributes)?).collect()
        }
        _ => (items.into_iter().enumerate())
            .map(|(at, item)| (at.to_string().into(), text_of(item)))
            .collect(),
    })
}
