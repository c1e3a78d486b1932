//! What a proof is to show, and how multipliers turn that into a limit on one linear function.
//!
//! A tree's *scores* are its losses, less the best losses under regret. Sort them from the greatest,
//! and let the multipliers sum to what the weights do. Then `multipliers . scores - value` is the
//! sum, over ranks, of the step down to the next score times the *excess* of the multipliers up to
//! that rank over the weights up to it. The steps are not negative, and add up to at most the spread.
//! So `multipliers . scores` is at most the value plus the greatest excess times the spread.

use crate::problem::Problem;
use crate::spacing::{self, Spacing};
use crate::text::Text;
use crate::{Checked, ensure, rounding};

/// The most for the multipliers' summed magnitudes, and for the weights' times the scale.
const MOST_PRICE: i64 = 1 << 62;

/// What the certificate has shown so far about each scenario's best loss.
pub(crate) struct Knowledge<'p> {
    problem: &'p Problem,
    /// No allowed tree has less.
    least: Vec<i128>,
    /// Some allowed tree has this.
    reached: Vec<i128>,
    /// Any two trees' measures differ by a multiple of this.
    step: i128,
}

/// That no allowed tree, but the `exempt` ones, measures `cutoff` or less.
pub(crate) struct Goal<'p> {
    pub(crate) problem: &'p Problem,
    /// Trees are measured by this scenario's loss, or else by their value.
    scenario: Option<usize>,
    /// What scores are measured from, if that is known.
    origin: Option<Vec<i128>>,
    cutoff: i128,
    spacing: Spacing,
    /// Each has its links rising.
    pub(crate) exempt: &'p [Vec<usize>],
    /// Whether what is known shows it already.
    pub(crate) is_evident: bool,
}

/// A linear function of the losses.
pub(crate) struct Prices<'p> {
    problem: &'p Problem,
    multipliers: Vec<i64>,
    /// No tree within the cutoff has a higher price.
    pub(crate) ceiling: i128,
    pub(crate) are_admissible: bool,
}

fn mass(numbers: &[i64]) -> i128 {
    numbers.iter().map(|&n| i128::from(n).abs()).sum()
}

/// The ordered weighted average.
fn owa(weights: &[i64], mut scores: Vec<i128>) -> i128 {
    scores.sort_unstable_by(|a, b| b.cmp(a));
    let terms = weights.iter().zip(scores);
    terms.map(|(&w, score)| i128::from(w) * score).sum()
}

fn scores(losses: &[i128], origin: &[i128]) -> Vec<i128> {
    losses.iter().zip(origin).map(|(a, b)| a - b).collect()
}

impl<'p> Knowledge<'p> {
    pub(crate) fn new(problem: &'p Problem) -> Self {
        Self {
            problem,
            least: vec![-problem.spread; problem.scenarios()],
            reached: vec![i128::MAX; problem.scenarios()],
            step: spacing::step(problem),
        }
    }

    pub(crate) fn note_tree(&mut self, losses: &[i128]) {
        (self.reached.iter_mut().zip(losses)).for_each(|(best, &loss)| *best = loss.min(*best));
    }

    pub(crate) fn note_least(&mut self, scenario: usize, least: i128) {
        self.least[scenario] = least.clamp(self.least[scenario], self.problem.spread + 1);
    }

    fn origin(&self) -> Option<Vec<i128>> {
        match self.problem.is_regret {
            true => (self.least == self.reached).then(|| self.least.clone()),
            false => Some(vec![0; self.least.len()]),
        }
    }

    pub(crate) fn value(&self, losses: &[i128]) -> Option<i128> {
        Some(owa(&self.problem.weights, scores(losses, &self.origin()?)))
    }

    pub(crate) fn scenario_goal(&self, scenario: usize, least: i128) -> Goal<'p> {
        let spread = self.problem.spread;
        let spacing = Spacing::new(self.problem, self.step, Some(scenario));
        Goal {
            problem: self.problem,
            scenario: Some(scenario),
            origin: Some(vec![0; self.least.len()]),
            cutoff: spacing.round_down((least - 1).clamp(-spread, spread)),
            spacing,
            exempt: &[],
            is_evident: least <= self.least[scenario],
        }
    }

    /// No value has a greater magnitude.
    pub(crate) fn range(&self) -> i128 {
        mass(&self.problem.weights) * self.problem.spread
    }

    /// Without a bound, the goal is that there is no tree: every value is within the cutoff.
    pub(crate) fn value_goal(&self, bound: Option<i128>, exempt: &'p [Vec<usize>]) -> Goal<'p> {
        let (problem, spread, range) = (self.problem, self.problem.spread, self.range());
        let cutoff = bound.map_or(range, |bound| bound - 1);
        // Each rank's score is at least that rank of the least scores, and at most the spread.
        let mut least = self.least.clone();
        least.sort_unstable_by(|a, b| b.cmp(a));
        let terms = problem.weights.iter().zip(&least);
        let floor = terms.map(|(&weight, &least)| match weight {
            ..0 => i128::from(weight) * spread,
            _ if problem.is_regret => 0,
            _ => i128::from(weight) * least,
        });
        let spacing = Spacing::new(problem, self.step, None);
        Goal {
            problem,
            scenario: None,
            origin: self.origin(),
            cutoff: spacing.round_down(cutoff.clamp(-range, range)),
            spacing,
            exempt,
            is_evident: least[0] > spread || floor.sum::<i128>() > cutoff,
        }
    }
}

