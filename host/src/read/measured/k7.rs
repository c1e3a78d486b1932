//! K7 connectivity traces.
//!
//! A testbed logs what each node heard of the others' bursts, and often omits the rows in which
//! nothing arrived. A mean of its rows would flatter bad links, so a ratio is the sum of a pair's
//! rows over the sender's bursts. A live network reports on single links, and there the mean is right.

use chrono::{DateTime, NaiveDateTime, Timelike};
use foldhash::{HashMap, HashSet};

use super::cost::{Sample, Tally};
use super::ratio::Scale;
use super::{Key, Measurements, bursts};
use crate::Network;
use crate::network::write::unguard;
use crate::read::error::{count, quote};
use crate::read::text::sheet::Sheet;
use crate::read::{Measure, ReadError, ReadOptions, Trace};

pub(crate) fn is_k7(sheet: &Sheet<'_>, options: &ReadOptions) -> bool {
    let is_read_as_log = options.scenario_column.is_some() || options.value_column.is_some();
    !is_read_as_log
        && ["datetime", "channel", "pdr"]
            .iter()
            .all(|name| sheet.find(&[name]).is_some())
}

/// One row. The order of the fields is the order in which rows are replayed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reception {
    pub(super) time: NaiveDateTime,
    /// `None` stands for every channel.
    pub(super) channel: Option<u16>,
    pub(super) ends: [u32; 2],
    /// The hour on the trace's own clock.
    hour: u8,
    ratio: u32,
}

/// The rows of one or more traces.
#[derive(Default)]
pub(crate) struct Traces<'a> {
    measurements: Measurements,
    receptions: Vec<Reception>,
    scale: Option<Scale<'a>>,
}

impl<'a> Traces<'a> {
    pub(crate) fn add(
        &mut self,
        sheet: &Sheet<'_>,
        options: &'a ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<(), ReadError> {
        let measure = options.measure.unwrap_or(if options.ratio_table.is_some() {
            Measure::Rssi
        } else {
            Measure::Ratio
        });
        let value_name = match measure {
            Measure::Ratio | Measure::Percent => "pdr",
            Measure::Rssi => "mean_rssi",
            _ => {
                return Err(ReadError::new(
                    "a K7 trace takes --measure ratio, percent or rssi",
                ));
            }
        };
        let column = |name| {
            sheet
                .find(&[name])
                .ok_or_else(|| ReadError::new(format!("the trace has no column {name}")))
        };
        let (time_column, channel_column, value_column) =
            (column("datetime")?, column("channel")?, column(value_name)?);
        let mark = sheet.decimal_mark(&[value_column], options, notes)?;
        let scale = self.scale.insert(Scale::new(measure, options, notes)?);
        let mut summaries = 0;
        sheet.each(notes, |row| {
            let labels = sheet.ends.map(|end| unguard(row.cell(end)));
            if labels.contains(&"") {
                summaries += 1;
                return Ok(());
            }
            let fail = |column, cause: String| {
                ReadError::new(format!("{}: {cause}", sheet.column(column)))
            };
            let is_not =
                |column, what| fail(column, format!("{} is not {what}", quote(row.cell(column))));
            let number = |column| {
                mark.read(row.cell(column))
                    .map_err(|cause| fail(column, cause))
            };
            let (time, hour) = parse_time(row.cell(time_column))
                .ok_or_else(|| is_not(time_column, "a time such as 2018-01-11T16:32:22"))?;
            let channel = number(channel_column)?.map(|channel| {
                channel
                    .to_i64()
                    .and_then(|channel| channel.try_into().ok())
                    .ok_or_else(|| is_not(channel_column, "a channel"))
            });
            let ratio = match number(value_column)?
                .map(|value| scale.sample(value))
                .transpose()
                .map_err(|cause| fail(value_column, cause))?
            {
                Some(Sample::Ratio(ratio)) => ratio,
                // Where nothing arrived there is no signal strength.
                None if measure == Measure::Rssi => 0,
                _ => return Err(is_not(value_column, "a delivery ratio")),
            };
            self.receptions.push(Reception {
                time,
                channel: channel.transpose()?,
                ends: self.measurements.ends(labels)?,
                hour,
                ratio,
            });
            Ok(())
        })?;
        if summaries > 0 {
            notes.push(format!(
                "skipped {} about all neighbours at once, with an empty src or dst",
                count(summaries, "row")
            ));
        }
        Ok(())
    }

