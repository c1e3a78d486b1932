//! The tree as a CSV: one row for each link, and with a root the route of the node below it.

use std::io::{self, Write};

use crate::network::write::csv_text;
use crate::{Network, Plan, Protects};

pub(super) fn write(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let network = plan.network();
    write!(out, "source,target,row")?;
    write_headings(network, "", out)?;
    let Some(routes) = plan.routes() else {
        writeln!(out)?;
        for &link in plan.tree().map_or(&[][..], |tree| tree.links()) {
            write_link(network, link, out)?;
            writeln!(out)?;
        }
        return Ok(());
    };
    write!(out, ",node,parent,backup,depth,children")?;
    write_headings(network, "path ", out)?;
    writeln!(out, ",backup_protects,load")?;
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
        writeln!(out, ",{protects},{}", route.load)?;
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
