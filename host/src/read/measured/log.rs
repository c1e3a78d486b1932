//! Long CSV: one directed measurement a row, with its scenario and its value.

use std::ops::ControlFlow;

use foldhash::HashMap;

use super::Measurements;
use super::ratio::Scale;
use crate::network::write::unguard;
use crate::read::assemble::bare_form;
use crate::read::error::{count, list, quote};
use crate::read::text::cell::key;
use crate::read::text::sheet::Sheet;
use crate::read::{DecimalMark, Measure, Missing, ReadError, ReadOptions};
use crate::{Decimal, Network};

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

/// Whether the table is a log. A column such as `channel` may as well be a cost, so it takes a radio figure beside it.
pub(crate) fn is_log(sheet: &Sheet<'_>, options: &ReadOptions) -> bool {
    let is_radio_log =
        sheet.find(&["channel"]).is_some() && sheet.find(&["pdr", "prr", "rssi", "lqi"]).is_some();
    options.scenario_column.is_some()
        || options.value_column.is_some()
        || options.measure.is_some()
        || (sheet.find(&["scenario"]).is_some() && sheet.names.len() > 3)
        || (is_radio_log && options.scenarios.is_empty())
}

/// Whether a column with this name holds a radio figure, of which more is better.
pub(crate) fn is_radio_figure(name: &str) -> bool {
    VALUE_NAMES.iter().any(|(known, measure)| {
        *known == key(name) && measure.is_some_and(|measure| measure != Measure::Cost)
    })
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
                let measure = options.measure.map_or_else(
                    || guess_measure(sheet, value_column, mark, options, notes),
                    Ok,
                )?;
                empty.insert(Scale::new(measure, options, notes)?)
            }
        };
        let measurements = &mut self.measurements;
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
                .filter(|_| scale.measure == Measure::Percent)
                .unwrap_or(cell);
            let tally = measurements.tally(ends, scenario)?;
            match mark.read(cell).map_err(fail)? {
                Some(value) => tally.add(scale.sample(value).map_err(fail)?),
                None if options
                    .missing
                    .is_some_and(|policy| policy != Missing::Error) =>
                {
                    blanks += 1
                }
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
    let value = options
        .value_column
        .as_ref()
        .map(named)
        .transpose()?
        .or_else(|| {
            let fitting = VALUE_NAMES
                .iter()
                .filter(|(_, measure)| measure.is_some() && *measure == options.measure);
            let names: Vec<_> = fitting.chain(&VALUE_NAMES).map(|(name, _)| *name).collect();
            let others: Vec<_> = (0..sheet.names.len())
                .filter(|&column| {
                    !sheet.ends.contains(&column)
                        && Some(column) != scenario
                        && !sheet.names[column].is_empty()
                })
                .collect();
            sheet.find(&names).or(if let [only] = others[..] {
                Some(only)
            } else {
                None
            })
        });
    let value = value.ok_or_else(|| {
        ReadError::new(format!(
            "--value-column must say which of {} holds the measurements",
            list(&sheet.names)
        ))
    })?;
    Ok((scenario, value))
}

/// What the column's name says that it measures, or else what its values suggest.
fn guess_measure(
    sheet: &Sheet<'_>,
    column: usize,
    mark: DecimalMark,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Measure, ReadError> {
    let (mut values, mut fractions) = (0, 0);
    let mut range: Option<(Decimal, Decimal)> = None;
    let mut has_percent_sign = sheet.names[column].contains('%');
    sheet.scan(|row| {
        has_percent_sign |= row.cell(column).ends_with('%');
        if let Ok(Some(value)) = mark.read(row.cell(column)) {
            values += 1;
            fractions += usize::from(Decimal::ZERO < value && value < 1.into());
            range = Some(range.map_or((value, value), |(low, high)| {
                (low.min(value), high.max(value))
            }));
        }
        ControlFlow::Continue(())
    });
    let lies_in = |from: i32, to: i32| {
        range.is_some_and(|(low, high)| low >= from.into() && high <= to.into())
    };
    let by_name = VALUE_NAMES
        .iter()
        .find(|(name, _)| *name == key(&sheet.names[column]))
        .and_then(|(_, measure)| *measure);
    let (measure, meaning) = match by_name {
        _ if has_percent_sign => (Measure::Percent, "delivery in percent"),
        Some(Measure::Cost) => (Measure::Cost, "costs, where lower is better"),
        Some(Measure::Ratio) => (Measure::Ratio, "delivery ratios"),
        Some(Measure::Rssi) => (Measure::Rssi, "RSSI in dBm"),
        Some(_) => (Measure::Lqi, "LQI"),
        None if options.ratio_table.is_some() => (Measure::Lqi, "values of the ratio table"),
        None if lies_in(0, 1) => (
            Measure::Ratio,
            "delivery ratios, as all lie between 0 and 1",
        ),
        None if lies_in(-150, -10) => (
            Measure::Rssi,
            "RSSI in dBm, as all lie between -150 and -10",
        ),
        None if 2 * fractions > values => {
            return Err(ReadError::new(format!(
                "most of {} lies between 0 and 1, but not all; give --measure cost, or mend the ratios",
                sheet.column(column)
            )));
        }
        None => (Measure::Cost, "costs, where lower is better"),
    };
    notes.push(format!(
        "read {} as {meaning} (--measure)",
        sheet.column(column)
    ));
    Ok(measure)
}
