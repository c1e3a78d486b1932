//! Graph files. Their links become the rows of a table, and the links' attributes its columns.

pub(super) mod edge_list;
pub(super) mod graphml;
pub(super) mod node_link;

use foldhash::HashMap;

use super::details::Details;
use super::sheet::Sheet;
use super::table::records::{Member, Members};
use super::table::{Kind, Rows, Stated, Table, Type};
use super::{ReadOptions, plain};
use crate::{Error, Message, Network, NetworkError, Result};

#[derive(Default)]
struct Graph {
    rows: Rows,
    attributes: Members,
    stated: Stated,
    names: Names,
    details: Details,
}

impl Graph {
    fn node(&mut self, id: &str, name: Option<&str>) -> Result<()> {
        self.stated.nodes.push(id.to_owned());
        if let Some(name) = name.filter(|name| !name.is_empty() && *name != id) {
            self.names.0.insert(id.to_owned(), name.to_owned());
        }
        Ok(NetworkError::check(
            self.stated.nodes.len(),
            Network::MAX_NODES,
            "nodes",
        )?)
    }

    fn link(
        &mut self,
        line: usize,
        ends: [&str; 2],
        attributes: &[Member<'_>],
        is_directed: bool,
    ) -> Result<()> {
        self.stated.is_directed |= is_directed;
        ends.into_iter()
            .for_each(|end| self.rows.push(end, Type::Text));
        self.attributes.push(attributes, &mut self.rows)?;
        self.rows
            .end_row(line, if is_directed { Kind::Data } else { Kind::Edge })?;
        Ok(NetworkError::check(
            self.rows.len(),
            Network::MAX_LINKS,
            "links",
        )?)
    }

    fn into_network(mut self, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<Network> {
        if self.rows.len() == 0 {
            return Err(Error::malformed("the graph has no links"));
        }
        self.names.settle(&self.stated.nodes, notes);
        ["source", "target"]
            .into_iter()
            .for_each(|end| self.rows.push(end, Type::Text));
        self.attributes.head(&mut self.rows)?;
        let is_directed = self.stated.is_directed;
        let stated = Stated {
            has_header: Some(true),
            ends: Some([0, 1]),
            is_graph: true,
            ..self.stated
        };
        let mut sheet = Sheet::open(Table::new(self.rows, stated), options, notes)?;
        let mut network = plain::read(&mut sheet, &self.names, options, notes)?;
        if options.direction.is_some() && !is_directed {
            notes.push("the graph is undirected, so each link became two arcs".into());
        } else if options.direction.is_none() && is_directed && !network.is_measured() {
            notes.push("the graph is directed; each arc was read as a link of its own, without direction; `directed` keeps arcs, and `directions` combines opposite ones".into());
        }
        (self.names.0.iter()).for_each(|(id, label)| network.add_alias(id, label));
        self.details.apply(&mut network);
        Ok(network)
    }
}

/// The labels of nodes by their ids, where a program has numbered them and put the names in an attribute.
#[derive(Default)]
pub(super) struct Names(HashMap<String, String>);

impl Names {
    /// Decides which labels are used. A name that several nodes share gets each one's id after it.
    fn settle(&mut self, ids: &[String], notes: &mut Vec<Message>) {
        let mut uses: HashMap<String, usize> = HashMap::default();
        (self.0.values()).for_each(|name| *uses.entry(name.clone()).or_default() += 1);
        let is_number = |id: &str| id.strip_prefix('n').unwrap_or(id).parse::<u64>().is_ok();
        // Ids must stay usable, since stored plans have them.
        if ids.iter().any(|id| !is_number(id) || uses.contains_key(id)) {
            self.0.clear();
        }
        for (id, name) in self.0.iter_mut().filter(|(_, name)| uses[*name] > 1) {
            *name = format!("{name} ({id})");
        }
        if !self.0.is_empty() {
            notes.push("labelled the nodes by their names; their ids work in options too".into());
        }
    }

    pub(super) fn label<'a>(&'a self, id: &'a str) -> &'a str {
        self.0.get(id).map_or(id, String::as_str)
    }

    /// The options with labels in the place of ids.
    pub(super) fn translate(&self, options: &ReadOptions) -> ReadOptions {
        options
            .clone()
            .exclude(options.excluded.iter().map(|id| self.label(id)))
    }
}
