//! A borrowed undirected graph whose links have one integer cost in each scenario.

use crate::Error;
use crate::target::{IS_LEAN, MAX_ITEMS, Node};

/// The most scenarios that a graph may have.
pub const MAX_SCENARIOS: usize = 256;

/// All links' costs, link after link, in whichever width the caller stores them.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Costs<'a> {
    /// The smallest, for devices.
    U16(&'a [u16]),
    /// As fast as `U16`.
    I32(&'a [i32]),
    /// Slower, for costs that need it.
    I64(&'a [i64]),
}

/// Runs `$body` with `$slice` bound to the costs in their own width.
macro_rules! with_costs {
    ($costs:expr, $slice:ident => $body:expr) => {
        match $costs {
            $crate::Costs::U16($slice) => $body,
            _ if $crate::target::IS_LEAN => unreachable!(),
            $crate::Costs::I32($slice) => $body,
            $crate::Costs::I64($slice) => $body,
        }
    };
}
pub(crate) use with_costs;

/// A stored cost of any width as an `i64`.
#[inline(always)]
pub(crate) fn widen(cost: impl Into<i64>) -> i64 {
    cost.into()
}

impl<'a> From<&'a [u16]> for Costs<'a> {
    fn from(costs: &'a [u16]) -> Self {
        Self::U16(costs)
    }
}

impl<'a> From<&'a [i32]> for Costs<'a> {
    fn from(costs: &'a [i32]) -> Self {
        Self::I32(costs)
    }
}

impl<'a> From<&'a [i64]> for Costs<'a> {
    fn from(costs: &'a [i64]) -> Self {
        Self::I64(costs)
    }
}

/// Nodes and links, both numbered from 0. Links may be parallel; a loop is in no tree.
#[derive(Clone, Copy, Debug)]
pub struct Graph<'a> {
    nodes: usize,
    ends: &'a [[Node; 2]],
    scenarios: usize,
    costs: Costs<'a>,
    least_cost: i64,
    greatest_cost: i64,
}

impl<'a> Graph<'a> {
    /// Link `k` joins `ends[k]` and costs `costs[k * scenarios + s]` in scenario `s`.
    ///
    /// # Errors
    /// If the sizes do not fit together or an end is not a node.
    pub fn new(
        nodes: usize,
        ends: &'a [[Node; 2]],
        scenarios: usize,
        costs: impl Into<Costs<'a>>,
    ) -> Result<Self, Error> {
        let costs = costs.into();
        if nodes == 0 {
            return Err(Error::NoNodes);
        }
        if nodes.max(ends.len()) > MAX_ITEMS {
            return Err(Error::TooLarge);
        }
        if !(1..=MAX_SCENARIOS).contains(&scenarios) {
            return Err(Error::ScenarioCount);
        }
        if IS_LEAN && !matches!(costs, Costs::U16(_)) {
            return Err(Error::Unsupported);
        }
        if ends.len().checked_mul(scenarios) != Some(with_costs!(costs, all => all.len())) {
            return Err(Error::CostCount);
        }
        if let Some(&end) = ends
            .as_flattened()
            .iter()
            .find(|&&end| end as usize >= nodes)
        {
            return Err(Error::NoSuchNode(end as _));
        }
        let (least_cost, greatest_cost) = with_costs!(costs, all => cost_range(all));
        Ok(Self {
            nodes,
            ends,
            scenarios,
            costs,
            least_cost,
            greatest_cost,
        })
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The number of links.
    pub fn links(&self) -> usize {
        self.ends.len()
    }

    /// The number of scenarios.
    pub fn scenarios(&self) -> usize {
        self.scenarios
    }

    /// Each link's two nodes.
    pub fn ends(&self) -> &'a [[Node; 2]] {
        self.ends
    }

    /// All costs.
    pub fn costs(&self) -> Costs<'a> {
        self.costs
    }

    /// One link's cost in one scenario.
    ///
    /// # Panics
    /// If there is no such link or scenario.
    #[inline]
    pub fn cost(&self, link: usize, scenario: usize) -> i64 {
        assert!(scenario < self.scenarios);
        with_costs!(self.costs, all => widen(all[link * self.scenarios + scenario]))
    }

    /// A range that holds zero and every cost.
    pub(crate) fn cost_range(&self) -> (i64, i64) {
        (self.least_cost, self.greatest_cost)
    }

    /// Adds `times` a link's costs to `totals`.
    #[inline]
    pub(crate) fn add_costs(&self, link: usize, times: i64, totals: &mut [i64]) {
        with_costs!(self.costs, all => {
            let row = &all[link * self.scenarios..][..self.scenarios];
            for (total, &cost) in totals.iter_mut().zip(row) {
                *total += times * widen(cost);
            }
        });
    }
}

fn cost_range<C: Copy + Ord + Default + Into<i64>>(costs: &[C]) -> (i64, i64) {
    let zero = (C::default(), C::default());
    let (least, greatest) = costs
        .iter()
        .fold(zero, |(low, high), &c| (low.min(c), high.max(c)));
    (least.into(), greatest.into())
}
