//! The choices that a file leaves open.

use std::fmt::Display;
use std::str::FromStr;

use encoding_rs::Encoding;

use super::error::quote;
use super::format::Format;
use super::{RatioTable, ReadError};
use crate::Decimal;

/// The character between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// What to do with a cost that is empty, infinite or was never measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Missing {
    /// Refuse the input. The default for tables of costs and graph files.
    Error,
    /// Drop the link.
    Drop,
    /// Use the dead cost. The default for measurements.
    Dead,
    /// Use the link's highest cost, or least gain, in the other scenarios.
    Worst,
    /// Use this cost.
    Cost(Decimal),
}

impl FromStr for Missing {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        Ok(match text {
            "error" => Self::Error,
            "drop" => Self::Drop,
            "dead" => Self::Dead,
            "worst" => Self::Worst,
            _ => Self::Cost(
                text.parse()
                    .map_err(|_| ReadError::new("expected error, drop, dead, worst or a number"))?,
            ),
        })
    }
}

/// What the values of a log measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Measure {
    /// A cost, used as it is
    Cost,
    /// A delivery ratio from 0 to 1
    Ratio,
    /// A delivery ratio from 0 to 100
    Percent,
    /// Signal strength in dBm
    Rssi,
    /// A vendor's link quality, which needs a ratio table
    Lqi,
    /// Babel's cost, written as 1 - cost / 65535
    Babel,
}

/// What the rows of a table are, where they could be read in several ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Layout {
    /// Two ends and their costs
    Links,
    /// One node's costs to every other
    Matrix,
    /// A tag, as in DIMACS, and then a link
    Tagged,
}

/// What a zero off the diagonal of a matrix means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Zeros {
    /// A link that costs nothing
    Cost,
    /// The same as an empty cell
    Missing,
}

/// What the rows of a K7 trace are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Trace {
    /// What each receiver heard of a broadcast; one with no row heard nothing
    Bursts,
    /// Reports on single links; a link with no row was not measured
    Reports,
}

/// How the two directions of a link become one figure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Directions {
    /// The product of two delivery ratios, or the mean of two costs
    #[default]
    Both,
    /// The mean of the two
    Mean,
    /// The worse of the two
    Worst,
    /// The better of the two
    Best,
}

/// What to assume where only one direction of a link was measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum OneWay {
    /// The other direction is the same
    #[default]
    Mirror,
    /// The link is dead in that scenario
    Dead,
    /// The link counts as unmeasured in that scenario
    Missing,
}

/// How files become a [`Network`](crate::Network). The format is told from the contents.
///
/// ```
/// use owatree::read::{Missing, ReadOptions};
///
/// let sheet = "From;To;Day;Night;Remark\nbarn;well;1,5;2;new\nwell;mill;3;;flooded\n";
/// let reading = ReadOptions::new().missing(Missing::Worst).read_bytes("farm.csv", sheet)?;
/// assert_eq!(reading.network.scenarios(), ["Day", "Night"]);
/// assert_eq!(reading.network.cost(1, 1).to_string(), "3");
/// # Ok::<(), owatree::read::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(super) scenarios: Vec<String>,
    pub(super) excluded: Vec<String>,
    pub(super) missing: Option<Missing>,
    pub(super) dead_cost: Option<Decimal>,
    pub(super) max_cost: Option<Decimal>,
    pub(super) encoding: Option<&'static Encoding>,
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
    pub(super) tries: Option<u32>,
}

fn texts(texts: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    texts.into_iter().map(Into::into).collect()
}

fn refuse_first(misfits: &[(&str, bool)], what: impl Display) -> Result<(), ReadError> {
    match misfits.iter().find(|(_, is_misfit)| *is_misfit) {
        Some((option, _)) => Err(ReadError::new(format!("{option} does not apply to {what}"))),
        None => Ok(()),
    }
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
    pub fn encoding(self, name: &str) -> Result<Self, ReadError> {
        let encoding = Encoding::for_label_no_replacement(name.as_bytes());
        let encoding = encoding
            .ok_or_else(|| ReadError::new(format!("no encoding is called {}", quote(name))))?;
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

    /// Splits a K7 trace by time of day, into windows of this many hours, and not by channel.
    pub fn hours(self, hours: u32) -> Self {
        Self {
            hours: Some(hours),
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

    pub(super) fn allows_gaps(&self) -> bool {
        self.missing.is_some_and(|policy| policy != Missing::Error)
    }

    pub(super) fn are_gains(&self) -> bool {
        self.maximize == Some(true)
    }

    /// Refuses an option that the format would ignore.
    pub(super) fn check_fit(&self, format: Format) -> Result<(), ReadError> {
        use Format::{K7, Log, Matrix, Meshviewer, Plain, Tagged};
        let is_table = matches!(format, Plain | Log | K7 | Matrix | Tagged);
        let misfits = [
            (
                "--scenario-column",
                self.scenario_column.is_some() && format != Log,
            ),
            (
                "--value-column",
                self.value_column.is_some() && format != Log,
            ),
            ("--hours", self.hours.is_some() && format != K7),
            ("--trace", self.trace.is_some() && format != K7),
            (
                "--link-types",
                !self.link_types.is_empty() && format != Meshviewer,
            ),
            ("--layout", self.layout.is_some() && !is_table),
            ("--zeros", self.zeros.is_some() && format != Matrix),
        ];
        refuse_first(&misfits, format)
    }

    /// Refuses an option for measurements, where the numbers are taken as they are.
    pub(super) fn check_fit_of_costs(&self) -> Result<(), ReadError> {
        let misfits = [
            ("--ratio-table", self.ratio_table.is_some()),
            ("--directions", self.directions.is_some()),
            ("--one-way", self.one_way.is_some()),
        ];
        refuse_first(&misfits, "links and costs that are no measurements")
    }

    /// The positions of the chosen scenarios among `names`, which by default are all.
    pub(super) fn chosen_or_all(&self, names: &[impl AsRef<str>]) -> Result<Vec<usize>, ReadError> {
        let chosen = self.chosen_scenarios(names)?;
        Ok(chosen.unwrap_or_else(|| (0..names.len()).collect()))
    }

    /// The positions of the chosen scenarios among `names`, or `None` if there is no choice.
    pub(super) fn chosen_scenarios(
        &self,
        names: &[impl AsRef<str>],
    ) -> Result<Option<Vec<usize>>, ReadError> {
        let find = |wanted: &String| {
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
            match found[..] {
                [at] if !lower.is_empty() => Ok(at),
                [_, _, ..] if !lower.is_empty() => Err(ReadError::new(format!(
                    "--scenarios: several are named {}",
                    quote(wanted)
                ))),
                _ => {
                    let names = super::error::list(
                        names
                            .iter()
                            .map(AsRef::as_ref)
                            .filter(|name| !name.is_empty()),
                    );
                    Err(ReadError::new(format!(
                        "--scenarios: none is named {}; there are {names}",
                        quote(wanted)
                    )))
                }
            }
        };
        (!self.scenarios.is_empty())
            .then(|| self.scenarios.iter().map(find).collect())
            .transpose()
    }
}
