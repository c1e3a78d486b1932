//! The criterion in exact numbers, and its integer form for the engines.

use std::cmp::Ordering;

use num_traits::Signed;
use owatree_core::{Criterion as Core, EnergyWeights, MAX_SCENARIOS, MAX_WEIGHT_MASS};

use super::scale::{Multiples, Size};
use crate::diagnostic::{message, option};
use crate::figure::CommonFractions;
use crate::request::{Goal, MAX_TABULATED, tail};
use crate::{Error, Figure, Result, Weights};

/// Weights and costs share the range of the core's totals where [`Formula::Sampled`] multiplies them.
const MAX_SAMPLED_MASS: i64 = 1 << 30;

#[derive(Debug)]
enum Formula {
    Owa,
    /// An OWA of more scenarios than the core takes, with weights that never rise.
    Sampled,
    Leximax,
    /// The importances, summing to 1, and their integers.
    Wowa(Vec<Figure>, Multiples),
    Choquet,
    /// An OWA of the nodes' energies. The core has it as one total, which is scaled by the weights'
    /// sum.
    Energy(EnergyWeights),
}

/// What makes one tree better than another.
#[derive(Debug)]
pub(crate) struct Criterion {
    formula: Formula,
    /// The weights by rank, or the capacities by bit mask.
    weights: Vec<Figure>,
    fractions: CommonFractions,
    scaled: Multiples,
    pub(crate) regret: bool,
    pub(crate) maximize: bool,
}

impl Criterion {
    /// For energy, of so many `ranked` nodes. A planner counts them itself.
    pub(crate) fn of_energy(goal: &Goal, ranked: Option<usize>) -> Result<Self> {
        let (weights, count) = (goal.ranks().of_energy(ranked)?, ranked.unwrap_or(0));
        let numbers = match count {
            0 => Vec::new(),
            _ => goal.ranks().numbers(count)?,
        };
        Ok(Self {
            formula: Formula::Energy(weights),
            fractions: CommonFractions::new(&numbers),
            weights: numbers,
            scaled: Multiples {
                numbers: vec![1],
                unit: &Figure::ONE / &Figure::whole(weights.sum(count).max(1)),
                lost: Figure::ZERO,
            },
            regret: false,
            maximize: false,
        })
    }

    pub(crate) fn energy_weights(&self) -> Option<EnergyWeights> {
        match self.formula {
            Formula::Energy(weights) => Some(weights),
            _ => None,
        }
    }

    /// Under energy, the integer weight of each rank, in the [`unit`](Self::unit) of values.
    pub(crate) fn of_nodes(&self) -> Option<Vec<i64>> {
        let whole = self
            .weights
            .iter()
            .map(|weight| weight.whole_times(&self.scaled.unit));
        self.energy_weights().map(|_| whole.collect())
    }

