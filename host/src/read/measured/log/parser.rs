//! Turns the rows of a log or a K7 trace into observations, one at a time.

use super::detect::{self, is_channel};
use crate::diagnostic::message;
use crate::diagnostic::words::quote;
use crate::network::write::unguard;
use crate::read::format::Format;
use crate::read::text::cell::{is_number, key};
use crate::read::text::records::Record;
use crate::read::text::sheet::Sheet;
use crate::read::time::Stamp;
use crate::read::{DecimalMark, Measure, ReadOptions, feed};
use crate::{Decimal, Error, Message, Result};

/// What one row says of one direction of a link.
#[derive(Debug)]
pub(crate) struct Observation<'r> {
    /// `None` unless it is a K7 trace or the options ask for times.
    pub(crate) stamp: Option<Stamp>,
    /// The sender and the receiver.
    pub(crate) ends: [&'r str; 2],
    pub(crate) scenario: Scenario<'r>,
    /// As written; a [`Scale`](crate::read::measured::ratio::Scale) says what it delivers.
    pub(crate) reading: Option<Decimal>,
    pub(crate) has_percent_sign: bool,
    /// The transmissions behind the reading.
    pub(crate) attempts: Option<u32>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Scenario<'r> {
    /// A K7 row's channel, if it has one.
    Channel(Option<u16>),
    /// From the scenario column, or without one the name of the value column.
    Named(&'r str),
}

/// A column, and what messages call it.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub(crate) at: usize,
    pub(crate) name: String,
    pub(crate) title: String,
}

impl Column {
    pub(crate) fn error(&self, cause: impl Into<Message>) -> Error {
        Error::malformed(message!("{}: {}", self.title, cause.into()))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct RowParser {
    ends: [Column; 2],
    pub(crate) time: Option<Column>,
    pub(crate) scenario: Option<Column>,
    pub(crate) value: Column,
    attempts: Option<usize>,
    /// Whether a value is how many of those were acknowledged.
    pub(crate) has_counts: bool,
    mark: DecimalMark,
    /// A K7 trace's columns say what it measures.
    pub(crate) k7_measure: Option<Measure>,
    reads_time: bool,
    allows_gaps: bool,
}

impl RowParser {
    pub(super) fn new(
        sheet: &Sheet<'_>,
        format: Format,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Self> {
        let attempts = sheet.find(&["tx_count", "attempts", "sent"]);
        let takes_counts =
            options.timed_for == Some(feed::COMMAND) && options.value_column.is_none();
        let acknowledged = (sheet.find(&["acknowledged", "acked", "acks"]))
            .filter(|_| takes_counts && attempts.is_some() && format != Format::K7);
        let (k7_measure, time, (scenario, value)) = if format == Format::K7 {
            let (measure, value) = detect::k7_value(sheet, options)?;
            (
                Some(measure),
                sheet.find(&["datetime"]),
                (sheet.find(&["channel"]), value),
            )
        } else if let Some(acknowledged) = acknowledged {
            let scenario = detect::scenario_column(sheet, options)?;
            (
                None,
                detect::clock(sheet, options),
                (scenario, acknowledged),
            )
        } else {
            (
                None,
                detect::clock(sheet, options),
                detect::columns(sheet, options)?,
            )
        };
        if let (Some(option), None) = (options.time_option(), time) {
            return Err(Error::options(message!(
                "{} needs a column of times, such as one called time or timestamp",
                Message::from(option)
            )));
        }
        if let Some(option) = options
            .time_option()
            .filter(|_| detect::has_split_times(sheet))
        {
            return Err(Error::options(message!(
                "{} needs the date and the time of day in one column, as in 2018-01-11T16:32:22",
                Message::from(option)
            )));
        }
        let reads_time = k7_measure.is_some() || options.time_option().is_some();
        if let Some(time) = time.filter(|&at| reads_time && detect::has_serial_days(sheet, at)) {
            return Err(Error::malformed(message!(
                "{} may count days, as a spreadsheet does; write times as 2018-01-11T16:32:22, or call the column unixtime if they are seconds",
                sheet.column(time)
            )));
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
            mark: sheet.decimal_mark(&[value], options, notes)?,
            k7_measure,
            reads_time,
            allows_gaps: options.allows_gaps(),
        })
    }

    pub(crate) fn has_channels(&self) -> bool {
        (self.scenario.as_ref()).is_some_and(|column| is_channel(&column.name))
    }

    /// `None` for a K7 row about all neighbours at once.
    pub(crate) fn parse<'r>(&'r self, row: &'r Record<'_>) -> Result<Option<Observation<'r>>> {
        match self.ends.iter().find(|end| row.cell(end.at).is_empty()) {
            Some(_) if self.k7_measure.is_some() => return Ok(None),
            Some(Column { title, .. }) => {
                return Err(Error::malformed(message!(
                    "{title} is empty, but a link needs two ends"
                )));
            }
            None => {}
        }
        let time = self.time.as_ref().filter(|_| self.reads_time);
        let stamp = time
            .map(|column| stamp(column, row.cell(column.at)))
            .transpose()?;
        let scenario = self.scenario(row)?;
        let cell = row.cell(self.value.at);
        let number = cell.strip_suffix('%');
        let reading = self.mark.read(number.unwrap_or(cell));
        let reading = reading.map_err(|cause| self.value.error(cause))?;
        let lacking = match self.k7_measure {
            // Where nothing arrived there is no signal strength.
            Some(Measure::Rssi) => None,
            Some(_) => Some("a delivery ratio"),
            None if self.allows_gaps => None,
            None => Some("a finite number; with `missing` such rows count as not measured"),
        };
        if let (None, Some(expected)) = (reading, lacking) {
            return Err(self.value.error(message!(
                "{} is not {}",
                quote(cell),
                Message::from(expected)
            )));
        }
        Ok(Some(Observation {
            stamp,
            ends: self.ends.each_ref().map(|end| unguard(row.cell(end.at))),
            scenario,
            reading,
            has_percent_sign: number.is_some(),
            attempts: (self.attempts).and_then(|at| {
                self.mark
                    .read(row.cell(at))
                    .ok()??
                    .to_i64()?
                    .try_into()
                    .ok()
            }),
        }))
    }

    fn scenario<'r>(&'r self, row: &'r Record<'_>) -> Result<Scenario<'r>> {
        let Some(column) = &self.scenario else {
            return Ok(Scenario::Named(&self.value.name));
        };
        let cell = row.cell(column.at);
        if self.k7_measure.is_none() {
            return match unguard(cell) {
                "" => Err(Error::malformed(message!("{} is empty", column.title))),
                name => Ok(Scenario::Named(name)),
            };
        }
        let channel = |number: Decimal| {
            let channel = number.to_i64().and_then(|number| number.try_into().ok());
            channel.ok_or_else(|| format!("{} is not a channel", quote(cell)))
        };
        let channel = self
            .mark
            .read(cell)
            .and_then(|number| number.map(channel).transpose());
        Ok(Scenario::Channel(
            channel.map_err(|cause| column.error(cause))?,
        ))
    }
}

fn stamp(column: &Column, cell: &str) -> Result<Stamp> {
    // 20180111, or a spreadsheet's count of days, would pass for seconds.
    if cell.len() < 10 && is_number(cell) && key(&column.name) == "date" {
        return Err(column.error(format!("{} is not a date such as 2018-01-11", quote(cell))));
    }
    Stamp::parse(cell).map_err(|cause| column.error(cause))
}
