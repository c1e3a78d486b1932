//! Tables with one link a row and one cost column a scenario, from any source.

use super::beside::Beside;
use super::graph::Names;
use super::links::Links;
use super::measured::log::detect::{doubtful_time, time_column};
use super::measured::{PERFECT_COST, label_order};
use super::quality::{Marks, Meaning};
use super::sheet::header::is_index_name;
use super::sheet::{Sheet, doubts};
use super::table::cell::{Content, flag, no_value};
use super::table::{Kind, Row};
use super::{Measure, ReadOptions};
use crate::diagnostic::words::{counted, quote_all};
use crate::diagnostic::{message, option};
use crate::{Error, Message, Network, Result};

/// `nodes` gives the labels of a graph's ids.
pub(super) fn read(
    sheet: &mut Sheet,
    nodes: &Names,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<Network> {
    let mut names = sheet.names.clone();
    for (column, name) in names.iter_mut().enumerate() {
        if sheet.ends.contains(&column) {
            name.clear();
        } else if !sheet.has_header {
            let ends_before = sheet.ends.iter().filter(|&&end| end < column).count();
            *name = format!("s{}", column + 1 - ends_before);
        }
    }
    let status = status_column(sheet, options);
    let (mut columns, unused) = match options.chosen_scenarios(&names)? {
        Some(columns) => (columns, Vec::new()),
        None => cost_columns(sheet, &names, status, options, notes)?,
    };
    if !sheet.has_header && options.header.is_none() {
        notes.push("found no header, so the scenarios are s1, s2 and so on; see `header`".into());
    }
    let mut options = nodes.translate(options);
    if options.measure.is_none() && !options.are_gains() && is_converted(sheet, &columns, &options)
    {
        notes.push(
            "took the numbers for costs that convert has made of qualities already (`measure`)"
                .into(),
        );
        options.measure = Some(Measure::Cost);
    }
    let all_columns = columns.clone();
    let mut beside = Beside::take(&mut columns, &names, &mut options);
    let scenarios: Vec<_> = columns
        .iter()
        .map(|&column| names[column].clone())
        .collect();
    let marks: Vec<_> = scenarios
        .iter()
        .map(|name| Marks::of(name, &options))
        .collect();
    sheet.is_measured = sheet
        .other_columns()
        .any(|at| Meaning::quality_of(&names[at]).is_some())
        && !sheet.table.stated.is_graph;
    let mut numbers = sheet.numbers(&all_columns, &options, notes);
    let mut links = Links::new(
        scenarios,
        &|| sheet.values(&columns, numbers),
        &options,
        notes,
    )?;
    (sheet.table.stated.nodes.iter()).try_for_each(|id| links.node(nodes.label(id)))?;

    let (are_percentages, mut costs) = (links.are_percentages(), Vec::new());
    let (mut rows, mut down) = (0, 0);
    sheet.each(notes, |sheet, row| {
        let labels = sheet.labels(row)?.map(|id| nodes.label(id));
        rows += 1;
        if status.is_some_and(|column| is_up(row.cell(column)) == Some(false)) {
            down += 1;
            return links.skip(labels);
        }
        costs.clear();
        for (&column, marks) in columns.iter().zip(&marks) {
            let cell = row.cell(column);
            let cell = if are_percentages {
                cell.trim_end_matches(['%', ' '])
            } else {
                cell
            };
            let number = numbers.read(cell, row.type_of(column)).map_err(|error| {
                match error.within(sheet.place(row, column)) {
                    error if rows == 1 && !sheet.has_header => {
                        error.advise("mend it, or give `header` if this row is one")
                    }
                    error => error,
                }
            })?;
            costs.push(number.filter(|&number| !marks.include(number)));
        }
        if !beside.columns.is_empty() {
            let mut read = |column| {
                (numbers.read(row.cell(column), row.type_of(column)))
                    .map_err(|error| error.within(sheet.place(row, column)))
            };
            let costs = beside.columns.iter().map(|&(column, _)| read(column));
            beside.add(labels, costs.collect::<Result<_>>()?)?;
        }
        if let Some(&column) = unused
            .iter()
            .find(|&&column| Content::of(row, column) == Content::Numbers)
        {
            let cause = format!(
                "{} holds a number here, and none in the first rows",
                sheet.column(column)
            );
            return Err(Error::ambiguous(cause).advise("pick the costs with `scenarios`"));
        }
        let place = |scenario: usize| {
            no_value(
                &sheet.place(row, columns[scenario]),
                row.cell(columns[scenario]),
            )
        };
        match row.kind {
            Kind::Edge => links.edge(labels, &costs, place),
            _ => links.link(labels, &costs, place),
        }
    })?;
    sheet.table.finish(false, notes)?;
    if let Some(column) = status.filter(|_| down > 0) {
        let (links, column) = (counted(down, "link"), sheet.column(column));
        notes.push(message!("left out {links} that {column} says are down"));
    }
    if let Some(counts) = &sheet.counts {
        counts.apply(rows, sheet.names.len() - 2, &mut links)?;
    }
    let mut network = links.finish(&options, notes)?;
    beside.join(&mut network)?;
    let is_told =
        options.layout.is_some() || options.direction.is_some() || options.measure.is_some();
    if !is_told && !network.is_measured() {
        doubts::check_directions(sheet, &network)?;
    }
    Ok(network)
}

/// What a status says, if that is plain.
fn is_up(status: &str) -> Option<bool> {
    flag(status).or(match status.to_lowercase().as_str() {
        "1" | "1.0" | "up" | "on" | "online" | "active" | "enabled" => Some(true),
        "0" | "0.0" | "down" | "off" | "offline" | "inactive" | "disabled" => Some(false),
        _ => None,
    })
}

/// The column that says which links are in service. One that says so of none means something else.
fn status_column(sheet: &Sheet, options: &ReadOptions) -> Option<usize> {
    let column = sheet.find(&["status", "link_status", "br_status", "in_service"])?;
    let fits = |row: Row<'_>| {
        is_up(row.cell(column)).is_some() || Content::of(row, column) != Content::Numbers
    };
    let is_chosen = (options.scenarios.iter()).any(|name| sheet.find(&[name]) == Some(column));
    let has_working = sheet
        .rows()
        .any(|row| is_up(row.cell(column)) != Some(false));
    (!is_chosen && has_working && sheet.rows().all(fits)).then_some(column)
}

