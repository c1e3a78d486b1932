//! Tells a log from a table of links, and which of its columns hold what.

use std::ops::ControlFlow;

use foldhash::HashSet;

use crate::diagnostic::words::{quote, quote_all};
use crate::diagnostic::{message, option};
use crate::read::quality::Meaning;
use crate::read::text::cell::{is_number, key, words};
use crate::read::text::sheet::Sheet;
use crate::read::{Measure, ReadOptions};
use crate::{Error, Network, Result};

/// A share of rows whose link has come before, above which they hardly are parallel links.
const MANY_REPEATS: f64 = 0.4;

/// Names of the value column, the likeliest first, and what each says about the values.
const VALUE_NAMES: [(&str, Option<Measure>); 11] = [
    ("value", None),
    ("pdr", Some(Measure::Ratio)),
    ("prr", Some(Measure::Ratio)),
    ("ratio", Some(Measure::Ratio)),
    ("deliveryratio", Some(Measure::Ratio)),
    ("cost", Some(Measure::Cost)),
    ("etx", Some(Measure::Cost)),
    ("rssi", Some(Measure::Rssi)),
    ("rssidbm", Some(Measure::Rssi)),
    ("meanrssi", Some(Measure::Rssi)),
    ("lqi", Some(Measure::Lqi)),
];

pub(crate) fn is_k7(sheet: &Sheet<'_>, options: &ReadOptions) -> bool {
    let is_read_as_log = options.scenario_column.is_some() || options.value_column.is_some();
    !is_read_as_log
        && ["datetime", "channel", "pdr"]
            .iter()
            .all(|name| sheet.find(&[name]).is_some())
}

/// What is read from a K7 trace, and its column.
pub(super) fn k7_value(sheet: &Sheet<'_>, options: &ReadOptions) -> Result<(Measure, usize)> {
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
    let column = sheet.find(&[name]);
    Ok((
        measure,
        column.ok_or_else(|| Error::malformed(message!("the trace has no column {name}")))?,
    ))
}

/// Whether the table is a log.
///
/// A column such as `channel` may as well be a cost, so it takes a radio figure beside it. Times
/// may say when links were built, so they take a radio figure, or links that come again.
pub(crate) fn is_log(sheet: &Sheet<'_>, options: &ReadOptions) -> bool {
    let is_quality = |column: usize| Meaning::quality_of(&sheet.names[column]).is_some();
    let has_quality = sheet.other_columns().any(is_quality);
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
        columns(sheet, options).is_ok_and(|(_, value)| {
            measure != Measure::Cost || !is_quality(value) || sheet.other_columns().count() == 1
        })
    };
    let picks_columns = options.scenarios.len() > 1 && !has_channel;
    let names_no_column = (options.scenarios.iter()).all(|name| sheet.find(&[name]).is_none());
    let is_guessed = || {
        (!picks_columns && options.measure.is_some_and(has_measured_column))
            || (names_no_column && (is_radio_log || is_timed_log()))
    };
    options.scenario_column.is_some()
        || (options.time_option().is_some() && clock(sheet, options).is_some())
        || options.value_column.is_some()
        || (sheet.find(&["scenario"]).is_some() && sheet.names.len() > 3)
        || ((options.layout.is_none() || is_radio_log) && is_guessed())
}

/// Whether a name is that of a column of channels, or of one channel: `channel`, `ch11`, `pdr_ch11`.
pub(crate) fn is_channel(name: &str) -> bool {
    (words(name).iter()).any(|word| ["channel", "chan", "ch"].contains(&word.as_str()))
}

/// The column that says when each row was measured. One called `time` may also hold a cost.
pub(crate) fn time_column(sheet: &Sheet<'_>) -> Option<usize> {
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
                let rows = sheet.sample();
                let instants = rows.iter().filter(|row| is_instant(row.cell(column)));
                10 * instants.count() > 9 * rows.len()
            }
            _ => false,
        })
}

/// A column called `time` that may count from any start. It stands ahead of the ends, where a table
/// of costs hardly has it, or beside a quality that is measured again and again.
fn relative_time(sheet: &Sheet<'_>, options: &ReadOptions) -> Option<usize> {
    let time = sheet.find(&["time", "ts", "t"])?;
    let may_mix_kinds = !options.factors.is_empty()
        || options.are_gains()
        || options.measure == Some(Measure::Cost);
    let is_remeasured = || {
        (sheet.other_columns()).any(|column| Meaning::quality_of(&sheet.names[column]).is_some())
            && repeats(sheet) > MANY_REPEATS
    };
    (sheet.ends.iter().all(|&end| time < end) || (!may_mix_kinds && is_remeasured()))
        .then_some(time)
}

