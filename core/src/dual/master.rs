//! The LP whose duals are the best multipliers, by column generation.
//!
//! ```text
//! minimise    sum(capacity(S) a[S]) + capacity(all) b
//! subject to  sum(a[S] 1[S]) + b 1 = sum(m[j] scores[j])     a row for each scenario
//!             sum(m[j]) = 1,   a >= 0,   m >= 0
//! ```
//!
//! `S` runs over the sets that the order allows and `j` over trees. A set that ends a group may
//! go negative at a penalty, so that trees out of order are no dead end. Nothing here is trusted:
//! an error costs time and never a wrong answer.
//!
//! A budget's row says that the mix's score there is not positive, or pays the greatest multiplier
//! for its excess. `scenarios` counts these rows too.

use super::bases::Bases;
use super::columns::Columns;
use super::margin::{LANES, capacities, margin, plain_weights};
use super::pool::Pool;
use super::simplex::{Simplex, dot, padded};
use super::{Order, Prices};
use crate::memory::Arena;
use crate::meter::Meter;
use crate::sort::insertion_sort_by;
use crate::stage::{Stage, StageObjective};
use crate::target::{Index, NOISE, NONE, Real, real, vectorised};
use crate::techniques::{Part, Techniques};
use crate::{Graph, Instance};

/// The cost, in the objective's mass, of a unit by which the mix breaks the order.
const DISORDER_PENALTY: Real = 1.0;

/// The tag of a basic tree that has left the domain. It stays at a penalty until pivots drive it
/// out.
const BARRED: Index = NONE - 1;
/// A basis is written afresh after this many pivots, before rounding errors pile up.
const OLD_AGE: u32 = if size_of::<Real>() == 4 { 40 } else { 1000 };

/// A column that is not a tree.
#[derive(Clone, Copy)]
enum Slack {
    /// This many leading scenarios of the ranking, with a sign.
    Set(usize, Real),
    /// Keeps one multiplier from going negative.
    Surplus(usize),
    /// Keeps a budget's from passing the greatest.
    Excess(usize),
}

/// Capacities are in units of the objective's mass, and scores in units of `unit` from `reference`.
pub(crate) struct Master<'a> {
    simplex: Simplex<'a>,
    pool: Pool<'a>,
    bases: Part<Bases<'a>, { Techniques::SAVED_BASES.room() }>,
    /// The scores of the pool's first tree. Columns are differences from it, and so are small.
    reference: &'a mut [i64],
    /// The reference less its least entry, which is the right-hand side.
    target: &'a mut [Real],
    /// About how much a link costs the node with the most traffic. The simplex's tolerances are
    /// absolute, so its columns must be near 1 in any units.
    unit: Real,
    /// Only a later rank of leximax needs it.
    cutoff: i64,
}

impl<'a> Master<'a> {
    #[inline(never)]
    pub(crate) fn new(
        arena: &mut Arena<'a>,
        problem: &Instance<'_>,
        most_variables: usize,
    ) -> Self {
        let (graph, traffic) = (&problem.graph, problem.traffic.unwrap_or_default());
        let scenarios = graph.scenarios();
        let traffic = traffic.iter().fold(0, |most, &sent| most | sent);
        let is_measuring = arena.is_spent();
        Self {
            simplex: Simplex::new(arena, scenarios + 1),
            pool: Pool::new(arena, scenarios + 1, most_variables),
            bases: Part::new(arena.techniques.has(Techniques::SAVED_BASES), || {
                Bases::new(arena, scenarios + 1)
            }),
            reference: arena.take(scenarios),
            target: arena.take(padded(scenarios + 1)),
            // Measuring is where a device's stack is deepest.
            unit: if is_measuring {
                1.0
            } else {
                typical_cost(graph) * real(1 << traffic.max(1).ilog2())
            },
            cutoff: 0,
        }
    }

    /// The length of a vector of multipliers, which is padded with zeros.
    pub(crate) const fn width(scenarios: usize) -> usize {
        padded(scenarios + 1)
    }

    /// Forgets all trees.
    pub(crate) fn clear(&mut self, variables: usize) {
        self.pool.clear(variables);
        self.simplex.tags.fill(NONE);
    }

    /// Sets aside the trees that `domain` no longer holds.
    pub(crate) fn enter(&mut self, domain: &dyn Columns, cutoff: i128, meter: &mut Meter<'_>) {
        meter.charge(self.pool.activate(domain));
        self.cutoff = cutoff as i64;
    }

    pub(crate) fn drop_basis(&mut self) {
        self.simplex.tags.fill(NONE);
    }

    /// Keeps the basis for the child node that waits at this depth.
    pub(crate) fn save(&mut self, depth: usize) {
        if let Some(bases) = self.bases.get_mut() {
            bases.save(depth, &self.simplex, self.pool.added);
        }
    }

