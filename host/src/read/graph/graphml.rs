//! GraphML, as networkx, igraph, Gephi and yEd write it.

use std::borrow::Cow;

use foldhash::HashMap;
use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use super::{Attribute, Declared, Item, Visit};
use crate::diagnostic::message;
use crate::diagnostic::words::quote;
use crate::read::ReadOptions;
use crate::read::details::{is_coordinate, position};
use crate::read::source::line_at;
use crate::read::text::records::MAX_COLUMNS;
use crate::{Error, Message, Network, NetworkError, Result};

/// networkx declares a key for each type that an attribute has.
const MOST_NAME_KEYS: usize = 16;

pub(crate) fn is_xml(text: &str) -> bool {
    ["<?xml", "<graphml", "<!", "<html"]
        .iter()
        .any(|start| text.trim_start().starts_with(start))
}

pub(crate) fn read(text: &str, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<Network> {
    let walk = |visit: Visit<'_>| {
        let mut reader = quick_xml::Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let mut parser = Parser {
            reader,
            keys: HashMap::default(),
            name_keys: Vec::new(),
            node_keys: HashMap::default(),
            defaults: Vec::new(),
            is_directed: false,
            place: 0,
        };
        parser
            .walk(visit)
            .map_err(|error| error.at(line_at(text, parser.place as usize)))
    };
    super::read(walk, options, notes)
}

fn bad_xml(error: impl std::fmt::Display) -> Error {
    Error::malformed(message!("bad XML: {:.200}", error.to_string()))
}

fn attribute<'e>(element: &'e BytesStart<'_>, name: &str) -> Result<Option<Cow<'e, str>>> {
    let attribute = element.try_get_attribute(name).map_err(bad_xml)?;
    attribute
        .map(|attribute| {
            attribute
                .normalized_value(XmlVersion::Explicit1_0)
                .map_err(bad_xml)
        })
        .transpose()
}

fn required<'e>(element: &'e BytesStart<'_>, name: &str) -> Result<Cow<'e, str>> {
    attribute(element, name)?.ok_or_else(|| {
        Error::malformed(message!(
            "<{}> has no {name}",
            element.local_name().into_inner()
        ))
    })
}

fn refuse_inner_graph(element: &BytesStart<'_>) -> Result<()> {
    if element.local_name().into_inner() == "graph" {
        return Err(Error::malformed(
            "graphs inside nodes or edges are not supported",
        ));
    }
    Ok(())
}

