//! The small files that go with a network: capacities and traffic.

use std::collections::HashSet;
use std::path::Path;

use crate::read::{self, Row, Table};
use crate::{Capacity, Error, Figure, Message, Network, Result};

pub(crate) fn read_capacity(
    path: &Path,
    network: &Network,
    notes: &mut Vec<Message>,
) -> Result<Capacity> {
    let table = Table::open(path)?;
    let in_file = |cause: &str| Error::input(cause.to_owned()).within(path.display());
    let subsets = column(&table, "subset").unwrap_or(0);
    let is_scenario = |name: &str| network.scenarios().iter().any(|known| known == name);
    let rows = data_rows(&table, true, subsets, is_scenario, notes);
    let entries = |numbers: usize| named_numbers(path, &table, rows, [subsets, numbers]);
    let capacity = match (column(&table, "capacity"), column(&table, "mass")) {
        (Some(numbers), None) => Capacity::table(entries(numbers)?),
        (None, Some(numbers)) => Capacity::masses(entries(numbers)?),
        _ => return Err(in_file("the header must be subset,capacity or subset,mass")),
    };
    // The solver checks it too, but knows no file or line.
    capacity
        .by_mask(network.scenarios())
        .map_err(|fault| match fault.entry {
            Some(entry) => table.error(&rows[entry], fault.cause),
            None => in_file(&fault.cause),
        })?;
    Ok(capacity)
}

pub(crate) fn read_traffic(
    path: &Path,
    network: &Network,
    ignore_absent: bool,
    notes: &mut Vec<Message>,
) -> Result<Vec<(String, Figure)>> {
    let table = Table::open(path)?;
    let [nodes, numbers] = match (column(&table, "node"), column(&table, "traffic")) {
        (Some(nodes), Some(numbers)) => [nodes, numbers],
        _ => [0, 1],
    };
    let is_node = |row: &Row| network.knows(row.cell(nodes));
    let is_header = |row: &Row| {
        let heading = row.cell(numbers);
        heading.eq_ignore_ascii_case("traffic")
            || (heading.starts_with(char::is_alphabetic) && !is_node(row))
    };
    let has_header = table.rows().first().is_some_and(is_header);
    let rows = data_rows(
        &table,
        has_header,
        nodes,
        |label| network.knows(label),
        notes,
    );
    let entries = named_numbers(path, &table, rows, [nodes, numbers])?;
    let mut seen = HashSet::new();
    for (row, (label, traffic)) in rows.iter().zip(&entries) {
        let cause = match network.node(label) {
            None if ignore_absent || network.knows(label) => continue,
            None => format!("there is no node \"{label}\""),
            Some(node) if !seen.insert(node) => format!("\"{label}\" is given twice"),
            Some(_) if traffic.is_negative() => format!("the traffic {traffic} is negative"),
            Some(_) => continue,
        };
        return Err(table.error(row, cause));
    }
    Ok(entries)
}

/// The rows below any header, less a last row of totals, unless something `is_named` like that.
fn data_rows<'t>(
    table: &'t Table,
    has_header: bool,
    names: usize,
    is_named: impl Fn(&str) -> bool,
    notes: &mut Vec<Message>,
) -> &'t [Row] {
    notes.extend(table.notes());
    match table.rows().get(has_header.into()..).unwrap_or_default() {
        [rows @ .., last] if read::is_total(last.cell(names)) && !is_named(last.cell(names)) => {
            notes.push(table.error(last, "skipped the totals").message());
            rows
        }
        rows => rows,
    }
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
        Ok((row.cell(names).to_owned(), number?))
    };
    rows.iter().map(entry).collect()
}