    /// Goes back to the basis that was kept at this depth; false if there was no room for it.
    pub(crate) fn restore(&mut self, depth: usize) -> bool {
        let Some(added) =
            (self.bases.get()).and_then(|bases| bases.restore(depth, &mut self.simplex))
        else {
            return false;
        };
        for tag in self.simplex.tags.iter_mut() {
            if *tag < BARRED && self.pool.is_refilled(*tag, added) {
                *tag = BARRED;
            }
        }
        true
    }

    pub(crate) fn is_worn(&self) -> bool {
        self.simplex.age > OLD_AGE
    }

    /// Adds a penalty, in the unit of values, to the basic trees that `domain` no longer holds.
    pub(crate) fn bar(
        &mut self,
        objective: &StageObjective<'_>,
        domain: &dyn Columns,
        penalty: Real,
    ) {
        let penalty = penalty / (self.unit * real(objective.mass));
        for row in 0..self.simplex.tags.len() {
            let tag = self.simplex.tags[row];
            if tag == BARRED || (tag != NONE && !domain.admits(self.pool.variables(tag))) {
                self.simplex.tags[row] = BARRED;
                self.simplex.raise_cost(row, penalty);
            }
        }
    }

    /// Whether the mix still leans on trees that have left the domain.
    pub(crate) fn uses_barred(&self) -> bool {
        let mut basics = self.simplex.tags.iter().zip(&*self.simplex.values);
        basics.any(|(&tag, &part)| tag == BARRED && part > 1e-3)
    }

    /// Adds the last cheapest member of `domain`.
    pub(crate) fn add(
        &mut self,
        objective: &StageObjective<'_>,
        domain: &dyn Columns,
        totals: &[i64],
    ) -> Index {
        let scenarios = totals.len();
        if self.pool.is_empty() {
            for (scenario, reference) in self.reference.iter_mut().enumerate() {
                *reference = objective.score(totals, scenario);
            }
            let judged = &self.reference[..objective.scenarios()];
            let least = judged.iter().copied().fold(i64::MAX, i64::min);
            self.target.fill(0.0);
            for (target, &reference) in self.target.iter_mut().zip(&*self.reference) {
                *target = real(reference - least) / self.unit;
            }
            for row in objective.budgets() {
                self.target[row] = real(self.reference[row]) / self.unit;
            }
        }
        let per_unit = 1.0 / self.unit;
        self.pool.add(self.simplex.tags, |column, variables| {
            for (scenario, (entry, &reference)) in
                column.iter_mut().zip(&*self.reference).enumerate()
            {
                *entry = real(reference - objective.score(totals, scenario)) * per_unit;
            }
            column[scenarios..].fill(0.0);
            column[scenarios] = 1.0;
            domain.write_variables(variables);
        })
    }

    /// Makes a basis of the known tree that is cheapest at `multipliers`, with the chain of its
    /// worst scenarios. False if no tree is known.
    pub(crate) fn start(
        &mut self,
        objective: &StageObjective<'_>,
        order: &mut Order<'_>,
        multipliers: &[Real],
    ) -> bool {
        let Some(slot) = self.pool.best(multipliers) else {
            return false;
        };
        let per_mass = 1.0 / real(objective.mass);
        order.arrange(objective, multipliers, per_mass);
        self.load_tree(objective, order, slot);
        self.simplex.clear();
        let Simplex {
            inverse,
            values,
            duals,
            tags,
            entering,
            ..
        } = &mut self.simplex;
        let scenarios = self.reference.len();
        let width = padded(scenarios + 1);
        let score = |scenario: u8| self.target[scenario as usize] - entering[scenario as usize];
        order.for_each_group(|group| insertion_sort_by(group, |a, b| score(a) > score(b)));

        // The chain's variables are the steps between successive scores; the last is a score.
        let mut before = 0.0;
        objective.along(order.ranking, |rank, capacity| {
            let this = order.ranking[rank];
            let next = order.ranking.get(rank + 1).copied();
            let step = score(this) - next.map_or(0.0, score);
            let disordered = next.is_some() && step < 0.0;
            let sign = if disordered { -1.0 } else { 1.0 };
            values[rank] = sign * step;
            inverse[this as usize * width + rank] = sign;
            inverse[scenarios * width + rank] = -sign * entering[this as usize];
            if let Some(next) = next {
                inverse[next as usize * width + rank] = -sign;
                inverse[scenarios * width + rank] += sign * entering[next as usize];
            }
            let sum = real(capacity) * per_mass - if disordered { DISORDER_PENALTY } else { 0.0 };
            duals[this as usize] = sum - before;
            before = sum;
        });
        for row in objective.budgets() {
            let own = self.target[row] - entering[row];
            let sign = if own > 0.0 { 1.0 } else { -1.0 };
            (values[row], inverse[row * width + row]) = (sign * own, sign);
            inverse[scenarios * width + row] = -sign * entering[row];
            duals[row] = if own > 0.0 {
                objective.most_for_budget()
            } else {
                0.0
            };
        }
        (values[scenarios], tags[scenarios]) = (1.0, slot);
        inverse[scenarios * width + scenarios] = 1.0;
        duals[scenarios] = -dot(duals, entering);
        true
    }

