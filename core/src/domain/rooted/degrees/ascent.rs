//! Raising the bound by the volume algorithm, in floating point. It only steers.
//!
//! Amounts are in units of a typical link's price, so the costs' own unit plays no part.

use super::blossoms::Blossoms;
use super::working::{self, Working};
use crate::digraph::Digraph;
use crate::domain::roles::BoundRequest;
use crate::domain::rooted::scenarios::Scenarios;
use crate::memory::Arena;

/// The step size with which a first node begins, and a later one.
const STEP_SIZES: [f32; 2] = [0.1, 0.06];
/// What an iteration that raises the bound, and one that does not, multiplies the step size by.
const GROWTH: f32 = 1.06;
const DECAY: f32 = 0.985;
/// The means are over about this many iterations, and this part of all iterations so far.
const MEMORY: f32 = 20.0;
const MEMORY_PART: f32 = 0.03;
/// Subnormal numbers are slow, so means fade towards this and not towards zero.
const FLOOR: f32 = 1e-12;

pub(super) struct Ascent<'a> {
    pub(super) working: Working<'a>,
    pub(super) scenarios: Scenarios<'a>,
    pub(super) blossoms: Blossoms<'a>,
    /// By node: the best multiplier so far, the one that is being tried, and the recent trees' mean
    /// excess over its limit.
    pub(super) centre: &'a mut [f32],
    trial: &'a mut [f32],
    excess: &'a mut [f32],
    /// By way: its cost at the trial multipliers, and whether the last tree has it.
    costs: &'a mut [f32],
    chosen: &'a mut [f32],
    /// The bound at the best multipliers, in the unit of costs.
    pub(super) dual_value: f64,
    /// Whether that is still to be measured on the working links.
    is_stale: bool,
    iterations: usize,
    /// A multiplier's change for an excess of 1.
    step_size: f32,
}

impl<'a> Ascent<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, digraph: &Digraph<'_>) -> Self {
        let (nodes, ways) = (digraph.nodes, working::capacity(digraph));
        Self {
            working: Working::new(arena, digraph),
            scenarios: Scenarios::new(arena, digraph.links, digraph.problem.graph.scenarios()),
            blossoms: Blossoms::new(arena, digraph),
            centre: arena.take(nodes),
            trial: arena.take(nodes),
            excess: arena.take(nodes),
            costs: arena.take(ways),
            chosen: arena.take(ways),
            dual_value: 0.0,
            is_stale: true,
            iterations: 0,
            step_size: 0.0,
        }
    }

    /// Keeps the multipliers for a new node. Its first iteration replaces the means.
    pub(super) fn restart(&mut self, is_first: bool) {
        self.excess.fill(0.0);
        self.working.clear();
        (self.dual_value, self.iterations) = (f64::NEG_INFINITY, 0);
        self.step_size = STEP_SIZES[usize::from(!is_first)];
    }

    /// Goes on after the working links have changed.
    pub(super) fn resume(&mut self) {
        let ways = self.working.ways().iter().map(|way| &way.link);
        let links = ways.chain(self.working.implied());
        (self.scenarios).gather_links(links.map(|&link| link as usize));
        self.is_stale = true;
    }

    pub(super) fn iteration_work(&self) -> usize {
        let scenarios = match self.scenarios.centre.len() {
            1 => 0,
            _ => self.scenarios.work(),
        };
        120 * self.working.ways().len()
            + 10 * (self.centre.len() + self.blossoms.size())
            + scenarios
    }

    /// Takes one iteration; false if the working links have no tree.
    pub(super) fn iterate(
        &mut self,
        digraph: &Digraph<'_>,
        node: &mut BoundRequest<'_, '_>,
    ) -> bool {
        let is_stale = core::mem::take(&mut self.is_stale);
        let length = if is_stale { 0.0 } else { self.step_size };
        self.scenarios.step(length.into(), digraph, node);
        let Some(cost) = self.solve(length) else {
            return false;
        };
        self.iterations += 1;
        let iterations = self.iterations as f32;
        let weight = 1.0 / iterations.min(MEMORY + MEMORY_PART * iterations);
        let dual_value = self.scenarios.dual_value(cost, node);
        let is_better = is_stale || dual_value > self.dual_value;
        if is_better {
            self.dual_value = dual_value;
            self.centre.copy_from_slice(self.trial);
            self.scenarios.centre.copy_from_slice(self.scenarios.trial);
            (self.blossoms.iter_mut()).for_each(|(row, _)| row.centre = row.trial);
        }
        self.step_size *= match is_better {
            _ if is_stale => 1.0,
            true => GROWTH,
            false => DECAY,
        };
        self.step_size = self.step_size.clamp(1e-9, 1e6);
        self.blend(weight);
        if self.scenarios.centre.len() > 1 {
            let ways = self.working.ways();
            let tree = self
                .working
                .tree()
                .iter()
                .map(|&at| &ways[at as usize].link);
            (tree.chain(self.working.implied()))
                .for_each(|&link| self.scenarios.count(link as usize, 1.0));
            (self.scenarios).observe(&digraph.problem.graph, weight.into(), node);
        }
        true
    }

    /// Steps from the centre, and returns the Lagrangian's value there.
    fn solve(&mut self, length: f32) -> Option<f64> {
        let (working, prices, mut value) = (&mut self.working, &*self.scenarios.prices, 0.0);
        for node in 0..self.trial.len() {
            self.trial[node] = (self.centre[node] + length * self.excess[node]).max(0.0);
        }
        for (trial, room) in self.trial.iter().zip(&*working.room) {
            value -= f64::from(trial * room);
        }
        for (cost, way) in self.costs.iter_mut().zip(working.ways()) {
            let [a, b] = way.ends.map(|end| self.trial[end as usize]);
            *cost = prices[way.link as usize] + a + b;
        }
        for (row, ways) in self.blossoms.iter_mut() {
            row.trial = (row.centre + length * row.excess).max(0.0);
            if row.trial > 0.0 {
                value -= f64::from(row.trial * row.room);
                (ways.iter()).for_each(|&way| self.costs[way as usize] += row.trial);
            }
        }
        working.span(self.costs).then(|| {
            let own = working.tree().iter().map(|&way| self.costs[way as usize]);
            let implied = working.implied().iter().map(|&link| prices[link as usize]);
            value + own.chain(implied).map(f64::from).sum::<f64>()
        })
    }

    /// Blends the last tree into the usage and the excesses.
    fn blend(&mut self, weight: f32) {
        let working = &mut self.working;
        let chosen = &mut self.chosen[..working.ways().len()];
        chosen.fill(FLOOR);
        for (excess, room) in self.excess.iter_mut().zip(&*working.room) {
            *excess -= weight * (room + *excess + FLOOR);
        }
        for &way in working.tree() {
            chosen[way as usize] = 1.0;
            for end in working.ways()[way as usize].ends {
                self.excess[end as usize] += weight;
            }
        }
        for (usage, chosen) in working.usage.iter_mut().zip(&*chosen) {
            *usage += weight * (chosen - *usage);
        }
        for (row, ways) in self.blossoms.iter_mut() {
            let count: f32 = ways.iter().map(|&way| chosen[way as usize]).sum();
            row.excess += weight * (count - row.room - row.excess - FLOOR);
        }
    }
}
