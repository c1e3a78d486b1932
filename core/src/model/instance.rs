//! A graph, a criterion and the rules that a tree must obey, checked once.

use super::columns::HeldColumns;
use super::energy::{Energy, EnergyWeights};
use super::rule::{Rule, RuleSet};
use crate::target::IS_LEAN;
use crate::wide::product;
use crate::{Aggregation, Criterion, Error, Graph, Violation};

/// The greatest magnitude that a scenario's total may be able to reach.
///
/// A graph passes if its largest cost magnitude, times one less than its nodes, is within this;
/// for [`Objective::Paths`], times all traffic too. Under a limit on length it must also pass with
/// the scenarios in place of the traffic. For [`Objective::Energy`] the cost of receiving is added
/// to that cost, and the traffic counts four times, or under decreasing weights once for each node.
pub const MAX_TOTAL: i64 = 1 << 59;

/// What is summed in each scenario.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Objective {
    /// The tree's links.
    #[default]
    Links,
    /// Every node's path to its root, times its traffic.
    Paths,
    /// The nodes take the place of the scenarios; see [`energy`](crate::ProblemBuilder::energy).
    Energy,
}

/// The data of a [`Problem`](crate::Problem).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instance<'a> {
    pub(crate) graph: Graph<'a>,
    pub(crate) criterion: Criterion<'a>,
    pub(crate) roots: &'a [u32],
    pub(crate) objective: Objective,
    pub(crate) traffic: Option<&'a [u32]>,
    pub(crate) energy: Energy<'a>,
    pub(crate) rules: RuleSet<'a>,
    pub(crate) columns: HeldColumns<'a>,
    /// Every tree's totals lie in this range, and so does a given origin.
    pub(crate) total_range: (i64, i64),
    pub(crate) is_plain: bool,
}

pub(crate) type RootedCheck = fn(&mut Instance<'_>) -> Result<i64, Error>;

impl<'a> Instance<'a> {
    pub(crate) fn plain(graph: Graph<'a>, criterion: Criterion<'a>) -> Self {
        Self {
            graph,
            criterion,
            roots: &[],
            objective: Objective::Links,
            traffic: None,
            energy: Energy::default(),
            rules: RuleSet::default(),
            columns: HeldColumns::default(),
            total_range: (0, 0),
            is_plain: true,
        }
    }

    /// Checks every number. `rooted` is [`check_rooted`], unless the problem is known to be plain.
    pub(crate) fn check(&mut self, rooted: Option<RootedCheck>) -> Result<(), Error> {
        if !self.is_energy() {
            self.energy = Energy::default();
        }
        let graph = &self.graph;
        if IS_LEAN && (self.objective == Objective::Links || !self.rules.length_by_node.is_empty())
        {
            return Err(Error::Unsupported);
        }
        self.criterion.check(self.scenarios())?;
        for links in [self.rules.required, self.rules.forbidden] {
            check_numbers(links, graph.links()).map_err(Error::NoSuchLink)?;
        }
        check_numbers(self.roots, graph.nodes()).map_err(Error::NoSuchNode)?;
        if (self.traffic).is_some_and(|traffic| traffic.len() != graph.nodes()) {
            return Err(Error::TrafficCount);
        }
        let repeats = rooted.map_or(Ok(1), |check| check(self))?;
        let (least, greatest) = self.graph.cost_range();
        self.total_range = (
            total_of(self, least, repeats)?,
            total_of(
                self,
                greatest.saturating_add(self.energy.receive_cost),
                repeats,
            )?,
        );
        self.check_columns()
    }

    #[inline(always)]
    fn check_columns(&mut self) -> Result<(), Error> {
        let columns = self.columns.get();
        for &total in columns.origin {
            self.total_range = (total.min(self.total_range.0), total.max(self.total_range.1));
        }
        let fits = |list: &[i64], count| list.is_empty() || list.len() == count;
        let is_in_range = |&length: &i64| length >= 0 && total_of(self, length, 1).is_ok();
        if !fits(columns.origin, self.scenarios()) || !fits(columns.lengths, self.graph.links()) {
            Err(Error::CostCount)
        } else if !columns.lengths.iter().all(is_in_range)
            || !(columns.origin.iter()).all(|total| (-MAX_TOTAL..=MAX_TOTAL).contains(total))
        {
            Err(Error::CostRange)
        } else if (self.is_energy() && self.has_own_origin())
            || (self.criterion.is_regret() && !columns.origin.is_empty())
        {
            Err(Error::Unsupported)
        } else {
            Ok(())
        }
    }

    /// How many of the graph's columns the criterion judges.
    #[inline(always)]
    pub(crate) fn scenarios(&self) -> usize {
        (self.graph.scenarios()).saturating_sub(self.columns.get().budgets.len())
    }

    /// Whether some column's total is measured from a number that the caller has given.
    #[inline(always)]
    pub(crate) fn has_own_origin(&self) -> bool {
        let columns = self.columns.get();
        !columns.budgets.is_empty() || !columns.origin.is_empty()
    }

    /// What a link adds to a path, under a limit on length.
    pub(crate) fn length(&self, link: usize) -> i64 {
        let sum = || {
            (0..self.scenarios())
                .map(|scenario| self.graph.cost(link, scenario))
                .sum()
        };
        (self.columns.get().lengths.get(link)).map_or_else(sum, |&length| length)
    }

    /// The first budget that these totals break.
    #[inline(always)]
    pub(crate) fn check_budgets(&self, totals: &[i64]) -> Result<(), Violation> {
        let mut pairs = self
            .columns
            .get()
            .budgets
            .iter()
            .zip(totals.iter().skip(self.scenarios()));
        let broken =
            pairs.position(|(limit, total)| total.cmp(limit) as i64 == self.criterion.sign());
        broken.map_or(Ok(()), |budget| Err(Violation::Budget(budget as u32)))
    }

    fn needs_root(&self) -> bool {
        self.sums_paths() || self.rules.iter().any(Rule::needs_root)
    }

    #[inline]
    pub(crate) fn traffic_of(&self, node: usize) -> i64 {
        self.traffic.map_or(1, |by_node| by_node[node].into())
    }

    /// Whether a link counts as often as traffic passes it.
    #[inline]
    pub(crate) fn sums_paths(&self) -> bool {
        self.objective != Objective::Links
    }

    #[inline]
    pub(crate) fn is_energy(&self) -> bool {
        self.objective == Objective::Energy
    }

    /// Whether the nodes' loads are scored or limited.
    pub(crate) fn weighs_loads(&self) -> bool {
        self.is_energy() || !self.rules.load_by_node.is_empty()
    }

    /// The energy of a node that sends `sent` over a link, its own traffic included.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline)]
    pub(crate) fn energy_of(&self, node: usize, link: usize, sent: i64) -> i64 {
        match self.energy.ranks(node) {
            true => {
                sent * self.graph.cost(link, 0)
                    + (sent - self.traffic_of(node)) * self.energy.receive_cost
            }
            false => 0,
        }
    }

    #[inline]
    pub(crate) fn limits_length(&self) -> bool {
        !IS_LEAN && !self.rules.length_by_node.is_empty()
    }

    /// Whether a tree's depth, or a count of its links, can be over `limit`.
    #[inline]
    pub(crate) fn can_exceed(&self, limit: usize) -> bool {
        limit < self.graph.nodes() - 1
    }

    /// The nodes that trees hang from. With no root, only links are counted, and any node will do.
    pub(crate) fn roots_or_first(&self) -> &'a [u32] {
        match self.roots {
            [] => &[0],
            roots => roots,
        }
    }
}

