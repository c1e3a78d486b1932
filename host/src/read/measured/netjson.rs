//! The links of a NetJSON NetworkGraph, and what its `metric` says that their costs are.

use super::Measurements;
use super::ratio::Scale;
use super::snapshot::sample;
use crate::diagnostic::words::quote;
use crate::diagnostic::{message, option};
use crate::read::json::Document;
use crate::read::quality::{Meaning, Values, no_scale};
use crate::read::text::cell::{key, read_plain};
use crate::read::{Measure, ReadOptions};
use crate::{Decimal, Error, Message, Result};

/// The ETX that OLSR writes for a broken link.
const BROKEN_ETX: i32 = 4096;
/// Some producers write ETX times this, as OLSR holds it.
const ETX_UNIT: i32 = 1024;

/// What the costs measure, and the one that marks a broken link.
pub(super) fn metric(
    document: &Document<'_>,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<(Measure, Option<Decimal>)> {
    let (mut values, mut are_whole, mut least) = (Values::default(), true, None);
    for raw in document.links()? {
        let cost = document.with_object(raw, |link| Ok(read_plain(&link.text("cost"))))?;
        if let Ok(Some(cost)) = cost {
            values.add(cost);
            are_whole &= cost.to_i64().is_some();
            least = least.into_iter().chain([cost]).min();
        }
    }
    let (metric, protocol) = (document.metric(), key(&document.protocol()));
    let field = format!("the metric {}", quote(&metric));
    let meaning = Meaning::of(&metric);
    let is_rate = key(&metric).contains("rate") || protocol.starts_with("bmx");
    let measure = match (options.measure, meaning) {
        (Some(measure), _) => measure,
        // Where every link has 1, no metric matters.
        _ if values.lie_in(1, 1) || meaning == Some(Meaning::Cost) => Measure::Cost,
        // batman-adv's own tools write 255 over the quality, which is a cost.
        _ if key(&metric) == "tq" && values.lie_in(1, 255) && !are_whole => Measure::Cost,
        (None, Some(_)) => values.measure(&field, meaning, options, notes)?,
        (None, None) if is_rate && !options.are_gains() && options.ratio_table.is_none() => {
            return Err(no_scale("the cost, a rate in this protocol or metric,"));
        }
        (None, None) if options.ratio_table.is_some() => Measure::Lqi,
        (None, None) => Measure::Cost,
    };
    let is_etx = key(&metric).starts_with("etx") || metric.is_empty();
    let is_scaled = are_whole
        && least.is_some_and(|least| (ETX_UNIT.into()..BROKEN_ETX.into()).contains(&least));
    if is_etx && is_scaled && measure == Measure::Cost {
        notes.push(message!(
            "took the costs for ETX times {ETX_UNIT}, as none is below that, so {BROKEN_ETX} is a working link ({})",
            option("dead-cost")
        ));
    }
    let broken = BROKEN_ETX * if is_scaled { ETX_UNIT } else { 1 };
    Ok((measure, is_etx.then_some(broken.into())))
}

/// Adds the links as `scenario`, and counts those that were parallel to a better one.
pub(super) fn add(
    measurements: &mut Measurements,
    document: &Document<'_>,
    scenario: u32,
    scale: &Scale<'_>,
    options: &ReadOptions,
) -> Result<usize> {
    for raw in document.nodes() {
        document.with_object(raw, |node| {
            let label = node.label("id")?;
            measurements.details.add_object(&label, node);
            Ok(measurements.labels.add(&label)?)
        })?;
    }
    let mut parallel = 0;
    for raw in document.links()? {
        document.with_object(raw, |link| {
            let [source, target] = link.ends()?;
            let ends = measurements.ends([&source, &target])?;
            if link.get("cost").is_none() {
                return Err(Error::malformed("a link has no \"cost\""));
            }
            let sample = sample(link, "cost", scale)?;
            let tally = measurements.tally(ends, scenario)?;
            parallel += usize::from(tally.is_measured());
            (sample.into_iter()).for_each(|sample| tally.keep_best(sample, options.are_gains()));
            Ok(())
        })?;
    }
    Ok(parallel)
}
