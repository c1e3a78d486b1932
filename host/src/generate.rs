//! Random instances that repeat from a seed, on every machine.

use std::iter::repeat_with;

use foldhash::HashSet;

use crate::diagnostic::message;
use crate::{Decimal, Error, Network, NetworkBuilder, NetworkError, Result};

/// Costs lie in `1..=COST_RANGE`, as in the paper.
const COST_RANGE: u64 = 100;
/// The side of the square that holds a geometric instance.
const SIDE: u64 = 1 << 20;
/// The greatest coordinate in a Euclidean instance.
const GRID: u64 = 100;

/// A kind of random instance. All but [`Family::Sparse`] link every pair of nodes.
///
/// ```
/// use owatree::Family;
///
/// let network = Family::Clique.generate(20, 3, 1)?;
/// assert_eq!(network.link_count(), 190);
/// # Ok::<(), owatree::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Independent costs, uniform in 1 to 100: the instances of Galand and Spanjaard.
    Clique,
    /// Each link has a level in 1 to 80, and each of its costs adds 0 to 20.
    Correlated,
    /// Each link's costs, in 1 to 100, sum to about the same, so a gain in one scenario is a loss in another.
    Anticorrelated,
    /// Nodes are points in a square. A cost is the distance, with the side as 1000, times a factor from 0.5 to 1.5.
    Geometric,
    /// Independent costs in 1 to 3, so that many trees tie.
    Ties,
    /// A random spanning tree and then random distinct pairs, with the costs of [`Family::Clique`].
    Sparse {
        /// The number of links, at least one less than the number of nodes.
        links: usize,
    },
    /// The usual instances for a limit on depth. The nodes are points of the grid 0 to 100, and one
    /// more, `0`, is the root at its centre. A cost is the distance, rounded down; with several
    /// scenarios, times a factor from 0.5 to 1.5.
    EuclideanCentre,
    /// The same with the root in a corner, which is harder.
    EuclideanCorner,
}

impl Family {
    /// An instance with the nodes `1..=nodes`, any root `0`, and the scenarios `s1`, `s2` and so on.
    ///
    /// # Errors
    /// If there is no such graph, or it would pass a limit of [`Network`].
    pub fn generate(self, nodes: usize, scenarios: usize, seed: u64) -> Result<Network> {
        if nodes == 0 {
            return Err(Error::input("an instance needs at least one node"));
        }
        let nodes = nodes.saturating_add(self.root().is_some().into());
        let all_pairs = nodes.saturating_mul(nodes - 1) / 2;
        let links = if let Self::Sparse { links } = self {
            links
        } else {
            all_pairs
        };
        if nodes <= Network::MAX_NODES && !(nodes - 1..=all_pairs).contains(&links) {
            return Err(Error::input(message!(
                "{nodes} nodes take from {} to {all_pairs} links, not {links}",
                nodes - 1
            )));
        }
        self.build(nodes, links, scenarios, SplitMix64(seed))
            .map_err(Error::from)
    }

    fn root(self) -> Option<[u64; 2]> {
        match self {
            Self::EuclideanCentre => Some([GRID / 2; 2]),
            Self::EuclideanCorner => Some([0; 2]),
            _ => None,
        }
    }

    fn draw_points(self, nodes: usize, random: &mut SplitMix64) -> Vec<[u64; 2]> {
        let side = match self {
            Self::Geometric => SIDE,
            Self::EuclideanCentre | Self::EuclideanCorner => GRID + 1,
            _ => return Vec::new(),
        };
        let drawn = repeat_with(|| [random.below(side), random.below(side)]);
        self.root().into_iter().chain(drawn).take(nodes).collect()
    }

