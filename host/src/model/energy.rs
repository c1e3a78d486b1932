//! The nodes' energies: what each sends, times the mean cost of its link, and what it receives.

use super::Model;
use super::rules::Rules;
use super::scale::Costs;
use super::stretch::link_length;
use crate::graph::RootedTree;
use crate::{Decimal, Figure};

/// The costs of the core's one scenario. A mean times the number of scenarios is a whole number.
pub(super) struct Summed {
    pub(super) links: Vec<i64>,
    pub(super) receive_cost: i64,
}

impl Summed {
    pub(super) fn new(rules: &Rules<'_>, costs: &Costs<'_>, receive_cost: Decimal) -> Self {
        let (links, scenarios) = (rules.network.link_count(), rules.network.scenarios().len());
        Self {
            links: (0..links as u32)
                .map(|link| costs.sum(link) as i64)
                .collect(),
            receive_cost: Figure::from(receive_cost).whole_times(&costs.unit) * scenarios as i64,
        }
    }
}

impl Model<'_> {
    /// By node. A root has no link, and pays only for receiving.
    pub(crate) fn energies(&self, shape: &RootedTree) -> Vec<Figure> {
        let scenarios = Figure::whole(self.network.scenarios().len() as u32);
        self.energies_at(shape, |link| &link_length(self.network, link) / &scenarios)
    }

    /// The same for other costs than the means.
    pub(crate) fn energies_at(
        &self,
        shape: &RootedTree,
        cost: impl Fn(u32) -> Figure,
    ) -> Vec<Figure> {
        let (rules, loads) = (&self.rules, self.rules.loads(shape));
        let receive_cost = Figure::from(self.receive_cost);
        let mut energies: Vec<_> = loads.iter().map(|load| load * &receive_cost).collect();
        for (node, hop) in shape.top_down() {
            energies[node] += &(&(&loads[node] + &rules.traffic[node]) * &cost(hop.link));
        }
        energies
    }

    /// What the criterion makes of the ranked nodes' energies.
    pub(crate) fn value_of_energies(&self, energies: &[Figure]) -> Figure {
        let ranked = self
            .rules
            .ranked()
            .map(|node| energies[node as usize].clone());
        self.criterion.value(&ranked.collect::<Vec<_>>())
    }

    /// The ranked node with the most energy, and that. Of several it is the first.
    pub(crate) fn busiest(&self, energies: &[Figure]) -> Option<(u32, Figure)> {
        let node = self
            .rules
            .ranked()
            .rev()
            .max_by_key(|&node| &energies[node as usize])?;
        Some((node, energies[node as usize].clone()))
    }
}
