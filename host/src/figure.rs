//! Exact numbers for weights, totals and values.

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};
use std::str::FromStr;

use bigdecimal::{BigDecimal, RoundingMode};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Pow, Signed, ToPrimitive};

use crate::diagnostic::message;
use crate::{Decimal, Error};

/// Significant digits printed of a number that has no end: enough to pin down an `f64`.
const ENDLESS_DIGITS: usize = 17;

/// An exact rational number.
///
/// It prints as a JSON number: in full if it is a finite decimal, else to 17 digits. A precision,
/// as in `{:.6}`, rounds decimals to that many *significant* digits, and never a whole part.
///
/// ```
/// use owatree::Figure;
///
/// let third: Figure = "1/3".parse()?;
/// assert_eq!(format!("{third:.4}"), "0.3333");
/// assert_eq!((&third * &Figure::from(3)).to_string(), "1");
/// # Ok::<(), owatree::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Figure(Form);

#[derive(Clone, Debug)]
enum Form {
    /// `digits * 10^exponent`. Sums of costs nearly always fit this, and need no heap.
    Short {
        digits: i128,
        exponent: i32,
    },
    Long(Box<BigRational>),
}

impl Figure {
    pub(crate) const ZERO: Self = Self::decimal(0, 0);
    pub(crate) const ONE: Self = Self::decimal(1, 0);

    pub(crate) const fn decimal(digits: i128, exponent: i32) -> Self {
        Self(Form::Short { digits, exponent })
    }

    pub(crate) fn whole(number: impl Into<i128>) -> Self {
        Self::decimal(number.into(), 0)
    }

    pub(crate) fn fraction(numerator: usize, denominator: usize) -> Self {
        Self::from_ratio(BigRational::new(numerator.into(), denominator.into()))
    }

    pub(crate) fn from_ratio(ratio: BigRational) -> Self {
        match ratio.numer().to_i128() {
            Some(whole) if ratio.is_integer() => Self::whole(whole),
            _ => Self(Form::Long(Box::new(ratio))),
        }
    }

    /// How often a positive `unit` fits into it, and at most `i64::MAX`.
    pub(crate) fn whole_times(&self, unit: &Self) -> i64 {
        (self / unit)
            .ratio()
            .to_integer()
            .to_i64()
            .unwrap_or(i64::MAX)
    }

    pub(crate) fn ratio(&self) -> BigRational {
        match &self.0 {
            Form::Short {
                digits,
                exponent: 0,
            } => BigInt::from(*digits).into(),
            Form::Short { digits, exponent } => power_of_ten(*exponent) * BigInt::from(*digits),
            Form::Long(ratio) => (**ratio).clone(),
        }
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        match self.0 {
            Form::Short {
                digits,
                exponent: 0,
            } => digits as f64,
            _ => self.ratio().to_f64().unwrap_or(f64::NAN),
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    pub(crate) fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    pub(crate) fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// Rounded down to the digits of an endless number, so that printing keeps the order of the two.
    pub(crate) fn floor_to_printed_digits(&self) -> Self {
        if self.is_zero() {
            return Self::ZERO;
        }
        let ratio = self.ratio();
        let scale = power_of_ten(places_for(ENDLESS_DIGITS, &ratio.abs()));
        Self::from_ratio((ratio * &scale).floor() / scale)
    }

    /// Both numbers' digits at their common exponent, if they are short enough.
    fn aligned(&self, other: &Self) -> Option<(i128, i128, i32)> {
        let ((left, left_exponent), (right, right_exponent)) = (self.short()?, other.short()?);
        let exponent = left_exponent.min(right_exponent);
        let left = shifted(left, left_exponent - exponent)?;
        Some((left, shifted(right, right_exponent - exponent)?, exponent))
    }

    fn short(&self) -> Option<(i128, i32)> {
        match self.0 {
            Form::Short { digits, exponent } => Some((digits, exponent)),
            Form::Long(_) => None,
        }
    }

    /// Rounded if it is endless or past `significant`.
    fn to_decimal(&self, significant: Option<usize>) -> BigDecimal {
        if let Some((digits, exponent)) = self.short() {
            let exact = BigDecimal::new(digits.into(), (-exponent).into());
            let places =
                significant.map(|digits| (digits as i64 - 1 - exact.order_of_magnitude()).max(0));
            return match places.filter(|&places| places < exact.fractional_digit_count()) {
                Some(places) => exact.with_scale_round(places, RoundingMode::HalfUp),
                None => exact,
            };
        }
        let ratio = self.ratio();
        // A finite decimal has fewer places than its denominator has bits.
        let most = ratio.denom().bits() as i32;
        let places = match significant {
            None if (&ratio * power_of_ten(most)).is_integer() => most,
            _ => places_for(significant.unwrap_or(ENDLESS_DIGITS), &ratio.abs()),
        };
        BigDecimal::new(
            (ratio * power_of_ten(places)).round().to_integer(),
            places.into(),
        )
    }
}

/// Figures as whole numbers over one denominator. A long sum of their multiples then reduces no
/// fraction until its end.
#[derive(Debug)]
pub(crate) struct CommonFractions {
    pub(crate) numerators: Vec<BigInt>,
    pub(crate) denominator: BigInt,
}

impl CommonFractions {
    pub(crate) fn new<'f>(figures: impl IntoIterator<Item = &'f Figure>) -> Self {
        let unreduced = |figure: &Figure| match &figure.0 {
            Form::Long(ratio) => (ratio.numer().clone(), ratio.denom().clone()),
            &Form::Short { digits, exponent } => {
                let power = |exponent: i32| Pow::pow(BigInt::from(10), exponent.max(0) as u32);
                (power(exponent) * digits, power(-exponent))
            }
        };
        let fractions: Vec<_> = figures.into_iter().map(unreduced).collect();
        let denominator = (fractions.iter()).fold(BigInt::from(1), |lcm, (_, own)| {
            if lcm.is_multiple_of(own) {
                lcm
            } else {
                lcm.lcm(own)
            }
        });
        Self {
            numerators: (fractions
                .iter()
                .map(|(above, below)| &denominator / below * above))
            .collect(),
            denominator,
        }
    }

    /// The sum of the products with as many others.
    pub(crate) fn times<'f>(&self, others: impl IntoIterator<Item = &'f Figure>) -> Figure {
        let others = Self::new(others);
        let sum = (self.numerators.iter().zip(&others.numerators))
            .map(|(own, other)| own * other)
            .sum();
        Figure::from_ratio(BigRational::new(
            sum,
            &self.denominator * others.denominator,
        ))
    }

