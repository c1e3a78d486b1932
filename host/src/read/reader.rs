//! Hands each file to the reader of its format, and gathers files that make one network.

use super::format::{Format, Found, identify};
use super::graph::{Names, edge_list, graphml, node_link};
use super::instance::{grapherator, tagged};
use super::json::{self, Document};
use super::matrix::{Matrices, tsplib};
use super::measured::log::Log;
use super::measured::snapshot::Snapshots;
use super::source::Source;
use super::{ReadOptions, foreign, plain};
use crate::diagnostic::words::quote_all;
use crate::{Error, Message, Network, Result};

/// Only the field of the files' one format is ever filled.
pub(super) struct Reader<'a> {
    options: &'a ReadOptions,
    has_several_files: bool,
    format: Option<Format>,
    /// The ends of a table, in words.
    ends: String,
    network: Option<Network>,
    pub(super) log: Log,
    snapshots: Snapshots<'a>,
    matrices: Matrices,
}

impl<'a> Reader<'a> {
    pub(super) fn new(options: &'a ReadOptions, has_several_files: bool) -> Self {
        Self {
            options,
            has_several_files,
            format: None,
            ends: String::new(),
            network: None,
            log: Log::new(options),
            snapshots: Snapshots::default(),
            matrices: Matrices::default(),
        }
    }

    pub(super) fn add(
        &mut self,
        Source { name, title, body }: Source,
        notes: &mut Vec<Message>,
    ) -> Result<()> {
        let (options, names) = (self.options, [title.as_str(), name.as_str()]);
        let (format, mut text) = match identify(body, options, notes)? {
            (format, Found::Matrices(matrices)) => {
                self.accept(format)?;
                return matrices
                    .into_iter()
                    .try_for_each(|matrix| self.matrices.add(names, matrix));
            }
            (format, Found::Sheet(mut sheet)) if self.accept(format)?.is_log() => {
                return self.log.add(&name, &mut sheet, format, notes);
            }
            (format, Found::Sheet(mut sheet)) => {
                if format == Format::Plain {
                    self.ends = format!(
                        " from {} to {}",
                        sheet.column(sheet.ends[0]),
                        sheet.column(sheet.ends[1])
                    );
                }
                self.network = Some(plain::read(&mut sheet, &Names::default(), options, notes)?);
                return Ok(());
            }
            (format, Found::Text(text)) => (format, text),
        };
        text.whole()?;
        text.finish(false, notes)?;
        let text = &text.unread;
        let explain = |error| foreign::explain(text, error);
        self.network = Some(match format {
            Format::Json => return self.add_json(names, text, notes).map_err(explain),
            _ if self.accept(format)? == Format::Tsplib => {
                return self.matrices.add(names, tsplib::read(text, notes)?);
            }
            Format::Tagged => tagged::read(text, options, notes)?,
            Format::Grapherator => grapherator::read(text, options, notes)?,
            Format::EdgeList => edge_list::read(text, options, notes)?,
            _ => graphml::read(text, options, notes).map_err(explain)?,
        });
        Ok(())
    }

    fn add_json(&mut self, names: [&str; 2], text: &str, notes: &mut Vec<Message>) -> Result<()> {
        let text = json::quote_non_finite(text);
        for document in Document::parse(&text)?.graphs()? {
            match self.accept(document.format()?)? {
                Format::NodeLink => {
                    self.network = Some(node_link::read(&document, self.options, notes)?)
                }
                format => self
                    .snapshots
                    .add(names, &document, format, self.options, notes)?,
            }
        }
        Ok(())
    }

    fn accept(&mut self, format: Format) -> Result<Format> {
        if let Some(first) = self.format.replace(format).filter(|&first| first != format) {
            return Err(Error::malformed(format!(
                "this is {format}, but the file before it is {first}"
            )));
        }
        if self.has_several_files && format.is_whole_network() {
            return Err(Error::malformed(format!(
                "{format} is a whole network; only logs, traces, snapshots and matrices can be read several at a time"
            )));
        }
        self.options.check_fit(format).map(|()| format)
    }

    pub(super) fn into_log(mut self, notes: &mut Vec<Message>) -> Result<Log> {
        self.log.finish(notes).map(|()| self.log)
    }

    pub(super) fn into_network(mut self, notes: &mut Vec<Message>) -> Result<Network> {
        let (options, no_file) = (self.options, || Error::options("no file was given"));
        let format = self.format.ok_or_else(no_file)?;
        let mut what = format!("{format}{}", self.ends);
        let mut network = match format {
            Format::Log | Format::K7 => {
                self.log.finish(notes)?;
                what = self.log.description();
                self.log.whole(notes)?
            }
            Format::Meshviewer | Format::NetJson => self.snapshots.into_network(options, notes)?,
            Format::Matrix | Format::Points | Format::Tsplib => {
                self.matrices.into_network(options, notes)?
            }
            _ => self.network.ok_or_else(no_file)?,
        };
        (options.aside.iter()).try_for_each(|name| network.set_aside(name))?;
        let kind = if options.are_gains() {
            "gains"
        } else {
            "costs"
        };
        network.provenance.read = Some(format!(
            "Read {what}, with {kind} for {}.",
            quote_all(network.scenarios())
        ));
        Ok(network)
    }
}

/// A name for the scenario that a file gives: the first of its `names` that is free, or else a numbered one.
pub(super) fn scenario_name(names: [&str; 2], is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{} ({number})", names[0]));
    names
        .map(str::to_owned)
        .into_iter()
        .chain(numbered)
        .find(|name| !is_taken(name))
        .unwrap_or_default()
}
