//! TSPLIB, with distances as Gerhard Reinelt's "TSPLIB 95" defines them.

use std::collections::HashMap;

use super::points::straight;
use super::square::{Part, Square};
use super::{Matrix, check_nodes, labels, numbered_labels};
use crate::diagnostic::message;
use crate::diagnostic::words::{counted, quote};
use crate::read::details::Details;
use crate::read::table::cell::read_plain;
use crate::read::text::lines;
use crate::{Decimal, Error, Message, Position, Result};

const KEYWORDS: [&str; 5] = ["NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE"];
/// Sections that change which trees there are.
const LINK_SECTIONS: [&str; 2] = ["EDGE_DATA_SECTION", "FIXED_EDGES_SECTION"];
/// Doubles hold every whole distance between coordinates up to this.
const LARGEST_COORDINATE: f64 = 1e15;

type Point = [f64; 3];
/// A section's lines, with their numbers.
type Section<'t> = Vec<(usize, &'t str)>;

fn keyword(line: &str) -> &str {
    line.split([':', ' ', '\t']).next().unwrap_or_default()
}

pub(crate) fn is_tsplib(text: &str) -> bool {
    let head = || lines(text).map(|(_, line)| line);
    head()
        .next()
        .is_some_and(|line| KEYWORDS.contains(&keyword(line)))
        && head().take(50).any(|line| keyword(line) == "DIMENSION")
}

#[derive(Default)]
struct File<'t> {
    values: HashMap<&'t str, &'t str>,
    sections: HashMap<&'t str, Section<'t>>,
}

impl<'t> File<'t> {
    fn parse(text: &'t str) -> Result<Self> {
        let (mut file, mut section) = (Self::default(), "");
        for (number, line) in lines(text) {
            let word = keyword(line);
            if word == "EOF" {
                break;
            } else if LINK_SECTIONS.contains(&word) {
                return Err(Error::malformed(message!("{word} is not supported")).at(number));
            } else if word.ends_with("_SECTION") {
                section = word;
                let rest = line[word.len()..].trim_start_matches([':', ' ', '\t']);
                if !rest.is_empty() {
                    file.sections.entry(word).or_default().push((number, rest));
                }
            } else if line.starts_with(|c: char| c.is_ascii_uppercase()) {
                let value = line[word.len()..].trim_start_matches([':', ' ', '\t']);
                file.values.insert(word, value);
            } else {
                file.sections
                    .entry(section)
                    .or_default()
                    .push((number, line));
            }
        }
        Ok(file)
    }

    fn value(&self, name: &str) -> Result<&'t str> {
        (self.values.get(name).copied())
            .ok_or_else(|| Error::malformed(message!("there is no {name}")))
    }

    fn section(&self, name: &str) -> Result<&Section<'t>> {
        (self.sections.get(name)).ok_or_else(|| Error::malformed(message!("there is no {name}")))
    }
}

pub(crate) fn read(text: &str, notes: &mut Vec<Message>) -> Result<Matrix> {
    let file = File::parse(text)?;
    let nodes: usize = (file.value("DIMENSION")?.parse())
        .map_err(|_| Error::malformed("DIMENSION is not a count"))?;
    check_nodes(nodes)?;
    let problem = file.value("TYPE").map_or("TSP", keyword);
    if !["TSP", "ATSP"].contains(&problem) {
        notes.push(message!(
            "took only the distances from this {} instance",
            quote(problem)
        ));
    }
    match file.value("EDGE_WEIGHT_TYPE")? {
        "EXPLICIT" => explicit(&file, nodes),
        kind => between_points(&file, nodes, kind),
    }
}

fn explicit(file: &File<'_>, nodes: usize) -> Result<Matrix> {
    let format = file.value("EDGE_WEIGHT_FORMAT")?;
    // A triangle listed by columns is the other triangle listed by rows.
    let part: Part = match format {
        "FULL_MATRIX" => |_, _| true,
        "UPPER_ROW" | "LOWER_COL" => usize::lt,
        "LOWER_ROW" | "UPPER_COL" => usize::gt,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => usize::le,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => usize::ge,
        _ => return Err(unknown("EDGE_WEIGHT_FORMAT", format)),
    };
    let mut numbers = Vec::new();
    for &(line, text) in file.section("EDGE_WEIGHT_SECTION")? {
        for word in text
            .split_whitespace()
            .take(nodes * nodes + 1 - numbers.len())
        {
            numbers.push(read_plain(word).map_err(|error| error.at(line))?);
        }
    }
    let misfit = || {
        Error::malformed(format!(
            "the numbers do not fill a {format} of {}",
            counted(nodes, "node")
        ))
    };
    let square = Square::of_part(nodes, part, &numbers).ok_or_else(misfit)?;
    Ok(Matrix::new(
        numbered_labels(nodes, &[])?,
        move |from, to| square.get(from, to),
    ))
}

