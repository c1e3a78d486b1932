//! The outline that all our JSON formats share, with numbers kept as they were written.

pub(super) mod records;

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::format::Format;
use super::source::line_at;
use super::text::header::named_ends;
use super::text::records::MAX_COLUMNS;
use crate::diagnostic::message;
use crate::diagnostic::words::quote;
use crate::{Error, Network, NetworkError, Result};

/// Whether the text is JSON. A K7 trace is not: it has one line of JSON and then a table.
pub(super) fn is_json(text: &str) -> bool {
    let mut text = text.trim_start();
    // JSON has no comments, but its own parser says that best.
    while text.starts_with(['#', '/', '`']) {
        text = text
            .split_once(['\n', '\r'])
            .map_or("", |(_, rest)| rest.trim_start());
    }
    let after = |bracket| text.strip_prefix(bracket).map(str::trim_start);
    let (first, rest) = text.split_once(['\n', '\r']).unwrap_or((text, ""));
    let is_k7 = first.trim_end().ends_with('}')
        && rest
            .trim_start()
            .starts_with(|c: char| c.is_alphabetic() || c == '"');
    !is_k7
        && (after('{')
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(['"', '}', '/', '\'']))
            || after('[').is_some_and(|rest| rest.starts_with(['{', ']', '[']))
            || (first.starts_with('[') && serde_json::from_str::<&RawValue>(first).is_ok()))
}

/// Python writes `NaN` and `Infinity`, which JSON lacks. In quotes they read as missing costs.
pub(super) fn quote_non_finite(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let mut mended = String::with_capacity(text.len());
    let (mut rest, mut in_string) = (text, false);
    while let Some(character) = rest.chars().next() {
        let word = ["NaN", "Infinity", "-Infinity"]
            .into_iter()
            .find(|word| !in_string && rest.starts_with(word));
        let is_escape = in_string && (rest.starts_with("\\\"") || rest.starts_with("\\\\"));
        let (taken, after) =
            rest.split_at(word.map_or(character.len_utf8() + usize::from(is_escape), str::len));
        mended.extend(if word.is_some() {
            ["\"", taken, "\""]
        } else {
            ["", taken, ""]
        });
        in_string ^= character == '"';
        rest = after;
    }
    mended.into()
}

#[derive(Deserialize)]
#[serde(expecting = "an object with nodes and links")]
struct Outline<'a> {
    #[serde(borrow, rename = "type")]
    kind: Option<&'a RawValue>,
    directed: Option<bool>,
    #[serde(borrow)]
    protocol: Option<&'a RawValue>,
    #[serde(borrow)]
    metric: Option<&'a RawValue>,
    #[serde(borrow)]
    collection: Option<&'a RawValue>,
    #[serde(borrow)]
    parents: Option<&'a RawValue>,
    #[serde(borrow, default)]
    nodes: List<'a, { Network::MAX_NODES }>,
    #[serde(borrow, alias = "edges")]
    links: Option<List<'a, { Network::MAX_LINKS }>>,
}

/// A JSON file whose nodes and links are still text.
pub(super) struct Document<'a> {
    text: &'a str,
    outline: Outline<'a>,
}

