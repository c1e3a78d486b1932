//! Each link's smoothed delivery ratios, in 3 bytes a scenario, and the costs that they give.

use core::ops::Range;

use crate::estimator::{Measure, Model, PERFECT_COST};

/// The stored ratio of a direction that delivers everything.
const WHOLE: u32 = 2000;
const UNKNOWN: u32 = 0x7FF;
/// A direction has 11 bits for its ratio, and this one to say that it was reported in this lap.
const SEEN: u32 = 0x800;
const BITS: u32 = 12;

/// Both directions of one link in one scenario.
pub(super) type Cell = [u8; 3];

fn read(cell: Cell) -> u32 {
    u32::from_le_bytes([cell[0], cell[1], cell[2], 0])
}

fn write(bits: u32) -> Cell {
    let [low, middle, high, _] = bits.to_le_bytes();
    [low, middle, high]
}

fn shift(arc: usize) -> u32 {
    (arc as u32 & 1) * BITS
}

/// Whether a direction's ratio is high enough that a reading of nothing is a surprise.
fn delivers(bits: u32) -> bool {
    (WHOLE / 4..=WHOLE).contains(&(bits & UNKNOWN))
}

fn stored(ratio: f32) -> u32 {
    (ratio * WHOLE as f32 + 0.5) as u32
}

pub(super) struct Ratios<'m> {
    cells: &'m mut [Cell],
    pub(super) scenarios: usize,
    /// The costs that a link has. If they are fewer, every so many-th scenario is pooled into one.
    pub(super) pools: usize,
    pub(super) model: Model<'m>,
    /// Whether a cost is one direction's alone.
    pub(super) is_directed: bool,
}

impl<'m> Ratios<'m> {
    pub(super) fn new(
        cells: &'m mut [Cell],
        [scenarios, pools]: [usize; 2],
        model: Model<'m>,
        is_directed: bool,
    ) -> Self {
        Self {
            cells,
            scenarios,
            pools,
            model,
            is_directed,
        }
    }

    /// The cells of an arc's link.
    pub(super) fn row(&self, arc: usize) -> &[Cell] {
        &self.cells[arc / 2 * self.scenarios..][..self.scenarios]
    }

    pub(super) fn row_mut(&mut self, arc: usize) -> &mut [Cell] {
        &mut self.cells[arc / 2 * self.scenarios..][..self.scenarios]
    }

    pub(super) fn forget_link(&mut self, arc: usize) {
        self.row_mut(arc).fill(write(UNKNOWN << BITS | UNKNOWN));
    }

    pub(super) fn is_seen(&self, arc: usize, scenario: usize) -> bool {
        read(self.row(arc)[scenario]) >> shift(arc) & SEEN != 0
    }

    /// Whether a scenario has been delivering, and is yet to be reported in this lap.
    pub(super) fn is_awaited(&self, arc: usize, scenario: usize) -> bool {
        let bits = read(self.row(arc)[scenario]) >> shift(arc);
        bits & SEEN == 0 && delivers(bits)
    }

    pub(super) fn forget(&mut self, arc: usize, scenarios: Range<usize>) {
        self.update(arc, scenarios, &|bits| bits | UNKNOWN);
    }

    /// For a direction that has delivered nothing in this lap. Whether the scenarios so far have
    /// failed for good or only for a while, their next readings will tell.
    pub(super) fn forget_contradicted(&mut self, arc: usize) {
        self.update(arc, 0..self.scenarios, &|bits| {
            let is_contradicted = bits & SEEN != 0 && delivers(bits);
            bits | if is_contradicted { UNKNOWN } else { 0 }
        });
    }

    pub(super) fn begin_lap(&mut self, arc: usize) {
        for cell in self.row_mut(arc) {
            *cell = write(read(*cell) & !(SEEN << shift(arc)));
        }
    }

