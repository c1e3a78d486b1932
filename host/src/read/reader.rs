//! Hands each file to the reader of its format, and gathers files that make one network.

use super::format::{Format, Syntax};
use super::graph::{edge_list, graphml, node_link};
use super::instance::{grapherator, tagged};
use super::json::{self, Document, records};
use super::matrix::{Matrices, grid, tsplib};
use super::measured::{k7, log, snapshot};
use super::source::Text;
use super::text::blocks;
use super::text::sheet::Sheet;
use super::{ReadError, ReadOptions, plain};
use crate::Network;

/// Only the field of the files' one format is ever filled.
pub(super) struct Reader<'a> {
    options: &'a ReadOptions,
    has_several_files: bool,
    format: Option<Format>,
    network: Option<Network>,
    logs: log::Logs<'a>,
    traces: k7::Traces<'a>,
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
            logs: log::Logs::default(),
            traces: k7::Traces::default(),
            snapshots: snapshot::Snapshots::default(),
            matrices: Matrices::default(),
        }
    }

    pub(super) fn add(&mut self, file: &Text, notes: &mut Vec<String>) -> Result<(), ReadError> {
        let (text, options) = (file.text.as_str(), self.options);
        let format = match Syntax::of(text, options) {
            Syntax::Json => return self.add_json(file, notes),
            Syntax::Table => return self.add_table(file, text, notes),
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

    fn add_json(&mut self, file: &Text, notes: &mut Vec<String>) -> Result<(), ReadError> {
        let text = json::quote_non_finite(&file.text);
        if records::are_records(&text) {
            let table = records::as_table(&text)?;
            return (self.add_table(file, &table.text, notes)).map_err(|error| table.locate(error));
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

    fn add_table(
        &mut self,
        file: &Text,
        text: &str,
        notes: &mut Vec<String>,
    ) -> Result<(), ReadError> {
        let options = self.options;
        if let Some(matrices) = grid::read(text, options, notes)? {
            self.accept(Format::Matrix)?;
            return (matrices.into_iter()).try_for_each(|matrix| self.matrices.add(file, matrix));
        }
        let sheet = match blocks::counted_links(text, options, notes) {
            Some(sheet) => sheet,
            None => Sheet::open(text, options, notes)?,
        };
        match self.accept(Format::of_sheet(&sheet, options))? {
            Format::K7 => self.traces.add(&sheet, options, notes),
            Format::Log => self.logs.add(&sheet, options, notes),
            _ => {
                self.network = Some(plain::read(sheet, options, notes)?);
                Ok(())
            }
        }
    }

    fn accept(&mut self, format: Format) -> Result<Format, ReadError> {
        if let Some(first) = self.format.replace(format).filter(|&first| first != format) {
            return Err(ReadError::new(format!(
                "this is {format}, but the file before it is {first}"
            )));
        }
        if self.has_several_files && format.is_whole_network() {
            return Err(ReadError::new(format!(
                "{format} is a whole network; only logs, traces, snapshots and matrices can be read several at a time"
            )));
        }
        self.options.check_fit(format)?;
        Ok(format)
    }

    pub(super) fn finish(self, notes: &mut Vec<String>) -> Result<Network, ReadError> {
        let options = self.options;
        match self.format {
            Some(Format::Log) => self.logs.into_network(options, notes),
            Some(Format::K7) => self.traces.into_network(options, notes),
            Some(Format::Meshviewer | Format::NetJson) => {
                self.snapshots.into_network(options, notes)
            }
            Some(Format::Matrix | Format::Tsplib) => self.matrices.into_network(options, notes),
            _ => self
                .network
                .ok_or_else(|| ReadError::new("no file was given")),
        }
    }
}
