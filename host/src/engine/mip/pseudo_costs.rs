//! Choosing the link to branch on, by how much branching on it has raised the LP before.

use owatree_core::PseudoCost;

/// Keeps a side that has never raised the LP from hiding what the other side gains.
const LEAST_RATE: f32 = 1e-9;
/// The weight of a new observation for its link. For all links together it is an eighth of that.
const LEARNING_RATE: f32 = 0.1;

/// A branching, and the LP that it was made on.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) link: usize,
    /// The link's value in the LP, strictly between 0 and 1.
    pub(super) share: f64,
    pub(super) objective: f64,
}

/// The LP's rise for each unit that a link's share moves, on dropping and on taking it.
pub(super) struct PseudoCosts {
    by_link: Vec<[PseudoCost; 2]>,
    overall: [PseudoCost; 2],
}

impl Branch {
    fn distance(&self, take: bool) -> f64 {
        if take { 1.0 - self.share } else { self.share }
    }
}

impl PseudoCosts {
    pub(super) fn new(links: usize) -> Self {
        Self {
            by_link: vec![[PseudoCost::UNTRIED; 2]; links],
            overall: [PseudoCost::UNTRIED; 2],
        }
    }

    /// Notes the objective that one child node of `branch` has reached.
    pub(super) fn learn(&mut self, branch: Branch, take: bool, objective: f64) {
        let rate =
            (((objective - branch.objective) / branch.distance(take)) as f32).max(LEAST_RATE);
        let side = usize::from(take);
        self.by_link[branch.link][side].learn(rate, LEARNING_RATE);
        self.overall[side].learn(rate, LEARNING_RATE / 8.0);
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
        let known = [self.by_link[branch.link], self.overall].map(|sides| sides[usize::from(take)]);
        f64::from(PseudoCost::first_known(known)) * branch.distance(take)
    }
}
