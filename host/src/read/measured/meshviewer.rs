//! The nodes and links of a meshviewer snapshot.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::Measurements;
use super::ratio::{BABEL_INFINITY, Scale};
use super::snapshot::{number, sample};
use super::tally::Sample;
use crate::diagnostic::words::{counted, quote, quote_all};
use crate::diagnostic::{message, option};
use crate::network::DropCause;
use crate::read::json::{Document, Object};
use crate::read::table::cell::read_plain;
use crate::read::{Measure, ReadOptions};
use crate::{Decimal, Error, Message, Result};

const QUALITIES: [&str; 2] = ["source_tq", "target_tq"];
/// batman-adv's quality counts in parts of this.
const BATMAN_STEPS: f64 = 255.0;

/// Whether the qualities are batman-adv's ratios or Babel's costs, by the steps in which they come.
///
/// Every ratio of batman-adv lies on one of Babel's steps too, but not the other way round.
pub(super) fn measure(document: &Document<'_>, notes: &mut Vec<Message>) -> Result<Measure> {
    let (mut babel, mut batman, mut neither) = (0, 0, 0);
    for raw in document.links()? {
        let texts = document.with_object(raw, |link| Ok(QUALITIES.map(|name| link.text(name))))?;
        for quality in texts.iter().filter_map(|text| read_plain(text).ok()?) {
            // Fewer digits than Babel's steps need fit any steps, and show nothing.
            if quality.exponent() > -5 {
                continue;
            } else if lies_on_steps(quality, BATMAN_STEPS) {
                // Working links cost Babel far less than a tenth of its range.
                batman += usize::from(quality.to_f64() < 0.9);
            } else if lies_on_steps(quality, BABEL_INFINITY) {
                babel += 1;
            } else {
                neither += 1;
            }
        }
    }
    if babel == 0 || neither > 0 {
        return Ok(Measure::Ratio);
    }
    if batman > 0 && 10 * batman >= babel {
        return Err(Error::ambiguous(
            "some link qualities look like batman-adv's ratios, and some like Babel's costs; give `measure=ratio` or `measure=babel`",
        ));
    }
    notes.push(message!(
        "read the link qualities as Babel's, 1 - cost / {BABEL_INFINITY}, since they come in its steps ({})",
        option("measure")
    ));
    Ok(Measure::Babel)
}

/// Whether a whole number over `steps`, held as a float, would be written as `quality`.
fn lies_on_steps(quality: Decimal, steps: f64) -> bool {
    let slack = 0.5 * 10_f64.powi(quality.exponent()) + f64::from(f32::EPSILON);
    let scaled = quality.to_f64() * steps;
    (scaled - scaled.round()).abs() <= slack * steps
}

/// What was passed over in one or more snapshots.
#[derive(Default)]
pub(super) struct Meshviewer {
    /// How many links there are of each type.
    types: BTreeMap<String, usize>,
    offline: usize,
    nameless: usize,
}

impl Meshviewer {
    /// Adds the links as `scenario`, and counts those that were parallel to a better one.
    pub(super) fn add(
        &mut self,
        measurements: &mut Measurements,
        document: &Document<'_>,
        scenario: u32,
        scale: &Scale<'_>,
        options: &ReadOptions,
    ) -> Result<usize> {
        let offline = self.add_nodes(measurements, document)?;
        // Parallel links are different radios, so the two directions must come from the same one.
        let mut best: HashMap<[u32; 2], [Option<Report>; 2]> = HashMap::default();
        let mut parallel = 0;
        document.each(document.links()?, |link| {
            if ["source", "target"]
                .iter()
                .any(|end| is_nameless(link, end))
            {
                self.nameless += 1;
                return Ok(());
            }
            let [source, target] = link.ends()?;
            let mut ends = measurements.ends([&source, &target])?;
            let [there, back] = QUALITIES.map(|name| report(link, name, scale));
            let mut reports = [there?, back?];
            let kind = link.text("type");
            *self.types.entry(kind.to_string()).or_default() += 1;
            let wanted = &options.link_types;
            if !wanted.is_empty() && !wanted.iter().any(|wanted| *wanted == kind) {
                for end in ends {
                    measurements
                        .drop_causes
                        .entry(end)
                        .or_insert(DropCause::LinkTypes);
                }
            } else if ends.iter().any(|end| offline.contains(end)) {
                self.offline += 1;
            } else {
                if ends[0] > ends[1] {
                    ends.reverse();
                    reports.reverse();
                }
                parallel += usize::from(best.contains_key(&ends));
                let kept = best.entry(ends).or_default();
                if merit(reports) >= merit(*kept) {
                    *kept = reports;
                }
            }
            Ok(())
        })?;
        for ([a, b], reports) in best {
            for (ends, report) in [[a, b], [b, a]].into_iter().zip(reports) {
                let tally = measurements.tally(ends, scenario)?;
                report
                    .into_iter()
                    .for_each(|report| tally.add(report.sample));
            }
        }
        Ok(parallel)
    }

