//! A tree that the user gives: a table of links or parents, an earlier JSON result or line of
//! `route`, or the routes in use in a meshviewer snapshot.

use std::path::Path;
use std::sync::Arc;

use super::{SideTable, open};
use crate::diagnostic::words::quote;
use crate::read::format::Format;
use crate::read::json::{self, Document};
use crate::read::measured::meshviewer;
use crate::read::sheet::header::named_ends;
use crate::read::source::{Body, Input, Source};
use crate::read::table::Row;
use crate::read::table::cell::{is_total, key};
use crate::report::csv::COUNT_COLUMN;
use crate::{Direction, Error, LinkName, Network, Result};

/// The line that names a link, the labels of its ends, and its row in the network's file.
type Link = (usize, Option<[String; 2]>, Option<u32>);

/// Reads the links of a tree; `-` is standard input. The network only helps to tell a header from a link.
///
/// # Errors
/// If the file cannot be read or does not list links.
pub fn tree(path: impl AsRef<Path>, network: &Network) -> Result<Vec<LinkName>> {
    names(Input::Path(path.as_ref()), network)
}

/// Reads the links of a tree from the contents of a file that messages call `name`.
///
/// # Errors
/// If they do not list links.
pub fn tree_from_bytes(
    name: &str,
    bytes: impl Into<Vec<u8>>,
    network: &Network,
) -> Result<Vec<LinkName>> {
    names(Input::Bytes(name, bytes.into()), network)
}

fn names(input: Input<'_>, network: &Network) -> Result<Vec<LinkName>> {
    let (Source { name, body, .. }, notes) = open(input)?;
    let links = match body {
        Body::Text(mut text) if json::is_json(&text.unread) => {
            text.whole().and_then(|text| from_json(text, network))
        }
        body => SideTable::new(&name, body, notes)
            .and_then(|table| Ok((from_table(&table, network)?, false))),
    };
    let ((links, is_observed), file) = (
        links.map_err(|error| error.in_file(&name))?,
        Arc::<str>::from(name.as_str()),
    );
    let named = |(line, ends, row): Link| LinkName {
        ends,
        row,
        origin: Some((file.clone(), line)),
        is_observed,
    };
    Ok(links.into_iter().map(named).collect())
}

fn row_number(text: &str) -> Result<Option<u32>> {
    let fault = |_| Error::malformed(format!("{} is not a row number", quote(text)));
    (!text.is_empty())
        .then(|| text.parse().map_err(fault))
        .transpose()
}

/// Also says whether the links are routes seen in a running network, which need not reach every node.
fn from_json(text: &str, network: &Network) -> Result<(Vec<Link>, bool)> {
    let document = Document::parse(text)?;
    let (mut line_of, parents, mut links) =
        (document.line_counter(), document.parents(), Vec::new());
    if document.format() == Ok(Format::Meshviewer) {
        for &raw in document.nodes() {
            let route = document.with_object(raw, |node| Ok(meshviewer::route(node)))?;
            let route = route.filter(|[node, _]| network.node(node).is_some());
            links.extend(route.map(|ends| {
                (
                    line_of(raw),
                    Some(as_arc(ends, network).map(Into::into)),
                    None,
                )
            }));
        }
        let none =
            "no node of the network has a \"gateway_nexthop\", so the snapshot shows no routes";
        return if links.is_empty() {
            Err(Error::malformed(none))
        } else {
            Ok((links, true))
        };
    } else if document.links().is_err() && !parents.is_empty() {
        let link = |(node, parent)| (1, Some(as_arc([node, parent], network)), None);
        return Ok((parents.into_iter().map(link).collect(), true));
    }
    let is_parent = |parent: &str, node: &str| parents.get(node).is_some_and(|own| own == parent);
    for &raw in document.links()? {
        links.push(document.with_object(raw, |edge| {
            let row = row_number(&edge.text("row"))?;
            let ends = (row.is_none() || edge.get("source").is_some())
                .then(|| edge.ends())
                .transpose()?;
            Ok((
                line_of(raw),
                ends.map(|ends| oriented(ends.map(Into::into), is_parent, network)),
                row,
            ))
        })?);
    }
    Ok((links, false))
}

/// The ends of a link, in the order of its arc if the network is directed and the file shows which
/// is the parent.
fn oriented(
    [one, other]: [String; 2],
    is_parent: impl Fn(&str, &str) -> bool,
    network: &Network,
) -> [String; 2] {
    match network.direction() {
        Some(_) if is_parent(&other, &one) => as_arc([one, other], network),
        Some(_) if is_parent(&one, &other) => as_arc([other, one], network),
        _ => [one, other],
    }
}

/// A child and its parent, in the order of the arc between them.
fn as_arc<T>([child, parent]: [T; 2], network: &Network) -> [T; 2] {
    match network.direction() {
        Some(Direction::Down) => [parent, child],
        _ => [child, parent],
    }
}

fn from_table(table: &SideTable, network: &Network) -> Result<Vec<Link>> {
    let (first, rows) = table.rows()?;
    let is_node = |column| network.node(first.cell(column)).is_some();
    let column_named = |name: &str| first.cells().position(|cell| key(cell) == name);
    let row_column = column_named("row").filter(|&column| !is_node(column) || column > 1);
    let named = named_ends(first.cells())
        .filter(|ends| !ends.iter().all(|&end| is_node(end)) || row_column.is_some());
    let has_header = named.is_some() || row_column.is_some() || !(is_node(0) || is_node(1));
    let end_columns =
        named.or_else(|| row_column.is_none_or(|column| column > 1).then_some([0, 1]));
    let (parent_column, last) = (column_named("parent"), first.filled() - 1);
    if last == 0 && row_column.is_none() {
        return Err(table.error(
            first,
            "expected the two ends of a link, or a column called row",
        ));
    } else if first.cell(last) == COUNT_COLUMN
        && rows[rows.len() - 1].cell(last).parse() != Ok(rows.len() - 1)
    {
        return Err(Error::malformed(format!(
            "the file is cut short: its rows are not as many as \"{COUNT_COLUMN}\" says; restore it, or delete that column if you have edited it"
        )));
    }
    let link = |&row: &Row<'_>| {
        let number = row_column
            .map_or(Ok(None), |column| row_number(row.cell(column)))
            .map_err(|error| error.at(row.line))?;
        let ends = end_columns.map(|ends| ends.map(|end| row.cell(end).to_owned()));
        let ends = ends.filter(|ends| ends.iter().all(|end| !end.is_empty()));
        let is_parent =
            |parent: &str, _: &str| parent_column.is_some_and(|at| row.cell(at) == parent);
        // The root of a parent table has no parent.
        let is_root =
            parent_column.is_some() || (!has_header && network.node(row.cell(0)).is_some());
        match (ends.map(|ends| oriented(ends, is_parent, network)), number) {
            (None, None) if is_root || is_total(row.cell(0)) => Ok(None),
            (None, None) => Err(table.error(row, "expected the two ends of a link, or its row")),
            (ends, number) => Ok(Some((row.line, ends, number))),
        }
    };
    rows[has_header.into()..]
        .iter()
        .map(link)
        .filter_map(Result::transpose)
        .collect()
}