/// Checks what a plain problem lacks, and gives the most times that a total counts one link.
pub(crate) fn check_rooted(problem: &mut Instance<'_>) -> Result<i64, Error> {
    problem.is_plain =
        problem.objective == Objective::Links && problem.rules.iter().all(Rule::is_plain);
    let (graph, rules) = (&problem.graph, &problem.rules);
    if let Some((current, _)) = rules.max_changes {
        check_numbers(current, graph.links()).map_err(Error::NoSuchLink)?;
    }
    check_numbers(rules.leaves, graph.nodes()).map_err(Error::NoSuchNode)?;
    let counts = [
        rules.children_by_node.len(),
        rules.degree_by_node.len(),
        rules.depth_by_node.len(),
        rules.length_by_node.len(),
        rules.load_by_node.len(),
        problem.energy.mains.len(),
    ];
    if counts
        .iter()
        .any(|&count| count != 0 && count != graph.nodes())
    {
        return Err(Error::LimitCount);
    }
    if problem.needs_root() && problem.roots.is_empty() {
        return Err(Error::NeedsRoot);
    }
    let (least, greatest) = graph.cost_range();
    if problem.limits_length() && problem.columns.get().lengths.is_empty() {
        // A budget's column is no part of a length.
        let is_negative = |link| (0..problem.scenarios()).any(|it| graph.cost(link, it) < 0);
        if least < 0
            && (problem.columns.get().budgets.is_empty() || (0..graph.links()).any(is_negative))
        {
            return Err(Error::NegativePaths);
        }
        total_of(problem, greatest, problem.scenarios() as i64)?;
    }
    if problem.objective == Objective::Links {
        return Ok(1);
    }
    let (criterion, energy) = (&problem.criterion, &problem.energy);
    if least.min(energy.receive_cost) < 0 || criterion.is_maximized() || !criterion.is_monotone() {
        return Err(Error::NegativePaths);
    }
    let is_one_total = matches!(criterion.aggregation(), Aggregation::Owa([1]));
    let repeats = match energy.weights {
        _ if !problem.is_energy() => 1,
        weights if !is_one_total || criterion.is_regret() || weights == EnergyWeights::Worst(0) => {
            return Err(Error::EnergyCriterion);
        }
        EnergyWeights::Decreasing => graph.nodes().max(4),
        _ => 4,
    };
    let traffic = (0..graph.nodes()).map(|node| problem.traffic_of(node));
    Ok(traffic.sum::<i64>().max(1).saturating_mul(repeats as i64))
}

/// The total of a tree whose links all have this cost and count this often, if it is in range.
#[inline(never)]
fn total_of(problem: &Instance<'_>, cost: i64, repeats: i64) -> Result<i64, Error> {
    // At least 1, so that single costs and their differences are in range too.
    let links = (problem.graph.nodes() as i64 - 1).max(1);
    let mut total = cost;
    for factor in [repeats, links] {
        // Each product is known to fit before the next.
        let wide = product(total, factor.into());
        total = wide as i64;
        if i128::from(total) != wide || total.unsigned_abs() > MAX_TOTAL as u64 {
            return Err(Error::CostRange);
        }
    }
    Ok(total)
}

fn check_numbers(numbers: &[u32], count: usize) -> Result<(), u32> {
    numbers
        .iter()
        .find(|&&number| number as usize >= count)
        .map_or(Ok(()), |&number| Err(number))
}