/// A cost column called `time`, if links come again so often that it may date a log's rows.
pub(crate) fn doubtful_time(sheet: &Sheet<'_>, costs: &[usize]) -> Option<usize> {
    (sheet.find(&["time"]))
        .filter(|time| costs.contains(time) && costs.len() > 1 && repeats(sheet) > MANY_REPEATS)
}

/// The column of times. Where the options ask for times, its name is enough.
pub(super) fn clock(sheet: &Sheet<'_>, options: &ReadOptions) -> Option<usize> {
    let named = || {
        options
            .time_option()
            .and(sheet.find(&["time", "ts", "t", "date"]))
    };
    time_column(sheet)
        .or_else(named)
        .or_else(|| relative_time(sheet, options))
}

/// Whether one column has the date and another the time of day, so that neither tells the time.
pub(super) fn has_split_times(sheet: &Sheet<'_>) -> bool {
    let is_time_of_day = |cell: &str| cell.contains(':') && cell.len() < "2018-01-11T16:32".len();
    let columns = sheet.find(&["date"]).and(sheet.find(&["time"]));
    columns.is_some_and(|time| {
        sheet
            .sample()
            .iter()
            .all(|row| is_time_of_day(row.cell(time)))
    })
}

/// Whether the times could be a spreadsheet's days from 2000 to 2100, with the hour as a fraction.
pub(super) fn has_serial_days(sheet: &Sheet<'_>, time: usize) -> bool {
    let is_seconds = ["epoch", "unixtime"].contains(&key(&sheet.names[time]).as_str());
    let rows = sheet.sample();
    let days = rows.iter().map(|row| {
        let day: f64 = row.cell(time).replace(',', ".").parse().ok()?;
        (36_526.0..73_051.0).contains(&day).then_some(day)
    });
    let days: Option<Vec<_>> = days.collect();
    !is_seconds && days.is_some_and(|days| days.iter().any(|day| day.fract() != 0.0))
}

/// The share of the rows whose link has come before.
fn repeats(sheet: &Sheet<'_>) -> f64 {
    let (mut seen, mut rows) = (HashSet::default(), 0);
    sheet.scan(|row| {
        let mut ends = sheet.ends.map(|end| row.cells.get(end).cloned());
        ends.sort();
        seen.insert(ends);
        rows += 1;
        if seen.len() > Network::MAX_LINKS {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    (rows - seen.len()) as f64 / rows.max(1) as f64
}

fn named(sheet: &Sheet<'_>, name: &str) -> Result<usize> {
    sheet.find(&[name]).ok_or_else(|| {
        Error::options(message!(
            "no column is called {}; there are {}",
            quote(name),
            quote_all(&sheet.names)
        ))
    })
}

pub(super) fn scenario_column(sheet: &Sheet<'_>, options: &ReadOptions) -> Result<Option<usize>> {
    match &options.scenario_column {
        Some(name) => named(sheet, name).map(Some),
        None => Ok(sheet.find(&["scenario", "channel"])),
    }
}

/// The scenario column, if there is one, and the value column.
pub(super) fn columns(sheet: &Sheet<'_>, options: &ReadOptions) -> Result<(Option<usize>, usize)> {
    let scenario = scenario_column(sheet, options)?;
    let value = match &options.value_column {
        Some(name) => named(sheet, name)?,
        None => value_column(sheet, scenario, options).ok_or_else(|| {
            Error::ambiguous(message!(
                "{} must say which of {} holds the measurements, or {} which are costs",
                option("value-column"),
                quote_all(&sheet.names),
                option("scenarios")
            ))
        })?,
    };
    Ok((scenario, value))
}

/// The column that the names single out.
fn value_column(
    sheet: &Sheet<'_>,
    scenario: Option<usize>,
    options: &ReadOptions,
) -> Option<usize> {
    let time = clock(sheet, options);
    let is_other = |column: &usize| ![scenario, time].contains(&Some(*column));
    let others: Vec<_> = sheet.other_columns().filter(is_other).collect();
    let meaning = |column: usize| Meaning::of(&sheet.names[column]);
    let figures: Vec<_> = (others.iter().copied())
        .filter(|&column| meaning(column).is_some())
        .collect();
    let fitting = VALUE_NAMES
        .iter()
        .filter(|(_, measure)| measure.is_some() && *measure == options.measure);
    let names: Vec<_> = fitting.chain(&VALUE_NAMES).map(|(name, _)| *name).collect();
    // Among several figures over time, only delivery stands out.
    let stands_out = |&column: &usize| {
        scenario.is_some()
            || options.measure.is_some()
            || figures.iter().all(|&figure| figure == column)
            || meaning(column) == Some(Meaning::Ratio)
    };
    match (sheet.find(&names), &others[..], &figures[..]) {
        (Some(named), ..) => Some(named).filter(stands_out),
        (None, [only], _) => Some(*only),
        (None, _, [only]) if scenario.or(time).is_some() => Some(*only),
        _ => None,
    }
}
