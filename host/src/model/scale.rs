//! Turns exact numbers into the integers that the engines take.
//!
//! Common factors are divided out, since the search prunes by whole units. Numbers that do not fit
//! even then are rounded to a unit that divides 1, so a whole number is never rounded. They
//! are rounded towards the better side, so that a bound mostly holds for the true numbers as it is.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::figure::{CommonFractions, magnitude, shifted};
use crate::{Decimal, Figure, network};

/// Numbers as whole multiples of a unit.
#[derive(Clone, Debug)]
pub(crate) struct Multiples {
    pub(crate) numbers: Vec<i64>,
    pub(crate) unit: Figure,
    /// How much was lost by rounding down, all numbers together.
    pub(crate) lost: Figure,
}

/// What a limit on a list's size applies to.
#[derive(Clone, Copy)]
pub(crate) enum Size {
    /// The magnitudes together.
    Sum,
    /// The greatest magnitude.
    Each,
}

impl Size {
    fn of<T: Signed + Ord>(self, numbers: &[T]) -> T {
        let sizes = numbers.iter().map(Signed::abs);
        match self {
            Self::Sum => sizes.fold(T::zero(), |sum, size| sum + size),
            Self::Each => sizes.fold(T::zero(), T::max),
        }
    }
}

impl Multiples {
    /// The least integers in exact proportion, if their size is within `limit`.
    pub(crate) fn exact(figures: &[Figure], size: Size, limit: i64) -> Option<Self> {
        let CommonFractions {
            numerators: mut whole,
            denominator,
        } = CommonFractions::new(figures);
        let factor = common_factor(whole.iter().cloned());
        whole.iter_mut().for_each(|number| *number /= &factor);
        (size.of(&whole) <= limit.into()).then(|| Self {
            numbers: whole.iter().filter_map(BigInt::to_i64).collect(),
            unit: Figure::from_ratio(BigRational::new(factor, denominator)),
            lost: Figure::ZERO,
        })
    }

    /// Exact multiples if they fit, else rounded down; none if whole numbers would be rounded.
    pub(crate) fn fitting(figures: &[Figure], size: Size, limit: i64) -> Option<Self> {
        Self::exact(figures, size, limit).or_else(|| {
            let CommonFractions {
                numerators,
                denominator,
            } = CommonFractions::new(figures);
            // Rounding a negative number down adds up to 1 to its magnitude.
            let growth = numerators
                .iter()
                .filter(|number| number.is_negative())
                .count();
            let room = &denominator * (limit - growth as i64);
            let scale =
                Some(room.checked_div(&size.of(&numerators))?).filter(BigInt::is_positive)?;
            let (numbers, rests): (Vec<_>, Vec<_>) = (numerators.iter())
                .map(|number| (number * &scale).div_mod_floor(&denominator))
                .unzip();
            Some(Self {
                numbers: numbers.iter().map(BigInt::to_i64).collect::<Option<_>>()?,
                lost: Figure::from_ratio(BigRational::new(
                    rests.iter().sum(),
                    denominator * &scale,
                )),
                unit: Figure::from_ratio(BigRational::new(BigInt::one(), scale)),
            })
        })
    }

    pub(crate) fn is_rounded(&self) -> bool {
        !self.lost.is_zero()
    }

    /// The magnitudes together.
    pub(crate) fn mass(&self) -> i64 {
        self.numbers.iter().map(|number| number.abs()).sum()
    }
}

/// The greatest common divisor, or 1 if all are zero.
fn common_factor<T: Integer>(numbers: impl Iterator<Item = T>) -> T {
    let mut factor = T::zero();
    for number in numbers {
        if factor.is_zero() || !number.is_multiple_of(&factor) {
            factor = factor.gcd(&number);
        }
        if factor.is_one() {
            break;
        }
    }
    factor.max(T::one())
}

/// The most decimal places at which a positive `size` stays within `limit` units, if any.
fn places_that_fit(size: &BigRational, limit: i64) -> Option<i32> {
    let fits = limit > 0 && !size.is_zero();
    fits.then(|| magnitude(&(size.recip() * BigInt::from(limit))))
        .filter(|&places| places >= 0)
}

/// Integer costs in the narrowest width that holds them.
#[derive(Debug)]
enum Stored<'n> {
    Narrow(Cow<'n, [i32]>),
    Wide(Vec<i64>),
}

