//! Reads networks, and the small tables that go with them. Start at [`ReadOptions`].

mod assemble;
mod beside;
mod choices;
mod details;
mod factors;
pub(crate) mod feed;
mod fit;
mod foreign;
mod format;
mod graph;
mod instance;
mod json;
mod links;
mod matrix;
mod measured;
mod options;
mod plain;
mod quality;
mod reader;
mod sheet;
pub(crate) mod side;
mod source;
mod table;
mod text;
pub(crate) mod time;

use std::path::Path;

pub use choices::{Cost, DecimalMark, Directions, Layout, Measure, Missing, OneWay, Trace, Zeros};
pub use feed::Feed;
pub use measured::RatioTable;
pub use measured::log::Log;
pub use options::ReadOptions;
pub use side::nodes::{NodeRow, NodeTable};
pub use side::tree::{tree, tree_from_bytes};
pub use time::Time;

use self::format::{Found, identify};
pub(crate) use self::measured::perfect_cost_among;
pub(crate) use self::options::find_scenario;
use self::reader::Reader;
use self::source::Body;
pub(crate) use self::source::Input;
#[doc(hidden)]
pub use self::{
    sheet::header::named_ends,
    table::frame::{Column, Columns, Listed},
};
use crate::diagnostic::message;
use crate::{Error, Message, Network, Result};

/// Reading fails with the library's one error type.
pub type ReadError = Error;

/// A network, and what was assumed or dropped on the way to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The network.
    pub network: Network,
    /// One line each, safe to print on a terminal. Every plan for the network repeats them.
    pub notes: Vec<Message>,
}

impl ReadOptions {
    /// Reads one network; `-` is standard input.
    ///
    /// Several files must be of one format: snapshots or matrices, which give a scenario each, or
    /// logs or traces, which are pooled.
    ///
    /// # Errors
    /// If a file cannot be read, is malformed or ambiguous, or passes a limit.
    pub fn read_files(&self, paths: &[impl AsRef<Path>]) -> Result<Reading> {
        self.network(Input::paths(paths))
    }

    /// Reads a network from the contents of a file that messages call `name`.
    ///
    /// # Errors
    /// If the contents are malformed or ambiguous, or pass a limit.
    pub fn read_bytes(&self, name: &str, bytes: impl Into<Vec<u8>>) -> Result<Reading> {
        self.network(vec![Input::Bytes(name, bytes.into())])
    }

    /// Parses timestamped logs or traces, which are pooled; `-` is standard input.
    ///
    /// # Errors
    /// As for [`read_files`](Self::read_files), and if the rows have no times.
    pub fn read_log(&self, paths: &[impl AsRef<Path>]) -> Result<Log> {
        self.log(Input::paths(paths))
    }

    /// Parses a timestamped log from the contents of a file that messages call `name`.
    ///
    /// # Errors
    /// As for [`read_bytes`](Self::read_bytes), and if the rows have no times.
    pub fn read_log_bytes(&self, name: &str, bytes: impl Into<Vec<u8>>) -> Result<Log> {
        self.log(vec![Input::Bytes(name, bytes.into())])
    }

    pub(crate) fn network(&self, inputs: Vec<Input<'_>>) -> Result<Reading> {
        let (mut network, notes) = (self.with_budgets_read()).read(inputs, Reader::into_network)?;
        network.provenance.notes.clone_from(&notes);
        Ok(Reading { network, notes })
    }

    pub(crate) fn log(&self, inputs: Vec<Input<'_>>) -> Result<Log> {
        let options = Self {
            timed_for: self.timed_for.or(Some("backtest")),
            ..self.clone()
        };
        let (mut log, notes) = options.read(inputs, Reader::into_log)?;
        log.notes = notes;
        Ok(log)
    }

    /// What `finish` makes of the files, and the notes.
    fn read<'a, T>(
        &'a self,
        inputs: Vec<Input<'_>>,
        finish: fn(Reader<'a>, &mut Vec<Message>) -> Result<T>,
    ) -> Result<(T, Vec<Message>)> {
        self.check()?;
        let has_several_files = inputs.len() > 1 || self.sheets.len() > 1;
        let mut reader = Reader::new(self, has_several_files);
        let mut notes = Vec::new();
        let mut only_file = None;
        for input in inputs {
            let mut own_notes = Vec::new();
            for source in input.open(self, &mut own_notes)? {
                let name = source.name.clone();
                (reader.add(source, &mut own_notes)).map_err(|error| error.in_file(&name))?;
                notes.extend(own_notes.drain(..).map(|note| match has_several_files {
                    true => message!("{name}: {}", note),
                    false => note,
                }));
                only_file = (!has_several_files).then_some(name);
            }
        }
        let result = finish(reader, &mut notes).map_err(|error| match &only_file {
            Some(name) => error.in_file(name),
            None => error,
        })?;
        notes.extend_from_slice(self.ratio_table_notes());
        Ok((result, notes))
    }
}

impl Listed {
    /// The place of the column that labels the rows, if they are read as points.
    ///
    /// # Errors
    /// If the coordinates are in doubt.
    pub fn point_labels(&self) -> Result<Option<usize>> {
        matrix::points::label_column(self.table()?)
    }

    /// The places of the columns that a table's reader takes for the ends, unless it is a matrix,
    /// which one that `has_links` is not. They come with the note that tells of the guess.
    ///
    /// # Errors
    /// If it is neither, or the ends are in doubt.
    pub fn guess_ends(&self, has_links: bool) -> Result<Option<([usize; 2], Message)>> {
        let options = ReadOptions {
            layout: has_links.then_some(Layout::Links),
            ..ReadOptions::new()
        };
        Ok(
            match identify(Body::Table(self.table()?), &options, &mut Vec::new())? {
                (_, Found::Sheet(sheet)) => Some((sheet.ends, sheet.guess_note())),
                _ => None,
            },
        )
    }
}
