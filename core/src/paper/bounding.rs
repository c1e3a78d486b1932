//! Bounding the present domain with either bound, one run of Kruskal's algorithm at a time.

use super::Bound;
use super::image::ImageBound;
use super::linear::LinearBound;
use crate::memory::Arena;
use crate::meter::Pass;
use crate::search::handle::Handle;

/// The highest bound so far, which is `i128::MAX` for a domain with no tree.
pub(super) struct Reached {
    pub(super) bound: i128,
    pub(super) is_final: bool,
}

pub(super) struct Bounding<'a> {
    image: ImageBound<'a>,
    pub(super) linear: LinearBound<'a>,
    /// Whether no weight is negative, without which the image-set bound says nothing.
    pub(super) monotone: bool,
    kind: Bound,
    steps: usize,
}

impl<'a> Bounding<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, weights: &'a [i64]) -> Self {
        Self {
            image: ImageBound::new(arena, weights.len()),
            linear: LinearBound::new(arena, weights),
            monotone: weights.iter().all(|&weight| weight >= 0),
            kind: Bound::Image,
            steps: 0,
        }
    }

    pub(super) fn initialise(&mut self, weights: &[i64]) {
        self.image.initialise(weights);
        self.linear.initialise();
    }

    pub(super) fn begin(&mut self, kind: Bound) {
        (self.kind, self.steps) = (kind, 0);
        if kind == Bound::Linear {
            self.linear.begin();
        }
    }

    pub(super) fn step(&mut self, search: &mut Handle<'_, '_, '_>) -> Pass<Reached> {
        let (bound, goes_on) = match self.kind {
            _ if self.steps == 0 && !search.propagate()? => (i128::MAX, false),
            Bound::Image => self.image_step(search)?,
            Bound::Linear => self.linear.step(search)?,
        };
        self.steps += 1;
        Ok(Reached {
            bound,
            is_final: !goes_on,
        })
    }

    /// Finds each scenario's least score, and last their least sum.
    fn image_step(&mut self, search: &mut Handle<'_, '_, '_>) -> Pass<(i128, bool)> {
        let (wanted, is_sum) = (self.steps, self.steps == self.image.floors.len());
        let Some(least) = search.cheapest(&|scenario| i64::from(is_sum || scenario == wanted))?
        else {
            return Ok((i128::MAX, false));
        };
        if is_sum {
            let bound = if self.monotone {
                self.image.value(least)
            } else {
                i128::MIN
            };
            return Ok((bound, false));
        }
        self.image.floors[wanted] = least.max((-search.spread()).into()) as i64;
        Ok((i128::MIN, true))
    }

    /// After an image-set bound of all trees, gives the linear bound its base.
    pub(super) fn set_base(&mut self) {
        self.linear.base = self.image.floors.iter().copied().min().unwrap_or(0);
    }
}
