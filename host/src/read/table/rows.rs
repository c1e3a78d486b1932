//! Rows of typed cells, held in a few buffers.

use std::ops::Range;

use crate::read::source::check_size;
use crate::{Cause, Error, Network, Result};

/// Room for the most scenarios and plenty of other columns.
pub(crate) const MAX_COLUMNS: usize = 4096;

/// What a source knows of a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Type {
    /// It may hold a number, as people write them.
    #[default]
    Text,
    /// A number, as programs write them.
    Number,
    /// A spreadsheet's error, such as `#N/A`.
    Error,
    /// A formula that nothing has worked out.
    Formula,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Data,
    /// A link that its file says works both ways.
    Edge,
    /// It has lost its mark.
    Comment,
    /// No space follows the comment mark, so that might start a label such as `#7`.
    Doubtful,
    /// It could not be split; see [`Row::check`].
    Broken,
}

#[derive(Clone, Debug)]
struct Entry {
    line: usize,
    kind: Kind,
    cells: Range<u32>,
}

/// No row is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    text: String,
    /// Where each cell ends in the text.
    ends: Vec<u32>,
    types: Vec<Type>,
    entries: Vec<Entry>,
    /// The first cell of the row that is being added.
    open: usize,
    /// Those of the broken rows, in their order.
    faults: Vec<Error>,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'t> {
    /// The line on which it starts, from 1, or 0 if its source has none.
    pub(crate) line: usize,
    pub(crate) kind: Kind,
    rows: &'t Rows,
    first: usize,
    /// Empty cells at the end count too.
    pub(crate) width: usize,
}

impl Rows {
    #[inline]
    pub(crate) fn push(&mut self, cell: &str, kind: Type) {
        // One more than the limit is enough to refuse the row.
        if self.ends.len() - self.open <= MAX_COLUMNS {
            self.text += cell;
            self.ends.push(self.text.len() as u32);
            self.types.push(kind);
        }
    }

    /// Makes a row of the cells that were pushed since the last.
    pub(crate) fn end_row(&mut self, line: usize, kind: Kind) -> Result<()> {
        let cells = self.open as u32..self.ends.len() as u32;
        if cells.len() > MAX_COLUMNS && kind != Kind::Comment {
            let most = Network::MAX_SCENARIOS;
            let cause = format!(
                "more than the limit of {MAX_COLUMNS} columns, of which {most} may be scenarios"
            );
            self.break_row(line, Error::new(Cause::TooLarge, cause));
        } else if self.start(self.open) == self.text.len() {
            self.drop_open();
        } else {
            self.open = self.ends.len();
            self.entries.push(Entry { line, kind, cells });
        }
        // Growing here makes a lack of memory an error, and not an abort.
        self.text.try_reserve(MAX_COLUMNS)?;
        self.ends.try_reserve(MAX_COLUMNS)?;
        self.entries.try_reserve(1)?;
        check_size((self.text.len() + self.ends.len()) as u64)
    }

    /// Puts a fault in the place of the row that was being added.
    pub(crate) fn break_row(&mut self, line: usize, fault: Error) {
        self.drop_open();
        self.faults.push(fault.at(line));
        let place = self.faults.len() as u32 - 1;
        let (kind, cells) = (Kind::Broken, place..place);
        self.entries.push(Entry { line, kind, cells });
    }

    /// Forgets the cells that were pushed since the last row.
    pub(crate) fn drop_open(&mut self) {
        self.text.truncate(self.start(self.open));
        self.ends.truncate(self.open);
        self.types.truncate(self.open);
    }

    /// Forgets the last row if it is a comment. Of several, only the last may be a header.
    pub(crate) fn drop_comment(&mut self) {
        if let Some(entry) = self.entries.pop_if(|entry| entry.kind == Kind::Comment) {
            self.open = entry.cells.start as usize;
            self.drop_open();
        }
    }

    /// Makes the last row the first.
    pub(crate) fn raise_last(&mut self) {
        let one = self.len().min(1);
        self.entries.rotate_right(one);
    }

    /// Gives each row a new kind, or with `None` removes it.
    pub(crate) fn revise(&mut self, mut kind: impl FnMut(Row<'_>) -> Option<Kind>) {
        let mut entries = std::mem::take(&mut self.entries);
        entries.retain_mut(|entry| {
            kind(self.view(entry))
                .map(|kind| entry.kind = kind)
                .is_some()
        });
        self.entries = entries;
    }

    pub(crate) fn clear(&mut self) {
        self.open = 0;
        self.drop_open();
        self.entries.clear();
        self.faults.clear();
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn fault(&self) -> Option<&Error> {
        self.faults.first()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.entries.iter().map(|entry| self.view(entry))
    }

    /// Without comments and broken rows.
    pub(crate) fn data(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.iter()
            .filter(|row| matches!(row.kind, Kind::Data | Kind::Edge))
    }

    fn view(&self, entry: &Entry) -> Row<'_> {
        Row {
            line: entry.line,
            kind: entry.kind,
            rows: self,
            first: entry.cells.start as usize,
            width: entry.cells.len(),
        }
    }

    fn start(&self, cell: usize) -> usize {
        cell.checked_sub(1)
            .map_or(0, |before| self.ends[before] as usize)
    }
}

impl<'t> Row<'t> {
    /// The text of a cell, which is empty past the end of the row.
    #[inline]
    pub(crate) fn cell(self, column: usize) -> &'t str {
        let (rows, at) = (self.rows, self.first + column);
        match column < self.width {
            true => &rows.text[rows.start(at)..rows.ends[at] as usize],
            false => "",
        }
    }

    pub(crate) fn type_of(self, column: usize) -> Type {
        match column < self.width {
            true => self.rows.types[self.first + column],
            false => Type::Text,
        }
    }

    /// The number of cells up to the last that is not empty.
    pub(crate) fn filled(self) -> usize {
        (0..self.width)
            .rfind(|&column| !self.cell(column).is_empty())
            .map_or(0, |last| last + 1)
    }

    /// Those cells.
    pub(crate) fn cells(self) -> impl Iterator<Item = &'t str> + Clone {
        (0..self.filled()).map(move |column| self.cell(column))
    }

    /// Fails if the row is broken. Such a row has no cells, and `first` is the place of its fault.
    pub(crate) fn check(self) -> Result<()> {
        match self.kind {
            Kind::Broken => Err(self.rows.faults[self.first].clone()),
            _ => Ok(()),
        }
    }
}
