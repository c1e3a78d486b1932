//! The backtest for a person, and the tables that its page shares.

use std::io::{self, Write};

use super::summary::better_or_worse;
use super::{Backtest, Delivered, Fold};
use crate::Message;
use crate::diagnostic::printable::printable;
use crate::read::time::duration_text;
use crate::report::summary::{delivered, short};
use crate::report::table::{Align, Table};

const PER_SCENARIO: &str = "Per scenario";

pub(super) fn write(backtest: &Backtest, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}\n{}", printable(&backtest.read), method(backtest))?;
    folds(backtest).write(out)?;
    reasons(backtest).try_for_each(|reason| writeln!(out, "{}", printable(&reason)))?;
    delivery(backtest).map_or(Ok(()), |table| table.write(out))?;
    caveats(backtest).try_for_each(|caveat| writeln!(out, "\n{caveat}"))?;
    writeln!(out, "\n{}", backtest.summary.in_words())
}

pub(super) fn method(backtest: &Backtest) -> String {
    let [train, test] = [backtest.train, backtest.test].map(duration_text);
    format!(
        "Planned on {train} and scored on the next {test}, by {}.",
        backtest.criterion
    )
}

pub(super) fn folds(backtest: &Backtest) -> Table {
    let has_dead_links = backtest.folds.iter().any(Fold::has_dead_links);
    let has_each = backtest.summary.gain_over_per_scenario.is_some();
    let dead_links = ["Dead links: plan", "Dead links: shortest"];
    let mut table = Table::default();
    table
        .columns(Align::Left, ["Tested from"])
        .columns(
            Align::Right,
            ["Plan", "Shortest paths", "The plan is", "In training"],
        )
        .columns(Align::Right, has_each.then_some(PER_SCENARIO))
        .columns(Align::Right, dead_links.iter().filter(|_| has_dead_links));
    for fold in &backtest.folds {
        table.number(fold.split);
        let trees = [&fold.plan, &fold.shortest_paths].map(Option::as_ref);
        for tree in trees {
            table.number(
                tree.and_then(|tree| tree.value.as_ref())
                    .map_or(String::new(), short),
            );
        }
        for gain in [fold.gain(), fold.training_gain()] {
            table.number(gain.map_or(String::new(), better_or_worse));
        }
        if has_each {
            let value = fold
                .per_scenario
                .as_ref()
                .and_then(|each| each.value.as_ref());
            table.number(value.map_or(String::new(), short));
        }
        for tree in trees.into_iter().filter(|_| has_dead_links) {
            table.number(tree.map_or(String::new(), |tree| tree.dead_links.to_string()));
        }
    }
    table
}

/// Why some folds do not count.
pub(super) fn reasons(backtest: &Backtest) -> impl Iterator<Item = String> {
    let reason = |fold: &Fold| {
        Some(format!(
            "Not compared from {}: {}.",
            fold.split,
            fold.reason.as_ref()?
        ))
    };
    backtest.folds.iter().filter_map(reason)
}

pub(super) fn delivery(backtest: &Backtest) -> Option<Table> {
    let shares = |all: Delivered| {
        [
            Some(all.mean),
            Some(all.worst_scenario),
            Some(all.worst_node),
            all.hopping,
            all.hopping_worst_node,
        ]
    };
    let plan = shares(backtest.summary.plan_delivery?);
    let other = shares(backtest.summary.shortest_paths_delivery?);
    let each = backtest.summary.per_scenario_delivery.map(shares);
    let names = [
        "All traffic, mean of the scenarios",
        "All traffic, in the worst scenario",
        "Each scenario's worst node, their mean",
        "All traffic, if the radio hops",
        "The worst node, if the radio hops",
    ];
    let mut table = Table::default();
    table.columns(Align::Left, ["Delivered in the test periods"]);
    table.columns(Align::Right, ["Plan", "Shortest paths"]);
    table.columns(Align::Right, each.map(|_| PER_SCENARIO));
    for (at, name) in names.into_iter().enumerate() {
        if let Some((plan, other)) = plan[at].zip(other[at]) {
            table
                .text(name)
                .number(delivered(plan))
                .number(delivered(other));
            if let Some(each) = each {
                table.number(each[at].map_or(String::new(), delivered));
            }
        }
    }
    Some(table)
}

/// What a gain would not show.
pub(super) fn caveats(backtest: &Backtest) -> impl Iterator<Item = Message> {
    let over_channels = backtest
        .summary
        .plan_delivery
        .is_some_and(|all| all.hopping.is_some());
    let caveats = [
        (!backtest.sums_paths).then_some(
            "The value sums links, which shortest paths do not aim at. For traffic to a gateway, test with `objective=paths`.",
        ),
        over_channels.then_some(
            "Channels are the scenarios, which suits a radio that stays on one. For one that hops, give `hopping`.",
        ),
    ];
    caveats
        .into_iter()
        .flatten()
        .map(|words| Message::from(words).spelled(backtest.spelling))
}
