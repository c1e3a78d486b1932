//! Which item to split on, and the halves that are still to be searched.

use bytemuck::{Pod, Zeroable};

use crate::bits;
use crate::bound::Master;
use crate::memory::Arena;
use crate::meter::Meter;
use crate::space::{Mark, Shape, Space, Split};
use crate::target::{IS_DEVICE, Index, Real};

/// The weight of the latest observation in an item's pseudo-cost.
const LEARNING_RATE: f32 = 0.1;

/// One half of a split.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Half {
    mark: Mark,
    item: Index,
    take: Index,
}

/// The height of a half's parent, and how far the half is from its mix.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Origin {
    height: f32,
    distance: f32,
}

/// The half being searched, until its bound is learnt.
struct Lesson {
    origin: Origin,
    lasting_number: usize,
    side: usize,
}

pub(super) struct Branching<'a> {
    waiting: &'a mut [Half],
    /// Where each waiting half comes from, if there is room for pseudo-costs.
    origins: &'a mut [Origin],
    depth: usize,
    /// The halves below this depth have been given to other searches.
    given: usize,
    /// The parent's multipliers for the first few waiting halves.
    centres: &'a mut [Real],
    /// How much the bound has risen, for each unit of distance, on dropping and on taking each
    /// item. Zero where it has not been tried, and empty in the least room.
    pseudo_costs: &'a mut [[f32; 2]],
    mean_pseudo_cost: [f32; 2],
    present: Option<Lesson>,
}

impl<'a> Branching<'a> {
    #[inline(never)]
    pub(super) fn new(arena: &mut Arena<'a>, shape: Shape, scenarios: usize) -> Self {
        let centres = arena.choose(0, if IS_DEVICE { 32 } else { 128 });
        let halves = shape.takes + arena.choose(1, 256);
        Self {
            waiting: arena.take(halves),
            origins: arena.take(arena.choose(0, halves)),
            depth: 0,
            given: 0,
            centres: arena.take(centres * Master::width(scenarios)),
            pseudo_costs: arena.take(arena.choose(0, shape.items)),
            mean_pseudo_cost: [0.0; 2],
            present: None,
        }
    }

    pub(super) fn forget(&mut self) {
        self.pseudo_costs.fill([0.0; 2]);
        self.mean_pseudo_cost = [0.0; 2];
        self.clear();
    }

    /// The number of waiting halves.
    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    /// Drops the waiting halves.
    pub(super) fn clear(&mut self) {
        (self.depth, self.given, self.present) = (0, 0, None);
    }

    pub(super) fn has_spare(&self) -> bool {
        self.given < self.depth
    }

    /// Gives up the shallowest waiting half: its parent's mark and multipliers, and its decision.
    pub(super) fn give(&mut self, centre: &mut [Real]) -> (Mark, Index, bool) {
        let half = self.waiting[self.given];
        self.load_centre(self.given, centre);
        self.given += 1;
        (half.mark, half.item, half.take != 0)
    }

    fn load_centre(&self, depth: usize, centre: &mut [Real]) {
        if let Some(saved) = self.centres.chunks_exact(centre.len()).nth(depth) {
            centre.copy_from_slice(saved);
        }
    }

    /// Notes the height that the present half has reached.
    pub(super) fn learn(&mut self, height: Real) {
        let Some(Lesson {
            origin,
            lasting_number,
            side,
        }) = self.present.take()
        else {
            return;
        };
        let observed = ((height as f32 - origin.height) / origin.distance).max(1e-6);
        let blend = |old: &mut f32, rate: f32| {
            *old = if *old > 0.0 {
                *old + rate * (observed - *old)
            } else {
                observed
            };
        };
        blend(&mut self.pseudo_costs[lasting_number][side], LEARNING_RATE);
        blend(&mut self.mean_pseudo_cost[side], LEARNING_RATE / 8.0);
    }

    /// The item of the LP's mix whose two halves promise to raise the bound most.
    pub(super) fn suggest(
        &self,
        master: &Master<'_>,
        space: &dyn Space,

        meter: &mut Meter<'_>,
    ) -> Option<Split> {
        let mix = master.mix();
        let (mut best, mut best_score) = (None, 0.0);
        let work_per_look = 12 * mix.clone().count();
        for word in 0..bits::words_for(space.items()) {
            let (any, all) = (mix.clone()).fold((0, !0), |(any, all), (items, _)| {
                (any | items[word], all & items[word])
            });
            meter.charge(work_per_look * (1 + (any & !all).count_ones() as usize));
            for item in bits::ones_of(any & !all, word * 64) {
                let parts = mix.clone().map(|(items, part)| {
                    if bits::contains(items, item) {
                        part
                    } else {
                        0.0
                    }
                });
                let usage = parts.sum::<Real>() as f32;
                let [dropped, taken] = self.rises(space.lasting_number(item as Index), usage);
                if dropped * taken > best_score {
                    (best, best_score) = (
                        Some(Split {
                            item: item as Index,
                            usage,
                        }),
                        dropped * taken,
                    );
                }
            }
        }
        best
    }

    /// The expected rise of the bound on dropping and on taking an item.
    fn rises(&self, number: usize, usage: f32) -> [f32; 2] {
        let own = self.pseudo_costs.get(number).unwrap_or(&[0.0; 2]);
        let rate = |side: usize| {
            let known = [own[side], self.mean_pseudo_cost[side]];
            known.into_iter().find(|&rate| rate > 0.0).unwrap_or(1.0)
        };
        [rate(0) * usage, rate(1) * (1.0 - usage)]
    }

    /// Goes into the more promising half, and notes the other.
    pub(super) fn descend(
        &mut self,
        split: Split,
        height: Real,
        centre: &[Real],
        space: &mut dyn Space,
    ) {
        let [dropped, taken] = self.rises(space.lasting_number(split.item), split.usage);
        // Takes run out, so taking first whenever room is short keeps the stack from overflowing.
        let take = taken <= dropped || self.waiting.len() - self.depth <= space.takes_left();
        let half = |take: bool| Half {
            mark: space.mark(),
            item: split.item,
            take: Index::from(take),
        };
        let origin = |take: bool| Origin {
            height: height as f32,
            distance: if take { 1.0 - split.usage } else { split.usage },
        };
        let first = half(take);
        self.waiting[self.depth] = half(!take);
        let first_origin = self.origins.get_mut(self.depth).map(|saved| {
            *saved = origin(!take);
            origin(take)
        });
        if let Some(saved) = self.centres.chunks_exact_mut(centre.len()).nth(self.depth) {
            saved.copy_from_slice(centre);
        }
        self.depth += 1;
        self.go_into(first, first_origin, space);
    }

    /// Goes into the latest waiting half; false if there is none.
    pub(super) fn next_half(&mut self, centre: &mut [Real], space: &mut dyn Space) -> bool {
        if !self.has_spare() {
            return false;
        }
        self.depth -= 1;
        let depth = self.depth;
        self.load_centre(depth, centre);
        space.undo(self.waiting[depth].mark);
        self.go_into(self.waiting[depth], self.origins.get(depth).copied(), space);
        true
    }

    fn go_into(&mut self, half: Half, origin: Option<Origin>, space: &mut dyn Space) {
        self.present = origin
            .filter(|origin| origin.distance > 0.01)
            .map(|origin| Lesson {
                origin,
                lasting_number: space.lasting_number(half.item),
                side: half.take as usize,
            });
        space.decide(half.item, half.take != 0);
    }
}
