//! Snapshots of a running mesh, in meshviewer or NetJSON format. Each is one scenario.

use super::meshviewer::{self, Meshviewer};
use super::ratio::{BABEL_INFINITY, Scale};
use super::tally::Sample;
use super::{Measurements, netjson};
use crate::diagnostic::message;
use crate::diagnostic::words::quote;
use crate::read::format::Format;
use crate::read::json::{Document, Object};
use crate::read::reader::scenario_name;
use crate::read::table::cell::{key, read_plain};
use crate::read::{Measure, ReadOptions};
use crate::{Decimal, Error, Message, Network, Result};

/// The links of one or more snapshots.
#[derive(Default)]
pub(crate) struct Snapshots<'a> {
    measurements: Measurements,
    /// The first snapshot settles these, and the others must agree.
    scale: Option<Scale<'a>>,
    metric: String,
    broken_cost: Option<Decimal>,
    meshviewer: Meshviewer,
    parallel: usize,
    known_nodes: u32,
}

impl<'a> Snapshots<'a> {
    pub(crate) fn add(
        &mut self,
        names: [&str; 2],
        document: &Document<'_>,
        format: Format,
        options: &'a ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<()> {
        let name = scenario_name(names, |name| self.measurements.scenarios.contains(name));
        let scenario = self.measurements.scenario(&name, options)?;
        let (measure, broken_cost) = match (format, options.measure) {
            (Format::NetJson, _) => netjson::metric(document, options, notes)?,
            (_, Some(measure @ (Measure::Ratio | Measure::Babel))) => (measure, None),
            (_, Some(_)) => {
                return Err(Error::options(
                    "a meshviewer snapshot takes `measure=ratio` or babel",
                ));
            }
            (_, None) => (meshviewer::measure(document, notes)?, None),
        };
        let metric = key(&document.metric());
        if self.scale.is_none() {
            (self.metric, self.broken_cost) = (metric.clone(), broken_cost);
        }
        let scale = match &mut self.scale {
            Some(scale) => scale,
            none => none.insert(Scale::new(measure, options, notes)?),
        };
        let is_other_metric =
            metric != self.metric && !metric.is_empty() && !self.metric.is_empty();
        let is_other_unit = broken_cost != self.broken_cost && options.measure.is_none();
        if scale.measure != measure
            || ((is_other_metric || is_other_unit) && options.measure.is_none())
        {
            return Err(Error::ambiguous(
                "this snapshot has another metric than the one before it; `measure` reads both in one way",
            ));
        }
        let (measurements, known) = (&mut self.measurements, self.known_nodes);
        self.parallel += match format {
            Format::NetJson => netjson::add(
                measurements,
                document,
                (scenario, broken_cost),
                scale,
                options,
                notes,
            )?,
            _ => (self.meshviewer).add(measurements, document, scenario, scale, options)?,
        };
        self.known_nodes = measurements.labels.len() as u32;
        let own = measurements.tallies.keys().filter(|key| key.2 == scenario);
        match own.map(|&(from, to, _)| from.min(to)).min() {
            Some(least) if 0 < known && known <= least => Err(Error::ambiguous(
                "this graph shares no node with those before it, so they are not scenarios of one network; keep one in each file, and read one",
            )),
            _ => Ok(()),
        }
    }

    pub(crate) fn into_network(
        self,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Network> {
        let scale = self
            .scale
            .ok_or_else(|| Error::malformed("there are no measurements"))?;
        self.meshviewer.finish(options, notes)?;
        if self.parallel > 0 {
            notes.push(message!(
                "kept the best of each set of parallel links, and dropped {}",
                self.parallel
            ));
        }
        let broken_cost = match scale.measure {
            Measure::Babel => Some((BABEL_INFINITY as i64).into()),
            _ => self.broken_cost,
        };
        let rule = self.measurements.rule(&scale, broken_cost, options)?;
        self.measurements
            .into_network(rule, |_| None, None, options, notes)
    }
}

pub(super) fn sample(
    value: Option<Decimal>,
    member: &str,
    scale: &Scale<'_>,
) -> Result<Option<Sample>> {
    let fault = |cause| Error::malformed(cause).within(quote(member));
    value
        .map(|value| scale.sample(value).map_err(fault))
        .transpose()
}

pub(super) fn number(link: &Object<'_>, member: &str) -> Result<Option<Decimal>> {
    read_plain(&link.text(member)).map_err(|error| error.within(quote(member)))
}
