//! The formats of benchmark instances, whose nodes and costs go by number.

pub(super) mod grapherator;
pub(super) mod tagged;

use super::ReadOptions;
use super::links::Links;
use super::table::cell::{no_value, read_plain};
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
}

impl<'a> Instance<'a> {
    fn new(width: usize, options: &'a ReadOptions, notes: &mut Vec<Message>) -> Result<Self> {
        if width == 0 {
            return Err(Error::malformed("the links have no costs"));
        }
        NetworkError::check(width, Network::MAX_SCENARIOS, "scenarios")?;
        let names: Vec<_> = (1..=width).map(|number| format!("s{number}")).collect();
        let chosen = options.chosen_or_all(&names)?;
        let scenarios = chosen.iter().map(|&at| names[at].clone()).collect();
        Ok(Self {
            links: Links::new(scenarios, &Default::default, options, notes)?,
            width,
            chosen,
            costs: Vec::new(),
            rows: 0,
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
            (self.costs).push(read_plain(costs[at])?);
        }
        self.rows += 1;
        let place = |scenario: usize| {
            let at = self.chosen[scenario];
            no_value(&format!("cost {}", at + 1), costs[at])
        };
        if is_arc {
            self.links.arc(ends, &self.costs, place)
        } else {
            self.links.edge(ends, &self.costs, place)
        }
    }

    /// Holds the file to the counts that it declares. A wrong one shows a file that was cut.
    fn finish(
        mut self,
        [nodes, links]: [Option<usize>; 2],
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Network> {
        if let Some(links) = links.filter(|&links| links != self.rows) {
            return Err(Error::malformed(format!(
                "the file declares {} and has {}",
                counted(links, "link"),
                self.rows
            )));
        }
        if let Some(nodes) = nodes
            && !self.links.add_numbered_nodes(nodes)?
        {
            let nodes = counted(nodes, "numbered node");
            return Err(Error::malformed(format!(
                "the links' ends are not among the {nodes} that the file declares"
            )));
        }
        self.links.finish(options, notes)
    }
}
