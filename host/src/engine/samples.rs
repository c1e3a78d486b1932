//! An OWA of more scenarios than the core takes, by cutting planes.
//!
//! Under weights that never rise, a tree's value is the worst that any assignment of the weights to
//! the scenarios gives. Each assignment is one column of costs. The worst of a few such columns is
//! thus a bound for every tree, and it is exact for a tree whose own ranking is among them. The
//! search solves that relaxation, and gains the columns of the trees that it underrated.
//!
//! A column is strong only near its tree. So when they grow many, the trees are split by one link,
//! and each part goes on with the columns of its own trees.

use owatree_core::{Error, Problem, Stats, Status};

use super::columns::{self, Column};
use super::{Control, Found, Outcome};
use crate::model::Model;

/// A search slows with every column.
const MOST_CUTS: usize = 24;
/// The work of the first searches, which only gather columns: a few milliseconds.
const FIRST_WORK: u64 = 1 << 22;

/// The trees that have some links and lack others, and the columns that bound them.
#[derive(Clone)]
struct Part {
    required: Vec<u32>,
    forbidden: Vec<u32>,
    cuts: Vec<Column>,
    /// The tree of each column. The first column has none.
    cut_at: Vec<Vec<u32>>,
    /// No tree of the part has less loss.
    bound: i128,
}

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
    let (status, bound) = samples.branch_and_cut(problem, control)?;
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

    /// The loss that a tree must beat to be kept.
    fn cutoff(&self) -> i128 {
        (self.trees.get(self.wanted - 1)).map_or(i128::MAX, |tree| self.loss(tree.value))
    }

    /// Gives the status and the bound.
    fn branch_and_cut(
        &mut self,
        problem: &Problem<'_>,
        control: &Control<'_>,
    ) -> Result<(Status, i128), Error> {
        let mut parts = vec![Part {
            required: problem.required().to_vec(),
            forbidden: problem.forbidden().to_vec(),
            cuts: Vec::new(),
            cut_at: Vec::new(),
            bound: i128::MIN,
        }];
        let mut round = Control {
            work_limit: FIRST_WORK,
            gap: 0.0,
            ..*control
        };
        while let Some(mut part) = parts.pop() {
            if part.cuts.len() >= std::env::var("CUTS").map_or(MOST_CUTS, |it| it.parse().unwrap())
            {
                parts.extend(self.split(part));
            } else if part.bound < self.cutoff() && self.cut(problem, &mut part, &mut round)? {
                parts.push(part);
            }
            let best = self.trees.first().map(|tree| tree.value);
            let Some(open) = parts
                .iter()
                .map(|part| part.bound)
                .min()
                .filter(|&open| open < self.cutoff())
            else {
                break;
            };
            let bound = best.map_or(open, |best| open.min(self.loss(best)));
            control
                .progress
                .inspect(|tell| tell(best, self.loss(bound)));
            let is_near = best.filter(|_| self.wanted == 1).is_some_and(|best| {
                (self.loss(best) - bound) as f64 <= control.gap * best.abs().max(bound.abs()) as f64
            });
            let is_spent = control
                .node_limit
                .is_some_and(|most| self.stats.nodes >= most);
            if is_near || is_spent || control.should_stop() {
                return Ok((
                    best.map_or(Status::Unknown, |_| Status::Feasible),
                    self.loss(bound),
                ));
            }
            round.starts = &[];
        }
        Ok(
            (self.trees.first()).map_or((Status::Infeasible, 0), |best| {
                (Status::Optimal, best.value)
            }),
        )
    }

    /// Solves a part's relaxation and adds a column. Tells whether the part is still open.
    fn cut(
        &mut self,
        problem: &Problem<'_>,
        part: &mut Part,
        round: &mut Control<'_>,
    ) -> Result<bool, Error> {
        if part.cuts.is_empty() {
            part.cuts.push(self.column(&self.origin));
            part.cut_at.push(Vec::new());
        }
        let problem = (problem.to_builder().required(&part.required)).forbidden(&part.forbidden);
        let known = self
            .trees
            .iter()
            .map(|tree| &tree.links)
            .chain(round.starts);
        let starts: Vec<_> = known.cloned().collect();
        let outcome = self.search(
            &problem.build()?,
            &part.cuts,
            &Control {
                starts: &starts,
                ..*round
            },
        )?;
        let is_complete = matches!(outcome.status, Status::Optimal | Status::Infeasible);
        let last = outcome
            .trees
            .get(self.wanted - 1)
            .map(|tree| self.loss(tree.value));
        let mut underrated = None;
        for relaxed in outcome.trees {
            let tree = self.consider(relaxed.links);
            underrated = underrated.or((tree.value != relaxed.value).then_some(tree));
        }
        // A tree that was not listed is no better than the last that was, even when relaxed.
        let others = if is_complete {
            last.unwrap_or(i128::MAX)
        } else {
            self.loss(outcome.bound)
        };
        part.bound = part.bound.max(others);
        if !is_complete {
            let more = round.work_limit / if underrated.is_some() { 16 } else { 1 };
            round.work_limit = round.work_limit.saturating_add(more);
        }
        if let Some(tree) = underrated {
            part.cuts.push(self.column(&tree.totals));
            part.cut_at.push(tree.links);
        }
        Ok(part.bound < self.cutoff())
    }

    /// By the link that is nearest to being in half of the columns' trees. These differ, since none
    /// is underrated twice. The part with the best tree comes last.
    fn split(&self, part: Part) -> [Part; 2] {
        let mut uses = vec![0_usize; self.model.network.link_count()];
        (part.cut_at.iter().flatten()).for_each(|&link| uses[link as usize] += 1);
        let links = (0..uses.len() as u32).filter(|link| !part.required.contains(link));
        let link = links.min_by_key(|&link| part.cuts.len().abs_diff(2 * uses[link as usize]));
        let link = link.expect("the trees differ");
        let has = |tree: &[u32]| tree.contains(&link);
        let is_in_best = has(&self.trees[0].links);
        [!is_in_best, is_in_best].map(|is_required| {
            let mut half = part.clone();
            if is_required {
                &mut half.required
            } else {
                &mut half.forbidden
            }
            .push(link);
            let cuts = half.cuts.into_iter().zip(half.cut_at);
            (half.cuts, half.cut_at) = cuts.filter(|(_, tree)| has(tree) == is_required).unzip();
            half
        })
    }
}
