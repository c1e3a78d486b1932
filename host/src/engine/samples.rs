//! An OWA of more scenarios than the core takes, by cutting planes.
//!
//! Under weights that never rise, a tree's value is the worst that any assignment of the weights to
//! the scenarios gives. Each assignment is one column of costs. The worst of a few such columns is
//! thus a bound for every tree, and it is exact for a tree whose own ranking is among them. The
//! search solves that relaxation, and gains the columns of the trees that it underrated.

use owatree_core::{Error, Problem, Stats, Status};

use super::columns::{self, Column};
use super::{Control, Found, Outcome};
use crate::model::Model;

/// The work of the first searches, which only gather columns: a few milliseconds.
const FIRST_WORK: u64 = 1 << 22;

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
    let (status, bound) = samples.cut(problem, control)?;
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
        let outcome = columns::solve_worst(problem, cuts, &[], &control)?;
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
        ranking.sort_by_key(|&at| self.sign * (self.origin[at] - totals[at]));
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

    /// Scores an allowed tree, and keeps it if it is among the best.
    fn consider(&mut self, links: Vec<u32>) -> Found {
        let totals = self.model.whole_totals(&links);
        let term = |(at, weight): (usize, i64)| {
            i128::from(weight) * i128::from(totals[at] - self.origin[at])
        };
        let value = self.assignment(&totals).into_iter().map(term).sum();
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

    /// Gives the status and the bound.
    fn cut(
        &mut self,
        problem: &Problem<'_>,
        control: &Control<'_>,
    ) -> Result<(Status, i128), Error> {
        let mut cuts = vec![self.column(&self.origin)];
        let (mut listed, mut work_limit, mut bound) = (self.wanted, FIRST_WORK, i128::MIN);
        let mut starts = control.starts.to_vec();
        loop {
            let round = Control {
                best: listed,
                work_limit,
                starts: &starts,
                ..*control
            };
            let outcome = self.search(problem, &cuts, &round)?;
            if outcome.status == Status::Infeasible {
                return Ok((Status::Infeasible, outcome.bound));
            }
            bound = bound.max(self.loss(outcome.bound));
            let (count, mut underrated) = (outcome.trees.len(), Vec::new());
            let last = outcome.trees.last().map(|tree| self.loss(tree.value));
            let slack = outcome.trees.first().map(|tree| tree.totals.clone());
            for relaxed in outcome.trees {
                let tree = self.consider(relaxed.links);
                if tree.value != relaxed.value && underrated.is_empty() {
                    underrated.push(tree);
                }
            }

            // A tree that was not listed is no better than the last that was, even when relaxed.
            let is_complete = outcome.status == Status::Optimal;
            let others = if is_complete {
                last.unwrap_or(bound).max(bound)
            } else {
                bound
            };
            let kept = self
                .trees
                .get(self.wanted - 1)
                .map(|tree| self.loss(tree.value));
            if (is_complete && count < listed) || kept.is_some_and(|kept| kept <= others) {
                return Ok((Status::Optimal, self.trees[0].value));
            }
            let best = self.trees.first().map(|tree| tree.value);
            bound = others.min(best.map_or(i128::MAX, |best| self.loss(best)));
            control
                .progress
                .inspect(|tell| tell(best, self.loss(bound)));
            let is_near = best.filter(|_| self.wanted == 1).is_some_and(|best| {
                (self.loss(best) - bound) as f64 <= control.gap * best.abs().max(bound.abs()) as f64
            });
            let is_spent = control
                .node_limit
                .is_some_and(|most| self.stats.nodes >= most);
            // With nothing underrated, a search that ended at its gap would only do so again.
            let is_stuck = !is_complete && underrated.is_empty() && outcome.stats.work < work_limit;
            if is_near || is_spent || is_stuck || control.should_stop() {
                let status = best.map_or(Status::Unknown, |_| Status::Feasible);
                return Ok((status, self.loss(bound)));
            }

            if !is_complete {
                work_limit += work_limit / if underrated.is_empty() { 1 } else { 8 };
            }
            for tree in &underrated {
                if cuts.len() == columns::room(problem) {
                    // A dropped column may be needed again, but ever longer lists end the loop.
                    let totals = slack.as_ref().expect("there is a tree");
                    let idlest =
                        (0..cuts.len()).min_by_key(|&at| self.sign * (totals[at] - cuts[at].total));
                    cuts.swap_remove(idlest.expect("there are columns"));
                    listed += 1 + listed / 4;
                }
                cuts.push(self.column(&tree.totals));
            }
            starts = self.trees.iter().map(|tree| tree.links.clone()).collect();
        }
    }
}
