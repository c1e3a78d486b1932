//! The table of roles, limits, names and positions, node by node.

use super::text::cell::key;
use super::{Row, Table};
use crate::diagnostic::words::{quote, quote_all};
use crate::network::Labels;
use crate::{Error, Figure, Message, Position, Result};

const COLUMNS: [&str; 12] = [
    "node",
    "root",
    "leaf",
    "traffic",
    "max_children",
    "max_degree",
    "max_depth",
    "name",
    "x",
    "y",
    "lat",
    "lon",
];

/// A table with the column `node`, and others named as the fields of [`NodeRow`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NodeTable {
    /// No node has two. Whether a network has these nodes is not checked.
    pub rows: Vec<NodeRow>,
    /// What was assumed or skipped, each note after the file's name.
    pub notes: Vec<Message>,
}

/// One node of a [`NodeTable`]. An empty cell is `None`, and leaves the general setting.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NodeRow {
    /// The line that names it.
    pub line: usize,
    /// Its label.
    pub node: String,
    /// Whether it is a root.
    pub root: Option<bool>,
    /// Whether it must not relay.
    pub leaf: Option<bool>,
    /// The traffic that it sends, which is not negative.
    pub traffic: Option<Figure>,
    /// The most children that it may have.
    pub max_children: Option<u32>,
    /// The most links that it may have.
    pub max_degree: Option<u32>,
    /// The most hops that it may be from a root.
    pub max_depth: Option<u32>,
    /// The name to show.
    pub name: Option<String>,
    /// From `lat` and `lon`, or else from `x` and `y`.
    pub position: Option<Position>,
}

impl NodeTable {
    /// Reads the contents of a file that messages call `name`.
    ///
    /// # Errors
    /// Without a header, for a node or column that comes twice, or for a cell that does not fit its column.
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Self> {
        Self::from_table(&Table::from_bytes(name, bytes)?)
    }

    pub(crate) fn from_table(table: &Table) -> Result<Self> {
        let [header, rows @ ..] = table.rows() else {
            return Err(Error::malformed("the file has no rows").in_file(table.name()));
        };
        let keys: Vec<_> = header.cells.iter().map(|name| heading(name)).collect();
        let is_known = |name: &String| COLUMNS.iter().any(|known| key(known) == *name);
        let columns = 0..keys.len();
        let (known, others): (Vec<_>, Vec<_>) = columns.partition(|&at| is_known(&keys[at]));
        if !keys.contains(&"node".to_owned()) || known.len() < 2 {
            let others = COLUMNS[1..].join(", ");
            return Err(table.error(
                header,
                format!("expected a header with node and any of {others}"),
            ));
        }
        if let Some(&twice) = known.iter().find(|&&at| keys[..at].contains(&keys[at])) {
            let name = quote(header.cell(twice));
            return Err(table.error(header, format!("the column {name} is given twice")));
        }
        let mut notes: Vec<_> = table.notes().collect();
        if !others.is_empty() {
            let others = quote_all(others.iter().map(|&at| header.cell(at)));
            let note = format!(
                "ignored the columns {others}; those in use are {}",
                COLUMNS.join(", ")
            );
            notes.push(table.error(header, note).message());
        }
        let (mut seen, mut nodes) = (Labels::default(), Vec::new());
        for (at, row) in rows.iter().enumerate() {
            let node = Cells {
                table,
                keys: &keys,
                row,
            }
            .node()?;
            if seen.add(&node.node)? as usize != at {
                return Err(table.error(row, format!("{} is given twice", quote(&node.node))));
            }
            nodes.push(node);
        }
        Ok(Self { rows: nodes, notes })
    }
}

/// A column's name in the form by which it is matched.
fn heading(name: &str) -> String {
    match key(name).as_str() {
        "latitude" => "lat",
        "longitude" | "lng" => "lon",
        other => other,
    }
    .to_owned()
}

/// One row, by the names of its columns.
struct Cells<'t> {
    table: &'t Table,
    keys: &'t [String],
    row: &'t Row,
}

impl Cells<'_> {
    fn node(&self) -> Result<NodeRow> {
        if self.row.cells.len() > self.keys.len() {
            let cause = format!("the row has more than {} cells", self.keys.len());
            return Err(self.table.error(self.row, cause));
        }
        let text = |name| self.read(name, "text", |_, cell| Some(cell.to_owned()));
        let flag = |name| {
            self.read(name, "yes or no", |_, cell| {
                match cell.to_lowercase().as_str() {
                    "yes" | "y" | "true" | "1" | "1.0" | "x" => Some(true),
                    "no" | "n" | "false" | "0" | "0.0" => Some(false),
                    _ => None,
                }
            })
        };
        let limit = |name| {
            self.read(name, "a whole number of 0 or more", |column, _| {
                self.table
                    .number(self.row, column)
                    .ok()?
                    .to_i64()?
                    .try_into()
                    .ok()
            })
        };
        let traffic = |column, cell: &str| {
            let fraction = cell.contains('/').then(|| cell.parse().ok()).flatten();
            let number = || self.table.number(self.row, column).ok().map(Figure::from);
            fraction
                .or_else(number)
                .filter(|traffic| !traffic.is_negative())
        };
        let globe = self.position(["lat", "lon"], |lat, lon| Position::Globe { lat, lon })?;
        let plane = self.position(["x", "y"], |x, y| Position::Plane { x, y })?;
        Ok(NodeRow {
            line: self.row.line,
            node: text("node")?.ok_or_else(|| self.table.error(self.row, "node is empty"))?,
            root: flag("root")?,
            leaf: flag("leaf")?,
            traffic: self.read("traffic", "a number of 0 or more", traffic)?,
            max_children: limit("max_children")?,
            max_degree: limit("max_degree")?,
            max_depth: limit("max_depth")?,
            name: text("name")?,
            position: globe.or(plane),
        })
    }

    /// The column of this name, if there is one and its cell is not empty.
    fn filled(&self, name: &str) -> Option<usize> {
        let column = self.keys.iter().position(|known| *known == key(name));
        column.filter(|&column| !self.row.cell(column).is_empty())
    }

    fn read<T>(
        &self,
        name: &str,
        expected: &str,
        parse: impl Fn(usize, &str) -> Option<T>,
    ) -> Result<Option<T>> {
        let read = |column| {
            let cell = self.row.cell(column);
            let cause = || format!("{name}: {} is not {expected}", quote(cell));
            parse(column, cell).ok_or_else(|| self.table.error(self.row, cause()))
        };
        self.filled(name).map(read).transpose()
    }

    fn position(&self, names: [&str; 2], at: fn(f64, f64) -> Position) -> Result<Option<Position>> {
        let number = |column| {
            self.table
                .number(self.row, column)
                .map(|number| number.to_f64())
        };
        let cause = match names.map(|name| self.filled(name)) {
            [None, None] => return Ok(None),
            [Some(first), Some(second)] => match at(number(first)?, number(second)?) {
                position if position.is_valid() => return Ok(Some(position)),
                _ => "lat lies between -90 and 90, and lon between -180 and 180".to_owned(),
            },
            _ => format!("give both {} and {}, or neither", names[0], names[1]),
        };
        Err(self.table.error(self.row, cause))
    }
}