struct Parser<'a> {
    reader: quick_xml::Reader<&'a [u8]>,
    /// The name of each key that links may use, by its id.
    keys: HashMap<String, String>,
    /// The ids of the keys that hold a node's name, the likeliest first.
    name_keys: Vec<String>,
    /// The name of each key that nodes may use, by its id.
    node_keys: HashMap<String, String>,
    defaults: Vec<Attribute<'static>>,
    is_directed: bool,
    /// The offset that an error refers to.
    place: u64,
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Result<Event<'a>> {
        let event = self
            .reader
            .read_event()
            .inspect_err(|_| self.place = self.reader.error_position());
        match event.map_err(bad_xml)? {
            Event::Eof => Err(Error::malformed("the file ends before </graphml>")),
            event => Ok(event),
        }
    }

    /// The next element inside the present one, or `None` at its end.
    fn child(&mut self) -> Result<Option<BytesStart<'a>>> {
        loop {
            self.place = self.reader.buffer_position();
            match self.next()? {
                Event::Start(element) => return Ok(Some(element)),
                Event::End(_) => return Ok(None),
                _ => {}
            }
        }
    }

    /// Reads to the end of the present element, and gives the text right inside it.
    fn content(&mut self) -> Result<String> {
        self.content_of(None)
    }

    /// The same, but with the text right inside the first `inner` element that has any, as yEd
    /// keeps a node's label.
    fn content_of(&mut self, inner: Option<&str>) -> Result<String> {
        let (mut text, mut depth) = (String::new(), 0usize);
        let mut wanted_depth = inner.is_none().then_some(0);
        loop {
            match self.next()? {
                Event::Start(element) => {
                    refuse_inner_graph(&element)?;
                    depth += 1;
                    if inner == Some(element.local_name().into_inner()) && text.trim().is_empty() {
                        wanted_depth = Some(depth);
                    }
                }
                Event::End(_) if depth == 0 => return Ok(text.trim().to_owned()),
                Event::End(_) => {
                    wanted_depth.take_if(|wanted| *wanted == depth);
                    depth -= 1;
                }
                _ if wanted_depth != Some(depth) => {}
                Event::Text(part) => text.push_str(&part.xml10_content()),
                Event::CData(part) => text.push_str(&part.xml10_content()),
                Event::GeneralRef(name) => match name.resolve_char_ref().map_err(bad_xml)? {
                    Some(character) => text.push(character),
                    None => text.push_str(
                        resolve_xml_entity(&name.xml10_content())
                            .ok_or_else(|| bad_xml("an entity that XML does not define"))?,
                    ),
                },
                _ => {}
            }
        }
    }

    fn walk(&mut self, visit: Visit<'_>) -> Result<()> {
        if self
            .child()?
            .is_none_or(|root| root.local_name().into_inner() != "graphml")
        {
            return Err(Error::malformed("this XML is not GraphML"));
        }
        let mut has_graph = false;
        while let Some(element) = self.child()? {
            match element.local_name().into_inner() {
                "key" => self.key(&element, visit)?,
                "graph" if has_graph => {
                    return Err(Error::malformed("a second graph; keep one in each file"));
                }
                "graph" => {
                    has_graph = true;
                    self.graph(&element, visit)?;
                }
                _ => drop(self.content()?),
            }
        }
        Ok(())
    }

    fn key(&mut self, key: &BytesStart<'_>, visit: Visit<'_>) -> Result<()> {
        let owner = attribute(key, "for")?.unwrap_or("all".into());
        if !["edge", "node", "all"].contains(&owner.as_ref()) {
            return self.content().map(drop);
        }
        let id = required(key, "id")?.into_owned();
        let name = attribute(key, "attr.name")?.map_or_else(|| id.clone(), Cow::into_owned);
        if owner != "edge" && self.name_keys.len() < MOST_NAME_KEYS {
            match name.to_lowercase().as_str() {
                "name" => self.name_keys.insert(0, id.clone()),
                "label" => self.name_keys.push(id.clone()),
                _ => {}
            }
        }
        if owner != "edge" && self.node_keys.len() < MAX_COLUMNS {
            self.node_keys.insert(id.clone(), name.clone());
        }
        if owner == "node" {
            return self.content().map(drop);
        }
        let declared = match attribute(key, "attr.type")?.as_deref() {
            Some("boolean") => Declared::Boolean,
            Some("string") => Declared::Text,
            _ => Declared::Any,
        };
        visit(Item::Key(&name, declared))?;
        while let Some(element) = self.child()? {
            let text = self.content()?;
            if element.local_name().into_inner() == "default" {
                self.defaults.push((name.clone().into(), text.into()));
            }
        }
        self.keys.insert(id, name);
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

    fn graph(&mut self, graph: &BytesStart<'_>, visit: Visit<'_>) -> Result<()> {
        self.is_directed = attribute(graph, "edgedefault")?.is_some_and(|kind| kind == "directed");
        while let Some(element) = self.child()? {
            match element.local_name().into_inner() {
                "edge" => self.edge(&element, visit)?,
                "hyperedge" => return Err(Error::malformed("hyperedges are not supported")),
                "node" => self.node(&element, visit)?,
                _ => drop(self.content()?),
            }
        }
        Ok(())
    }

    fn node(&mut self, node: &BytesStart<'_>, visit: Visit<'_>) -> Result<()> {
        let (start, id) = (self.place, required(node, "id")?);
        let mut best: Option<(usize, String)> = None;
        let mut attributes: Vec<Attribute<'_>> = Vec::new();
        while let Some(element) = self.child()? {
            refuse_inner_graph(&element)?;
            let key = attribute(&element, "key")?.unwrap_or_default();
            let rank = self.name_keys.iter().position(|known| *known == key);
            let field = self.node_keys.get(key.as_ref());
            let name = match (rank, field.filter(|field| is_coordinate(field)).cloned()) {
                (Some(rank), _) => (rank, self.content()?),
                (None, Some(field)) => {
                    attributes.push((field.into(), self.content()?.into()));
                    continue;
                }
                (None, None) => (MOST_NAME_KEYS, self.content_of(Some("NodeLabel"))?),
            };
            best = best
                .into_iter()
                .chain(Some(name).filter(|(_, name)| !name.is_empty()))
                .min();
        }
        self.place = start;
        let name = best.as_ref().map(|(_, name)| name.as_str());
        visit(Item::Node {
            id: &id,
            name,
            position: position(&attributes),
        })
    }

    fn edge(&mut self, edge: &BytesStart<'_>, visit: Visit<'_>) -> Result<()> {
        let start = self.place;
        let (source, target) = (required(edge, "source")?, required(edge, "target")?);
        // Of two values with one name the later counts, so the defaults go first.
        let mut attributes = self.defaults.clone();
        while let Some(element) = self.child()? {
            let text = self.content()?;
            if element.local_name().into_inner() == "data" {
                let id = required(&element, "key")?;
                let name = self.keys.get(id.as_ref()).ok_or_else(|| {
                    Error::malformed(message!("no edge key has the id {}", quote(&id)))
                })?;
                attributes.push((name.clone().into(), text.into()));
                NetworkError::check(attributes.len(), MAX_COLUMNS, "attributes")?;
            }
        }
        self.place = start;
        visit(Item::Link {
            ends: [&source, &target],
            attributes: &attributes,
            is_directed: attribute(edge, "directed")?.map_or(self.is_directed, |own| own == "true"),
        })
    }
}