    /// Gives those that are offline.
    fn add_nodes(
        &mut self,
        measurements: &mut Measurements,
        document: &Document<'_>,
    ) -> Result<HashSet<u32>> {
        let mut offline = HashSet::default();
        document.each(document.nodes(), |node| {
            // Older maps write these links in node-link JSON.
            let id = if node.get("node_id").is_some() {
                "node_id"
            } else {
                "id"
            };
            if is_nameless(node, id) {
                self.nameless += 1;
                return Ok(());
            }
            let label = node.label(id)?;
            let number = measurements.labels.add(&label)?;
            measurements.details.add_object(&label, node);
            if node.text("is_online") == "false" {
                offline.insert(number);
                measurements.drop_causes.insert(number, DropCause::Offline);
            }
            if node.text("is_gateway") == "true" {
                measurements.gateways.push(number);
            }
            Ok(())
        })?;
        Ok(offline)
    }

    pub(super) fn finish(&self, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<()> {
        let types = || quote_all(self.types.keys());
        let wanted = &options.link_types;
        if let Some(unknown) = wanted.iter().find(|kind| !self.types.contains_key(*kind)) {
            return Err(Error::options(message!(
                "{}: no link has the type {}; there are {}",
                option("link-types"),
                quote(unknown),
                types()
            )));
        }
        let others = self.types.iter().filter(|(kind, _)| !wanted.contains(kind));
        match others.map(|(_, links)| links).sum() {
            _ if self.types.len() < 2 => {}
            _ if wanted.is_empty() => {
                notes.push(message!(
                    "kept links of every type: {} ({})",
                    types(),
                    option("link-types")
                ));
            }
            0 => {}
            others => notes.push(message!(
                "ignored {} of other types ({})",
                counted(others, "link"),
                option("link-types")
            )),
        }
        if !self.types.is_empty() {
            notes.push("a link quality of 0 is taken to mean that this end did not report".into());
        }
        if self.offline > 0 {
            notes.push(message!(
                "ignored {} to an offline node",
                counted(self.offline, "link")
            ));
        }
        if self.nameless > 0 {
            notes.push(message!(
                "ignored {} with an empty node id",
                counted(self.nameless, "record")
            ));
        }
        Ok(())
    }
}

/// A node and its next hop towards a gateway, if it is online and forwards to another.
pub(crate) fn route<'a>(node: &Object<'a>) -> Option<[Cow<'a, str>; 2]> {
    let ends = ["node_id", "gateway_nexthop"].map(|member| node.text(member));
    let is_routed = node.text("is_online") != "false" && node.text("is_gateway") != "true";
    (is_routed && ends[0] != ends[1] && !ends.iter().any(|end| end.is_empty())).then_some(ends)
}

/// yanic writes an empty id for a node that it knows nothing of.
fn is_nameless(object: &Object<'_>, member: &str) -> bool {
    object.get(member).is_some() && object.text(member).is_empty()
}

/// What one end says of a link.
#[derive(Clone, Copy)]
struct Report {
    quality: f64,
    sample: Sample,
}

/// `None` if this end did not report.
fn report(link: &Object<'_>, member: &str, scale: &Scale<'_>) -> Result<Option<Report>> {
    let value = number(link, member)?;
    let reported = value
        .map(Decimal::to_f64)
        .filter(|&quality| quality > 0.0)
        .zip(sample(value, member, scale)?);
    Ok(reported.map(|(quality, sample)| Report { quality, sample }))
}

/// Ranks parallel links: those that both ends report come first, then the higher quality.
fn merit(reports: [Option<Report>; 2]) -> (f64, f64) {
    let [there, back] = reports.map(|report| report.map_or(0.0, |report| report.quality));
    (there * back, there.max(back))
}
