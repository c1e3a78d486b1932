//! Standard output and standard error, neither of which panics when it is closed.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use crate::printable::printable;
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
