//! Which scenario each row of a log belongs to.

use std::ops::Range;
use std::time::Duration;

use indexmap::IndexSet;

use super::{Log, Row};
use crate::Message;
use crate::diagnostic::message;
use crate::read::Time;
use crate::read::time::duration_text;

#[derive(Clone, Copy)]
enum By {
    /// The scenario column.
    Column,
    /// The time of day, in parts of this many hours.
    Hours(u32),
    /// Windows of this length, from this time on.
    Window(Duration, Time),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Key {
    Number(u32),
    Start(Time),
}

/// The scenarios that some rows fall into. One without rows does not exist.
pub(super) struct Split<'l> {
    log: &'l Log,
    by: By,
    keys: IndexSet<Key, foldhash::fast::RandomState>,
    /// For a radio that hops, the channels that each stretch of time keeps apart.
    channels: IndexSet<u32, foldhash::fast::RandomState>,
}

impl<'l> Split<'l> {
    /// Windows begin at `origin`. In a period, later rows have no part in the order of names.
    pub(super) fn new(log: &'l Log, rows: &[&Row], origin: Time, is_period: bool) -> Self {
        let by = match (log.options.hours, log.options.window) {
            (Some(hours), _) => By::Hours(hours),
            (_, Some(length)) => By::Window(length, origin),
            _ => By::Column,
        };
        let mut keys: IndexSet<_, _> = rows.iter().filter_map(|row| by.key(row)).collect();
        // Names keep one order throughout the log, so that a place means the same in any period.
        keys.sort_by_cached_key(|&key| match (key, by) {
            (Key::Number(name), By::Column) if is_period => {
                (log.named_since.get(name as usize), key)
            }
            _ => (None, key),
        });
        let keeps_channels = log.options.hopping && !matches!(by, By::Column);
        let channels = rows
            .iter()
            .take_while(|_| keeps_channels)
            .filter_map(|row| row.scenario);
        Self {
            log,
            by,
            keys,
            channels: channels.collect(),
        }
    }

    /// The scenarios that channels are pooled into, if time splits the log of a radio that hops.
    pub(super) fn periods(&self) -> Vec<String> {
        match self.log.options.hopping && !matches!(self.by, By::Column) {
            true => self.names_of_keys(),
            false => Vec::new(),
        }
    }

    pub(super) fn names(&self) -> Vec<String> {
        let names = self.names_of_keys();
        if self.channels.is_empty() {
            return names;
        }
        let apart = |name| {
            self.channels
                .iter()
                .map(move |channel| format!("{name} {channel}"))
        };
        names.into_iter().flat_map(apart).collect()
    }

    fn names_of_keys(&self) -> Vec<String> {
        let name = |key: &Key| match (*key, self.by) {
            (Key::Start(time), _) => time.to_string(),
            (Key::Number(part), By::Hours(hours)) => part_of_day(part, hours),
            (Key::Number(number), _) => self.log.scenario_name(number),
        };
        match self.keys.is_empty() {
            true => vec!["all".to_owned()],
            false => self.keys.iter().map(name).collect(),
        }
    }

    /// A row's one scenario, or all for a K7 row without a channel.
    pub(super) fn scenarios(&self, row: &Row) -> Range<u32> {
        let (keys, channels) = (&self.keys, self.channels.len().max(1));
        let Some(at) = self.by.key(row).and_then(|key| keys.get_index_of(&key)) else {
            return 0..keys.len().max(1) as u32;
        };
        let own = row
            .scenario
            .and_then(|channel| self.channels.get_index_of(&channel));
        let [start, end] = own
            .map_or([0, channels], |own| [own, own + 1])
            .map(|within| (at * channels + within) as u32);
        start..end
    }

    pub(super) fn are_channels(&self) -> bool {
        let has_channels = self.log.files.iter().all(|file| file.parser.has_channels());
        matches!(self.by, By::Column) && has_channels && !self.keys.is_empty()
    }

    pub(super) fn note(&self) -> Option<Message> {
        let parser = &self.log.files[0].parser;
        let pooled = (parser
            .scenario
            .as_ref()
            .filter(|_| !self.log.options.hopping))
        .map_or(String::new(), |column| {
            format!(", whatever is in {}", column.title)
        });
        match self.by {
            By::Hours(hours) => Some(message!("each {hours}h of the day is a scenario{pooled}")),
            By::Window(length, _) => {
                let length = duration_text(length);
                Some(message!("each window of {length} with a row is a scenario{pooled}"))
            }
            By::Column if parser.time.is_none() || self.log.options.hopping => None,
            By::Column if self.are_channels() => Some(
                Message::from("each channel is a scenario; for a radio that hops, give `hopping`"),
            ),
            By::Column => parser.scenario.is_none().then(|| {
                Message::from("took the rows for a log, and averaged each link over time; `window`, `hours` or `scenario-column` splits it, and `layout=links` keeps each row")
            }),
        }
    }
}

impl By {
    fn key(self, row: &Row) -> Option<Key> {
        match self {
            Self::Column => row.scenario.map(Key::Number),
            Self::Hours(hours) => Some(Key::Number(u32::from(row.stamp.hour) / hours)),
            Self::Window(length, origin) => {
                Some(Key::Start(row.stamp.time.window_start(origin, length)))
            }
        }
    }
}

pub(super) fn part_of_day(part: u32, hours: u32) -> String {
    format!("{:02}-{:02}h", part * hours, (part * hours + hours).min(24))
}

impl Log {
    /// Of a row's own scenario.
    pub(super) fn scenario_name(&self, number: u32) -> String {
        match self.is_k7() {
            true => format!("ch{number}"),
            false => self.names[number as usize].clone(),
        }
    }
}
