//! A request put to a network: the integer problem, and the way back to the user's units.

pub(crate) mod budget;
pub(crate) mod check;
pub(crate) mod criterion;
mod energy;
mod forest;
mod limit;
mod load;
mod lookup;
pub(crate) mod present;
pub(crate) mod rounding;
pub(crate) mod rules;
pub(crate) mod scale;
mod score;
pub(crate) mod stretch;

use owatree_core::{EnergyWeights, Graph, MAX_TOTAL, Objective, Problem};

use self::criterion::Criterion;
use self::energy::Summed;
use self::rules::Rules;
use self::scale::{CostSummary, Costs, Multiples, Size};
use self::stretch::Stretch;
use crate::diagnostic::message;
use crate::engine::columns::{Column, Table};
use crate::graph::{RootedTree, marks};
use crate::request::Goal;
use crate::{Cause, Decimal, Error, Figure, Message, Network, Result, names};

/// What each node sends, as integers.
struct Traffic {
    multiples: Vec<u32>,
    unit: Figure,
    lost: Figure,
}

pub(crate) struct Model<'n> {
    pub(crate) network: &'n Network,
    pub(crate) rules: Rules<'n>,
    pub(crate) criterion: Criterion,
    pub(crate) costs: Costs<'n>,
    pub(crate) receive_cost: Decimal,
    objective: Objective,
    /// Present if the search needs it.
    traffic: Option<Traffic>,
    /// Present under the `energy` objective.
    summed: Option<Summed>,
    pub(crate) budgets: budget::Scaled,
    /// The core's costs, where they are not just the network's.
    table: Option<Table>,
}

impl<'n> Model<'n> {
    /// What a request means for a network, as far as that needs no pass over the costs.
    pub(crate) fn check(network: &'n Network, goal: &Goal) -> Result<(Criterion, Rules<'n>)> {
        goal.check_whole(network.direction().is_some())?;
        goal.check()?;
        if network.node_count() == 0 {
            return Err(Error::input("the network has no nodes"));
        }
        if let Some(name) = (network.provenance.quality.as_ref()).filter(|_| !goal.maximize) {
            return Err(Error::input(message!(
                "\"{name}\" is a link quality, of which more is better; maximise it, or read it with ReadOptions::maximize(false) to make costs of it"
            )));
        }
        let blame = |error: Error| error.because(Cause::Criterion);
        let mut criterion = Criterion::new(goal, network.scenarios()).map_err(blame)?;
        let rules = Rules::new(network, goal)?;
        if goal.is_energy() {
            let is_unknown = goal.receive_cost.is_none()
                && network.provenance.is_scaled
                && network.perfect_cost().is_some();
            Error::first_of(&[(
                is_unknown,
                "`scale` changes what a transmission costs; give `receive-cost` in the new unit",
            )])?;
            criterion = Criterion::of_energy(goal, Some(rules.ranked().count())).map_err(blame)?;
        }
        Ok((criterion, rules))
    }

    pub(crate) fn new(network: &'n Network, goal: &Goal) -> Result<Self> {
        Self::with_room(network, goal, 1)
    }

