//! The planner, in this process or on a board.

use owatree_core::Criterion;
use owatree_firmware::planner::{self, Capacity, Planner, Progress};
use owatree_wire::{Command, Dropped, Reading, Setting};

use super::setup::policy;
use crate::request::Search;
use crate::{Cause, Device, Error, Result, RouterPlan};

/// The room for a stream's nodes and links, unless its first rows need more.
const LIVE_ROOM: [u32; 2] = [1024, 16_384];
const LIVE_ROOM_ON_BOARD: [u32; 2] = [64, 512];

/// Lent beyond the least, for the strong bound. Memory that is never touched costs nothing.
const SPARE_WORDS: usize = 1 << 25;

#[allow(clippy::large_enum_variant)] // There is only one.
pub(super) enum Engine<'m> {
    Local(Planner<'m>),
    Board(Device),
}

/// The nodes and links to make room for.
pub(super) fn room(search: &Search, seen: [u32; 2], is_live: bool) -> [u32; 2] {
    let usual = if search.device.is_some() {
        LIVE_ROOM_ON_BOARD
    } else {
        LIVE_ROOM
    };
    let given = [search.max_nodes, search.max_links];
    [0, 1].map(|kind| {
        given[kind].unwrap_or(if is_live {
            usual[kind].max(seen[kind] + seen[kind] / 2)
        } else {
            seen[kind].max(1)
        })
    })
}

fn refusal(error: planner::Error) -> Error {
    Error::input(error.to_string()).because(match error {
        planner::Error::Problem(owatree_core::Error::CostRange) | planner::Error::Capacity => {
            Cause::OutOfRange
        }
        _ => Cause::Options,
    })
}

impl<'m> Engine<'m> {
    /// On a board, lowers the links of `size` until they fit, unless the request has fixed them.
    pub(super) fn open(
        search: &Search,
        size: &mut [u32; 3],
        (criterion, settings): (Criterion<'m>, &[Setting]),
        memory: &'m mut Vec<u64>,
    ) -> Result<Self> {
        let [nodes, links, scenarios] = size.map(|count| count as usize);
        let capacity = Capacity::new(nodes, links, scenarios);
        let policy = policy(criterion, settings)?;
        let words = Planner::memory_words(capacity, &policy).map_err(refusal)?;
        let Some(path) = &search.device else {
            *memory = vec![0; words + SPARE_WORDS];
            return Planner::new(capacity, policy, memory)
                .map(Self::Local)
                .map_err(refusal);
        };
        let mut device = Device::open(path)?;
        loop {
            match device.open_planner(*size, criterion, settings) {
                Err(error)
                    if error.cause() == Cause::TooLarge
                        && search.max_links.is_none()
                        && size[1] > size[0] =>
                {
                    size[1] -= size[1].div_ceil(16);
                }
                opened => return opened.map(|()| Self::Board(device)),
            }
        }
    }

    pub(super) fn apply(&mut self, command: Command) -> Result<Dropped> {
        match self {
            Self::Local(planner) => planner.apply(command).map_err(refusal),
            Self::Board(device) => device.command(command, true),
        }
    }

    /// Takes a batch, and plans until the search ends or `stop` says so. Also says whether the search
    /// has found a tree within all limits.
    pub(super) fn plan(
        &mut self,
        batch: &[Reading],
        stop: &dyn Fn() -> bool,
    ) -> Result<(RouterPlan, Vec<Dropped>, bool)> {
        let planner = match self {
            Self::Local(planner) => planner,
            Self::Board(device) => {
                let dropped = device.readings(batch)?;
                let mut progress = device.wait_unless(&|_| stop())?;
                while progress.busy {
                    progress = device.wait_unless(&|_| stop())?;
                }
                return Ok((device.routes()?, dropped, progress.value.is_some()));
            }
        };
        let mut dropped = Vec::new();
        for &reading in batch {
            dropped.extend(
                Some(planner.report(reading).map_err(refusal)?).filter(|it| !it.is_nothing()),
            );
        }
        planner.replan();
        while planner.step() == Progress::Running {
            if stop() {
                planner.finish();
            }
        }
        let plan = RouterPlan {
            number: planner.plan_number(),
            reason: planner.reason(),
            routes: planner.routes().collect(),
        };
        Ok((plan, dropped, planner.outcome().value.is_some()))
    }
}
