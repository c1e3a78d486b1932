//! A log's rows as a planner's readings.

use foldhash::HashMap;
use indexmap::IndexMap;
use owatree_wire::Sample as Radio;

use super::split::part_of_day;
use super::totals::{Counters, Counts};
use super::{Log, Row};
use crate::diagnostic::words::quote;
use crate::diagnostic::{message, option};
use crate::network::Labels;
use crate::read::assemble::bare_form;
use crate::read::measured::cost::PERFECT_COST;
use crate::read::measured::ratio::Scale;
use crate::read::measured::tally::{CERTAIN, Sample};
use crate::read::text::cell::key;
use crate::read::{Measure, Missing, Time, Trace};
use crate::{Error, Message, Network, NetworkError, Result};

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
#[derive(Debug)]
pub(crate) struct Translation {
    pub(crate) labels: Labels,
    /// Each scenario's name, by its bare form.
    scenarios: IndexMap<String, String>,
    /// Whether the options have fixed them, so that rows of others are skipped.
    has_fixed_scenarios: bool,
    measure: Measure,
    /// What a cost of 1 in the log is to the planner.
    pub(crate) cost_unit: u16,
    pub(crate) dead_cost: Option<u16>,
    /// Whether a receiver that has no row for a sender's burst heard nothing.
    pub(crate) has_bursts: bool,
    counters: Counters,
}

impl Translation {
    /// Also puts the log's rows in order.
    pub(crate) fn new(log: &mut Log, is_whole: bool, notes: &mut Vec<Message>) -> Result<Self> {
        log.sort_by_arrival(notes);
        let (options, parser) = (&log.options, &log.files[0].parser);
        let rows: Vec<_> = log.rows.iter().collect();
        let measure = match parser.has_counts {
            true => Measure::Cost,
            false => log.scale(&rows, notes)?.measure,
        };
        let is_cost = measure == Measure::Cost && !parser.has_counts;
        let least = rows.iter().filter_map(|row| row.reading).min();
        // No network's best link takes 64 transmissions, so a value a little under 128 is a fault.
        let counts_transmissions =
            is_cost && least.is_some_and(|least| 2.0 * least.to_f64() < PERFECT_COST.into());
        let cost_unit = if counts_transmissions {
            PERFECT_COST as u16
        } else {
            1
        };
        if is_cost {
            let unit = if counts_transmissions {
                ""
            } else {
                "128 times "
            };
            notes.push(message!(
                "took {} for {unit}the expected transmissions",
                parser.value.title
            ));
        }
        let dead_cost = match options
            .dead_cost
            .map(|cost| (cost.to_f64() * f64::from(cost_unit)).round())
        {
            Some(cost @ 129.0..=65_535.0) => Some(cost as u16),
            Some(_) => {
                return Err(Error::options(message!(
                    "{} must be above {}, the cost of a perfect link, and at most {}",
                    option("dead-cost"),
                    PERFECT_COST as u16 / cost_unit,
                    u16::MAX / cost_unit
                )));
            }
            // Only of ETX is it known that 16 is dead.
            None => (is_cost && key(&parser.value.name) != "etx").then_some(u16::MAX),
        };

        let has_channels = rows.iter().any(|row| row.scenario.is_some());
        let mut names = match options.hours {
            Some(hours) => (0..24_u32.div_ceil(hours))
                .map(|part| part_of_day(part, hours))
                .collect(),
            None => {
                let mut numbers: Vec<_> = rows.iter().filter_map(|row| row.scenario).collect();
                numbers.sort_unstable();
                numbers.dedup();
                numbers
                    .into_iter()
                    .map(|number| log.scenario_name(number))
                    .collect::<Vec<_>>()
            }
        };
        names = match options.chosen_scenarios(&names) {
            Ok(chosen) => chosen.map_or(names.clone(), |chosen| {
                chosen.iter().map(|&at| names[at].clone()).collect()
            }),
            // A stream need not have shown them yet.
            Err(_) if !is_whole && options.hours.is_none() => {
                let prefix = |name: &str| {
                    if log.is_k7() && !name.starts_with("ch") {
                        "ch"
                    } else {
                        ""
                    }
                };
                options
                    .scenarios
                    .iter()
                    .map(|name| format!("{}{name}", prefix(name)))
                    .collect()
            }
            Err(error) => return Err(error),
        };
        NetworkError::check(names.len(), Network::MAX_SCENARIOS, "scenarios")?;
        if let Some(label) = (options.excluded.iter())
            .find(|label| is_whole && !options.ignores_absent && log.labels.find(label).is_none())
        {
            return Err(Error::options(message!(
                "{}: there is no node {}",
                option("exclude"),
                quote(label)
            )));
        }
        Ok(Self {
            labels: Labels::default(),
            scenarios: names
                .into_iter()
                .map(|name| (bare_form(&name).into_owned(), name))
                .collect(),
            has_fixed_scenarios: options.hours.is_some() || !options.scenarios.is_empty(),
            measure,
            cost_unit,
            dead_cost,
            counters: Counters::default(),
            has_bursts: log.is_k7()
                && options
                    .trace
                    .map_or(has_channels, |trace| trace == Trace::Bursts),
        })
    }

    /// A log without scenarios has one.
    pub(crate) fn scenarios(&self) -> Vec<String> {
        match self.scenarios.is_empty() {
            true => vec!["all".to_owned()],
            false => self.scenarios.values().cloned().collect(),
        }
    }

