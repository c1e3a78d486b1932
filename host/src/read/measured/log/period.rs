//! The network of one period of a log. No row outside the period has any part in it, not even in
//! the guess of what the values measure.

use std::ops::Range;

use foldhash::HashMap;

use super::split::Split;
use super::{Log, Row, k7};
use crate::diagnostic::words::counted;
use crate::diagnostic::{message, option};
use crate::network::DropCause;
use crate::read::measured::Measurements;
use crate::read::measured::ratio::Scale;
use crate::read::measured::tally::{Sample, Tally};
use crate::read::quality::{Marks, Meaning, Values};
use crate::read::{Measure, Time, Trace};
use crate::{Error, Message, Network, Result};

/// What each row's ratio counts for: its transmissions, if all rows give them.
pub(super) fn weights(rows: &[&Row]) -> impl Fn(&Row) -> u32 + use<> {
    let are_given = rows.iter().all(|row| row.attempts.is_some());
    // The cap keeps sums of many rows within 32 bits.
    move |row| {
        row.attempts
            .filter(|_| are_given)
            .map_or(1, |attempts| attempts.clamp(1, 1 << 16))
    }
}

impl Log {
    /// The network of every row that was kept.
    pub(crate) fn whole(&self, notes: &mut Vec<Message>) -> Result<Network> {
        let rows: Vec<_> = self.rows.iter().collect();
        // Windows from `--from` would cut the last stretch unevenly.
        let from = self.options.from.filter(|_| self.options.last.is_none());
        let origin = from.unwrap_or(self.span()[0]);
        let split = Split::new(self, &rows, origin, false);
        self.network(&rows, &split, &self.scale(&rows, notes)?, None, notes)
    }

    /// The network of a period.
    pub(crate) fn during(&self, period @ Range { start, end }: &Range<Time>) -> Result<Network> {
        let (rows, mut notes) = (self.rows_in(period), Vec::new());
        if rows.is_empty() {
            return Err(Error::malformed(format!(
                "there are no measurements from {start} until {end} to plan on"
            )));
        }
        let (split, scale) = (
            Split::new(self, &rows, *start, true),
            self.scale(&rows, &mut notes)?,
        );
        let mut network = self.network(&rows, &split, &scale, None, &mut notes)?;
        network.provenance.notes = notes;
        Ok(network)
    }

    /// The nodes and links of `planned`, which is the network of `training`, under the same numbers
    /// but with the costs of `test`.
    pub(crate) fn remeasured(
        &self,
        planned: &Network,
        training: &Range<Time>,
        test: &Range<Time>,
    ) -> Result<Network> {
        let (earlier, notes) = (self.rows_in(training), &mut Vec::new());
        let (rows, scale) = (self.rows_in(test), self.scale(&earlier, notes)?);
        let split = Split::new(self, &rows, test.start, true);
        self.network(&rows, &split, &scale, Some((planned, &earlier)), notes)
    }

    /// Whether the rows report on some links and omit the others, which need not be dead.
    pub(crate) fn has_reports(&self) -> bool {
        self.trace(self.rows.iter()) == Some(Trace::Reports)
    }

    /// The labels of the nodes that have a row in a period and are not excluded.
    pub(crate) fn nodes_during(&self, period: &Range<Time>) -> impl Iterator<Item = &str> {
        let mut is_seen = self.nodes_in(&self.rows_in(period));
        let excluded = self
            .options
            .excluded
            .iter()
            .filter_map(|label| self.labels.find(label));
        excluded.for_each(|node| is_seen[node as usize] = false);
        (self.labels.iter().zip(is_seen)).filter_map(|(label, is_seen)| is_seen.then_some(label))
    }

    /// In the order of the files.
    fn rows_in(&self, period: &Range<Time>) -> Vec<&Row> {
        let time = |&at: &u32| self.rows[at as usize].stamp.time;
        let by_time = self.by_time.get_or_init(|| {
            let mut places: Vec<_> = (0..self.rows.len() as u32).collect();
            places.sort_by_key(time);
            places
        });
        let [start, end] =
            [period.start, period.end].map(|limit| by_time.partition_point(|at| time(at) < limit));
        let mut places = by_time[start..end.max(start)].to_vec();
        places.sort_unstable();
        places
            .into_iter()
            .map(|at| &self.rows[at as usize])
            .collect()
    }

    fn nodes_in(&self, rows: &[&Row]) -> Vec<bool> {
        let mut is_seen = vec![false; self.labels.len()];
        (rows.iter().flat_map(|row| row.ends)).for_each(|node| is_seen[node as usize] = true);
        is_seen
    }

