//! Takes the links of a file that has one number for each link and scenario.
//!
//! Costs go into the network as they are. Link qualities are measurements, and become costs first.

use super::assemble::{Assembler, Policy};
use super::factors::Factors;
use super::measured::columns::Columns;
use super::quality::{Meaning, Values};
use super::{Measure, ReadOptions};
use crate::diagnostic::words::{quote, quote_all};
use crate::diagnostic::{message, option};
use crate::{Decimal, Error, Message, Network, NetworkError, Result};

pub(super) enum Links<'a> {
    Stated(Box<Assembler>),
    Measured(Box<Columns<'a>>),
}

impl<'a> Links<'a> {
    /// `values` goes through the numbers. It is called only if a name says that they are qualities.
    pub(super) fn new(
        scenarios: Vec<String>,
        values: &dyn Fn() -> Values,
        options: &'a ReadOptions,
        notes: &mut Vec<Message>,
    ) -> Result<Self> {
        let names = &scenarios;
        let factors = Factors::new(names, options)?;
        // A negative factor makes a cost of a quality.
        let is_quality = |&(at, name): &(usize, &String)| {
            Meaning::quality_of(name).is_some()
                && factors
                    .as_ref()
                    .is_none_or(|factors| factors.of(at) >= Decimal::ZERO)
        };
        let quality = names
            .iter()
            .enumerate()
            .find(is_quality)
            .map(|(_, name)| name);
        let measure = match (options.measure, quality) {
            (Some(measure), _) => measure,
            (None, Some(name)) if options.maximize == Some(false) => {
                measure_of_qualities(names, name, values, options, notes)?
            }
            (None, _) => Measure::Cost,
        };
        if measure != Measure::Cost || options.directions.is_some() {
            let columns = Columns::new(names, measure, options, notes)?;
            return Ok(Self::Measured(Box::new(columns)));
        }
        options.check_fit_of_costs()?;
        let quality = quality.filter(|_| options.measure.is_none()).cloned();
        if let (Some(name), None) = (&quality, options.maximize) {
            let name = quote(name);
            notes.push(message!(
                "used the link qualities in {name} as they are, so they can only be maximised"
            ));
        }
        let mut assembler = Assembler::new(scenarios, Policy::stated(options), options)?;
        assembler.provenance.quality = quality;
        Ok(Self::Stated(Box::new(assembler)))
    }

    pub(super) fn are_measured(&self) -> bool {
        matches!(self, Self::Measured(_))
    }

    /// Whether a `%` after a number may be passed over.
    pub(super) fn are_percentages(&self) -> bool {
        matches!(self, Self::Measured(columns) if columns.measure() == Measure::Percent)
    }

    /// How many nodes the file has named, excluded ones included.
    pub(super) fn node_count(&self) -> usize {
        match self {
            Self::Stated(assembler) => {
                assembler.network().node_count() + assembler.provenance.dropped().count()
            }
            Self::Measured(columns) => columns.labels().len(),
        }
    }

    fn has_node(&self, label: &str) -> bool {
        match self {
            Self::Stated(assembler) => {
                assembler.network().node(label).is_some()
                    || assembler.provenance.drop_cause(label).is_some()
            }
            Self::Measured(columns) => columns.labels().find(label).is_some(),
        }
    }

    /// Adds a node, with or without links.
    pub(super) fn node(&mut self, label: &str) -> Result<()> {
        match self {
            Self::Stated(assembler) => assembler.node(label),
            Self::Measured(columns) => columns.node(label),
        }
    }

    /// Adds those of `count` numbered nodes that no link names, and says whether that makes them as
    /// many. They count from 0 if a link has that.
    pub(super) fn add_numbered_nodes(&mut self, count: usize) -> Result<bool> {
        NetworkError::check(count, Network::MAX_NODES, "nodes")?;
        let first = usize::from(!self.has_node("0"));
        (first..first + count).try_for_each(|node| self.node(&node.to_string()))?;
        Ok(self.node_count() == count)
    }

    /// Passes over a row, and keeps its ends.
    pub(super) fn skip(&mut self, labels: [&str; 2]) -> Result<()> {
        match self {
            Self::Stated(assembler) => assembler.skip(labels),
            Self::Measured(columns) => labels.into_iter().try_for_each(|it| columns.node(it)),
        }
    }

    /// Adds a link. `place` names the cell of a scenario, should its cost be missing.
    #[inline]
    pub(super) fn link(
        &mut self,
        labels: [&str; 2],
        numbers: &[Option<Decimal>],
        place: impl Fn(usize) -> String,
    ) -> Result<()> {
        match self {
            Self::Stated(assembler) => assembler.link(labels, numbers, place),
            Self::Measured(columns) => match numbers.iter().position(Option::is_none) {
                Some(scenario) if !columns.allows_gaps => Err(Error::malformed(message!(
                    "{}; with {} it counts as not measured",
                    place(scenario),
                    option("missing")
                ))),
                _ => columns.add(labels, numbers),
            },
        }
    }

    /// Adds a link that the file says works both ways. In a directed network that is two arcs.
    pub(super) fn edge(
        &mut self,
        [one, other]: [&str; 2],
        numbers: &[Option<Decimal>],
        place: impl Fn(usize) -> String,
    ) -> Result<()> {
        self.link([one, other], numbers, &place)?;
        let is_directed = match self {
            Self::Stated(assembler) => assembler.network().direction().is_some(),
            Self::Measured(columns) => columns.is_directed,
        };
        match is_directed && one != other {
            true => self.link([other, one], numbers, place),
            false => Ok(()),
        }
    }

    /// Adds an arc. Unless the network is directed, it is one link together with its opposite. It may lack measurements.
    pub(super) fn arc(
        &mut self,
        labels: [&str; 2],
        numbers: &[Option<Decimal>],
        place: impl Fn(usize) -> String,
    ) -> Result<()> {
        match self {
            Self::Stated(assembler) => assembler.arc(labels, numbers, place),
            Self::Measured(columns) => columns.add(labels, numbers),
        }
    }

    pub(super) fn finish(self, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<Network> {
        match self {
            Self::Stated(assembler) => assembler.finish(notes),
            Self::Measured(columns) => columns.into_network(options, notes),
        }
    }
}

/// What the scenarios measure, given that the one called `name` is a quality.
fn measure_of_qualities(
    names: &[String],
    name: &str,
    values: &dyn Fn() -> Values,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> Result<Measure> {
    let meaning = Meaning::of(name);
    if let Some(other) = names.iter().find(|other| Meaning::of(other) != meaning) {
        return Err(Error::ambiguous(message!(
            "{} is a link quality, of which more is better, and {} is something else; {}",
            quote(name),
            quote(other),
            Message::from(
                "pick columns of one kind with `scenarios`, give it a negative `scale`, or list them all there and give `measure=cost` if less is better in all"
            )
        )));
    }
    values().measure(&quote_all(names), meaning, options, notes)
}
