//! The library's one error type.

use std::fmt;

/// Who can put an [`Error`] right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The caller can: a file, an option or a mix of options is at fault.
    Input,
    /// The input was good, but a disk, a device or an engine failed.
    Failure,
}

/// A refusal or a failure, as one line that names the cause.
///
/// A problem with no tree is not an error: it has a status that says so.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The result of anything in this library that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self {
            kind: ErrorKind::Input,
            message: message.to_string(),
        }
    }

    pub(crate) fn failure(message: impl fmt::Display) -> Self {
        Self {
            kind: ErrorKind::Failure,
            message: message.to_string(),
        }
    }

    /// Puts a file, a line or an option in front of the message.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Self {
            message: format!("{place}: {}", self.message),
            ..self
        }
    }

    /// Whether the input or something else is at fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Messages quote labels and cells, which may hold anything.
        f.write_str(&crate::printable::printable(&self.message))
    }
}

impl std::error::Error for Error {}
