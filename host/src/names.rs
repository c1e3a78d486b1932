//! Finds the nodes and links that a user names, and names them and the rules in messages.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use owatree_core::Rule;

use crate::diagnostic::message;
use crate::diagnostic::words::listed;
use crate::{Cause, Error, Message, Network, Result};

/// A link as a user names it.
///
/// ```
/// use owatree::LinkName;
///
/// let by_ends = LinkName::ends("gateway", "barn");
/// let by_row = LinkName::row(7);
/// let one_of_several = LinkName::ends("gateway", "barn").at_row(7);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkName {
    pub(crate) ends: Option<[String; 2]>,
    pub(crate) row: Option<u32>,
    /// Whether a snapshot shows it in use.
    pub(crate) is_observed: bool,
    /// The file and line that give the name.
    pub(crate) origin: Option<(Arc<str>, usize)>,
}

impl LinkName {
    /// The link between two nodes, or in a directed network the arc from `one` to `other`. It is
    /// refused if there are several.
    pub fn ends(one: impl Into<String>, other: impl Into<String>) -> Self {
        Self {
            ends: Some([one.into(), other.into()]),
            row: None,
            is_observed: false,
            origin: None,
        }
    }

    /// The labels of its ends and its row, as far as it gives them.
    pub fn parts(&self) -> (Option<&[String; 2]>, Option<u32>) {
        (self.ends.as_ref(), self.row)
    }

    /// The link of a data row, counted from 1.
    pub fn row(row: u32) -> Self {
        Self {
            ends: None,
            row: Some(row),
            is_observed: false,
            origin: None,
        }
    }

    /// Picks among parallel links. The ends come first, since rows shift from file to file.
    #[must_use]
    pub fn at_row(self, row: u32) -> Self {
        Self {
            row: Some(row),
            ..self
        }
    }

    /// Whether it has the form in which plans are stored, and which nobody types.
    pub(crate) fn is_recorded(&self) -> bool {
        self.ends.is_some() && self.row.is_some()
    }

    /// As it displays, but with the direction if the network has one.
    pub(crate) fn shown(&self, network: &Network) -> String {
        match &self.ends {
            Some([one, other]) if network.direction().is_some() => {
                format!("from \"{one}\" to \"{other}\"")
            }
            _ => self.to_string(),
        }
    }

    /// An end that the input names and the network lacks.
    pub(crate) fn dropped_end(&self, network: &Network) -> Option<&String> {
        self.ends
            .iter()
            .flatten()
            .find(|end| is_dropped(network, end))
    }

    fn locate(&self, error: Error) -> Error {
        match &self.origin {
            Some((file, line)) => error.within(format!("{file}, line {line}")),
            None => error,
        }
    }
}

impl fmt::Display for LinkName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.ends {
            Some([one, other]) => write!(f, "between \"{one}\" and \"{other}\""),
            None => write!(f, "at row {}", self.row.unwrap_or(0)),
        }
    }
}

pub(crate) fn node(network: &Network, label: &str) -> Result<u32> {
    network.node(label).ok_or_else(|| {
        if let Some(cause) = network.provenance.drop_cause(label) {
            return Error::new(
                Cause::NoSuchNode,
                message!("\"{label}\" was left out, since {cause}"),
            );
        }
        let alike = |node: &u32| network.label(*node).eq_ignore_ascii_case(label.trim());
        let is_list = || {
            label
                .split(',')
                .all(|one| network.node(one.trim()).is_some())
        };
        let hint = match (0..network.node_count() as u32).find(alike) {
            Some(node) => format!("; did you mean \"{}\"?", network.label(node)),
            None if is_list() => "; name one node at a time".to_owned(),
            None => String::new(),
        };
        Error::new(
            Cause::NoSuchNode,
            message!("there is no node \"{label}\"{hint}"),
        )
    })
}

/// Whether the input names this node and the network lacks it.
pub(crate) fn is_dropped(network: &Network, label: &str) -> bool {
    network.provenance.drop_cause(label).is_some()
}

/// The named links, each once, rising.
pub(crate) fn links(network: &Network, names: &[LinkName]) -> Result<Vec<u32>> {
    let found = find_links(network, names)?
        .into_iter()
        .zip(names)
        .map(|(link, name)| {
            for label in name.ends.iter().flatten() {
                node(network, label).map_err(|error| name.locate(error))?;
            }
            link.ok_or_else(|| {
                name.locate(Error::new(
                    Cause::NoSuchLink,
                    message!("there is no link {}", name.shown(network)),
                ))
            })
        });
    found.collect::<Result<_>>().map(distinct)
}

