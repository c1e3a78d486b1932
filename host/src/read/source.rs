//! Opens a file: unpacks it, holds it to the size limit, and gives its text or its sheets.

use std::fs::File;
use std::io::{self, BufReader, Cursor, ErrorKind, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::table::Table;
use super::table::frame::Listed;
#[cfg(feature = "workbooks")]
use super::table::workbook::sheets;
use super::text::{End, PIECE_BYTES, Text};
use super::{ReadOptions, foreign};
use crate::diagnostic::words::quote;
use crate::{Cause, Error, Message, Result};

pub(super) const GZIP_MARK: &[u8] = b"\x1f\x8b";
/// Those of a ZIP archive, and of Excel before 2007.
const WORKBOOK_MARKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];
/// Ends a gzip stream at each flush. A file cut by accident does not end so.
const FLUSH_MARK: u32 = 0x0000_ffff;

type Bytes = Box<dyn Read + Send>;

/// What a caller gives, with the name that messages call it.
pub(crate) enum Input<'a> {
    /// `-` is standard input.
    Path(&'a Path),
    Bytes(&'a str, Vec<u8>),
    Frame(&'a str, &'a Listed),
}

/// A file, or one sheet of a workbook.
pub(super) struct Source {
    pub(super) name: String,
    /// The sheet's name, or the file's without folders and extensions.
    pub(super) title: String,
    pub(super) body: Body,
}

#[expect(clippy::large_enum_variant, reason = "there is one for a file")]
pub(super) enum Body {
    Text(Text),
    Table(Table),
}

impl<'a> Input<'a> {
    pub(crate) fn paths(paths: &'a [impl AsRef<Path>]) -> Vec<Self> {
        paths.iter().map(|path| Self::Path(path.as_ref())).collect()
    }

    /// There is at least one source.
    pub(super) fn open(
        self,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Vec<Source>> {
        let name = match self {
            Self::Path(path) if path == Path::new("-") => "standard input".to_owned(),
            Self::Path(path) => path.display().to_string(),
            Self::Bytes(name, _) | Self::Frame(name, _) => name.to_owned(),
        };
        let stem = Path::new(name.strip_suffix(".gz").unwrap_or(&name)).file_stem();
        let stem = stem.map_or(name.clone(), |stem| stem.to_string_lossy().into());
        let source = |(sheet, body): (Option<String>, Body)| Source {
            name: (sheet.as_ref())
                .map_or(name.clone(), |it| format!("{name}, sheet {}", quote(it))),
            title: sheet.unwrap_or(stem.clone()),
            body,
        };
        let bodies = self
            .bodies(options, notes)
            .map_err(|error| error.in_file(&name))?;
        Ok(bodies.into_iter().map(source).collect())
    }

    fn bodies(
        self,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Vec<(Option<String>, Body)>> {
        let (mut start, mut bytes) = peek(match self {
            Self::Frame(_, frame) => return Ok(vec![(None, Body::Table(frame.table()?))]),
            Self::Bytes(_, bytes) => Box::new(Cursor::new(bytes)),
            Self::Path(path) if path == Path::new("-") => Box::new(io::stdin()),
            Self::Path(path) => {
                let file = File::open(path)?;
                check_size(file.metadata()?.len())?;
                Box::new(file)
            }
        })?;
        if start.starts_with(GZIP_MARK) {
            let packed = BufReader::new(Packed { bytes, last: 0 });
            (start, bytes) = peek(Box::new(Unpacked(MultiGzDecoder::new(packed))))?;
        }
        foreign::refuse_bytes(&start)?;
        let mut pieces = pieces(bytes);
        if WORKBOOK_MARKS.iter().any(|mark| start.starts_with(mark)) {
            let mut bytes = Vec::new();
            while !pieces(&mut bytes)?.is_final() {}
            let sheets = sheets(&bytes, &options.sheets, notes)?.into_iter();
            return sheets
                .map(|(name, table)| Ok((Some(name), Body::of_sheet(table)?)))
                .collect();
        }
        Error::first_of(&[(
            !options.sheets.is_empty(),
            "`sheet` applies only to a workbook",
        )])?;
        let text = Text::new(Box::new(pieces), options.encoding, false)?;
        Ok(vec![(None, Body::Text(text))])
    }
}

impl Body {
    /// Text that was pasted into one column of a sheet is still to be split.
    fn of_sheet(table: Table) -> Result<Self> {
        if table.rows.iter().any(|row| row.filled() > 1) {
            return Ok(Self::Table(table));
        }
        let (mut text, mut line) = (String::new(), 1);
        for row in table.rows.iter() {
            text.extend([&"\n".repeat(row.line - line), row.cell(0)]);
            line = row.line;
        }
        let pieces = Box::new(pieces(Box::new(Cursor::new(text + "\n"))));
        Text::new(pieces, Some(encoding_rs::UTF_8), false).map(Self::Text)
    }
}

#[cfg(not(feature = "workbooks"))]
fn sheets(_: &[u8], _: &[String], _: &mut Vec<Message>) -> Result<Vec<(String, Table)>> {
    Err(Error::malformed(
        "this is a workbook, and the library was built without its feature \"workbooks\"",
    ))
}

/// Holds a file, once unpacked, or a table in memory to 1 GiB.
pub(super) fn check_size(bytes: u64) -> Result<()> {
    let error = || Error::new(Cause::TooLarge, "more than the limit of 1 GiB, unpacked");
    (bytes <= 1 << 30).then_some(()).ok_or_else(error)
}

/// The first bytes, and the stream from its start.
fn peek(mut bytes: Bytes) -> Result<(Vec<u8>, Bytes)> {
    let mut start = Vec::new();
    (&mut bytes).take(8).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(bytes))))
}

fn pieces(mut bytes: Bytes) -> impl FnMut(&mut Vec<u8>) -> Result<End> {
    let mut size = 0;
    move |piece| match (&mut bytes).take(PIECE_BYTES as u64).read_to_end(piece) {
        Ok(length) => {
            size += length as u64;
            check_size(size).map(|()| {
                if length < PIECE_BYTES {
                    End::Stream
                } else {
                    End::Piece
                }
            })
        }
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => Ok(End::Flush),
        Err(error) => Err(error.into()),
    }
}

/// Remembers its last four bytes.
struct Packed {
    bytes: Bytes,
    last: u32,
}

impl Read for Packed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.bytes.read(buffer)?;
        let tail = buffer[length.saturating_sub(4)..length].iter();
        self.last = tail.fold(self.last, |last, &byte| last << 8 | u32::from(byte));
        Ok(length)
    }
}

/// Fails with `UnexpectedEof` only where the data stops at a flush.
struct Unpacked(MultiGzDecoder<BufReader<Packed>>);

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(
            |error| match (error.kind(), self.0.get_ref().get_ref().last) {
                (ErrorKind::UnexpectedEof, FLUSH_MARK) => error,
                _ => io::Error::new(
                    ErrorKind::InvalidData,
                    format!("the gzip data is cut short or damaged: {error}"),
                ),
            },
        )
    }
}
