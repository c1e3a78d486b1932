//! The table of roles, limits, names and positions, node by node.

use super::SideTable;
use crate::diagnostic::words::{quote, quote_all};
use crate::network::Labels;
use crate::read::Input;
use crate::read::details::axis;
use crate::read::table::Row;
use crate::read::table::cell::{flag, key};
use crate::{Figure, Message, Position, Result};

#[rustfmt::skip]
const COLUMNS: [&str; 14] = [
    "node", "root", "leaf", "traffic", "max_children", "max_degree", "max_depth", "max_load", "mains", "name", "x", "y", "lat", "lon",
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
    /// The most traffic that it may relay for others, which is not negative.
    pub max_load: Option<Figure>,
    /// Whether it is on mains power.
    pub mains: Option<bool>,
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
        Self::open(Input::Bytes(name, bytes.into()), &|_| false)
    }

    /// A last row of totals is skipped, unless that `is_node`.
    pub(crate) fn open(input: Input<'_>, is_node: &dyn Fn(&str) -> bool) -> Result<Self> {
        let table = SideTable::open(input)?;
        let (header, all) = (table.rows()?.0, COLUMNS.join(", "));
        let known = |name: &str| {
            COLUMNS
                .into_iter()
                .find(|&known| key(known) == key(name) || axis(name) == Some(known))
        };
        let names: Vec<_> = header.cells().map(known).collect();
        let nodes = names
            .iter()
            .position(|&name| name == Some("node"))
            .filter(|_| names.iter().flatten().count() > 1);
        let nodes = nodes.ok_or_else(|| {
            table.error(
                header,
                format!("expected a header with node and any of {}", &all[6..]),
            )
        })?;
        if let Some(twice) =
            (0..names.len()).find(|&at| names[at].is_some() && names[..at].contains(&names[at]))
        {
            return Err(table.error(
                header,
                format!("the column {} is given twice", quote(header.cell(twice))),
            ));
        }
        let (mut seen, mut rows, mut notes) = (Labels::default(), Vec::new(), Vec::new());
        for row in table.data(true, nodes, is_node, &mut notes)? {
            let node = Cells {
                table: &table,
                names: &names,
                row,
            }
            .node()?;
            if seen.add(&node.node)? as usize != rows.len() {
                return Err(table.error(row, format!("{} is given twice", quote(&node.node))));
            }
            rows.push(node);
        }
        let others = quote_all(header.cells().filter(|name| known(name).is_none()));
        let note = table.error(
            header,
            format!("ignored the columns {others}; those in use are {all}"),
        );
        notes.extend((!others.is_empty()).then(|| note.message()));
        Ok(Self { rows, notes })
    }
}

/// One row, by the names of its columns.
struct Cells<'t> {
    table: &'t SideTable,
    names: &'t [Option<&'static str>],
    row: Row<'t>,
}

impl Cells<'_> {
    fn node(&self) -> Result<NodeRow> {
        let (table, row) = (self.table, self.row);
        let text = |name| self.filled(name).map(|column| row.cell(column).to_owned());
        let yes_or_no = |column| match row.cell(column) {
            "1" | "1.0" | "x" | "X" => Some(true),
            "0" | "0.0" => Some(false),
            cell => flag(cell),
        };
        let whole = |column| table.number(row, column).ok()?.to_i64()?.try_into().ok();
        let limit = |name| self.read(name, "a whole number of 0 or more", whole);
        let traffic = |column| {
            table
                .figure(row, column)
                .ok()
                .filter(|traffic| !traffic.is_negative())
        };
        let globe = self.position(["lat", "lon"], |lat, lon| Position::Globe { lat, lon })?;
        let plane = self.position(["x", "y"], |x, y| Position::Plane { x, y })?;
        Ok(NodeRow {
            line: row.line,
            node: text("node").ok_or_else(|| table.error(row, "node is empty"))?,
            root: self.read("root", "yes or no", yes_or_no)?,
            leaf: self.read("leaf", "yes or no", yes_or_no)?,
            traffic: self.read("traffic", "a number of 0 or more", traffic)?,
            max_children: limit("max_children")?,
            max_degree: limit("max_degree")?,
            max_depth: limit("max_depth")?,
            max_load: self.read("max_load", "a number of 0 or more", traffic)?,
            mains: self.read("mains", "yes or no", yes_or_no)?,
            name: text("name"),
            position: globe.or(plane),
        })
    }

    /// The column of this name, if there is one and its cell is not empty.
    fn filled(&self, name: &str) -> Option<usize> {
        let column = self.names.iter().position(|&known| known == Some(name));
        column.filter(|&column| !self.row.cell(column).is_empty())
    }

    fn read<T>(
        &self,
        name: &str,
        expected: &str,
        parse: impl Fn(usize) -> Option<T>,
    ) -> Result<Option<T>> {
        let fault = |column| {
            self.table.error(
                self.row,
                format!("{name}: {} is not {expected}", quote(self.row.cell(column))),
            )
        };
        self.filled(name)
            .map(|column| parse(column).ok_or_else(|| fault(column)))
            .transpose()
    }

    fn position(&self, names: [&str; 2], at: fn(f64, f64) -> Position) -> Result<Option<Position>> {
        let number = |column| {
            self.table
                .number(self.row, column)
                .map(crate::Decimal::to_f64)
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