    pub(crate) fn new(goal: &Goal, scenarios: &[String]) -> Result<Self> {
        if goal.is_energy() {
            return Self::of_energy(goal, None);
        }
        let mut weights = match &goal.capacity {
            Some(capacity) => capacity
                .by_mask(scenarios)
                .map_err(|fault| Error::input(fault.cause).in_option("capacity"))?,
            None => goal.ranks().numbers(scenarios.len())?,
        };
        let mut formula = match &goal.importance {
            Some(importance) => {
                wowa(importance, &weights).map_err(|error| error.in_option("importance"))?
            }
            None if goal.capacity.is_some() => Formula::Choquet,
            None if goal.weights == Some(Weights::Leximax) => Formula::Leximax,
            None => Formula::Owa,
        };
        // WOWA bends only at whole ranks, so a tail that ends between two needs a capacity.
        if let (Formula::Wowa(shares, _), Some(Weights::Cvar(level))) = (&formula, &goal.weights)
            && !tail(level, shares.len()).ratio().is_integer()
        {
            (weights, formula) = (tail_capacity(shares, level)?, Formula::Choquet);
        }
        let most = MAX_SCENARIOS.saturating_sub(goal.budgets.len());
        if scenarios.len() > most {
            if !matches!(formula, Formula::Owa) || !weights.iter().rev().is_sorted() {
                return Err(Error::input(message!(
                    "there are {} scenarios, and more than {most} need weights that never rise, such as cvar:0.95, worst or mean, without {}",
                    scenarios.len(),
                    option("importance")
                )));
            }
            formula = Formula::Sampled;
        }
        let (size, room) = match &formula {
            Formula::Wowa(_, importance) => (Size::Sum, MAX_WEIGHT_MASS / importance.mass()),
            Formula::Sampled => (Size::Sum, MAX_SAMPLED_MASS),
            Formula::Choquet => (Size::Each, MAX_WEIGHT_MASS),
            _ => (Size::Sum, MAX_WEIGHT_MASS),
        };
        let scaled = Multiples::fitting(&weights, size, room).ok_or_else(|| {
            Error::input(message!("the weights are out of range: without their common factor they must stay within {room}, and whole numbers are never rounded"))
        })?;
        Ok(Self {
            formula,
            fractions: CommonFractions::new(&weights),
            weights,
            scaled,
            regret: goal.regret,
            maximize: goal.maximize,
        })
    }

    /// The integer weights, if there are more scenarios than the core takes.
    pub(crate) fn sampled_weights(&self) -> Option<&Multiples> {
        matches!(self.formula, Formula::Sampled).then_some(&self.scaled)
    }