    fn build(
        self,
        nodes: usize,
        links: usize,
        scenarios: usize,
        mut random: SplitMix64,
    ) -> Result<Network, NetworkError> {
        NetworkError::check(nodes, Network::MAX_NODES, "nodes")?;
        NetworkError::check(links, Network::MAX_LINKS, "links")?;
        NetworkError::check(scenarios, Network::MAX_SCENARIOS, "scenarios")?;
        NetworkError::check(links.saturating_mul(scenarios), Network::MAX_COSTS, "costs")?;
        let mut builder = Network::builder((1..=scenarios).map(|number| format!("s{number}")))?;
        for node in (usize::from(self.root().is_none())..).take(nodes) {
            builder.node(&node.to_string())?;
        }
        let (points, nodes) = (self.draw_points(nodes, &mut random), nodes as u32);
        let sparse =
            matches!(self, Self::Sparse { .. }).then(|| sparse_pairs(nodes, links, &mut random));
        let mut costs = vec![0; scenarios];
        let mut decimals = Vec::with_capacity(scenarios);
        let mut add = |builder: &mut NetworkBuilder, ends: [u32; 2]| {
            self.draw_costs(
                &mut costs,
                || distance(ends.map(|end| points[end as usize])),
                &mut random,
            );
            decimals.clear();
            decimals.extend(costs.iter().map(|&cost| Decimal::from(cost as i64)));
            builder.push(ends, &decimals)
        };
        match sparse {
            Some(pairs) => pairs
                .into_iter()
                .try_for_each(|ends| add(&mut builder, ends))?,
            None => every_pair(nodes).try_for_each(|ends| add(&mut builder, ends))?,
        }
        Ok(builder.build())
    }

    fn draw_costs(self, costs: &mut [u64], distance: impl Fn() -> u64, random: &mut SplitMix64) {
        match self {
            Self::Clique | Self::Sparse { .. } => costs.fill_with(|| 1 + random.below(COST_RANGE)),
            Self::Ties => costs.fill_with(|| 1 + random.below(3)),
            Self::Correlated => {
                let level = 1 + random.below(80);
                costs.fill_with(|| level + random.below(21));
            }
            Self::Anticorrelated => {
                costs.fill_with(|| 1 + random.below(COST_RANGE));
                let mean = costs.iter().sum::<u64>() / costs.len() as u64;
                let level = 45 + random.below(11);
                costs.iter_mut().for_each(|cost| {
                    *cost = (*cost + level).saturating_sub(mean).clamp(1, COST_RANGE)
                });
            }
            Self::Geometric => {
                costs.fill_with(|| 1 + distance() * (500 + random.below(1001)) / SIDE);
            }
            Self::EuclideanCentre | Self::EuclideanCorner => match costs {
                [only] => *only = distance(),
                _ => costs.fill_with(|| distance() * (50 + random.below(101)) / 100),
            },
        }
    }
}

/// Rounded down.
fn distance([[ax, ay], [bx, by]]: [[u64; 2]; 2]) -> u64 {
    (ax.abs_diff(bx).pow(2) + ay.abs_diff(by).pow(2)).isqrt()
}

fn every_pair(nodes: u32) -> impl Iterator<Item = [u32; 2]> {
    (0..nodes).flat_map(move |a| (a + 1..nodes).map(move |b| [a, b]))
}

/// Distinct pairs in order, among them a spanning tree.
fn sparse_pairs(nodes: u32, links: usize, random: &mut SplitMix64) -> Vec<[u32; 2]> {
    let mut draw = |bound: u32| random.below(bound.into()) as u32;
    let mut pairs: HashSet<_> = (1..nodes).map(|node| [draw(node), node]).collect();
    while pairs.len() < links {
        let (a, b) = (draw(nodes), draw(nodes));
        if a != b {
            pairs.insert([a.min(b), a.max(b)]);
        }
    }
    let mut pairs: Vec<_> = pairs.into_iter().collect();
    pairs.sort_unstable();
    pairs
}

/// The generator of Steele, Lea and Flood. Published optima depend on its exact output.
struct SplitMix64(u64);

impl SplitMix64 {
    fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed ^ (mixed >> 31)) % bound
    }
}
