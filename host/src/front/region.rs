//! The points found so far, and the boxes in which a further one may lie.
//!
//! A point splits its box into one smaller box for each coordinate: that of the points which beat
//! it first in that coordinate. These are disjoint, and cover all that it does not dominate. The
//! tree of these splits is also the index in which a point's dominators are sought.

use std::collections::VecDeque;

/// The end of a box that has no limit in some coordinate.
pub(super) const UNBOUNDED: i64 = i64::MAX;

const OPEN: u32 = u32::MAX;
const CLOSED: u32 = u32::MAX - 1;

/// A box that is not split: its place in [`Region::boxes`].
#[derive(Clone, Copy)]
pub(super) struct Leaf(usize);

struct Split {
    point: u32,
    /// The box that it splits.
    within: usize,
}

/// Lists of coordinates are flat, with `width` to an entry. Less is better in each.
pub(super) struct Region {
    width: usize,
    points: Vec<i64>,
    trees: Vec<Box<[u32]>>,
    /// By point, whether it is known that no later one dominates it.
    is_final: Vec<bool>,
    splits: Vec<Split>,
    /// By split: the corners of its box, and the least coordinates of the points in that.
    lower: Vec<i64>,
    upper: Vec<i64>,
    least: Vec<i64>,
    /// All space, and then the boxes of each split. Each is open, closed or the number of its split.
    boxes: Vec<u32>,
    /// The oldest first, so that a stopped search has points all along the front.
    waiting: VecDeque<Leaf>,
}

fn is_within(point: &[i64], upper: &[i64]) -> bool {
    point.iter().zip(upper).all(|(own, most)| own <= most)
}

impl Region {
    pub(super) fn new(width: usize) -> Self {
        Self {
            width,
            points: Vec::new(),
            trees: Vec::new(),
            is_final: Vec::new(),
            splits: Vec::new(),
            lower: Vec::new(),
            upper: Vec::new(),
            least: Vec::new(),
            boxes: vec![OPEN],
            waiting: [Leaf(0)].into(),
        }
    }

    /// The tree whose point passes a corner by the least.
    pub(super) fn nearest_tree(&self, upper: &[i64]) -> Option<Vec<u32>> {
        let excess = |point: &[i64]| {
            (point.iter().zip(upper))
                .map(|(own, &most)| own.saturating_sub(most))
                .max()
        };
        let known = self.points.chunks(self.width).zip(&self.trees);
        known
            .min_by_key(|(point, _)| excess(point))
            .map(|(_, tree)| tree.to_vec())
    }

    pub(super) fn point_count(&self) -> usize {
        self.trees.len()
    }

    pub(super) fn box_count(&self) -> usize {
        self.boxes.len()
    }

    /// About how much memory it takes, with the exact totals that each point gets at the end.
    pub(super) fn bytes(&self) -> usize {
        let tree = self.trees.first().map_or(0, |tree| 4 * tree.len());
        self.trees.len() * (tree + 64 * self.width + 100) + self.boxes.len() * 48
    }

