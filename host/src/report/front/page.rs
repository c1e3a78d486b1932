//! A front as one page with nothing to fetch. Its script draws the tree of the point that is picked.

use std::io::{self, Write};

use serde_json::json;

use super::plot::Plot;
use super::{best_for, used_links};
use crate::diagnostic::printable::printable;
use crate::network::write::csv_text;
use crate::report::html::{close, open, script_data, write_notes};
use crate::report::scene::name;
use crate::report::short_names::shorten;
use crate::report::summary::short;
use crate::report::svg::markup;
use crate::{Front, Status};

pub(super) fn write(front: &Front<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (verdict, plot) = (front.verdict(), Plot::new(front));
    open(&verdict, include_str!("page.css"), out)?;
    if let Some(read) = &front.network.provenance.read {
        writeln!(out, "<p>{}</p>", markup(read))?;
    }
    let class = match front.status {
        Status::Optimal => "optimal",
        Status::Feasible => "feasible",
        _ => "no-tree",
    };
    writeln!(out, "<h1 class=\"{class}\">{}</h1>", markup(&verdict))?;
    if !front.points.is_empty() {
        let omission = front.omission(&plot.shown).unwrap_or_default();
        writeln!(out, "<p>{} {omission}</p>", front.facts())?;
        writeln!(
            out,
            "<div id=\"choice\"><figure id=\"plot\" tabindex=\"0\"><figcaption class=\"aside\">{}</figcaption>",
            plot.legend()
        )?;
        plot.draw(&[], out)?;
        write!(out, "</figure>\n{}", include_str!("page.html"))?;
        writeln!(
            out,
            r#"<script id="front" type="application/json">{}</script>"#,
            data(front, &plot.shown)
        )?;
        writeln!(
            out,
            "<script type=\"module\">\n{}</script>",
            include_str!("page.js")
        )?;
    }
    write_notes(&front.notes, out)?;
    close(out)
}

/// Trees name links by their place among those that some point uses.
fn data(front: &Front<'_>, shown: &[usize]) -> String {
    let network = front.network;
    let used = used_links(shown.iter().map(|&at| &front.points[at]));
    let link = |&link: &u32| {
        let ends = network.ends()[link as usize];
        let [source, target] = ends.map(|end| csv_text(network.label(end)));
        json!({"ends": ends, "row": network.row(link), "csv": format!("{source},{target},{}", network.row(link))})
    };
    let point = |&at: &usize| {
        let point = &front.points[at];
        let links: Vec<_> = point
            .links
            .iter()
            .flat_map(|link| used.binary_search(link))
            .collect();
        let totals: Vec<_> = point.totals.iter().map(short).collect();
        json!({"number": at + 1, "totals": totals, "bestFor": best_for(point), "links": links})
    };
    let nodes = 0..network.node_count() as u32;
    script_data(&json!({
        "scenarios": network.scenarios().iter().map(|name| printable(name)).collect::<Vec<_>>(),
        "nodes": nodes.map(|node| shorten(&printable(name(network, node)), 24)).collect::<Vec<_>>(),
        "roots": front.roots,
        "best": if front.status == Status::Optimal { "the best" } else { "the best so far" },
        "links": used.iter().map(link).collect::<Vec<_>>(),
        "points": shown.iter().map(point).collect::<Vec<_>>(),
    }))
}
