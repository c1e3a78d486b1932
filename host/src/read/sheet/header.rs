//! Tells a table's delimiter, header and first link from its first rows.

use super::counts::{Counts, whole_numbers};
use crate::diagnostic::message;
use crate::diagnostic::words::{counted, quote};
use crate::read::ReadOptions;
use crate::read::table::cell::{Content, is_missing, is_number, key, words};
use crate::read::table::delimited::SPACES;
use crate::read::table::{Kind, Row, SAMPLE_ROWS, Table};
use crate::{Error, Message, Result};

/// Names of the two end columns, as [`key`] gives them.
#[rustfmt::skip]
const END_NAMES: [[&str; 2]; 20] = [
    ["source", "target"], ["source", "destination"], ["source", "dest"], ["from", "to"], ["u", "v"],
    ["src", "dst"], ["src", "dest"], ["src", "tgt"], ["node1", "node2"], ["nodea", "nodeb"],
    ["node", "parent"], ["child", "parent"], ["origin", "destination"], ["sender", "receiver"],
    ["sourceid", "targetid"], ["sourcenode", "targetnode"], ["fromnode", "tonode"],
    ["fromnodeid", "tonodeid"], ["frombus", "tobus"], ["initnode", "termnode"],
];

/// The columns of the two ends, if these cells name them.
pub fn named_ends(cells: impl IntoIterator<Item = impl AsRef<str>>) -> Option<[usize; 2]> {
    let keys: Vec<_> = cells.into_iter().map(|cell| key(cell.as_ref())).collect();
    let column = |name: &str| keys.iter().position(|key| key == name);
    END_NAMES
        .iter()
        .find_map(|[source, target]| Some([column(source)?, column(target)?]))
}

/// Whether a column with this name numbers the links or things that they belong to, and so holds
/// no costs.
pub(crate) fn is_index_name(name: &str) -> bool {
    const NAMES: [&str; 18] = [
        "id", "index", "idx", "row", "no", "nr", "key", "seq", "linkid", "edgeid", "unnamed0",
        "osmid", "objectid", "fid", "gid", "uid", "eid", "suid",
    ];
    name == "#"
        || NAMES.contains(&key(name).as_str())
        || (name.ends_with(['d', 'D']) && words(name).last().is_some_and(|word| word == "id"))
}

/// The right delimiter shows a known header, or else leaves numbers after the first two cells.
pub(crate) fn score_delimiter(rows: &[Row<'_>], delimiter: u8) -> [usize; 3] {
    let is_split = |row: &&Row<'_>| {
        delimiter != SPACES || !(0..2).any(|end| row.cell(end).contains([',', ';', '|']))
    };
    let (mut shares, mut numbers, mut split) = (0, 0, 0);
    for row in rows.iter().filter(is_split) {
        let found = row.cells().skip(2).filter(|cell| is_number(cell)).count();
        shares += 1000 * found / row.filled().saturating_sub(2).max(1);
        numbers += found;
        split += usize::from(row.filled() > 1);
    }
    let has_header =
        delimiter != SPACES && rows.iter().any(|row| named_ends(row.cells()).is_some());
    [
        has_header.into(),
        shares,
        if numbers > 0 { numbers } else { split },
    ]
}

/// The top of a table.
pub(super) struct Top<'t> {
    /// The rows above the header, or without one above the data.
    titles: Vec<Row<'t>>,
    pub(super) header: Option<Row<'t>>,
    /// The first row of data. Only a graph may lack one.
    first: Option<Row<'t>>,
}

