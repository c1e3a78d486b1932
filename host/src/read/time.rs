//! Instants and lengths of time, as logs and options write them.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, TimeDelta, Timelike};

use crate::diagnostic::words::quote;
use crate::{Decimal, Error, Result};

const UNITS: [(char, u64); 4] = [('d', 86_400), ('h', 3600), ('m', 60), ('s', 1)];

/// An instant. It parses from ISO 8601 or Unix time, and prints in UTC.
///
/// A time without a zone counts as UTC.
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
pub struct Time(NaiveDateTime);

/// A time in a log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stamp {
    pub(crate) time: Time,
    /// On the log's own clock.
    pub(crate) hour: u8,
}

impl Time {
    /// This much later, or the end of time.
    pub(crate) fn after(self, length: Duration) -> Self {
        let later = TimeDelta::from_std(length)
            .ok()
            .and_then(|length| self.0.checked_add_signed(length));
        Self(later.unwrap_or(NaiveDateTime::MAX))
    }

    /// The Unix seconds, if they read like a year or a day: `2018` or `20180111`.
    pub(crate) fn as_date_in_digits(self) -> Option<i64> {
        let seconds = self.0.and_utc().timestamp();
        matches!(seconds, 1970..2200 | 19_700_101..22_000_000).then_some(seconds)
    }

    /// The Unix seconds, as a clock of 32 bits shows them.
    pub(crate) fn wrapped_seconds(self) -> u32 {
        self.0.and_utc().timestamp() as u32
    }

    /// How much later this is, or zero.
    pub(crate) fn since(self, earlier: Self) -> Duration {
        (self.0 - earlier.0).to_std().unwrap_or_default()
    }

    /// The start of the window that holds this time, where windows follow each other from `origin`.
    pub(crate) fn window_start(self, origin: Self, length: Duration) -> Self {
        let passed = self.since(origin).as_nanos();
        let whole = passed - passed % length.as_nanos();
        origin.after(Duration::new(
            (whole / 1_000_000_000) as u64,
            (whole % 1_000_000_000) as u32,
        ))
    }
}

impl Stamp {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let written = iso(text)
            .or_else(|| iso(&extended(text)?))
            .or_else(|| Some(unix(text)?.fixed_offset()));
        let written = written.ok_or_else(|| {
            format!(
                "{} is not a time such as 2018-01-11T16:32:22 or Unix seconds",
                quote(text)
            )
        })?;
        Ok(Self {
            time: Time(written.naive_utc()),
            hour: written.hour() as u8,
        })
    }
}

/// ISO 8601's basic format, such as `20180111T163222Z`, with the separators put in.
fn extended(text: &str) -> Option<String> {
    let (time, rest) = NaiveDateTime::parse_and_remainder(text, "%Y%m%dT%H%M%S").ok()?;
    // The parser also takes fields of one digit, which would be a guess.
    (text.len() - rest.len() == "20180111T163222".len()).then(|| format!("{time}{rest}"))
}

fn iso(text: &str) -> Option<DateTime<FixedOffset>> {
    let (date, clock) = text.split_once(['T', 't', ' ']).unwrap_or((text, "00:00"));
    // With a year of two digits, the order of the fields is in doubt.
    let has_year = date.split_once(['-', '/'])?.0.len() == 4;
    let date: NaiveDate = date.replace('/', "-").parse().ok().filter(|_| has_year)?;
    let (clock, zone) =
        clock.split_at(clock.find(['Z', 'z', 'U', '+', '-']).unwrap_or(clock.len()));
    let zone = match zone {
        "" | "Z" | "z" | "UTC" => FixedOffset::east_opt(0)?,
        hours if hours.len() == 3 => format!("{hours}:00").parse().ok()?,
        zone if zone.len() <= 6 => zone.parse().ok()?,
        _ => return None,
    };
    let clock = clock.trim().replace(',', ".").parse().ok()?;
    date.and_time(clock).and_local_timezone(zone).single()
}

/// Seconds, or else their thousandths, millionths or billionths, up to the year 2200.
fn unix(text: &str) -> Option<DateTime<chrono::Utc>> {
    const LATEST: i128 = 7_258_118_400_000_000_000;
    // In a finer unit an earlier time would look like a date in digits, such as 20180111163222.
    const EARLIEST_FINE: i128 = 946_684_800_000_000_000;
    let number: Decimal = text.replace(',', ".").parse().ok()?;
    let nanos = |places: i32| {
        let (digits, shift) = (i128::from(number.mantissa()), number.exponent() + places);
        let power = 10i128.checked_pow(shift.unsigned_abs())?;
        let nanos = if shift < 0 {
            digits / power
        } else {
            digits.checked_mul(power)?
        };
        let earliest = if places == 9 { 0 } else { EARLIEST_FINE };
        (earliest..LATEST).contains(&nanos).then_some(nanos as i64)
    };
    [9, 6, 3, 0]
        .into_iter()
        .find_map(nanos)
        .map(DateTime::from_timestamp_nanos)
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Stamp::parse(text.trim()).map_err(Error::malformed)?.time)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}Z", self.0)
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
