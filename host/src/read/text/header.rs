//! Tells a table's delimiter, header and first link from its first rows.

use super::cell::{Content, is_missing, is_number, key, words};
use super::records::{Cursor, Kind, Record, SPACES};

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
pub fn named_ends(cells: &[impl AsRef<str>]) -> Option<[usize; 2]> {
    let keys: Vec<_> = cells.iter().map(|cell| key(cell.as_ref())).collect();
    let column = |name: &str| keys.iter().position(|key| key == name);
    END_NAMES
        .iter()
        .find_map(|[source, target]| Some([column(source)?, column(target)?]))
}

/// Whether a column with this name numbers the links or things that they belong to, and so holds
/// no costs.
pub(crate) fn is_index_name(name: &str) -> bool {
    const NAMES: [&str; 16] = [
        "id", "index", "idx", "row", "no", "nr", "key", "linkid", "edgeid", "unnamed0", "osmid",
        "objectid", "fid", "gid", "uid", "eid",
    ];
    name == "#"
        || NAMES.contains(&key(name).as_str())
        || (name.ends_with(['d', 'D']) && words(name).last().is_some_and(|word| word == "id"))
}

/// The right delimiter shows a known header, or else leaves numbers after the first two cells.
pub(crate) fn score_delimiter(sample: &[Record<'_>], delimiter: u8) -> (bool, usize, usize, usize) {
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
pub(super) fn has_hash_labels(cursor: Cursor<'_>) -> bool {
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
pub(super) fn named_header(sample: &[Record<'_>], is_certain: bool) -> Option<usize> {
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
pub(super) fn guess_header(sample: &[Record<'_>], delimiter: u8) -> (Option<usize>, usize) {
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

/// Whether rows without a header count up from 0 or 1, and then name their ends in words.
pub(super) fn starts_with_row_numbers(rows: &[Record<'_>]) -> bool {
    let fits = |(number, row): (usize, &Record<'_>)| {
        row.filled() > 3
            && row.cell(0) == number.to_string()
            && [1, 2].map(|end| Content::of(row.cell(end))) == [Content::Text; 2]
    };
    let is_source = |label: &str| rows.iter().any(|row| row.cell(1) == label);
    [0, 1]
        .into_iter()
        .any(|first| (first..).zip(rows).all(fits))
        && rows.iter().any(|row| is_source(row.cell(2)))
}

/// The row as up to three counts.
pub(crate) fn whole_numbers(row: &Record<'_>) -> Option<Vec<usize>> {
    let cells = row
        .cells
        .get(..row.filled())
        .filter(|cells| cells.len() <= 3)?;
    cells.iter().map(|cell| cell.parse().ok()).collect()
}
