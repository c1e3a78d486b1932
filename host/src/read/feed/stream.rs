//! Cuts a stream into runs of whole lines, where its writer pauses.

use std::io::{self, BufRead, BufReader, Read};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};
use flate2::bufread::MultiGzDecoder;

use crate::read::source::GZIP_MARK;

/// A writer that is quiet for this long has finished a batch.
const PAUSE: Duration = Duration::from_millis(200);
/// One that is never quiet is heard out after this long all the same.
const LONGEST_WAIT: Duration = Duration::from_secs(2);
const LARGEST_RUN: usize = 16 << 20;

/// Why a run ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Pause,
    Size,
    Stream,
}

#[derive(Debug)]
pub(super) struct Stream {
    lines: Receiver<io::Result<Vec<u8>>>,
    /// What has ended the stream, held back until the lines before it have been used.
    failure: Option<io::Error>,
}

impl Stream {
    /// A thread does the reading, since a read cannot time out. It ends with the stream.
    pub(super) fn new(input: impl Read + Send + 'static) -> Self {
        let (lines, received) = crossbeam_channel::bounded(4096);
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
                        .take(LARGEST_RUN as u64)
                        .read_until(b'\n', &mut line)?
                    {
                        0 => return Ok(()),
                        LARGEST_RUN => return Err(io::Error::other("a line is over 16 MiB long")),
                        _ if lines.send(Ok(line)).is_err() => return Ok(()),
                        _ => {}
                    }
                }
            };
            if let Err(error) = send_all() {
                let _ = lines.send(Err(error));
            }
        });
        Self {
            lines: received,
            failure: None,
        }
    }

    /// Waits for a line, and adds it to `text` with those that follow at once.
    pub(super) fn read_run(&mut self, text: &mut Vec<u8>) -> io::Result<End> {
        self.failure.take().map_or(Ok(()), Err)?;
        let Ok(first) = self.lines.recv() else {
            return Ok(End::Stream);
        };
        text.extend(first?);
        let start = Instant::now();
        while text.len() < LARGEST_RUN {
            if self.lines.is_empty() && start.elapsed() > LONGEST_WAIT {
                return Ok(End::Pause);
            }
            match self.lines.recv_timeout(PAUSE) {
                Ok(Ok(line)) => text.extend(line),
                Ok(Err(failure)) => {
                    self.failure = Some(failure);
                    return Ok(End::Pause);
                }
                Err(RecvTimeoutError::Timeout) => return Ok(End::Pause),
                Err(RecvTimeoutError::Disconnected) => return Ok(End::Stream),
            }
        }
        Ok(End::Size)
    }
}
