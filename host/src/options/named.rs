//! The options that name nodes, links or scenarios, and so are read against the network.

use std::collections::HashSet;

use super::Value;
use crate::diagnostic::words::listed;
use crate::diagnostic::{message, option};
use crate::read::side::figures::{read_capacity, read_traffic};
use crate::read::{self, Input, Listed, NodeTable};
use crate::{Capacity, Error, Figure, LinkName, Network, Request, Result};

fn figures(id: &'static str, value: &Value) -> Result<Vec<(String, Figure)>> {
    let (Value::Entries(entries) | Value::Masses(entries)) = value else {
        return Err(Error::options("give a path or a mapping").in_option(id));
    };
    let figure = |(name, number): &(String, String)| match number.parse::<Figure>() {
        Ok(figure) => Ok((name.clone(), figure)),
        Err(error) => Err(Error::options(message!(
            "{} of {name}: {error}",
            option(id)
        ))),
    };
    entries.iter().map(figure).collect()
}

pub(super) fn capacity(mut request: Request, value: &Value, network: &Network) -> Result<Request> {
    let capacity = match value {
        Value::Path(path) => read_capacity(path, network, &mut request.notes)?,
        Value::Masses(_) => Capacity::masses(figures("capacity", value)?),
        _ => Capacity::table(figures("capacity", value)?),
    };
    Ok(request.capacity(capacity))
}

pub(super) fn traffic(mut request: Request, value: &Value, network: &Network) -> Result<Request> {
    let ignores_absent = request.goal.ignore_absent;
    request.goal.traffic = match value {
        Value::Path(path) => read_traffic(path, network, ignores_absent, &mut request.notes)?,
        _ => figures("traffic", value)?,
    };
    Ok(request)
}

pub(super) fn nodes(request: Request, value: &Value, network: &Network) -> Result<Request> {
    Ok(request.nodes(&match value {
        Value::Path(path) => NodeTable::open(Input::Path(path), &|label| network.knows(label))?,
        Value::Frame(columns) => NodeTable::open(
            Input::Frame(
                "nodes",
                &Listed {
                    columns: columns.clone(),
                    ..Listed::default()
                },
            ),
            &|_| true,
        )?,
        _ => return Err(Error::options("give a path or a table").in_option("nodes")),
    }))
}

#[expect(clippy::trivially_copy_pass_by_ref)]
pub(super) fn gateways(request: Request, is_on: &bool, network: &Network) -> Result<Request> {
    if !is_on {
        return Ok(request);
    } else if network.gateways().is_empty() {
        return Err(no_gateway(network).in_option("gateways"));
    }
    let demoted: HashSet<_> = (request.goal.nodes.iter())
        .filter(|row| row.root == Some(false))
        .filter_map(|row| network.node(&row.node))
        .collect();
    let gateways = network
        .gateways()
        .iter()
        .filter(|node| !demoted.contains(node));
    Ok(gateways
        .map(|&node| network.label(node))
        .fold(request, Request::root))
}

fn no_gateway(network: &Network) -> Error {
    let provenance = &network.provenance;
    let dropped = (provenance.dropped_gateways.iter()).filter_map(|label| {
        Some(format!(
            "\"{label}\" since {}",
            provenance.drop_cause(label)?
        ))
    });
    Error::input(match listed(dropped) {
        none if none.is_empty() => {
            "the input marks no node as a gateway; name one with `root`".into()
        }
        dropped => message!(
            "every gateway was left out: {dropped}; keep one, or name a {}",
            option("root")
        ),
    })
}

pub(super) fn tree(value: &Value, network: &Network) -> Result<Vec<LinkName>> {
    match value {
        Value::Path(path) => read::tree(path, network),
        Value::Links(links) => Ok(links.clone()),
        _ => Err(Error::options("a tree is a path or a list of links")),
    }
}

pub(super) fn links(
    id: &'static str,
    value: &Value,
    network: &Network,
) -> Result<impl Iterator<Item = LinkName> + use<>> {
    let links: Result<Vec<_>> = match value.clone() {
        Value::Links(links) => Ok(links),
        typed => typed
            .texts()?
            .iter()
            .map(|text| link_name(text, network))
            .collect(),
    };
    links
        .map(Vec::into_iter)
        .map_err(|error| error.in_option(id))
}

/// Reads `A,B` or a row number. Labels may hold commas, so every comma is tried.
fn link_name(text: &str, network: &Network) -> Result<LinkName> {
    let row = ["row:", "row="]
        .iter()
        .find_map(|prefix| text.strip_prefix(prefix))
        .unwrap_or(text);
    if let Ok(row) = row.parse() {
        return Ok(LinkName::row(row));
    }
    let label = |typed: &str| {
        let unquoted = typed
            .trim()
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        let readings = [
            Some(typed.to_owned()),
            Some(typed.trim().to_owned()),
            unquoted.map(|inner| inner.replace("\"\"", "\"")),
        ];
        readings
            .into_iter()
            .flatten()
            .find(|label| network.knows(label))
    };
    let splits = || {
        text.match_indices(',')
            .map(|(comma, _)| (&text[..comma], &text[comma + 1..]))
    };
    let mut fitting =
        splits().filter_map(|(one, other)| Some(LinkName::ends(label(one)?, label(other)?)));
    match (fitting.next(), fitting.next(), splits().next()) {
        (Some(name), None, _) => Ok(name),
        (Some(_), Some(_), _) => Err(Error::input(message!(
            "{text} fits several pairs of nodes; put each label in double quotes, or give the row"
        ))),
        // The solver says which of the two labels is unknown.
        (None, _, Some((one, other))) => Ok(LinkName::ends(one.trim(), other.trim())),
        (None, _, None) => Err(Error::input(message!(
            "\"{text}\" is neither two nodes, as in A,B, nor a row number"
        ))),
    }
}
