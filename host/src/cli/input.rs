//! The files and the options for reading them, which every command that takes a network shares.

use std::path::PathBuf;
use std::time::Duration;

use super::console;
use crate::read::time::parse_duration;
use crate::read::{
    Cost, DecimalMark, Directions, Feed, Layout, Log, Measure, Missing, OneWay, RatioTable,
    ReadError, ReadOptions, Table, Time, Trace, Zeros,
};
use crate::{Decimal, Direction, Error, Network, Result};

const INPUT: &str = "Reading files";
const MEASUREMENTS: &str = "Reading measurements (logs, K7, meshviewer, NetJSON)";
const TIME: &str = "Times in a log (TIME is ISO 8601 or Unix seconds; D is 90s, 15m, 24h or 7d)";

#[derive(clap::Args)]
pub(super) struct InputArgs {
    /// A table, workbook, matrix, graph, log, trace or snapshot, plain or gzipped; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// The cost columns or scenarios to use, in this order
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = INPUT)]
    pub(super) scenarios: Vec<String>,
    /// What an empty, infinite or unmeasured cost becomes: error, drop, dead, worst or a number [default: error; dead for measurements]
    #[arg(long, value_name = "POLICY", allow_negative_numbers = true, help_heading = INPUT)]
    missing: Option<Missing>,
    /// Leave out these nodes and their links
    #[arg(long, value_name = "NODES", value_delimiter = ',', help_heading = INPUT)]
    pub(super) exclude: Vec<String>,
    /// Let an option or a side table name a node or link that the input lacks
    #[arg(long, help_heading = INPUT)]
    pub(super) ignore_absent: bool,
    /// Each row is an arc, usable one way only; measurements keep each direction's own figure
    #[arg(long, value_name = "WAY", help_heading = INPUT)]
    pub(super) directed: Option<Direction>,
    /// Multiply a scenario's costs; a negative factor turns a gain into a cost; repeatable
    #[arg(long, value_name = "NAME=FACTOR", value_parser = factor, help_heading = INPUT)]
    scale: Vec<(String, Decimal)>,
    /// Drop links that cost more than this in every scenario
    #[arg(long, value_name = "COST", allow_negative_numbers = true, help_heading = INPUT)]
    max_cost: Option<Decimal>,
    /// The cost of a link that delivers nothing [default for delivery ratios: 2048, or a loss of 7]
    #[arg(long, value_name = "COST", allow_negative_numbers = true, help_heading = INPUT)]
    dead_cost: Option<Decimal>,
    /// The decimal mark, where numbers such as 1,234 do not show it
    #[arg(long, value_name = "MARK", help_heading = INPUT)]
    decimal_mark: Option<DecimalMark>,
    /// The encoding, if it is not UTF-8, UTF-16 or Windows-1252
    #[arg(long, value_name = "NAME", help_heading = INPUT)]
    encoding: Option<String>,
    /// The table starts with a header, even if that looks like a link
    #[arg(long, conflicts_with = "no_header", help_heading = INPUT)]
    header: bool,
    /// The table starts with a link, even if that looks like a header or counts
    #[arg(long, help_heading = INPUT)]
    no_header: bool,
    /// What a table's rows are [default: told by its contents]
    #[arg(long, help_heading = INPUT)]
    layout: Option<Layout>,
    /// Matrices: what a zero off the diagonal means
    #[arg(long, value_name = "MEANING", help_heading = INPUT)]
    zeros: Option<Zeros>,
    /// Workbooks: the sheet to read; repeatable, as for one matrix a scenario
    #[arg(long, value_name = "NAME", help_heading = INPUT)]
    sheet: Vec<String>,

    /// What the values are [default: told by the column's name or range]
    #[arg(long, help_heading = MEASUREMENTS)]
    measure: Option<Measure>,
    /// A CSV `value,ratio` that turns RSSI or LQI into delivery ratios
    #[arg(long, value_name = "FILE", help_heading = MEASUREMENTS)]
    ratio_table: Option<PathBuf>,
    /// How a delivery ratio becomes a cost
    #[arg(long, value_enum, default_value = "etx", help_heading = MEASUREMENTS)]
    cost: Cost,
    /// The transmissions allowed for a hop [default: 4]
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = MEASUREMENTS)]
    tries: Option<u32>,
    /// How the two directions combine [default: both]
    #[arg(long, value_name = "RULE", help_heading = MEASUREMENTS)]
    directions: Option<Directions>,
    /// What to assume where one direction was not measured [default: mirror; missing with --directed]
    #[arg(long, value_name = "RULE", help_heading = MEASUREMENTS)]
    one_way: Option<OneWay>,
    /// Logs: the column that names the scenario
    #[arg(long, value_name = "NAME", help_heading = MEASUREMENTS)]
    scenario_column: Option<String>,
    /// Logs: the column that holds the measurement
    #[arg(long, value_name = "NAME", help_heading = MEASUREMENTS)]
    value_column: Option<String>,
    /// K7: what its rows are [default: bursts if they have channels, else reports]
    #[arg(long, value_name = "KIND", help_heading = MEASUREMENTS)]
    trace: Option<Trace>,
    /// meshviewer: keep only links of these types, such as wifi
    #[arg(long, value_name = "TYPES", value_delimiter = ',', help_heading = MEASUREMENTS)]
    link_types: Vec<String>,

    /// Keep the rows from this time on
    #[arg(long, value_name = "TIME", help_heading = TIME)]
    from: Option<Time>,
    /// Keep the rows before this time
    #[arg(long, value_name = "TIME", help_heading = TIME)]
    until: Option<Time>,
    /// Keep this much of the log's end
    #[arg(long, value_name = "D", value_parser = parse_duration, help_heading = TIME)]
    last: Option<Duration>,
    /// Each window of this length is a scenario, with channels pooled
    #[arg(long, value_name = "D", value_parser = parse_duration, help_heading = TIME)]
    window: Option<Duration>,
    /// Each part of the day of this many hours is a scenario, with days and channels pooled
    #[arg(long, value_name = "H", help_heading = TIME)]
    hours: Option<u32>,
}

