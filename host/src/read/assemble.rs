//! The last step of every reader: leaves out what the options say, fills missing costs, and keeps count.

use std::borrow::Cow;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::factors::Factors;
use super::{Missing, ReadOptions, find_scenario};
use crate::diagnostic::words::{counted, quote, quote_all};
use crate::diagnostic::{message, option};
use crate::network::{DropCause, Labels, Provenance};
use crate::{Cause, Decimal, Error, Message, Network, NetworkBuilder, Result};

/// What happens to missing and high costs, once a format has put in its defaults.
#[derive(Clone, Copy)]
pub(super) struct Policy {
    pub(super) missing: Missing,
    pub(super) dead_cost: Option<Decimal>,
    pub(super) max_cost: Option<Decimal>,
    /// Measurements drop the links that never work, and with them the nodes that have no other.
    pub(super) is_measured: bool,
    /// The links are those of an earlier network, so one that does not work counts as dead.
    pub(super) keeps_every_link: bool,
}

impl Policy {
    /// For files that state their costs.
    pub(super) fn stated(options: &ReadOptions) -> Self {
        Self {
            missing: options.missing.unwrap_or(Missing::Error),
            dead_cost: options.dead_cost,
            max_cost: options.max_cost,
            is_measured: false,
            keeps_every_link: false,
        }
    }
}

#[derive(Default)]
struct Counts {
    loops: usize,
    excluded: usize,
    incomplete: usize,
    filled: usize,
    costly: usize,
    rounded: usize,
    /// Arcs that repeat the link of their opposite.
    opposite: usize,
}

/// Builds a network from the links that a reader finds.
pub(super) struct Assembler {
    builder: NetworkBuilder,
    policy: Policy,
    are_gains: bool,
    ignores_absent: bool,
    factors: Option<Factors>,
    /// By scenario and as scaled, or none at all.
    dead_costs: Vec<Decimal>,
    /// The columns of budgets, whose units are their own: no rule on dear or dead links applies.
    aside: Vec<usize>,
    /// A link's costs as scaled.
    given: Vec<Option<Decimal>>,
    excluded: Labels,
    was_seen: Vec<bool>,
    counts: Counts,
    costs: Vec<Decimal>,
    /// The link of each arc whose opposite has not come yet.
    lone_arcs: HashMap<[u32; 2], u32>,
    pub(super) provenance: Provenance,
}

impl Assembler {
    pub(super) fn new(
        scenarios: Vec<String>,
        policy: Policy,
        options: &ReadOptions,
    ) -> Result<Self> {
        let factors = Factors::new(&scenarios, options)?;
        let mut dead_costs = policy
            .dead_cost
            .map_or(Vec::new(), |cost| vec![cost; scenarios.len()]);
        if dead_costs.is_empty() && policy.missing == Missing::Dead {
            return Err(Error::options(
                "`missing=dead` needs `dead-cost` for this file",
            ));
        }
        if let Some(factors) = &factors {
            if policy.is_measured || !dead_costs.is_empty() {
                factors.check_positive()?;
            }
            // Measured costs end at the dead one, which must stay their end.
            for (scenario, cost) in dead_costs
                .iter_mut()
                .enumerate()
                .filter(|_| policy.is_measured)
            {
                *cost = factors.apply(scenario, *cost)?;
            }
        }
        let aside = (options.aside.iter())
            .map(|name| find_scenario(&scenarios, name, "`budget`"))
            .collect::<Result<_>>()?;
        let mut builder = Network::builder(scenarios)?;
        builder.dead_costs(dead_costs.clone());
        if let Some(direction) = options.direction {
            builder.directed(direction);
        }
        let (mut excluded, mut provenance) = (Labels::default(), Provenance::default());
        provenance.is_scaled = !options.factors.is_empty();
        for label in &options.excluded {
            excluded.add(label)?;
            provenance.drop_node(label, DropCause::Excluded)?;
        }
        let was_seen = vec![false; excluded.len()];
        Ok(Self {
            builder,
            policy,
            are_gains: options.are_gains(),
            ignores_absent: options.ignores_absent,
            factors,
            dead_costs,
            aside,
            given: Vec::new(),
            excluded,
            was_seen,
            counts: Counts::default(),
            costs: Vec::new(),
            lone_arcs: HashMap::default(),
            provenance,
        })
    }

    pub(super) fn network(&self) -> &Network {
        self.builder.network()
    }

    pub(super) fn excludes(&mut self, label: &str) -> bool {
        let found = if self.was_seen.is_empty() {
            None
        } else {
            self.excluded.find(label)
        };
        found
            .inspect(|&at| self.was_seen[at as usize] = true)
            .is_some()
    }

    /// Adds a node that the tree must reach, with or without links.
    pub(super) fn node(&mut self, label: &str) -> Result<()> {
        if !self.excludes(label) {
            self.builder.node(label)?;
        }
        Ok(())
    }

