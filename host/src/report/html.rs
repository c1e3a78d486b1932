//! The report as one page, with no script and nothing to fetch.

use std::io::{self, Write};

use super::summary::{comparison, dropped_nodes, duration, percent, short, value, verdict};
use super::svg::{Picture, markup};
use super::table::{Align, Table};
use super::text;
use crate::{Figure, Plan, Status, Tree};

/// A longer table or list is cut; the CSV and JSON reports are whole.
const MOST_ROWS: usize = 5000;

pub(super) fn write(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let verdict = markup(&verdict(plan));
    writeln!(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">"
    )?;
    writeln!(
        out,
        r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#
    )?;
    writeln!(
        out,
        r#"<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"#
    )?;
    writeln!(
        out,
        "<title>owatree: {verdict}</title>\n<style>\n{}</style>\n</head>\n<body>",
        include_str!("html.css")
    )?;
    let class = match plan.status() {
        Status::Optimal => "optimal",
        Status::Feasible => "feasible",
        _ => "no-tree",
    };
    writeln!(out, "<h1 class=\"{class}\">{verdict}</h1>")?;
    write_facts(plan, out)?;
    write_picture(plan, out)?;
    if let Some(tree) = plan.tree() {
        write_totals(plan, tree, out)?;
        write_advice(plan, out)?;
        if let [first, _, ..] = plan.alternatives() {
            write_table("Alternatives", &text::alternatives(plan, first), out)?;
        }
        match plan.routes() {
            Some(routes) => write_table("Parents", &text::parents(plan.network(), routes), out)?,
            None => write_table("Links", &text::links(plan.network(), tree), out)?,
        }
    }
    writeln!(out, "</body>\n</html>")
}

fn write_facts(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let network = plan.network();
    let facts = [
        ("Criterion", Some(plan.criterion().to_owned())),
        ("Bound", plan.bound().map(short)),
        ("Gap", plan.gap().map(percent)),
        ("Nodes", Some(network.node_count().to_string())),
        (
            "Links",
            plan.tree()
                .map(|tree| format!("{} of {}", tree.links().len(), network.link_count())),
        ),
        (
            "Depth",
            plan.routes().map(|routes| routes.depth().to_string()),
        ),
        ("Time", Some(duration(plan.stats().elapsed))),
    ];
    writeln!(out, "<dl>")?;
    for (name, value) in facts {
        if let Some(value) = value {
            writeln!(out, "<div><dt>{name}</dt><dd>{}</dd></div>", markup(&value))?;
        }
    }
    writeln!(out, "</dl>")?;
    if let Some(dropped) = dropped_nodes(plan, MOST_ROWS) {
        writeln!(out, "<p>{}</p>", markup(&dropped))?;
    }
    plan.notes()
        .iter()
        .try_for_each(|note| writeln!(out, "<p class=\"aside\">Note: {}</p>", markup(note)))
}

fn write_picture(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let picture = Picture::new(plan);
    writeln!(
        out,
        "<figure>\n<figcaption class=\"aside\">{}</figcaption>",
        markup(&picture.legend())
    )?;
    writeln!(
        out,
        "<div class=\"scroll\" style=\"--width: {:.0}px\">",
        picture.width()
    )?;
    picture.write_bare(out)?;
    writeln!(out, "</div>\n</figure>")
}

