//! The standard streams. Neither output panics when it is closed.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use clap::error::ContextValue;

use crate::diagnostic::printable::printable;
use crate::{Error, Result};

/// Writes a result to buffered standard output. A reader that has left, such as `head`, is no error.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::failure(error).within("cannot write to standard output"))
        }
        _ => Ok(()),
    }
}

/// Writes `kind: message` on standard error, where `kind` is such as `note` or `error`.
pub(super) fn tell(kind: &str, message: impl Display) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(&message.to_string()));
}

/// Writes the parser's refusal, which quotes what the user typed.
pub(super) fn refuse_usage(mut error: clap::Error) {
    let typed = error.context().filter_map(|(kind, value)| match value {
        ContextValue::String(text) => Some((kind, printable(text).into_owned())),
        _ => None,
    });
    for (kind, text) in typed.collect::<Vec<_>>() {
        error.insert(kind, ContextValue::String(text));
    }
    // Its hints and causes may quote that too.
    for line in error.to_string().lines() {
        let _ = writeln!(io::stderr(), "{}", printable(line));
    }
}
