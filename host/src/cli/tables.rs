//! The small files that go with a network: trees, capacities and traffic.

use std::path::Path;

use crate::read::{self, Row, Table};
use crate::{Capacity, Error, Figure, LinkName, Network, Result};

pub(super) fn read_tree(path: &Path, network: &Network) -> Result<Vec<LinkName>> {
    let name = |link: read::TreeLink| match (link.ends, link.row) {
        (Some([one, other]), Some(row)) => Some(LinkName::ends(one, other).at_row(row)),
        (Some([one, other]), None) => Some(LinkName::ends(one, other)),
        (None, row) => row.map(LinkName::row),
    };
    Ok(read::tree(path, network)
        .map_err(Error::input)?
        .into_iter()
        .filter_map(name)
        .collect())
}

pub(super) fn read_capacity(path: &Path) -> Result<Capacity> {
    let table = Table::open(path).map_err(Error::input)?;
    let entries = |numbers: usize| {
        let columns = [column(&table, "subset").unwrap_or(0), numbers];
        named_numbers(path, &table, &table.rows()[1..], columns)
    };
    match (column(&table, "capacity"), column(&table, "mass")) {
        (Some(numbers), None) => entries(numbers).map(Capacity::table),
        (None, Some(numbers)) => entries(numbers).map(Capacity::masses),
        _ => Err(
            Error::input("the header must be subset,capacity or subset,mass")
                .within(path.display()),
        ),
    }
}

pub(super) fn read_traffic(path: &Path, network: &Network) -> Result<Vec<(String, Figure)>> {
    let table = Table::open(path).map_err(Error::input)?;
    let [nodes, numbers] = match (column(&table, "node"), column(&table, "traffic")) {
        (Some(nodes), Some(numbers)) => [nodes, numbers],
        _ => [0, 1],
    };
    let is_node = |row: &Row| network.node(row.cell(nodes)).is_some();
    let is_header = |row: &Row| {
        let heading = row.cell(numbers);
        heading.eq_ignore_ascii_case("traffic")
            || (heading.starts_with(char::is_alphabetic) && !is_node(row))
    };
    let rows = &table.rows()[usize::from(table.rows().first().is_some_and(is_header))..];
    if let Some(row) = rows.iter().find(|row| !is_node(row)) {
        return Err(Error::input(
            table.error(row, format!("there is no node \"{}\"", row.cell(nodes))),
        ));
    }
    named_numbers(path, &table, rows, [nodes, numbers])
}

/// Where the first row has this heading.
fn column(table: &Table, heading: &str) -> Option<usize> {
    table
        .rows()
        .first()?
        .cells
        .iter()
        .position(|cell| cell.eq_ignore_ascii_case(heading))
}

/// Each row's name and number, which may be a fraction.
fn named_numbers(
    path: &Path,
    table: &Table,
    rows: &[Row],
    [names, numbers]: [usize; 2],
) -> Result<Vec<(String, Figure)>> {
    if rows.is_empty() {
        return Err(Error::input("there are no data rows").within(path.display()));
    }
    let columns = table.rows()[0].cells.len();
    let entry = |row: &Row| {
        let cell = row.cell(numbers);
        let fraction = cell.contains('/').then(|| cell.parse().ok()).flatten();
        let number = if row.cells.iter().skip(columns).any(|cell| !cell.is_empty()) {
            Err(table.error(row, format!("the row has more than {columns} cells")))
        } else {
            fraction.map_or_else(|| table.number(row, numbers).map(Figure::from), Ok)
        };
        Ok((row.cell(names).to_owned(), number.map_err(Error::input)?))
    };
    rows.iter().map(entry).collect()
}
