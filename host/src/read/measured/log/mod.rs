//! Logs and K7 traces: one directed measurement a row. They are parsed once, and any period of
//! them then gives a network.

mod arrival;
pub(crate) mod bursts;
pub(crate) mod detect;
mod k7;
mod parser;
mod period;
pub(crate) mod readings;
mod split;
pub(crate) mod tail;
mod totals;

use std::time::Duration;

use indexmap::IndexMap;

use self::parser::{RowParser, Scenario};
use crate::diagnostic::words::counted;
use crate::diagnostic::{message, option};
use crate::network::Labels;
use crate::read::assemble::bare_form;
use crate::read::format::Format;
use crate::read::text::sheet::Sheet;
use crate::read::time::Stamp;
use crate::read::{ReadOptions, Time};
use crate::{Decimal, Error, Message, Network, NetworkError, Result};

const DECADE: Duration = Duration::from_secs(3652 * 86_400);

/// The rows of a timestamped log, for a [backtest](crate::Request::backtest); see [`ReadOptions::read_log`].
#[derive(Clone, Debug)]
pub struct Log {
    options: ReadOptions,
    files: Vec<File>,
    labels: Labels,
    /// Each scenario's name by its bare form, since `Day` and `day` are one.
    names: IndexMap<String, String, foldhash::fast::RandomState>,
    rows: Vec<Row>,
    /// What was assumed or skipped in parsing.
    pub(crate) notes: Vec<Message>,
    /// Whether a half-written last line was skipped.
    pub(crate) has_cut_line: bool,
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    parser: RowParser,
}

#[derive(Clone, Copy, Debug)]
struct Row {
    stamp: Stamp,
    ends: [u32; 2],
    /// A K7 channel, or a place among the names.
    scenario: Option<u32>,
    reading: Option<Decimal>,
    has_percent_sign: bool,
    attempts: Option<u32>,
    file: u32,
    line: u32,
}

impl Log {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        Self {
            options: options.clone(),
            files: Vec::new(),
            labels: Labels::default(),
            names: IndexMap::default(),
            rows: Vec::new(),
            notes: Vec::new(),
            has_cut_line: false,
        }
    }

    /// Adds a file's rows.
    pub(in crate::read) fn add(
        &mut self,
        name: &str,
        sheet: &Sheet<'_>,
        format: Format,
        notes: &mut Vec<Message>,
    ) -> Result<()> {
        let parser = RowParser::new(sheet, format, &self.options, notes)?;
        let keeps_every_name =
            self.options.scenarios.is_empty() && self.options.time_option().is_none();
        let mut summaries = 0;
        sheet.each(notes, |row| {
            let Some(seen) = parser.parse(row)? else {
                summaries += 1;
                return Ok(());
            };
            let scenario = match seen.scenario {
                Scenario::Channel(channel) => channel.map(u32::from),
                Scenario::Named(name) => {
                    let form = bare_form(name);
                    let known = self.names.get_index_of(form.as_ref());
                    let add = || self.names.insert_full(form.into_owned(), name.to_owned()).0;
                    Some(known.unwrap_or_else(add) as u32)
                }
            };
            if keeps_every_name {
                NetworkError::check(self.names.len(), Network::MAX_SCENARIOS, "scenarios")?;
            }
            self.rows.push(Row {
                stamp: seen.stamp.unwrap_or_default(),
                ends: [
                    self.labels.add(seen.ends[0])?,
                    self.labels.add(seen.ends[1])?,
                ],
                scenario,
                reading: seen.reading,
                has_percent_sign: seen.has_percent_sign,
                attempts: seen.attempts,
                file: self.files.len() as u32,
                line: row.line as u32,
            });
            Ok(())
        })?;
        if summaries > 0 {
            let rows = counted(summaries, "row");
            notes.push(message!(
                "skipped {rows} about all neighbours at once, with an empty src or dst"
            ));
        }
        let name = name.to_owned();
        self.files.push(File { name, parser });
        Ok(())
    }

    /// Keeps the rows that `--from`, `--until` and `--last` choose.
    pub(crate) fn keep_chosen(&mut self, notes: &mut Vec<Message>) -> Result<()> {
        let ReadOptions {
            from, until, last, ..
        } = self.options;
        let (all, Some([first, latest])) = (self.rows.len(), span(self.times())) else {
            return Err(Error::malformed("there are no measurements"));
        };
        if (from, until, last) == (None, None, None) {
            return Ok(());
        }
        // Such a start would keep every row. A log that counts from its own start may well mean it.
        let is_far_before = |from: &Time| first.since(*from) > DECADE;
        if let Some(digits) = from.filter(is_far_before).and_then(Time::as_date_in_digits) {
            return Err(Error::options(message!(
                "{} takes {digits} for Unix seconds, and the log begins at {first}; write a date as 2018-01-11",
                option("from")
            )));
        }
        self.rows.retain(|row| {
            let time = row.stamp.time;
            from.is_none_or(|from| from <= time) && until.is_none_or(|until| time < until)
        });
        if let Some((last, end)) = last.zip(self.times().max()) {
            self.rows.retain(|row| end.since(row.stamp.time) < last);
        }
        let [start, end] = span(self.times()).ok_or_else(|| {
            Error::options(message!(
                "no row lies between {} and {}; the log runs from {first} to {latest}",
                option("from"),
                option("until")
            ))
        })?;
        let kept = self.rows.len();
        notes.push(message!(
            "kept {kept} of {}, from {start} to {end}",
            counted(all, "row")
        ));
        Ok(())
    }

    /// The first time and the last.
    pub(crate) fn span(&self) -> [Time; 2] {
        span(self.times()).unwrap_or_default()
    }

    pub(crate) fn has_windows(&self) -> bool {
        self.options.window.is_some()
    }

    /// The time of each row, in the order of the files.
    pub(crate) fn times(&self) -> impl Iterator<Item = Time> + Clone {
        self.rows.iter().map(|row| row.stamp.time)
    }
}

/// The first and the last of some times.
fn span(times: impl Iterator<Item = Time> + Clone) -> Option<[Time; 2]> {
    Some([times.clone().min()?, times.max()?])
}
