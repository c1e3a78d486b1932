//! Tells a log from a table of links, and which of its columns hold what.

use foldhash::HashSet;

use crate::diagnostic::words::{quote, quote_all};
use crate::diagnostic::{message, option};
use crate::read::format::Format;
use crate::read::quality::Meaning;
use crate::read::sheet::Sheet;
use crate::read::table::cell::{flag, is_number, key, words};
use crate::read::{Measure, ReadOptions, Trace};
use crate::{Error, Message, Result};

/// A share of rows whose link has come before, above which they hardly are parallel links.
const MANY_REPEATS: f64 = 0.4;
/// A large network's links come again only after a whole sweep, which is sought this far.
const LONGEST_SWEEP: usize = 1 << 20;

/// Names of the value column, the likeliest first, and what each says about the values.
const VALUE_NAMES: [(&[&str], Option<Measure>); 5] = [
    (&["value"], None),
    (
        &["pdr", "prr", "ratio", "deliveryratio"],
        Some(Measure::Ratio),
    ),
    (&["cost", "etx"], Some(Measure::Cost)),
    (&["rssi", "rssidbm", "meanrssi"], Some(Measure::Rssi)),
    (&["lqi"], Some(Measure::Lqi)),
];

pub(crate) fn format(sheet: &mut Sheet, options: &ReadOptions) -> Result<Format> {
    // Its line of JSON makes a trace. One that has lost that still has all its columns.
    let has_all = |names: &[&str]| names.iter().all(|name| sheet.find(&[name]).is_some());
    let is_marked = sheet.table.stated.preamble.is_some()
        || has_all(&["mean_rssi"])
        || options.trace == Some(Trace::Bursts);
    if is_marked
        && has_all(&["datetime", "channel", "pdr"])
        && options.scenario_column.is_none()
        && options.value_column.is_none()
    {
        return Ok(Format::K7);
    }
    let has_times = clock(sheet, options).is_some() && options.layout.is_none();
    while !is_log(sheet, options) {
        let rows = sheet.table.rows.len();
        while has_times
            && sheet.table.rows.len() < LONGEST_SWEEP.min(2 * rows)
            && sheet.table.hold_more()?
        {}
        if sheet.table.rows.len() == rows {
            return Ok(Format::Plain);
        }
    }
    Ok(Format::Log)
}

/// What is read from a K7 trace, and its column.
pub(super) fn k7_value(sheet: &Sheet, options: &ReadOptions) -> Result<(Measure, usize)> {
    let (measure, name) = match (options.measure, &options.ratio_table) {
        (Some(measure @ (Measure::Ratio | Measure::Percent)), _) => (measure, "pdr"),
        (None, None) => (Measure::Ratio, "pdr"),
        (Some(Measure::Rssi), _) | (None, Some(_)) => (Measure::Rssi, "mean_rssi"),
        _ => {
            return Err(Error::options(
                "a K7 trace takes `measure=ratio`, percent or rssi",
            ));
        }
    };
    let column = sheet
        .find(&[name])
        .ok_or_else(|| Error::malformed(format!("the trace has no column {name}")))?;
    Ok((measure, column))
}

/// A column such as `channel` may as well be a cost, so it takes a radio figure beside it. Times
/// may say when links were built, so they take a radio figure, or links that come again.
fn is_log(sheet: &Sheet, options: &ReadOptions) -> bool {
    let has_quality = sheet
        .other_columns()
        .any(|column| is_quality(sheet, column));
    let has_channel = sheet.find(&["channel"]).is_some();
    let is_radio_log = has_channel && (has_quality || sheet.find(&["etx"]).is_some());
    let is_timed_log = || {
        time_column(sheet)
            .or_else(|| relative_time(sheet, options))
            .is_some_and(|time| {
                // Beside mere dates, a few links that come again are parallel links.
                let is_date = key(&sheet.names[time]) == "date";
                has_quality || repeats(sheet) > if is_date { MANY_REPEATS } else { 0.0 }
            })
    };
    // `--measure cost` for a quality beside other costs asks for the table as it stands.
    let has_measured_column = |measure| {
        value_column(sheet, options).is_ok_and(|value| {
            measure != Measure::Cost
                || !is_quality(sheet, value)
                || sheet.other_columns().count() == 1
        })
    };
    let picks_columns = options.scenarios.len() > 1 && !has_channel;
    let names_no_column = (options.scenarios.iter()).all(|name| sheet.find(&[name]).is_none());
    let is_guessed = || {
        (!picks_columns && options.measure.is_some_and(has_measured_column))
            || (names_no_column
                && (is_radio_log || is_timed_log() || packet_column(sheet).is_some()))
    };
    options.scenario_column.is_some()
        || (options.time_option().is_some() && clock(sheet, options).is_some())
        || options.value_column.is_some()
        || (sheet.find(&["scenario"]).is_some() && sheet.names.len() > 3)
        || ((options.layout.is_none() || is_radio_log) && is_guessed())
}

