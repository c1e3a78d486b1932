//! GraphML, as networkx, igraph, Gephi, Cytoscape and yEd write it.

use std::borrow::Cow;

use foldhash::HashMap;
use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use super::Graph;
use crate::diagnostic::words::quote;
use crate::read::ReadOptions;
use crate::read::details::position;
use crate::read::table::cell::is_number;
use crate::read::table::records::Member;
use crate::read::table::{MAX_COLUMNS, Type};
use crate::read::text::line_counter;
use crate::{Error, Message, Network, NetworkError, Result};

pub(crate) fn is_xml(text: &str) -> bool {
    ["<?xml", "<graphml", "<gexf", "<!", "<html"]
        .iter()
        .any(|start| text.trim_start().starts_with(start))
}

pub(crate) fn read(text: &str, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<Network> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut parser = Parser {
        reader,
        keys: HashMap::default(),
        defaults: Vec::new(),
        line_at: &mut line_counter(text),
        place: 0,
        graph: Graph::default(),
    };
    parser
        .document()
        .map_err(|error| error.at(line_counter(text)(parser.place)))?;
    let Parser {
        keys, mut graph, ..
    } = parser;
    // Some programs declare every attribute as text, so that is a doubt only beside one that is not.
    for (column, name) in (2..).zip(&graph.attributes.0) {
        if keys
            .values()
            .filter(|key| key.name == *name)
            .all(|key| key.kind == "string")
        {
            graph.stated.apart.push((column, "is declared as text"));
        }
    }
    graph.into_network(options, notes)
}

fn bad_xml(error: impl std::fmt::Display) -> Error {
    Error::malformed(format!("bad XML: {:.200}", error.to_string()))
}

fn tag<'e>(element: &'e BytesStart<'_>) -> &'e str {
    element.local_name().into_inner()
}

fn attribute<'e>(element: &'e BytesStart<'_>, name: &str) -> Result<Option<Cow<'e, str>>> {
    let attribute = element.try_get_attribute(name).map_err(bad_xml)?;
    attribute
        .map(|it| {
            it.normalized_value(XmlVersion::Explicit1_0)
                .map_err(bad_xml)
        })
        .transpose()
}

fn required<'e>(element: &'e BytesStart<'_>, name: &str) -> Result<Cow<'e, str>> {
    attribute(element, name)?
        .ok_or_else(|| Error::malformed(format!("<{}> has no {name}", tag(element))))
}

fn refuse_inner_graph(element: &BytesStart<'_>) -> Result<()> {
    match tag(element) {
        "graph" => Err(Error::malformed(
            "graphs inside nodes or edges are not supported",
        )),
        _ => Ok(()),
    }
}

struct Key {
    name: String,
    /// Its declared type.
    kind: String,
}

impl Key {
    fn member(&self, text: String) -> Member<'static> {
        let (text, kind) = match self.kind.as_str() {
            "boolean" => (
                (text == "1" || text.eq_ignore_ascii_case("true")).to_string(),
                Type::Text,
            ),
            "int" | "long" | "float" | "double" if is_number(&text) => (text, Type::Number),
            _ => (text, Type::Text),
        };
        (self.name.clone().into(), text.into(), kind)
    }
}

