//! Finds the layout of a table of links: its delimiter, its header and the columns of the two ends.

use std::ops::ControlFlow;

use super::cell::{Content, MarkFinder, is_missing, is_number, key};
use super::records::{Cursor, Kind, Record, SPACES};
use crate::network::write::unguard;
use crate::read::error::{count, quote};
use crate::read::{DecimalMark, ReadError, ReadOptions};

/// Names of the two end columns, as [`key`] gives them.
const END_NAMES: [[&str; 2]; 18] = [
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["from", "to"],
    ["u", "v"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["node", "parent"],
    ["child", "parent"],
    ["origin", "destination"],
    ["sender", "receiver"],
    ["sourceid", "targetid"],
    ["sourcenode", "targetnode"],
    ["fromnode", "tonode"],
    ["fromnodeid", "tonodeid"],
];

/// The columns of the two ends, if these cells name them.
pub(crate) fn named_ends(cells: &[impl AsRef<str>]) -> Option<[usize; 2]> {
    let keys: Vec<_> = cells.iter().map(|cell| key(cell.as_ref())).collect();
    let column = |name: &str| keys.iter().position(|key| key == name);
    END_NAMES
        .iter()
        .find_map(|[source, target]| Some([column(source)?, column(target)?]))
}

/// Whether a column with this name numbers the links and so holds no costs.
pub(crate) fn is_index_name(name: &str) -> bool {
    let key = key(name);
    name == "#"
        || [
            "id", "index", "idx", "row", "no", "nr", "key", "linkid", "edgeid", "unnamed0",
        ]
        .contains(&key.as_str())
}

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
        text: &'a str,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let mut cursor = Cursor::detect(text, score_delimiter);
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
        }
        let above = &sample[..header.unwrap_or(first)];
        if let Some(row) = above
            .iter()
            .find(|row| header.is_some() && sheet.could_be_link(row))
        {
            return Err(
                ReadError::new("this looks like a link, but the header comes after it")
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
            notes.push(format!(
                "skipped {} above the table, from line {}: {}",
                count(titles.len(), "row"),
                title.line,
                quote(title.cell(0))
            ));
        }
        Ok(sheet)
    }

    fn name_columns(&mut self, header: &Record<'_>, rows: &[Record<'_>], notes: &mut Vec<String>) {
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
            notes.push("took the first column, which the header lacks, for row numbers".to_owned());
        }
        self.ends = named_ends(&self.names).unwrap_or_else(|| {
            let is_index = self.names.len() > 3
                && (self.names[0].is_empty() || is_index_name(&self.names[0]))
                && !self.names[1].is_empty();
            let ends = [0, 1].map(|end| end + usize::from(is_index));
            let [source, target] = ends.map(|column| self.column(column));
            notes.push(format!(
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
    pub(crate) fn scan(&self, mut look: impl FnMut(&Record<'a>) -> ControlFlow<()>) {
        let (mut records, mut row) = (self.data.records(), Record::default());
        while records.read(&mut row) == Ok(true) {
            let is_link =
                row.kind == Kind::Data && !self.repeats_header(&row) && !self.is_total(&row);
            if is_link && look(&row).is_break() {
                return;
            }
        }
    }

    /// Hands each data row to `visit`, and names the line in its errors.
    pub(crate) fn each(
        &self,
        notes: &mut Vec<String>,
        mut visit: impl FnMut(&Record<'a>) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let (mut records, mut row) = (self.data.records(), Record::default());
        let mut doubtful = (0, 0);
        while records.read(&mut row)? {
            match row.kind {
                Kind::Data if self.repeats_header(&row) => {}
                Kind::Data if self.is_total(&row) => {
                    notes.push(format!("skipped the totals on line {}", row.line))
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
            notes.push(format!("skipped {} commented out, as on line {line}; quote a label that starts with a comment mark", count(rows, "row")));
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
        self.ends.iter().any(|&end| row.cell(end).is_empty())
            && ["total", "totals", "sum"].contains(&key(row.cell(0)).as_str())
    }

    fn check_width(&self, row: &Record<'_>) -> Result<(), ReadError> {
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
            return Err(ReadError::new(format!(
                "{}, but {model} has {expected}{hint}",
                count(found, "cell")
            )));
        }
        Ok(())
    }

    /// The labels of a row's two ends.
    pub(crate) fn labels<'r>(&self, row: &'r Record<'_>) -> Result<[&'r str; 2], ReadError> {
        match self.ends.iter().find(|&&end| row.cell(end).is_empty()) {
            Some(&end) => Err(ReadError::new(format!(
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
        notes: &mut Vec<String>,
    ) -> Result<DecimalMark, ReadError> {
        if let Some(mark) = options.decimal_mark {
            return Ok(mark);
        }
        let mut finder = MarkFinder::default();
        // Between commas, only a quoted cell can hold one.
        if self.data.delimiter != b',' || self.data.rest.contains('"') {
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

/// The right delimiter shows a known header, or else leaves numbers after the first two cells.
fn score_delimiter(sample: &[Record<'_>], delimiter: u8) -> (bool, usize, usize, usize) {
    let rows = || sample.iter().filter(|row| row.kind != Kind::Comment);
    let is_split = |row: &&Record<'_>| {
        delimiter != SPACES
            || !row
                .cells
                .iter()
                .take(2)
                .any(|cell| cell.contains([',', ';', '|']))
    };
    let (mut shares, mut numbers) = (0, 0);
    for row in rows().filter(is_split) {
        let found = row
            .cells
            .iter()
            .skip(2)
            .filter(|cell| is_number(cell))
            .count();
        shares += 1000 * found / row.filled().saturating_sub(2).max(1);
        numbers += found;
    }
    let has_header = delimiter != SPACES && rows().any(|row| named_ends(&row.cells).is_some());
    (
        has_header,
        shares,
        numbers,
        rows()
            .filter(is_split)
            .filter(|row| row.filled() > 1)
            .count(),
    )
}

/// If a label such as `#7` stands second in some row, it is no comment where it stands first.
fn has_hash_labels(cursor: Cursor<'_>) -> bool {
    let (mut records, mut row) = (cursor.records(), Record::default());
    let any_hash = cursor.rest.contains('#');
    while any_hash && records.read(&mut row) == Ok(true) {
        if row.kind != Kind::Comment
            && row
                .cell(1)
                .strip_prefix('#')
                .is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
        {
            return true;
        }
    }
    false
}

/// The row that names the two ends. A comment counts only if it stands right above the data, as NumPy writes it.
fn named_header(sample: &[Record<'_>], is_certain: bool) -> Option<usize> {
    let is_header = |at: usize| {
        let row = &sample[at];
        named_ends(&row.cells).is_some_and(|ends| {
            // `u,v,1,2` is a link if a node is called u or v, and else a header with numbered scenarios.
            let is_link = ends.iter().all(|&end| end < 2)
                && row.cells.iter().skip(2).any(|cell| is_number(cell));
            is_certain
                || !(is_link
                    && (sample.len() == 1
                        || recurs(row, &sample[..at])
                        || recurs(row, &sample[at + 1..])))
        })
    };
    let first_data = sample.iter().position(|row| row.kind == Kind::Data)?;
    let fits = |at: &usize| sample[*at].filled() == sample[first_data].filled() && is_header(*at);
    // A title between spaces may well hold the words "from" and "to".
    let is_title = |at: usize| {
        sample.get(at + 1).is_some_and(|next| {
            next.kind == Kind::Data
                && named_ends(&next.cells).is_some()
                && next.cells != sample[at].cells
                && !next.cells.iter().any(|cell| is_number(cell))
        })
    };
    (0..sample.len())
        .find(|&at| sample[at].kind == Kind::Data && is_header(at) && !is_title(at))
        .or_else(|| first_data.checked_sub(1).filter(fits))
}

/// Whether one of the row's first two cells names an end in another, different row.
fn recurs(row: &Record<'_>, others: &[Record<'_>]) -> bool {
    let shares_an_end = |other: &Record<'_>| {
        (0..2).any(|end| {
            !row.cell(end).is_empty()
                && (0..2).any(|other_end| other.cell(other_end) == row.cell(end))
        })
    };
    others.iter().any(|other| {
        other.kind == Kind::Data
            && other.cells != row.cells
            && other.filled() > 2
            && shares_an_end(other)
    })
}

/// The header, if any, and the first data row, where no row names the ends.
///
/// A spoilt first link must not pass for a header: it is data if its nodes turn up again.
fn guess_header(sample: &[Record<'_>], delimiter: u8) -> (Option<usize>, usize) {
    let body = &sample[sample.len() / 2..];
    let width = body.iter().map(Record::filled).max().unwrap_or(0);
    let mostly_numbers = |&column: &usize| {
        2 * body
            .iter()
            .filter(|row| Content::of(row.cell(column)) == Content::Numbers)
            .count()
            >= body.len()
    };
    let numeric: Vec<_> = (2..width).filter(mostly_numbers).collect();
    let is_data = |at: usize| {
        let row = &sample[at];
        let has_costs = |column: &usize| {
            row.cells
                .get(*column)
                .is_some_and(|cell| is_number(cell) || is_missing(cell))
        };
        let is_counts = row.cells.len() < width && whole_numbers(row).is_some();
        let is_link = !row.cell(0).is_empty() && !row.cell(1).is_empty() && !is_counts;
        is_link
            && ((!numeric.is_empty() && numeric.iter().all(has_costs))
                || (row.filled() > 2 && recurs(row, &sample[at + 1..])))
    };
    let first = (0..sample.len())
        .find(|&at| is_data(at))
        .unwrap_or(sample.len());
    let is_header = |&at: &usize| {
        let row = &sample[at];
        row.filled() > 2
            && whole_numbers(row).is_none()
            && (delimiter != SPACES || row.filled() == width)
    };
    (first.checked_sub(1).filter(is_header), first)
}

/// The row as up to three counts.
pub(crate) fn whole_numbers(row: &Record<'_>) -> Option<Vec<usize>> {
    let cells = row
        .cells
        .get(..row.filled())
        .filter(|cells| cells.len() <= 3)?;
    cells.iter().map(|cell| cell.parse().ok()).collect()
}

/// The cursor after the row that starts on `line`.
fn skip_to(cursor: Cursor<'_>, line: usize) -> Result<Cursor<'_>, ReadError> {
    let (mut records, mut row) = (cursor.records(), Record::default());
    while row.line < line && records.read(&mut row)? {}
    Ok(records.cursor)
}

fn no_data(sample: &[Record<'_>], header: Option<usize>) -> ReadError {
    match (sample.first(), header) {
        (None, _) => ReadError::new("the file has no rows"),
        (Some(_), Some(header)) if named_ends(&sample[header].cells).is_some() => {
            ReadError::new("no links follow the header").at(sample[header].line)
        }
        (Some(row), _) => {
            ReadError::new("expected rows of two labels and their costs, such as a,b,3,2")
                .at(row.line)
        }
    }
}
