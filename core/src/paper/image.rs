//! The image-set bound, without an LP solver.
//!
//! Every tree has each total at least `floors[i]` and their sum at least `least_sum`, so the least
//! OWA over all such vectors bounds every tree. Stand the floors side by side, tallest first. At
//! each height the totals that reach it are a prefix at least as long as the floors' own, and a
//! prefix of length `k` costs `w_1 + .. + w_k` a unit of height. The surplus of `least_sum` over
//! the floors must go into longer prefixes. That is a continuous knapsack along the lower convex
//! hull of those running sums, which the cheapest slope first solves. Weights must not be negative,
//! or spending more than the surplus could pay.

use crate::memory::Arena;

pub(super) struct ImageBound<'a> {
    /// Each scenario's least score.
    pub(super) floors: &'a mut [i64],
    /// `running[k]` is the sum of the first `k` weights.
    running: &'a mut [i64],
    /// Pairs of a prefix length and the next length on its hull, by rising slope.
    stretches: &'a mut [[u32; 2]],
    /// How much height has each prefix length.
    heights: &'a mut [i64],
}

impl<'a> ImageBound<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, scenarios: usize) -> Self {
        Self {
            floors: arena.take(scenarios),
            running: arena.take(scenarios + 1),
            stretches: arena.take(scenarios),
            heights: arena.take(scenarios + 1),
        }
    }

    /// Works out the weights' hull, which does not depend on the floors.
    pub(super) fn initialise(&mut self, weights: &[i64]) {
        self.running[0] = 0;
        for (rank, weight) in weights.iter().enumerate() {
            self.running[rank + 1] = self.running[rank] + weight;
        }
        let (running, stretches) = (&*self.running, &mut *self.stretches);
        let by_slope = |a: &[u32; 2], b: &[u32; 2]| {
            let ((rise_a, run_a), (rise_b, run_b)) = (slope(running, *a), slope(running, *b));
            (rise_a * run_b).cmp(&(rise_b * run_a))
        };
        let scenarios = stretches.len() as u32;
        for (from, stretch) in (0..).zip(stretches.iter_mut()) {
            let longer = (from + 1..=scenarios).map(|to| [from, to]);
            *stretch = longer.min_by(by_slope).unwrap_or([from, scenarios]);
        }
        // Among equal slopes a stretch must come before the one that continues it.
        stretches.sort_unstable_by(|a, b| by_slope(a, b).then(a.cmp(b)));
    }

    /// The least OWA, rounded up since a tree's value is whole. Sorts the floors.
    pub(super) fn value(&mut self, least_sum: i128) -> i128 {
        let floors = &mut *self.floors;
        floors.sort_unstable_by(|a, b| b.cmp(a));
        let mut value = 0;
        let mut surplus = least_sum;
        for (rank, &floor) in floors.iter().enumerate() {
            value += i128::from(self.running[rank + 1] - self.running[rank]) * i128::from(floor);
            surplus -= i128::from(floor);
            self.heights[rank + 1] = floors.get(rank + 1).map_or(0, |next| floor - next);
        }
        for &[from, to] in &*self.stretches {
            let (rise, run) = slope(self.running, [from, to]);
            let height = self.heights[from as usize];
            // Above the tallest floor, where the prefix is empty, there is no end of height.
            if from == 0 || surplus <= run * i128::from(height) {
                let surplus = surplus.max(0);
                return value + surplus / run * rise + (surplus % run * rise + run - 1) / run;
            }
            value += rise * i128::from(height);
            surplus -= run * i128::from(height);
            self.heights[to as usize] += height;
        }
        value
    }
}

fn slope(running: &[i64], [from, to]: [u32; 2]) -> (i128, i128) {
    let rise = running[to as usize] - running[from as usize];
    (rise.into(), (to - from).into())
}
