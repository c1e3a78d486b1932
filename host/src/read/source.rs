//! Turns a file into text: unpacks it, holds it to the size limit and decodes it.

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use super::error::quote;
use super::input::{Input, MAX_BYTES, TRUSTED_BYTES, check_size, read_sized, read_start};
use super::{ReadError, ReadOptions, workbook};
use crate::spelling::spelled;

pub(super) const GZIP_MARK: &[u8] = b"\x1f\x8b";
/// Ends a stream that is still being written, at each flush. A file cut by accident does not end so.
const FLUSH_MARK: &[u8] = b"\x00\x00\xff\xff";

/// The bytes of a file, and what messages call it.
pub(super) struct Source {
    pub(super) name: String,
    pub(super) bytes: Vec<u8>,
}

/// The text of a file, or of one sheet of a workbook.
pub(super) struct Text {
    /// What messages call it.
    pub(super) name: String,
    /// The sheet's name, or the file's without folders and extensions.
    title: String,
    pub(super) text: String,
    /// Whether it is from a gzip stream that its writer has flushed and not closed.
    pub(super) is_unfinished: bool,
}

impl Source {
    pub(super) fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            name: name.to_owned(),
            bytes: bytes.into(),
        }
    }

    pub(super) fn open(path: &Path) -> Result<Self, ReadError> {
        Self::of(Input::open(path)?)
    }

    pub(super) fn of(input: Input) -> Result<Self, ReadError> {
        Ok(Self {
            bytes: input.bytes()?,
            name: input.name,
        })
    }

    /// The file's text, or that of each chosen sheet. There is at least one.
    pub(super) fn texts(
        self,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Text>, ReadError> {
        let Self { name, mut bytes } = self;
        let mut read = || {
            check_size(bytes.len() as u64)?;
            let mut is_unfinished = false;
            if bytes.starts_with(GZIP_MARK) {
                (bytes, is_unfinished) = match gunzip(&bytes) {
                    Err(_) if bytes.ends_with(FLUSH_MARK) => (gunzip_flushed(&bytes)?, true),
                    whole => (whole?, false),
                };
            }
            if workbook::is_workbook(&bytes) {
                let sheets = workbook::sheets(&bytes, &options.sheets, notes)?;
                let text = |(title, text): (String, String)| Text {
                    name: format!("{name}, sheet {}", quote(&title)),
                    title,
                    text,
                    is_unfinished,
                };
                return Ok(sheets.into_iter().map(text).collect());
            }
            if !options.sheets.is_empty() {
                return Err(ReadError::misfit(spelled(
                    "--sheet applies only to a workbook",
                )));
            }
            let stem = Path::new(name.strip_suffix(".gz").unwrap_or(&name)).file_stem();
            Ok(vec![Text {
                name: name.clone(),
                title: stem.map_or(name.clone(), |stem| stem.to_string_lossy().into()),
                text: decode(std::mem::take(&mut bytes), options.encoding, notes)?,
                is_unfinished,
            }])
        };
        read().map_err(|error| error.in_file(&name))
    }

    /// The text of a side table, which takes no options.
    pub(super) fn text(self, notes: &mut Vec<String>) -> Result<Text, ReadError> {
        let text = self.texts(&ReadOptions::new(), notes)?.swap_remove(0);
        text.check_finished()
            .map_err(|error| error.in_file(&text.name))?;
        Ok(text)
    }
}

impl Text {
    pub(super) fn check_finished(&self) -> Result<(), ReadError> {
        match self.is_unfinished {
            true => Err(damaged("its writer has not closed it")),
            false => Ok(()),
        }
    }

    /// A name for the scenario that this text gives: its title, or more where that is taken.
    pub(super) fn scenario_name(&self, is_taken: impl Fn(&str) -> bool) -> String {
        let numbered = (2..).map(|number| format!("{} ({number})", self.title));
        let mut candidates = [self.title.clone(), self.name.clone()]
            .into_iter()
            .chain(numbered);
        candidates.find(|name| !is_taken(name)).unwrap_or_default()
    }
}

fn damaged(error: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!("the gzip data is cut short or damaged: {error}"))
}

/// All that was written to a stream that ends at a flush. Only its checksum is missing.
fn gunzip_flushed(packed: &[u8]) -> Result<Vec<u8>, ReadError> {
    const LAST_BLOCK: &[u8] = b"\x01\x00\x00\xff\xff";
    let mut bytes = Vec::new();
    let decoder = MultiGzDecoder::new(packed.chain(LAST_BLOCK));
    match decoder.take(MAX_BYTES + 1).read_to_end(&mut bytes) {
        Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => Err(damaged(error)),
        _ => check_size(bytes.len() as u64).map(|()| bytes),
    }
}

fn gunzip(packed: &[u8]) -> Result<Vec<u8>, ReadError> {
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
            notes.push(spelled(
                "not UTF-8, so read as Windows-1252; --encoding names another",
            ));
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
