//! The choices that a file leaves open.

use std::time::Duration;

use derive_setters::Setters;
use encoding_rs::Encoding;

use super::{
    Cost, DecimalMark, Directions, Layout, Measure, Missing, OneWay, RatioTable, Time, Trace, Zeros,
};
use crate::diagnostic::message;
use crate::diagnostic::words::{quote, quote_all};
use crate::{Decimal, Direction, Error, Message, Result};

/// How files become a [`Network`](crate::Network). The format is told from the contents.
///
/// ```
/// use owatree::read::{Missing, ReadOptions};
///
/// let sheet = "From;To;Day;Night;Remark\nbarn;well;1,5;2;new\nwell;mill;3;;flooded\n";
/// let reading = ReadOptions::new().missing(Missing::Worst).read_bytes("farm.csv", sheet)?;
/// assert_eq!(reading.network.scenarios(), ["Day", "Night"]);
/// assert_eq!(reading.network.cost(1, 1).to_string(), "3");
/// # Ok::<(), owatree::Error>(())
/// ```
#[derive(Clone, Debug, Default, Setters)]
#[setters(strip_option)]
#[must_use]
pub struct ReadOptions {
    #[setters(skip)]
    pub(super) scenarios: Vec<String>,
    #[setters(skip)]
    pub(super) aside: Vec<String>,
    #[setters(skip)]
    pub(super) excluded: Vec<String>,
    /// Sets what an empty, infinite or unmeasured cost becomes.
    pub(super) missing: Option<Missing>,
    /// Sets the cost of a link that delivers nothing. For delivery ratios the default is 2048.
    #[setters(into)]
    pub(super) dead_cost: Option<Decimal>,
    /// Drops the links that cost more than this in every scenario.
    #[setters(into)]
    pub(super) max_cost: Option<Decimal>,
    #[setters(skip)]
    pub(crate) encoding: Option<&'static Encoding>,
    /// Sets the decimal mark of tables, which `1,234` alone does not show.
    pub(super) decimal_mark: Option<DecimalMark>,
    /// Says whether a table has a header.
    pub(super) header: Option<bool>,
    /// Names the column of the links' first ends, or gives its number from 1.
    #[setters(into)]
    pub(super) source: Option<String>,
    /// The same for their second ends.
    #[setters(into)]
    pub(super) target: Option<String>,
    /// Reads a table as a log of measurements whose scenario is in this column.
    #[setters(into)]
    pub(super) scenario_column: Option<String>,
    /// Reads a table as a log of measurements whose value is in this column.
    #[setters(into)]
    pub(super) value_column: Option<String>,
    /// Says what the values measure. By default names or ranges tell.
    pub(super) measure: Option<Measure>,
    /// Sets the delivery ratio that goes with each RSSI or LQI.
    pub(super) ratio_table: Option<RatioTable>,
    /// Sets how the two measured directions of a link combine.
    pub(super) directions: Option<Directions>,
    /// Sets what to assume where only one direction was measured.
    pub(super) one_way: Option<OneWay>,
    /// Splits a timestamped log by time of day, into windows of this many hours, and not by channel.
    pub(super) hours: Option<u32>,
    /// For a radio that takes another channel for every try: a link delivers its mean over the
    /// channels. There is then one scenario, or those of `window` or `hours`.
    pub(crate) hopping: bool,
    #[setters(skip)]
    pub(super) link_types: Vec<String>,
    /// Says whether the numbers will be [maximised](crate::Request::maximize). If so, link qualities
    /// such as `pdr` stay as they are; if not, they become costs.
    ///
    /// Without this call, logs become costs, and tables and graphs keep their qualities, which a
    /// request then refuses to minimise.
    pub(super) maximize: Option<bool>,
    #[setters(skip)]
    pub(super) sheets: Vec<String>,
    /// Says what the rows of a table are.
    pub(super) layout: Option<Layout>,
    /// Says what zeros mean in a matrix.
    pub(super) zeros: Option<Zeros>,
    /// Says what the rows of a log are. By default those of a K7 trace are bursts if they have channels.
    pub(super) trace: Option<Trace>,
    /// Says whether a [feed](Self::open_feed)'s attempts and acknowledgements are running totals.
    /// By default they are if they keep rising.
    pub(super) running_totals: Option<bool>,
    /// Sets how delivery ratios become costs.
    pub(super) cost: Cost,
    /// Sets the transmissions allowed for a hop; see [`Delivery`](crate::Delivery).
    pub(super) tries: Option<u32>,
    /// Reads each row as an arc, and keeps the two directions of a measured link apart.
    #[setters(rename = "directed")]
    pub(crate) direction: Option<Direction>,
    #[setters(skip)]
    pub(super) factors: Vec<(String, Decimal)>,
    /// Keeps the rows of a log from this time on.
    #[setters(rename = "from_time")]
    pub(super) from: Option<Time>,
    /// Keeps the rows of a log before this time.
    pub(super) until: Option<Time>,
    /// Keeps the rows of a log that are less than this much older than its latest.
    pub(super) last: Option<Duration>,
    /// Splits a timestamped log into windows of this length, and not by channel.
    pub(super) window: Option<Duration>,
    /// Lets [`exclude`](Self::exclude) name a node that the input lacks.
    #[setters(rename = "ignore_absent")]
    pub(super) ignores_absent: bool,
    /// The command that needs each row's time, if any does.
    #[setters(skip)]
    pub(super) timed_for: Option<&'static str>,
}

