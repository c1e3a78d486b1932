//! Splits text into rows of cells, and keeps count of the lines.

use std::borrow::Cow;

use csv_core::ReadFieldResult;

use super::cells::Cells;
use crate::read::source::line_at;
use crate::{Error, Result};

/// Stands for any run of spaces and tabs.
pub(crate) const SPACES: u8 = b' ';
/// Rarest in ordinary text first, which is the order that settles a tie.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', SPACES];
/// Room for the most scenarios and plenty of other columns.
pub(crate) const MAX_COLUMNS: usize = 4096;
/// How many rows decide the delimiter and the header.
pub(crate) const SAMPLE_ROWS: usize = 200;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Data,
    Comment,
    /// No space follows the comment mark, so it might be the start of a label such as `#7`.
    Doubtful,
}

/// A row that is not empty. Cells are trimmed unless quoted; a comment has lost its mark.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record<'a> {
    pub(crate) line: usize,
    pub(crate) kind: Kind,
    pub(crate) cells: Vec<Cow<'a, str>>,
}

impl Record<'_> {
    /// The text of a cell, which is empty past the end of the row.
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// The number of cells up to the last that is not empty.
    pub(crate) fn filled(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }
}

/// What a table is read from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Body<'a> {
    Text(&'a str),
    Cells(&'a Cells),
}

/// A place in a table, and how to split the rows from there on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor<'a> {
    pub(crate) rest: &'a str,
    /// In place of a text: cells that need no splitting, and where their unread rows start and end.
    pub(crate) cells: Option<(&'a Cells, usize, usize)>,
    line: usize,
    pub(crate) delimiter: u8,
    /// Whether `#7` at the start of a row with several cells is a label.
    pub(crate) hash_labels: bool,
}

impl<'a> Cursor<'a> {
    fn top(text: &'a str) -> Self {
        Self {
            rest: text,
            cells: None,
            line: 1,
            delimiter: b',',
            hash_labels: false,
        }
    }

    /// Starts at the top with the delimiter that Excel's `sep=` line names, or else whose first rows score best.
    pub(crate) fn detect<Score: Ord>(
        body: Body<'a>,
        score: impl Fn(&[Record<'a>], u8) -> Score,
    ) -> Self {
        let top = match body {
            Body::Text(text) => Self::top(text),
            Body::Cells(cells) => {
                return Self {
                    cells: Some((cells, 0, cells.len())),
                    ..Self::top("")
                };
            }
        };
        // A K7 trace has a line of JSON above its table.
        let mut below = top;
        let first = below.take_line().trim();
        let top = if first.starts_with('{') && first.ends_with('}') {
            below
        } else {
            top
        };
        let start = |delimiter| Self { delimiter, ..top };
        let mut hinted = top;
        if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter] =
            *hinted.take_line().trim_matches('"').as_bytes()
            && delimiter != b'"'
        {
            return Self {
                delimiter,
                ..hinted
            };
        }
        // Runs of blanks would close the gaps, and move numbers into other columns.
        let may_split = |&delimiter: &u8| delimiter != SPACES || !start(b'\t').has_gaps();
        let candidates = DELIMITERS.into_iter().rev().filter(may_split).map(start);
        candidates
            .max_by_key(|cursor| {
                // Where nothing scores, the delimiter that meets a fault has the most to tell.
                let (sample, failure) = cursor.sample();
                (
                    score(&sample, cursor.delimiter),
                    sample.is_empty() && failure.is_some(),
                )
            })
            .unwrap_or(top)
    }

    /// Whether the first rows fill columns of which some are partly empty. Tabs that
    /// only align text leave rows of different widths, columns with nothing in them, or gaps before
    /// the second end and none at the end of a row.
    fn has_gaps(self) -> bool {
        let (mut rows, _) = self.sample();
        rows.retain(|row| row.kind == Kind::Data && row.cells.len() > 1);
        let width = rows.first().map_or(0, |row| row.cells.len());
        let empty = |column| {
            rows.iter()
                .filter(|row| row.cell(column).is_empty())
                .count()
        };
        width > 2
            && rows
                .iter()
                .all(|row| row.cells.len() == width && !row.cells[0].contains(' '))
            && (empty(1) == 0 || empty(width - 1) > 0)
            && (1..width - 1).all(|column| empty(column) < rows.len())
            && (1..width - 1).any(|column| empty(column) > 0)
    }

    /// The first rows, and the error that cut them short if there was one.
    pub(crate) fn sample(self) -> (Vec<Record<'a>>, Option<Error>) {
        let (mut records, mut record) = (self.records(), Record::default());
        let (mut sample, mut rows) = (Vec::new(), 0);
        while rows < SAMPLE_ROWS {
            match records.read(&mut record) {
                Ok(true) if record.kind == Kind::Data || sample.len() < SAMPLE_ROWS => {
                    rows += usize::from(record.kind == Kind::Data);
                    sample.push(record.clone());
                }
                Ok(true) => {}
                end => return (sample, end.err()),
            }
        }
        (sample, None)
    }

    /// The rows up to a later place in the same table.
    pub(crate) fn until(mut self, later: Self) -> Self {
        self.rest = &self.rest[..self.rest.len() - later.rest.len()];
        self.cells =
            (self.cells.zip(later.cells)).map(|((cells, row, _), end)| (cells, row, end.1));
        self
    }

    pub(crate) fn records(self) -> Records<'a> {
        Records {
            cursor: self,
            parser: None,
            field: vec![0; 256],
        }
    }

    fn take_line(&mut self) -> &'a str {
        let length = memchr::memchr2(b'\n', b'\r', self.rest.as_bytes()).unwrap_or(self.rest.len());
        let (line, rest) = self.rest.split_at(length);
        self.rest = rest
            .strip_prefix("\r\n")
            .or_else(|| rest.get(1..))
            .unwrap_or("");
        self.line += 1;
        line
    }

    /// What kind of row a line starts, and the line without its comment mark.
    fn classify(&self, line: &'a str) -> (Kind, &'a str) {
        let start = line.trim_start_matches(' ');
        let body = match start.as_bytes() {
            [b'#' | b'%', ..] => &start[1..],
            [b'/', b'/', ..] => &start[2..],
            [b'`', b'`', b'`', ..] => return (Kind::Comment, ""),
            _ => return (Kind::Data, line),
        };
        if body.starts_with([' ', '\t']) || !body.contains([char::from(self.delimiter), '\t']) {
            (Kind::Comment, body)
        } else if self.hash_labels && start.starts_with('#') {
            (Kind::Data, line)
        } else {
            (Kind::Doubtful, body)
        }
    }
}