fn between_points(file: &File<'_>, nodes: usize, kind: &str) -> Result<Matrix> {
    let distance: fn(Point, Point) -> f64 = match kind {
        "EUC_2D" | "EUC_3D" => |a, b| straight(a, b).round(),
        "CEIL_2D" => |a, b| straight(a, b).ceil(),
        "ATT" => |a, b| {
            (offsets(a, b).map(|it| it * it).sum::<f64>() / 10.0)
                .sqrt()
                .ceil()
        },
        "MAN_2D" | "MAN_3D" => |a, b| offsets(a, b).sum::<f64>().round(),
        "MAX_2D" | "MAX_3D" => |a, b| offsets(a, b).fold(0.0, f64::max).round(),
        "GEO" => geographic,
        _ => return Err(unknown("EDGE_WEIGHT_TYPE", kind)),
    };
    let axes = if kind.ends_with("3D") { 3 } else { 2 };
    let rows = file.section("NODE_COORD_SECTION")?;
    if rows.len() != nodes {
        let found = counted(rows.len(), "position");
        return Err(Error::malformed(message!(
            "DIMENSION is {nodes}, but the file has {found}"
        )));
    }
    let point = |&(number, line): &(usize, &str)| {
        let coordinate = |word: &str| {
            word.parse()
                .ok()
                .filter(|x: &f64| x.abs() <= LARGEST_COORDINATE)
        };
        let coordinates: Option<Vec<f64>> =
            line.split_whitespace().skip(1).map(coordinate).collect();
        let coordinates = coordinates
            .filter(|coordinates| coordinates.len() == axes)
            .ok_or_else(|| {
                Error::malformed(message!(
                    "expected a node and {axes} coordinates of at most 1e15"
                ))
                .at(number)
            })?;
        Ok([0, 1, 2].map(|axis| coordinates.get(axis).copied().unwrap_or(0.0)))
    };
    let points: Vec<Point> = rows.iter().map(point).collect::<Result<_>>()?;
    // Some files pad their node numbers with zeros.
    let label = |&(_, line): &(usize, &str)| {
        let word = keyword(line);
        word.parse::<u64>()
            .map_or(word.to_owned(), |number| number.to_string())
    };
    let mut details = Details::default();
    for (row, &[x, y, _]) in rows.iter().zip(&points) {
        let position = match (kind, [x, y].map(degrees)) {
            ("GEO", [lat, lon]) => Position::Globe { lat, lon },
            _ => Position::Plane { x, y },
        };
        details.add(&label(row), None, Some(position));
    }
    let cost = move |from: usize, to: usize| {
        Some(Decimal::from(
            distance(points[from.min(to)], points[from.max(to)]) as i64,
        ))
    };
    Ok(Matrix {
        details,
        ..Matrix::new(labels(rows.iter().map(label))?, cost)
    })
}

fn unknown(keyword: &str, value: &str) -> Error {
    Error::malformed(message!("the {keyword} {} is not supported", quote(value)))
}

fn offsets(a: Point, b: Point) -> impl Iterator<Item = f64> {
    (0..3).map(move |axis| (a[axis] - b[axis]).abs())
}

/// An angle that is written as degrees, a point and minutes.
fn degrees(written: f64) -> f64 {
    written.trunc() + 5.0 * written.fract() / 3.0
}

/// Kilometres between two latitudes and longitudes.
#[expect(
    clippy::approx_constant,
    reason = "published distances use this value of pi"
)]
fn geographic(a: Point, b: Point) -> f64 {
    const PI: f64 = 3.141_592;
    const EARTH_RADIUS: f64 = 6378.388;
    let radians = |x: f64| PI * degrees(x) / 180.0;
    let (a, b) = (a.map(radians), b.map(radians));
    let across = (a[1] - b[1]).cos();
    let cosine =
        0.5 * ((1.0 + across) * (a[0] - b[0]).cos() - (1.0 - across) * (a[0] + b[0]).cos());
    (EARTH_RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0).trunc()
}
