//! Turns a file into text: unpacks it, holds it to the size limit and decodes it.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use super::ReadError;

/// The most bytes that a file may have once unpacked.
pub(super) const MAX_BYTES: u64 = 1 << 30;
pub(super) const GZIP_MARK: &[u8] = b"\x1f\x8b";
/// A stream of unknown length is held in memory only this far, until its length is known to fit.
const TRUSTED_BYTES: u64 = 16 << 20;

/// The bytes of a file, and what messages call it.
pub(super) struct Source {
    pub(super) name: String,
    pub(super) bytes: Vec<u8>,
}

impl Source {
    pub(super) fn open(path: &Path) -> Result<Self, ReadError> {
        let (name, bytes) = if path == Path::new("-") {
            ("standard input".to_owned(), read_stream(io::stdin().lock()))
        } else {
            (path.display().to_string(), read_file(path))
        };
        let bytes = bytes.map_err(|error| error.in_file(&name))?;
        Ok(Self { name, bytes })
    }
}

fn check_size(bytes: u64) -> Result<(), ReadError> {
    if bytes > MAX_BYTES {
        return Err(ReadError::new("more than the limit of 1 GiB, unpacked"));
    }
    Ok(())
}

fn read_file(path: &Path) -> Result<Vec<u8>, ReadError> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    if metadata.is_file() {
        read_sized(file, metadata.len())
    } else {
        read_stream(file)
    }
}

fn read_sized(reader: impl Read, size: u64) -> Result<Vec<u8>, ReadError> {
    check_size(size)?;
    let mut bytes = Vec::with_capacity(size as usize);
    reader.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64)?;
    Ok(bytes)
}

/// The start of a stream, and whether that is all of it.
fn read_start(reader: &mut impl Read) -> io::Result<(Vec<u8>, bool)> {
    let mut bytes = Vec::new();
    let size = reader.take(TRUSTED_BYTES).read_to_end(&mut bytes)?;
    Ok((bytes, (size as u64) < TRUSTED_BYTES))
}

fn read_stream(mut reader: impl Read) -> Result<Vec<u8>, ReadError> {
    let (start, is_all) = read_start(&mut reader)?;
    if is_all {
        return Ok(start);
    }
    let spool_failed = |error| {
        ReadError::new(format!(
            "cannot keep a long stream in a temporary file: {error}"
        ))
    };
    let Ok(mut spool) = tempfile::tempfile() else {
        return read_sized(start.chain(reader), TRUSTED_BYTES);
    };
    let size =
        io::copy(&mut start.chain(reader).take(MAX_BYTES + 1), &mut spool).map_err(spool_failed)?;
    spool.rewind()?;
    read_sized(spool, size)
}

fn gunzip(packed: &[u8]) -> Result<Vec<u8>, ReadError> {
    let damaged = |error| ReadError::new(format!("the gzip data is cut short or damaged: {error}"));
    let mut decoder = MultiGzDecoder::new(packed);
    let (start, is_all) = read_start(&mut decoder).map_err(damaged)?;
    if is_all {
        return Ok(start);
    }
    drop(start);
    let rest = io::copy(&mut decoder.take(MAX_BYTES), &mut io::sink()).map_err(damaged)?;
    read_sized(MultiGzDecoder::new(packed), TRUSTED_BYTES + rest)
}

/// The text in the bytes. Without a given encoding it is detected, and a guess is noted.
pub(super) fn decode(
    mut bytes: Vec<u8>,
    encoding: Option<&'static Encoding>,
    notes: &mut Vec<String>,
) -> Result<String, ReadError> {
    check_size(bytes.len() as u64)?;
    if bytes.starts_with(GZIP_MARK) {
        bytes = gunzip(&bytes)?;
    }
    refuse_other_formats(&bytes)?;
    let marked = Encoding::for_bom(&bytes).map(|(encoding, length)| {
        bytes.drain(..length);
        encoding
    });
    let mut text = match marked.or(encoding).or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) if encoding != UTF_8 || std::str::from_utf8(&bytes).is_err() => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes)
            .ok_or_else(|| ReadError::new(format!("the file is not valid {}", encoding.name())))?
            .into_owned(),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            notes.push("not UTF-8, so read as Windows-1252; --encoding names another".to_owned());
            decode_legacy(error.as_bytes())
        }),
    };
    if let Some(at) = memchr::memchr(0, text.as_bytes()) {
        return Err(ReadError::new("a NUL byte: this is not a text file").at(line_at(&text, at)));
    }
    // DOS programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    Ok(text)
}

fn refuse_other_formats(bytes: &[u8]) -> Result<(), ReadError> {
    let cause = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "this is a workbook or a zip archive; save the sheet as CSV"
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..]
        | [0xfd, b'7', b'z', b'X', ..]
        | [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..]
        | [0x1f, 0x8b, ..] => {
            "this file is packed with something other than one layer of gzip; unpack it first"
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            "this file is in UTF-32; save it as UTF-8"
        }
        _ => return Ok(()),
    };
    Err(ReadError::new(cause))
}

/// Digits and separators in UTF-16 leave a NUL in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(1024)];
    let mostly_nul = |parity| {
        start
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
            > start.len() / 4
    };
    match (mostly_nul(0), mostly_nul(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// Keeps what is valid UTF-8, since a file that two programs have added to holds both encodings.
fn decode_legacy(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// The line, from 1, that holds the byte at `offset`. Lines end in LF, CR or both.
pub(super) fn line_at(text: &str, offset: usize) -> usize {
    let before = &text.as_bytes()[..offset.min(text.len())];
    let ends_line = |&at: &usize| before[at] == b'\n' || before.get(at + 1) != Some(&b'\n');
    1 + memchr::memchr2_iter(b'\n', b'\r', before)
        .filter(ends_line)
        .count()
}
