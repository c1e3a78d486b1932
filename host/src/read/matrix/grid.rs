//! Tables that are cost matrices, with or without labels.
//!
//! The same labels along both sides settle that. Without them a few links can fill a square too, so
//! it takes a symmetric table with nothing on its diagonal.

use std::collections::HashSet;

use super::{Matrix, labels, numbered_labels, pairs};
use crate::diagnostic::{message, option};
use crate::network::write::unguard;
use crate::read::text::cell::{MarkFinder, is_missing, is_number, is_total};
use crate::read::text::header::{named_ends, score_delimiter, whole_numbers};
use crate::read::text::records::{Body, Cursor, Kind, Record};
use crate::read::{DecimalMark, Layout, ReadOptions, Zeros};
use crate::{Decimal, Error, Message, Network, Result};

/// A number that stands for "no link" is at least this.
const LEAST_SENTINEL: i32 = 99;

/// Rows of numbers that make one square, or several below each other.
struct Grid<'r, 't> {
    column_labels: Option<&'r Record<'t>>,
    has_row_labels: bool,
    rows: &'r [Record<'t>],
    nodes: usize,
}

/// The matrices in the text, or `None` if it is some other table.
pub(crate) fn read(
    body: Body<'_>,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<Option<Vec<Matrix>>> {
    if options.layout == Some(Layout::Links) {
        return Ok(None);
    }
    let is_told = options.layout == Some(Layout::Matrix);
    let cursor = Cursor::detect(body, score_delimiter);
    let rows = square_rows(cursor, is_told).unwrap_or_default();
    let Some(grid) = Grid::of(&rows, options.header)? else {
        return match is_told {
            true => Err(Error::options("`layout=matrix` needs a square table")),
            false => Ok(None),
        };
    };
    if !is_told && grid.column_order().is_none() {
        return match grid.holds_only_numbers() && grid.has_blank_diagonal() {
            true => Err(Error::ambiguous(
                "this looks like a cost matrix, but its first column and first row do not list the same nodes; give `layout=matrix` to go by the first column, or `layout=links`",
            )),
            false => Ok(None),
        };
    }
    let is_settled = is_told || grid.has_telling_labels();
    let mut own_notes = Vec::new();
    let squares = match grid.squares(cursor.delimiter, options, &mut own_notes) {
        Err(_) if !(is_settled || grid.holds_only_numbers() && grid.has_blank_diagonal()) => {
            return Ok(None);
        }
        squares => squares?,
    };
    let is_symmetric = squares.iter().all(Square::is_symmetric);
    match (squares.iter().all(Square::has_idle_diagonal), is_symmetric) {
        _ if is_settled => {}
        (true, true) => {}
        (false, false) => return Ok(None),
        // A triangle's three links can be symmetric by chance.
        (false, true) if grid.nodes < 4 => return Ok(None),
        _ => {
            return Err(Error::ambiguous(
                "this square table may be a cost matrix or a list of links; give `layout=matrix` or `layout=links`",
            ));
        }
    }
    notes.append(&mut own_notes);
    let is_labelled = grid.has_row_labels || grid.column_labels.is_some();
    let numbering = if is_labelled {
        ""
    } else {
        ", with its nodes numbered from 1"
    };
    notes.push(message!(
        "read the table as a cost matrix{numbering} ({})",
        option("layout")
    ));
    let matrix = |mut square: Square| {
        square.complete(options, notes)?;
        Ok(Matrix {
            details: Default::default(),
            corner: (grid.column_labels.filter(|_| grid.has_row_labels))
                .map(|top| top.cell(0).to_owned()),
            labels: match grid.column_labels {
                _ if grid.has_row_labels => labels(grid.row_labels())?,
                Some(_) => labels(grid.header_labels())?,
                None => numbered_labels(grid.nodes)?,
            },
            cost: Box::new(move |from, to| square.get(from, to)),
        })
    };
    squares
        .into_iter()
        .map(matrix)
        .collect::<Result<_, _>>()
        .map(Some)
}

fn is_value(cell: &str) -> bool {
    is_number(cell) || is_missing(cell)
}

