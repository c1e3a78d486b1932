//! A log's rows as a planner's readings.

use foldhash::HashMap;
use indexmap::IndexMap;
use owatree_wire::Sample as Radio;

use super::split::part_of_day;
use super::totals::{Counters, Counts, counts};
use super::{Log, Row};
use crate::diagnostic::words::quote;
use crate::diagnostic::{message, option};
use crate::network::Labels;
use crate::read::assemble::bare_form;
use crate::read::measured::cost::{PERFECT_COST, perfect_cost_among};
use crate::read::measured::ratio::Scale;
use crate::read::measured::tally::{CERTAIN, Sample};
use crate::read::table::cell::key;
use crate::read::{Measure, Missing, Time, Trace};
use crate::{Direction, Error, Message, Network, NetworkError, Result};

/// One row, by the numbers of a [`Translation`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub(crate) time: Time,
    pub(crate) ends: [u32; 2],
    /// `None` stands for each.
    pub(crate) scenario: Option<u8>,
    pub(crate) sample: Radio,
}

/// What the first rows have settled, and the names so far.
#[derive(Default)]
pub(crate) struct Translation {
    pub(crate) labels: Labels,
    /// Each scenario's name, by its bare form.
    scenarios: IndexMap<String, String>,
    /// For a radio that hops, those are its channels, and these the scenarios that they are pooled into.
    pub(crate) pools: Option<Vec<String>>,
    /// The place among those of each of the log's scenarios, or `None` if the options leave it out.
    places: HashMap<u32, Option<usize>>,
    /// `None` for counts of attempts.
    measure: Option<Measure>,
    /// What a cost of 1 in the log is to the planner.
    pub(crate) cost_unit: u16,
    pub(crate) dead_cost: Option<u16>,
    /// Whether a receiver that has no row for a sender's burst heard nothing.
    pub(crate) has_bursts: bool,
    counters: Counters,
    /// Whether the counts are running totals, if all rows are known.
    are_totals: Option<bool>,
    /// Whether a guess that they are has been made, and then whether it has been told.
    has_told_totals: Option<bool>,
}

impl Translation {
    /// Takes the rows that give no reading out of the log, and adds their faults.
    pub(crate) fn new(
        log: &mut Log,
        is_whole: bool,
        notes: &mut Vec<Message>,
        faults: &mut Vec<Error>,
    ) -> Result<Self> {
        let (parser, rows): (_, Vec<_>) = (&log.files[0].parser, log.rows.iter().collect());
        let measure = (!parser.has_counts)
            .then(|| log.scale(&rows, notes))
            .transpose()?
            .map(|scale| scale.measure);
        let mut translation = Self {
            measure,
            cost_unit: 1,
            ..Self::default()
        };
        translation.has_bursts = log.is_k7() && log.trace(log.rows.iter()) == Some(Trace::Bursts);
        translation.settle_costs(log, notes)?;
        let (mut rows, scale) = (std::mem::take(&mut log.rows), translation.scale(log)?);
        rows.retain(|row| {
            !log.wants(row)
                || translation
                    .sample(log, row, &scale)
                    .map_err(|fault| faults.push(fault))
                    .is_ok()
        });
        log.rows = rows;
        let mut names = scenario_names(log, is_whole)?;
        if log.options.hopping {
            translation.pools = Some(match log.options.hours {
                Some(_) => std::mem::replace(&mut names, channel_names(log)),
                None => vec!["all".to_owned()],
            });
        }
        NetworkError::check(names.len(), Network::MAX_SCENARIOS, "scenarios")?;
        translation.scenarios = names
            .into_iter()
            .map(|name| (bare_form(&name).into_owned(), name))
            .collect();
        let mut excluded = log
            .options
            .excluded
            .iter()
            .filter(|_| is_whole && !log.options.ignores_absent);
        match excluded.find(|label| log.labels.find(label).is_none()) {
            Some(label) => {
                Err(Error::options(format!("there is no node {}", quote(label)))
                    .in_option("exclude"))
            }
            None => Ok(translation),
        }
    }

