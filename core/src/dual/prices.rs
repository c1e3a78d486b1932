//! Multipliers as exact integers, and what they prove.
//!
//! With the scores sorted from the worst, `value - multipliers . scores` is the sum, over ranks,
//! of the step down to the next score times what the multipliers up to that rank leave of their
//! capacity, provided that the two whole sums are equal. The steps add up to at most the spread of
//! the scores. So any multipliers give a bound, less their greatest excess times that spread. No
//! allowed tree has a positive score in a budget, so adding those at any price only lowers the sum.

use super::Order;
use super::lattice::rounding_gain;
use super::margin::{LANES, capacities, margin, plain_weights};
use crate::memory::Arena;
use crate::model::graph::{widen, with_costs};
use crate::stage::{Stage, StageObjective};
use crate::target::{Real, real, vectorised, wide_real};
use crate::wide::{lowered, product, raised};
use crate::{Aggregation, Costs, Graph, Instance, Techniques};

/// The bits of the multipliers' summed magnitudes when they are priced in 32 and in 64 bits.
const NARROW_BITS: u32 = 29;
const WIDE_BITS: u32 = 56;
/// Narrow multipliers coarser than this would weaken the bound.
const COARSEST_BITS: u32 = 24;

/// A price for each scenario's cost: a multiplier times a power of two and the criterion's sign.
pub(crate) struct Prices<'a> {
    /// The scaled multipliers, without the sign.
    multipliers: &'a mut [i64],
    /// The prices, if `is_narrow`.
    narrow: &'a mut [i32],
    is_narrow: bool,
    /// Zero if the costs are too large for narrow prices.
    narrow_bits: u32,
    sign: i64,
    /// The multipliers are scaled by two to this power.
    scale: u32,
    /// What to add to a tree's priced totals for a bound on its scaled value.
    constant: i128,
    /// What the multipliers of every proper set that the order allows leave of its capacity, at
    /// least, where that is known and not negative.
    margin: Option<i64>,
    /// Whether the bound or the domain needs multipliers that are not negative.
    pub(super) nonnegative: bool,
}

impl<'a> Prices<'a> {
    /// Narrow prices leave `headroom` bits of an `i64` free above any link's price.
    #[inline(never)]
    pub(crate) fn new(arena: &mut Arena<'a>, problem: &Instance<'_>, headroom: u32) -> Self {
        let graph = &problem.graph;
        let (least, greatest) = graph.cost_range();
        let bits = 60_u32.saturating_sub(headroom + bit_length(greatest.max(-least)));
        let fits = bits >= COARSEST_BITS && !matches!(graph.costs(), Costs::I64(_));
        Self {
            multipliers: arena.take(graph.scenarios()),
            narrow: arena.take(graph.scenarios()),
            is_narrow: false,
            narrow_bits: if fits { bits.min(NARROW_BITS) } else { 0 },
            sign: problem.criterion.sign(),
            scale: 0,
            constant: 0,
            margin: None,
            nonnegative: problem.sums_paths()
                || problem.criterion.aggregation() == Aggregation::Leximax,
        }
    }

    /// Takes the nearest integers to `multipliers`, which are in units of the objective's mass.
    pub(crate) fn set(
        &mut self,
        objective: &StageObjective<'_>,
        order: &mut Order<'_>,
        multipliers: &[Real],
    ) {
        vectorised! {
            fn run(prices: &mut Prices<'_>, objective: &StageObjective<'_>, order: &mut Order<'_>, multipliers: &[Real]) {
                prices.round(objective, multipliers);
                let excess = prices.balance(objective).map_or_else(|| prices.repair(objective, order), |margin| -margin);
                prices.margin = (excess <= 0 && objective.convex_weights().is_some()).then_some(-excess);
                prices.constant = product(-excess.max(0), objective.spread.into());
                if objective.has_origin() {
                    prices.constant -= prices.of_totals(objective.origin);
                }
                prices.make_narrow();
            }
        }
        run(self, objective, order, multipliers);
    }

