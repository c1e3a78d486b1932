//! The links of a NetJSON NetworkGraph, and what its `metric` says that their costs are.

use super::Measurements;
use super::ratio::Scale;
use super::snapshot::{number, sample};
use crate::diagnostic::words::{counted, quote};
use crate::diagnostic::{message, option};
use crate::read::json::{self, Document, List, text_of};
use crate::read::quality::{Marks, Meaning, Values, no_scale};
use crate::read::table::cell::key;
use crate::read::{Measure, ReadOptions};
use crate::{Decimal, Error, Message, Result};

/// The ETX that OLSR writes for a broken link.
const BROKEN_ETX: i32 = 4096;
/// Some producers write ETX times this, as OLSR holds it.
const ETX_UNIT: i32 = 1024;
/// An interface has a few addresses at most.
const MOST_ALIASES: usize = 1024;

/// What the costs measure, and the one that marks a broken link.
pub(super) fn metric(
    document: &Document<'_>,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<(Measure, Option<Decimal>)> {
    let mut costs = Vec::new();
    document.each(document.links()?, |link| {
        number(link, "cost").map(|cost| costs.extend(cost))
    })?;
    costs.retain(|&cost| cost != (BROKEN_ETX * ETX_UNIT).into());
    let values: Values = costs.iter().copied().collect();
    let (are_whole, least) = (
        costs.iter().all(|cost| cost.to_i64().is_some()),
        costs.into_iter().min(),
    );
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
    (scenario, broken): (u32, Option<Decimal>),
    scale: &Scale<'_>,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<usize> {
    // The aliases come first, since a router may be listed under each of its addresses.
    document.each(document.nodes(), |node| {
        let (label, aliases) = (
            node.label("id")?,
            node.get("local_addresses").map(json::parse_part),
        );
        let List::<MOST_ALIASES>(aliases) = aliases.and_then(Result::ok).unwrap_or_default();
        for alias in aliases.into_iter().map(text_of) {
            let own = measurements.labels.add(&label)?;
            if !alias.is_empty() && measurements.labels.find(&alias).is_none() {
                measurements.labels.add_alias(&alias, own);
                measurements.aliases.push((alias.into(), own));
            }
        }
        Ok(())
    })?;
    document.each(document.nodes(), |node| {
        let label = node.label("id")?;
        measurements.details.add_object(&label, node);
        Ok(measurements.labels.add(&label).map(drop)?)
    })?;
    let (marks, mut parallel, mut down) = (Marks::of(&document.metric(), options), 0, 0);
    document.each(document.links()?, |link| {
        let [source, target] = link.ends()?;
        let ends = measurements.ends([&source, &target])?;
        link.get("cost")
            .ok_or_else(|| Error::malformed("a link has no \"cost\""))?;
        let status = link.inner("properties").map(|it| it.text("status"));
        if status.is_some_and(|status| status.eq_ignore_ascii_case("down")) {
            down += 1;
            return Ok(());
        }
        let cost = match number(link, "cost")? {
            Some(cost) if cost == (BROKEN_ETX * ETX_UNIT).into() && broken.is_some() => broken,
            cost => cost.filter(|&cost| !marks.include(cost) || cost == Marks::DEAD_ETX.into()),
        };
        let (sample, tally) = (
            sample(cost, "cost", scale)?,
            measurements.tally(ends, scenario)?,
        );
        parallel += usize::from(tally.is_measured());
        (sample.into_iter()).for_each(|sample| tally.keep_best(sample, options.are_gains()));
        Ok(())
    })?;
    notes.extend(
        (down > 0).then(|| message!("ignored {} whose status is down", counted(down, "link"))),
    );
    Ok(parallel)
}
