//! Plans on one period of a log and scores on the next, beside the shortest-path tree.
//!
//! Each plan is made for a network of the training rows alone. The test rows then give new costs
//! to that network's links, and so cannot reach either tree.

mod chart;
mod fold;
mod html;
mod json;
mod scorer;
mod summary;
mod text;

use std::io::{self, Write};
use std::ops::Range;
use std::time::Duration;

pub use self::fold::{Delivered, Fold, Score};
pub use self::summary::{Summary, Verdict};
use crate::diagnostic::words::{counted, listed};
use crate::diagnostic::{message, option};
use crate::options::BACKTEST;
use crate::read::time::duration_text;
use crate::read::{Log, Time};
use crate::{Error, Format, Message, Network, Request, Result, Spelling, Status};

/// The result of [`Request::backtest`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Backtest {
    /// In the order of time.
    pub folds: Vec<Fold>,
    /// What they show together.
    pub summary: Summary,
    /// What was assumed, and what limits the verdict. A sentence each.
    pub notes: Vec<Message>,
    /// A sentence on what was taken for the ends and the measurements.
    read: String,
    criterion: String,
    sums_paths: bool,
    spelling: Spelling,
    train: Duration,
    test: Duration,
}

/// The training and test periods of one fold.
struct Periods {
    training: Range<Time>,
    test: Range<Time>,
}

impl Request {
    /// Plans on `train` of the log and scores on the `test` that follows, then moves on by `test`.
    ///
    /// The request needs a root, and its objective is `Paths` unless it names one.
    /// Its limits on the search hold for each fold.
    ///
    /// ```
    /// use std::time::Duration;
    /// use owatree::backtest::Verdict;
    /// use owatree::{Request, read::ReadOptions};
    ///
    /// let rows = "time,source,target,pdr\n0,barn,gateway,0.9\n60,barn,gateway,0.8\n";
    /// let log = ReadOptions::new().read_log_bytes("log.csv", rows)?;
    /// let minute = Duration::from_secs(60);
    /// let request = Request::new().root("gateway");
    /// assert_eq!(request.backtest(&log, minute, minute)?.summary.verdict, Verdict::NoGain);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the log is too short or has a bad value, the request fits no fold, or an engine fails.
    /// A fold without a plan is no error, and has a [reason](Fold::reason).
    pub fn backtest(&self, log: &Log, train: Duration, test: Duration) -> Result<Backtest> {
        self.check_backtest()?;
        let request = self.for_router();
        let (mut folds, mut refusals, mut first_plan) = (Vec::new(), Vec::new(), None);
        let mut notes = log.notes.clone();
        for periods in periods(log, train, test)? {
            let mut fold = Fold::blank(&periods);
            let result = fold.run(&request, log, &periods, &mut first_plan);
            if self.search.is_cancelled() {
                notes.push(message!(
                    "stopped before the fold from {} was done",
                    fold.from
                ));
                break;
            }
            if let Err(fault) = result {
                let error = fault.unless_fatal()?;
                fold.reason = Some(error.message());
                refusals.push(error.within(format!("the fold from {}", fold.from)));
            }
            folds.push(fold);
        }
        if !refusals.is_empty() && refusals.len() == folds.len() {
            return Err(refusals.swap_remove(0));
        }
        let first_plan = first_plan.unwrap_or_default();
        notes.extend((first_plan.notes.iter()).map(|note| message!("first plan: {}", note)));
        notes.extend(cautions(&folds, log, test));
        Ok(Backtest {
            summary: Summary::new(&folds),
            folds,
            notes,
            read: format!("Read {}.", log.description()),
            criterion: first_plan.criterion,
            sums_paths: request.goal.sums_paths(),
            spelling: |option| option.to_string(),
            train,
            test,
        })
    }

    fn check_backtest(&self) -> Result<()> {
        self.check_for(BACKTEST)?;
        let mut links = self.goal.required.iter().chain(&self.goal.forbidden);
        Error::first_of(&[
            (
                self.goal.roots.is_empty(),
                "backtest compares with the shortest paths to a gateway; give `root`",
            ),
            (
                links.any(|link| link.row.is_some()),
                "a row number would mean another link in each fold; name links by their ends, as in A,B",
            ),
        ])
    }
}

