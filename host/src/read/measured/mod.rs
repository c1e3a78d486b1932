//! Directed measurements, from logs, traces and snapshots, and how they become costs.

mod bursts;
pub(super) mod columns;
mod cost;
pub(super) mod k7;
pub(super) mod log;
pub(super) mod meshviewer;
mod netjson;
mod ratio;
pub(super) mod snapshot;

use foldhash::HashMap;
use indexmap::IndexSet;

pub(super) use cost::PERFECT_COST;
pub use ratio::RatioTable;

use self::cost::{Rule, Tally};
use self::ratio::Scale;
use super::assemble::{Assembler, Policy};
use super::details::Details;
use super::error::{count, list, quote};
use super::{OneWay, ReadError, ReadOptions};
use crate::network::{DropCause, Labels};
use crate::{Decimal, Delivery, Network, NetworkError};

/// A sender, a receiver and a scenario.
type Key = (u32, u32, u32);

/// Numbers by their value, and then other labels.
pub(super) fn label_order(label: &str) -> (u64, &str) {
    (label.parse().unwrap_or(u64::MAX), label)
}

/// What was measured from each node to each other in each scenario.
#[derive(Default)]
pub(super) struct Measurements {
    labels: Labels,
    scenarios: IndexSet<String>,
    tallies: HashMap<Key, Tally>,
    gateways: Vec<u32>,
    /// Why a node may be left without links, where that is not that they are dead.
    drop_causes: HashMap<u32, DropCause>,
    loops: usize,
    details: Details,
    are_channels: bool,
}

impl Measurements {
    fn scenario(&mut self, name: &str, options: &ReadOptions) -> Result<u32, ReadError> {
        let scenario = self
            .scenarios
            .get_index_of(name)
            .unwrap_or_else(|| self.scenarios.insert_full(name.to_owned()).0);
        if options.scenarios.is_empty() {
            NetworkError::check(scenario + 1, Network::MAX_SCENARIOS, "scenarios")?;
        }
        Ok(scenario as u32)
    }

    fn ends(&mut self, labels: [&str; 2]) -> Result<[u32; 2], ReadError> {
        Ok([self.labels.add(labels[0])?, self.labels.add(labels[1])?])
    }

    /// The tally from one node to another. Asking for it makes the pair a candidate link.
    fn tally(&mut self, [from, to]: [u32; 2], scenario: u32) -> Result<&mut Tally, ReadError> {
        NetworkError::check(
            self.tallies.len(),
            2 * Network::MAX_LINKS,
            "measured directions, over all scenarios",
        )?;
        self.loops += usize::from(from == to);
        Ok(self.tallies.entry((from, to, scenario)).or_default())
    }

    /// The measured pairs in the order of their labels, so that the order of the rows does not matter.
    fn pairs(&self) -> Vec<[u32; 2]> {
        let mut nodes: Vec<u32> = (0..self.labels.len() as u32).collect();
        nodes.sort_by_cached_key(|&node| label_order(self.labels.get(node)));
        let mut ranks = vec![0; nodes.len()];
        for (rank, &node) in (0u32..).zip(&nodes) {
            ranks[node as usize] = rank;
        }
        let ranked = |&(from, to, _): &Key| {
            let [a, b] = [from, to].map(|node| ranks[node as usize]);
            (a != b).then_some([a.min(b), a.max(b)])
        };
        let mut pairs: Vec<_> = self.tallies.keys().filter_map(ranked).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs
            .into_iter()
            .map(|pair| pair.map(|rank| nodes[rank as usize]))
            .collect()
    }