/// A name may hold `=`, which a number does not.
fn factor(text: &str) -> Result<(String, Decimal), String> {
    let (name, factor) = text
        .rsplit_once('=')
        .ok_or("give a scenario and a number, as in delay=0.5")?;
    let factor = factor
        .trim()
        .parse()
        .map_err(|error| format!("the factor {error}"))?;
    Ok((name.to_owned(), factor))
}

impl InputArgs {
    /// Every file that is read, so that no output replaces one.
    pub(super) fn files(&self) -> Vec<PathBuf> {
        self.files
            .iter()
            .chain(&self.ratio_table)
            .cloned()
            .collect()
    }

    /// Reads the network, and tells what was assumed or dropped.
    pub(super) fn read(&self, maximize: bool) -> Result<Network> {
        let (reading, table_notes) =
            self.read_with(|options| options.maximize(maximize).read_files(&self.files))?;
        let mut network = reading.network;
        let notes = &mut network.provenance.notes;
        notes.extend(table_notes);
        notes.iter().for_each(|note| console::tell("note", note));
        Ok(network)
    }

    pub(super) fn read_log(&self) -> Result<Log> {
        let (mut log, table_notes) =
            self.read_with(|options| options.maximize(false).read_log(&self.files))?;
        log.notes.extend(table_notes);
        Ok(log)
    }

    pub(super) fn open_feed(&self) -> Result<Feed> {
        let (mut feed, table_notes) = self.read_with(|options| options.open_feed(&self.files))?;
        feed.notes.extend(table_notes);
        Ok(feed)
    }

    /// What `read` gives under these options, and the notes on the ratio table.
    pub(super) fn read_with<T>(
        &self,
        read: impl FnOnce(ReadOptions) -> Result<T, ReadError>,
    ) -> Result<(T, Vec<String>)> {
        let table = self.ratio_table.as_ref().map(Table::open).transpose();
        let table = table.map_err(Error::reading)?;
        let result = self
            .options(table.as_ref())
            .and_then(read)
            .map_err(Error::reading)?;
        Ok((result, table.iter().flat_map(Table::notes).collect()))
    }

    fn options(&self, ratio_table: Option<&Table>) -> Result<ReadOptions, ReadError> {
        fn with<T>(
            options: ReadOptions,
            value: Option<T>,
            set: fn(ReadOptions, T) -> ReadOptions,
        ) -> ReadOptions {
            value.into_iter().fold(options, set)
        }
        let ratio_table = ratio_table.map(RatioTable::from_table).transpose()?;
        let mut options = ReadOptions::new()
            .scenarios(&self.scenarios)
            .exclude(&self.exclude)
            .ignore_absent(self.ignore_absent)
            .cost(self.cost)
            .sheets(&self.sheet)
            .link_types(&self.link_types);
        options = with(options, self.missing, ReadOptions::missing);
        options = with(options, self.max_cost, ReadOptions::max_cost);
        options = with(options, self.dead_cost, ReadOptions::dead_cost);
        options = with(options, self.decimal_mark, ReadOptions::decimal_mark);
        options = with(
            options,
            (self.header || self.no_header).then_some(self.header),
            ReadOptions::header,
        );
        options = with(options, self.measure, ReadOptions::measure);
        options = with(options, ratio_table, ReadOptions::ratio_table);
        options = with(options, self.directions, ReadOptions::directions);
        options = with(options, self.one_way, ReadOptions::one_way);
        options = with(
            options,
            self.scenario_column.as_ref(),
            ReadOptions::scenario_column,
        );
        options = with(
            options,
            self.value_column.as_ref(),
            ReadOptions::value_column,
        );
        options = with(options, self.hours, ReadOptions::hours);
        options = with(options, self.from, ReadOptions::from_time);
        options = with(options, self.until, ReadOptions::until);
        options = with(options, self.last, ReadOptions::last);
        options = with(options, self.window, ReadOptions::window);
        options = with(options, self.tries, ReadOptions::tries);
        options = with(options, self.directed, ReadOptions::directed);
        for (name, factor) in &self.scale {
            options = options.scale(name, *factor);
        }
        options = with(options, self.trace, ReadOptions::trace);
        options = with(options, self.layout, ReadOptions::layout);
        options = with(options, self.zeros, ReadOptions::zeros);
        self.encoding
            .iter()
            .try_fold(options, |options, name| options.encoding(name))
    }
}
