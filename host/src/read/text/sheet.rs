//! A table of links or measurements: its columns, and its rows of data.

use std::ops::ControlFlow;

use super::cell::{MarkFinder, is_number, is_total, key};
use super::header::{
    guess_header, has_hash_labels, is_index_name, named_ends, named_header, score_delimiter,
    starts_with_row_numbers, whole_numbers,
};
use super::records::{Body, Cursor, Kind, Record, SAMPLE_ROWS, SPACES};
use crate::diagnostic::message;
use crate::diagnostic::words::{counted, quote};
use crate::network::write::unguard;
use crate::read::quality::Values;
use crate::read::{DecimalMark, ReadOptions};
use crate::{Error, Message, Result};

/// A table of links or measurements whose layout is known.
pub(crate) struct Sheet<'a> {
    /// A name for each column; without a header they are all empty.
    pub(crate) names: Vec<String>,
    pub(crate) has_header: bool,
    pub(crate) ends: [usize; 2],
    /// The line of counts above a research edge list.
    pub(crate) counts: Option<(usize, Vec<usize>)>,
    /// At the first data row.
    pub(crate) data: Cursor<'a>,
}

impl<'a> Sheet<'a> {
    pub(crate) fn open(
        body: Body<'a>,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Self> {
        let mut cursor = Cursor::detect(body, score_delimiter);
        cursor.hash_labels = has_hash_labels(cursor);
        let (mut sample, failure) = cursor.sample();
        let named = if options.header == Some(false) {
            None
        } else {
            named_header(&sample, options.header.is_some())
        };
        let named_line = named.map(|at| sample[at].line);
        sample.retain(|row| row.kind == Kind::Data || Some(row.line) == named_line);
        let header = sample.iter().position(|row| Some(row.line) == named_line);
        let (header, first) = match (header, options.header) {
            (Some(header), _) => (Some(header), header + 1),
            (None, Some(false)) => (None, 0),
            (None, Some(true)) => sample
                .iter()
                .position(|row| row.filled() > 2)
                .map_or((None, sample.len()), |at| (Some(at), at + 1)),
            (None, None) => guess_header(&sample, cursor.delimiter),
        };
        let Some(first_row) = sample.get(first) else {
            return Err(failure.unwrap_or_else(|| no_data(&sample, header)));
        };
        let mut sheet = Self {
            names: vec![String::new(); first_row.cells.len()],
            has_header: header.is_some(),
            ends: [0, 1],
            counts: None,
            data: skip_to(cursor, sample[..first].last().map_or(0, |row| row.line))?,
        };
        if let Some(header) = header {
            sheet.name_columns(&sample[header], &sample[first..], notes);
        } else if starts_with_row_numbers(&sample[first..]) {
            notes.push("took the first column for row numbers".into());
            sheet.ends = [1, 2];
        }
        let above = &sample[..header.unwrap_or(first)];
        if let Some(row) = above
            .iter()
            .find(|row| header.is_some() && sheet.could_be_link(row))
        {
            return Err(
                Error::ambiguous("this looks like a link, but the header comes after it")
                    .at(row.line),
            );
        }
        let (counts, titles): (Vec<_>, Vec<_>) = above.iter().partition(|row| {
            (header.is_none() || cursor.delimiter == SPACES) && whole_numbers(row).is_some()
        });
        sheet.counts = counts.first().map(|row| {
            (
                row.line,
                counts
                    .iter()
                    .filter_map(|row| whole_numbers(row))
                    .flatten()
                    .collect(),
            )
        });
        if let Some(title) = titles.first() {
            notes.push(message!(
                "skipped {} above the table, from line {}: {}",
                counted(titles.len(), "row"),
                title.line,
                quote(title.cell(0))
            ));
        }
        Ok(sheet)
    }

