//! A quick bound on the nodes' energies, from shortest paths and from what each node must send.

use super::RootedDomain;
use crate::meter::{Meter, Pass};
use crate::trace::Reason;

/// What the last relaxation has shown of the domain's trees.
#[derive(Clone, Copy, Default)]
pub(super) struct LeastEnergy {
    pub(super) busiest: i64,
    pub(super) sum: i64,
    value: i64,
    pub(super) ranked: usize,
}

impl RootedDomain<'_> {
    /// Makes `cheapest` the tree with the least sum of energies, and gives a bound on any tree's
    /// value, if the open arcs reach every node.
    pub(super) fn bound_energy(&mut self, meter: &mut Meter<'_>) -> Pass<Option<i128>> {
        meter.charge(300 * self.digraph.links + 600 * self.digraph.nodes);
        meter.stats.trees += 1;
        if !self.propagation().find_least_loads() {
            return Ok(None);
        }
        let (digraph, choices) = (&self.digraph, &self.choices);
        let (problem, mut least) = (&digraph.problem, LeastEnergy::default());
        for (link, price) in self.prices.iter_mut().enumerate() {
            *price = problem.graph.cost(link, 0) + problem.energy.receive_cost;
        }
        // A node pays that price for all that it sends, but does not receive its own traffic.
        let key = |arc: usize, before: i64| match problem.energy.ranks(digraph.head(arc)) {
            _ if !choices.is_open(arc) => None,
            true => Some(before + self.prices[arc / 2]),
            false => Some(before),
        };
        (self.cheapest).grow(digraph, &mut self.heap, 0, key, meter)?;
        self.scratch.energies.fill(0);
        for node in digraph.non_roots() {
            least.sum += digraph.traffic(node) * self.heap.keys[node];
            if problem.energy.ranks(node) {
                let mut energy = i64::MAX;
                for arc in digraph
                    .arcs_from(node)
                    .filter(|&arc| choices.is_open(arc ^ 1))
                {
                    energy = energy.min(problem.energy_of(node, arc / 2, self.scratch.load[node]));
                }
                self.scratch.energies[node] = energy;
                least.sum -= digraph.traffic(node) * problem.energy.receive_cost;
                (least.busiest, least.ranked) = (least.busiest.max(energy), least.ranked + 1);
            }
        }
        // No weight is negative, so the least energies give a bound too.
        let of_each = (problem.energy.weights).value(self.scratch.energies, least.ranked);
        self.least_energy = least;
        self.least_energy.value = of_each.max(self.value_at(least.busiest));
        Ok(Some(self.least_energy.value.into()))
    }

    /// A bound for the trees in which some node has this energy or more.
    fn value_at(&self, energy: i64) -> i64 {
        let LeastEnergy { sum, ranked, .. } = self.least_energy;
        let [of_busiest, of_sum, divisor] = self.digraph.problem.energy.weights.tangent(ranked);
        energy.max((of_busiest / divisor) as i64 * energy + (of_sum / divisor) as i64 * sum)
    }

    /// Drops the arcs over which a node's least load alone takes the bound up by more than `slack`.
    pub(super) fn drop_draining_arcs(&mut self, slack: i128, meter: &Meter<'_>) -> Pass {
        // Other steps may have used the scratch since the relaxation.
        self.propagation().find_least_loads();
        let (digraph, cutoff) = (&self.digraph, slack + i128::from(self.least_energy.value));
        for arc in 0..2 * digraph.links {
            meter.poll(arc)?;
            let node = digraph.head(arc);
            // Branching needs the cheapest tree to stay in the domain.
            if self.choices.is_open(arc) && self.cheapest.up[node] as usize != arc {
                let energy = (digraph.problem).energy_of(node, arc / 2, self.scratch.load[node]);
                if i128::from(self.value_at(energy)) > cutoff {
                    (self.choices).drop_arc(arc, meter.because(Reason::ReducedCost));
                }
            }
        }
        Ok(())
    }
}