    /// What the readings measure. The first file among the rows settles that.
    pub(super) fn scale(&self, rows: &[&Row], notes: &mut Vec<Message>) -> Result<Scale<'_>> {
        let first = rows
            .first()
            .ok_or_else(|| Error::malformed("there are no measurements"))?;
        let parser = &self.files[first.file as usize].parser;
        let guess = || {
            let mut values = Values::default();
            values.has_percent_sign = parser.value.name.contains('%');
            for row in rows.iter().take_while(|row| row.file == first.file) {
                values.has_percent_sign |= row.has_percent_sign;
                values.extend(row.reading.filter(|_| !row.has_percent_sign));
            }
            let meaning = Meaning::of(&parser.value.name);
            values.measure(&parser.value.title, meaning, &self.options, notes)
        };
        let measure = parser
            .k7_measure
            .or(self.options.measure)
            .map_or_else(guess, Ok)?;
        Scale::new(measure, &self.options, notes)
    }

    pub(super) fn sample(&self, row: &Row, scale: &Scale<'_>) -> Result<Option<Sample>> {
        let sample = |value| match scale.measure {
            Measure::Percent | Measure::Cost => scale.sample(value),
            _ if row.has_percent_sign => Err(message!(
                "{value}% is a percentage; see {}",
                option("measure")
            )),
            _ => scale.sample(value),
        };
        row.reading
            .map(sample)
            .transpose()
            .map_err(|cause| self.blame_value(row, cause))
    }

    /// Names a row's file and line in an error.
    pub(super) fn blame(&self, row: &Row, error: Error) -> Error {
        error
            .at(row.line as usize)
            .in_file(&self.files[row.file as usize].name)
    }

    pub(super) fn blame_value(&self, row: &Row, cause: Message) -> Error {
        self.blame(
            row,
            Error::malformed(cause).within(&self.files[row.file as usize].parser.value.title),
        )
    }

    /// With a network to be `like`, the links are its own, and where
    /// reports omit one it stays as its rows had it.
    fn network(
        &self,
        rows: &[&Row],
        split: &Split<'_>,
        scale: &Scale<'_>,
        like: Option<(&Network, &[&Row])>,
        notes: &mut Vec<Message>,
    ) -> Result<Network> {
        let (options, trace) = (&self.options, self.trace(rows.iter().copied()));
        notes.extend(split.note());
        let silent = (0..)
            .zip(self.nodes_in(rows))
            .filter(|(_, is_seen)| !is_seen);
        let mut measurements = Measurements {
            labels: self.labels.clone(),
            drop_causes: silent.map(|(node, _)| (node, DropCause::NoRows)).collect(),
            periods: split.periods(),
            are_channels: split.are_channels(),
            is_etx: self.files[0].parser.marks == Marks::Etx,
            logs_all: trace.is_none(),
            ..Measurements::default()
        };
        for name in split.names() {
            measurements.scenario(&name, options)?;
        }
        let mut silence = k7::Silence::default();
        if self.is_k7() {
            silence = k7::tally(self, rows, split, scale, &mut measurements, notes)?;
        } else {
            let weight = weights(rows);
            for row in rows {
                let tally = measurements.tally(row.ends, split.scenarios(row).start)?;
                self.sample(row, scale)?
                    .into_iter()
                    .for_each(|sample| tally.add_times(sample, weight(row)));
            }
            let blanks = rows.iter().filter(|row| row.reading.is_none()).count();
            notes.extend((blanks > 0).then(|| {
                message!(
                    "took {} without a value as not measured",
                    counted(blanks, "row")
                )
            }));
        }
        if let (Some((_, earlier)), Some(Trace::Reports)) = (like, trace) {
            self.carry_over(earlier, scale, &mut measurements)?;
        }
        let broken = (self.files[0].parser.marks == Marks::Etx).then_some(Marks::DEAD_ETX.into());
        let has_broken = |&broken: &_| rows.iter().any(|row| row.reading == Some(broken));
        let rule = measurements.rule(scale, broken.filter(has_broken), options)?;
        measurements.into_network(
            rule,
            |key| silence.tally(key),
            like.map(|like| like.0),
            options,
            notes,
        )
    }

    /// Gives each link the mean of its `earlier` rows, in the scenarios in which it has none now.
    fn carry_over(
        &self,
        earlier: &[&Row],
        scale: &Scale<'_>,
        now: &mut Measurements,
    ) -> Result<()> {
        let (mut means, weight) = (HashMap::<_, Tally>::default(), weights(earlier));
        for row in earlier {
            let mean = means.entry(row.ends).or_default();
            self.sample(row, scale)?
                .into_iter()
                .for_each(|sample| mean.add_times(sample, weight(row)));
        }
        let has_rows = |key| now.tallies.get(&key).is_some_and(Tally::is_measured);
        let all = means.iter().flat_map(|(&[a, b], &mean)| {
            (0..now.scenarios.len() as u32).map(move |at| ((a, b, at), mean))
        });
        let is_directed = self.options.direction.is_some();
        let omitted: Vec<_> = all
            .filter(|&((a, b, at), _)| {
                !has_rows((a, b, at)) && (is_directed || !has_rows((b, a, at)))
            })
            .collect();
        now.tallies.extend(omitted);
        Ok(())
    }
}