    fn row<'a>(&self, list: &'a [i64], at: usize) -> &'a [i64] {
        &list[at * self.width..][..self.width]
    }

    fn pivot(&self, split: usize) -> &[i64] {
        self.row(&self.points, self.splits[split].point as usize)
    }

    /// The split that made a box, and the coordinate in which the box beats its point.
    fn origin(&self, Leaf(at): Leaf) -> Option<(usize, usize)> {
        at.checked_sub(1)
            .map(|at| (at / self.width, at % self.width))
    }

    pub(super) fn upper(&self, leaf: Leaf) -> Vec<i64> {
        let Some((split, beaten)) = self.origin(leaf) else {
            return vec![UNBOUNDED; self.width];
        };
        let mut upper = self.row(&self.upper, split).to_vec();
        upper[beaten] = self.pivot(split)[beaten] - 1;
        upper
    }

    /// Takes the next box that is open, and of which no known point dominates a part.
    pub(super) fn next(&mut self) -> Option<Leaf> {
        loop {
            let leaf = self.waiting.pop_front()?;
            if self.is_untouched(leaf) {
                return Some(leaf);
            }
        }
    }

    /// Puts a box back that was taken.
    pub(super) fn wait(&mut self, leaf: Leaf) {
        self.waiting.push_back(leaf);
    }

    /// Whether a box is still one that [`next`](Self::next) would give.
    pub(super) fn is_untouched(&mut self, leaf: Leaf) -> bool {
        if self.boxes[leaf.0] == OPEN
            && let Some(point) = self.dominator(&self.upper(leaf), None)
        {
            self.split(leaf, point);
        }
        self.boxes[leaf.0] == OPEN
    }

    /// For a box whose points are all known or dominated.
    pub(super) fn close(&mut self, leaf: Leaf) {
        if self.boxes[leaf.0] == OPEN {
            self.boxes[leaf.0] = CLOSED;
        }
    }

    /// Closes those of the boxes from the `first` on whose upper corner `is_known`.
    pub(super) fn close_where(&mut self, first: usize, is_known: impl Fn(&[i64]) -> bool) {
        for leaf in (first..self.boxes.len()).map(Leaf) {
            if self.boxes[leaf.0] == OPEN && is_known(&self.upper(leaf)) {
                self.close(leaf);
            }
        }
    }

    /// Keeps the point of an allowed tree, unless a known one is as good. It `is_final` if all
    /// that dominate it have been offered.
    pub(super) fn offer(&mut self, point: &[i64], is_final: bool, tree: impl FnOnce() -> Vec<u32>) {
        let mut at = 0;
        while self.boxes[at] != OPEN {
            let split = self.boxes[at] as usize;
            let beaten = (self.boxes[at] != CLOSED).then(|| {
                point
                    .iter()
                    .zip(self.pivot(split))
                    .position(|(own, other)| own < other)
            });
            match beaten.flatten() {
                Some(beaten) => at = 1 + split * self.width + beaten,
                None => return,
            }
        }
        if self.dominator(point, None).is_some() {
            return;
        }
        self.points.extend(point);
        self.trees.push(tree().into());
        self.is_final.push(is_final);
        self.split(Leaf(at), self.trees.len() as u32 - 1);
        let mut split = Some(self.splits.len() - 1);
        while let Some(at) = split {
            let least = self.least[at * self.width..].iter_mut().zip(point);
            least.for_each(|(least, &own)| *least = own.min(*least));
            split = self
                .origin(Leaf(self.splits[at].within))
                .map(|(split, _)| split);
        }
    }

    /// The point may lie below the box in some coordinates.
    fn split(&mut self, leaf: Leaf, point: u32) {
        let mut lower = vec![i64::MIN; self.width];
        if let Some((split, beaten)) = self.origin(leaf) {
            lower.copy_from_slice(self.row(&self.lower, split));
            let kept = lower.iter_mut().zip(self.pivot(split)).take(beaten);
            kept.for_each(|(lower, &pivot)| *lower = pivot.max(*lower));
        }
        self.upper.extend(self.upper(leaf));
        self.boxes[leaf.0] = self.splits.len() as u32;
        self.splits.push(Split {
            point,
            within: leaf.0,
        });
        for (beaten, &least) in lower.iter().enumerate() {
            let has_room = least < self.points[point as usize * self.width + beaten];
            self.waiting
                .extend(has_room.then_some(Leaf(self.boxes.len())));
            self.boxes.push(if has_room { OPEN } else { CLOSED });
        }
        self.lower.extend(lower);
        self.least.resize(self.lower.len(), UNBOUNDED);
    }

    /// A point other than `own` that is nowhere above `upper`.
    fn dominator(&self, upper: &[i64], own: Option<u32>) -> Option<u32> {
        let mut waiting = vec![self.boxes[0]];
        while let Some(split) = waiting.pop() {
            let split = split as usize;
            if split >= CLOSED as usize || !is_within(self.row(&self.least, split), upper) {
                continue;
            }
            let point = self.splits[split].point;
            let above = self
                .pivot(split)
                .iter()
                .zip(upper)
                .position(|(pivot, most)| pivot > most);
            if above.is_none() && Some(point) != own {
                return Some(point);
            }
            // The later boxes lie at or beyond the pivot in that coordinate.
            let boxes = &self.boxes[1 + split * self.width..];
            waiting.extend(&boxes[..above.map_or(self.width, |above| above + 1)]);
        }
        None
    }

    /// A tree for each point that no other dominates.
    pub(super) fn into_trees(self) -> Vec<Vec<u32>> {
        let is_kept = |(own, point)| {
            self.is_final[own as usize] || self.dominator(point, Some(own)).is_none()
        };
        let kept: Vec<bool> = (0..)
            .zip(self.points.chunks(self.width))
            .map(is_kept)
            .collect();
        let trees = self.trees.into_iter().zip(kept);
        trees
            .filter_map(|(tree, is_kept)| is_kept.then(|| tree.into()))
            .collect()
    }
}
