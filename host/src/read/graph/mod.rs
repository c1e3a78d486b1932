//! Graph files whose links carry named attributes. Each attribute with numbers is a scenario.

pub(super) mod edge_list;
pub(super) mod graphml;
mod names;
pub(super) mod node_link;

use std::borrow::Cow;

use indexmap::IndexMap;

use self::names::Names;
use super::ReadOptions;
use super::assemble::{cost_fields, no_cost};
use super::details::Details;
use super::links::{Links, Listing};
use super::quality::Values;
use super::text::cell::{Content, read_plain};
use super::text::header::is_index_name;
use super::text::records::MAX_COLUMNS;
use crate::diagnostic::words::quote;
use crate::diagnostic::{message, option};
use crate::{Error, Message, Network, NetworkError, Position, Result};

type Attribute<'a> = (Cow<'a, str>, Cow<'a, str>);

/// The type that a file gives an attribute. Of two for one name, the later in this list counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Declared {
    Boolean,
    Text,
    /// A number, or no type at all.
    Any,
}

enum Item<'a> {
    Key(&'a str, Declared),
    Node {
        id: &'a str,
        name: Option<&'a str>,
        position: Option<Position>,
    },
    Link {
        ends: [&'a str; 2],
        attributes: &'a [Attribute<'a>],
        is_directed: bool,
    },
}

type Visit<'v> = &'v mut dyn FnMut(Item<'_>) -> Result<()>;

/// What the first pass over a file finds.
#[derive(Default)]
struct Outline {
    fields: IndexMap<String, Content, foldhash::fast::RandomState>,
    types: foldhash::HashMap<String, Declared>,
    names: Names,
    details: Details,
    links: usize,
    is_directed: bool,
}

impl Outline {
    fn add(&mut self, item: Item<'_>) -> Result<()> {
        match item {
            Item::Key(name, declared) => {
                let known = self.types.entry(name.to_owned()).or_insert(declared);
                *known = declared.max(*known);
            }
            Item::Node { id, name, position } => {
                self.names.add(id, name)?;
                self.details.add(id, name, position);
            }
            Item::Link {
                attributes,
                is_directed,
                ..
            } => {
                self.links += 1;
                self.is_directed |= is_directed;
                for (name, value) in attributes {
                    match self.fields.get_mut(name.as_ref()) {
                        Some(Content::Numbers) => {}
                        Some(content) => *content = Content::of(value).max(*content),
                        None => drop(self.fields.insert(name.to_string(), Content::of(value))),
                    }
                }
            }
        }
        NetworkError::check(self.fields.len(), MAX_COLUMNS, "attributes")?;
        Ok(NetworkError::check(
            self.links,
            Network::MAX_LINKS,
            "links",
        )?)
    }

    /// What each attribute holds. Some programs declare every attribute as text, so that leaves a
    /// doubt only beside another that is a number.
    fn contents(&self) -> Result<Vec<Content>> {
        let declared = |name: &str| self.types.get(name).copied().unwrap_or(Declared::Any);
        let numbers = || {
            let fields = self.fields.iter();
            fields
                .filter(|(name, content)| **content == Content::Numbers && !is_index_name(name))
                .map(|(name, _)| name)
        };
        let [text, number] = [Declared::Text, Declared::Any]
            .map(|kind| numbers().find(|name| declared(name) == kind));
        if let (Some(text), Some(_)) = (text, number) {
            return Err(Error::ambiguous(message!(
                "{} is declared as text and holds numbers; pick the costs with {}",
                quote(text),
                option("scenarios")
            )));
        }
        let content = |(name, &content): (&String, _)| match declared(name) {
            Declared::Boolean => Content::Text,
            Declared::Text if number.is_some() => Content::Text,
            Declared::Text | Declared::Any => content,
        };
        Ok(self.fields.iter().map(content).collect())
    }
}

/// Goes through the file twice, to find the scenarios and then to read them, so that no link is held as text.
fn read(
    walk: impl Fn(Visit<'_>) -> Result<()>,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<Network> {
    let mut outline = Outline::default();
    walk(&mut |item| outline.add(item))?;
    if outline.links == 0 {
        return Err(Error::malformed("the graph has no links"));
    }
    outline.names.settle(notes);
    let (fields, nodes) = (&outline.fields, &outline.names);
    let options = &nodes.translate(options);
    let names: Vec<_> = fields.keys().cloned().collect();
    let chosen = options
        .chosen_scenarios(&names)?
        .map_or_else(|| cost_fields(&names, &outline.contents()?, notes), Ok)?;
    let scenario_of: Vec<_> = (0..names.len())
        .map(|field| chosen.iter().position(|&at| at == field))
        .collect();
    let scenario_of = |name: &str| scenario_of[fields.get_index_of(name)?];
    let values = || {
        let mut values = Values::default();
        walk(&mut |item| {
            if let Item::Link { attributes, .. } = item {
                let chosen = attributes
                    .iter()
                    .filter(|(name, _)| scenario_of(name).is_some());
                let numbers = chosen.filter_map(|(_, value)| read_plain(value).ok()?);
                numbers.for_each(|number| values.add(number));
            }
            Ok(())
        })?;
        Ok(values)
    };
    let listing = Listing {
        scenarios: chosen.iter().map(|&at| names[at].clone()).collect(),
        is_directed: outline.is_directed,
        values: &values,
    };
    let mut links = Links::new(listing, options, notes)?;
    if options.direction.is_some() && !outline.is_directed {
        notes.push("the graph is undirected, so each link became two arcs".into());
    } else if options.direction.is_none() && outline.is_directed && !links.are_measured() {
        notes.push(
            Message::from("the graph is directed; each arc was read as a link of its own, without direction; `directed` keeps arcs, and `directions` combines opposite ones"),
        );
    }
    let mut costs = vec![None; chosen.len()];
    walk(&mut |item| match item {
        Item::Key(..) => Ok(()),
        Item::Node { id, .. } => links.node(nodes.label(id)),
        Item::Link {
            ends,
            attributes,
            is_directed,
        } => {
            let ends = ends.map(|id| nodes.label(id));
            let place = |name: &str| {
                format!(
                    "{} of the link from {} to {}",
                    quote(name),
                    quote(ends[0]),
                    quote(ends[1])
                )
            };
            costs.fill(None);
            for (name, value) in attributes {
                if let Some(scenario) = scenario_of(name) {
                    costs[scenario] = read_plain(value)
                        .map_err(|cause| Error::malformed(message!("{}: {cause}", place(name))))?;
                }
            }
            let place = |scenario: usize| {
                let name = &names[chosen[scenario]];
                no_cost(
                    &place(name),
                    attributes
                        .iter()
                        .rfind(|(key, _)| key == name)
                        .map_or("", |(_, value)| value),
                )
            };
            match is_directed {
                true => links.link(ends, &costs, place),
                false => links.edge(ends, &costs, place),
            }
        }
    })?;
    let mut network = links.finish(options, notes)?;
    nodes.keep_ids_in(&mut network);
    outline.details.apply(&mut network);
    Ok(network)
}
