//! Tables with one link a row and one cost column a scenario: the plain CSV and research edge lists.

use std::ops::ControlFlow;

use super::assemble::{cost_fields, no_cost};
use super::links::{Links, Listing};
use super::measured::log::detect::{doubtful_time, time_column};
use super::measured::{PERFECT_COST, label_order};
use super::quality::Meaning;
use super::text::cell::Content;
use super::text::header::whole_numbers;
use super::text::lookalike;
use super::text::records::{Kind, Record};
use super::text::sheet::Sheet;
use super::{Measure, ReadOptions};
use crate::diagnostic::words::counted;
use crate::diagnostic::{message, option};
use crate::network::Labels;
use crate::{Error, Message, Network, NetworkError, Result};

pub(super) fn read(
    mut sheet: Sheet<'_>,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<Network> {
    if !sheet.has_header && sheet.counts.is_none() && options.header.is_none() {
        take_counts_that_look_like_a_link(&mut sheet, notes)?;
        lookalike::refuse_header_of_years(&sheet)?;
    }
    refuse_too_many_links(&sheet)?;
    if options.layout.is_none() {
        lookalike::refuse(&sheet)?;
    }
    let (columns, scenarios) = cost_columns(&sheet, options, notes)?;
    let mark = sheet.decimal_mark(&columns, options, notes)?;
    let as_costs;
    let mut options = options;
    if options.measure.is_none() && !options.are_gains() && is_converted(&sheet, &columns, options)
    {
        notes.push(Message::from(
            "took the numbers for costs that convert has made of qualities already (`measure`)",
        ));
        as_costs = options.clone().measure(Measure::Cost);
        options = &as_costs;
    }
    let listing = Listing {
        scenarios,
        is_directed: false,
        values: &|| Ok(sheet.values(&columns, mark)),
    };
    let mut links = Links::new(listing, options, notes)?;
    let are_percentages = links.are_percentages();
    let mut costs = Vec::with_capacity(columns.len());
    let mut rows = 0;
    sheet.each(notes, |row| {
        let labels = sheet.labels(row)?;
        costs.clear();
        for &column in &columns {
            let cell = row.cell(column);
            let cell = if are_percentages {
                cell.trim_end_matches(['%', ' '])
            } else {
                cell
            };
            costs.push(mark.read(cell).map_err(|cause| {
                let hint = if rows == 0 && !sheet.has_header {
                    Message::from("; give `header` if this row is one")
                } else {
                    Message::default()
                };
                Error::malformed(message!("{}: {}{}", sheet.column(column), cause, hint))
            })?);
        }
        rows += 1;
        links.link(labels, &costs, |scenario| {
            no_cost(
                &sheet.column(columns[scenario]),
                row.cell(columns[scenario]),
            )
        })
    })?;
    if let Some((line, counts)) = &sheet.counts {
        apply_counts(counts, rows, sheet.names.len() - 2, &mut links)
            .map_err(|error| error.at(*line))?;
    }
    links.finish(options, notes)
}

/// Whether these are costs that `convert` wrote under the name of the quality that they came from.
///
/// Its links are sorted and come once, and its costs are whole and no less than a perfect link's.
fn is_converted(sheet: &Sheet<'_>, columns: &[usize], options: &ReadOptions) -> bool {
    let meanings = || {
        columns
            .iter()
            .filter_map(|&column| Meaning::quality_of(&sheet.names[column]))
    };
    if meanings().next().is_none() || sheet.names[..2] != ["source", "target"] {
        return false;
    }
    let (mut before, mut least, mut most) = (None, u32::MAX, 0);
    let all_fit = sheet.scan(|row| {
        let link = [0, 1]
            .map(|end| label_order(row.cell(end)))
            .map(|(number, label)| (number, label.to_owned()));
        let mut costs = columns
            .iter()
            .map(|&column| row.cell(column).parse::<u32>());
        let fits = costs.all(|cost| {
            cost.is_ok_and(|cost| {
                (least, most) = (least.min(cost), most.max(cost));
                (PERFECT_COST..=u16::MAX.into()).contains(&cost)
            })
        });
        let is_sorted = (link[0] < link[1] || options.direction.is_some())
            && before.as_ref().is_none_or(|before| *before < link);
        before = Some(link);
        if fits && is_sorted {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    // Thousandths, and the bytes that radios report, can be such numbers too.
    let passes_a_byte = most > u8::MAX.into();
    all_fit
        && meanings().all(|meaning| match meaning {
            Meaning::Ratio => least < 512 || most > 1000,
            Meaning::Rssi => least < 150 || passes_a_byte,
            Meaning::Lqi | Meaning::Share => passes_a_byte,
            Meaning::Other | Meaning::Cost => false,
        })
}

/// The columns that hold costs, and their scenarios' names.
fn cost_columns(
    sheet: &Sheet<'_>,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<(Vec<usize>, Vec<String>)> {
    let mut names = sheet.names.clone();
    for (column, name) in names.iter_mut().enumerate() {
        if sheet.ends.contains(&column) {
            name.clear();
        } else if !sheet.has_header && column > sheet.ends[1] {
            *name = format!("s{}", column - sheet.ends[1]);
        }
    }
    let columns = match options.chosen_scenarios(&names)? {
        Some(columns) => columns,
        None => {
            let mut contents = contents(sheet);
            if let Some(column) = time_column(sheet) {
                contents[column] = Content::Text;
            }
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
                    return Err(Error::ambiguous(message!(
                        "{} holds numbers but has no name; name it, or pick the costs with {}",
                        sheet.column(column),
                        option("scenarios")
                    )));
                }
            }
            let columns = cost_fields(&names, &contents, notes)?;
            if let Some(time) = doubtful_time(sheet, &columns).filter(|_| options.layout.is_none())
            {
                notes.push(message!(
                    "took {} for a cost, and rows with the same ends for parallel links; {} reads a log",
                    sheet.column(time),
                    Message::from("`window` or `value-column`")
                ));
            }
            columns
        }
    };
    if !sheet.has_header && options.header.is_none() {
        notes.push(Message::from(
            "found no header, so the scenarios are s1, s2 and so on; see `header`",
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
fn refuse_too_many_links(sheet: &Sheet<'_>) -> Result<()> {
    if let Some((line, counts)) = &sheet.counts {
        let largest = counts.iter().copied().max().unwrap_or(0);
        NetworkError::check(largest, Network::MAX_LINKS, "links")
            .map_err(|error| Error::from(error).at(*line))?;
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
    notes: &mut Vec<Message>,
) -> Result<()> {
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
        notes.push(message!(
            "took line {} for the counts of nodes, links and scenarios; {} makes it a link",
            first.line,
            option("no-header")
        ));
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
    read: &mut Links<'_>,
) -> Result<()> {
    let named = read.node_count();
    let mismatch = || {
        let found = [
            counted(named, "node"),
            counted(links, "link"),
            counted(scenarios, "scenario"),
        ]
        .join(", ");
        let counts: Vec<_> = counts.iter().take(8).map(usize::to_string).collect();
        Error::malformed(message!(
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
    let first = usize::from(!read.has_node("0"));
    for node in first..first + nodes {
        read.node(&node.to_string())?;
    }
    if read.node_count() == *nodes {
        Ok(())
    } else {
        Err(mismatch())
    }
}
