//! Readings for a planner, from stored logs or from a stream that is still being written.

mod bad_lines;
mod stream;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use self::stream::{End, Stream};
use super::listed::Listed;
pub(crate) use super::measured::log::bursts::BURST_PAUSE;
pub(crate) use super::measured::log::readings::Reading;
use super::measured::log::readings::Translation;
use super::measured::log::tail;
use super::{Log, ReadOptions};
use crate::{Direction, Error, Message, Network, Result};

pub(super) const COMMAND: &str = "route";

/// The lines that can come before a stream's first row: K7's two.
const MOST_HEADER_LINES: usize = 2;
/// A stream that has no good row among this many lines is no log.
const MOST_BAD_LINES: usize = 10;

/// The rows of a log in the order of their arrival, for [`Request::route`](crate::Request::route).
/// See [`ReadOptions::open_feed`].
#[derive(Debug)]
pub struct Feed {
    options: ReadOptions,
    pub(crate) translation: Translation,
    /// The rows that have been read and not yet handed on.
    pub(crate) run: Run,
    /// `None` if there are no more.
    live: Option<Live>,
    /// What was assumed or skipped, and has not been told.
    pub(crate) notes: Vec<Message>,
}

/// Rows that came together.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) readings: Vec<Reading>,
    /// Whether a pause or the end follows them.
    pub(crate) is_last: bool,
}

#[derive(Debug)]
struct Live {
    name: String,
    stream: Stream,
    /// The header and the first row. Every later run is read behind them, and so in the same way.
    start: Vec<u8>,
    /// The lines that have come after those.
    lines: usize,
}

impl ReadOptions {
    /// Opens stored logs, or follows one stream: `-` for standard input, or a named pipe.
    /// For a stream it waits for the first rows, and skips bad ones with a note.
    ///
    /// # Errors
    /// As [`read_log`](Self::read_log), or for an option that says how rows are averaged.
    pub fn open_feed(&self, paths: &[impl AsRef<Path>]) -> Result<Feed> {
        let options = self.for_feed()?;
        // A period is chosen from the whole log.
        let has_period = self.from.or(self.until).is_some() || self.last.is_some();
        match paths.iter().map(AsRef::as_ref).collect::<Vec<_>>()[..] {
            [path] if !has_period && path == Path::new("-") => {
                self.follow("standard input", std::io::stdin())
            }
            [path]
                if !has_period
                    && path
                        .metadata()
                        .is_ok_and(|it| !it.is_file() && !it.is_dir()) =>
            {
                let name = path.display().to_string();
                let pipe = File::open(path).map_err(|error| Error::from(error).in_file(&name))?;
                self.follow(&name, pipe)
            }
            _ => Feed::stored(options.read_log(paths)?, options),
        }
    }

    /// As [`open_feed`](Self::open_feed), for any stream of lines. Messages call it `name`.
    ///
    /// # Errors
    /// The same.
    pub fn follow(&self, name: &str, input: impl Read + Send + 'static) -> Result<Feed> {
        let (options, mut stream, mut text) = (self.for_feed()?, Stream::new(input), Vec::new());
        let mut faults = Vec::new();
        loop {
            let end = stream
                .read_run(&mut text)
                .map_err(|error| Error::from(error).in_file(name))?;
            let error = match options.first_run(name, &mut text, end, &mut faults) {
                Ok((mut feed, first_row)) => {
                    let lines = bad_lines::split(&text);
                    let (start, later) = lines.split_at(first_row.min(lines.len()));
                    feed.live = (end != End::Stream).then(|| Live {
                        name: name.to_owned(),
                        stream,
                        start: start.concat(),
                        lines: later.len(),
                    });
                    feed.notes.extend(bad_lines::notes(faults));
                    return Ok(feed);
                }
                Err(error) => faults.first().cloned().unwrap_or(error),
            };
            // A fault of a row need not be one of the next.
            let patience = error.line().map_or(MOST_HEADER_LINES, |_| MOST_BAD_LINES);
            let may_be_row =
                |line: &&[u8]| !line.trim_ascii().is_empty() && !line.starts_with(b"#");
            let lines = bad_lines::split(&text).into_iter().filter(may_be_row);
            if end == End::Stream || lines.count() + faults.len() > patience {
                return Err(error);
            }
        }
    }

