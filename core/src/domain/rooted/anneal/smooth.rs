//! A smooth stand-in for the value of the nodes' energies.
//!
//! Few exchanges change the busiest node's energy, so the value itself gives local search no slope.
//! A norm of the energies also rewards relieving the next busiest, and the higher its power, the
//! nearer it is to their greatest.

use crate::EnergyWeights;
use crate::digraph::{Digraph, Exchange, RootedTree};
use crate::target::{Real, real};

/// Where only the busiest nodes count, the others are held to short paths by this share.
const LEAST_SHARE_OF_SUM: Real = 0.1;

/// The norm's slope at the present tree. The power is two to the power of `squarings`.
#[derive(Default)]
pub(super) struct Smooth {
    squarings: u32,
    per_busiest: Real,
    of_power: Real,
    of_sum: Real,
}

impl Smooth {
    /// For a tree whose energies have been weighed. `sharpness` is from 0 to 4.
    pub(super) fn at(digraph: &Digraph<'_>, tree: &RootedTree<'_>, sharpness: u32) -> Self {
        let nodes = digraph.nodes as Real;
        let (squarings, of_norm, of_sum) = match digraph.problem.energy.weights {
            EnergyWeights::Centdian => (1 + sharpness, nodes, 1.0),
            EnergyWeights::Worst(worst) => (
                (1 + sharpness).saturating_sub(worst.ilog2()).max(1),
                (worst as Real).min(nodes),
                LEAST_SHARE_OF_SUM * worst as Real / nodes,
            ),
            EnergyWeights::Mean => (0, 0.0, 1.0),
            EnergyWeights::Decreasing => (1, nodes * nodes / 8.0, nodes / 4.0),
        };
        let busiest = real(tree.energies.iter().fold(1, |most, &one| most.max(one)));
        let mut smooth = Self {
            squarings,
            per_busiest: 1.0 / busiest,
            of_power: 0.0,
            of_sum,
        };
        let powers: Real = tree.energies.iter().map(|&one| smooth.power(one)).sum();
        smooth.of_power = of_norm * busiest / ((1 << squarings) as Real * powers.max(1.0));
        smooth
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn power(&self, energy: i64) -> Real {
        // The floor keeps clear of subnormal numbers, which are slow, and the ceiling of infinity.
        let square = |power: Real, _| (power * power).clamp(1e-15, 1e15);
        (0..self.squarings).fold(real(energy) * self.per_busiest, square)
    }

    /// What an exchange adds to the stand-in.
    pub(super) fn rise(
        &self,
        digraph: &Digraph<'_>,
        tree: &RootedTree<'_>,
        exchange: Exchange,
    ) -> Real {
        let (problem, mut rise) = (&digraph.problem, 0.0);
        exchange.for_each_load(digraph, tree, |node, arc, sent| {
            let before = problem.energy_of(node, tree.up[node] as usize / 2, tree.load[node]);
            let after = problem.energy_of(node, arc / 2, sent);
            rise += self.of_sum * real(after - before)
                + self.of_power * (self.power(after) - self.power(before));
        });
        rise
    }
}