    /// Pivots until the basis is optimal for the known trees, `most` times, or until the meter
    /// reads `pause`. Returns the number of pivots.
    pub(crate) fn optimise(
        &mut self,
        objective: &StageObjective<'_>,
        order: &mut Order<'_>,
        prices: &Prices<'_>,
        most: usize,
        pause: u64,
        meter: &mut Meter<'_>,
    ) -> usize {
        vectorised! {
            fn run(master: &mut Master<'_>, objective: &StageObjective<'_>, order: &mut Order<'_>, prices: &Prices<'_>, most: usize, pause: u64, meter: &mut Meter<'_>) -> usize {
                let mut pivots = 0;
                while pivots < most && meter.stats.work < pause && master.improve(objective, order, prices, meter) {
                    pivots += 1;
                }
                meter.stats.pivots += pivots as u64;
                pivots
            }
        }
        run(self, objective, order, prices, most, pause, meter)
    }

    /// Makes one pivot; false if the basis is optimal for the known trees.
    #[inline(always)]
    fn improve(
        &mut self,
        objective: &StageObjective<'_>,
        order: &mut Order<'_>,
        prices: &Prices<'_>,
        meter: &mut Meter<'_>,
    ) -> bool {
        let scenarios = self.reference.len();
        meter.charge(self.pool.active_count() * (20 + 4 * scenarios) + 200);
        // Sets need a sort, so they go first only while they matter. Leximax's trees need it too.
        let sets = self.simplex.tags.iter().filter(|&&tag| tag == NONE).count();
        let sets_first = 2 * sets > scenarios || matches!(objective.stage(), Stage::Rank { .. });
        let mut entering = if sets_first {
            None
        } else {
            self.best_tree(objective, order)
        };
        if entering.is_none() && !self.is_admissible(objective) {
            meter.charge(order.arranging_work(objective));
            entering = self
                .best_slack(objective, order, prices)
                .map(|(slack, reduced_cost)| {
                    self.load_slack(order, slack);
                    (NONE, reduced_cost)
                });
        }
        if entering.is_none() && sets_first {
            entering = self.best_tree(objective, order);
        }
        let Some((tag, reduced_cost)) = entering else {
            return false;
        };
        meter.charge(10 * scenarios * scenarios);
        self.simplex
            .pivot(reduced_cost, tag, objective.scenarios() - 1)
    }

    /// Loads the best known tree's column, and gives its reduced cost if that is clearly negative.
    #[inline(always)]
    fn best_tree(
        &mut self,
        objective: &StageObjective<'_>,
        order: &Order<'_>,
    ) -> Option<(Index, Real)> {
        let slot = self.pool.best(self.simplex.duals)?;
        self.load_tree(objective, order, slot);
        let reduced_cost = -dot(self.simplex.entering, self.simplex.duals);
        let noise = NOISE * (1.0 + self.simplex.duals[self.reference.len()].abs());
        (reduced_cost < -noise).then_some((slot, reduced_cost))
    }

    /// A quick test that no set can enter. False where there is no such test.
    #[inline(always)]
    fn is_admissible(&self, objective: &StageObjective<'_>) -> bool {
        let Some(weights) = plain_weights(objective) else {
            return false;
        };
        // Sixteen multipliers of up to this size fit, and their rounding is forgiven.
        const ONE: Real = ((1 << 26) - 4) as Real;
        let per_mass = ONE / real(objective.mass);
        let (mut multipliers, mut fits) = ([0; LANES], true);
        for (whole, dual) in multipliers
            .iter_mut()
            .zip(&self.simplex.duals[..weights.len()])
        {
            fits &= dual.abs() <= 1.0 + NOISE;
            *whole = (dual * ONE) as i32;
        }
        let capacities = capacities(weights, |capacity| (real(capacity) * per_mass) as i32);
        fits && margin(&multipliers, &capacities, weights.len()) >= -(LANES as i32)
    }

