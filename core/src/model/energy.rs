//! The nodes' energies, which take the place of the scenarios' totals.

use crate::sort::sort_integers;

/// How much each rank counts, from the busiest of `n` ranked nodes to the least busy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum EnergyWeights {
    /// `n + 1` for the busiest node and 1 for the others: half the worst and half the mean.
    #[default]
    Centdian,
    /// 1 for each of this many busiest nodes.
    Worst(u32),
    /// 1 for each node.
    Mean,
    /// `n`, `n - 1`, and so on to 1.
    Decreasing,
}

impl EnergyWeights {
    /// The sum of the weights. A value, divided by this, is a weighted mean of the energies.
    pub fn sum(self, ranked: usize) -> u64 {
        let ranked = ranked as u64;
        match self {
            Self::Centdian => 2 * ranked,
            Self::Worst(worst) => ranked.min(worst.into()),
            Self::Mean => ranked,
            Self::Decreasing => ranked * (ranked + 1) / 2,
        }
    }

    /// The value of `energies`, of which all but `ranked` are zero. It may sort them.
    pub(crate) fn value(self, energies: &mut [i64], ranked: usize) -> i64 {
        let (mut weight, fall, count) = match self {
            Self::Worst(worst) if worst != 1 => (1, 0, worst as usize),
            Self::Decreasing => (ranked as i64, 1, ranked),
            _ => {
                let [of_busiest, of_sum, _] = self.tangent(ranked).map(|by| by as i64);
                let add = |(most, sum): (i64, i64), &one: &i64| (most.max(one), sum + one);
                let (busiest, sum) = energies.iter().fold((0, 0), add);
                return of_busiest * busiest + of_sum * sum;
            }
        };
        sort_integers(energies);
        let mut value = 0;
        for energy in energies.iter().rev().take(count) {
            value += weight * energy;
            weight -= fall;
        }
        value
    }

    /// Factors `[a, b, c]` such that no value is under `(a * busiest + b * sum) / c`.
    ///
    /// With weights that never rise, the other nodes count least if they share the rest of the sum
    /// evenly. The bound is the value itself where they all have one weight.
    pub(crate) fn tangent(self, ranked: usize) -> [usize; 3] {
        match self {
            Self::Centdian => [ranked, 1, 1],
            Self::Worst(1) => [1, 0, 1],
            Self::Worst(worst) if ranked > worst as usize => {
                [ranked - worst as usize, worst as usize - 1, ranked - 1]
            }
            Self::Worst(_) | Self::Mean => [0, 1, 1],
            Self::Decreasing => [ranked, ranked, 2],
        }
    }
}

/// What the energy objective needs beside the graph and the traffic.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Energy<'a> {
    pub(crate) weights: EnergyWeights,
    pub(crate) receive_cost: i64,
    /// By node, or empty.
    pub(crate) mains: &'a [bool],
}

impl Energy<'_> {
    /// Whether a node that is no root is ranked.
    #[inline]
    pub(crate) fn ranks(&self, node: usize) -> bool {
        self.mains.get(node) != Some(&true)
    }
}
