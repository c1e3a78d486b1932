//! Points, of which every two are a link that costs their distance.

use super::{Matrix, check_nodes, labels, numbered_labels};
use crate::diagnostic::words::{counted, listed, quote};
use crate::read::ReadOptions;
use crate::read::details::{Details, axis};
use crate::read::measured::to_twelve_digits;
use crate::read::sheet::counts::whole_numbers;
use crate::read::table::cell::{Numbers, is_number, is_total, key, no_value, words};
use crate::read::table::{Row, Table};
use crate::{Error, Message, Position, Result};

/// The mean, in kilometres.
const EARTH_RADIUS: f64 = 6371.0088;

/// Where a row has its label and its coordinates.
struct Columns {
    label: Option<usize>,
    axes: Vec<usize>,
    is_globe: bool,
}

pub(crate) fn read(
    table: &mut Table,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<Matrix> {
    while check_nodes(table.rows.len() / 2).is_ok() && table.hold_more()? {}
    table.rows.check()?;
    let all: Vec<_> = table.rows.data().collect();
    let (above, rows) = all.split_at(all.iter().take_while(|row| row.filled() < 2).count());
    let has_numbers = |row: &Row<'_>| row.cells().filter(|cell| is_number(cell)).count() > 1;
    let has_header = table.has_header(options).unwrap_or(
        rows.first()
            .is_none_or(|row| !has_numbers(row) || row.cell(0).is_empty()),
    );
    let (header, rows) = rows.split_at(rows.len().min(has_header.into()));
    let is_point = |row: &&Row<'_>| {
        !is_total(row.cell(0)) && !header.iter().any(|it| it.cells().eq(row.cells()))
    };
    let rows: &Vec<_> = &rows.iter().filter(is_point).copied().collect();
    check_nodes(rows.len())?;
    if let Some(&count) = above
        .last()
        .filter(|&&row| whole_numbers(row).is_some_and(|count| count != [rows.len()]))
    {
        let cause = format!(
            "the count {} does not fit the {} below it",
            count.cell(0),
            counted(rows.len(), "point")
        );
        return Err(Error::malformed(cause).at(count.line));
    }
    let columns = Columns::of(header.first().copied(), rows)?;
    let name = |&at: &usize| {
        header
            .first()
            .map_or(format!("column {}", at + 1), |it| quote(it.cell(at)))
    };
    notes.push(
        format!(
            "took {} for the coordinates",
            listed(columns.axes.iter().map(name))
        )
        .into(),
    );
    let width = header
        .first()
        .or(rows.first())
        .map_or(0, |row| row.filled());
    let mut numbers = Numbers::new(
        (rows.iter().copied(), &columns.axes),
        (table.delimiter(), options.decimal_mark),
        notes,
    );
    let point = |row: &Row<'_>| {
        columns
            .point(*row, width, &mut numbers)
            .map_err(|error| error.at(row.line))
    };
    let points: Vec<_> = rows.iter().map(point).collect::<Result<_>>()?;
    let labels = match columns.label {
        Some(column) => labels(rows.iter().map(|row| row.cell(column)))?,
        None => numbered_labels(rows.len(), &table.stated.nodes)?,
    };
    let mut details = Details::default();
    for (label, &point) in labels.iter().zip(&points) {
        details.add(label, None, Some(columns.position(point)));
    }
    let (distance, name): (fn(_, _) -> f64, _) = match columns.is_globe {
        true => (along_globe, "km"),
        false => (straight, "distance"),
    };
    let cost = move |from: usize, to: usize| {
        to_twelve_digits(distance(points[from.min(to)], points[from.max(to)])).ok()
    };
    Ok(Matrix {
        name: Some(name.into()),
        details,
        ..Matrix::new(labels, cost)
    })
}

/// The column that labels the points of a table whose first row is its header.
pub(crate) fn label_column(mut table: Table) -> Result<Option<usize>> {
    while check_nodes(table.rows.len() / 2).is_ok() && table.hold_more()? {}
    let mut rows = table.rows.data();
    Ok(Columns::of(rows.next(), &rows.collect::<Vec<_>>())?.label)
}

