//! The pseudo-costs by which a strong bound branches. Its variables are of up to two kinds.

use crate::domain::roles::Branch;
use crate::memory::Arena;
use crate::pseudo_cost::PseudoCost;
use crate::target::Index;

/// What is known of a variable. Pairs are for dropping and for taking it.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Record {
    /// How much the bound has risen for each unit of distance.
    rates: [PseudoCost; 2],
    /// At its latest branching, how far each child node moved it from its mean in the recent
    /// trees. Each route through its node counts that once.
    distances: [f32; 2],
    /// The parent's dual value then, and how far that was from pruning.
    dual_value: f64,
    gap: f64,
}

#[derive(Clone, Copy)]
struct Offer {
    variable: usize,
    usage: f32,
    distances: [f32; 2],
    score: f32,
}

pub(super) struct Brancher<'a> {
    records: &'a mut [Record],
    mean_rates: [[PseudoCost; 2]; 2],
    /// The child node that is being bounded: its variable, and whether it takes it.
    present: Option<(usize, bool)>,
    first_kind: usize,
    /// The best variable that has been offered for the next branching.
    best: Option<Offer>,
}

impl<'a> Brancher<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, counts: [usize; 2]) -> Self {
        Self {
            records: arena.take(counts[0] + counts[1]),
            mean_rates: [[PseudoCost::UNTRIED; 2]; 2],
            present: None,
            first_kind: counts[0],
            best: None,
        }
    }

    pub(super) fn forget(&mut self) {
        self.records.fill(bytemuck::Zeroable::zeroed());
        (self.mean_rates, self.present) = ([[PseudoCost::UNTRIED; 2]; 2], None);
    }

    /// Notes the child node that the search goes into.
    pub(super) fn enter(&mut self, variable: usize, take: bool) {
        self.present = Some((variable, take));
    }

    /// The present child node is another search's, so nothing is known of its parent.
    pub(super) fn disown(&mut self) {
        self.present = None;
    }

    /// Notes the dual value that the present child node has reached.
    pub(super) fn learn(&mut self, dual_value: f64) {
        let Some((variable, take)) = self.present.take() else {
            return;
        };
        let (record, side) = (&mut self.records[variable], usize::from(take));
        let rise = (dual_value - record.dual_value)
            .min(record.gap)
            .max(record.gap * 1e-3);
        let observed = rise as f32 / record.distances[side];
        record.rates[side].learn(observed, 0.3);
        self.mean_rates[usize::from(variable >= self.first_kind)][side].learn(observed, 0.05);
    }

    /// Offers a variable with its mean in the recent trees, and how much a decision on it matters.
    #[inline]
    pub(super) fn offer(&mut self, variable: usize, usage: f32, weight: f32) {
        let distances = [usage, 1.0 - usage].map(|distance| distance.max(1e-4) * weight);
        let [dropped, taken] = self.rises(variable, distances);
        let score = dropped * taken;
        if self.best.is_none_or(|best| score > best.score) {
            self.best = Some(Offer {
                variable,
                usage,
                distances,
                score,
            });
        }
    }

    /// The offered variable whose child nodes promise to raise the bound most.
    pub(super) fn choose(&mut self, dual_value: f64, gap: f64) -> Option<Branch> {
        let best = self.best.take()?;
        let record = &mut self.records[best.variable];
        record.distances = best.distances.map(|distance| distance.max(0.05));
        (record.dual_value, record.gap) = (dual_value, gap);
        // A usage of 0 or 1 makes the search go first where the recent trees are.
        Some(Branch {
            variable: best.variable as Index,
            usage: f32::from(best.usage > 0.5),
        })
    }

    /// The expected rise of the bound in each child node.
    fn rises(&self, variable: usize, distances: [f32; 2]) -> [f32; 2] {
        let kind = usize::from(variable >= self.first_kind);
        [0, 1].map(|side| {
            let known = [
                self.records[variable].rates[side],
                self.mean_rates[kind][side],
                self.mean_rates[1 - kind][side],
            ];
            distances[side] * PseudoCost::first_known(known)
        })
    }
}