struct Parser<'a> {
    reader: quick_xml::Reader<&'a [u8]>,
    /// By id. Cytoscape declares those of edges for nodes, so any serves both.
    keys: HashMap<String, Key>,
    defaults: Vec<Member<'static>>,
    line_at: &'a mut dyn FnMut(usize) -> usize,
    /// The offset that an error refers to.
    place: usize,
    graph: Graph,
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Result<Event<'a>> {
        let event = self
            .reader
            .read_event()
            .inspect_err(|_| self.place = self.reader.error_position() as usize);
        match event.map_err(bad_xml)? {
            Event::Eof => Err(Error::malformed("the file ends before </graphml>")),
            event => Ok(event),
        }
    }

    /// The next element inside the present one, or `None` at its end.
    fn child(&mut self) -> Result<Option<BytesStart<'a>>> {
        loop {
            self.place = self.reader.buffer_position() as usize;
            match self.next()? {
                Event::Start(element) => return Ok(Some(element)),
                Event::End(_) => return Ok(None),
                _ => {}
            }
        }
    }

    /// Reads to the end of the present element. Gives the text right inside it, and that of the
    /// first `NodeLabel` below it that has any, as yEd writes them.
    fn content(&mut self) -> Result<[String; 2]> {
        let (mut texts, mut depth, mut label_depth) = ([String::new(), String::new()], 0, None);
        loop {
            let part = match self.next()? {
                Event::Start(element) => {
                    refuse_inner_graph(&element)?;
                    depth += 1;
                    if tag(&element) == "NodeLabel" && texts[1].trim().is_empty() {
                        label_depth = Some(depth);
                    }
                    continue;
                }
                Event::End(_) if depth == 0 => return Ok(texts.map(|text| text.trim().to_owned())),
                Event::End(_) => {
                    label_depth.take_if(|label| *label == depth);
                    depth -= 1;
                    continue;
                }
                _ if depth > 0 && label_depth != Some(depth) => continue,
                Event::Text(part) => part.xml10_content(),
                Event::CData(part) => part.xml10_content(),
                Event::GeneralRef(name) => match name.resolve_char_ref().map_err(bad_xml)? {
                    Some(character) => character.to_string().into(),
                    None => resolve_xml_entity(&name.xml10_content())
                        .ok_or_else(|| bad_xml("an entity that XML does not define"))?
                        .into(),
                },
                _ => continue,
            };
            texts[usize::from(depth > 0)] += &part;
        }
    }

    fn document(&mut self) -> Result<()> {
        if self.child()?.is_none_or(|root| tag(&root) != "graphml") {
            return Err(Error::malformed("this XML is not GraphML"));
        }
        let mut has_graph = false;
        while let Some(element) = self.child()? {
            match tag(&element) {
                "key" => self.key(&element)?,
                "graph" if has_graph => {
                    return Err(Error::malformed("a second graph; keep one in each file"));
                }
                "graph" => has_graph = self.graph(&element).map(|()| true)?,
                _ => drop(self.content()?),
            }
        }
        Ok(())
    }

    fn key(&mut self, element: &BytesStart<'_>) -> Result<()> {
        let id = required(element, "id")?;
        let is_for_edges =
            attribute(element, "for")?.is_none_or(|owner| owner == "edge" || owner == "all");
        let key = Key {
            name: attribute(element, "attr.name")?
                .unwrap_or(id.clone())
                .into(),
            kind: attribute(element, "attr.type")?.unwrap_or_default().into(),
        };
        while let Some(element) = self.child()? {
            let [text, _] = self.content()?;
            self.defaults
                .extend((is_for_edges && tag(&element) == "default").then(|| key.member(text)));
        }
        if is_for_edges || !self.keys.contains_key(id.as_ref()) {
            self.keys.insert(id.into(), key);
        }
        NetworkError::check(
            self.defaults.len(),
            Network::MAX_SCENARIOS,
            "attributes with a default",
        )?;
        Ok(NetworkError::check(
            self.keys.len(),
            MAX_COLUMNS,
            "attributes",
        )?)
    }

    fn graph(&mut self, graph: &BytesStart<'_>) -> Result<()> {
        let is_directed = attribute(graph, "edgedefault")?.is_some_and(|kind| kind == "directed");
        while let Some(element) = self.child()? {
            match tag(&element) {
                "edge" => self.edge(&element, is_directed)?,
                "hyperedge" => return Err(Error::malformed("hyperedges are not supported")),
                "node" => self.node(&element)?,
                _ => drop(self.content()?),
            }
        }
        Ok(())
    }

    /// Adds the data of a node or an edge, and gives any label that yEd has drawn.
    fn data(&mut self, members: &mut Vec<Member<'static>>, is_strict: bool) -> Result<String> {
        let (start, mut label) = (self.place, String::new());
        while let Some(element) = self.child()? {
            refuse_inner_graph(&element)?;
            let ([text, drawn], id) = (
                self.content()?,
                attribute(&element, "key")?.unwrap_or_default(),
            );
            match self.keys.get(id.as_ref()) {
                Some(key) => members.push(key.member(text)),
                None if is_strict && tag(&element) == "data" => {
                    return Err(Error::malformed(format!(
                        "no key has the id {}",
                        quote(&id)
                    )));
                }
                None => {}
            }
            label = if label.is_empty() { drawn } else { label };
            NetworkError::check(members.len(), MAX_COLUMNS, "attributes")?;
        }
        self.place = start;
        Ok(label)
    }

    fn node(&mut self, node: &BytesStart<'_>) -> Result<()> {
        let (id, mut members) = (required(node, "id")?, Vec::new());
        let drawn = self.data(&mut members, false)?;
        let named = |wanted| {
            members
                .iter()
                .find(|(name, text, _)| name.eq_ignore_ascii_case(wanted) && !text.is_empty())
        };
        let name = named("name")
            .or(named("label"))
            .map_or(drawn.as_str(), |(_, text, _)| text);
        self.graph.details.add(&id, Some(name), position(&members));
        self.graph.node(&id, Some(name))
    }

    fn edge(&mut self, edge: &BytesStart<'_>, is_directed: bool) -> Result<()> {
        let (source, target) = (required(edge, "source")?, required(edge, "target")?);
        let mut members = self.defaults.clone();
        self.data(&mut members, true)?;
        let is_directed =
            attribute(edge, "directed")?.map_or(is_directed, |own| own == "true" || own == "1");
        self.graph.link(
            (self.line_at)(self.place),
            [&source, &target],
            &members,
            is_directed,
        )
    }
}
