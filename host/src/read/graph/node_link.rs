//! Node-link JSON, as networkx and d3 write it.

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::Graph;
use crate::diagnostic::message;
use crate::diagnostic::words::{counted, quote_all};
use crate::network::Labels;
use crate::read::ReadOptions;
use crate::read::json::{Document, Object, text_of};
use crate::{Error, Message, Network, Result};

/// The members that may name a node, the likeliest first.
const NAMES: [&str; 5] = ["id", "name", "node_id", "key", "label"];

/// How the links refer to the listed nodes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reference {
    /// By their place in the list, from 0.
    Position,
    /// By this one of [`NAMES`].
    Member(usize),
}

/// One end of a link.
enum End<'a> {
    Number(Cow<'a, str>),
    Text(Cow<'a, str>),
    /// d3's simulation puts the node itself in the place of its name.
    Node(Object<'a>),
}

impl<'a> End<'a> {
    fn both(link: &Object<'a>) -> Result<[Self; 2]> {
        let end = |name| match link.get(name) {
            Some(raw) if raw.get().starts_with('{') => Object::parse(raw).map(Self::Node),
            Some(raw) if is_whole(raw) => link.label(name).map(Self::Number),
            _ => link.label(name).map(Self::Text),
        };
        Ok([end("source")?, end("target")?])
    }

    fn position(&self) -> Option<usize> {
        without_point(&self.text(Reference::Position)).parse().ok()
    }

    fn text(&self, reference: Reference) -> Cow<'a, str> {
        match (self, reference) {
            (Self::Number(text) | Self::Text(text), _) => text.clone(),
            (Self::Node(node), Reference::Position) => node.text("index"),
            (Self::Node(node), Reference::Member(member)) => node.text(NAMES[member]),
        }
    }
}

fn is_whole(raw: &RawValue) -> bool {
    without_point(raw.get())
        .bytes()
        .all(|byte| byte.is_ascii_digit())
}

/// pandas writes whole numbers as `7.0`.
fn without_point(number: &str) -> &str {
    number.strip_suffix(".0").unwrap_or(number)
}

/// The listed nodes by one of [`NAMES`], which every one of them has.
struct Naming<'a> {
    member: usize,
    /// In the order of the list.
    names: Vec<Cow<'a, str>>,
    known: Labels,
    has_numbers: bool,
    /// A name that one node has as a number and another as text.
    twin: Option<String>,
}

impl<'a> Naming<'a> {
    /// The listed name that an end means.
    fn find(&self, end: &End<'_>) -> Option<&str> {
        let name = end.text(Reference::Member(self.member));
        let as_number = || {
            self.known
                .find(without_point(&name))
                .filter(|_| matches!(end, End::Number(_)))
        };
        Some(self.known.get(self.known.find(&name).or_else(as_number)?))
    }

    fn of(document: &Document<'a>, member: usize) -> Result<Option<Self>> {
        let mut naming = Self {
            member,
            names: Vec::new(),
            known: Labels::default(),
            has_numbers: false,
            twin: None,
        };
        let mut are_numbers = Vec::new();
        for raw in document.nodes() {
            let (name, is_number) = if raw.get().starts_with('{') {
                document.with_object(raw, |node| {
                    let name = NAMES[member];
                    Ok((node.text(name), node.get(name).is_some_and(is_whole)))
                })?
            } else {
                (text_of(raw), is_whole(raw))
            };
            if name.is_empty() {
                return Ok(None);
            }
            match are_numbers.get(naming.known.add(&name)? as usize) {
                Some(&before) if before != is_number => naming.twin = Some(name.to_string()),
                Some(_) => {}
                None => are_numbers.push(is_number),
            }
            naming.names.push(name);
            naming.has_numbers |= is_number;
        }
        Ok(Some(naming))
    }
}