    pub(super) fn gateway(&mut self, label: &str) -> Result<()> {
        self.builder.gateway(label)?;
        Ok(())
    }

    /// Adds a link. `place` names the cell of a scenario, should its cost be missing.
    pub(super) fn link(
        &mut self,
        labels: [&str; 2],
        costs: &[Option<Decimal>],
        place: impl Fn(usize) -> String,
    ) -> Result<()> {
        if labels.map(|label| self.excludes(label)).contains(&true) {
            self.counts.excluded += 1;
        } else if labels[0] == labels[1] {
            self.counts.loops += 1;
        } else if self.complete(costs, place)? {
            let ends = [self.builder.node(labels[0])?, self.builder.node(labels[1])?];
            self.counts.rounded += self.costs.iter().filter(|cost| cost.is_rounded()).count();
            return Ok(self.builder.push(ends, &self.costs)?);
        }
        match self.policy.is_measured {
            true => Ok(()),
            false => self.skip(labels),
        }
    }

    /// Passes over a row, and keeps its ends.
    pub(super) fn skip(&mut self, labels: [&str; 2]) -> Result<()> {
        self.builder.skip_row();
        labels.into_iter().try_for_each(|label| self.node(label))
    }

    /// Adds an arc as a link, unless it repeats the arc in the other direction.
    pub(super) fn arc(
        &mut self,
        labels: [&str; 2],
        costs: &[Option<Decimal>],
        place: impl Fn(usize) -> String,
    ) -> Result<()> {
        let network = self.builder.network();
        if network.direction().is_some() {
            return self.link(labels, costs, place);
        }
        let back = network.node(labels[1]).zip(network.node(labels[0]));
        if let Some(link) = back.and_then(|back| self.lone_arcs.remove(&<[u32; 2]>::from(back))) {
            self.scale(costs)?;
            let differs =
                |(back, there): (Decimal, &Option<_>)| there.is_some_and(|there| back != there);
            if self.network().costs(link).zip(&self.given).any(differs) {
                let [from, to] = labels.map(quote);
                return Err(differs_from_way_back(&format!(
                    "the arc from {from} to {to}"
                )));
            }
            self.counts.opposite += 1;
            self.builder.skip_row();
            return Ok(());
        }
        let link = self.network().link_count();
        self.link(labels, costs, place)?;
        if let Some(&ends) = self.builder.network().ends().get(link) {
            self.lone_arcs.insert(ends, link as u32);
        }
        Ok(())
    }

    /// Puts a link's costs in `self.given`.
    fn scale(&mut self, costs: &[Option<Decimal>]) -> Result<()> {
        self.given.clear();
        self.given.extend(costs);
        let Some(factors) = &self.factors else {
            return Ok(());
        };
        for (scenario, cost) in self.given.iter_mut().enumerate() {
            *cost = cost.map(|cost| factors.apply(scenario, cost)).transpose()?;
        }
        Ok(())
    }

    /// Puts the link's costs in `self.costs`, and says whether the link is kept.
    fn complete(
        &mut self,
        costs: &[Option<Decimal>],
        place: impl Fn(usize) -> String,
    ) -> Result<bool> {
        self.scale(costs)?;
        let policy = self.policy;
        let is_judged = |scenario: usize| !self.aside.contains(&scenario);
        let known = || {
            (0..costs.len())
                .filter(|&at| is_judged(at))
                .filter_map(|at| self.given[at])
        };
        let dead = |scenario: usize| self.dead_costs.get(scenario).copied();
        let mut worst = None;
        self.costs.clear();
        for (scenario, &given) in self.given.iter().enumerate() {
            let cost = match (given, policy.missing) {
                (Some(_), _) => given,
                (_, Missing::Error) if !policy.keeps_every_link => {
                    return Err(Error::malformed(place(scenario))
                        .advise("`missing=drop`, worst or a number gives a policy"));
                }
                (_, Missing::Dead | Missing::Worst)
                    if !is_judged(scenario) && !policy.is_measured =>
                {
                    return Err(Error::malformed(place(scenario))
                        .advise("a `budget` needs every cost, or `missing=drop` or a number"));
                }
                (_, Missing::Error | Missing::Drop) => None,
                (_, Missing::Dead) => dead(scenario),
                (_, Missing::Worst) if self.are_gains => {
                    *worst.get_or_insert_with(|| known().min())
                }
                (_, Missing::Worst) => *worst.get_or_insert_with(|| known().max()),
                (_, Missing::Cost(cost)) => Some(cost),
            };
            let Some(cost) = cost.or_else(|| dead(scenario).filter(|_| policy.keeps_every_link))
            else {
                self.counts.incomplete += 1;
                return Ok(false);
            };
            self.costs.push(cost);
        }
        let is_usable = |(scenario, &cost): (usize, &Decimal)| {
            is_judged(scenario)
                && policy.max_cost.is_none_or(|max| cost <= max)
                && !(policy.is_measured && dead(scenario).is_some_and(|dead| cost >= dead))
        };
        if !policy.keeps_every_link && !self.costs.iter().enumerate().any(is_usable) {
            self.counts.costly += 1;
            return Ok(false);
        }
        self.counts.filled += costs.iter().filter(|cost| cost.is_none()).count();
        Ok(true)
    }

