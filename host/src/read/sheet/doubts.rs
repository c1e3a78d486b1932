//! Checks that what was taken for ends and costs looks the part. Where it does not, the table is
//! refused with the option that settles it.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::Sheet;
use crate::diagnostic::words::quote;
use crate::diagnostic::{message, option};
use crate::graph::Parts;
use crate::read::ReadOptions;
use crate::read::assemble::bare_form;
use crate::read::details::axis;
use crate::read::quality::{Meaning, Values};
use crate::read::table::Row;
use crate::read::table::cell::{is_number, key, words};
use crate::read::time::Stamp;
use crate::{Error, Message, Network, Result};

/// The rows that are looked at.
const EVIDENCE: usize = 5000;
const COUNTS: &str = "counts upwards";

fn number(cell: &str) -> Option<f64> {
    cell.replace(',', ".").parse().ok()
}

/// The graph that two columns would give as ends.
struct Shape {
    nodes: usize,
    /// The labels that stand in both columns.
    shared: usize,
    loops: usize,
    is_connected: bool,
    /// Whether no label stands first twice.
    is_numbered: bool,
}

impl Shape {
    fn of<'t>(rows: &[Row<'t>], ends: [usize; 2]) -> Self {
        let mut labels = IndexSet::<_, foldhash::fast::RandomState>::default();
        let mut node = |row: &Row<'t>, end: usize| labels.insert_full(row.cell(end)).0 as u32;
        let links: Vec<_> = rows
            .iter()
            .map(|row| ends.map(|end| node(row, end)))
            .collect();
        let [sources, targets] =
            [0, 1].map(|end| links.iter().map(|it| it[end]).collect::<HashSet<_>>());
        let mut parts = Parts::new(labels.len(), &[]);
        links.iter().for_each(|&link| _ = parts.join(link));
        Self {
            nodes: labels.len(),
            shared: sources.intersection(&targets).count(),
            loops: links.iter().filter(|[a, b]| a == b).count(),
            is_connected: parts.count() == 1,
            is_numbered: sources.len() == rows.len(),
        }
    }
}

/// Refuses guessed ends that do not look like nodes.
pub(super) fn check_ends(sheet: &Sheet, options: &ReadOptions) -> Result<()> {
    let rows: Vec<_> = sheet.rows().take(EVIDENCE).collect();
    if is_matrix(sheet, &rows) {
        return Err(Error::ambiguous(
            "this looks like a cost matrix, but its first column and first row do not list the same nodes; give `layout=links` if its rows are links",
        ));
    }
    if let Some(first) =
        header_of_years(&rows).filter(|_| !sheet.has_header && options.header.is_none())
    {
        return Err(Error::ambiguous(
            "this may be a header or a link; give `header` or `no-header`",
        )
        .at(first));
    }
    let own = Shape::of(&rows, sheet.ends);
    let Some(doubt) = doubt_of_names(sheet)
        .or_else(|| doubt_of_labels(sheet, &rows, &own))
        .or_else(|| rival(sheet, &rows, &own))
    else {
        return Ok(());
    };
    let [source, target] = sheet.ends.map(|end| sheet.column(end));
    Err(Error::ambiguous(format!("{source} and {target} do not look like a link's two ends, since {doubt}"))
        .advise("name the ends with `source` and `target`, or give `layout=points` if the rows are positions"))
}

fn doubt_of_names(sheet: &Sheet) -> Option<String> {
    let is_axis = |at: usize| words(&sheet.names[at]).iter().any(|it| axis(it).is_some());
    let is_figure = |at: usize| {
        Meaning::of(&sheet.names[at]).is_some()
            || ["date", "datetime", "timestamp"].contains(&key(&sheet.names[at]).as_str())
    };
    if is_axis(sheet.ends[1])
        && sheet.other_columns().any(is_axis)
        && sheet.sample().all(|row| is_number(row.cell(sheet.ends[1])))
    {
        return Some("the header names coordinates".into());
    }
    let [source, target] = sheet.ends.map(is_figure);
    (source != target).then(|| {
        format!(
            "{} names a figure or a time",
            quote(&sheet.names[sheet.ends[usize::from(target)]])
        )
    })
}