    /// The sum of the magnitudes of the negative ones, or of the others.
    pub(crate) fn mass(&self, negative: bool) -> Figure {
        let chosen = (self.numerators.iter()).filter(|number| number.is_negative() == negative);
        Figure::from_ratio(BigRational::new(
            chosen.sum::<BigInt>().abs(),
            self.denominator.clone(),
        ))
    }
}

/// `digits * 10^places`, if it fits.
pub(crate) fn shifted(digits: i128, places: i32) -> Option<i128> {
    if places == 0 || digits == 0 {
        return Some(digits);
    }
    digits.checked_mul(10_i128.checked_pow(places.try_into().ok()?)?)
}

pub(crate) fn power_of_ten(exponent: i32) -> BigRational {
    let power = BigRational::from(Pow::pow(BigInt::from(10), exponent.unsigned_abs()));
    if exponent < 0 { power.recip() } else { power }
}

/// The exponent of the leading digit of a positive number.
pub(crate) fn magnitude(size: &BigRational) -> i32 {
    let length = |number: &BigInt| number.to_string().len() as i32;
    let estimate = length(size.numer()) - length(size.denom());
    estimate - i32::from(*size < power_of_ten(estimate))
}

/// How many decimals give a positive number so many significant digits.
fn places_for(significant: usize, size: &BigRational) -> i32 {
    (significant as i32 - 1 - magnitude(size)).max(0)
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((whole, 0)) = self.short() {
            return fmt::Display::fmt(&whole, f);
        }
        let number = self.to_decimal(f.precision().map(|digits| digits.clamp(1, 1000)));
        let size = number.abs().normalized();
        let text = match size.order_of_magnitude() {
            -7..40 => size.to_plain_string(),
            _ => size.to_scientific_notation(),
        };
        f.pad_integral(!self.is_negative(), "", &text)
    }
}

/// Reads a decimal such as `-2.5e3`, or a fraction such as `1/3`.
impl FromStr for Figure {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let Some((numerator, denominator)) = text.split_once('/') else {
            return parse_decimal(text.trim());
        };
        let denominator = parse_decimal(denominator.trim())?;
        if denominator.is_zero() {
            return Err(Error::input(message!("\"{text}\" divides by zero")));
        }
        Ok(&parse_decimal(numerator.trim())? / &denominator)
    }
}

