//! Columns that a program holds in memory. The Python package reads through this.

use std::sync::Arc;

use super::{Kind, Rest, Rows, Stated, Table, Type};
use crate::diagnostic::words::quote;
use crate::{Error, Result};

const BATCH_CELLS: usize = 1 << 18;

/// One cell for each row.
#[derive(Clone, Debug)]
pub enum Column {
    /// Whole numbers.
    Whole(Vec<i64>),
    /// Each stands for the shortest decimal that reads back as it. NaN and infinity are missing.
    Float(Vec<f64>),
    /// As a file would have them.
    Text(Vec<String>),
}

/// Each with its name. If no name is given, there is no header.
pub type Columns = Arc<[(String, Column)]>;

/// Columns of one length, and what their owner knows of them.
#[derive(Debug, Default)]
pub struct Listed {
    /// The columns.
    pub columns: Columns,
    /// The places of those that hold the labels of the links' ends, if they are known.
    pub ends: Option<[usize; 2]>,
    /// Nodes that the tree must reach, or the labels of the rows of a matrix or of points.
    pub nodes: Vec<String>,
    /// The names of the matrices that the rows make.
    pub scenarios: Vec<String>,
    /// Whether each row is surely a link, and so no measurement of a log.
    pub is_graph: bool,
    /// Whether the links are known to be arcs.
    pub is_directed: bool,
}

impl Column {
    fn len(&self) -> usize {
        match self {
            Self::Whole(cells) => cells.len(),
            Self::Float(cells) => cells.len(),
            Self::Text(cells) => cells.len(),
        }
    }
}

impl Listed {
    /// Whether it is read within milliseconds. Points give a link for every two rows.
    pub fn is_small(&self) -> bool {
        let rows = length(&self.columns);
        self.nodes.len() + rows * self.ends.map_or(rows, |_| self.columns.len()) < 50_000
    }

    pub(in crate::read) fn table(&self) -> Result<Table> {
        let rows = length(&self.columns);
        if let Some((name, column)) = self.columns.iter().find(|(_, column)| column.len() != rows) {
            let (name, first, own) = (quote(name), quote(&self.columns[0].0), column.len());
            let cause =
                format!("the columns differ in length: {name} has {own}, and {first} has {rows}");
            return Err(Error::malformed(cause));
        }
        let stated = Stated {
            has_header: Some(self.columns.iter().any(|(name, _)| !name.is_empty())),
            ends: self.ends,
            nodes: self.nodes.clone(),
            scenarios: self.scenarios.clone(),
            is_graph: self.is_graph,
            is_directed: self.is_directed,
            ..Stated::default()
        };
        Table::start(
            Rows::default(),
            stated,
            Rest::Frame(self.columns.clone(), 0),
        )
    }
}

pub(super) fn length(columns: &Columns) -> usize {
    columns.first().map_or(0, |(_, column)| column.len())
}

/// Adds a batch from the row `next` on. Lines count as in a frame's CSV, and a graph has none.
pub(super) fn take_rows(
    columns: &Columns,
    next: &mut usize,
    is_graph: bool,
    rows: &mut Rows,
) -> Result<()> {
    let line = |line| if is_graph { 0 } else { line };
    if *next == 0 {
        columns
            .iter()
            .for_each(|(name, _)| rows.push(name, Type::Text));
        rows.end_row(line(1), Kind::Data)?;
    }
    let end = length(columns).min(*next + BATCH_CELLS.div_ceil(columns.len().max(1)));
    let (mut whole, mut float) = (itoa::Buffer::new(), zmij::Buffer::new());
    for row in std::mem::replace(next, end)..end {
        for (_, column) in columns.iter() {
            match column {
                Column::Whole(cells) => rows.push(whole.format(cells[row]), Type::Number),
                Column::Float(cells) => rows.push(float.format(cells[row]), Type::Number),
                Column::Text(cells) => rows.push(&cells[row], Type::Text),
            }
        }
        rows.end_row(line(row + 2), Kind::Data)?;
    }
    Ok(())
}