fn texts(texts: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    texts.into_iter().map(Into::into).collect()
}

impl ReadOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps only these cost columns or scenarios, in this order.
    pub fn scenarios(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            scenarios: texts(names),
            ..self
        }
    }

    /// Reads these columns for [budgets](crate::Request::budget). Each is
    /// [set aside](crate::Network::set_aside) unless [`scenarios`](Self::scenarios) names it.
    pub fn budget_columns(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            aside: texts(names),
            ..self
        }
    }

    /// With only those columns aside that are no chosen scenarios, and with them among the chosen.
    pub(super) fn with_budgets_read(&self) -> Self {
        let mut options = self.clone();
        (options.aside).retain(|name| find_scenario(&self.scenarios, name, "").is_err());
        if !self.scenarios.is_empty() {
            options.scenarios.extend_from_slice(&options.aside);
        }
        options
    }

    /// Leaves out these nodes and their links.
    pub fn exclude(self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            excluded: texts(labels),
            ..self
        }
    }

    /// Names the encoding of files without a byte-order mark, such as `shift_jis`.
    ///
    /// # Errors
    /// If the Encoding Standard does not know the name.
    pub fn encoding(self, name: &str) -> Result<Self> {
        let encoding = Encoding::for_label_no_replacement(name.as_bytes());
        let encoding = encoding
            .ok_or_else(|| Error::options(message!("no encoding is called {}", quote(name))))?;
        Ok(Self {
            encoding: Some(encoding),
            ..self
        })
    }

    /// Multiplies a scenario's costs. A negative factor turns a gain into a cost.
    pub fn scale(mut self, scenario: impl Into<String>, factor: impl Into<Decimal>) -> Self {
        self.factors.push((scenario.into(), factor.into()));
        self
    }

    /// Keeps only the meshviewer links of these types, such as `wifi`.
    pub fn link_types(self, types: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            link_types: texts(types),
            ..self
        }
    }

    /// Reads these sheets of a workbook, each as if it were a file.
    pub fn sheets(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            sheets: texts(names),
            ..self
        }
    }

    pub(super) fn ratio_table_notes(&self) -> &[Message] {
        self.ratio_table.as_ref().map_or(&[], |table| &table.notes)
    }

    pub(super) fn names_ends(&self) -> bool {
        self.source.is_some() || self.target.is_some()
    }

    pub(super) fn allows_gaps(&self) -> bool {
        self.missing.is_some_and(|policy| policy != Missing::Error)
    }

    pub(super) fn are_gains(&self) -> bool {
        self.maximize == Some(true)
    }

    /// The positions of the chosen scenarios among `names`, which by default are all.
    pub(super) fn chosen_or_all(&self, names: &[impl AsRef<str>]) -> Result<Vec<usize>> {
        let chosen = self.chosen_scenarios(names)?;
        Ok(chosen.unwrap_or_else(|| (0..names.len()).collect()))
    }

    /// The positions of the chosen scenarios among `names`, or `None` if there is no choice.
    pub(super) fn chosen_scenarios(&self, names: &[impl AsRef<str>]) -> Result<Option<Vec<usize>>> {
        let find = |wanted: &String| match self.aside.contains(wanted) {
            true => find_scenario(names, wanted, "`budget`"),
            false => find_scenario(names, wanted, "`scenarios`"),
        };
        (!self.scenarios.is_empty())
            .then(|| self.scenarios.iter().map(find).collect())
            .transpose()
    }
}

/// The position of the scenario that an option names: exactly, or else in any case and without `ch`.
pub(crate) fn find_scenario(
    names: &[impl AsRef<str>],
    wanted: &str,
    option: &'static str,
) -> Result<usize> {
    let matching = |fits: &dyn Fn(&str) -> bool| {
        (0..names.len())
            .filter(|&at| fits(names[at].as_ref()))
            .collect::<Vec<_>>()
    };
    let lower = wanted.trim().to_lowercase();
    let mut found = matching(&|name| name == wanted);
    if found.is_empty() {
        found = matching(&|name| {
            name.to_lowercase() == lower || name.strip_prefix("ch") == Some(&lower)
        });
    }
    let (option, wanted) = (|| Message::from(option), quote(wanted));
    Err(Error::options(match found[..] {
        [at] if !lower.is_empty() => return Ok(at),
        [_, _, ..] if !lower.is_empty() => message!("{}: several are named {wanted}", option()),
        _ => {
            let names = quote_all(
                names
                    .iter()
                    .map(AsRef::as_ref)
                    .filter(|name| !name.is_empty()),
            );
            message!("{}: none is named {wanted}; there are {names}", option())
        }
    }))
}