    /// The readings of all but the first `skipped` rows, and the faults of the rows that give none.
    pub(crate) fn readings(
        &mut self,
        log: &Log,
        skipped: usize,
        notes: &mut Vec<Message>,
    ) -> Result<(Vec<Reading>, Vec<Error>)> {
        let (options, rows) = (&log.options, log.rows.get(skipped..).unwrap_or_default());
        let scale = Scale::new(self.measure, options, &mut Vec::new())?;
        let excluded: Vec<_> = options
            .excluded
            .iter()
            .filter_map(|label| log.labels.find(label))
            .collect();
        let (mut readings, mut faults) = (Vec::with_capacity(rows.len()), Vec::new());
        let (mut places, mut if_totals) = (HashMap::default(), Vec::new());
        let were_totals = self.counters.are_totals();
        for row in rows {
            if row.ends[0] == row.ends[1] || row.ends.iter().any(|end| excluded.contains(end)) {
                continue;
            }
            match self.reading(log, row, &scale, &mut places) {
                Ok(Some(reading)) => {
                    if let (Radio::Counts { .. }, Some(counts)) = (reading.sample, counts(row)) {
                        // One counter serves all parts of the day.
                        let channel = row.scenario.map(|number| log.scenario_name(number));
                        let counts = self.counters.since_last((reading.ends, channel), counts);
                        if_totals.push((readings.len(), counts));
                    }
                    readings.push(reading);
                }
                Ok(None) => {}
                Err(fault) => {
                    let file = &log.files[row.file as usize];
                    faults.push(fault.at(row.line as usize).in_file(&file.name));
                }
            }
        }
        if options.running_totals.unwrap_or(self.counters.are_totals()) {
            let note = "took the attempts and acknowledgements for running totals, since they keep rising; `counts=each` takes them as they are";
            notes.extend((!were_totals && options.running_totals.is_none()).then(|| note.into()));
            for (place, counts) in if_totals {
                readings[place].sample = in_16_bits(counts);
            }
        }
        Ok((readings, faults))
    }

    /// `None` if the row measures nothing that is wanted. A bad row adds no node and no scenario.
    fn reading(
        &mut self,
        log: &Log,
        row: &Row,
        scale: &Scale<'_>,
        places: &mut HashMap<u32, Option<usize>>,
    ) -> Result<Option<Reading>> {
        let sample = self.sample(log, row, scale);
        if let (Err(fault), false) = (&sample, self.has_fixed_scenarios) {
            return Err(fault.clone());
        }
        let part_of_day = (log.options.hours).map(|hours| u32::from(row.stamp.hour) / hours);
        let scenario = match part_of_day.or(row.scenario) {
            None => None,
            Some(number) => {
                let place = (places.entry(number)).or_insert_with(|| self.place(log, number));
                let Some(place) = *place else { return Ok(None) };
                NetworkError::check(place + 1, Network::MAX_SCENARIOS, "scenarios")?;
                Some(place as u8)
            }
        };
        let Some(sample) = sample? else {
            return Ok(None);
        };
        let [from, to] = row.ends.map(|end| self.labels.add(log.labels.get(end)));
        Ok(Some(Reading {
            time: row.stamp.time,
            ends: [from?, to?],
            scenario,
            sample,
        }))
    }

    fn place(&mut self, log: &Log, number: u32) -> Option<usize> {
        let name = log.options.hours.map_or_else(
            || log.scenario_name(number),
            |hours| part_of_day(number, hours),
        );
        let form = bare_form(&name).into_owned();
        let next = self.scenarios.len();
        match self.scenarios.get_index_of(&form) {
            None if !self.has_fixed_scenarios => {
                if next < Network::MAX_SCENARIOS {
                    self.scenarios.insert(form, name);
                }
                Some(next)
            }
            place => place,
        }
    }

    /// `None` if the row measures nothing.
    fn sample(&self, log: &Log, row: &Row, scale: &Scale<'_>) -> Result<Option<Radio>> {
        let file = &log.files[row.file as usize];
        let fault = |cause: &str| file.parser.value.error(cause.to_owned());
        Ok(Some(match log.sample(row, scale)? {
            None if log.is_k7() || log.options.missing == Some(Missing::Dead) => Radio::Ratio(0),
            None => return Ok(None),
            Some(Sample::Ratio(ratio)) => {
                Radio::Ratio(((ratio + CERTAIN / 2000) / (CERTAIN / 1000)) as u16)
            }
            Some(Sample::Cost(_)) if file.parser.has_counts => {
                in_16_bits(counts(row).ok_or_else(|| {
                    fault("the counts must be whole, with no more acknowledged than attempted")
                })?)
            }
            Some(Sample::Cost(cost)) => match (cost.to_f64() * f64::from(self.cost_unit)).round() {
                etx @ 128.0.. => Radio::Etx(etx as u16),
                _ => {
                    return Err(fault(&format!(
                        "{cost} is less than one transmission, and route needs ETX, delivery ratios or signal strengths"
                    )));
                }
            },
        }))
    }
}

fn counts(row: &Row) -> Option<Counts> {
    let acknowledged = u32::try_from(row.reading?.to_i64()?).ok()?;
    Some([
        row.attempts.filter(|&attempts| acknowledged <= attempts)?,
        acknowledged,
    ])
}

fn in_16_bits([attempts, acknowledged]: Counts) -> Radio {
    let shift = (u32::BITS - attempts.leading_zeros()).saturating_sub(u16::BITS);
    Radio::Counts {
        attempts: (attempts >> shift) as u16,
        acknowledged: (acknowledged >> shift) as u16,
    }
}

impl Log {
    /// The line of the first row.
    pub(crate) fn first_line(&self) -> usize {
        self.rows
            .iter()
            .map(|row| row.line as usize)
            .min()
            .unwrap_or(0)
    }
}
