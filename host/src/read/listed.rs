//! Links that a program holds in memory, column by column. The Python package reads through this.

use super::assemble::{cost_fields, no_cost};
use super::format::Format;
use super::links::{Links, Listing};
use super::matrix::grid;
use super::quality::Values;
use super::source::Source;
use super::text::cell::{Content, read_plain};
use super::text::cells::Cells;
use super::text::records::Body;
use super::text::sheet::Sheet;
use super::{DecimalMark, Layout, Log, ReadOptions, Sources};
use crate::diagnostic::message;
use crate::diagnostic::words::quote;
use crate::{Decimal, Error, Network, Result};

/// One cell for each link.
#[derive(Clone, Debug)]
pub enum Column {
    /// Whole numbers.
    Whole(Vec<i64>),
    /// Each stands for the shortest decimal that reads back as it. NaN and infinity are missing.
    Float(Vec<f64>),
    /// As a file would have them.
    Text(Vec<String>),
}

#[derive(Default)]
struct Digits(itoa::Buffer, zmij::Buffer);

impl Column {
    fn len(&self) -> usize {
        match self {
            Self::Whole(cells) => cells.len(),
            Self::Float(cells) => cells.len(),
            Self::Text(cells) => cells.len(),
        }
    }

    fn text<'a>(&'a self, row: usize, digits: &'a mut Digits) -> &'a str {
        match self {
            Self::Whole(cells) => digits.0.format(cells[row]),
            Self::Float(cells) => digits.1.format(cells[row]),
            Self::Text(cells) => &cells[row],
        }
    }

    fn number(&self, row: usize) -> Result<Option<Decimal>, String> {
        match self {
            Self::Whole(cells) => Ok(Some(cells[row].into())),
            Self::Float(cells) if cells[row] == f64::from(cells[row] as i32) => {
                Ok(Some((cells[row] as i32).into()))
            }
            _ => read_plain(self.text(row, &mut Digits::default())),
        }
    }

    fn content(&self) -> Content {
        match self {
            Self::Text(cells) if !cells.is_empty() => {
                (cells.iter().map(|cell| Content::of(cell)).max()).unwrap_or_default()
            }
            _ => Content::Numbers,
        }
    }
}

/// Named columns of one length, of which two hold the labels of the links' ends.
#[derive(Debug)]
pub struct Listed {
    /// Each with its name.
    pub columns: Vec<(String, Column)>,
    /// The places of the ends among the columns.
    pub ends: [usize; 2],
    /// Nodes that the tree must reach, with or without links.
    pub nodes: Vec<String>,
    /// Whether the links are known to be arcs.
    pub is_directed: bool,
}

impl Listed {
    /// Whether it is read within milliseconds.
    pub fn is_small(&self) -> bool {
        let cells = self.columns.iter().map(|(_, column)| column.len());
        self.nodes.len() + cells.sum::<usize>() < 50_000
    }
}

/// The number of rows, which all columns must share.
fn rows(columns: &[(String, Column)]) -> Result<usize> {
    let rows = columns.first().map_or(0, |(_, column)| column.len());
    match columns.iter().find(|(_, column)| column.len() != rows) {
        None => Ok(rows),
        Some((name, column)) => Err(Error::malformed(message!(
            "the columns differ in length: {} has {}, and {} has {rows}",
            quote(name),
            column.len(),
            quote(&columns[0].0)
        ))),
    }
}

pub(super) fn as_cells(columns: &[(String, Column)], labels: &[usize]) -> Result<Cells> {
    let (mut cells, mut digits) = (Cells::default(), Digits::default());
    columns
        .iter()
        .try_for_each(|(name, _)| cells.push_text(name))?;
    cells.end_row(1);
    for row in 0..rows(columns)? {
        for (at, (_, column)) in columns.iter().enumerate() {
            let cell = column.text(row, &mut digits);
            let is_text = labels.contains(&at) || cell.trim() == cell || read_plain(cell).is_err();
            cells.push_text(if is_text { cell } else { cell.trim() })?;
        }
        cells.end_row(row + 2);
    }
    Ok(cells)
}

