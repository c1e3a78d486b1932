//! The page's table of the steps from the present tree.

use std::io::{self, Write};

use super::tables::{add_ends, write_table};
use crate::names::titled;
use crate::report::summary::advice;
use crate::report::table::Align::{Left, Right};
use crate::report::table::Table;
use crate::{Changes, Network, Plan, Step};

pub(super) fn write(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Some(changes) = plan.changes().filter(|it| !it.steps.is_empty()) else {
        return Ok(());
    };
    let advice = advice(changes);
    writeln!(
        out,
        "<h2>Changes</h2>\n<p class=\"aside\">{advice} In this order no loop forms.</p>"
    )?;
    write_table(&steps(plan.network(), changes), out)
}

fn steps(network: &Network, changes: &Changes) -> Table {
    let headings: &[_] = match changes.steps[0] {
        Step::Parent { .. } => &["Node", "New parent", "Old parent", "Link"],
        Step::Exchange { .. } => &["Change", "Source", "Target"],
    };
    let mut table = Table::default();
    table
        .columns(Right, ["Step"])
        .columns(Left, headings)
        .columns(Right, ["Row"]);
    for (number, step) in (1..).zip(&changes.steps) {
        match step {
            Step::Parent { node, from, to } => {
                // The old parent may have gone, and then has only its label.
                let label = from.as_deref().unwrap_or_default();
                let from = network
                    .node(label)
                    .map_or(label.into(), |from| titled(network, from));
                table.number(number).text(&titled(network, *node));
                match *to {
                    Some((parent, link)) => table
                        .text(&titled(network, parent))
                        .text(&from)
                        .text(if changes.is_new(link) {
                            "new"
                        } else {
                            "already in use"
                        })
                        .number(network.row(link)),
                    None => table.text("").text(&from).text("none").text(""),
                };
            }
            Step::Exchange { remove, add } => {
                for (verb, link) in [("remove", remove), ("add", add)] {
                    if let &Some(link) = link {
                        add_ends(table.number(number).text(verb), network, link)
                            .number(network.row(link));
                    }
                }
            }
        }
    }
    table
}