    /// Reads a stream's first lines, and gives the line of their first row too. They settle its
    /// scenarios and units, so they are read again without the bad rows.
    fn first_run(
        &self,
        name: &str,
        text: &mut Vec<u8>,
        end: End,
        faults: &mut Vec<Error>,
    ) -> Result<(Feed, usize)> {
        let trial = |text| self.read_log_bytes(name, text).err();
        loop {
            let (mut lines, known) = (bad_lines::split(text), faults.len());
            match self.read_log_bytes(name, text.clone()) {
                Ok(log) => {
                    let first_row = log.first_line();
                    let (feed, more) = Feed::new(log, self.clone(), end)?;
                    if more.is_empty() {
                        return Ok((feed, first_row));
                    }
                    faults.extend(more);
                    for line in faults[known..].iter().filter_map(Error::line) {
                        lines
                            .get_mut(line - 1)
                            .into_iter()
                            .for_each(|line| *line = bad_lines::BLANK);
                    }
                }
                Err(error) => {
                    let (header, row) =
                        bad_lines::find_start(&lines, &trial).ok_or(error.clone())?;
                    let start = [&lines[..header], &lines[row..=row]].concat().concat();
                    bad_lines::blank(&start, (&mut lines[header..], header + 1), &trial, faults);
                    faults.get(known).ok_or(error)?;
                }
            }
            let cleaned = lines.concat();
            if cleaned == *text {
                return Err(faults.remove(known));
            }
            *text = cleaned;
        }
    }

    pub(crate) fn feed_of(&self, frame: &Listed) -> Result<Feed> {
        let options = self.for_feed()?;
        Feed::stored(options.read_frame_log(frame)?, options)
    }

    fn for_feed(&self) -> Result<Self> {
        self.check_fit_of_feed()?;
        Ok(Self {
            timed_for: Some(COMMAND),
            maximize: Some(false),
            ..self.clone()
        })
    }
}

impl Feed {
    fn stored(log: Log, options: ReadOptions) -> Result<Self> {
        let (feed, faults) = Self::new(log, options, End::Stream)?;
        faults.into_iter().next().map_or(Ok(feed), Err)
    }

    /// Also gives the faults of the rows that it leaves out.
    fn new(mut log: Log, options: ReadOptions, end: End) -> Result<(Self, Vec<Error>)> {
        let mut notes = std::mem::take(&mut log.notes);
        let mut translation = Translation::new(&mut log, end == End::Stream, &mut notes)?;
        let (readings, faults) = translation.readings(&log, 0, &mut notes)?;
        let feed = Self {
            options,
            translation,
            run: Run {
                readings,
                is_last: end != End::Size,
            },
            live: None,
            notes,
        };
        Ok((feed, faults))
    }

    /// Whether more rows, nodes and scenarios may come.
    pub(crate) fn is_live(&self) -> bool {
        self.live.is_some()
    }

    pub(crate) fn direction(&self) -> Option<Direction> {
        self.options.direction
    }

    /// The nodes, links and scenarios of the present run, with no meaning to the costs.
    pub(crate) fn outline(&self) -> Result<Network> {
        let (scenarios, labels) = (self.translation.scenarios(), &self.translation.labels);
        let (mut builder, costs) = (
            Network::builder(&scenarios)?,
            vec![1.into(); scenarios.len()],
        );
        labels
            .iter()
            .try_for_each(|label| builder.node(label).map(drop))?;
        let links = self
            .run
            .readings
            .iter()
            .map(|Reading { ends: [a, b], .. }| [*a.min(b), *a.max(b)]);
        for ends in links.collect::<indexmap::IndexSet<_>>() {
            builder.push(ends, &costs)?;
        }
        Ok(builder.build())
    }

    /// Waits for the next run, and says whether there is one.
    pub(crate) fn advance(&mut self) -> Result<bool> {
        let Some(live) = &mut self.live else {
            return Ok(false);
        };
        let (name, mut text) = (&live.name, Vec::new());
        let end =
            (live.stream.read_run(&mut text)).map_err(|error| Error::from(error).in_file(name))?;
        let (mut lines, mut faults) = (bad_lines::split(&text), Vec::new());
        let (first, earlier) = (bad_lines::split(&live.start).len(), live.lines);
        live.lines += lines.len();

        let read = |lines: &[&[u8]]| {
            (self.options).read_log_bytes(name, [&live.start[..], &lines.concat()].concat())
        };
        let log = read(&lines).or_else(|_| {
            let trial = |text| self.options.read_log_bytes(name, text).err();
            bad_lines::blank(&live.start, (&mut lines, first + 1), &trial, &mut faults);
            read(&lines)
        });
        let renumber = |fault: Error| fault.map_line(|line| Some(line + earlier));
        let log = log.map_err(renumber)?;
        // The others repeat what the first run has told.
        if log.has_cut_line {
            self.notes.push(tail::note_skipped_line(first + live.lines));
        }
        let (readings, more) = self.translation.readings(&log, 1, &mut self.notes)?;
        let faults = faults.into_iter().chain(more).map(renumber).collect();
        self.notes.extend(bad_lines::notes(faults));
        self.run = Run {
            readings,
            is_last: end != End::Size,
        };
        if end == End::Stream {
            self.live = None;
        }
        Ok(true)
    }
}