pub(crate) fn read(
    document: &Document<'_>,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<Network> {
    let namings = (0..NAMES.len()).filter_map(|member| Naming::of(document, member).transpose());
    let namings: Vec<_> = namings.collect::<Result<_, _>>()?;
    let reference = reference(document, &namings, notes)?;
    let nodes = document.nodes().len();
    let naming = namings.iter().find(|naming| match reference {
        Reference::Member(member) => naming.member == member,
        // Two nodes of one name must not become one.
        Reference::Position => naming.known.len() == nodes,
    });
    let positions = || (0..nodes).map(|at| at.to_string().into()).collect();
    let labels: Vec<_> = naming.map_or_else(positions, |naming| naming.names.clone());
    if reference == Reference::Position {
        notes.push("took the links' ends for places in the list of nodes, from 0".into());
    }
    if let Some(twin) = naming.and_then(|naming| naming.twin.as_ref()) {
        return Err(Error::ambiguous(format!(
            "{twin} and \"{twin}\" are two nodes that would have one label; rename one"
        )));
    }
    let (mut graph, mut line_of) = (Graph::default(), document.line_counter());
    graph.stated.may_be_directed = document.is_directed().is_none();
    for (label, raw) in labels.iter().zip(document.nodes()) {
        graph.node(label, None)?;
        (Object::parse(raw).iter()).for_each(|node| graph.details.add_object(label, node));
    }
    let label = |end: End<'_>| {
        let listed = match reference {
            Reference::Position => end
                .position()
                .and_then(|at| labels.get(at))
                .map(Cow::as_ref),
            Reference::Member(_) => naming.and_then(|naming| naming.find(&end)),
        };
        listed.map_or_else(|| end.text(reference).into_owned(), str::to_owned)
    };
    let is_directed = document
        .is_directed()
        .unwrap_or(options.direction.is_some());
    for raw in document.links()? {
        document.with_object(raw, |link| {
            let ([source, target], mut attributes) =
                (End::both(link)?.map(label), link.flattened());
            attributes.retain(|(name, ..)| name != "source" && name != "target");
            graph.link(line_of(raw), [&source, &target], &attributes, is_directed)
        })?;
    }
    graph.into_network(options, notes)
}

/// The first way of referring to nodes that every end fits.
fn reference(
    document: &Document<'_>,
    namings: &[Naming<'_>],
    notes: &mut Vec<Message>,
) -> Result<Reference> {
    let nodes = document.nodes().len();
    let (mut are_positions, mut are_numbers) = (true, true);
    let mut unlisted = vec![Labels::default(); namings.len()];
    document.each(document.links()?, |link| {
        for end in End::both(link)? {
            are_positions &= end.position().is_some_and(|at| at < nodes);
            are_numbers &= matches!(end, End::Number(_));
            for (naming, unlisted) in namings
                .iter()
                .zip(&mut unlisted)
                .filter(|(naming, _)| naming.find(&end).is_none())
            {
                let name = end.text(Reference::Member(naming.member));
                unlisted.add(if name.is_empty() { "?" } else { &name })?;
            }
        }
        Ok(())
    })?;
    // A number means an id that reads the same, but a name only if names are numbers too.
    let fits = |(naming, unlisted): &(&Naming<'_>, &Labels)| {
        unlisted.len() == 0
            && (naming.member == 0 || naming.has_numbers || !(are_numbers && are_positions))
    };
    if let Some((naming, _)) = namings.iter().zip(&unlisted).find(fits) {
        return Ok(Reference::Member(naming.member));
    }
    match namings.first().zip(unlisted.first()) {
        _ if are_positions => Ok(Reference::Position),
        Some((naming, _)) if nodes == 0 => Ok(Reference::Member(naming.member)),
        Some((naming, unlisted)) if naming.has_numbers || !are_numbers => {
            notes.push(message!(
                "added {} that only links name: {}",
                counted(unlisted.len(), "node"),
                quote_all(unlisted.iter())
            ));
            Ok(Reference::Member(naming.member))
        }
        _ => Err(Error::malformed(
            "the links' ends are neither the nodes' ids nor their places in the list, from 0",
        )),
    }
}
