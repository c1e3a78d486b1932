//! A table whose cells are already apart: a workbook's sheet, JSON records or a program's frame.

use std::borrow::Cow;

use super::records::{Kind, Record};
use crate::Result;
use crate::network::write::guard;
use crate::read::input::check_size;

#[derive(Debug, Default)]
pub(crate) struct Cells {
    text: String,
    /// Where each cell ends in the text.
    ends: Vec<u32>,
    /// Each row's line, and the number of cells up to its end.
    rows: Vec<(usize, usize)>,
}

impl Cells {
    /// Adds a cell that holds a number, or text that may be one.
    pub(crate) fn push(&mut self, cell: &str) -> Result<()> {
        self.text += cell;
        check_size((self.text.len() + self.ends.len()) as u64)?;
        self.ends.push(self.text.len() as u32);
        Ok(())
    }

    /// Readers take a spreadsheet's guard off a label, so one that only looks guarded gets another.
    pub(crate) fn push_text(&mut self, cell: &str) -> Result<()> {
        match cell.starts_with('\'') {
            true => self.push(&guard(cell)),
            false => self.push(cell),
        }
    }

    pub(crate) fn end_row(&mut self, line: usize) {
        self.rows.push((line, self.ends.len()));
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The text that was pasted here, if it has all stayed in one column.
    pub(crate) fn as_lines(&self) -> Option<String> {
        (self.ends.len() == self.rows.len()).then(|| {
            let mut text = "\n".repeat(self.rows.first().map_or(0, |&(line, _)| line - 1));
            let mut record = Record::default();
            for row in 0..self.len() {
                self.read(row, &mut record);
                text.extend([record.cell(0), "\n"]);
            }
            text
        })
    }

    pub(super) fn read<'a>(&'a self, row: usize, record: &mut Record<'a>) {
        let (line, last) = self.rows[row];
        let first = row.checked_sub(1).map_or(0, |above| self.rows[above].1);
        let start = |cell: usize| cell.checked_sub(1).map_or(0, |before| self.ends[before]);
        let cell = |cell| Cow::from(&self.text[start(cell) as usize..self.ends[cell] as usize]);
        (record.line, record.kind) = (line, Kind::Data);
        record.cells.clear();
        record.cells.extend((first..last).map(cell));
    }
}
