//! Snapshots of a running mesh, in meshviewer or NetJSON format. Each file is one scenario.

use std::collections::BTreeMap;
use std::path::Path;

use foldhash::{HashMap, HashSet};

use super::Measurements;
use super::cost::{CERTAIN, Sample};
use super::ratio::Scale;
use crate::read::error::{count, list, quote};
use crate::read::json::{Document, Object};
use crate::read::text::cell::read_plain;
use crate::read::{Format, Measure, ReadError, ReadOptions};
use crate::{Decimal, Network};

/// What OLSR writes for a broken link.
const BROKEN_COST: i32 = 4096;

/// The links of one or more snapshots.
#[derive(Default)]
pub(crate) struct Snapshots<'a> {
    measurements: Measurements,
    scale: Option<Scale<'a>>,
    /// How many meshviewer links there are of each type.
    types: BTreeMap<String, usize>,
    offline: usize,
    parallel: usize,
}

impl<'a> Snapshots<'a> {
    pub(crate) fn add(
        &mut self,
        name: &str,
        document: &Document<'_>,
        format: Format,
        options: &'a ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<(), ReadError> {
        let scenario = self
            .measurements
            .scenario(&self.unused_name(name), options)?;
        let default = if format == Format::Meshviewer {
            Measure::Ratio
        } else {
            Measure::Cost
        };
        let scale = Scale::new(options.measure.unwrap_or(default), options, notes)?;
        if format == Format::Meshviewer {
            self.add_meshviewer(document, scenario, &scale, options)?;
        } else {
            self.add_netjson(document, scenario, &scale)?;
        }
        self.scale = Some(scale);
        Ok(())
    }

    /// The file's name without folders and extensions, or more of it where that is taken.
    fn unused_name(&self, name: &str) -> String {
        let stem = Path::new(name.strip_suffix(".gz").unwrap_or(name))
            .file_stem()
            .and_then(|stem| stem.to_str());
        let numbered = (2..).map(|number| format!("{name} ({number})"));
        let mut candidates = stem
            .into_iter()
            .chain([name])
            .map(str::to_owned)
            .chain(numbered);
        candidates
            .find(|name| !self.measurements.scenarios.contains(name))
            .unwrap_or_default()
    }

    fn add_netjson(
        &mut self,
        document: &Document<'_>,
        scenario: u32,
        scale: &Scale<'_>,
    ) -> Result<(), ReadError> {
        for raw in document.nodes() {
            document.with_object(raw, |node| {
                Ok(self.measurements.labels.add(&node.label("id")?)?)
            })?;
        }
        document.links()?.iter().try_for_each(|raw| {
            document.with_object(raw, |link| {
                let [source, target] = link.ends()?;
                let ends = self.measurements.ends([&source, &target])?;
                if link.get("cost").is_none() {
                    return Err(ReadError::new("a link has no \"cost\""));
                }
                let sample = sample(link, "cost", scale)?;
                let tally = self.measurements.tally(ends, scenario)?;
                self.parallel += usize::from(tally.is_measured());
                sample
                    .into_iter()
                    .for_each(|sample| tally.keep_best(sample));
                Ok(())
            })
        })
    }

    fn add_meshviewer(
        &mut self,
        document: &Document<'_>,
        scenario: u32,
        scale: &Scale<'_>,
        options: &ReadOptions,
    ) -> Result<(), ReadError> {
        let mut offline = HashSet::default();
        for raw in document.nodes() {
            document.with_object(raw, |node| {
                let number = self.measurements.labels.add(&node.label("node_id")?)?;
                offline.extend((node.text("is_online") == "false").then_some(number));
                self.measurements
                    .gateways
                    .extend((node.text("is_gateway") == "true").then_some(number));
                Ok(())
            })?;
        }
        // Parallel links are different radios, so the two directions must come from the same one.
        let mut best: HashMap<[u32; 2], [u32; 2]> = HashMap::default();
        for raw in document.links()? {
            document.with_object(raw, |link| {
                let [source, target] = link.ends()?;
                let mut ends = self.measurements.ends([&source, &target])?;
                let mut qualities = [
                    quality(link, "source_tq", scale)?,
                    quality(link, "target_tq", scale)?,
                ];
                let kind = link.text("type");
                *self.types.entry(kind.to_string()).or_default() += 1;
                if !options.link_types.is_empty()
                    && !options.link_types.iter().any(|wanted| *wanted == kind)
                {
                    return Ok(());
                }
                if ends.iter().any(|end| offline.contains(end)) {
                    self.offline += 1;
                    return Ok(());
                }
                if ends[0] > ends[1] {
                    ends.reverse();
                    qualities.reverse();
                }
                self.parallel += usize::from(best.contains_key(&ends));
                let kept = best.entry(ends).or_default();
                *kept = std::cmp::max_by_key(*kept, qualities, |&qualities| merit(qualities));
                Ok(())
            })?;
        }
        for ([a, b], qualities) in best {
            for (ends, quality) in [[a, b], [b, a]].into_iter().zip(qualities) {
                let tally = self.measurements.tally(ends, scenario)?;
                if quality > 0 {
                    tally.add(Sample::Ratio(quality));
                }
            }
        }
        Ok(())
    }

    pub(crate) fn into_network(
        self,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Network, ReadError> {
        let scale = self
            .scale
            .ok_or_else(|| ReadError::new("there are no measurements"))?;
        if let Some(wanted) = options
            .link_types
            .iter()
            .find(|wanted| !self.types.contains_key(*wanted))
        {
            return Err(ReadError::new(format!(
                "--link-types: no link has the type {}; there are {}",
                quote(wanted),
                list(self.types.keys())
            )));
        }
        if self.types.len() > 1 && options.link_types.is_empty() {
            notes.push(format!(
                "kept links of every type: {} (--link-types)",
                list(self.types.keys())
            ));
        }
        if !self.types.is_empty() {
            notes.push(
                "a link quality of 0 is taken to mean that this end did not report".to_owned(),
            );
        }
        if self.offline > 0 {
            notes.push(format!(
                "ignored {} to an offline node",
                count(self.offline, "link")
            ));
        }
        if self.parallel > 0 {
            notes.push(format!(
                "kept the best of each set of parallel links, and dropped {}",
                self.parallel
            ));
        }
        let rule = self
            .measurements
            .rule(&scale, Some(Decimal::from(BROKEN_COST)), options)?;
        self.measurements
            .into_network(rule, |_| None, options, notes)
    }
}

fn sample(link: &Object<'_>, member: &str, scale: &Scale<'_>) -> Result<Option<Sample>, ReadError> {
    let sample = read_plain(&link.text(member))
        .and_then(|value| value.map(|value| scale.sample(value)).transpose());
    sample.map_err(|cause| ReadError::new(format!("{}: {cause}", quote(member))))
}

/// One end's quality, which is 0 if it did not report.
fn quality(link: &Object<'_>, member: &str, scale: &Scale<'_>) -> Result<u32, ReadError> {
    Ok(
        if let Some(Sample::Ratio(ratio)) = sample(link, member, scale)? {
            ratio
        } else {
            0
        },
    )
}

/// Ranks parallel links: those that both ends report come first, then the higher quality.
fn merit([there, back]: [u32; 2]) -> (u64, u32) {
    debug_assert!(there.max(back) <= CERTAIN);
    (u64::from(there) * u64::from(back), there.max(back))
}
