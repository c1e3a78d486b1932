//! Graph files whose links carry named attributes. Each attribute with numbers is a scenario.

pub(super) mod graphml;
pub(super) mod node_link;

use std::borrow::Cow;

use indexmap::IndexMap;

use super::assemble::{Assembler, Policy, cost_fields, no_cost};
use super::error::quote;
use super::text::cell::{Content, read_plain};
use super::text::records::MAX_COLUMNS;
use super::{ReadError, ReadOptions};
use crate::{Network, NetworkError};

type Attribute<'a> = (Cow<'a, str>, Cow<'a, str>);

enum Item<'a> {
    Node(&'a str),
    Link {
        ends: [&'a str; 2],
        attributes: &'a [Attribute<'a>],
        is_directed: bool,
    },
}

type Visit<'v> = &'v mut dyn FnMut(Item<'_>) -> Result<(), ReadError>;

/// Goes through the file twice, to find the scenarios and then to read them, so that no link is held as text.
fn read(
    walk: impl Fn(Visit<'_>) -> Result<(), ReadError>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Network, ReadError> {
    let mut fields: IndexMap<String, Content, foldhash::fast::RandomState> = IndexMap::default();
    let (mut links, mut any_directed) = (0, false);
    walk(&mut |item| {
        let Item::Link {
            attributes,
            is_directed,
            ..
        } = item
        else {
            return Ok(());
        };
        links += 1;
        any_directed |= is_directed;
        for (name, value) in attributes {
            match fields.get_mut(name.as_ref()) {
                Some(Content::Numbers) => {}
                Some(content) => *content = Content::of(value).max(*content),
                None => drop(fields.insert(name.to_string(), Content::of(value))),
            }
        }
        NetworkError::check(fields.len(), MAX_COLUMNS, "attributes")?;
        Ok(NetworkError::check(links, Network::MAX_LINKS, "links")?)
    })?;
    if links == 0 {
        return Err(ReadError::new("the graph has no links"));
    }
    if any_directed {
        notes.push(
            "the graph is directed; each arc was read as a link of its own, without direction"
                .to_owned(),
        );
    }
    let (names, contents): (Vec<_>, Vec<_>) = fields
        .iter()
        .map(|(name, content)| (name.clone(), *content))
        .unzip();
    let chosen = options
        .chosen_scenarios(&names)?
        .map_or_else(|| cost_fields(&names, &contents, notes), Ok)?;
    let scenario_of: Vec<_> = (0..names.len())
        .map(|field| chosen.iter().position(|&at| at == field))
        .collect();
    let mut assembler = Assembler::new(
        chosen.iter().map(|&at| names[at].clone()).collect(),
        Policy::stated(options),
        options,
    )?;
    let mut costs = vec![None; chosen.len()];
    walk(&mut |item| match item {
        Item::Node(label) => assembler.node(label),
        Item::Link {
            ends, attributes, ..
        } => {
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
                if let Some(scenario) = fields
                    .get_index_of(name.as_ref())
                    .and_then(|field| scenario_of[field])
                {
                    costs[scenario] = read_plain(value)
                        .map_err(|cause| ReadError::new(format!("{}: {cause}", place(name))))?;
                }
            }
            assembler.link(ends, &costs, |scenario| {
                let name = &names[chosen[scenario]];
                no_cost(
                    &place(name),
                    attributes
                        .iter()
                        .rfind(|(key, _)| key == name)
                        .map_or("", |(_, value)| value),
                )
            })
        }
    })?;
    assembler.finish(notes)
}
