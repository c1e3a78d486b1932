//! Aligned columns for a terminal.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::diagnostic::printable::printable;

/// One huge label should not push every other row across the screen. A MAC address with the
/// longest host name still fits.
const WIDEST_PADDED: usize = 84;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Align {
    Left,
    Right,
}

/// Cells in reading order, the heading first. They share one buffer, as there may be millions.
#[derive(Default)]
pub(crate) struct Table {
    columns: Vec<Align>,
    text: String,
    cell_ends: Vec<usize>,
}

impl Table {
    pub(crate) fn columns(
        &mut self,
        align: Align,
        headings: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> &mut Self {
        for heading in headings {
            self.columns.push(align);
            self.text(heading.as_ref());
        }
        self
    }

    /// Adds a cell that may hold a user's text.
    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        self.number(printable(text))
    }

    pub(crate) fn number(&mut self, number: impl Display) -> &mut Self {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{number}");
        self.cell_ends.push(self.text.len());
        self
    }

    pub(crate) fn alignments(&self) -> &[Align] {
        &self.columns
    }

    /// Each cell's column, text and width.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (usize, &str, usize)> {
        let starts = std::iter::once(&0).chain(&self.cell_ends);
        let cells = starts
            .zip(&self.cell_ends)
            .map(|(&start, &end)| &self.text[start..end]);
        let width = |cell: &str| {
            if cell.is_ascii() {
                cell.len()
            } else {
                cell.width()
            }
        };
        (0..self.columns.len())
            .cycle()
            .zip(cells)
            .map(move |(column, cell)| (column, cell, width(cell)))
    }

    /// Writes the table after an empty line.
    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut widths = vec![0; self.columns.len()];
        for (column, _, width) in self.cells() {
            widths[column] = widths[column].max(width.min(WIDEST_PADDED));
        }
        writeln!(out)?;
        let mut line = String::new();
        for (column, cell, width) in self.cells() {
            let padding = widths[column].saturating_sub(width);
            let before = if self.columns[column] == Align::Right {
                padding
            } else {
                0
            };
            line.extend(std::iter::repeat_n(' ', before));
            line.push_str(cell);
            line.extend(std::iter::repeat_n(' ', padding - before + 2));
            if column + 1 == self.columns.len() {
                writeln!(out, "{}", line.trim_end_matches(' '))?;
                line.clear();
            }
        }
        Ok(())
    }
}
