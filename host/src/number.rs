//! Decimal numbers, kept as they were written.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use bigdecimal::BigDecimal;

/// Numbers are below `10^MAX_MAGNITUDE`, so each has a finite `f64` near it.
const MAX_MAGNITUDE: i64 = 308;
/// The smallest `f64` prints with its last digit above this place.
const MIN_EXPONENT: i64 = -400;

/// The number `mantissa * 10^exponent`, exact to at least 18 significant digits.
///
/// A whole number is never rounded: it is exact or refused. A fraction with more digits is rounded
/// to the nearest and remembers that it was. Comparison looks at the value alone.
///
/// ```
/// use owatree::Decimal;
///
/// let cost: Decimal = "2.50".parse()?;
/// assert_eq!((cost.mantissa(), cost.exponent()), (25, -1));
/// assert!(cost < Decimal::from(3));
/// # Ok::<(), owatree::NumberError>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Decimal {
    mantissa: i64,
    exponent: i16,
    rounded: bool,
}

/// The mantissa and exponent of a [`Decimal`], and whether it was rounded.
pub(crate) type Parts = (i64, i16, bool);

/// Why a text is not a [`Decimal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// Not digits with an optional sign, point and exponent.
    #[error("is not a number")]
    Malformed,
    /// A whole number that would have to be rounded.
    #[error("is out of range: a whole number may have 18 digits, and is never rounded")]
    TooManyDigits,
    /// Too large, or too close to zero.
    #[error("is out of range: numbers lie between 1e-400 and 1e308 in size")]
    OutOfRange,
}

impl Decimal {
    /// Zero.
    pub const ZERO: Self = Self::whole(0);

    pub(crate) const fn whole(mantissa: i64) -> Self {
        Self {
            mantissa,
            exponent: 0,
            rounded: false,
        }
    }

    pub(crate) fn to_parts(self) -> Parts {
        (self.mantissa, self.exponent, self.rounded)
    }

    pub(crate) fn from_parts((mantissa, exponent, rounded): Parts) -> Self {
        Self {
            mantissa,
            exponent,
            rounded,
        }
    }

    /// The number `mantissa * 10^exponent`.
    ///
    /// # Errors
    /// If it is 1e308 or more in size, or has a digit below 1e-400.
    pub fn new(mantissa: i64, exponent: i32) -> Result<Self, NumberError> {
        Self::normal(mantissa, exponent.into())
    }

    fn normal(mut mantissa: i64, mut exponent: i64) -> Result<Self, NumberError> {
        if mantissa == 0 || exponent == 0 {
            return Ok(Self::whole(mantissa));
        }
        while mantissa % 10 == 0 {
            mantissa /= 10;
            exponent += 1;
        }
        if exponent < MIN_EXPONENT || exponent + digits(mantissa) > MAX_MAGNITUDE {
            return Err(NumberError::OutOfRange);
        }
        let power = u32::try_from(exponent)
            .ok()
            .and_then(|e| 10i64.checked_pow(e));
        Ok(match power.and_then(|power| mantissa.checked_mul(power)) {
            Some(whole) => Self::whole(whole),
            None => Self {
                mantissa,
                exponent: exponent as i16,
                rounded: false,
            },
        })
    }

    /// The digits, with the sign. They end in 0 only if the exponent is 0.
    pub fn mantissa(self) -> i64 {
        self.mantissa
    }

    /// The power of ten. It is 0 exactly for the whole numbers that fit an `i64`.
    pub fn exponent(self) -> i32 {
        self.exponent.into()
    }

    /// Whether the text had more digits than were kept. The error is under 1e-18 of the value.
    pub fn is_rounded(self) -> bool {
        self.rounded
    }

    /// The value, if it is exactly a whole number that fits.
    pub fn to_i64(self) -> Option<i64> {
        (self.exponent == 0 && !self.rounded).then_some(self.mantissa)
    }

