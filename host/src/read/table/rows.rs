//! Rows of typed cells, held in a few buffers.

use std::ops::Range;

use crate::read::source::check_size;
use crate::{Cause, Error, Network, Result};

/// Room for the most scenarios and plenty of other columns.
pub(crate) const MAX_COLUMNS: usize = 8192;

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

/// A place in the text of its rows, and a type.
#[derive(Clone, Copy)]
struct Cell(u32, u32, Type);

struct Entry {
    line: u32,
    kind: Kind,
    /// A broken row has none, and starts at the place of its fault.
    cells: Range<u32>,
}

/// No row is empty.
#[derive(Default)]
pub(crate) struct Rows {
    text: String,
    cells: Vec<Cell>,
    entries: Vec<Entry>,
    /// The first cell of the row that is being added.
    open: usize,
    faults: Vec<Error>,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'t> {
    /// The line on which it starts, from 1, or 0 if its source has none.
    pub(crate) line: usize,
    pub(crate) kind: Kind,
    /// Empty cells at the end count too.
    pub(crate) width: usize,
    text: &'t str,
    cells: &'t [Cell],
    fault: Option<&'t Error>,
}

impl Rows {
    pub(crate) fn push(&mut self, cell: &str, kind: Type) {
        self.push_parts(cell, [cell].into_iter(), kind);
    }

    /// Pushes cells that are `parts` of one text, which is then copied only once.
    #[inline]
    pub(crate) fn push_parts<'a>(
        &mut self,
        text: &'a str,
        parts: impl Iterator<Item = &'a str>,
        kind: Type,
    ) {
        // One more than the limit is enough to refuse the row.
        for part in parts.take(self.open + MAX_COLUMNS + 1 - self.cells.len()) {
            let start = self.text.len() + (part.as_ptr().addr() - text.as_ptr().addr());
            self.cells
                .push(Cell(start as u32, (start + part.len()) as u32, kind));
        }
        self.text += text;
    }

    /// Makes a row of the cells that were pushed since the last.
    pub(crate) fn end_row(&mut self, line: usize, kind: Kind) -> Result<()> {
        let (cells, line) = (self.open as u32..self.cells.len() as u32, line as u32);
        if cells.len() > MAX_COLUMNS && kind != Kind::Comment {
            let most = Network::MAX_SCENARIOS;
            let cause = format!(
                "more than the limit of {MAX_COLUMNS} columns, of which {most} may be scenarios"
            );
            self.break_row(line as usize, Error::new(Cause::TooLarge, cause));
        } else if self.cells[self.open..].iter().all(|cell| cell.0 == cell.1) {
            self.drop_open();
        } else {
            self.open = self.cells.len();
            self.entries.push(Entry { line, kind, cells });
        }
        // Growing here makes a lack of memory an error, and not an abort.
        self.text.try_reserve(MAX_COLUMNS)?;
        self.cells.try_reserve(MAX_COLUMNS)?;
        self.entries.try_reserve(1)?;
        check_size((self.text.len() + self.cells.len()) as u64)
    }

    /// Puts a fault in the place of the row that was being added.
    pub(crate) fn break_row(&mut self, line: usize, fault: Error) {
        self.drop_open();
        let (kind, place) = (Kind::Broken, self.faults.len() as u32);
        self.faults.push(fault.at(line));
        let (line, cells) = (line as u32, place..place);
        self.entries.push(Entry { line, kind, cells });
    }

    /// Forgets the cells that were pushed since the last row.
    pub(crate) fn drop_open(&mut self) {
        self.cells.truncate(self.open);
        let end = self.cells.last().map_or(0, |cell| cell.1);
        self.text.truncate(end as usize);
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

    pub(crate) fn remove_first(&mut self, rows: usize) {
        self.entries.drain(..rows);
    }

    /// Gives each row a new kind, or with `None` removes it.
    pub(crate) fn revise(&mut self, mut kind: impl FnMut(Row<'_>) -> Option<Kind>) {
        let mut entries = std::mem::take(&mut self.entries);
        entries.retain_mut(|entry| kind(self.view(entry)).map(|it| entry.kind = it).is_some());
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

    /// Fails if a row is broken.
    pub(crate) fn check(&self) -> Result<()> {
        self.faults.first().cloned().map_or(Ok(()), Err)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.entries.iter().map(|entry| self.view(entry))
    }

    /// Without comments and broken rows.
    pub(crate) fn data(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        (self.iter()).filter(|row| matches!(row.kind, Kind::Data | Kind::Edge))
    }

    #[inline]
    fn view(
        &self,
        &Entry {
            line,
            kind,
            ref cells,
        }: &Entry,
    ) -> Row<'_> {
        let first = cells.start as usize;
        Row {
            line: line as usize,
            kind,
            width: cells.len(),
            text: &self.text,
            cells: self.cells.get(first..cells.end as usize).unwrap_or(&[]),
            fault: (kind == Kind::Broken).then(|| &self.faults[first]),
        }
    }
}

impl<'t> Row<'t> {
    /// The text of a cell, which is empty past the end of the row.
    #[inline]
    pub(crate) fn cell(self, column: usize) -> &'t str {
        let text = |&Cell(start, end, _): &Cell| &self.text[start as usize..end as usize];
        self.cells.get(column).map_or("", text)
    }

    pub(crate) fn type_of(self, column: usize) -> Type {
        self.cells.get(column).map_or(Type::Text, |cell| cell.2)
    }

    /// The number of cells up to the last that is not empty.
    pub(crate) fn filled(self) -> usize {
        let last = self.cells.iter().rposition(|cell| cell.0 < cell.1);
        last.map_or(0, |last| last + 1)
    }

    /// Those cells.
    pub(crate) fn cells(self) -> impl Iterator<Item = &'t str> + Clone {
        (0..self.filled()).map(move |column| self.cell(column))
    }

    /// Fails if the row is broken.
    #[inline]
    pub(crate) fn check(self) -> Result<()> {
        self.fault.map_or(Ok(()), |fault| Err(fault.clone()))
    }
}