fn is_quality(sheet: &Sheet, column: usize) -> bool {
    Meaning::quality_of(&sheet.names[column]).is_some()
}

/// The column that says of single packets whether they arrived.
fn packet_column(sheet: &Sheet) -> Option<usize> {
    let is_flag = |cell: &str| flag(cell).is_some() || cell == "0" || cell == "1";
    let column = sheet.find(&["received", "delivered", "success", "acked", "ack"])?;
    (sheet.sample().all(|row| is_flag(row.cell(column))) && repeats(sheet) > MANY_REPEATS)
        .then_some(column)
}

/// Whether a name is that of a column of channels, or of one channel: `channel`, `ch11`, `pdr_ch11`.
pub(crate) fn is_channel(name: &str) -> bool {
    (words(name).iter()).any(|word| ["channel", "chan", "ch"].contains(&word.as_str()))
}

/// The column that says when each row was measured. One called `time` may also hold a cost.
pub(crate) fn time_column(sheet: &Sheet) -> Option<usize> {
    let is_instant = |cell: &str| match cell.split(['.', ',']).next() {
        // Unix time, in seconds or their thousandths and so on, from 2001 to 2033.
        Some(whole) if is_number(cell) => {
            whole.starts_with('1') && whole.len() >= 10 && whole.len() % 3 == 1
        }
        _ => {
            cell.contains(['-', '/', '.', ':'])
                && cell.bytes().filter(u8::is_ascii_digit).count() >= 3
        }
    };
    sheet
        .other_columns()
        .find(|&column| match key(&sheet.names[column]).as_str() {
            "timestamp" | "datetime" | "epoch" | "unixtime" => true,
            "time" | "date" | "ts" | "t" => {
                10 * sheet
                    .sample()
                    .filter(|row| is_instant(row.cell(column)))
                    .count()
                    > 9 * sheet.sample().count()
            }
            _ => false,
        })
}

/// A column called `time` that may count from any start. It stands ahead of the ends, where a table
/// of costs hardly has it, or beside a quality that is measured again and again.
fn relative_time(sheet: &Sheet, options: &ReadOptions) -> Option<usize> {
    let time = sheet.find(&["time", "ts", "t"])?;
    let may_mix_kinds = !options.factors.is_empty()
        || options.are_gains()
        || options.measure == Some(Measure::Cost);
    let is_remeasured = || {
        sheet
            .other_columns()
            .any(|column| is_quality(sheet, column))
            && repeats(sheet) > MANY_REPEATS
    };
    (sheet.ends.iter().all(|&end| time < end) || (!may_mix_kinds && is_remeasured()))
        .then_some(time)
}

/// A cost column called `time`, if links come again so often that it may date a log's rows.
pub(crate) fn doubtful_time(sheet: &Sheet, costs: &[usize]) -> Option<usize> {
    (sheet.find(&["time"]))
        .filter(|time| costs.contains(time) && costs.len() > 1 && repeats(sheet) > MANY_REPEATS)
}

/// The column of times. Where the options ask for times, its name is enough.
pub(super) fn clock(sheet: &Sheet, options: &ReadOptions) -> Option<usize> {
    let named = || {
        options
            .time_option()
            .and(sheet.find(&["time", "ts", "t", "date"]))
    };
    time_column(sheet)
        .or_else(named)
        .or_else(|| relative_time(sheet, options))
}

