//! The numbers of one matrix, and how a stream of numbers fills one.

use super::{check_nodes, pairs};
use crate::diagnostic::words::counted;
use crate::read::{Measure, ReadOptions, Zeros};
use crate::{Decimal, Error, Message, Result};

/// A number on the diagonal that stands for "no link" is at least this.
const LEAST_SENTINEL: i32 = 99;
/// As the only negative number, one of these may stand for it anywhere.
const MARKS: [i32; 4] = [-1, -99, -999, -9999];

pub(super) struct Square {
    pub(super) nodes: usize,
    pub(super) cells: Vec<Option<Decimal>>,
}

/// Whether a stream lists the cell of a row and a column.
pub(super) type Part = fn(&usize, &usize) -> bool;

/// The likeliest first.
const PARTS: [(Part, &str); 5] = [
    (|_, _| true, "a square"),
    (usize::ge, "the lower triangle with its diagonal"),
    (usize::le, "the upper triangle with its diagonal"),
    (usize::gt, "the lower triangle"),
    (usize::lt, "the upper triangle"),
];

fn is_blank(cell: Option<Decimal>) -> bool {
    cell.is_none_or(|cost| cost == Decimal::ZERO)
}

fn running_sums(lengths: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    lengths.scan(0, |sum, length| {
        *sum += length;
        Some(*sum)
    })
}

impl Square {
    /// From the numbers of a part, row by row, if they are as many as it has. A triangle is mirrored.
    pub(super) fn of_part(
        nodes: usize,
        is_listed: Part,
        numbers: &[Option<Decimal>],
    ) -> Option<Self> {
        let (mut numbers, mut cells) = (numbers.iter(), vec![None; nodes * nodes]);
        for (row, column) in (0..nodes * nodes)
            .map(|at| (at / nodes, at % nodes))
            .filter(|(row, column)| is_listed(row, column))
        {
            cells[row * nodes + column] = *numbers.next()?;
            if !is_listed(&column, &row) {
                cells[column * nodes + row] = cells[row * nodes + column];
            }
        }
        numbers.next().is_none().then_some(Self { nodes, cells })
    }

    /// From lines of numbers that need not be its rows. A first line of one or two may be counts.
    ///
    /// Several parts may have as many cells. The evidence, weightiest first, is that the rows start
    /// on new lines, that a listed diagonal is idle, and that the count fits.
    pub(super) fn of_lines(
        lines: &[Vec<Option<Decimal>>],
        notes: &mut Vec<Message>,
    ) -> Result<Self> {
        let mut best: Option<((bool, bool, bool), Self, &str)> = None;
        let has_counts = lines.len() > 1 && lines[0].len() < 3;
        for skipped in 0..=usize::from(has_counts) {
            let (count, numbers) = (
                lines[0][0]
                    .and_then(Decimal::to_i64)
                    .filter(|_| skipped > 0),
                lines[skipped..].concat(),
            );
            let breaks: foldhash::HashSet<_> =
                running_sums(lines[skipped..].iter().map(Vec::len)).collect();
            let side = (2 * numbers.len()).isqrt();
            for (rank, (part, name)) in PARTS.into_iter().enumerate() {
                let nodes = [numbers.len().isqrt(), side, side, side + 1, side + 1][rank];
                check_nodes(nodes.min(numbers.len().isqrt()))?;
                let Some(square) = Self::of_part(nodes, part, &numbers).filter(|_| nodes > 1)
                else {
                    continue;
                };
                let lengths =
                    (0..nodes).map(|row| (0..nodes).filter(|column| part(&row, column)).count());
                let mut ends = running_sums(lengths);
                // OR-Library does not count its root.
                let fits_count =
                    count.map(|count| [0, 1].contains(&(nodes as i64).saturating_sub(count)));
                let is_sound = square.has_idle_diagonal() || (rank == 0 && square.is_symmetric());
                let merit = (
                    ends.all(|end| end == 0 || breaks.contains(&end)),
                    is_sound,
                    fits_count.is_some(),
                );
                if (is_sound || rank == 0)
                    && fits_count != Some(false)
                    && best.as_ref().is_none_or(|(best, ..)| merit > *best)
                {
                    best = Some((merit, square, name));
                }
            }
        }
        let (_, square, name) = best.ok_or_else(|| {
            Error::options("`layout=matrix` needs numbers that fill a square or a triangle")
        })?;
        notes.push(
            format!(
                "took the numbers for {name} of a matrix of {}, row by row",
                counted(square.nodes, "node")
            )
            .into(),
        );
        Ok(square)
    }

    pub(super) fn get(&self, from: usize, to: usize) -> Option<Decimal> {
        self.cells[from * self.nodes + to]
    }

    /// Each cell above the diagonal, with its mirror image.
    fn mirrored(&self) -> impl Iterator<Item = [Option<Decimal>; 2]> {
        pairs(self.nodes).map(|(one, other)| [self.get(one, other), self.get(other, one)])
    }

    pub(super) fn is_symmetric(&self) -> bool {
        self.mirrored().all(|[above, below]| above == below)
    }

    /// Whether the diagonal is blank, or holds one number that stands for "no link".
    pub(super) fn has_idle_diagonal(&self) -> bool {
        let (diagonal, corner) = (
            || (0..self.nodes).map(|node| self.get(node, node)),
            self.cells[0],
        );
        let is_highest = || {
            corner >= Some(LEAST_SENTINEL.into()) && self.cells.iter().all(|&cell| cell <= corner)
        };
        diagonal().all(is_blank)
            || (diagonal().all(|cell| cell == corner)
                && (corner == Some((-1).into()) || is_highest()))
    }

    /// Mirrors a lone triangle, and settles what 0 and the marks mean.
    pub(super) fn complete(
        &mut self,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<()> {
        let [above, below] = [0, 1].map(|side| self.mirrored().all(|cells| is_blank(cells[side])));
        if above != below {
            notes.push(
                "only one triangle of the matrix has costs, so the other is its mirror image"
                    .into(),
            );
            for (one, other) in pairs(self.nodes) {
                let places = [one * self.nodes + other, other * self.nodes + one];
                self.cells[places[usize::from(below)]] = self.cells[places[usize::from(above)]];
            }
        }
        let (zero, costs) = (Some(Decimal::ZERO), || self.mirrored().flatten().flatten());
        let is_mark = |&least: &Decimal| {
            MARKS.map(Decimal::from).contains(&least)
                && costs().all(|it| it == least || it >= Decimal::ZERO)
        };
        let mark = costs()
            .min()
            .filter(is_mark)
            .filter(|_| options.measure != Some(Measure::Cost));
        if let (Some(mark), None) = (mark, options.missing) {
            let cause = format!("{mark} may be a cost or mark that there is no link");
            return Err(Error::ambiguous(cause).advise("give `missing=drop` or `measure=cost`"));
        } else if options.zeros.is_none() && self.mirrored().any(|cells| cells.contains(&zero)) {
            return Err(Error::ambiguous(
                "a 0 off the diagonal may be a free link or no link; give `zeros=cost` or `zeros=missing`",
            ));
        }
        let is_none =
            |cell| cell == mark || (options.zeros == Some(Zeros::Missing) && cell == zero);
        self.cells
            .iter_mut()
            .filter(|cell| is_none(**cell))
            .for_each(|cell| *cell = None);
        Ok(())
    }
}
