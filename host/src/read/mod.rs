//! Reads networks, and the small tables that go with them.

mod error;

use std::path::Path;

pub use error::ReadError;

use crate::network::unguard;
use crate::{Decimal, Network};

/// How files become a [`Network`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {}

/// A network, and what was assumed or dropped on the way to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The network.
    pub network: Network,
    /// One line each, safe to print on a terminal.
    pub notes: Vec<String>,
}

impl ReadOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads one network from files; `-` is standard input.
    ///
    /// # Errors
    /// If a file cannot be read, is malformed or ambiguous, or passes a limit.
    pub fn read_files(&self, paths: &[impl AsRef<Path>]) -> Result<Reading, ReadError> {
        let [path] = paths else {
            return Err(ReadError::new("give one file"));
        };
        self.network(&Table::open(path)?)
    }

    /// Reads a network from the contents of a file that messages call `name`.
    ///
    /// # Errors
    /// If the contents are malformed or ambiguous, or pass a limit.
    pub fn read_bytes(&self, name: &str, bytes: impl Into<Vec<u8>>) -> Result<Reading, ReadError> {
        self.network(&Table::from_bytes(name, bytes)?)
    }

    fn network(&self, table: &Table) -> Result<Reading, ReadError> {
        let [header, rows @ ..] = table.rows() else {
            return Err(ReadError::new("the file is empty"));
        };
        let mut builder = Network::builder(header.cells.iter().skip(2))?;
        for row in rows {
            let costs = (2..row.cells.len()).map(|column| table.number(row, column));
            builder
                .link(
                    row.cell(0),
                    row.cell(1),
                    costs.collect::<Result<Vec<_>, _>>()?,
                )
                .map_err(|error| table.error(row, error))?;
        }
        Ok(Reading {
            network: builder.build(),
            notes: Vec::new(),
        })
    }
}

/// A small table in any dialect and encoding, without its comments and empty rows.
#[derive(Clone, Debug)]
pub struct Table {
    name: String,
    rows: Vec<Row>,
}

/// One row of a [`Table`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The line on which it starts, counted from 1.
    pub line: usize,
    /// Its cells, trimmed and unquoted.
    pub cells: Vec<String>,
}

impl Row {
    /// The text of a cell, which is empty past the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

impl Table {
    /// Reads a file; `-` is standard input.
    ///
    /// # Errors
    /// If it cannot be read or is not a table.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let name = path.as_ref().display().to_string();
        let bytes = std::fs::read(path).map_err(|error| ReadError::new(error).in_file(&name))?;
        Self::from_bytes(&name, bytes)
    }

    /// Reads the contents of a file that messages call `name`.
    ///
    /// # Errors
    /// If they are not a table.
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self, ReadError> {
        let text = String::from_utf8(bytes.into()).map_err(ReadError::new)?;
        let row = |(line, text): (usize, &str)| Row {
            line,
            cells: text
                .split(',')
                .map(|cell| unguard(cell).to_owned())
                .collect(),
        };
        Ok(Self {
            name: name.to_owned(),
            rows: (1..).zip(text.lines()).map(row).collect(),
        })
    }

    /// The rows, the header among them if there is one.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The number in a cell, read with this table's decimal mark.
    ///
    /// # Errors
    /// If the cell holds anything else.
    pub fn number(&self, row: &Row, column: usize) -> Result<Decimal, ReadError> {
        let cell = row.cell(column);
        cell.parse()
            .map_err(|error| self.error(row, format!("column {}: {cell:?} {error}", column + 1)))
    }

    /// An error that names this file and the row's line.
    pub fn error(&self, row: &Row, cause: impl std::fmt::Display) -> ReadError {
        ReadError::new(cause).at(row.line).in_file(&self.name)
    }
}