/// The columns that hold costs, and those that are left out for holding no number.
///
/// One number makes a column one of costs, so that no cost passes for text.
fn cost_columns(
    sheet: &Sheet,
    names: &[String],
    status: Option<usize>,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<(Vec<usize>, Vec<usize>)> {
    let content = |column| match sheet
        .rows()
        .any(|row| Content::of(row, column) == Content::Numbers)
    {
        true => Content::Numbers,
        false => sheet
            .rows()
            .map(|row| Content::of(row, column))
            .max()
            .unwrap_or(Content::Numbers),
    };
    let time = time_column(sheet).filter(|_| !sheet.table.stated.is_graph);
    let (mut costs, mut unused, mut left) = (Vec::new(), Vec::new(), Vec::new());
    for (column, name) in names
        .iter()
        .enumerate()
        .filter(|(column, _)| !sheet.ends.contains(column))
    {
        let is_outer = column == 0 || column + 1 == names.len() && sheet.ends[0] > sheet.ends[1];
        match content(column) {
            _ if is_index_name(name)
                || [time, status].contains(&Some(column))
                || (name.is_empty() && is_outer) => {}
            Content::Numbers if name.is_empty() => {
                let cause = format!("{} holds numbers but has no name", sheet.column(column));
                return Err(
                    Error::ambiguous(cause).advise("name it, or pick the costs with `scenarios`")
                );
            }
            Content::Numbers | Content::Missing if !name.is_empty() => costs.push(column),
            _ => unused.push(column),
        }
        left.extend(
            (costs.last() != Some(&column) && !sheet.names[column].is_empty()).then_some(name),
        );
    }
    let (is_all, left) = (left.is_empty(), quote_all(left));
    match (costs.is_empty(), is_all) {
        (true, true) => return Err(Error::malformed("the links have no costs")),
        (true, false) => {
            return Err(Error::malformed(format!(
                "the links have no costs, only {left}"
            )));
        }
        (false, false) => notes.push(message!(
            "found no costs in {left}; {} picks the costs by name",
            option("scenarios")
        )),
        (false, true) => {}
    }
    if costs.len() > 1 {
        doubts::check_costs(sheet, names, &mut costs, notes)?;
    }
    if let Some(time) = doubtful_time(sheet, &costs).filter(|_| options.layout.is_none()) {
        let (time, ways) = (
            sheet.column(time),
            Message::from("`window` or `value-column`"),
        );
        notes.push(message!("took {time} for a cost, and rows with the same ends for parallel links; {} reads a log", ways));
    }
    Ok((costs, unused))
}

/// Whether these are costs that `convert` wrote under the name of the quality that they came from.
///
/// Its links are sorted and come once, and its costs are whole and no less than a perfect link's.
fn is_converted(sheet: &Sheet, columns: &[usize], options: &ReadOptions) -> bool {
    let meanings: Vec<_> = columns
        .iter()
        .filter_map(|&column| Meaning::quality_of(&sheet.names[column]))
        .collect();
    if meanings.is_empty()
        || sheet.names[..2] != ["source", "target"]
        || sheet.table.stated.is_graph
    {
        return false;
    }
    let links = || {
        sheet
            .rows()
            .map(|row| [0, 1].map(|end| label_order(row.cell(end))))
    };
    let is_sorted = links().is_sorted_by(|a, b| a < b)
        && (options.direction.is_some() || links().all(|[a, b]| a < b));
    let costs = || {
        sheet.rows().flat_map(|row| {
            columns
                .iter()
                .map(move |&column| row.cell(column).parse::<u16>().ok())
        })
    };
    let (Some(Some(least)), Some(Some(most))) = (costs().min(), costs().max()) else {
        return false;
    };
    // Thousandths, and the bytes that radios report, can be such numbers too.
    let passes_a_byte = most > u8::MAX.into();
    let fits = |meaning: &Meaning| match meaning {
        Meaning::Ratio => least < 512 || most > 1000,
        Meaning::Rssi => least < 150 || passes_a_byte,
        Meaning::Lqi | Meaning::Share => passes_a_byte,
        Meaning::Other | Meaning::Cost => false,
    };
    is_sorted && u32::from(least) >= PERFECT_COST && meanings.iter().all(fits)
}