/// The folds whose test period has a row.
fn periods(log: &Log, train: Duration, test: Duration) -> Result<Vec<Periods>> {
    if train.is_zero() || test.is_zero() {
        return Err(Error::options("`train` and `test` must be above zero"));
    }
    let [first, last] = log.span();
    let first_split = first.after(train);
    let tested = log.times().filter(|&time| time >= first_split);
    let mut splits: Vec<_> = tested
        .map(|time| time.window_start(first_split, test))
        .collect();
    splits.sort_unstable();
    splits.dedup();
    if splits.is_empty() {
        return Err(Error::input(message!(
            "the log runs from {first} to {last}, which leaves no row to test on after {}",
            option("train").set_to(duration_text(train))
        )));
    }
    let periods = |split: Time| Periods {
        training: first.after(split.since(first_split))..split,
        test: split..split.after(test),
    };
    Ok(splits.into_iter().map(periods).collect())
}

/// The first training period that gives a network, for checking the tables that name nodes.
pub(crate) fn first_network(log: &Log, train: Duration, test: Duration) -> Result<Network> {
    let periods = periods(log, train, test)?;
    let mut networks = periods.iter().map(|periods| log.during(&periods.training));
    match networks.next().expect("there is a fold") {
        Ok(network) => Ok(network),
        Err(error) => networks.find_map(Result::ok).ok_or(error),
    }
}

/// What a reader of the verdict should know.
fn cautions(folds: &[Fold], log: &Log, test: Duration) -> Vec<Message> {
    let mut notes = Vec::new();
    let mut in_folds = |holds: &dyn Fn(&Fold) -> bool, what: &str| {
        let count = folds.iter().filter(|fold| holds(fold)).count();
        notes.extend((count > 0).then(|| message!("in {}, {what}", counted(count, "fold"))));
    };
    in_folds(
        &|fold| fold.status == Status::Feasible,
        "the plan was not proved best for its training period",
    );
    in_folds(
        &|fold| {
            fold.shortest_paths
                .as_ref()
                .is_some_and(|tree| tree.breaks.is_some())
        },
        "the shortest-path tree breaks a rule that the plan obeys",
    );
    let mut unplanned: Vec<_> = folds.iter().flat_map(|fold| &fold.unplanned).collect();
    unplanned.sort_unstable();
    unplanned.dedup();
    let labels = listed(unplanned.iter().map(|label| format!("\"{label}\"")));
    in_folds(
        &|fold| !fold.unplanned.is_empty(),
        &format!(
            "neither tree has some nodes of the test period, which had no usable link before it: {labels}"
        ),
    );
    let is_cut_short =
        |fold: &&Fold| fold.has_dead_links() && log.span()[1].since(fold.split) < test / 2;
    if log.has_reports() {
        notes.push("where the reports of a test period omit a link, it keeps the mean of its training period (`trace`)".into());
    } else if let Some(fold) = folds.last().filter(is_cut_short) {
        notes.push(message!(
            "the log ends early in the test period from {}, where a link without a row counts as dead; {} leaves it out",
            fold.split,
            option("until")
        ));
    }
    notes
}

impl Backtest {
    /// The formats that [`write`](Self::write) takes.
    pub(crate) const FORMATS: [Format; 3] = [Format::Text, Format::Json, Format::Html];

    /// Has its notes, reasons and reports name options as another front end does.
    pub fn spell(&mut self, spelling: Spelling) {
        let of_folds = self.folds.iter_mut().flat_map(|fold| {
            let scores = fold.plan.iter_mut().chain(&mut fold.shortest_paths);
            scores
                .flat_map(|score| &mut score.breaks)
                .chain(&mut fold.reason)
        });
        of_folds
            .chain(&mut self.notes)
            .for_each(|message| *message = message.spelled(spelling));
        self.spelling = spelling;
    }

    /// The fields of its JSON.
    #[doc(hidden)]
    pub fn fields(&self) -> impl serde::Serialize {
        json::report(self)
    }

    /// Writes a report as text, JSON or HTML.
    ///
    /// # Errors
    /// Those of `out`, or for another format.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        match format {
            Format::Text => text::write(self, &mut out),
            Format::Json => json::write(self, &mut out),
            Format::Html => html::write(self, &mut out),
            _ => Err(io::Error::new(
                io::ErrorKind::Unsupported,
                "a backtest is text, JSON or HTML",
            )),
        }
    }
}