    /// Leaves room for columns that are sums of so many `terms`, each one of a link's costs.
    pub(crate) fn with_room(network: &'n Network, goal: &Goal, terms: usize) -> Result<Self> {
        let (criterion, mut rules) = Self::check(network, goal)?;
        let scenarios = network.scenarios().len();
        let sampled = criterion
            .sampled_weights()
            .map(|it| it.mass().max(scenarios as i64));
        let receive_cost = goal.receive_cost_in(network);
        let mut limit = MAX_TOTAL / most_hops(network);
        let summary = CostSummary::new(
            network.all_costs(),
            scenarios,
            if goal.is_energy() {
                receive_cost
            } else {
                Decimal::ZERO
            },
        );
        limit /= sampled.unwrap_or(1).max(terms as i64);
        if let Some(weights) = criterion.energy_weights() {
            // As `MAX_TOTAL` has it, for a link's and a reception's costs over all scenarios.
            let nodes = if weights == EnergyWeights::Decreasing {
                network.node_count()
            } else {
                0
            };
            limit /= (2 * network.scenarios().len() * nodes.max(4)) as i64;
        }
        let traffic =
            (goal.counts_traffic()).then(|| Traffic::new(&rules.traffic, limit, &summary));
        let traffic = traffic
            .transpose()
            .map_err(|error| error.in_option("traffic"))?;
        if let Some((load, traffic)) = rules.load.as_mut().zip(traffic.as_ref()) {
            load.scale(&traffic.unit, !traffic.lost.is_zero());
        }
        if let Some(traffic) = traffic.as_ref().filter(|_| goal.sums_paths()) {
            limit /= (traffic.multiples.iter().map(|&times| i64::from(times)))
                .sum::<i64>()
                .max(1);
        }
        if goal.max_stretch.is_some() {
            limit = limit.min(MAX_TOTAL / most_hops(network) / network.scenarios().len() as i64);
        }
        let costs = summary.scale(limit, goal.maximize).ok_or_else(|| {
            Error::new(Cause::OutOfRange, message!(
                "the cost {} is out of range: here costs must stay within {limit} times their common factor, and whole numbers are never rounded",
                summary.largest()
            ))
        })?;
        let paid = traffic.as_ref().filter(|_| goal.sums_paths());
        let mut budgets = budget::Scaled::new(
            &rules.budgets,
            [limit, costs.size()],
            paid.map_or(&Figure::ONE, |traffic| &traffic.unit),
            goal.maximize,
        )?;
        budgets.is_loose |= !rules.budgets.is_empty() && paid.is_some_and(|it| !it.lost.is_zero());
        let table = (sampled.is_some() || !rules.budgets.is_empty()).then(|| {
            let own = if sampled.is_some() { 1 } else { scenarios };
            let cost = |link: usize, column: usize| match column.checked_sub(own) {
                Some(budget) => budgets.columns[budget][link],
                None if sampled.is_some() => costs.sum(link as u32) as i64,
                None => costs.get(link as u32, column),
            };
            Table::new(network.link_count(), own + budgets.columns.len(), cost)
        });
        let mut model = Self {
            budgets,
            table,
            summed: goal
                .is_energy()
                .then(|| Summed::new(&rules, &costs, receive_cost)),
            receive_cost,
            objective: goal.objective.unwrap_or_default(),
            network,
            rules,
            criterion,
            costs,
            traffic,
        };
        if model.sums_paths() {
            if !model.criterion.is_monotone() {
                return Err(Error::options(
                    "`objective=paths` takes no negative weights",
                ));
            }
            model.check_lengths(goal.objective_option())?;
        }
        if let Some(factor) = &goal.max_stretch {
            model.check_lengths("`max-stretch`")?;
            model.rules.stretch = Some(Stretch::new(&model.rules, &model.costs, factor));
        }
        Ok(model)
    }

    /// Refuses negative costs for an `option` that sums them along paths.
    fn check_lengths(&self, option: &'static str) -> Result<()> {
        let least = self.costs.range[0];
        let mut links = (0..self.network.link_count() as u32).take_while(|_| least.mantissa() < 0);
        match links.find(|&link| self.network.costs(link).any(|cost| cost == least)) {
            None => Ok(()),
            Some(link) => Err(Error::new(
                Cause::Options,
                message!(
                    "{} takes no negative costs, and {} has {least}",
                    Message::from(option),
                    names::describe(self.network, link)
                ),
            )),
        }
    }