    /// Makes the whole sum exact, if that alone makes the multipliers admissible, and returns
    /// their margin.
    #[inline(always)]
    fn balance(&mut self, objective: &StageObjective<'_>) -> Option<i64> {
        let (weights, scale) = (plain_weights(objective)?, self.scale);
        let missing = (weights.iter().sum::<i64>() << scale) - self.multipliers.iter().sum::<i64>();
        if missing.abs() > LANES as i64 || bit_length(objective.mass) + scale > NARROW_BITS {
            return None;
        }
        let (mut narrow, mut magnitude) = ([0; LANES], 0);
        for (narrow, &multiplier) in narrow.iter_mut().zip(&*self.multipliers) {
            (*narrow, magnitude) = (multiplier as i32, magnitude + multiplier.abs());
        }
        if magnitude >= 3 << (NARROW_BITS - 1) {
            return None;
        }
        narrow[0] += missing as i32;
        let capacities = capacities(weights, |capacity| (capacity << scale) as i32);
        let margin = margin(&narrow, &capacities, weights.len());
        (margin >= 0).then(|| {
            self.multipliers[0] += missing;
            margin.into()
        })
    }

    /// Takes any whole multipliers, so that [`Self::bound`] bounds their product with the scores.
    pub(crate) fn set_whole(
        &mut self,
        objective: &StageObjective<'_>,
        multiplier: &dyn Fn(usize) -> i64,
    ) {
        for (scenario, entry) in self.multipliers.iter_mut().enumerate() {
            *entry = multiplier(scenario);
        }
        self.margin = None;
        (self.scale, self.constant) = (0, -self.of_totals(objective.origin));
        self.make_narrow();
    }

    #[inline(always)]
    fn make_narrow(&mut self) {
        let magnitude = self
            .multipliers
            .iter()
            .map(|multiplier| multiplier.abs())
            .sum::<i64>();
        self.is_narrow = self.narrow_bits > 0 && magnitude < 2 << self.narrow_bits;
        for (price, &multiplier) in self.narrow.iter_mut().zip(&*self.multipliers) {
            *price = (self.sign * multiplier) as i32;
        }
    }

    #[inline(always)]
    fn round(&mut self, objective: &StageObjective<'_>, multipliers: &[Real]) {
        let magnitude: Real = multipliers.iter().map(|multiplier| multiplier.abs()).sum();
        // Only a failed simplex gives multipliers that are huge or not numbers. Any will do then.
        let (shrink, magnitude) = match objective.most_multipliers() {
            most if magnitude <= most => (1.0, magnitude.max(1.0)),
            most => (most / magnitude, most),
        };
        let bits = bit_length(objective.mass) + bit_length(i64::from((magnitude - 0.01) as i32));
        self.scale = (self.narrow_bits.checked_sub(bits)).unwrap_or(WIDE_BITS.saturating_sub(bits));
        let unit = real(objective.mass << self.scale) * shrink;
        let narrow = bits + self.scale <= NARROW_BITS;
        for (scaled, &multiplier) in self.multipliers.iter_mut().zip(multipliers) {
            let nearest = multiplier * unit + Real::copysign(0.5, multiplier);
            let whole = if narrow {
                i64::from(nearest as i32)
            } else {
                nearest as i64
            };
            *scaled = if self.nonnegative {
                whole.max(0)
            } else {
                whole
            };
        }
        for column in objective.budgets() {
            self.multipliers[column] = self.multipliers[column].max(0);
        }
    }

    /// Clamps the running sums to their capacities and makes the whole sum exact. That leaves no
    /// excess at all under convex weights, and keeps the multipliers' signs under monotone ones.
    /// Returns the greatest excess that is left.
    fn repair(&mut self, objective: &StageObjective<'_>, order: &mut Order<'_>) -> i64 {
        let scale = self.scale;
        self.arrange(objective, order);
        let last = order.ranking.len() - 1;
        let (mut sum, mut clamped) = (0, 0);
        objective.along(order.ranking, |rank, capacity| {
            let multiplier = &mut self.multipliers[order.ranking[rank] as usize];
            sum += *multiplier;
            let allowed = if rank == last {
                capacity << scale
            } else {
                sum.min(capacity << scale)
            };
            *multiplier = allowed - clamped;
            clamped = allowed;
        });
        self.greatest_excess(objective, order)
    }

    /// Arranges the order by these multipliers.
    pub(crate) fn arrange(&self, objective: &StageObjective<'_>, order: &mut Order<'_>) {
        order.arrange(objective, self.multipliers, 1 << self.scale);
    }

    fn greatest_excess(&self, objective: &StageObjective<'_>, order: &mut Order<'_>) -> i64 {
        self.arrange(objective, order);
        let (mut sum, mut excess) = (0, -i64::MAX);
        objective.along(
            &order.ranking[..order.ranking.len() - 1],
            |rank, capacity| {
                sum += self.multipliers[order.ranking[rank] as usize];
                excess = excess.max(sum - (capacity << self.scale));
            },
        );
        excess
    }