fn write_totals(plan: &Plan<'_>, tree: &Tree, out: &mut dyn Write) -> io::Result<()> {
    let columns = text::total_columns(plan, tree);
    let size = |figure: &Figure| figure.to_f64().abs();
    let largest = columns
        .iter()
        .flat_map(|(_, figures)| *figures)
        .map(size)
        .fold(f64::MIN_POSITIVE, f64::max);
    let worst: Vec<_> = columns
        .iter()
        .map(|&(heading, figures)| {
            if plan.is_maximized() && heading != "Regret" {
                figures.iter().min()
            } else {
                figures.iter().max()
            }
        })
        .collect();
    writeln!(
        out,
        "<h2>Totals</h2>\n<p class=\"aside\">The worst of each column is bold.</p>"
    )?;
    write!(
        out,
        "<div class=\"scroll\"><table>\n<thead><tr><th>Scenario</th>"
    )?;
    columns
        .iter()
        .try_for_each(|(heading, _)| write!(out, "<th class=\"number\">{heading}</th>"))?;
    writeln!(out, "</tr></thead>\n<tbody>")?;
    for (scenario, name) in plan.network().scenarios().iter().enumerate() {
        write!(out, "<tr><td>{}</td>", markup(name))?;
        for ((_, figures), worst) in columns.iter().zip(&worst) {
            let figure = &figures[scenario];
            let class = if Some(figure) == *worst { " worst" } else { "" };
            write!(
                out,
                "<td class=\"number bar{class}\" style=\"--share: {:.1}%\">{}</td>",
                size(figure) / largest * 100.0,
                short(figure)
            )?;
        }
        writeln!(out, "</tr>")?;
    }
    writeln!(out, "</tbody>")?;
    write_values(plan, tree, columns.len(), out)?;
    writeln!(out, "</table></div>")?;
    for baseline in plan.baselines() {
        if let Some(rule) = baseline.breaks() {
            writeln!(
                out,
                "<p class=\"aside\">{} breaks {}.</p>",
                baseline.name(),
                markup(rule)
            )?;
        }
    }
    Ok(())
}

/// Each tree's value under its totals. The plan's column is the first, and the baselines' the last.
fn write_values(
    plan: &Plan<'_>,
    tree: &Tree,
    columns: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let between = "<td></td>".repeat(columns - 1 - plan.baselines().len());
    write!(
        out,
        "<tfoot><tr><th>Value</th><td class=\"number\">{}</td>{between}",
        value(plan, tree)
    )?;
    for baseline in plan.baselines() {
        write!(
            out,
            "<td class=\"number\">{}</td>",
            value(plan, baseline.tree())
        )?;
    }
    write!(out, "</tr>\n<tr><td></td><td></td>{between}")?;
    for baseline in plan.baselines() {
        write!(
            out,
            "<td class=\"number aside\">{}</td>",
            comparison(plan, baseline)
        )?;
    }
    writeln!(out, "</tr></tfoot>")
}

/// Weak points and changes, in the words of the terminal's report.
fn write_advice(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (mut weak_points, mut steps) = (Vec::new(), Vec::new());
    text::write_weak_points(plan, MOST_ROWS, &mut weak_points)?;
    if let Some(changes) = plan.changes() {
        text::write_changes(plan.network(), changes, &mut steps)?;
    }
    for (heading, words) in [("Weak points", weak_points), ("Changes", steps)] {
        let words = String::from_utf8_lossy(&words);
        let lines: Vec<_> = words.trim().lines().collect();
        if !lines.is_empty() {
            writeln!(out, "<h2>{heading}</h2>\n<pre>")?;
            lines
                .iter()
                .take(MOST_ROWS)
                .try_for_each(|line| writeln!(out, "{}", markup(line)))?;
            writeln!(out, "</pre>")?;
            write_cut(lines.len(), out)?;
        }
    }
    Ok(())
}

fn write_table(heading: &str, table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let columns = table.alignments();
    writeln!(out, "<h2>{heading}</h2>\n<div class=\"scroll\"><table>")?;
    let mut cells = table.cells().enumerate();
    for (at, (column, cell, _)) in cells.by_ref().take((MOST_ROWS + 1) * columns.len()) {
        let (tag, before, after) = if at < columns.len() {
            ("th", "<thead><tr>", "</tr></thead>\n")
        } else {
            ("td", "<tr>", "</tr>\n")
        };
        let before = if column == 0 { before } else { "" };
        let after = if column + 1 == columns.len() {
            after
        } else {
            ""
        };
        let class = if columns[column] == Align::Right {
            " class=\"number\""
        } else {
            ""
        };
        write!(out, "{before}<{tag}{class}>{}</{tag}>{after}", markup(cell))?;
    }
    writeln!(out, "</table></div>")?;
    write_cut(MOST_ROWS + cells.count() / columns.len(), out)
}

fn write_cut(rows: usize, out: &mut dyn Write) -> io::Result<()> {
    if rows > MOST_ROWS {
        writeln!(
            out,
            "<p class=\"aside\">These are the first {MOST_ROWS} of {rows} rows. The JSON report has them all.</p>"
        )?;
    }
    Ok(())
}
