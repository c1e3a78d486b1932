//! Refuses options that have no meaning together, or for the file at hand.

use std::fmt::Display;
use std::time::Duration;

use super::format::Format;
use super::{Cost, Layout, Missing, ReadOptions, Trace};
use crate::diagnostic::message;
use crate::{Error, Message, Result};

fn refuse_first(misfits: &[(&'static str, bool)], what: impl Display) -> Result<()> {
    match misfits.iter().find(|(_, is_misfit)| *is_misfit) {
        Some((option, _)) => Err(Error::options(message!(
            "{} does not apply to {what}",
            Message::from(*option)
        ))),
        None => Ok(()),
    }
}

#[rustfmt::skip]
impl ReadOptions {
    /// Refuses an option that the format would ignore.
    pub(super) fn check_fit(&self, format: Format) -> Result<()> {
        use Format::{K7, Log, Matrix, Meshviewer, Plain};
        if let Some(option) = self.time_option().filter(|_| !format.is_log()) {
            return Err(Error::options(message!(
                "{} does not apply to {format}; it needs a log with a column of times",
                Message::from(option)
            )));
        }
        let fits_layout = |layout| match layout {
            Layout::Links => format.is_whole_network() || format.is_log(),
            Layout::Matrix => format == Matrix,
            Layout::Points => format == Format::Points,
            Layout::Tagged => format == Format::Tagged,
        };
        let misfits = [
            ("`scenario-column`", self.scenario_column.is_some() && format != Log),
            ("`value-column`", self.value_column.is_some() && format != Log),
            ("`trace`", self.trace.is_some() && format != K7 && (format, self.trace) != (Log, Some(Trace::Reports))),
            ("`source` or `target`", self.names_ends() && !matches!(format, Plain | Log | K7)),
            ("`link-types`", !self.link_types.is_empty() && format != Meshviewer),
            ("`layout`", !self.layout.is_none_or(fits_layout)),
            ("`zeros`", self.zeros.is_some() && format != Matrix),
        ];
        refuse_first(&misfits, format)
    }

    /// Refuses an option for measurements, where the numbers are taken as they are.
    pub(super) fn check_fit_of_costs(&self) -> Result<()> {
        let misfits = [
            ("`ratio-table`", self.ratio_table.is_some()),
            ("`one-way`", self.one_way.is_some()),
            ("`hopping`", self.hopping),
        ];
        refuse_first(&misfits, "links and costs that are no measurements")?;
        self.check_fit_without_ratios()
    }

    pub(super) fn check_fit_without_ratios(&self) -> Result<()> {
        let misfits = [
            ("`cost=loss`", self.cost == Cost::Loss),
            ("`tries`", self.tries.is_some()),
        ];
        refuse_first(&misfits, "an input without delivery ratios")
    }

    /// Refuses an option that says how to average a log, which a planner does in its own way.
    pub(super) fn check_fit_of_feed(&self) -> Result<()> {
        let misfits = [
            ("`window`", self.window.is_some()),
            ("`cost=loss`", self.cost == Cost::Loss),
            ("`tries`", self.tries.is_some()),
            ("`scale`", !self.factors.is_empty()),
            ("`max-cost`", self.max_cost.is_some()),
            ("`directions`", self.directions.is_some()),
            ("`one-way`", self.one_way.is_some()),
            (
                "`missing`",
                self.missing
                    .is_some_and(|policy| !matches!(policy, Missing::Drop | Missing::Dead)),
            ),
        ];
        refuse_first(&misfits, "route, whose planner keeps its own estimates")
    }

    /// The first option that needs each row's time.
    pub(super) fn time_option(&self) -> Option<&'static str> {
        let options = [
            ("`from`", self.from.is_some()),
            ("`until`", self.until.is_some()),
            ("`last`", self.last.is_some()),
            ("`window`", self.window.is_some()),
            ("`hours`", self.hours.is_some()),
        ];
        let given = options
            .into_iter()
            .find_map(|(option, is_given)| is_given.then_some(option));
        self.timed_for.or(given)
    }

    /// Refuses values and mixes that have no meaning for any file.
    pub(super) fn check(&self) -> Result<()> {
        let faults = [
            (self.hours.is_some_and(|hours| !(1..=24).contains(&hours)), "`hours` must be from 1 to 24"),
            (self.hours.is_some() && self.window.is_some(), "`hours` and `window` both split a log; give one"),
            ([self.window, self.last].contains(&Some(Duration::ZERO)), "`window` and `last` must be above zero"),
            (
                self.from
                    .zip(self.until)
                    .is_some_and(|(from, until)| from >= until),
                "`from` must be before `until`",
            ),
            (self.tries == Some(0), "`tries` must be 1 or more"),
            (self.cost == Cost::Loss && self.are_gains(), "`cost=loss` makes costs, which `maximize` would take for gains"),
            (self.direction.is_some() && self.directions.is_some(), "`directions` combines the two directions, which `directed` keeps apart; give one"),
        ];
        Error::first_of(&faults)
    }
}