/// Each line with its number, whatever ends it.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut cursor = Cursor::top(text);
    std::iter::from_fn(move || (!cursor.rest.is_empty()).then(|| (cursor.line, cursor.take_line())))
}

/// Reads the rows after a [`Cursor`].
pub(crate) struct Records<'a> {
    pub(crate) cursor: Cursor<'a>,
    /// Built when the first quote turns up.
    parser: Option<csv_core::Reader>,
    field: Vec<u8>,
}

impl<'a> Records<'a> {
    /// Fills `record` with the next row that is not empty, or gives false at the end.
    pub(crate) fn read(&mut self, record: &mut Record<'a>) -> Result<bool> {
        loop {
            match &mut self.cursor.cells {
                Some((cells, row, end)) if *row < *end => {
                    cells.read(*row, record);
                    *row += 1;
                }
                None if !self.cursor.rest.is_empty() => self.read_line(record)?,
                _ => return Ok(false),
            }
            if record.kind == Kind::Data && record.cells.len() > MAX_COLUMNS {
                let cause = format!(
                    "more than the limit of {MAX_COLUMNS} columns, of which {} may be scenarios",
                    crate::Network::MAX_SCENARIOS
                );
                return Err(Error::new(crate::Cause::TooLarge, cause).at(record.line));
            }
            if record.filled() > 0 {
                return Ok(true);
            }
        }
    }

    fn read_line(&mut self, record: &mut Record<'a>) -> Result<()> {
        let start = self.cursor;
        let (kind, line) = start.classify(self.cursor.take_line());
        (record.line, record.kind) = (start.line, kind);
        record.cells.clear();
        if kind == Kind::Data && memchr::memchr(b'"', line.as_bytes()).is_some() {
            self.cursor = start;
            return (self.parse_quoted(&mut record.cells)).map_err(|error| error.at(start.line));
        }
        split(line, start.delimiter, &mut record.cells);
        Ok(())
    }