    /// The product, which is exact as far as a number that is read would be. Nothing is rounded twice.
    pub(crate) fn times(self, factor: Self) -> Result<Self, NumberError> {
        let digits = i128::from(self.mantissa) * i128::from(factor.mantissa);
        let product: Self = format!("{digits}e{}", self.exponent() + factor.exponent()).parse()?;
        match [self, factor, product]
            .iter()
            .filter(|number| number.rounded)
            .count()
        {
            roundings @ ..2 => Ok(Self {
                rounded: roundings == 1,
                ..product
            }),
            _ => Err(NumberError::TooManyDigits),
        }
    }

    /// An `f64` within a few units in the last place.
    pub fn to_f64(self) -> f64 {
        // Powers of ten up to this one are exact in an f64.
        const EXACT: i32 = 22;
        match self.exponent() {
            exponent @ 0..=EXACT => self.mantissa as f64 * 10f64.powi(exponent),
            exponent if (-EXACT..0).contains(&exponent) => {
                self.mantissa as f64 / 10f64.powi(-exponent)
            }
            exponent => format!("{}e{exponent}", self.mantissa)
                .parse()
                .unwrap_or_default(),
        }
    }
}

fn digits(mantissa: i64) -> i64 {
    mantissa
        .unsigned_abs()
        .checked_ilog10()
        .map_or(0, |log| i64::from(log) + 1)
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Self::whole(value)
    }
}

impl From<i32> for Decimal {
    fn from(value: i32) -> Self {
        Self::whole(value.into())
    }
}

/// The shortest decimal that reads back as the float, so `0.1` is one tenth.
impl TryFrom<f64> for Decimal {
    type Error = NumberError;

    fn try_from(value: f64) -> Result<Self, NumberError> {
        format!("{value:e}").parse()
    }
}

impl FromStr for Decimal {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        let (negative, text) = split_sign(text.as_bytes());
        let mut significand = Significand::default();
        let mut after_point = false;
        let mut any_digit = false;
        let mut exponent = 0;
        for (at, &byte) in text.iter().enumerate() {
            match byte {
                b'0'..=b'9' => {
                    significand.push(byte - b'0');
                    exponent -= i64::from(after_point);
                    any_digit = true;
                }
                b'.' if !after_point => after_point = true,
                b'e' | b'E' => {
                    exponent += parse_exponent(&text[at + 1..])?;
                    break;
                }
                _ => return Err(NumberError::Malformed),
            }
        }
        if !any_digit {
            return Err(NumberError::Malformed);
        }
        significand.finish(negative, exponent)
    }
}

/// The leading digits that fit an `i64`, and what is known of the rest.
#[derive(Default)]
struct Significand {
    kept: i64,
    dropped: i64,
    first_dropped: u8,
    /// How many of the dropped digits reach up to the last one that is not 0.
    lost: i64,
}

impl Significand {
    fn push(&mut self, digit: u8) {
        if self.dropped == 0 {
            if let Some(kept) = self
                .kept
                .checked_mul(10)
                .and_then(|kept| kept.checked_add(digit.into()))
            {
                self.kept = kept;
                return;
            }
            self.first_dropped = digit;
        }
        self.dropped += 1;
        if digit != 0 {
            self.lost = self.dropped;
        }
    }