/// A network's costs as whole multiples of a unit.
#[derive(Debug)]
pub(crate) struct Costs<'n> {
    stored: Stored<'n>,
    scenarios: usize,
    pub(crate) unit: Figure,
    /// Whether a cost may be worse than its multiple, by less than a unit.
    pub(crate) rounded: bool,
    /// A range that holds zero and every cost.
    pub(crate) range: [Decimal; 2],
    /// Whether some cost had lost digits when it was read.
    pub(crate) read_rounded: bool,
}

/// What one pass over the costs tells about how to scale them.
pub(crate) struct CostSummary<'n> {
    table: &'n network::Costs,
    scenarios: usize,
    range: [Decimal; 2],
    read_rounded: bool,
    /// The power of ten of the finest digit.
    exponent: i32,
    /// What all costs share in units of that digit, if they fit 128 bits there.
    factor: Option<i128>,
}

impl<'n> CostSummary<'n> {
    /// The `other` cost is to be a multiple of the unit too.
    pub(crate) fn new(table: &'n network::Costs, scenarios: usize, other: Decimal) -> Self {
        let all_costs = || table.iter().chain([other]);
        let mut found = Self {
            table,
            scenarios,
            range: [Decimal::ZERO; 2],
            read_rounded: false,
            exponent: 0,
            factor: None,
        };
        if let Some((costs, other)) = table.small().zip(other.to_i64()) {
            let range = costs
                .iter()
                .fold([0, 0], |[low, high], &cost| [cost.min(low), cost.max(high)]);
            found.range = [range[0].into(), other.max(range[1].into()).into()];
            found.factor = Some(
                common_factor(costs.iter().map(|&cost| i64::from(cost)).chain([other])).into(),
            );
            return found;
        }
        let mut finest = None;
        for cost in all_costs().filter(|cost| cost.mantissa() != 0) {
            found.range = [cost.min(found.range[0]), cost.max(found.range[1])];
            found.read_rounded |= cost.is_rounded();
            finest = Some(cost.exponent().min(finest.unwrap_or(i32::MAX)));
        }
        found.exponent = finest.unwrap_or(0);
        if found
            .range
            .iter()
            .all(|&cost| found.in_finest_digits(cost).is_some())
        {
            let digits = all_costs().filter_map(|cost| found.in_finest_digits(cost));
            found.factor = Some(common_factor(digits));
        }
        found
    }

    fn in_finest_digits(&self, cost: Decimal) -> Option<i128> {
        shifted(cost.mantissa().into(), cost.exponent() - self.exponent)
    }

    /// The greatest magnitude among the exact multiples, if it fits.
    pub(crate) fn exact_size(&self) -> Option<i64> {
        let [low, high] = self.range.map(|cost| self.in_finest_digits(cost));
        (high?.max(-low?) / self.factor?).try_into().ok()
    }

    /// The cost of the greatest magnitude.
    pub(crate) fn largest(&self) -> Figure {
        let [low, high] = self.range.map(Figure::from);
        if -&low > high { low } else { high }
    }

    /// Multiples of at most `limit`; none if that would round whole numbers. Gains round up.
    pub(crate) fn scale(&self, limit: i64, are_gains: bool) -> Option<Costs<'n>> {
        let table = self.table;
        let is_long_whole = |cost: Decimal| cost.is_rounded() && cost.exponent() >= 0;
        if self.read_rounded && table.iter().any(is_long_whole) {
            return None;
        }
        let exact = self
            .exact_size()
            .filter(|&size| size <= limit)
            .zip(self.factor);
        let (stored, unit) = if let Some((size, factor)) = exact {
            let stored = match table.small() {
                Some(costs) if (factor, self.exponent) == (1, 0) => Stored::Narrow(costs.into()),
                _ => {
                    let digits = table.iter().filter_map(|cost| self.in_finest_digits(cost));
                    let multiples =
                        digits.map(|digits| if factor == 1 { digits } else { digits / factor });
                    if i32::try_from(size).is_ok() {
                        Stored::Narrow(multiples.map(|cost| cost as i32).collect())
                    } else {
                        Stored::Wide(multiples.map(|cost| cost as i64).collect())
                    }
                }
            };
            (stored, Figure::decimal(factor, self.exponent))
        } else {
            let places = places_that_fit(&self.largest().abs().ratio(), limit)?;
            let multiples = table.iter().map(|cost| round_to(cost, places, are_gains));
            (
                Stored::Wide(multiples.collect()),
                Figure::decimal(1, -places),
            )
        };
        Some(Costs {
            stored,
            scenarios: self.scenarios,
            unit,
            rounded: exact.is_none(),
            range: self.range,
            read_rounded: self.read_rounded,
        })
    }
}

