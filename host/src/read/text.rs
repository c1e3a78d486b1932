//! A stream of bytes as text, piece by piece.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, Encoding, UTF_8};

use crate::diagnostic::{message, option};
use crate::{Cause, Error, Message, Result};

/// So much is read at a time. The first piece tells the format and the columns.
pub(super) const PIECE_BYTES: usize = 1 << 20;
pub(super) const LONGEST_LINE: usize = 16 << 20;
/// The detector is slow, and this much from the first letter beyond ASCII on is plenty.
const DETECTED_BYTES: usize = 1 << 14;

/// Why a piece ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    /// It is full.
    Piece,
    /// A live stream's writer is quiet.
    Pause,
    /// A gzip stream stops at a flush, since its writer has not closed it.
    Flush,
    Stream,
}

impl End {
    pub(super) fn is_final(self) -> bool {
        matches!(self, Self::Flush | Self::Stream)
    }
}

/// Appends the next piece of a stream.
pub(super) type Pieces = Box<dyn FnMut(&mut Vec<u8>) -> Result<End> + Send>;

pub(super) struct Text {
    /// What has come and is not yet used, from the line `line` on.
    pub(super) unread: String,
    pub(super) line: usize,
    pub(super) end: End,
    pieces: Pieces,
    /// `None` while the encoding is open, since all has been ASCII.
    decoder: Option<Decoder>,
    is_detected: bool,
    /// Bad bytes in a live stream become NUL, which spoils only their row.
    is_live: bool,
}

impl Text {
    /// Reads the first piece.
    pub(super) fn new(
        pieces: Pieces,
        encoding: Option<&'static Encoding>,
        is_live: bool,
    ) -> Result<Self> {
        let encoding = encoding.or(is_live.then_some(UTF_8));
        let mut text = Self {
            unread: String::new(),
            line: 1,
            end: End::Piece,
            pieces,
            decoder: encoding.map(Encoding::new_decoder),
            is_detected: encoding.is_none(),
            is_live,
        };
        text.more().map(|_| text)
    }

    /// Reads another piece, unless the stream has ended.
    pub(super) fn more(&mut self) -> Result<bool> {
        if self.end.is_final() {
            return Ok(false);
        }
        let (mut bytes, start) = (Vec::new(), self.unread.len());
        self.end = (self.pieces)(&mut bytes)?;
        let is_last = self.end == End::Stream;
        if self.decoder.is_none() && !bytes.is_ascii() {
            self.decoder = Some(detect(&bytes, is_last).new_decoder());
        }
        let mut ascii = UTF_8.new_decoder_without_bom_handling();
        let decoder = self.decoder.as_mut().unwrap_or(&mut ascii);
        let room = decoder.max_utf8_buffer_length(bytes.len());
        self.unread.try_reserve(room.unwrap_or(usize::MAX))?;
        let (_, _, has_faults) = decoder.decode_to_string(&bytes, &mut self.unread, is_last);
        let fault = self.unread[start..].find(if has_faults { '\u{fffd}' } else { '\0' });
        if self.is_live && has_faults {
            self.unread = self.unread.replace('\u{fffd}', "\0");
        } else if let Some(at) = fault.filter(|_| !self.is_live) {
            let cause = match has_faults {
                true => format!("the file is not valid {}", decoder.encoding().name()),
                false => "a NUL byte: this is not a text file, or UTF-16 without a mark".into(),
            };
            let error = Error::malformed(cause).advise("`encoding` names an encoding");
            return Err(error.at(self.line + line_ends(&self.unread[..start + at])));
        }
        if is_last {
            // DOS programs end a file with Ctrl-Z.
            (self.unread).truncate(self.unread.trim_end_matches('\x1a').len());
        }
        Ok(true)
    }

    /// All the text, for a format that is not read row by row.
    pub(super) fn whole(&mut self) -> Result<&str> {
        while self.more()? {}
        self.finish(false, &mut Vec::new())?;
        Ok(&self.unread)
    }

    /// How much of the unread text is in lines that will not grow.
    pub(super) fn whole_lines(&self) -> Result<usize> {
        let open = self.unread.strip_suffix('\r').unwrap_or(&self.unread);
        match memchr::memrchr2(b'\n', b'\r', open.as_bytes()) {
            _ if self.end.is_final() => Ok(self.unread.len()),
            None if open.len() > LONGEST_LINE => {
                Err(Error::new(Cause::TooLarge, "a line is over 16 MiB long").at(self.line))
            }
            last => Ok(last.map_or(0, |at| at + 1)),
        }
    }

    /// Tells what was assumed. Only a log may be unfinished.
    pub(super) fn finish(&self, is_log: bool, notes: &mut Vec<Message>) -> Result<()> {
        let encoding = self.decoder.as_ref().map_or(UTF_8, Decoder::encoding);
        if self.is_detected && encoding.output_encoding() != UTF_8 {
            let (name, other) = (encoding.name(), option("encoding"));
            notes.push(message!(
                "not UTF-8, so read as {name}; {} names another",
                other
            ));
        }
        if self.end == End::Flush && !is_log {
            return Err(Error::malformed(
                "the gzip data is cut short: its writer has not closed it",
            ));
        } else if self.end == End::Flush {
            notes.push("the gzip data is still being written; read it up to its last flush".into());
        }
        Ok(())
    }
}

/// A byte-order mark overrides this in the decoder.
fn detect(bytes: &[u8], is_last: bool) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let length = Encoding::ascii_valid_up_to(bytes) + DETECTED_BYTES;
    detector.feed(
        &bytes[..length.min(bytes.len())],
        is_last && length >= bytes.len(),
    );
    detector.guess(None, Utf8Detection::Allow)
}

/// Lines end in LF, CR or both.
pub(super) fn line_ends(text: &str) -> usize {
    let bytes = text.as_bytes();
    let is_alone = |&at: &usize| bytes.get(at + 1) != Some(&b'\n');
    let returns = memchr::memchr_iter(b'\r', bytes).filter(is_alone);
    memchr::memchr_iter(b'\n', bytes).count() + returns.count()
}

/// Gives the lines of rising offsets in a text, in linear time.
pub(super) fn line_counter(text: &str) -> impl FnMut(usize) -> usize {
    let (mut passed, mut line) = (0, 1);
    move |offset| {
        let offset = text.floor_char_boundary(offset).max(passed);
        line += line_ends(&text[passed..offset]);
        passed = offset;
        line
    }
}

/// The first line, and what follows its end.
pub(super) fn first_line(text: &str) -> (&str, &str) {
    let length = memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len());
    let (line, rest) = text.split_at(length);
    (
        line,
        rest.strip_prefix("\r\n")
            .or_else(|| rest.get(1..))
            .unwrap_or(""),
    )
}

/// Each line that is not blank, trimmed, with its number.
pub(super) fn lines(mut text: &str) -> impl Iterator<Item = (usize, &str)> {
    let next = move || {
        let (line, rest) = (!text.is_empty()).then(|| first_line(text))?;
        text = rest;
        Some(line.trim())
    };
    (1..)
        .zip(std::iter::from_fn(next))
        .filter(|(_, line)| !line.is_empty())
}
