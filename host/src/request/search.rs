//! How far a search goes, and on which engine.

use std::fmt;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use derive_setters::Setters;

use super::{Method, Progress, Request};
use crate::{Error, Result};

#[derive(Clone)]
pub(crate) struct Observer(pub(crate) Arc<dyn Fn(&Progress) + Send + Sync>);

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

/// A field that is not skipped gives [`Request`] a method of its name.
#[derive(Clone, Debug, Default, Setters)]
#[setters(strip_option, generate_delegates(ty = "Request", field = "search"))]
pub(crate) struct Search {
    /// Finds this many distinct best trees; see [`Plan::alternatives`](crate::Plan::alternatives).
    pub(crate) best: Option<usize>,
    /// Also finds what it costs to reverse the choice of each link; see
    /// [`Plan::sensitivity`](crate::Plan::sensitivity).
    pub(crate) sensitivity: bool,
    /// Keeps only those points of a [front](Request::front) that suit weights that fall.
    pub(crate) lorenz: bool,
    #[setters(skip)]
    pub(crate) max_nodes: Option<u32>,
    #[setters(skip)]
    pub(crate) max_links: Option<u32>,
    #[setters(skip)]
    pub(crate) weak_cost: Option<crate::Decimal>,
    /// How the search is done.
    pub(crate) method: Method,
    /// What the paper's methods run before they branch.
    pub(crate) phases: crate::Phases,
    /// Stops after this long, with the best tree so far and a bound.
    pub(crate) time_limit: Option<Duration>,
    /// Stops after this many nodes of the search tree.
    pub(crate) node_limit: Option<u64>,
    /// Stops once [`Plan::gap`](crate::Plan::gap) is at most this.
    pub(crate) gap: f64,
    /// How many threads search; 0 is one for each core.
    pub(crate) threads: Option<usize>,
    /// Solves on a board behind this serial port or Unix socket.
    #[setters(into)]
    pub(crate) device: Option<PathBuf>,
    /// Holds the board's tables and workspace to this many bytes, as a smaller chip would.
    pub(crate) device_memory: Option<u32>,
    #[setters(skip)]
    pub(crate) certify: bool,
    #[setters(skip)]
    pub(crate) cancel: Option<Arc<AtomicBool>>,
    #[setters(skip)]
    pub(crate) observer: Option<Observer>,
}

impl Search {
    pub(crate) fn is_cancelled(&self) -> bool {
        (self.cancel.as_ref()).is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub(crate) fn thread_count(&self) -> usize {
        match self.threads {
            Some(0) => std::thread::available_parallelism().map_or(1, NonZero::get),
            threads => threads.unwrap_or(1),
        }
    }

    pub(crate) fn trees_wanted(&self) -> usize {
        self.best.unwrap_or(1)
    }

    pub(super) fn check(&self) -> Result<()> {
        let device = self.device.is_some();
        Error::first_of(&[
            (
                !(1..=10_000).contains(&self.trees_wanted()),
                "`best` must be from 1 to 10000",
            ),
            (
                !(self.gap >= 0.0 && self.gap.is_finite()),
                "`gap` must be a number from 0 up",
            ),
            (
                self.method == Method::Auto && self.phases.shortcuts(true) != crate::Phases::new(),
                "preprocessing, start trees and shaving are phases of `method=mip`, bb-image and bb-linear",
            ),
            (
                !device && self.device_memory.is_some(),
                "`device-memory` needs a `device`",
            ),
            (
                device && self.method != Method::Auto,
                "a `device` has only `method=auto`",
            ),
            (
                device && self.threads.is_some_and(|threads| threads != 1),
                "a `device` has one thread; leave out `threads`",
            ),
        ])
    }
}
