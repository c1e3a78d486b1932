//! A smooth stand-in for the worst of many totals, for annealing.
//!
//! The worst total hardly tells a good exchange from a bad one, since dozens of others are nearly as
//! bad. The stand-in is `softness * ln(sum of exp(score / softness))`, which rewards a gain in any of
//! those. With each link's exponentials stored, an exchange costs one product of two vectors.

use super::Open;
use crate::incumbents::Incumbents;
use crate::memory::Arena;
use crate::stage::{Stage, StageObjective};
use crate::target::vectorised;
use crate::{Aggregation, Graph, Techniques};

/// With fewer scenarios, balancing does better.
const LEAST_SCENARIOS: usize = 16;
const MOST_LINKS: usize = 1 << 13;
/// In standard deviations of a link's costs.
const SOFTNESS: f32 = 1.6;
const LANES: usize = 8;
/// Exponents are cut off here, so that no product of three overflows.
const STEEPEST: f32 = 25.0;

pub(super) struct SoftMaximum<'a> {
    /// For each loaded link, the factors of taking it and of dropping it, in each scenario.
    factors: &'a mut [f32],
    /// Each scenario's term at the present tree, which add up to 1, and those with a link taken.
    terms: &'a mut [f32],
    raised: &'a mut [f32],
    /// By loaded link, its part in the rest of the criterion, in softnesses.
    linear: &'a mut [f32],
    /// The standard deviation of a link's costs.
    pub(super) deviation: f32,
    softness: f32,
    /// See [`weights_of`]. `None` unless it is loaded.
    weights: Option<[i64; 2]>,
}

/// The weights of the worst score and of the sum of all, if that is all there is to the criterion.
fn weights_of(objective: &StageObjective<'_>) -> Option<[i64; 2]> {
    match (objective.stage(), objective.criterion.aggregation()) {
        _ if !objective.budgets().is_empty() => None,
        (Stage::Value, Aggregation::Leximax) => Some([1, 0]),
        (Stage::Value, Aggregation::Owa(&[first, ref rest @ .., last])) => {
            (first > last && rest.iter().all(|&it| it == last)).then_some([first - last, last])
        }
        _ => None,
    }
}