    #[inline]
    fn best_slack(
        &self,
        objective: &StageObjective<'_>,
        order: &mut Order<'_>,
        prices: &Prices<'_>,
    ) -> Option<(Slack, Real)> {
        let multipliers = &self.simplex.duals[..self.reference.len()];
        let per_mass = 1.0 / real(objective.mass);
        order.arrange(objective, multipliers, per_mass);
        let (mut best, mut least) = (None, -NOISE);
        let mut sum = 0.0;
        objective.along(
            &order.ranking[..objective.scenarios() - 1],
            |rank, capacity| {
                sum += multipliers[order.ranking[rank] as usize];
                let unused = real(capacity) * per_mass - sum;
                if unused < least {
                    (best, least) = (Some(Slack::Set(rank + 1, 1.0)), unused);
                }
                if order.ends_group[rank] != 0 && DISORDER_PENALTY - unused < least {
                    (best, least) = (Some(Slack::Set(rank + 1, -1.0)), DISORDER_PENALTY - unused);
                }
            },
        );
        if prices.nonnegative {
            for (scenario, &multiplier) in multipliers.iter().enumerate() {
                if multiplier < least {
                    (best, least) = (Some(Slack::Surplus(scenario)), multiplier);
                }
            }
        }
        for row in objective.budgets() {
            let room = objective.most_for_budget() - multipliers[row];
            for (slack, unused) in [
                (Slack::Surplus(row), multipliers[row]),
                (Slack::Excess(row), room),
            ] {
                if unused < least {
                    (best, least) = (Some(slack), unused);
                }
            }
        }
        best.map(|slack| (slack, least))
    }

    #[inline]
    fn load_slack(&mut self, order: &Order<'_>, slack: Slack) {
        let entering = &mut *self.simplex.entering;
        entering.fill(0.0);
        match slack {
            Slack::Set(size, sign) => {
                order.ranking[..size]
                    .iter()
                    .for_each(|&member| entering[member as usize] = sign);
            }
            Slack::Surplus(scenario) => entering[scenario] = -1.0,
            Slack::Excess(row) => entering[row] = 1.0,
        }
    }

    /// In a stage of leximax a column is a tree less the scores that it must stay within, dealt
    /// out in the order of the multipliers. The LP then asks whether some mix stays within.
    #[inline]
    fn load_tree(&mut self, objective: &StageObjective<'_>, order: &Order<'_>, slot: Index) {
        self.simplex
            .entering
            .copy_from_slice(self.pool.column(slot));
        if let Stage::Rank { rank: open, .. } = objective.stage() {
            for (rank, &scenario) in order.ranking.iter().enumerate() {
                let upper = if rank < open {
                    objective.settled[rank]
                } else {
                    self.cutoff
                };
                self.simplex.entering[scenario as usize] += real(upper - self.cutoff) / self.unit;
            }
        }
    }

    /// The LP's multipliers, followed by an entry that is none.
    pub(crate) fn duals(&self) -> &[Real] {
        self.simplex.duals
    }

    /// The LP's value, which no multipliers' bound can pass. It is in the unit of values, from an
    /// origin that lasts until [`Self::clear`].
    pub(crate) fn dual_value(&self, objective: &StageObjective<'_>) -> Real {
        let duals = &*self.simplex.duals;
        (dot(duals, self.target) + duals[self.reference.len()]) * self.unit * real(objective.mass)
    }

    /// A tree's weighted scores, measured like [`Self::dual_value`].
    pub(crate) fn dual_value_of(
        &mut self,
        objective: &StageObjective<'_>,
        order: &Order<'_>,
        slot: Index,
        multipliers: &[Real],
    ) -> Real {
        self.load_tree(objective, order, slot);
        let dual_value = dot(multipliers, self.target) - dot(multipliers, self.simplex.entering);
        dual_value * self.unit * real(objective.mass)
    }

    /// The variables of the trees in the LP's mix, with each tree's part.
    pub(crate) fn mix(&self) -> impl Iterator<Item = (&[u64], Real)> + Clone {
        (self.simplex.tags.iter().zip(&*self.simplex.values))
            .filter(|&(&slot, &part)| slot < BARRED && part > NOISE)
            .map(|(&slot, &part)| (self.pool.variables(slot), part))
    }
}

/// The median, over a few links, of how far each one's costs are from the next one's.
#[inline(never)]
fn typical_cost(graph: &Graph<'_>) -> Real {
    const SAMPLES: usize = 15;
    let (links, scenarios) = (graph.links(), graph.scenarios());
    let mut sample = heapless::Vec::<i64, SAMPLES>::new();
    for link in (1..links).step_by(links / SAMPLES + 1) {
        let apart = |scenario| (graph.cost(link, scenario) - graph.cost(link - 1, scenario)).abs();
        if let distance @ 1.. = (0..scenarios).map(apart).fold(0, i64::max) {
            let _ = sample.push(distance);
        }
    }
    crate::sort::sort_integers(&mut sample);
    (sample.get(sample.len() / 2)).map_or(1.0, |&distance| real(distance))
}
