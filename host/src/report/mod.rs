//! Writes a plan for people and for programs.

mod claim;
pub(crate) mod csv;
mod dot;
mod file;
mod front;
pub(crate) mod html;
pub(crate) mod json;
mod layout;
mod scene;
mod short_names;
pub(crate) mod summary;
pub(crate) mod svg;
pub(crate) mod table;
mod text;

use std::io::{self, Write};
use std::path::Path;

pub(crate) use claim::Claim;
pub use file::Destination;
pub(crate) use text::write_brief;

use crate::diagnostic::message;
use crate::{Error, Plan, Result};

/// A form of report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For a person.
    Text,
    /// Everything that the plan holds. It reads back as a tree.
    Json,
    /// One row for each link. It reads back as a tree.
    Csv,
    /// The tree over the faint network, for Graphviz.
    Dot,
    /// A picture of the tree over the faint network.
    Svg,
    /// One page that works offline, with the picture, the totals and the tables.
    Html,
}

const EXTENSIONS: &[(&str, Format)] = &[
    ("txt", Format::Text),
    ("json", Format::Json),
    ("csv", Format::Csv),
    ("dot", Format::Dot),
    ("svg", Format::Svg),
    ("html", Format::Html),
];

impl Format {
    /// The format that a file's extension asks for.
    pub(crate) fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        let found = EXTENSIONS
            .iter()
            .find(|(known, _)| extension.eq_ignore_ascii_case(known));
        found.map(|&(_, format)| format).ok_or_else(|| {
            let known: Vec<_> = EXTENSIONS
                .iter()
                .map(|(known, _)| format!(".{known}"))
                .collect();
            Error::input(message!("the name must end in one of {}", known.join(", ")))
        })
    }
}

impl Plan<'_> {
    /// Writes a report. It makes many small writes, so `out` should be buffered.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        match format {
            Format::Text => text::write(self, &mut out),
            Format::Json => json::write(self, &mut out),
            Format::Csv => csv::write(self, false, &mut out),
            Format::Dot => dot::write(self, &mut out),
            Format::Svg => svg::write(self, &mut out),
            Format::Html => html::write(self, &mut out),
        }
    }

    /// Writes a report in the format of the file's extension, whole or not at all.
    ///
    /// # Errors
    /// If the extension is unknown or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Destination::new(path.as_ref(), &[])?.save(self)
    }
}
