//! Instants and lengths of time, as logs and options write them.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

use crate::diagnostic::words::quote;
use crate::{Decimal, Error, Result};

const UNITS: [(char, u64); 4] = [('d', 86_400), ('h', 3600), ('m', 60), ('s', 1)];
const SECOND: i64 = 1_000_000_000;

/// An instant. It parses from ISO 8601 or Unix time, and prints in UTC.
///
/// A time without a zone counts as UTC. One before 1678 or after 2261 counts as the end of that range.
///
/// ```
/// use owatree::read::Time;
///
/// let time: Time = "2018-01-11T17:30+01:00".parse()?;
/// assert_eq!(time, "1515688200".parse()?);
/// assert_eq!(time.to_string(), "2018-01-11T16:30:00Z");
/// # Ok::<(), owatree::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time {
    unix_nanos: i64,
}

/// A time in a log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stamp {
    pub(crate) time: Time,
    /// On the log's own clock.
    pub(crate) hour: u8,
}

impl Time {
    /// The latest leaves room for a period that holds it.
    fn of_nanos(nanos: i128) -> Self {
        Self {
            unix_nanos: nanos.clamp(i64::MIN.into(), (i64::MAX - SECOND).into()) as i64,
        }
    }

    /// This much later, or the end of time.
    pub(crate) fn after(self, length: Duration) -> Self {
        let nanos = length.as_nanos().try_into().unwrap_or(u64::MAX);
        Self {
            unix_nanos: self.unix_nanos.saturating_add_unsigned(nanos),
        }
    }

    /// The Unix seconds, if they read like a year or a day: `2018` or `20180111`.
    pub(crate) fn as_date_in_digits(self) -> Option<i64> {
        Some(self.unix_nanos / SECOND)
            .filter(|it| matches!(it, 1970..2200 | 19_700_101..22_000_000))
    }

    /// The Unix seconds, as a clock of 32 bits shows them.
    pub(crate) fn wrapped_seconds(self) -> u32 {
        self.unix_nanos.div_euclid(SECOND) as u32
    }

    /// How much later this is, or zero.
    pub(crate) fn since(self, earlier: Self) -> Duration {
        Duration::from_nanos(self.max(earlier).unix_nanos.abs_diff(earlier.unix_nanos))
    }

    /// The start of the window that holds this time, where windows follow each other from `origin`.
    pub(crate) fn window_start(self, origin: Self, length: Duration) -> Self {
        let passed = self.since(origin).as_nanos();
        origin.after(Duration::from_nanos(
            (passed - passed % length.as_nanos()) as u64,
        ))
    }
}

impl Stamp {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let of_unix = |nanos: i128| (nanos, nanos / i128::from(3600 * SECOND) % 24);
        let of_iso = |(clock, zone): (DateTime, Offset)| {
            let nanos = clock
                .duration_since(DateTime::constant(1970, 1, 1, 0, 0, 0, 0))
                .as_nanos();
            (
                nanos - i128::from(zone.seconds()) * i128::from(SECOND),
                clock.hour().into(),
            )
        };
        let number = text.parse().or_else(|_| text.replace(',', ".").parse());
        let (nanos, hour) = number
            .map_or_else(|_| iso(text).map(of_iso), |it| unix(it).map(of_unix))
            .ok_or_else(|| {
                Error::malformed(format!(
                    "{} is not a time such as 2018-01-11T16:32:22 or Unix seconds",
                    quote(text)
                ))
            })?;
        Ok(Self {
            time: Time::of_nanos(nanos),
            hour: hour as u8,
        })
    }
}

/// Also with slashes, a space before the zone, or fields of one digit, as spreadsheets write it.
fn iso(text: &str) -> Option<(DateTime, Offset)> {
    let strict = |text: &str| {
        let pieces = Pieces::parse(text).ok()?;
        let clock = pieces.date().to_datetime(pieces.time().unwrap_or_default());
        Some((clock, pieces.to_numeric_offset().unwrap_or(Offset::UTC)))
    };
    strict(text).or_else(|| {
        let text = text.replace('/', "-").replace("UTC", "Z");
        let text = [" +", " -", " Z"]
            .iter()
            .fold(text, |text, zone| text.replace(zone, zone.trim()));
        let formats = ["%F %T%.f", "%F %R", "%FT%T%.f", "%F"];
        // With a year of two digits, the order of the fields is in doubt.
        let loose = || {
            formats
                .iter()
                .find_map(|it| DateTime::strptime(it, &text).ok())
                .filter(|it| it.year() > 999)
        };
        strict(&text).or_else(|| Some((loose()?, Offset::UTC)))
    })
}

/// Nanoseconds, from seconds or else their thousandths, millionths or billionths, up to the year 2200.
fn unix(number: Decimal) -> Option<i128> {
    const LATEST: i128 = 7_258_118_400_000_000_000;
    // In a finer unit an earlier time would look like a date in digits, such as 20180111163222.
    const EARLIEST_FINE: i128 = 946_684_800_000_000_000;
    [9, 6, 3, 0].into_iter().find_map(|places| {
        let (digits, shift) = (i128::from(number.mantissa()), number.exponent() + places);
        let power = 10i128.checked_pow(shift.unsigned_abs())?;
        let nanos = if shift < 0 {
            digits / power
        } else {
            digits.checked_mul(power)?
        };
        let earliest = if places == 9 { 0 } else { EARLIEST_FINE };
        (earliest..LATEST).contains(&nanos).then_some(nanos)
    })
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Stamp::parse(text.trim())?.time)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_enough = |places: &u32| self.unix_nanos % 10_i64.pow(9 - places) == 0;
        let places = [0, 3, 6].into_iter().find(is_enough).unwrap_or(9) as usize;
        let time = Timestamp::from_nanosecond(self.unix_nanos.into()).map_err(|_| fmt::Error)?;
        write!(f, "{time:.places$}")
    }
}

/// Reads a length of time above zero, such as `90s`, `15m`, `1.5h` or `7d`.
pub(crate) fn parse_duration(text: &str) -> Result<Duration> {
    let in_unit = |&(unit, seconds): &(char, u64)| {
        let number: Decimal = text.trim().strip_suffix(unit)?.trim().parse().ok()?;
        Duration::try_from_secs_f64(number.to_f64() * seconds as f64).ok()
    };
    let length = UNITS
        .iter()
        .find_map(in_unit)
        .filter(|length| !length.is_zero());
    length.ok_or_else(|| {
        Error::options("give a length of time above zero, such as 90s, 15m, 24h or 7d")
    })
}

/// A length of time as an option would give it.
pub(crate) fn duration_text(length: Duration) -> String {
    let fits = |&&(unit, seconds): &&(char, u64)| {
        length
            .as_nanos()
            .is_multiple_of(u128::from(seconds) * 1_000_000_000)
            && (unit != 'd' || length.as_secs() > seconds)
    };
    match UNITS.iter().find(fits) {
        Some((unit, seconds)) => format!("{}{unit}", length.as_secs() / seconds),
        None => format!("{}s", length.as_secs_f64()),
    }
}
