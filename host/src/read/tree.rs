//! A tree that the user gives: a table of links or parents, an earlier JSON result or line of
//! `route`, or the routes in use in a meshviewer snapshot.

use std::path::Path;
use std::sync::Arc;

use serde_json::value::RawValue;

use super::format::Format;
use super::json::{self, Document};
use super::measured::meshviewer;
use super::source::Source;
use super::text::cell::{is_total, key};
use super::text::header::named_ends;
use super::{Row, Table};
use crate::diagnostic::message;
use crate::diagnostic::words::quote;
use crate::report::csv::COUNT_COLUMN;
use crate::{Direction, Error, LinkName, Network, Result};

/// One link of a given tree, named by its ends, its data row or both.
struct TreeLink {
    /// The line of the tree's file that names it.
    line: usize,
    /// The labels of its ends. In a directed network, the source comes first.
    ends: Option<[String; 2]>,
    /// Its row in the network's file.
    row: Option<u32>,
    /// Whether it is a route seen in a running network. Such routes need not reach every node.
    is_observed: bool,
}

/// Reads the links of a tree; `-` is standard input. The network only helps to tell a header from a link.
///
/// # Errors
/// If the file cannot be read or does not list links.
pub fn tree(path: impl AsRef<Path>, network: &Network) -> Result<Vec<LinkName>> {
    names(Source::open(path.as_ref())?, network)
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
    names(Source::new(name, bytes), network)
}

fn names(source: Source, network: &Network) -> Result<Vec<LinkName>> {
    let file = source.text(&mut Vec::new())?;
    let links = if json::is_json(&file.text) {
        from_json(&file.text, network)
    } else {
        Table::from_text(&file, Vec::new()).and_then(|table| from_table(&table, network))
    };
    let origin: Arc<str> = file.name.as_str().into();
    let name = |link: TreeLink| LinkName {
        ends: link.ends,
        row: link.row,
        origin: Some((origin.clone(), link.line)),
        is_observed: link.is_observed,
    };
    let links = links
        .map_err(|error| error.in_file(&file.name))?
        .into_iter();
    Ok(links
        .filter(|link| link.ends.is_some() || link.row.is_some())
        .map(name)
        .collect())
}

fn row_number(text: &str) -> Result<Option<u32>> {
    let parse = || {
        text.parse()
            .map_err(|_| Error::malformed(message!("{} is not a row number", quote(text))))
    };
    (!text.is_empty()).then(parse).transpose()
}

fn from_json(text: &str, network: &Network) -> Result<Vec<TreeLink>> {
    let document = Document::parse(text)?;
    let mut lines = json::line_counter(text);
    if document.format() == Ok(Format::Meshviewer) {
        return routes_in_use(&document, lines, network);
    }
    let parents = document.parents();
    if document.links().is_err() && !parents.is_empty() {
        let mut pairs: Vec<_> = parents.into_iter().collect();
        pairs.sort_unstable();
        let link = |(node, parent)| TreeLink {
            line: 1,
            ends: Some(as_arc([node, parent], network)),
            row: None,
            is_observed: true,
        };
        return Ok(pairs.into_iter().map(link).collect());
    }
    let link = |&raw| {
        let line = lines(raw);
        document.with_object(raw, |edge| {
            let row = row_number(&edge.text("row"))?;
            let ends = if row.is_some() && edge.get("source").is_none() {
                None
            } else {
                let is_parent =
                    |parent: &str, node: &str| parents.get(node).is_some_and(|own| own == parent);
                Some(oriented(edge.ends()?.map(Into::into), is_parent, network))
            };
            Ok(TreeLink {
                line,
                ends,
                row,
                is_observed: false,
            })
        })
    };
    document.links()?.iter().map(link).collect()
}

/// The next hop of each node that the network has.
fn routes_in_use(
    document: &Document<'_>,
    mut lines: impl FnMut(&RawValue) -> usize,
    network: &Network,
) -> Result<Vec<TreeLink>> {
    let mut links = Vec::new();
    for &raw in document.nodes() {
        let route = document.with_object(raw, |node| Ok(meshviewer::route(node)))?;
        if let Some(ends) = route.filter(|[node, _]| network.node(node).is_some()) {
            links.push(TreeLink {
                line: lines(raw),
                ends: Some(as_arc(ends, network).map(Into::into)),
                row: None,
                is_observed: true,
            });
        }
    }
    if links.is_empty() {
        return Err(Error::malformed(
            "no node of the network has a \"gateway_nexthop\", so the snapshot shows no routes",
        ));
    }
    Ok(links)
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

fn from_table(table: &Table, network: &Network) -> Result<Vec<TreeLink>> {
    let [first, rest @ ..] = table.rows() else {
        return Err(Error::malformed("the file has no rows"));
    };
    let is_node = |column| network.node(first.cell(column)).is_some();
    let column_named = |name: &str| first.cells.iter().position(|cell| key(cell) == name);
    let row_column = column_named("row").filter(|&column| !is_node(column) || column > 1);
    let named = named_ends(&first.cells)
        .filter(|ends| !ends.iter().all(|&end| is_node(end)) || row_column.is_some());
    let has_header = named.is_some() || row_column.is_some() || !(is_node(0) || is_node(1));
    let end_columns =
        named.or_else(|| row_column.is_none_or(|column| column > 1).then_some([0, 1]));
    let parent_column = column_named("parent");
    let lists_parents = parent_column.is_some();
    let link = |row: &Row| {
        let number = row_column
            .map_or(Ok(None), |column| row_number(row.cell(column)))
            .map_err(|error| error.at(row.line))?;
        let ends = end_columns.map(|ends| ends.map(|end| row.cell(end).to_owned()));
        let ends = ends.filter(|ends| ends.iter().all(|end| !end.is_empty()));
        let is_parent =
            |parent: &str, _: &str| parent_column.is_some_and(|at| row.cell(at) == parent);
        let ends = ends.map(|ends| oriented(ends, is_parent, network));
        match (&ends, number) {
            // The root of a parent table has no parent.
            (None, None)
                if lists_parents || (!has_header && network.node(row.cell(0)).is_some()) =>
            {
                Ok(None)
            }
            (None, None) if is_total(row.cell(0)) => Ok(None),
            (None, None) => Err(table.error(row, "expected the two ends of a link, or its row")),
            _ => Ok(Some(TreeLink {
                line: row.line,
                ends,
                row: number,
                is_observed: false,
            })),
        }
    };
    if first.cells.len() < 2 && row_column.is_none() {
        return Err(table.error(
            first,
            "expected the two ends of a link, or a column called row",
        ));
    }
    if first.cells.last().is_some_and(|name| name == COUNT_COLUMN) {
        let count = rest.last().map(|row| row.cell(first.cells.len() - 1));
        if count != Some(&rest.len().to_string()) {
            return Err(Error::malformed(message!(
                "the file is cut short: its rows are not as many as \"{COUNT_COLUMN}\" says; restore it, or delete that column if you have edited it"
            )));
        }
    }
    let rows = if has_header { rest } else { table.rows() };
    rows.iter()
        .map(link)
        .filter_map(Result::transpose)
        .collect()
}
