//! The report for a person at a terminal.

mod advice;
pub(super) mod sensitivity;

use std::io::{self, Write};

use self::advice::{write_changes, write_weak_points};
use super::summary::{self, comparison, delivered, dropped_nodes, duration, short, value, verdict};
use super::table::Align::{Left, Right};
use super::table::Table;
use crate::diagnostic::printable::printable;
use crate::diagnostic::words::{FEW, counted, listed, listed_up_to};
use crate::names::titled;
use crate::{Figure, Network, Plan, Protects, Routes, Tree};

/// With more scenarios than this, a row shows only its least and greatest figure.
const MOST_COLUMNS: usize = 6;

pub(super) fn write(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    write_overview(plan, usize::MAX, out)?;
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
    write_overview(plan, FEW, out)?;
    write_advice(plan, FEW, out)
}

fn write_overview(plan: &Plan<'_>, most_named: usize, out: &mut dyn Write) -> io::Result<()> {
    if let Some(read) = &plan.network().provenance.read {
        writeln!(out, "{}", printable(read))?;
    }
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
    if !plan.cut_off().is_empty() {
        let nodes = plan.cut_off().iter().map(|&node| quoted(network, node));
        writeln!(
            out,
            "Cut off: {}.",
            printable(&listed_up_to(most_named, nodes))
        )?;
    }
    if let Some(sentence) = summary::spending(plan) {
        writeln!(out, "{}", printable(&sentence))?;
    }
    let (shown, cut) = summary::shown_scenarios(plan, tree);
    totals(plan, tree, &shown).write(out)?;
    cut.iter().try_for_each(|cut| writeln!(out, "{cut}"))?;
    writeln!(out)?;
    for baseline in plan.baselines() {
        let (value, standing) = (value(plan, baseline.tree()), comparison(plan, baseline));
        let breaks = baseline.breaks().map_or(String::new(), |rule| {
            format!("; it breaks {}", printable(rule))
        });
        writeln!(out, "{}: {value}, {standing}{breaks}.", baseline.name())?;
    }
    if let Some(sentence) = summary::busiest(plan) {
        writeln!(out, "{}", printable(&sentence))?;
    }
    if let Some((table, links)) = delivery(plan).zip(network.delivery()) {
        writeln!(
            out,
            "\nDelivery, modelled with up to {} a hop:",
            counted(links.tries(), "transmission")
        )?;
        for sentence in summary::delivery(plan) {
            writeln!(out, "{}", printable(&sentence))?;
        }
        table.write(out)?;
    }
    Ok(())
}

