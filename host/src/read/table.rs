//! The small tables that go with a network: trees, traffic, capacities and ratio tables.

use std::path::Path;

use super::DecimalMark;
use super::listed::Column;
use super::source::{Source, Text};
use super::text::cell::{MarkFinder, is_number};
use super::text::records::{Cursor, Kind, Record};
use crate::diagnostic::message;
use crate::diagnostic::words::{counted, quote};
use crate::network::write::unguard;
use crate::{Decimal, Error, Message, Network, NetworkError, Result};

/// A small table in any dialect and encoding, without its titles, comments and empty rows.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    name: String,
    rows: Vec<Row>,
    marks: Vec<Option<DecimalMark>>,
    notes: Vec<Message>,
}

/// One row of a [`Table`].
#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// The line on which it starts, counted from 1.
    pub(crate) line: usize,
    /// Its cells up to the last that is not empty, trimmed and unquoted.
    pub(crate) cells: Vec<String>,
}

impl Row {
    /// The text of a cell, which is empty past the end of the row.
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

impl Table {
    /// Reads a file; `-` is standard input.
    pub(crate) fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::of(Source::open(path.as_ref())?)
    }

    /// Reads the contents of a file that messages call `name`.
    pub(crate) fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self> {
        Self::of(Source::new(name, bytes))
    }

    pub(crate) fn of_frame(name: &str, columns: &[(String, Column)]) -> Result<Self> {
        Self::of(Source::of_frame(name, columns, &[0])?)
    }

    fn of(source: Source) -> Result<Self> {
        let mut notes = Vec::new();
        let file = source.text(&mut notes)?;
        Self::from_text(&file, notes).map_err(|error| error.in_file(&file.name))
    }

    pub(super) fn from_text(file: &Text, mut notes: Vec<Message>) -> Result<Self> {
        let mut cursor = Cursor::detect(file.body(), |sample, delimiter| {
            let is_split = |row: &&Record<'_>| {
                row.filled() > 1 && (delimiter != b' ' || !row.cell(0).contains([',', ';']))
            };
            let rows = sample
                .iter()
                .filter(|row| row.kind != Kind::Comment)
                .filter(is_split)
                .count();
            // Labels may hold spaces, so those only count where most rows have no other delimiter.
            if delimiter == b' ' {
                rows / 2 + usize::from(rows == 1)
            } else {
                rows
            }
        });
        // A row that was wrongly kept names an unknown node, which is an error; one wrongly skipped is silent.
        cursor.hash_labels = true;
        let (mut records, mut record) = (cursor.records(), Record::default());
        let mut rows: Vec<Row> = Vec::new();
        let mut finders: Vec<MarkFinder> = Vec::new();
        while records.read(&mut record)? {
            if record.kind == Kind::Data {
                NetworkError::check(rows.len(), 2 * Network::MAX_NODES, "rows")?;
                let cells: Vec<_> = record.cells[..record.filled()]
                    .iter()
                    .map(|cell| unguard(cell).to_owned())
                    .collect();
                finders.resize_with(finders.len().max(cells.len()), MarkFinder::default);
                for (finder, cell) in finders.iter_mut().zip(&cells) {
                    finder.settles(record.line, cell);
                }
                rows.push(Row {
                    line: record.line,
                    cells,
                });
            }
        }
        // Titles stand above a header, which has no digits where a row of data would.
        let first_wide = rows.iter().position(|row| row.cells.len() > 1);
        if let Some(header) = first_wide.filter(|&at| !is_number(rows[at].cell(1))) {
            if let Some(title) = rows[..header].first() {
                let skipped = counted(header, "row");
                notes.push(message!(
                    "skipped {skipped} above the table, from line {}",
                    title.line
                ));
            }
            rows.drain(..header);
        }
        let marks = finders
            .into_iter()
            .map(|finder| finder.finish(cursor.delimiter, &mut notes).ok())
            .collect();
        notes.dedup();
        Ok(Self {
            name: file.name.clone(),
            rows,
            marks,
            notes,
        })
    }

    /// The rows, the header among them if there is one.
    pub(crate) fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The number in a cell, read with its column's decimal mark.
    pub(crate) fn number(&self, row: &Row, column: usize) -> Result<Decimal> {
        let cell = row.cell(column);
        let fail = |cause: String| self.error(row, format!("column {}: {cause}", column + 1));
        let mark = match self.marks.get(column) {
            Some(None) if cell.contains(['.', ',']) => {
                return Err(fail(format!(
                    "{} may hold a decimal mark or a thousands separator; drop the separator, or add a 0 to the fraction",
                    quote(cell)
                )));
            }
            mark => mark.copied().flatten().unwrap_or(DecimalMark::Point),
        };
        mark.read(cell)
            .map_err(fail)?
            .ok_or_else(|| fail(format!("{} is not a finite number", quote(cell))))
    }

    /// An error that names this file and the row's line.
    pub(crate) fn error(&self, row: &Row, cause: impl Into<Message>) -> Error {
        Error::malformed(cause).at(row.line).in_file(&self.name)
    }

    /// What was assumed or skipped, each note after the file's name.
    pub(crate) fn notes(&self) -> impl Iterator<Item = Message> {
        (self.notes.iter()).map(|note| message!("{}: {}", self.name, note))
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }
}
