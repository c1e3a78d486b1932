//! The values that front ends give, and how each becomes the type that an option takes.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use crate::diagnostic::message;
use crate::read::Columns;
use crate::read::time::parse_duration;
use crate::{Decimal, Error, Figure, LinkName, Result};

#[derive(Clone, Debug)]
pub enum Value {
    Switch(bool),
    /// A word, or a number in its exact digits.
    Text(String),
    Path(PathBuf),
    Texts(Vec<String>),
    /// Names, each with its number.
    Entries(Vec<(String, String)>),
    /// The same for a capacity's Möbius masses.
    Masses(Vec<(String, String)>),
    Links(Vec<LinkName>),
    Frame(Columns),
}

/// What an option takes, so that a front end can offer its own forms of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Switch,
    Whole,
    Number,
    /// A number in a table's form, which has no fractions.
    Cost,
    Text,
    Duration,
    Time,
    /// A word, or a number for each rank.
    ByRank,
    /// A number for each scenario.
    ByScenario,
    Texts,
    Nodes,
    Links,
    Factors,
    /// A path that is not read.
    Path,
    /// This kind and the later ones may be files that are read.
    File,
    Tree,
    ByNode,
    BySubset,
    NodeTable,
}

impl Kind {
    pub fn is_input(self) -> bool {
        self as u8 >= Self::File as u8
    }

    pub fn is_path(self) -> bool {
        self == Self::Path || self.is_input()
    }

    pub fn is_list(self) -> bool {
        matches!(
            self,
            Self::ByScenario | Self::Texts | Self::Nodes | Self::Links | Self::Factors
        )
    }
}

impl Value {
    fn text(self) -> Result<String> {
        match self {
            Self::Text(text) => Ok(text),
            Self::Texts(numbers) => Ok(numbers.join(",")),
            _ => Err(Error::options("give a word or a number")),
        }
    }

    pub(super) fn texts(self) -> Result<Vec<String>> {
        match self {
            Self::Texts(texts) => Ok(texts),
            one => Ok(vec![one.text()?]),
        }
    }
}

pub(super) struct Takes<T> {
    pub(super) kind: Kind,
    pub(super) value_name: &'static str,
    pub(super) choices: Vec<(&'static str, &'static str)>,
    pub(super) has_commas: bool,
    pub(super) parse: Box<dyn Fn(Value) -> Result<T> + Send + Sync>,
}

impl<T> Takes<T> {
    pub(super) fn with_commas(self) -> Self {
        Self {
            has_commas: true,
            ..self
        }
    }
}

pub(super) fn takes<T>(
    kind: Kind,
    value_name: &'static str,
    parse: impl Fn(Value) -> Result<T> + Send + Sync + 'static,
) -> Takes<T> {
    Takes {
        kind,
        value_name,
        choices: Vec::new(),
        has_commas: false,
        parse: Box::new(parse),
    }
}

pub(super) fn text<T: 'static>(
    kind: Kind,
    name: &'static str,
    parse: fn(&str) -> Result<T>,
) -> Takes<T> {
    takes(kind, name, move |value| parse(&value.text()?))
}

pub(super) fn parsed<T: FromStr<Err: Into<Error>> + 'static>(
    kind: Kind,
    name: &'static str,
) -> Takes<T> {
    text(kind, name, |text| text.parse().map_err(Into::into))
}

pub(super) fn word(name: &'static str) -> Takes<String> {
    takes(Kind::Text, name, Value::text)
}

pub(super) fn list(kind: Kind, name: &'static str) -> Takes<Vec<String>> {
    takes(kind, name, Value::texts)
}

/// For what is understood only once the network has been read.
pub(super) fn as_given(kind: Kind, name: &'static str) -> Takes<Value> {
    takes(kind, name, Ok)
}

pub(super) fn switch() -> Takes<bool> {
    takes(Kind::Switch, "", |value| match value {
        Value::Switch(is_on) => Ok(is_on),
        Value::Text(word) if word == "True" || word == "False" => Ok(word == "True"),
        _ => Err(Error::options("give True or False")),
    })
}

pub(super) fn whole<T: FromStr + num_traits::Bounded + Display + 'static>(
    name: &'static str,
) -> Takes<T> {
    text(Kind::Whole, name, |text| {
        (text.parse()).map_err(|_| {
            Error::options(message!("give a whole number from 0 to {}", T::max_value()))
        })
    })
}

pub(super) fn path(kind: Kind, name: &'static str) -> Takes<PathBuf> {
    takes(kind, name, |value| match value {
        Value::Path(path) => Ok(path),
        _ => Err(Error::options("give a path")),
    })
}

/// Each choice is a word, its meaning and its help.
pub(super) fn choice<T: Copy + Sync>(
    name: &'static str,
    choices: &'static [(&str, T, &str)],
) -> Takes<T> {
    let parse = move |value: Value| {
        let (text, words) = (value.text()?, choices.iter().map(|choice| choice.0));
        let found = choices
            .iter()
            .find(|choice| choice.0 == text)
            .map(|choice| choice.1);
        found.ok_or_else(|| {
            Error::options(message!(
                "give one of {}",
                words.collect::<Vec<_>>().join(", ")
            ))
        })
    };
    Takes {
        choices: choices
            .iter()
            .map(|&(word, _, help)| (word, help))
            .collect(),
        ..takes(Kind::Text, name, parse)
    }
}

pub(super) fn duration() -> Takes<Duration> {
    text(Kind::Duration, "D", parse_duration)
}

pub(super) fn seconds(text: &str) -> Result<Duration> {
    match text.strip_suffix('s').unwrap_or(text).parse() {
        Ok(seconds @ 0.0..) => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err(Error::options("give a number of seconds from 0 up")),
    }
}

pub(super) fn share(text: &str) -> Result<f64> {
    match text.strip_suffix('%') {
        Some(percent) => Ok(percent.parse::<Figure>()?.to_f64() / 100.0),
        None => Ok(text.parse::<Figure>()?.to_f64()),
    }
}

pub(super) fn figures(value: Value) -> Result<Vec<Figure>> {
    let texts = value.texts()?;
    texts
        .iter()
        .flat_map(|text| text.split(','))
        .map(str::parse)
        .collect()
}

pub(super) fn factors(value: Value) -> Result<Vec<(String, Decimal)>> {
    by_column(value, |number| {
        (number.parse()).map_err(|error| Error::options(message!("the factor {error}")))
    })
}

pub(super) fn budgets(value: Value) -> Result<Vec<(String, Figure)>> {
    let budgets = by_column(value, str::parse)?;
    let compares = budgets.iter().any(|(name, _)| name.ends_with(['<', '>']));
    Error::first_of(&[(
        compares,
        "a budget is the most that a total may be, as in price=900",
    )])?;
    Ok(budgets)
}

fn by_column<T>(value: Value, parse: fn(&str) -> Result<T>) -> Result<Vec<(String, T)>> {
    let entry = |name: &str, number: &str| Ok((name.to_owned(), parse(number.trim())?));
    if let Value::Entries(entries) = value {
        return (entries.iter())
            .map(|(name, number)| entry(name, number))
            .collect();
    }
    // A name may hold `=`, which a number does not.
    let split = |text: &String| match text.rsplit_once('=') {
        Some((name, number)) => entry(name, number),
        None => Err(Error::options(
            "give a scenario and a number, as in delay=0.5",
        )),
    };
    value.texts()?.iter().map(split).collect()
}
