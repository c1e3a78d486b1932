//! Turns the rows of a log or a K7 trace into observations, one at a time.

use super::detect::{self, is_channel};
use crate::diagnostic::message;
use crate::diagnostic::words::quote;
use crate::read::format::Format;
use crate::read::quality::Marks;
use crate::read::sheet::Sheet;
use crate::read::table::Row;
use crate::read::table::cell::{Numbers, flag, is_missing, is_number, key, no_value};
use crate::read::time::Stamp;
use crate::read::{Measure, ReadOptions, feed};
use crate::{Decimal, Error, Message, Result};

/// What one row says of one direction of a link.
pub(super) struct Observation<'r> {
    /// The default, unless it is a K7 trace or the options ask for times.
    pub(super) stamp: Stamp,
    /// The sender and the receiver.
    pub(super) ends: [&'r str; 2],
    pub(super) scenario: Scenario<'r>,
    /// As written; a [`Scale`](crate::read::measured::ratio::Scale) says what it delivers.
    pub(super) reading: Option<Decimal>,
    pub(super) has_percent_sign: bool,
    pub(super) attempts: Option<u32>,
}

pub(super) enum Scenario<'r> {
    /// A K7 row's channel, if it has one.
    Channel(Option<u16>),
    /// From the scenario column, or without one the name of the value column.
    Named(&'r str),
}

/// A column, and what messages call it.
#[derive(Clone, Debug)]
pub(super) struct Column {
    at: usize,
    pub(super) name: String,
    pub(super) title: String,
}

#[derive(Clone, Debug)]
pub(super) struct RowParser {
    pub(super) ends: [Column; 2],
    pub(super) time: Option<Column>,
    pub(super) scenario: Option<Column>,
    pub(super) value: Column,
    attempts: Option<usize>,
    /// Whether a value is how many of those were acknowledged.
    pub(super) has_counts: bool,
    numbers: Numbers,
    /// Whether the values say yes or no of single packets.
    has_flags: bool,
    /// The fewest cells of the first rows.
    width: usize,
    pub(super) marks: Marks,
    /// A K7 trace's columns say what it measures.
    pub(super) k7_measure: Option<Measure>,
    reads_time: bool,
    allows_gaps: bool,
}

