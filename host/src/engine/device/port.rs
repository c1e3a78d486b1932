//! Sends a request over a serial port or a Unix socket until its reply arrives.

use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use owatree_wire::{
    BAUD_RATE, MAX_FRAME, Receiver, Refusal, Reply, Request, UNREADABLE, VERSION, encode,
};

use crate::{Cause, Error, Result};

/// How long a device may leave one request unanswered.
pub(super) const TIMEOUT: Duration = Duration::from_secs(5);

/// How long to wait before sending a request again. A device acts on a repeated frame only once.
const REPEAT_AFTER: Duration = Duration::from_millis(500);

/// The wait after a sign of damage, which may have been to something else than this exchange.
pub(super) const REPEAT_SOON: Duration = Duration::from_millis(50);

trait Stream: Read + Write + Send {}
impl<T: Read + Write + Send> Stream for T {}

pub(super) struct Port {
    stream: BufReader<Box<dyn Stream>>,
    inbox: Receiver,
    sequence: u8,
}

impl Port {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let stream = open_stream(path).map_err(|error| match error.kind() {
            ErrorKind::NotFound | ErrorKind::InvalidInput => Error::input(error.to_string()),
            ErrorKind::ConnectionRefused => Error::failure("nothing is listening on this socket"),
            _ => Error::failure(error),
        })?;
        Ok(Self {
            stream: BufReader::new(stream),
            inbox: Receiver::new(),
            sequence: UNREADABLE,
        })
    }

    /// Hands the reply to `take`, which gives `None` if it is of the wrong kind.
    pub(super) fn ask<T>(
        &mut self,
        request: &Request,
        take: impl FnOnce(Reply) -> Option<T>,
    ) -> Result<T> {
        self.sequence = self.sequence % u8::MAX + 1;
        let mut buffer = [0; MAX_FRAME];
        let outgoing = encode(self.sequence, request, &mut buffer);
        let started = Instant::now();
        let mut send_at = started;
        let mut heard_damage = false;
        loop {
            if Instant::now() >= send_at {
                if started.elapsed() >= TIMEOUT {
                    return Err(timed_out(heard_damage));
                }
                self.stream.get_mut().write_all(outgoing).map_err(lost)?;
                send_at = Instant::now() + REPEAT_AFTER;
            }
            let Some(byte) = self.read_byte().map_err(lost)? else {
                continue;
            };
            match self.inbox.push(byte) {
                None => {}
                Some(Ok(frame)) if frame.version() != VERSION => {
                    return Err(Error::failure(format_args!(
                        "the device speaks version {} of the wire format, and this program version {VERSION}",
                        frame.version()
                    )));
                }
                Some(Ok(frame)) if frame.sequence() == self.sequence => {
                    return match frame.reply() {
                        Ok(Reply::Refused(refusal)) => Err(refused(refusal)),
                        reply => reply.ok().and_then(take).ok_or_else(|| {
                            Error::failure(
                                "the device's reply makes no sense to this version of owatree",
                            )
                        }),
                    };
                }
                // The second reply to a request that was repeated.
                Some(Ok(frame)) if frame.sequence() != UNREADABLE => {}
                Some(_) => {
                    heard_damage = true;
                    send_at = send_at.min(Instant::now() + REPEAT_SOON);
                }
            }
        }
    }

    fn read_byte(&mut self) -> io::Result<Option<u8>> {
        let mut byte = [0];
        match self.stream.read(&mut byte) {
            Ok(0) => Err(ErrorKind::UnexpectedEof.into()),
            Ok(_) => Ok(Some(byte[0])),
            Err(error) => match error.kind() {
                ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted => Ok(None),
                _ => Err(error),
            },
        }
    }
}

fn open_stream(path: &Path) -> io::Result<Box<dyn Stream>> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::FileTypeExt;

        let kind = path.metadata()?.file_type();
        if kind.is_socket() {
            let socket = std::os::unix::net::UnixStream::connect(path)?;
            socket.set_read_timeout(Some(REPEAT_SOON))?;
            socket.set_write_timeout(Some(TIMEOUT))?;
            return Ok(Box::new(socket));
        }
        // Anything else could be a file that a request would overwrite.
        if !kind.is_char_device() {
            return Err(io::Error::new(
                ErrorKind::InvalidInput,
                "not a serial port or a socket",
            ));
        }
    }
    #[cfg(feature = "serial")]
    return Ok(Box::new(super::serial::open(path)?));
    #[cfg(not(feature = "serial"))]
    Err(io::Error::new(
        ErrorKind::InvalidInput,
        "a serial port needs the library's feature \"serial\"",
    ))
}

fn timed_out(heard_damage: bool) -> Error {
    let seconds = TIMEOUT.as_secs();
    Error::failure(if heard_damage {
        format!(
            "only damaged frames came for {seconds} s; check the wiring, and that the device runs at {BAUD_RATE} baud"
        )
    } else {
        format!(
            "no answer for {seconds} s; check that the device runs the owatree image and has no other client"
        )
    })
}

fn lost(error: io::Error) -> Error {
    Error::failure(format_args!("the connection was lost: {error}"))
}

fn refused(refusal: Refusal) -> Error {
    let message = format!("the device refused: {refusal}");
    match refusal {
        Refusal::Damaged
        | Refusal::TooLong
        | Refusal::Version
        | Refusal::Malformed
        | Refusal::OutOfTurn => Error::failure(message),
        Refusal::Capacity { .. } => Error::new(Cause::TooLarge, message),
        _ => Error::input(message),
    }
}
