//! What the operator should look at or do: weak points, and the steps to the new tree.

use std::io::{self, Write};

use super::{link_name, quoted};
use crate::diagnostic::printable::printable;
use crate::diagnostic::words::{counted, listed, listed_up_to};
use crate::names::titled;
use crate::report::summary::{advice, short};
use crate::report::table::Align::{Left, Right};
use crate::report::table::Table;
use crate::{Changes, Element, Figure, Network, Plan, Routes, Step};

pub(crate) fn write_weak_points(
    plan: &Plan<'_>,
    most_named: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let network = plan.network();
    let mut lines = Vec::new();
    if let Some(routes) = plan.routes() {
        write_ranking(network, routes, most_named, out)?;
        let nodes = counted(routes.without_backup().count(), "node");
        let labels = listed_up_to(
            most_named,
            routes.without_backup().map(|node| quoted(network, node)),
        );
        lines.push((format!("No backup parent for {nodes}"), labels));
    }
    let dead = plan.dead_links().into_iter().map(|(link, scenarios)| {
        let names = scenarios
            .iter()
            .map(|&scenario| &network.scenarios()[scenario]);
        format!("{} in [{}]", link_name(network, link), listed(names))
    });
    lines.push((
        "Chosen links that are dead".to_owned(),
        listed_up_to(most_named, dead),
    ));
    lines.retain(|(_, list)| !list.is_empty());
    if !lines.is_empty() {
        writeln!(out)?;
    }
    lines
        .iter()
        .try_for_each(|(heading, list)| writeln!(out, "{heading}: {}", printable(list)))
}

fn write_ranking(
    network: &Network,
    routes: &Routes,
    most_named: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let points = routes.weak_points();
    if points.is_empty() {
        return Ok(());
    }
    let kinds = [
        (routes.critical_nodes().len(), "relay"),
        (routes.critical_links().len(), "link"),
    ];
    let kinds = kinds.into_iter().filter(|&(count, _)| count > 0);
    let kinds: Vec<_> = kinds.map(|(count, noun)| counted(count, noun)).collect();
    write!(out, "\nThere is no alternative to {}", kinds.join(" and "))?;
    match points.len() > most_named {
        true => writeln!(out, ". The worst {most_named}:")?,
        false => writeln!(out, ":")?,
    }
    let has_traffic = (points.iter()).any(|point| point.traffic != Figure::whole(point.nodes));
    let mut table = Table::default();
    table
        .columns(Right, ["Nodes cut off"])
        .columns(Right, has_traffic.then_some("Traffic cut off"))
        .columns(Left, ["Without"]);
    for point in points.iter().take(most_named) {
        let name = match point.element {
            Element::Node(node) => format!("relay {}", titled(network, node)),
            Element::Link(link) => format!("link {}", link_name(network, link)),
        };
        table.number(point.nodes);
        if has_traffic {
            table.number(short(&point.traffic));
        }
        table.text(&name);
    }
    table.write(out)
}

pub(super) fn write_changes(
    network: &Network,
    changes: &Changes,
    out: &mut dyn Write,
) -> io::Result<()> {
    let order = match changes.steps.is_empty() {
        true => "",
        false => " In this order no loop forms:",
    };
    writeln!(out, "\n{}{order}", advice(changes))?;
    for (number, step) in (1..).zip(&changes.steps) {
        let action = match step {
            Step::Parent { node, from, to } => {
                let takes = match *to {
                    Some((parent, link)) => format!(
                        "takes parent {} (row {}{})",
                        titled(network, parent),
                        network.row(link),
                        if changes.is_new(link) {
                            ""
                        } else {
                            ", already in use"
                        }
                    ),
                    None => "has no parent".to_owned(),
                };
                let was = from
                    .as_ref()
                    .map_or(String::new(), |from| format!(" in place of {from}"));
                format!("{} {takes}{was}", titled(network, *node))
            }
            Step::Exchange { remove, add } => {
                let halves = [("remove", remove), ("add", add)].into_iter();
                let halves = halves.filter_map(|(verb, &link)| {
                    Some(format!("{verb} {}", link_name(network, link?)))
                });
                halves.collect::<Vec<_>>().join(", then ")
            }
        };
        writeln!(out, "{number:>4}. {}", printable(&action))?;
    }
    Ok(())
}
