//! The outline that all our JSON formats share, with numbers kept as they were written.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use indexmap::IndexMap;
use serde::Deserialize;
use serde::de::{Deserializer, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::format::Format;
use super::sheet::header::named_ends;
use super::table::Type;
use super::table::records::Member;
use super::text;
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
        Self::new(text, parse(text)?)
    }

    fn new(text: &'a str, outline: Outline<'a>) -> Result<Self> {
        NetworkError::check(outline.nodes.0.len(), Network::MAX_NODES, "nodes")?;
        let links = outline.links.as_ref().map_or(0, |links| links.0.len());
        NetworkError::check(links, Network::MAX_LINKS, "links")?;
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
        let List::<{ Network::MAX_NODES }>(items) = self.at(items, parse_part)?;
        NetworkError::check(items.len(), Network::MAX_NODES, "items in a collection")?;
        let mut graphs = Vec::new();
        for raw in items {
            let item = Self::new(self.text, self.at(raw, parse_part)?)?;
            graphs.extend(item.is("NetworkGraph").then_some(item));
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
    pub(super) fn parents(&self) -> BTreeMap<String, String> {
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

    /// Gives the lines of values that come in the document's order.
    pub(super) fn line_counter(&self) -> impl FnMut(&RawValue) -> usize {
        line_counter(self.text)
    }

    /// Hands a value of this document to `visit`, and names its line in any error.
    fn at<T>(&self, raw: &'a RawValue, visit: impl FnOnce(&'a RawValue) -> Result<T>) -> Result<T> {
        visit(raw).map_err(|error| error.at(self.line_counter()(raw)))
    }

    /// The same for an object.
    pub(super) fn with_object<T>(
        &self,
        raw: &'a RawValue,
        visit: impl FnOnce(&Object<'a>) -> Result<T>,
    ) -> Result<T> {
        self.at(raw, |raw| visit(&Object::parse(raw)?))
    }

    /// The same for each of some objects.
    pub(super) fn each(
        &self,
        list: &[&'a RawValue],
        mut visit: impl FnMut(&Object<'a>) -> Result<()>,
    ) -> Result<()> {
        list.iter()
            .try_for_each(|raw| self.with_object(raw, &mut visit))
    }
}

/// Gives the lines of values of `text` that come in its order.
pub(super) fn line_counter(text: &str) -> impl FnMut(&RawValue) -> usize {
    let mut line_at = text::line_counter(text);
    move |raw| line_at(raw.get().as_ptr().addr() - text.as_ptr().addr())
}

pub(super) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| bad_json(&error).at(error.line()))
}

/// As [`parse`], for a value whose own lines are not the file's.
pub(super) fn parse_part<'a, T: Deserialize<'a>>(raw: &'a RawValue) -> Result<T> {
    serde_json::from_str(raw.get()).map_err(|error| bad_json(&error))
}

pub(super) fn bad_json(error: &serde_json::Error) -> Error {
    let words = error.to_string();
    let cause = words
        .rsplit_once(" at line ")
        .map_or(&words[..], |(cause, _)| cause);
    Error::malformed(message!(
        "bad JSON at column {}: {cause:.200}",
        error.column()
    ))
}

/// A string that is copied only if it has escapes.
#[derive(Deserialize, PartialEq, Eq, Hash)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// A value as a cell of the column `name`.
pub(super) fn member<'a>(name: impl Into<Cow<'a, str>>, raw: &'a RawValue) -> Member<'a> {
    let is_number = raw
        .get()
        .starts_with(|c: char| c == '-' || c.is_ascii_digit());
    (
        name.into(),
        text_of(raw),
        if is_number { Type::Number } else { Type::Text },
    )
}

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

impl<'a> Object<'a> {
    pub(super) fn parse(raw: &'a RawValue) -> Result<Self> {
        NetworkError::check(
            raw.get().len(),
            text::LONGEST_LINE,
            "bytes in a node or link",
        )?;
        let members: IndexMap<Text<'a>, &RawValue, foldhash::fast::RandomState> = parse_part(raw)?;
        Ok(Self(
            members
                .into_iter()
                .map(|(Text(name), value)| (name, value))
                .collect(),
        ))
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_ref())
    }

    pub(super) fn is_end(&self, at: usize) -> bool {
        named_ends(self.names()).is_some_and(|ends| ends.contains(&at))
    }

    /// The members as cells. A list such as `"costs": [3, 2]` gives `costs1` and `costs2`, unless it
    /// is an end of the link.
    pub(super) fn flattened(&self) -> Vec<Member<'a>> {
        let mut members = Vec::with_capacity(self.0.len());
        for (at, (name, value)) in self.0.iter().enumerate() {
            match (value.get().starts_with('[') && !self.is_end(at)).then(|| parse_part(value)) {
                Some(Ok(List::<{ Network::MAX_SCENARIOS }>(items))) => {
                    members.extend(
                        (1..)
                            .zip(items)
                            .map(|(at, item)| member(format!("{name}{at}"), item)),
                    );
                }
                _ => members.push(member(name.clone(), value)),
            }
        }
        members
    }

    /// A member that is an object itself.
    pub(super) fn inner(&self, name: &str) -> Option<Self> {
        Self::parse(self.get(name)?).ok()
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
