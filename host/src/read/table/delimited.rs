//! Delimited text, as spreadsheets, loggers and research codes write it.

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::{Kind, MAX_COLUMNS, Rest, Row, Rows, SAMPLE_ROWS, Stated, Table, Type};
use crate::network::write::unguard;
use crate::read::text::{End, PIECE_BYTES, Text, first_line, line_ends};
use crate::{Error, Result};

/// Stands for any run of spaces and tabs.
pub(crate) const SPACES: u8 = b' ';
/// Rarest in ordinary text last, which is the one that wins a tie.
const DELIMITERS: [u8; 5] = [SPACES, b',', b'|', b';', b'\t'];

/// How well a delimiter has split the first rows.
pub(crate) type Score = fn(&[Row<'_>], u8) -> [usize; 3];

pub(super) struct Dialect {
    pub(super) delimiter: u8,
    /// Whether `#7` at the start of a row is a label, as it is if one like it stands second somewhere.
    has_hash_labels: bool,
}

impl Table {
    /// Splits a text at the delimiter that Excel's `sep=` line names, or else that scores best.
    pub(crate) fn of_text(mut text: Text, score: Score) -> Result<Self> {
        let mut take_line = |is_wanted: fn(&str) -> bool| {
            let (first, rest) = first_line(&text.unread);
            let (first, length) = (
                first.trim_matches([' ', '"']),
                text.unread.len() - rest.len(),
            );
            let first = is_wanted(first).then(|| first.to_owned())?;
            text.unread.drain(..length);
            text.line += 1;
            Some(first)
        };
        let preamble = take_line(|line| line.starts_with('{') && line.ends_with('}'));
        let hint =
            take_line(|line| line.len() == 5 && line.to_ascii_lowercase().starts_with("sep="));
        let delimiter = hint.map_or_else(
            || best_delimiter(&text.unread, score),
            |hint| hint.as_bytes()[4],
        );
        let stated = Stated {
            preamble,
            ..Stated::default()
        };
        Self::start(
            Rows::default(),
            stated,
            Rest::Delimited(
                text,
                Dialect {
                    delimiter,
                    has_hash_labels: false,
                },
            ),
        )
    }
}

fn best_delimiter(text: &str, score: Score) -> u8 {
    let sample = |delimiter| {
        let mut rows = Rows::default();
        // A fault of size comes again when the rows are read.
        let _ = split((text, 1), delimiter, false, SAMPLE_ROWS, &mut rows);
        rows
    };
    // Runs of blanks would close the gaps, and move numbers into other columns.
    let may_split = |&delimiter: &u8| delimiter != SPACES || !has_gaps(&sample(b'\t'));
    let merit = |&delimiter: &u8| {
        let rows = sample(delimiter);
        let uncommented: Vec<_> = rows
            .iter()
            .filter(|row| row.kind != Kind::Comment)
            .collect();
        // Where nothing scores, the delimiter that meets a fault has the most to tell.
        (score(&uncommented, delimiter), rows.data().next().is_none())
    };
    DELIMITERS
        .into_iter()
        .filter(may_split)
        .max_by_key(merit)
        .unwrap_or(b',')
}

/// Whether the rows fill columns of which some are partly empty. Tabs that only align text leave
/// rows of different widths, columns with nothing in them, or gaps before the second end and none
/// at the end of a row.
fn has_gaps(rows: &Rows) -> bool {
    let rows: Vec<_> = rows.data().filter(|row| row.width > 1).collect();
    let width = rows.first().map_or(0, |row| row.width);
    let empty = |column| {
        rows.iter()
            .filter(|row| row.cell(column).is_empty())
            .count()
    };
    width > 2
        && rows
            .iter()
            .all(|row| row.width == width && !row.cell(0).contains(' '))
        && (empty(1) == 0 || empty(width - 1) > 0)
        && (1..width - 1).all(|column| empty(column) < rows.len())
        && (1..width - 1).any(|column| empty(column) > 0)
}

impl Dialect {
    /// Adds the rows that are whole, and gives their length in the text.
    pub(super) fn take_rows(&mut self, text: &Text, rows: &mut Rows) -> Result<usize> {
        let lines = &text.unread[..text.whole_lines()?];
        let used = split(
            (lines, text.line),
            self.delimiter,
            text.end == End::Piece,
            usize::MAX,
            rows,
        )?;
        if lines.contains('#') {
            let is_label = |cell: &str| {
                cell.strip_prefix('#')
                    .is_some_and(|it| it.starts_with(char::is_alphanumeric))
            };
            self.has_hash_labels |= rows
                .iter()
                .any(|row| row.kind != Kind::Comment && is_label(row.cell(1)));
            if self.has_hash_labels {
                keep_hash_labels(rows);
            }
        }
        Ok(used)
    }
}

/// Makes data of the rows that start like `#7`.
pub(crate) fn keep_hash_labels(rows: &mut Rows) {
    let is_label = |row: Row<'_>| row.kind == Kind::Doubtful && row.cell(0).starts_with('#');
    rows.revise(|row| Some(if is_label(row) { Kind::Data } else { row.kind }));
}

/// Adds rows until there are `most`, and gives their length in the text, which starts on `line`.
/// If the text `goes_on`, so may a quoted cell.
fn split(
    (text, mut line): (&str, usize),
    delimiter: u8,
    goes_on: bool,
    most: usize,
    rows: &mut Rows,
) -> Result<usize> {
    let (mut rest, mut quoted) = (text, None);
    while rows.len() < most {
        let blank = rest.bytes().take_while(|&byte| byte == b'\n').count();
        (rest, line) = (&rest[blank..], line + blank);
        if rest.is_empty() {
            break;
        }
        let (first, mut after) = first_line(rest);
        let (kind, body) = classify(first, delimiter);
        let (mut fault, mut lines) = (None, 1);
        if kind == Kind::Comment {
            rows.drop_comment();
        }
        if kind != Kind::Data || memchr::memchr2(b'"', 0, body.as_bytes()).is_none() {
            push_plain(body, delimiter, rows);
        } else if body.contains('\0') {
            fault = Some("the row is not text in this stream's `encoding`");
        } else {
            let quoted = quoted.get_or_insert_with(|| Quoted::new(delimiter, text.len()));
            match quoted.push(rest, rows) {
                Ok(later) => (after, lines) = (later, line_ends(&rest[..rest.len() - later.len()])),
                Err(later) if later.is_empty() && goes_on && rest.len() < PIECE_BYTES => {
                    rows.drop_open();
                    break;
                }
                Err(_) => {
                    fault = Some(
                        "a quote is not closed, or text follows it; write a quote inside a cell as \"\"",
                    )
                }
            }
        }
        match fault {
            Some(cause) => rows.break_row(line, Error::malformed(cause)),
            None => rows.end_row(line, kind)?,
        }
        (rest, line) = (after, line + lines);
    }
    Ok(text.len() - rest.len())
}

/// What kind of row a line starts, and the line without the mark of a sure comment.
fn classify(line: &str, delimiter: u8) -> (Kind, &str) {
    let start = line.trim_start_matches(' ');
    let body = match start.as_bytes() {
        [b'#' | b'%', ..] => &start[1..],
        [b'/', b'/', ..] => &start[2..],
        [b'`', b'`', b'`', ..] => &start[..0],
        _ => return (Kind::Data, line),
    };
    match body.starts_with([' ', '\t']) || !body.contains([char::from(delimiter), '\t']) {
        true => (Kind::Comment, body),
        false => (Kind::Doubtful, line),
    }
}

fn push_plain(line: &str, delimiter: u8, rows: &mut Rows) {
    let bare = |cell| unguard(trim(cell));
    if delimiter == SPACES {
        let words = line.split_ascii_whitespace().take_while(|&it| it != "#");
        return rows.push_parts(line, words.map(bare), Type::Text);
    }
    // Splitting the bytes is much quicker than splitting the text.
    let mut start = 0;
    let cells = line
        .as_bytes()
        .split(|&byte| byte == delimiter)
        .map(|cell| {
            start += cell.len() + 1;
            bare(&line[start - cell.len() - 1..start - 1])
        });
    rows.push_parts(line, cells, Type::Text);
}

/// Feeds the CSV parser a field at a time. By itself it keeps spaces before a quote as text, and
/// forgives an open quote, which would swallow the rows below it.
struct Quoted {
    parser: csv_core::Reader,
    delimiter: u8,
    field: Vec<u8>,
}

impl Quoted {
    fn new(delimiter: u8, longest: usize) -> Self {
        let (parser, field) = (
            ReaderBuilder::new().delimiter(delimiter).build(),
            vec![0; longest + 1],
        );
        Self {
            parser,
            delimiter,
            field,
        }
    }

    /// Pushes the cells of the first row, and gives the text after it or after its fault.
    fn push<'t>(&mut self, mut rest: &'t str, rows: &mut Rows) -> Result<&'t str, &'t str> {
        let is_padding = |c| c == ' ' || c == '\u{feff}' || (c == '\t' && self.delimiter != b'\t');
        self.parser.reset();
        for _ in 0..=MAX_COLUMNS {
            rest = rest.trim_start_matches(is_padding);
            let (result, read, written) = self.parser.read_field(rest.as_bytes(), &mut self.field);
            let goes_on = result == ReadFieldResult::Field { record_end: false };
            let (raw, after) = (&rest[..read - usize::from(goes_on)], &rest[read..]);
            let unended = raw.trim_end_matches(['\r', '\n']);
            if let Some(open) = unended.strip_prefix('"') {
                let closed = open.trim_end_matches([' ', '\t']);
                let has_pairs =
                    |inside: &&str| inside.split("\"\"").all(|part| !part.contains('"'));
                closed.strip_suffix('"').filter(has_pairs).ok_or(after)?;
                let inside = &self.field[..written - (open.len() - closed.len())];
                rows.push(unguard(&String::from_utf8_lossy(inside)), Type::Text);
            } else if self.delimiter != SPACES || !trim(raw).is_empty() {
                rows.push(unguard(trim(raw)), Type::Text);
            }
            if !goes_on {
                return Ok(after
                    .strip_prefix('\n')
                    .filter(|_| raw.ends_with('\r'))
                    .unwrap_or(after));
            }
            rest = after;
        }
        Ok(first_line(rest).1)
    }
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
