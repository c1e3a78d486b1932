//! Readings for a planner, a batch at a time, from stored logs or from a stream that is still being written.

mod stream;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use indexmap::IndexSet;

use self::stream::Stream;
use super::format::{Format, Found, identify};
use super::measured::log::arrival::Survey;
pub(crate) use super::measured::log::bursts::BURST_PAUSE;
pub(crate) use super::measured::log::readings::Reading;
use super::measured::log::readings::Translation;
use super::sheet::Sheet;
use super::source::{Body, Source};
use super::text::{End, Text, first_line, lines};
use super::{Input, Log, ReadOptions};
use crate::diagnostic::message;
use crate::{Direction, Error, Message, Network, Result};

pub(super) const COMMAND: &str = "route";

/// The lines that can come before a stream's first row: K7's two.
const MOST_HEADER_LINES: usize = 2;
/// A stream that has no good row among this many lines is no log.
const MOST_BAD_LINES: usize = 10;

/// The rows of a log in the order of their arrival, for [`Request::route`](crate::Request::route).
/// See [`ReadOptions::open_feed`].
pub struct Feed {
    /// It holds no rows between batches.
    log: Log,
    pub(crate) translation: Translation,
    /// The rows that have been read and not yet handed on.
    pub(crate) readings: Vec<Reading>,
    /// The links of a stored log, or of a stream's first rows.
    links: IndexSet<[u32; 2]>,
    /// Where further rows come from, with its name.
    rest: Option<(String, Sheet)>,
    /// For a stored log, the rows of its survey that are yet to come. It may have grown since.
    unread: Option<usize>,
    /// What was assumed or skipped, and has not been told.
    pub(crate) notes: Vec<Message>,
}

impl fmt::Debug for Feed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Feed").finish_non_exhaustive()
    }
}

impl ReadOptions {
    /// Opens stored logs, or follows one stream: `-` for standard input, or a named pipe.
    /// For a stream it waits for the first rows, and skips bad ones with a note.
    ///
    /// # Errors
    /// As [`read_log`](Self::read_log), or for an option that says how rows are averaged.
    pub fn open_feed(&self, paths: &[impl AsRef<Path>]) -> Result<Feed> {
        // A period is chosen from the whole log.
        let has_period = self.from.or(self.until).is_some() || self.last.is_some();
        let path = match paths {
            [path] if !has_period && self.sheets.len() < 2 => path.as_ref(),
            _ => return self.held_feed(Input::paths(paths)),
        };
        let name = path.display().to_string();
        if path == Path::new("-") {
            self.follow("standard input", std::io::stdin())
        } else if path
            .metadata()
            .is_ok_and(|it| !it.is_file() && !it.is_dir())
        {
            self.follow(
                &name,
                File::open(path).map_err(|error| Error::from(error).in_file(&name))?,
            )
        } else {
            self.for_feed()?
                .stored_feed(path)
                .map_err(|error| error.in_file(&name))
        }
    }

    /// As [`open_feed`](Self::open_feed), for any stream of lines. Messages call it `name`.
    ///
    /// # Errors
    /// The same.
    pub fn follow(&self, name: &str, input: impl Read + Send + 'static) -> Result<Feed> {
        let (options, stream, mut start) = (self.for_feed()?, Stream::new(input), Vec::new());
        loop {
            let end = stream
                .read_run(&mut start, true)
                .map_err(|error| error.in_file(name))?;
            // A stream may be joined in the middle of a line.
            let feed = |skipped| {
                options.live_feed(name, stream.text(&start, end, options.encoding)?, skipped)
            };
            let error = match feed(0).or_else(|error| {
                (1..=MOST_HEADER_LINES)
                    .find_map(|lines| feed(lines).ok())
                    .ok_or(error)
            }) {
                Ok(feed) => return Ok(feed),
                Err(error) => error.in_file(name),
            };
            // A fault of a row need not be one of the next.
            let patience = error.line().map_or(MOST_HEADER_LINES, |_| MOST_BAD_LINES);
            let rows = lines(&String::from_utf8_lossy(&start))
                .filter(|(_, line)| !line.starts_with('#'))
                .count();
            if end == End::Stream || rows > patience {
                return Err(error);
            }
        }
    }

    /// Reads all rows first, as it takes to sort them or to merge several files.
    pub(crate) fn held_feed(&self, inputs: Vec<Input<'_>>) -> Result<Feed> {
        let mut log = self.for_feed()?.log(inputs)?;
        let mut notes = std::mem::take(&mut log.notes);
        log.sort_by_arrival(&mut notes);
        Feed::stored(log, notes)
    }

    /// Goes through a file twice: to learn its nodes, links and scenarios, and then for its rows.
    fn stored_feed(&self, path: &Path) -> Result<Feed> {
        let open = |notes: &mut Vec<Message>| {
            let Source { name, body, .. } = Input::Path(path).open(self, notes)?.swap_remove(0);
            self.log_sheet(body, notes)
                .map(|(sheet, format)| (name, sheet, format))
        };
        let (mut log, mut notes) = (Log::new(self), Vec::new());
        let (name, mut sheet, format) = open(&mut notes)?;
        log.survey = Some(Survey::default());
        log.add(&name, &mut sheet, format, &mut notes)?;
        log.finish(&mut notes)?;
        let Some(survey) = log.survey.take().filter(|survey| survey.is_in_order(&log)) else {
            return self.held_feed(vec![Input::Path(path)]);
        };
        let mut feed = Feed::stored(log, notes)?;
        feed.translation.start_again(survey.has_running_totals());
        (_, sheet, _) = open(&mut Vec::new())?;
        sheet.is_measured = true;
        (feed.rest, feed.unread) = (Some((name, sheet)), Some(survey.rows()));
        feed.take_batch().map(|()| feed)
    }

