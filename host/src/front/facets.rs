//! Where any spanning tree is allowed, settles all the boxes near one facet of the convex hull at once.

use super::direction;
use super::explore::Explorer;
use super::listing::{HalfSpace, MOST_CELLS, Priced};
use super::region::Leaf;

pub(super) struct Facets {
    /// The points of the trees that were the cheapest under some weights.
    supported: Vec<i64>,
    /// All points within these are known or dominated.
    listed: Vec<HalfSpace>,
    /// How many boxes go to the search before the next listing, and after the next that fails.
    pauses: [usize; 2],
}

impl Facets {
    pub(super) const NEW: Self = Self {
        supported: Vec::new(),
        listed: Vec::new(),
        pauses: [0, 16],
    };
}

impl Explorer<'_> {
    /// Lists ever more trees that are cheap in the direction of a box. Tells whether that has split
    /// or closed it.
    pub(super) fn list(&mut self, leaf: Leaf) -> bool {
        let (model, upper) = (self.model, self.region.upper(leaf));
        if (self.facets.listed.iter().rev()).any(|known| known.excess(&upper) <= 0) {
            self.region.close(leaf);
            return true;
        }
        let weights = direction::facing(&upper, &self.spans.clone(), |weights, level| {
            let known = direction::least(&self.facets.supported, weights);
            match known.filter(|&(_, sum)| sum < level) {
                Some((known, _)) => known.to_vec(),
                None => self.support(&Priced::new(model, weights)),
            }
        });
        let priced = Priced::new(model, &weights);
        self.support(&priced);
        let mut half_space = priced.least.clone();
        let needed = half_space.excess(&upper);
        let same = (self.facets.listed.iter()).rfind(|known| known.weights == half_space.weights);
        let mut slack = same.map_or(0, |known| known.level - half_space.level);
        // The next box of this facet may need just a little more.
        let most = needed.max(slack + slack / 8);
        while self.region.is_untouched(leaf) {
            slack = if needed < 0 {
                -1
            } else {
                (slack + slack / 2 + 1).max(needed / 8).min(most)
            };
            let first_new = self.region.box_count();
            if slack >= 0 && self.facets.pauses[0] > 0 {
                self.facets.pauses[0] -= 1;
                return false;
            } else if slack >= 0 && !self.offer_listed(&priced, slack, MOST_CELLS) {
                let pause = self.facets.pauses[1];
                self.facets.pauses = [pause, pause.saturating_mul(4)];
                return false;
            }
            half_space.level = priced.least.level + slack;
            (self.region).close_where(first_new, |upper| half_space.excess(upper) <= 0);
            if slack >= needed {
                self.region.close(leaf);
            }
            (self.facets.listed).retain(|known| {
                known.weights != half_space.weights || known.level > half_space.level
            });
            self.facets.listed.push(half_space.clone());
        }
        true
    }

    /// Offers every tree that is not dominated, unless that takes more than `count` trees.
    pub(super) fn list_all(&mut self, count: usize) -> bool {
        let (width, cells) = (self.spans.len(), count * self.spans.len());
        let priced = Priced::new(self.model, &vec![1.0; width]);
        self.offer_listed(&priced, i128::MAX, cells.min(MOST_CELLS))
    }

    /// Tells whether the listing was whole.
    fn offer_listed(&mut self, priced: &Priced<'_>, slack: i128, most_cells: usize) -> bool {
        let should_stop = || self.control.should_stop();
        let Some(listing) = priced.list(&self.losses(&priced.tree), slack, most_cells, should_stop)
        else {
            return false;
        };
        (listing.trees(&priced.least).enumerate()).all(|(count, (point, tree))| {
            (self.region).offer(point, priced.least.excess(point) <= slack, tree);
            count % 256 > 0 || self.must_stop().is_none()
        })
    }

    /// Offers the cheapest tree under some weights, and gives its point.
    fn support(&mut self, priced: &Priced<'_>) -> Vec<i64> {
        let (point, supported) = (self.offer(&priced.tree), &mut self.facets.supported);
        if !supported.chunks(point.len()).any(|known| known == point) {
            supported.extend(&point);
        }
        point
    }
}
