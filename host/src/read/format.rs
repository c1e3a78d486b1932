//! Tells a file's format from its contents.

use std::fmt;

use super::graph::{edge_list, graphml};
use super::instance::{grapherator, tagged};
use super::matrix::tsplib;
use super::measured::log::detect;
use super::text::sheet::Sheet;
use super::{ReadOptions, json};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Plain,
    Log,
    K7,
    Matrix,
    Tsplib,
    Tagged,
    Grapherator,
    EdgeList,
    GraphMl,
    NodeLink,
    Listed,
    Meshviewer,
    NetJson,
}

/// What the first lines of a text show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    /// Its members tell the format.
    Json,
    /// Its columns tell the format.
    Table,
    Of(Format),
}

impl Syntax {
    pub(super) fn of(text: &str, options: &ReadOptions) -> Self {
        if graphml::is_xml(text) {
            Self::Of(Format::GraphMl)
        } else if json::is_json(text) {
            Self::Json
        } else if tagged::is_tagged(text, options) {
            Self::Of(Format::Tagged)
        } else if tsplib::is_tsplib(text) {
            Self::Of(Format::Tsplib)
        } else if grapherator::is_grapherator(text) {
            Self::Of(Format::Grapherator)
        } else if edge_list::is_edge_list(text) {
            Self::Of(Format::EdgeList)
        } else {
            Self::Table
        }
    }
}

impl Format {
    /// The format of a table that is no matrix.
    pub(super) fn of_sheet(sheet: &Sheet<'_>, options: &ReadOptions) -> Self {
        if detect::is_k7(sheet, options) {
            Self::K7
        } else if detect::is_log(sheet, options) {
            Self::Log
        } else {
            Self::Plain
        }
    }

    /// Whether each row is one measurement.
    pub(super) fn is_log(self) -> bool {
        matches!(self, Self::Log | Self::K7)
    }

    /// Whether one file holds every scenario, so that no other can be read with it.
    pub(super) fn is_whole_network(self) -> bool {
        match self {
            Self::Plain
            | Self::Tagged
            | Self::Grapherator
            | Self::EdgeList
            | Self::GraphMl
            | Self::Listed
            | Self::NodeLink => true,
            Self::Log
            | Self::K7
            | Self::Matrix
            | Self::Tsplib
            | Self::Meshviewer
            | Self::NetJson => false,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Plain => "a table of links and costs",
            Self::Log => "a log of measurements",
            Self::K7 => "a K7 trace",
            Self::Matrix => "a cost matrix",
            Self::Tsplib => "a TSPLIB instance",
            Self::Tagged => "a list of tagged links",
            Self::Grapherator => "a grapherator instance",
            Self::EdgeList => "a networkx edge list",
            Self::GraphMl => "a GraphML graph",
            Self::Listed => "a graph or a list of links",
            Self::NodeLink => "a node-link graph",
            Self::Meshviewer => "a meshviewer snapshot",
            Self::NetJson => "a NetJSON snapshot",
        })
    }
}
