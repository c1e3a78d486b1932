//! A table of links or measurements: its header, its two ends, and its rows of data.

pub(super) mod counts;
pub(super) mod doubts;
pub(crate) mod header;

use self::counts::Counts;
use self::header::{is_index_name, named_ends};
use super::ReadOptions;
use super::quality::Values;
use super::table::cell::{Numbers, is_total, key};
use super::table::delimited::SPACES;
use super::table::{Kind, Row, SAMPLE_ROWS, Table, Type};
use crate::diagnostic::message;
use crate::diagnostic::words::{counted, quote, quote_all};
use crate::{Error, Message, Result};

/// What radios log as the receiver of a packet that is for all.
#[rustfmt::skip]
const BROADCASTS: [&str; 11] = [
    "4294967295", "^all", "!ffffffff", "0xffffffff", "65535", "0xffff", "broadcast",
    "ff:ff:ff:ff:ff:ff", "255.255.255.255", "ff02::1", "ff02::1a",
];

pub(super) struct Sheet {
    /// From the first row of data on.
    pub(super) table: Table,
    /// A name for each column; without a header they are all empty.
    pub(super) names: Vec<String>,
    pub(super) has_header: bool,
    pub(super) ends: [usize; 2],
    /// Whether nothing but their place says that these are the ends.
    pub(super) has_guessed_ends: bool,
    pub(super) counts: Option<Counts>,
    /// Whether the rows are measurements, which may be of broadcasts and have further members.
    pub(super) is_measured: bool,
}

impl Sheet {
    pub(super) fn open(
        mut table: Table,
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Self> {
        let mut has_header = table.has_header(options);
        let counts = match has_header {
            None => counts::take(&mut table, notes)?.inspect(|_| has_header = Some(false)),
            Some(_) => None,
        };
        let top = header::find(&table, has_header, options)?;
        let counts = counts.or(top.pass_titles(&table, notes)?);
        let (names, has_header, above) = (top.names(), top.header.is_some(), top.height(&table));
        table.rows.remove_first(above);
        let mut sheet = Self {
            ends: table.stated.ends.unwrap_or([0, 1]),
            table,
            names,
            has_header,
            has_guessed_ends: false,
            counts,
            is_measured: false,
        };
        if sheet.table.stated.ends.is_none() {
            sheet.find_ends(options, notes)?;
        }
        Ok(sheet)
    }

    /// By the options, by the header, or else the first two columns after any index.
    fn find_ends(&mut self, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<()> {
        // R leaves the name of its row numbers out of the header.
        let (names, rows) = (&mut self.names, &self.table.rows);
        let is_numbered = |(at, row): (usize, Row<'_>)| {
            row.filled() == names.len() + 1 && row.cell(0).parse() == Ok(at)
        };
        if self.has_header && rows.len() > 2 && (1..).zip(rows.data()).all(is_numbered) {
            names.insert(0, String::new());
            notes.push("took the first column, which the header lacks, for row numbers".into());
        }
        if let Some(ends) = chosen_ends(names, options)? {
            self.ends = ends;
            return Ok(());
        }
        let has_index = names[0].is_empty() || is_index_name(&names[0]);
        if has_index && names.len() > 3 && !names[1].is_empty() {
            self.ends = [1, 2];
        }
        self.has_guessed_ends = true;
        if options.layout.is_none() {
            doubts::check_ends(self, options)?;
        }
        notes.extend(self.has_header.then(|| self.guess_note()));
        Ok(())
    }

    pub(super) fn guess_note(&self) -> Message {
        let [source, target] = self.ends.map(|end| self.column(end));
        let others = Message::from("`source`, `target`");
        message!(
            "took {source} and {target} for the two ends of each link ({})",
            others
        )
    }

    /// How a message names a column.
    pub(super) fn column(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => format!("column {} ({})", column + 1, quote(name)),
            None => format!("column {}", column + 1),
        }
    }

    /// How a message names a cell of a row whose line it names too.
    pub(super) fn place(&self, row: Row<'_>, column: usize) -> String {
        let [name, from, to] = [
            &self.names[column],
            row.cell(self.ends[0]),
            row.cell(self.ends[1]),
        ]
        .map(quote);
        match self.table.stated.is_graph {
            true => format!("{name} of the link from {from} to {to}"),
            false => self.column(column),
        }
    }

    /// The named columns beside the ends.
    pub(super) fn other_columns(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.names.len())
            .filter(|column| !self.ends.contains(column) && !self.names[*column].is_empty())
    }

