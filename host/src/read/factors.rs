//! The factors of `--scale`, which make unlike units commensurate.

use super::ReadOptions;
use super::options::find_scenario;
use crate::diagnostic::words::quote;
use crate::diagnostic::{message, option};
use crate::{Cause, Decimal, Error, Message, Result};

/// A factor for each scenario.
pub(super) struct Factors(Vec<(String, Decimal)>);

impl Factors {
    /// `None` if nothing is scaled.
    pub(super) fn new(scenarios: &[String], options: &ReadOptions) -> Result<Option<Self>> {
        let mut factors = vec![None; scenarios.len()];
        for (name, factor) in &options.factors {
            let scenario = find_scenario(scenarios, name, "`scale`")?;
            if factors[scenario].replace(*factor).is_some() {
                return Err(Error::options(message!(
                    "{}: {} is given twice",
                    option("scale"),
                    quote(name)
                )));
            }
        }
        let factors = factors.into_iter().map(|factor| factor.unwrap_or(1.into()));
        let factors = Self(scenarios.iter().cloned().zip(factors).collect());
        Ok((!options.factors.is_empty()).then_some(factors))
    }

    pub(super) fn of(&self, scenario: usize) -> Decimal {
        self.0[scenario].1
    }

    /// Refuses a factor under which a dead link would look as good as any.
    pub(super) fn check_positive(&self) -> Result<()> {
        match self.0.iter().find(|(_, factor)| *factor <= Decimal::ZERO) {
            Some((name, _)) => Err(Error::options(message!(
                "{}: the factor of {} must be above 0 for measurements and with {}, or the worst links would look best",
                option("scale"),
                quote(name),
                option("dead-cost")
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn apply(&self, scenario: usize, cost: Decimal) -> Result<Decimal> {
        let (name, factor) = &self.0[scenario];
        cost.times(*factor).map_err(|error| {
            Error::new(
                Cause::OutOfRange,
                message!(
                    "{}: {cost} times {factor} in {} {error}",
                    option("scale"),
                    quote(name)
                ),
            )
        })
    }

    pub(super) fn note(&self) -> Message {
        let scaled = self.0.iter().filter(|(_, factor)| *factor != 1.into());
        let scaled: Vec<_> = scaled
            .map(|(name, factor)| format!("{} by {factor}", quote(name)))
            .collect();
        match scaled.is_empty() {
            true => Message::from("every factor of `scale` is 1"),
            false => message!(
                "multiplied {}; totals are as scaled ({})",
                scaled.join(", "),
                option("scale")
            ),
        }
    }
}