    /// Combines the directions into costs. `absent` may stand in for a direction that has no tally.
    fn into_network(
        self,
        rule: Rule,
        absent: impl Fn(Key) -> Option<Tally>,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Network, ReadError> {
        let names: Vec<_> = self.scenarios.iter().collect();
        let chosen = options.chosen_or_all(&names)?;
        if self.tallies.is_empty() {
            return Err(ReadError::new("there are no measurements"));
        }
        let policy = Policy {
            missing: options.missing.unwrap_or(rule.default_for_missing()),
            dead_cost: rule.dead_cost(),
            max_cost: options.max_cost,
            is_measured: true,
        };
        let mut assembler = Assembler::new(
            chosen.iter().map(|&at| names[at].clone()).collect(),
            policy,
            options,
        )?;
        let one_way = options.one_way.unwrap_or_default();
        let mut one_way_count = 0;
        let (mut costs, mut tallies, mut cells) = (Vec::new(), Vec::new(), Vec::new());
        for [a, b] in self.pairs() {
            let labels = [a, b].map(|node| self.labels.get(node));
            let measured = |key| {
                self.tallies
                    .get(&key)
                    .copied()
                    .filter(Tally::is_measured)
                    .or_else(|| absent(key))
            };
            costs.clear();
            tallies.clear();
            for scenario in chosen.iter().map(|&at| at as u32) {
                let measured = [(a, b, scenario), (b, a, scenario)].map(measured);
                let (used, otherwise) = match measured {
                    [Some(there), Some(back)] => (Some([there, back]), None),
                    [Some(only), None] | [None, Some(only)] => {
                        one_way_count += 1;
                        match one_way {
                            OneWay::Mirror => (Some([only; 2]), None),
                            OneWay::Dead => (None, rule.dead),
                            OneWay::Missing => (None, None),
                        }
                    }
                    [None, None] => (None, None),
                };
                let cost = used.map(|[there, back]| rule.cost(there, back));
                costs.push(cost.transpose()?.or(otherwise));
                tallies.push((measured, used));
            }
            let link = assembler.network().link_count();
            assembler.link(labels, &costs, |at| {
                format!(
                    "the link from {} to {} was not measured in {}",
                    quote(labels[0]),
                    quote(labels[1]),
                    quote(names[chosen[at]])
                )
            })?;
            if rule.from_ratios && link < assembler.network().link_count() {
                let costs = assembler.network().costs(link as u32);
                let cell = |(&(measured, used), cost)| rule.delivery(measured, used, cost);
                cells.extend(tallies.iter().zip(costs).map(cell));
            }
        }
        notes.push(rule.to_string());
        if one_way_count > 0 {
            let assumed = match one_way {
                OneWay::Mirror => "took the other to be the same",
                OneWay::Dead => "took the link for dead there",
                OneWay::Missing => "took the link for unmeasured there",
            };
            notes.push(format!(
                "only one direction was measured for {}; {assumed} (--one-way)",
                count(one_way_count, "cost")
            ));
        }
        let mut network = self.finish(assembler, notes)?;
        self.details.apply(&mut network);
        network.delivery = rule.from_ratios.then(|| Delivery {
            scenarios: chosen.len(),
            tries: options.tries.unwrap_or(Delivery::DEFAULT_TRIES),
            are_channels: self.are_channels,
            cells,
        });
        Ok(network)
    }

    fn finish(
        &self,
        mut assembler: Assembler,
        notes: &mut Vec<String>,
    ) -> Result<Network, ReadError> {
        let unlinked: Vec<_> = self
            .labels
            .iter()
            .filter(|label| !assembler.excludes(label) && assembler.network().node(label).is_none())
            .collect();
        for &label in &unlinked {
            let known = self
                .labels
                .find(label)
                .and_then(|node| self.drop_causes.get(&node));
            let cause = known.copied().unwrap_or(DropCause::NoUsableLink);
            assembler.provenance.drop_node(label, cause)?;
        }
        let mut gateways = self.gateways.clone();
        gateways.sort_unstable();
        gateways.dedup();
        for label in gateways.into_iter().map(|node| self.labels.get(node)) {
            match assembler.network().node(label) {
                Some(_) => assembler.gateway(label)?,
                None => assembler.provenance.dropped_gateways.push(label.to_owned()),
            }
        }
        let network = assembler.finish(notes)?;
        if self.loops > 0 {
            notes.push(format!(
                "ignored {} from a node to itself",
                count(self.loops, "measurement")
            ));
        }
        if !unlinked.is_empty() {
            notes.push(format!(
                "left out {} without a usable link: {}",
                count(unlinked.len(), "node"),
                list(unlinked)
            ));
        }
        if !network.gateways().is_empty() {
            notes.push(format!(
                "marked as gateways: {}",
                list(network.gateways().iter().map(|&node| network.label(node)))
            ));
        }
        Ok(network)
    }

    /// The rule for these measurements. `broken` is the cost that the format writes for a dead link.
    fn rule(
        &self,
        scale: &Scale<'_>,
        broken: Option<Decimal>,
        options: &ReadOptions,
    ) -> Result<Rule, ReadError> {
        let highest = self
            .tallies
            .values()
            .filter_map(Tally::highest)
            .max()
            .unwrap_or_default();
        Rule::new(scale.gives_ratios(), highest, broken, options)
    }
}
