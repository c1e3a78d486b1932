//! Makes links and their costs from what was measured in each direction.

use foldhash::HashSet;

use super::cost::Rule;
use super::tally::Tally;
use super::{Key, Measurements, label_order};
use crate::diagnostic::words::{counted, quote, quote_all};
use crate::diagnostic::{message, option};
use crate::network::DropCause;
use crate::read::assemble::{Assembler, Policy};
use crate::read::options::find_scenario;
use crate::read::quality::Meaning;
use crate::read::{Cost, OneWay, ReadOptions};
use crate::{Delivery, Error, Message, Network, Result};

impl Measurements {
    /// The measured pairs in the order of their labels, so that the order of the rows does not matter.
    fn pairs(&self, options: &ReadOptions) -> Vec<[u32; 2]> {
        let mut nodes: Vec<u32> = (0..self.labels.len() as u32).collect();
        nodes.sort_by_cached_key(|&node| label_order(self.labels.get(node)));
        let mut ranks = vec![0; nodes.len()];
        for (rank, &node) in (0u32..).zip(&nodes) {
            ranks[node as usize] = rank;
        }
        let mut pairs = Vec::new();
        for &(from, to, _) in self.tallies.keys().filter(|(from, to, _)| from != to) {
            let [a, b] = [from, to].map(|node| ranks[node as usize]);
            match (options.direction, options.one_way) {
                (None, _) => pairs.push([a.min(b), a.max(b)]),
                (_, Some(OneWay::Mirror)) => pairs.extend([[a, b], [b, a]]),
                _ => pairs.push([a, b]),
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        (pairs.into_iter())
            .map(|pair| pair.map(|rank| nodes[rank as usize]))
            .collect()
    }

    /// The links that are heard one way, though the one node sends and the other logs what it hears,
    /// if most are heard both ways. Silence then says that the way back fails.
    fn one_way_links(&self) -> HashSet<[u32; 2]> {
        let measured = self
            .tallies
            .iter()
            .filter(|((from, to, _), tally)| from != to && tally.is_measured());
        let heard: HashSet<_> = measured.map(|(&(from, to, _), _)| [from, to]).collect();
        let [senders, receivers] =
            [0, 1].map(|end| heard.iter().map(|ends| ends[end]).collect::<HashSet<_>>());
        let one_way: Vec<_> = heard
            .iter()
            .filter(|&&[from, to]| !heard.contains(&[to, from]))
            .collect();
        let is_rare = 3 * one_way.len() < heard.len();
        let is_telling = |&&[from, to]: &&[u32; 2]| {
            is_rare && senders.contains(&to) && receivers.contains(&from)
        };
        one_way
            .into_iter()
            .filter(is_telling)
            .flat_map(|&[from, to]| [[from, to], [to, from]])
            .collect()
    }

    /// The links of an earlier network of the same nodes.
    fn pairs_of(&self, network: &Network) -> Vec<[u32; 2]> {
        let find = |node| self.labels.find(network.label(node));
        (network.ends().iter())
            .filter_map(|&[a, b]| Some([find(a)?, find(b)?]))
            .collect()
    }

    /// The names that `scenarios` chooses among.
    fn choices(&self) -> Vec<&String> {
        match self.periods.is_empty() {
            true => self.scenarios.iter().collect(),
            false => self.periods.iter().collect(),
        }
    }

    /// The network's scenarios, each with the measured ones that are pooled into it.
    fn pools(&self, options: &ReadOptions) -> Result<(Vec<String>, Vec<Vec<u32>>)> {
        let all = self.choices();
        let chosen = options.chosen_or_all(&all)?.into_iter().map(|at| at as u32);
        if options.hopping && self.periods.is_empty() {
            return Ok((vec!["all".to_owned()], vec![chosen.collect()]));
        }
        let channels = (self.scenarios.len() / all.len().max(1)) as u32;
        let pool = |at: u32| {
            (
                all[at as usize].clone(),
                (at * channels..(at + 1) * channels).collect(),
            )
        };
        Ok(chosen.map(pool).unzip())
    }

    /// The options for measuring an earlier network again. Its scenarios come first, and one that is
    /// not measured now is left out.
    fn options_like(&self, network: &Network, options: &ReadOptions) -> Result<ReadOptions> {
        let (earlier, names) = (network.scenarios(), self.choices());
        if options.hopping && self.periods.is_empty() {
            let mut options = options.clone();
            (options.scenarios).retain(|name| find_scenario(&names, name, "").is_ok());
            return Ok(options);
        }
        let again = earlier.iter().filter(|name| names.contains(name));
        let new = (names.iter().copied())
            .filter(|name| options.scenarios.is_empty() && !earlier.contains(name));
        let mut options = options.clone().scenarios(again.chain(new));
        let names = &options.scenarios;
        if names.is_empty() {
            return Err(Error::options("none of `scenarios` was measured"));
        }
        (options.factors).retain(|(name, _)| find_scenario(names, name, "").is_ok());
        Ok(options)
    }

    /// Combines the directions into costs. `absent` may stand in for a direction that has no tally.
    /// With a network to be `like`, the links are exactly its own.
    pub(super) fn into_network(
        self,
        rule: Rule,
        absent: impl Fn(Key) -> Option<Tally>,
        like: Option<&Network>,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Network> {
        let own_options = like
            .map(|like| self.options_like(like, options))
            .transpose()?;
        let options = own_options.as_ref().unwrap_or(options);
        let (names, pools) = self.pools(options)?;
        if self.tallies.is_empty() {
            return Err(Error::malformed("there are no measurements"));
        }
        let policy = Policy {
            missing: options.missing.unwrap_or(rule.default_for_missing()),
            dead_cost: rule.dead_cost(),
            max_cost: options.max_cost,
            is_measured: true,
            keeps_every_link: like.is_some(),
        };
        let mut assembler = Assembler::new(names.clone(), policy, options)?;
        let is_directed = options.direction.is_some();
        let one_way = options.one_way.unwrap_or(if is_directed {
            OneWay::Missing
        } else {
            OneWay::Mirror
        });
        let measured = |key| {
            let tally = self.tallies.get(&key).copied();
            tally.filter(Tally::is_measured).or_else(|| absent(key))
        };
        let last_resort = rule
            .last_resort()
            .filter(|_| self.logs_all && options.one_way.is_none());
        let failing = last_resort
            .map(|_| self.one_way_links())
            .unwrap_or_default();
        let mut one_way_count = 0;
        let (mut costs, mut tallies, mut cells) = (Vec::new(), Vec::new(), Vec::new());
        let mut channels = Vec::new();
        for [a, b] in like.map_or_else(|| self.pairs(options), |like| self.pairs_of(like)) {
            let labels = [a, b].map(|node| self.labels.get(node));
            costs.clear();
            tallies.clear();
            for pool in &pools {
                let (mut heard, mut fails_back) = ([None; 2], false);
                channels.clear();
                for &scenario in pool {
                    heard = [(a, b, scenario), (b, a, scenario)].map(measured);
                    let is_one_way = heard[0].is_some() != heard[1].is_some();
                    fails_back |= is_one_way && failing.contains(&[a, b]);
                    one_way_count += usize::from(is_one_way && !fails_back);
                    channels.extend(match (heard, one_way) {
                        ([Some(own), _], _) if is_directed => Some(Some([own; 2])),
                        ([Some(there), Some(back)], _) => Some(Some([there, back])),
                        ([None, None], _) | (_, OneWay::Missing) => None,
                        ([Some(only), _] | [_, Some(only)], OneWay::Mirror) => {
                            Some(Some([only; 2]))
                        }
                        (_, OneWay::Dead) => Some(None),
                    });
                }
                let (used, otherwise) = match channels[..] {
                    [] => (None, None),
                    _ if channels.iter().all(Option::is_none) => (None, rule.dead),
                    [only] => (only, None),
                    _ => (Some(rule.pooled(&channels)?), None),
                };
                let measured = match pool[..] {
                    [_] => heard,
                    _ => [[a, b], [b, a]].map(|[from, to]| {
                        Tally::mean_ratio(pool.iter().filter_map(|&at| measured((from, to, at))))
                    }),
                };
                let cost = used.map(|[there, back]| rule.cost(there, back));
                costs.push(
                    cost.transpose()?
                        .or(otherwise)
                        .max(last_resort.filter(|_| fails_back)),
                );
                tallies.push((measured, used.filter(|_| !fails_back)));
            }
            // An arc that was never measured does not exist, whatever fills the gaps of others.
            if is_directed && like.is_none() && costs.iter().all(Option::is_none) {
                continue;
            }
            let link = assembler.network().link_count() as u32;
            assembler.link(labels, &costs, |at| {
                let [from, to, name] = [labels[0], labels[1], &names[at]].map(quote);
                format!("the link from {from} to {to} was not measured in {name}")
            })?;
            let network = assembler.network();
            if rule.from_ratios && (link as usize) < network.link_count() {
                cells.extend(tallies.iter().enumerate().map(|(at, &(measured, used))| {
                    let live_cost = (!network.is_dead(link, at)).then(|| network.cost(link, at));
                    rule.delivery(measured, used, live_cost)
                }));
            }
        }
        notes.push(rule.note());
        if let Some(channels) = pools.first().filter(|_| options.hopping) {
            let channels = counted(channels.len(), "channel");
            notes.push(message!(
                "a link delivers its mean over {channels}, as far as they were measured ({})",
                option("hopping")
            ));
        }
        if let Some(cost) = last_resort.filter(|_| !failing.is_empty()) {
            let links = counted(failing.len() / 2, "link");
            notes.push(message!("made a last resort, at a cost of {cost}, of {links} heard only one way, since most are heard both ways ({})", option("one-way")));
        }
        if one_way_count > 0 {
            let assumed = match one_way {
                OneWay::Mirror => "took the other to be the same",
                _ if is_directed => "took nothing from it for the other",
                OneWay::Dead => "took the link for dead there",
                OneWay::Missing => "took the link for unmeasured there",
            };
            let costs = counted(one_way_count, "cost");
            notes.push(message!(
                "only one direction was measured for {costs}; {assumed} ({})",
                option("one-way")
            ));
        }
        let mut network = self.finish(assembler, notes)?;
        self.details.apply(&mut network);
        (self.aliases.iter())
            .for_each(|(alias, node)| network.add_alias(alias, self.labels.get(*node)));
        network.provenance.headings = headings(&names, options);
        network.provenance.counts_transmissions =
            rule.counts_transmissions() || (self.is_etx && !rule.from_ratios);
        network.delivery = rule.from_ratios.then_some(Delivery {
            scenarios: names.len(),
            tries: rule.tries,
            are_channels: self.are_channels && !options.hopping,
            cells,
        });
        Ok(network)
    }

    fn finish(&self, mut assembler: Assembler, notes: &mut Vec<Message>) -> Result<Network> {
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
            notes.push(message!(
                "ignored {} from a node to itself",
                counted(self.loops, "measurement")
            ));
        }
        if !unlinked.is_empty() {
            notes.push(message!(
                "left out {} without a usable link: {}",
                counted(unlinked.len(), "node"),
                quote_all(unlinked)
            ));
        }
        if !network.gateways().is_empty() {
            notes.push(message!(
                "marked as gateways: {}",
                quote_all(network.gateways().iter().map(|&node| network.label(node)))
            ));
        }
        Ok(network)
    }
}

/// Losses and scaled costs do not show what they are, so under a name such as `pdr` they would read
/// back as link qualities.
fn headings(names: &[String], options: &ReadOptions) -> Option<Vec<String>> {
    let heading = |name: &String| match Meaning::quality_of(name) {
        Some(_) => format!("{name} cost"),
        None => name.clone(),
    };
    let is_in_doubt = options.cost == Cost::Loss || !options.factors.is_empty();
    (is_in_doubt && !options.are_gains()).then(|| names.iter().map(heading).collect())
}
