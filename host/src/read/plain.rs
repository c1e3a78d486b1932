//! Tables with one link a row and one cost column a scenario: the plain CSV and research edge lists.

use std::ops::ControlFlow;

use super::assemble::{Assembler, Policy, cost_fields, no_cost};
use super::error::count;
use super::measured::log::is_radio_figure;
use super::text::cell::Content;
use super::text::header::whole_numbers;
use super::text::records::{Kind, Record};
use super::text::sheet::Sheet;
use super::{ReadError, ReadOptions};
use crate::network::Labels;
use crate::{Network, NetworkError};

pub(super) fn read(
    mut sheet: Sheet<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Network, ReadError> {
    if !sheet.has_header && sheet.counts.is_none() && options.header.is_none() {
        take_counts_that_look_like_a_link(&mut sheet, notes)?;
    }
    refuse_too_many_links(&sheet)?;
    let (columns, scenarios) = cost_columns(&sheet, options, notes)?;
    let mark = sheet.decimal_mark(&columns, options, notes)?;
    let mut assembler = Assembler::new(scenarios, Policy::stated(options), options)?;
    let mut costs = Vec::with_capacity(columns.len());
    let mut rows = 0;
    sheet.each(notes, |row| {
        let labels = sheet.labels(row)?;
        costs.clear();
        for &column in &columns {
            costs.push(mark.read(row.cell(column)).map_err(|cause| {
                let hint = if rows == 0 && !sheet.has_header {
                    "; give --header if this row is one"
                } else {
                    ""
                };
                ReadError::new(format!("{}: {cause}{hint}", sheet.column(column)))
            })?);
        }
        rows += 1;
        assembler.link(labels, &costs, |scenario| {
            no_cost(
                &sheet.column(columns[scenario]),
                row.cell(columns[scenario]),
            )
        })
    })?;
    if let Some((line, counts)) = &sheet.counts {
        apply_counts(counts, rows, sheet.names.len() - 2, &mut assembler, options)
            .map_err(|error| error.at(*line))?;
    }
    assembler.finish(notes)
}

/// The columns that hold costs, and their scenarios' names.
fn cost_columns(
    sheet: &Sheet<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<(Vec<usize>, Vec<String>), ReadError> {
    let mut names = sheet.names.clone();
    for (column, name) in names.iter_mut().enumerate() {
        if sheet.ends.contains(&column) {
            name.clear();
        } else if !sheet.has_header {
            *name = format!("s{}", column - 1);
        }
    }
    let columns = match options.chosen_scenarios(&names)? {
        Some(columns) => columns,
        None => {
            let contents = contents(sheet);
            for (column, name) in names.iter_mut().enumerate() {
                let is_index =
                    column == 0 || column + 1 == sheet.names.len() && sheet.ends[0] > sheet.ends[1];
                if contents[column] == Content::Empty && !sheet.has_header {
                    name.clear();
                } else if contents[column] == Content::Numbers
                    && name.is_empty()
                    && !sheet.ends.contains(&column)
                    && !is_index
                {
                    return Err(ReadError::new(format!(
                        "{} holds numbers but has no name; name it, or pick the costs with --scenarios",
                        sheet.column(column)
                    )));
                }
            }
            cost_fields(&names, &contents, notes)?
        }
    };
    if !sheet.has_header && options.header.is_none() {
        notes.push(
            "found no header, so the scenarios are s1, s2 and so on; see --header".to_owned(),
        );
    }
    if let Some(&column) = columns
        .iter()
        .find(|&&column| is_radio_figure(&names[column]))
    {
        notes.push(format!(
            "used the numbers in {} as they are; --value-column turns such measurements into costs",
            sheet.column(column)
        ));
    }
    let scenarios = columns
        .iter()
        .map(|&column| names[column].clone())
        .collect();
    Ok((columns, scenarios))
}

/// What each column holds. One number anywhere makes it a cost column, so no cost passes for text.
fn contents(sheet: &Sheet<'_>) -> Vec<Content> {
    let mut contents = vec![Content::Empty; sheet.names.len()];
    let mut open: Vec<_> = (0..contents.len())
        .filter(|column| !sheet.ends.contains(column))
        .collect();
    sheet.scan(|row| {
        open.retain(|&column| {
            contents[column] = contents[column].max(Content::of(row.cell(column)));
            contents[column] != Content::Numbers
        });
        if open.is_empty() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    contents
}

/// Counts the rows of a long file before any memory goes into them.
fn refuse_too_many_links(sheet: &Sheet<'_>) -> Result<(), ReadError> {
    if let Some((line, counts)) = &sheet.counts {
        let largest = counts.iter().copied().max().unwrap_or(0);
        NetworkError::check(largest, Network::MAX_LINKS, "links")
            .map_err(|error| ReadError::from(error).at(*line))?;
    }
    let lines = |end| memchr::memchr_iter(end, sheet.data.rest.as_bytes()).count();
    let mut links = 0;
    if lines(b'\n').max(lines(b'\r')) >= Network::MAX_LINKS {
        sheet.scan(|_| {
            links += 1;
            if links > Network::MAX_LINKS {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
    }
    Ok(NetworkError::check(links, Network::MAX_LINKS, "links")?)
}

/// With one scenario, the counts `n m 1` have the shape of a link. They are counts if they are right.
fn take_counts_that_look_like_a_link(
    sheet: &mut Sheet<'_>,
    notes: &mut Vec<String>,
) -> Result<(), ReadError> {
    let (mut records, mut first) = (sheet.data.records(), Record::default());
    while records.read(&mut first)? && first.kind != Kind::Data {}
    let Some(&[nodes, links, 1]) = whole_numbers(&first).as_deref() else {
        return Ok(());
    };
    let (mut labels, mut rows) = (Labels::default(), 0);
    sheet.scan(|row| {
        let fits = row.line == first.line || (0..2).all(|end| labels.add(row.cell(end)).is_ok());
        rows += 1;
        if fits && rows - 1 <= links {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    if sheet.names.len() == 3 && links > 0 && rows - 1 == links && labels.len() == nodes {
        notes.push(format!("took line {} for the counts of nodes, links and scenarios; --no-header makes it a link", first.line));
        sheet.data = records.cursor;
    }
    Ok(())
}

/// Holds the file to its counts, and adds the numbered nodes that no link names.
///
/// The counts are the nodes, then the links or the scenarios or both. A wrong one shows a cut file.
fn apply_counts(
    counts: &[usize],
    links: usize,
    scenarios: usize,
    assembler: &mut Assembler,
    options: &ReadOptions,
) -> Result<(), ReadError> {
    let named = assembler.network().node_count() + options.excluded.len();
    let mismatch = || {
        let found = [
            count(named, "node"),
            count(links, "link"),
            count(scenarios, "scenario"),
        ]
        .join(", ");
        let counts: Vec<_> = counts.iter().take(8).map(usize::to_string).collect();
        ReadError::new(format!(
            "the counts {} do not fit what follows: {found}",
            counts.join(" ")
        ))
    };
    let [nodes, others @ ..] = counts else {
        return Ok(());
    };
    if *nodes < named
        || others
            .iter()
            .any(|&other| other != links && other != scenarios)
    {
        return Err(mismatch());
    }
    if *nodes == named || counts == [links] {
        return Ok(());
    }
    NetworkError::check(*nodes, Network::MAX_NODES, "nodes")?;
    let first = usize::from(assembler.network().node("0").is_none());
    for node in first..first + nodes {
        assembler.node(&node.to_string())?;
    }
    if assembler.network().node_count() + options.excluded.len() == *nodes {
        Ok(())
    } else {
        Err(mismatch())
    }
}