impl<'a> Document<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self> {
        if text.trim_start().starts_with('[') {
            return Err(Error::malformed(
                "this JSON is a list; expected an object with nodes and links",
            ));
        }
        Self::new(
            text,
            serde_json::from_str(text).map_err(|error| bad_json(&error))?,
        )
    }

    fn new(text: &'a str, outline: Outline<'a>) -> Result<Self> {
        NetworkError::check(outline.nodes.0.len(), Network::MAX_NODES, "nodes")?;
        NetworkError::check(
            outline.links.as_ref().map_or(0, |links| links.0.len()),
            Network::MAX_LINKS,
            "links",
        )?;
        Ok(Self { text, outline })
    }

    fn is(&self, kind: &str) -> bool {
        (self.outline.kind).is_some_and(|own| text_of(own).eq_ignore_ascii_case(kind))
    }

    /// The graphs of a NetJSON collection, or else this document alone.
    pub(super) fn graphs(self) -> Result<Vec<Self>> {
        let Some(items) = (self.outline.collection).filter(|_| self.is("NetworkCollection")) else {
            return Ok(vec![self]);
        };
        let fault = |raw, error| Error::malformed(cause(&error)).at(line_counter(self.text)(raw));
        let List::<{ Network::MAX_NODES }>(items) =
            serde_json::from_str(items.get()).map_err(|error| fault(items, error))?;
        NetworkError::check(items.len(), Network::MAX_NODES, "items in a collection")?;
        let mut graphs = Vec::new();
        for raw in items {
            let outline = serde_json::from_str(raw.get()).map_err(|error| fault(raw, error))?;
            graphs.extend(
                Some(Self::new(self.text, outline)?).filter(|item| item.is("NetworkGraph")),
            );
        }
        if graphs.is_empty() {
            return Err(Error::malformed("the collection has no NetworkGraph"));
        }
        Ok(graphs)
    }

    pub(super) fn format(&self) -> Result<Format> {
        let first_has = |items: &[&'a RawValue], names: &[&str]| {
            let has = |item: &Object<'_>| Ok(names.iter().any(|name| item.get(name).is_some()));
            items
                .first()
                .map_or(Ok(false), |raw| self.with_object(raw, has))
        };
        Ok(if self.is("NetworkGraph") {
            Format::NetJson
        } else if first_has(self.links()?, &["source_tq", "target_tq"])?
            || (self.links()?.is_empty() && first_has(self.nodes(), &["is_online"])?)
        {
            Format::Meshviewer
        } else {
            Format::NodeLink
        })
    }

    /// NetJSON's routing protocol, or nothing.
    pub(super) fn protocol(&self) -> Cow<'a, str> {
        self.outline.protocol.map(text_of).unwrap_or_default()
    }

    /// NetJSON's name for its costs, or nothing.
    pub(super) fn metric(&self) -> Cow<'a, str> {
        self.outline.metric.map(text_of).unwrap_or_default()
    }

    pub(super) fn is_directed(&self) -> Option<bool> {
        self.outline.directed
    }

    /// Each node's parent, if this is a stored plan with a root.
    pub(super) fn parents(&self) -> HashMap<String, String> {
        let parents = (self.outline.parents).and_then(|raw| serde_json::from_str(raw.get()).ok());
        parents.unwrap_or_default()
    }

    pub(super) fn nodes(&self) -> &[&'a RawValue] {
        &self.outline.nodes.0
    }

    pub(super) fn links(&self) -> Result<&[&'a RawValue]> {
        self.outline
            .links
            .as_ref()
            .map(|links| &links.0[..])
            .ok_or_else(|| Error::malformed("this JSON has no list called \"links\" or \"edges\""))
    }

    /// Hands an object of this document to `visit`, and names its line in any error.
    pub(super) fn with_object<T>(
        &self,
        raw: &'a RawValue,
        visit: impl FnOnce(&Object<'a>) -> Result<T>,
    ) -> Result<T> {
        Object::parse(raw)
            .and_then(|object| visit(&object))
            .map_err(|error| error.at(line_counter(self.text)(raw)))
    }
}

/// Gives the lines of values of `text` that come in its order, in linear time.
pub(super) fn line_counter(text: &str) -> impl FnMut(&RawValue) -> usize {
    let (mut offset, mut line) = (0, 1);
    move |raw| {
        let start = raw.get().as_ptr().addr() - text.as_ptr().addr();
        line += line_at(&text[offset..], start - offset) - 1;
        offset = start;
        line
    }
}

fn bad_json(error: &serde_json::Error) -> Error {
    let (column, cause) = (error.column(), cause(error));
    Error::malformed(message!("bad JSON at column {column}: {cause}")).at(error.line())
}

/// The message without the position that serde adds.
fn cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let cause = message
        .rsplit_once(" at line ")
        .map_or(message.as_str(), |(cause, _)| cause);
    cause.chars().take(200).collect()
}