/// The rows from the first of full width, without any totals, unless they are too many for a matrix.
fn square_rows(cursor: Cursor<'_>, is_told: bool) -> Option<Vec<Record<'_>>> {
    let (sample, _) = cursor.sample();
    let data = || sample.iter().filter(|row| row.kind == Kind::Data);
    let width = data()
        .map(Record::filled)
        .max()
        .filter(|&width| width > 2)?;
    let is_title = |row: &Record<'_>| row.filled() < width && !is_value(row.cell(row.filled() - 1));
    let top = data().find(|row| row.cells.len() >= width && !is_title(row))?;
    // Nodes may be called `u` and `v`, but then the first row starts with the first of them.
    let mut below = data().filter(|row| row.line > top.line);
    if !is_told && named_ends(&top.cells).is_some() && below.next()?.cell(0) != top.cell(1) {
        return None;
    }
    let (mut records, mut row) = (cursor.records(), Record::default());
    let (mut rows, mut is_stack) = (Vec::new(), true);
    while records.read(&mut row).ok()? {
        if row.kind == Kind::Data && row.line >= top.line {
            // Matrices below each other show by their diagonal.
            is_stack &= row.cell(rows.len() % width) == top.cell(0);
            let most = if is_stack {
                width * Network::MAX_SCENARIOS
            } else {
                width + 1
            };
            if rows.len() >= most || row.filled() > width {
                return None;
            }
            rows.push(row.clone());
        }
    }
    // Counts of nodes and links that fit the rows, as no matrix's would.
    if !is_told
        && let Some(&[nodes, links]) = data().next().and_then(whole_numbers).as_deref()
        && (nodes != width && links == rows.len())
    {
        return None;
    }
    let has_total_row = rows.last().is_some_and(|row| is_total(row.cell(0)));
    rows.truncate(rows.len() - usize::from(has_total_row));
    if is_total(top.cell(width - 1)) {
        rows.iter_mut()
            .for_each(|row| row.cells.truncate(width - 1));
    }
    Some(rows)
}

impl<'r, 't> Grid<'r, 't> {
    fn of(all: &'r [Record<'t>], has_header: Option<bool>) -> Result<Option<Self>> {
        let (Some((top, below)), Some(width)) = (
            all.split_first(),
            all.iter()
                .map(Record::filled)
                .max()
                .filter(|&width| width > 2),
        ) else {
            return Ok(None);
        };
        let grid = |column_labels, has_row_labels, rows| Self {
            column_labels,
            has_row_labels,
            rows,
            nodes: width - usize::from(has_row_labels),
        };
        let counts_up = |start: usize| {
            let counts_from = |first: usize| {
                (start..width).all(|at| top.cell(at) == (first + at - start).to_string())
            };
            counts_from(0) || counts_from(1)
        };
        let labelled = grid(Some(top), true, below);
        // The first row and column of any symmetric matrix could be labels, but then the corner
        // would seldom look like the rest of the diagonal.
        let is_labelled = || match has_header {
            Some(has_header) => Ok(has_header),
            None if !is_number(top.cell(1)) || top.cell(0) != below[0].cell(1) => Ok(true),
            None if !top.cell(0).is_empty() => Ok(false),
            None if counts_up(1) => Ok(true),
            None => Err(Error::ambiguous(
                "the matrix's first row and column may be labels or costs; give `header` or `no-header`",
            )),
        };
        let has_other_labels = || width > 3 && !top.cells.iter().skip(1).any(|cell| is_value(cell));
        let headed = grid(Some(top), false, below);
        let is_header = || {
            !top.cells.iter().any(|cell| is_number(cell))
                || counts_up(0)
                || headed.has_blank_diagonal()
                    && pairs(width).all(|(a, b)| below[a].cell(b) == below[b].cell(a))
        };
        Ok(
            if all.len() == width
                && (labelled.column_order().is_some() && is_labelled()? || has_other_labels())
            {
                Some(labelled)
            } else if all.len().is_multiple_of(width) {
                Some(grid(None, false, all))
            } else if below.len() == width && has_header.unwrap_or_else(is_header) {
                Some(headed)
            } else {
                (all.len() + 1 == width && width > 3).then(|| grid(None, true, all))
            },
        )
    }

    fn row_labels(&self) -> impl Iterator<Item = &str> {
        self.rows.iter().map(|row| unguard(row.cell(0)))
    }

    fn header_labels(&self) -> impl Iterator<Item = &str> {
        let cells = self.column_labels.into_iter().flat_map(|row| &row.cells);
        let cells = cells.skip(self.has_row_labels.into()).take(self.nodes);
        cells.map(|cell| unguard(cell))
    }

    /// The column of each row's node. `None` if the labels along the two sides differ.
    fn column_order(&self) -> Option<Vec<usize>> {
        let first = usize::from(self.has_row_labels);
        if self.column_labels.is_none() || !self.has_row_labels {
            return Some((first..first + self.nodes).collect());
        }
        let header = labels(self.header_labels()).ok()?;
        let column = |label| Some(first + header.find(label)? as usize);
        let order: Vec<_> = self.row_labels().map(column).collect::<Option<_>>()?;
        (order.iter().collect::<HashSet<_>>().len() == self.nodes).then_some(order)
    }

    /// Numbers along both sides could also be the ends and costs of links.
    fn has_telling_labels(&self) -> bool {
        let is_telling =
            |header: &Record<'_>| header.cell(0).is_empty() || !is_number(header.cell(2));
        self.has_row_labels && self.column_labels.is_some_and(is_telling)
    }

    fn cells(&self) -> impl Iterator<Item = (usize, &str)> {
        self.rows.iter().flat_map(|row| {
            let cells = row.cells.iter().skip(self.has_row_labels.into());
            cells.map(|cell| (row.line, cell.as_ref()))
        })
    }

    fn holds_only_numbers(&self) -> bool {
        (self.cells()).all(|(_, cell)| is_value(cell))
    }

    fn has_blank_diagonal(&self) -> bool {
        let first = usize::from(self.has_row_labels);
        self.rows.iter().enumerate().all(|(at, row)| {
            let cell = row.cell(first + at % self.nodes);
            is_missing(cell) || cell.trim_matches(['0', '.', ',']).is_empty()
        })
    }

    fn squares(
        &self,
        delimiter: u8,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Vec<Square>> {
        let find_mark = || -> Result<DecimalMark> {
            let mut finder = MarkFinder::default();
            self.cells().any(|(line, cell)| finder.settles(line, cell));
            finder.finish(delimiter, notes)
        };
        let mark = options.decimal_mark.map_or_else(find_mark, Ok)?;
        let order = (self.column_order()).unwrap_or_else(|| (1..=self.nodes).collect());
        let square = |rows: &[Record<'_>]| {
            let mut cells = Vec::with_capacity(self.nodes * self.nodes);
            for row in rows {
                for &column in &order {
                    cells.push(mark.read(row.cell(column)).map_err(|cause| {
                        Error::malformed(message!("column {}: {cause}", column + 1)).at(row.line)
                    })?);
                }
            }
            Ok(Square {
                nodes: self.nodes,
                cells,
            })
        };
        self.rows.chunks(self.nodes).map(square).collect()
    }
}

struct Square {
    nodes: usize,
    cells: Vec<Option<Decimal>>,
}

fn is_blank(cell: Option<Decimal>) -> bool {
    cell.is_none_or(|cost| cost == Decimal::ZERO)
}

impl Square {
    fn get(&self, from: usize, to: usize) -> Option<Decimal> {
        self.cells[from * self.nodes + to]
    }

    /// Each cell above the diagonal, with its mirror image.
    fn mirrored(&self) -> impl Iterator<Item = [Option<Decimal>; 2]> {
        pairs(self.nodes).map(|(one, other)| [self.get(one, other), self.get(other, one)])
    }

    /// The side, 0 above and 1 below, that has costs where the other has none.
    fn only_triangle(&self) -> Option<usize> {
        match [0, 1].map(|side| self.mirrored().all(|cells| is_blank(cells[side]))) {
            [false, true] => Some(0),
            [true, false] => Some(1),
            _ => None,
        }
    }

    fn is_symmetric(&self) -> bool {
        self.mirrored().all(|[above, below]| above == below)
    }

    /// Whether the diagonal is blank, or holds one number that stands for "no link".
    fn has_idle_diagonal(&self) -> bool {
        let diagonal = || (0..self.nodes).map(|node| self.get(node, node));
        let corner = self.cells[0];
        let is_sentinel = || {
            corner >= Some(LEAST_SENTINEL.into()) && self.cells.iter().all(|&cell| cell <= corner)
        };
        diagonal().all(is_blank) || (diagonal().all(|cell| cell == corner) && is_sentinel())
    }

    /// Mirrors a lone triangle, and settles what zeros mean.
    fn complete(&mut self, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<()> {
        if let Some(side) = self.only_triangle() {
            notes.push(
                "only one triangle of the matrix has costs, so the other is its mirror image"
                    .into(),
            );
            for (one, other) in pairs(self.nodes) {
                let places = [one * self.nodes + other, other * self.nodes + one];
                self.cells[places[1 - side]] = self.cells[places[side]];
            }
        }
        let zero = Some(Decimal::ZERO);
        match options.zeros {
            None if self.mirrored().any(|cells| cells.contains(&zero)) => Err(Error::ambiguous(
                "a 0 off the diagonal may be a free link or no link; give `zeros=cost` or `zeros=missing`",
            )),
            Some(Zeros::Missing) => {
                (self.cells.iter_mut())
                    .for_each(|cell| *cell = cell.filter(|&cost| Some(cost) != zero));
                Ok(())
            }
            None | Some(Zeros::Cost) => Ok(()),
        }
    }
}
