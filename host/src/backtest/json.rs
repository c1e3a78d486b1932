//! The backtest as JSON.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::{Backtest, Delivered, Fold, Score, Summary};
use crate::report::json::layout::{self, Exact};
use crate::report::summary::status_name;
use crate::{Figure, Message};

const FORMAT_VERSION: u32 = 1;

#[derive(Serialize)]
struct Report<'b> {
    format_version: u32,
    folds: Vec<FoldFields<'b>>,
    summary: SummaryFields<'b>,
    notes: &'b [Message],
}

#[derive(Serialize)]
struct SummaryFields<'b> {
    text: String,
    #[serde(flatten)]
    figures: &'b Summary,
}

#[derive(Serialize)]
struct FoldFields<'b> {
    from: String,
    split: String,
    until: String,
    status: &'static str,
    reason: &'b Option<Message>,
    gain: Option<f64>,
    scenarios: &'b [String],
    unplanned: &'b [String],
    plan: Option<ScoreFields<'b>>,
    shortest_paths: Option<ScoreFields<'b>>,
    per_scenario: Option<ScoreFields<'b>>,
}

#[derive(Serialize)]
struct ScoreFields<'b> {
    value: Option<Exact<&'b Figure>>,
    totals: Vec<Exact<&'b Figure>>,
    training_value: Option<Exact<&'b Figure>>,
    dead_links: usize,
    delivery: Option<Delivered>,
    breaks: &'b Option<Message>,
    #[serde(serialize_with = "as_object")]
    parents: &'b [(String, String)],
}

fn as_object<S: Serializer>(pairs: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

pub(super) fn report(backtest: &Backtest) -> impl Serialize {
    Report {
        format_version: FORMAT_VERSION,
        folds: backtest.folds.iter().map(fold).collect(),
        summary: SummaryFields {
            text: backtest.summary.in_words(),
            figures: &backtest.summary,
        },
        notes: &backtest.notes,
    }
}

pub(super) fn write(backtest: &Backtest, out: &mut dyn Write) -> io::Result<()> {
    layout::write(&report(backtest), Some(&["folds", "summary", "notes"]), out)
}

fn fold(fold: &Fold) -> FoldFields<'_> {
    FoldFields {
        from: fold.from.to_string(),
        split: fold.split.to_string(),
        until: fold.until.to_string(),
        status: status_name(fold.status),
        reason: &fold.reason,
        gain: fold.gain(),
        scenarios: &fold.scenarios,
        unplanned: &fold.unplanned,
        plan: fold.plan.as_ref().map(score),
        shortest_paths: fold.shortest_paths.as_ref().map(score),
        per_scenario: fold.per_scenario.as_ref().map(score),
    }
}

fn score(score: &Score) -> ScoreFields<'_> {
    ScoreFields {
        value: score.value.as_ref().map(Exact),
        totals: score.totals.iter().map(Exact).collect(),
        training_value: score.training_value.as_ref().map(Exact),
        dead_links: score.dead_links,
        delivery: score.delivery,
        breaks: &score.breaks,
        parents: &score.parents,
    }
}