    fn finish(self, negative: bool, exponent: i64) -> Result<Decimal, NumberError> {
        let mut exponent = exponent + self.dropped;
        let rounded = self.lost > 0;
        if rounded && exponent >= self.lost {
            return Err(NumberError::TooManyDigits);
        }
        let mantissa = self
            .kept
            .checked_add((self.first_dropped >= 5).into())
            .unwrap_or_else(|| {
                exponent += 1;
                self.kept / 10 + 1
            });
        let number = Decimal::normal(if negative { -mantissa } else { mantissa }, exponent)?;
        Ok(Decimal { rounded, ..number })
    }
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

fn parse_exponent(text: &[u8]) -> Result<i64, NumberError> {
    // Beyond the length of any text, so that no run of zeros brings it back into range.
    const HUGE: i64 = 1 << 56;
    let (negative, text) = split_sign(text);
    if text.is_empty() || !text.iter().all(u8::is_ascii_digit) {
        return Err(NumberError::Malformed);
    }
    let size = text.iter().fold(0, |size, byte| {
        (size * 10 + i64::from(byte - b'0')).min(HUGE)
    });
    Ok(if negative { -size } else { size })
}

/// Plain digits, or an exponent where they would start or end with many zeros. Both are valid JSON.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.exponent == 0 {
            return self.mantissa.fmt(f);
        }
        let size = BigDecimal::new(self.mantissa.unsigned_abs().into(), (-self.exponent).into());
        let text = match self.exponent < 0 && size.order_of_magnitude() >= -6 {
            true => size.to_plain_string(),
            false => size.to_scientific_notation(),
        };
        f.pad_integral(self.mantissa >= 0, "", &text)
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        // Past 19 places the number with the higher exponent outweighs any mantissa.
        let widen = |a: &Self, b: &Self| {
            i128::from(a.mantissa) * 10i128.pow((a.exponent() - b.exponent()).clamp(0, 19) as u32)
        };
        widen(self, other).cmp(&widen(other, self))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        (self.mantissa, self.exponent) == (other.mantissa, other.exponent)
    }
}

impl Eq for Decimal {}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn spellings_print_in_one_form() {
        for (text, printed) in [
            ("+007", "7"),
            ("-0.0", "0"),
            ("1.50", "1.5"),
            (".25", "0.25"),
            ("3.", "3"),
            ("12E2", "1200"),
            ("-4e-09", "-4e-9"),
            ("0.000001", "0.000001"),
            ("1.5e30", "1.5e30"),
            ("9007199254740993", "9007199254740993"),
            ("0.30000000000000004", "0.30000000000000004"),
            ("1.000000000000000000000000", "1"),
        ] {
            assert_eq!(number(text).to_string(), printed);
            assert!(!number(text).is_rounded(), "{text}");
        }
    }

    #[test]
    fn long_fractions_round_and_say_so() {
        for (text, printed) in [
            ("0.66666666666666666666666", "0.6666666666666666667"),
            ("0.99999999999999999999999", "1"),
            ("9223372036854775807.5", "9.22337203685477581e18"),
        ] {
            assert_eq!(number(text).to_string(), printed);
            assert!(number(text).is_rounded() && number(text).to_i64().is_none());
        }
    }

    #[test]
    fn what_cannot_be_kept_is_refused() {
        for text in [
            "", "-", ".", "e5", "1e", "1.2.3", "NaN", "inf", "0x10", " 1", "1,5",
        ] {
            assert_eq!(
                text.parse::<Decimal>(),
                Err(NumberError::Malformed),
                "{text}"
            );
        }
        for text in ["9223372036854775808", "12345678901234567890123.000"] {
            assert_eq!(
                text.parse::<Decimal>(),
                Err(NumberError::TooManyDigits),
                "{text}"
            );
        }
        for text in ["1e308", "1e-401", "1e99999999999999999999999"] {
            assert_eq!(
                text.parse::<Decimal>(),
                Err(NumberError::OutOfRange),
                "{text}"
            );
        }
    }

    #[test]
    fn order_follows_the_value() {
        let rising = [
            "-1e300",
            "-2",
            "-1e-300",
            "0",
            "1e-300",
            "0.5",
            "9223372036854775807",
            "1e19",
        ];
        for (i, a) in rising.iter().enumerate() {
            for (j, b) in rising.iter().enumerate() {
                assert_eq!(number(a).cmp(&number(b)), i.cmp(&j), "{a} against {b}");
            }
        }
    }
}
