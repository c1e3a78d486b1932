//! Keeps the rows that `--from`, `--until` and `--last` choose, while the log is being read.

use std::time::Duration;

use foldhash::{HashMap, HashSet};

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
    /// The latest time of each direction among the rows that were too old for `--last`.
    dropped: HashMap<[u32; 2], Time>,
}

impl Choice {
    pub(super) fn admits(&mut self, row: &Row, options: &ReadOptions) -> bool {
        let time = row.stamp.time;
        let [first, last] = self.span.unwrap_or([time; 2]);
        (self.rows, self.span) = (self.rows + 1, Some([first.min(time), last.max(time)]));
        options.from.is_none_or(|from| from <= time)
            && options.until.is_none_or(|until| time < until)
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
        for row in rows.extract_if(.., |row| end.since(row.stamp.time) >= last) {
            let latest = self.dropped.entry(row.ends).or_insert(row.stamp.time);
            *latest = row.stamp.time.max(*latest);
        }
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

    /// A few rows long after all others come from a wrong clock, or from a collector that has only
    /// just started again. Their network is a fragment, and its plan must not replace a stored one.
    fn refuse_stray_rows(&self, last: Duration) -> Result<()> {
        let dropped = self.choice.dropped.values();
        let Some((&before, stray)) = dropped
            .clone()
            .max()
            .zip(self.rows.iter().min_by_key(|row| row.stamp))
        else {
            return Ok(());
        };
        let earlier = dropped.filter(|&&time| before.since(time) < last).count();
        let kept = self
            .rows
            .iter()
            .map(|row| row.ends)
            .collect::<HashSet<_>>()
            .len();
        if stray.stamp.time.since(before) < last || 2 * kept > earlier {
            return Ok(());
        }
        let error = Error::ambiguous(message!(
            "the log jumps from {before} to {}, so {} would keep only {kept} of {}; if that time is wrong, delete the row or give {}, and if it is right, give {}",
            stray.stamp.time,
            option("last"),
            counted(earlier, "measured direction"),
            option("until").set_to(before.after(Duration::from_secs(1))),
            option("from").set_to(stray.stamp.time),
        ));
        Err(self.blame(stray, error))
    }
}
