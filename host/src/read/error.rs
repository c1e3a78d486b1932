//! The one error of every reader.

use std::fmt;

use crate::printable::printable;
use crate::{Cause, NetworkError};

/// Why an input could not be read. It prints as one line that names the file, line and cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    file: Option<String>,
    line: Option<usize>,
    cause: Cause,
    message: String,
}

impl ReadError {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self {
            file: None,
            line: None,
            cause: Cause::Malformed,
            message: message.to_string(),
        }
    }

    /// An option that does not fit the others or the file.
    pub(crate) fn misfit(message: impl fmt::Display) -> Self {
        Self::new(message).because(Cause::Options)
    }

    /// A choice that the file leaves to an option.
    pub(crate) fn ambiguous(message: impl fmt::Display) -> Self {
        Self::new(message).because(Cause::AmbiguousFile)
    }

    pub(crate) fn because(self, cause: Cause) -> Self {
        Self { cause, ..self }
    }

    /// Names the line, unless one is named already.
    pub(crate) fn at(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// Replaces the line, if one is named.
    pub(crate) fn map_line(mut self, map: impl FnOnce(usize) -> Option<usize>) -> Self {
        self.line = self.line.and_then(map);
        self
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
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
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}, line {line}: ", printable(file))?,
            (Some(file), None) => write!(f, "{}: ", printable(file))?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&printable(&self.message))
    }
}

impl std::error::Error for ReadError {}

impl From<NetworkError> for ReadError {
    fn from(error: NetworkError) -> Self {
        match error {
            NetworkError::TooMany { .. } => Self::new(error).because(Cause::TooLarge),
            _ => Self::new(error),
        }
    }
}

impl From<std::io::Error> for ReadError {
    fn from(error: std::io::Error) -> Self {
        Self::new(error).because(Cause::Unreadable)
    }
}

/// A user's text in quotes, cut short if it is long.
pub(super) fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("\"{}...\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// The first few texts in quotes, and how many more there are.
pub(super) fn list(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const SHOWN: usize = 8;
    let mut texts = texts.into_iter();
    let shown: Vec<_> = texts
        .by_ref()
        .take(SHOWN)
        .map(|text| quote(text.as_ref()))
        .collect();
    match texts.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A count with its noun: `1 link`, `2 links`.
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
