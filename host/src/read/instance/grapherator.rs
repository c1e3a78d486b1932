//! The format of grapherator, the generator of the R package mcMST.
//!
//! It has the counts of nodes, arcs, clusters and costs; some lines of generators' names; a position
//! for each node; a line of clusters if there are any; and then the arcs.

use super::Instance;
use crate::read::ReadOptions;
use crate::read::table::cell::is_number;
use crate::read::text::lines;
use crate::{Message, Network, NetworkError, Result};

fn cells(line: &str) -> Vec<&str> {
    let cells = line.split(',').take(2 * Network::MAX_SCENARIOS);
    cells.map(str::trim).collect()
}

fn counts(line: &str) -> Option<[usize; 4]> {
    let counts = cells(line).into_iter().map(|cell| cell.parse().ok());
    counts.collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn names_generators(line: &str) -> bool {
    line.trim_start().starts_with(char::is_alphabetic) && !cells(line).into_iter().any(is_number)
}

pub(crate) fn is_grapherator(text: &str) -> bool {
    let mut rows = lines(text).map(|(_, line)| line);
    rows.next().and_then(counts).is_some()
        && rows.take(2).filter(|line| names_generators(line)).count() == 2
}

pub(crate) fn read(text: &str, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<Network> {
    let mut rows = lines(text);
    let header = rows.next().and_then(|(_, line)| counts(line));
    let [nodes, arcs, clusters, costs] = header.unwrap_or_default();
    NetworkError::check(nodes, Network::MAX_NODES, "nodes")?;
    let mut instance = Instance::new(costs, options, notes)?;
    let rows = rows.skip_while(|(_, line)| names_generators(line));
    for (number, line) in rows.skip(nodes + usize::from(clusters > 0)) {
        (instance.add(&cells(line), true)).map_err(|error| error.at(number))?;
    }
    instance.finish([Some(nodes), Some(arcs)], options, notes)
}