pub(super) fn find<'t>(
    table: &'t Table,
    has_header: Option<bool>,
    options: &ReadOptions,
) -> Result<Top<'t>> {
    let given = [&options.source, &options.target].map(Option::as_deref);
    let sample: Vec<_> = table.rows.data().take(SAMPLE_ROWS).collect();
    let numbers = given.map(|end| {
        end?.parse::<usize>()
            .ok()?
            .checked_sub(1)
            .filter(|&at| at < sample.last().map_or(0, |row| row.width))
    });
    let names: Vec<_> = given
        .into_iter()
        .flatten()
        .filter(|end| !is_number(end))
        .map(key)
        .collect();
    let has_given_name = |row: &Row<'_>| {
        !names.is_empty()
            && names
                .iter()
                .all(|name| row.cells().any(|it| key(it) == *name))
    };
    let named = match has_header {
        _ if table.stated.has_header == Some(true) => sample.first().copied(),
        Some(false) => None,
        _ => (sample.iter().copied().find(has_given_name))
            .or_else(|| named_header(table, &sample, has_header.is_some())),
    };
    let place = |header: Row<'_>| sample.iter().position(|row| row.line == header.line);
    let (header, first) = match (named, has_header) {
        (Some(header), _) => (Some(header), place(header).map_or(0, |at| at + 1)),
        (None, Some(false)) => (None, 0),
        (None, Some(true)) => (sample.iter().position(|row| row.filled() > 2))
            .map_or((None, sample.len()), |at| (Some(sample[at]), at + 1)),
        (None, None) => guess_header(
            table,
            &sample,
            [0, 1].map(|end| numbers[end].unwrap_or(end)),
        ),
    };
    let top = Top {
        titles: sample[..header.map_or(first, |header| place(header).unwrap_or(0))].to_vec(),
        header,
        first: sample.get(first).copied(),
    };
    Err(match (table.rows.check(), sample.first(), named) {
        _ if top.first.is_some() || table.stated.is_graph => return Ok(top),
        (Err(fault), ..) => fault,
        (_, None, _) => Error::malformed("the file has no rows"),
        (.., Some(header)) => Error::malformed("no links follow the header").at(header.line),
        (_, Some(row), _) => Error::malformed(
            "expected rows of two labels and their costs, such as a,b,3,2; for positions give `layout=points`",
        ).at(row.line),
    })
}

impl Top<'_> {
    /// How many of the table's rows it has, comments included.
    pub(super) fn height(&self, table: &Table) -> usize {
        let last = self.header.or(self.titles.last().copied());
        let place = last.and_then(|last| table.rows.iter().position(|row| row.line == last.line));
        place.map_or(0, |at| at + 1)
    }

    pub(super) fn names(&self) -> Vec<String> {
        let Some(header) = self.header else {
            return vec![String::new(); self.first.map_or(0, |row| row.width).max(2)];
        };
        let name = |column| match header.cell(column).trim() {
            name if column == 0 && header.kind == Kind::Doubtful => {
                name.trim_start_matches(['#', '%', '/'])
            }
            name => name,
        };
        (0..header.width)
            .map(|column| name(column).to_owned())
            .collect()
    }

    /// Gives the counts among the titles, and notes the others. One that fills the table's columns
    /// is more likely a link, or the true header.
    pub(super) fn pass_titles(
        &self,
        table: &Table,
        notes: &mut Vec<Message>,
    ) -> Result<Option<Counts>> {
        let (names, mut counts, mut titles) = (self.names(), None, Vec::new());
        let (ends, delimiter) = (named_ends(&names), table.delimiter());
        for &row in &self.titles {
            let is_link = |ends: [usize; 2]| {
                let fits = |column| {
                    is_number(row.cell(column))
                        || (ends.contains(&column) && !row.cell(column).is_empty())
                };
                delimiter != Some(SPACES) && (0..row.filled()).all(fits)
            };
            let may_count = self.header.is_none() || delimiter == Some(SPACES);
            if let Some(numbers) = whole_numbers(row)
                .filter(|_| may_count)
                .or_else(|| count_of_nodes(row))
            {
                counts
                    .get_or_insert(Counts {
                        line: row.line,
                        numbers: Vec::new(),
                    })
                    .numbers
                    .extend(numbers);
            } else if row.cells().filter(|cell| !cell.is_empty()).count() == names.len()
                && ends.is_none_or(is_link)
                || (self.header.is_none() && row.filled() == 2 && recurs(row, [0, 1], table))
            {
                return Err(Error::ambiguous(
                    "this looks like a link or a header, but the table starts below it; give `header` if it is the header, or put # before it",
                ).at(row.line));
            } else {
                titles.push(row);
            }
        }
        notes.extend(titles.first().map(|title| {
            let (rows, start) = (counted(titles.len(), "row"), quote(title.cell(0)));
            message!(
                "skipped {rows} above the table, from line {}: {start}",
                title.line
            )
        }));
        Ok(counts)
    }
}