    fn settle_costs(&mut self, log: &Log, notes: &mut Vec<Message>) -> Result<()> {
        let (value, perfect) = (&log.files[0].parser.value, PERFECT_COST as u16);
        if self.measure == Some(Measure::Cost) {
            let is_plain = perfect_cost_among(log.rows.iter().filter_map(|row| row.reading)) == 1;
            self.cost_unit = if is_plain { perfect } else { 1 };
            let unit = if is_plain { "" } else { "128 times " };
            notes.push(message!(
                "took {} for {unit}the expected transmissions",
                value.title
            ));
            // Only of ETX is it known that 16 is dead.
            self.dead_cost = (key(&value.name) != "etx").then_some(u16::MAX);
        }
        match log
            .options
            .dead_cost
            .map(|cost| (cost.to_f64() * f64::from(self.cost_unit)).round())
        {
            Some(cost @ 129.0..=65_535.0) => self.dead_cost = Some(cost as u16),
            Some(_) => {
                let (least, most) = (perfect / self.cost_unit, u16::MAX / self.cost_unit);
                return Err(Error::options(message!(
                    "{} must be above {least}, the cost of a perfect link, and at most {most}",
                    option("dead-cost")
                )));
            }
            None => {}
        }
        Ok(())
    }

    fn scale<'l>(&self, log: &'l Log) -> Result<Scale<'l>> {
        Scale::new(
            self.measure.unwrap_or(Measure::Cost),
            &log.options,
            &mut Vec::new(),
        )
    }

    /// Prepares for the rows from the first on, after a survey of all has found out about totals.
    pub(crate) fn start_again(&mut self, are_totals: bool) {
        (self.counters, self.are_totals, self.has_told_totals) =
            (Counters::default(), Some(are_totals), None);
    }

    /// How many a planner keeps for each link.
    pub(crate) fn estimates(&self) -> usize {
        self.scenarios.len().max(1) * self.pools.as_ref().map_or(1, Vec::len)
    }

    /// The criterion's. A log without scenarios has one.
    pub(crate) fn scenarios(&self) -> Vec<String> {
        if let Some(pools) = &self.pools {
            return pools.clone();
        }
        match self.scenarios.is_empty() {
            true => vec!["all".to_owned()],
            false => self.scenarios.values().cloned().collect(),
        }
    }

    /// Takes the log's rows, gives their readings, and adds the faults of those that have none.
    pub(crate) fn take_rows(
        &mut self,
        log: &mut Log,
        faults: &mut Vec<Error>,
    ) -> Result<Vec<Reading>> {
        let (rows, mut readings, mut if_totals) =
            (std::mem::take(&mut log.rows), Vec::new(), Vec::new());
        let scale = self.scale(log)?;
        for row in rows.iter().filter(|row| log.wants(row)) {
            let Ok(Some(reading)) = self
                .reading(log, row, &scale)
                .map_err(|fault| faults.push(log.blame(row, fault)))
            else {
                continue;
            };
            if let (Radio::Counts { .. }, Some(counts)) = (reading.sample, counts(row)) {
                if_totals.push((readings.len(), self.counters.since_last(row, counts)));
            }
            readings.push(reading);
        }
        let given = log.options.running_totals;
        if !if_totals.is_empty()
            && given
                .or(self.are_totals)
                .unwrap_or(self.counters.are_totals())
        {
            self.has_told_totals.get_or_insert(given.is_some());
            if_totals
                .into_iter()
                .for_each(|(place, counts)| readings[place].sample = in_16_bits(counts));
        }
        Ok(readings)
    }

    pub(crate) fn take_note(&mut self) -> Option<Message> {
        let has_told = std::mem::replace(self.has_told_totals.as_mut()?, true);
        (!has_told).then(|| "took the attempts and acknowledgements for running totals, since they keep rising; `counts=each` takes them as they are".into())
    }

    /// `None` if the row measures nothing that is wanted. A bad row adds no node and no scenario.
    fn reading(&mut self, log: &Log, row: &Row, scale: &Scale<'_>) -> Result<Option<Reading>> {
        let (options, sample) = (&log.options, self.sample(log, row, scale)?);
        let part = |hours| u32::from(row.stamp.hour) / hours;
        // For a radio that hops, the time of day chooses a pool and not a scenario.
        let (hours, pool) = match (&self.pools, options.hours) {
            (Some(pools), Some(hours)) => {
                let name = part_of_day(part(hours), hours);
                let Some(pool) = pools.iter().position(|pool| *pool == name) else {
                    return Ok(None);
                };
                (None, Some((pool, pools.len())))
            }
            (_, hours) => (hours, None),
        };
        let number = hours.map(part).or(row.scenario);
        let place = number.map(|number| {
            *self.places.entry(number).or_insert_with(|| {
                let name = hours.map_or_else(
                    || log.scenario_name(number),
                    |hours| part_of_day(number, hours),
                );
                let (form, next) = (bare_form(&name).into_owned(), self.scenarios.len());
                let is_new = (options.scenarios.is_empty() || pool.is_some())
                    && !self.scenarios.contains_key(&form);
                if is_new && next < Network::MAX_SCENARIOS {
                    self.scenarios.insert(form.clone(), name);
                }
                self.scenarios
                    .get_index_of(&form)
                    .or(is_new.then_some(next))
            })
        });
        let (Some(sample), None | Some(Some(_))) = (sample, place) else {
            return Ok(None);
        };
        let place = match pool {
            Some((pool, pools)) => Some(place.flatten().unwrap_or(0) * pools + pool),
            None => place.flatten(),
        };
        let estimates = self.estimates().max(place.unwrap_or(0) + 1);
        NetworkError::check(estimates, Network::MAX_SCENARIOS, "scenarios")?;
        let [from, to] = row.ends.map(|end| self.labels.add(log.labels.get(end)));
        let scenario = place.map(|place| place as u8);
        Ok(Some(Reading {
            time: row.stamp.time,
            ends: [from?, to?],
            scenario,
            sample,
        }))
    }

    /// `None` if the row measures nothing.
    fn sample(&self, log: &Log, row: &Row, scale: &Scale<'_>) -> Result<Option<Radio>> {
        let fault = |cause: String| log.blame_value(row, cause.into());
        Ok(Some(match log.sample(row, scale)? {
            None if log.is_k7() || log.options.missing == Some(Missing::Dead) => Radio::Ratio(0),
            None => return Ok(None),
            Some(Sample::Ratio(ratio)) => {
                Radio::Ratio(((ratio + CERTAIN / 2000) / (CERTAIN / 1000)) as u16)
            }
            Some(Sample::Cost(_)) if self.measure.is_none() => {
                in_16_bits(counts(row).ok_or_else(|| {
                    fault(
                        "the counts must be whole, with no more acknowledged than attempted".into(),
                    )
                })?)
            }
            Some(Sample::Cost(cost)) => match (cost.to_f64() * f64::from(self.cost_unit)).round() {
                etx @ 128.0.. => Radio::Etx(etx as u16),
                _ => {
                    return Err(fault(format!(
                        "{cost} is less than one transmission, and route needs ETX, delivery ratios or signal strengths"
                    )));
                }
            },
        }))
    }
}