    /// With more scenarios than the core takes, it has the rules and only their sum for a criterion.
    pub(crate) fn problem(&self) -> Result<Problem<'_>> {
        let (network, rules) = (self.network, &self.rules);
        let (scenarios, costs) = match (&self.summed, &self.table) {
            (Some(summed), _) => (1, summed.links[..].into()),
            (_, Some(table)) => (table.width, table.costs()),
            _ => (network.scenarios().len(), self.costs.for_core()),
        };
        let graph = Graph::new(network.node_count(), &rules.arcs, scenarios, costs);
        let criterion = match self.criterion.sampled_weights() {
            Some(_) => self.criterion.signed(owatree_core::Criterion::owa(&[1])),
            None => self.criterion.for_core(),
        };
        let mut problem = Problem::builder(graph?, criterion)
            .budgets(&self.budgets.limits)
            .roots(&rules.roots)
            .rules(rules.for_core())
            .objective(self.objective);
        if let Some((weights, summed)) = self.criterion.energy_weights().zip(self.summed.as_ref()) {
            problem = problem.energy(weights, summed.receive_cost, &rules.is_on_mains);
        }
        if let Some(traffic) = &self.traffic
            && traffic.multiples.iter().any(|&times| times != 1)
        {
            problem = problem.traffic(&traffic.multiples);
        }
        problem.build().map_err(Error::from)
    }

    /// Refuses budgets and more scenarios than the core takes, which `what` cannot have.
    pub(crate) fn refuse_extras(&self, what: &'static str) -> Result<()> {
        let extra = match (&self.rules.budgets[..], self.criterion.sampled_weights()) {
            ([_, ..], _) => "a `budget`",
            (_, Some(_)) => "more than 256 scenarios",
            _ => return Ok(()),
        };
        let [extra, what] = [extra, what].map(Message::from);
        Err(Error::options(message!(
            "{} cannot go with {}",
            extra,
            what
        )))
    }

    /// Whether the core may allow a tree that breaks a limit in the numbers as given.
    pub(crate) fn is_loose(&self) -> bool {
        self.rules.are_loose() || self.budgets.is_loose
    }

    pub(crate) fn sums_paths(&self) -> bool {
        self.objective != Objective::Links
    }

    pub(crate) fn is_energy(&self) -> bool {
        self.summed.is_some()
    }

    /// The traffic, if it weighs the totals.
    fn path_traffic(&self) -> Option<&Traffic> {
        self.traffic.as_ref().filter(|_| self.sums_paths())
    }

    /// What one unit of the problem's totals is worth in the input's units.
    pub(crate) fn total_unit(&self) -> Figure {
        let unit = &self.costs.unit
            * self
                .path_traffic()
                .map_or(&Figure::ONE, |traffic| &traffic.unit);
        match self.is_energy() {
            true => &unit / &Figure::whole(self.network.scenarios().len() as u32),
            false => unit,
        }
    }

    /// What one unit of the problem's values is worth in the input's units.
    pub(crate) fn value_unit(&self) -> Figure {
        &self.total_unit() * &self.criterion.unit()
    }

    /// Ranks links by their mean cost, the best first.
    pub(crate) fn mean_loss(&self, link: u32) -> i128 {
        if self.criterion.maximize {
            -self.costs.sum(link)
        } else {
            self.costs.sum(link)
        }
    }

    /// A bound for the integers from the tree of the best mean, for a search that stops at once.
    pub(crate) fn mean_bound(&self, best_on_mean: &[u32]) -> Option<i128> {
        let weight = self
            .criterion
            .weight_of_mean()
            .filter(|_| !self.sums_paths())?;
        let sum: i128 = best_on_mean.iter().map(|&link| self.mean_loss(link)).sum();
        let loss = (sum * i128::from(weight)).div_euclid(self.network.scenarios().len() as i128);
        Some(if self.criterion.maximize { -loss } else { loss })
    }

    /// A bound for the integers under any monotone criterion: every node but a root pays at least
    /// for its best link. Without `has_time` for a pass over the costs, only their sign is used.
    pub(crate) fn cheapest_link_bound(&self, has_time: bool) -> Option<i128> {
        let criterion = &self.criterion;
        if criterion.regret || !criterion.is_monotone() {
            return None;
        }
        if !has_time || self.is_energy() {
            let best_cost = self.costs.range[usize::from(criterion.maximize)];
            return (best_cost.mantissa() == 0).then_some(0);
        }
        let (network, scenarios) = (self.network, self.network.scenarios().len());
        let sign = if criterion.maximize { -1 } else { 1 };
        let mut least = vec![i64::MAX; network.node_count() * scenarios];
        for link in self.rules.usable() {
            for node in self.rules.ends(link) {
                let losses = least[node as usize * scenarios..].iter_mut();
                for (scenario, loss) in losses.take(scenarios).enumerate() {
                    *loss = (sign * self.costs.get(link, scenario)).min(*loss);
                }
            }
        }
        // Without a root, any one node may be taken for it.
        let roots = Some(&self.rules.roots[..]).filter(|roots| !roots.is_empty());
        let is_root = marks(network.node_count(), roots.unwrap_or(&[0]));
        let mut totals = vec![0; scenarios];
        for (node, losses) in least.chunks(scenarios).enumerate() {
            if !is_root[node] {
                let times = (self.path_traffic()).map_or(1, |traffic| traffic.multiples[node]);
                for (total, loss) in totals.iter_mut().zip(losses) {
                    *total += sign * loss * i64::from(times);
                }
            }
        }
        criterion.for_core().value(&totals).ok()
    }

    /// No two of the problem's totals differ by more.
    pub(crate) fn total_spread(&self) -> i64 {
        let [low, high] = self.costs.range.map(Figure::from);
        let units = (&(&high - &low) / &self.costs.unit).to_f64() + 2.0;
        (units * self.most_terms()) as i64
    }

    /// The most integer costs that a total adds up, each as often as it counts.
    pub(crate) fn most_terms(&self) -> f64 {
        let traffic = self.path_traffic().map_or(1.0, |traffic| {
            traffic.multiples.iter().copied().map(f64::from).sum()
        });
        traffic * most_hops(self.network) as f64
    }

    /// A spanning tree's links, each with how often a total counts its cost.
    pub(crate) fn carried(&self, tree: &[u32]) -> Vec<(u32, Figure)> {
        if !self.sums_paths() {
            return tree.iter().map(|&link| (link, Figure::ONE)).collect();
        }
        let shape = self.rules.rooted(tree);
        let loads = self.rules.loads(&shape);
        let sent = |node: usize| &loads[node] + &self.rules.traffic[node];
        (shape.top_down().map(|(node, hop)| (hop.link, sent(node)))).collect()
    }

    /// A spanning tree's totals, exact for the numbers as given.
    pub(crate) fn totals(&self, tree: &[u32]) -> Vec<Figure> {
        let mut totals = vec![Figure::ZERO; self.network.scenarios().len()];
        for (link, times) in self.carried(tree) {
            for (total, cost) in totals.iter_mut().zip(self.network.costs(link)) {
                match self.sums_paths() {
                    true => *total += &(&times * &cost.into()),
                    false => *total += &cost.into(),
                }
            }
        }
        totals
    }

    /// The sum of some scenarios' integer costs, each times its weight.
    pub(crate) fn column(&self, terms: &[(usize, i64)]) -> Column {
        let cost = |link| {
            terms
                .iter()
                .map(|&(at, weight)| weight * self.costs.get(link, at))
                .sum()
        };
        Column {
            costs: (0..self.network.link_count() as u32).map(cost).collect(),
            total: 0,
        }
    }

    /// A spanning tree's totals in the integers.
    pub(crate) fn whole_totals(&self, tree: &[u32]) -> Vec<i64> {
        let mut totals = vec![0; self.network.scenarios().len()];
        let Some(traffic) = self.path_traffic() else {
            (tree.iter()).for_each(|&link| self.costs.add(link, 1, &mut totals));
            return totals;
        };
        let mut sent: Vec<i64> = traffic.multiples.iter().map(|&own| own.into()).collect();
        for (node, hop) in self.rules.rooted(tree).top_down().rev() {
            self.costs.add(hop.link, sent[node], &mut totals);
            sent[hop.to as usize] += sent[node];
        }
        totals
    }

    /// A spanning tree's total in the column of each budget.
    pub(crate) fn spending(&self, tree: &[u32]) -> Vec<Figure> {
        let budgets = &self.rules.budgets;
        let carried = budgets.first().map_or(Vec::new(), |_| self.carried(tree));
        budgets
            .iter()
            .map(|budget| budget.total(&carried))
            .collect()
    }

    /// The cost of each node's path to its root: node by node, then scenario by scenario.
    pub(crate) fn path_costs(&self, shape: &RootedTree) -> Vec<Figure> {
        let scenarios = self.network.scenarios().len();
        let mut costs = vec![Figure::ZERO; self.network.node_count() * scenarios];
        for (node, hop) in shape.top_down() {
            for (scenario, cost) in self.network.costs(hop.link).enumerate() {
                costs[node * scenarios + scenario] =
                    &costs[hop.to as usize * scenarios + scenario] + &cost.into();
            }
        }
        costs
    }
}

