//! A problem's rules and budgets, put to the search with other columns of costs.

use owatree_core::{Costs, Criterion, Error, Graph, MAX_SCENARIOS, Problem, Rule};

use super::{Control, Outcome, local};

/// Costs link by link, in the narrowest width that holds them.
pub(crate) struct Table {
    pub(crate) width: usize,
    narrow: Vec<i32>,
    wide: Vec<i64>,
}

impl Table {
    pub(crate) fn new(links: usize, width: usize, cost: impl Fn(usize, usize) -> i64) -> Self {
        let cost = &cost;
        let cells = || (0..links).flat_map(|link| (0..width).map(move |at| cost(link, at)));
        let (narrow, wide) = match cells().map(i32::try_from).collect() {
            Ok(narrow) => (narrow, Vec::new()),
            Err(_) => (Vec::new(), cells().collect()),
        };
        Self {
            width,
            narrow,
            wide,
        }
    }

    pub(crate) fn costs(&self) -> Costs<'_> {
        match self.wide.is_empty() {
            true => self.narrow.as_slice().into(),
            false => self.wide.as_slice().into(),
        }
    }
}

/// A scenario: a cost for each link, and the total that it is measured from.
#[derive(Clone)]
pub(crate) struct Column {
    pub(crate) costs: Vec<i64>,
    pub(crate) total: i64,
}

/// How many scenarios a problem has room for beside its budgets.
pub(crate) fn room(problem: &Problem<'_>) -> usize {
    MAX_SCENARIOS - problem.budgets().len()
}

/// Finds the trees whose worst of `scenarios` is best.
pub(crate) fn solve_worst(
    problem: &Problem<'_>,
    scenarios: &[Column],
    control: &Control<'_>,
) -> Result<Outcome, Error> {
    let (old, budgets) = (problem.graph(), problem.budgets().len());
    let judged = old.scenarios() - budgets;
    let table = Table::new(old.links(), scenarios.len() + budgets, |link, at| {
        (scenarios.get(at)).map_or_else(
            || old.cost(link, judged + at - scenarios.len()),
            |it| it.costs[link],
        )
    });
    let origin: Vec<_> = scenarios.iter().map(|it| it.total).collect();
    let origin = Some(origin).filter(|all| all.iter().any(|&total| total != 0));
    // A limit on stretch keeps the lengths of the problem's own scenarios.
    let has_lengths = (problem.rules()).any(|rule| matches!(rule, Rule::MaxLengthByNode(_)));
    let lengths: Vec<i64> = (0..old.links())
        .filter(|_| has_lengths)
        .map(|link| problem.length(link))
        .collect();

    let mut weights = vec![0; scenarios.len()];
    weights[0] = 1;
    let worst = match problem.criterion().is_maximized() {
        true => Criterion::owa(&weights).maximize(),
        false => Criterion::owa(&weights),
    };
    let graph = Graph::new(old.nodes(), old.ends(), table.width, table.costs())?;
    let restated = (problem.to_builder().graph(graph).criterion(worst))
        .origin(origin.as_deref().unwrap_or_default())
        .lengths(&lengths);
    local::solve(&restated.build()?, control)
}
