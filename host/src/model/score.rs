//! Scores and compares trees in the numbers as given.

use std::cmp::Ordering;

use super::Model;
use crate::{Figure, MinGain, Tree};

impl Model<'_> {
    /// A spanning tree's score: by its regrets, if there are best totals.
    pub(crate) fn score_from(&self, links: Vec<u32>, best_totals: Option<&[Figure]>) -> Tree {
        let mut tree = self.score(links);
        (best_totals.iter()).for_each(|best| self.rescore(&mut tree, best));
        tree
    }

    /// A spanning tree's score by its plain totals.
    pub(crate) fn score(&self, mut links: Vec<u32>) -> Tree {
        links.sort_unstable();
        let totals = self.totals(&links);
        let energies = self
            .is_energy()
            .then(|| self.energies(&self.rules.rooted(&links)));
        Tree {
            value: match &energies {
                Some(energies) => self.value_of_energies(energies),
                None => self.criterion.value(&totals),
            },
            busiest: energies.and_then(|energies| self.busiest(&energies)),
            spending: self.spending(&links),
            links,
            totals,
            regrets: None,
            is_partial: false,
        }
    }

    /// Scores a tree again by its regrets, once each scenario's best is known.
    pub(crate) fn rescore(&self, tree: &mut Tree, best_totals: &[Figure]) {
        let regrets: Vec<_> = tree
            .totals
            .iter()
            .zip(best_totals)
            .map(|(total, best)| total - best)
            .collect();
        tree.value = self.criterion.value(&regrets);
        tree.regrets = Some(regrets);
    }

    /// Orders two trees, the better first.
    pub(crate) fn compare(&self, left: &Tree, right: &Tree) -> Ordering {
        let by_value = self.criterion.order(&left.value, &right.value);
        by_value.then_with(|| self.criterion.break_tie(left.judged(), right.judged()))
    }

    /// Whether `best` gains enough to replace `present`.
    pub(crate) fn is_worth_it(
        &self,
        present: &Tree,
        best: &Tree,
        min_gain: Option<&MinGain>,
    ) -> bool {
        let needed = match min_gain {
            None => Figure::ZERO,
            Some(MinGain::Amount(amount)) => amount.clone(),
            Some(MinGain::Percent(percent)) => {
                &(percent * &Figure::decimal(1, -2)) * &present.value.abs()
            }
        };
        self.compare(best, present).is_lt() && (&present.value - &best.value).abs() >= needed
    }
}
