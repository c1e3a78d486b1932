//! Linear tests that every tree within a cutoff passes, in 16 bits, one in each lane of a vector.
//!
//! Each cut is the bound of some prices, which hold whatever multipliers they are given. What an
//! exchange adds to a cut is rounded down, so a set that fails the rounded test fails the exact one.

use super::exchanges::{Exchange, MOST_EXCHANGES};
use super::sets::MOST_MEMBERS;
use crate::Graph;
use crate::domain::roles::DualSolution;
use crate::dual::Order;
use crate::memory::Arena;
use crate::meter::Meter;
use crate::model::graph::{widen, with_costs};
use crate::random::Random;
use crate::sort::insertion_sort_by;
use crate::stage::StageObjective;
use crate::target::{Real, real};

pub(super) const LANES: usize = 16;
pub(super) type Lanes = [i16; LANES];

/// The first lane has the best multipliers. This one and the next lie on opposite sides of them,
/// so that together they hold one difference of two scenarios within a narrow range.
pub(super) const KEY_LANE: usize = 1;

/// The bits of an exchange's change, such that those of two sets add up within a lane.
const CHANGE_BITS: u32 = i16::BITS - 1 - (2 * MOST_MEMBERS).ilog2();

pub(super) struct Cuts<'a> {
    /// Each lane's price for each scenario.
    prices: &'a mut [i64],
    /// The greatest priced totals at a cutoff of 0, and what each unit of the cutoff adds.
    limits: [[i128; 2]; LANES],
    /// What each exchange adds to the priced totals, divided by two to the lane's shift.
    pub(super) changes: &'a mut [Lanes],
    shifts: [u32; LANES],
    multipliers: &'a mut [Real],
    /// By how much the vertices so far add up to less than as many centres.
    owed: &'a mut [Real],
    random: Random,
}

