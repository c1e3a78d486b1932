//! Tells a file's format from its contents.

use std::fmt;

use super::graph::{edge_list, graphml};
use super::instance::{grapherator, tagged};
use super::matrix::{Matrix, grid, points, tsplib};
use super::measured::log::detect;
use super::sheet::Sheet;
use super::sheet::header::score_delimiter;
use super::source::Body;
use super::table::{Table, records};
use super::text::Text;
use super::{Layout, ReadOptions, foreign, json};
use crate::{Error, Message, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Plain,
    Log,
    K7,
    Matrix,
    Points,
    Tsplib,
    Tagged,
    Grapherator,
    EdgeList,
    GraphMl,
    Listed,
    /// One of the next three, which its members tell.
    Json,
    NodeLink,
    Meshviewer,
    NetJson,
}

/// A source, as far as it has been read to tell its format.
pub(super) enum Found {
    Text(Text),
    Sheet(Box<Sheet>),
    Matrices(Vec<Matrix>),
}

pub(super) fn identify(
    body: Body,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<(Format, Found)> {
    let mut table = match body {
        Body::Table(_) if options.layout == Some(Layout::Tagged) => {
            return Err(Error::options(
                "`layout=tagged` applies only to a file of text",
            ));
        }
        Body::Table(table) => table,
        Body::Text(text) => match Format::of_text(&text.unread, options)? {
            Some(Format::Json) if records::are_records(&text.unread, options) => {
                Table::of_records(text, options)?
            }
            Some(format) => return Ok((format, Found::Text(text))),
            None => Table::of_text(text, score_delimiter)?,
        },
    };
    let matrices = match options.layout {
        _ if table.stated.ends.is_some() || options.names_ends() => None,
        Some(Layout::Points) => Some((
            Format::Points,
            vec![points::read(&mut table, options, notes)?],
        )),
        Some(Layout::Links) => None,
        _ => grid::read(&mut table, options, notes)?.map(|matrices| (Format::Matrix, matrices)),
    };
    if let Some((format, matrices)) = matrices {
        return table
            .finish(false, notes)
            .map(|()| (format, Found::Matrices(matrices)));
    }
    let mut sheet = Sheet::open(table, options, notes)?;
    let format = match sheet.table.stated.is_graph {
        true => Format::Listed,
        false => detect::format(&mut sheet, options)?,
    };
    Ok((format, Found::Sheet(sheet.into())))
}

impl Format {
    /// By the first lines. `None` for a table, whose columns tell its format.
    fn of_text(text: &str, options: &ReadOptions) -> Result<Option<Self>> {
        if options.layout.is_none() && !options.names_ends() {
            foreign::refuse_text(text)?;
        }
        Ok(Some(match () {
            () if graphml::is_xml(text) => Self::GraphMl,
            () if json::is_json(text) => Self::Json,
            () if options.names_ends() => return Ok(None),
            () if tagged::is_tagged(text, options) => Self::Tagged,
            () if tsplib::is_tsplib(text) => Self::Tsplib,
            () if grapherator::is_grapherator(text) => Self::Grapherator,
            () if edge_list::is_edge_list(text) => Self::EdgeList,
            () => return Ok(None),
        }))
    }

    /// Whether each row is one measurement.
    pub(super) fn is_log(self) -> bool {
        matches!(self, Self::Log | Self::K7)
    }

    /// Whether one file holds every scenario, so that no other can be read with it.
    pub(super) fn is_whole_network(self) -> bool {
        !self.is_log()
            && !matches!(
                self,
                Self::Matrix | Self::Points | Self::Tsplib | Self::Meshviewer | Self::NetJson
            )
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Plain => "a table of links",
            Self::Log => "a log",
            Self::K7 => "a K7 trace",
            Self::Matrix => "a matrix",
            Self::Points => "a list of points",
            Self::Tsplib => "a TSPLIB instance",
            Self::Tagged => "a list of tagged links",
            Self::Grapherator => "a grapherator instance",
            Self::EdgeList => "a networkx edge list",
            Self::GraphMl => "a GraphML graph",
            Self::Listed => "a graph or a list of links",
            Self::Json => "a graph or a snapshot in JSON",
            Self::NodeLink => "a node-link graph",
            Self::Meshviewer => "a meshviewer snapshot",
            Self::NetJson => "a NetJSON snapshot",
        })
    }
}