/// A cost in units of its `places`th decimal, where it is known to fit.
fn round_to(cost: Decimal, places: i32, up: bool) -> i64 {
    let (digits, shift) = (cost.mantissa(), cost.exponent() + places);
    match 10_i64.checked_pow(shift.unsigned_abs()) {
        Some(power) if shift >= 0 => digits * power,
        Some(power) if up => Integer::div_ceil(&digits, &power),
        Some(power) => Integer::div_floor(&digits, &power),
        None if up => i64::from(digits > 0),
        None => -i64::from(digits < 0),
    }
}

impl Costs<'_> {
    pub(crate) fn for_core(&self) -> owatree_core::Costs<'_> {
        match &self.stored {
            Stored::Narrow(costs) => costs.as_ref().into(),
            Stored::Wide(costs) => costs.as_slice().into(),
        }
    }

    /// A link's multiple in one scenario.
    #[inline]
    pub(crate) fn get(&self, link: u32, scenario: usize) -> i64 {
        let at = link as usize * self.scenarios + scenario;
        match &self.stored {
            Stored::Narrow(costs) => costs[at].into(),
            Stored::Wide(costs) => costs[at],
        }
    }

    /// Adds `times` a link's multiples to the `totals`.
    pub(crate) fn add(&self, link: u32, times: i64, totals: &mut [i64]) {
        let (start, totals) = (link as usize * self.scenarios, totals.iter_mut());
        match &self.stored {
            Stored::Narrow(costs) => (totals.zip(&costs[start..]))
                .for_each(|(total, &cost)| *total += times * i64::from(cost)),
            Stored::Wide(costs) => {
                (totals.zip(&costs[start..])).for_each(|(total, cost)| *total += times * cost)
            }
        }
    }

    /// The greatest magnitude of a multiple, or one less.
    pub(crate) fn size(&self) -> i64 {
        let [low, high] = self.range.map(|cost| Figure::from(cost).abs());
        low.max(high).whole_times(&self.unit)
    }

    /// A link's multiples over all scenarios together, which ranks links as their mean cost does.
    pub(crate) fn sum(&self, link: u32) -> i128 {
        let row = link as usize * self.scenarios..(link as usize + 1) * self.scenarios;
        match &self.stored {
            Stored::Narrow(costs) => costs[row]
                .iter()
                .map(|&cost| i64::from(cost))
                .sum::<i64>()
                .into(),
            Stored::Wide(costs) => costs[row].iter().map(|&cost| i128::from(cost)).sum(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn figures(text: &str) -> Vec<Figure> {
        text.split(',')
            .map(|number| number.parse().unwrap())
            .collect()
    }

    #[test]
    fn common_factors_are_divided_out() {
        let scaled = Multiples::fitting(&figures("0.5,1/3,-1/6,0"), Size::Sum, 6).unwrap();
        assert_eq!(
            (scaled.numbers, scaled.unit),
            (vec![3, 2, -1, 0], Figure::fraction(1, 6))
        );

        let mut network = crate::Network::builder(["a", "b"]).unwrap();
        network.link("x", "y", [1500, -2500]).unwrap();
        let network = network.build();
        let costs = CostSummary::new(network.all_costs(), 2, Decimal::ZERO)
            .scale(5, false)
            .unwrap();
        assert!(matches!(
            costs.for_core(),
            owatree_core::Costs::I32([3, -5])
        ));
        assert_eq!(costs.unit, 500.into());
    }

    #[test]
    fn only_decimals_are_rounded() {
        let scaled = Multiples::fitting(&figures("2,0.1239,-0.1231"), Size::Sum, 5000).unwrap();
        assert_eq!(scaled.numbers, [4448, 275, -274]);
        let kept = Figure::fraction(4449, 2224);
        assert_eq!(&scaled.lost + &kept, Figure::decimal(20_008, -4));
        assert!(Multiples::fitting(&figures("5001,2"), Size::Sum, 5000).is_none());
    }
}