impl<'p> Goal<'p> {
    fn origin(&self) -> Checked<&[i128]> {
        let origin = self.origin.as_deref();
        origin.ok_or_else(|| "regret needs each scenario's best total to be proved".to_owned())
    }

    /// Whether a tree with these losses is beyond the cutoff.
    pub(crate) fn excludes(&self, losses: &[i128]) -> Checked<bool> {
        let measure = match self.scenario {
            Some(scenario) => losses[scenario],
            None => owa(&self.problem.weights, scores(losses, self.origin()?)),
        };
        Ok(measure > self.cutoff)
    }

    /// Reads a scale and a multiplier for each scenario. They need to hold only for trees whose
    /// scores fall from each of the `groups` of scenarios to the next.
    pub(crate) fn read_prices(
        &self,
        groups: &[Vec<usize>],
        text: &mut Text<'_>,
    ) -> Checked<Prices<'p>> {
        let problem = self.problem;
        let scale = i128::from(text.within(1, MOST_PRICE)?);
        let multipliers = (0..problem.scenarios()).map(|_| text.within(-MOST_PRICE, MOST_PRICE));
        let multipliers = multipliers.collect::<Checked<Vec<_>>>()?;
        let weight = self.scenario.map_or(mass(&problem.weights), |_| 1);
        let fits = mass(&multipliers).max(weight * scale) <= MOST_PRICE.into();
        ensure(fits, "the multipliers are too large")?;
        let are_lengths = !problem.sums_paths || multipliers.iter().all(|&m| m >= 0);
        ensure(are_lengths, "paths take no negative multipliers")?;

        // The running sum of the multipliers less the weights, and the most that it can come to.
        let (mut sum, mut excess, mut ranks) = (0, 0, Vec::new());
        if let Some(wanted) = self.scenario {
            for (scenario, &multiplier) in multipliers.iter().enumerate() {
                let beyond = i128::from(multiplier) - if scenario == wanted { scale } else { 0 };
                (sum, excess) = (sum + beyond, excess + beyond.max(0));
            }
        } else {
            // Any scenarios of a group may come first in it, so its greatest multipliers do.
            let mut ranked = Vec::with_capacity(multipliers.len());
            for group in groups {
                let start = ranked.len();
                ranked.extend(group.iter().map(|&scenario| multipliers[scenario]));
                ranked[start..].sort_unstable_by(|a, b| b.cmp(a));
            }
            let mut weights = 0;
            for (&multiplier, &weight) in ranked.iter().zip(&problem.weights) {
                sum += i128::from(multiplier) - scale * i128::from(weight);
                (excess, weights) = (sum.max(excess), weights + i128::from(weight));
                ranks.push((weights, -sum));
            }
        }
        ensure(
            sum == 0,
            "the multipliers are inadmissible: they do not sum to what the weights do",
        )?;
        let mut ceiling = scale * self.cutoff + excess * problem.spread;
        if text.accept("within") {
            let stated = text.number()?;
            ensure(
                excess == 0 && self.scenario.is_none(),
                "rounding needs admissible multipliers of the weights",
            )?;
            if stated < ceiling {
                // Scores are whole steps from equal ones, whose price is their scaled value.
                let gain = (ceiling.saturating_sub(stated) - 1) / self.spacing.step + 1;
                rounding::check(&ranks, scale, self.spacing.steps_to(self.cutoff), gain)?;
                ceiling = stated;
            }
        }
        let terms = multipliers.iter().zip(self.origin()?);
        let at_origin: i128 = terms.map(|(&m, loss)| i128::from(m) * loss).sum();
        Ok(Prices {
            problem,
            multipliers,
            ceiling: ceiling + at_origin,
            are_admissible: excess == 0,
        })
    }
}

impl Prices<'_> {
    pub(crate) fn of(&self, link: usize) -> i128 {
        let terms = self.multipliers.iter().zip(self.problem.costs(link));
        terms.map(|(&m, &c)| i128::from(m) * i128::from(c)).sum()
    }
}
