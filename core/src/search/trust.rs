//! How far a root's query may go from the best multipliers so far.
//!
//! In a large graph the bound is nearly a narrow parabola, and the LP's duals lie far outside it.
//! Queries that only halve the distance would take many runs of Kruskal to come near.

use crate::target::Real;

pub(super) struct TrustRegion {
    radius: Real,
    /// The last query's distance from the centre, and the rise that the LP promised there.
    step: Real,
    promise: Real,
}

impl TrustRegion {
    pub(super) const UNBOUNDED: Self = Self {
        radius: Real::MAX,
        step: 0.0,
        promise: 0.0,
    };

    /// The greatest part of the way from `centre` to `duals` that stays inside.
    pub(super) fn reach(&self, centre: &[Real], duals: &[Real]) -> Real {
        self.radius / distance(centre, duals).max(Real::MIN_POSITIVE)
    }

    pub(super) fn note_query(&mut self, centre: &[Real], query: &[Real], promise: Real) {
        (self.step, self.promise) = (distance(centre, query), promise);
    }

    /// Takes the rise that the query gave. The radius goes a little past where a parabola with the
    /// promised slope comes back to the centre's height.
    pub(super) fn learn(&mut self, rise: Real) {
        if self.step > 0.0 && self.promise > 0.0 {
            let factor = 1.2 * self.promise / (self.promise - rise).max(Real::MIN_POSITIVE);
            let radius = self.step * factor.clamp(0.1, 3.0);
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
