//! Choosing the link to branch on, by how much branching on it has raised the LP before.

use std::collections::HashMap;

/// Keeps a side that has never raised the LP from hiding what the other side gains.
const LEAST_RISE: f64 = 1e-9;

/// A branching, and the LP that it was made on.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) link: usize,
    /// The link's value in the LP, strictly between 0 and 1.
    pub(super) share: f64,
    pub(super) objective: f64,
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

/// The LP's rise for each unit that a link's share moves, on dropping and on taking it.
#[derive(Default)]
pub(super) struct PseudoCosts {
    by_link: HashMap<usize, [Mean; 2]>,
    overall: [Mean; 2],
}

impl Branch {
    fn distance(&self, take: bool) -> f64 {
        if take { 1.0 - self.share } else { self.share }
    }
}

impl PseudoCosts {
    /// Notes the objective that one child node of `branch` has reached.
    pub(super) fn learn(&mut self, branch: Branch, take: bool, objective: f64) {
        let rate = (objective - branch.objective).max(0.0) / branch.distance(take);
        for means in [
            self.by_link.entry(branch.link).or_default(),
            &mut self.overall,
        ] {
            means[usize::from(take)].sum += rate;
            means[usize::from(take)].count += 1.0;
        }
    }

    /// The candidate whose child nodes promise the greatest product of rises.
    pub(super) fn choose(&self, candidates: impl Iterator<Item = Branch>) -> Option<Branch> {
        let score = |branch: &Branch| self.rise(branch, false) * self.rise(branch, true);
        candidates.max_by(|a, b| score(a).total_cmp(&score(b)))
    }

    /// Whether taking the link promises the lower rise, and so the better trees.
    pub(super) fn takes_first(&self, branch: &Branch) -> bool {
        self.rise(branch, true) <= self.rise(branch, false)
    }

    fn rise(&self, branch: &Branch, take: bool) -> f64 {
        let known = self
            .by_link
            .get(&branch.link)
            .into_iter()
            .chain([&self.overall]);
        let mean = known
            .map(|means| means[usize::from(take)])
            .find(|mean| mean.count > 0.0);
        (mean.map_or(1.0, |mean| mean.sum / mean.count) * branch.distance(take)).max(LEAST_RISE)
    }
}
