//! The page's totals by scenario, beside those of the baselines.

use std::io::{self, Write};

use crate::report::summary::{comparison, short, shown_scenarios, value};
use crate::report::svg::markup;
use crate::report::text;
use crate::{Figure, Plan, Tree};

pub(super) fn write(plan: &Plan<'_>, tree: &Tree, out: &mut dyn Write) -> io::Result<()> {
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
    let (shown, cut) = shown_scenarios(plan, tree);
    let aside = cut
        .as_deref()
        .unwrap_or("The worst of each column is bold.");
    writeln!(out, "<h2>Totals</h2>\n<p class=\"aside\">{aside}</p>")?;
    write!(
        out,
        "<div class=\"scroll\"><table>\n<thead><tr><th>Scenario</th>"
    )?;
    columns
        .iter()
        .try_for_each(|(heading, _)| write!(out, "<th class=\"number\">{heading}</th>"))?;
    writeln!(out, "</tr></thead>\n<tbody>")?;
    for scenario in shown {
        let name = &plan.network().scenarios()[scenario];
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