impl<'a> Cuts<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, scenarios: usize) -> Self {
        Self {
            prices: arena.take(LANES * scenarios),
            limits: [[0; 2]; LANES],
            changes: arena.take(MOST_EXCHANGES),
            shifts: [0; LANES],
            multipliers: arena.take(scenarios),
            owed: arena.take(scenarios),
            random: Random::new(),
        }
    }

    /// Surrounds the centre with cuts.
    pub(super) fn choose(&mut self, solution: DualSolution<'_, '_>, meter: &mut Meter<'_>) {
        let (objective, order, prices) = (solution.objective, solution.order, solution.prices);
        let centre = &solution.multipliers[..self.owed.len()];
        let [one, other] = freest_pair(objective, order, centre);
        let dearest = (objective.budgets().filter(|&column| centre[column] > 0.0))
            .max_by(|&one, &other| centre[one].total_cmp(&centre[other]));
        let mut others = objective
            .budgets()
            .filter(|&column| Some(column) != dearest);
        self.owed.fill(0.0);
        for lane in 0..LANES {
            meter.charge(4 * order.arranging_work(objective) + 250 * centre.len());
            self.multipliers.copy_from_slice(centre);
            match lane.checked_sub(KEY_LANE) {
                None => {}
                // A budget that binds holds its own column within a narrow range.
                Some(0) if let Some(column) = dearest => {
                    self.multipliers[column] = objective.most_for_budget()
                }
                Some(1) if let Some(column) = dearest => self.multipliers[column] = 0.0,
                Some(2..8) if let Some(column) = others.next() => {
                    self.multipliers[column] = objective.most_for_budget()
                }
                Some(0) => self.shift(objective, order, one, other),
                Some(1) => self.shift(objective, order, other, one),
                Some(_) => {
                    self.go_to_vertex(objective, order);
                    for column in objective.budgets() {
                        self.multipliers[column] *= self.random.below(3) as Real;
                    }
                }
            }
            prices.set(objective, order, self.multipliers);
            prices.write(&mut self.prices[lane * centre.len()..]);
            let [at_zero, at_one] = [0, 1].map(|cutoff| prices.slack(objective, order, 0, cutoff));
            self.limits[lane] = [at_zero, at_one - at_zero];
        }
    }

    /// Moves as much from one multiplier to another as keeps them admissible, by Newton's method.
    fn shift(
        &mut self,
        objective: &StageObjective<'_>,
        order: &mut Order<'_>,
        from: usize,
        to: usize,
    ) {
        let mut amount = 1.0;
        for _ in 0..3 {
            self.multipliers[from] -= amount;
            self.multipliers[to] += amount;
            amount = 0.0;
            for_each_unused(objective, order, self.multipliers, |_, unused| {
                amount = unused.min(amount)
            });
        }
    }

    /// Replaces the centre by a vertex of the admissible multipliers, where cuts are strongest. Each
    /// makes up for those before it, so that their mean tends to the centre. Noise keeps them apart.
    fn go_to_vertex(&mut self, objective: &StageObjective<'_>, order: &mut Order<'_>) {
        let (per_mass, noise) = (1.0 / real(objective.mass), 1.0 / self.owed.len() as Real);
        for (owed, &multiplier) in self.owed.iter_mut().zip(&*self.multipliers) {
            *owed += multiplier + noise * (self.random.next() as Real / u32::MAX as Real);
        }
        let owed = |scenario: u8| self.owed[usize::from(scenario)];
        order.for_each_group(|group| insertion_sort_by(group, |a, b| owed(a) > owed(b)));
        let mut before = 0;
        objective.along(order.ranking, |rank, capacity| {
            let scenario = usize::from(order.ranking[rank]);
            self.multipliers[scenario] = real(capacity - before) * per_mass;
            self.owed[scenario] -= self.multipliers[scenario];
            before = capacity;
        });
    }

    fn prices(&self, lane: usize) -> &[i64] {
        let scenarios = self.owed.len();
        &self.prices[lane * scenarios..][..scenarios]
    }

    /// A link's price at the centre.
    pub(super) fn price(&self, graph: &Graph<'_>, link: usize) -> i128 {
        let prices = self.prices(0);
        with_costs!(graph.costs(), all => dot(prices, all[link * prices.len()..].iter().map(|&cost| widen(cost))))
    }

    /// How much more than these totals a tree within `cutoff` can cost in a lane.
    pub(super) fn slack(&self, lane: usize, totals: &[i64], cutoff: i128) -> i128 {
        let [at_zero, per_unit] = self.limits[lane];
        at_zero + per_unit * cutoff - dot(self.prices(lane), totals.iter().copied())
    }

    /// The same for all lanes, in the unit of `changes`. No two sets add up to more than a lane holds.
    pub(super) fn room(&self, totals: &[i64], cutoff: i128) -> Lanes {
        core::array::from_fn(|lane| {
            let room = self.slack(lane, totals, cutoff) >> self.shifts[lane];
            room.clamp(i16::MIN.into(), i16::MAX.into()) as i16
        })
    }

    /// Works out the `changes`.
    pub(super) fn measure(&mut self, graph: &Graph<'_>, exchanges: &[Exchange]) {
        let mut exact = [0; MOST_EXCHANGES];
        for lane in 0..LANES {
            let (prices, mut magnitude) = (self.prices(lane), 0);
            with_costs!(graph.costs(), all => for (exchange, exact) in exchanges.iter().zip(&mut exact) {
                let [new, old] = [exchange.entering, exchange.leaving].map(|link| &all[link as usize * prices.len()..]);
                *exact = dot(prices, new.iter().zip(old).map(|(&new, &old)| widen(new) - widen(old)));
                magnitude |= exact.unsigned_abs();
            });
            let shift = (u128::BITS - magnitude.leading_zeros()).saturating_sub(CHANGE_BITS);
            for (exact, change) in exact[..exchanges.len()].iter().zip(&mut *self.changes) {
                change[lane] = (exact >> shift) as i16;
            }
            self.shifts[lane] = shift;
        }
    }
}

#[inline]
fn dot(prices: &[i64], costs: impl Iterator<Item = i64>) -> i128 {
    let terms = prices.iter().zip(costs);
    terms
        .map(|(&price, cost)| i128::from(price) * i128::from(cost))
        .sum()
}

/// Two scenarios of one group between which much of a multiplier can move, if there are any.
fn freest_pair(
    objective: &StageObjective<'_>,
    order: &mut Order<'_>,
    centre: &[Real],
) -> [usize; 2] {
    let (mut most, mut pair) = (0.0, [0; 2]);
    for_each_unused(objective, order, centre, |next, unused| {
        if let Some(next) = next.filter(|_| unused > most) {
            (most, pair) = (unused, next.map(usize::from));
        }
    });
    pair
}

/// Visits what the multipliers leave of each leading set's capacity, with the set's last scenario
/// and the next if those are in one group.
fn for_each_unused(
    objective: &StageObjective<'_>,
    order: &mut Order<'_>,
    multipliers: &[Real],
    mut visit: impl FnMut(Option<[u8; 2]>, Real),
) {
    let (per_mass, mut sum) = (1.0 / real(objective.mass), 0.0);
    order.arrange(objective, multipliers, per_mass);
    objective.along(order.ranking, |rank, capacity| {
        sum += multipliers[usize::from(order.ranking[rank])];
        let pair =
            (order.ends_group[rank] == 0).then(|| [order.ranking[rank], order.ranking[rank + 1]]);
        visit(pair, real(capacity) * per_mass - sum);
    });
}
