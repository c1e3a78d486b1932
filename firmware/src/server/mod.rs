//! Answers the [wire protocol](crate::wire) on any [`Board`].
//!
//! Each stage of a job is a loop of its own, whose locals own that stage's buffers. An `Open` or a
//! `Close` unwinds them all, so nothing outlives its job.

/// Logs with defmt, or not at all.
macro_rules! log {
    ($level:ident, $format:literal $(, $argument:expr)*) => {{
        #[cfg(feature = "defmt")]
        defmt::$level!($format $(, $argument)*);
        #[cfg(not(feature = "defmt"))]
        let _ = ($(&$argument,)*);
    }};
}

mod arena;
mod link;
mod options;
mod plan;
mod router;
mod solver;
mod tables;

use core::convert::Infallible;

use crate::wire::{Clock, Receiver, Refusal, Request, Shape};
use link::{Leave, Link, Outbox};
use options::Options;
use tables::Tables;

/// What the server needs of the hardware, besides a global allocator.
pub trait Board {
    /// The next byte received, if there is one. Bytes must be queued while the search runs.
    fn read(&mut self) -> Option<u8>;

    /// Sends bytes.
    fn write(&mut self, bytes: &[u8]);

    /// Sleeps until there may be a byte to read. Returning false ends [`serve`].
    fn wait(&mut self) -> bool;

    /// How much a job may allocate.
    fn arena_bytes(&self) -> usize;

    /// How much the allocator has handed out. This and all below serve only for statistics.
    fn arena_used(&self) -> usize {
        0
    }

    /// What [`end_step`](Self::end_step) counts.
    fn clock(&self) -> Clock {
        Clock::Cycles
    }

    /// A step begins, during which the link is not served.
    fn start_step(&mut self) {}

    /// The step ends, having taken this many ticks.
    fn end_step(&mut self) -> u32 {
        0
    }

    /// The size of the stack.
    fn stack_bytes(&self) -> usize {
        0
    }

    /// Starts a new measurement of [`stack_peak`](Self::stack_peak), and returns the stack now in use.
    fn reset_stack_peak(&mut self) -> usize {
        0
    }

    /// The most stack in use at any time.
    fn stack_peak(&self) -> usize {
        0
    }

    /// Whether to obey [`Request::Panic`].
    fn may_panic(&self) -> bool {
        false
    }
}

/// One frame in and one out, kept off the stack.
#[derive(Debug, Default)]
pub struct Buffers {
    inbox: Receiver,
    outbox: Outbox,
}

impl Buffers {
    /// Empty buffers.
    pub const fn new() -> Self {
        Self {
            inbox: Receiver::new(),
            outbox: Outbox::new(),
        }
    }
}

/// Answers requests for as long as [`Board::wait`] allows.
pub fn serve(board: &mut dyn Board, buffers: &mut Buffers) {
    let Buffers { inbox, outbox } = buffers;
    let link = &mut Link::new(board, outbox);
    let mut shape = None;
    loop {
        let Err(leave) = match shape.take() {
            Some(shape) => job(link, inbox, shape),
            None => idle(link, inbox),
        };
        match leave {
            Leave::Open(next) => shape = Some(next),
            Leave::Close => link.acknowledge(),
            Leave::Disconnected => return,
        }
    }
}

fn idle(link: &mut Link, inbox: &mut Receiver) -> Result<Infallible, Leave> {
    loop {
        if link.receive(inbox, false)?.is_some() {
            link.refuse(Refusal::OutOfTurn);
        }
    }
}

/// Gathers tables until a search or the router starts. After a refusal they can still be mended.
fn job(link: &mut Link, inbox: &mut Receiver, shape: Shape) -> Result<Infallible, Leave> {
    link.start_job();
    let mut tables = match Tables::new(shape, link.arena_bytes()) {
        Ok(tables) => tables,
        Err(refusal) => {
            link.refuse(refusal);
            return idle(link, inbox);
        }
    };
    log!(
        info,
        "job: {=u32} nodes, {=u32} links, {=u32} scenarios",
        shape.nodes,
        shape.links,
        shape.scenarios
    );
    link.acknowledge();
    loop {
        let outcome = match link.receive(inbox, false)? {
            None => continue,
            Some(Request::Load {
                table,
                len,
                offset,
                values,
            }) => tables.load(table, len, offset, values).map_err(Stop::from),
            Some(Request::Solve(settings)) => match &Options::for_solver(settings) {
                Ok(options) => solver::run(link, inbox, &tables, options),
                Err(refusal) => Err(Stop::Refused(*refusal)),
            },
            Some(Request::Route(settings)) => match &Options::for_router(settings) {
                Ok(options) => router::run(link, inbox, &tables, options),
                Err(refusal) => Err(Stop::Refused(*refusal)),
            },
            Some(_) => Err(Refusal::OutOfTurn.into()),
        };
        match outcome {
            Ok(()) => link.acknowledge(),
            Err(Stop::Refused(refusal)) => link.refuse(refusal),
            Err(Stop::Left(leave)) => return Err(leave),
        }
    }
}

/// Why the solver or the router gave control back.
enum Stop {
    /// It could not start.
    Refused(Refusal),
    Left(Leave),
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Leave> for Stop {
    fn from(leave: Leave) -> Self {
        Self::Left(leave)
    }
}
