//! Budgets' columns beside link qualities, such as a price. Measured links are merged and sorted,
//! so these are kept by their ends and joined to the finished network.

use foldhash::HashMap;

use super::quality::Meaning;
use super::{ReadOptions, find_scenario};
use crate::diagnostic::words::quote;
use crate::diagnostic::{message, option};
use crate::{Decimal, Error, Network, Result};

pub(super) struct Beside {
    /// Each one's place in the table, and its name.
    pub(super) columns: Vec<(usize, String)>,
    is_directed: bool,
    /// `None` where two rows of a link disagree.
    costs: HashMap<[String; 2], Vec<Option<Decimal>>>,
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
            costs: HashMap::default(),
        }
    }

    fn key(&self, mut labels: [&str; 2]) -> [String; 2] {
        if !self.is_directed {
            labels.sort_unstable();
        }
        labels.map(str::to_owned)
    }

    pub(super) fn add(&mut self, labels: [&str; 2], costs: Vec<Option<Decimal>>) {
        let known = self
            .costs
            .entry(self.key(labels))
            .or_insert_with(|| costs.clone());
        (known.iter_mut().zip(costs))
            .for_each(|(known, cost)| *known = known.filter(|_| *known == cost));
    }

    pub(super) fn join(self, network: &mut Network) -> Result<()> {
        for (at, (_, name)) in self.columns.iter().enumerate() {
            let cost = |&ends: &[u32; 2]| {
                let labels = ends.map(|end| network.label(end));
                (self.costs.get(&self.key(labels)).and_then(|costs| costs[at])).ok_or_else(|| {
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
