//! The columns that budgets limit: scenarios, or columns that have been set aside from them.

use std::borrow::Cow;

use super::{Costs, Network};
use crate::diagnostic::words::quote;
use crate::diagnostic::{message, option};
use crate::read::find_scenario;
use crate::{Decimal, Error, Result};

impl Network {
    /// Makes a scenario a column that only a [budget](crate::Request::budget) sees.
    ///
    /// # Errors
    /// If no column has this name, or it is the only scenario.
    pub fn set_aside(&mut self, name: &str) -> Result<()> {
        let (at, width) = (self.find_column(name)?, self.scenarios.len());
        if at >= width {
            return Ok(());
        } else if width == 1 {
            return Err(Error::options(message!(
                "{} leaves no scenario to judge; name {} in {} too",
                option("budget"),
                quote(name),
                option("scenarios")
            )));
        }
        let column = self.scenario_column(at);
        self.aside.push((self.scenarios.remove(at), column));
        match &mut self.costs {
            Costs::Small(costs) => remove_column(costs, at, width),
            Costs::Any(costs) => remove_column(costs, at, width),
        }
        remove_column(&mut self.dead_costs, at, width);
        if let Some(headings) = &mut self.provenance.headings {
            remove_column(headings, at, width);
        }
        if let Some(delivery) = &mut self.delivery {
            remove_column(&mut delivery.cells, at, width);
            delivery.scenarios -= 1;
        }
        Ok(())
    }

    /// Adds a column that is no scenario, with a cost for each link.
    pub(crate) fn add_aside(&mut self, name: &str, costs: Vec<Decimal>) {
        self.aside.push((name.to_owned(), Costs::Any(costs)));
    }

    /// The exact name and the costs of the column that a budget names.
    pub(crate) fn budget_column(&self, name: &str) -> Result<(&str, Cow<'_, Costs>)> {
        let at = self.find_column(name)?;
        Ok(match at.checked_sub(self.scenarios.len()) {
            Some(aside) => (&self.aside[aside].0, Cow::Borrowed(&self.aside[aside].1)),
            None => (&self.scenarios[at], Cow::Owned(self.scenario_column(at))),
        })
    }

    /// Its place among the scenarios, which those set aside follow.
    fn find_column(&self, name: &str) -> Result<usize> {
        let aside = self.aside.iter().map(|(name, _)| name);
        let names: Vec<_> = self.scenarios.iter().chain(aside).collect();
        find_scenario(&names, name, "`budget`")
    }

    fn scenario_column(&self, scenario: usize) -> Costs {
        let mut column = Costs::Small(Vec::new());
        (0..self.link_count() as u32).for_each(|link| column.push(self.cost(link, scenario)));
        column
    }
}

fn remove_column<T>(cells: &mut Vec<T>, column: usize, width: usize) {
    let mut columns = (0..width).cycle();
    cells.retain(|_| columns.next() != Some(column));
}
