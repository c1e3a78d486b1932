//! Reads networks, and the small tables that go with them. Start at [`ReadOptions`].

mod assemble;
mod details;
mod error;
mod format;
mod graph;
mod input;
mod instance;
mod json;
mod links;
mod matrix;
mod measured;
mod nodes;
mod options;
mod oversize;
mod plain;
mod quality;
mod reader;
mod source;
mod table;
mod text;
mod tree;
mod workbook;

use std::path::Path;

pub use error::ReadError;
pub use measured::RatioTable;
pub use nodes::{NodeRow, NodeTable};
pub use options::{
    DecimalMark, Directions, Layout, Measure, Missing, OneWay, ReadOptions, Trace, Zeros,
};
pub use table::{Row, Table};
pub use tree::{TreeLink, tree, tree_from_bytes};

use self::input::Input;
use self::reader::Reader;
use self::source::Source;
pub(crate) use self::text::cell::is_total;
use crate::Network;
use crate::printable::printable;

/// A network, and what was assumed or dropped on the way to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The network.
    pub network: Network,
    /// One line each, safe to print on a terminal. Every plan for the network repeats them.
    pub notes: Vec<String>,
}

impl ReadOptions {
    /// Reads one network; `-` is standard input.
    ///
    /// Several files must be of one format: snapshots or matrices, which give a scenario each, or
    /// logs or traces, which are pooled.
    ///
    /// # Errors
    /// If a file cannot be read, is malformed or ambiguous, or passes a limit.
    pub fn read_files(&self, paths: &[impl AsRef<Path>]) -> Result<Reading, ReadError> {
        self.read(paths.iter().map(|path| {
            let input = Input::open(path.as_ref())?;
            if paths.len() == 1 {
                oversize::refuse(&input, self)?;
            }
            Source::of(input)
        }))
    }

    /// Reads a network from the contents of a file that messages call `name`.
    ///
    /// # Errors
    /// If the contents are malformed or ambiguous, or pass a limit.
    pub fn read_bytes(&self, name: &str, bytes: impl Into<Vec<u8>>) -> Result<Reading, ReadError> {
        self.read(
            [Ok(Source {
                name: name.to_owned(),
                bytes: bytes.into(),
            })]
            .into_iter(),
        )
    }

    fn read(
        &self,
        sources: impl ExactSizeIterator<Item = Result<Source, ReadError>>,
    ) -> Result<Reading, ReadError> {
        let has_several_files = sources.len() > 1 || self.sheets.len() > 1;
        let mut reader = Reader::new(self, has_several_files);
        let mut notes = Vec::new();
        let mut only_file = None;
        for source in sources {
            let mut own_notes = Vec::new();
            for file in source?.texts(self, &mut own_notes)? {
                (reader.add(&file, &mut own_notes)).map_err(|error| error.in_file(&file.name))?;
                notes.extend(own_notes.drain(..).map(|note| match has_several_files {
                    true => format!("{}: {note}", file.name),
                    false => note,
                }));
                only_file = (!has_several_files).then_some(file.name);
            }
        }
        let mut network = reader
            .finish(&mut notes)
            .map_err(|error| match &only_file {
                Some(name) => error.in_file(name),
                None => error,
            })?;
        let notes: Vec<_> = notes.iter().map(|note| printable(note).into()).collect();
        network.provenance.notes.clone_from(&notes);
        Ok(Reading { network, notes })
    }
}