fn parse_decimal(text: &str) -> Result<Figure, Error> {
    let refuse = |cause: &dyn fmt::Display| Error::input(message!("\"{text}\" {cause}"));
    let decimal: Decimal = text.parse().map_err(|cause| refuse(&cause))?;
    if !decimal.is_rounded() {
        return Ok(decimal.into());
    }
    let every_digit = || {
        let (digits, places) = text.parse::<BigDecimal>().ok()?.into_bigint_and_scale();
        Some(Figure::from_ratio(
            power_of_ten((-places).try_into().ok()?) * digits,
        ))
    };
    (text.len() <= 500)
        .then(every_digit)
        .flatten()
        .ok_or_else(|| refuse(&"has too many digits"))
}

impl From<Decimal> for Figure {
    fn from(number: Decimal) -> Self {
        Self::decimal(number.mantissa().into(), number.exponent())
    }
}

impl From<i64> for Figure {
    fn from(number: i64) -> Self {
        Self::whole(number)
    }
}

impl From<i32> for Figure {
    fn from(number: i32) -> Self {
        Self::whole(number)
    }
}

impl Add for &Figure {
    type Output = Figure;

    fn add(self, other: Self) -> Figure {
        self.aligned(other)
            .and_then(|(left, right, exponent)| {
                Some(Figure::decimal(left.checked_add(right)?, exponent))
            })
            .unwrap_or_else(|| Figure::from_ratio(self.ratio() + other.ratio()))
    }
}

impl AddAssign<&Self> for Figure {
    fn add_assign(&mut self, other: &Self) {
        *self = &*self + other;
    }
}

impl Sum for Figure {
    fn sum<I: Iterator<Item = Self>>(figures: I) -> Self {
        figures.fold(Self::ZERO, |sum, figure| &sum + &figure)
    }
}

impl Neg for &Figure {
    type Output = Figure;

    fn neg(self) -> Figure {
        self * &Figure::whole(-1)
    }
}

impl Sub for &Figure {
    type Output = Figure;

    fn sub(self, other: Self) -> Figure {
        Add::add(self, &other.neg())
    }
}

impl Mul for &Figure {
    type Output = Figure;

    fn mul(self, other: Self) -> Figure {
        let short = || {
            let (left, right) = (self.short()?, other.short()?);
            Some(Figure::decimal(
                left.0.checked_mul(right.0)?,
                left.1.checked_add(right.1)?,
            ))
        };
        short().unwrap_or_else(|| Figure::from_ratio(self.ratio() * other.ratio()))
    }
}

/// Panics on a zero divisor, as integers do.
impl Div for &Figure {
    type Output = Figure;

    fn div(self, other: Self) -> Figure {
        Figure::from_ratio(self.ratio() / other.ratio())
    }
}

impl Ord for Figure {
    fn cmp(&self, other: &Self) -> Ordering {
        match self.aligned(other) {
            Some((left, right, _)) => left.cmp(&right),
            None => self.ratio().cmp(&other.ratio()),
        }
    }
}

impl PartialOrd for Figure {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Figure {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Figure {}

impl Default for Figure {
    fn default() -> Self {
        Self::ZERO
    }
}

#[cfg(test)]
mod tests {
    use super::Figure;

    fn figure(text: &str) -> Figure {
        text.parse().unwrap()
    }

    #[test]
    fn finite_decimals_print_in_full() {
        for (text, printed) in [
            ("0.0", "0"),
            ("-2.50", "-2.5"),
            ("1/8", "0.125"),
            ("4e-9", "4e-9"),
            ("0.00012", "0.00012"),
            ("1.5e22", "15000000000000000000000"),
            ("-1.25e300", "-1.25e300"),
            ("0.1234567890123456789012345", "0.1234567890123456789012345"),
            ("2/3", "0.66666666666666667"),
        ] {
            assert_eq!(figure(text).to_string(), printed);
        }
    }

    #[test]
    fn a_precision_never_rounds_the_whole_part() {
        assert_eq!(format!("{:.3}", figure("123456.7")), "123457");
        assert_eq!(format!("{:.3}", figure("0.0099996")), "0.01");
        assert_eq!(format!("{:>6.3}", figure("-1/3")), "-0.333");
    }

    #[test]
    fn sums_stay_exact_across_any_range() {
        let (huge, tiny) = (figure("1e200"), figure("1e-200"));
        assert_eq!(&(&huge + &tiny) - &huge, tiny);
        assert!(&huge + &tiny > huge);
        assert_eq!(&figure("0.1") + &figure("0.2"), figure("3/10"));
    }
}