/// From a title such as `Nodes: 12`.
fn count_of_nodes(title: Row<'_>) -> Option<Vec<usize>> {
    let text = title.cells().collect::<Vec<_>>().join(" ").to_lowercase();
    let mut words = text
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words
        .next()
        .filter(|word| ["n", "nodes", "vertices"].contains(word))?;
    Some(vec![words.next()?.parse().ok()?])
}

/// The row that names the two ends. A comment counts only if it stands right above the data, as NumPy writes it.
fn named_header<'t>(table: &'t Table, sample: &[Row<'t>], is_certain: bool) -> Option<Row<'t>> {
    let is_header = |row: &Row<'_>| {
        named_ends(row.cells()).is_some_and(|ends| {
            // `u,v,1,2` is a link if a node is called u or v, and else a header with numbered scenarios.
            let is_link = ends.iter().all(|&end| end < 2) && row.cells().skip(2).any(is_number);
            is_certain || !(is_link && (table.rows.len() == 1 || recurs(*row, [0, 1], table)))
        })
    };
    // A title between spaces may well hold the words "from" and "to".
    let is_title = |at: usize| {
        sample.get(at + 1).is_some_and(|next| {
            named_ends(next.cells()).is_some()
                && !next.cells().eq(sample[at].cells())
                && !next.cells().any(is_number)
        })
    };
    let (first, named) = (
        sample.first()?,
        (0..sample.len()).find(|&at| is_header(&sample[at]) && !is_title(at)),
    );
    let comment = || {
        table
            .rows
            .iter()
            .take_while(|row| row.line < first.line)
            .last()
    };
    named
        .map(|at| sample[at])
        .or_else(|| comment().filter(|row| row.filled() == first.filled() && is_header(row)))
}

/// Whether one of the row's ends is one in another, different row.
fn recurs(row: Row<'_>, ends: [usize; 2], table: &Table) -> bool {
    let own = ends.map(|end| row.cell(end));
    let is_own = |label: &str| !label.is_empty() && own.contains(&label);
    let mut others = table
        .rows
        .data()
        .filter(|other| ends.iter().any(|&end| is_own(other.cell(end))));
    others.any(|other| other.filled() > 2 && !other.cells().eq(row.cells()))
}

/// The header, if any, and the place of the first row of data, where no row names the ends.
///
/// A spoilt first link must not pass for a header: it is data if its nodes turn up again.
fn guess_header<'t>(
    table: &Table,
    sample: &[Row<'t>],
    ends: [usize; 2],
) -> (Option<Row<'t>>, usize) {
    let body = &sample[sample.len() / 2..];
    let width = body.iter().map(|row| row.filled()).max().unwrap_or(0);
    let has_numbers = |&column: &usize| {
        2 * body
            .iter()
            .filter(|&&row| Content::of(row, column) == Content::Numbers)
            .count()
            >= body.len()
    };
    let numeric: Vec<_> = (0..width)
        .filter(|at| !ends.contains(at))
        .filter(has_numbers)
        .collect();
    let is_data = |&row: &Row<'_>| {
        let has_cost = |&column: &usize| {
            column < row.width && (is_number(row.cell(column)) || is_missing(row.cell(column)))
        };
        let is_counts = row.width < width && whole_numbers(row).is_some();
        let is_link = !is_counts && ends.iter().all(|&end| !row.cell(end).is_empty());
        is_link
            && ((!numeric.is_empty() && numeric.iter().all(has_cost))
                || (row.filled() > 2 && recurs(row, ends, table)))
    };
    let first = sample.iter().position(is_data).unwrap_or(sample.len());
    let is_header = |&row: &Row<'_>| {
        row.filled() > 2
            && whole_numbers(row).is_none()
            && (table.delimiter() != Some(SPACES) || row.filled() == width)
    };
    (sample[..first].last().copied().filter(is_header), first)
}
