//! K7 connectivity traces.
//!
//! A testbed logs what each node heard of the others' bursts, and often omits the rows in which
//! nothing arrived. A mean of its rows would flatter bad links, so a ratio is the sum of a pair's
//! rows over the sender's bursts. A live network reports on single links, and there the mean is right.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::period::weights;
use super::split::Split;
use super::{Log, Row, bursts};
use crate::diagnostic::message;
use crate::diagnostic::words::{counted, listed};
use crate::read::measured::ratio::Scale;
use crate::read::measured::tally::{CERTAIN, Sample, Tally};
use crate::read::measured::{Key, Measurements};
use crate::read::{Time, Trace};
use crate::{Message, Result};

#[derive(Clone)]
pub(super) struct Reception {
    pub(super) time: Time,
    /// `None` stands for every channel.
    pub(super) channel: Option<u32>,
    pub(super) ends: [u32; 2],
    pub(super) scenarios: Range<u32>,
    ratio: u32,
    /// The transmissions behind the ratio.
    pub(super) weight: u32,
}

/// What it means that a direction has no row.
#[derive(Default)]
pub(super) struct Silence {
    /// By sender and scenario.
    bursts: HashMap<(u32, u32), u32>,
    /// In a trace of one direction, silence from the other says nothing.
    only_directions: Option<HashSet<[u32; 2]>>,
}

impl Silence {
    /// Nothing delivered, if the sender had bursts that the receiver would have logged.
    pub(super) fn tally(&self, (from, to, scenario): Key) -> Option<Tally> {
        let is_logged =
            (self.only_directions.as_ref()).is_none_or(|only| only.contains(&[from, to]));
        let count = self.bursts.get(&(from, scenario)).filter(|_| is_logged);
        count.map(|&count| Tally::Ratios { sum: 0, count })
    }
}

pub(super) fn tally(
    log: &Log,
    rows: &[&Row],
    split: &Split<'_>,
    scale: &Scale<'_>,
    measurements: &mut Measurements,
    notes: &mut Vec<Message>,
) -> Result<Silence> {
    let has_channels = rows.iter().any(|row| row.scenario.is_some());
    let trace = log.trace(rows.iter().copied()).unwrap_or(Trace::Reports);
    notes.push(Message::from(match trace {
        Trace::Bursts => {
            "took the rows for bursts: a receiver that has no row for one heard nothing (`trace`)"
        }
        Trace::Reports => {
            "took each row for a report on its own link, and averaged those present (`trace`)"
        }
    }));
    let weight = weights(rows);
    let reception = |row: &&Row| {
        Ok(Reception {
            time: row.stamp.time,
            channel: row.scenario,
            ends: row.ends,
            weight: weight(row),
            scenarios: split.scenarios(row),
            ratio: match log.sample(row, scale)? {
                Some(Sample::Ratio(ratio)) => ratio,
                _ => 0,
            },
        })
    };
    let receptions = rows.iter().map(reception).collect::<Result<_>>()?;
    // Among rows with channels, one without is no burst, and stands in where its link has no other.
    let (rows, stand_ins): (Vec<_>, Vec<_>) =
        (averaged(receptions).into_iter()).partition(|row| row.channel.is_some() == has_channels);
    for row in &rows {
        (measurements.tally(row.ends, row.scenarios.start)?)
            .add_times(Sample::Ratio(row.ratio), row.weight);
    }
    let mut bursts = HashMap::default();
    if trace == Trace::Bursts {
        bursts = bursts::count(&rows);
        for (&(sender, _, scenario), tally) in &mut measurements.tallies {
            if let Tally::Ratios { sum, count } = tally {
                *count = bursts[&(sender, scenario)];
                *sum = (u64::from(*count) * u64::from(CERTAIN)).min(*sum);
            }
        }
    }
    let measured: HashSet<Key> = measurements.tallies.keys().copied().collect();
    for row in stand_ins {
        let [from, to] = row.ends;
        for scenario in row
            .scenarios
            .filter(|&at| !measured.contains(&(from, to, at)))
        {
            (measurements.tally(row.ends, scenario)?)
                .add_times(Sample::Ratio(row.ratio), row.weight);
        }
    }
    let directions: HashSet<_> = rows.iter().map(|row| row.ends).collect();
    let has_both_ways =
        (directions.iter()).any(|&[from, to]| from != to && directions.contains(&[to, from]));
    Ok(Silence {
        bursts,
        only_directions: (!has_both_ways).then_some(directions),
    })
}

/// The rows in time order, with those of the same time, ends and channel averaged.
fn averaged(mut rows: Vec<Reception>) -> Vec<Reception> {
    let key = |row: &Reception| (row.time, row.channel, row.ends);
    rows.sort_unstable_by_key(|row| (key(row), row.scenarios.start));
    let mean = |repeats: &[Reception]| {
        let sum: u64 = repeats.iter().map(|row| u64::from(row.ratio)).sum();
        Reception {
            ratio: (sum / repeats.len() as u64) as u32,
            ..repeats[0].clone()
        }
    };
    rows.chunk_by(|a, b| key(a) == key(b)).map(mean).collect()
}

/// What the line of JSON above a trace declares.
#[derive(serde::Deserialize)]
struct Declared {
    node_count: Option<usize>,
    #[serde(default)]
    channels: Vec<u32>,
}

/// Tells of the declared nodes and channels that have no row. Such nodes were silent, and so are
/// among those left out if their numbers are plain.
pub(super) fn add_silent(log: &mut Log, notes: &mut Vec<Message>) -> Result<()> {
    let preamble = log.files[0].preamble.as_ref().filter(|_| log.is_k7());
    let Some(Declared {
        node_count,
        mut channels,
    }) = preamble.and_then(|line| serde_json::from_str(line).ok())
    else {
        return Ok(());
    };
    let heard: HashSet<_> = log.rows.iter().filter_map(|row| row.scenario).collect();
    channels.retain(|channel| !heard.is_empty() && !heard.contains(channel));
    if !channels.is_empty() {
        notes.push(message!(
            "the trace declares channels that have no row here, and so no scenario: {}",
            listed(channels.iter())
        ));
    }
    let Some(nodes) = node_count.filter(|&nodes| nodes > log.labels.len()) else {
        return Ok(());
    };
    notes.push(message!(
        "the trace declares {}, of which {} had no row",
        counted(nodes, "node"),
        nodes - log.labels.len()
    ));
    if log.labels.find("0").is_some()
        && log
            .labels
            .iter()
            .all(|label| label.parse().is_ok_and(|node: usize| node < nodes))
    {
        (0..nodes).try_for_each(|node| log.labels.add(&node.to_string()).map(drop))?;
    }
    Ok(())
}