    /// How much more than `cost` a tree's priced totals can be if its value is within `cutoff`.
    /// In a later rank of leximax, `order` must be as [`Self::set`] or [`Self::arrange`] left it.
    pub(crate) fn slack(
        &self,
        objective: &StageObjective<'_>,
        order: &Order<'_>,
        cost: i128,
        cutoff: i128,
    ) -> i128 {
        let limit = match objective.stage() {
            // A better tree's sorted scores are within the settled ones and then the cutoff.
            // Multipliers that are not negative make the most of those when sorted alike.
            Stage::Rank { rank: open, .. } => (order.ranking.iter().enumerate())
                .map(|(rank, &scenario)| {
                    let upper = if rank < open {
                        objective.settled[rank].into()
                    } else {
                        cutoff
                    };
                    product(self.multipliers[scenario as usize], upper)
                })
                .sum(),
            _ => self.as_price(cutoff),
        };
        limit - (cost + self.constant)
    }

    /// What may be taken off [`Self::slack`] because totals are whole steps apart. The cutoff
    /// and the gain count steps.
    /// `order` must be as [`Self::arrange`] left it.
    pub(crate) fn rounding_gain(
        &self,
        objective: &StageObjective<'_>,
        order: &Order<'_>,
        cutoff: i128,
    ) -> i128 {
        if !objective.techniques.has(Techniques::LATTICE_ROUNDING)
            || objective.symmetric_weights().is_none()
        {
            return 0;
        }
        rounding_gain(
            objective,
            order.ranking,
            self.multipliers,
            self.scale,
            cutoff,
        )
    }

    /// The least value of a tree whose priced totals are at least `cost`.
    pub(crate) fn bound(&self, cost: i128) -> i128 {
        lowered(cost + self.constant - 1, self.scale) + 1
    }

    /// A quick bound on the value of the one tree with these totals, whose price is at least
    /// `cost`. The steps between its sorted scores add up to their range, and each is worth the
    /// margin.
    #[inline]
    pub(crate) fn least_value(
        &self,
        objective: &StageObjective<'_>,
        cost: i128,
        totals: &[i64],
    ) -> i128 {
        let Some(margin) = self
            .margin
            .filter(|_| objective.techniques.has(Techniques::MARGINS))
        else {
            return i128::MIN;
        };
        let scores = totals
            .iter()
            .zip(&*objective.origin)
            .map(|(total, origin)| total - origin);
        let (least, greatest) = scores.fold((i64::MAX, i64::MIN), |(low, high), score| {
            (low.min(score), high.max(score))
        });
        self.bound(cost + i128::from(margin) * i128::from(greatest - least))
    }

    /// The multipliers are scaled by two to this power.
    pub(crate) fn scale(&self) -> u32 {
        self.scale
    }

    /// A difference of values in the unit of priced totals.
    pub(crate) fn as_price(&self, difference: i128) -> i128 {
        raised(difference, self.scale)
    }

    /// A difference of priced totals in the unit of values, roughly.
    pub(crate) fn as_value(&self, difference: i128) -> Real {
        wide_real(difference) / real(1 << self.scale)
    }

    /// The prices, if they are narrow: every link's price then fits an `i64` with the headroom.
    #[inline]
    pub(crate) fn narrow(&self) -> Option<&[i32]> {
        self.is_narrow.then_some(self.narrow)
    }

    #[cfg(feature = "trace")]
    pub(crate) fn step(
        &self,
        relaxation: crate::derivation::Relaxation,
    ) -> crate::derivation::Step<'_> {
        crate::derivation::Step::Bound {
            scale: self.scale,
            multipliers: self.multipliers,
            relaxation,
        }
    }

    /// Writes the prices, narrow or not.
    pub(crate) fn write(&self, prices: &mut [i64]) {
        for (price, multiplier) in prices.iter_mut().zip(&*self.multipliers) {
            *price = self.sign * multiplier;
        }
    }

    /// The price of any totals or costs.
    #[inline]
    pub(crate) fn of_totals<C: Copy + Into<i64>>(&self, totals: &[C]) -> i128 {
        let terms = self.multipliers.iter().zip(totals);
        terms
            .map(|(&by, &total)| product(by * self.sign, widen(total).into()))
            .sum()
    }

    /// The price of one link.
    pub(crate) fn of_link(&self, graph: &Graph<'_>, link: usize) -> i128 {
        let scenarios = graph.scenarios();
        with_costs!(graph.costs(), all => self.of_totals(&all[link * scenarios..][..scenarios]))
    }
}

/// The bits of a number that is not negative.
fn bit_length(number: i64) -> u32 {
    i64::BITS - number.leading_zeros()
}
