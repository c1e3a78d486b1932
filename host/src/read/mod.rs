//! Reads networks, and the small tables that go with them. Start at [`ReadOptions`].

mod assemble;
mod choices;
mod details;
mod factors;
pub(crate) mod feed;
mod fit;
mod format;
mod graph;
mod input;
mod instance;
mod json;
mod links;
pub(crate) mod listed;
mod matrix;
mod measured;
mod nodes;
mod options;
mod oversize;
mod plain;
mod quality;
mod reader;
pub(crate) mod side_tables;
mod source;
mod table;
mod text;
pub(crate) mod time;
mod tree;
#[cfg(feature = "workbooks")]
mod workbook;

use std::path::Path;

pub use choices::{Cost, DecimalMark, Directions, Layout, Measure, Missing, OneWay, Trace, Zeros};
pub use feed::Feed;
pub use measured::RatioTable;
pub use measured::log::Log;
pub use nodes::{NodeRow, NodeTable};
pub use options::ReadOptions;
pub(crate) use table::{Row, Table};
pub use time::Time;
pub use tree::{tree, tree_from_bytes};

use self::input::Input;
use self::reader::Reader;
use self::source::Source;
pub(crate) use self::text::cell::is_total;
#[doc(hidden)]
pub use self::text::header::named_ends;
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
        self.network(self.sources(paths))
    }

    /// Reads a network from the contents of a file that messages call `name`.
    ///
    /// # Errors
    /// If the contents are malformed or ambiguous, or pass a limit.
    pub fn read_bytes(&self, name: &str, bytes: impl Into<Vec<u8>>) -> Result<Reading> {
        self.network([Ok(Source::new(name, bytes))].into_iter())
    }

    /// Parses timestamped logs or traces, which are pooled; `-` is standard input.
    ///
    /// # Errors
    /// As for [`read_files`](Self::read_files), and if the rows have no times.
    pub fn read_log(&self, paths: &[impl AsRef<Path>]) -> Result<Log> {
        self.log(self.sources(paths))
    }

    /// Parses a timestamped log from the contents of a file that messages call `name`.
    ///
    /// # Errors
    /// As for [`read_bytes`](Self::read_bytes), and if the rows have no times.
    pub fn read_log_bytes(&self, name: &str, bytes: impl Into<Vec<u8>>) -> Result<Log> {
        self.log([Ok(Source::new(name, bytes))].into_iter())
    }

    fn sources(&self, paths: &[impl AsRef<Path>]) -> impl Sources {
        paths.iter().map(|path| {
            let input = Input::open(path.as_ref())?;
            if paths.len() == 1 {
                oversize::refuse(&input, self)?;
            }
            Source::of(input)
        })
    }

    fn network(&self, sources: impl Sources) -> Result<Reading> {
        let (mut network, notes) = self.read(sources, Reader::into_network)?;
        network.provenance.notes.clone_from(&notes);
        Ok(Reading { network, notes })
    }

    fn log(&self, sources: impl Sources) -> Result<Log> {
        let options = Self {
            timed_for: self.timed_for.or(Some("backtest")),
            ..self.clone()
        };
        let (mut log, notes) = options.read(sources, Reader::into_log)?;
        log.notes = notes;
        Ok(log)
    }

    /// What `finish` makes of the files, and the notes.
    fn read<'a, T>(
        &'a self,
        sources: impl Sources,
        finish: fn(Reader<'a>, &mut Vec<Message>) -> Result<T>,
    ) -> Result<(T, Vec<Message>)> {
        self.check()?;
        let has_several_files = sources.len() > 1 || self.sheets.len() > 1;
        let mut reader = Reader::new(self, has_several_files);
        let mut notes = Vec::new();
        let mut only_file = None;
        for source in sources {
            let mut own_notes = Vec::new();
            for file in source?.texts(self, &mut own_notes)? {
                (reader.add(&file, &mut own_notes)).map_err(|error| error.in_file(&file.name))?;
                notes.extend(own_notes.drain(..).map(|note| match has_several_files {
                    true => message!("{}: {}", file.name, note),
                    false => note,
                }));
                only_file = (!has_several_files).then_some(file.name);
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

trait Sources: ExactSizeIterator<Item = Result<Source>> {}
impl<T: ExactSizeIterator<Item = Result<Source>>> Sources for T {}
