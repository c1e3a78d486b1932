//! Reads networks, and the small tables that go with them. Start at [`ReadOptions`].

mod assemble;
mod error;
mod graph;
mod json;
mod measured;
mod options;
mod oversize;
mod plain;
mod source;
mod table;
mod text;
mod tree;

use std::fmt;
use std::path::Path;

pub use error::ReadError;
pub use measured::RatioTable;
pub use options::{DecimalMark, Directions, Measure, Missing, OneWay, ReadOptions};
pub use table::{Row, Table};
pub use tree::{TreeLink, tree, tree_from_bytes};

use self::graph::{graphml, node_link};
use self::measured::{k7, log, snapshot};
use self::source::Source;
use self::text::sheet::Sheet;
use crate::Network;
use crate::printable::printable;

/// A network, and what was assumed or dropped on the way to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The network.
    pub network: Network,
    /// One line each, safe to print on a terminal.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Plain,
    Log,
    K7,
    GraphMl,
    NodeLink,
    Meshviewer,
    NetJson,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Plain => "a table of links and costs",
            Self::Log => "a log of measurements",
            Self::K7 => "a K7 trace",
            Self::GraphMl => "a GraphML graph",
            Self::NodeLink => "a node-link graph",
            Self::Meshviewer => "a meshviewer snapshot",
            Self::NetJson => "a NetJSON snapshot",
        })
    }
}

impl ReadOptions {
    /// Reads one network; `-` is standard input.
    ///
    /// Several files must be of one format: snapshots, which give a scenario each, or logs or
    /// traces, which are pooled.
    ///
    /// # Errors
    /// If a file cannot be read, is malformed or ambiguous, or passes a limit.
    pub fn read_files(&self, paths: &[impl AsRef<Path>]) -> Result<Reading, ReadError> {
        if let [path] = paths {
            oversize::refuse(path.as_ref(), self)?;
        }
        self.read(paths.iter().map(|path| Source::open(path.as_ref())))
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
        let mut reader = Reader {
            has_several_files: sources.len() > 1,
            ..Reader::default()
        };
        let mut notes = Vec::new();
        let mut only_file = None;
        for source in sources {
            let Source { name, bytes } = source?;
            let first_note = notes.len();
            let text = source::decode(bytes, self.encoding, &mut notes);
            text.and_then(|text| reader.add(&name, &text, self, &mut notes))
                .map_err(|error| error.in_file(&name))?;
            if reader.has_several_files {
                notes[first_note..]
                    .iter_mut()
                    .for_each(|note| *note = format!("{name}: {note}"));
            } else {
                only_file = Some(name);
            }
        }
        let network = reader
            .finish(self, &mut notes)
            .map_err(|error| match &only_file {
                Some(name) => error.in_file(name),
                None => error,
            })?;
        Ok(Reading {
            network,
            notes: notes
                .iter()
                .map(|note| printable(note).into_owned())
                .collect(),
        })
    }
}

/// Hands each file to the reader of its format. Only that one's field is ever filled.
#[derive(Default)]
struct Reader<'a> {
    has_several_files: bool,
    format: Option<Format>,
    network: Option<Network>,
    logs: log::Logs<'a>,
    traces: k7::Traces<'a>,
    snapshots: snapshot::Snapshots<'a>,
}

impl<'a> Reader<'a> {
    fn add(
        &mut self,
        name: &str,
        text: &str,
        options: &'a ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<(), ReadError> {
        if graphml::is_xml(text) {
            self.accept(Format::GraphMl, options)?;
            self.network = Some(graphml::read(text, options, notes)?);
        } else if json::is_json(text) {
            let text = json::quote_non_finite(text);
            let document = json::Document::parse(&text)?;
            match self.accept(document.format()?, options)? {
                Format::NodeLink => {
                    self.network = Some(node_link::read(&document, options, notes)?)
                }
                format => self
                    .snapshots
                    .add(name, &document, format, options, notes)?,
            }
        } else {
            let sheet = Sheet::open(text, options, notes)?;
            if k7::is_k7(&sheet, options) {
                self.accept(Format::K7, options)?;
                self.traces.add(&sheet, options, notes)?;
            } else if log::is_log(&sheet, options) {
                self.accept(Format::Log, options)?;
                self.logs.add(&sheet, options, notes)?;
            } else {
                self.accept(Format::Plain, options)?;
                self.network = Some(plain::read(sheet, options, notes)?);
            }
        }
        Ok(())
    }

    fn accept(&mut self, format: Format, options: &ReadOptions) -> Result<Format, ReadError> {
        if let Some(first) = self.format.replace(format).filter(|&first| first != format) {
            return Err(ReadError::new(format!(
                "this is {format}, but the file before it is {first}"
            )));
        }
        if self.has_several_files
            && matches!(format, Format::Plain | Format::GraphMl | Format::NodeLink)
        {
            return Err(ReadError::new(format!(
                "{format} is a whole network; only logs, traces and snapshots can be read several at a time"
            )));
        }
        options.check_fit(format)?;
        Ok(format)
    }

    fn finish(self, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Network, ReadError> {
        match self.format {
            Some(Format::Log) => self.logs.into_network(options, notes),
            Some(Format::K7) => self.traces.into_network(options, notes),
            Some(Format::Meshviewer | Format::NetJson) => {
                self.snapshots.into_network(options, notes)
            }
            _ => self
                .network
                .ok_or_else(|| ReadError::new("no file was given")),
        }
    }
}
