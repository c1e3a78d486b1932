//! Turns a file into text: unpacks it, holds it to the size limit and decodes it.

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use super::ReadOptions;
use super::input::{Input, MAX_BYTES, TRUSTED_BYTES, check_size, read_sized, read_start};
use super::listed::{self, Column};
use super::text::cells::Cells;
use super::text::records::Body;
#[cfg(feature = "workbooks")]
use super::workbook::sheets;
use crate::diagnostic::message;
use crate::diagnostic::words::quote;
use crate::{Error, Message, Result};

pub(super) const GZIP_MARK: &[u8] = b"\x1f\x8b";
/// Those of a ZIP archive, and of Excel before 2007.
const WORKBOOK_MARKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];
/// Ends a stream that is still being written, at each flush. A file cut by accident does not end so.
const FLUSH_MARK: &[u8] = b"\x00\x00\xff\xff";

/// The bytes of a file, and what messages call it.
pub(super) struct Source {
    pub(super) name: String,
    bytes: Vec<u8>,
    /// In place of the bytes, for a frame.
    cells: Option<Cells>,
}

/// The text of a file, or of one sheet of a workbook.
pub(super) struct Text {
    /// What messages call it.
    pub(super) name: String,
    /// The sheet's name, or the file's without folders and extensions.
    title: String,
    pub(super) text: String,
    /// In place of the text.
    pub(super) cells: Option<Cells>,
    /// Whether it is from a gzip stream that its writer has flushed and not closed.
    pub(super) is_unfinished: bool,
}

impl Source {
    pub(super) fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            name: name.to_owned(),
            bytes: bytes.into(),
            cells: None,
        }
    }

    /// A table with a header, in which the columns at `labels` keep their text whatever it is.
    pub(super) fn of_frame(
        name: &str,
        columns: &[(String, Column)],
        labels: &[usize],
    ) -> Result<Self> {
        let cells = Some(listed::as_cells(columns, labels)?);
        Ok(Self {
            cells,
            ..Self::new(name, [])
        })
    }

    pub(super) fn open(path: &Path) -> Result<Self> {
        Self::of(Input::open(path)?)
    }

    pub(super) fn of(input: Input) -> Result<Self> {
        Ok(Self::new(&input.name, input.bytes()?))
    }

    /// The file's text, or that of each chosen sheet. There is at least one.
    pub(super) fn texts(
        self,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Vec<Text>> {
        let Self {
            name,
            mut bytes,
            mut cells,
        } = self;
        let mut read = || {
            check_size(bytes.len() as u64)?;
            let mut is_unfinished = false;
            if bytes.starts_with(GZIP_MARK) {
                (bytes, is_unfinished) = match gunzip(&bytes) {
                    Err(_) if bytes.ends_with(FLUSH_MARK) => (gunzip_flushed(&bytes)?, true),
                    whole => (whole?, false),
                };
            }
            if WORKBOOK_MARKS.iter().any(|mark| bytes.starts_with(mark)) {
                let sheets = sheets(&bytes, &options.sheets, notes)?;
                let text = |(title, cells): (String, Cells)| {
                    let pasted = cells.as_lines();
                    Text {
                        name: format!("{name}, sheet {}", quote(&title)),
                        title,
                        cells: pasted.is_none().then_some(cells),
                        text: pasted.unwrap_or_default(),
                        is_unfinished,
                    }
                };
                return Ok(sheets.into_iter().map(text).collect());
            }
            if !options.sheets.is_empty() {
                return Err(Error::options("`sheet` applies only to a workbook"));
            }
            let stem = Path::new(name.strip_suffix(".gz").unwrap_or(&name)).file_stem();
            Ok(vec![Text {
                name: name.clone(),
                title: stem.map_or(name.clone(), |stem| stem.to_string_lossy().into()),
                text: decode(std::mem::take(&mut bytes), options.encoding, notes)?,
                cells: cells.take(),
                is_unfinished,
            }])
        };
        read().map_err(|error| error.in_file(&name))
    }

    /// The text of a side table, which takes no options.
    pub(super) fn text(self, notes: &mut Vec<Message>) -> Result<Text> {
        let text = self.texts(&ReadOptions::new(), notes)?.swap_remove(0);
        text.check_finished()
            .map_err(|error| error.in_file(&text.name))?;
        Ok(text)
    }
}

#[cfg(not(feature = "workbooks"))]
fn sheets(_: &[u8], _: &[String], _: &mut Vec<Message>) -> Result<Vec<(String, Cells)>> {
    Err(Error::malformed(
        "this is a workbook, and the library was built without its feature \"workbooks\"",
    ))
}

impl Text {
    pub(super) fn body(&self) -> Body<'_> {
        self.cells
            .as_ref()
            .map_or(Body::Text(&self.text), Body::Cells)
    }

    pub(super) fn check_finished(&self) -> Result<()> {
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

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::malformed(message!("the gzip data is cut short or damaged: {error}"))
}

/// All that was written to a stream that ends at a flush. Only its checksum is missing.
fn gunzip_flushed(packed: &[u8]) -> Result<Vec<u8>> {
    const LAST_BLOCK: &[u8] = b"\x01\x00\x00\xff\xff";
    let mut bytes = Vec::new();
    let decoder = MultiGzDecoder::new(packed.chain(LAST_BLOCK));
    match decoder.take(MAX_BYTES + 1).read_to_end(&mut bytes) {
        Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => Err(damaged(error)),
        _ => check_size(bytes.len() as u64).map(|()| bytes),
    }
}

fn gunzip(packed: &[u8]) -> Result<Vec<u8>> {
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
    notes: &mut Vec<Message>,
) -> Result<String> {
    refuse_other_formats(&bytes)?;
    let marked = Encoding::for_bom(&bytes).map(|(encoding, length)| {
        bytes.drain(..length);
        encoding
    });
    let mut text = match marked.or(encoding).or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) if encoding != UTF_8 || std::str::from_utf8(&bytes).is_err() => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes)
            .ok_or_else(|| Error::malformed(message!("the file is not valid {}", encoding.name())))?
            .into_owned(),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            notes.push(Message::from(
                "not UTF-8, so read as Windows-1252; `encoding` names another",
            ));
            decode_legacy(error.as_bytes())
        }),
    };
    if let Some(at) = memchr::memchr(0, text.as_bytes()) {
        return Err(Error::malformed("a NUL byte: this is not a text file").at(line_at(&text, at)));
    }
    // DOS programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    Ok(text)
}

fn refuse_other_formats(bytes: &[u8]) -> Result<()> {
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
    Err(Error::malformed(cause))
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
