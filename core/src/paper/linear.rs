//! The linear bound, and the climb to its best multipliers.
//!
//! Call multipliers admissible if, for every `k`, the `k` largest sum to at most the first `k`
//! weights. Their product with scores that are not negative is then at most the OWA. Scores are
//! measured from a base that no tree's is under, which makes them so: the weight that the
//! multipliers leave unspent is paid on the base alone. The climb is in floating point, but each
//! bound comes from multipliers that were made whole and admissible in integers.

use super::shor::{Shor, norm};
use crate::Criterion;
use crate::memory::Arena;
use crate::meter::Pass;
use crate::model::criterion::all_scenarios;
use crate::search::handle::Handle;
use crate::sort::insertion_sort_by;
use crate::stage::rank_from_worst;
use crate::target::{Real, real};

/// The bits of the whole multipliers' sum, unless the weights need more.
const BITS: u32 = 28;
/// These three are in units of the weights' summed magnitudes.
const FIRST_STRIDE: Real = 0.05;
const TOLERANCE: Real = 1e-5;
const ROUNDING: Real = 16.0 * Real::EPSILON;

pub(super) struct LinearBound<'a> {
    weights: &'a [i64],
    mass: i64,
    /// Whether the weights never rise. The best multipliers then spend them all.
    pub(super) convex: bool,
    /// No tree has a score under this.
    pub(super) base: i64,
    /// Where the next climb starts, and the best point of the present one.
    pub(super) centre: &'a mut [Real],
    best: Option<i128>,
    shor: Shor<'a>,
    steps_left: usize,
    gradient: &'a mut [Real],
    /// The length of the last gradient of the bound itself.
    steepness: Real,
    whole: &'a mut [i64],
}

impl<'a> LinearBound<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, weights: &'a [i64]) -> Self {
        Self {
            weights,
            mass: Criterion::owa(weights).mass().max(1),
            convex: weights.is_sorted_by(|earlier, later| earlier >= later),
            base: 0,
            centre: arena.take(weights.len()),
            best: None,
            shor: Shor::new(arena, weights.len()),
            steps_left: 0,
            gradient: arena.take(weights.len()),
            steepness: 1.0,
            whole: arena.take(weights.len()),
        }
    }

    /// Starts from the greatest equal multipliers that are admissible.
    pub(super) fn initialise(&mut self) {
        let (mut sum, mut least_mean) = (0, Real::MAX);
        for (count, weight) in (1..).zip(self.weights) {
            sum += weight;
            least_mean = least_mean.min(real(sum) / real(count));
        }
        self.centre.fill(least_mean / real(self.mass));
    }

    pub(super) fn begin(&mut self) {
        self.shor.start(self.centre, FIRST_STRIDE, TOLERANCE);
        // The limit only ends a climb that does not converge.
        (self.best, self.steps_left) = (None, 100 * self.weights.len());
    }

    /// Takes one step of the climb, with at most one run of Kruskal's algorithm. Returns the best
    /// bound so far, and whether the climb goes on.
    pub(super) fn step(&mut self, search: &mut Handle<'_, '_, '_>) -> Pass<(i128, bool)> {
        search
            .meter
            .charge(self.weights.len() * (200 + 30 * self.weights.len()));
        let scale = BITS.saturating_sub(self.mass.ilog2() + 1);
        if self.best.is_none() || !self.aim_at_admissible() {
            let unspent = self.make_whole(scale);
            let Some(cost) = search.cheapest(&|scenario| self.whole[scenario])? else {
                return Ok((i128::MAX, false));
            };
            let height = cost + i128::from(unspent) * i128::from(self.base);
            if self.best.is_none_or(|best| height > best) {
                self.best = Some(height);
                self.centre.copy_from_slice(self.shor.point());
            }
            for (scenario, slope) in self.gradient.iter_mut().enumerate() {
                *slope = real(search.score(scenario) - self.base);
            }
            self.keep_sum();
            self.steepness = norm(self.gradient);
        }
        self.steps_left -= 1;
        let bound = self
            .best
            .map_or(i128::MIN, |height| (height + (1 << scale) - 1) >> scale);
        Ok((
            bound,
            self.steps_left > 0 && self.shor.advance(self.gradient),
        ))
    }

    /// If the point is not admissible, makes the gradient that of a steep penalty on the sum that
    /// is furthest over, and returns true.
    fn aim_at_admissible(&mut self) -> bool {
        let point = self.shor.point();
        let mut order = all_scenarios(point.len());
        insertion_sort_by(&mut order, |a, b| point[a as usize] > point[b as usize]);
        let (mut excess, mut worst) = (0.0, (ROUNDING, 0));
        let sums = point.len() - usize::from(self.convex);
        for (rank, &scenario) in order[..sums].iter().enumerate() {
            excess += point[scenario as usize] - real(self.weights[rank]) / real(self.mass);
            if excess > worst.0 {
                worst = (excess, rank + 1);
            }
        }
        for (rank, &scenario) in order.iter().enumerate() {
            self.gradient[scenario as usize] = if rank < worst.1 { -self.steepness } else { 0.0 };
        }
        self.keep_sum();
        worst.1 > 0
    }

    /// Under convex weights, keeps the climb in the plane where the multipliers spend them all.
    fn keep_sum(&mut self) {
        if self.convex {
            let mean = self.gradient.iter().sum::<Real>() / self.gradient.len() as Real;
            self.gradient.iter_mut().for_each(|slope| *slope -= mean);
        }
    }

    /// Rounds the point to admissible integers, and returns the weight that they leave unspent.
    fn make_whole(&mut self, scale: u32) -> i64 {
        let unit = self.mass << scale;
        for (whole, &multiplier) in self.whole.iter_mut().zip(self.shor.point()) {
            *whole = ((multiplier * real(unit)) as i64).clamp(-unit, unit);
        }
        let mut order = all_scenarios(self.whole.len());
        rank_from_worst(&mut order, self.whole);
        // Each stays at most the one before, so these running sums are those of the largest.
        let (mut room, mut before) = (0, i64::MAX);
        for (&scenario, weight) in order.iter().zip(self.weights) {
            room += weight << scale;
            before = self.whole[scenario as usize].min(before).min(room);
            self.whole[scenario as usize] = before;
            room -= before;
        }
        room
    }
}