    /// Feeds the CSV parser a field at a time, to allow spaces around quotes and to catch stray ones.
    fn parse_quoted(&mut self, cells: &mut Vec<Cow<'a, str>>) -> Result<()> {
        let Cursor {
            rest: row,
            delimiter,
            ..
        } = self.cursor;
        let mut rest = row;
        self.parser.iter_mut().for_each(csv_core::Reader::reset);
        let mut is_last = false;
        while !is_last && cells.len() <= MAX_COLUMNS {
            rest = rest.trim_start_matches(|c| {
                c == ' ' || c == '\u{feff}' || (c == '\t' && delimiter != b'\t')
            });
            let (consumed, length);
            (consumed, length, is_last) = self.parse_field(rest.as_bytes());
            let (raw, after) = rest.split_at(consumed);
            rest = after;
            let raw = if is_last { raw } else { &raw[..raw.len() - 1] };
            if raw.starts_with('"') {
                cells.push(unquoted(
                    raw.trim_end_matches(['\r', '\n']),
                    &self.field[..length],
                )?);
            } else if delimiter != SPACES || !trim(raw).is_empty() {
                cells.push(trim(raw).into());
            }
        }
        let consumed = row.len() - rest.len();
        self.cursor.line += line_at(row, consumed) - 1;
        self.cursor.rest = if row[..consumed].ends_with('\r') {
            rest.strip_prefix('\n').unwrap_or(rest)
        } else {
            rest
        };
        Ok(())
    }

    /// Gives the bytes consumed, the bytes put in `self.field`, and whether the row has ended.
    fn parse_field(&mut self, input: &[u8]) -> (usize, usize, bool) {
        let build = || {
            csv_core::ReaderBuilder::new()
                .delimiter(self.cursor.delimiter)
                .build()
        };
        let parser = self.parser.get_or_insert_with(build);
        let (mut consumed, mut length) = (0, 0);
        loop {
            let (result, read, written) =
                parser.read_field(&input[consumed..], &mut self.field[length..]);
            consumed += read;
            length += written;
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::OutputFull => self.field.resize(2 * self.field.len(), 0),
                ReadFieldResult::Field { record_end } => return (consumed, length, record_end),
                ReadFieldResult::End => return (consumed, length, true),
            }
        }
    }
}

/// The parser forgives an open quote, which would swallow the rows below it. This does not.
fn unquoted<'a>(raw: &'a str, parsed: &[u8]) -> Result<Cow<'a, str>> {
    let closed = raw.trim_end_matches([' ', '\t']);
    let inside = closed[1..]
        .strip_suffix('"')
        .filter(|inside| inside.split("\"\"").all(|part| !part.contains('"')));
    match inside {
        Some(inside) if !inside.contains('"') => Ok(inside.into()),
        Some(_) => Ok(String::from_utf8_lossy(
            &parsed[..parsed.len() - (raw.len() - closed.len())],
        )
        .into_owned()
        .into()),
        None => Err(Error::malformed(
            "a quote is not closed, or text follows it; write a quote inside a cell as \"\"",
        )),
    }
}

/// A line without quotes needs no parser, and its cells no copy.
fn split<'a>(line: &'a str, delimiter: u8, cells: &mut Vec<Cow<'a, str>>) {
    if delimiter == SPACES {
        let words = line
            .split_ascii_whitespace()
            .take_while(|&word| word != "#");
        cells.extend(words.take(MAX_COLUMNS + 1).map(|word| trim(word).into()));
        return;
    }
    let mut start = 0;
    for (at, byte) in line.bytes().enumerate() {
        if byte == delimiter {
            cells.push(trim(&line[start..at]).into());
            start = at + 1;
            if cells.len() > MAX_COLUMNS {
                return;
            }
        }
    }
    cells.push(trim(&line[start..]).into());
}

/// Byte-order marks turn up inside files that were joined.
#[inline]
fn trim(cell: &str) -> &str {
    let is_plain = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if is_plain(cell.as_bytes().first()) && is_plain(cell.as_bytes().last()) {
        return cell;
    }
    cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
}
