//! Logs and K7 traces: one directed measurement a row. They are parsed once, a batch at a time, and
//! any period of them then gives a network.

pub(crate) mod arrival;
pub(crate) mod bursts;
mod choice;
pub(crate) mod detect;
mod k7;
mod parser;
mod period;
pub(crate) mod readings;
mod split;
mod totals;

use std::sync::OnceLock;

use indexmap::IndexMap;

use self::arrival::Survey;
use self::choice::Choice;
use self::parser::{RowParser, Scenario};
use crate::diagnostic::message;
use crate::diagnostic::words::counted;
use crate::network::Labels;
use crate::read::assemble::bare_form;
use crate::read::format::Format;
use crate::read::sheet::{Sheet, Skipped};
use crate::read::time::Stamp;
use crate::read::{ReadOptions, Time, Trace, table};
use crate::{Decimal, Error, Message, Network, NetworkError, Result};

/// The rows of a timestamped log, for a [backtest](crate::Request::backtest); see [`ReadOptions::read_log`].
#[derive(Clone, Debug, Default)]
pub struct Log {
    options: ReadOptions,
    files: Vec<File>,
    labels: Labels,
    /// Each scenario's name by its bare form, since `Day` and `day` are one.
    names: IndexMap<String, String, foldhash::fast::RandomState>,
    /// The time and line of each one's earliest row.
    named_since: Vec<(Time, usize)>,
    pub(in crate::read) rows: Vec<Row>,
    /// The rows' places in the order of their times.
    by_time: OnceLock<Vec<u32>>,
    choice: Choice,
    /// If there is one, only the rows that it asks for are kept.
    pub(in crate::read) survey: Option<Survey>,
    /// The K7 rows about all neighbours at once.
    summaries: usize,
    /// What was assumed or skipped in parsing.
    pub(crate) notes: Vec<Message>,
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    parser: RowParser,
    /// The line of JSON above a K7 trace.
    preamble: Option<String>,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::read) struct Row {
    stamp: Stamp,
    ends: [u32; 2],
    /// A K7 channel, or a place among the names.
    scenario: Option<u32>,
    reading: Option<Decimal>,
    has_percent_sign: bool,
    /// The transmissions behind the reading.
    attempts: Option<u32>,
    file: u32,
    line: u32,
}

impl Log {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        Self {
            options: options.clone(),
            ..Self::default()
        }
    }

    /// Adds a file's rows.
    pub(in crate::read) fn add(
        &mut self,
        name: &str,
        sheet: &mut Sheet,
        format: Format,
        notes: &mut Vec<Message>,
    ) -> Result<()> {
        self.start(name, sheet, format, notes)?;
        let mut last = Vec::new();
        sheet.each(notes, |sheet, row| self.add_row(sheet, row, &mut last))?;
        notes.append(&mut last);
        sheet.table.finish(true, notes)
    }

    /// Settles a file's columns by its first rows.
    pub(in crate::read) fn start(
        &mut self,
        name: &str,
        sheet: &mut Sheet,
        format: Format,
        notes: &mut Vec<Message>,
    ) -> Result<()> {
        sheet.is_measured = true;
        let parser = RowParser::new(sheet, format, &self.options, notes)?;
        let (name, preamble) = (name.to_owned(), sheet.table.stated.preamble.clone());
        self.files.push(File {
            name,
            parser,
            preamble,
        });
        Ok(())
    }

    /// Adds the present batch of the file that was started last, and gives the faults of its bad rows.
    pub(in crate::read) fn add_batch(
        &mut self,
        sheet: &Sheet,
        notes: &mut Vec<Message>,
    ) -> Vec<Error> {
        let mut skipped = Skipped::default();
        let faults: Vec<_> = sheet
            .faults(&mut skipped, |row| self.add_row(sheet, row, notes))
            .collect();
        let name = &self.files[self.files.len() - 1].name;
        faults
            .into_iter()
            .map(|fault| fault.in_file(name))
            .collect()
    }

    fn add_row(
        &mut self,
        sheet: &Sheet,
        row: table::Row<'_>,
        notes: &mut Vec<Message>,
    ) -> Result<()> {
        let file = self.files.len() - 1;
        let parser = &mut self.files[file].parser;
        if sheet.table.open_line == Some(row.line) && parser.is_cut(sheet, row, notes) {
            return Ok(());
        }
        let Some(seen) = parser.parse(sheet, row)? else {
            self.summaries += 1;
            return Ok(());
        };
        let scenario = match seen.scenario {
            Scenario::Channel(channel) => channel.map(u32::from),
            Scenario::Named(name) => {
                let form = bare_form(name);
                let known = self.names.get_index_of(form.as_ref());
                let add = || self.names.insert_full(form.into_owned(), name.to_owned()).0;
                let (at, here) = (known.unwrap_or_else(add), (seen.stamp.time, row.line));
                self.named_since.resize(self.names.len(), here);
                self.named_since[at] = here.min(self.named_since[at]);
                Some(at as u32)
            }
        };
        if self.options.scenarios.is_empty() && self.options.time_option().is_none() {
            NetworkError::check(self.names.len(), Network::MAX_SCENARIOS, "scenarios")?;
        }
        let row = Row {
            stamp: seen.stamp,
            ends: [
                self.labels.add(seen.ends[0])?,
                self.labels.add(seen.ends[1])?,
            ],
            scenario,
            reading: seen.reading,
            has_percent_sign: seen.has_percent_sign,
            attempts: seen.attempts,
            file: file as u32,
            line: row.line as u32,
        };
        if self.choice.admits(&row, &self.options)
            && self.survey.as_mut().is_none_or(|survey| survey.needs(&row))
        {
            self.rows.try_reserve(1)?;
            self.rows.push(row);
            self.choice.prune(&mut self.rows, &self.options, false);
        }
        Ok(())
    }

    /// Ends the reading, and tells what was kept.
    pub(in crate::read) fn finish(&mut self, notes: &mut Vec<Message>) -> Result<()> {
        if self.summaries > 0 {
            let rows = counted(self.summaries, "row");
            notes.push(message!(
                "skipped {rows} about all neighbours at once, with an empty src or dst"
            ));
        }
        self.choice.prune(&mut self.rows, &self.options, true);
        notes.extend(self.check_choice()?);
        k7::add_silent(self, notes)
    }

    /// What was read, for the sentence that opens a report.
    pub(crate) fn description(&self) -> String {
        let RowParser {
            ends: [source, target],
            value,
            ..
        } = &self.files[0].parser;
        let format = if self.is_k7() {
            Format::K7
        } else {
            Format::Log
        };
        format!(
            "{format} of {} from {} to {}",
            value.title, source.title, target.title
        )
    }

    fn is_k7(&self) -> bool {
        self.files[0].parser.k7_measure.is_some()
    }

    /// What the options or a K7 trace say that these rows are.
    fn trace<'r>(&self, mut rows: impl Iterator<Item = &'r Row>) -> Option<Trace> {
        let of_k7 = || {
            if rows.any(|row| row.scenario.is_some()) {
                Trace::Bursts
            } else {
                Trace::Reports
            }
        };
        self.options.trace.or(self.is_k7().then(of_k7))
    }

    /// The first time and the last.
    pub(crate) fn span(&self) -> [Time; 2] {
        [self.times().min(), self.times().max()].map(Option::unwrap_or_default)
    }

    pub(crate) fn has_windows(&self) -> bool {
        self.options.window.is_some()
    }

    /// The time of each row, in the order of the files.
    pub(crate) fn times(&self) -> impl Iterator<Item = Time> + Clone {
        self.rows.iter().map(|row| row.stamp.time)
    }
}