pub(crate) fn distinct(mut numbers: Vec<u32>) -> Vec<u32> {
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

/// The named links that the network has, each once and rising, and the other names.
pub(crate) fn found_and_gone(
    network: &Network,
    names: &[LinkName],
) -> Result<(Vec<u32>, Vec<LinkName>)> {
    let found = find_links(network, names)?;
    let gone = names.iter().zip(&found).filter(|(_, link)| link.is_none());
    let gone = gone.map(|(name, _)| name.clone()).collect();
    Ok((distinct(found.into_iter().flatten().collect()), gone))
}

/// Each name's link, if the network has it.
fn find_links(network: &Network, names: &[LinkName]) -> Result<Vec<Option<u32>>> {
    let key = |[one, other]: [u32; 2]| match network.direction() {
        Some(_) => [one, other],
        None => [one.min(other), one.max(other)],
    };
    let pair_of = |name: &LinkName| {
        let [one, other] = name.ends.as_ref()?;
        Some(key([network.node(one)?, network.node(other)?]))
    };
    let pairs: Vec<_> = names.iter().map(pair_of).collect();
    let mut between: HashMap<_, Vec<u32>, foldhash::fast::RandomState> = pairs
        .iter()
        .flatten()
        .map(|&pair| (pair, Vec::new()))
        .collect();
    if !between.is_empty() {
        for (link, &ends) in (0..).zip(network.ends()) {
            if let Some(links) = between.get_mut(&key(ends)) {
                links.push(link);
            }
        }
    }
    let find = |(name, pair): (&LinkName, Option<[u32; 2]>)| {
        let at_row = name.row.and_then(|row| network.link_at_row(row));
        match pair.map_or(&[][..], |pair| &between[&pair]) {
            _ if name.ends.is_none() => Ok(at_row),
            [] => Ok(None),
            [link] => Ok(Some(*link)),
            several if at_row.is_some_and(|link| several.contains(&link)) => Ok(at_row),
            several => {
                let rows = listed(several.iter().map(|&link| network.row(link)));
                Err(name.locate(Error::new(
                    Cause::AmbiguousLink,
                    message!(
                        "there are several links {}, at rows {rows}; name one by its row",
                        name.shown(network)
                    ),
                )))
            }
        }
    };
    names.iter().zip(pairs).map(find).collect()
}

/// A link in a message.
pub(crate) fn describe(network: &Network, link: u32) -> String {
    let [one, other] = network.ends()[link as usize].map(|node| network.label(node));
    let ends = LinkName::ends(one, other).shown(network);
    format!("the link {ends} (row {})", network.row(link))
}

/// A node in a report: its label, and its name if it has one.
pub(crate) fn titled(network: &Network, node: u32) -> Cow<'_, str> {
    let label = network.label(node);
    match network.name(node).filter(|&name| name != label) {
        Some(name) => format!("{label} ({name})").into(),
        None => label.into(),
    }
}

/// The option that sets a rule, and its number if it has one.
fn option_and_number(rule: Rule<'_>) -> (&'static str, Option<u32>) {
    match rule {
        Rule::Forbidden(_) => ("`forbid`", None),
        Rule::Required(_) => ("`require`", None),
        Rule::Leaves(_) => ("`leaf`", None),
        Rule::MaxChildren(most) => ("`max-children`", Some(most)),
        Rule::MaxChanges { most, .. } => ("`max-changes`", Some(most)),
        Rule::MaxDepth(most) => ("`max-depth`", Some(most)),
        Rule::Directed => ("`directed`", None),
        Rule::MaxDegree(most) => ("`max-degree`", Some(most)),
        Rule::MaxLengthByNode(_) => ("`max-stretch`", None),
        Rule::MaxLoadByNode(_) => ("`max-load`", None),
        Rule::MaxChildrenByNode(_) => ("max_children in `nodes`", None),
        Rule::MaxDegreeByNode(_) => ("max_degree in `nodes`", None),
        Rule::MaxDepthByNode(_) => ("max_depth in `nodes`", None),
    }
}

pub(crate) fn option_of(rule: Rule<'_>) -> Message {
    option_and_number(rule).0.into()
}

/// A rule as it is typed.
pub(crate) fn typed(rule: Rule<'_>) -> Message {
    let (option, number) = option_and_number(rule);
    number.into_iter().fold(option.into(), Message::set_to)
}
