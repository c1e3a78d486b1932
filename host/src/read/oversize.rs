//! Refuses a plain table of too many links before its text is held in memory.
//!
//! This only saves memory. Whatever is in doubt is left to the reader, which has the same limit.

use std::io::{BufRead, BufReader, Read};
use std::ops::ControlFlow;

use flate2::bufread::MultiGzDecoder;

use super::ReadOptions;
use super::format::{Format, Syntax};
use super::input::{Input, MAX_BYTES};
use super::measured::log::detect;
use super::source::{self, GZIP_MARK};
use super::text::records::Body;
use super::text::sheet::Sheet;
use crate::{Error, Network, NetworkError, Result};

const PIECE_BYTES: u64 = 1 << 20;
/// The shortest row is like `a,b,1` with its line end.
const LEAST_ROW_BYTES: u64 = 6;
/// Deflate shrinks nothing by more than this.
const MOST_PACKING: u64 = 1032;

pub(super) fn refuse(input: &Input, options: &ReadOptions) -> Result<()> {
    let links = count_links(input, options, Network::MAX_LINKS).unwrap_or(0);
    NetworkError::check(links, Network::MAX_LINKS, "links")
        .map_err(|error| Error::from(error).in_file(&input.name))
}

/// A count over `limit`, if the file is a plain table that surely has as many links.
fn count_links(input: &Input, options: &ReadOptions, limit: usize) -> Option<usize> {
    let mut texts = pieces(input, limit)?.map_while(|piece| {
        // UTF-16 cannot be cut at a byte.
        let is_whole = !piece.contains(&0);
        let text = source::decode(piece, options.encoding, &mut Vec::new());
        text.ok().filter(|_| is_whole)
    });
    let start = texts.next()?;
    if Syntax::of(&start, options) != Syntax::Table {
        return None;
    }
    let sheet = Sheet::open(Body::Text(&start), options, &mut Vec::new()).ok()?;
    // A log may show that it is one only further on, by measuring a link again.
    if Format::of_sheet(&sheet, options) != Format::Plain || detect::time_column(&sheet).is_some() {
        return None;
    }

    // Lines are far quicker to count than rows, and clear nearly every file.
    let mut lines = 0;
    pieces(input, limit)?.find(|piece| {
        let ends = |end| memchr::memchr_iter(end, piece).count();
        lines += ends(b'\n').max(ends(b'\r'));
        lines >= limit
    })?;

    // Without a header, a first row of three cells may be the counts.
    let doubtful = usize::from(!sheet.has_header && sheet.names.len() == 3);
    let mut rows = count_rows(&sheet, sheet.data.rest)?;
    while rows <= limit + doubtful {
        rows += count_rows(&sheet, &texts.next()?)?;
    }
    Some(rows - doubtful)
}

/// `None` at a fault, such as a quoted cell that goes on in the next piece.
fn count_rows(sheet: &Sheet<'_>, text: &str) -> Option<usize> {
    let mut piece = Sheet {
        names: sheet.names.clone(),
        counts: None,
        ..*sheet
    };
    piece.data.rest = text;
    let mut rows = 0;
    let is_sound = piece.scan(|_| {
        rows += 1;
        ControlFlow::Continue(())
    });
    is_sound.then_some(rows)
}

/// The unpacked bytes in runs of whole lines, unless the input is too small to have `limit` rows.
fn pieces(input: &Input, limit: usize) -> Option<impl Iterator<Item = Vec<u8>>> {
    let mut file = BufReader::new(input.reader());
    let (reader, packing): (Box<dyn Read>, _) = if file.fill_buf().ok()?.starts_with(GZIP_MARK) {
        (Box::new(MultiGzDecoder::new(file)), MOST_PACKING)
    } else {
        (Box::new(file), 1)
    };
    if (input.size()).is_some_and(|size| size * packing < limit as u64 * LEAST_ROW_BYTES) {
        return None;
    }
    let (mut reader, mut unfinished) = (reader.take(MAX_BYTES), Vec::new());
    Some(std::iter::from_fn(move || {
        let mut piece = std::mem::take(&mut unfinished);
        let size = (&mut reader).take(PIECE_BYTES).read_to_end(&mut piece);
        if size.ok()? as u64 == PIECE_BYTES {
            unfinished = piece.split_off(memchr::memrchr2(b'\n', b'\r', &piece)? + 1);
        }
        (!piece.is_empty()).then_some(piece)
    }))
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use flate2::{Compression, write::GzEncoder};

    use super::*;

    /// Enough rows for several pieces.
    const ROWS: usize = 3000;

    fn row(end: &str) -> String {
        format!("{},b,1,2{end}", "a".repeat(1000))
    }

    fn count(bytes: impl AsRef<[u8]>, limit: usize) -> Option<usize> {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(bytes.as_ref()).unwrap();
        count_links(
            &Input::open(file.path()).unwrap(),
            &ReadOptions::new(),
            limit,
        )
    }

    #[test]
    fn one_link_too_many_is_found_in_a_plain_or_packed_file() {
        for end in ["\n", "\r\n", "\r"] {
            let half =
                format!("source,target,x,y{end}# note{end}{end}") + &row(end).repeat(ROWS / 2);
            let text = half.repeat(2);
            let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
            packer.write_all(text.as_bytes()).unwrap();
            for bytes in [packer.finish().unwrap(), text.into_bytes()] {
                assert_eq!(count(&bytes, ROWS - 1), Some(ROWS));
                assert_eq!(count(&bytes, ROWS), None);
            }
        }
    }

    #[test]
    fn a_stream_is_refused_before_its_end_and_else_loses_nothing() {
        let text = row("\n").repeat(10 * ROWS);
        let input = Input::of_stream(std::io::Cursor::new(text.clone()));
        assert!(count_links(&input, &ReadOptions::new(), ROWS).is_some());
        assert_eq!(input.size(), None);
        assert!(input.bytes().unwrap() == text.as_bytes());
    }

    #[test]
    fn rows_that_are_not_links_are_left_to_the_reader() {
        let rows = row("\n").repeat(ROWS);
        assert_eq!(
            count(format!("source,target,scenario,cost\n{rows}"), 9),
            None
        );
        let quoted = format!("source,target,x,y\na,b,1,2\n\"{rows}\",b,1,2\n");
        assert_eq!(count(quoted, 9), None);
        assert_eq!(count("3 3 1\n1 2 100\n2 3 100\n1 3 100\n", 3), None);
    }
}
