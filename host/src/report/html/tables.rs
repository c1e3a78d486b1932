//! The page's tables of nodes and links.

use std::cmp::Reverse;
use std::io::{self, Write};

use super::{MOST_ROWS, write_cut};
use crate::diagnostic::words::{counted, listed};
use crate::graph::RootedTree;
use crate::names::titled;
use crate::report::summary::{delivered, short};
use crate::report::svg::markup;
use crate::report::table::Align::{Left, Right};
use crate::report::table::Table;
use crate::report::text;
use crate::{Element, Figure, Network, Plan, Routes, Tree};

/// A longer table scrolls. This many hold the 16 channels of a radio, and its hopping.
const MOST_OPEN_ROWS: usize = 20;

/// Columns with these headings hold nodes, which the script links to the drawing.
const NODE_HEADINGS: [&str; 9] = [
    "Node",
    "Relay",
    "Parent",
    "New parent",
    "Old parent",
    "Backup",
    "Source",
    "Target",
    "Worst node",
];

pub(super) fn write_weak_points(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let network = plan.network();
    let mut tables = Vec::new();
    if let Some(routes) = plan.routes() {
        let [relays, links] = critical(network, routes);
        let stand_ins = routes.iter().filter(|(_, route)| route.is_stand_in);
        let stand_ins = by_load(network, routes, stand_ins.map(|(node, _)| node));
        let without_backup = by_load(network, routes, routes.without_backup());
        tables = vec![
            (
                "critical relay",
                "Each is the only way for some nodes.",
                relays,
            ),
            (
                "critical link",
                "Each is the only way for some nodes.",
                links,
            ),
            (
                "stand-in root",
                "No gateway reaches their parts.",
                stand_ins,
            ),
            ("unprotected node", "No backup parent.", without_backup),
        ];
    }
    let mut cut_off = Table::default();
    cut_off.columns(Left, ["Node"]);
    for &node in plan.cut_off() {
        cut_off.text(&titled(network, node));
    }
    tables.push(("cut-off node", "Not reached by the given tree.", cut_off));
    tables.push((
        "dead link",
        "Chosen, but dead in some scenario.",
        dead_links(plan),
    ));
    tables.retain(|(.., table)| rows(table) > 0);
    if tables.is_empty() {
        return Ok(());
    }
    writeln!(out, "<h2>Weak points</h2>\n<div class=\"columns\">")?;
    for (noun, meaning, table) in &tables {
        let heading = counted(rows(table), noun);
        writeln!(
            out,
            "<div><h3>{heading}</h3><p class=\"aside\">{meaning}</p>"
        )?;
        write_table(table, out)?;
        writeln!(out, "</div>")?;
    }
    writeln!(out, "</div>")
}

/// The relays and the links with no alternative, each the worst first.
fn critical(network: &Network, routes: &Routes) -> [Table; 2] {
    let points = routes.weak_points();
    let has_traffic = (points.iter()).any(|point| point.traffic != Figure::whole(point.nodes));
    let [mut relays, mut links] = [&["Relay"][..], &["Source", "Target"]].map(|headings| {
        let mut table = Table::default();
        table
            .columns(Left, headings)
            .columns(Right, ["Nodes cut off"])
            .columns(Right, has_traffic.then_some("Traffic cut off"));
        table
    });
    for point in points {
        let table = match point.element {
            Element::Node(node) => relays.text(&titled(network, node)),
            Element::Link(link) => add_ends(&mut links, network, link),
        };
        table.number(point.nodes);
        if has_traffic {
            table.number(short(&point.traffic));
        }
    }
    [relays, links]
}

fn by_load(network: &Network, routes: &Routes, nodes: impl Iterator<Item = u32>) -> Table {
    let mut nodes: Vec<_> = nodes.collect();
    nodes.sort_by_key(|&node| Reverse(&routes.of(node).load));
    let mut table = Table::default();
    table.columns(Left, ["Node"]).columns(Right, ["Load"]);
    for node in nodes {
        table
            .text(&titled(network, node))
            .number(short(&routes.of(node).load));
    }
    table
}

fn dead_links(plan: &Plan<'_>) -> Table {
    let network = plan.network();
    let mut table = Table::default();
    table.columns(Left, ["Source", "Target", "Dead in"]);
    for (link, scenarios) in plan.dead_links() {
        let names = scenarios
            .iter()
            .map(|&scenario| &network.scenarios()[scenario]);
        add_ends(&mut table, network, link).text(&listed(names));
    }
    table
}

