//! How a tree's totals become one value.
//!
//! Every criterion here is a Choquet integral: with the totals sorted from the worst, each is
//! weighed by the capacity that its scenario adds to the set of those before it.

use super::capacity;
use crate::sort::insertion_sort_by;
use crate::target::{IS_DEVICE, IS_LEAN};
use crate::wide::product;
use crate::{Error, MAX_SCENARIOS};

/// The most that the weights' magnitudes, times [`Criterion::denominator`], may add up to.
pub const MAX_WEIGHT_MASS: i64 = 1 << 50;

/// Scenario numbers in some order.
pub(crate) type Ranking = heapless::Vec<u8, MAX_SCENARIOS>;

/// The formula of a [`Criterion`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aggregation<'a> {
    /// An ordered weighted average; the first weight goes with the worst total.
    Owa(&'a [i64]),
    /// The worst total, then the next, and so on. The value is the worst total.
    Leximax,
    /// Torra's weighted OWA, with the weights' running sums interpolated linearly.
    Wowa {
        /// As for OWA.
        weights: &'a [i64],
        /// How much each scenario counts, in any common unit.
        importance: &'a [i64],
    },
    /// A Choquet integral. Entry `mask` is the capacity of the scenarios whose bits are set.
    Choquet(&'a [i64]),
}

/// What makes one tree better than another.
///
/// ```
/// use owatree_core::Criterion;
///
/// assert_eq!(Criterion::owa(&[5, 3, 2]).value(&[6, 8, 6]), Ok(70));
/// assert_eq!(Criterion::owa(&[1, 0, 0]).maximize().value(&[6, 8, 7]), Ok(6));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Criterion<'a> {
    aggregation: Aggregation<'a>,
    regret: bool,
    maximize: bool,
}

impl<'a> Criterion<'a> {
    const fn new(aggregation: Aggregation<'a>) -> Self {
        Self {
            aggregation,
            regret: false,
            maximize: false,
        }
    }

    /// See [`Aggregation::Owa`]. The weights may be in any order and of any sign.
    pub const fn owa(weights: &'a [i64]) -> Self {
        Self::new(Aggregation::Owa(weights))
    }

    /// See [`Aggregation::Leximax`].
    pub const fn leximax() -> Self {
        Self::new(Aggregation::Leximax)
    }

    /// See [`Aggregation::Wowa`].
    pub const fn wowa(weights: &'a [i64], importance: &'a [i64]) -> Self {
        Self::new(Aggregation::Wowa {
            weights,
            importance,
        })
    }

    /// See [`Aggregation::Choquet`]. The capacity must be monotone.
    pub const fn choquet(capacity: &'a [i64]) -> Self {
        Self::new(Aggregation::Choquet(capacity))
    }

    /// Scores each total less the best that any allowed tree has in its scenario.
    #[must_use]
    pub const fn regret(mut self) -> Self {
        self.regret = true;
        self
    }

    /// Reads costs as gains: the smallest total is the worst, and the greatest value wins.
    #[must_use]
    pub const fn maximize(mut self) -> Self {
        self.maximize = true;
        self
    }