    pub(crate) fn for_core(&self) -> Core<'_> {
        self.with_weights(&self.scaled.numbers)
    }

    /// The integer form, with other weights or capacities.
    pub(crate) fn with_weights<'a>(&'a self, weights: &'a [i64]) -> Core<'a> {
        let signed = self.formula_with(weights);
        if self.regret { signed.regret() } else { signed }
    }

    /// The integer form without its regret.
    pub(crate) fn of_totals(&self) -> Core<'_> {
        self.formula_with(&self.scaled.numbers)
    }

    fn formula_with<'a>(&'a self, weights: &'a [i64]) -> Core<'a> {
        self.signed(match &self.formula {
            Formula::Owa | Formula::Sampled | Formula::Energy(_) => Core::owa(weights),
            Formula::Leximax => Core::leximax(),
            Formula::Wowa(_, importance) => Core::wowa(weights, &importance.numbers),
            Formula::Choquet => Core::choquet(weights),
        })
    }

    /// `criterion` for costs or for gains, as this one is.
    pub(crate) fn signed<'a>(&self, criterion: Core<'a>) -> Core<'a> {
        if self.maximize {
            criterion.maximize()
        } else {
            criterion
        }
    }

    /// Weights that judge by this criterion first and by the sum of the totals next, where no two
    /// totals differ by more than `spread`. `None` unless an optimum can be dominated.
    pub(crate) fn strict_weights(&self, spread: i64) -> Option<Vec<i64>> {
        let weights = &self.scaled.numbers;
        let (scenarios, mass, has_idle_step) = match self.formula {
            Formula::Leximax | Formula::Sampled | Formula::Energy(_) => return None,
            Formula::Owa | Formula::Wowa(..) => {
                (weights.len(), self.scaled.mass(), weights.contains(&0))
            }
            Formula::Choquet => {
                let scenarios = weights.len().ilog2() as usize;
                let adds_nothing = |set: usize| {
                    let mut larger = (0..scenarios).map(|scenario| set | 1 << scenario);
                    larger.any(|larger| larger != set && weights[larger] == weights[set])
                };
                let whole = weights[weights.len() - 1];
                (scenarios, whole, (0..weights.len()).any(adds_nothing))
            }
        };
        if !has_idle_step || !self.is_monotone() {
            return None;
        }
        let (scenarios, denominator) = (scenarios as i64, self.for_core().denominator());
        // One unit of the criterion must outweigh any difference in the sum, as far as that fits.
        let needed = spread.saturating_mul(scenarios).saturating_mul(denominator);
        let room = (MAX_WEIGHT_MASS / denominator - scenarios) / mass.max(1);
        let factor = room.min(needed.saturating_add(1));
        let of_sum = |at: usize| match self.formula {
            Formula::Choquet => at.count_ones().into(),
            _ => 1,
        };
        let strict = weights.iter().enumerate();
        (factor > 0).then(|| {
            strict
                .map(|(at, weight)| factor * weight + of_sum(at))
                .collect()
        })
    }

    /// What one unit of the engines' values is worth, for totals in units of 1.
    pub(crate) fn unit(&self) -> Figure {
        &self.scaled.unit / &self.for_core().denominator().into()
    }

    pub(crate) fn is_leximax(&self) -> bool {
        matches!(self.formula, Formula::Leximax)
    }

    pub(crate) fn is_rounded(&self) -> bool {
        self.scaled.is_rounded()
            || matches!(&self.formula, Formula::Wowa(_, importance) if importance.is_rounded())
    }

    /// Orders two totals or values, the better first.
    pub(crate) fn order(&self, left: &Figure, right: &Figure) -> Ordering {
        if self.maximize {
            right.cmp(left)
        } else {
            left.cmp(right)
        }
    }

    /// The better of two totals or values.
    pub(crate) fn better(&self, one: Figure, other: Figure) -> Figure {
        std::cmp::min_by(one, other, |left, right| self.order(left, right))
    }

    fn worst_first(&self, totals: &[Figure]) -> Vec<usize> {
        let mut ranking: Vec<usize> = (0..totals.len()).collect();
        ranking.sort_by(|&left, &right| self.order(&totals[right], &totals[left]));
        ranking
    }

    /// The value of these totals, or regrets.
    pub(crate) fn value(&self, totals: &[Figure]) -> Figure {
        let ranking = self.worst_first(totals);
        if !matches!(self.formula, Formula::Choquet | Formula::Wowa(..)) {
            return (self.fractions).times(ranking.into_iter().map(|scenario| &totals[scenario]));
        }
        let (mut value, mut before) = (Figure::ZERO, Figure::ZERO);
        let (mut mask, mut running) = (0, RunningSum::new(&self.weights));
        for scenario in ranking {
            let capacity = match &self.formula {
                Formula::Wowa(importance, _) => running.advance(&importance[scenario]),
                _ => {
                    mask |= 1 << scenario;
                    self.weights[mask].clone()
                }
            };
            value += &(&(&capacity - &before) * &totals[scenario]);
            before = capacity;
        }
        value
    }

    /// Orders two trees' totals or regrets of equal value, the better first.
    pub(crate) fn break_tie(&self, left: &[Figure], right: &[Figure]) -> Ordering {
        if !self.is_leximax() {
            return Ordering::Equal;
        }
        let ranks = self
            .worst_first(left)
            .into_iter()
            .zip(self.worst_first(right));
        ranks.fold(Ordering::Equal, |order, (l, r)| {
            order.then_with(|| self.order(&left[l], &right[r]))
        })
    }

    /// The most that the value can rise, and the most that it can fall, if no total falls and none
    /// rises by more than 1.
    pub(crate) fn sensitivity(&self) -> [Figure; 2] {
        if matches!(self.formula, Formula::Choquet) {
            return [self.weights[self.weights.len() - 1].clone(), Figure::ZERO];
        }
        [false, true].map(|negative| self.fractions.mass(negative))
    }

    /// The integer weights' sum, if no tree's value is better than that times its mean total.
    ///
    /// By Chebyshev's sum inequality that holds for weights that do not rise.
    pub(crate) fn weight_of_mean(&self) -> Option<i64> {
        let weights = &self.scaled.numbers;
        let applies = matches!(
            self.formula,
            Formula::Owa | Formula::Sampled | Formula::Leximax
        ) && !self.regret
            && weights.iter().rev().is_sorted();
        applies
            .then(|| weights.iter().sum())
            .filter(|&sum| sum >= 0)
    }

    pub(crate) fn is_monotone(&self) -> bool {
        !(self.fractions.numerators.iter()).any(Signed::is_negative)
    }

    /// The most by which the integer form can overrate a loss, if every scenario's loss lies
    /// between `least <= 0` and `greatest`.
    pub(crate) fn rounding_error(&self, least: &Figure, greatest: &Figure) -> Figure {
        // Weights were rounded down, which overrates only losses below zero.
        let of_weights = &self.scaled.lost * &least.abs();
        let Formula::Wowa(_, importance) = &self.formula else {
            return of_weights;
        };
        // No subset's share of the importance moved by more than was lost, and the running sum of
        // the weights is no steeper than their number times the greatest.
        let greatest_weight = self
            .weights
            .iter()
            .map(Figure::abs)
            .max()
            .unwrap_or_default();
        let slope =
            &(&greatest_weight + &self.scaled.lost) * &Figure::whole(self.weights.len() as u32);
        &of_weights + &(&(&importance.lost * &slope) * &(greatest - least))
    }
}

