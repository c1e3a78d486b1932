//! Hands each file to the reader of its format, and gathers files that make one network.

use super::format::{Format, Syntax};
use super::graph::{edge_list, graphml, node_link};
use super::instance::{grapherator, tagged};
use super::json::{self, Document, records};
use super::matrix::{Matrices, grid, tsplib};
use super::measured::log::{Log, tail};
use super::measured::snapshot;
use super::source::Text;
use super::text::blocks;
use super::text::records::Body;
use super::text::sheet::Sheet;
use super::{Layout, ReadOptions, plain};
use crate::diagnostic::message;
use crate::{Error, Message, Network, Result};

/// Only the field of the files' one format is ever filled.
pub(super) struct Reader<'a> {
    options: &'a ReadOptions,
    has_several_files: bool,
    format: Option<Format>,
    network: Option<Network>,
    log: Log,
    snapshots: snapshot::Snapshots<'a>,
    matrices: Matrices,
}

impl<'a> Reader<'a> {
    pub(super) fn new(options: &'a ReadOptions, has_several_files: bool) -> Self {
        Self {
            options,
            has_several_files,
            format: None,
            network: None,
            log: Log::new(options),
            snapshots: snapshot::Snapshots::default(),
            matrices: Matrices::default(),
        }
    }

    pub(super) fn add(&mut self, file: &Text, notes: &mut Vec<Message>) -> Result<()> {
        self.add_text(file, notes)?;
        if !self.has_log() {
            return file.check_finished();
        }
        notes.extend(
            file.is_unfinished.then(|| {
                "the gzip data is still being written; read it up to its last flush".into()
            }),
        );
        Ok(())
    }

    fn has_log(&self) -> bool {
        self.format.is_some_and(Format::is_log)
    }

    fn add_text(&mut self, file: &Text, notes: &mut Vec<Message>) -> Result<()> {
        let (text, options) = (file.text.as_str(), self.options);
        if file.cells.is_some() {
            Error::first_of(&[(
                options.layout == Some(Layout::Tagged),
                "`layout=tagged` applies only to a file of text",
            )])?;
            return self.add_table(file, file.body(), notes);
        }
        let format = match Syntax::of(text, options) {
            Syntax::Json => return self.add_json(file, notes),
            Syntax::Table => {
                let whole = tail::whole_rows(text, options, notes);
                self.log.has_cut_line = whole.is_some();
                return self.add_table(file, Body::Text(whole.unwrap_or(text)), notes);
            }
            Syntax::Of(format) => self.accept(format)?,
        };
        self.network = Some(match format {
            Format::Tsplib => return self.matrices.add(file, tsplib::read(text, notes)?),
            Format::Tagged => tagged::read(text, options, notes)?,
            Format::Grapherator => grapherator::read(text, options, notes)?,
            Format::EdgeList => edge_list::read(text, options, notes)?,
            _ => graphml::read(text, options, notes)?,
        });
        Ok(())
    }

    fn add_json(&mut self, file: &Text, notes: &mut Vec<Message>) -> Result<()> {
        let text = json::quote_non_finite(&file.text);
        if records::are_records(&text) {
            return self.add_records(file, &text, notes);
        }
        for document in Document::parse(&text)?.graphs()? {
            match self.accept(document.format()?)? {
                Format::NodeLink => {
                    self.network = Some(node_link::read(&document, self.options, notes)?);
                }
                format => (self.snapshots).add(file, &document, format, self.options, notes)?,
            }
        }
        Ok(())
    }

    fn add_records(&mut self, file: &Text, text: &str, notes: &mut Vec<Message>) -> Result<()> {
        let (table, cut) = match (records::as_table(text), tail::whole_records(text)) {
            (Err(error), Some(whole)) => {
                notes.push(tail::note_skipped(whole));
                (records::as_table(whole)?, Some(error))
            }
            (table, _) => (table?, None),
        };
        self.log.has_cut_line = cut.is_some();
        self.add_table(file, Body::Cells(&table), notes)?;
        // Only a log can do without a row.
        cut.filter(|_| !self.has_log()).map_or(Ok(()), Err)
    }

    fn add_table(&mut self, file: &Text, body: Body<'_>, notes: &mut Vec<Message>) -> Result<()> {
        let options = self.options;
        if let Some(matrices) = grid::read(body, options, notes)? {
            self.accept(Format::Matrix)?;
            return (matrices.into_iter()).try_for_each(|matrix| self.matrices.add(file, matrix));
        }
        let counted = blocks::counted_links(body, options, notes);
        let sheet = counted.map_or_else(|| Sheet::open(body, options, notes), Ok)?;
        match self.accept(Format::of_sheet(&sheet, options))? {
            format if format.is_log() => self.log.add(&file.name, &sheet, format, notes),
            _ => {
                self.network = Some(plain::read(sheet, options, notes)?);
                Ok(())
            }
        }
    }

    fn accept(&mut self, format: Format) -> Result<Format> {
        if let Some(first) = self.format.replace(format).filter(|&first| first != format) {
            return Err(Error::malformed(message!(
                "this is {format}, but the file before it is {first}"
            )));
        }
        if self.has_several_files && format.is_whole_network() {
            return Err(Error::malformed(message!(
                "{format} is a whole network; only logs, traces, snapshots and matrices can be read several at a time"
            )));
        }
        self.options.check_fit(format)?;
        Ok(format)
    }

    pub(super) fn into_log(mut self, notes: &mut Vec<Message>) -> Result<Log> {
        self.log.keep_chosen(notes)?;
        Ok(self.log)
    }

    pub(super) fn into_network(self, notes: &mut Vec<Message>) -> Result<Network> {
        let options = self.options;
        match self.format {
            Some(Format::Log | Format::K7) => self.into_log(notes)?.whole(notes),
            Some(Format::Meshviewer | Format::NetJson) => {
                self.snapshots.into_network(options, notes)
            }
            Some(Format::Matrix | Format::Tsplib) => self.matrices.into_network(options, notes),
            _ => self
                .network
                .ok_or_else(|| Error::options("no file was given")),
        }
    }
}