    fn name_columns(&mut self, header: &Record<'_>, rows: &[Record<'_>], notes: &mut Vec<Message>) {
        self.names = header
            .cells
            .iter()
            .map(|cell| unguard(cell.trim()).to_owned())
            .collect();
        // R leaves the name of its row numbers out of the header.
        let is_numbered = |(number, row): (usize, &Record<'_>)| {
            row.filled() == self.names.len() + 1 && row.cell(0) == number.to_string()
        };
        if rows.len() > 2 && (1..).zip(rows).all(is_numbered) {
            self.names.insert(0, String::new());
            notes.push("took the first column, which the header lacks, for row numbers".into());
        }
        self.ends = named_ends(&self.names).unwrap_or_else(|| {
            let is_index = self.names.len() > 3
                && (self.names[0].is_empty() || is_index_name(&self.names[0]))
                && !self.names[1].is_empty();
            let ends = [0, 1].map(|end| end + usize::from(is_index));
            let [source, target] = ends.map(|column| self.column(column));
            notes.push(message!(
                "took {source} and {target} for the two ends of each link"
            ));
            ends
        });
    }

    fn could_be_link(&self, row: &Record<'_>) -> bool {
        let is_filled = |column| {
            if self.ends.contains(&column) {
                !row.cell(column).is_empty()
            } else {
                is_number(row.cell(column))
            }
        };
        self.data.delimiter != SPACES
            && row.filled() == self.names.len()
            && (0..row.filled()).all(is_filled)
    }

    /// How a message names a column.
    pub(crate) fn column(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => format!("column {} ({})", column + 1, quote(name)),
            None => format!("column {}", column + 1),
        }
    }

    /// The named columns beside the ends.
    pub(crate) fn other_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.names.len())
            .filter(|column| !self.ends.contains(column) && !self.names[*column].is_empty())
    }

    /// What the numbers in these columns are like.
    pub(crate) fn values(&self, columns: &[usize], mark: DecimalMark) -> Values {
        let mut values = Values::default();
        values.has_percent_sign = columns
            .iter()
            .any(|&column| self.names[column].contains('%'));
        self.scan(|row| {
            for cell in columns.iter().map(|&column| row.cell(column)) {
                values.has_percent_sign |= cell.ends_with('%');
                mark.read(cell)
                    .into_iter()
                    .flatten()
                    .for_each(|value| values.add(value));
            }
            ControlFlow::Continue(())
        });
        values
    }

    /// The first column that has one of these names, which are tried in order.
    pub(crate) fn find(&self, names: &[&str]) -> Option<usize> {
        let has = |column: &usize, name: &str| {
            !self.ends.contains(column) && key(&self.names[*column]) == key(name)
        };
        names
            .iter()
            .find_map(|name| (0..self.names.len()).find(|column| has(column, name)))
    }

    /// Shows the data rows to `look` until it breaks. Their faults are left for [`Self::each`] to report.
    /// Says whether it reached the end of the text.
    pub(crate) fn scan(&self, mut look: impl FnMut(&Record<'a>) -> ControlFlow<()>) -> bool {
        let (mut records, mut row) = (self.data.records(), Record::default());
        while let Ok(has_row) = records.read(&mut row) {
            if !has_row {
                return true;
            }
            let is_link =
                row.kind == Kind::Data && !self.repeats_header(&row) && !self.is_total(&row);
            if is_link && look(&row).is_break() {
                break;
            }
        }
        false
    }

    /// The first data rows.
    pub(crate) fn sample(&self) -> Vec<Record<'a>> {
        let mut rows = Vec::new();
        self.scan(|row| {
            rows.push(row.clone());
            if rows.len() < SAMPLE_ROWS {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        rows
    }

    /// Hands each data row to `visit`, and names the line in its errors.
    pub(crate) fn each(
        &self,
        notes: &mut Vec<Message>,
        mut visit: impl FnMut(&Record<'a>) -> Result<()>,
    ) -> Result<()> {
        let (mut records, mut row) = (self.data.records(), Record::default());
        let mut doubtful = (0, 0);
        while records.read(&mut row)? {
            match row.kind {
                Kind::Data if self.repeats_header(&row) => {}
                Kind::Data if self.is_total(&row) => {
                    notes.push(message!("skipped the totals on line {}", row.line))
                }
                Kind::Data => self
                    .check_width(&row)
                    .and_then(|()| visit(&row))
                    .map_err(|error| error.at(row.line))?,
                Kind::Doubtful if row.cells.len() == self.names.len() => {
                    doubtful = (doubtful.0 + 1, row.line)
                }
                Kind::Doubtful | Kind::Comment => {}
            }
        }
        if let (rows @ 1.., line) = doubtful {
            notes.push(message!("skipped {} commented out, as on line {line}; quote a label that starts with a comment mark", counted(rows, "row")));
        }
        Ok(())
    }

    /// Files that were joined repeat their header.
    fn repeats_header(&self, row: &Record<'_>) -> bool {
        self.has_header
            && self
                .names
                .iter()
                .enumerate()
                .all(|(column, name)| unguard(row.cell(column)) == name)
    }

    fn is_total(&self, row: &Record<'_>) -> bool {
        self.ends.iter().any(|&end| row.cell(end).is_empty()) && is_total(row.cell(0))
    }

    fn check_width(&self, row: &Record<'_>) -> Result<()> {
        let (found, expected) = (row.filled(), self.names.len());
        // Among spaces a short row does not show which of its cells is absent.
        if found > expected || (found < expected && self.data.delimiter == SPACES) {
            let model = if self.has_header {
                "the header"
            } else {
                "the first row"
            };
            let hint = if found > expected && self.data.delimiter == b',' {
                "; a cell with a comma needs quotes"
            } else {
                ""
            };
            return Err(Error::malformed(message!(
                "{}, but {model} has {expected}{hint}",
                counted(found, "cell")
            )));
        }
        Ok(())
    }

    /// The labels of a row's two ends.
    pub(crate) fn labels<'r>(&self, row: &'r Record<'_>) -> Result<[&'r str; 2]> {
        match self.ends.iter().find(|&&end| row.cell(end).is_empty()) {
            Some(&end) => Err(Error::malformed(message!(
                "{} is empty, but a link needs two ends",
                self.column(end)
            ))),
            None => Ok(self.ends.map(|end| unguard(row.cell(end)))),
        }
    }

    /// The decimal mark of the numbers in these columns.
    pub(crate) fn decimal_mark(
        &self,
        columns: &[usize],
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<DecimalMark> {
        if let Some(mark) = options.decimal_mark {
            return Ok(mark);
        }
        let mut finder = MarkFinder::default();
        // Between commas, only a quoted cell can hold one.
        if self.data.delimiter != b',' || self.data.rest.contains('"') || self.data.cells.is_some()
        {
            self.scan(|row| {
                match columns.iter().any(|&column| {
                    finder.settles(row.line, row.cell(column).trim_end_matches(['%', ' ']))
                }) {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            });
        }
        finder.finish(self.data.delimiter, notes)
    }
}

/// The cursor after the row that starts on `line`.
fn skip_to(cursor: Cursor<'_>, line: usize) -> Result<Cursor<'_>> {
    let (mut records, mut row) = (cursor.records(), Record::default());
    while row.line < line && records.read(&mut row)? {}
    Ok(records.cursor)
}

fn no_data(sample: &[Record<'_>], header: Option<usize>) -> Error {
    match (sample.first(), header) {
        (None, _) => Error::malformed("the file has no rows"),
        (Some(_), Some(header)) if named_ends(&sample[header].cells).is_some() => {
            Error::malformed("no links follow the header").at(sample[header].line)
        }
        (Some(row), _) => {
            Error::malformed("expected rows of two labels and their costs, such as a,b,3,2")
                .at(row.line)
        }
    }
}
