//! The tree as a CSV: one row for each link, and with a root the route of the node below it.

use std::io::{self, Write};

use crate::network::write::csv_text;
use crate::{Network, Plan, Protects};

/// The last column of a file that must show whether it has all its rows.
pub(crate) const COUNT_COLUMN: &str = "tree_links";

pub(crate) fn write(plan: &Plan<'_>, has_count: bool, out: &mut dyn Write) -> io::Result<()> {
    let (network, links) = (
        plan.network(),
        plan.tree().map_or(&[][..], |tree| tree.links()),
    );
    let [heading, count] = match has_count && !links.is_empty() {
        true => [format!(",{COUNT_COLUMN}"), format!(",{}", links.len())],
        false => Default::default(),
    };
    write!(out, "source,target,row")?;
    write_headings(network, "", out)?;
    let Some(routes) = plan.routes() else {
        writeln!(out, "{heading}")?;
        for &link in links {
            write_link(network, link, out)?;
            writeln!(out, "{count}")?;
        }
        return Ok(());
    };
    write!(out, ",node,parent,backup,depth,children")?;
    write_headings(network, "path ", out)?;
    let has_energy = plan.tree().is_some_and(|tree| tree.busiest().is_some());
    let energy = if has_energy { ",energy" } else { "" };
    writeln!(out, ",backup_protects,load{energy}{heading}")?;
    for (node, route) in routes.iter() {
        let Some(link) = route.link else { continue };
        write_link(network, link, out)?;
        for node in [Some(node), route.parent, route.backup] {
            write!(
                out,
                ",{}",
                node.map(|node| csv_text(network.label(node)))
                    .unwrap_or_default()
            )?;
        }
        write!(out, ",{},{}", route.depth, route.children)?;
        routes
            .path_costs(node)
            .iter()
            .try_for_each(|cost| write!(out, ",{cost}"))?;
        let protects = route.backup_protects.map_or("", Protects::name);
        write!(out, ",{protects},{}", route.load)?;
        (route.energy.iter().filter(|_| has_energy))
            .try_for_each(|energy| write!(out, ",{energy}"))?;
        writeln!(out, "{count}")?;
    }
    Ok(())
}

fn write_headings(network: &Network, prefix: &str, out: &mut dyn Write) -> io::Result<()> {
    network
        .scenarios()
        .iter()
        .try_for_each(|name| write!(out, ",{}", csv_text(&format!("{prefix}{name}"))))
}

fn write_link(network: &Network, link: u32, out: &mut dyn Write) -> io::Result<()> {
    let [source, target] = network.ends()[link as usize].map(|node| csv_text(network.label(node)));
    write!(out, "{source},{target},{}", network.row(link))?;
    network
        .costs(link)
        .try_for_each(|cost| write!(out, ",{cost}"))
}
