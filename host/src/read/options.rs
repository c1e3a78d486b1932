//! The choices that a file leaves open.

use std::time::Duration;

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
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(super) scenarios: Vec<String>,
    pub(super) excluded: Vec<String>,
    pub(super) missing: Option<Missing>,
    pub(super) dead_cost: Option<Decimal>,
    pub(super) max_cost: Option<Decimal>,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(super) decimal_mark: Option<DecimalMark>,
    pub(super) header: Option<bool>,
    pub(super) scenario_column: Option<String>,
    pub(super) value_column: Option<String>,
    pub(super) measure: Option<Measure>,
    pub(super) ratio_table: Option<RatioTable>,
    pub(super) directions: Option<Directions>,
    pub(super) one_way: Option<OneWay>,
    pub(super) hours: Option<u32>,
    pub(super) link_types: Vec<String>,
    pub(super) maximize: Option<bool>,
    pub(super) sheets: Vec<String>,
    pub(super) layout: Option<Layout>,
    pub(super) zeros: Option<Zeros>,
    pub(super) trace: Option<Trace>,
    pub(super) running_totals: Option<bool>,
    pub(super) cost: Cost,
    pub(super) tries: Option<u32>,
    pub(crate) direction: Option<Direction>,
    pub(super) factors: Vec<(String, Decimal)>,
    pub(super) from: Option<Time>,
    pub(super) until: Option<Time>,
    pub(super) last: Option<Duration>,
    pub(super) window: Option<Duration>,
    pub(super) ignores_absent: bool,
    /// The command that needs each row's time, if any does.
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

    /// Leaves out these nodes and their links.
    pub fn exclude(self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            excluded: texts(labels),
            ..self
        }
    }

    /// Sets what an empty, infinite or unmeasured cost becomes.
    pub fn missing(self, policy: Missing) -> Self {
        Self {
            missing: Some(policy),
            ..self
        }
    }

    /// Sets the cost of a link that delivers nothing. For delivery ratios the default is 2048.
    pub fn dead_cost(self, cost: impl Into<Decimal>) -> Self {
        Self {
            dead_cost: Some(cost.into()),
            ..self
        }
    }

    /// Drops the links that cost more than this in every scenario.
    pub fn max_cost(self, cost: impl Into<Decimal>) -> Self {
        Self {
            max_cost: Some(cost.into()),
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

    /// Sets the decimal mark of tables, which `1,234` alone does not show.
    pub fn decimal_mark(self, mark: DecimalMark) -> Self {
        Self {
            decimal_mark: Some(mark),
            ..self
        }
    }

    /// Says whether a table has a header.
    pub fn header(self, has_header: bool) -> Self {
        Self {
            header: Some(has_header),
            ..self
        }
    }

    /// Reads a table as a log of measurements whose scenario is in this column.
    pub fn scenario_column(self, name: impl Into<String>) -> Self {
        Self {
            scenario_column: Some(name.into()),
            ..self
        }
    }

    /// Reads a table as a log of measurements whose value is in this column.
    pub fn value_column(self, name: impl Into<String>) -> Self {
        Self {
            value_column: Some(name.into()),
            ..self
        }
    }

    /// Says what the values measure. By default names or ranges tell.
    pub fn measure(self, measure: Measure) -> Self {
        Self {
            measure: Some(measure),
            ..self
        }
    }

    /// Sets the delivery ratio that goes with each RSSI or LQI.
    pub fn ratio_table(self, table: RatioTable) -> Self {
        Self {
            ratio_table: Some(table),
            ..self
        }
    }

    /// Sets how the two measured directions of a link combine.
    pub fn directions(self, directions: Directions) -> Self {
        Self {
            directions: Some(directions),
            ..self
        }
    }

    /// Sets what to assume where only one direction was measured.
    pub fn one_way(self, one_way: OneWay) -> Self {
        Self {
            one_way: Some(one_way),
            ..self
        }
    }

    /// Splits a timestamped log by time of day, into windows of this many hours, and not by channel.
    pub fn hours(self, hours: u32) -> Self {
        Self {
            hours: Some(hours),
            ..self
        }
    }

    /// Splits a timestamped log into windows of this length, and not by channel.
    pub fn window(self, length: Duration) -> Self {
        Self {
            window: Some(length),
            ..self
        }
    }

    /// Keeps the rows of a log from this time on.
    pub fn from_time(self, time: Time) -> Self {
        Self {
            from: Some(time),
            ..self
        }
    }

    /// Keeps the rows of a log before this time.
    pub fn until(self, time: Time) -> Self {
        Self {
            until: Some(time),
            ..self
        }
    }

    /// Keeps the rows of a log that are less than this much older than its latest.
    pub fn last(self, length: Duration) -> Self {
        Self {
            last: Some(length),
            ..self
        }
    }

    /// Sets how delivery ratios become costs.
    pub fn cost(self, cost: Cost) -> Self {
        Self { cost, ..self }
    }

    /// Sets the transmissions allowed for a hop; see [`Delivery`](crate::Delivery).
    pub fn tries(self, tries: u32) -> Self {
        Self {
            tries: Some(tries),
            ..self
        }
    }

    /// Reads each row as an arc, and keeps the two directions of a measured link apart.
    pub fn directed(self, direction: Direction) -> Self {
        Self {
            direction: Some(direction),
            ..self
        }
    }

    /// Multiplies a scenario's costs. A negative factor turns a gain into a cost.
    pub fn scale(mut self, scenario: impl Into<String>, factor: impl Into<Decimal>) -> Self {
        self.factors.push((scenario.into(), factor.into()));
        self
    }

    /// Lets [`exclude`](Self::exclude) name a node that the input lacks.
    pub fn ignore_absent(self, ignores_absent: bool) -> Self {
        Self {
            ignores_absent,
            ..self
        }
    }

    /// Keeps only the meshviewer links of these types, such as `wifi`.
    pub fn link_types(self, types: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            link_types: texts(types),
            ..self
        }
    }

    /// Says whether the numbers will be [maximised](crate::Request::maximize). If so, link qualities
    /// such as `pdr` stay as they are; if not, they become costs.
    ///
    /// Without this call, logs become costs, and tables and graphs keep their qualities, which a
    /// request then refuses to minimise.
    pub fn maximize(self, maximize: bool) -> Self {
        Self {
            maximize: Some(maximize),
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

    /// Says what the rows of a table are.
    pub fn layout(self, layout: Layout) -> Self {
        Self {
            layout: Some(layout),
            ..self
        }
    }

    /// Says what zeros mean in a matrix.
    pub fn zeros(self, zeros: Zeros) -> Self {
        Self {
            zeros: Some(zeros),
            ..self
        }
    }

    /// Says what the rows of a K7 trace are. By default they are bursts if they have channels.
    pub fn trace(self, trace: Trace) -> Self {
        Self {
            trace: Some(trace),
            ..self
        }
    }

    /// Says whether a [feed](Self::open_feed)'s attempts and acknowledgements are running totals.
    /// By default they are if they keep rising.
    pub fn running_totals(mut self, are_totals: bool) -> Self {
        self.running_totals = Some(are_totals);
        self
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
        let find = |wanted: &String| find_scenario(names, wanted, "`scenarios`");
        (!self.scenarios.is_empty())
            .then(|| self.scenarios.iter().map(find).collect())
            .transpose()
    }
}

/// The position of the scenario that an option names: exactly, or else in any case and without `ch`.
pub(super) fn find_scenario(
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