    pub(super) fn record(
        &mut self,
        arc: usize,
        scenarios: Range<usize>,
        mut measure: Measure,
        trust: f32,
    ) {
        // Where one direction is the whole cost, a round trip is that direction's figure.
        measure.is_round_trip &= !self.is_directed;
        let smoothed = |before: u32| {
            let reading = stored(measure.smooth(0.0, 0.0));
            if before == UNKNOWN {
                return reading;
            }
            match stored(measure.smooth(before as f32 / WHOLE as f32, trust)) {
                // Rounding must not hold the ratio short of a steady reading.
                after if after == before => reading.clamp(before.saturating_sub(1), before + 1),
                after => after,
            }
        };
        self.update(arc, scenarios.clone(), &|bits| {
            smoothed(bits & !SEEN) | SEEN
        });
        if measure.is_round_trip {
            self.update(arc ^ 1, scenarios, &|bits| {
                smoothed(bits & !SEEN) | bits & SEEN
            });
        }
    }

    fn update(&mut self, arc: usize, scenarios: Range<usize>, change: &dyn Fn(u32) -> u32) {
        for cell in &mut self.row_mut(arc)[scenarios] {
            let (both, mask) = (read(*cell), SEEN | UNKNOWN);
            let bits = change(both >> shift(arc) & mask) & mask;
            *cell = write(both & !(mask << shift(arc)) | bits << shift(arc));
        }
    }

    /// Adds up the costs of sending over an arc, and writes as many as `costs` has room for.
    pub(super) fn costs(&self, arc: usize, costs: &mut [u16]) -> u32 {
        let (row, is_pooled) = (self.row(arc), self.pools < self.scenarios);
        let (pools, mut sum, mut pool) = (&row[..self.pools], 0, 0);
        // Written out, since this loop is most of a plan's repair on a device.
        while let Some(&cell) = pools.get(pool) {
            let cost = match is_pooled {
                true => self.cost(arc, pool),
                false => self.cost_of(self.chance(cell, arc)),
            };
            sum += cost;
            if pool < costs.len() {
                costs[pool] = cost as u16;
            }
            pool += 1;
        }
        sum
    }

    /// A try succeeds with the mean chance of the pool's channels, as far as they are known.
    #[inline(never)]
    pub(super) fn cost(&self, arc: usize, mut scenario: usize) -> u32 {
        let (row, mut sum, mut known) = (self.row(arc), 0_u32, 0);
        while let Some(&cell) = row.get(scenario) {
            if let Some(chance) = self.chance(cell, arc) {
                (sum, known) = (sum + chance, known + 1);
            }
            scenario += self.pools;
        }
        self.cost_of(sum.checked_div(known))
    }

    /// That a try succeeds, out of the square of a whole ratio.
    #[inline(always)]
    fn chance(&self, [low, middle, high]: Cell, arc: usize) -> Option<u32> {
        let both = low as u32 | (middle as u32) << 8 | (high as u32) << 16;
        let (mut there, mut back) = (both & UNKNOWN, both >> BITS & UNKNOWN);
        if self.is_directed {
            there = both >> shift(arc) & UNKNOWN;
            back = if there == UNKNOWN { UNKNOWN } else { WHOLE };
        }
        match (there, back) {
            (UNKNOWN, UNKNOWN) => None,
            (UNKNOWN, known) | (known, UNKNOWN) => Some(known * known),
            _ => Some(there * back),
        }
    }

    #[inline(always)]
    fn cost_of(&self, chance: Option<u32>) -> u32 {
        let cost = match chance {
            Some(chance) => (PERFECT_COST as u32 * WHOLE * WHOLE + chance / 2) / (chance | 1),
            None => self.model.unknown_cost as u32,
        };
        let dead = self.model.highest_cost() as u32;
        if cost < dead { cost } else { dead }
    }

    pub(super) fn mean_cost(&self, arc: usize) -> u32 {
        self.costs(arc, &mut []) / self.pools as u32
    }
}

/// Whether a saved cell holds ratios in range.
pub(super) fn is_valid(cell: Cell) -> bool {
    let is_ratio = |bits: u32| bits & UNKNOWN <= WHOLE || bits & UNKNOWN == UNKNOWN;
    is_ratio(read(cell)) && is_ratio(read(cell) >> BITS)
}
