//! The report as one page with nothing to fetch. Its script swaps a still picture for an explorer.

mod changes;
mod data;
pub(crate) mod tables;
mod totals;

use std::io::{self, Write};

use super::summary::{
    advice, busiest, delivery, dropped_nodes, duration, lowest_delivery, percent, short, spending,
    verdict, worst_total,
};
use super::svg::{Picture, markup};
use crate::diagnostic::words::counted;
use crate::{Message, Plan, Status};

/// A longer table or list is cut; the CSV and JSON reports are whole.
const MOST_ROWS: usize = 5000;
/// The still picture cannot be unfolded, but more than this would hide the tree's shape.
const MOST_STILL_NODES: usize = 60;

const SCRIPT: &str = concat!(
    include_str!("html/model.js"),
    include_str!("html/words.js"),
    include_str!("html/layout.js"),
    include_str!("html/map.js"),
    include_str!("html/camera.js"),
    include_str!("html/labels.js"),
    include_str!("html/draw.js"),
    include_str!("html/view.js"),
    include_str!("html/elements.js"),
    include_str!("html/panel.js"),
    include_str!("html/node-panel.js"),
    include_str!("html/pointers.js"),
    include_str!("html/controls.js"),
    include_str!("html/start.js"),
);

/// Starts a page in the general style and some more. The title is a user's text.
pub(crate) fn open(title: &str, style: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>owatree: {}</title>
<style>
{}{style}</style>
</head>
<body>"#,
        markup(title),
        include_str!("html.css")
    )
}

/// Data for a `script` element, which no user's text can then end.
pub(crate) fn script_data(data: &serde_json::Value) -> String {
    data.to_string().replace('<', "\\u003c")
}

pub(crate) fn close(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "</body>\n</html>")
}

pub(super) fn write(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let sentences = [Some(verdict(plan)), plan.changes().map(advice)];
    let verdict = sentences
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ");
    open(&verdict, include_str!("html/explorer.css"), out)?;
    let class = match plan.status() {
        _ if !plan.cut_off().is_empty() => "no-tree",
        Status::Optimal => "optimal",
        Status::Feasible => "feasible",
        _ => "no-tree",
    };
    if let Some(read) = &plan.network().provenance.read {
        writeln!(out, "<p>{}</p>", markup(read))?;
    }
    writeln!(out, "<h1 class=\"{class}\">{}</h1>", markup(&verdict))?;
    write_facts(plan, out)?;
    for sentence in [busiest(plan), spending(plan)].into_iter().flatten() {
        writeln!(out, "<p>{}</p>", markup(&sentence))?;
    }
    write_picture(plan, out)?;
    out.write_all(include_bytes!("html/explorer.html"))?;
    if let Some(tree) = plan.tree() {
        changes::write(plan, out)?;
        tables::write_weak_points(plan, out)?;
        tables::write_sensitivity(plan, out)?;
        tables::write_delivery(plan, out)?;
        totals::write(plan, tree, out)?;
        tables::write_tree(plan, tree, out)?;
    }
    let dropped = dropped_nodes(plan, MOST_ROWS).map(Message::from);
    write_notes(&[dropped.as_slice(), plan.notes()].concat(), out)?;
    writeln!(
        out,
        r#"<script id="plan" type="application/json">{}</script>"#,
        data::json(plan)
    )?;
    writeln!(out, "<script type=\"module\">\n{SCRIPT}</script>")?;
    close(out)
}

fn write_facts(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let network = plan.network();
    let dropped = network.dropped_nodes().count();
    let facts = [
        ("Criterion", Some(plan.criterion().to_owned())),
        ("Bound", plan.bound().map(short)),
        ("Gap", plan.gap().map(percent)),
        ("Nodes", Some(network.node_count().to_string())),
        ("Left out", (dropped > 0).then(|| counted(dropped, "node"))),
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
    let mut sentences = delivery(plan);
    if let Some((lowest, dearest)) = lowest_delivery(plan).zip(worst_total(plan))
        && lowest != dearest
    {
        let [lowest, dearest] = [lowest, dearest].map(|at| &network.scenarios()[at]);
        sentences[0] +=
            &format!(" Delivery is lowest in {lowest}, but the total cost is worst in {dearest}.");
    }
    (sentences.iter()).try_for_each(|sentence| writeln!(out, "<p>{}</p>", markup(sentence)))
}

pub(crate) fn write_notes(notes: &[Message], out: &mut dyn Write) -> io::Result<()> {
    if notes.is_empty() {
        return Ok(());
    }
    writeln!(out, "<h2>Notes</h2>\n<ul class=\"aside\">")?;
    (notes.iter()).try_for_each(|note| writeln!(out, "<li>{}</li>", markup(note)))?;
    writeln!(out, "</ul>")
}

fn write_picture(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let picture = Picture::new(plan, MOST_STILL_NODES);
    writeln!(
        out,
        "<figure id=\"picture\">\n<figcaption class=\"aside\">{}</figcaption>",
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

fn write_cut(rows: usize, out: &mut dyn Write) -> io::Result<()> {
    if rows > MOST_ROWS {
        writeln!(
            out,
            "<p class=\"aside\">These are the first {MOST_ROWS} of {rows} rows. The JSON report has them all.</p>"
        )?;
    }
    Ok(())
}
