//! A file or a stream that can be read from its start more than once.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::path::Path;

use crate::{Cause, Error, Result};

/// The most bytes that a file may have once unpacked.
pub(super) const MAX_BYTES: u64 = 1 << 30;
/// A stream of unknown length is held in memory only this far, until its length is known to fit.
pub(super) const TRUSTED_BYTES: u64 = 16 << 20;

trait Store: Read + Write + Seek {}
impl<T: Read + Write + Seek> Store for T {}

pub(super) struct Input {
    /// What messages call it.
    pub(super) name: String,
    spool: RefCell<Spool>,
}

/// The bytes that have come so far, and the stream that has the rest.
struct Spool {
    store: Box<dyn Store>,
    stored: u64,
    rest: Option<Box<dyn Read>>,
    /// Bytes may have been lost to this, so no later read may succeed.
    failure: Option<String>,
}

impl Input {
    /// `-` is standard input.
    pub(super) fn open(path: &Path) -> Result<Self> {
        let (name, spool) = if path == Path::new("-") {
            ("standard input".to_owned(), Spool::of_stream(io::stdin()))
        } else {
            (path.display().to_string(), Spool::of_file(path))
        };
        let spool = spool.map_err(|error| Error::from(error).in_file(&name))?;
        check_size(spool.stored).map_err(|error| error.in_file(&name))?;
        Ok(Self {
            name,
            spool: spool.into(),
        })
    }

    #[cfg(test)]
    pub(super) fn of_stream(stream: impl Read + 'static) -> Self {
        Self {
            name: String::new(),
            spool: Spool::of_stream(stream).unwrap().into(),
        }
    }

    /// The size, unless this is a stream that has not ended yet.
    pub(super) fn size(&self) -> Option<u64> {
        let spool = self.spool.borrow();
        spool.rest.is_none().then_some(spool.stored)
    }

    /// Reads from the start, and takes from a stream only as much as is asked for.
    pub(super) fn reader(&self) -> impl Read {
        let replay = Replay {
            spool: &self.spool,
            position: 0,
        };
        replay.take(MAX_BYTES + 1)
    }

    pub(super) fn bytes(&self) -> Result<Vec<u8>> {
        let read = || {
            if self.size().is_none() {
                io::copy(&mut self.reader(), &mut io::sink())?;
            }
            let mut spool = self.spool.borrow_mut();
            spool.store.rewind()?;
            let size = spool.stored;
            read_sized(&mut spool.store, size)
        };
        read().map_err(|error| error.in_file(&self.name))
    }
}

impl Spool {
    fn whole(store: impl Store + 'static, stored: u64) -> Self {
        Self {
            store: Box::new(store),
            stored,
            rest: None,
            failure: None,
        }
    }

    fn of_file(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        match file.metadata()? {
            metadata if metadata.is_file() => Ok(Self::whole(file, metadata.len())),
            _ => Self::of_stream(file),
        }
    }

    fn of_stream(mut stream: impl Read + 'static) -> io::Result<Self> {
        let (start, is_all) = read_start(&mut stream)?;
        if is_all {
            let size = start.len() as u64;
            return Ok(Self::whole(Cursor::new(start), size));
        }
        let in_memory = || Self::whole(Cursor::new(Vec::new()), 0);
        Ok(Self {
            rest: Some(Box::new(Cursor::new(start).chain(stream))),
            ..tempfile::tempfile().map_or_else(|_| in_memory(), |file| Self::whole(file, 0))
        })
    }

    fn read_at(&mut self, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(failure) = &self.failure {
            return Err(io::Error::other(failure.clone()));
        }
        self.store.seek(SeekFrom::Start(position))?;
        let Some(rest) = self.rest.as_mut().filter(|_| position == self.stored) else {
            return self.store.read(buffer);
        };
        let count = rest.read(buffer)?;
        if count == 0 && !buffer.is_empty() {
            self.rest = None;
        }
        if let Err(error) = self.store.write_all(&buffer[..count]) {
            let cause = format!("cannot keep a long stream in a temporary file: {error}");
            return Err(io::Error::other(self.failure.insert(cause).clone()));
        }
        self.stored += count as u64;
        Ok(count)
    }
}

struct Replay<'a> {
    spool: &'a RefCell<Spool>,
    position: u64,
}

impl Read for Replay<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.spool.borrow_mut().read_at(self.position, buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

pub(super) fn check_size(bytes: u64) -> Result<()> {
    if bytes > MAX_BYTES {
        return Err(Error::new(
            Cause::TooLarge,
            "more than the limit of 1 GiB, unpacked",
        ));
    }
    Ok(())
}

pub(super) fn read_sized(reader: impl Read, size: u64) -> Result<Vec<u8>> {
    check_size(size)?;
    let mut bytes = Vec::with_capacity(size as usize);
    reader.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64)?;
    Ok(bytes)
}

/// The start of a stream, and whether that is all of it.
pub(super) fn read_start(reader: &mut impl Read) -> io::Result<(Vec<u8>, bool)> {
    let mut bytes = Vec::new();
    let size = reader.take(TRUSTED_BYTES).read_to_end(&mut bytes)?;
    Ok((bytes, (size as u64) < TRUSTED_BYTES))
}
