//! The network of one period of a log. No row outside the period has any part in it, not even in
//! the guess of what the values measure.

use std::ops::Range;

use super::split::Split;
use super::{Log, Row, k7};
use crate::diagnostic::words::counted;
use crate::diagnostic::{message, option};
use crate::network::DropCause;
use crate::read::measured::Measurements;
use crate::read::measured::ratio::Scale;
use crate::read::measured::tally::Sample;
use crate::read::quality::{Meaning, Values};
use crate::read::{Measure, Time};
use crate::{Error, Message, Network, Result};

impl Log {
    /// The network of every row that was kept.
    pub(crate) fn whole(&self, notes: &mut Vec<Message>) -> Result<Network> {
        let rows: Vec<_> = self.rows.iter().collect();
        // Windows from `--from` would cut the last stretch unevenly.
        let from = self.options.from.filter(|_| self.options.last.is_none());
        let origin = from.or(self.times().min()).unwrap_or_default();
        let scale = self.scale(&rows, notes)?;
        self.network(
            &rows,
            &Split::new(self, &rows, origin, None),
            &scale,
            None,
            notes,
        )
    }

    /// The network of a period.
    pub(crate) fn during(&self, period: &Range<Time>) -> Result<Network> {
        let (rows, mut notes) = (self.rows_in(period), Vec::new());
        if rows.is_empty() {
            let Range { start, end } = period;
            return Err(Error::malformed(message!(
                "there are no measurements from {start} until {end} to plan on"
            )));
        }
        let scale = self.scale(&rows, &mut notes)?;
        let split = Split::new(self, &rows, period.start, Some(period.end));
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
        let notes = &mut Vec::new();
        let scale = self.scale(&self.rows_in(training), notes)?;
        let rows = self.rows_in(test);
        self.network(
            &rows,
            &Split::new(self, &rows, test.start, Some(test.end)),
            &scale,
            Some(planned),
            notes,
        )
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

    pub(super) fn is_k7(&self) -> bool {
        self.files[0].parser.k7_measure.is_some()
    }

    fn rows_in(&self, period: &Range<Time>) -> Vec<&Row> {
        (self.rows.iter())
            .filter(|row| period.contains(&row.stamp.time))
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
                let plain = row.reading.filter(|_| !row.has_percent_sign);
                plain.into_iter().for_each(|value| values.add(value));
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
        row.reading.map(sample).transpose().map_err(|cause| {
            let file = &self.files[row.file as usize];
            file.parser
                .value
                .error(cause)
                .at(row.line as usize)
                .in_file(&file.name)
        })
    }

    fn network(
        &self,
        rows: &[&Row],
        split: &Split<'_>,
        scale: &Scale<'_>,
        like: Option<&Network>,
        notes: &mut Vec<Message>,
    ) -> Result<Network> {
        let options = &self.options;
        notes.extend(split.note());
        let silent = (0..)
            .zip(self.nodes_in(rows))
            .filter(|(_, is_seen)| !is_seen);
        let mut measurements = Measurements {
            labels: self.labels.clone(),
            drop_causes: silent.map(|(node, _)| (node, DropCause::NoRows)).collect(),
            are_channels: split.are_channels(),
            ..Measurements::default()
        };
        for name in split.names() {
            measurements.scenario(&name, options)?;
        }
        let mut silence = k7::Silence::default();
        if self.is_k7() {
            silence = k7::tally(self, rows, split, scale, &mut measurements, notes)?;
        } else {
            for row in rows {
                let tally = measurements.tally(row.ends, split.scenarios(row).start)?;
                self.sample(row, scale)?
                    .into_iter()
                    .for_each(|sample| tally.add(sample));
            }
            if let blanks @ 1.. = rows.iter().filter(|row| row.reading.is_none()).count() {
                notes.push(message!(
                    "took {} without a value as not measured",
                    counted(blanks, "row")
                ));
            }
        }
        let rule = measurements.rule(scale, None, options)?;
        measurements.into_network(rule, |key| silence.tally(key), like, options, notes)
    }
}
