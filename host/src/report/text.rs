//! The report for a person at a terminal.

use std::io::{self, Write};

use super::summary::{comparison, dropped_nodes, duration, short, value, verdict};
use super::table::Align::{Left, Right};
use super::table::Table;
use crate::names::{FEW, counted, listed, listed_up_to};
use crate::printable::printable;
use crate::{Changes, Element, Figure, Network, Plan, Protects, Routes, Step, Tree};

/// With more scenarios than this, a row shows only its least and greatest figure.
const MOST_COLUMNS: usize = 6;

pub(super) fn write(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    write_overview(plan, out)?;
    let Some(tree) = plan.tree() else {
        return Ok(());
    };
    match plan.routes() {
        Some(routes) => parents(plan.network(), routes).write(out)?,
        None => links(plan.network(), tree).write(out)?,
    }
    write_advice(plan, usize::MAX, out)
}

/// All but the table of links or parents, for when a file holds that.
pub(crate) fn write_brief(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    write_overview(plan, out)?;
    write_advice(plan, FEW, out)
}

fn write_overview(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", printable(&verdict(plan)))?;
    let (network, Some(tree)) = (plan.network(), plan.tree()) else {
        return Ok(());
    };
    writeln!(out, "Criterion: {}.", plan.criterion())?;
    let depth = plan.routes().map_or(String::new(), |routes| {
        format!(", {} deep", counted(routes.depth(), "hop"))
    });
    writeln!(
        out,
        "{} of {} for {}{depth}, in {}.",
        tree.links().len(),
        counted(network.link_count(), "link"),
        counted(network.node_count(), "node"),
        duration(plan.stats().elapsed),
    )?;
    if let Some(dropped) = dropped_nodes(plan, FEW) {
        writeln!(out, "{}", printable(&dropped))?;
    }
    totals(plan, tree).write(out)?;
    writeln!(out)?;
    for baseline in plan.baselines() {
        let (value, standing) = (value(plan, baseline.tree()), comparison(plan, baseline));
        let breaks = baseline.breaks().map_or(String::new(), |rule| {
            format!("; it breaks {}", printable(rule))
        });
        writeln!(out, "{}: {value}, {standing}{breaks}.", baseline.name())?;
    }
    Ok(())
}

fn write_advice(plan: &Plan<'_>, most_named: usize, out: &mut dyn Write) -> io::Result<()> {
    write_weak_points(plan, most_named, out)?;
    if let Some(changes) = plan.changes() {
        write_changes(plan.network(), changes, out)?;
    }
    match plan.alternatives() {
        [first, _, ..] => alternatives(plan, first).write(out),
        _ => Ok(()),
    }
}

/// The headings and figures of the totals: the tree's first, and the baselines' last.
pub(super) fn total_columns<'p>(
    plan: &'p Plan<'_>,
    tree: &'p Tree,
) -> Vec<(&'static str, &'p [Figure])> {
    let mut columns = vec![("Total", tree.totals())];
    if plan.value().is_some() {
        columns.extend(plan.best_totals().map(|best| ("Best possible", best)));
        columns.extend(tree.regrets().map(|regrets| ("Regret", regrets)));
    }
    columns.extend(
        plan.baselines()
            .iter()
            .map(|baseline| (baseline.name(), baseline.tree().totals())),
    );
    columns
}

fn totals(plan: &Plan<'_>, tree: &Tree) -> Table {
    let columns = total_columns(plan, tree);
    let mut table = Table::default();
    table
        .columns(Left, ["Scenario"])
        .columns(Right, columns.iter().map(|(heading, _)| heading));
    for (scenario, name) in plan.network().scenarios().iter().enumerate() {
        table.text(name);
        for (_, figures) in &columns {
            table.number(short(&figures[scenario]));
        }
    }
    table
}

fn scenario_columns(table: &mut Table, network: &Network, prefix: &str) {
    match network.scenarios() {
        names if names.len() <= MOST_COLUMNS => {
            table.columns(Right, names.iter().map(|name| format!("{prefix}{name}")))
        }
        _ => table.columns(
            Right,
            ["least", "greatest"].map(|end| format!("{prefix}{end}")),
        ),
    };
}

fn scenario_cells(table: &mut Table, figures: &[Figure]) {
    let add = |figure: &Figure| {
        table.number(format_args!("{figure:.10}"));
    };
    if figures.len() <= MOST_COLUMNS {
        figures.iter().for_each(add);
    } else {
        figures
            .iter()
            .min()
            .into_iter()
            .chain(figures.iter().max())
            .for_each(add);
    }
}