/// Those of the first rows, or the ones that the options choose, which a stream need not have shown yet.
fn scenario_names(log: &Log, is_whole: bool) -> Result<Vec<String>> {
    let names: Vec<_> = match log.options.hours {
        Some(hours) => (0..24_u32.div_ceil(hours))
            .map(|part| part_of_day(part, hours))
            .collect(),
        None => channel_names(log),
    };
    let as_named = |name: &String| {
        if log.is_k7() && !name.starts_with("ch") {
            format!("ch{name}")
        } else {
            name.clone()
        }
    };
    match log.options.chosen_or_all(&names) {
        Err(_) if !is_whole && log.options.hours.is_none() => {
            Ok(log.options.scenarios.iter().map(as_named).collect())
        }
        chosen => Ok(chosen?.into_iter().map(|at| names[at].clone()).collect()),
    }
}

fn channel_names(log: &Log) -> Vec<String> {
    let numbers: std::collections::BTreeSet<_> =
        log.rows.iter().filter_map(|row| row.scenario).collect();
    numbers
        .into_iter()
        .map(|number| log.scenario_name(number))
        .collect()
}

fn in_16_bits([attempts, acknowledged]: Counts) -> Radio {
    let shift = (u32::BITS - attempts.leading_zeros()).saturating_sub(u16::BITS);
    Radio::Counts {
        attempts: (attempts >> shift) as u16,
        acknowledged: (acknowledged >> shift) as u16,
    }
}

impl Log {
    pub(crate) fn direction(&self) -> Option<Direction> {
        self.options.direction
    }

    /// Whether a row is of two different nodes that are not excluded.
    fn wants(&self, row: &Row) -> bool {
        let is_end = |label: &String| {
            self.labels
                .find(label)
                .is_some_and(|node| row.ends.contains(&node))
        };
        row.ends[0] != row.ends[1] && !self.options.excluded.iter().any(is_end)
    }
}