    pub(crate) fn into_network(
        mut self,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Network, ReadError> {
        let scale = self
            .scale
            .take()
            .ok_or_else(|| ReadError::new("there are no measurements"))?;
        let split = self.name_scenarios(options, notes)?;
        let has_channels = self.receptions.iter().any(|row| row.channel.is_some());
        let trace = match (options.trace, has_channels) {
            (Some(trace), _) => trace,
            (None, true) => Trace::Bursts,
            (None, false) => Trace::Reports,
        };
        notes.push(match trace {
            Trace::Bursts => "took the rows for bursts: a receiver that has no row for one heard nothing (--trace)",
            Trace::Reports => "took each row for a report on its own link, and averaged those present (--trace)",
        }.to_owned());
        // Among rows with channels, one without is no burst, and stands in where its link has no other.
        let (rows, stand_ins): (Vec<_>, Vec<_>) = averaged(self.receptions)
            .into_iter()
            .partition(|row| row.channel.is_some() == has_channels);
        let mut measurements = self.measurements;
        let scenario_of = |row: &Reception| split.scenarios(row).start;
        for row in &rows {
            (measurements.tally(row.ends, scenario_of(row))?).add(Sample::Ratio(row.ratio));
        }
        let mut bursts = HashMap::default();
        if trace == Trace::Bursts {
            bursts = bursts::count(&rows, scenario_of);
            for (&(sender, _, scenario), tally) in &mut measurements.tallies {
                if let Tally::Ratios { count, .. } = tally {
                    *count = bursts[&(sender, scenario)];
                }
            }
        }
        let measured: HashSet<Key> = measurements.tallies.keys().copied().collect();
        for row in &stand_ins {
            let [from, to] = row.ends;
            for scenario in split
                .scenarios(row)
                .filter(|&at| !measured.contains(&(from, to, at)))
            {
                (measurements.tally(row.ends, scenario)?).add(Sample::Ratio(row.ratio));
            }
        }
        // In a trace of one direction, silence from the other says nothing.
        let directions: HashSet<(u32, u32)> = rows.iter().map(|row| row.ends.into()).collect();
        let has_both_ways = directions
            .iter()
            .any(|&(from, to)| from != to && directions.contains(&(to, from)));
        let absent = |(from, to, scenario)| {
            let count = bursts
                .get(&(from, scenario))
                .filter(|_| has_both_ways || directions.contains(&(from, to)));
            count.map(|&count| Tally::Ratios { sum: 0, count })
        };
        let rule = measurements.rule(&scale, None, options)?;
        measurements.into_network(rule, absent, options, notes)
    }

    fn name_scenarios(
        &mut self,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Split, ReadError> {
        if options
            .hours
            .is_some_and(|hours| !(1..=24).contains(&hours))
        {
            return Err(ReadError::new("--hours must be from 1 to 24"));
        }
        let mut split = Split {
            hours: options.hours,
            keys: Vec::new(),
        };
        let keys: std::collections::BTreeSet<_> = self
            .receptions
            .iter()
            .filter_map(|row| split.key(row))
            .collect();
        split.keys = keys.into_iter().collect();
        for &key in &split.keys {
            let name = match split.hours {
                Some(hours) => format!("{:02}-{:02}h", key * hours, (key * hours + hours).min(24)),
                None => format!("ch{key}"),
            };
            self.measurements.scenario(&name, options)?;
        }
        if split.keys.is_empty() {
            self.measurements.scenario("all", options)?;
        }
        if split.hours.is_none() && !split.keys.is_empty() {
            self.measurements.are_channels = true;
            notes.push("each channel is a scenario; --hours splits by time of day".to_owned());
        }
        Ok(split)
    }
}

/// The rows in time order, with those of the same time, ends and channel averaged.
fn averaged(mut rows: Vec<Reception>) -> Vec<Reception> {
    rows.sort_unstable();
    let repeats = rows.chunk_by(|a, b| (a.time, a.channel, a.ends) == (b.time, b.channel, b.ends));
    let mean = |repeats: &[Reception]| {
        let sum: u64 = repeats.iter().map(|row| u64::from(row.ratio)).sum();
        Reception {
            ratio: (sum / repeats.len() as u64) as u32,
            ..repeats[0]
        }
    };
    repeats.map(mean).collect()
}

/// The scenarios: channels, or windows of the day.
struct Split {
    hours: Option<u32>,
    keys: Vec<u32>,
}

impl Split {
    fn key(&self, row: &Reception) -> Option<u32> {
        self.hours.map_or(row.channel.map(u32::from), |hours| {
            Some(u32::from(row.hour) / hours)
        })
    }

    fn scenarios(&self, row: &Reception) -> std::ops::Range<u32> {
        match self
            .key(row)
            .and_then(|key| self.keys.binary_search(&key).ok())
        {
            Some(at) => at as u32..at as u32 + 1,
            None => 0..self.keys.len().max(1) as u32,
        }
    }
}

/// The instant, and the hour as written.
fn parse_time(text: &str) -> Option<(NaiveDateTime, u8)> {
    let text = text.replacen(' ', "T", 1);
    let (instant, written) = match text.parse::<NaiveDateTime>() {
        Ok(time) => (time, time),
        Err(_) => text
            .parse::<DateTime<chrono::FixedOffset>>()
            .map(|time| (time.naive_utc(), time.naive_local()))
            .ok()?,
    };
    Some((instant, written.hour() as u8))
}