/// The most links in a tree or on a path, and at least 1.
fn most_hops(network: &Network) -> i64 {
    (network.node_count() as i64 - 1).max(1)
}

impl Traffic {
    /// All traffic times the greatest cost must stay within `room`.
    fn new(by_node: &[Figure], room: i64, costs: &CostSummary<'_>) -> Result<Self> {
        if by_node.iter().all(|traffic| *traffic == Figure::ONE) {
            return Ok(Self {
                multiples: vec![1; by_node.len()],
                unit: Figure::ONE,
                lost: Figure::ZERO,
            });
        }
        // Traffic takes the digits that exact costs leave. If both are rounded, a node's traffic
        // gets about as many as a cost, whose whole part must still fit.
        let even = room.isqrt() * (by_node.len() as i64 / 4).max(1).isqrt();
        let beside = |cost: i64| room / cost.max(1);
        let even = even.min(beside(costs.largest().abs().to_f64().ceil() as i64));
        let share = costs.exact_size().map_or(0, beside).max(even);
        let fits = |scaled: &Multiples| {
            scaled
                .numbers
                .iter()
                .all(|&times| u32::try_from(times).is_ok())
        };
        let scaled = Multiples::fitting(by_node, Size::Sum, share)
            .filter(fits)
            .or_else(|| Multiples::fitting(by_node, Size::Each, u32::MAX.into()))
            .ok_or_else(|| {
                Error::new(
                    Cause::OutOfRange,
                    message!(
                        "out of range: without their common factor the figures must stay within {}",
                        u32::MAX
                    ),
                )
            })?;
        let multiples = scaled.numbers.iter().map(|&times| times as u32).collect();
        Ok(Self {
            multiples,
            unit: scaled.unit,
            lost: scaled.lost,
        })
    }
}
