//! The formats of benchmark instances, whose nodes and costs go by number.

pub(super) mod grapherator;
pub(super) mod tagged;

use super::ReadOptions;
use super::assemble::no_cost;
use super::links::{Links, Listing};
use super::text::cell::read_plain;
use crate::diagnostic::message;
use crate::diagnostic::words::counted;
use crate::{Decimal, Error, Message, Network, NetworkError, Result};

/// Builds a network from rows of two ends and their costs.
struct Instance<'a> {
    links: Links<'a>,
    /// How many costs a row has, and which of them are the scenarios.
    width: usize,
    chosen: Vec<usize>,
    costs: Vec<Option<Decimal>>,
    rows: usize,
    /// The least and the greatest end, if all are numbers.
    numbers: Option<(usize, usize)>,
}

impl<'a> Instance<'a> {
    fn new(width: usize, options: &'a ReadOptions, notes: &mut Vec<Message>) -> Result<Self> {
        if width == 0 {
            return Err(Error::malformed("the links have no costs"));
        }
        NetworkError::check(width, Network::MAX_SCENARIOS, "scenarios")?;
        let mut listing = Listing::of_arcs(width);
        let chosen = options.chosen_or_all(&listing.scenarios)?;
        listing.scenarios = (chosen.iter().map(|&at| listing.scenarios[at].clone())).collect();
        Ok(Self {
            links: Links::new(listing, options, notes)?,
            width,
            chosen,
            costs: Vec::new(),
            rows: 0,
            numbers: Some((usize::MAX, 0)),
        })
    }

    fn add(&mut self, cells: &[&str], is_arc: bool) -> Result<()> {
        let (&ends, costs) = (cells.split_first_chunk())
            .filter(|(_, costs)| costs.len() == self.width)
            .ok_or_else(|| {
                let costs = counted(self.width, "cost");
                Error::malformed(message!("expected two ends and {costs}"))
            })?;
        self.costs.clear();
        for &at in &self.chosen {
            (self.costs).push(read_plain(costs[at]).map_err(Error::malformed)?);
        }
        self.rows += 1;
        for end in ends {
            let known = self.numbers.zip(end.parse::<usize>().ok());
            self.numbers = known.map(|((low, high), number)| (low.min(number), high.max(number)));
        }
        let place = |scenario: usize| {
            let at = self.chosen[scenario];
            no_cost(&format!("cost {}", at + 1), costs[at])
        };
        if is_arc {
            self.links.arc(ends, &self.costs, place)
        } else {
            self.links.edge(ends, &self.costs, place)
        }
    }

    /// Adds those of `nodes` numbered nodes that no link names. They count from 0 if a link has that.
    fn add_nodes(&mut self, nodes: usize) -> Result<()> {
        NetworkError::check(nodes, Network::MAX_NODES, "nodes")?;
        let numbers = self.numbers.map(|(low, high)| (low.min(1), high));
        let Some((first, _)) = numbers.filter(|(first, high)| *high < first + nodes) else {
            return Err(Error::malformed(message!(
                "the links' ends are not among the {} that the file declares",
                counted(nodes, "numbered node")
            )));
        };
        (first..first + nodes).try_for_each(|node| self.links.node(&node.to_string()))
    }
}

/// A count of links that does not fit shows a file that was cut.
fn wrong_count(declared: usize, found: usize) -> Error {
    Error::malformed(message!(
        "the file declares {} and has {found}",
        counted(declared, "link")
    ))
}
