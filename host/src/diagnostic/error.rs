//! The library's one error type.

use std::fmt;

use super::{Message, message, option};
use crate::{NetworkError, NumberError};

/// Who can put an [`Error`] right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The caller can: a file, an option or a mix of options is at fault.
    Input,
    /// The input was good, but a disk, a device or an engine failed.
    Failure,
}

/// What an [`Error`] is about, for a program that acts on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// Options have no meaning together or for this input, or one lacks another.
    Options,
    /// The weights, importances or capacity do not fit the scenarios.
    Criterion,
    /// A label is not a node of the network.
    NoSuchNode,
    /// A name is not a link of the network.
    NoSuchLink,
    /// A name fits several parallel links.
    AmbiguousLink,
    /// A given or present tree has a cycle, or a given one misses a node.
    NotATree,
    /// The costs are too large to be solved exactly.
    OutOfRange,
    /// A board could not be reached, refused the problem or answered wrongly.
    Device,
    /// A file could not be opened or read.
    Unreadable,
    /// A file is damaged, breaks its format, or lacks what it should hold.
    Malformed,
    /// A file can be understood in several ways, and an option must choose.
    AmbiguousFile,
    /// An input passes a limit on its size.
    TooLarge,
    /// Something that has no cause of its own yet. A later release may give it one.
    Other,
    /// A certificate is false, damaged or for another problem.
    Unproved,
}

/// A refusal or a failure. It prints as one line that names the file, the line and the cause.
///
/// A problem with no tree is not an error: it has a status that says so.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    cause: Cause,
    file: Option<Box<str>>,
    line: Option<usize>,
    words: Message,
}

/// The result of anything in this library that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// A refusal of the input.
    pub(crate) fn new(cause: Cause, words: impl Into<Message>) -> Self {
        Self {
            kind: ErrorKind::Input,
            cause,
            file: None,
            line: None,
            words: words.into(),
        }
    }

    pub(crate) fn input(words: impl Into<Message>) -> Self {
        Self::new(Cause::Other, words)
    }

    pub(crate) fn options(words: impl Into<Message>) -> Self {
        Self::new(Cause::Options, words)
    }

    pub(crate) fn malformed(words: impl Into<Message>) -> Self {
        Self::new(Cause::Malformed, words)
    }

    pub(crate) fn ambiguous(words: impl Into<Message>) -> Self {
        Self::new(Cause::AmbiguousFile, words)
    }

    pub(crate) fn failure(words: impl fmt::Display) -> Self {
        Self {
            kind: ErrorKind::Failure,
            ..Self::input(words.to_string())
        }
    }

    /// Refuses with the first words whose condition holds.
    pub(crate) fn first_of(faults: &[(bool, &'static str)]) -> Result<()> {
        let fault = faults.iter().find(|(holds, _)| *holds);
        fault.map_or(Ok(()), |&(_, words)| Err(Self::options(words)))
    }

    pub(crate) fn because(self, cause: Cause) -> Self {
        Self { cause, ..self }
    }

    /// Names the line, unless one is named already. Lines count from 1.
    pub(crate) fn at(mut self, line: usize) -> Self {
        self.line = self.line.or((line > 0).then_some(line));
        self
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.file.get_or_insert_with(|| file.into());
        self
    }

    /// Puts a place in front of all that it says.
    pub(crate) fn after(self, place: Message) -> Self {
        let words = message!("{}: {}", place, self.message());
        Self {
            kind: self.kind,
            ..Self::new(self.cause, words)
        }
    }

    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        self.after(message!("{place}"))
    }

    pub(crate) fn in_option(self, id: &'static str) -> Self {
        self.after(option(id))
    }

    /// Puts a way out after the message.
    pub(crate) fn advise(self, advice: &'static str) -> Self {
        let words = message!("{}; {}", self.words, Message::from(advice));
        Self { words, ..self }
    }

    /// Whether the input or something else is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What it is about.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// The file at fault, if it is a single one.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line at fault, counted from 1, if it is a single one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// All that it says, with the options that it names.
    pub fn message(&self) -> Message {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => message!("{file}, line {line}: {}", self.words),
            (Some(file), None) => message!("{file}: {}", self.words),
            (None, Some(line)) => message!("line {line}: {}", self.words),
            (None, None) => self.words.clone(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message())
    }
}

impl std::error::Error for Error {}

impl From<NetworkError> for Error {
    fn from(error: NetworkError) -> Self {
        match error {
            NetworkError::TooMany { .. } | NetworkError::OutOfMemory => {
                Self::new(Cause::TooLarge, error.to_string())
            }
            _ => Self::malformed(error.to_string()),
        }
    }
}

impl From<NumberError> for Error {
    fn from(error: NumberError) -> Self {
        Self::malformed(error.to_string())
    }
}

impl From<std::collections::TryReserveError> for Error {
    fn from(_: std::collections::TryReserveError) -> Self {
        NetworkError::OutOfMemory.into()
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::InvalidData => Self::malformed(error.to_string()),
            _ => Self::new(Cause::Unreadable, error.to_string()),
        }
    }
}

impl From<owatree_core::Error> for Error {
    fn from(error: owatree_core::Error) -> Self {
        Self::input(error.to_string())
    }
}