impl RowParser {
    pub(super) fn new(
        sheet: &Sheet,
        format: Format,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Self> {
        let attempts = sheet.find(&["tx_count", "attempts", "sent"]);
        let takes_counts =
            options.timed_for == Some(feed::COMMAND) && options.value_column.is_none();
        let acknowledged = (sheet.find(&["acknowledged", "acked", "acks"]))
            .filter(|_| takes_counts && attempts.is_some() && format != Format::K7);
        let (scenario, time) = (
            detect::scenario_column(sheet, options)?,
            detect::clock(sheet, options),
        );
        let k7 = (format == Format::K7)
            .then(|| detect::k7_value(sheet, options))
            .transpose()?;
        let value = k7
            .map(|(_, value)| value)
            .or(acknowledged)
            .map_or_else(|| detect::value_column(sheet, options), Ok)?;
        let reads_time = k7.is_some() || options.time_option().is_some();
        if reads_time {
            detect::check_times(sheet, time, options.time_option().unwrap_or("a K7 trace"))?;
        }
        let column = |at: usize| Column {
            at,
            name: sheet.names[at].clone(),
            title: sheet.column(at),
        };
        Ok(Self {
            ends: sheet.ends.map(column),
            time: time.map(column),
            scenario: scenario.map(column),
            value: column(value),
            attempts,
            has_counts: acknowledged.is_some(),
            numbers: sheet.numbers(&[value], options, notes),
            has_flags: 2 * sheet
                .sample()
                .filter(|row| flag(row.cell(value)).is_some())
                .count()
                > sheet.sample().count(),
            width: sheet.sample().map(|row| row.width).min().unwrap_or(0),
            marks: Marks::of(&sheet.names[value], options),
            k7_measure: k7.map(|(measure, _)| measure),
            reads_time,
            allows_gaps: options.allows_gaps(),
        })
    }

    pub(super) fn has_channels(&self) -> bool {
        (self.scenario.as_ref()).is_some_and(|column| is_channel(&column.name))
    }

    /// `None` for a K7 row about all neighbours at once.
    pub(super) fn parse<'r>(
        &'r mut self,
        sheet: &Sheet,
        row: Row<'r>,
    ) -> Result<Option<Observation<'r>>> {
        row.check()?;
        if self.k7_measure.is_some() && sheet.ends.iter().any(|&end| row.cell(end).is_empty()) {
            return Ok(None);
        }
        let ends = sheet.labels(row)?;
        let time = self.time.as_ref().filter(|_| self.reads_time);
        let stamp = time
            .map(|column| stamp(column, row.cell(column.at)))
            .transpose()?;
        let (reading, has_percent_sign) = self.reading(row)?;
        let whole = |at: usize| {
            { self.numbers }
                .read(row.cell(at), row.type_of(at))
                .ok()??
                .to_i64()
        };
        let scenario = match &self.scenario {
            None if self.k7_measure.is_some() => Scenario::Channel(None),
            None => Scenario::Named(&self.value.name),
            Some(Column { at, title, .. }) => match (row.cell(*at), self.k7_measure) {
                ("", None) => return Err(Error::malformed(format!("{title} is empty"))),
                (name, None) => Scenario::Named(name),
                (cell, Some(_)) if is_missing(cell) => Scenario::Channel(None),
                (cell, Some(_)) => {
                    let fault =
                        || Error::malformed(format!("{title}: {} is not a channel", quote(cell)));
                    Scenario::Channel(Some(
                        whole(*at)
                            .and_then(|it| it.try_into().ok())
                            .ok_or_else(fault)?,
                    ))
                }
            },
        };
        let attempts = self.attempts.and_then(|at| whole(at)?.try_into().ok());
        Ok(Some(Observation {
            stamp: stamp.unwrap_or_default(),
            ends,
            scenario,
            reading,
            has_percent_sign,
            attempts,
        }))
    }

    /// The value, and whether a `%` follows it. A single packet's yes or no is a ratio of 1 or 0.
    fn reading(&mut self, row: Row<'_>) -> Result<(Option<Decimal>, bool)> {
        let Column { at, title, .. } = &self.value;
        let (cell, number) = (row.cell(*at), row.cell(*at).strip_suffix('%'));
        let reading = match self.has_flags.then(|| flag(cell)).flatten() {
            Some(has_arrived) => Some(i32::from(has_arrived).into()),
            None => (self.numbers.read(number.unwrap_or(cell), row.type_of(*at)))
                .map_err(|error| error.within(title))?,
        };
        // Over time a link may be dead and come back, so that mark is a reading.
        let reading = reading.filter(|&it| !self.marks.include(it) || it == Marks::DEAD_ETX.into());
        match (reading, self.k7_measure) {
            // Where nothing arrived there is no signal strength.
            (Some(_), _) | (_, Some(Measure::Rssi)) => Ok((reading, number.is_some())),
            (None, None) if self.allows_gaps => Ok((None, false)),
            (None, None) => Err(Error::malformed(no_value(title, cell))
                .advise("with `missing` such rows count as not measured")),
            (None, Some(_)) => Err(Error::malformed(format!(
                "{title}: {} is not a delivery ratio",
                quote(cell)
            ))),
        }
    }

    /// Whether a last line without a line end is half-written: it has fewer cells than the others,
    /// or its last one is only the start of a value. Notes that, or the doubt that remains.
    pub(super) fn is_cut(&self, sheet: &Sheet, row: Row<'_>, notes: &mut Vec<Message>) -> bool {
        let (column, is_text) = (
            row.width.saturating_sub(1),
            sheet.table.delimiter().is_some(),
        );
        let (cell, is_value) = (row.cell(column), column == self.value.at);
        let above = sheet.sample().find(|other| other.line < row.line);
        let above = above.map_or("", |other| other.cell(column));
        let is_half = match &self.time {
            _ if cell.is_empty() => is_value || !above.is_empty(),
            Some(time) if time.at == column => {
                Stamp::parse(above).is_ok()
                    && (Stamp::parse(cell).is_err() || cell.len() < above.len())
            }
            _ => {
                is_value
                    && cell.ends_with(['.', ',', '-', '+', 'e', 'E'])
                    && is_number(&format!("{cell}0"))
            }
        };
        let is_cut = row.check().is_err() || (is_text && (row.width < self.width || is_half));
        if is_cut {
            notes.push(message!(
                "skipped the last line, {}, which is half-written",
                row.line
            ));
        } else if is_text && is_value && self.time.is_some() {
            notes.push("took the last value for complete, though no line end follows it".into());
        }
        is_cut
    }
}

fn stamp(column: &Column, cell: &str) -> Result<Stamp> {
    // 20180111, or a spreadsheet's count of days, would pass for seconds.
    match cell.len() < 10
        && column.name.len() == 4
        && key(&column.name) == "date"
        && is_number(cell)
    {
        true => Err(Error::malformed(format!(
            "{} is not a date such as 2018-01-11",
            quote(cell)
        ))),
        false => Stamp::parse(cell),
    }
    .map_err(|error| error.within(&column.title))
}
