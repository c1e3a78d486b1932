//! Presolve for the polynomial cases, in which OWA is linear on all trees, or the least of a few linear functions.
//!
//! A minimum spanning tree minimises each of those functions, so the least result is both a bound and
//! the value of a tree. If costs are too wide to compare exactly, the bound falls short and
//! the search goes on from there.

use super::handle::Handle;
use crate::meter::{Meter, Pass};
use crate::model::criterion::{Ranking, all_scenarios};
use crate::sort::insertion_sort_by;
use crate::{Aggregation, Instance, MAX_SCENARIOS, Techniques};

pub(crate) struct Shortcuts<'a> {
    problem: Instance<'a>,
    weights: &'a [i64],
    /// How many scenarios have been tried as the best one, and the least bound among them.
    tried: usize,
    least: i128,
}

impl<'a> Shortcuts<'a> {
    /// `None` unless they are on, and the problem is plain and under OWA.
    pub(crate) fn new(problem: &Instance<'a>, techniques: Techniques) -> Option<Self> {
        let applies = techniques.has(Techniques::POLYNOMIAL_CASES)
            && problem.is_plain
            && !problem.has_own_origin();
        match problem.criterion.aggregation() {
            Aggregation::Owa(weights) if applies => Some(Self {
                problem: *problem,
                weights,
                tried: 0,
                least: i128::MAX,
            }),
            _ => None,
        }
    }

    /// Takes one step, and says whether there is another.
    pub(crate) fn step(&mut self, search: &mut Handle<'_, '_, '_>) -> Pass<bool> {
        let weights = self.weights;
        let last = weights[weights.len() - 1];
        let only_best = last > 0 && weights.iter().rev().skip(1).all(|&weight| weight == 0);
        let bound = if only_best {
            solve(search, &|scenario| last * i64::from(scenario == self.tried))?
        } else if weights.iter().all(|&weight| weight == last) {
            solve(search, &|_| last)?
        } else if let Some(order) = self.common_order(search.meter)? {
            let mut rank_of = [0; MAX_SCENARIOS];
            order
                .iter()
                .zip(0..=u8::MAX)
                .for_each(|(&scenario, rank)| rank_of[scenario as usize] = rank);
            solve(search, &|scenario| weights[rank_of[scenario] as usize])?
        } else {
            return Ok(false);
        };
        (self.tried, self.least) = (self.tried + 1, self.least.min(bound));
        if only_best && self.tried < weights.len() {
            return Ok(true);
        }
        search.raise_bound(self.least);
        if search.is_settled() {
            search.meter.stats.nodes += 1;
            search.finish();
        }
        Ok(false)
    }

    /// An order of the scenarios, from the worst, that every link's costs follow. Every tree's
    /// totals then follow it too, though its regrets need not.
    fn common_order(&self, meter: &mut Meter<'_>) -> Pass<Option<Ranking>> {
        let (graph, criterion) = (&self.problem.graph, &self.problem.criterion);
        if criterion.is_regret() {
            return Ok(None);
        }
        let mut order = all_scenarios(graph.scenarios());
        let mut sorts_left = graph.scenarios() - 1;
        // If there is such an order, each stable sort breaks a tie of the links before it for good.
        // A second pass checks that none has undone another.
        for may_sort in [true, false] {
            for (link, ends) in graph.ends().iter().enumerate() {
                meter.poll(link)?;
                meter.charge(20 * order.len());
                let loss = |scenario: u8| criterion.sign() * graph.cost(link, scenario as usize);
                if ends[0] == ends[1] || order.is_sorted_by(|&a, &b| loss(a) >= loss(b)) {
                    continue;
                }
                if !may_sort || sorts_left == 0 {
                    return Ok(None);
                }
                insertion_sort_by(&mut order, |a, b| loss(a) > loss(b));
                sorts_left -= 1;
            }
        }
        Ok(Some(order))
    }
}

/// The least of a linear function of the scores over all allowed trees.
fn solve(search: &mut Handle<'_, '_, '_>, multiplier: &dyn Fn(usize) -> i64) -> Pass<i128> {
    search.reset();
    let least = if search.propagate()? {
        search.cheapest(multiplier)?
    } else {
        None
    };
    Ok(least.unwrap_or(i128::MAX))
}
