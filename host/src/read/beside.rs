//! Budgets' columns beside link qualities, such as a price. Measured links are merged and sorted,
//! so these are kept by their ends and joined to the finished network.

use foldhash::HashMap;

use super::quality::Meaning;
use super::{ReadOptions, find_scenario};
use crate::diagnostic::words::quote;
use crate::diagnostic::{message, option};
use crate::network::Labels;
use crate::{Decimal, Error, Network, Result};

pub(super) struct Beside {
    /// Each one's place in the table, and its name.
    pub(super) columns: Vec<(usize, String)>,
    is_directed: bool,
    labels: Labels,
    /// `None` where two rows of a link disagree.
    costs: HashMap<[u32; 2], Vec<Option<Decimal>>>,
}

impl Beside {
    /// Takes such columns out of those to be read, and out of the options, if the others are qualities
    /// that become costs.
    pub(super) fn take(
        columns: &mut Vec<usize>,
        names: &[String],
        options: &mut ReadOptions,
    ) -> Self {
        let is_quality = |&column: &usize| Meaning::quality_of(&names[column]).is_some();
        let are_converted = !options.are_gains()
            && options.measure != Some(super::Measure::Cost)
            && columns.iter().any(is_quality);
        let mut taken = Vec::new();
        for name in options.aside.clone().iter().filter(|_| are_converted) {
            if let Some(column) = find_scenario(names, name, "")
                .ok()
                .filter(|it| !is_quality(it))
            {
                columns.retain(|&other| other != column);
                options.aside.retain(|other| other != name);
                options.scenarios.retain(|other| other != name);
                taken.push((column, names[column].clone()));
            }
        }
        Self {
            columns: taken,
            is_directed: options.direction.is_some(),
            labels: Labels::default(),
            costs: HashMap::default(),
        }
    }

    fn key(&self, mut ends: [u32; 2]) -> [u32; 2] {
        if !self.is_directed {
            ends.sort_unstable();
        }
        ends
    }

    pub(super) fn add(&mut self, labels: [&str; 2], costs: Vec<Option<Decimal>>) -> Result<()> {
        let ends = [self.labels.add(labels[0])?, self.labels.add(labels[1])?];
        let known = self
            .costs
            .entry(self.key(ends))
            .or_insert_with(|| costs.clone());
        (known.iter_mut().zip(costs))
            .for_each(|(known, cost)| *known = known.filter(|_| *known == cost));
        Ok(())
    }

    fn costs_of(&self, labels: [&str; 2]) -> Option<&Vec<Option<Decimal>>> {
        let ends = [self.labels.find(labels[0])?, self.labels.find(labels[1])?];
        self.costs.get(&self.key(ends))
    }

    pub(super) fn join(self, network: &mut Network) -> Result<()> {
        for (at, (_, name)) in self.columns.iter().enumerate() {
            let cost = |&ends: &[u32; 2]| {
                let labels = ends.map(|end| network.label(end));
                (self.costs_of(labels).and_then(|costs| costs[at])).ok_or_else(|| {
                    let [one, other] = labels.map(quote);
                    Error::malformed(message!(
                        "{} needs one {} for the link from {one} to {other}, the same in all its rows",
                        option("budget"),
                        quote(name)
                    ))
                })
            };
            let costs = network.ends().iter().map(cost).collect::<Result<_>>()?;
            network.add_aside(name, costs);
        }
        Ok(())
    }
}
