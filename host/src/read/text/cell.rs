//! What a cell holds: numbers with either decimal mark, signs of a missing value, or text.

use crate::diagnostic::words::quote;
use crate::diagnostic::{message, option};
use crate::read::DecimalMark;
use crate::{Decimal, Error, Message, NumberError, Result};

/// Marks that only ever separate thousands.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// Whether the cell says that there is no finite value.
pub(crate) fn is_missing(cell: &str) -> bool {
    const SIGNS: [&str; 16] = [
        "", "-", "--", "\u{2013}", "\u{2014}", "?", "\u{221e}", "inf", "infinity", "nan", "na",
        "n/a", "#n/a", "<na>", "null", "none",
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
pub(crate) fn read_plain(text: &str) -> Result<Option<Decimal>, String> {
    match text.trim().parse() {
        Ok(number) => Ok(Some(number)),
        Err(_) if is_missing(text) => Ok(None),
        Err(error) => Err(format!("{} {error}", quote(text))),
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
    pub(crate) fn of(cell: &str) -> Self {
        let is_unit = |c: char| {
            c.is_alphabetic() || c.is_whitespace() || "%/$\u{20ac}\u{a3}\u{a5}()".contains(c)
        };
        let is_currency = |c: char| "$\u{20ac}\u{a3}\u{a5}( ".contains(c);
        let bare = cell.trim_end_matches(is_unit);
        if cell.len() - bare.len() <= 8 && is_number(bare.trim_start_matches(is_currency)) {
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

    /// The number in a cell, or `None` if the cell says that there is none.
    #[inline]
    pub(crate) fn read(self, cell: &str) -> Result<Option<Decimal>, String> {
        if (1..=18).contains(&cell.len()) && cell.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(Some(
                cell.bytes()
                    .fold(0, |number, byte| number * 10 + i64::from(byte - b'0'))
                    .into(),
            ));
        }
        match self.parse(cell) {
            Ok(number) => Ok(Some(number)),
            Err(NumberError::Malformed) if is_missing(cell) => Ok(None),
            Err(NumberError::Malformed) if is_number(cell) => Err(format!(
                "{} does not use the decimal mark '{}' of the other numbers",
                quote(cell),
                self.characters().0
            )),
            Err(error) => Err(format!("{} {error}", quote(cell))),
        }
    }
}

fn is_grouped(whole: &str, separator: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.split(separator);
    groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first)
    }) && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// Works out a table's decimal mark. `1,5` or `1.234,5` settles it; `1,234` fits both.
#[derive(Default)]
pub(crate) struct MarkFinder {
    found: Option<DecimalMark>,
    /// The first cells that fit both marks, with a comma and with a point, and their lines.
    doubts: [Option<(usize, String)>; 2],
}

impl MarkFinder {
    /// Looks at one more cell, and says whether the mark is now known.
    pub(crate) fn settles(&mut self, line: usize, cell: &str) -> bool {
        if self.found.is_none() && cell.contains(['.', ',']) {
            match (
                DecimalMark::Point.accepts(cell),
                DecimalMark::Comma.accepts(cell),
            ) {
                (true, false) => self.found = Some(DecimalMark::Point),
                (false, true) => self.found = Some(DecimalMark::Comma),
                (true, true) => drop(
                    self.doubts[usize::from(cell.contains('.'))]
                        .get_or_insert_with(|| (line, cell.to_owned())),
                ),
                (false, false) => {}
            }
        }
        self.found.is_some()
    }

    /// A lone point is a decimal point, except among semicolons, which go with decimal commas.
    pub(crate) fn finish(self, delimiter: u8, notes: &mut Vec<Message>) -> Result<DecimalMark> {
        match (self.found, self.doubts) {
            (Some(DecimalMark::Comma), _) => {
                notes.push("read numbers with a decimal comma".into());
                Ok(DecimalMark::Comma)
            }
            (Some(mark), _) => Ok(mark),
            (None, [None, None]) => Ok(DecimalMark::Point),
            (None, [None, Some((_, cell))]) if delimiter != b';' => {
                if delimiter == b'\t' {
                    notes.push(message!(
                        "read the point in {} as a decimal point; see {}",
                        quote(&cell),
                        option("decimal-mark")
                    ));
                }
                Ok(DecimalMark::Point)
            }
            (None, [Some((line, cell)), _] | [None, Some((line, cell))]) => {
                Err(Error::ambiguous(message!(
                    "{} may hold a decimal mark or a thousands separator; give {} or comma",
                    quote(&cell),
                    Message::from("`decimal-mark=point`")
                ))
                .at(line))
            }
        }
    }
}
