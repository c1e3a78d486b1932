//! Side tables that give a figure for each name or value: capacities, traffic and ratio tables.

use std::collections::HashSet;
use std::path::Path;

use super::SideTable;
use crate::diagnostic::words::quote;
use crate::read::table::Row;
use crate::read::table::cell::is_number;
use crate::read::{Input, RatioTable};
use crate::{Capacity, Error, Figure, Message, Network, Result};

pub(crate) fn read_capacity(
    path: &Path,
    network: &Network,
    notes: &mut Vec<Message>,
) -> Result<Capacity> {
    let table = SideTable::open(Input::Path(path))?;
    let (header, _) = table.rows()?;
    let in_file = |cause: &str| Error::input(cause.to_owned()).within(path.display());
    let subsets = column(header, "subset").unwrap_or(0);
    let is_scenario = |name: &str| network.scenarios().iter().any(|known| known == name);
    let rows = table.data(true, subsets, &is_scenario, notes)?;
    let capacity = match (column(header, "capacity"), column(header, "mass")) {
        (Some(figures), None) => Capacity::table(table.entries(&rows, [subsets, figures])?),
        (None, Some(figures)) => Capacity::masses(table.entries(&rows, [subsets, figures])?),
        _ => return Err(in_file("the header must be subset,capacity or subset,mass")),
    };
    // The solver checks it too, but knows no file or line.
    capacity
        .by_mask(network.scenarios())
        .map_err(|fault| match fault.entry {
            Some(entry) => table.error(rows[entry], fault.cause),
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
    let table = SideTable::open(Input::Path(path))?;
    let ((first, all), is_node) = (table.rows()?, |label: &str| network.knows(label));
    let (nodes, figures) = match (column(first, "node"), column(first, "traffic")) {
        (nodes, Some(figures @ 1..)) | (nodes @ Some(_), Some(figures)) => {
            (nodes.unwrap_or(0), figures)
        }
        _ => table
            .refuse_further_numbers(
                &all,
                "a node has one traffic for all scenarios; call its column traffic",
            )
            .map(|()| (0, 1))?,
    };
    let heading = first.cell(figures);
    let has_header = heading.eq_ignore_ascii_case("traffic")
        || (heading.starts_with(char::is_alphabetic) && !is_node(first.cell(nodes)));
    let rows = table.data(has_header, nodes, &is_node, notes)?;
    let (entries, mut seen) = (table.entries(&rows, [nodes, figures])?, HashSet::new());
    for (&row, (label, traffic)) in rows.iter().zip(&entries) {
        let cause = match network.node(label) {
            None if ignore_absent || is_node(label) => continue,
            None => format!("there is no node {}", quote(label)),
            Some(node) if !seen.insert(node) => format!("{} is given twice", quote(label)),
            Some(_) if traffic.is_negative() => format!("the traffic {traffic} is negative"),
            Some(_) => continue,
        };
        return Err(table.error(row, cause));
    }
    Ok(entries)
}

impl RatioTable {
    /// The two columns of a file that messages call `name`, with or without a header.
    ///
    /// # Errors
    /// As [`Self::new`], or for a cell that is not a number.
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self> {
        Self::open(Input::Bytes(name, bytes.into()))
    }

    pub(crate) fn open(input: Input<'_>) -> Result<Self> {
        let table = SideTable::open(input)?;
        let ((first, all), mut notes) = (table.rows()?, Vec::new());
        table.refuse_further_numbers(&all, "keep only the value and the ratio")?;
        let point = |row| {
            Ok((
                table.number(row, 0)?.to_f64(),
                table.number(row, 1)?.to_f64(),
            ))
        };
        let rows = table.data(!first.cells().any(is_number), 0, &|_| false, &mut notes)?;
        let points: Vec<_> = rows.into_iter().map(point).collect::<Result<_>>()?;
        let mut ratios = Self::new(points).map_err(|error| error.in_file(&table.name))?;
        ratios.notes = notes;
        Ok(ratios)
    }
}

fn column(header: Row<'_>, heading: &str) -> Option<usize> {
    header
        .cells()
        .position(|cell| cell.eq_ignore_ascii_case(heading))
}

impl SideTable {
    /// Each row's name and figure.
    fn entries(
        &self,
        rows: &[Row<'_>],
        [names, figures]: [usize; 2],
    ) -> Result<Vec<(String, Figure)>> {
        if rows.is_empty() {
            return Err(Error::input("there are no data rows").within(&self.name));
        }
        rows.iter()
            .map(|&row| Ok((row.cell(names).to_owned(), self.figure(row, figures)?)))
            .collect()
    }

    /// Where the first two columns are taken for their place alone, a third may be the one that was meant.
    fn refuse_further_numbers<'t>(&self, rows: &[Row<'t>], advice: &'static str) -> Result<()> {
        let further = |&row: &Row<'t>| {
            Some((
                row,
                3 + row
                    .cells()
                    .take(rows[0].filled())
                    .skip(2)
                    .position(is_number)?,
            ))
        };
        rows.iter()
            .find_map(further)
            .map_or(Ok(()), |(row, column)| {
                Err(self
                    .error(row, format!("column {column} holds numbers too"))
                    .advise(advice))
            })
    }
}
