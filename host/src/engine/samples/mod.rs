//! An OWA of more scenarios than the core takes, by cutting planes.
//!
//! Under weights that never rise, a tree's value is the worst that any assignment of the weights to
//! the scenarios gives. Each assignment is one column of costs. The worst of a few such columns is
//! thus a bound for every tree, and it is exact for a tree whose own ranking is among them. The
//! search solves that relaxation, and gains the columns of the trees that it underrated.

mod branch;
mod descent;

use owatree_core::{Checker, Error, Problem, Stats, Status};

use super::columns::{self, Column};
use super::{Control, Found, Outcome};
use crate::model::Model;

struct Samples<'a> {
    model: &'a Model<'a>,
    weights: &'a [i64],
    /// A loss is a total times this.
    sign: i64,
    /// What each total is measured from.
    origin: Vec<i64>,
    /// The best trees so far, the best first.
    trees: Vec<Found>,
    wanted: usize,
    stats: Stats,
}

/// `problem` has the rules, and the model the costs. Under regret the best totals are the `ideal`
/// ones, or else are sought first.
pub(crate) fn solve(
    (model, weights): (&Model<'_>, &[i64]),
    problem: &Problem<'_>,
    ideal: Option<&[i64]>,
    control: &Control<'_>,
) -> Result<Outcome, Error> {
    let mut samples = Samples {
        model,
        weights,
        sign: if model.criterion.maximize { -1 } else { 1 },
        origin: ideal.map_or(vec![0; weights.len()], <[i64]>::to_vec),
        trees: Vec::new(),
        wanted: control.best,
        stats: Stats::default(),
    };
    if model.criterion.regret
        && ideal.is_none()
        && let Some(stopped) = samples.find_ideal(problem, control)?
    {
        return Ok(stopped);
    }
    let mut memory = vec![0; Checker::memory_words(problem)];
    let mut checker = Checker::new(problem, &mut memory)?;
    for start in (control.starts.iter()).filter(|start| checker.check(start).is_ok()) {
        samples.consider(start.clone());
    }
    let (status, bound) = samples.branch_and_cut(problem, &mut checker, control)?;
    Ok(Outcome {
        status,
        bound,
        ideal: model.criterion.regret.then_some((samples.origin, true)),
        trees: samples.trees,
        stats: samples.stats,
    })
}

impl Samples<'_> {
    fn search(
        &mut self,
        problem: &Problem<'_>,
        cuts: &[Column],
        control: &Control<'_>,
    ) -> Result<Outcome, Error> {
        let control = Control {
            node_limit: (control.node_limit).map(|most| most.saturating_sub(self.stats.nodes)),
            progress: None,
            ..*control
        };
        let outcome = columns::solve_worst(problem, cuts, &control)?;
        self.stats.nodes += outcome.stats.nodes;
        self.stats.work += outcome.stats.work;
        Ok(outcome)
    }

    /// Makes each scenario's best total the origin, or gives the outcome of a search that cannot.
    fn find_ideal(
        &mut self,
        problem: &Problem<'_>,
        control: &Control<'_>,
    ) -> Result<Option<Outcome>, Error> {
        let control = &Control {
            gap: 0.0,
            best: 1,
            ..*control
        };
        for scenario in 0..self.origin.len() {
            let mut outcome =
                self.search(problem, &[self.model.column(&[(scenario, 1)])], control)?;
            if outcome.status != Status::Optimal || control.should_stop() {
                let is_infeasible = outcome.status == Status::Infeasible;
                outcome.status = if is_infeasible {
                    outcome.status
                } else {
                    Status::Unknown
                };
                // No regret is negative, so only the negative weights can take a value below 0.
                let fall: i128 = self
                    .weights
                    .iter()
                    .map(|&weight| i128::from(weight.min(0)))
                    .sum();
                outcome.bound =
                    i128::from(self.sign) * fall * i128::from(self.model.total_spread());
                let totals = outcome
                    .trees
                    .first()
                    .map(|tree| self.model.whole_totals(&tree.links));
                outcome.ideal = totals.map(|totals| (totals, false));
                return Ok(Some(outcome));
            }
            self.origin[scenario] = outcome.bound as i64;
        }
        Ok(None)
    }

    /// The weights that are not 0, each with the scenario that has its rank in these totals.
    fn assignment(&self, totals: &[i64]) -> Vec<(usize, i64)> {
        let mut ranking: Vec<usize> = (0..totals.len()).collect();
        let key = |&at: &usize| (self.sign * (self.origin[at] - totals[at]), at);
        let last = self
            .weights
            .iter()
            .rposition(|&weight| weight != 0)
            .unwrap_or(0);
        (ranking.select_nth_unstable_by_key(last, key).0).sort_unstable_by_key(key);
        let pairs = ranking.into_iter().zip(self.weights.iter().copied());
        pairs.filter(|&(_, weight)| weight != 0).collect()
    }

    fn column(&self, totals: &[i64]) -> Column {
        let assignment = self.assignment(totals);
        let origin = assignment
            .iter()
            .map(|&(at, weight)| weight * self.origin[at]);
        Column {
            total: origin.sum(),
            ..self.model.column(&assignment)
        }
    }

    fn value(&self, totals: &[i64]) -> i128 {
        let term = |(at, weight): (usize, i64)| {
            i128::from(weight) * i128::from(totals[at] - self.origin[at])
        };
        self.assignment(totals).into_iter().map(term).sum()
    }

    /// Scores an allowed tree, and keeps it if it is among the best.
    fn consider(&mut self, mut links: Vec<u32>) -> Found {
        links.sort_unstable();
        let totals = self.model.whole_totals(&links);
        let value = self.value(&totals);
        let tree = Found {
            value,
            totals,
            links,
        };
        let place = (self.trees).partition_point(|kept| self.loss(kept.value) <= self.loss(value));
        let mut ties = self.trees[..place]
            .iter()
            .rev()
            .take_while(|kept| kept.value == value);
        if place < self.wanted && !ties.any(|kept| kept.links == tree.links) {
            self.trees.insert(place, tree.clone());
            self.trees.truncate(self.wanted);
        }
        tree
    }

    fn loss(&self, value: i128) -> i128 {
        i128::from(self.sign) * value
    }
}