impl Listed {
    fn source(&self) -> impl Sources {
        [Source::of_frame("the frame", &self.columns, &self.ends)].into_iter()
    }

    /// The places of the columns that a table's reader takes for the ends, unless it is a matrix,
    /// which one that `has_links` is not.
    ///
    /// # Errors
    /// If it is neither.
    pub fn guess_ends(&self, has_links: bool) -> Result<Option<[usize; 2]>> {
        let (cells, options) = (
            as_cells(&self.columns, &[])?,
            ReadOptions::new().for_frame(),
        );
        let options = if has_links {
            options.layout(Layout::Links)
        } else {
            options
        };
        let (body, notes) = (Body::Cells(&cells), &mut Vec::new());
        match grid::read(body, &options, notes)? {
            Some(_) => Ok(None),
            None => Ok(Some(Sheet::open(body, &options, notes)?.ends)),
        }
    }
}

impl ReadOptions {
    /// A frame leaves nothing to guess.
    fn for_frame(&self) -> Self {
        self.clone().header(true).decimal_mark(DecimalMark::Point)
    }

    pub(crate) fn read_frame(&self, frame: &Listed) -> Result<Network> {
        Ok(self.for_frame().network(frame.source())?.network)
    }

    pub(crate) fn read_frame_log(&self, frame: &Listed) -> Result<Log> {
        self.for_frame().log(frame.source())
    }

    /// Reads the links as those of a graph file.
    pub(crate) fn read_listed(&self, listed: &Listed) -> Result<Network> {
        self.check()?;
        self.check_fit(Format::Listed)?;
        let (Listed { columns, ends, .. }, mut notes) = (listed, Vec::new());
        let rows = rows(columns)?;
        let (mut names, contents): (Vec<_>, Vec<_>) = (columns.iter().enumerate())
            .map(|(at, (name, column))| match ends.contains(&at) {
                true => (String::new(), Content::Text),
                false => (name.clone(), column.content()),
            })
            .unzip();
        let chosen = (self.chosen_scenarios(&names)?)
            .map_or_else(|| cost_fields(&names, &contents, &mut notes), Ok)?;
        let values = || {
            let mut values = Values::default();
            for &at in &chosen {
                let numbers = (0..rows).filter_map(|row| columns[at].1.number(row).ok()?);
                numbers.for_each(|number| values.add(number));
            }
            Ok(values)
        };
        names = chosen.iter().map(|&at| names[at].clone()).collect();
        let listing = Listing {
            scenarios: names,
            is_directed: listed.is_directed,
            values: &values,
        };
        let mut links = Links::new(listing, self, &mut notes)?;
        listed.nodes.iter().try_for_each(|node| links.node(node))?;
        let (mut costs, [mut one, mut other]) = (Vec::new(), <[Digits; 2]>::default());
        for row in 0..rows {
            let labels = [
                columns[ends[0]].1.text(row, &mut one),
                columns[ends[1]].1.text(row, &mut other),
            ];
            let place = |at: usize| {
                let [name, from, to] = [&columns[at].0, labels[0], labels[1]].map(quote);
                format!("{name} of the link from {from} to {to}")
            };
            costs.clear();
            for &at in &chosen {
                let cost = columns[at].1.number(row);
                costs.push(cost.map_err(|why| Error::malformed(message!("{}: {why}", place(at))))?);
            }
            links.link(labels, &costs, |scenario| {
                let at = chosen[scenario];
                no_cost(&place(at), columns[at].1.text(row, &mut Digits::default()))
            })?;
        }
        let mut network = links.finish(self, &mut notes)?;
        notes.extend_from_slice(self.ratio_table_notes());
        network.provenance.notes = notes;
        Ok(network)
    }
}
