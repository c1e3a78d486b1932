//! What the table says of one option.

use super::Options;
use super::value::{Kind, Takes, Value};
use crate::read::ReadOptions;
use crate::{Network, Request, Result};

/// A set of verbs, with a bit for each.
pub type Verbs = u16;
pub const SOLVE: Verbs = 1;
pub const EVALUATE: Verbs = 2;
pub const CHECK: Verbs = 4;
pub const BACKTEST: Verbs = 8;
pub const ROUTE: Verbs = 16;
pub const EXPORT: Verbs = 32;
pub const READ: Verbs = 64;
/// Python's `Planner`.
pub const PLANNER: Verbs = 128;
pub const FRONT: Verbs = 256;
const VERBS: [&str; 9] = [
    "solve", "evaluate", "check", "backtest", "route", "export", "read", "Planner", "front",
];

pub fn names(verbs: Verbs) -> impl Iterator<Item = &'static str> {
    (VERBS.into_iter().zip(0..))
        .filter_map(move |(name, bit)| (verbs >> bit & 1 == 1).then_some(name))
}

type Setter = Box<dyn Fn(&mut Options, Value) -> Result<()> + Send + Sync>;

pub struct Declaration {
    /// Its id, which is also its flag.
    pub name: &'static str,
    pub help: &'static str,
    pub heading: &'static str,
    pub kind: Kind,
    pub value_name: &'static str,
    /// Each word that it takes, with its help.
    pub choices: Vec<(&'static str, &'static str)>,
    /// Whether the command splits a list at commas.
    pub has_commas: bool,
    /// The verbs that know it.
    pub verbs: Verbs,
    /// The verbs that have no use for it, and leave it out of their help.
    pub unused_by: Verbs,
    /// Tells a request that those verbs refuse. Readers refuse their options themselves.
    pub(super) is_set: fn(&Request) -> bool,
    /// An option that cannot go with it.
    pub excludes: Option<&'static str>,
    pub(super) set: Setter,
}

/// A declaration that lacks only its effect.
pub(super) struct Draft<T>(&'static str, Takes<T>, &'static str);

pub(super) fn declare<T>(name: &'static str, takes: Takes<T>, help: &'static str) -> Draft<T> {
    Draft(name, takes, help)
}

impl<T: Send + Sync + 'static> Draft<T> {
    pub(super) fn sets(self, set: impl Fn(&mut Options, T) + Send + Sync + 'static) -> Declaration {
        let Self(
            name,
            Takes {
                kind,
                value_name,
                choices,
                has_commas,
                parse,
            },
            help,
        ) = self;
        Declaration {
            name,
            help,
            heading: "",
            kind,
            value_name,
            choices,
            has_commas,
            verbs: 0,
            unused_by: 0,
            is_set: |_| false,
            excludes: None,
            set: Box::new(move |options, value| parse(value).map(|value| set(options, value))),
        }
    }

    pub(super) fn reading(self, set: fn(ReadOptions, T) -> ReadOptions) -> Declaration {
        self.sets(move |it, value| it.reading = set(std::mem::take(&mut it.reading), value))
    }

    pub(super) fn request(self, set: fn(Request, T) -> Request) -> Declaration {
        self.sets(move |it, value| it.request = set(std::mem::take(&mut it.request), value))
    }

    /// For an option that is understood only once the network has been read.
    pub(super) fn with_network(
        self,
        set: fn(Request, &T, &Network) -> Result<Request>,
    ) -> Declaration {
        let name = self.0;
        self.sets(move |it, value| {
            let step = move |request, network: &Network| set(request, &value, network);
            it.later.push((name, Box::new(step)));
        })
    }
}

impl Declaration {
    /// Verbs that know it, beside those of its heading.
    pub(super) fn also(mut self, verbs: Verbs) -> Self {
        self.verbs |= verbs;
        self
    }

    pub(super) fn hidden_from(mut self, verbs: Verbs) -> Self {
        self.unused_by |= verbs;
        self
    }

    pub(super) fn refused_by(self, verbs: Verbs, is_set: fn(&Request) -> bool) -> Self {
        Self {
            is_set,
            ..self.hidden_from(verbs)
        }
    }

    pub(super) fn excludes(mut self, other: &'static str) -> Self {
        self.excludes = Some(other);
        self
    }

    /// Refuses a value that the option does not take. It opens no file.
    pub fn check(&self, value: Value) -> Result<()> {
        (self.set)(&mut Options::default(), value)
    }
}