pub(super) fn add_ends<'t>(table: &'t mut Table, network: &Network, link: u32) -> &'t mut Table {
    let [source, target] = network.ends()[link as usize].map(|end| titled(network, end));
    table.text(&source).text(&target)
}

pub(super) fn write_sensitivity(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    if plan.sensitivity().is_empty() {
        return Ok(());
    }
    writeln!(out, "<h2>Sensitivity</h2>\n<div class=\"columns\">")?;
    for (heading, _, table) in text::sensitivity::tables(plan, usize::MAX) {
        writeln!(out, "<div><h3>{heading}</h3>")?;
        write_table(&table, out)?;
        writeln!(out, "</div>")?;
    }
    writeln!(out, "</div>")
}

pub(super) fn write_delivery(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Some((table, links)) = text::delivery(plan).zip(plan.network().delivery()) else {
        return Ok(());
    };
    let tries = counted(links.tries(), "transmission");
    let dead = match plan.dead_links().is_empty() {
        true => "",
        false => " A few packets may still cross a dead link.",
    };
    writeln!(
        out,
        "<h2>Delivery</h2>\n<p class=\"aside\">Modelled with up to {tries} a hop. A node is cut off if none of its packets arrive.{dead}</p>"
    )?;
    write_table(&table, out)
}

/// The alternatives, and the parents or links.
pub(super) fn write_tree(plan: &Plan<'_>, tree: &Tree, out: &mut dyn Write) -> io::Result<()> {
    let network = plan.network();
    if let [first, _, ..] = plan.alternatives() {
        writeln!(out, "<h2>Alternatives</h2>")?;
        write_table(&text::alternatives(plan, first), out)?;
    }
    let (heading, table) = match (plan.routes(), plan.shape()) {
        (Some(routes), _) => ("Parents", text::parents(network, routes)),
        (None, Some(shape)) => ("Parents", remaining_parents(plan, &shape)),
        (None, None) => ("Links", text::links(network, tree)),
    };
    writeln!(out, "<h2>{heading}</h2>")?;
    write_table(&table, out)
}

/// A tree that misses nodes has no backups or loads, but its other nodes have their parents.
fn remaining_parents(plan: &Plan<'_>, shape: &RootedTree) -> Table {
    let (network, delivery) = (plan.network(), plan.delivery());
    let mut table = Table::default();
    table
        .columns(Left, ["Node", "Parent"])
        .columns(Right, ["Row", "Depth", "Children"])
        .columns(Right, delivery.first().map(|_| "Least delivery"));
    for &node in &shape.order {
        table.text(&titled(network, node));
        let node = node as usize;
        match shape.up[node] {
            Some(hop) => table
                .text(&titled(network, hop.to))
                .number(network.row(hop.link)),
            None => table.text("").text(""),
        };
        table.number(shape.depth[node]).number(shape.children[node]);
        if let Some(least) = delivery.iter().map(|it| it.by_node[node]).reduce(f64::min) {
            table.number(delivered(least));
        }
    }
    table
}

fn rows(table: &Table) -> usize {
    table.cells().count() / table.alignments().len() - 1
}

pub(crate) fn write_table(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let columns = table.alignments();
    let (mut cells, mut classes) = (table.cells(), Vec::new());
    let is_long = rows(table) > MOST_OPEN_ROWS;
    let frame = if is_long { "scroll rows" } else { "scroll" };
    write!(
        out,
        "<div class=\"{frame}\" tabindex=\"0\"><table>\n<thead><tr>"
    )?;
    for (column, heading, _) in cells.by_ref().take(columns.len()) {
        classes.push(match columns[column] {
            Right => " class=\"number\"",
            Left if NODE_HEADINGS.contains(&heading) => " class=\"node\"",
            Left => "",
        });
        write!(out, "<th{}>{}</th>", classes[column], markup(heading))?;
    }
    writeln!(out, "</tr></thead>")?;
    for (column, cell, _) in cells.take(MOST_ROWS * columns.len()) {
        let before = if column == 0 { "<tr>" } else { "" };
        let after = if column + 1 == columns.len() {
            "</tr>\n"
        } else {
            ""
        };
        write!(
            out,
            "{before}<td{}>{}</td>{after}",
            classes[column],
            markup(cell)
        )?;
    }
    writeln!(out, "</table></div>")?;
    // Many browsers show no scroll bar, and the table would seem to end.
    if is_long && rows(table) <= MOST_ROWS {
        writeln!(
            out,
            "<p class=\"aside hint\">Scroll for all {} rows.</p>",
            rows(table)
        )?;
    }
    write_cut(rows(table), out)
}
