//! Tables that are cost matrices, with or without labels.
//!
//! The same labels along both sides settle that. Without them a few links can fill a square too, so
//! it takes a symmetric table with nothing on its diagonal.

use std::collections::HashSet;

use super::square::Square;
use super::{Matrix, labels, numbered_labels, pairs};
use crate::read::sheet::counts::whole_numbers;
use crate::read::sheet::header::named_ends;
use crate::read::table::cell::{Numbers, is_missing, is_number, is_total};
use crate::read::table::delimited::SPACES;
use crate::read::table::{Row, SAMPLE_ROWS, Table};
use crate::read::{Layout, ReadOptions};
use crate::{Decimal, Error, Message, Network, Result};

/// Rows of numbers that make one square, or several below each other.
struct Grid<'r, 't> {
    column_labels: Option<Row<'t>>,
    /// The first column of numbers, which is 1 if the rows have labels.
    left: usize,
    rows: &'r [Row<'t>],
    nodes: usize,
}

/// The matrices in a table, or `None` if it is some other one.
pub(crate) fn read(
    table: &mut Table,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<Option<Vec<Matrix>>> {
    let is_told = options.layout == Some(Layout::Matrix);
    while (is_told || square_rows(table, is_told).is_some()) && table.hold_more()? {}
    if is_told {
        table.rows.check()?;
    }
    let (rows, width) = square_rows(table, is_told).unwrap_or_default();
    let (grid, mut own_notes) = (
        Grid::of(&rows, width, table.has_header(options))?,
        Vec::new(),
    );
    let Some(grid) = grid else {
        return is_told.then(|| wrapped(table, options, notes)).transpose();
    };
    let is_likely =
        || grid.cells().all(|(row, at)| is_value(row.cell(at))) && grid.has_blank_diagonal();
    if !is_told && grid.column_order().is_none() {
        let cause = "this looks like a cost matrix, but its first column and first row do not list the same nodes; give `layout=matrix` to go by the first column, or `layout=links`";
        return if is_likely() {
            Err(Error::ambiguous(cause))
        } else {
            Ok(None)
        };
    }
    let is_settled = is_told || grid.has_telling_labels();
    let squares = match grid.squares(table, options, &mut own_notes) {
        Err(_) if !is_settled && !is_likely() => return Ok(None),
        squares => squares?,
    };
    match (
        squares.iter().all(Square::has_idle_diagonal),
        squares.iter().all(Square::is_symmetric),
    ) {
        (true, true) => {}
        _ if is_settled => {}
        // A triangle's three links can be symmetric by chance.
        (false, is_symmetric) if !is_symmetric || grid.nodes < 4 => return Ok(None),
        _ => {
            return Err(Error::ambiguous(
                "this square table may be a cost matrix or a list of links; give `layout=matrix` or `layout=links`",
            ));
        }
    }
    notes.append(&mut own_notes);
    let matrix = |(at, mut square): (usize, Square)| {
        square.complete(options, notes)?;
        let labels = match grid.column_labels {
            _ if grid.left > 0 => labels(grid.rows.iter().map(|row| row.cell(0)))?,
            Some(header) => labels(header.cells().take(grid.nodes))?,
            None => numbered_labels(grid.nodes, &table.stated.nodes)?,
        };
        let corner = grid
            .column_labels
            .filter(|_| grid.left > 0)
            .map(|top| top.cell(0).to_owned());
        Ok(Matrix {
            corner,
            name: table.stated.scenarios.get(at).cloned(),
            ..Matrix::new(labels, move |from, to| square.get(from, to))
        })
    };
    squares
        .into_iter()
        .enumerate()
        .map(matrix)
        .collect::<Result<_>>()
        .map(Some)
}

/// A square or a triangle whose rows are not the table's.
fn wrapped(table: &Table, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<Vec<Matrix>> {
    let rows = || {
        table
            .rows
            .data()
            .skip_while(|row| !row.cells().any(is_number))
    };
    let mut numbers = Numbers::new(
        (rows(), &[0, 1]),
        (table.delimiter(), options.decimal_mark),
        notes,
    );
    let line = |row: Row<'_>| {
        (0..row.filled())
            .map(|at| number(row, at, &mut numbers))
            .collect()
    };
    let lines: Vec<_> = rows().map(line).collect::<Result<_>>()?;
    let lines = (!lines.is_empty())
        .then_some(lines)
        .ok_or_else(|| Error::malformed("the file has no numbers"))?;
    let mut square = Square::of_lines(&lines, notes)?;
    square.complete(options, notes)?;
    let labels = numbered_labels(square.nodes, &table.stated.nodes)?;
    Ok(vec![Matrix {
        name: table.stated.scenarios.first().cloned(),
        ..Matrix::new(labels, move |from, to| square.get(from, to))
    }])
}

fn number(row: Row<'_>, column: usize, numbers: &mut Numbers) -> Result<Option<Decimal>> {
    let number = numbers.read(row.cell(column), row.type_of(column));
    number.map_err(|error| error.within(format!("column {}", column + 1)).at(row.line))
}

fn is_value(cell: &str) -> bool {
    is_number(cell) || is_missing(cell)
}

/// The rows from the first of full width, and that width, both without any totals, unless they are
/// no matrix's.
fn square_rows(table: &Table, is_told: bool) -> Option<(Vec<Row<'_>>, usize)> {
    let sample = || table.rows.data().take(SAMPLE_ROWS);
    let width = sample()
        .map(|row| row.filled())
        .max()
        .filter(|&width| width > 2)?;
    let is_title = |row: Row<'_>| row.filled() < width && !is_value(row.cell(row.filled() - 1));
    let top = sample().position(|row| row.width >= width && !is_title(row))?;
    // A short line of numbers is one of a wrapped matrix, unless only its last cell may be empty.
    let least = width - usize::from(table.delimiter() != Some(SPACES));
    let is_short = |row: Row<'_>| row.width < least && row.cells().all(is_number);
    let (mut rows, mut is_stack) = (Vec::<Row<'_>>::new(), true);
    for row in table.rows.data().skip(top) {
        // Matrices below each other show by their diagonal.
        is_stack &= row.cell(rows.len() % width) == rows.first().unwrap_or(&row).cell(0);
        let most = if is_stack || table.stated.has_header == Some(false) {
            width * Network::MAX_SCENARIOS
        } else {
            width + 1
        };
        (rows.len() < most && row.filled() <= width).then(|| rows.push(row))?;
    }
    // Nodes may be called `u` and `v`, but then the first row starts with the first of them.
    let names_ends = named_ends(rows[0].cells()).is_some()
        && rows
            .get(1)
            .is_none_or(|next| next.cell(0) != rows[0].cell(1));
    // Counts of nodes and links that fit the rows, as no matrix's would.
    let counts_links = matches!(sample().next().and_then(whole_numbers).as_deref(), Some(&[nodes, links]) if nodes != width && links == rows.len());
    if table.rows.check().is_err()
        || if is_told {
            table.rows.data().skip(1).any(is_short)
        } else {
            names_ends || counts_links
        }
    {
        return None;
    }
    rows.pop_if(|row| is_total(row.cell(0)));
    let width = width - usize::from(is_total(rows.first()?.cell(width - 1)));
    Some((rows, width))
}

impl<'r, 't> Grid<'r, 't> {
    fn of(all: &'r [Row<'t>], width: usize, has_header: Option<bool>) -> Result<Option<Self>> {
        let Some((&top, below)) = all.split_first().filter(|_| width > 2) else {
            return Ok(None);
        };
        let grid = |column_labels, left, rows| Self {
            column_labels,
            left,
            rows,
            nodes: width - left,
        };
        let counts_up = |start: usize| {
            let counts_from = |first: usize| {
                (start..width).all(|at| top.cell(at).parse() == Ok(first + at - start))
            };
            counts_from(0) || counts_from(1)
        };
        let (labelled, headed) = (grid(Some(top), 1, below), grid(Some(top), 0, below));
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
        let has_other_labels = || width > 3 && !top.cells().skip(1).any(is_value);
        let is_symmetric = || pairs(width).all(|(a, b)| below[a].cell(b) == below[b].cell(a));
        let is_header = || {
            !top.cells().any(is_number)
                || counts_up(0)
                || headed.has_blank_diagonal() && is_symmetric()
        };
        let has_row_labels = || {
            width > 3
                && (all.iter().any(|row| !is_number(row.cell(0)))
                    || grid(None, 1, all).has_blank_diagonal())
        };
        Ok(
            if all.len() == width
                && (labelled.column_order().is_some() && is_labelled()? || has_other_labels())
            {
                Some(labelled)
            } else if all.len().is_multiple_of(width) {
                Some(grid(None, 0, all))
            } else if below.len() == width && has_header.unwrap_or_else(is_header) {
                Some(headed)
            } else {
                (all.len() + 1 == width && has_row_labels()).then(|| grid(None, 1, all))
            },
        )
    }

    /// The column of each row's node. `None` if the labels along the two sides differ.
    fn column_order(&self) -> Option<Vec<usize>> {
        let Some(top) = self.column_labels.filter(|_| self.left > 0) else {
            return Some((self.left..self.left + self.nodes).collect());
        };
        let header = labels((1..=self.nodes).map(|at| top.cell(at))).ok()?;
        let column = |row: &Row<'_>| Some(1 + header.find(row.cell(0))? as usize);
        let order: Vec<_> = self.rows.iter().map(column).collect::<Option<_>>()?;
        (order.iter().collect::<HashSet<_>>().len() == self.nodes).then_some(order)
    }

    /// Numbers along both sides could also be the ends and costs of links.
    fn has_telling_labels(&self) -> bool {
        self.left > 0
            && (self.column_labels)
                .is_some_and(|top| top.cell(0).is_empty() || !is_number(top.cell(2)))
    }

    fn cells(&self) -> impl Iterator<Item = (Row<'t>, usize)> {
        (self.rows.iter())
            .flat_map(|&row| (self.left..self.left + self.nodes).map(move |at| (row, at)))
    }

    fn has_blank_diagonal(&self) -> bool {
        let mut diagonal = self
            .rows
            .iter()
            .enumerate()
            .map(|(at, row)| row.cell(self.left + at % self.nodes));
        diagonal.all(|cell| is_missing(cell) || cell.trim_matches(['0', '.', ',']).is_empty())
    }

    fn squares(
        &self,
        table: &Table,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Vec<Square>> {
        let order = self
            .column_order()
            .unwrap_or_else(|| (1..=self.nodes).collect());
        let mut numbers = Numbers::new(
            (self.rows.iter().copied(), &order),
            (table.delimiter(), options.decimal_mark),
            notes,
        );
        let square = |rows: &[Row<'_>]| {
            let cells = rows
                .iter()
                .flat_map(|&row| order.iter().map(move |&column| (row, column)));
            let cells = cells
                .map(|(row, column)| number(row, column, &mut numbers))
                .collect::<Result<_>>()?;
            Ok(Square {
                nodes: self.nodes,
                cells,
            })
        };
        self.rows.chunks(self.nodes).map(square).collect()
    }
}