fn write_advice(plan: &Plan<'_>, most_named: usize, out: &mut dyn Write) -> io::Result<()> {
    write_weak_points(plan, most_named, out)?;
    if let Some(changes) = plan.changes() {
        write_changes(plan.network(), changes, out)?;
    }
    // Of the links outside the tree, which may be very many, only the nearest are news.
    let most = most_named.min(plan.network().node_count().max(FEW));
    for (heading, count, table) in sensitivity::tables(plan, most) {
        match count > most {
            true => writeln!(out, "\n{heading} ({most} of {count}):")?,
            false => writeln!(out, "\n{heading}:")?,
        }
        table.write(out)?;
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
    let heading = if tree.is_partial {
        "Reached nodes only"
    } else {
        "Total"
    };
    let mut columns = vec![(heading, tree.totals())];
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

fn totals(plan: &Plan<'_>, tree: &Tree, scenarios: &[usize]) -> Table {
    let columns = total_columns(plan, tree);
    let mut table = Table::default();
    table
        .columns(Left, ["Scenario"])
        .columns(Right, columns.iter().map(|(heading, _)| heading));
    for &scenario in scenarios {
        table.text(&plan.network().scenarios()[scenario]);
        for (_, figures) in &columns {
            table.number(short(&figures[scenario]));
        }
    }
    table
}

/// What arrives in each scenario, and last on a hopping radio.
pub(super) fn delivery(plan: &Plan<'_>) -> Option<Table> {
    let network = plan.network();
    plan.delivery().first()?;
    let behind = behind_dead_links(plan);
    let mut table = Table::default();
    table
        .columns(Left, ["Scenario"])
        .columns(Right, ["Delivered", "Transmissions"])
        .columns(Left, ["Worst node"])
        .columns(Right, ["It delivers"])
        .columns(Right, behind.as_ref().map(|_| "Behind a dead link"))
        .columns(Left, ["Nodes cut off"]);
    let names = network.scenarios().iter().map(String::as_str);
    for (at, (name, delivery)) in names
        .zip(plan.delivery())
        .chain(plan.hopping().map(|hopping| ("hopping", hopping)))
        .enumerate()
    {
        let cut_off = match &delivery.cut_off[..] {
            [] => "none".to_owned(),
            nodes => format!(
                "{}: {}",
                counted(nodes.len(), "node"),
                listed(nodes.iter().map(|&node| titled(network, node)))
            ),
        };
        table
            .text(name)
            .number(delivered(delivery.mean))
            .number((delivery.transmissions).map_or(String::new(), |count| format!("{count:.2}")))
            .text(&titled(network, delivery.worst_node))
            .number(delivered(delivery.worst()));
        if let Some(counts) = &behind {
            table.number(counts.get(at).map_or(String::new(), usize::to_string));
        }
        table.text(&cut_off);
    }
    Some(table)
}

/// How many nodes' routes cross a dead link in each scenario, if any do. A few packets may still
/// cross it, so they need not be cut off.
fn behind_dead_links(plan: &Plan<'_>) -> Option<Vec<usize>> {
    plan.dead_links().first()?;
    let (network, shape) = (plan.network(), plan.shape()?);
    let count = |scenario| {
        let mut is_behind = vec![false; network.node_count()];
        for (node, hop) in shape.top_down() {
            is_behind[node] = is_behind[hop.to as usize] || network.is_dead(hop.link, scenario);
        }
        is_behind.into_iter().filter(|&is| is).count()
    };
    Some((0..network.scenarios().len()).map(count).collect())
}

pub(super) fn scenario_columns(table: &mut Table, network: &Network, prefix: &str) {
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

pub(super) fn scenario_cells(table: &mut Table, figures: &[Figure]) {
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
        let [source, target] = network.ends()[link as usize].map(|node| titled(network, node));
        table.text(&source).text(&target).number(network.row(link));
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
        .columns(Right, ["Row", "Depth", "Children", "Load"])
        .columns(Right, routes.of(0).energy.as_ref().map(|_| "Energy"));
    scenario_columns(&mut table, network, "Path: ");
    table
        .columns(
            Right,
            (!routes.delivery().is_empty()).then_some("Least delivery"),
        )
        .columns(Right, routes.hopping().map(|_| "Hopping"));
    let title = |node: Option<u32>| node.map_or("".into(), |node| titled(network, node));
    for (node, route) in routes.iter() {
        table
            .text(&titled(network, node))
            .text(&title(route.parent))
            .text(&title(route.backup))
            .text(route.backup_protects.map_or("", Protects::name));
        match route.link {
            Some(link) => table.number(network.row(link)),
            None => table.text(""),
        };
        table
            .number(route.depth)
            .number(route.children)
            .number(short(&route.load));
        if let Some(energy) = &route.energy {
            table.number(short(energy));
        }
        scenario_cells(&mut table, routes.path_costs(node));
        let shares = routes
            .delivery()
            .iter()
            .map(|each| each.by_node[node as usize]);
        let hopping = routes
            .hopping()
            .map(|hopping| hopping.by_node[node as usize]);
        for share in shares.reduce(f64::min).into_iter().chain(hopping) {
            table.number(delivered(share));
        }
    }
    table
}

/// A node in a list after a heading, where a bare label could pass for a count.
fn quoted(network: &Network, node: u32) -> String {
    let (label, title) = (network.label(node), titled(network, node));
    format!("\"{label}\"{}", &title[label.len()..])
}

fn link_name(network: &Network, link: u32) -> String {
    let [source, target] = network.ends()[link as usize].map(|node| titled(network, node));
    let joint = network.direction().map_or("-", |_| "->");
    format!("{source} {joint} {target} (row {})", network.row(link))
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
