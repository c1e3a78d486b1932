//! What the folds show together.

use super::{Delivered, Fold, Score};
use crate::diagnostic::words::counted;
use crate::report::summary::percent;

/// A mean gain or loss under this share is not worth a change of routes.
const LEAST_GAIN: f64 = 0.01;
/// Wins count as more than luck if even odds would give as many this rarely.
const MOST_CHANCE: f64 = 0.05;

/// How the plan stands beside the shortest-path tree on the test periods.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// At least 1% better on average, and better in most folds: worse in none, or in so few that
    /// a sign test at 5% rules out even odds.
    Gain,
    /// At least 1% better on average, but not steadily.
    Unclear,
    /// Within 1% on average, or not 1% better than the shortest paths of each scenario.
    NoGain,
    /// At least 1% worse on average.
    Loss,
    /// No fold has a value for both trees.
    Unknown,
}

/// The folds that have a [gain](Fold::gain), together.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The conclusion.
    pub verdict: Verdict,
    /// The mean of the folds' gains.
    pub gain: Option<f64>,
    /// The mean of their [gains over each scenario's shortest paths](Fold::gain_over_per_scenario).
    pub gain_over_per_scenario: Option<f64>,
    /// In how many folds the plan was better.
    pub wins: usize,
    /// In how many it was worse.
    pub losses: usize,
    /// In how many the two were the same.
    pub ties: usize,
    /// The plan's delivery, as means over the folds.
    pub plan_delivery: Option<Delivered>,
    /// The same for the shortest-path tree.
    pub shortest_paths_delivery: Option<Delivered>,
    /// The same for each scenario's shortest paths.
    pub per_scenario_delivery: Option<Delivered>,
}

impl Summary {
    pub(super) fn new(folds: &[Fold]) -> Self {
        let compared = || folds.iter().filter(|fold| fold.gain().is_some());
        let gains: Vec<_> = folds.iter().filter_map(Fold::gain).collect();
        let wins = gains.iter().filter(|&&gain| gain > 0.0).count();
        let losses = gains.iter().filter(|&&gain| gain < 0.0).count();
        let is_steady =
            2 * wins > gains.len() && (losses == 0 || chance(wins, losses) <= MOST_CHANCE);
        let gain = mean(gains.iter().copied());
        let over_each = mean(folds.iter().filter_map(Fold::gain_over_per_scenario));
        Self {
            verdict: match gain {
                None => Verdict::Unknown,
                Some(LEAST_GAIN..) if over_each.is_some_and(|gain| gain < LEAST_GAIN) => {
                    Verdict::NoGain
                }
                Some(LEAST_GAIN..) if is_steady => Verdict::Gain,
                Some(LEAST_GAIN..) => Verdict::Unclear,
                Some(gain) if gain > -LEAST_GAIN => Verdict::NoGain,
                Some(_) => Verdict::Loss,
            },
            gain,
            gain_over_per_scenario: over_each,
            per_scenario_delivery: mean_delivery(compared().flat_map(|fold| &fold.per_scenario)),
            wins,
            losses,
            ties: gains.len() - wins - losses,
            plan_delivery: mean_delivery(compared().flat_map(|fold| &fold.plan)),
            shortest_paths_delivery: mean_delivery(
                compared().flat_map(|fold| &fold.shortest_paths),
            ),
        }
    }

    /// Whether the plan gained, and in too many folds for luck.
    pub(super) fn is_sure_gain(&self) -> bool {
        self.verdict == Verdict::Gain && chance(self.wins, self.losses) <= MOST_CHANCE
    }

    /// The verdict in a few sentences.
    pub(super) fn in_words(&self) -> String {
        let Self {
            wins, losses, ties, ..
        } = *self;
        let Some(gain) = self.gain else {
            return "Unknown: no fold could compare the plan with shortest paths.".to_owned();
        };
        let opening = match self.verdict {
            _ if self.is_sure_gain() => "Gain",
            Verdict::Gain | Verdict::Unclear => "Uncertain gain",
            _ => "No gain",
        };
        let beside = |gain: f64| match gain {
            0.0 => "the same as".to_owned(),
            _ => format!("{} than", better_or_worse(gain)),
        };
        let folds = match wins + losses + ties {
            1 => " in the only fold".to_owned(),
            folds if folds == ties => format!(" in each of {folds} folds"),
            folds => format!(
                " on average: better in {wins} of {}, worse in {losses}",
                counted(folds, "fold")
            ),
        };
        let doubt = match self.verdict {
            Verdict::Gain | Verdict::Unclear if chance(wins, losses) > MOST_CHANCE => {
                " That could be chance; more folds would tell."
            }
            _ => "",
        };
        let over_each = self.gain_over_per_scenario.map_or(String::new(), |over_each| {
            let limit = match gain >= LEAST_GAIN && over_each < LEAST_GAIN {
                true => " So it pays only where the scenario changes and the tree cannot.",
                false => "",
            };
            format!(" It was {} shortest paths for each scenario, which routers find by themselves.{limit}", beside(over_each))
        });
        format!(
            "{opening}: on later data the plan was {} shortest paths{folds}.{doubt}{over_each}",
            beside(gain)
        )
    }
}

/// A gain as `3.20% better`.
pub(super) fn better_or_worse(gain: f64) -> String {
    match gain {
        0.0 => "the same".to_owned(),
        0.0.. => format!("{} better", percent(gain)),
        _ => format!("{} worse", percent(-gain)),
    }
}

/// The sign test: the chance of this many wins or more at even odds.
fn chance(wins: usize, losses: usize) -> f64 {
    let folds = wins + losses;
    // As logarithms, since the terms of a thousand folds are below any float.
    let (mut term, mut sum) = (-(folds as f64) * std::f64::consts::LN_2, 0.0);
    for lost in 0..=losses {
        sum += term.exp();
        term += ((folds - lost) as f64 / (lost + 1) as f64).ln();
    }
    sum
}

pub(super) fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

fn mean_delivery<'f>(scores: impl Iterator<Item = &'f Score>) -> Option<Delivered> {
    let all: Vec<_> = scores.filter_map(|score| score.delivery).collect();
    Some(Delivered {
        mean: mean(all.iter().map(|one| one.mean))?,
        worst_scenario: mean(all.iter().map(|one| one.worst_scenario))?,
        worst_node: mean(all.iter().map(|one| one.worst_node))?,
        hopping: mean(all.iter().filter_map(|one| one.hopping)),
        hopping_worst_node: mean(all.iter().filter_map(|one| one.hopping_worst_node)),
    })
}

#[cfg(test)]
mod tests {
    use super::chance;

    #[test]
    fn the_sign_test_sums_the_binomial_tail() {
        for (wins, losses, expected) in [
            (1, 0, 0.5),
            (5, 0, 1.0 / 32.0),
            (7, 1, 9.0 / 256.0),
            (0, 3, 1.0),
            (1001, 1000, 0.5),
        ] {
            assert!(
                (chance(wins, losses) - expected).abs() < 1e-9,
                "{wins} to {losses}"
            );
        }
    }
}
