//! A sentence that knows which options it names.

use std::borrow::Borrow;
use std::cell::RefCell;
use std::fmt::{self, Display, Write};
use std::ops::{Deref, Range};

use super::printable::printable;

/// An option as a message names it. It displays as on the command line, such as `--max-depth 4`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OptionName<'a> {
    /// Its id, such as `max-depth`.
    pub name: &'a str,
    /// The value that the message gives it, if any, as it would be typed.
    pub value: Option<&'a str>,
}

impl Display for OptionName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--{}", self.name)?;
        self.value.map_or(Ok(()), |value| write!(f, " {value}"))
    }
}

/// How a front end writes an option.
pub type Spelling = fn(OptionName<'_>) -> String;

#[derive(Clone, Debug, PartialEq, Eq)]
struct Mention {
    place: Range<usize>,
    name: &'static str,
    value: Option<String>,
}

impl Mention {
    fn option(&self) -> OptionName<'_> {
        let (name, value) = (self.name, self.value.as_deref());
        OptionName { name, value }
    }
}

/// A note, a reason or the words of an error: one line that is safe to print on a terminal.
///
/// As a string it names options as the command's flags. A user's own text is never taken for one.
///
/// ```
/// use owatree::{Family, OptionName, Request};
///
/// let network = Family::Clique.generate(5, 3, 1)?;
/// let error = Request::new().max_depth(2).solve(&network).unwrap_err();
/// assert_eq!(error.to_string(), "--max-depth needs a --root");
/// let keyword = |option: OptionName<'_>| option.name.replace('-', "_");
/// assert_eq!(error.message().spelled(keyword), "max_depth needs a root");
/// # Ok::<(), owatree::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    text: String,
    mentions: Vec<Mention>,
}

impl Message {
    /// The options that it names, in order.
    pub fn options(&self) -> impl Iterator<Item = OptionName<'_>> {
        self.mentions.iter().map(Mention::option)
    }

    /// The same message in another front end's terms.
    #[must_use]
    pub fn spelled(&self, spelling: Spelling) -> Self {
        let (mut spelled, mut done) = (Self::default(), 0);
        for mention in &self.mentions {
            spelled.text += &self.text[done..mention.place.start];
            spelled.mention(mention.name, mention.value.clone(), spelling);
            done = mention.place.end;
        }
        spelled.text += &self.text[done..];
        spelled
    }

    /// The option that this names, with a value.
    pub(crate) fn set_to(self, value: impl Display) -> Self {
        let mut valued = Self::default();
        for mention in self.mentions {
            valued.mention(mention.name, Some(value.to_string()), as_flag);
        }
        valued
    }

    pub(crate) fn join(parts: impl IntoIterator<Item = Self>, between: &str) -> Self {
        let joined = (parts.into_iter()).reduce(|all, next| message!("{}{between}{}", all, next));
        joined.unwrap_or_default()
    }

    fn mention(&mut self, name: &'static str, value: Option<String>, spelling: Spelling) {
        let place = self.text.len()..self.text.len();
        let mut mention = Mention { place, name, value };
        self.text += &printable(&spelling(mention.option()));
        mention.place.end = self.text.len();
        self.mentions.push(mention);
    }

    /// Takes precedence over [`Plain::part`], so that a message keeps its options inside another.
    pub(crate) fn part<'a>(&'a self, whole: &'a Builder) -> impl Display + 'a {
        fmt::from_fn(move |_| {
            let whole = &mut *whole.0.borrow_mut();
            let start = whole.text.len();
            whole
                .mentions
                .extend(self.mentions.iter().map(|mention| Mention {
                    place: start + mention.place.start..start + mention.place.end,
                    ..mention.clone()
                }));
            whole.text.write_str(&self.text)
        })
    }
}

/// The library's own words, in which `` `id` `` or `` `id=value` `` names an option.
impl From<&'static str> for Message {
    fn from(words: &'static str) -> Self {
        let mut message = Self::default();
        for (piece, is_option) in words.split('`').zip([false, true].into_iter().cycle()) {
            let (name, value) = piece.split_once('=').unzip();
            match is_option {
                true => message.mention(name.unwrap_or(piece), value.map(Into::into), as_flag),
                false => message.text += piece,
            }
        }
        message
    }
}

/// Any other text, which names no option.
impl From<String> for Message {
    fn from(text: String) -> Self {
        message!("{text}")
    }
}

fn as_flag(option: OptionName<'_>) -> String {
    debug_assert!(crate::options::find(option.name).is_some(), "{option}");
    option.to_string()
}

pub(crate) fn option(id: &'static str) -> Message {
    let mut message = Message::default();
    message.mention(id, None, as_flag);
    message
}

/// As `format!`. A positional argument that is a [`Message`] keeps its options.
macro_rules! message {
    ($format:literal $(, $part:expr)* $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::diagnostic::Plain as _;
        let whole = $crate::diagnostic::Builder::default();
        whole.write(format_args!($format $(, $part.part(&whole))*));
        whole.finish()
    }};
}
pub(crate) use message;

/// The message that [`message!`] is putting together.
#[derive(Default)]
pub(crate) struct Builder(RefCell<Message>);

impl Builder {
    pub(crate) fn write(mut self: &Self, arguments: fmt::Arguments<'_>) {
        let _ = fmt::write(&mut self, arguments);
    }

    pub(crate) fn finish(self) -> Message {
        self.0.into_inner()
    }
}

impl Write for &Builder {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.borrow_mut().text.write_str(&printable(text))
    }
}

/// A part of a message that is only text.
pub(crate) trait Plain {
    fn part(&self, _: &Builder) -> &Self {
        self
    }
}

impl<T: Display + ?Sized> Plain for T {}

impl Deref for Message {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl Borrow<str> for Message {
    fn borrow(&self) -> &str {
        self
    }
}

impl PartialEq<&str> for Message {
    fn eq(&self, other: &&str) -> bool {
        self.text == *other
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl serde::Serialize for Message {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self)
    }
}
