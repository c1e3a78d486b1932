//! What a cell holds: numbers with either decimal mark, signs of a missing value, or text.

use super::{Row, Type};
use crate::diagnostic::words::quote;
use crate::diagnostic::{message, option};
use crate::read::DecimalMark;
use crate::{Decimal, Error, Message, NumberError, Result};

/// Marks that only ever separate thousands.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// Whether the cell says that there is no finite value.
pub(crate) fn is_missing(cell: &str) -> bool {
    const SIGNS: [&str; 19] = [
        "", "-", "--", "\u{2013}", "\u{2014}", "?", "\u{221e}", "inf", "infinity", "infinite",
        "nan", "na", "n/a", "#n/a", "<na>", "null", "none", "tbd", "unknown",
    ];
    let cell = cell.trim();
    let unsigned = cell.strip_prefix(['+', '-']).unwrap_or(cell);
    SIGNS.iter().any(|sign| sign.eq_ignore_ascii_case(unsigned))
}

/// Whether the cell is written as a number with either decimal mark, in range or not.
pub(crate) fn is_number(cell: &str) -> bool {
    DecimalMark::Point.accepts(cell) || DecimalMark::Comma.accepts(cell)
}

/// A number as programs write it, with no thousands separator, or `None` if the text says that there is none.
pub(crate) fn read_plain(text: &str) -> Result<Option<Decimal>> {
    match text.trim().parse() {
        Ok(number) => Ok(Some(number)),
        Err(_) if is_missing(text) => Ok(None),
        Err(error) => Err(Error::malformed(format!("{} {error}", quote(text)))),
    }
}

/// A cell that says yes or no in words.
pub(crate) fn flag(cell: &str) -> Option<bool> {
    let is_among = |words: [&str; 3]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
    let is_yes = is_among(["true", "yes", "y"]);
    (is_yes || is_among(["false", "no", "n"])).then_some(is_yes)
}

/// Says that a cell holds no value.
pub(crate) fn no_value(field: &str, cell: &str) -> String {
    match cell {
        "" => format!("{field} is empty"),
        _ if is_number(cell) => {
            format!("{field}: {cell} is no possible value, so it marks that there is none")
        }
        _ => format!("{field}: {} is not a finite number", quote(cell)),
    }
}

/// A column's name without case, spaces and punctuation.
pub(crate) fn key(name: &str) -> String {
    name.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .take(64)
        .collect()
}

/// The words of a name, in lower case: `meanRSSI_ch11` has `mean`, `rssi` and `ch`.
pub(crate) fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut was_lower) = (String::new(), false);
    for character in name.chars().take(256) {
        spaced.extend((was_lower && character.is_uppercase()).then_some(' '));
        spaced.extend(character.to_lowercase());
        was_lower = character.is_lowercase();
    }
    let words = spaced.split(|c: char| !c.is_alphabetic());
    words
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// Whether the cell heads a row of sums.
pub(crate) fn is_total(cell: &str) -> bool {
    ["total", "totals", "sum", "grandtotal"].contains(&key(cell).as_str())
}

/// What a column holds, judged by the strongest sign in any of its cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Content {
    #[default]
    Empty,
    Missing,
    Text,
    /// Numbers, even spoilt ones such as `12 ms`: to skip those as text would lose a scenario.
    Numbers,
}

impl Content {
    pub(crate) fn of(row: Row<'_>, column: usize) -> Self {
        let cell = row.cell(column);
        let is_unit = |c: char| {
            c.is_alphabetic() || c.is_whitespace() || "%/$\u{20ac}\u{a3}\u{a5}()".contains(c)
        };
        let is_currency = |c: char| "$\u{20ac}\u{a3}\u{a5}( ".contains(c);
        let bare = cell.trim_end_matches(is_unit);
        let is_amount =
            || cell.len() - bare.len() <= 8 && is_number(bare.trim_start_matches(is_currency));
        if matches!(row.type_of(column), Type::Number | Type::Formula) || is_amount() {
            Self::Numbers
        } else if cell.is_empty() {
            Self::Empty
        } else if is_missing(cell) || (cell.starts_with('#') && cell.ends_with(['!', '?'])) {
            Self::Missing
        } else {
            Self::Text
        }
    }
}

impl DecimalMark {
    /// The decimal mark, and the other one, which separates thousands.
    fn characters(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }

    fn accepts(self, cell: &str) -> bool {
        self.parse(cell) != Err(NumberError::Malformed)
    }

