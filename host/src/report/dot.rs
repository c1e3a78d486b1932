//! The tree over its network, in Graphviz's DOT language.

use std::io::{self, Write};

use super::scene::{Role, cheapest_others, name};
use super::summary::verdict;
use crate::Plan;
use crate::diagnostic::printable::printable;
use crate::diagnostic::words::listed;

/// A quoted string in which Graphviz finds no escapes and no entities.
fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        printable(text)
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    )
}

/// Nodes go by number, since not every label can be written as a DOT identifier.
pub(super) fn write(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let network = plan.network();
    writeln!(out, "graph tree {{")?;
    writeln!(
        out,
        "  graph [label={}, labelloc=t, fontname=\"sans-serif\"];",
        quoted(&verdict(plan))
    )?;
    writeln!(
        out,
        "  node [shape=box, style=rounded, height=0.3, fontname=\"sans-serif\"];"
    )?;
    for node in 0..network.node_count() as u32 {
        let style = match Role::of(plan, node) {
            Some(Role::Gateway) => ", style=\"rounded,filled\"",
            Some(Role::StandIn) => ", style=\"rounded,dashed\", xlabel=\"stand-in\"",
            None => "",
        };
        let tip = (network.name(node)).map_or(String::new(), |_| {
            format!(", tooltip={}", quoted(network.label(node)))
        });
        writeln!(
            out,
            "  n{node} [label={}{tip}{style}];",
            quoted(name(network, node))
        )?;
    }
    let dead = plan.dead_links();
    let chosen = plan.tree().map_or(&[][..], |tree| tree.links());
    let tip = |link| {
        quoted(&format!(
            "row {}: {}",
            network.row(link),
            listed(network.costs(link))
        ))
    };
    for &link in chosen {
        let [mut upper, mut lower] = network.ends()[link as usize];
        // `dot` draws the first end above the second.
        if plan
            .routes()
            .is_some_and(|routes| routes.of(upper).link == Some(link))
        {
            (upper, lower) = (lower, upper);
        }
        let is_dead = dead.binary_search_by_key(&link, |(link, _)| *link).is_ok();
        let style = if is_dead {
            ", style=dashed, color=red"
        } else {
            ""
        };
        let tip = tip(link);
        writeln!(out, "  n{upper} -- n{lower} [tooltip={tip}{style}];")?;
    }
    // The other links take no part in the layout, so the tree keeps its shape.
    writeln!(out, "  subgraph network {{")?;
    writeln!(out, "    edge [color=gray80, constraint=false, weight=0];")?;
    for link in cheapest_others(network, chosen, |_| true) {
        let ([one, other], tip) = (network.ends()[link as usize], tip(link));
        writeln!(out, "    n{one} -- n{other} [tooltip={tip}];")?;
    }
    writeln!(out, "  }}\n}}")
}
