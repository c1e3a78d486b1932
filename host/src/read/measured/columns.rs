//! Measurements side by side: one direction a row, and one column a scenario.

use super::Measurements;
use super::log::detect::is_channel;
use super::ratio::Scale;
use crate::diagnostic::message;
use crate::diagnostic::words::quote;
use crate::network::Labels;
use crate::read::{Measure, ReadOptions};
use crate::{Decimal, Error, Message, Network, Result};

pub(crate) struct Columns<'a> {
    measurements: Measurements,
    scale: Scale<'a>,
    /// Whether the options say what becomes of a missing value.
    pub(crate) allows_gaps: bool,
    pub(crate) is_directed: bool,
}

impl<'a> Columns<'a> {
    pub(crate) fn new(
        names: &[String],
        measure: Measure,
        options: &'a ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Self> {
        // Checks the names, so that each column has a scenario of its own.
        Network::builder(names)?;
        let mut measurements = Measurements::default();
        measurements.scenarios.extend(names.iter().cloned());
        measurements.logs_all = true;
        measurements.are_channels = names.iter().all(|name| is_channel(name));
        Ok(Self {
            measurements,
            scale: Scale::new(measure, options, notes)?,
            allows_gaps: options.allows_gaps(),
            is_directed: options.direction.is_some(),
        })
    }

    pub(crate) fn measure(&self) -> Measure {
        self.scale.measure
    }

    pub(crate) fn labels(&self) -> &Labels {
        &self.measurements.labels
    }

    pub(crate) fn node(&mut self, label: &str) -> Result<()> {
        self.measurements.labels.add(label)?;
        Ok(())
    }

    /// A value that is missing counts as not measured.
    pub(crate) fn add(&mut self, labels: [&str; 2], values: &[Option<Decimal>]) -> Result<()> {
        let ends = self.measurements.ends(labels)?;
        for (scenario, value) in values.iter().enumerate() {
            let sample = value.map(|value| self.scale.sample(value)).transpose();
            let sample = sample.map_err(|cause| {
                let name = &self.measurements.scenarios[scenario];
                Error::malformed(message!("{}: {}", quote(name), cause))
            })?;
            let tally = self.measurements.tally(ends, scenario as u32)?;
            sample.into_iter().for_each(|sample| tally.add(sample));
        }
        Ok(())
    }

    pub(crate) fn into_network(
        self,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Network> {
        let rule = self.measurements.rule(&self.scale, None, options)?;
        self.measurements
            .into_network(rule, |_| None, None, options, notes)
    }
}