/// Refuses a log whose times cannot serve `user`.
pub(super) fn check_times(sheet: &Sheet, time: Option<usize>, user: &'static str) -> Result<()> {
    let needs = |what: &str| Error::options(message!("{} needs {what}", Message::from(user)));
    let time =
        time.ok_or_else(|| needs("a column of times, such as one called time or timestamp"))?;
    let is_time_of_day = |cell: &str| cell.contains(':') && cell.len() < "2018-01-11T16:32".len();
    let beside_date = sheet.find(&["date"]).and(sheet.find(&["time"]));
    if beside_date.is_some_and(|time| sheet.sample().all(|row| is_time_of_day(row.cell(time)))) {
        return Err(needs(
            "the date and the time of day in one column, as in 2018-01-11T16:32:22",
        ));
    }
    // A spreadsheet's days from 2000 to 2100, with the hour as a fraction.
    let day = |cell: &str| {
        cell.replace(',', ".")
            .parse()
            .ok()
            .filter(|day: &f64| (36_526.0..73_051.0).contains(day))
    };
    let days: Option<Vec<_>> = sheet.sample().map(|row| day(row.cell(time))).collect();
    let is_seconds = ["epoch", "unixtime"].contains(&key(&sheet.names[time]).as_str());
    match !is_seconds && days.is_some_and(|days| days.iter().any(|day| day.fract() != 0.0)) {
        true => Err(Error::malformed(format!(
            "{} may count days, as a spreadsheet does; write times as 2018-01-11T16:32:22, or call the column unixtime if they are seconds",
            sheet.column(time)
        ))),
        false => Ok(()),
    }
}

/// The share of the rows whose link has come before.
fn repeats(sheet: &Sheet) -> f64 {
    let links = sheet.rows().map(|row| sheet.ends.map(|end| row.cell(end)));
    let (rows, distinct) = (
        links.clone().count(),
        links
            .map(|[a, b]| [a.min(b), a.max(b)])
            .collect::<HashSet<_>>(),
    );
    (rows - distinct.len()) as f64 / rows.max(1) as f64
}

fn named(sheet: &Sheet, name: &str) -> Result<usize> {
    let absent = || {
        Error::options(format!(
            "no column is called {}; there are {}",
            quote(name),
            quote_all(&sheet.names)
        ))
    };
    sheet.find(&[name]).ok_or_else(absent)
}

pub(super) fn scenario_column(sheet: &Sheet, options: &ReadOptions) -> Result<Option<usize>> {
    let given = options
        .scenario_column
        .as_ref()
        .map(|name| named(sheet, name))
        .transpose()?;
    Ok(given.or(sheet.find(&["scenario", "channel"])))
}

/// The column that the options or the names single out.
pub(super) fn value_column(sheet: &Sheet, options: &ReadOptions) -> Result<usize> {
    if let Some(name) = &options.value_column {
        return named(sheet, name);
    }
    let (scenario, time) = (scenario_column(sheet, options)?, clock(sheet, options));
    let others: Vec<_> = sheet
        .other_columns()
        .filter(|&column| ![scenario, time].contains(&Some(column)))
        .collect();
    let meaning = |column: usize| Meaning::of(&sheet.names[column]);
    let figures: Vec<_> = others
        .iter()
        .copied()
        .filter(|&column| meaning(column).is_some())
        .collect();
    let fitting = VALUE_NAMES
        .iter()
        .filter(|(_, measure)| measure.is_some() && *measure == options.measure);
    let names: Vec<_> = fitting
        .chain(&VALUE_NAMES)
        .flat_map(|(names, _)| *names)
        .copied()
        .collect();
    // Among several figures over time, only delivery stands out.
    let stands_out = |&column: &usize| {
        scenario.is_some()
            || options.measure.is_some()
            || figures.iter().all(|&figure| figure == column)
            || meaning(column) == Some(Meaning::Ratio)
    };
    let packets = packet_column(sheet).filter(|_| options.measure.is_none());
    let column = packets.or(match (sheet.find(&names), &others[..], &figures[..]) {
        (Some(named), ..) => Some(named).filter(stands_out),
        (None, [only], _) => Some(*only),
        (None, _, [only]) if scenario.or(time).is_some() => Some(*only),
        _ => None,
    });
    column.ok_or_else(|| {
        let names = quote_all(&sheet.names);
        Error::ambiguous(message!(
            "{} must say which of {names} holds the measurements, or {} which are costs",
            option("value-column"),
            option("scenarios")
        ))
    })
}
