//! The scenarios' multipliers in the ascent, which move together with the flow multipliers.

use crate::dual::{Order, project};
use crate::memory::Arena;
use crate::stage::{Stage, StageObjective};

/// Multipliers that pass their capacities by more than this are not used.
const TOLERANCE: f64 = 1e-9;

pub(super) struct Scenarios<'a> {
    /// The best multipliers so far and those being tried, in units of the objective's mass.
    pub(super) centre: &'a mut [f64],
    pub(super) trial: &'a mut [f64],
    /// The recent solutions' mean scores, less any ceilings of leximax.
    slope: &'a mut [f64],
}

impl<'a> Scenarios<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, scenarios: usize) -> Self {
        Self {
            centre: arena.take(scenarios),
            trial: arena.take(scenarios),
            slope: arena.take(scenarios),
        }
    }

    pub(super) fn forget_slope(&mut self) {
        self.slope.fill(0.0);
    }

    /// Makes the trial the admissible multipliers nearest to a step up the slope.
    pub(super) fn step(
        &mut self,
        length: f64,
        objective: &StageObjective<'_>,
        order: &mut Order<'_>,
    ) {
        let mean = self.slope.iter().sum::<f64>() / self.slope.len() as f64;
        for ((trial, centre), slope) in self.trial.iter_mut().zip(&*self.centre).zip(&*self.slope) {
            *trial = centre + length * (slope - mean);
        }
        project(objective, self.trial, order);
        // Where capacities go by size, one projection is exact.
        let is_admissible = objective.symmetric_weights().is_some()
            || (0..8).any(|_| project(objective, self.trial, order) <= TOLERANCE);
        if !is_admissible {
            self.trial.copy_from_slice(self.centre);
        }
    }

    /// Blends a solution's totals into the slope, and returns what to add to its priced totals
    /// for a dual value that compares with [`ceiling`]. `order` is as [`Self::step`] left it.
    pub(super) fn observe(
        &mut self,
        totals: &[i64],
        weight: f64,
        cutoff: i128,
        objective: &StageObjective<'_>,
        order: &Order<'_>,
    ) -> f64 {
        let mut offset = 0.0;
        for (rank, scenario) in order.ranking.iter().map(|&s| s as usize).enumerate() {
            let mut origin = (objective.criterion.sign() * objective.origin[scenario]) as f64;
            if let Stage::Rank(open) = objective.stage() {
                origin += if rank < open {
                    objective.settled[rank]
                } else {
                    cutoff as i64
                } as f64;
            }
            let score = (objective.criterion.sign() * totals[scenario]) as f64 - origin;
            self.slope[scenario] += weight * (score - self.slope[scenario]);
            offset -= self.trial[scenario] * origin;
        }
        offset
    }
}

/// The dual value above which no tree is within `cutoff`.
pub(super) fn ceiling(objective: &StageObjective<'_>, cutoff: i128) -> f64 {
    match objective.stage() {
        // Its scores are measured from their ceilings.
        Stage::Rank(_) => 0.0,
        _ => cutoff as f64 / objective.mass as f64,
    }
}