/// Most nodes of a network stand in both columns. Those that do not must at least look like names.
fn doubt_of_labels(sheet: &Sheet, rows: &[Row<'_>], own: &Shape) -> Option<String> {
    let mostly = |at: usize, holds: &dyn Fn(&str) -> bool| {
        2 * rows.iter().filter(|row| holds(row.cell(at))).count() > rows.len()
    };
    let is_time = |cell: &str| !is_number(cell) && Stamp::parse(cell).is_ok();
    let is_fraction = |cell: &str| number(cell).is_some_and(|number| number.fract() != 0.0);
    let [first, second] = sheet.ends;
    let is_scattered =
        |cell: &str| number(cell).is_some_and(|number| number.abs() > 2.0 * own.nodes as f64);
    let are_too_many = own.nodes > rows.len() + 1 + rows.len() / 4;
    let counts_up = rows.is_sorted_by(|a, b| {
        number(a.cell(first)).is_some_and(|it| number(b.cell(first)) == Some(it + 1.0))
    });
    let doubt = match () {
        () if counts_up && !own.is_connected && (8..EVIDENCE).contains(&rows.len()) => {
            "the first numbers the rows"
        }
        () if 4 * own.shared > own.nodes => return None,
        () if mostly(first, &is_time) || mostly(second, &is_time) => "one holds times",
        () if rows.len() < 3 => return None,
        () if mostly(first, &is_fraction) || mostly(second, &is_fraction) => "one holds fractions",
        () if are_too_many
            && mostly(second, &is_number)
            && (mostly(second, &is_scattered) || !mostly(first, &is_number)) =>
        {
            "their numbers hardly come again, as those of nodes would"
        }
        () => return None,
    };
    Some(doubt.into())
}

/// Two other columns that make a better network, where the guessed ones share no label, or the
/// first numbers the rows.
fn rival(sheet: &Sheet, rows: &[Row<'_>], own: &Shape) -> Option<String> {
    let is_numeric: Vec<_> = (0..sheet.names.len())
        .map(|at| rows.iter().any(|row| is_number(row.cell(at))))
        .collect();
    let ([first, second], count) = (sheet.ends, rows.len());
    let is_sound = own.is_connected && own.loops == 0 && own.nodes >= count;
    let is_better = |&[one, other]: &[usize; 2]| {
        let are_names = !is_numeric[one] && !is_numeric[other];
        let leaves_cost =
            is_numeric[other + 1..].contains(&true) || (is_numeric[first] && own.nodes > count + 1);
        let are_next = one == second && count > 3 && leaves_cost;
        if !are_names && !are_next {
            return false;
        }
        let rival = Shape::of(rows, [one, other]);
        let is_network = rival.loops <= count / 50
            && 4 * rival.shared >= rival.nodes
            && rival.nodes <= count + 1;
        // A tree's costs can look a little like nodes by chance, but hardly this much.
        let is_plain = count >= 8 && rival.nodes < count && 3 * rival.shared >= 2 * rival.nodes;
        let is_weak =
            own.shared == 0 || (own.is_numbered && (own.loops > 0 || own.nodes > rival.nodes + 1));
        is_network && is_weak && (are_names || !is_sound || is_plain)
    };
    let mut pairs = (second + 1..is_numeric.len()).flat_map(|at| [[at - 1, at], [first, at]]);
    let [one, other] = pairs.find(is_better)?.map(|at| sheet.column(at));
    Some(format!("{one} and {other} make a better network"))
}

/// Whether some column lists, once each, most of the other columns' names.
fn is_matrix(sheet: &Sheet, rows: &[Row<'_>]) -> bool {
    let names: HashSet<_> = sheet
        .names
        .iter()
        .filter(|name| !name.is_empty())
        .map(|name| bare_form(name))
        .collect();
    let has_numbers = |&end: &usize| rows.iter().all(|row| is_number(row.cell(end)));
    let lists_names = |column| {
        let labels: HashSet<_> = rows.iter().map(|row| bare_form(row.cell(column))).collect();
        let shared = labels.intersection(&names).count();
        labels.len() == rows.len() && shared > 1 && 2 * shared > names.len().min(rows.len())
    };
    sheet.has_header
        && sheet.ends.iter().any(has_numbers)
        && (0..sheet.names.len()).any(lists_names)
}

/// The line of a first row such as `Site A,Site B,2024,2025`, whose ends no other link has.
fn header_of_years(rows: &[Row<'_>]) -> Option<usize> {
    let (first, others) = rows.split_first()?;
    let is_year = |cell: &str| {
        cell.parse()
            .is_ok_and(|year: u16| (1900..2100).contains(&year))
    };
    let shares_an_end = |row: &Row<'_>| {
        row.cells()
            .take(2)
            .any(|end| end == first.cell(0) || end == first.cell(1))
    };
    (others.len() > 1 && first.cells().skip(2).all(is_year) && !others.iter().any(shares_an_end))
        .then_some(first.line)
}

/// Refuses a column that looks like no cost beside others that do. A first column that numbers the
/// rows from 0 or 1, right before the ends, is only left out.
pub(crate) fn check_costs(
    sheet: &Sheet,
    names: &[String],
    columns: &mut Vec<usize>,
    notes: &mut Vec<Message>,
) -> Result<()> {
    let has_named_cost = columns.iter().any(|&at| Meaning::of(&names[at]).is_some());
    let doubt = |at: usize| doubt_of_costs(sheet, at, &names[at], has_named_cost);
    let mut first = sheet.sample().map(|row| row.cell(0));
    let numbers_rows = matches!(first.next(), Some("0" | "1")) && first.count() > 2;
    if columns[0] == 0 && sheet.ends.contains(&1) && numbers_rows && doubt(0) == Some(COUNTS) {
        let column = sheet.column(columns.remove(0));
        notes.push(message!(
            "left out {column}, which numbers the rows ({})",
            option("scenarios")
        ));
    }
    let mut sure: Vec<_> = columns
        .iter()
        .map(|&at| (names[at].as_str(), doubt(at)))
        .collect();
    let doubtful = sure.extract_if(.., |(_, doubt)| doubt.is_some()).last();
    let (Some((name, Some(doubt))), false) = (doubtful, sure.is_empty()) else {
        return Ok(());
    };
    let sure: Vec<_> = sure.into_iter().map(|(name, _)| name).collect();
    let (name, choice) = (quote(name), option("scenarios").set_to(sure.join(",")));
    let cause = message!(
        "{name} {doubt}, so it may be no cost; give {}, and list it there too if it is one",
        choice
    );
    Err(Error::ambiguous(cause))
}

/// In a short table a pattern may be chance, or costs that were typed as an example. It tells
/// sooner ahead of the ends, and where another column's name says that it is a cost.
fn doubt_of_costs(
    sheet: &Sheet,
    column: usize,
    name: &str,
    has_named_cost: bool,
) -> Option<&'static str> {
    const FLAGS: [&str; 5] = ["weight", "service", "active", "enabled", "count"];
    let stated = &sheet.table.stated;
    if let Some((_, how)) = stated.apart.iter().find(|(at, _)| *at == column) {
        return Some(how);
    }
    let cells = sheet
        .rows()
        .take(EVIDENCE)
        .map(|row| number(row.cell(column)));
    let whole: Option<Vec<_>> = cells.map(|it| it.filter(|it| it.fract() == 0.0)).collect();
    let figures = whole.filter(|_| Meaning::of(name).is_none())?;
    let is_ahead = sheet.ends.iter().all(|&end| column < end);
    let (rows, is_flag) = (
        figures.len(),
        words(name).iter().any(|it| FLAGS.contains(&&**it)),
    );
    let is_telling = rows >= 8 || (has_named_cost && rows >= 4) || (is_ahead && rows >= 3);
    let distinct: BTreeSet<_> = figures.iter().map(|&it| it as i64).collect();
    let is_dense = distinct.last()?.abs_diff(*distinct.first()?) <= (rows + rows / 4) as u64;
    if is_telling && figures.is_sorted_by(|a, b| a + 1.0 == *b) {
        Some(COUNTS)
    } else if (is_ahead && rows >= 4 && (has_named_cost || figures.is_sorted())
        || has_named_cost && rows >= 6 && is_dense)
        && distinct.len() == rows
    {
        Some("has another whole number in each row")
    } else {
        let is_telling = (is_flag && rows > 1) || (is_telling && has_named_cost);
        (is_telling && figures.iter().all(|&it| it == 1.0)).then_some("is 1 throughout")
    }
}

/// Refuses links that are listed once in each direction with figures of their own, since the
/// cheaper of two arcs would serve both ways.
pub(crate) fn check_directions(sheet: &Sheet, network: &Network) -> Result<()> {
    let (ends, are_arcs) = (network.ends(), sheet.table.stated.is_directed);
    let pair = |&[a, b]: &[u32; 2]| [a.min(b), a.max(b)];
    // A pattern shows in a few links, but among known arcs one pair that differs is enough.
    let step = if are_arcs { 1 } else { ends.len() / 500 + 1 };
    let sample = ends.iter().step_by(step).map(|it| (pair(it), [None; 2]));
    let (mut pairs, mut parallel): (HashMap<_, _>, _) = (sample.collect(), 0);
    for (link, ends) in (0..).zip(ends) {
        if let Some(ways) = pairs.get_mut(&pair(ends)) {
            parallel += usize::from(ways[usize::from(ends[0] > ends[1])].replace(link).is_some());
        }
    }
    let two_way: Vec<_> = pairs.values().filter_map(|&[a, b]| a.zip(b)).collect();
    let costs = |link| network.costs(link);
    let differ = two_way.iter().any(|&(a, b)| !costs(a).eq(costs(b)));
    let values: Values = two_way.iter().flat_map(|&(a, _)| costs(a)).collect();
    let is_unnamed = (network.scenarios().iter()).all(|name| Meaning::of(name).is_none());
    let (least, advice) = if is_unnamed && values.lie_in(-150, -10) {
        (
            2,
            "give `measure=rssi` if they are signal strengths, or `directions=mean` if they are costs",
        )
    } else if is_unnamed && values.lie_in(0, 1) && (differ || !sheet.has_header) {
        (
            2,
            "give `measure=ratio` if they are delivery ratios; if they are costs, give `directions=mean` or `directed`",
        )
    } else if differ {
        (
            3,
            "`directions=mean`, worst or best makes one link of the two, `directed` keeps them as arcs, and `layout=links` as parallel links",
        )
    } else {
        return Ok(());
    };
    // Under a header that names the ends, a few links may be parallel by chance and run either way.
    let is_open = sheet.has_guessed_ends || sheet.table.stated.may_be_directed;
    let least = if is_open && two_way.len() == pairs.len() {
        least
    } else {
        5.max(pairs.len() / 3)
    };
    match (are_arcs && differ) || (two_way.len() >= least && 20 * parallel <= pairs.len()) {
        true => Err(Error::ambiguous(
            "links are listed in both directions, each with figures of its own",
        )
        .advise(advice)),
        false => Ok(()),
    }
}
