//! How messages name options: as flags, unless a front end spells them its own way.
//!
//! An option is spelled as the message is put together, and only the library's own static text is
//! searched for options. So a user's text is never rewritten, not even a node named `--root`.

use std::cell::Cell;
use std::fmt;

/// An option as a message names it. It displays as on the command line, such as `--max-depth 4`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OptionName<'a> {
    /// The command's flag without its leading hyphens, such as `max-depth`.
    pub name: &'a str,
    /// The value that the message gives it, if any, as it would be typed.
    pub value: Option<&'a str>,
}

impl fmt::Display for OptionName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--{}", self.name)?;
        self.value.map_or(Ok(()), |value| write!(f, " {value}"))
    }
}

type Spelling = fn(OptionName<'_>) -> String;

thread_local! {
    static SPELLING: Cell<Spelling> = Cell::new(|option| option.to_string());
}

/// Runs `work`, whose errors, notes, warnings and reasons then name options as `spelling` does.
///
/// It holds on this thread, for the messages that arise during `work`. They keep their words
/// afterwards, as do a network's notes in later plans.
///
/// ```
/// use owatree::{Family, OptionName, Request, with_spelling};
///
/// fn keyword(option: OptionName<'_>) -> String {
///     let name = option.name.replace('-', "_");
///     option.value.map_or(name.clone(), |value| format!("{name}={value}"))
/// }
///
/// let network = Family::Clique.generate(5, 3, 1)?;
/// let plan = with_spelling(keyword, || Request::new().max_degree(1).solve(&network))?;
/// assert!(plan.reason().unwrap().starts_with("max_degree=1 has room for only"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn with_spelling<T>(spelling: fn(OptionName<'_>) -> String, work: impl FnOnce() -> T) -> T {
    /// Puts the earlier spelling back, after a panic too.
    struct Restore(Spelling);
    impl Drop for Restore {
        fn drop(&mut self) {
            SPELLING.set(self.0);
        }
    }
    let _earlier = Restore(SPELLING.replace(spelling));
    work()
}

/// The library's own words, with each `--flag` or `--flag=value` in them spelled.
pub(crate) fn spelled(words: &'static str) -> String {
    let mut pieces = words.split("--");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let end = piece.find(|c| !matches!(c, 'a'..='z' | '-' | '='));
        let (option, rest) = piece.split_at(end.unwrap_or(piece.len()));
        let (name, value) =
            (option.split_once('=')).map_or((option, None), |(name, value)| (name, Some(value)));
        text += &SPELLING.get()(OptionName { name, value });
        text += rest;
    }
    text
}

/// One `--flag` with a value that is known only now.
pub(crate) fn set_to(flag: &'static str, value: impl fmt::Display) -> String {
    option(flag, Some(&value.to_string()))
}

/// One `--flag` that is itself known only now.
pub(crate) fn option(flag: &str, value: Option<&str>) -> String {
    SPELLING.get()(OptionName {
        name: flag.trim_start_matches('-'),
        value,
    })
}
