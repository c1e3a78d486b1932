//! The library's one error type.

use std::fmt;

use crate::read::ReadError;
use crate::spelling::spelled;

/// Who can put an [`Error`] right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The caller can: a file, an option or a mix of options is at fault.
    Input,
    /// The input was good, but a disk, a device or an engine failed.
    Failure,
}

/// What an [`Error`] or a [`ReadError`] is about, for a program that acts on it.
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

/// A refusal or a failure, as one line that names the cause.
///
/// A problem with no tree is not an error: it has a status that says so.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    cause: Cause,
    message: String,
}

/// The result of anything in this library that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self {
            kind: ErrorKind::Input,
            cause: Cause::Other,
            message: message.to_string(),
        }
    }

    pub(crate) fn failure(message: impl fmt::Display) -> Self {
        Self {
            kind: ErrorKind::Failure,
            cause: Cause::Other,
            message: message.to_string(),
        }
    }

    /// Options that have no meaning together, in words that name them as flags.
    pub(crate) fn options(words: &'static str) -> Self {
        Self::input(spelled(words)).because(Cause::Options)
    }

    pub(crate) fn reading(error: ReadError) -> Self {
        Self::input(&error).because(error.cause())
    }

    pub(crate) fn because(self, cause: Cause) -> Self {
        Self { cause, ..self }
    }

    /// Puts a file or a line in front of the message.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Self {
            message: format!("{place}: {}", self.message),
            ..self
        }
    }

    pub(crate) fn in_option(self, flag: &'static str) -> Self {
        self.within(spelled(flag))
    }

    /// Puts a way out after the message.
    pub(crate) fn advise(self, advice: &'static str) -> Self {
        Self {
            message: format!("{}; {}", self.message, spelled(advice)),
            ..self
        }
    }

    /// Whether the input or something else is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What it is about.
    pub fn cause(&self) -> Cause {
        self.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Messages quote labels and cells, which may hold anything.
        f.write_str(&crate::printable::printable(&self.message))
    }
}

impl std::error::Error for Error {}
