//! The links, ranked by what it costs to reverse their choice.

use std::cmp::Ordering;

use crate::names::titled;
use crate::report::summary::{difference, short};
use crate::report::table::Align::{Left, Right};
use crate::report::table::Table;
use crate::{Plan, Reversal};

/// A heading, how many links it covers, and a table of the first `most`: for the tree's links, the
/// dearest to lose first, and for the others, the cheapest to take first.
pub(crate) fn tables(plan: &Plan<'_>, most: usize) -> Vec<(&'static str, usize, Table)> {
    let kinds = [
        (
            true,
            "Links of the tree, the dearest to do without first",
            "Value without it",
        ),
        (
            false,
            "Other links, the cheapest to take first",
            "Value with it",
        ),
    ];
    let ranked = |(is_used, heading, column)| {
        let mut all: Vec<_> = (plan.sensitivity().iter())
            .filter(|it| it.is_used == is_used)
            .collect();
        all.sort_by(|one, other| match is_used {
            true => order(plan, other, one),
            false => order(plan, one, other),
        });
        let table = table(plan, column, &all[..most.min(all.len())]);
        (!all.is_empty()).then_some((heading, all.len(), table))
    };
    kinds.into_iter().filter_map(ranked).collect()
}

/// The better first. An unproved value counts as its bound, and no tree as the worst.
fn order(plan: &Plan<'_>, one: &Reversal, other: &Reversal) -> Ordering {
    match [one, other].map(|it| it.bound.as_ref().or(it.value.as_ref())) {
        [Some(one), Some(other)] if plan.is_maximized() => other.cmp(one),
        [Some(one), Some(other)] => one.cmp(other),
        [one, other] => one.is_none().cmp(&other.is_none()),
    }
}

fn table(plan: &Plan<'_>, column: &str, reversals: &[&Reversal]) -> Table {
    let (network, mut table) = (plan.network(), Table::default());
    let has_bounds = reversals.iter().any(|it| it.bound.is_some());
    table
        .columns(Left, ["Source", "Target"])
        .columns(Right, ["Row", column, "Change"])
        .columns(Right, has_bounds.then_some("Bound"));
    for reversal in reversals {
        let ends = network.ends()[reversal.link as usize].map(|node| titled(network, node));
        table
            .text(&ends[0])
            .text(&ends[1])
            .number(network.row(reversal.link));
        match (&reversal.value, &reversal.bound) {
            (Some(value), _) => table.number(short(value)).number(difference(plan, value)),
            (None, Some(_)) => table.text("unknown").text(""),
            (None, None) => table.text("no tree").text(""),
        };
        if has_bounds {
            table.number(reversal.bound.as_ref().map_or(String::new(), short));
        }
    }
    table
}
