//! Cuts a stream into runs of whole lines, where its writer pauses.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};
use encoding_rs::Encoding;
use flate2::bufread::MultiGzDecoder;

use crate::read::source::GZIP_MARK;
use crate::read::text::{End, LONGEST_LINE, PIECE_BYTES, Text};
use crate::{Error, Result};

/// A writer that is quiet for this long has finished a batch.
const PAUSE: Duration = Duration::from_millis(200);
/// One that is never quiet is heard out after this long all the same.
const LONGEST_WAIT: Duration = Duration::from_secs(2);
/// The first run is longer than the others, since it settles the room and the scenarios.
const FIRST_RUN: usize = 8 * PIECE_BYTES;

#[derive(Clone)]
pub(super) struct Stream {
    lines: Receiver<Vec<u8>>,
    /// What has ended the stream. It is held back until the lines before it have been used.
    failure: Arc<OnceLock<Error>>,
}

impl Stream {
    /// A thread does the reading, since a read cannot time out. It ends with the stream.
    pub(super) fn new(input: impl Read + Send + 'static) -> Self {
        let ((sender, lines), failure) =
            (crossbeam_channel::bounded(4096), Arc::new(OnceLock::new()));
        let stream = Self {
            lines,
            failure: failure.clone(),
        };
        std::thread::spawn(move || {
            let send_all = || -> io::Result<()> {
                let mut input: Box<dyn BufRead> = Box::new(BufReader::new(input));
                if input.fill_buf()?.starts_with(GZIP_MARK) {
                    input = Box::new(BufReader::new(MultiGzDecoder::new(input)));
                }
                loop {
                    let mut line = Vec::new();
                    match input
                        .by_ref()
                        .take(LONGEST_LINE as u64)
                        .read_until(b'\n', &mut line)?
                    {
                        0 => return Ok(()),
                        LONGEST_LINE => return Err(io::Error::other("a line is over 16 MiB long")),
                        _ if sender.send(line).is_err() => return Ok(()),
                        _ => {}
                    }
                }
            };
            if let Err(error) = send_all() {
                failure.get_or_init(|| error.into());
            }
        });
        stream
    }

    /// Waits for a line, and adds it to `bytes` with those that follow at once.
    pub(super) fn read_run(&self, bytes: &mut Vec<u8>, is_first: bool) -> Result<End> {
        let Ok(first) = self.lines.recv() else {
            return self.failure.get().cloned().map_or(Ok(End::Stream), Err);
        };
        bytes.extend(first);
        let start = Instant::now();
        while bytes.len() < if is_first { FIRST_RUN } else { PIECE_BYTES } {
            if self.lines.is_empty() && start.elapsed() > LONGEST_WAIT {
                return Ok(End::Pause);
            }
            match self.lines.recv_timeout(PAUSE) {
                Ok(line) => bytes.extend(line),
                Err(RecvTimeoutError::Disconnected) if self.failure.get().is_none() => {
                    return Ok(End::Stream);
                }
                Err(_) => return Ok(End::Pause),
            }
        }
        Ok(End::Piece)
    }

    /// The stream as text, from the `start` that has been read, and which had this `end`.
    pub(super) fn text(
        &self,
        start: &[u8],
        end: End,
        encoding: Option<&'static Encoding>,
    ) -> Result<Text> {
        let (stream, mut start) = (self.clone(), Some(start.to_vec()));
        let pieces = move |bytes: &mut Vec<u8>| match start.take() {
            Some(mut start) => Ok(end).inspect(|_| bytes.append(&mut start)),
            None => stream.read_run(bytes, false),
        };
        Text::new(Box::new(pieces), encoding, true)
    }
}
