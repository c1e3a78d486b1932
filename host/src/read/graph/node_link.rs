//! Node-link JSON, as networkx and d3 write it.

use std::borrow::Cow;

use super::{Attribute, Item, Visit};
use crate::Network;
use crate::read::json::{Document, List, Object, text_of};
use crate::read::{ReadError, ReadOptions};

pub(crate) fn read(
    document: &Document<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Network, ReadError> {
    let mut all_named = true;
    let label = |&raw| {
        document.with_object(raw, |node| {
            let member = if node.get("id").is_none() && node.get("name").is_some() {
                "name"
            } else {
                "id"
            };
            let label = node.label(member)?;
            all_named &= label.parse::<usize>().is_err();
            Ok(label)
        })
    };
    let labels: Vec<_> = document
        .nodes()
        .iter()
        .map(label)
        .collect::<Result<_, _>>()?;
    let walk = |visit: Visit<'_>| {
        labels
            .iter()
            .try_for_each(|label| visit(Item::Node(label)))?;
        document.links()?.iter().try_for_each(|raw| {
            document.with_object(raw, |link| {
                // Older files give a node's position. That cannot be its label if no label is a number.
                let resolve = |end: &str| {
                    end.parse()
                        .ok()
                        .filter(|_| all_named)
                        .and_then(|at: usize| labels.get(at))
                };
                let ends = link.ends()?;
                let ends = [0, 1].map(|end| resolve(&ends[end]).unwrap_or(&ends[end]).as_ref());
                visit(Item::Link {
                    ends,
                    attributes: &attributes(link),
                    is_directed: document.is_directed(),
                })
            })
        })
    };
    super::read(walk, options, notes)
}

/// The members beside the ends. A list such as `"costs": [3, 2]` gives `costs1` and `costs2`.
fn attributes<'a>(link: &Object<'a>) -> Vec<Attribute<'a>> {
    let mut attributes = Vec::with_capacity(link.0.len());
    for (name, value) in link
        .0
        .iter()
        .filter(|(name, _)| name != "source" && name != "target")
    {
        match value
            .get()
            .starts_with('[')
            .then(|| serde_json::from_str::<List<'_, { Network::MAX_SCENARIOS }>>(value.get()))
        {
            Some(Ok(List(values))) => {
                let numbered = (1..).zip(values);
                attributes.extend(
                    numbered.map(|(number, value)| {
                        (Cow::from(format!("{name}{number}")), text_of(value))
                    }),
                );
            }
            _ => attributes.push((name.clone(), text_of(value))),
        }
    }
    attributes
}