impl<'a> SoftMaximum<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, graph: &Graph<'_>) -> Self {
        let suits =
            arena.techniques.has(Techniques::SOFT_MAXIMUM) && graph.scenarios() >= LEAST_SCENARIOS;
        let width = graph.scenarios().next_multiple_of(LANES);
        let links = usize::from(suits) * graph.links().min(MOST_LINKS);
        Self {
            factors: arena.take(2 * width * links),
            terms: arena.take(width),
            raised: arena.take(width),
            linear: arena.take(links),
            deviation: 0.0,
            softness: 0.0,
            weights: None,
        }
    }

    pub(super) fn suits(&self, objective: &StageObjective<'_>) -> bool {
        !self.linear.is_empty() && weights_of(objective).is_some()
    }

    /// Takes the `links`, each under its `variable`, if it suits them and the criterion.
    pub(super) fn load(
        &mut self,
        links: &[Open],
        graph: &Graph<'_>,
        objective: &StageObjective<'_>,
    ) {
        self.weights = weights_of(objective).filter(|_| links.len() <= self.linear.len());
        let Some(share) = self
            .weights
            .map(|[of_worst, of_sum]| of_sum as f32 / of_worst as f32)
        else {
            return;
        };
        let (scenarios, width, sign) = (
            graph.scenarios(),
            self.terms.len(),
            objective.criterion.sign(),
        );
        // All trees have as many links, so each scenario's costs may be measured from its own mean.
        let from_first = |open: &Open, scenario| {
            (sign
                * (graph.cost(open.link as usize, scenario)
                    - graph.cost(links[0].link as usize, scenario))) as f32
        };
        for (scenario, mean) in self.raised[..scenarios].iter_mut().enumerate() {
            *mean = links
                .iter()
                .map(|open| from_first(open, scenario))
                .sum::<f32>()
                / links.len() as f32;
        }
        let cost = |open: &Open, scenario| from_first(open, scenario) - self.raised[scenario];
        let mut squares = 0.0;
        for open in links {
            let mean = (0..scenarios)
                .map(|scenario| cost(open, scenario))
                .sum::<f32>()
                / scenarios as f32;
            let deviations = (0..scenarios).map(|scenario| f64::from(cost(open, scenario) - mean));
            squares += deviations.map(|it| it * it).sum::<f64>();
            self.linear[open.variable as usize] = share * mean * scenarios as f32;
        }
        self.deviation = (libm::sqrt(squares / (links.len() * scenarios) as f64) as f32).max(1e-3);
        self.softness = SOFTNESS * self.deviation;
        for open in links {
            self.linear[open.variable as usize] /= self.softness;
            let (taking, dropping) =
                self.factors[2 * width * open.variable as usize..][..2 * width].split_at_mut(width);
            taking.fill(0.0);
            dropping.fill(0.0);
            for scenario in 0..scenarios {
                taking[scenario] =
                    libm::expf((cost(open, scenario) / self.softness).clamp(-STEEPEST, STEEPEST));
                dropping[scenario] = 1.0 / taking[scenario];
            }
        }
    }

    pub(super) fn is_loaded(&self) -> bool {
        self.weights.is_some()
    }

    /// As [`Incumbents::may_keep`], without a sort.
    pub(super) fn may_keep(&self, totals: &[i64], incumbents: &Incumbents<'_>) -> bool {
        let [of_worst, of_sum] = self.weights.unwrap_or_default().map(i128::from);
        let scores = (0..totals.len()).map(|scenario| incumbents.objective.score(totals, scenario));
        let (worst, sum) = scores.fold((i64::MIN, 0), |(worst, sum), score| {
            (score.max(worst), sum + i128::from(score))
        });
        (incumbents.incumbent())
            .is_none_or(|kept| of_worst * i128::from(worst) + of_sum * sum <= kept)
    }

    /// Works out the terms afresh.
    pub(super) fn measure(&mut self, totals: &[i64], objective: &StageObjective<'_>) {
        let scores = (0..totals.len()).map(|scenario| objective.score(totals, scenario));
        let worst = scores.clone().max().unwrap_or(0);
        self.terms.fill(0.0);
        for (term, score) in self.terms.iter_mut().zip(scores) {
            *term = libm::expf(((score - worst) as f32 / self.softness).max(-STEEPEST));
        }
        normalise(self.terms);
    }

    /// Of the `leaving` links, the one whose exchange for `entering` raises the stand-in least, if that is
    /// by at most `allowed`. It is given by its place among them.
    pub(super) fn choose(
        &mut self,
        entering: Open,
        leaving: &[u32],
        allowed: f32,
    ) -> Option<usize> {
        vectorised! {
            fn run(soft: &mut SoftMaximum<'_>, entering: usize, leaving: &[u32], allowed: f32) -> Option<usize> {
                let width = soft.terms.len();
                let taking = &soft.factors[2 * width * entering..][..width];
                for ((raised, term), factor) in soft.raised.iter_mut().zip(&*soft.terms).zip(taking) {
                    *raised = term * factor;
                }
                let (mut least, mut best) = (libm::expf(allowed / soft.softness), None);
                for (place, &variable) in leaving.iter().enumerate() {
                    let dropping = &soft.factors[(2 * variable as usize + 1) * width..][..width];
                    let mut sums = [0.0_f32; LANES];
                    for (raised, dropping) in soft.raised.as_chunks::<LANES>().0.iter().zip(dropping.as_chunks::<LANES>().0) {
                        for lane in 0..LANES {
                            sums[lane] += raised[lane] * dropping[lane];
                        }
                    }
                    let mut ratio = sums.iter().sum::<f32>();
                    let linear = soft.linear[entering] - soft.linear[variable as usize];
                    if linear != 0.0 {
                        ratio *= libm::expf(linear);
                    }
                    if ratio < least {
                        (least, best) = (ratio, Some(place));
                    }
                }
                best
            }
        }
        run(self, entering.variable as usize, leaving, allowed)
    }

    /// Makes the exchange that has just been chosen.
    pub(super) fn exchange(&mut self, leaving: u32) {
        let dropping = &self.factors[(2 * leaving as usize + 1) * self.terms.len()..];
        for ((term, raised), factor) in self.terms.iter_mut().zip(&*self.raised).zip(dropping) {
            *term = raised * factor;
        }
        normalise(self.terms);
    }
}

fn normalise(terms: &mut [f32]) {
    let factor = 1.0 / terms.iter().sum::<f32>();
    // The floor keeps clear of subnormal numbers, which are slow.
    terms
        .iter_mut()
        .for_each(|term| *term = (*term * factor).max(1e-15));
}