pub(super) fn links(network: &Network, tree: &Tree) -> Table {
    let mut table = Table::default();
    table
        .columns(Left, ["Source", "Target"])
        .columns(Right, ["Row"]);
    scenario_columns(&mut table, network, "");
    for &link in tree.links() {
        let [source, target] = network.ends()[link as usize].map(|node| network.label(node));
        table.text(source).text(target).number(network.row(link));
        scenario_cells(
            &mut table,
            &network.costs(link).map(Into::into).collect::<Vec<_>>(),
        );
    }
    table
}

pub(super) fn parents(network: &Network, routes: &Routes) -> Table {
    let mut table = Table::default();
    table
        .columns(Left, ["Node", "Parent", "Backup", "Protects"])
        .columns(Right, ["Row", "Depth", "Children", "Load"]);
    scenario_columns(&mut table, network, "Path: ");
    let label = |node: Option<u32>| node.map_or("", |node| network.label(node));
    for (node, route) in routes.iter() {
        table
            .text(network.label(node))
            .text(label(route.parent))
            .text(label(route.backup))
            .text(route.backup_protects.map_or("", Protects::name));
        match route.link {
            Some(link) => table.number(network.row(link)),
            None => table.text(""),
        };
        table
            .number(route.depth)
            .number(route.children)
            .number(short(&route.load));
        scenario_cells(&mut table, routes.path_costs(node));
    }
    table
}

fn link_name(network: &Network, link: u32) -> String {
    let [source, target] = network.ends()[link as usize].map(|node| network.label(node));
    format!("{source} - {target} (row {})", network.row(link))
}

pub(super) fn write_weak_points(
    plan: &Plan<'_>,
    most_named: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let network = plan.network();
    let mut lines = Vec::new();
    if let Some(routes) = plan.routes() {
        write_ranking(network, routes, most_named, out)?;
        // A bare label after a heading could pass for a count.
        let quoted = |node| format!("\"{}\"", network.label(node));
        let nodes = counted(routes.without_backup().count(), "node");
        let labels = listed_up_to(most_named, routes.without_backup().map(quoted));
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
    let relays = counted(routes.critical_nodes().len(), "relay");
    let links = counted(routes.critical_links().len(), "link");
    let shown = match points.len() > most_named {
        true => format!("The worst {most_named}"),
        false => "The worst first".to_owned(),
    };
    writeln!(out, "\n{relays} and {links} have no alternative. {shown}:")?;
    let has_traffic = (points.iter()).any(|point| point.traffic != Figure::whole(point.nodes));
    let mut table = Table::default();
    table
        .columns(Left, ["Weak point"])
        .columns(Right, ["Nodes cut off"])
        .columns(Right, has_traffic.then_some("Traffic cut off"));
    for point in points.iter().take(most_named) {
        let name = match point.element {
            Element::Node(node) => format!("relay {}", network.label(node)),
            Element::Link(link) => format!("link {}", link_name(network, link)),
        };
        table.text(&name).number(point.nodes);
        if has_traffic {
            table.number(short(&point.traffic));
        }
    }
    table.write(out)
}

pub(super) fn write_changes(
    network: &Network,
    changes: &Changes,
    out: &mut dyn Write,
) -> io::Result<()> {
    if changes.steps.is_empty() {
        return writeln!(out, "\nKeep the present tree.");
    }
    let advice = if changes.kept { "Repair" } else { "Change" };
    writeln!(
        out,
        "\n{advice} the present tree with {}. In this order no loop forms:",
        counted(changes.new_links, "new link")
    )?;
    for (number, step) in (1..).zip(&changes.steps) {
        let action = match step {
            Step::Parent { node, from, to } => {
                let takes = match *to {
                    Some((parent, link)) => format!(
                        "takes parent {} (row {})",
                        network.label(parent),
                        network.row(link)
                    ),
                    None => "has no parent".to_owned(),
                };
                let was = from
                    .as_ref()
                    .map_or(String::new(), |from| format!(" in place of {from}"));
                format!("{} {takes}{was}", network.label(*node))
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

pub(super) fn alternatives(plan: &Plan<'_>, first: &Tree) -> Table {
    let network = plan.network();
    let mut table = Table::default();
    table.columns(Right, ["Rank", "Value"]);
    scenario_columns(&mut table, network, "");
    table.columns(Left, ["Adds", "Drops"]);
    let only_in = |tree: &Tree, other: &Tree| {
        let links = tree
            .links()
            .iter()
            .filter(|link| other.links().binary_search(link).is_err());
        listed(links.map(|&link| link_name(network, link)))
    };
    for (rank, tree) in (1..).zip(plan.alternatives()) {
        table.number(rank).number(value(plan, tree));
        scenario_cells(&mut table, tree.totals());
        table
            .text(&only_in(tree, first))
            .text(&only_in(first, tree));
    }
    table
}