    /// The first column that has one of these names, which are tried in order.
    pub(super) fn find(&self, names: &[&str]) -> Option<usize> {
        let keys: Vec<_> = self
            .other_columns()
            .map(|at| (at, key(&self.names[at])))
            .collect();
        names
            .iter()
            .find_map(|name| Some(keys.iter().find(|(_, own)| *own == key(name))?.0))
    }

    /// The batch's rows of data, as evidence. Their faults are left for [`Self::faults`].
    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        let may_be_cut =
            |row: Row<'_>| self.table.open_line == Some(row.line) && row.width < self.names.len();
        (self.table.rows.data()).filter(move |&row| {
            !self.repeats_header(row) && !self.is_total(row) && !may_be_cut(row)
        })
    }

    pub(super) fn sample(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.rows().take(SAMPLE_ROWS)
    }

    pub(super) fn numbers(
        &self,
        columns: &[usize],
        options: &ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Numbers {
        Numbers::new(
            (self.rows(), columns),
            (self.table.delimiter(), options.decimal_mark),
            notes,
        )
    }

    /// What the numbers in these columns are like.
    pub(super) fn values(&self, columns: &[usize], mut numbers: Numbers) -> Values {
        let mut values = Values::default();
        values.has_percent_sign = columns
            .iter()
            .any(|&column| self.names[column].contains('%'));
        for (row, &column) in self
            .rows()
            .flat_map(|row| columns.iter().map(move |column| (row, column)))
        {
            values.has_percent_sign |= row.cell(column).ends_with('%');
            values.extend(
                numbers
                    .read(row.cell(column), row.type_of(column))
                    .ok()
                    .flatten(),
            );
        }
        values
    }

    /// Hands each row of data to `visit`, to the end of the table or the first fault.
    pub(super) fn each(
        &mut self,
        notes: &mut Vec<Message>,
        mut visit: impl FnMut(&Self, Row<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut skipped = Skipped::default();
        loop {
            self.faults(&mut skipped, |row| visit(self, row))
                .next()
                .map_or(Ok(()), Err)?;
            if !self.table.advance()? {
                skipped.tell(notes);
                return Ok(());
            }
        }
    }

    /// Hands the batch's rows of data to `visit`, and gives each fault with its line.
    pub(super) fn faults(
        &self,
        skipped: &mut Skipped,
        mut visit: impl FnMut(Row<'_>) -> Result<()>,
    ) -> impl Iterator<Item = Error> {
        let is_broadcast = |row: Row<'_>| {
            BROADCASTS
                .iter()
                .any(|it| it.eq_ignore_ascii_case(row.cell(self.ends[1])))
        };
        self.table.rows.iter().filter_map(move |row| {
            match row.kind {
                Kind::Doubtful if row.width == self.names.len() => skipped.add(row, COMMENTED_OUT),
                Kind::Doubtful | Kind::Comment => {}
                Kind::Data if self.repeats_header(row) => {}
                Kind::Data if self.is_total(row) => skipped.add(row, "of totals"),
                Kind::Data if self.is_measured && is_broadcast(row) => {
                    skipped.add(row, "to a broadcast address, which is no node")
                }
                _ => return visit(row).err().map(|error| error.at(row.line)),
            }
            None
        })
    }

    /// Files that were joined repeat their header.
    #[inline]
    fn repeats_header(&self, row: Row<'_>) -> bool {
        let is_name = |(column, name)| row.cell(column) == name;
        self.has_header && !self.table.stated.is_graph && self.names.iter().enumerate().all(is_name)
    }

    #[inline]
    fn is_total(&self, row: Row<'_>) -> bool {
        self.ends.iter().any(|&end| row.cell(end).is_empty()) && is_total(row.cell(0))
    }

    /// The labels of a row's two ends, if the row fits the table.
    pub(super) fn labels<'r>(&self, row: Row<'r>) -> Result<[&'r str; 2]> {
        row.check()?;
        if row.width != self.names.len() {
            self.check_width(row.filled())?;
        }
        let label = |end| match (row.cell(end), row.type_of(end)) {
            (label, Type::Text | Type::Number) if !label.is_empty() => Ok(label),
            (cell, kind) => {
                let what = match kind {
                    Type::Error => format!("the error {cell}"),
                    Type::Formula => "a formula without a stored result".into(),
                    _ => "empty".into(),
                };
                Err(Error::malformed(format!(
                    "{} is {what}, but a link needs two ends",
                    self.column(end)
                )))
            }
        };
        Ok([label(self.ends[0])?, label(self.ends[1])?])
    }

    fn check_width(&self, found: usize) -> Result<()> {
        let (expected, delimiter) = (self.names.len(), self.table.delimiter());
        let hint = match delimiter {
            // Among spaces a short row does not show which of its cells is absent.
            Some(SPACES) if found != expected && !self.has_header => {
                "; for a matrix whose rows wrap, give `layout=matrix`"
            }
            Some(SPACES) if found != expected => "",
            _ if found <= expected => return Ok(()),
            None if self.is_measured && self.table.stated.has_header.is_some() => return Ok(()),
            None if self.table.stated.has_header.is_some() => {
                "; give the first record every member that a later one has"
            }
            Some(b',') => "; a cell with a comma needs quotes",
            _ => "",
        };
        let model = if self.has_header {
            "the header"
        } else {
            "the first row"
        };
        Err(Error::malformed(message!(
            "{}, but {model} has {expected}{}",
            counted(found, "cell"),
            Message::from(hint)
        )))
    }
}

