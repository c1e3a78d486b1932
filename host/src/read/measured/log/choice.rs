//! Keeps the rows that `--from`, `--until` and `--last` choose, while the log is being read.

use std::collections::BTreeMap;
use std::time::Duration;

use foldhash::HashMap;

use super::{Log, Row};
use crate::diagnostic::words::counted;
use crate::diagnostic::{message, option};
use crate::read::{ReadOptions, Time};
use crate::{Error, Message, Result};

const DECADE: Duration = Duration::from_secs(3652 * 86_400);

#[derive(Clone, Debug, Default)]
pub(super) struct Choice {
    /// All rows so far, and their first and last time.
    rows: usize,
    span: Option<[Time; 2]>,
    /// How many rows may be held before old ones are dropped again.
    room: usize,
    /// Under `--last`, the latest time of each direction.
    latest: HashMap<[u32; 2], Time>,
    /// Time in steps of that length, with the first row and the last time of each step that has rows.
    steps: BTreeMap<Time, (Row, Time)>,
}

impl Choice {
    pub(super) fn admits(&mut self, row: &Row, options: &ReadOptions) -> bool {
        let time = row.stamp.time;
        let [first, last] = self.span.unwrap_or([time; 2]);
        (self.rows, self.span) = (self.rows + 1, Some([first.min(time), last.max(time)]));
        let is_chosen = options.from.is_none_or(|from| from <= time)
            && options.until.is_none_or(|until| time < until);
        if let Some(length) = options.last.filter(|_| is_chosen) {
            let latest = self.latest.entry(row.ends).or_insert(time);
            let step = time.window_start(Time::default(), length);
            let (first, end) = self.steps.entry(step).or_insert((*row, time));
            (*latest, *end) = (time.max(*latest), time.max(*end));
            *first = if time < first.stamp.time {
                *row
            } else {
                *first
            };
        }
        is_chosen
    }

    /// Drops the rows that are too old, whenever a quarter more have come, and at the end.
    pub(super) fn prune(&mut self, rows: &mut Vec<Row>, options: &ReadOptions, is_end: bool) {
        let Some(last) = options.last.filter(|_| is_end || rows.len() > self.room) else {
            return;
        };
        let end = rows
            .iter()
            .map(|row| row.stamp.time)
            .max()
            .unwrap_or_default();
        rows.retain(|row| end.since(row.stamp.time) < last);
        self.room = rows.len() + rows.len() / 4 + 1024;
    }
}

impl Log {
    /// Refuses a period that is not the one that was meant, and else says what it holds.
    pub(super) fn check_choice(&self) -> Result<Option<Message>> {
        let ReadOptions {
            from, until, last, ..
        } = self.options;
        let [first, latest] = self
            .choice
            .span
            .ok_or_else(|| Error::malformed("there are no measurements"))?;
        // Such a start would keep every row. A log that counts from its own start may well mean it.
        if let Some(digits) = from
            .filter(|&from| first.since(from) > DECADE)
            .and_then(Time::as_date_in_digits)
        {
            return Err(Error::options(message!(
                "{} takes {digits} for Unix seconds, and the log begins at {first}; write a date as 2018-01-11",
                option("from")
            )));
        } else if self.rows.is_empty() {
            let period = Message::from("no row lies between `from` and `until`");
            return Err(Error::options(message!(
                "{}; the log runs from {first} to {latest}",
                period
            )));
        }
        last.filter(|_| until.is_none())
            .map_or(Ok(()), |last| self.refuse_stray_rows(last))?;
        let ([start, end], kept, all) = (
            self.span(),
            self.rows.len(),
            counted(self.choice.rows, "row"),
        );
        let is_chosen = from.or(until).is_some() || last.is_some();
        Ok((is_chosen && self.survey.is_none())
            .then(|| message!("kept {kept} of {all}, from {start} to {end}")))
    }

    /// Rows of a few links long after all others come from a wrong clock, or from a collector that has
    /// only just started again. Their network is a fragment, and its plan must not replace a stored one.
    fn refuse_stray_rows(&self, last: Duration) -> Result<()> {
        let (steps, mut latest): (_, Vec<_>) = (
            self.choice.steps.values(),
            self.choice.latest.values().collect(),
        );
        latest.sort_unstable();
        let gaps = steps
            .clone()
            .zip(steps.skip(1))
            .map(|(&(_, before), (stray, _))| {
                let [old, lost] = [last, Duration::ZERO].map(|age| {
                    latest.partition_point(|&&it| it <= before && before.since(it) >= age)
                });
                (before, stray, lost - old, latest.len() - lost)
            });
        let mut strays = gaps.filter(|&(before, stray, lost, kept)| {
            stray.stamp.time.since(before) >= last && lost >= kept
        });
        let Some((before, stray, lost, _)) = strays.next() else {
            return Ok(());
        };
        let error = Error::ambiguous(message!(
            "the log jumps from {before} to {}, so {} would lose {}; if that time is wrong, delete such rows or give {}, and if it is right, give {}",
            stray.stamp.time,
            option("last"),
            counted(lost, "measured direction"),
            option("until").set_to(before.after(Duration::from_secs(1))),
            option("from").set_to(stray.stamp.time),
        ));
        Err(self.blame(stray, error))
    }
}
