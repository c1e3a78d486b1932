//! Refuses tables that would pass for links and are something else: positions, a spoilt matrix,
//! or links under a header of numbers.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::cell::is_number;
use super::header::named_ends;
use super::records::Record;
use super::sheet::Sheet;
use crate::diagnostic::message;
use crate::read::assemble::bare_form;
use crate::{Error, Message, Result};

const AXES: [&str; 7] = ["x", "y", "lat", "lon", "lng", "latitude", "longitude"];

/// Both kinds have numbers where links have their second end, and no header that names the ends.
pub(crate) fn refuse(sheet: &Sheet<'_>) -> Result<()> {
    let rows = sheet.sample();
    let has_numbers = |&end: &usize| rows.iter().all(|row| is_number(row.cell(end)));
    let kind = if named_ends(&sheet.names).is_some() || !sheet.ends.iter().any(has_numbers) {
        return Ok(());
    } else if is_matrix(sheet, &rows) {
        "a cost matrix, but its first column and first row do not list the same nodes"
    } else if has_numbers(&sheet.ends[1]) && are_positions(sheet, &rows) {
        "a list of positions, which can be read only as TSPLIB"
    } else {
        return Ok(());
    };
    Err(Error::ambiguous(message!(
        "this looks like {kind}; give {} if its rows are links",
        Message::from("`layout=links`")
    )))
}

/// Whether some column lists, once each, most of the other columns' names.
fn is_matrix(sheet: &Sheet<'_>, rows: &[Record<'_>]) -> bool {
    let names = sheet.names.iter().filter(|name| !name.is_empty());
    let names: HashSet<_> = names.map(|name| bare_form(name)).collect();
    (0..sheet.names.len()).any(|column| {
        let labels: HashSet<_> = rows.iter().map(|row| bare_form(row.cell(column))).collect();
        let shared = labels.intersection(&names).count();
        labels.len() == rows.len() && shared > 1 && 2 * shared > names.len().min(rows.len())
    })
}

/// Whether the header names coordinates, or else each row has a node of its own and then a fraction.
fn are_positions(sheet: &Sheet<'_>, rows: &[Record<'_>]) -> bool {
    let is_axis = |name: &String| AXES.contains(&name.to_lowercase().as_str());
    let [first, second] = sheet.ends;
    if sheet.names.get(second).is_some_and(is_axis)
        && sheet.other_columns().any(|at| is_axis(&sheet.names[at]))
    {
        return true;
    }
    let has_fraction = |cell: &str| {
        cell.trim_end_matches('0')
            .trim_end_matches('.')
            .contains('.')
    };
    let nodes: HashSet<_> = rows.iter().map(|row| row.cell(first)).collect();
    let fractions = rows.iter().filter(|row| has_fraction(row.cell(second)));
    nodes.len() == rows.len()
        && rows.len() > 2
        && 2 * fractions.count() > rows.len()
        && !nodes.iter().any(|node| has_fraction(node))
}

/// A first row such as `Site A,Site B,2024,2025`, whose ends no other link has.
pub(crate) fn refuse_header_of_years(sheet: &Sheet<'_>) -> Result<()> {
    let is_year = |cell: &str| {
        cell.parse()
            .is_ok_and(|year: u16| (1900..2100).contains(&year))
    };
    let (mut first, mut rows) = (None, 0);
    let stands_alone = sheet.scan(|row| {
        rows += 1;
        let first: &Record<'_> = first.get_or_insert_with(|| row.clone());
        let shares_an_end = |end| (0..2).any(|other| row.cell(end) == first.cell(other));
        let fits = match rows {
            1 => (2..row.filled()).all(|column| is_year(row.cell(column))),
            _ => !(0..2).any(shares_an_end),
        };
        if fits {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    match first {
        Some(first) if stands_alone && rows > 2 => Err(Error::ambiguous(
            "this may be a header or a link; give `header` or `no-header`",
        )
        .at(first.line)),
        _ => Ok(()),
    }
}