/// The weights' running sum, interpolated linearly, at a growing share of the ranks.
struct RunningSum<'a> {
    ranks: Figure,
    passed: Figure,
    ahead: &'a [Figure],
    /// How far it has gone into the ranks ahead.
    reach: Figure,
}

impl<'a> RunningSum<'a> {
    fn new(weights: &'a [Figure]) -> Self {
        Self {
            ranks: Figure::whole(weights.len() as u32),
            passed: Figure::ZERO,
            ahead: weights,
            reach: Figure::ZERO,
        }
    }

    /// The shares must not sum to more than 1.
    fn advance(&mut self, share: &Figure) -> Figure {
        self.reach += &(share * &self.ranks);
        while self.reach > Figure::ONE {
            self.passed += &self.ahead[0];
            self.ahead = &self.ahead[1..];
            self.reach = &self.reach - &Figure::ONE;
        }
        &self.passed + &(&self.ahead[0] * &self.reach)
    }
}

/// For each subset of the scenarios, how much of the tail beyond `level` its `shares` fill.
fn tail_capacity(shares: &[Figure], level: &Figure) -> Result<Vec<Figure>> {
    if shares.len() > MAX_TABULATED {
        return Err(Error::input(message!(
            "with {} and more than {MAX_TABULATED} scenarios, the tail of cvar must be a whole number of them, and it is {:.6}",
            option("importance"),
            tail(level, shares.len())
        )));
    }
    let filled = |mask: usize| {
        let members = (0..shares.len()).filter(|scenario| mask >> scenario & 1 == 1);
        let share: Figure = members.map(|scenario| shares[scenario].clone()).sum();
        (&share / &tail(level, 1)).min(Figure::ONE)
    };
    Ok((0..1 << shares.len()).map(filled).collect())
}

fn wowa(importance: &[Figure], weights: &[Figure]) -> Result<Formula> {
    if importance.len() != weights.len() {
        let (needed, given) = (weights.len(), importance.len());
        return Err(Error::input(message!(
            "give one number for each scenario: {needed}, not {given}"
        )));
    }
    let sum: Figure = importance.iter().cloned().sum();
    if importance.iter().any(Figure::is_negative) || sum.is_zero() {
        return Err(Error::input(
            "none may be negative, and not all may be zero",
        ));
    }
    let shares: Vec<Figure> = importance.iter().map(|share| share / &sum).collect();
    // The two lists share one range. Long weights leave the importance half of its digits.
    let half = MAX_WEIGHT_MASS.isqrt();
    let taken =
        Multiples::exact(weights, Size::Sum, half).map_or(half, |exact| exact.mass().max(1));
    let scaled = Multiples::fitting(&shares, Size::Sum, MAX_WEIGHT_MASS / taken);
    Ok(Formula::Wowa(
        shares,
        scaled.ok_or_else(|| Error::input("the numbers are out of range"))?,
    ))
}