impl Columns {
    fn of(header: Option<Row<'_>>, rows: &[Row<'_>]) -> Result<Self> {
        let named = header.and_then(|header| Self::named(header, rows));
        named.map_or_else(|| Self::placed(rows, header.is_some()), Ok)
    }

    /// By the header's names. The label is in a column that says so, or else in the first other one.
    fn named(header: Row<'_>, rows: &[Row<'_>]) -> Option<Self> {
        let is_axis = |name: &str, wanted| axis(name) == Some(wanted);
        let has_axis = |name: &str, wanted| words(name).iter().any(|word| is_axis(word, wanted));
        let find = |wanted| {
            let exact = header.cells().position(|name| is_axis(name, wanted));
            exact.or(header.cells().position(|name| has_axis(name, wanted)))
        };
        let globe = find("lat").zip(find("lon"));
        let (first, second) = globe.or(find("x").zip(find("y")))?;
        let axes: Vec<_> = [first, second]
            .into_iter()
            .chain(find("z").filter(|_| globe.is_none()))
            .collect();
        let others: Vec<_> = (0..header.filled())
            .filter(|at| !axes.contains(at) && rows.iter().any(|row| !row.cell(*at).is_empty()))
            .collect();
        let is_label = |at: &&usize| {
            ["name", "label", "node", "id"].contains(&key(header.cell(**at)).as_str())
        };
        let may_be_label =
            |at: &&usize| **at == 0 || rows.iter().any(|row| !is_number(row.cell(**at)));
        let label = others
            .iter()
            .find(is_label)
            .or(others.iter().find(may_be_label))
            .copied();
        Some(Self {
            label,
            axes,
            is_globe: globe.is_some(),
        })
    }

    /// Of three columns, the first holds labels if it has text or numbers the rows. A third
    /// coordinate is in doubt under a header that does not name it, or after ids with gaps.
    fn placed(rows: &[Row<'_>], has_header: bool) -> Result<Self> {
        let ids: Option<Vec<usize>> = rows.iter().map(|row| row.cell(0).parse().ok()).collect();
        let rising = ids
            .filter(|ids| ids.is_sorted_by(|a, b| a < b))
            .unwrap_or_default();
        let counts_rows = rising.first() <= Some(&1)
            && rising
                .last()
                .is_some_and(|last| last - rising[0] + 1 == rows.len());
        let has_labels = counts_rows || rows.iter().any(|row| !is_number(row.cell(0)));
        let axes = match rows.first().map_or(0, |row| row.filled()) {
            2 => 0..2,
            3 if has_labels => 1..3,
            3 if !has_header && rising.len() < 4 => 0..3,
            4 if !has_header => 1..4,
            _ => {
                return Err(Error::ambiguous(
                    "`layout=points` needs a row for each point, with an optional label and two or three coordinates; a header that calls them x, y and z, or lat and lon, says which they are",
                ));
            }
        };
        Ok(Self {
            label: (axes.start > 0).then_some(0),
            axes: axes.collect(),
            is_globe: false,
        })
    }

    fn point(&self, row: Row<'_>, width: usize, numbers: &mut Numbers) -> Result<[f64; 3]> {
        if row.filled() > width {
            return Err(Error::malformed(format!(
                "{}, but the first row has {width}",
                counted(row.filled(), "cell")
            )));
        }
        let mut point = [0.0; 3];
        for (coordinate, &column) in point.iter_mut().zip(&self.axes) {
            let (cell, place) = (row.cell(column), format!("column {}", column + 1));
            let number = numbers
                .read(cell, row.type_of(column))
                .map_err(|error| error.within(&place))?;
            *coordinate = number
                .ok_or_else(|| Error::malformed(no_value(&place, cell)))?
                .to_f64();
        }
        match self.position(point).is_valid() && point.iter().all(|it| it.abs() <= 1e15) {
            true => Ok(point),
            false => Err(Error::malformed(
                "lat lies between -90 and 90, lon between -180 and 180, and any other coordinate within 1e15",
            )),
        }
    }

    fn position(&self, [first, second, _]: [f64; 3]) -> Position {
        match self.is_globe {
            true => Position::Globe {
                lat: first,
                lon: second,
            },
            false => Position::Plane {
                x: first,
                y: second,
            },
        }
    }
}

pub(super) fn straight(a: [f64; 3], b: [f64; 3]) -> f64 {
    (0..3)
        .map(|axis| (a[axis] - b[axis]).powi(2))
        .sum::<f64>()
        .sqrt()
}

/// By the haversine formula.
fn along_globe(a: [f64; 3], b: [f64; 3]) -> f64 {
    let (a, b) = (a.map(f64::to_radians), b.map(f64::to_radians));
    let haversine = |axis: usize| ((a[axis] - b[axis]) / 2.0).sin().powi(2);
    2.0 * EARTH_RADIUS
        * (haversine(0) + a[0].cos() * b[0].cos() * haversine(1))
            .sqrt()
            .min(1.0)
            .asin()
}
