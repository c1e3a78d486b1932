//! Opens a board's serial port.

use std::io::{self, ErrorKind};
use std::path::Path;

use owatree_wire::BAUD_RATE;
use serial2::SerialPort;

use super::port::{REPEAT_SOON, TIMEOUT};

pub(super) fn open(path: &Path) -> io::Result<SerialPort> {
    let mut port = open_port(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::PermissionDenied | ErrorKind::ResourceBusy => error,
        _ => io::Error::new(
            ErrorKind::InvalidInput,
            format!("not a serial port or a socket ({error})"),
        ),
    })?;
    port.set_read_timeout(REPEAT_SOON)?;
    port.set_write_timeout(TIMEOUT)?;
    port.discard_buffers()?;
    Ok(port)
}

/// Locks the port until it is closed, and only then changes its settings, which are another
/// command's while that has it.
#[cfg(unix)]
fn open_port(path: &Path) -> io::Result<SerialPort> {
    use std::fs::{File, TryLockError};
    use std::os::fd::OwnedFd;
    use std::os::unix::fs::OpenOptionsExt;

    let flags = libc::O_NONBLOCK | libc::O_NOCTTY;
    let file = (File::options().read(true).write(true).custom_flags(flags)).open(path)?;
    file.try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => io::Error::new(
            ErrorKind::ResourceBusy,
            "the port is in use by another command",
        ),
        TryLockError::Error(error) => error,
    })?;
    let port = SerialPort::from(OwnedFd::from(file));
    let mut settings = port.get_configuration()?;
    settings.set_raw();
    settings.set_baud_rate(BAUD_RATE)?;
    port.set_configuration(&settings)?;
    Ok(port)
}

/// Windows gives a port to one program at a time.
#[cfg(not(unix))]
fn open_port(path: &Path) -> io::Result<SerialPort> {
    SerialPort::open(path, BAUD_RATE)
}