    pub(super) fn finish(mut self, notes: &mut Vec<Message>) -> Result<Network> {
        let absent: Vec<_> = self.excluded(false).map(str::to_owned).collect();
        if let Some(label) = absent.first() {
            if !self.ignores_absent {
                return Err(Error::new(
                    Cause::NoSuchNode,
                    message!("{}: no node is called {}", option("exclude"), quote(label)),
                ));
            }
            notes.push(message!(
                "ignored {} in {}, which the input lacks",
                quote_all(&absent),
                option("exclude")
            ));
            self.provenance.forget(&absent)?;
        }
        let first_note = notes.len();
        let left_out: Vec<_> = self.excluded(true).collect();
        if !left_out.is_empty() {
            let links = counted(self.counts.excluded, "link");
            notes.push(message!("left out {} with {links}", quote_all(left_out)));
        }
        self.note_counts(notes);
        notes.extend(self.factors.as_ref().map(Factors::note));
        let mut network = self.builder.build();
        network.provenance = self.provenance;
        network.provenance.is_measured = self.policy.is_measured;
        if network.node_count() == 0 {
            let causes: String = notes[first_note..]
                .iter()
                .flat_map(|note| ["; ", note])
                .collect();
            return Err(Error::malformed(message!(
                "there are no usable links{causes}"
            )));
        }
        note_lookalikes(&network, notes);
        Ok(network)
    }

    /// The excluded labels that the file has, or those that it lacks.
    fn excluded(&self, seen: bool) -> impl Iterator<Item = &str> {
        let labels = self.excluded.iter().zip(&self.was_seen);
        labels.filter_map(move |(label, &was_seen)| (was_seen == seen).then_some(label))
    }

    #[rustfmt::skip]
    fn note_counts(&self, notes: &mut Vec<Message>) {
        let filler = match (self.policy.missing, self.policy.dead_cost) {
            (Missing::Cost(cost), _) => message!("to {cost}"),
            (Missing::Dead, Some(cost)) => {
                message!("to the dead cost, {cost} ({})", option("missing"))
            }
            _ => "to the worst of the same link".into(),
        };
        let too_high = (self.policy.max_cost).map_or("dead in every scenario".into(), |max| {
            message!(
                "with no working scenario at a cost of {max} or less ({})",
                option("max-cost")
            )
        });
        let counts = &self.counts;
        let all = [
            (counts.loops, "ignored", "loop", "from a node to itself".into()),
            (counts.incomplete, "dropped", "link", "with a missing cost".into()),
            (counts.costly, "dropped", "link", too_high),
            (counts.filled, "set", "missing cost", filler),
            (counts.opposite, "merged", "arc", "with the opposite one".into()),
            (self.lone_arcs.len(), "took", "one-way arc", "for usable both ways".into()),
            (counts.rounded, "rounded", "cost", "to 18 or 19 digits".into()),
        ];
        let told = all.into_iter().filter(|&(count, ..)| count > 0);
        notes.extend(told.map(|(count, verb, noun, rest)| message!("{verb} {} {}", counted(count, noun), rest)));
    }
}

/// `Barn` beside `barn`, or `7.0` beside `7`, is more often a slip than two nodes.
fn note_lookalikes(network: &Network, notes: &mut Vec<Message>) {
    let mut forms: HashMap<String, &str> = HashMap::default();
    for label in (0..network.node_count() as u32).map(|node| network.label(node)) {
        let form = bare_form(label);
        if form != label
            && let Some(twin) = network
                .node(&form)
                .map(|node| network.label(node))
                .filter(|&twin| twin != label)
                .or_else(|| forms.insert(form.into_owned(), label))
        {
            return notes.push(message!(
                "{} and {} are different nodes",
                quote(label),
                quote(twin)
            ));
        }
    }
}

/// A name without the differences that typing and spreadsheets bring in.
pub(super) fn bare_form(name: &str) -> Cow<'_, str> {
    let name = name.trim();
    let name = name
        .strip_suffix(".0")
        .or(name.strip_suffix('.'))
        .unwrap_or(name);
    if name
        .bytes()
        .all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase())
    {
        return name.into();
    }
    name.nfkc().flat_map(char::to_lowercase).collect()
}

pub(super) fn differs_from_way_back(what: &str) -> Error {
    Error::ambiguous(format!("{what} differs from the way back"))
        .advise("`directions=mean`, worst or best makes them one, and `directed` keeps both")
}
