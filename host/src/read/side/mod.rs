//! The small tables that go with a network: trees, nodes, traffic, capacities and ratio tables.

pub(crate) mod figures;
pub(super) mod nodes;
pub(super) mod tree;

use super::ReadOptions;
use super::source::{Body, Input, Source};
use super::table::cell::{Numbers, is_number, is_total, no_value};
use super::table::delimited::{SPACES, keep_hash_labels};
use super::table::{Row, Rows, Table};
use crate::diagnostic::message;
use crate::diagnostic::words::counted;
use crate::{Decimal, Error, Figure, Message, Network, NetworkError, Result};

/// A table in any dialect and encoding, without its titles and comments. The header, if there is
/// one, is among its rows.
pub(crate) struct SideTable {
    name: String,
    rows: Rows,
    /// By column.
    numbers: Vec<Numbers>,
    notes: Vec<Message>,
}

/// Labels may hold spaces, so those only count where most rows have no other delimiter.
fn score_delimiter(rows: &[Row<'_>], delimiter: u8) -> [usize; 3] {
    let is_split = |row: &&Row<'_>| {
        row.filled() > 1 && (delimiter != SPACES || !row.cell(0).contains([',', ';']))
    };
    let split = rows.iter().filter(is_split).count();
    [if delimiter == SPACES && split != 1 {
        split / 2
    } else {
        split
    }; 3]
}

fn open(input: Input<'_>) -> Result<(Source, Vec<Message>)> {
    let mut notes = Vec::new();
    Ok((
        input.open(&ReadOptions::new(), &mut notes)?.swap_remove(0),
        notes,
    ))
}

impl SideTable {
    pub(crate) fn open(input: Input<'_>) -> Result<Self> {
        let (Source { name, body, .. }, notes) = open(input)?;
        Self::new(&name, body, notes).map_err(|error| error.in_file(&name))
    }

    fn new(name: &str, body: Body, mut notes: Vec<Message>) -> Result<Self> {
        let mut table = match body {
            Body::Text(text) => Table::of_text(text, score_delimiter)?,
            Body::Table(table) => table,
        };
        while table.hold_more()? {
            NetworkError::check(table.rows.len(), 2 * Network::MAX_NODES, "rows")?;
        }
        table.finish(false, &mut notes)?;
        let (delimiter, mut rows) = (table.delimiter(), table.rows);
        rows.check()?;
        // A row that was wrongly kept names an unknown node, which is an error; one wrongly skipped is silent.
        keep_hash_labels(&mut rows);
        // Titles stand above a header, which has no digits where a row of data would.
        let header = rows
            .data()
            .find(|row| row.filled() > 1)
            .filter(|row| !is_number(row.cell(1)));
        let top = header.map_or(0, |header| header.line);
        let titles: Vec<_> = rows
            .data()
            .map(|row| row.line)
            .take_while(|&line| line < top)
            .collect();
        let skipped = counted(titles.len(), "row");
        notes.extend(
            titles
                .first()
                .map(|line| message!("skipped {skipped} above the table, from line {line}")),
        );
        rows.revise(|row| (row.line >= top).then_some(row.kind));
        let columns = 0..rows.data().map(|row| row.width).max().unwrap_or(0).max(2);
        let numbers = columns
            .map(|at| Numbers::new((rows.data(), &[at]), (delimiter, None), &mut notes))
            .collect();
        notes.dedup();
        Ok(Self {
            name: name.to_owned(),
            rows,
            numbers,
            notes,
        })
    }

    /// The first row, and all of them.
    pub(super) fn rows(&self) -> Result<(Row<'_>, Vec<Row<'_>>)> {
        let first = self
            .rows
            .data()
            .next()
            .ok_or_else(|| Error::malformed("the file has no rows").in_file(&self.name))?;
        Ok((first, self.rows.data().collect()))
    }

    /// The rows below any header, less a last row of totals, unless something `is_named` like that.
    /// Also adds the table's notes.
    fn data(
        &self,
        has_header: bool,
        names: usize,
        is_named: &dyn Fn(&str) -> bool,
        notes: &mut Vec<Message>,
    ) -> Result<Vec<Row<'_>>> {
        let (first, mut rows) = self.rows()?;
        notes.extend(self.notes());
        rows.drain(..usize::from(has_header));
        let totals = rows.pop_if(|last| is_total(last.cell(names)) && !is_named(last.cell(names)));
        notes.extend(totals.map(|last| self.error(last, "skipped the totals").message()));
        match rows.iter().find(|row| row.filled() > first.filled()) {
            Some(&wide) => Err(self.error(
                wide,
                format!("the row has more than {} cells", first.filled()),
            )),
            None => Ok(rows),
        }
    }

    /// The number in a cell, read with its column's decimal mark.
    pub(super) fn number(&self, row: Row<'_>, column: usize) -> Result<Decimal> {
        let (cell, place) = (row.cell(column), format!("column {}", column + 1));
        let number = { self.numbers[column] }.read(cell, row.type_of(column));
        let number =
            number.map_err(|error| error.within(&place).at(row.line).in_file(&self.name))?;
        number.ok_or_else(|| self.error(row, no_value(&place, cell)))
    }

    /// The same, or a fraction such as `1/3`.
    fn figure(&self, row: Row<'_>, column: usize) -> Result<Figure> {
        let fraction = Some(row.cell(column))
            .filter(|cell| cell.contains('/'))
            .and_then(|cell| cell.parse().ok());
        fraction.map_or_else(|| self.number(row, column).map(Figure::from), Ok)
    }

    /// An error that names this file and the row's line.
    pub(super) fn error(&self, row: Row<'_>, cause: impl Into<Message>) -> Error {
        Error::malformed(cause).at(row.line).in_file(&self.name)
    }

    /// What was assumed or skipped, each note after the file's name.
    fn notes(&self) -> impl Iterator<Item = Message> {
        (self.notes.iter()).map(|note| message!("{}: {}", self.name, note))
    }
}