    /// The formula.
    pub const fn aggregation(&self) -> Aggregation<'a> {
        match self.aggregation {
            Aggregation::Owa(weights) => Aggregation::Owa(weights),
            _ if IS_LEAN => Aggregation::Owa(&[]),
            other => other,
        }
    }

    /// Whether [`regret`](Self::regret) was asked for.
    pub const fn is_regret(&self) -> bool {
        self.regret && !IS_LEAN
    }

    /// Whether [`maximize`](Self::maximize) was asked for.
    pub const fn is_maximized(&self) -> bool {
        self.maximize && !IS_LEAN
    }

    /// Values and bounds come multiplied by this, which keeps them whole: for WOWA the sum of the
    /// importances, and otherwise 1.
    pub fn denominator(&self) -> i64 {
        match self.aggregation() {
            Aggregation::Wowa { importance, .. } => importance
                .iter()
                .fold(0, |sum: i64, &share| sum.saturating_add(share)),
            _ => 1,
        }
    }

    /// The value of these totals. For regret, subtract each scenario's best from them first.
    ///
    /// # Errors
    /// If the criterion is not valid for this many scenarios.
    pub fn value(&self, totals: &[i64]) -> Result<i128, Error> {
        self.check(totals.len())?;
        let mut worst_first = all_scenarios(totals.len());
        // `!total` reverses the order without the overflow of negation.
        let flip = if self.is_maximized() { 0 } else { !0 };
        let key = |scenario: u8| totals[scenario as usize] ^ flip;
        insertion_sort_by(&mut worst_first, |a, b| key(a) < key(b));
        Ok(self.integrate(&worst_first, totals))
    }

    /// 1 for costs and -1 for gains: the search minimises the totals times this.
    pub(crate) fn sign(&self) -> i64 {
        if self.is_maximized() { -1 } else { 1 }
    }

    pub(crate) fn check(&self, scenarios: usize) -> Result<(), Error> {
        if !(1..=MAX_SCENARIOS).contains(&scenarios) {
            return Err(Error::ScenarioCount);
        }
        let is_owa = matches!(self.aggregation, Aggregation::Owa(_));
        if IS_LEAN && (!is_owa || !self.is_convex() || self.regret || self.maximize) {
            return Err(Error::Unsupported);
        }
        match self.aggregation() {
            Aggregation::Owa(weights) | Aggregation::Wowa { weights, .. }
                if weights.len() != scenarios =>
            {
                return Err(Error::WeightCount);
            }
            Aggregation::Wowa { importance, .. } if importance.len() != scenarios => {
                return Err(Error::WeightCount);
            }
            Aggregation::Wowa { importance, .. }
                if importance.iter().any(|&share| share < 0) || self.denominator() == 0 =>
            {
                return Err(Error::Importance);
            }
            Aggregation::Choquet(table) => capacity::check_table(table, scenarios)?,
            _ => {}
        }
        if self.mass().max(self.denominator()) > MAX_WEIGHT_MASS {
            return Err(Error::WeightRange);
        }
        Ok(())
    }

    /// No set's capacity is greater than this in magnitude.
    pub(crate) fn mass(&self) -> i64 {
        match self.aggregation() {
            Aggregation::Leximax => 1,
            Aggregation::Choquet(capacity) => capacity[capacity.len() - 1],
            Aggregation::Owa(weights) | Aggregation::Wowa { weights, .. } => {
                let add = |sum: u64, weight: &i64| sum.saturating_add(weight.unsigned_abs());
                let sum = weights.iter().fold(0, add).min(i64::MAX as u64);
                i64::try_from(product(self.denominator(), sum.into())).unwrap_or(i64::MAX)
            }
        }
    }

    /// Whether it needs no choice of an order of the scenarios.
    pub(crate) fn is_convex(&self) -> bool {
        match self.aggregation() {
            Aggregation::Owa(weights) | Aggregation::Wowa { weights, .. } => {
                weights.is_sorted_by(|earlier, later| earlier >= later)
            }
            Aggregation::Leximax => true,
            Aggregation::Choquet(table) => capacity::is_submodular(table),
        }
    }

    /// Whether a worse total never gives a better value.
    pub(crate) fn is_monotone(&self) -> bool {
        match self.aggregation() {
            Aggregation::Owa(weights) | Aggregation::Wowa { weights, .. } => {
                weights.iter().all(|&weight| weight >= 0)
            }
            Aggregation::Leximax | Aggregation::Choquet(_) => true,
        }
    }

    /// Calls `visit(rank, capacity)` for each leading part `order[..=rank]` of `order`.
    #[inline]
    pub(crate) fn along(&self, order: &[u8], mut visit: impl FnMut(usize, i64)) {
        if IS_DEVICE {
            self.walk(order, &mut visit as &mut dyn FnMut(usize, i64));
        } else {
            self.walk(order, visit);
        }
    }

    #[inline]
    fn walk(&self, order: &[u8], mut visit: impl FnMut(usize, i64)) {
        match self.aggregation() {
            Aggregation::Owa(weights) => {
                let mut sum = 0;
                for (rank, weight) in weights[..order.len()].iter().enumerate() {
                    sum += weight;
                    visit(rank, sum);
                }
            }
            Aggregation::Leximax => (0..order.len()).for_each(|rank| visit(rank, 1)),
            Aggregation::Wowa {
                weights,
                importance,
            } => capacity::walk(weights, importance, order, visit),
            Aggregation::Choquet(table) => {
                let mut set = 0;
                for (rank, &scenario) in order.iter().enumerate() {
                    set |= 1 << scenario;
                    visit(rank, table[set]);
                }
            }
        }
    }

    /// The value of `totals`, given their ranking from the worst.
    #[inline]
    pub(crate) fn integrate(&self, worst_first: &[u8], totals: &[i64]) -> i128 {
        let (mut value, mut before) = (0, 0);
        self.along(worst_first, |rank, capacity| {
            value += product(capacity - before, totals[worst_first[rank] as usize].into());
            before = capacity;
        });
        value
    }
}

/// The scenarios in their own order.
pub(crate) fn all_scenarios(count: usize) -> Ranking {
    (0..count).map(|scenario| scenario as u8).collect()
}
