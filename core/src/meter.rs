//! Counting work, and leaving a long pass when the caller asks.

use crate::Stats;
use crate::trace::{Cause, Reason, Tracer};

/// Long passes look for an interrupt after this many items.
pub(crate) const POLL_INTERVAL: usize = 1 << 15;

/// The caller asked to stop. The pass that was under way starts again when the search resumes.
pub(crate) struct Interrupted;

/// The result of a pass that can be interrupted.
pub(crate) type Pass<T = ()> = Result<T, Interrupted>;

/// The work of a search so far. A unit is about one instruction of a Cortex-M.
pub(crate) struct Meter<'m> {
    pub(crate) stats: Stats,
    interrupt: &'m dyn Fn() -> bool,
    pub(crate) tracer: Tracer<'m>,
}

impl<'m> Meter<'m> {
    pub(crate) fn new(stats: Stats, interrupt: &'m dyn Fn() -> bool) -> Self {
        Self {
            stats,
            interrupt,
            tracer: Tracer::default(),
        }
    }

    #[inline(always)]
    pub(crate) fn because(&self, reason: Reason) -> Cause<'m> {
        Cause::new(self.tracer, reason)
    }

    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline)]
    pub(crate) fn charge(&mut self, work: usize) {
        self.stats.work += work as u64;
    }

    /// To be called with the count of items done in a pass over links or nodes.
    #[inline]
    pub(crate) fn poll(&self, done: usize) -> Pass {
        if done % POLL_INTERVAL == POLL_INTERVAL - 1 {
            self.poll_now()
        } else {
            Ok(())
        }
    }

    #[cold]
    pub(crate) fn poll_now(&self) -> Pass {
        match (self.interrupt)() {
            true => Err(Interrupted),
            false => Ok(()),
        }
    }
}
