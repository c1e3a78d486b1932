//! Long CSV: one directed measurement a row, with its scenario and its value.

use std::ops::ControlFlow;

use foldhash::{HashMap, HashSet};

use super::Measurements;
use super::ratio::Scale;
use crate::Network;
use crate::network::write::unguard;
use crate::read::assemble::bare_form;
use crate::read::error::{count, list, quote};
use crate::read::quality::Meaning;
use crate::read::text::cell::{is_number, key, words};
use crate::read::text::sheet::Sheet;
use crate::read::{Measure, ReadError, ReadOptions};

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
        time_column(sheet).is_some_and(|time| {
            // Beside mere dates, a few links that come again are parallel links.
            let is_date = key(&sheet.names[time]) == "date";
            has_quality || repeats(sheet) > if is_date { 0.4 } else { 0.0 }
        })
    };
    // `--measure cost` for a quality beside other costs asks for the table as it stands.
    let has_measured_column = |measure| {
        columns(sheet, options).is_ok_and(|(_, value)| {
            measure != Measure::Cost || !is_quality(value) || sheet.other_columns().count() == 1
        })
    };
    let picks_columns = options.scenarios.len() > 1 && !has_channel;
    let is_guessed = || {
        (!picks_columns && options.measure.is_some_and(has_measured_column))
            || (options.scenarios.is_empty() && (is_radio_log || is_timed_log()))
    };
    options.scenario_column.is_some()
        || options.value_column.is_some()
        || (sheet.find(&["scenario"]).is_some() && sheet.names.len() > 3)
        || ((options.layout.is_none() || is_radio_log) && is_guessed())
}

/// Whether a name is that of a column of channels, or of one channel: `channel`, `ch11`, `pdr_ch11`.
pub(super) fn is_channel(name: &str) -> bool {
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

/// The measurements of one or more logs.
#[derive(Default)]
pub(crate) struct Logs<'a> {
    measurements: Measurements,
    /// Each scenario by the bare form of its name, since `Day` and `day` are one.
    scenarios: HashMap<String, u32>,
    /// The first file settles it.
    scale: Option<Scale<'a>>,
}

impl<'a> Logs<'a> {
    pub(crate) fn add(
        &mut self,
        sheet: &Sheet<'_>,
        options: &'a ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<(), ReadError> {
        let (scenario_column, value_column) = columns(sheet, options)?;
        let mark = sheet.decimal_mark(&[value_column], options, notes)?;
        let scale = match &mut self.scale {
            Some(scale) => scale,
            empty => {
                let (field, name) = (sheet.column(value_column), &sheet.names[value_column]);
                let guess = || {
                    (sheet.values(&[value_column], mark)).measure(
                        &field,
                        Meaning::of(name),
                        options,
                        notes,
                    )
                };
                let measure = options.measure.map_or_else(guess, Ok)?;
                empty.insert(Scale::new(measure, options, notes)?)
            }
        };
        if scenario_column.is_none() && time_column(sheet).is_some() {
            notes.push("took the rows for a log, and averaged each link over time; --scenario-column splits it, and --layout links keeps each row".to_owned());
        }
        let measurements = &mut self.measurements;
        measurements.are_channels =
            scenario_column.is_some_and(|column| is_channel(&sheet.names[column]));
        let mut blanks = 0;
        sheet.each(notes, |row| {
            let ends = measurements.ends(sheet.labels(row)?)?;
            let scenario = match scenario_column.map(|column| (column, unguard(row.cell(column)))) {
                Some((column, "")) => {
                    return Err(ReadError::new(format!("{} is empty", sheet.column(column))));
                }
                Some((_, name)) => name,
                None => &sheet.names[value_column],
            };
            let form = bare_form(scenario);
            let scenario = match self.scenarios.get(form.as_ref()) {
                Some(&known) => known,
                None => *self
                    .scenarios
                    .entry(form.into_owned())
                    .or_insert(measurements.scenario(scenario, options)?),
            };
            let fail = |cause| ReadError::new(format!("{}: {cause}", sheet.column(value_column)));
            let cell = row.cell(value_column);
            let cell = cell
                .strip_suffix('%')
                .filter(|_| matches!(scale.measure, Measure::Percent | Measure::Cost))
                .unwrap_or(cell);
            let tally = measurements.tally(ends, scenario)?;
            match mark.read(cell).map_err(fail)? {
                Some(value) => tally.add(scale.sample(value).map_err(fail)?),
                None if options.allows_gaps() => blanks += 1,
                None => {
                    return Err(fail(format!(
                        "{} is not a finite number; with --missing such rows count as not measured",
                        quote(cell)
                    )));
                }
            }
            Ok(())
        })?;
        if blanks > 0 {
            notes.push(format!(
                "took {} without a value as not measured",
                count(blanks, "row")
            ));
        }
        Ok(())
    }

    pub(crate) fn into_network(
        self,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Network, ReadError> {
        let scale = self
            .scale
            .ok_or_else(|| ReadError::new("there are no measurements"))?;
        let rule = self.measurements.rule(&scale, None, options)?;
        self.measurements
            .into_network(rule, |_| None, options, notes)
    }
}

/// The scenario column, if there is one, and the value column.
fn columns(sheet: &Sheet<'_>, options: &ReadOptions) -> Result<(Option<usize>, usize), ReadError> {
    let named = |name: &String| {
        sheet.find(&[name]).ok_or_else(|| {
            ReadError::new(format!(
                "no column is called {}; there are {}",
                quote(name),
                list(&sheet.names)
            ))
        })
    };
    let scenario = options
        .scenario_column
        .as_ref()
        .map(named)
        .transpose()?
        .or_else(|| sheet.find(&["scenario", "channel"]));
    let value = match &options.value_column {
        Some(name) => named(name)?,
        None => value_column(sheet, scenario, options).ok_or_else(|| {
            ReadError::new(format!(
                "--value-column must say which of {} holds the measurements, or --scenarios which are costs",
                list(&sheet.names)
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
    let time = time_column(sheet);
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