    fn parse(self, cell: &str) -> Result<Decimal, NumberError> {
        match cell.parse() {
            Err(NumberError::Malformed) => {}
            plain if self == Self::Point || !cell.contains('.') => return plain,
            _ => {}
        }
        let (mark, thousands) = self.characters();
        let cell = cell.trim();
        let (sign, digits) = cell
            .strip_prefix(['-', '\u{2212}'])
            .map_or(("", cell.strip_prefix('+').unwrap_or(cell)), |digits| {
                ("-", digits)
            });
        if !digits.starts_with(|c: char| c.is_ascii_digit() || c == mark) {
            return Err(NumberError::Malformed);
        }
        let (whole, fraction) = digits
            .split_once(mark)
            .map_or((digits, None), |(whole, fraction)| (whole, Some(fraction)));
        let mut plain = sign.to_owned();
        match whole
            .chars()
            .find(|c| *c == thousands || GROUP_MARKS.contains(c))
        {
            Some(separator) if is_grouped(whole, separator) => plain.extend(whole.split(separator)),
            Some(_) => return Err(NumberError::Malformed),
            None => plain.push_str(whole),
        }
        if let Some(fraction) = fraction {
            plain.extend([".", fraction]);
        }
        plain.parse()
    }

    /// The one mark under which the cell is a number.
    fn shown_by(cell: &str) -> Option<Self> {
        let is_point = Self::Point.accepts(cell);
        (is_point != Self::Comma.accepts(cell)).then_some(if is_point {
            Self::Point
        } else {
            Self::Comma
        })
    }
}

fn is_grouped(whole: &str, separator: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.split(separator);
    groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first)
    }) && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// Reads a table's numbers with one decimal mark. `1,5` or `1.234,5` settles it; `1,234` fits both.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbers {
    mark: Option<DecimalMark>,
    /// Whether `1.234` has a decimal point. Semicolons go with decimal commas.
    trusts_points: bool,
}

impl Numbers {
    /// Looks through some columns for the mark, unless it is `given`.
    pub(crate) fn new<'t>(
        (rows, columns): (impl Iterator<Item = Row<'t>> + Clone, &[usize]),
        (delimiter, given): (Option<u8>, Option<DecimalMark>),
        notes: &mut Vec<Message>,
    ) -> Self {
        let written = |row: Row<'t>| {
            let columns = columns
                .iter()
                .filter(move |&&at| row.type_of(at) == Type::Text);
            columns.map(move |&at| row.cell(at).trim_end_matches(['%', ' ']))
        };
        let marked = rows
            .flat_map(written)
            .filter(|cell| cell.contains(['.', ',']) && is_number(cell));
        let mark = given.or_else(|| marked.clone().find_map(DecimalMark::shown_by));
        let mut doubts = marked.take_while(|_| mark.is_none());
        let trusts_points =
            delimiter != Some(b';') && !doubts.clone().any(|cell| cell.contains(','));
        if (given, mark) == (None, Some(DecimalMark::Comma)) {
            notes.push("read numbers with a decimal comma".into());
        } else if let Some(cell) = doubts.next().filter(|_| delimiter == Some(b'\t')) {
            let (cell, other) = (quote(cell), option("decimal-mark"));
            notes.push(message!(
                "read the point in {cell} as a decimal point; see {}",
                other
            ));
        }
        Self {
            mark,
            trusts_points,
        }
    }

    /// The number in a cell, or `None` if the cell says that there is none.
    #[inline]
    pub(crate) fn read(&mut self, cell: &str, kind: Type) -> Result<Option<Decimal>> {
        if (1..=18).contains(&cell.len()) && cell.bytes().all(|byte| byte.is_ascii_digit()) {
            let add_digit = |number: i64, byte| number * 10 + i64::from(byte - b'0');
            return Ok(Some(cell.bytes().fold(0, add_digit).into()));
        }
        match kind {
            Type::Number => read_plain(cell),
            Type::Formula => Err(Error::malformed(
                "the formulas have no stored results; open the workbook in a spreadsheet, recalculate it and save it",
            )),
            Type::Text | Type::Error => self.read_text(cell),
        }
    }

    fn read_text(&mut self, cell: &str) -> Result<Option<Decimal>> {
        let fault = |what: String| format!("{} {what}", quote(cell));
        if self.mark.is_none() && cell.contains(['.', ',']) && is_number(cell) {
            let point = (self.trusts_points && !cell.contains(',')).then_some(DecimalMark::Point);
            self.mark = Some(DecimalMark::shown_by(cell).or(point).ok_or_else(|| {
                Error::ambiguous(fault(
                    "may hold a decimal mark or a thousands separator".into(),
                ))
                .advise("give `decimal-mark=point` or comma, or write it with other digits")
            })?);
        }
        let mark = self.mark.unwrap_or(DecimalMark::Point);
        let cause = match mark.parse(cell) {
            Ok(number) => return Ok(Some(number)),
            Err(NumberError::Malformed) if is_missing(cell) => return Ok(None),
            Err(NumberError::Malformed) if is_number(cell) => {
                format!(
                    "does not use the decimal mark '{}' of the other numbers",
                    mark.characters().0
                )
            }
            Err(error) => error.to_string(),
        };
        Err(Error::malformed(fault(cause)))
    }
}
