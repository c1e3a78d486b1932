//! Ageing by the clock, for a job that gives `StaleAfter`. It changes costs and nothing else.

use alloc::vec::Vec;

use crate::estimator::Model;
use crate::planner::Planner;
use crate::server::arena::Arena;
use crate::server::options::Options;
use crate::wire::{Refusal, Report, Shape};

pub(super) struct Ageing {
    model: Model<'static>,
    /// The latest time that any sender has given, so that no interval counts twice.
    now: Option<u32>,
    /// For each link, the seconds since each direction's last reading.
    ages: Vec<[u32; 2]>,
}

impl Ageing {
    pub(super) fn new(
        options: &Options,
        shape: Shape,
        arena: &mut Arena,
    ) -> Result<Option<Self>, Refusal> {
        if !options.ages_by_clock {
            return Ok(None);
        }
        Ok(Some(Self {
            model: options.model,
            now: None,
            ages: arena.cut(shape.links.into(), [0; 2])?,
        }))
    }

    pub(super) fn advance(&mut self, time: u32, planner: &mut Planner<'_>) {
        let now = self.now.get_or_insert(time);
        let Ok(elapsed @ 1..) = u32::try_from(time.wrapping_sub(*now).cast_signed()) else {
            return;
        };
        *now = time;
        let trust = |age: u32| self.model.trust(age.min(u32::from(u16::MAX) - 1) as u16);
        for (arc, age) in self.ages.as_flattened_mut().iter_mut().enumerate() {
            let before = trust(*age);
            *age = age.saturating_add(elapsed);
            if trust(*age) < before && planner.has_link(arc as u32 / 2) {
                planner.fade(arc, trust(*age) / before);
            }
        }
    }

    pub(super) fn hear(&mut self, report: &Report) {
        for arc in Planner::arcs_of(report) {
            self.ages[arc / 2][arc % 2] = 0;
        }
    }
}
