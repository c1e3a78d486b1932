//! Finds the lines of a stream that cannot be read, so that the others can be.
//!
//! Lines are tried behind the stream's *start*, its header and first row, and so by the reader of
//! any format. A bad line is left blank, which keeps the numbers of the others.

use crate::diagnostic::message;
use crate::{Error, Message};

/// The most lines of a header, with any comments above it.
const MOST_OPENING_LINES: usize = 32;
/// The first row is sought among this many lines, of those that come at once.
const MOST_BAD_ROWS: usize = 1000;

pub(super) type Lines<'t> = Vec<&'t [u8]>;

/// Gives the reason why a text is no log.
pub(super) type Trial<'a> = dyn Fn(Vec<u8>) -> Option<Error> + 'a;

pub(super) const BLANK: &[u8] = b"\n";

pub(super) fn split(text: &[u8]) -> Lines<'_> {
    text.split_inclusive(|&byte| byte == b'\n').collect()
}

/// The number of lines in the header, and the place of the first good row.
pub(super) fn find_start(lines: &[&[u8]], trial: &Trial<'_>) -> Option<(usize, usize)> {
    (0..lines.len().min(MOST_BAD_ROWS)).find_map(|row| {
        let reads = |&header: &usize| {
            trial([&lines[..header], &lines[row..=row]].concat().concat()).is_none()
        };
        Some(((0..=row.min(MOST_OPENING_LINES)).rfind(reads)?, row))
    })
}

/// Blanks the bad ones among `lines`, of which the first has this `number`, and adds their faults.
pub(super) fn blank(
    start: &[u8],
    (lines, number): (&mut [&[u8]], usize),
    trial: &Trial<'_>,
    faults: &mut Vec<Error>,
) {
    let Some(fault) = trial([start, &lines.concat()].concat()) else {
        return;
    };
    match lines {
        [] => {}
        [line] => {
            *line = BLANK;
            faults.push(fault.map_line(|_| None).at(number));
        }
        _ => {
            let (earlier, later) = lines.split_at_mut(lines.len() / 2);
            blank(start, (earlier, number), trial, faults);
            blank(start, (later, number + earlier.len()), trial, faults);
        }
    }
}

/// A note for each of the first few, and one for the rest.
pub(super) fn notes(mut faults: Vec<Error>) -> Vec<Message> {
    const SHOWN: usize = 8;
    faults.sort_by_key(Error::line);
    let more = faults.len().saturating_sub(SHOWN);
    (faults.iter().take(SHOWN))
        .map(|fault| message!("skipped a bad row: {}", fault.message()))
        .chain((more > 0).then(|| message!("skipped {more} more")))
        .collect()
}