#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// A string's contents, nothing for `null`, and any other value as written, but on one line.
pub(super) fn text_of(raw: &RawValue) -> Cow<'_, str> {
    // networkx writes a tuple label as a list, indented differently among nodes and links.
    const LONGEST_TUPLE: usize = 1024;
    let json = raw.get();
    match json.as_bytes() {
        b"null" => "".into(),
        [b'"', ..] => serde_json::from_str(json).map_or(json.into(), |Text(text)| text),
        [b'[' | b'{', ..] if json.len() <= LONGEST_TUPLE => {
            serde_json::from_str::<serde_json::Value>(json)
                .map_or(json.into(), |value| value.to_string().into())
        }
        _ => json.into(),
    }
}

/// The first `MOST + 1` values of a list: enough to tell that it is too long, in bounded memory.
#[derive(Default)]
pub(super) struct List<'a, const MOST: usize>(pub(super) Vec<&'a RawValue>);

impl<'de: 'a, 'a, const MOST: usize> Deserialize<'de> for List<'a, MOST> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<'de: 'a, 'a, const MOST: usize> Visitor<'de> for List<'a, MOST> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut values: A) -> Result<Self, A::Error> {
        while let Some(value) = values.next_element()? {
            if self.0.len() <= MOST {
                self.0.push(value);
            }
        }
        Ok(self)
    }
}

/// The members of a node or a link, in the order of the file.
pub(super) struct Object<'a>(pub(super) Vec<(Cow<'a, str>, &'a RawValue)>);

/// A name and the text of its value.
pub(super) type Member<'a> = (Cow<'a, str>, Cow<'a, str>);

impl<'a> Object<'a> {
    pub(super) fn parse(raw: &'a RawValue) -> Result<Self> {
        let object: Self =
            serde_json::from_str(raw.get()).map_err(|error| Error::malformed(cause(&error)))?;
        NetworkError::check(object.0.len(), MAX_COLUMNS, "attributes")?;
        Ok(object)
    }

    /// The members as text. A list such as `"costs": [3, 2]` gives `costs1` and `costs2`, unless it
    /// is an end of the link.
    pub(super) fn flattened(&self) -> Vec<Member<'a>> {
        let is_end = |at: usize| {
            let names: Vec<_> = self.0.iter().map(|(name, _)| name).collect();
            named_ends(&names).is_some_and(|ends| ends.contains(&at))
        };
        let mut members = Vec::with_capacity(self.0.len());
        for (at, (name, value)) in self.0.iter().enumerate() {
            let is_list = value.get().starts_with('[') && !is_end(at);
            match is_list.then(|| serde_json::from_str(value.get())) {
                Some(Ok(List::<{ Network::MAX_SCENARIOS }>(items))) => {
                    let member = |(number, item)| (format!("{name}{number}").into(), text_of(item));
                    members.extend((1..).zip(items).map(member));
                }
                _ => members.push((name.clone(), text_of(value))),
            }
        }
        members
    }

    pub(super) fn get(&self, name: &str) -> Option<&'a RawValue> {
        self.0
            .iter()
            .find(|(key, _)| key == name)
            .map(|&(_, value)| value)
    }

    /// The text of a member, which is empty if it is absent.
    pub(super) fn text(&self, name: &str) -> Cow<'a, str> {
        self.get(name).map(text_of).unwrap_or_default()
    }

    pub(super) fn label(&self, name: &str) -> Result<Cow<'a, str>> {
        Some(self.text(name))
            .filter(|label| !label.is_empty())
            .ok_or_else(|| Error::malformed(message!("{} is absent or empty", quote(name))))
    }

    pub(super) fn ends(&self) -> Result<[Cow<'a, str>; 2]> {
        Ok([self.label("source")?, self.label("target")?])
    }
}

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Members;

        impl<'de> Visitor<'de> for Members {
            type Value = Object<'de>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Object<'de>, A::Error> {
                let mut members = Vec::with_capacity(8);
                while let Some((Text(name), value)) = map.next_entry()? {
                    // One more than the limit is enough for `parse` to refuse it.
                    if members.len() <= MAX_COLUMNS {
                        members.push((name, value));
                    }
                }
                Ok(Object(members))
            }
        }

        deserializer.deserialize_map(Members)
    }
}