    /// Fails if the text, less its first `skipped` lines, has no good row.
    fn live_feed(&self, name: &str, mut text: Text, skipped: usize) -> Result<Feed> {
        let (mut log, mut notes) = (Log::new(self), Vec::new());
        for line in 1..=skipped {
            (text.unread, text.line) = (first_line(&text.unread).1.to_owned(), line + 1);
            notes.push(message!(
                "skipped a bad row: {name}, line {line}: it is no header and no record"
            ));
        }
        let (mut sheet, format) = self.log_sheet(Body::Text(text), &mut notes)?;
        log.start(name, &mut sheet, format, &mut notes)?;
        let mut faults = log.add_batch(&sheet, &mut notes);
        log.sort_by_arrival(&mut notes);
        let rest = (!sheet.table.end().is_final()).then(|| (name.to_owned(), sheet));
        let feed = Feed::new(log, rest, notes, &mut faults);
        faults.sort_by_key(Error::line);
        match (feed, faults.first()) {
            (Ok(mut feed), fault) if !feed.readings.is_empty() || fault.is_none() => {
                feed.notes.extend(note_faults(&faults));
                Ok(feed)
            }
            (Err(error), _) if faults.is_empty() || error.cause() != crate::Cause::Malformed => {
                Err(error)
            }
            _ => Err(faults.swap_remove(0)),
        }
    }

    fn log_sheet(&self, body: Body, notes: &mut Vec<Message>) -> Result<(Sheet, Format)> {
        let (format, found) = identify(body, self, notes)?;
        self.check_fit(format)?;
        match found {
            Found::Sheet(sheet) => Ok((*sheet, format)),
            _ => unreachable!("only a log fits route"),
        }
    }

    fn for_feed(&self) -> Result<Self> {
        self.check_fit_of_feed().and(self.check())?;
        Ok(Self {
            timed_for: Some(COMMAND),
            maximize: Some(false),
            ..self.clone()
        })
    }
}

/// A note for each of the first few, and one for the rest.
fn note_faults(faults: &[Error]) -> impl Iterator<Item = Message> {
    const SHOWN: usize = 8;
    let more = (faults.len() > SHOWN).then(|| message!("skipped {} more", faults.len() - SHOWN));
    faults
        .iter()
        .take(SHOWN)
        .map(|fault| message!("skipped a bad row: {}", fault.message()))
        .chain(more)
}

impl Feed {
    fn stored(log: Log, notes: Vec<Message>) -> Result<Self> {
        let mut faults = Vec::new();
        let feed = Self::new(log, None, notes, &mut faults);
        faults.into_iter().next().map_or(feed, Err)
    }

    /// Adds the faults of the rows that it leaves out.
    fn new(
        mut log: Log,
        rest: Option<(String, Sheet)>,
        mut notes: Vec<Message>,
        faults: &mut Vec<Error>,
    ) -> Result<Self> {
        notes.insert(0, format!("read {}", log.description()).into());
        let mut translation = Translation::new(&mut log, rest.is_none(), &mut notes, faults)?;
        let readings = translation.take_rows(&mut log, faults)?;
        let links = readings
            .iter()
            .map(|&Reading { ends: [a, b], .. }| [a.min(b), a.max(b)])
            .collect();
        Ok(Self {
            log,
            translation,
            readings,
            links,
            rest,
            unread: None,
            notes,
        })
    }

    /// Whether rows may come that name other nodes and scenarios.
    pub(crate) fn is_live(&self) -> bool {
        self.rest.is_some() && self.unread.is_none()
    }

    /// Whether a pause or the end follows the readings.
    pub(crate) fn is_quiet(&self) -> bool {
        self.rest
            .as_ref()
            .is_none_or(|(_, sheet)| sheet.table.end() != End::Piece)
    }

    pub(crate) fn direction(&self) -> Option<Direction> {
        self.log.direction()
    }

    /// The nodes, links and scenarios that were known at the start, with no meaning to the costs.
    pub(crate) fn outline(&self) -> Result<Network> {
        let scenarios = self.translation.scenarios();
        let (mut builder, costs) = (
            Network::builder(&scenarios)?,
            vec![1.into(); scenarios.len()],
        );
        (self.translation.labels.iter()).try_for_each(|label| builder.node(label).map(drop))?;
        self.links
            .iter()
            .try_for_each(|&ends| builder.push(ends, &costs))?;
        Ok(builder.build())
    }

    /// Waits for the next batch, and says whether there is one.
    pub(crate) fn advance(&mut self) -> Result<bool> {
        let Some((name, sheet)) = &mut self.rest else {
            return Ok(false);
        };
        sheet.table.advance().map_err(|error| error.in_file(name))?;
        self.take_batch().map(|()| true)
    }

    fn take_batch(&mut self) -> Result<()> {
        let Some((_, sheet)) = &self.rest else {
            return Ok(());
        };
        let mut notes = Vec::new();
        let mut faults = self.log.add_batch(sheet, &mut notes);
        if let Some(unread) = &mut self.unread {
            self.log.rows.truncate(*unread);
            *unread -= self.log.rows.len();
        }
        self.readings = self.translation.take_rows(&mut self.log, &mut faults)?;
        faults.sort_by_key(Error::line);
        // The survey of a stored log has told all there is.
        if self.unread.is_none() {
            self.notes
                .extend(notes.into_iter().chain(note_faults(&faults)));
        }
        if sheet.table.end().is_final() || self.unread == Some(0) {
            self.rest = None;
        }
        Ok(())
    }

    /// What has not been told yet.
    pub(crate) fn take_notes(&mut self) -> Vec<Message> {
        self.notes.extend(self.translation.take_note());
        std::mem::take(&mut self.notes)
    }
}