/// The ends that `--source` and `--target` give, and else the header's names.
fn chosen_ends(names: &[String], options: &ReadOptions) -> Result<Option<[usize; 2]>> {
    let column = |given: &Option<String>, id| {
        let find = |given: &String| {
            let named = names.iter().position(|name| name == given);
            let alike = || {
                names
                    .iter()
                    .position(|name| !name.is_empty() && key(name) == key(given))
            };
            let numbered = || {
                given
                    .parse::<usize>()
                    .ok()?
                    .checked_sub(1)
                    .filter(|&at| at < names.len())
            };
            named.or_else(alike).or_else(numbered).ok_or_else(|| {
                let names = quote_all(names.iter().filter(|name| !name.is_empty()));
                let choice = format!(
                    "give its number from 1{}",
                    if names.is_empty() {
                        names
                    } else {
                        format!(", or one of {names}")
                    }
                );
                Error::options(format!("there is no column {}; {choice}", quote(given)))
                    .in_option(id)
            })
        };
        given.as_ref().map(find).transpose()
    };
    let (source, target) = (
        column(&options.source, "source")?,
        column(&options.target, "target")?,
    );
    let named = named_ends(names).map_or([None; 2], |ends| ends.map(Some));
    match (source.or(named[0]), target.or(named[1])) {
        (None, None) => Ok(None),
        (Some(source), Some(target)) if source != target => Ok(Some([source, target])),
        _ => Err(Error::options(
            "`source` and `target` must name two different columns",
        )),
    }
}

const COMMENTED_OUT: &str = "commented out; quote a label that starts with a comment mark";

/// Rows that were passed over: why, how many, and the first one's line.
#[derive(Default)]
pub(super) struct Skipped(Vec<(&'static str, usize, usize)>);

impl Skipped {
    fn add(&mut self, row: Row<'_>, why: &'static str) {
        match self.0.iter_mut().find(|(known, ..)| *known == why) {
            Some((_, rows, _)) => *rows += 1,
            None => self.0.push((why, 1, row.line)),
        }
    }

    pub(super) fn tell(self, notes: &mut Vec<Message>) {
        let note =
            |(why, rows, line)| message!("line {line}: skipped {} {why}", counted(rows, "row"));
        notes.extend(self.0.into_iter().map(note));
    }
}
