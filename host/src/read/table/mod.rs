//! The typed table that lies between every source and the formats.
//!
//! Text, workbooks, JSON records, graph files and frames all give [`Rows`] of typed cells. A long
//! source gives them a batch at a time, so the first batch is the evidence for what they mean.

pub(super) mod cell;
pub(super) mod delimited;
pub(crate) mod frame;
pub(super) mod records;
mod rows;
#[cfg(feature = "workbooks")]
pub(super) mod workbook;

use self::delimited::Dialect;
use self::frame::Columns;
use self::records::Members;
pub(super) use self::rows::{Kind, MAX_COLUMNS, Row, Rows, Type};
use super::ReadOptions;
use super::text::{End, Text, line_ends};
use crate::{Message, Result};

/// How many rows decide the delimiter and the header.
pub(super) const SAMPLE_ROWS: usize = 200;

#[derive(Default)]
pub(super) struct Table {
    /// The present batch.
    pub(super) rows: Rows,
    pub(super) stated: Stated,
    /// The last line of a text, if it has no line end.
    pub(super) open_line: Option<usize>,
    rest: Rest,
}

/// What a source says beyond its cells.
#[derive(Default)]
pub(super) struct Stated {
    pub(super) has_header: Option<bool>,
    pub(super) ends: Option<[usize; 2]>,
    /// Nodes that the tree must reach, or the labels of the rows of a matrix or of points.
    pub(super) nodes: Vec<String>,
    /// The names of the matrices that the rows make.
    pub(super) scenarios: Vec<String>,
    /// A graph's rows are links and its columns their attributes, whatever they hold.
    pub(super) is_graph: bool,
    pub(super) is_directed: bool,
    /// Whether the format leaves open if its links are arcs.
    pub(super) may_be_directed: bool,
    /// Columns that the source sets apart, each with the words for how.
    pub(super) apart: Vec<(usize, &'static str)>,
    /// A line of JSON above the table, as K7 has.
    pub(super) preamble: Option<String>,
}

/// Where further rows come from.
#[derive(Default)]
enum Rest {
    #[default]
    Nowhere,
    Delimited(Text, Dialect),
    Records(Text, Members),
    /// From this row on.
    Frame(Columns, usize),
}

impl Table {
    pub(super) fn new(rows: Rows, stated: Stated) -> Self {
        Self {
            rows,
            stated,
            ..Self::default()
        }
    }

    /// Takes the first batch.
    fn start(rows: Rows, stated: Stated, rest: Rest) -> Result<Self> {
        let mut table = Self {
            rest,
            ..Self::new(rows, stated)
        };
        table.take_rows()?;
        while table.rows.len() < SAMPLE_ROWS && table.hold_more()? {}
        Ok(table)
    }

    pub(super) fn end(&self) -> End {
        match &self.rest {
            Rest::Delimited(text, _) | Rest::Records(text, _) => text.end,
            Rest::Frame(columns, next) if *next < frame::length(columns) => End::Piece,
            _ => End::Stream,
        }
    }

    /// Adds a batch to the present one, if it is at hand and no fault has made that pointless.
    pub(super) fn hold_more(&mut self) -> Result<bool> {
        Ok(self.end() == End::Piece && self.rows.check().is_ok() && self.read()?)
    }

    /// Replaces the batch by the next, if there is one.
    pub(super) fn advance(&mut self) -> Result<bool> {
        self.rows.clear();
        self.read()
    }

    fn read(&mut self) -> Result<bool> {
        if self.end().is_final() {
            return Ok(false);
        }
        if let Rest::Delimited(text, _) | Rest::Records(text, _) = &mut self.rest {
            text.more()?;
        }
        self.take_rows().map(|()| true)
    }

    fn take_rows(&mut self) -> Result<()> {
        let rows = &mut self.rows;
        let (used, text) = match &mut self.rest {
            Rest::Nowhere => return Ok(()),
            Rest::Frame(columns, next) => {
                return frame::take_rows(columns, next, self.stated.is_graph, rows);
            }
            Rest::Delimited(text, dialect) => (dialect.take_rows(text, rows)?, text),
            Rest::Records(text, members) => (members.take_rows(text, rows)?, text),
        };
        text.line += line_ends(&text.unread[..used]);
        let is_open = text.end.is_final() && !text.unread.ends_with(['\n', '\r']);
        self.open_line = is_open.then_some(text.line);
        text.unread.drain(..used);
        Ok(())
    }

    /// `None` if the cells came apart.
    pub(super) fn delimiter(&self) -> Option<u8> {
        match &self.rest {
            Rest::Delimited(_, dialect) => Some(dialect.delimiter),
            _ => None,
        }
    }

    /// Whether the source or the options say that there is a header.
    pub(super) fn has_header(&self, options: &ReadOptions) -> Option<bool> {
        self.stated.has_header.or(options.header)
    }

    /// As [`Text::finish`].
    pub(super) fn finish(&self, is_log: bool, notes: &mut Vec<Message>) -> Result<()> {
        match &self.rest {
            Rest::Delimited(text, _) | Rest::Records(text, _) => text.finish(is_log, notes),
            _ => Ok(()),
        }
    }
}
