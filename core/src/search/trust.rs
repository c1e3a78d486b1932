//! The queries at the root of a large graph, where each run of Kruskal is dear.
//!
//! There the bound is nearly a narrow parabola, and the LP's duals lie far outside it. Gradient
//! steps come near its peak in a few runs. After those, the LP's queries keep to a trust region.

use super::context::Context;
use crate::dual::project;
use crate::target::{Math, Real, real};

/// With fewer links in a tree, the bound has too many kinks for gradient steps.
const SMOOTH_SIZE: usize = 100;
/// The most gradient steps, and how many a failed one counts for.
const CLIMBS: u32 = 12;
const FAILURE: u32 = 6;
/// The least radius, as a part of a mean multiplier. Tied links put a kink at the peak, where every
/// query fails and the region would shrink to nothing.
const LEAST_RADIUS: Real = 0.004;

pub(super) struct TrustRegion {
    radius: Real,
    /// The last query's distance from the centre, and the rise that its slope promised.
    step: Real,
    promise: Real,
    /// The part of that step at which a parabola with that slope and the true rise peaks.
    peak: Real,
    climbs_left: u32,
    /// Whether gradient steps lasted until the present query.
    pub(super) was_climbing: bool,
    /// A gradient step's change of a multiplier for each unit of score, or 0 before the first.
    rate: Real,
}

impl TrustRegion {
    pub(super) fn new(cx: &mut Context<'_, '_, '_>) -> Self {
        let can_climb = cx.incumbents.objective.convex_weights().is_some()
            && cx.formulation.domain().takes_left() >= SMOOTH_SIZE;
        Self {
            radius: Real::MAX,
            step: 0.0,
            promise: 0.0,
            peak: 1.0,
            climbs_left: if can_climb { CLIMBS } else { 0 },
            was_climbing: false,
            rate: 0.0,
        }
    }

    /// After a relaxation at `query`, moves that by a gradient step; false once those are over.
    pub(super) fn climb(
        &mut self,
        centre: &[Real],
        query: &mut [Real],
        cx: &mut Context<'_, '_, '_>,
    ) -> bool {
        let has_failed = query != centre;
        self.was_climbing = self.climbs_left > 0;
        self.climbs_left = self
            .climbs_left
            .saturating_sub(if has_failed { FAILURE } else { 1 });
        if self.climbs_left == 0 {
            return false;
        }
        let (objective, pricing) = (&cx.incumbents.objective, &mut *cx.pricing);
        let scenarios = objective.scenarios();
        let score = |scenario| {
            real(objective.score(pricing.totals, scenario) - objective.score(pricing.totals, 0))
        };
        if self.rate == 0.0 {
            // Noise in the costs moves the best multipliers by about one over the root of the size.
            let range = (0..scenarios)
                .map(|scenario| score(scenario).abs())
                .fold(1.0, Real::max);
            let size = cx.formulation.domain().takes_left() as Real;
            self.rate = 3.0 / (range * scenarios as Real * Math::sqrt(size));
        }
        self.rate *= self.peak;
        let promise = if has_failed {
            for (query, centre) in query.iter_mut().zip(centre) {
                *query = centre + self.peak * (*query - centre);
            }
            self.peak * self.promise
        } else {
            (0..scenarios).for_each(|scenario| query[scenario] += self.rate * score(scenario));
            project(objective, &mut query[..scenarios], &mut pricing.order);
            let slopes = (0..scenarios)
                .map(|scenario| (query[scenario] - centre[scenario]) * score(scenario));
            slopes.sum::<Real>() * real(objective.mass)
        };
        self.note_query(centre, query, promise);
        if promise <= 0.0 {
            self.climbs_left = 0;
        }
        self.climbs_left > 0
    }

    /// The greatest part of the way from `centre` to `duals` that stays inside.
    pub(super) fn reach(&self, centre: &[Real], duals: &[Real]) -> Real {
        let radius = self.radius.max(LEAST_RADIUS / duals.len() as Real);
        radius / distance(centre, duals).max(Real::MIN_POSITIVE)
    }

    pub(super) fn note_query(&mut self, centre: &[Real], query: &[Real], promise: Real) {
        (self.step, self.promise) = (distance(centre, query), promise);
    }

    /// Takes the rise that the query gave. The radius goes a little past where the parabola comes
    /// back to the centre's height.
    pub(super) fn learn(&mut self, rise: Real) {
        if self.step > 0.0 && self.promise > 0.0 {
            let shortfall = (self.promise - rise).max(Real::MIN_POSITIVE);
            self.peak = (0.5 * self.promise / shortfall).clamp(0.05, 4.0);
            let radius = self.step * (2.4 * self.peak).min(3.0);
            self.radius = if rise >= 0.0 {
                radius
            } else {
                radius.min(self.radius)
            };
        }
        self.step = 0.0;
    }
}

fn distance(a: &[Real], b: &[Real]) -> Real {
    (a.iter().zip(b)).fold(0.0, |most, (a, b)| (a - b).abs().max(most))
}
